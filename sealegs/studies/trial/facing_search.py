"""Find the worst way for a robot to face, for little more than the cost of measuring one.

Only the facing that looks worst is measured to the trial's precision. The others are screened in high seas,
where failures come quickly, and the hours that they may have go to those that could yet be worse.
"""

import math

import numpy as np

from sealegs.studies.trial.rate_curves import LEVELS
from sealegs.studies.trial.rate_fit import share_priors
from sealegs.studies.trial.rate_search import Goal, RateSearch, Round, plan_round

MOST_COST = 2.4  # of all facings together, where hours are given, as a multiple of those

_ALLOWANCE = 0.8  # of the worst facing's hours, that the others may have between them
_SCREENING_FAILURES = 3
_SCREENING_RATE = 60.0  # failures an hour
_FAILURES_AIMED = 8.0  # in as many hours again as a facing has had
_LIKELY = 0.9  # the quantile by which facings are ranked, so that a rough estimate does not win by luck


def worst_of(searches: list[RateSearch]) -> RateSearch:
    return min(searches, key=lambda search: _height(search, _LIKELY))


def best_of(searches: list[RateSearch]) -> RateSearch:
    worst = worst_of(searches)
    return max(searches, key=lambda search: (search is not worst, _height(search, 0.3)))


def next_facing_round(groups: list[list[RateSearch]], goal: Goal) -> Round:
    """Plan the next episodes of one controller, which has a group of facings for each heading."""
    searches = [search for group in groups for search in group]
    share_priors(list(searches))
    worst = [worst_of(group) for group in groups]
    refinement = plan_round(worst, goal)
    planned: dict[RateSearch, list[int]] = {}
    for group, leader, levels in zip(groups, worst, refinement.levels, strict=True):
        wanted = _screening(group, goal) or [(leader, level) for level in levels] + _challenges(group, goal)
        spare = MOST_COST * goal.most_hours - sum(search.simulated for search in group)
        room = max(math.floor(3600 * spare / goal.duration), sum(not search.episodes for search in group))
        for search, level in wanted[:room]:
            planned.setdefault(search, []).append(level)
    return Round([planned.get(search, []) for search in searches], (1 + _ALLOWANCE) * refinement.hours_left)


def _screening(group: list[RateSearch], goal: Goal) -> list[tuple[RateSearch, int]]:
    """Return an episode for each facing that has too few yet to be ranked."""
    unknown = [search for search in group if not _is_screened(search) and search.room(goal) > 0]
    return [(search, _screening_level(search)) for search in unknown]


def _is_screened(search: RateSearch) -> bool:
    failures = search.failures.sum()
    lasted = search.hours.sum() * _SCREENING_RATE >= 2 or search.episodes > failures
    return bool(
        search.episodes - failures >= 2
        or search.fails_in_low_seas
        or (lasted and failures >= _SCREENING_FAILURES)
    )


def _screening_level(search: RateSearch) -> int:
    if not search.episodes:
        return LEVELS - 10
    level = search.levels_at(_SCREENING_RATE, (0.7,))[0]
    if search.episodes == search.failures.sum() and search.hours.sum() * _SCREENING_RATE < 2:
        lowest = np.flatnonzero(search.hours)[0]
        level = np.clip(level, lowest - 12, lowest - 4)
    return int(np.clip(round(level), 0, LEVELS - 1))


def _challenges(group: list[RateSearch], goal: Goal) -> list[tuple[RateSearch, int]]:
    """Return an episode for the facings that are likeliest to be worse still, and for the best."""
    worst = worst_of(group)
    others = [search for search in group if search is not worst]
    if sum(search.simulated for search in others) >= _ALLOWANCE * worst.simulated:
        return []
    rivals = [search for search in others if _height(search, 0.05) < _height(worst, 0.5)]
    chosen = sorted(rivals, key=lambda search: _height(search, 0.15))[:2]
    best = best_of(group)
    if best not in chosen and 0 < best.failures.sum() < 2 * _SCREENING_FAILURES:
        chosen.append(best)
    return [(search, _challenge_level(search, goal)) for search in chosen if search.room(goal) > 0]


def _challenge_level(search: RateSearch, goal: Goal) -> int:
    aim = float(np.clip(_FAILURES_AIMED / search.hours.sum(), goal.rate, _SCREENING_RATE))
    return int(np.clip(round(search.levels_at(aim, (0.5,))[0]), 0, LEVELS - 1))


def _height(search: RateSearch, share: float) -> float:
    """Return a quantile of a search's limit [m]."""
    return float(search.height_of(search.levels_at(search.rate, (share,)))[0])
