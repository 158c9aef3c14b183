"""The deck's axes, and the rigid-body kinematics of the points that it carries.

A deck's state is six numbers, in the order of `AXES`. It turns by yaw, then pitch, then roll.
"""

from typing import Any

import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel
from sealegs.compiled.vectors import Triple, column, cross, minus, plus, triple

AXES = ("x", "y", "z", "roll", "pitch", "yaw")
JOINT_ORDER = ("x", "y", "z", "yaw", "pitch", "roll")  # of the deck's coordinates and controls in a plant
X, Y, Z, ROLL, PITCH, YAW = range(6)
PLANAR = [X, Z, PITCH]  # the axes that a planar robot can feel


def deck_places(axes: tuple[str, ...], first: int) -> np.ndarray:
    """Where each of `AXES` is among a plant's positions or velocities, or −1. The deck's start at `first`."""
    return np.array([first + axes.index(axis) if axis in axes else -1 for axis in AXES])


def deck_state(axes: tuple[str, ...], values: Array) -> Array:
    """All six axes, from a plant's positions or velocities."""
    places = deck_places(axes, len(values) - len(axes))
    return np.where(places < 0, 0.0, values[places])


@kernel
def deck_frame(deck: Array) -> tuple[float, ...]:
    """The rotation from the deck's frame to the world's. Works on columns of states too."""
    cr, cp, cy = np.cos(deck[ROLL]), np.cos(deck[PITCH]), np.cos(deck[YAW])
    sr, sp, sy = np.sin(deck[ROLL]), np.sin(deck[PITCH]), np.sin(deck[YAW])
    return (
        cy * cp, cy * sp * sr - sy * cr, cy * sp * cr + sy * sr,
        sy * cp, sy * sp * sr + cy * cr, sy * sp * cr - cy * sr,
        -sp, cp * sr, cp * cr,
    )  # fmt: skip


def deck_rotation(deck: Array) -> Array:
    """The deck's rotation as a matrix, for one state or for rows of them."""
    return np.array(deck_frame(deck.T)).T.reshape(*deck.shape[:-1], 3, 3)


@kernel
def deck_spin(deck: Array, rates: Array) -> Triple:
    """The deck's angular velocity, in the world frame."""
    yawing_and_pitching = -np.sin(deck[YAW]) * rates[PITCH], np.cos(deck[YAW]) * rates[PITCH], rates[YAW]
    return plus(yawing_and_pitching, column(deck_frame(deck), 0), rates[ROLL])


@kernel
def point_velocity(deck: Array, rates: Array, point: Triple) -> Triple:
    """The velocity of a world point that the deck carries."""
    return plus(triple(rates), cross(deck_spin(deck, rates), minus(point, triple(deck))))


def to_deck_frame(deck: Array, points: Array) -> Array:
    """Rows of world points, each in the frame of its row of `deck`."""
    return np.asarray(np.einsum("...ji,...j->...i", deck_rotation(deck), points - deck[..., :ROLL]))


@kernel
def surface_height(deck: Array, x: Any) -> Any:
    """The world height, at world position `x`, of a deck that stays in the x–z plane.

    Works on columns too.
    """
    return deck[Z] - (x - deck[X]) * np.tan(deck[PITCH])


@kernel
def surface_velocity(deck: Array, rates: Array, x: float) -> tuple[float, float]:
    """The world velocity (ẋ, ż) of the point at `x` of a deck that stays in the x–z plane."""
    arm_x, arm_z = x - deck[X], surface_height(deck, x) - deck[Z]
    return rates[X] + rates[PITCH] * arm_z, rates[Z] - rates[PITCH] * arm_x
