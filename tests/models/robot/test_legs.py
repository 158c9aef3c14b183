"""Robots with more than two legs, and robots that cannot be judged."""

import math
import os
import shutil
from pathlib import Path

import mujoco
import numpy as np
import pytest

import sealegs
from sealegs.assembly.experiment import Experiment

FOUR = {"hr": (-0.2, -0.12), "fl": (0.2, 0.12), "hl": (-0.2, 0.12), "fr": (0.2, -0.12)}
SIX = FOUR | {"ml": (0.0, 0.18), "mr": (0.0, -0.18)}
NAMES = ("front_left", "front_right", "hind_left", "hind_right")
STRIDE = 0.4  # s
WHEEL = """<body name="{0}_wheel" pos="0 0 -0.2">
<joint axis="0 1 0"/><geom type="cylinder" size="0.06 0.02" zaxis="0 1 0"/></body>"""


def robot(hips=FOUR, tip=""):
    """Its knees cannot be as straight as they are drawn, as with most quadrupeds."""
    legs = "".join(
        f"""<body name="{name}_thigh" pos="{x} {y} 0">
              <joint name="{name}_hip" axis="0 1 0"/><geom fromto="0 0 0 0 0 -0.2" size="0.015"/>
              <body name="{name}_shin" pos="0 0 -0.2">
                <joint name="{name}_knee" axis="0 1 0" range="-2.6 -0.8"/>
                <geom fromto="0 0 0 0 0 -0.18" size="0.01"/>
                <geom type="sphere" pos="0 0 -0.2" size="0.02"/>{tip.format(name)}
            </body></body>"""
        for name, (x, y) in hips.items()
    )
    servos = "".join(f'<position joint="{name}_{joint}"/>' for name in hips for joint in ("hip", "knee"))
    Path("legs.xml").write_text(
        f"""<mujoco><compiler angle="radian"/><option integrator="implicitfast"/>
        <default><geom type="capsule" conaffinity="0"/><joint armature="0.01"/>
        <position kp="150" kv="2"/></default>
        <worldbody><body name="trunk" pos="0 0 0.45"><freejoint/>
        <geom type="box" size="0.25 0.1 0.04" mass="8"/>{legs}</body></worldbody>
        <actuator>{servos}</actuator></mujoco>""",
        encoding="utf-8",
    )
    return {"robot.model": "legs.xml", "duration": 3.0}


def trot(setup, speed=0.0, lift=0.04):
    """Diagonal pairs of feet take turns, on a clock."""
    names = [setup.model.actuator(i).trnid[0] for i in range(0, setup.model.nu, 2)]
    phases = np.array([0.5 * (setup.model.joint(joint).name[:2] in ("fl", "hr")) for joint in names])
    depth = 0.4 * math.cos(setup.pose[8] / 2)

    def control(model, data):
        angle = 2 * np.pi * (data.time / STRIDE + phases)
        x = -speed * STRIDE / 4 * np.cos(angle) * min(1, data.time / STRIDE)
        z = depth - lift * np.sin(angle).clip(0)
        bend = np.arccos(np.hypot(x, z) / 0.4)
        data.ctrl[: 2 * len(names)] = np.c_[bend - np.arctan2(x, z), -2 * bend].ravel()

    return control


def simulate(changes, **gait):
    scenario = sealegs.load("sway", robot() | changes)
    return sealegs.simulate(scenario, trot(Experiment(scenario, driven=False).setup, **gait))


def test_feet_are_found_and_named_from_front_to_back():
    four, six = (Experiment(sealegs.load("sway", robot(hips)), driven=False).robot for hips in (FOUR, SIX))
    assert [four.model.body(foot).name[:2] for foot in four.feet] == ["fl", "fr", "hl", "hr"]
    assert (four.foot_names, six.foot_names[2:4]) == (NAMES, ("left_2", "right_2"))


def test_a_trot_is_judged_foot_by_foot_and_saved_whole():
    run = simulate({"gait.speed": 0.3}, speed=0.3)
    assert (run.summary.outcome, run.trajectory["forces"].shape[1:]) == ("walked", (4, 3))
    late = run.steps["time"] > 1.5
    assert set(run.steps["foot"][late]) == set(NAMES)
    assert np.median(run.steps["duration"][late]) == pytest.approx(STRIDE, abs=0.01)
    speed = np.polyfit(run.trajectory["time"][750:], run.trajectory["place"][750:, 0], 1)[0]
    assert np.mean(run.steps["length"][late]) == pytest.approx(speed * STRIDE, rel=0.2)
    assert speed > 0.1
    run.save("run", video=False)
    assert sealegs.load_run("run").steps["foot"].tolist() == run.steps["foot"].tolist()


def test_it_stands_on_four_feet_and_stepping_in_place_is_no_standing():
    still, marking = (simulate({"gait": {"kind": "stand"}}, lift=lift) for lift in (0.0, 0.04))
    assert (still.summary.passed, still.summary.steps, still.summary.slip_max < 0.002) == (True, 0, True)
    weight = 9.81 * mujoco.MjModel.from_xml_path("legs.xml").body_subtreemass[1]
    assert still.trajectory["forces"][500:, :, 2].mean(axis=0) == pytest.approx([weight / 4] * 4, rel=0.15)
    assert marking.summary.off_task_reason.startswith("standing")


def test_its_feet_slide_on_ice_and_it_falls_when_shoved_over():
    icy = simulate({"gait": {"kind": "stand"}, "deck.friction": 0.01}, lift=0.0)
    assert icy.summary.slip_max > 0.03
    shove = {"pushes": [{"time": 0.5, "duration": 0.3, "force": 150.0, "direction": 1.57}]}
    assert simulate(shove, lift=0.0).summary.fall_time > 0.6


def test_kneeling_is_a_fall_although_shin_and_foot_are_one_link():
    def kneel(model, data):
        share = min(data.time / 1.5, 1)
        data.ctrl[:8] = (1 - share) * data.qpos[7:15] + share * np.tile([0.0, -1.8], 4)

    scenario = sealegs.load("sway", robot() | {"gait": {"kind": "stand"}})
    run = sealegs.simulate(scenario, kneel)
    assert run.summary.fall_cause == "trunk down"
    assert run.trajectory["com"][-1, 2] > 0.5 * run.scenario.gait.com_height


def test_tapping_one_foot_is_no_stepping_in_place():
    def tap(model, data):
        lift = np.sin(2 * np.pi * data.time).clip(0) ** 4
        data.ctrl[:12] = pose[7:19] + np.r_[np.zeros(10), 0.4 * lift, -0.8 * lift]

    scenario = sealegs.load("sway", robot(SIX) | {"gait": {"kind": "in-place"}, "duration": 4.0})
    pose = Experiment(scenario, driven=False).setup.pose
    assert "foot took no step for 3 s" in sealegs.simulate(scenario, tap).summary.off_task_reason


@pytest.mark.parametrize(
    ("tip", "keys", "words"),
    [
        ("", {}, "needs a biped, and this robot has 4 legs"),
        ("", {"controller.name": "paper"}, "there are 4 legs"),
        ("", {"robot.feet": ["fl_shin", "fr_shin"]}, r"stands on \['hr_shin', 'hl_shin'\] as well"),
        (WHEEL, {}, "rolls on the wheel 'hr_wheel'"),
        (WHEEL.replace("<joint", '<joint range="-3.14 3.14"'), {}, "rolls on the wheel"),
        (WHEEL, {"robot.feet": [f"{name}_shin" for name in FOUR]}, "rolls on the wheel"),
    ],
)
def test_what_cannot_be_driven_or_judged_is_refused_by_name(tip, keys, words):
    with pytest.raises(sealegs.InputError, match=words):
        sealegs.simulate(sealegs.load("sway", robot(tip=tip) | {"controller.name": "robust"} | keys))


def test_a_learner_observes_all_four_feet():
    pytest.importorskip("gymnasium")
    observation, _ = sealegs.gym_environment(
        sealegs.load("sway", robot() | {"controller.name": "robust"})
    ).reset(seed=0)
    assert observation["contacts"].shape == (12,)


@pytest.fixture
def go1(examples):
    folder = Path(os.environ.get("SEALEGS_GO1", "absent"))
    if not (scenes := sorted(folder.glob("**/go1/xmls/scene_mjx_feetonly_flat_terrain.xml"))):
        pytest.skip("Go1 is absent; set SEALEGS_GO1 to a folder with its scene and its policy")
    for file in (examples / "go1.toml", next(folder.glob("**/go1_policy.onnx"))):
        shutil.copy(file, ".")
    return {"robot.model": str(scenes[0]), "controller.name": "go1.toml"}


def test_go1_passes_with_its_policy_and_fails_on_ice(go1, walk):
    assert walk("six-axis", go1).summary.passed
    assert walk("six-axis", go1, {"deck.friction": 0.05}).summary.fall_cause == "slip"
