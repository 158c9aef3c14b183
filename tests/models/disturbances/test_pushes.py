"""Pushes act on the trunk with the impulse that was asked for."""

import numpy as np
import pytest

import sealegs


def test_push_delivers_exactly_its_impulse(walk):
    channels = walk(
        "case-a", {"duration": 1.0}, {"pushes": [{"time": 0.5004, "duration": 0.0333, "force": 120.0}]}
    ).trajectory
    gained = 39.2 * (channels["com_velocity"][600, 0] - channels["com_velocity"][480, 0])
    assert gained - channels["forces"][480:600, :, 0].sum() / 1000 == pytest.approx(120 * 0.0333, abs=0.02)


def test_a_push_is_neither_among_the_drives_torques_nor_clipped_by_the_waists_limit(published):
    changes = {"duration": 0.05, "pushes": [{"time": 0.0, "duration": 0.05, "force": 900.0}]}
    seen = []
    run = sealegs.simulate(
        sealegs.load("g1-sway", changes), lambda model, data: seen.append(data.qfrc_actuator.copy())
    )
    assert max(np.abs(seen).max(), run.summary.torque_max) < 1e-9 < run.trajectory["com_velocity"][-1, 0]
