"""Downloads go through the real pip, from a folder of made-up wheels."""

import hashlib
import zipfile
from pathlib import Path

import pytest

from sealegs.models.importing import downloads


@pytest.fixture
def wheel(monkeypatch):
    path = Path("index/made_up-1.0-py3-none-any.whl")
    path.parent.mkdir()
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("made_up/g1/robot.xml", "<mujoco/>")
        archive.writestr("made_up/g1/code.py", "raise SystemExit")
        archive.writestr(
            "made_up-1.0.dist-info/METADATA", "Metadata-Version: 2.1\nName: made_up\nVersion: 1.0\n"
        )
        archive.writestr(
            "made_up-1.0.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
        )
        archive.writestr("made_up-1.0.dist-info/RECORD", "")
    digest = hashlib.sha256(path.read_bytes()).hexdigest()
    monkeypatch.setattr(downloads, "WHEELS", [downloads.Wheel("made_up==1.0", digest, 1e3, "made_up/{}")])
    for name, value in {
        "PIP_NO_INDEX": "1",
        "PIP_FIND_LINKS": path.parent.absolute(),
        "SEALEGS_DOWNLOADS": "cache",
    }.items():
        monkeypatch.setenv(name, str(value))
    return path


def test_only_models_and_licences_are_kept_and_damage_is_mended(cli, wheel):
    assert cli("run g1-sway").refused("run: sealegs download g1")
    assert cli("download g1").status == 0
    kept = sorted(path.relative_to("cache").as_posix() for path in Path("cache").rglob("*.*"))
    assert kept == ["g1/LICENSE-made_up-1.0.txt", "g1/robot.xml", "g1/sizes.json"]
    Path("cache/g1/robot.xml").write_text("")
    assert cli("inspect g1-ppo").refused("damaged", "sealegs download g1")
    assert (cli("download g1").status, Path("cache/g1/robot.xml").read_text()) == (0, "<mujoco/>")


@pytest.mark.parametrize(("fault", "word"), [("corrupt", "SHA-256"), ("absent", "made_up")])
def test_a_failed_download_leaves_nothing_behind(cli, wheel, fault, word):
    wheel.write_bytes(wheel.read_bytes() + b"x") if fault == "corrupt" else wheel.unlink()
    assert cli("download g1").refused("the download failed", word)
    assert not list(Path("cache").iterdir())


def test_an_unknown_name_is_refused(cli):
    assert cli("download h1").refused("'g1'")
