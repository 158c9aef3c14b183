"""A robot may have no force sensors in its feet."""

from pathlib import Path

import numpy as np
import pytest
from sensed_runs import STANDING, shown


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
