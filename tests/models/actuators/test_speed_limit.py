"""A motor's torque stays under its torque-speed line."""

import mujoco
import numpy as np
import pytest


@pytest.mark.parametrize(("name", "limit"), [("case-a", 14.0), ("g1-sway", 6.0)])
def test_no_driving_torque_lies_above_the_torque_speed_line_and_the_run_replays(walk, request, name, limit):
    if name == "g1-sway":
        request.getfixturevalue("published")
    changes = {"duration": 3.0, "pushes.0.force": 900.0 if name == "case-a" else 200.0, "pushes.0.time": 1.0}
    changes |= {"controller.name": "robust"} if name == "case-a" else {}
    run = walk(name, changes, {"robot.speed_limit": limit})
    model, channels = mujoco.MjModel.from_xml_string(run.model_xml), run.trajectory
    motors = slice(channels["torque"].shape[1])
    speed = channels["qvel"][:, model.jnt_dofadr[model.actuator_trnid[motors, 0]]]
    line = model.actuator_ctrlrange[motors, 1] * np.clip(1 - np.abs(speed) / limit, 0, 1)
    excess = (np.abs(channels["torque"]) - line)[channels["torque"] * speed > 0]
    assert excess.max() == pytest.approx(0, abs=1e-9)  # it is reached, and never passed
    assert run.summary.joint_speed_max == np.abs(speed).max()
    assert run.summary.power_max == pytest.approx(np.abs(channels["torque"] * speed).max())
    assert run.summary.step_period_min == run.steps["duration"][1:].min()
    data = mujoco.MjData(model)
    data.qpos, data.qvel = channels["qpos"][0], channels["qvel"][0]
    for data.ctrl in channels["ctrl"][:-1]:
        mujoco.mj_step(model, data)
    assert np.array_equal(data.qpos, channels["qpos"][-1])
