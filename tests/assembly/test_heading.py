"""`initial.heading` turns the robot, its route and its task together."""

import numpy as np
import pytest

import sealegs

STILL = {"deck.x.kind": "still", "duration": 4.0, "gait.speed": 0.3, "gait.turn_rate": 0.2}


@pytest.mark.parametrize(
    ("controller", "hardware", "heading"),
    [
        ("robust", "ideal", 2.0),
        ("robust", "realistic", -np.pi),
        ("g1-ppo", "realistic", 4.0),
        ("g1-fastsac", "ideal", np.pi),
    ],
)
def test_on_a_still_deck_a_turned_run_is_the_same_run_turned(walk, published, controller, hardware, heading):
    keys = STILL | {"controller.name": controller, "hardware": hardware}
    ahead = walk("g1-sway", keys)
    turned = walk("g1-sway", keys, {"initial.heading": heading})
    paths = [run.trajectory["place"] @ [1, 1j, 0] for run in (ahead, turned)]
    facings = [np.exp(1j * run.trajectory["place"][:, 2]) for run in (ahead, turned)]
    assert paths[1] == pytest.approx(paths[0] * np.exp(1j * heading), abs=1e-4)
    assert facings[1] == pytest.approx(facings[0] * np.exp(1j * heading), abs=1e-4)
    assert (turned.summary.passed, turned.summary.steps) == (True, ahead.summary.steps)
    assert turned.summary.mean_speed == pytest.approx(ahead.summary.mean_speed, abs=0.001)
    assert turned.steps["length"] == pytest.approx(ahead.steps["length"], abs=0.003)


def test_the_edge_is_judged_along_the_turned_route(walk):
    keys = {"deck.outline": [[-1, -1], [9, -1], [9, 1], [-1, 1]], "duration": 3.0, "initial.heading": 1.57}
    with pytest.warns(UserWarning, match="the commanded route leaves it at 2.0 s"):
        walk("six-axis", keys)


def test_a_robot_stands_facing_aft_on_a_deck_that_starts_askew(walk):
    yawed = {"deck.yaw": {"kind": "sine", "amplitude": 0.5, "period": 60.0, "phase": 1.57}}
    summary = walk(
        "six-axis", yawed, {"gait.kind": "stand", "initial.heading": 3.1416, "duration": 2.0}
    ).summary
    assert (summary.passed, summary.steps) == (True, 0)


def test_a_learners_first_reward_does_not_depend_on_the_heading():
    rewards = []
    for heading in (0.0, 2.0):
        scenario = sealegs.load("six-axis", {"initial.heading": heading, "gait.speed": 0.0})
        environment = sealegs.gym_environment(scenario, actions="torque")
        environment.reset(seed=0)
        rewards.append(environment.step(np.zeros(environment.action_space.shape))[1])
    assert rewards[1] == pytest.approx(rewards[0], abs=0.01)
    assert rewards[0] > 0.9


@pytest.mark.parametrize("heading", [1.5708, 3.1416])
def test_a_planar_robot_can_only_face_the_bow(cli, heading):
    assert cli(f"run case-a --set initial.heading={heading}").refused("planar", "initial.heading")
