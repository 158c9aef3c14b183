"""A scenario as a series of randomized episodes with rewards, which each library's environment wraps."""

import collections
import contextlib
import copy
import dataclasses
import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.assembly.experiment import Experiment
from sealegs.assembly.varied_scenario import VariedScenario
from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.judging.falls import UPRIGHT
from sealegs.learning.interface import AgentInterface, Observation, check_actions
from sealegs.learning.robot_interfaces import make_interface
from sealegs.planners.route import segment_at, wrap_angle
from sealegs.readers.robots import load_robot
from sealegs.scenarios.loader import Source, load
from sealegs.scenarios.variation import MAX_EPISODES, Vary, make_variation
from sealegs.simulation.episode import Episode
from sealegs.simulation.metrics import summarize
from sealegs.simulation.summary import Summary

_ERROR_SCALES = np.array([0.25, 0.25, 0.5])  # m/s, m/s and rad/s of error at which the reward is 1/e
_SEEDS = 2**63
_MAX_DRAWS = 100  # of random values in a row, before a refusal of them is raised


class Transition(NamedTuple):
    observation: Observation
    reward: float
    fell: bool
    ended: bool


class Environment:
    def __init__(self, scenario: Source, actions: str, randomize: Vary | None, seed: int | None) -> None:
        check_actions(actions)
        self.actions = actions
        self._randomize = randomize or {}
        self._files = Files()
        self.base = load(scenario, {"robot.servos": "motors"})  # actions are torques
        if not self.base.controller.is_policy or load_robot(self.base.robot, self._files).five_link:
            self.base = load(self.base, {"controller.name": "robust"})  # the expert
        self._varied = VariedScenario(self.base, make_variation(self._randomize, MAX_EPISODES, 0), Path.cwd())
        self._varied.preflight(self._files, driven=False).warn()
        self.reseed(seed)
        episode, agent = self._open_episode(self._draw())
        self.action_size, self.observation_sizes = _sizes(agent)
        table = episode.experiment.scenario.controller
        self.period = 1 / (table.rate if actions == "torque" else table.replan_rate)  # s between actions
        self.reseed(seed)
        self.episode: Episode | None = None
        self.summary: Summary | None = None  # of the latest episode, once it has ended
        self._history: list[Array | None] = []  # the episode's actions, and None for each of the expert's

    def reseed(self, seed: int | None) -> None:
        """Give the next episode this seed. Later ones draw theirs, so that no two seeds share an episode."""
        if seed is not None and not (isinstance(seed, int | np.integer) and 0 <= seed < _SEEDS):
            raise InputError(f"a seed is a whole number from 0 to 2⁶³ − 1, not {seed!r}")
        # dm_control's tasks have a generator of this class.
        self.random = np.random.RandomState(np.random.MT19937(seed))
        self._seed_offset = 0 if seed is None else int(seed) - _draw_seed(copy.deepcopy(self.random))

    def __getstate__(self) -> dict[str, Any]:
        """Leave out compiled state, which holds addresses. A copy replays the actions to reach the same
        state."""
        state = {key: value for key, value in vars(self).items() if key not in ("agent", "episode")}
        return state | {"_files": Files(), "episode": self.episode and self.episode.experiment.scenario}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if scenario := state["episode"]:
            self._start_episode(Experiment(scenario, self._files, driven=False, quiet=True))
            for action in state["_history"]:
                self.expert_action() if action is None else self.step(action)

    def reset(self) -> Observation:
        return self._start_episode(self._draw())

    def expert_action(self) -> Array:
        self.running()
        self._history.append(None)
        return self.agent.expert_action()

    def _start_episode(self, experiment: Experiment) -> Observation:
        self.episode, self.agent = self._open_episode(experiment)
        self.summary = None
        self._history = []
        if _sizes(self.agent) != (self.action_size, self.observation_sizes):
            raise InputError("the robots of one environment must have the same numbers of joints and motors")
        # Each entry is a time, the distances travelled ahead and aside, and the heading.
        self._path = collections.deque([(0.0, 0.0, 0.0, float(experiment.route["start"][0, 2]))])
        return self.agent.observation()

    def step(self, action: Any) -> Transition:
        """Simulate until the next action is due."""
        episode = self.running()
        agent = self.agent
        agent.act(action)
        self._history.append(np.array(action, float))
        while True:
            agent.actuate()
            going = episode.step(agent.planned_step, agent.singular)
            if not going or agent.sense():
                break
        fell = episode.verdict != UPRIGHT
        if not going:
            self.summary = summarize(episode)
        return Transition(agent.observation(), 0.0 if fell else self._reward(episode), fell, not going)

    def running(self) -> Episode:
        if self.episode is None or self.summary is not None:
            raise InputError("no episode is running; call reset()")
        return self.episode

    def _open_episode(self, experiment: Experiment) -> tuple[Episode, AgentInterface]:
        episode = Episode(experiment, record=False)
        agent = make_interface(experiment.setup, self.actions, episode.open(), experiment.make_controller)
        agent.sense()
        return episode, agent

    def _draw(self) -> Experiment:
        """Draw the next experiment. Values that make no valid scenario together are drawn again."""
        for _ in range(_MAX_DRAWS - 1):
            with contextlib.suppress(InputError):
                return self._next_experiment()
        return self._next_experiment()

    def _next_experiment(self) -> Experiment:
        seed = (_draw_seed(self.random) + self._seed_offset) % _SEEDS
        varied = dataclasses.replace(self._varied, variation=make_variation(self._randomize, 1, seed))
        return Experiment(varied.episode(0), self._files, driven=False, quiet=True)

    def _reward(self, episode: Episode) -> float:
        """Reward the velocity over the last stride, since a swaying deck makes the present one
        meaningless."""
        stride = 2 * episode.experiment.setup.step_period
        judge = episode.loop.judge
        path = self._path
        time = float(judge.now.time)
        heading = path[-1][3] + wrap_angle(float(judge.now.place[2]) - path[-1][3])
        ahead, aside = judge.path.travel.travelled
        path.append((time, ahead, aside, heading))
        while len(path) > 2 and path[1][0] <= time - stride:
            path.popleft()
        elapsed, *displacement = np.subtract(path[-1], path[0])
        errors = (
            (displacement - segment_at(judge.path.route, time).command * elapsed)
            / max(elapsed, stride)
            / _ERROR_SCALES
        )
        return math.exp(-errors @ errors)


def _draw_seed(random: np.random.RandomState) -> int:
    return int(random.randint(_SEEDS, dtype=np.uint64))


def _sizes(agent: AgentInterface) -> tuple[int, dict[str, int]]:
    return agent.action_size, {name: len(part) for name, part in agent.observation().items()}
