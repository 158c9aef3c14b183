"""White noise has the spread that was asked for, on the sensors that it names."""

import numpy as np
import pytest
from sensed_runs import STANDING, shown

import sealegs


def test_sensor_noise_has_its_spread_and_follows_the_seed():
    def errors(seed):
        scenario = sealegs.load("case-a", {"duration": 0.2, "seed": seed, "sensors.position_noise": 0.002})
        seen = []
        run = sealegs.simulate(scenario, lambda model, data: seen.append(data.qpos.copy()))
        return (seen - run.trajectory["qpos"])[:, :7]

    assert errors(0).std() == pytest.approx(0.002, rel=0.1)
    assert np.array_equal(errors(0), errors(0))
    assert not np.allclose(errors(0), errors(1))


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
