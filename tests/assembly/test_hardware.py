"""Real drives and sensors, on the plant only."""

from pathlib import Path

import mujoco
import numpy as np
import pytest

import sealegs
from sealegs.studies.compare.suite import load_suite

STANDING = {"robot.model": "humanoid", "gait.speed": 0.0, "deck.x.kind": "still"}


def shown(name, changes):
    """(the run, and a copy of the data at each call of a controller that holds its pose)."""
    seen, scenario = [], sealegs.load(name, changes)

    def spy(model, data):
        keys = "qpos", "qvel", "sensordata", "userdata", "qfrc_actuator", "actuator_force"
        seen.append({key: getattr(data, key).copy() for key in keys})
        if model.nq > 19:
            data.ctrl[:12] = 900 * (model.key_qpos[0, 7:19] - data.qpos[7:19]) - 6 * data.qvel[6:18]

    return sealegs.simulate(scenario, spy), {key: np.array([row[key] for row in seen]) for key in seen[0]}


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


def test_latency_shows_the_state_of_that_long_ago():
    run, seen = shown("case-a", {"duration": 0.05, "sensors.latency": 0.004})
    assert np.array_equal(seen["qpos"], run.trajectory["qpos"][np.maximum(np.arange(50) - 4, 0)])
    assert np.array_equal(seen["sensordata"][5:, 2], run.trajectory["forces"][:45, 0, 1])


def test_each_noise_reaches_its_own_sensors_only():
    spreads = {
        "position_noise": 1e-3,
        "encoder_position_noise": 1e-4,
        "velocity_noise": 0.02,
        "encoder_velocity_noise": 0.0,
    }
    spreads |= {"deck_position_noise": 0.003, "deck_velocity_noise": 0.004, "force_noise": 5.0}
    run, seen = shown("sway", STANDING | {"duration": 1.0, "sensors": spreads})
    positions, velocities = ((seen[key] - run.trajectory[key]).std(axis=0) for key in ("qpos", "qvel"))
    assert np.r_[positions[:3], positions[7:]] == pytest.approx([1e-3] * 3 + [1e-4] * 12 + [0.003], rel=0.15)
    assert velocities == pytest.approx([0.02] * 6 + [0] * 12 + [0.004], rel=0.15)
    assert (seen["sensordata"][1:, :6] - run.trajectory["forces"][:-1].reshape(-1, 6)).std() == pytest.approx(
        5, rel=0.1
    )


def test_an_imus_attitude_leans_under_the_decks_acceleration_and_the_bases_state_is_hidden():
    train = {"kind": "profile", "speed": 3.0, "accelerations": [[0, 0], [2, 0.5], [9, 0.5], [9.5, 0]]}
    changes = STANDING | {
        "duration": 8.0,
        "deck.x": train,
        "sensors.base": "onboard",
        "sensors.imu.time_constant": 1.0,
    }
    run, seen = shown("sway", {key: value for key, value in changes.items() if key != "deck.x.kind"})
    assert run.summary.walked
    lean = 2 * np.arctan2(seen["qpos"][:, 5], seen["qpos"][:, 3]) - run.trajectory["attitude"][:, 1]
    assert (lean[100], lean[-500:].mean()) == pytest.approx((0, -np.arctan(0.5 / 9.81)), abs=0.008)
    assert not np.any([seen["qpos"][:, :3], seen["qvel"][:, :3]])
    gyro, accelerometer = np.split(seen["userdata"][:, :6], 2, axis=1)
    assert (gyro - run.trajectory["qvel"][:, 3:6]).std() == pytest.approx(0.005, rel=0.1)
    assert np.linalg.norm(accelerometer[-1000:].mean(axis=0)) == pytest.approx(np.hypot(9.81, 0.5), abs=0.06)


def test_an_imus_bias_follows_the_seed():
    def bias(seed):
        sensors = {"base": "onboard", "imu": {"gyro_noise": 0.0, "gyro_bias": 0.1}}
        run, seen = shown("sway", STANDING | {"duration": 0.02, "seed": seed, "sensors": sensors})
        return seen["qvel"][:, 3:6] - run.trajectory["qvel"][:, 3:6]

    assert np.ptp(bias(0), axis=0).max() < 1e-12 < 0.01 < np.abs(bias(0) - bias(1)).max()


@pytest.mark.usefixtures("published")
def test_a_policy_walks_on_the_imus_estimate(walk):
    exact, onboard = (
        walk("g1-six-axis", {"sensors.base": base, "duration": 6.0}).summary for base in ("exact", "onboard")
    )
    assert onboard.passed
    assert onboard.mean_power != pytest.approx(exact.mean_power, rel=1e-3)


def test_a_planner_is_given_what_robust_is(tmp_path):
    (tmp_path / "spy.py").write_text(
        "import numpy as np\n"
        "class Spy:\n"
        "    def __init__(self, setup):\n"
        "        times, past = setup.deck_history()\n"
        "        np.testing.assert_allclose(past[:, 0, 0], 0.03 * np.sin(5 * np.pi * times), atol=1e-12)\n"
        "        assert (times[0], times[-1]) == (-4, -0.01)\n"
        "    def plan(self, s):\n"
        "        raise ValueError(s.deck_forecast, (s.world_momentum - s.momentum) / s.deck_velocity)\n"
    )
    changes = {"controller.name": "spy.py:Spy", "controller.deck_knowledge": "measured"}
    forecast, carried = eval(
        sealegs.simulate(sealegs.load("case-a", changes)).summary.error.split("ValueError: ")[-1]
    )
    rate, omega = np.sqrt(9.81 / 0.81), 5 * np.pi
    assert forecast == pytest.approx(-0.03 * omega**3 / (rate**2 + omega**2), rel=0.1)
    assert carried == pytest.approx(39.2 * 0.81)


def test_realistic_hardware_fills_in_what_the_scenario_leaves_out_and_survives_reloading(walk, root):
    ideal = walk("six-axis", {"duration": 0.01}).scenario
    for base in (sealegs.load("six-axis"), ideal, sealegs.load_run(root / "tests/saved/2/run").scenario):
        changes = {"hardware": "realistic", "duration": 0.01, "robot.mass_scale": 1.0}
        run = walk(base, changes)
        robot, sensors = run.scenario.robot, run.scenario.sensors
        assert (robot.mass_scale, robot.speed_limit, robot.actuation_delay) == (1.0, 30, 0.006)
        assert (sensors.base, sensors.foot_forces, sensors.latency, sensors.imu.gyro_noise) == (
            "onboard",
            False,
            0.004,
            0.01,
        )
        assert "own robot.mass_scale" in run.notes[0]


def test_a_five_link_controller_without_foot_forces_gets_a_warning(walk):
    with pytest.warns(UserWarning, match="touchdown from the foot forces"):
        walk("case-a", {"duration": 0.01, "sensors.foot_forces": False})


def test_a_five_link_robots_realistic_hardware_is_suite_2s():
    vary = {"hardware": ["ideal", "realistic"]}
    scenario = sealegs.load("case-a", {"duration": 1.0})
    ideal, realistic = sealegs.sweep(scenario, vary, "o", report=False).results["mean_power"]
    assert (
        ideal
        != realistic
        == sealegs.simulate(sealegs.load(scenario, load_suite("2").hardware)).summary.mean_power
    )


def test_a_limit_that_cannot_apply_is_left_out_with_a_note(root):
    text = (root / "models/mjcf/humanoid.xml").read_text(encoding="utf-8")
    Path("strong.xml").write_text(text.replace('<motor ctrlrange="-180 180"/>', ""), encoding="utf-8")
    run, _ = shown(
        "sway", STANDING | {"robot.model": "strong.xml", "hardware": "realistic", "duration": 0.01}
    )
    assert (run.scenario.robot.speed_limit, "leaves out robot.speed_limit" in run.notes[0]) == (None, True)


@pytest.mark.parametrize("foot_forces", [True, False])
def test_without_foot_sensors_a_controller_feels_the_deck_only_through_its_drives(root, foot_forces):
    text = (root / "models/mjcf/humanoid.xml").read_text(encoding="utf-8")
    sensor = '<sensor><contact body1="left_foot" data="force" reduce="netforce"/></sensor><contact>'
    Path("feeling.xml").write_text(text.replace("<contact>", sensor, 1), encoding="utf-8")
    sensors = {"foot_forces": foot_forces, "latency": 0.004, "force_noise": 1.0}
    run, seen = shown("sway", STANDING | {"robot.model": "feeling.xml", "duration": 0.1, "sensors": sensors})
    assert (seen["sensordata"][:, :3].any(), seen["sensordata"][:, 3:].any()) == (foot_forces, foot_forces)
    assert np.array_equal(seen["qfrc_actuator"][3:, 6:18], run.trajectory["torque"][:-3])
    assert np.array_equal(seen["actuator_force"][3:, :12], run.trajectory["torque"][:-3])
    assert not np.any([seen["qfrc_actuator"][:, 18:], seen["actuator_force"][:, 12:]])  # the deck's


def test_a_push_is_neither_among_the_drives_torques_nor_clipped_by_the_waists_limit(published):
    changes = {"duration": 0.05, "pushes": [{"time": 0.0, "duration": 0.05, "force": 900.0}]}
    seen = []
    run = sealegs.simulate(
        sealegs.load("g1-sway", changes), lambda model, data: seen.append(data.qfrc_actuator.copy())
    )
    assert max(np.abs(seen).max(), run.summary.torque_max) < 1e-9 < run.trajectory["com_velocity"][-1, 0]
