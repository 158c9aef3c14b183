"""Choose where and when to step, looking two steps ahead.

The planner works on the ALIP's unstable mode, the capture point ζ = x_SC + (ẋ_SC − W) / λ, where W is the
deck's coming change in velocity (see `forecast`). In stance ζ grows as e^(λt), and a step u subtracts from
it. For each pair of step durations the best footholds follow in closed form, so durations are searched.
"""

import math
from typing import NamedTuple

from sealegs.compiled.jit import kernel, record
from sealegs.compiled.linalg import clip

_FIRST_CHOICES = 24
_SECOND_CHOICES = 4


@record
class StepRules:
    """What this robot can do, and what the planner prefers. Costs are in m² of foothold error."""

    reach: float  # m that a foot may be from the CoM, within the leg's length and the friction cone
    agility: float  # m/s² that the swing foot can be given
    shortest: float  # s, for a whole step
    longest: float  # s
    commit: float  # s before landing at which the plan is frozen
    timing_cost: float  # for a step that is off by its whole period
    change_cost: float  # the same, for changing the landing time already planned
    miss_cost: float  # weight of the capture error that two steps leave
    overreach_cost: float  # weight of the stance foot's distance beyond reach


class Situation(NamedTuple):
    """The present step. Positions are from the stance foot, and velocities relative to the deck."""

    rate: float  # λ
    com: float
    com_velocity: float
    deck_change: float  # W
    elapsed: float
    swing: float
    swing_velocity: float
    swing_height: float
    step: float  # the plan so far
    duration: float


class Goal(NamedTuple):
    """The orbit to return to: this step and the next, and the capture point just after each."""

    period: float
    steps: tuple[float, float]
    capture: tuple[float, float]


@kernel
def choose_step(rules: StepRules, now: Situation, goal: Goal) -> tuple[float, float]:
    """The step length u [m] and the duration [s] of the present step."""
    if now.duration - now.elapsed < rules.commit:
        return now.step, now.duration
    descent = math.sqrt(6 * max(now.swing_height, 0.0) / rules.agility)
    earliest = max(rules.shortest, now.elapsed + max(rules.commit, descent))
    best_duration = now.duration
    best_cost, best_step = _try_duration(rules, now, goal, now.duration)
    for i in range(_FIRST_CHOICES + 1):
        duration = earliest + (rules.longest - earliest) * (i / _FIRST_CHOICES) ** 2
        if i == _FIRST_CHOICES:
            duration = goal.period
        if duration >= earliest:
            cost, step = _try_duration(rules, now, goal, duration)
            cost += rules.change_cost * abs(duration - now.duration) / goal.period
            if cost < best_cost:
                best_cost, best_step, best_duration = cost, step, duration
    return best_step, best_duration


@kernel
def _try_duration(rules: StepRules, now: Situation, goal: Goal, duration: float) -> tuple[float, float]:
    """The cost of landing at `duration`, and the foothold that goes with it."""
    remaining, lean = duration - now.elapsed, now.deck_change / now.rate
    growth = math.exp(now.rate * remaining)
    capture = (now.com - lean + now.com_velocity / now.rate) * growth
    settling = (now.com - lean - now.com_velocity / now.rate) / growth  # the stable mode
    com = lean + (capture + settling) / 2
    step = clip(capture - goal.capture[0], com - rules.reach, com + rules.reach)
    step = _within_swing(rules, now, duration, step)
    cost = (step - goal.steps[0]) ** 2 + rules.timing_cost * abs(duration / goal.period - 1)
    cost += _overreach(rules, com) + _overreach(rules, step - com)
    following = math.inf
    for i in range(_SECOND_CHOICES):
        period = goal.period + (rules.shortest - goal.period) * i / (_SECOND_CHOICES - 1)
        following = min(following, _second_step(rules, now, goal, (capture - step, settling - step), period))
    return cost + following, step


@kernel
def _second_step(
    rules: StepRules, now: Situation, goal: Goal, modes: tuple[float, float], period: float
) -> float:
    growth = math.exp(now.rate * period)
    capture, com = modes[0] * growth, (modes[0] * growth + modes[1] / growth) / 2
    step = clip(capture - goal.capture[1], com - rules.reach, com + rules.reach)
    return (
        (step - goal.steps[1]) ** 2
        + rules.timing_cost * abs(period / goal.period - 1)
        + rules.miss_cost * (capture - step - goal.capture[1]) ** 2
        + _overreach(rules, com)
    )


@kernel
def _within_swing(rules: StepRules, now: Situation, duration: float, step: float) -> float:
    """The nearest foothold that a cubic swing reaches in time. The plan already under way always does."""
    remaining = duration - now.elapsed
    centre = now.swing + now.swing_velocity * remaining / 2
    slack = max(rules.agility * remaining - abs(now.swing_velocity), 0.0) * remaining / 6
    low, high = centre - slack, centre + slack
    if duration == now.duration and now.elapsed > 0:
        low, high = min(low, now.step), max(high, now.step)
    return clip(step, low, high)


@kernel
def _overreach(rules: StepRules, offset: float) -> float:
    return rules.overreach_cost * max(abs(offset) - rules.reach, 0.0) ** 2
