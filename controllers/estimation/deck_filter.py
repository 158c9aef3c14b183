"""With no deck sensor: a Kalman filter for the deck's motion, which the loaded feet measure.

Its state is the velocity and acceleration of the deck's point under the robot. The axes share a covariance.
A foot counts by its load, and less where it surprises, since it is then sliding or rolling on an edge.
"""

import math

from sealegs.arrays import Array, Pair, Vector
from sealegs.compiled.jit import kernel, record
from sealegs.compiled.linalg import clip
from sealegs.compiled.vectors import Triple, cross, inner, minus, plus, store, times, triple
from sealegs.controllers.dynamics.body import Body, Limb
from sealegs.controllers.estimation.deck_motion_stats import Unrest, expected_jerk


@record
class Ground:
    """A point of the deck, in the world frame."""

    position: Vector
    velocity: Vector
    acceleration: Vector
    spin: Vector
    normal: Vector


@record
class DeckFilter:
    bandwidth: float  # rad/s, with one foot planted
    surprise: float  # m/s at which a foot counts half
    quickening: float  # by which the bandwidth grows on the most restless deck, as a share of itself
    widening: float  # and the surprise
    distrust: float  # by which a surprise counts more where the foot seems to slide
    light: float  # N below which a foot does not count
    firm: float  # N above which it counts in full
    settling: float  # s that it must be loaded for, to count
    spin_rate: float  # 1/s at which the spin follows a sole's
    spin_surprise: float  # rad/s
    flat: Pair  # 1 where a sole lies flat on the deck, along it and across it; 0 where it can roll
    levelling: float  # 1/s at which the normal follows a sole's
    bridging: float  # 1/s at which it follows the line between two loaded feet
    span: float  # m; feet this far apart count half in that
    loaded_for: Pair  # s
    covariance: Vector  # of velocity, of both, and of acceleration, over the density of a foot's noise


@kernel
def velocity_at(ground: Ground, point: Triple) -> Triple:
    return plus(triple(ground.velocity), cross(triple(ground.spin), minus(point, triple(ground.position))))


@kernel
def carry(later: Ground, ground: Ground, duration: float) -> None:
    """The same point after so long. The two may be one record."""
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
def move_to(ground: Ground, point: Triple) -> None:
    store(ground.velocity, velocity_at(ground, point))
    store(ground.position, point)


@kernel
def follow_feet(
    own: DeckFilter,
    unrest: Unrest,
    ground: Ground,
    body: Body,
    forces: Array,
    friction: float,
    interval: float,
) -> None:
    carry(ground, ground, interval)
    for axis in range(2):
        ground.acceleration[axis] += expected_jerk(unrest, ground.velocity, axis) * interval
    spread = own.covariance
    spread[0] += interval * (2 * spread[1] + interval * spread[2])
    spread[1] += interval * spread[2]
    spread[2] += interval * (own.bandwidth * (1 + own.quickening * unrest.level)) ** 4
    both = 1.0
    surprise = own.surprise * (1 + own.widening * unrest.level)
    for foot in range(2):
        bearing = clip((forces[foot, 2] - own.light) / (own.firm - own.light), 0.0, 1.0)
        own.loaded_for[foot] = own.loaded_for[foot] + interval if bearing > 0 else 0.0
        both *= bearing
        if own.loaded_for[foot] > own.settling:
            _measure(
                own, ground, body.limbs[foot], triple(forces[foot]), friction, surprise, bearing * interval
            )
    line = minus(triple(body.limbs[0].position), triple(body.limbs[1].position))
    _level(ground, line, min(both * own.bridging * interval, 1.0) / (inner(line, line) + own.span**2))


@kernel
def _measure(
    own: DeckFilter,
    ground: Ground,
    sole: Limb,
    force: Triple,
    friction: float,
    surprise: float,
    weight: float,
) -> None:
    """`weight` is the time that this reading stands for, by how far the foot counts."""
    spread = own.covariance
    news = minus(triple(sole.twist), velocity_at(ground, triple(sole.position)))
    load = max(inner(force, triple(ground.normal)), own.light)
    # A sliding foot is held back by all the friction that there is, and one that grips is pulled along.
    sliding = max(-inner(news, plus(force, triple(ground.normal), -load)) / (friction * load), 0.0)
    trust = weight / (1 + (inner(news, news) + own.distrust * sliding**2) / surprise**2)
    share = trust / (1 + trust * spread[0])
    store(ground.velocity, plus(triple(ground.velocity), news, share * spread[0]))
    store(ground.acceleration, plus(triple(ground.acceleration), news, share * spread[1]))
    spread[2] -= share * spread[1] ** 2
    spread[1] -= share * spread[0] * spread[1]
    spread[0] -= share * spread[0] ** 2
    turning = minus(triple(sole.twist[3:]), triple(ground.spin))
    for axis in range(3):
        along = triple(sole.axes[axis])
        flat = own.flat[int(axis == 0)]
        turn = inner(along, turning)
        gain = flat * own.spin_rate * weight / (1 + (turn / own.spin_surprise) ** 2)
        store(ground.spin, plus(triple(ground.spin), along, gain * turn))
        if axis < 2:
            _level(ground, along, own.flat[axis] * own.levelling * weight)


@kernel
def _level(ground: Ground, line: Triple, gain: float) -> None:
    normal = plus(triple(ground.normal), line, -gain * inner(line, triple(ground.normal)))
    store(ground.normal, times(1 / math.sqrt(inner(normal, normal)), normal))
