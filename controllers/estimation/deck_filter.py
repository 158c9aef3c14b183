"""With no deck sensor: a Kalman filter for the deck's motion, which the loaded feet measure.

Its state is the velocity and acceleration of the deck's point under the robot. The axes share a covariance.
A foot counts by its load, and less where it is an outlier, being then sliding or rolling on an edge.
"""

import math
from typing import Annotated

from sealegs.arrays import Array, Pair, Vector
from sealegs.compiled.jit import kernel, record
from sealegs.compiled.linalg import clip
from sealegs.compiled.vectors import Triple, cross, inner, minus, plus, store, times, triple
from sealegs.controllers.dynamics.body import Body, Limb
from sealegs.controllers.estimation.deck_motion_stats import DeckMotionStats, expected_jerk


@record
class DeckPoint:
    """A point of the deck, in the world frame."""

    position: Vector
    velocity: Vector
    acceleration: Vector
    spin: Vector
    normal: Vector


@record
class DeckFilter:
    bandwidth: float  # rad/s, with one foot planted
    outlier_speed: float  # m/s of innovation at which a foot counts half
    quickening: float  # by which the bandwidth grows on the roughest deck, as a share of itself
    widening: float  # and the outlier speed
    slip_weight: float  # by which an innovation counts more where the foot seems to slide
    light: float  # N below which a foot does not count
    firm: float  # N above which it counts in full
    settling: float  # s that it must be loaded for, to count
    spin_rate: float  # 1/s at which the spin follows a sole's
    outlier_spin: float  # rad/s
    lies_flat: Pair  # 1 where a sole lies flat on the deck, along it and across it; 0 where it can roll
    levelling: float  # 1/s at which the normal follows a sole's
    bridging: float  # 1/s at which it follows the line between two loaded feet
    span: float  # m; feet this far apart count half in that
    loaded_for: Annotated[Array, (-1,)]  # s, for each foot
    covariance: Vector  # of velocity, of both, and of acceleration, over the density of a foot's noise


@kernel
def velocity_at(ground: DeckPoint, point: Triple) -> Triple:
    return plus(triple(ground.velocity), cross(triple(ground.spin), minus(point, triple(ground.position))))


@kernel
def extrapolate(later: DeckPoint, ground: DeckPoint, duration: float) -> None:
    """Set `later` to the same point of the deck after `duration`. The two may be one record."""
    velocity = plus(triple(ground.velocity), triple(ground.acceleration), duration)
    store(
        later.position, plus(triple(ground.position), plus(velocity, triple(ground.velocity)), duration / 2)
    )
    store(later.velocity, velocity)
    store(
        later.normal, plus(triple(ground.normal), cross(triple(ground.spin), triple(ground.normal)), duration)
    )
    store(later.acceleration, triple(ground.acceleration))
    store(later.spin, triple(ground.spin))


@kernel
def move_to(ground: DeckPoint, point: Triple) -> None:
    store(ground.velocity, velocity_at(ground, point))
    store(ground.position, point)


@kernel
def update_deck_filter(
    kalman: DeckFilter,
    motion_stats: DeckMotionStats,
    ground: DeckPoint,
    body: Body,
    forces: Array,
    friction: float,
    interval: float,
) -> None:
    extrapolate(ground, ground, interval)
    for axis in range(2):
        ground.acceleration[axis] += expected_jerk(motion_stats, ground.velocity, axis) * interval
    covariance = kalman.covariance
    covariance[0] += interval * (2 * covariance[1] + interval * covariance[2])
    covariance[1] += interval * covariance[2]
    covariance[2] += interval * (kalman.bandwidth * (1 + kalman.quickening * motion_stats.level)) ** 4
    outlier_speed = kalman.outlier_speed * (1 + kalman.widening * motion_stats.level)
    before = 0.0  # how far the foot before this one counts
    for foot in range(len(forces)):
        sole = body.limbs[foot]
        bearing = clip((forces[foot, 2] - kalman.light) / (kalman.firm - kalman.light), 0.0, 1.0)
        kalman.loaded_for[foot] = kalman.loaded_for[foot] + interval if bearing > 0 else 0.0
        if kalman.loaded_for[foot] > kalman.settling:
            _measure(kalman, ground, sole, triple(forces[foot]), friction, outlier_speed, bearing * interval)
        if foot > 0:
            line = minus(triple(body.limbs[foot - 1].position), triple(sole.position))
            gain = min(before * bearing * kalman.bridging * interval, 1.0)
            _level(ground, line, gain / (inner(line, line) + kalman.span**2))
        before = bearing


@kernel
def _measure(
    kalman: DeckFilter,
    ground: DeckPoint,
    sole: Limb,
    force: Triple,
    friction: float,
    outlier_speed: float,
    weight: float,
) -> None:
    """Correct the estimate by one foot. `weight` is the reading's interval times how far that foot counts."""
    covariance = kalman.covariance
    innovation = minus(triple(sole.twist), velocity_at(ground, triple(sole.position)))
    load = max(inner(force, triple(ground.normal)), kalman.light)
    # A sliding foot is held back by all the friction that there is, and one that grips is pulled along.
    sliding = max(-inner(innovation, plus(force, triple(ground.normal), -load)) / (friction * load), 0.0)
    trust = weight / (
        1 + (inner(innovation, innovation) + kalman.slip_weight * sliding**2) / outlier_speed**2
    )
    share = trust / (1 + trust * covariance[0])
    store(ground.velocity, plus(triple(ground.velocity), innovation, share * covariance[0]))
    store(ground.acceleration, plus(triple(ground.acceleration), innovation, share * covariance[1]))
    covariance[2] -= share * covariance[1] ** 2
    covariance[1] -= share * covariance[0] * covariance[1]
    covariance[0] -= share * covariance[0] ** 2
    turning = minus(triple(sole.twist[3:]), triple(ground.spin))
    for axis in range(3):
        along = triple(sole.axes[axis])
        lies_flat = kalman.lies_flat[int(axis == 0)]
        turn = inner(along, turning)
        gain = lies_flat * kalman.spin_rate * weight / (1 + (turn / kalman.outlier_spin) ** 2)
        store(ground.spin, plus(triple(ground.spin), along, gain * turn))
        if axis < 2:
            _level(ground, along, kalman.lies_flat[axis] * kalman.levelling * weight)


@kernel
def _level(ground: DeckPoint, line: Triple, gain: float) -> None:
    normal = plus(triple(ground.normal), line, -gain * inner(line, triple(ground.normal)))
    store(ground.normal, times(1 / math.sqrt(inner(normal, normal)), normal))
