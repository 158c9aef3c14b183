"""What a biped is doing with its feet, and the pendulum that it is on them."""

import math
from typing import NamedTuple

from sealegs.arrays import Pair
from sealegs.compiled.jit import kernel, record
from sealegs.compiled.vectors import Triple, cross, inner, minus, times, triple
from sealegs.controllers.dynamics.body import SUPPORT, Body
from sealegs.controllers.estimation.deck_estimate import DeckEstimate
from sealegs.planners.route import rotated

STANDING, SHIFTING, SWINGING = range(3)  # a step shifts the weight to its stance foot, then swings the other

_LEAST_GRAVITY = 0.3  # of g; a deck that drops faster cannot be walked on, but the planner must stay finite

Point = tuple[float, float]


@record
class GaitParameters:
    """How the biped steps, scaled to its size."""

    gravity: float
    height: float  # m, the CoM's
    period: float  # s, at ease
    quickening: float  # of the cadence, that the roughest deck adds
    hurrying: float  # and full haste
    widening: float  # of the width, that the roughest deck adds
    clearance: float  # m, at ease
    hurried_clearance: float
    alarm: float  # m of urgency that put it in full haste
    calming: float  # s in which haste fades
    shift: float  # s in which the weight goes from one foot to the other
    width: float  # m between the feet, side by side
    narrowest: float
    slope_share: float  # of the friction cone that a slope is allowed to take up
    narrowing: float  # of what is left of the cone, that the width may take up
    stagger: float  # m between the feet, fore and aft, when stepping in place
    sole: Pair  # m that the planner may move the centre of pressure
    most_turn: float  # rad in one step
    facing_gain: float  # of the stance foot's twist that the heading takes up at each step
    heave_share: float  # of the deck's vertical acceleration that the CoM follows


@record
class Stride:
    """The step in progress. Its pairs are ahead and to the left, along `heading`, from the support."""

    planar: bool  # its legs may be apart, but it cannot fall sideways
    started: bool
    time: float  # s, of the latest reading
    phase: int
    stance: int
    share: float  # of the load, that the stance foot bears
    start: float  # s
    lifted: float  # s, when the swing began
    next_replan: float  # s
    period: float  # s, of the gait that this step belongs to
    width: float  # m, likewise
    duration: float  # s, as planned
    heading: float  # rad from the world's x
    turn: float  # rad that this step turns by
    step: Pair
    pressure: Pair  # where the centre of pressure should be
    lean: Pair  # rad, of the trunk
    com_ahead: Pair  # how far the CoM goes before the landing, roughly
    urgency: float  # m by which the step differs from the gait's
    haste: float  # from 0, with margin to spare, to 1


class Pendulum(NamedTuple):
    """The ALIP on the support, in a stride's axes. Its velocity is relative to the deck."""

    rate: float  # λ
    com: Point
    velocity: Point
    change: Point  # W
    square: Point  # from the CoM to where a foot would stand square to the deck


@kernel
def set_pace(gait: GaitParameters, stride: Stride, roughness: float) -> None:
    """Make the steps quicker and wider on a rough deck.

    Quick steps leave less to a forecast of the deck, and wide ones leave room to step inwards.
    """
    stride.period = gait.period / (1 + gait.quickening * roughness + gait.hurrying * stride.haste)
    stride.width = gait.width * (1 + gait.widening * roughness)


@kernel
def along_stride(stride: Stride, offset: Triple) -> Point:
    return (offset[0], 0.0) if stride.planar else rotated(offset[0], offset[1], -stride.heading)


@kernel
def pendulum_of(gait: GaitParameters, stride: Stride, body: Body, estimate: DeckEstimate) -> Pendulum:
    ground = estimate.ground
    normal = triple(estimate.ground.normal)
    arm = minus(triple(body.subtree_com[body.root]), triple(body.limbs[SUPPORT].position))
    height = max(inner(arm, normal) / normal[2], gait.height / 2)
    gravity = max(gait.gravity + gait.heave_share * ground.acceleration[2], _LEAST_GRAVITY * gait.gravity)
    carried = cross(arm, triple(ground.velocity))
    momentum = body.momentum[3] / body.mass - carried[0], body.momentum[4] / body.mass - carried[1]
    return Pendulum(
        math.sqrt(gravity / height),
        along_stride(stride, arm),
        along_stride(stride, (momentum[1] / height, -momentum[0] / height, 0.0)),
        along_stride(stride, (estimate.change[0], estimate.change[1], 0.0)),
        along_stride(stride, times(-height / normal[2], normal)),
    )


@kernel
def capture_point(now: Pendulum) -> Point:
    """The capture point on a moving deck: ζ = x + (ẋ − W) / λ."""
    return (
        now.com[0] + (now.velocity[0] - now.change[0]) / now.rate,
        now.com[1] + (now.velocity[1] - now.change[1]) / now.rate,
    )
