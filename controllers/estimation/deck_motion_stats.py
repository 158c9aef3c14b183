"""How violently the deck has lately moved along the level, and at what frequency.

On a rough deck, `robust` follows its feet more closely, and takes quicker and wider steps.
"""

from sealegs.arrays import Array, Pair
from sealegs.compiled.jit import kernel, record


@record
class DeckMotionStats:
    smoothing: float  # s over which the acceleration is taken, to leave out noise and the jolts of landing
    memory: float  # s
    rough: float  # m/s² RMS, at which the level is a half
    least_swing: float  # m/s RMS; a smaller swing of the velocity has no frequency to speak of
    started: bool
    recent: Pair  # the velocity, averaged over `smoothing`
    average: Pair  # and over `memory`
    acceleration_power: float  # the mean square of the acceleration
    velocity_power: float  # and of the velocity about its mean
    level: float  # from 0 to 1


@kernel
def update_motion_stats(stats: DeckMotionStats, velocity: Array, interval: float) -> None:
    acceleration_power = velocity_power = 0.0
    for axis in range(2):
        if not stats.started:
            stats.recent[axis] = stats.average[axis] = velocity[axis]
        acceleration = (velocity[axis] - stats.recent[axis]) / (stats.smoothing + interval)
        stats.recent[axis] += acceleration * interval
        stats.average[axis] += (velocity[axis] - stats.average[axis]) * interval / (stats.memory + interval)
        acceleration_power += acceleration**2
        velocity_power += (stats.recent[axis] - stats.average[axis]) ** 2
    stats.started = True
    share = interval / (stats.memory + interval)
    stats.acceleration_power += (acceleration_power - stats.acceleration_power) * share
    stats.velocity_power += (velocity_power - stats.velocity_power) * share
    stats.level = stats.acceleration_power / (stats.acceleration_power + stats.rough**2)


@kernel
def expected_jerk(stats: DeckMotionStats, velocity: Array, axis: int) -> float:
    """The jerk of a deck that goes on swinging as it has: −ω² (v − mean v)."""
    return (
        -stats.acceleration_power
        / (stats.velocity_power + stats.least_swing**2)
        * float(velocity[axis] - stats.average[axis])
    )
