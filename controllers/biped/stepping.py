"""Where and when any biped steps: an ALIP in each of its planes, and the swing foot's path."""

import math
from typing import NamedTuple

from sealegs.compiled.jit import kernel
from sealegs.compiled.linalg import clip
from sealegs.compiled.vectors import Triple, inner, minus, triple
from sealegs.controllers.biped.stride import SWINGING, GaitParameters, Pendulum, Stride, along_stride
from sealegs.controllers.dynamics.body import Body
from sealegs.controllers.estimation.deck_filter import DeckPoint
from sealegs.planners.route import wrap_angle
from sealegs.planners.step_timing import (
    Plane,
    StepRules,
    Timing,
    centre_of_pressure,
    choose_duration,
    foothold,
    two_step_orbit,
)
from sealegs.planners.swing import Swing, lift_off, retarget_swing, sample_swing


class Stepping(NamedTuple):
    gait: GaitParameters
    rules: StepRules
    stride: Stride
    swing: Swing


@kernel
def start_swing(stepping: Stepping, body: Body, ground: DeckPoint, turn_rate: float) -> None:
    """Lift the swing foot. The feet may twist on the deck, so the heading follows them only slowly."""
    gait = stepping.gait
    stride = stepping.stride
    foot = body.limbs[stride.stance]
    other = body.limbs[1 - stride.stance]
    stride.phase = SWINGING
    stride.lifted = stride.time
    stride.next_replan = stride.time
    facing = math.atan2(foot.axes[0, 1], foot.axes[0, 0]) if gait.width else 0.0
    stride.turn = clip(turn_rate * stride.period, -gait.most_turn, gait.most_turn)
    stride.heading += gait.facing_gain * wrap_angle(facing - stride.heading) + stride.turn / 2
    offset = minus(triple(other.position), triple(ground.position))
    stride.step[0], stride.step[1] = along_stride(stride, offset)
    lift_off(
        stepping.swing, stride.time, stride.step[0], stride.step[1], inner(offset, triple(ground.normal))
    )


@kernel
def plan_step(stepping: Stepping, now: Pendulum, command: Triple) -> None:
    gait = stepping.gait
    stride = stepping.stride
    ahead_now, aside_now, upward = sample_swing(stepping.swing, stride.time)
    side = 2.0 * stride.stance - 1  # the swing foot's
    timing = Timing(now.rate, stride.period, stride.time - stride.start, stride.duration, upward[0])
    along = command[0] * stride.period
    across = command[1] * stride.period
    cone = stepping.rules.grip_reach
    most = gait.slope_share * cone
    square = clip(now.square[0], -most, most), clip(now.square[1], -most, most)
    width = min(stride.width, 2 * gait.narrowing * (cone - abs(square[1])))
    width = max(width, gait.narrowest + abs(across)) if gait.width else 0.0
    ahead, aside = _after_half_shift(stepping, now, 0), _after_half_shift(stepping, now, 1)
    planes = (
        Plane(
            ahead[0], ahead[1], now.change[0], ahead_now[0], ahead_now[1], stride.step[0],
            two_step_orbit(timing, along - side * gait.stagger, along + side * gait.stagger),
            gait.sole[0], 0.0, 0.0, square[0],
        ),
        Plane(
            aside[0], aside[1], now.change[1], aside_now[0], aside_now[1], stride.step[1],
            two_step_orbit(timing, across + side * width, across - side * width),
            gait.sole[1], side, gait.narrowest, square[1],
        ),
    )  # fmt: skip
    stride.duration = choose_duration(stepping.rules, timing, planes)
    for i in range(2):
        stride.step[i] = foothold(stepping.rules, timing, planes[i], stride.duration)
        stride.pressure[i] = centre_of_pressure(timing, planes[i], stride.duration)
        stride.com_ahead[i] = now.velocity[i] * max(stride.duration - timing.elapsed, 0.0)
    stride.urgency = math.hypot(
        stride.step[0] - planes[0].goal.steps[0], stride.step[1] - planes[1].goal.steps[0]
    )
    stride.haste = max(stride.haste, min(stride.urgency / gait.alarm, 1.0) ** 2)
    stepping.swing.clearance = gait.clearance + stride.haste * (gait.hurried_clearance - gait.clearance)
    swinging = stride.start + stride.duration - stride.lifted
    retarget_swing(stepping.swing, stride.time, stride.step[0], stride.step[1], stride.lifted, swinging)


@kernel
def _after_half_shift(stepping: Stepping, now: Pendulum, plane: int) -> tuple[float, float]:
    """The CoM's position and velocity in the middle of the shift of weight.

    The planner changes feet at once, and a gradual shift is like such a change at its middle.
    """
    lead = stepping.gait.shift / 2
    com = now.com[plane]
    velocity = now.velocity[plane]
    falling = now.rate**2 * (com - stepping.stride.pressure[plane]) - now.rate * now.change[plane]
    return com + lead * velocity, velocity + lead * falling
