"""A scenario as a series of randomized episodes with rewards.

Each library's environment is a skin on this.
"""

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
from sealegs.learning.agent import Agent, Observation, check_actions
from sealegs.learning.agents import make_agent
from sealegs.planners.route import stretch_at, wrapped
from sealegs.readers.robots import load_robot
from sealegs.scenarios.loader import Source, load
from sealegs.scenarios.variation import MAX_EPISODES, Vary, make_variation
from sealegs.simulation.episode import Episode
from sealegs.simulation.metrics import summarize
from sealegs.simulation.summary import Summary

_SCALES = np.array([0.25, 0.25, 0.5])  # m/s, m/s and rad/s of error at which the reward is 1/e
_SEEDS = 2**63
_MOST_DRAWS = 100  # in a row that may be refused


class Outcome(NamedTuple):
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
        self._varied.preflight(self._files, driven=False)
        self.reseed(seed)
        episode, agent = self._begin(self._draw())
        self.action_size, self.observation_sizes = _sizes(agent)
        table = episode.experiment.scenario.controller
        self.period = 1 / (table.rate if actions == "torque" else table.replan_rate)  # s between actions
        self.reseed(seed)
        self.episode: Episode | None = None
        self.summary: Summary | None = None  # of the latest episode, once it has ended
        self._history: list[Array | None] = []  # the episode's actions, and None for each of the expert's

    def reseed(self, seed: int | None) -> None:
        """The first episode has this seed. Later ones draw theirs, so that no two seeds share an episode."""
        if seed is not None and not (isinstance(seed, int | np.integer) and 0 <= seed < _SEEDS):
            raise InputError(f"a seed is a whole number from 0 to 2⁶³ − 1, not {seed!r}")
        self.random = np.random.RandomState(
            np.random.MT19937(seed)
        )  # of the class that dm_control's tasks have
        self._shift = 0 if seed is None else int(seed) - _draw_seed(copy.deepcopy(self.random))

    def __getstate__(self) -> dict[str, Any]:
        """Compiled state holds addresses. So a copy replays the episode's actions, to the very same state."""
        state = {key: value for key, value in vars(self).items() if key not in ("agent", "episode")}
        return state | {"_files": Files(), "episode": self.episode and self.episode.experiment.scenario}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if scenario := state["episode"]:
            self._enter(Experiment(scenario, self._files, driven=False, quiet=True))
            for action in state["_history"]:
                self.expert_action() if action is None else self.step(action)

    def reset(self) -> Observation:
        return self._enter(self._draw())

    def expert_action(self) -> Array:
        self.running()
        self._history.append(None)
        return self.agent.expert_action()

    def _enter(self, experiment: Experiment) -> Observation:
        (self.episode, self.agent) = self._begin(experiment)
        self.summary = None
        self._history = []
        if _sizes(self.agent) != (self.action_size, self.observation_sizes):
            raise InputError("the robots of one environment must have the same numbers of joints and motors")
        self._trail = collections.deque([(0.0, 0.0, 0.0, 0.0)])  # time, distance ahead and aside, heading
        return self.agent.observation()

    def step(self, action: Any) -> Outcome:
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
        return Outcome(agent.observation(), 0.0 if fell else self._reward(episode), fell, not going)

    def running(self) -> Episode:
        if self.episode is None or self.summary is not None:
            raise InputError("no episode is running; call reset()")
        return self.episode

    def _begin(self, experiment: Experiment) -> tuple[Episode, Agent]:
        episode = Episode(experiment, record=False)
        agent = make_agent(experiment.setup, self.actions, episode.open(), experiment.make_controller)
        agent.sense()
        return episode, agent

    def _draw(self) -> Experiment:
        """Values that make no scenario together are drawn again."""
        for _ in range(_MOST_DRAWS - 1):
            with contextlib.suppress(InputError):
                return self._next_experiment()
        return self._next_experiment()

    def _next_experiment(self) -> Experiment:
        seed = (_draw_seed(self.random) + self._shift) % _SEEDS
        varied = dataclasses.replace(self._varied, variation=make_variation(self._randomize, 1, seed))
        return Experiment(varied.episode(0), self._files, driven=False, quiet=True)

    def _reward(self, episode: Episode) -> float:
        """For the speeds over the last stride, because a swaying deck makes the present ones meaningless."""
        stride = 2 * episode.experiment.setup.step_period
        judge = episode.loop.judge
        trail = self._trail
        time = float(judge.now.time)
        heading = trail[-1][3] + wrapped(float(judge.now.place[2]) - trail[-1][3])
        ahead, aside = judge.path.travel.travelled
        trail.append((time, ahead, aside, heading))
        while len(trail) > 2 and trail[1][0] <= time - stride:
            trail.popleft()
        elapsed, *gained = np.subtract(trail[-1], trail[0])
        errors = (
            (gained - stretch_at(judge.path.route, time).command * elapsed) / max(elapsed, stride) / _SCALES
        )
        return math.exp(-errors @ errors)


def _draw_seed(random: np.random.RandomState) -> int:
    return int(random.randint(_SEEDS, dtype=np.uint64))


def _sizes(agent: Agent) -> tuple[int, dict[str, int]]:
    return agent.action_size, {name: len(part) for name, part in agent.observation().items()}
