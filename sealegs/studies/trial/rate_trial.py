"""The trial with a rate: the highest sea with at most so many failures an hour, at each heading and period.

Each sea condition has a sweep of its own over height and seed. Where the job keeps one facing, each heading's
roughest period is tried at every facing, and its other periods at the worst of those.

 Every saved row counts, whatever rate or
hours it was run for, so a trial can be extended. An episode ends at its first failure, so counting falls
alone takes sweeps of their own.
"""

import json
import math
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.models.deck.kinematics import AXES
from sealegs.models.sea.keys import Sea
from sealegs.progress import Progress
from sealegs.readers.robots import load_robot
from sealegs.scenarios.components import events_of
from sealegs.scenarios.loader import load
from sealegs.scenarios.schema import Scenario
from sealegs.scenarios.variation import make_variation
from sealegs.storage import staged, write_text
from sealegs.studies.runner.campaign import Campaign
from sealegs.studies.runner.episode_cache import EpisodeCache
from sealegs.studies.runner.rows import Row
from sealegs.studies.trial.facing_fit import FacingFit
from sealegs.studies.trial.facing_search import next_facing_round
from sealegs.studies.trial.limit_search import Limit
from sealegs.studies.trial.rate_fit import rate_heights
from sealegs.studies.trial.rate_search import MOST_EPISODES, Goal, RateSearch, Round, next_round
from sealegs.studies.trial.route_motion import facings_to_try, stays_put
from sealegs.studies.trial.sea_conditions import (
    FACING,
    HEADING,
    HEIGHT,
    PERIOD,
    SeaCondition,
    Searched,
    exposure,
    largest_rms_tilt,
    saved_values,
)
from sealegs.studies.trial.severity import SeverityModel

LONG_EPISODE = 600.0  # s of work in an episode

_STOP_AFTER = 3.0  # s off task, in which a stumble shows whether it is a fall
_PLAN = "round.json"
_MOST_TILT = 0.18  # rad RMS, of which the largest swings in an episode stay within what a deck may do
_FACINGS_SHARE = 0.7  # of the work, where other periods follow; it only guesses the time left
_FEWEST_EPISODES = 6  # in the hours that are given


def episode_duration(scenario: Scenario, hours: float | None) -> float:
    """Return how long each episode of a trial by rate lasts [s].

    A job that can simply go on in the same place is lengthened. One of under a minute is meant to be short.
    """
    longer = min(LONG_EPISODE, 3600 * hours / _FEWEST_EPISODES if hours else LONG_EPISODE)
    timed = events_of(scenario) or any(scenario.deck.motion(axis).is_timed for axis in AXES)
    if timed or not 60 <= scenario.duration < longer:
        return scenario.duration
    return longer if stays_put(scenario, longer) else scenario.duration


@dataclass(frozen=True)
class RateTrial:
    sea: Sea
    periods: Mapping[float, Sequence[float]]  # by heading
    goal: Goal
    falls_only: bool
    highest: float | None
    files: Files  # that hold the vessel
    # By heading and period, so that the controllers share them.
    _severities: dict[tuple[float, float], SeverityModel] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if 3600 * self.goal.most_hours < self.goal.duration:
            raise InputError(f"{self.goal.hours:g} hours do not hold one episode of {self.goal.duration:g} s")

    def sea_conditions(self, name: str, scenario: Scenario, folder: Path) -> list[SeaCondition]:
        """Return a condition for each heading and period, with seeds that every controller shares."""
        keys = {
            "duration": self.goal.duration,
            "deck.sea.random_amplitudes": True,
            "task.stop_after": None if self.falls_only else _STOP_AFTER,
        }
        return [
            self._condition(name, load(scenario, keys | {HEADING: heading, PERIOD: period}), folder)
            for heading, periods in self.periods.items()
            for period in periods
        ]

    def _condition(self, name: str, scenario: Scenario, beside: Path) -> SeaCondition[RateSearch]:
        """Return a condition whose folder is named after `beside`."""
        sea = scenario.deck.sea
        assert sea
        heading = sea.heading
        period = sea.peak_period
        facing = scenario.initial.heading
        label = f"heading-{heading:g}-period-{period:g}"
        label += f"-facing-{facing:g}" * bool(facing)
        suffix = "-falls" * self.falls_only
        folder = beside.with_name(f"{beside.name.partition('-heading-')[0]}-{label}{suffix}")
        heights = self._heights(sea, folder)
        first = (scenario.seed + MOST_EPISODES * (1 + zlib.crc32(label.encode()) % 100_000)) % 2**62
        vary = {HEIGHT: heights, "seed": range(first, first + MOST_EPISODES)}
        campaign = Campaign(scenario, make_variation(vary, None, scenario.seed), Path.cwd())
        if (heading, period) not in self._severities:
            self._severities[heading, period] = SeverityModel(sea, self.files)
        search = RateSearch(heights, self._severities[heading, period].shares, heading, self.goal.rate)
        return SeaCondition(name, heading, period, folder, campaign, search)

    def _turned(self, condition: SeaCondition, facing: float) -> SeaCondition[RateSearch]:
        scenario = condition.campaign.scenario
        if facing == scenario.initial.heading:
            return condition
        return self._condition(condition.controller, load(scenario, {FACING: facing}), condition.folder)

    def _severity(self, condition: SeaCondition) -> SeverityModel:
        return self._severities[condition.heading, condition.period]

    def _heights(self, sea: Sea, folder: Path) -> list[float]:
        """Return the heights [m] that may be tried, which stay those that the folder began with."""
        top = self.highest or min(30.0, _MOST_TILT / largest_rms_tilt(sea, self.files))
        heights = rate_heights(float(f"{top:.3g}"))
        saved = saved_values(folder, HEIGHT)
        if self.highest and saved not in (None, heights):
            raise InputError(
                f"{folder} was begun with another highest sea; leave --highest out, or choose another folder"
            )
        return saved or heights

    def search(
        self, conditions: list[SeaCondition[RateSearch]], cache: EpisodeCache, progress: Progress
    ) -> Searched:
        """Find one controller's limits, at the worst facing wherever that is open."""
        scenario = conditions[0].campaign.scenario
        facings = facings_to_try(scenario, self.files)
        allowed = [facing for facing in facings if facings[facing]]
        planar = load_robot(scenario.robot, self.files).base.planar
        cautions = [] if planar or all(facings.values()) else [_left_out(sorted(facings.keys() - allowed))]
        if planar or len(allowed) == 1:
            self._run(conditions, lambda searches: next_round(searches, self.goal), cache, progress)
            return Searched(conditions, {}, cautions)
        groups = []
        for heading in self.periods:
            own = (each for each in conditions if each.heading == heading)
            roughest = max(own, key=lambda each: self._severity(each).reference_peak)
            groups.append([self._turned(roughest, facing) for facing in allowed])
        share = 1.0 if len(conditions) == len(groups) else _FACINGS_SHARE
        searches = [[each.search for each in group] for group in groups]
        tried = [each for group in groups for each in group]
        self._run(
            tried,
            lambda _: next_facing_round(searches, self.goal),
            cache,
            lambda done: progress(share * done),
        )
        ranked = [_ranked(group) for group in groups]
        leaders = {leader.heading: leader for leader, *_ in ranked}
        worst = [self._like(leaders[each.heading], each, allowed) for each in conditions]
        settled = [leader.search for leader in leaders.values()]

        def plan_the_rest(searches: list[RateSearch]) -> Round:
            levels, hours_left = next_round([*searches, *settled], self.goal)
            return Round(levels[: len(searches)], hours_left)

        if rest := [each for each in worst if each not in tried]:
            self._run(rest, plan_the_rest, cache, lambda done: progress(share + (1 - share) * done))
        return Searched(worst, {each: limit for group in ranked for each, limit in group.items()}, cautions)

    def _like(
        self, worst: SeaCondition, other: SeaCondition, facings: list[float]
    ) -> SeaCondition[RateSearch]:
        """Return another period's condition, facing so that the deck's main motion meets the robot alike."""
        if other.period == worst.period:
            return worst
        turn = math.remainder(self._severity(other).direction - self._severity(worst).direction, math.pi)
        wanted = (worst.facing or 0.0) + turn
        return self._turned(
            other, min(facings, key=lambda facing: abs(math.remainder(facing - wanted, math.tau)))
        )

    def _run(
        self,
        conditions: list[SeaCondition[RateSearch]],
        plan: Callable[[list[RateSearch]], Round],
        cache: EpisodeCache,
        progress: Progress,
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

        for condition in conditions:
            cache.open(condition.folder, condition.campaign)
        planned = {condition: _read_plan(condition) for condition in conditions}
        while True:
            cache.complete(_longest_first(planned), on_row)
            for condition in conditions:
                self._count(condition, cache.rows[condition.folder])
            levels, hours_left = plan([condition.search for condition in conditions])
            total = done + max(hours_left, sum(map(len, levels)) * self.goal.duration / 3600)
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
            grades = self._severity(condition).during(seed, self.sea.ramp, end)
            search.count(level, at_risk, exposure(row, 0.0, True)[0], grades, failed)
            condition.rows.append(row | {"episode": number, "height": search.heights[level]})


def _ranked(group: list[SeaCondition[RateSearch]]) -> dict[SeaCondition[RateSearch], Limit]:
    """Return the limits of one heading's facings, with the worst first and the best last."""
    fit = FacingFit([each.search for each in group])
    limits = fit.limits()
    order = sorted(range(len(group)), key=lambda i: (i != fit.worst, fit.shifts[i]))
    return {group[i]: limits[i] for i in order}


def _left_out(facings: list[float]) -> str:
    degrees = ", ".join(f"{math.degrees(facing):.0f}°" for facing in facings)
    return (
        f"the facings {degrees} were left out, since the route would leave the deck, or its edge is unknown; "
        "they may have lower limits, and a shorter route or deck.outline would let them be tried"
    )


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
