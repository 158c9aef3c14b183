"""One tick of `robust` on any biped: sense, predict, change feet, plan, and command the drives."""

import math
from typing import NamedTuple

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel, record
from sealegs.compiled.vectors import inner, minus, to_world, triple
from sealegs.controllers.biped.standing import (
    Standing,
    balance,
    capture_point_excess,
    homing_command,
    is_back,
    is_lighter,
    other_foot,
    rests,
)
from sealegs.controllers.biped.stepping import Stepping, plan_step, start_swing
from sealegs.controllers.biped.stride import SHIFTING, STANDING, SWINGING, Pendulum, pendulum_of, set_pace
from sealegs.controllers.biped.tasks import Tasks, set_tasks
from sealegs.controllers.biped.tendons import Tendons, drive_tendons
from sealegs.controllers.biped.whole_body import WholeBody, solve_torques, start_problem
from sealegs.controllers.dynamics.body import SUPPORT, TRUNK, Body, stand_on, update_body
from sealegs.controllers.estimation.contact_forces import ContactForceEstimator, estimate_contact_forces
from sealegs.controllers.estimation.deck_estimate import (
    DeckEstimate,
    forecast_deck,
    predict_ground,
    sense_deck,
)
from sealegs.controllers.estimation.deck_motion_stats import update_motion_stats
from sealegs.controllers.estimation.delay_compensation import DelayPredictor, log_command, predict
from sealegs.controllers.estimation.friction import FrictionEstimate, estimate_friction
from sealegs.controllers.protocol import SAME_TIME, Signals, control
from sealegs.planners.step_timing import set_reach


@record
class LawSettings:
    replan_period: float  # s
    touch: float  # N on the swing foot that mean a landing
    earliest_landing: float  # of the swing; contact before then is the lift-off, or a scuff
    near_deck: float  # m; a foot that is due and this low takes load without waiting to feel the deck


class BipedLaw(NamedTuple):
    settings: LawSettings
    body: Body
    loads: ContactForceEstimator
    predictor: DelayPredictor
    estimate: DeckEstimate
    stepping: Stepping
    standing: Standing
    tasks: Tasks
    qp: WholeBody
    tendons: Tendons
    grip: FrictionEstimate


@control.register
def tick(law: BipedLaw, signals: Signals, time: float) -> tuple[bool, float]:
    gait = law.stepping.gait
    stride = law.stepping.stride
    body = law.body
    estimate = law.estimate
    interval = (time - stride.time) * stride.started
    stride.time = time
    _sense(law, signals, interval)
    if not (stride.started or stride.planar):
        trunk = body.limbs[TRUNK]
        forward = to_world(body.xmat[trunk.body], triple(trunk.own_axes[0]))
        stride.heading = math.atan2(forward[1], forward[0])
    stride.started = True
    predict(law.predictor, signals.qpos, law.loads.rates, time)
    update_body(body, law.predictor.qpos, law.predictor.qvel)
    stand_on(body, stride.stance, stride.share)
    predict_ground(estimate, triple(body.limbs[SUPPORT].position), law.predictor.transit.delay)
    command = homing_command(law.standing, gait, stride, signals.command)
    if stride.phase == SHIFTING and stride.share == 1:
        start_swing(law.stepping, body, estimate.ground, command[2])
    due = time >= stride.next_replan - SAME_TIME
    if due:
        stride.next_replan = max(stride.next_replan + law.settings.replan_period, time + 2 * SAME_TIME)
        forecast_deck(estimate, math.sqrt(gait.gravity / gait.height), time)
    now = pendulum_of(gait, stride, body, estimate)
    if due and stride.phase == SWINGING:
        plan_step(law.stepping, now, command)
    start_problem(law.qp, body)
    set_tasks(law.tasks, law.qp, body, estimate.ground, law.stepping, interval)
    solve_torques(law.qp, body, signals.drives, interval)
    drive_tendons(law.tendons, body, law.qp.joints, signals)
    log_command(law.predictor, body.linkage, law.qp.acceleration, time)
    planned = stride.step[0] if stride.phase != STANDING else math.nan
    _change_feet(law, now, signals.command, interval)
    return True, planned


@kernel
def _sense(law: BipedLaw, signals: Signals, interval: float) -> None:
    measured = law.estimate.measured
    forces = law.loads.forces
    estimate_contact_forces(law.loads, law.body, signals, interval)
    foot = sense_deck(
        law.estimate, law.body, forces, law.grip.friction, signals, law.stepping.stride.time, interval
    )
    update_motion_stats(law.estimate.motion_stats, measured.velocity, interval)
    slide = minus(triple(law.body.limbs[foot].twist), triple(measured.velocity))
    estimate_friction(law.grip, slide, forces[foot], triple(measured.normal), interval)
    law.qp.limits.friction = law.grip.friction
    set_reach(law.stepping.rules, law.grip.friction)


@kernel
def _change_feet(law: BipedLaw, now: Pendulum, command: Array, interval: float) -> None:
    """Share out the load for the next tick."""
    gait = law.stepping.gait
    stride = law.stepping.stride
    standing = law.standing
    resting = rests(standing, command)
    beyond = capture_point_excess(standing, stride, law.body, now)
    if stride.phase == STANDING:
        stride.share = balance(standing, gait, stride, law.body, now, interval)
        if not resting or beyond > standing.slack:
            _start_step(law, is_lighter(stride, law.body, now))
    elif stride.phase == SWINGING and _has_landed(law):
        _start_step(law, True)
        if resting and beyond == 0 and is_back(standing, stride, other_foot(stride, law.body)):
            stride.phase = STANDING
    if stride.phase == SHIFTING:
        stride.share = min(1.0, stride.share + interval / gait.shift)
    stride.haste *= 1 - min(1.0, interval / gait.calming)
    for i in range(2 * (stride.phase != STANDING)):
        stride.lean[i] *= 1 - min(1.0, interval / gait.period)


@kernel
def _start_step(law: BipedLaw, on_other_foot: bool) -> None:
    stride = law.stepping.stride
    if on_other_foot:
        ahead, aside = other_foot(stride, law.body)
        law.standing.spot[0] -= ahead
        law.standing.spot[1] -= aside
        stride.stance = 1 - stride.stance
        stride.share = 1 - stride.share
    stride.heading += stride.turn / 2
    set_pace(law.stepping.gait, stride, law.estimate.motion_stats.level)
    stride.phase = SHIFTING
    stride.start = stride.time
    stride.duration = stride.period
    stride.turn = stride.urgency = 0.0


@kernel
def _has_landed(law: BipedLaw) -> bool:
    """Whether the swing foot has landed.

    A landing is sensed a delay too late, so a foot that is on time, and down, is trusted to have landed.
    """
    stride = law.stepping.stride
    settings = law.settings
    ground = law.estimate.ground
    foot = 1 - stride.stance
    landing = stride.start + stride.duration
    height = inner(
        minus(triple(law.body.limbs[foot].position), triple(ground.position)), triple(ground.normal)
    )
    if stride.time >= landing - SAME_TIME and height < settings.near_deck:
        return True
    swung = stride.time - law.predictor.transit.delay - stride.lifted
    return (
        swung > settings.earliest_landing * (landing - stride.lifted)
        and law.loads.forces[foot, 2] > settings.touch
    )
