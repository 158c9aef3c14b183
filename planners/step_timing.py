"""Choose where and when to step, looking two steps ahead.

The planner works on the ALIP's unstable mode, the capture point ζ = x_SC + (ẋ_SC − W) / λ, where W is the
deck's coming change in velocity (see `forecast`). In stance ζ grows as e^(λt), and a step u subtracts from
it. For each pair of step durations the best footholds follow in closed form, so durations are searched.
A robot in space has two planes, which share only their timing. A sole adds a centre of pressure to each.
"""

import math
from typing import NamedTuple

from sealegs.compiled.jit import kernel, record
from sealegs.compiled.linalg import clip

_FIRST_CHOICES = 24
_LEAST_GROWTH = 0.5  # keeps the centre of pressure from flicking between the edges as a step ends


@record
class StepRules:
    """What this robot can do, and what the planner prefers. Costs are in m² of foothold error."""

    leg_reach: float  # m that a foot may be from the CoM
    cone_reach: float  # m that it may be from square under the CoM, for each unit of friction
    grip_reach: float  # the same, for the friction as believed
    agility: float  # m/s² that the swing foot can be given
    shortest: float  # s, for a whole step
    longest: float  # s
    commit: float  # s before landing at which the plan is frozen
    timing_cost: float  # for a step that is off by its whole period
    change_cost: float  # the same, for changing the landing time already planned
    miss_cost: float  # weight of the capture error that two steps leave
    delay_cost: float  # and of that which the first leaves
    trail: float  # m by which the stance foot may end farther off than it can reach
    overreach_cost: float  # weight of the stance foot's distance beyond reach


class Timing(NamedTuple):
    """What the planes share of the present step."""

    rate: float  # λ
    period: float  # s, as commanded
    elapsed: float
    duration: float  # as planned so far
    swing_height: float


class TargetOrbit(NamedTuple):
    """The orbit to return to: this step and the next, and the capture point just after each."""

    steps: tuple[float, float]
    capture: tuple[float, float]


class Plane(NamedTuple):
    """The state in one plane, with positions from the stance foot and velocities relative to the deck."""

    com: float
    com_velocity: float
    deck_change: float  # W
    swing: float
    swing_velocity: float
    step: float  # as planned so far
    goal: TargetOrbit
    sole: float  # m that the centre of pressure can move each way
    side: float  # ±1 for the side that the swing foot must keep to, or 0 where the feet pass each other
    narrowest: float  # m
    square: float  # m from the CoM to where a foot would stand square to a sloping deck


@kernel
def set_reach(rules: StepRules, friction: float) -> None:
    rules.grip_reach = rules.cone_reach * friction


@kernel
def _within_reach(rules: StepRules, plane: Plane, offset: float) -> float:
    """The nearest place to `offset` from the CoM that the leg reaches, and where the foot grips."""
    gripping = clip(offset, plane.square - rules.grip_reach, plane.square + rules.grip_reach)
    return clip(gripping, -rules.leg_reach, rules.leg_reach)


@kernel
def two_step_orbit(now: Timing, first: float, second: float) -> TargetOrbit:
    """The orbit whose steps are these two in turn."""
    growth = math.exp(now.rate * now.period)
    capture = (growth * second + first) / (growth**2 - 1), (growth * first + second) / (growth**2 - 1)
    return TargetOrbit((first, second), capture)


@kernel
def choose_duration(rules: StepRules, now: Timing, planes: tuple[Plane, ...]) -> float:
    if now.duration - now.elapsed < rules.commit:
        return now.duration
    descent = math.sqrt(6 * max(now.swing_height, 0.0) / rules.agility)
    earliest = max(rules.shortest, now.elapsed + max(rules.commit, descent))
    best_duration = now.duration
    best_cost = math.inf
    for i in range(-1, _FIRST_CHOICES + 1):
        duration = earliest + (rules.longest - earliest) * (i / _FIRST_CHOICES) ** 2
        if i < 0 or i == _FIRST_CHOICES:
            duration = now.duration if i < 0 else now.period
        if i < 0 or duration >= earliest:
            cost = (
                _cost(rules, now, planes, duration)
                + rules.change_cost * abs(duration - now.duration) / now.period
            )
            if cost < best_cost:
                best_cost = cost
                best_duration = duration
    return best_duration


@kernel
def foothold(rules: StepRules, now: Timing, plane: Plane, duration: float) -> float:
    """The step length u [m] for a landing at `duration`."""
    if now.duration - now.elapsed < rules.commit:
        return plane.step
    return _first_step(rules, now, plane, duration)[0]


@kernel
def centre_of_pressure(now: Timing, plane: Plane, duration: float) -> float:
    """Where on the sole to bear, so that the orbit's own foothold will do."""
    capture = plane.com + (plane.com_velocity - plane.deck_change) / now.rate
    growth = math.exp(now.rate * max(duration - now.elapsed, 0.0))
    return _pressure_offset(plane, capture, growth, plane.goal.steps[0] + plane.goal.capture[0])


@kernel
def _pressure_offset(plane: Plane, capture: float, growth: float, wanted: float) -> float:
    return clip((capture * growth - wanted) / max(growth - 1, _LEAST_GROWTH), -plane.sole, plane.sole)


@kernel
def _cost(rules: StepRules, now: Timing, planes: tuple[Plane, ...], duration: float) -> float:
    """The cost of landing at `duration`, and then taking the best second step."""
    costs = 0.0, 0.0, 0.0, 0.0  # one for each second duration
    for plane in planes:
        step, com, modes = _first_step(rules, now, plane, duration)
        first = (step - plane.goal.steps[0]) ** 2 + _overreach(rules, plane, step - com, 0.0)
        first += (
            _overreach(rules, plane, -com, rules.trail)
            + rules.delay_cost * (modes[0] - plane.goal.capture[0]) ** 2
        )
        costs = (
            costs[0] + first + _second_step(rules, now, plane, modes, 0.0),
            costs[1] + first + _second_step(rules, now, plane, modes, 1 / 3),
            costs[2] + first + _second_step(rules, now, plane, modes, 2 / 3),
            costs[3] + first + _second_step(rules, now, plane, modes, 1.0),
        )
    best = math.inf
    haste = abs(rules.shortest / now.period - 1) / 3
    for i in range(4):
        best = min(best, costs[i] + rules.timing_cost * i * haste)
    return best + rules.timing_cost * abs(duration / now.period - 1)


@kernel
def _first_step(
    rules: StepRules, now: Timing, plane: Plane, duration: float
) -> tuple[float, float, tuple[float, float]]:
    """The foothold and the CoM at the landing; and from the new foot, the unstable and the stable mode."""
    lean = plane.deck_change / now.rate
    growth = math.exp(now.rate * (duration - now.elapsed))
    capture = plane.com - lean + plane.com_velocity / now.rate
    pressure = _pressure_offset(plane, capture, growth, plane.goal.steps[0] + plane.goal.capture[0])
    capture = pressure + (capture - pressure) * growth
    convergent = pressure + (plane.com - lean - plane.com_velocity / now.rate - pressure) / growth
    com = lean + (capture + convergent) / 2
    step = com + _within_reach(rules, plane, capture - plane.goal.capture[0] - com)
    step = _within_swing(rules, now, plane, duration, _apart(step, plane.side, plane.narrowest))
    return step, com, (capture - step, convergent - step)


@kernel
def _second_step(
    rules: StepRules, now: Timing, plane: Plane, modes: tuple[float, float], haste: float
) -> float:
    goal = plane.goal
    growth = math.exp(now.rate * (now.period + (rules.shortest - now.period) * haste))
    pressure = _pressure_offset(plane, modes[0], growth, goal.steps[1] + goal.capture[1])
    capture = pressure + (modes[0] - pressure) * growth
    com = (capture + pressure + (modes[1] - pressure) / growth) / 2
    step = com + _within_reach(rules, plane, capture - goal.capture[1] - com)
    step = _apart(step, -plane.side, plane.narrowest)
    miss = capture - step - goal.capture[1]
    return (
        (step - goal.steps[1]) ** 2 + rules.miss_cost * miss**2 + _overreach(rules, plane, -com, rules.trail)
    )


@kernel
def _apart(step: float, side: float, narrowest: float) -> float:
    return side * max(side * step, narrowest) if side else step


@kernel
def _within_swing(rules: StepRules, now: Timing, plane: Plane, duration: float, step: float) -> float:
    """The nearest foothold that a cubic swing reaches in time. The plan already under way always does."""
    remaining = duration - now.elapsed
    centre = plane.swing + plane.swing_velocity * remaining / 2
    slack = max(rules.agility * remaining - abs(plane.swing_velocity), 0.0) * remaining / 6
    low, high = centre - slack, centre + slack
    if duration == now.duration and now.elapsed > 0:
        low, high = min(low, plane.step), max(high, plane.step)
    return clip(step, low, high)


@kernel
def _overreach(rules: StepRules, plane: Plane, offset: float, extra: float) -> float:
    return rules.overreach_cost * max(abs(offset - _within_reach(rules, plane, offset)) - extra, 0.0) ** 2
