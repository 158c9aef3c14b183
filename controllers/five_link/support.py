"""The deck under the stance foot, as the controller believes it to be."""

import math

from sealegs.arrays import Array, Pair
from sealegs.compiled.jit import kernel, record
from sealegs.controllers.estimation.deck_sensor import DeckSensor, filter_foot
from sealegs.models.deck.kinematics import PITCH, X, Z, surface_height, surface_velocity

_FOOT_BANDWIDTH = 150.0  # rad/s, of the filter that follows the stance foot
_SLOPE_BASE = 0.05  # m; two footholds this far apart count half in the slope


@record
class Support:
    """The point S of the deck, in the world frame, and the surface's slope dz/dx."""

    position: Pair
    velocity: Pair
    acceleration: Pair
    slope: float
    slope_rate: float
    slope_acceleration: float


@kernel
def support_from_deck(support: Support, deck: DeckSensor, foot_x: float) -> None:
    """Set the support to the deck's point under the foot, which moves as a rigid body."""
    spin = deck.velocity[PITCH]
    spin_rate = deck.acceleration[PITCH]
    support.position[0], support.position[1] = foot_x, surface_height(deck.position, foot_x)
    support.velocity[0], support.velocity[1] = surface_velocity(deck.position, deck.velocity, foot_x)
    arm_x, arm_z = foot_x - deck.position[X], support.position[1] - deck.position[Z]
    support.acceleration[0] = deck.acceleration[X] + spin_rate * arm_z - spin**2 * arm_x
    support.acceleration[1] = deck.acceleration[Z] - spin_rate * arm_x - spin**2 * arm_z
    support.slope = -math.tan(deck.position[PITCH])
    secant_squared = 1 + support.slope**2
    support.slope_rate = -secant_squared * spin
    support.slope_acceleration = -secant_squared * (spin_rate - 2 * support.slope * spin**2)


@kernel
def support_from_foot(
    support: Support, foot: Array, foot_velocity: Array, planted: bool, interval: float
) -> None:
    """Estimate the support from the stance foot, where there is no deck sensor."""
    support.position[0] = foot[0]
    support.position[1] = foot[1] if planted else support.position[1] + support.velocity[1] * interval
    filter_foot(support.velocity, support.acceleration, foot_velocity, planted, _FOOT_BANDWIDTH, interval)


@kernel
def move_support_to_foot(support: Support, foot: Array) -> None:
    """Move the support to a foot that lands. The line through the two feet gives the deck's slope."""
    run = foot[0] - support.position[0]
    rise = foot[1] - support.position[1]
    support.slope += run * (rise - support.slope * run) / (run**2 + _SLOPE_BASE**2)
    support.position[0], support.position[1] = foot[0], foot[1]
