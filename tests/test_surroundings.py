"""A failure of the machine or of a library never passes for a result."""

import os
import subprocess
import sys
from pathlib import Path

import mujoco
import numpy as np
import pytest

import sealegs
from sealegs.compiled.jit import entry, new
from sealegs.controllers.five_link.constrained import Constrained
from sealegs.controllers.five_link.linearization import Outputs
from sealegs.controllers.five_link.whole_body import WholeBody, feasible_torque

COMPILES = """
from sealegs.compiled.jit import entry

@entry
def first(x): return x + {}

@entry
def second(x): return x

print(second(first(1)))
"""


def python(program, **variables):
    Path("program.py").write_text(program)
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    return subprocess.run(
        [sys.executable, "program.py"], env=environment | variables, capture_output=True, text=True
    )


def command(before, *arguments, **variables):
    return python(f"{before}\nfrom sealegs.cli import main\nmain({list(arguments)})", **variables)


def assert_crashed(result, cause):
    assert (result.returncode, result.stderr.count("\n")) == (3, 1), result.stderr
    assert cause in result.stderr


def test_a_damaged_cache_is_compiled_again(tmp_path):
    def run():
        result = python(COMPILES.format(1), NUMBA_CACHE_DIR=str(tmp_path / "cache"))
        assert (result.stdout, result.stderr) == ("2\n", ""), result.stderr

    run()
    damaged = [*tmp_path.rglob("*first*.nbi"), *tmp_path.rglob("*second*.nbc")]
    damaged[0].write_bytes(b"")
    damaged[1].write_bytes(damaged[1].read_bytes()[:100])
    run()
    assert all(file.stat().st_size > 100 for file in damaged)


@pytest.mark.parametrize("robot", ["paper", "humanoid"])
def test_with_numba_turned_off_a_run_is_the_same(robot):
    keys = {"robot.model": robot, "controller.name": "robust", "hardware": "realistic", "duration": 0.012}
    options = [f"--set={key}={value}" for key, value in keys.items()]
    result = command("", "run", "sway", *options, "--no-video", "--out=run", NUMBA_DISABLE_JIT="1")
    assert result.returncode == 0, result.stderr
    compiled = sealegs.simulate(sealegs.load("sway", keys)).trajectory["torque"]
    assert np.abs(compiled).max() > 1
    assert sealegs.load_run("run").trajectory["torque"] == pytest.approx(compiled, abs=1e-6)


def test_without_a_writable_cache_nothing_is_kept_and_it_says_so_once(tmp_path):
    Path("home").write_text("a file, so that not even root can make a folder in it")
    result = python(COMPILES.format(1), XDG_CACHE_HOME=str(tmp_path / "home"))
    assert (result.stdout, result.stderr.count("compiled code cannot be kept")) == ("2\n", 1)
    assert not list(tmp_path.rglob("*.nb?"))


@pytest.mark.skipif(sys.platform != "linux", reason="it lays out shared libraries as Linux does")
def test_mujocos_library_may_lie_outside_its_package(tmp_path):
    for source in Path(mujoco.__file__).parent.iterdir():
        folder = tmp_path / ("lib" if source.name.startswith("libmujoco") else "site/mujoco")
        folder.mkdir(parents=True, exist_ok=True)
        (folder / source.name).symlink_to(source)
    first = "import sys; sys.path.insert(0, 'site')"
    result = command(first, "plan", "case-a", LD_LIBRARY_PATH=str(tmp_path / "lib"))
    assert result.returncode == 0, result.stderr


def test_a_broken_library_is_status_3_with_the_traceback_on_request():
    Path("typer.py").write_text("raise TypeError('make_metavar() takes 1 argument')")
    assert_crashed(command("", "list"), "TypeError: make_metavar")
    assert "Traceback" in command("", "list", SEALEGS_TRACEBACK="1").stderr


def test_a_changed_c_signature_is_refused_before_it_is_called():
    swap = (
        "from mujoco.introspect.functions import FUNCTIONS as F\nF['mj_fullM'].parameters = "
        "F['mj_fullM'].parameters[::-1]"
    )
    assert_crashed(command(swap, "run", "case-a"), "mj_fullM(mjtNum* dst")


def test_a_fatal_error_in_mujoco_is_status_3():
    program = "import sealegs.compiled.library as library\nlibrary.handle_messages()\n"
    assert_crashed(python(program + "library._LIBRARY.mju_error(b'stack overflow')"), "stack overflow")


@pytest.mark.parametrize("name", ["passive", "control", "contactfilter"])
def test_another_callback_is_refused(cli, name):
    install = getattr(mujoco, f"set_mjcb_{name}")
    install(lambda *_: 0)
    try:
        result = cli("run case-a --no-video")
    finally:
        install(None)
    assert (result.status, result.err.count("\n")) == (3, 1)
    assert f"set_mjcb_{name}(None)" in result.err


@pytest.mark.skipif(os.name != "posix", reason="its stand-in for ffmpeg is a shell script")
def test_a_video_that_ffmpeg_did_not_finish_is_not_saved(cli, gl, monkeypatch, tmp_path):
    Path("ffmpeg").write_text(
        '#!/bin/sh\nfor last; do :; done; head -c 99 >"$last"; cat >/dev/null; echo No space left >&2; exit 1'
    )
    Path("ffmpeg").chmod(0o755)
    monkeypatch.setenv("IMAGEIO_FFMPEG_EXE", str(tmp_path / "ffmpeg"))
    cli("run case-a --set duration=0.1 --no-video --out run")
    result = cli("render run --output v.mp4")
    assert (result.status, Path("v.mp4").exists()) == (3, False)
    assert "No space left" in result.err


HANGS = """
import re, threading

def make(setup):
    def call(model, data):
        if data.time > 0.01 and setup.options["how"] == "waits":
            threading.Event().wait()
        while data.time > 0.01 and setup.options["how"] == "swallows":
            try:
                threading.Event().wait()
            except BaseException:
                pass
    return call
"""


def test_a_controller_that_hangs_ends_its_episode_and_the_sweep_goes_on():
    Path("hangs.py").write_text(HANGS)
    changes = {"controller.name": "hangs.py:make", "controller.time_limit": 0.5, "duration": 0.05}
    vary = {"controller.options.how": ["waits", "swallows", "answers"]}
    results = sealegs.sweep(sealegs.load("case-a", changes), vary, "out", jobs=2, report=False).results
    assert list(results["outcome"]) == ["fell", "fell", "walked"]
    assert all("controller.time_limit" in error for error in results["error"][:2])


def test_where_no_torque_meets_the_cone_the_qp_comes_nearest_to_it():
    outputs = new(Outputs, decoupling=np.eye(4), demand=[-1.0, -1.0, 0.5, 0.0])
    dynamics = new(Constrained, force_gain=[[0, 0, 0, 0], [1, 2, 0, 0]], force_offset=[0, -10])
    qp, torque = new(WholeBody, torque_low=-1, torque_high=1, friction=0.5, weights=1), np.zeros(4)
    entry(feasible_torque)(torque, qp, outputs, dynamics, 0.0)
    assert torque == pytest.approx([1, 1, 0.5, 0])
