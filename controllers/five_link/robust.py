"""The `robust` controller: timed steps on a predicted deck, a gentle swing, and a whole-body QP."""

import math
from typing import NamedTuple

from sealegs.compiled.jit import kernel, record
from sealegs.compiled.linalg import clip
from sealegs.controllers.estimation.deck_sensor import NONE
from sealegs.controllers.estimation.friction import FrictionEstimate, estimate_friction
from sealegs.controllers.five_link.linearization import SWING_X, SWING_Z
from sealegs.controllers.five_link.rotors import RotorEstimate, learn_rotors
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
from sealegs.planners.bezier import Sample
from sealegs.planners.gait import commanded_speed, nominal_step, orbit_start, sideways_step
from sealegs.planners.step_timing import (
    Plane,
    StepRules,
    TargetOrbit,
    Timing,
    choose_duration,
    foothold,
    set_reach,
)
from sealegs.planners.swing import Swing, lift_off, retarget_swing, sample_swing

_LEAST_GRAVITY = 0.3  # of g; a deck that drops faster cannot be walked on, but the planner must stay finite


@record
class DistanceIntegrator:
    """An integrator that makes up lost ground slowly, and so removes any steady error in speed."""

    behind: float  # m
    limit: float  # m; ground lost beyond this is given up
    gain: float  # 1/s
    step_start: float  # s


@record
class Legs:
    """What the legs can do, and the crouch that keeps both feet within their reach."""

    length: float  # m, with some bend in reserve
    hip_height: float  # m, with no crouch
    hip_inertia: float  # kg·m²
    agility: float  # of `StepRules`, with no rotor inertia
    shortest: float
    crouch: float  # m
    crouch_speed: float  # m/s
    crouch_rate: float  # rad/s


class RobustLaw(NamedTuple):
    walker: Walker
    rules: StepRules
    pace: DistanceIntegrator
    swing: Swing
    qp: WholeBody
    grip: FrictionEstimate
    rotors: RotorEstimate
    legs: Legs


control.register(RobustLaw, tick)


@plan.register
def plan_timed_step(law: RobustLaw) -> None:
    walker = law.walker
    stride = law.walker.stride
    support = law.walker.support
    outputs = law.walker.outputs
    mass = walker.nominal.geometry.mass
    height = walker.alip.height
    gravity = max(walker.alip.gravity + support.acceleration[1], _LEAST_GRAVITY * walker.alip.gravity)
    alip = Alip(mass, height, gravity)
    com, momentum = alip_state(walker, (support.velocity[0], support.velocity[1]))
    if stride.fresh:
        swing = outputs.value[SWING_X]
        swing_velocity = 0.0
        swing_height = 0.0
    else:
        (swing, swing_velocity, _), _, (swing_height, _, _) = sample_swing(law.swing, stride.time)
    now = Timing(
        natural_rate(alip), walker.gait.period, stride.time - stride.start, stride.duration, swing_height
    )
    plane = Plane(
        com, momentum / (mass * height), deck_change(walker), swing, swing_velocity, stride.step,
        _goal(walker, alip, _paced_speed(law)), 0.0, 0.0, 0.0, 0.0,
    )  # fmt: skip
    set_reach(law.rules, law.grip.friction)
    stride.duration = choose_duration(law.rules, now, (plane,))
    stride.step = foothold(law.rules, now, plane, stride.duration)


@kernel
def _paced_speed(law: RobustLaw) -> float:
    walker = law.walker
    stride = law.walker.stride
    pace = law.pace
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
def _goal(walker: Walker, alip: Alip, speed: float) -> TargetOrbit:
    gait = walker.gait
    stance = walker.stride.stance
    unit = alip.mass * alip.height * natural_rate(alip)
    first = orbit_start(alip, gait, speed, 1 - stance)
    second = orbit_start(alip, gait, speed, stance)
    return TargetOrbit(
        (nominal_step(gait, speed, stance), nominal_step(gait, speed, 1 - stance)),
        (first[0] + first[1] / unit, second[0] + second[1] / unit),
    )


@shape.register
def redirect_swing(law: RobustLaw) -> None:
    stride = law.walker.stride
    outputs = law.walker.outputs
    if stride.fresh:
        lift_off(law.swing, stride.time, outputs.value[SWING_X], 0.0, outputs.value[SWING_Z])
    retarget_swing(law.swing, stride.time, stride.step, 0.0, stride.touchdown, stride.duration)


@actuate.register
def track_within_limits(law: RobustLaw) -> None:
    walker = law.walker
    swing_x, _, swing_z = sample_swing(law.swing, walker.stride.time)
    _learn(law)
    linearize(walker, _height(law), swing_x, swing_z)
    feasible_torque(walker.stride.torque, law.qp, walker.outputs, walker.dynamics, walker.support.slope)


@kernel
def _learn(law: RobustLaw) -> None:
    """Estimate the deck's friction and the rotors' inertia, and from them set the limits of a step."""
    walker = law.walker
    legs = law.legs
    rules = law.rules
    stride = walker.stride
    support = walker.support
    swinging = 1 - walker.stride.stance
    if walker.deck.knowledge != NONE:
        foot = walker.nominal.terms.foot_velocity[stride.stance]
        secant = math.hypot(1.0, support.slope)
        slide = foot[0] - support.velocity[0], 0.0, foot[1] - support.velocity[1]
        normal = -support.slope / secant, 0.0, 1 / secant
        estimate_friction(law.grip, slide, stride.forces[stride.stance], normal, stride.interval)
    law.qp.friction = law.grip.friction
    aloft = stride.forces[swinging, 2] <= walker.settings.least_load and not stride.fresh
    learn_rotors(law.rotors, walker.nominal, stride.torque, swinging if aloft else -1, stride.interval)
    heavier = 1 + law.rotors.inertia / legs.hip_inertia
    rules.agility = legs.agility / heavier
    rules.shortest = min(legs.shortest * math.sqrt(heavier), walker.gait.period)


@kernel
def _height(law: RobustLaw) -> Sample:
    """The CoM's height, lowered wherever the stance leg would straighten or the other not reach."""
    walker = law.walker
    legs = law.legs
    stride = law.walker.stride
    terms = walker.nominal.terms
    support = walker.support
    hip = (
        walker.nominal.xanchor[int(walker.nominal.geometry.hip_joints[stride.stance]), 0]
        - support.position[0]
    )
    left = max(stride.start + stride.duration - stride.time, 0.0)
    speed = terms.com_velocity[0] - support.velocity[0]
    farthest = max(abs(hip + speed * 2 / legs.crouch_rate), abs(stride.step - hip - speed * left))
    needed = max(0.0, legs.hip_height - math.sqrt(max(legs.length**2 - farthest**2, legs.length**2 / 2)))
    sinking = legs.crouch_rate * (legs.crouch_rate * (needed - legs.crouch) - 2 * legs.crouch_speed)
    sinking = min(sinking, (1 - _LEAST_GRAVITY) * walker.alip.gravity)
    legs.crouch_speed += sinking * stride.interval
    legs.crouch += legs.crouch_speed * stride.interval
    return walker.alip.height - legs.crouch, -legs.crouch_speed, -sinking
