"""A table's rows as a grid over speed, heading and frequency, filled in by the hull's symmetry."""

from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError
from sealegs.models.sea.vessel import RaoRows, Vessel
from sealegs.readers.vessels.table import RaoTable

SIDES, ENDS, BOTH, ROUND, NONE = "sides", "ends", "sides and ends", "round", "none"  # a table's symmetry

_SAME = 1e-4  # turns
_STEPS_AROUND = 36  # of a round body
_LOPSIDED = 0.1  # of a motion's largest, in a sea along the plane of symmetry


class _Mirror(NamedTuple):
    name: str
    plane: float  # turns from the bow
    signs: tuple[int, ...]  # what a symmetric hull does in the mirrored sea


_MIRRORS = (_Mirror(ENDS, 0.25, (-1, 1, 1, 1, -1, -1)), _Mirror(SIDES, 0.0, (1, -1, 1, -1, 1, -1)))


def make_vessel(table: RaoTable, rows: RaoRows) -> Vessel:
    """Rows come in any order. Where a table states no symmetry and has one side only, that is mirrored."""
    turns = (rows.headings / (2 * np.pi)).round(6) % 1
    (speeds, turns, frequencies), places = zip(
        *(np.unique(part, return_inverse=True) for part in (rows.speeds, turns, rows.frequencies)),
        strict=True,
    )
    shape = len(speeds), len(turns), len(frequencies)
    counts = np.bincount(np.ravel_multi_index(places, shape), minlength=int(np.prod(shape))).reshape(shape)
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
    raos[places] = rows.raos

    cautions = list(table.cautions)
    if table.symmetry == ROUND and len(turns) == 1:
        turns, raos = _around(turns[0], raos)
    for mirror in _MIRRORS:
        across = np.sin(2 * np.pi * (turns - mirror.plane)).round(6)
        one_sided = (across >= 0).all() or (across <= 0).all()
        if one_sided and mirror.name in (table.symmetry or SIDES).replace(ROUND, BOTH):
            if across.any() and _is_lopsided(raos, across == 0, mirror):
                cautions.append(
                    f"{table.name} is mirrored to give its other headings, but a sea along its plane of "
                    "symmetry moves it to one side; give it all the way round"
                )
            images = (2 * mirror.plane - turns) % 1
            new = np.abs((images[:, None] - turns + 0.5) % 1 - 0.5).min(axis=1) > _SAME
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
        table.form,
        table.origin,
        table.notes,
        tuple(cautions),
    )


def _around(first: float, raos: np.ndarray) -> tuple[Array, np.ndarray]:
    """A round body's motion turns with the waves."""
    turns = np.arange(_STEPS_AROUND) / _STEPS_AROUND
    cos, sin = (wave(2 * np.pi * (turns - first))[:, None, None] for wave in (np.cos, np.sin))
    turned = np.repeat(raos, len(turns), axis=1)
    x, y = raos[..., [0, 3]], raos[..., [1, 4]]
    turned[..., [0, 3]], turned[..., [1, 4]] = cos * x - sin * y, sin * x + cos * y
    return turns, turned


def _is_lopsided(raos: np.ndarray, along: np.ndarray, mirror: _Mirror) -> bool:
    """Yaw is left out: it is small, and a panel code's errors show in it."""
    sizes = np.linalg.norm(raos[..., np.flatnonzero(np.less(mirror.signs[:5], 0))], axis=2)
    return bool((sizes[:, along] > _LOPSIDED * sizes.max(axis=(0, 1)) + 1e-4).any())
