from pathlib import Path

import pytest

import sealegs
from sealegs.scenarios.loader import built_in_names
from sealegs.scenarios.settings import settings_of, settings_toml

CHANGES = {
    "pushes.0.force": 5.0,
    "robot.torque_limit": {"*_knee.*": 9.0},
    "controller.options": {"a.b": [1, {"c": "d"}]},
    "deck.recording": {"file": "a.csv", "z": "heave", "start": 2.0},
    "physics.timestep": 0.001,
}


def test_settings_leave_out_a_default_unless_it_stands_against_the_robots_own():
    keys = {"deck.friction": 0.8, "robot.payload": 3.0, "robot.mass_scale": 1.0, "gait.kind": "stand"}
    settings = settings_of(sealegs.load(sealegs.Scenario(), keys))
    assert settings == {"robot.mass_scale": 1.0, "robot.payload": 3.0, "gait.kind": "stand"}


@pytest.mark.parametrize("name", built_in_names())
def test_the_settings_alone_make_the_same_scenario(name):
    scenario = sealegs.load(name, CHANGES | {"name": "copy", "description": ""})
    Path("copy.toml").write_text(settings_toml(settings_of(scenario)), encoding="utf-8")
    assert sealegs.load("copy.toml").model_dump() == scenario.model_dump()
