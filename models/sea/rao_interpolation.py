"""Interpolate RAOs so that their amplitudes survive, and the phases between their axes too.

A straight line between two complex numbers cuts the corner where the phase turns, and shrinks the amplitude.
Amplitude and phase apart miss each change of sign, and undo the near cancellation of sway and roll that a
person on deck feels. So four rows are demodulated by their unwrapped phase, a cubic goes through them, and
the phase is put back.
"""

import itertools
from typing import Any, NamedTuple

import numpy as np

from sealegs.arrays import Array

_STENCIL_SIZE = 4
_SHARP_TURN = np.radians(120)  # between rows; more may be a change of sign
_HALF_TURN = np.radians(170)  # more is a change of sign, where no other rows can tell
_OVERSHOOT = 1.1  # of the larger row; beside a sharp peak a cubic rings


class Stencil(NamedTuple):
    """The rows around each point."""

    rows: np.ndarray  # [row, point]
    weights: Array
    between: np.ndarray  # whether each is one of the nearest two
    curved: bool  # or else it is a straight line between those


def stencil(grid: Array, points: Array, curved: bool = True) -> Stencil:
    """Return the Lagrange weights of the rows around each point. A point at a row gets that row alone."""
    count = min(_STENCIL_SIZE if curved else 2, len(grid))
    before = (np.searchsorted(grid, points, "right") - 1).clip(0, max(len(grid) - 2, 0))
    rows = (before + 1 - count // 2).clip(0, len(grid) - count) + np.arange(count)[:, None]
    at = grid[rows]
    weights = np.ones(rows.shape)
    for own, other in itertools.permutations(range(count), 2):
        weights[own] *= (points - at[other]) / (at[own] - at[other])
    return Stencil(rows, weights, (rows == before) | (rows == before + 1), curved and count > 1)


def blend(values: np.ndarray, around: Stencil, picked: Any = slice(None)) -> np.ndarray:
    """Interpolate along the first axis of `values`. `picked` indexes it to give [row, point, ...]."""
    chosen = values[picked]
    weights, between = (part.reshape(part.shape + (1,) * (chosen.ndim - 2)) for part in around[1:3])
    if not around.curved:
        return np.asarray((weights * chosen).sum(axis=0))
    phases = _unwrapped_phase(values)
    demodulated = (weights * (values * np.exp(-1j * phases))[picked]).sum(axis=0)
    largest = _OVERSHOOT * (np.abs(values)[picked] * between).max(axis=0)
    gain = np.minimum(1, largest / np.maximum(np.abs(demodulated), 1e-100))
    return np.asarray(gain * demodulated * np.exp(1j * (weights * phases[picked]).sum(axis=0)))


def resample(grid: Array, values: np.ndarray, points: Array, curved: bool = True) -> np.ndarray:
    """Interpolate complex values from `grid` to `points`, along their first axis."""
    around = stencil(grid, points, curved)
    return blend(values, around, around.rows)


def _unwrapped_phase(values: np.ndarray) -> Array:
    """Return each row's unwrapped phase, relative to the first row's [rad].

    A sharp turn that the rows beside it do not share is a change of sign, which the cubic follows. A row
    that is far smaller than the next has no phase to speak of.
    """
    steps = values[1:] * values[:-1].conj()
    powers = np.abs(values) ** 2
    angles = np.angle(steps)
    if len(steps) > 1:
        beside = np.concatenate([steps[1:2], steps[2:] + steps[:-2], steps[-2:-1]])
        flipped = (np.abs(angles) > _SHARP_TURN) & ((steps * beside.conj()).real <= 0)
    else:
        flipped = np.abs(angles) > _HALF_TURN
    alike = 2 * np.abs(steps) / np.maximum(powers[1:] + powers[:-1], 1e-100)
    turns = alike * (angles - np.pi * np.sign(angles) * flipped)
    return np.concatenate([np.zeros_like(turns[:1]), turns.cumsum(axis=0)])
