"""How violently the deck has lately moved along the level, and at what frequency.

On a restless deck, `robust` follows its feet more closely, and takes quicker and wider steps.
"""

from sealegs.arrays import Array, Pair
from sealegs.compiled.jit import kernel, record


@record
class Unrest:
    smoothing: float  # s over which the acceleration is taken, to leave out noise and the jolts of landing
    memory: float  # s
    rough: float  # m/s² RMS, at which the level is a half
    least_swing: float  # m/s RMS; a smaller swing of the velocity has no frequency to speak of
    started: bool
    recent: Pair  # the velocity, averaged over `smoothing`
    mean: Pair  # and over `memory`
    shaking: float  # the mean square of the acceleration
    swinging: float  # and of the velocity about its mean
    level: float  # from 0 to 1


@kernel
def gauge_unrest(own: Unrest, velocity: Array, interval: float) -> None:
    shaking = swinging = 0.0
    for axis in range(2):
        if not own.started:
            own.recent[axis] = own.mean[axis] = velocity[axis]
        acceleration = (velocity[axis] - own.recent[axis]) / (own.smoothing + interval)
        own.recent[axis] += acceleration * interval
        own.mean[axis] += (velocity[axis] - own.mean[axis]) * interval / (own.memory + interval)
        shaking += acceleration**2
        swinging += (own.recent[axis] - own.mean[axis]) ** 2
    own.started = True
    share = interval / (own.memory + interval)
    own.shaking += (shaking - own.shaking) * share
    own.swinging += (swinging - own.swinging) * share
    own.level = own.shaking / (own.shaking + own.rough**2)


@kernel
def expected_jerk(own: Unrest, velocity: Array, axis: int) -> float:
    """That of a deck which goes on swinging: −ω² (v − mean v)."""
    return -own.shaking / (own.swinging + own.least_swing**2) * float(velocity[axis] - own.mean[axis])
