"""The deck's commanded motion, tabulated at every physics step."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel
from sealegs.models.deck.kinematics import AXES
from sealegs.models.deck.motions.signals import Motion

POSITION, VELOCITY, ACCELERATION = range(3)
MARGIN = 4.0  # s tabulated on each side of a run; the ALIP forgets the deck by e^(−λ·MARGIN) ≈ 1e-6


class DeckTrajectory(NamedTuple):
    """A motion at every physics step."""

    values: Array  # [axis, derivative, row]
    first: int  # the row of time zero
    timestep: float

    @property
    def times(self) -> Array:
        return (np.arange(self.values.shape[2], dtype=np.float64) - self.first) * self.timestep


def tabulate(motions: Mapping[str, Motion], timestep: float, ticks: int) -> DeckTrajectory:
    """Sample the motions, by axis name, for a run of `ticks` physics steps."""
    margin = round(MARGIN / timestep)
    trajectory = DeckTrajectory(np.zeros((len(AXES), 3, ticks + 2 * margin + 1)), margin, timestep)
    for axis, motion in motions.items():
        trajectory.values[AXES.index(axis)] = motion.sample(trajectory.times)
    return trajectory


@kernel
def look_up(trajectory: DeckTrajectory, values: Array, time: float) -> float:
    """Interpolate a column that has the rows of `trajectory`."""
    position = min(max(trajectory.first + time / trajectory.timestep, 0.0), len(values) - 1.0)
    row = min(int(position), len(values) - 2)
    return values[row] + (position - row) * (values[row + 1] - values[row])
