"""Readings reach the controller late."""

import numpy as np
from sensed_runs import shown


def test_latency_shows_the_state_of_that_long_ago():
    run, seen = shown("case-a", {"duration": 0.05, "sensors.latency": 0.004})
    assert np.array_equal(seen["qpos"], run.trajectory["qpos"][np.maximum(np.arange(50) - 4, 0)])
    assert np.array_equal(seen["sensordata"][5:, 2], run.trajectory["forces"][:45, 0, 1])
