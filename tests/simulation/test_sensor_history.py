"""The model's own sensors keep their delays, intervals and histories."""

import mujoco
import numpy as np
import pytest
from edited_robots import edited

import sealegs

STEP = 0.002
TIMINGS = [
    "",
    'nsample="5" delay="0.01"',
    'nsample="6" delay="0.007" interp="linear"',
    'nsample="3" interval="0.014"',
    'nsample="4" interval="0.01 -0.004" delay="0.012"',
    'nsample="8"',
]
KINDS = [
    'jointpos joint="left_knee"',
    'gyro site="imu"',
    'accelerometer site="imu"',
    'framepos objtype="site" objname="imu"',
    'contact body1="left_foot" data="force" reduce="netforce"',
    "clock",
]


def read(model, data):
    """Every sensor's value, and then what its history says of 3 ms ago."""
    count = model.nsensor - 3  # the rest are the deck's
    past = [np.zeros(size) for size in model.sensor_dim[:count]]
    for sensor, result in enumerate(past):
        mujoco.mj_readSensor(model, data, sensor, data.time - 0.003, result, -1)
    return np.array([data.sensordata[: model.sensor_adr[count]], np.concatenate(past)])


def shown(sensors, changes, integrator="Euler"):
    """The run, and `read` at each call of a controller that lets the robot sag."""
    lines = "".join(f"<{sensor}/>" for sensor in sensors)
    added = f'<option integrator="{integrator}"/><sensor>{lines}</sensor>'
    file = edited("humanoid", {"<keyframe>": f"{added}<keyframe>"})
    keys = {"robot.model": file, "duration": 0.12, "controller.deck_knowledge": "measured", "seed": 1}
    seen = []
    scenario = sealegs.load("sway", keys | changes)
    return sealegs.simulate(scenario, lambda model, data: seen.append(read(model, data))), np.array(seen)


@pytest.mark.parametrize("every", [1, 4])
@pytest.mark.parametrize("integrator", ["Euler", "implicitfast"])
def test_they_read_as_in_plain_mujoco_at_any_rate_of_control(every, integrator):
    sensors = [f"{kind} {timing}" for kind in KINDS for timing in TIMINGS]
    run, seen = shown(sensors, {"controller.rate": 1 / (every * STEP)}, integrator)
    model = mujoco.MjModel.from_xml_string(run.model_xml)
    data = mujoco.MjData(model)
    data.qpos = run.trajectory["qpos"][0]
    data.qvel = run.trajectory["qvel"][0]
    plain = []
    for controls in run.trajectory["ctrl"]:
        mujoco.mj_step1(model, data)
        plain.append(read(model, data))
        data.ctrl = controls
        mujoco.mj_step2(model, data)
    shared = np.array(plain)[::every, :, : seen.shape[2]]  # the judge's own sensors come last
    assert seen == pytest.approx(shared, abs=1e-6)


def test_a_delayed_sensor_repeats_the_late_and_noisy_readings_of_an_undelayed_one():
    timings = "", 'nsample="6" delay="0.009"'
    errors = {"sensors.latency": 0.006, "sensors.encoder_position_noise": 0.01, "sensors.base": "onboard"}
    sensors = [f"{kind} {timing}" for timing in timings for kind in KINDS[:5]]
    now, late = np.split(shown(sensors, errors)[1][:, 0], 2, axis=1)
    assert np.diff(now[:, 0]).std() > 0.01
    assert late[6:] == pytest.approx(now[1:-5])


def test_no_history_gives_away_the_bases_place_or_the_feets_forces():
    sensors = [f"{kind} {timing}" for kind in KINDS[3:5] for timing in TIMINGS]
    hidden = {"sensors.base": "onboard", "sensors.foot_forces": False}
    (places, forces), (true_places, true_forces) = (
        np.split(np.abs(shown(sensors, keys)[1]), 2, axis=2) for keys in (hidden, {})
    )
    assert (true_places.max() > 0.7, true_forces.max() > 10) == (True, True)
    assert (places.max(), forces.max()) == (pytest.approx(0.05, abs=1e-3), 0)
