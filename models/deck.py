"""The deck's commanded motion as a table, and the servo targets that make it follow.

A deck's state is six numbers, in the order of `AXES`. It turns by yaw, then pitch, then roll.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel
from sealegs.compiled.vectors import Triple, column, cross, minus, plus, triple
from sealegs.models.motions.basic import Motion

AXES = ("x", "y", "z", "roll", "pitch", "yaw")
JOINT_ORDER = ("x", "y", "z", "yaw", "pitch", "roll")  # of the deck's coordinates and controls in a plant
X, Y, Z, ROLL, PITCH, YAW = range(6)
PLANAR = [X, Z, PITCH]  # the axes that a planar robot can feel
POSITION, VELOCITY, ACCELERATION = range(3)
MARGIN = 4.0  # s tabulated on each side of a run; the ALIP forgets the deck by e^(−λ·MARGIN) ≈ 1e-6

_BANDWIDTH = 100.0  # rad/s, as in deck.xml


class Track(NamedTuple):
    """A motion at every physics step."""

    values: Array  # [axis, derivative, row]
    first: int  # the row of time zero
    timestep: float

    @property
    def times(self) -> Array:
        return (np.arange(self.values.shape[2], dtype=np.float64) - self.first) * self.timestep


def tabulate(motions: Mapping[str, Motion], timestep: float, ticks: int) -> Track:
    """Sample the motions, by axis name, for a run of `ticks` physics steps."""
    margin = round(MARGIN / timestep)
    track = Track(np.zeros((len(AXES), 3, ticks + 2 * margin + 1)), margin, timestep)
    for axis, motion in motions.items():
        track.values[AXES.index(axis)] = motion.sample(track.times)
    return track


@kernel
def look_up(track: Track, values: Array, time: float) -> float:
    """Interpolate a column that has the rows of `track`."""
    position = min(max(track.first + time / track.timestep, 0.0), len(values) - 1.0)
    row = min(int(position), len(values) - 2)
    return values[row] + (position - row) * (values[row + 1] - values[row])


def deck_places(axes: tuple[str, ...], first: int) -> np.ndarray:
    """Where each of `AXES` is among a plant's positions or velocities, or −1. The deck's start at `first`."""
    return np.array([first + axes.index(axis) if axis in axes else -1 for axis in AXES])


def deck_state(axes: tuple[str, ...], values: Array) -> Array:
    """All six axes, from a plant's positions or velocities."""
    places = deck_places(axes, len(values) - len(axes))
    return np.where(places < 0, 0.0, values[places])


def servo_feedback(integrator: int) -> tuple[float, float]:
    """The multiples of position and velocity to take from a target, where MuJoCo cannot close the loop.

    Under any integrator but Euler's, a position actuator shows the contacts an acceleration that the deck
    does not have, and feet creep. So there the actuator is a plain motor, whose force is held through each
    step.
    """
    return (0.0, 0.0) if integrator == mujoco.mjtIntegrator.mjINT_EULER else (1.0, 2 / _BANDWIDTH)


def servo_targets(model: mujoco.MjModel, axis: str, track: Track, ticks: int) -> Array:
    """The servo's target at each step.

    A servo lags its target, so the target leads the motion by the force that the integrator needs to pass
    through the next commanded position: target = x + (kv v + m a + weight) / kp.
    """
    index, h = AXES.index(axis), track.timestep
    weightless = index >= ROLL or model.opt.disableflags & mujoco.mjtDisableBit.mjDSBL_GRAVITY
    position = track.values[index, POSITION, track.first - 1 : track.first + ticks + 1]
    velocity = _velocity(model, track, index, track.first, ticks + 1)
    acceleration = np.diff(velocity) / h - (0.0 if weightless else model.opt.gravity[index])
    return np.asarray(position[1:-1] + 2 * velocity[:-1] / _BANDWIDTH + acceleration / _BANDWIDTH**2)


def initial_state(model: mujoco.MjModel, track: Track) -> tuple[Array, Array]:
    """Each axis's position and velocity at time zero."""
    return track.values[:, POSITION, track.first], _velocity(model, track, slice(None), track.first, 1)[:, 0]


def _velocity(model: mujoco.MjModel, track: Track, axis: int | slice, first: int, count: int) -> Array:
    """As the integrator means it. But for Runge–Kutta's, that is the mean over the step before."""
    if model.opt.integrator == mujoco.mjtIntegrator.mjINT_RK4:
        return track.values[axis, VELOCITY, first : first + count]
    return np.diff(track.values[axis, POSITION, first - 1 : first + count]) / track.timestep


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
    """That as a matrix, for one state or for rows of them."""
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
    """The world (ẋ, ż) of that point."""
    arm_x, arm_z = x - deck[X], surface_height(deck, x) - deck[Z]
    return rates[X] + rates[PITCH] * arm_z, rates[Z] - rates[PITCH] * arm_x
