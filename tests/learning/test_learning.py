import copy
import pickle
import subprocess
import sys
import unittest
import warnings
from pathlib import Path

import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import sealegs

SHORT = sealegs.load("case-a", {"duration": 2.0, "controller.name": "robust"})
RANDOMIZE = {"robot.mass_scale": "0.9:1.1", "deck.friction": [0.5, 0.9]}
ACTIONS = ["torque", "footstep"]


def run_episode(environment, policy, seed=None):
    observation, _ = environment.reset(seed=seed)
    rewards = []
    over = False
    while not over:
        observation, reward, fell, timed_out, info = environment.step(policy(observation))
        rewards.append(reward)
        over = fell or timed_out
    return info["summary"], rewards, fell


@pytest.mark.parametrize("actions", ACTIONS)
def test_dm_environment_passes_dm_envs_mixin(actions):
    pytest.importorskip("dm_control")
    from dm_env.test_utils import EnvironmentTestMixin

    class Conformance(EnvironmentTestMixin, unittest.TestCase):
        def make_object_under_test(self):
            return sealegs.dm_environment(
                sealegs.load(SHORT, {"duration": 0.015}), actions, randomize=RANDOMIZE
            )

    result = unittest.TestResult()
    unittest.defaultTestLoader.loadTestsFromTestCase(Conformance).run(result)
    assert (result.errors, result.failures) == ([], [])
    assert result.testsRun >= 4


@pytest.mark.parametrize(
    ("robot", "actions"), [("paper", "torque"), ("paper", "footstep"), ("humanoid", "torque")]
)
def test_gym_environment_passes_check_env(robot, actions):
    scenario = sealegs.load("sway", {"robot.model": robot})
    with warnings.catch_warnings(action="error"):
        check_env(sealegs.gym_environment(scenario, actions, randomize=RANDOMIZE), skip_render_check=True)


@pytest.mark.parametrize("actions", ACTIONS)
def test_robust_acting_through_the_environment_walks_as_it_does_alone(actions):
    pytest.importorskip("dm_control")
    environment = sealegs.dm_environment(SHORT, actions)
    steps = [environment.reset()]
    while not steps[-1].last():
        steps.append(environment.step(environment.expert_action()))
    alone = sealegs.simulate(SHORT)
    assert (steps[-1].discount, environment.summary.outcome) == (1.0, "walked")
    assert environment.summary.mean_power == pytest.approx(alone.summary.mean_power, rel=1e-6)
    assert np.mean([step.reward for step in steps[1:]]) > 0.9
    assert len(steps) - 1 == pytest.approx(2.0 / environment.control_timestep(), rel=0.03)
    assert environment.physics.named.data.qpos["base_x"] == pytest.approx(
        alone.trajectory["qpos"][-1, 0], abs=1e-3
    )


def test_a_fall_terminates_with_no_reward():
    summary, rewards, fell = run_episode(sealegs.gym_environment(SHORT), lambda _: np.zeros(4))
    assert (fell, rewards[-1], summary.outcome) == (True, 0.0, "fell")


def test_randomization_follows_the_seed_and_changes_each_episode():
    environment = sealegs.gym_environment(
        sealegs.load(SHORT, {"duration": 0.1}), "footstep", randomize=RANDOMIZE
    )
    first, second, again = (run_episode(environment, lambda _: [0.17, 0], seed)[0] for seed in (3, None, 3))
    assert first == again != second


def test_a_policy_behaves_the_same_as_a_controller():
    Path("p.py").write_text(
        "import sealegs\n"
        "def policy(seen):\n"
        "    return [0.8 * seen['step'][2] + 0.009 * seen['step'][3], 0.0]\n"
        "Factory = sealegs.as_controller(policy, 'footstep')\n"
    )
    trained = run_episode(
        sealegs.gym_environment(SHORT, "footstep"),
        lambda seen: [0.8 * seen["step"][2] + 0.009 * seen["step"][3], 0],
    )
    assert sealegs.simulate(sealegs.load(SHORT, {"controller.name": "p.py:Factory"})).summary == trained[0]
    assert trained[0].steps >= 2


def test_bad_requests_are_named():
    with pytest.raises(sealegs.InputError, match="did you mean 'footstep'"):
        sealegs.gym_environment(SHORT, "footsteps")
    with pytest.raises(sealegs.InputError, match="did you mean 'friction'"):
        sealegs.gym_environment(SHORT, randomize={"deck.fricton": "0:1"})
    environment = sealegs.gym_environment(SHORT)
    with pytest.raises(sealegs.InputError, match="reset"):
        environment.step(np.zeros(4))
    environment.reset()
    with pytest.raises(sealegs.InputError, match="4 finite numbers"):
        environment.step([0, 0, np.nan, 0])


def seeds_of(environment, count):
    return [
        (environment.reset(), environment._core.episode.experiment.scenario.seed)[1] for _ in range(count)
    ]


def test_parallel_environments_share_no_episode():
    seeded = [seeds_of(sealegs.gym_environment("case-a", seed=seed), 4) for seed in (0, 1, np.int64(2))]
    unseeded = [seeds_of(sealegs.gym_environment("case-a"), 4) for _ in range(2)]
    assert [seeds[0] for seeds in seeded] == [0, 1, 2]
    assert len({seed for seeds in seeded + unseeded for seed in seeds}) == 20
    assert seeds_of(sealegs.gym_environment("case-a", seed=1), 4) == seeded[1]


@pytest.mark.parametrize(
    "clone", [copy.deepcopy, lambda environment: pickle.loads(pickle.dumps(environment))]
)
def test_a_copy_goes_on_as_the_original_does(clone):
    original = sealegs.gym_environment("case-a", "footstep", randomize={"robot.mass_scale": "0.8:1.2"})
    original.reset(seed=np.uint32(5))
    for _ in range(60):
        original.step(original.expert_action())
    twins = original, clone(original)
    for advance in (lambda twin: twin.step(twin.expert_action()), lambda twin: twin.reset()):
        np.testing.assert_equal(*(advance(twin)[0] for twin in twins))


def test_gymnasium_makes_it_and_it_renders(gl):
    program = """
import gymnasium
made = gymnasium.make("sealegs.gym:Sealegs-v0", actions="footstep", render_mode="rgb_array")
made.reset()
first = made.render()
for _ in range(20):
    made.step(made.unwrapped.expert_action())
assert first.shape == (360, 640, 3) and first.std() > 10 and (made.render() != first).any()
made.close()
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_dm_controls_wrappers_work():
    noise = pytest.importorskip("dm_control.suite.wrappers.action_noise")
    ends = []
    for _ in range(2):
        environment = noise.Wrapper(copy.deepcopy(sealegs.dm_environment("case-a")), 0.01)
        environment.task.random.seed(3)
        environment.reset()
        ends.append(environment.step(np.zeros(4)))
    np.testing.assert_equal(ends[0].observation, ends[1].observation)
    environment.step_spec().observation["joints"].validate(ends[0].observation["joints"])
