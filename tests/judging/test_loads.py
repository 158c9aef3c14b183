"""Sustained loads measure the robot, and not the softness of its model."""

from pathlib import Path

import mujoco
import numpy as np
import pytest

import sealegs
from sealegs.models.specs import MJCF
from sealegs.report.text.run import verdict
from sealegs.simulation.summary import harmful_passes

STANDING = {"gait.kind": "stand", "deck.x.kind": "still", "duration": 1.0}


def pressing(torque, softness=0.02, keys=None, tendon=False, limit=20.0):
    """The humanoid stands, while a motor presses a light arm on its trunk against a stop."""
    spec = mujoco.MjSpec.from_file(str(MJCF / "humanoid.xml"))
    pose = list(spec.keys[0].qpos)
    arm = spec.bodies[1].add_body(
        name="arm", mass=0.1, ipos=[0, 0, 0], inertia=[0.01] * 3, explicitinertial=True
    )
    stop = {"solref_limit": [softness, 1], "limited": mujoco.mjtLimited.mjLIMITED_TRUE}
    arm.add_joint(name="arm", axis=[0, 1, 0], **({} if tendon else stop | {"range": [-1, 0.001]}))
    if tendon:
        spec.add_tendon(range=[-1, 0.001], **stop).wrap_joint("arm", 0.25)
    motor = spec.add_actuator(name="arm", trntype=mujoco.mjtTrn.mjTRN_JOINT, target="arm")
    motor.ctrlrange = [-limit, limit]
    spec.keys[0].qpos = [*pose, 0]
    Path("arm.xml").write_text(spec.to_xml(), encoding="utf-8")

    def press(model, data):
        data.ctrl[:12] = 900 * (model.key_qpos[0, 7:19] - data.qpos[7:19]) - 6 * data.qvel[6:18]
        data.ctrl[12] = torque

    return sealegs.simulate(sealegs.load("sway", STANDING | {"robot.model": "arm.xml"} | (keys or {})), press)


@pytest.mark.parametrize("softness", [0.004, 0.01, 0.04])
@pytest.mark.parametrize("tendon", [False, True])
def test_a_joint_that_presses_on_its_stop_with_all_its_torque_loads_it_by_one(softness, tendon):
    summary = pressing(20.0, softness, tendon=tendon).summary
    assert (summary.stop_load_max, summary.stop_load_joint) == (pytest.approx(1, abs=0.2), "arm")
    assert "Passed: stood 1 s on task, but would harm a real robot: the stop of arm bore 1." in verdict(
        summary
    )


def test_a_light_load_on_a_soft_stop_does_no_harm_but_still_overruns_it():
    run = pressing(4.0, 0.2, {"task.joint_overrun": 0.05})
    assert run.summary.joint_overrun_max == pytest.approx(run.trajectory["qpos"][:, 19].max() - 0.001)
    assert run.summary.off_task_reason.startswith("joint stop: arm went over 0.05 rad")
    assert verdict(pressing(4.0, 0.2).summary) == "Passed: stood 1 s on task"


def test_a_stops_load_fails_a_run_as_a_share_of_the_plants_own_limit():
    assert pressing(8.0, keys={"task.stop_load": 0.5}).summary.passed
    weaker = pressing(8.0, keys={"task.stop_load": 0.5, "robot.torque_limit": {"arm": 10.0}}).summary
    assert weaker.off_task_reason.startswith(
        "joint stop: the stop of arm bore over 0.5 of its motor's torque"
    )
    assert weaker.failure_time == pytest.approx(0.05 * 0.5 / 0.8, abs=0.01)


def test_a_stop_that_cannot_be_judged_is_warned_of():
    with pytest.warns(
        UserWarning, match="task.stop_load does not judge the stops of 1 joints, such as 'arm'"
    ):
        pressing(8.0, keys={"task.stop_load": 0.1}, limit=0.0)


def test_a_foots_sustained_load_hardly_depends_on_the_contacts_softness(walk, published):
    hard, soft = (walk("g1-sway", {"duration": 3.0, "physics.contact_time": time}) for time in (0.004, 0.02))
    assert hard.summary.impact_max > 2 * soft.summary.impact_max
    assert hard.summary.foot_load_max == pytest.approx(soft.summary.foot_load_max, rel=0.1)
    forces = np.linalg.norm(hard.trajectory["forces"], axis=2)
    means = [np.convolve(force, np.full(25, 1 / 25)).max() for force in forces.T]
    assert hard.summary.foot_load_max == pytest.approx(hard.summary.impact_max * max(means) / forces.max())
    assert verdict(hard.summary) == "Passed: walked 3 s on task"


def test_a_foots_load_can_fail_a_sweeps_episodes():
    results = sealegs.sweep(
        sealegs.load("case-a", {"duration": 1.0}), {"task.foot_load": [0.9, 2]}, "s"
    ).results
    assert [reason[:9] for reason in results["off_task_reason"]] == ["foot load", ""]
    assert np.isnan(results["stop_load_max"]).all()  # the paper's robot has no stops


def test_the_cruder_figures_stand_in_only_where_a_load_was_not_measured():
    rows = {"passed": [1, 1, 1, 0], "joint_overrun_max": [0.1] * 4, "impact_max": [9, 2, 2, 2]}
    rows |= {"stop_load_max": [0.1, np.nan, 0.6, 0.6], "foot_load_max": [2, np.nan, 2, 2]}
    assert harmful_passes(rows) == 2
