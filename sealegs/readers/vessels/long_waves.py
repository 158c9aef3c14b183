"""Hold a table against the long-wave limit, where any floating body moves as the water does.

It heaves with the surface, surges and sways along the water's orbit, and takes the surface's slope. A wrong
convention leaves each amplitude as it is, but turns some of those over. Yaw has no such limit.
"""

import dataclasses
import itertools
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from sealegs.errors import InputError
from sealegs.models.sea.vessel import MOTIONS, RaoRows
from sealegs.readers.vessels.table import RaoTable, convert, wavenumbers

LARGEST_HEAVE = 20.0  # m/m in the longest wave; a force there is the waterplane's area, or its stiffness

_SURGE, _SWAY, _HEAVE, _ROLL, _PITCH = range(5)
_HELD = 1e-3  # a ratio below which an axis is taken to be held fixed
_APART = 1.15  # the ratio of two frequencies that show whether the limit is reached
_MOST_CHANGES = 3
_MOST_CURES = 4
_RESONANT = 1.5  # roll, over the wave's slope
_ESCAPE = "set deck.sea.check_long_waves = false"


class _Fit(NamedTuple):
    """Of one axis to the water's motion, over all headings."""

    size: float  # its amplitude over the water's
    cosine: float  # 1 if it moves with the water, and −1 if against

    @property
    def is_likely_size(self) -> bool:
        """Beyond this, a unit may be wrong."""
        return 0.05 < self.size < 20

    @property
    def is_of_another_unit(self) -> bool:
        """As degrees are to radians, or hertz to radians a second."""
        return any(
            abs(abs(np.log(self.size)) - np.log(factor)) < 0.06 for factor in (180 / np.pi, 4 * np.pi**2)
        )

    @property
    def is_fair(self) -> bool:
        return self.cosine > 0.7 and 0.25 < self.size < 5

    @property
    def is_close(self) -> bool:
        return self.cosine > 0.9 and 0.6 < self.size < 1.6


def check_long_waves(table: RaoTable, wanted: bool) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Notes and cautions. A table is refused only where other conventions clearly fit and its own do not."""
    ends = _ends(table)
    rows = convert(ends)
    fits = _fits(rows, table.depth)
    period = 2 * np.pi / rows.frequencies.min()
    if _HEAVE in fits and fits[_HEAVE].size > LARGEST_HEAVE:
        raise InputError(
            f"{table.name} heaves {fits[_HEAVE].size:.3g} m in a long wave of one metre, so it holds "
            "wave forces, and not motions; give the motion RAOs"
        )
    notes = _confirm_length(table, fits) if table.length_doubt else ()
    if not wanted:
        return notes, ()
    wrong = [axis for axis, fit in fits.items() if not fit.is_fair]
    waves = f"in its longest waves, of {period:.3g} s,"
    if not wrong and _HEAVE in fits and len(fits) > 1:
        early = (
            f"{table.name} rolls ahead of the waves that drive it, which no damped ship does; it would not "
            f"if both its headings and its phases were meant the other way; if they are right, {_ESCAPE}"
        )
        followed = f"{waves} it follows the water in {_listed(list(fits))}"
        return (*notes, followed), (early,) * _rolls_early(convert(table))
    fault = f"{waves} {table.name} does not follow the water in {_listed(wrong or [_HEAVE])}"
    if _is_telling(wrong, fits, _fits(rows, table.depth, _APART)) and (cures := _cures(ends, wrong, fits)):
        likely = [cure for cure in cures[:_MOST_CURES] if not _rolls_early(convert(table, cure))]
        words = (
            " and ".join(f"'{table.wording.format(key=key, value=value)}'" for key, value in cure.items())
            for cure in likely or cures[:_MOST_CURES]
        )
        raise InputError(
            f"{fault}, but would with {', or else with '.join(words)}; correct the file, or if it is right, "
            f"{_ESCAPE}"
        )
    return notes, (f"{fault}, so its signs and phases are not confirmed; if you are sure of them, {_ESCAPE}",)


def _ends(table: RaoTable) -> RaoTable:
    """At the lowest speed, two waves from each end: which end is long depends on the conventions."""
    speeds, _, column = table.conditions.T
    values = np.unique(column)
    inner = [*values[values >= _APART * values[0]][:1], *values[values <= values[-1] / _APART][-1:]]
    kept = (np.abs(speeds) == np.abs(speeds).min()) & np.isin(column, [values[0], values[-1], *inner])
    parts = {key: getattr(table, key)[kept] for key in ("conditions", "sizes", "phases")}
    return dataclasses.replace(table, **parts)


def _fits(rows: RaoRows, depth: float | None, above: float = 1.0) -> dict[int, _Fit]:
    """By axis, at the lowest frequency that is `above` times the table's lowest. Some axes cannot tell."""
    higher = rows.frequencies[rows.frequencies >= above * rows.frequencies.min() * (1 - 1e-9)]
    if not len(higher):
        return {}
    frequency = higher.min(keepdims=True)
    own = rows.frequencies == frequency
    raos = rows.raos[own]
    cos = np.cos(rows.headings[own])
    sin = np.sin(rows.headings[own])
    deep = wavenumbers(frequency, None)
    # Shallow water lengthens the orbit and steepens the slope by one factor, which the orbit can give.
    orbit = np.median(np.linalg.norm(raos[:, :2], axis=1))
    shallow = wavenumbers(frequency, depth) / deep if depth else orbit if 1.1 < orbit < 30 else 1.0
    water = 1j * shallow * np.c_[cos, sin, 0 * cos, deep * sin, -deep * cos]
    water[:, _HEAVE] = 1
    fits = {}
    for axis, reach in enumerate(np.abs([cos, sin, 1 + 0 * cos, sin, cos]).max(axis=1)):
        moved = np.linalg.norm(raos[:, axis])
        expected = np.linalg.norm(water[:, axis])
        if reach > 0.3 and moved > _HELD * expected > 0:
            along = np.vdot(water[:, axis], raos[:, axis]).real
            fits[axis] = _Fit(float(moved / expected), float(along / moved / expected))
    return fits


def _confirm_length(table: RaoTable, fits: Mapping[int, _Fit]) -> tuple[str, ...]:
    """Pitch, over the wave's slope, is the length that the rotations are scaled by."""
    level = fits.get(_PITCH) or fits.get(_ROLL)
    heave = fits.get(_HEAVE)
    if level and heave and abs(heave.size - 1) < 0.1 and abs(level.cosine) > 0.95:
        if abs(level.size - 1) < 0.1 and not table.fixed.column.endswith("wavenumber"):
            return ("its length scale is taken to be 1 m, which its long waves bear out",)
        hint = f", which its long waves put near {level.size:.2g} m" * (
            table.fixed.column in ("period", "frequency")
        )
    else:
        hint = ", in metres"
    raise InputError(f"{table.name} {table.length_doubt}; set deck.sea.length_scale{hint}")


def _is_telling(wrong: list[int], fits: Mapping[int, _Fit], shorter: Mapping[int, _Fit]) -> bool:
    """Past its resonance an axis does move against the water, but by a share that changes with the period."""
    if any(axis <= _HEAVE for axis in wrong) and any(axis > _HEAVE for axis in wrong):
        return True
    return bool(wrong) and all(
        fits[axis].is_of_another_unit
        or (axis in shorter and abs(shorter[axis].size / fits[axis].size - 1) < 0.15)
        for axis in wrong
    )


def _cures(table: RaoTable, wrong: list[int], stated: Mapping[int, _Fit]) -> list[dict[str, str]]:
    """The fewest changes of convention that fit. Roll may stay out, since its resonance can be very slow.

    A wrong size gets one change only: among several changes of unit, some pair would fit by chance.
    """
    most = _MOST_CHANGES if all(stated[axis].is_likely_size for axis in wrong) else 1
    for count in range(1, most + 1):
        whole: list[dict[str, str]] = []
        but_roll: list[dict[str, str]] = []
        for changes in _changes(table, count):
            fits = _fits(convert(table, changes), table.depth)
            roll = fits.pop(_ROLL, None)
            if _HEAVE in fits and len(fits) > 1 and all(fit.is_close for fit in fits.values()):
                (whole if roll is None or roll.is_fair else but_roll).append(changes)
        if cures := whole or but_roll * (wrong != [_ROLL]):
            return cures
    return []


def _changes(table: RaoTable, count: int) -> Iterator[dict[str, str]]:
    for keys in itertools.combinations(table.options, count):
        others = ([value for value in table.options[key] if value != table.stated[key]] for key in keys)
        for values in itertools.product(*others):
            yield dict(zip(keys, values, strict=True))


def _rolls_early(rows: RaoRows) -> bool:
    """Long waves cannot tell a wrong heading from a wrong phase, or show both at once. A resonance can.

    Damping makes roll lag behind the slope of a beam sea there.
    """
    sin = np.sin(rows.headings)
    beam = (np.abs(sin) > 0.9) & (np.abs(rows.speeds) == np.abs(rows.speeds).min())
    rolls = rows.raos[beam, _ROLL] / (1j * sin[beam] * wavenumbers(rows.frequencies[beam], None))
    resonant = rolls[np.abs(rolls) > _RESONANT]
    return bool(resonant.imag.sum() > 0.3 * np.abs(resonant).sum())


def _listed(axes: list[int]) -> str:
    *first, last = (MOTIONS[axis] for axis in axes)
    return f"{', '.join(first)} and {last}" if first else last
