"""Choose the episodes that find the highest sea with a given rate of failure, at each heading and period.

Failures are quick to count where they are frequent, and say most about the limit where they are rare. So each
search comes down from the highest sea, and as its hours grow, it aims at rates ever nearer the one sought.
"""

import math
from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.studies.trial.limit_search import Limit
from sealegs.studies.trial.rate_curves import LEVELS
from sealegs.studies.trial.rate_fit import TAILS, RateFit, share_priors

MOST_EPISODES = 3000  # of one search

# Half an interval, as a share of the limit: for the lowest of all, a heading's lowest, and any other.
_PRECISION = 0.12
_PRECISION_BY_HEADING = 0.18
_ROUGH = 0.3
_RARE_PRECISION = 0.15  # for the lowest of all, at a rate below one an hour
_FINEST = 0.04  # where the hours are given
_FEWEST_FAILURES = 8
_FEWEST_PASSES = 2
_LOW_LEVELS = 30  # up to a twentieth of the highest sea
_TOWARDS_CALM = 8  # levels below the limit, where a floor would stand out from what the sea causes
_FAILURES_AIMED = 5.0  # in as many hours again as a search has had
_GROWTH = 0.25  # of a search's episodes, that a round adds
_USUAL_HOURS = 3.0  # that the lowest limit takes at one failure an hour
_FASTEST = 60.0  # failures an hour; past that they level off, and say little


class Goal(NamedTuple):
    rate: float  # failures an hour
    hours: float | None  # that one search may simulate
    duration: float  # s, of an episode that does not end early

    @property
    def most_hours(self) -> float:
        return self.hours or max(6.0, 1 / self.rate)

    @property
    def usual_hours(self) -> float:
        """Return the hours that the lowest limit usually takes, where none are given."""
        return float(_USUAL_HOURS / min(self.rate**0.4, self.rate**0.75))

    def episodes_in(self, hours: float) -> int:
        """Return how many whole episodes fit in these hours."""
        return max(0, math.floor(3600 * hours / self.duration + 1e-6))


class RateSearch(RateFit):
    """This fit also counts its cost, and knows the rate whose limit is sought."""

    def __init__(self, heights: list[float], shares: Array, heading: float, rate: float) -> None:
        super().__init__(heights, shares)
        self.heading = heading
        self.rate = rate
        self.episodes = 0
        self.simulated = 0.0  # hours, with the fade-in and any time after a failure

    def count(self, level: int, at_risk: float, simulated: float, grades: np.ndarray, failed: bool) -> None:
        """Count one episode, from its seconds at risk and its seconds simulated."""
        self.add(level, max(at_risk, 1.0) / 3600, grades, failed)
        self.episodes += 1
        self.simulated += simulated / 3600

    def room(self, goal: Goal) -> int:
        """Return how many more whole episodes fit in the search's hours."""
        return min(goal.episodes_in(goal.most_hours - self.simulated), MOST_EPISODES - self.episodes)

    @property
    def fails_in_low_seas(self) -> bool:
        return bool(self.failures[:_LOW_LEVELS].sum() >= 2)

    def limit(self) -> Limit:
        """Return the limit at the rate sought.

        Only failures in low seas can show that no height is safe, and none below the lowest is tried.
        """
        limit = self.limit_at(self.rate)
        if limit.significant_height == 0 and limit.high is not None and not self.fails_in_low_seas:
            lowest_failure = float(self.heights[self.failures.astype(bool).argmax()])
            return limit._replace(high=max(limit.high, lowest_failure))
        return limit._replace(high=float(self.heights[0])) if limit.high == 0 else limit

    def is_counted(self) -> bool:
        """Return whether seas within a tenth of the limit had the hours for three failures at the rate."""
        limit = self.limit().significant_height
        height = self.heights[-1] if limit is None else max(limit, self.heights[0])
        near = np.abs(np.log(self.heights / height)) <= 0.1
        return bool(max(self.rate * self.hours[near].sum(), self.failures[near].sum() * (limit == 0)) >= 3)

    def curves(self) -> tuple[Array, Array]:
        rates = np.geomspace(min(self.rate / 4, 0.25), _FASTEST, 20)
        levels = np.transpose([self.levels_at(rate, (0.5, *TAILS)) for rate in rates])
        return rates, self.height_of(levels)


class Round(NamedTuple):
    levels: list[list[int]]  # for each search
    hours_left: float  # a guess, with this round


def next_round(searches: list[RateSearch], goal: Goal) -> Round:
    """Plan the next episodes of one controller's searches. There are none once all are over."""
    share_priors(list(searches))
    return plan_round(searches, goal)


def plan_round(searches: list[RateSearch], goal: Goal) -> Round:
    """Plan a round as `next_round` does, with the priors that the searches have."""
    spans = np.array([search.levels_at(goal.rate, (TAILS[0], 0.5, TAILS[1])) for search in searches])
    wanted = _precisions(searches, spans[:, 1], goal)
    excess = [_width_ratio(*each, goal) for each in zip(searches, spans, wanted, strict=True)]
    fewest = max(2, math.ceil(4 / max(1, sum(each > 1 for each in excess))))
    levels = []
    left = 0.0
    for search, span, too_wide, aim in zip(searches, spans, excess, wanted, strict=True):
        spare = goal.most_hours - search.simulated
        count = min(search.room(goal), max(fewest, round(_GROWTH * search.episodes))) if too_wide > 1 else 0
        levels.append(_levels(search, span, goal, count) if count > 0 else [])
        if count > 0:
            usual = goal.usual_hours * (_PRECISION / aim) ** 2
            guess = max(usual - search.simulated, search.simulated * (min(too_wide, 2.0) ** 2 - 1))
            left += min(spare, max(guess, count * goal.duration / 3600))
    return Round(levels, left)


def _precisions(searches: list[RateSearch], middles: np.ndarray, goal: Goal) -> list[float]:
    if goal.hours:
        return [_FINEST] * len(searches)
    headings = np.array([search.heading for search in searches])
    wanted = np.full(len(searches), _ROUGH)
    # Each search has a range of heights of its own, so their levels cannot be compared.
    limits = np.array([search.height_of(middle) for search, middle in zip(searches, middles, strict=True)])
    limits[middles > LEVELS - 1] += limits.max()  # those beyond their range come last
    for heading in set(headings):
        wanted[np.where(headings == heading, limits, np.inf).argmin()] = _PRECISION_BY_HEADING
    wanted[limits.argmin()] = _PRECISION if goal.rate >= 1 else _RARE_PRECISION
    return list(wanted)


def _width_ratio(search: RateSearch, span: np.ndarray, precision: float, goal: Goal) -> float:
    """Return an interval's width over the width wanted. Only the part within the range counts."""
    top = search.heights[-1]
    low, middle, high = search.height_of(span + np.array([-0.25, 0, 0.5]))
    if span[1] < 0 and not search.fails_in_low_seas:
        return 2.0
    if span[2] < 0 or span[0] > LEVELS - 1:
        return 0.0
    width = (min(high, top) - low * (span[0] >= 0)) / (2 * min(middle, top))
    # A handful of failures can fit a steep curve by chance.
    too_few = precision < _ROUGH and span[1] <= LEVELS - 1 and search.failures.sum() < _FEWEST_FAILURES
    # Episodes that all end early would hide a failure that takes minutes to build up.
    too_short = precision < _ROUGH and search.episodes - search.failures.sum() < _FEWEST_PASSES
    return float(max(width / precision, 1.3 * (too_few or (too_short and goal.rate * goal.duration < 3600))))


def _levels(search: RateSearch, span: np.ndarray, goal: Goal, count: int) -> list[int]:
    """Return the levels of a search's next episodes. The lowest take longest, so they come first."""
    if not search.episodes:
        return [LEVELS - 1 - 9 * step for step in reversed(range(count))]
    aim = float(np.clip(_FAILURES_AIMED / search.hours.sum(), goal.rate, max(goal.rate, _FASTEST / 2)))
    # A robot's rate may level off below the aim. So no episode goes far above a lower rate's height.
    ceiling = search.levels_at(min(goal.rate, 4.0), (0.9,))[0] + 16
    levels = np.minimum(search.levels_at(aim, (0.35, 0.65, 0.5, 0.8)), ceiling)
    if search.failures.sum() == search.episodes:
        lowest = np.flatnonzero(search.hours)[0]  # none has lasted yet, so go on down
        levels = np.minimum(levels, lowest - np.array([12, 4, 8, 16]) * (1 + search.episodes // 12))
    elif span[0] < 0 and search.hours.sum() > 0.5:  # it may fail even in a calm
        levels[0] = search.levels_at(goal.rate, (0.3,))[0] - _TOWARDS_CALM
    return sorted(int(level) for level in np.resize(levels, count).round().clip(0, LEVELS - 1))
