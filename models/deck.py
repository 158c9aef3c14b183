"""The deck's commanded motion as a table, and the servo targets that make it follow."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.jit import kernel
from sealegs.models.motions import Motion
from sealegs.models.plant import AXES

X, Z, PITCH = range(3)
POSITION, VELOCITY, ACCELERATION = range(3)
MARGIN = 4.0  # s tabulated on each side of a run; the ALIP forgets the deck by e^(−λ·MARGIN) ≈ 1e-6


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


def servo_targets(model: mujoco.MjModel, axis: str, track: Track, ticks: int) -> Array:
    """The position actuator's control at each step.

    A servo lags its target, so the target leads the motion by the force that the integrator needs to pass
    through the next commanded position: target = x + (kv v + m a + weight) / kp.
    """
    actuator, h = model.actuator(f"deck_{axis}"), track.timestep
    kp, kv = actuator.gainprm[0], -actuator.biasprm[2]
    inertia = model.dof_M0[model.joint(f"deck_{axis}").dofadr[0]]
    weight = -inertia * model.opt.gravity[2] if axis == "z" else 0.0
    position = track.values[AXES.index(axis), POSITION, track.first - 1 : track.first + ticks + 1]
    velocity = np.diff(position) / h
    return np.asarray(position[1:-1] + (kv * velocity[:-1] + inertia * np.diff(velocity) / h + weight) / kp)


def initial_state(track: Track) -> tuple[Array, Array]:
    """Each axis's position and velocity at time zero. MuJoCo's velocity is that of the step before."""
    before, now = track.values[:, POSITION, track.first - 1], track.values[:, POSITION, track.first]
    return now, (now - before) / track.timestep


@kernel
def to_deck_frame(deck: Array, x: float, z: float) -> tuple[float, float]:
    """A world point's distance along the deck and height above it. Works on columns of points too."""
    cos, sin = np.cos(deck[PITCH]), np.sin(deck[PITCH])
    return (x - deck[X]) * cos - (z - deck[Z]) * sin, (x - deck[X]) * sin + (z - deck[Z]) * cos


@kernel
def surface_height(deck: Array, x: Any) -> Any:
    """The world height of the deck's surface at world position `x`. Works on columns too."""
    return deck[Z] - (x - deck[X]) * np.tan(deck[PITCH])


@kernel
def surface_velocity(deck: Array, rates: Array, x: float) -> tuple[float, float]:
    """The world velocity of the point of the deck's surface at world position `x`."""
    arm_x, arm_z = x - deck[X], surface_height(deck, x) - deck[Z]
    return rates[X] + rates[PITCH] * arm_z, rates[Z] - rates[PITCH] * arm_x
