"""The rigid model's Poincaré map over one stride, from a left landing to the next, and its eigenvalues.

Each step is timed from its own touchdown, so the gait is periodic at any phase of the deck, and a shift in
that phase neither grows nor decays. The map of the robot's ten states is therefore taken at a fixed phase.
"""

from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.validation.rigid_walk import FellError, Landing, RigidWalker

_NUDGE = 1e-4
_SETTLED = 1e-6
_MOST_STRIDES = 30


class Stability(NamedTuple):
    eigenvalues: np.ndarray  # for a stride, largest first
    phase_multiplier: float  # the eigenvalue that the landing time adds, when it is made an eleventh state

    @property
    def radius(self) -> float:
        """The spectral radius for one step, as the ALIP's is."""
        return float(np.sqrt(abs(self.eigenvalues[0])))


def stability(walker: RigidWalker) -> Stability:
    """Central differences at the fixed point. Raises `FellError` if the walk does not settle on one."""

    def stride(point: Array) -> Array:
        landing = walker.step(walker.step(Landing(point[-1], 0, 0.0, point[:-1])))
        return np.r_[landing.state, landing.time]

    point = np.r_[walker.start().state, 0.0]
    for _ in range(_MOST_STRIDES):
        earlier = point
        point = np.r_[stride(point)[:-1], 0.0]
        if np.abs(point - earlier).max() < _SETTLED:
            break
    else:
        raise FellError
    nudges = _NUDGE * np.eye(len(point))
    jacobian = np.array([stride(point + nudge) - stride(point - nudge) for nudge in nudges]).T / (2 * _NUDGE)
    eigenvalues = np.linalg.eigvals(jacobian[:-1, :-1]).astype(complex)
    with_time = np.linalg.eigvals(jacobian)
    return Stability(
        eigenvalues[np.argsort(-np.abs(eigenvalues))], float(with_time[np.abs(with_time - 1).argmin()].real)
    )
