"""A limit holds for the robot, the controller and the job that its report names."""

import hashlib
import html
import json
import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest
from networks import network

import sealegs
from sealegs.assembly.decks import true_motions
from sealegs.files import Files
from sealegs.models.specs import MJCF
from sealegs.studies.runner.controller_keys import on_scenarios_robot

BRIEF = "--rate 60 --heading 1.57 --period 4.8 --hours 0.002 --no-video --json"
BRIEF += " --set duration=3 --set deck.sea.ramp=1"
STATUE = """
def Statue(setup):
    return lambda model, data: setup.drive(data, target=setup.model.key_qpos[0, 7:], kp=900, kd=6)
"""
NUMBERED = """
network = "net.onnx"
robot = "g1"
rate = 50.0
joints = [0, 1]
default_pose = [0.0, 0.0]
action_scale = 1.0
observations = [{ term = "command" }]
"""


def rows(folder):
    return {
        path.parent.name: sorted(path.read_text().splitlines()) for path in Path(folder).glob("*/results.csv")
    }


def entered(controller, robot, overrides=None):
    scenario = sealegs.load("workboat", {"robot.model": robot})
    scenario, remark = on_scenarios_robot(controller, scenario, overrides or {}, Files())
    return scenario.robot.model, remark


def sha256(path):
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()


def test_a_policy_runs_on_the_users_robot_if_that_can_take_it(cli, published):
    shutil.copytree(published / "g1/scenes", "mine/scenes")
    Path("mine/meshes").symlink_to(published / "g1/meshes")
    text = (published / "g1/g1_29dof.xml").read_text()
    Path("mine/g1_29dof.xml").write_text(re.sub(r'mass="[\d.]+"', 'mass="90"', text, count=1))
    Path("mine.toml").write_text(
        'extends = "workboat"\nrobot.model = "mine/scenes/scene_g1_29dof_wbt_plane.xml"'
    )
    found = cli(f"trial mine.toml --controller g1-ppo {BRIEF} --highest 0.1 --out o").json
    (limit,) = found["limits"]
    assert (limit["robot"], limit["falls"]) == ("scene_g1_29dof_wbt_plane.xml", limit["episodes"])
    assert "The robot is scene_g1_29dof_wbt_plane.xml" in Path("o/report.html").read_text()
    for name in ("g1_29dof.xml", "meshes/pelvis.STL"):
        assert found["digests"][str(Path("mine", name).absolute())] == sha256(f"mine/{name}")
    assert found["digests"]["g1:ppo_g1_29dof.onnx"] == sha256(published / "g1/ppo_g1_29dof.onnx")


def test_a_policy_that_brings_its_own_robot_says_so_in_the_headline(cli, published):
    found = cli(f"trial workboat --controller g1-ppo {BRIEF} --out o").json
    assert found["headlines"][0].endswith("That is on g1, and not on humanoid.")
    assert entered("t1-ppo", "g1")[0] == "t1"
    assert entered("g1-ppo", "t1", {"robot.model": "t1"}) == ("t1", None)
    Path("p.toml").write_text('extends = "g1-ppo"\nrobot = "heavy.xml"')
    robot, remark = entered("p.toml", "g1")
    assert (robot, "heavy.xml, which its file names" in remark) == ("g1", True)


def test_a_policy_that_numbers_its_joints_does_not_fit_any_robot_with_as_many(published):
    Path("p.toml").write_text(NUMBERED)
    network(3, 2)
    assert "other joints" in entered("p.toml", "t1")[1]


def test_the_report_alone_rebuilds_the_same_episodes(cli):
    for folder in "ab":
        Path(folder).mkdir()
        Path(folder, "mine.py").write_text(
            f"def Limp(setup):\n    return lambda model, data: None  # {folder}"
        )
    shutil.copy(MJCF / "humanoid.xml", "robot.xml")
    Path("waves.csv").write_text("Hs,Tp\n0.1,4.8\n")
    settings = {"robot.payload": 3.0, "robot.actuation_delay": 0.02, "task.distance": 5.0, "seed": 7}
    line = f"trial workboat {BRIEF} --jobs 1 --out o --set robot.model=robot.xml --climate waves.csv"
    line += "".join(f" --set {key}={value}" for key, value in settings.items())
    found = cli(
        f"{line} --controller robust@none --controller a/mine.py:Limp --controller b/mine.py:Limp"
    ).json
    assert found["settings"].items() > settings.items()
    assert "add 20 ms of delay" in " ".join(found["assumptions"])
    names = ("robot.xml", "waves.csv", "a/mine.py", "b/mine.py")
    assert found["digests"] == {str(Path(name).absolute()): sha256(name) for name in names}
    page = html.unescape(Path("o/report.html").read_text())
    assert all(
        text in page for text in ("<td>a/mine.py:Limp<", "<td>b/mine.py:Limp<", *found["digests"].values())
    )

    scenario, command = (
        re.search(f'id="{name}">(.*?)</pre>', page, re.S)[1] for name in ("scenario", "commands")
    )
    Path("tested.toml").write_text(scenario)
    assert cli("", *shlex.split(command)[1:], "--no-video", "--jobs=1").status == 0
    assert rows("again") == rows("o")


def test_the_motion_at_the_limit_is_what_the_deck_does_in_that_sea(cli):
    (limit,) = cli(f"trial workboat {BRIEF} --highest 0.5 --out o").json["limits"]
    keys = {"significant_height": limit["significant_height"] or 0.5, "heading": 1.57, "peak_period": 4.8}
    scenario = sealegs.load("workboat", {f"deck.sea.{key}": value for key, value in keys.items()})
    motions = true_motions(scenario.deck, 3000.0, 0, False, Files()).by_axis
    roll, y, z = (motions[axis].sample(np.arange(10, 3000, 0.25)) for axis in ("roll", "y", "z"))
    assert limit["motion"]["roll"] == pytest.approx(roll[0].std(), rel=0.07)
    assert limit["motion"]["lateral_acceleration"] == pytest.approx((y[2] + 9.81 * roll[0]).std(), rel=0.07)
    assert limit["motion"]["vertical_acceleration"] == pytest.approx(z[2].std(), rel=0.07)


def test_a_statue_that_only_stays_up_is_said_not_to_have_walked(cli):
    line = (
        f"trial workboat --controller statue.py:Statue {BRIEF} --set gait.speed=0.8 --highest 0.05 --jobs 1"
    )
    Path("statue.py").write_text(STATUE)
    found = cli(f"{line} --falls-only --out o").json
    assert "is no limit for walking at 0.8 m/s" in found["headlines"][0]
    assert any("did not do its task in 2 of the 2 episodes" in warning for warning in found["warnings"])


def test_a_key_that_the_trial_sets_or_that_nothing_reads_is_warned_of(cli):
    found = cli(
        f"trial workboat {BRIEF} --set deck.sea.heading=1 --set sensors.imu.time_constant=9 --out o"
    ).json
    ignored = [warning.split()[0] for warning in found["warnings"] if "has no effect" in warning]
    assert ignored == ["sensors.imu.time_constant", "deck.sea.heading"]
    assert json.loads(Path("o/trial.json").read_text())["settings"] == found["settings"]
