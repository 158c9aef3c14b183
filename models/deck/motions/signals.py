"""One coordinate as a function of time, with continuous acceleration, and ways to combine such motions."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.interpolate import CubicSpline, PPoly

from sealegs.arrays import Array

SPARE_KNOTS = 30  # beyond these, a spline's end condition is below rounding error


class Motion(Protocol):
    def sample(self, times: Array) -> Array:
        """Position, velocity and acceleration, shape (3, len(times)), at any times, negative ones too."""


@dataclass(frozen=True)
class Piecewise:
    """A piecewise polynomial. Before and after it, the deck coasts at constant velocity."""

    position: PPoly

    def sample(self, times: Array) -> Array:
        inside = np.clip(times, self.position.x[0], self.position.x[-1])
        position, velocity, acceleration = (self.position(inside, order) for order in range(3))
        return np.array([position + velocity * (times - inside), velocity, acceleration * (times == inside)])


@dataclass(frozen=True)
class Sampled:
    """A cubic spline through samples. Its acceleration is zero at both ends, where the coasting starts."""

    times: Array
    positions: Array

    def sample(self, times: Array) -> Array:
        # Only the stretch in use is fitted, which keeps a long recording small in memory.
        first, last = np.searchsorted(self.times, [times.min(), times.max()])
        near = slice(max(0, first - SPARE_KNOTS), last + SPARE_KNOTS)
        return Piecewise(CubicSpline(self.times[near], self.positions[near], bc_type="natural")).sample(times)


@dataclass(frozen=True)
class Distorted:
    """Another motion, misreported: scaled in size and in period, and running `lead` seconds early."""

    motion: Motion
    amplitude_scale: float
    period_scale: float
    lead: float

    def sample(self, times: Array) -> Array:
        scales = self.amplitude_scale / self.period_scale ** np.arange(3)
        return scales[:, None] * self.motion.sample(times / self.period_scale + self.lead)


@dataclass(frozen=True)
class Sum:
    parts: tuple[Motion, ...]

    def sample(self, times: Array) -> Array:
        return np.asarray(sum(part.sample(times) for part in self.parts))
