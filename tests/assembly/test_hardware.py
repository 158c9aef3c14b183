"""Realistic hardware fills in the keys that a scenario leaves out."""

from pathlib import Path

import numpy as np
import pytest
from sensed_runs import STANDING, shown

import sealegs
from sealegs.studies.compare.suite import load_suite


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
