"""Fit a linear footstep policy to `robust` in a randomized environment, and make it a controller.

Run this file to see it walk. To score it: sealegs compare robust scripts/examples/my_policy.py:Imitator
"""

import functools

import numpy as np

import sealegs

RANDOMIZE = {"gait.speed": "-0.3:0.8", "initial.momentum_offset": "-3:3", "robot.mass_scale": "0.9:1.1"}


def features(observation: dict[str, np.ndarray]) -> np.ndarray:
    _, elapsed, x_sc, momentum, _ = observation["step"]
    growth = np.exp(3.5 * max(0.4 - elapsed, 0.0))  # of the pendulum, until the step ends
    return np.array([x_sc * growth, momentum * growth, *observation["command"]])


@functools.cache
def weights() -> np.ndarray:
    scenario = sealegs.load("case-a", {"duration": 1.5, "deck.x.kind": "still"})
    environment = sealegs.gym_environment(scenario, "footstep", randomize=RANDOMIZE, seed=0)
    seen, done = [], []
    for _ in range(12):
        (observation, _), over = environment.reset(), False
        while not over:
            action = environment.expert_action()
            if action[1] == 0:  # learn from the steps of ordinary duration
                seen.append(features(observation))
                done.append(action[0])
            observation, _, fell, timed_out, _ = environment.step(action)
            over = fell or timed_out
    return np.linalg.lstsq(np.array(seen), np.array(done))[0]


def policy(observation: dict[str, np.ndarray]) -> list[float]:
    return [features(observation) @ weights(), 0.0]  # the step, and the commanded duration


Imitator = sealegs.as_controller(policy, "footstep")

if __name__ == "__main__":
    summary = sealegs.simulate(sealegs.load("sway", {"controller.name": f"{__file__}:Imitator"})).summary
    print(f"The fitted policy {summary.outcome} at {summary.mean_speed:.2f} m/s")
