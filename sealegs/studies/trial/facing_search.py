"""Find the worst way for a robot to face, for about twice the cost of measuring one.

Only the facing that looks worst is measured to the trial's precision. The others are tried in higher seas,
where failures come quickly, and most of their hours go to those that could yet be worse.
"""

import math

import numpy as np

from sealegs.studies.trial.facing_fit import FacingFit
from sealegs.studies.trial.rate_curves import LEVELS
from sealegs.studies.trial.rate_fit import share_priors
from sealegs.studies.trial.rate_search import Goal, RateSearch, Round, plan_round
from sealegs.studies.trial.severity import STEP

_MOST_HOURS = 2.4  # of all facings together, as a multiple of those that one search may have
_ALLOWANCE = 0.9  # of the worst facing's hours, that the others may have between them
_BEST_SHARE = 0.3  # of the same, that the best may have, since it stands out only in seas near its own limit
_PLACING_HOURS = 0.05  # at risk, that each facing has before they are ranked
_RUNG = 4  # levels by which a facing's seas come down until then
_MOST_RUNGS = 10
_FASTEST = 60.0  # failures an hour, at which the others are tried at first
_ABOVE = 12  # levels above ten failures an hour, past which a robot fails at once whichever way it faces
_ROUND = 2  # episodes of the worst facing, before the facings are compared again

Planned = list[tuple[RateSearch, int]]  # episodes, by their searches and levels


def next_facing_round(groups: list[list[RateSearch]], goal: Goal) -> Round:
    """Plan the next episodes of one controller, which has a group of facings for each heading."""
    searches = [search for group in groups for search in group]
    share_priors([search for search in searches if search.episodes])
    fits = [FacingFit(group) if all(search.episodes for search in group) else None for group in groups]
    leaders = [group[fit.worst if fit else 0] for group, fit in zip(groups, fits, strict=True)]
    refinement = plan_round(leaders, goal)
    planned: Planned = []
    for group, fit, leader, levels in zip(groups, fits, leaders, refinement.levels, strict=True):
        own = [(leader, level) for level in levels[:: max(1, len(levels) // _ROUND)]]
        if fit:
            spare = _MOST_HOURS * goal.most_hours - sum(search.simulated for search in group)
            reserved = goal.most_hours - leader.simulated
            challenges = _challenges(fit, goal)[: goal.episodes_in(spare - reserved)]
            own = challenges or (_first_descent(fit, goal, len(own)) or own)[: goal.episodes_in(spare)]
        elif leader.episodes and (
            not levels or leader.hours.sum() > min(_PLACING_HOURS, goal.most_hours / 4)
        ):
            own = [(each, _level(each, leader, 0.0, _FASTEST)) for each in group if not each.episodes]
        planned += own
    by_search = [[level for each, level in planned if each is search] for search in searches]
    return Round(by_search, (1 + _ALLOWANCE) * refinement.hours_left)


def _challenges(fit: FacingFit, goal: Goal) -> Planned:
    """Return episodes for the other facings while they have hours due, first for those that may be worse."""
    searches = fit.searches
    worst = searches[fit.worst]
    reach = fit.shifts - 2 * np.hypot(fit.errors, fit.errors[fit.worst])
    others = [i for i in np.argsort(reach) if i != fit.worst and searches[i].room(goal) > 0]
    rate = min(_FASTEST, max(_FASTEST / max(worst.hours.sum(), 1), 6 * goal.rate))
    if unplaced := [
        i for i in (fit.worst, *others) if not _is_placed(searches[i]) and searches[i].room(goal) > 0
    ]:
        return [_next_rung(*_from_the_best_known(fit, i, rate)) for i in unplaced]
    due = _ALLOWANCE * min(worst.simulated, goal.hours or goal.usual_hours)  # however unlucky the worst is
    if sum(search.simulated for search in searches) - worst.simulated >= due:
        return []
    rivals = [i for i in others if reach[i] < fit.shifts[fit.worst] and i != fit.best][:2]
    planned = [_from_the_best_known(fit, i, max(rate / 2, goal.rate)) for i in rivals]
    if fit.best in others and searches[fit.best].simulated < _BEST_SHARE * worst.simulated:
        planned.insert(0, _from_the_best_known(fit, fit.best, max(rate / 4, goal.rate)))
    return planned


def _is_placed(search: RateSearch) -> bool:
    """Return whether a facing has lasted long enough to say something. In a high sea, all fail at once."""
    return _has_lasted(search) or search.hours.sum() >= _PLACING_HOURS or search.episodes >= _MOST_RUNGS


def _next_rung(search: RateSearch, level: int) -> tuple[RateSearch, int]:
    """Return an episode that is lower than any so far, by one to three rungs."""
    lowest = int(np.flatnonzero(search.hours)[0])
    return search, max(0, int(np.clip(level, lowest - 3 * _RUNG, lowest - _RUNG)))


def _first_descent(fit: FacingFit, goal: Goal, count: int) -> Planned:
    """Return episodes for a worst facing that has yet to last, where the others show that it may."""
    worst = fit.searches[fit.worst]
    if _has_lasted(worst) or worst.episodes > 2 * _MOST_RUNGS or not any(map(_has_lasted, fit.searches)):
        return []
    return [_from_the_best_known(fit, fit.worst, max(goal.rate, _FASTEST / 6))] * count


def _has_lasted(search: RateSearch) -> bool:
    return bool(search.episodes > search.failures.sum())


def _from_the_best_known(fit: FacingFit, facing: int, rate: float) -> tuple[RateSearch, int]:
    known = int(np.argmax([search.hours.sum() for search in fit.searches]))
    search = fit.searches[facing]
    return search, _level(search, fit.searches[known], fit.shifts[facing] - fit.shifts[known], rate)


def _level(search: RateSearch, known: RateSearch, shift: float, rate: float) -> int:
    """Return the level with about this rate, from a facing that is better known and the shift from that."""
    level = min(known.levels_at(rate, (0.5,))[0], known.levels_at(10.0, (0.75,))[0] + _ABOVE)
    offset = (shift + math.log(known.heights[0] / search.heights[0])) / STEP
    return int(np.clip(round(level + offset), 0, LEVELS - 1))
