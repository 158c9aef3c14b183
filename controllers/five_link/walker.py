"""What the five-link controllers share: sensing, stance switching, and one tick of the three layers.

A control law is a named tuple whose first field is a `Walker`. It registers `plan`, `shape` and `actuate`.
"""

import math
from typing import Annotated, Any, NamedTuple

from sealegs.arrays import Array
from sealegs.compiled.jit import entry, kernel, kernel_per_type, record
from sealegs.compiled.linalg import assign
from sealegs.compiled.pinning import Pinned, unpin
from sealegs.controllers.estimation.deck_sensor import NONE, PREVIEW, DeckSensor, read_deck
from sealegs.controllers.five_link.constrained import Constrained, constrain
from sealegs.controllers.five_link.linearization import (
    HEIGHT,
    PITCH,
    SWING_X,
    SWING_Z,
    Outputs,
    decouple,
    measure_outputs,
    track_output,
)
from sealegs.controllers.five_link.nominal import Nominal, knee_bend, spin, update_terms
from sealegs.controllers.five_link.sizes import MOTORS, PerMotor
from sealegs.controllers.five_link.support import (
    Support,
    move_support_to_foot,
    support_from_deck,
    support_from_foot,
)
from sealegs.controllers.protocol import SAME_TIME, Signals
from sealegs.models.deck.kinematics import X
from sealegs.models.deck.trajectory import VELOCITY, DeckTrajectory, look_up
from sealegs.planners.alip import Alip, State, natural_rate
from sealegs.planners.bezier import Sample
from sealegs.planners.forecast import Forecast, predict_velocity_change
from sealegs.planners.gait import Gait

_EARLIEST_LANDING = 0.5  # of the step; contact before then is the lift-off, or a scuff
_PLANTED_AFTER = 0.012  # s that a foot must carry load before it is taken to move with the deck
_STRAIGHT_KNEE = 0.02  # rad


@record
class Settings:
    kp: float
    kd: float
    replan_period: float  # s
    least_load: float  # N that a foot's sensor must read for it to count as loaded


@record
class Stride:
    """The step in progress."""

    started: bool
    time: float  # s, of the latest reading
    stance: int
    touchdown: float  # T_k [s], from which the swing is timed
    start: float  # s; the weight moved to this foot, so the ALIP's step began
    fresh: bool  # the step began at this reading
    planted_since: float  # s
    next_replan: float  # s
    step: float  # the planned u [m]
    duration: float  # the planned length of the step [s]
    torque: PerMotor  # N·m
    interval: float  # s since the reading before
    forces: Annotated[Array, (2, 3)]  # as last read


class Walker(NamedTuple):
    nominal: Nominal
    alip: Alip
    gait: Gait
    settings: Settings
    preview: DeckTrajectory  # the deck's motion, as far as the controller is told it
    response: Array  # the ALIP's `deck_response` to that, on the same rows
    forecast: Forecast
    deck: DeckSensor
    support: Support
    stride: Stride
    dynamics: Constrained
    outputs: Outputs


@kernel_per_type
def plan(law: Any) -> None:
    """Higher layer: set the stride's `step` and `duration`."""
    raise NotImplementedError


@kernel_per_type
def shape(law: Any) -> None:
    """Middle layer: bend the swing foot's path towards the plan."""
    raise NotImplementedError


@kernel_per_type
def actuate(law: Any) -> None:
    """Lower layer: set the stride's `torque`."""
    raise NotImplementedError


@kernel
def observe(walker: Walker, signals: Signals, time: float) -> bool:
    """Take a reading and switch stance on touchdown. Returns whether it is time to replan."""
    stride = walker.stride
    interval = time - stride.time if stride.started else 0.0
    update_terms(walker.nominal, signals.qpos, signals.qvel)
    stride.fresh = not stride.started or _touched_down(walker, signals, time)
    if stride.fresh:
        _begin_step(walker, time)
    stride.started = True
    stride.time = time
    stride.interval = interval
    for foot in range(2):
        assign(stride.forces[foot], signals.forces[foot])
    if not _loaded(walker, signals, stride.stance):
        stride.planted_since = time
    _locate_support(walker, signals, interval)
    measure_outputs(
        walker.outputs, walker.nominal.geometry, walker.nominal.terms, walker.support, 1 - stride.stance
    )
    due = time >= stride.next_replan - SAME_TIME
    if due:
        stride.next_replan = max(stride.next_replan + walker.settings.replan_period, time + 2 * SAME_TIME)
    return due


@kernel
def _loaded(walker: Walker, signals: Signals, foot: int) -> bool:
    return signals.forces[foot, 2] > walker.settings.least_load


@kernel
def _touched_down(walker: Walker, signals: Signals, time: float) -> bool:
    """Whether contact has ended the step, early or late. A bounce cannot end a step that is still young."""
    stride = walker.stride
    return (
        _loaded(walker, signals, 1 - stride.stance)
        and time - stride.start > _EARLIEST_LANDING * stride.duration
    )


@kernel
def _begin_step(walker: Walker, time: float) -> None:
    stride = walker.stride
    terms = walker.nominal.terms
    support = walker.support
    if stride.started:
        stride.stance = 1 - stride.stance
    else:
        for axis in range(2):
            support.position[axis] = terms.feet[1 - stride.stance, axis]
            support.velocity[axis] = terms.foot_velocity[stride.stance, axis]
    move_support_to_foot(support, terms.feet[stride.stance])
    # A force sensor reports the interval just past. Ignoring that would lengthen every step by one reading.
    stride.touchdown = stride.time if stride.started else time
    stride.start = stride.planted_since = stride.next_replan = time
    stride.duration = walker.gait.period


@kernel
def _locate_support(walker: Walker, signals: Signals, interval: float) -> None:
    stride = walker.stride
    terms = walker.nominal.terms
    deck = walker.deck
    if deck.knowledge == NONE:
        planted = stride.time - stride.planted_since >= _PLANTED_AFTER
        support_from_foot(
            walker.support, terms.feet[stride.stance], terms.foot_velocity[stride.stance], planted, interval
        )
        return
    read_deck(deck, walker.preview, signals, stride.time, interval)
    support_from_deck(walker.support, deck, terms.feet[stride.stance, 0])


@kernel
def deck_response_at(trajectory: DeckTrajectory, response: Array, time: float) -> State:
    return look_up(trajectory, response[0], time), look_up(trajectory, response[1], time)


@kernel
def deck_change(walker: Walker) -> float:
    """The coming change W in the velocity of the deck under the foot [m/s]."""
    support = walker.support
    time = walker.stride.time
    rate = natural_rate(walker.alip)
    if walker.deck.knowledge == NONE:
        return predict_velocity_change(
            walker.forecast, rate, time, support.velocity[0], support.acceleration[0]
        )
    from_pitch = (support.acceleration[0] - walker.deck.acceleration[X]) / rate
    if walker.deck.knowledge == PREVIEW:
        offset, momentum = deck_response_at(walker.preview, walker.response, time)
        previewed_velocity = look_up(walker.preview, walker.preview.values[X, VELOCITY], time)
        return (
            from_pitch
            + rate * offset
            + momentum / (walker.alip.mass * walker.alip.height)
            - previewed_velocity
        )
    velocity = walker.deck.velocity[X]
    acceleration = walker.deck.acceleration[X]
    return from_pitch + predict_velocity_change(walker.forecast, rate, time, velocity, acceleration)


@kernel
def alip_state(walker: Walker, frame_velocity: tuple[float, float]) -> State:
    """The state (x_SC, L_S), with L_S = L_CoM + p_SC × m v_CoM seen from a frame at `frame_velocity`."""
    terms = walker.nominal.terms
    support = walker.support
    x, z = terms.com[0] - support.position[0], terms.com[1] - support.position[1]
    vx = terms.com_velocity[0] - frame_velocity[0]
    vz = terms.com_velocity[1] - frame_velocity[1]
    return x, spin(walker.nominal) + walker.nominal.geometry.mass * (z * vx - x * vz)


@kernel
def linearize(walker: Walker, height: Sample, swing_x: Sample, swing_z: Sample) -> None:
    """Set up the linearizing equations for h_d = (H, upright, swing_x, swing_z)."""
    outputs = walker.outputs
    nominal = walker.nominal
    kp = walker.settings.kp
    kd = walker.settings.kd
    track_output(outputs, HEIGHT, height, kp, kd)
    track_output(outputs, PITCH, (0.0, 0.0, 0.0), kp, kd)
    track_output(outputs, SWING_X, swing_x, kp, kd)
    track_output(outputs, SWING_Z, swing_z, kp, kd)
    constrain(
        walker.dynamics, nominal.geometry, nominal.terms, walker.stride.stance, walker.support.acceleration
    )
    decouple(outputs, walker.dynamics)


@kernel
def respond(law: Any, signals: Signals, replanned: bool) -> bool:
    """Fill the motors' controls. Returns False, with no torque, where a straight knee leaves no solution."""
    nominal = law.walker.nominal
    if replanned:
        shape(law)
    bend = min(knee_bend(nominal.geometry, nominal.qpos, 0), knee_bend(nominal.geometry, nominal.qpos, 1))
    regular = bend > _STRAIGHT_KNEE
    if regular:
        actuate(law)
    for motor in range(MOTORS):
        signals.ctrl[int(nominal.geometry.controls[motor])] = (
            law.walker.stride.torque[motor] / nominal.geometry.gear[motor] if regular else 0.0
        )
    return regular


def tick(law: Any, signals: Signals, time: float) -> tuple[bool, float]:
    """The whole law, which each registers as its `control`."""
    due = observe(law.walker, signals, time)
    if due:
        plan(law)
    return respond(law, signals, due), law.walker.stride.step


@entry
def call_observe(pinned: Pinned, time: float) -> tuple[bool, float, float, float, float]:
    """Run `tick` up to the planner. Also returns x_SC, L_S against the deck and the world, and W."""
    walker, signals = unpin(pinned)
    due = observe(walker, signals, time)
    velocity = walker.support.velocity
    x_sc, momentum = alip_state(walker, (velocity[0], velocity[1]))
    carried = (
        walker.nominal.geometry.mass
        * (walker.nominal.terms.com[1] - walker.support.position[1])
        * velocity[0]
    )
    return due, x_sc, momentum, momentum + carried, deck_change(walker) if due else math.nan


@entry
def call_plan(pinned: Pinned) -> None:
    (law,) = unpin(pinned)
    plan(law)


@entry
def call_respond(pinned: Pinned, replanned: bool) -> tuple[bool, float]:
    """Run the half of `tick` that follows the planner."""
    law, signals = unpin(pinned)
    return respond(law, signals, replanned), law.walker.stride.step
