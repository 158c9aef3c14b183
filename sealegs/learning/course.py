"""A scenario as a series of randomized episodes with rewards. Both environments are thin skins on this."""

import collections
import contextlib
import math
from pathlib import Path
from typing import Any, NamedTuple

from sealegs.campaigns.campaign import Campaign
from sealegs.campaigns.variation import MAX_EPISODES, Vary, make_variation
from sealegs.errors import InputError
from sealegs.learning.agent import Agent, Observation, check_actions
from sealegs.planners.gait import commanded_speed
from sealegs.scenarios.files import Files
from sealegs.scenarios.loader import Source, load
from sealegs.scenarios.task import Task
from sealegs.simulation.episode import Episode
from sealegs.simulation.judge import UPRIGHT
from sealegs.simulation.metrics import step_table, summarize
from sealegs.simulation.summary import Summary

_SPEED_SCALE = 0.25  # m/s of error at which the reward is 1/e
_MOST_DRAWS = 100  # in a row that may be refused


class Outcome(NamedTuple):
    observation: Observation
    reward: float
    fell: bool
    ended: bool


class Course:
    def __init__(self, scenario: Source, actions: str, randomize: Vary | None, seed: int | None) -> None:
        check_actions(actions)
        self.actions, self._randomize, self._files = actions, randomize or {}, Files()
        self.base = load(scenario, {"controller.name": "robust"})  # whose lower layers and expert are used
        self.reseed(self.base.seed if seed is None else seed)
        self._campaign.rehearse(self._files)
        self.episode: Episode | None = None
        self.summary: Summary | None = None  # of the latest episode, once it has ended

    def reseed(self, seed: int) -> None:
        """The episodes that follow are those of a sampled sweep with this seed."""
        self._campaign = Campaign(self.base, make_variation(self._randomize, MAX_EPISODES, seed), Path.cwd())
        self._drawn = 0

    def reset(self) -> Observation:
        self.episode, self.summary = Episode(self._draw(), record=False), None
        self.agent = Agent(self.episode.task.briefing, self.actions, self.episode.open()[1])
        self.agent.sense()
        self._trail = collections.deque([(0.0, 0.0)])  # (time, distance along the deck)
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
        fell = bool(episode.rig.judge.tally.verdict != UPRIGHT)
        if not going:
            self.summary = summarize(episode, step_table(episode))
        return Outcome(agent.observation(), 0.0 if fell else self._reward(episode), fell, not going)

    def running(self) -> Episode:
        if self.episode is None or self.summary is not None:
            raise InputError("no episode is running; call reset()")
        return self.episode

    def _draw(self) -> Task:
        """Values that make no scenario together are drawn again."""
        for _ in range(_MOST_DRAWS - 1):
            with contextlib.suppress(InputError):
                return self._next_task()
        return self._next_task()

    def _next_task(self) -> Task:
        number, self._drawn = self._drawn % MAX_EPISODES, self._drawn + 1
        return Task(self._campaign.episode(number), self._files)

    def _reward(self, episode: Episode) -> float:
        """For the speed over the last stride, because a swaying deck makes the present speed meaningless."""
        gait, judge = episode.task.gait, episode.rig.judge
        time, distance = float(judge.now.time), float(judge.tally.distance)
        self._trail.append((time, distance))
        while len(self._trail) > 2 and self._trail[1][0] <= time - 2 * gait.period:
            self._trail.popleft()
        then, there = self._trail[0]
        error = (distance - there - commanded_speed(gait, time) * (time - then)) / max(
            time - then, 2 * gait.period
        )
        return math.exp(-((error / _SPEED_SCALE) ** 2))
