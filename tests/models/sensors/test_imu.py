"""With onboard sensing, the IMU's estimate stands in for the base's true state."""

import numpy as np
import pytest
from sensed_runs import STANDING, shown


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
