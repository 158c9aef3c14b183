import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

import sealegs
from sealegs.cli import main
from sealegs.models.importing import downloads

ROOT = Path(__file__).parents[1]

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    def refused(self, *words):
        """Exit status 2, and one line that holds all these words."""
        assert (self.status, self.out, len(self.err.splitlines())) == (2, "", 1), self
        assert all(word in self.err for word in words), self.err
        return True


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def _heed_interrupts():
    """A shell's background job ignores SIGINT, and so would every test and each process that it starts."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def cli(capfd):
    """Run a command line in this process. Further arguments are passed unsplit."""

    def run(line, *arguments):
        capfd.readouterr()
        with pytest.raises(SystemExit) as exit_:
            main([*line.split(), *map(str, arguments)])
        out, err = capfd.readouterr()
        return Result(
            exit_.value.code, out, "".join(s for s in err.splitlines(True) if not s.endswith("%\n"))
        )

    return run


@pytest.fixture
def walk():
    """Simulate a scenario, with overrides."""
    return lambda name, *changes: sealegs.simulate(
        sealegs.load(name, {key: value for change in changes for key, value in change.items()})
    )


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def examples():
    return ROOT / "scripts" / "examples"


@pytest.fixture(scope="session")
def recordings():
    """Other people's recordings are not in the repository; docs/recordings.md says where they come from."""
    named = os.environ.get("SEALEGS_RECORDINGS")
    for folder in [Path(named)] if named else sorted(ROOT.parent.glob("*/recordings")):
        if (folder / "buoy_FLT.csv").is_file():
            return folder
    pytest.skip("the real recordings are absent; set SEALEGS_RECORDINGS to their folder")


@pytest.fixture(scope="session")
def vessels(recordings):
    """They lie beside the recordings."""
    if not (folder := recordings.with_name("vessels")).is_dir():
        pytest.skip("the public vessels are absent; docs/seas.md says where they come from")
    return folder


@pytest.fixture(scope="session")
def exports(recordings, published):
    """Unitree's, for G1."""
    if not (folder := recordings.with_name("policies")).is_dir():
        pytest.skip("the public exports are absent; docs/exports.md says where they come from")
    return folder


@pytest.fixture(scope="session")
def public_robots():
    named = os.environ.get("SEALEGS_ROBOTS")
    for folder in [Path(named)] if named else sorted(ROOT.parent.glob("*/robots")):
        if (folder / "five_link_biped.urdf").is_file():
            return folder
    pytest.skip("the public planar URDFs are absent; set SEALEGS_ROBOTS to their folder")


@pytest.fixture(scope="session")
def published():
    """The folder of G1 and T1."""
    if not all(map(downloads.is_downloaded, downloads.MODELS)):
        pytest.skip("the published robots could not be had; run: sealegs download g1 t1")
    return downloads.folder_of("g1").parent


@pytest.fixture(scope="session")
def buoy(recordings):
    file = recordings / "buoy_FLT.csv"
    return {"kind": "recording", "file": file, "column": "outx(mm)", "time_column": "GPS_Epoch_Time(s)"}


@pytest.fixture(scope="session")
def gl():
    probe = [sys.executable, "-c", "import mujoco; mujoco.GLContext(8, 8).make_current()"]
    for back_end in ("egl", "osmesa", "cgl", "glfw"):
        if not subprocess.run(
            probe, env=os.environ | {"MUJOCO_GL": back_end}, capture_output=True
        ).returncode:
            return back_end
    return _lacking("a GL back end")


@pytest.fixture(scope="session")
def program():
    """The path of the first of these programs that is installed."""
    return lambda *names: next(filter(None, map(shutil.which, names)), None) or _lacking(names[0])


def _lacking(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"this test needs {what}")
