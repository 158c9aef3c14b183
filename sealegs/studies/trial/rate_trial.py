"""The trial with a rate: the highest sea with at most so many failures an hour, at each heading and period.

Each sea condition has a sweep of its own over height and seed. Every saved row counts, whatever rate or
hours it was run for, so a trial can be extended. An episode ends at its first failure, so counting falls
alone takes sweeps of their own.
"""

import json
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.models.deck.kinematics import AXES
from sealegs.models.sea.keys import Sea
from sealegs.progress import Progress
from sealegs.scenarios.components import events_of
from sealegs.scenarios.edge import why_edge_is_unjudged
from sealegs.scenarios.loader import load
from sealegs.scenarios.schema import Scenario
from sealegs.scenarios.variation import make_variation
from sealegs.storage import staged, write_text
from sealegs.studies.runner.campaign import Campaign
from sealegs.studies.runner.episode_cache import EpisodeCache
from sealegs.studies.runner.rows import Row
from sealegs.studies.trial.rate_fit import rate_heights
from sealegs.studies.trial.rate_search import MOST_EPISODES, Goal, RateSearch, next_round
from sealegs.studies.trial.sea_conditions import (
    HEADING,
    HEIGHT,
    SeaCondition,
    exposure,
    largest_rms_tilt,
    saved_values,
)
from sealegs.studies.trial.severity import SeverityModel

LONG_EPISODE = 600.0  # s of work in an episode

_STOP_AFTER = 3.0  # s off task, in which a stumble shows whether it is a fall
_PLAN = "round.json"
_MOST_TILT = 0.18  # rad RMS, of which the largest swings in an episode stay within what a deck may do
_FEWEST_EPISODES = 6  # in the hours that are given


def episode_duration(scenario: Scenario, hours: float | None) -> float:
    """Return how long each episode of a trial by rate lasts [s].

    A job that can simply go on is lengthened. One of under a minute is meant to be short.
    """
    longer = min(LONG_EPISODE, 3600 * hours / _FEWEST_EPISODES if hours else LONG_EPISODE)
    timed = events_of(scenario) or any(scenario.deck.motion(axis).is_timed for axis in AXES)
    if timed or not 60 <= scenario.duration < longer:
        return scenario.duration
    leaves = why_edge_is_unjudged(load(scenario, {"duration": longer})) and not why_edge_is_unjudged(scenario)
    return scenario.duration if leaves else longer


@dataclass(frozen=True)
class RateTrial:
    sea: Sea
    periods: Mapping[float, Sequence[float]]  # by heading
    goal: Goal
    falls_only: bool
    highest: float | None
    # By heading and period, so that the controllers share them.
    _severities: dict[tuple[float, float], SeverityModel] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if 3600 * self.goal.most_hours < self.goal.duration:
            raise InputError(f"{self.goal.hours:g} hours do not hold one episode of {self.goal.duration:g} s")

    def sea_conditions(self, name: str, scenario: Scenario, folder: Path, files: Files) -> list[SeaCondition]:
        """Return a condition for each heading and period, with seeds that every controller shares."""
        return [
            self._condition(name, scenario, heading, period, folder, files)
            for heading, periods in self.periods.items()
            for period in periods
        ]

    def _condition(
        self, name: str, scenario: Scenario, heading: float, period: float, beside: Path, files: Files
    ) -> SeaCondition[RateSearch]:
        label = f"heading-{heading:g}-period-{period:g}"
        folder = beside.with_name(f"{beside.name}-{label}" + "-falls" * self.falls_only)
        sea = self.sea.model_copy(update={"heading": heading, "peak_period": period})
        heights = self._heights(sea, folder, files)
        first = (scenario.seed + MOST_EPISODES * (1 + zlib.crc32(label.encode()) % 100_000)) % 2**62
        vary = {HEIGHT: heights, "seed": range(first, first + MOST_EPISODES)}
        keys = {
            HEADING: heading,
            "deck.sea.peak_period": period,
            "duration": self.goal.duration,
            "deck.sea.random_amplitudes": True,
            "task.stop_after": None if self.falls_only else _STOP_AFTER,
        }
        campaign = Campaign(load(scenario, keys), make_variation(vary, None, scenario.seed), Path.cwd())
        if (heading, period) not in self._severities:
            assert campaign.scenario.deck.sea
            self._severities[heading, period] = SeverityModel(campaign.scenario.deck.sea, files)
        search = RateSearch(heights, self._severities[heading, period].shares, heading, self.goal.rate)
        return SeaCondition(name, heading, period, folder, campaign, search)

    def _heights(self, sea: Sea, folder: Path, files: Files) -> list[float]:
        """Return the heights [m] that may be tried, which stay those that the folder began with."""
        top = self.highest or min(30.0, _MOST_TILT / largest_rms_tilt(sea, files))
        heights = rate_heights(float(f"{top:.3g}"))
        saved = saved_values(folder, HEIGHT)
        if self.highest and saved not in (None, heights):
            raise InputError(
                f"{folder} was begun with another highest sea; leave --highest out, or choose another folder"
            )
        return saved or heights

    def search(
        self, conditions: list[SeaCondition[RateSearch]], cache: EpisodeCache, progress: Progress
    ) -> None:
        """Run the searches in rounds. Each is written down first, and finished before the next is chosen.

        After a stop, the episodes that ended first are saved, and those are mostly failures. To count them
        without the rest would overstate the rate.
        """
        done = 0.0  # hours
        total = 1.0

        def on_row(row: Row) -> None:
            nonlocal done
            done += (row["time"] or 0.0) / 3600
            progress(min(done / total, 0.99))

        planned = {condition: _read_plan(condition) for condition in conditions}
        while True:
            cache.complete(_longest_first(planned), on_row)
            for condition in conditions:
                self._count(condition, cache.rows[condition.folder])
            levels, hours_left = next_round([condition.search for condition in conditions], self.goal)
            total = done + hours_left
            planned = {}
            for condition, own in zip(conditions, levels, strict=True):
                if own:
                    seed = 1 + max((row["episode"] % MOST_EPISODES for row in condition.rows), default=-1)
                    planned[condition] = [level * MOST_EPISODES + seed + i for i, level in enumerate(own)]
                    with staged(condition.folder) as stage:
                        write_text(stage / _PLAN, json.dumps(planned[condition]))
            if not planned:
                return

    def _count(self, condition: SeaCondition[RateSearch], rows: Mapping[int, Row]) -> None:
        """Add the new rows to the search in the order of their seeds, in which they were chosen."""
        search = condition.search
        known = {row["episode"] for row in condition.rows}
        for number in sorted(rows.keys() - known, key=lambda number: number % MOST_EPISODES):
            row = rows[number]
            level = number // MOST_EPISODES
            at_risk, failed = exposure(row, self.sea.ramp, self.falls_only)
            seed = condition.campaign.variation.overrides(number)["seed"]
            end = exposure(row, 0.0, self.falls_only)[0]
            grades = self._severities[condition.heading, condition.period].during(seed, self.sea.ramp, end)
            search.count(level, at_risk, exposure(row, 0.0, True)[0], grades, failed)
            condition.rows.append(row | {"episode": number, "height": search.heights[level]})


def _longest_first(planned: Mapping[SeaCondition, list[int]]) -> list[tuple[Path, int]]:
    """Interleave the planned episodes, so that each condition's lowest seas start first."""
    ranked = (
        (i / len(own), condition.folder, number)
        for condition, own in planned.items()
        for i, number in enumerate(own)
    )
    return [(folder, number) for _, folder, number in sorted(ranked)]


def _read_plan(condition: SeaCondition) -> list[int]:
    path = condition.folder / _PLAN
    try:
        return [int(number) for number in json.loads(path.read_bytes())] if path.exists() else []
    except (OSError, ValueError, TypeError):
        raise InputError(f"{path} is damaged; delete it") from None
