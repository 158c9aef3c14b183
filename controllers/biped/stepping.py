"""Where and when any biped steps: an ALIP in each of its planes, and the swing foot's path."""

import math
from typing import NamedTuple

from sealegs.arrays import Array, Pair
from sealegs.compiled.jit import kernel, record
from sealegs.compiled.linalg import clip
from sealegs.compiled.vectors import cross, inner, minus, triple
from sealegs.controllers.biped.body import Body
from sealegs.controllers.biped.footing import Footing, foresee
from sealegs.planners.route import turned, wrapped
from sealegs.planners.step_timing import (
    Plane,
    StepRules,
    Timing,
    choose_duration,
    foothold,
    pressure,
    two_step_goal,
)
from sealegs.planners.swing import Swing, aim, lift_off, sample_swing

_LEAST_GRAVITY = 0.3  # of g; a deck that drops faster cannot be walked on, but the planner must stay finite


@record
class Style:
    gravity: float
    height: float  # m, the CoM's
    period: float  # s
    width: float  # m between the feet, side by side
    narrowest: float
    stagger: float  # m between the feet, fore and aft, when stepping in place
    sole: Pair  # m that the planner may move the centre of pressure
    most_turn: float  # rad in one step
    facing_gain: float  # of the stance foot's twist that the heading takes up at each step
    heave_share: float  # of the deck's vertical acceleration that the CoM follows


@record
class Stride:
    """The step in progress. Its pairs are ahead and to the left, along `heading`, from the stance sole."""

    started: bool
    time: float  # s, of the latest reading
    stance: int
    start: float  # s
    fresh: bool  # the step began at this reading
    planted_since: float  # s
    next_replan: float  # s
    duration: float  # s, as planned
    heading: float  # rad from the world's x
    turn: float  # rad that this step turns by
    step: Pair
    pressure: Pair  # where the centre of pressure should be
    com_ahead: Pair  # how far the CoM goes before the landing, roughly
    urgency: float  # m by which the step differs from the gait's


class Stepping(NamedTuple):
    style: Style
    rules: StepRules
    stride: Stride
    swing: Swing


@kernel
def plan_step(stepping: Stepping, body: Body, footing: Footing, command: Array) -> None:
    style, stride, ground = stepping.style, stepping.stride, footing.ground
    foot, normal = body.limbs[stride.stance], triple(ground.normal)
    if stride.fresh:
        # The feet may twist on the deck, so the heading follows them only slowly.
        stride.heading += stride.turn / 2
        facing = math.atan2(foot.axes[0, 1], foot.axes[0, 0]) if style.width else 0.0
        stride.turn = clip(command[2] * style.period, -style.most_turn, style.most_turn)
        stride.heading += style.facing_gain * wrapped(facing - stride.heading) + stride.turn / 2
        offset = minus(triple(body.limbs[1 - stride.stance].position), triple(ground.position))
        ahead, aside = turned(offset[0], offset[1], -stride.heading)
        lift_off(stepping.swing, stride.time, ahead, aside, inner(offset, normal))
    arm = minus(triple(body.subtree_com[body.root]), triple(foot.position))
    height = max(inner(arm, normal) / normal[2], style.height / 2)
    gravity = max(style.gravity + style.heave_share * ground.acceleration[2], _LEAST_GRAVITY * style.gravity)
    rate = math.sqrt(gravity / height)
    foresee(footing, math.sqrt(style.gravity / style.height), stride.time)
    carried = cross(arm, triple(ground.velocity))
    momentum = body.momentum[3] / body.mass - carried[0], body.momentum[4] / body.mass - carried[1]
    velocity = turned(momentum[1] / height, -momentum[0] / height, -stride.heading)
    com = turned(arm[0], arm[1], -stride.heading)
    change = turned(ground.change[0], ground.change[1], -stride.heading)

    ahead_now, aside_now, upward = sample_swing(stepping.swing, stride.time)
    side = 2.0 * stride.stance - 1  # the swing foot's
    timing = Timing(rate, style.period, stride.time - stride.start, stride.duration, upward[0])
    along, across = command[0] * style.period, command[1] * style.period
    width = max(style.width, style.narrowest + abs(across)) if style.width else 0.0
    planes = (
        Plane(
            com[0], velocity[0], change[0], ahead_now[0], ahead_now[1], stride.step[0],
            two_step_goal(timing, along - side * style.stagger, along + side * style.stagger),
            style.sole[0], 0.0, 0.0,
        ),
        Plane(
            com[1], velocity[1], change[1], aside_now[0], aside_now[1], stride.step[1],
            two_step_goal(timing, across + side * width, across - side * width),
            style.sole[1], side, style.narrowest,
        ),
    )  # fmt: skip
    stride.duration = choose_duration(stepping.rules, timing, planes)
    for i in range(2):
        stride.step[i] = foothold(stepping.rules, timing, planes[i], stride.duration)
        stride.pressure[i] = pressure(timing, planes[i], stride.duration)
        stride.com_ahead[i] = velocity[i] * max(stride.duration - timing.elapsed, 0.0)
    stride.urgency = math.hypot(
        stride.step[0] - planes[0].goal.steps[0], stride.step[1] - planes[1].goal.steps[0]
    )
    aim(stepping.swing, stride.time, stride.step[0], stride.step[1], stride.start, stride.duration)
