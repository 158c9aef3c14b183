"""The `robust` controller: timed steps on a predicted deck, a gentle swing, and a whole-body QP."""

from typing import NamedTuple

from sealegs.compiled.jit import kernel, record
from sealegs.compiled.linalg import clip
from sealegs.controllers.five_link.linearization import SWING_X, SWING_Z
from sealegs.controllers.five_link.walker import (
    Walker,
    actuate,
    alip_state,
    deck_change,
    linearize,
    plan,
    shape,
    tick,
)
from sealegs.controllers.five_link.whole_body import WholeBody, feasible_torque
from sealegs.controllers.protocol import control
from sealegs.planners.alip import Alip, natural_rate
from sealegs.planners.gait import commanded_speed, nominal_step, orbit_start, sideways_step
from sealegs.planners.step_timing import Goal, Plane, StepRules, Timing, choose_duration, foothold
from sealegs.planners.swing import Swing, aim, lift_off, sample_swing

_LEAST_GRAVITY = 0.3  # of g; a deck that drops faster cannot be walked on, but the planner must stay finite


@record
class Pace:
    """Makes up lost ground slowly, which removes any steady error in speed."""

    behind: float  # m
    limit: float  # m; ground lost beyond this is given up
    gain: float  # 1/s
    step_start: float  # s


class RobustLaw(NamedTuple):
    walker: Walker
    rules: StepRules
    pace: Pace
    swing: Swing
    qp: WholeBody


control.register(RobustLaw, tick)


@plan.register
def plan_timed_step(law: RobustLaw) -> None:
    walker, stride, support, outputs = law.walker, law.walker.stride, law.walker.support, law.walker.outputs
    mass, height = walker.nominal.anatomy.mass, walker.alip.height
    gravity = max(walker.alip.gravity + support.acceleration[1], _LEAST_GRAVITY * walker.alip.gravity)
    alip = Alip(mass, height, gravity)
    com, momentum = alip_state(walker, (support.velocity[0], support.velocity[1]))
    if stride.fresh:
        swing, swing_velocity, swing_height = outputs.value[SWING_X], 0.0, 0.0
    else:
        (swing, swing_velocity, _), _, (swing_height, _, _) = sample_swing(law.swing, stride.time)
    now = Timing(
        natural_rate(alip), walker.gait.period, stride.time - stride.start, stride.duration, swing_height
    )
    plane = Plane(
        com, momentum / (mass * height), deck_change(walker), swing, swing_velocity, stride.step,
        _goal(walker, alip, _paced_speed(law)), 0.0, 0.0, 0.0,
    )  # fmt: skip
    stride.duration = choose_duration(law.rules, now, (plane,))
    stride.step = foothold(law.rules, now, plane, stride.duration)


@kernel
def _paced_speed(law: RobustLaw) -> float:
    walker, stride, pace = law.walker, law.walker.stride, law.pace
    speed = commanded_speed(walker.gait, stride.time)
    if stride.fresh and stride.start > pace.step_start:
        gained = -walker.outputs.value[SWING_X] - sideways_step(walker.gait, 1 - stride.stance)
        # Reaching a new speed takes two steps, and the ground lost meanwhile is no debt.
        if commanded_speed(walker.gait, pace.step_start - 2 * walker.gait.period) == speed:
            owed = speed * (stride.start - pace.step_start)
            pace.behind = clip(pace.behind + owed - gained, -pace.limit, pace.limit)
        pace.step_start = stride.start
    return speed + pace.gain * pace.behind


@kernel
def _goal(walker: Walker, alip: Alip, speed: float) -> Goal:
    gait, stance = walker.gait, walker.stride.stance
    unit = alip.mass * alip.height * natural_rate(alip)
    first, second = orbit_start(alip, gait, speed, 1 - stance), orbit_start(alip, gait, speed, stance)
    return Goal(
        (nominal_step(gait, speed, stance), nominal_step(gait, speed, 1 - stance)),
        (first[0] + first[1] / unit, second[0] + second[1] / unit),
    )


@shape.register
def redirect_swing(law: RobustLaw) -> None:
    stride, outputs = law.walker.stride, law.walker.outputs
    if stride.fresh:
        lift_off(law.swing, stride.time, outputs.value[SWING_X], 0.0, outputs.value[SWING_Z])
    aim(law.swing, stride.time, stride.step, 0.0, stride.touchdown, stride.duration)


@actuate.register
def track_within_limits(law: RobustLaw) -> None:
    walker = law.walker
    swing_x, _, swing_z = sample_swing(law.swing, walker.stride.time)
    linearize(walker, swing_x, swing_z)
    feasible_torque(walker.stride.torque, law.qp, walker.outputs, walker.dynamics, walker.support.slope)
