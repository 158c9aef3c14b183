"""A key is reported as having no effect where, and only where, changing it leaves the run as it was."""

import warnings

import numpy as np
import pytest

import sealegs
from sealegs.assembly.experiment import Experiment
from sealegs.assembly.unused_keys import unused_keys
from sealegs.files import Files
from sealegs.simulation.episode import Episode

CHANGES = {
    "controller.kp": 1500.0,
    "controller.replan_rate": 20.0,
    "controller.rate": 250.0,
    "controller.delay": 0.02,
    "controller.friction": 0.05,
    "controller.torque_limit": 5.0,
    "controller.planner_mass": 35.0,
    "controller.deck_amplitude_scale": 0.5,
    "controller.options": {"gain": 1},
    "gait.step_period": 0.37,
    "robot.payload_x": 0.1,
    "robot.servos": "motors",
    "sensors.imu.gyro_noise": 0.1,
    "sensors.position_noise": 0.002,
    "sensors.deck_velocity_noise": 0.02,
    "sensors.force_noise": 80.0,
}
SETUPS = {
    "paper": ("sway", {}),
    "five-link": ("sway", {"controller.name": "robust", "controller.deck_knowledge": "measured"}),
    "biped": ("six-axis", {}),
    "onboard": ("six-axis", {"hardware": "realistic"}),
    "policy": ("g1-sway", {}),
}


@pytest.mark.parametrize("setup", SETUPS)
def test_a_key_is_reported_if_and_only_if_it_changes_nothing(published, setup):
    scenario = sealegs.load(sealegs.load(*SETUPS[setup]), {"duration": 0.5})
    files = Files()

    def run(changes):
        experiment = Experiment(sealegs.load(scenario, changes), files)
        episode = Episode(experiment, record=False)
        episode._periods = lambda overtime: iter([None])  # the step period sets the overtime's length
        episode.run()
        return episode.data.qpos.copy(), [caution.split()[0] for caution in unused_keys([experiment])]

    plain, reported = run({})
    assert reported == []
    results = {key: run({key: value}) for key, value in CHANGES.items()}
    assert [key for key, (_, reported) in results.items() if reported == [key]] == [
        key for key, (qpos, _) in results.items() if np.array_equal(qpos, plain)
    ]


def test_a_sweep_warns_of_a_key_that_none_of_its_episodes_reads(cli):
    line = "sweep six-axis --set duration=0.05 --vary sensors.imu.gyro_noise=0.005,100"
    assert (
        'sensors.imu.gyro_noise has no effect unless sensors.base = "onboard"' in cli(f"{line} --out a").err
    )
    assert "no effect" not in cli(f"{line} --vary sensors.base=exact,onboard --out b").err
    line = "sweep case-a --set duration=0.05 --vary robot.payload_x=0.1,0.2 --vary robot.payload=0,5"
    err = cli(f"{line} --vary seed=0,1 --out c").err
    assert ("seed has no effect" in err, "payload_x" in err) == (True, False)


def test_a_saved_scenario_runs_again_without_a_warning(walk, published):
    walk("g1-workboat", {"duration": 0.1, "hardware": "realistic"}).save("o", video=False)
    with warnings.catch_warnings(action="error"):
        sealegs.simulate("o/scenario.toml")
    with pytest.warns(UserWarning, match="gait.step_period has no effect on a policy"):
        walk("o/scenario.toml", {"gait.step_period": 0.4})


def test_the_built_in_gains_count_for_a_users_planner_and_not_for_a_whole_controller(examples):
    def unused(name):
        scenario = sealegs.load("sway", {"controller.name": f"{examples}/{name}", "controller.kp": 9.0})
        return len(unused_keys([Experiment(scenario)]))

    assert (unused("my_planner.py:CapturePoint"), unused("my_controller.py:Raibert")) == (0, 1)
