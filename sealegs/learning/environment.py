"""A scenario as a series of randomized episodes with rewards.

Each library's environment is a skin on this.
"""

import collections
import contextlib
import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sealegs.campaigns.campaign import Campaign
from sealegs.campaigns.variation import MAX_EPISODES, Vary, make_variation
from sealegs.errors import InputError
from sealegs.learning.agent import Agent, Observation, check_actions
from sealegs.learning.agents import make_agent
from sealegs.planners.route import stretch_at, wrapped
from sealegs.scenarios.experiment import Experiment
from sealegs.scenarios.files import Files
from sealegs.scenarios.loader import Source, load
from sealegs.scenarios.robots import load_robot
from sealegs.simulation.episode import Episode
from sealegs.simulation.judge import UPRIGHT
from sealegs.simulation.metrics import summarize
from sealegs.simulation.summary import Summary

_SCALES = np.array([0.25, 0.25, 0.5])  # m/s, m/s and rad/s of error at which the reward is 1/e
_MOST_DRAWS = 100  # in a row that may be refused


class Outcome(NamedTuple):
    observation: Observation
    reward: float
    fell: bool
    ended: bool


class Environment:
    def __init__(self, scenario: Source, actions: str, randomize: Vary | None, seed: int | None) -> None:
        check_actions(actions)
        self.actions, self._randomize, self._files = actions, randomize or {}, Files()
        self.base = load(scenario)
        if not self.base.controller.is_policy or load_robot(self.base.robot, self._files).five_link:
            self.base = load(self.base, {"controller.name": "robust"})  # the expert
        seed = self.base.seed if seed is None else seed
        self.reseed(seed)
        self._campaign.rehearse(self._files, driven=False)
        episode, agent = self._begin()
        self.action_size, self.observation_sizes = _sizes(agent)
        table = episode.experiment.scenario.controller
        self.period = 1 / (table.rate if actions == "torque" else table.replan_rate)  # s between actions
        self.reseed(seed)
        self.episode: Episode | None = None
        self.summary: Summary | None = None  # of the latest episode, once it has ended

    def reseed(self, seed: int) -> None:
        """The episodes that follow are those of a sampled sweep with this seed."""
        self._campaign = Campaign(self.base, make_variation(self._randomize, MAX_EPISODES, seed), Path.cwd())
        self._drawn = 0

    def reset(self) -> Observation:
        (self.episode, self.agent), self.summary = self._begin(), None
        if _sizes(self.agent) != (self.action_size, self.observation_sizes):
            raise InputError("the robots of one environment must have the same numbers of joints and motors")
        self._trail = collections.deque([(0.0, 0.0, 0.0, 0.0)])  # time, distance ahead and aside, heading
        return self.agent.observation()

    def step(self, action: Any) -> Outcome:
        """Simulate until the next action is due."""
        episode = self.running()
        agent = self.agent
        agent.act(action)
        while True:
            agent.actuate()
            going = episode.step(agent.planned_step, agent.singular)
            if not going or agent.sense():
                break
        fell = bool(episode.loop.judge.tally.verdict != UPRIGHT)
        if not going:
            self.summary = summarize(episode)
        return Outcome(agent.observation(), 0.0 if fell else self._reward(episode), fell, not going)

    def running(self) -> Episode:
        if self.episode is None or self.summary is not None:
            raise InputError("no episode is running; call reset()")
        return self.episode

    def _begin(self) -> tuple[Episode, Agent]:
        experiment = self._draw()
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
        number, self._drawn = self._drawn % MAX_EPISODES, self._drawn + 1
        return Experiment(self._campaign.episode(number), self._files, driven=False, quiet=True)

    def _reward(self, episode: Episode) -> float:
        """For the speeds over the last stride, because a swaying deck makes the present ones meaningless."""
        stride, judge, trail = 2 * episode.experiment.setup.step_period, episode.loop.judge, self._trail
        time, heading = (
            float(judge.now.time),
            trail[-1][3] + wrapped(float(judge.now.place[2]) - trail[-1][3]),
        )
        ahead, aside = judge.tally.travelled
        trail.append((time, ahead, aside, heading))
        while len(trail) > 2 and trail[1][0] <= time - stride:
            trail.popleft()
        elapsed, *gained = np.subtract(trail[-1], trail[0])
        errors = (gained - stretch_at(judge.route, time).command * elapsed) / max(elapsed, stride) / _SCALES
        return math.exp(-errors @ errors)


def _sizes(agent: Agent) -> tuple[int, dict[str, int]]:
    return agent.action_size, {name: len(part) for name, part in agent.observation().items()}
