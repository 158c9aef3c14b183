"""Arrange a table's rows as a grid over speed, heading and frequency, completed by the hull's symmetry."""

from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError
from sealegs.models.sea.vessel import RaoRows, Vessel
from sealegs.readers.vessels.rao_table import RaoTable

# The symmetries that a table may state.
SIDES = "port-starboard"
ENDS = "fore-aft"
BOTH = "port-starboard and fore-aft"
ROUND = "axisymmetric"
NONE = "none"

_SAME_HEADING = 1e-4  # turns
_AXISYMMETRIC_HEADINGS = 36
_MAX_ASYMMETRY = 0.1  # of a motion's largest, in a sea along the plane of symmetry


class _Mirror(NamedTuple):
    name: str
    plane: float  # turns from the bow
    signs: tuple[int, ...]  # what a symmetric hull does in the mirrored sea


_MIRRORS = (_Mirror(ENDS, 0.25, (-1, 1, 1, 1, -1, -1)), _Mirror(SIDES, 0.0, (1, -1, 1, -1, 1, -1)))


def make_vessel(table: RaoTable, rows: RaoRows) -> Vessel:
    """Build a vessel from rows in any order. A one-sided table that states no symmetry is mirrored."""
    turns = (rows.headings / (2 * np.pi)).round(6) % 1
    (speeds, turns, frequencies), indices = zip(
        *(np.unique(part, return_inverse=True) for part in (rows.speeds, turns, rows.frequencies)),
        strict=True,
    )
    shape = len(speeds), len(turns), len(frequencies)
    counts = np.bincount(np.ravel_multi_index(indices, shape), minlength=int(np.prod(shape))).reshape(shape)
    if (counts != 1).any():
        i, j, k = np.argwhere(counts != 1)[0]
        raise InputError(
            f"{table.name} must hold each combination of its speeds, headings and frequencies once, but has "
            f"{counts[i, j, k]} rows for waves of {2 * np.pi / frequencies[k]:.4g} s that come from "
            f"{360 * turns[j]:.4g}° at {speeds[i]:.4g} m/s"
        )
    if len(frequencies) < 2:
        raise InputError(f"{table.name} needs at least two frequencies, all above zero")
    raos = np.zeros((*shape, 6), complex)
    raos[indices] = rows.raos

    cautions = list(table.cautions)
    if table.symmetry == ROUND and len(turns) == 1:
        turns, raos = _revolve(turns[0], raos)
    for mirror in _MIRRORS:
        across = np.sin(2 * np.pi * (turns - mirror.plane)).round(6)
        one_sided = (across >= 0).all() or (across <= 0).all()
        if one_sided and mirror.name in (table.symmetry or SIDES).replace(ROUND, BOTH):
            if across.any() and _is_asymmetric(raos, across == 0, mirror):
                cautions.append(
                    f"{table.name} is mirrored to give its other headings, but a sea along its plane of "
                    "symmetry moves it to one side; give it all the way round"
                )
            images = (2 * mirror.plane - turns) % 1
            new = np.abs((images[:, None] - turns + 0.5) % 1 - 0.5).min(axis=1) > _SAME_HEADING
            turns = np.r_[turns, images[new]]
            raos = np.concatenate([raos, raos[:, new] * mirror.signs], 1)
    order = np.argsort(turns)
    return Vessel(
        table.name,
        speeds,
        2 * np.pi * turns[order],
        frequencies,
        raos[:, order],
        len(turns) > shape[1],
        table.format_name,
        table.origin,
        table.notes,
        tuple(cautions),
    )


def _revolve(first: float, raos: np.ndarray) -> tuple[Array, np.ndarray]:
    """Return an axisymmetric body's RAOs at all headings. Its motion turns with the waves."""
    turns = np.arange(_AXISYMMETRIC_HEADINGS) / _AXISYMMETRIC_HEADINGS
    cos, sin = (wave(2 * np.pi * (turns - first))[:, None, None] for wave in (np.cos, np.sin))
    turned = np.repeat(raos, len(turns), axis=1)
    x = raos[..., [0, 3]]
    y = raos[..., [1, 4]]
    turned[..., [0, 3]] = cos * x - sin * y
    turned[..., [1, 4]] = sin * x + cos * y
    return turns, turned


def _is_asymmetric(raos: np.ndarray, along: np.ndarray, mirror: _Mirror) -> bool:
    """Return whether a sea along the plane of symmetry moves the hull to one side. Yaw is left out: it is
    small, and a panel code's errors show in it."""
    amplitudes = np.linalg.norm(raos[..., np.flatnonzero(np.less(mirror.signs[:5], 0))], axis=2)
    return bool((amplitudes[:, along] > _MAX_ASYMMETRY * amplitudes.max(axis=(0, 1)) + 1e-4).any())
