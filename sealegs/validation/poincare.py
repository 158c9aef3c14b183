"""The rigid model's Poincaré map over one stride, from a left landing to the next, and its eigenvalues.

Each step is timed from its own touchdown, so the gait is periodic at any phase of the deck, and a shift in
that phase neither grows nor decays. The map of the robot's ten states is therefore taken at a fixed phase.
"""

from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.validation.hybrid_model import FallError, Landing, RigidWalker

_PERTURBATION = 1e-4
_TOLERANCE = 1e-6
_MAX_STRIDES = 30


class Stability(NamedTuple):
    eigenvalues: np.ndarray  # for a stride, largest first
    phase_multiplier: float  # the eigenvalue that the landing time adds, when it is made an eleventh state

    @property
    def radius(self) -> float:
        """The spectral radius for one step, as the ALIP's is."""
        return float(np.sqrt(abs(self.eigenvalues[0])))


def stability(walker: RigidWalker) -> Stability:
    """Linearize the map at its fixed point, by central differences. Raises `FallError` if the walk settles on
    none."""

    def stride(point: Array) -> Array:
        landing = walker.step(walker.step(Landing(point[-1], 0, 0.0, point[:-1])))
        return np.r_[landing.state, landing.time]

    point = np.r_[walker.start().state, 0.0]
    for _ in range(_MAX_STRIDES):
        earlier = point
        point = np.r_[stride(point)[:-1], 0.0]
        if np.abs(point - earlier).max() < _TOLERANCE:
            break
    else:
        raise FallError
    steps = _PERTURBATION * np.eye(len(point))
    jacobian = np.array([stride(point + step) - stride(point - step) for step in steps]).T / (
        2 * _PERTURBATION
    )
    eigenvalues = np.linalg.eigvals(jacobian[:-1, :-1]).astype(complex)
    with_time = np.linalg.eigvals(jacobian)
    return Stability(
        eigenvalues[np.argsort(-np.abs(eigenvalues))], float(with_time[np.abs(with_time - 1).argmin()].real)
    )
