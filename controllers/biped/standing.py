"""Balance on both feet, and decide when to step, where to return to, and when to stand again.

The centre of pressure is put beyond the capture point, which drives that point back between the feet. The
share of each foot moves it along the line between them, and the ankles do the rest. Where they cannot, the
trunk leans towards the fall, which pushes the hips and the CoM back.
"""

import math

from sealegs.arrays import Array, Pair
from sealegs.compiled.jit import kernel, record
from sealegs.compiled.linalg import clip
from sealegs.compiled.vectors import Triple, minus, triple
from sealegs.controllers.biped.stride import (
    GaitParameters,
    Pendulum,
    Point,
    Stride,
    along_stride,
    capture_point,
)
from sealegs.controllers.dynamics.body import SUPPORT, Body
from sealegs.planners.route import wrap_angle


@record
class Standing:
    allowed: bool  # it has soles, and its job is not to step in place
    gain: float  # by which the centre of pressure overtakes the capture point
    sole: Pair  # m that the centre of pressure may go from a sole's middle
    least_share: float  # of the load, that keeps a foot planted
    share_rate: float  # 1/s
    lean_gain: float  # rad for each metre that the centre of pressure falls short
    most_lean: float  # rad
    lean_rate: float  # 1/s
    slack: float  # m that the capture point may lie outside the feet, for the trunk to mend
    near: float  # m from its spot, and from level feet, at which it may stand again
    homing: float  # 1/s
    most_speed: float  # m/s, on the way back
    has_spot: bool
    spot: Pair  # from the stance sole


@kernel
def rests(standing: Standing, command: Array) -> bool:
    return standing.allowed and command[0] == 0 and command[1] == 0 and command[2] == 0


@kernel
def other_foot(stride: Stride, body: Body) -> Point:
    """Where the other foot is, seen from the stance sole along the stride [m]."""
    own = body.limbs[stride.stance]
    other = body.limbs[1 - stride.stance]
    return along_stride(stride, minus(triple(other.position), triple(own.position)))


@kernel
def _nearest(point: Point, other: Point, least: float) -> tuple[float, Point]:
    """The stance foot's share that brings the support nearest to a point, and what is left of the way."""
    reach = other[0] ** 2 + other[1] ** 2
    tie = 1e-4  # m²; feet in one place share evenly
    along = clip((point[0] * other[0] + point[1] * other[1] + tie / 2) / (reach + tie), least, 1 - least)
    return 1 - along, (point[0] - along * other[0], point[1] - along * other[1])


@kernel
def _from_stance(stride: Stride, now: Pendulum, other: Point) -> Point:
    capture = capture_point(now)
    return capture[0] + (1 - stride.share) * other[0], capture[1] + (1 - stride.share) * other[1]


@kernel
def capture_point_excess(standing: Standing, stride: Stride, body: Body, now: Pendulum) -> float:
    """How far the capture point lies outside what the feet can bear on [m]."""
    other = other_foot(stride, body)
    _, rest = _nearest(_from_stance(stride, now, other), other, standing.least_share)
    return math.hypot(max(abs(rest[0]) - standing.sole[0], 0.0), max(abs(rest[1]) - standing.sole[1], 0.0))


@kernel
def is_lighter(stride: Stride, body: Body, now: Pendulum) -> bool:
    """Whether the stance foot is the farther from the capture point, and so the one to lift."""
    other = other_foot(stride, body)
    return _nearest(_from_stance(stride, now, other), other, 0.0)[0] < 0.5


@kernel
def balance(
    standing: Standing, gait: GaitParameters, stride: Stride, body: Body, now: Pendulum, interval: float
) -> float:
    """Place the centre of pressure and lean the trunk. Returns the stance foot's next share of the load."""
    other = other_foot(stride, body)
    capture = _from_stance(stride, now, other)
    wanted = (
        capture[0] + standing.gain * (capture[0] - other[0] / 2),
        capture[1] + standing.gain * (capture[1] - other[1] / 2),
    )
    share, rest = _nearest(wanted, other, standing.least_share)
    for i in range(2):
        stride.pressure[i] = clip(rest[i], -standing.sole[i], standing.sole[i])
        lean = clip(
            standing.lean_gain * (rest[i] - stride.pressure[i]), -standing.most_lean, standing.most_lean
        )
        stride.lean[i] += (lean - stride.lean[i]) * min(1.0, standing.lean_rate * interval)
        if not standing.has_spot:
            standing.spot[i] = other[i] / 2
    standing.has_spot = True
    forward = body.limbs[SUPPORT].axes[0]
    facing = math.atan2(forward[1], forward[0]) if gait.width else 0.0
    stride.heading += gait.facing_gain * wrap_angle(facing - stride.heading) * interval / gait.period
    return stride.share + (share - stride.share) * min(1.0, standing.share_rate * interval)


@kernel
def is_back(standing: Standing, stride: Stride, other: Point) -> bool:
    """Whether the feet are side by side, and on their spot if they have one."""
    level = abs(other[0]) < standing.near and abs(other[1]) < stride.width + standing.near
    off = math.hypot(standing.spot[0] - other[0] / 2, standing.spot[1] - other[1] / 2)
    return level and (off < standing.near or not standing.has_spot)


@kernel
def homing_command(standing: Standing, gait: GaitParameters, stride: Stride, command: Array) -> Triple:
    """The command to follow: the operator's, or at rest one that leads back to the spot by odometry."""
    standing.has_spot &= rests(standing, command)
    if not standing.has_spot:
        return triple(command)
    aside = standing.spot[1] - (stride.stance - 0.5) * gait.width
    most = standing.most_speed
    return (
        clip(standing.homing * standing.spot[0], -most, most),
        clip(standing.homing * aside, -most, most),
        0.0,
    )
