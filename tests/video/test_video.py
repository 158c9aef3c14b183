import subprocess
import sys
from pathlib import Path

import imageio.v3 as iio
import numpy as np
import pytest

import sealegs
from sealegs.video.clip import camera_path


def share(frame, test):
    return test(*frame.astype(int).transpose(2, 0, 1)[:3]).mean()


def test_run_saves_a_video_with_both_legs_and_the_foothold_in_view(cli, gl):
    assert cli("run case-a --out o --set duration=0.5").status == 0
    frames = iio.imread("o/video.mp4")
    assert frames.shape == (15, 540, 960, 3)
    scene = frames[3, 60:480]  # without the captions
    assert share(scene, lambda r, g, b: b > r + 100) > 5e-4
    assert share(scene, lambda r, g, b: r > b + 130) > 5e-4
    assert share(scene, lambda r, g, b: (g > r + 60) & (g > b + 40)) > 2e-4
    assert "data:video/mp4;base64," in Path("o/report.html").read_text(encoding="utf-8")


def test_render_makes_a_gif_that_ends_on_the_fall_and_replaces_only_its_own(cli, gl):
    cli("run case-a --out o --no-video --set deck.friction=0.05")
    for _ in range(2):
        assert cli("render o --output fall.gif --width 200 --speed 4").status == 0
    frames = iio.imread("fall.gif")
    banners = [share(frame[-4:], lambda r, g, b: r > g + 100) for frame in (frames[0], frames[-1])]
    assert (frames.shape[2], banners) == (200, [0, pytest.approx(1, abs=0.1)])
    Path("holiday.mp4").write_text("mine")
    assert cli("render o --output holiday.mp4").refused("not made by Sealegs")


@pytest.mark.parametrize(
    ("options", "word"),
    [
        ("--output a.avi", ".mp4 or .gif"),
        ("--start 9", "lasts"),
        ("--speed 0", "speed"),
        ("--width 5", "width"),
    ],
)
def test_bad_video_options_are_refused(cli, root, options, word):
    assert cli(f"render --output a.mp4 {options}", root / "tests/saved/1/run").refused(word)


def test_without_gl_everything_else_is_saved_with_advice(cli, monkeypatch):
    monkeypatch.setenv("MUJOCO_GL", "disable")
    result = cli("run case-a --out o --set duration=0.3")
    assert (result.status, Path("o/report.html").exists(), Path("o/video.mp4").exists()) == (0, True, False)
    assert "install" in result.err
    assert cli("render o").refused("install")


def test_camera_keeps_the_trend_and_ignores_the_sway():
    time = np.arange(6001) / 1000
    path = camera_path(
        np.c_[0.5 * time + 0.03 * np.sin(2 * np.pi * time / 0.4), 0 * time, 0 * time],
        0.001,
        np.arange(0, 6001, 50),
    )
    assert path[:, 0] == pytest.approx(0.5 * time[::50], abs=1e-3)


def test_viewer_plays_an_episode_on_a_virtual_screen(program):
    command = [sys.executable, "-m", "sealegs", "view", "case-b", "--once", "--set", "duration=0.3"]
    shown = subprocess.run(
        [program("xvfb-run"), "--auto-servernum", *command], capture_output=True, text=True, timeout=120
    )
    assert (shown.returncode, shown.stdout.splitlines()[0]) == (0, "case-b: Passed: walked 0.3 s on task")


def test_a_3d_video_shows_the_robot_and_the_decks_rail_against_a_level_horizon(gl):
    def frame(roll):
        deck = {"kind": "sine", "amplitude": roll, "period": 9.0, "phase": np.pi / 2}
        scenario = sealegs.load("sway", {"robot.model": "humanoid", "duration": 0.03, "deck.roll": deck})
        return iio.imread(
            sealegs.simulate(scenario, lambda model, data: None).render("a.mp4"), index=0
        ).astype(int)

    def top(picture, test):
        return test(*picture[50:, 800].T).argmax()

    frames = frame(0.15), frame(-0.15)
    horizons = [top(picture, lambda r, g, b: (b > r + 50) & (r < 120)) for picture in frames]
    rails = [top(picture, lambda r, g, b: r > b + 90) for picture in frames]
    assert horizons[0] == pytest.approx(horizons[1], abs=2)
    assert horizons[0] < rails[0] < rails[1] - 60  # the far rail is to port, which a positive roll lifts
    assert share(frames[1][250:430, 400:560], lambda r, g, b: r > b + 130) > 0.02  # its orange right leg
