"""A motor gives no more than `robot.torque_limit`."""

import pytest


def test_torque_limit_clips_the_motors(walk):
    assert walk(
        "case-a", {"duration": 1.0}, {"robot.torque_limit": 121.0}
    ).summary.torque_max == pytest.approx(121.0)
