"""Check a table against the long-wave limit, where any floating body moves as the water does.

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
from sealegs.readers.vessels.rao_table import RaoTable, convert, wavenumbers

MAX_HEAVE = 20.0  # m/m in the longest wave; a force there is the waterplane's area, or its stiffness

_SURGE, _SWAY, _HEAVE, _ROLL, _PITCH = range(5)
_FIXED_AXIS_RATIO = 1e-3  # a ratio below which an axis is taken to be held fixed
_FREQUENCY_RATIO = 1.15  # the ratio of two frequencies that show whether the limit is reached
_MAX_CHANGES = 3
_MAX_CORRECTIONS = 4
_RESONANT = 1.5  # roll, over the wave's slope
_OPT_OUT = "set deck.sea.check_long_waves = false"


class _Fit(NamedTuple):
    """How one axis follows the water's motion, over all headings."""

    size: float  # its amplitude over the water's
    cosine: float  # 1 if it moves with the water, and −1 if against

    @property
    def has_plausible_amplitude(self) -> bool:
        """The amplitude is near enough to the water's that no unit need be wrong."""
        return 0.05 < self.size < 20

    @property
    def is_off_by_a_unit(self) -> bool:
        """The amplitude is off by the factor between degrees and radians, or the square of 2π for hertz."""
        return any(
            abs(abs(np.log(self.size)) - np.log(factor)) < 0.06 for factor in (180 / np.pi, 4 * np.pi**2)
        )

    @property
    def is_fair(self) -> bool:
        return self.cosine > 0.7 and 0.25 < self.size < 5

    @property
    def is_close(self) -> bool:
        return self.cosine > 0.9 and 0.6 < self.size < 1.6


def check_long_waves(table: RaoTable, enabled: bool) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Return notes and warnings. A table is refused only if other conventions clearly fit and its own do
    not."""
    ends = _extreme_frequencies(table)
    rows = convert(ends)
    fits = _fits(rows, table.depth)
    period = 2 * np.pi / rows.frequencies.min()
    if _HEAVE in fits and fits[_HEAVE].size > MAX_HEAVE:
        raise InputError(
            f"{table.name} heaves {fits[_HEAVE].size:.3g} m in a long wave of one metre, so it holds "
            "wave forces, and not motions; give the motion RAOs"
        )
    notes = _confirm_length(table, fits) if table.why_length_assumed else ()
    if not enabled:
        return notes, ()
    wrong = [axis for axis, fit in fits.items() if not fit.is_fair]
    waves = f"in its longest waves, of {period:.3g} s,"
    if not wrong and _HEAVE in fits and len(fits) > 1:
        early = (
            f"{table.name} rolls ahead of the waves that drive it, which no damped ship does; it would not "
            f"if both its headings and its phases were meant the other way; if they are right, {_OPT_OUT}"
        )
        followed = f"{waves} it follows the water in {_listed(list(fits))}"
        return (*notes, followed), (early,) * _roll_leads(convert(table))
    fault = f"{waves} {table.name} does not follow the water in {_listed(wrong or [_HEAVE])}"
    if _is_conclusive(wrong, fits, _fits(rows, table.depth, _FREQUENCY_RATIO)) and (
        corrections := _corrections(ends, wrong, fits)
    ):
        likely = [
            correction
            for correction in corrections[:_MAX_CORRECTIONS]
            if not _roll_leads(convert(table, correction))
        ]
        words = (
            " and ".join(
                f"'{table.wording.format(key=key, value=value)}'" for key, value in correction.items()
            )
            for correction in likely or corrections[:_MAX_CORRECTIONS]
        )
        raise InputError(
            f"{fault}, but would with {', or else with '.join(words)}; correct the file, or if it is right, "
            f"{_OPT_OUT}"
        )
    return notes, (
        f"{fault}, so its signs and phases are not confirmed; if you are sure of them, {_OPT_OUT}",
    )


def _extreme_frequencies(table: RaoTable) -> RaoTable:
    """Keep two frequencies from each end, at the lowest speed. Which end is long depends on the
    conventions."""
    speeds, _, column = table.conditions.T
    values = np.unique(column)
    inner = [
        *values[values >= _FREQUENCY_RATIO * values[0]][:1],
        *values[values <= values[-1] / _FREQUENCY_RATIO][-1:],
    ]
    kept = (np.abs(speeds) == np.abs(speeds).min()) & np.isin(column, [values[0], values[-1], *inner])
    parts = {key: getattr(table, key)[kept] for key in ("conditions", "amplitudes", "phases")}
    return dataclasses.replace(table, **parts)


def _fits(rows: RaoRows, depth: float | None, above: float = 1.0) -> dict[int, _Fit]:
    """Fit each axis that can tell, at the lowest frequency that is at least `above` times the table's
    lowest."""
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
        if reach > 0.3 and moved > _FIXED_AXIS_RATIO * expected > 0:
            along = np.vdot(water[:, axis], raos[:, axis]).real
            fits[axis] = _Fit(float(moved / expected), float(along / moved / expected))
    return fits


def _confirm_length(table: RaoTable, fits: Mapping[int, _Fit]) -> tuple[str, ...]:
    """Confirm an assumed length scale, or refuse the table. Pitch over the wave's slope gives that scale."""
    tilt = fits.get(_PITCH) or fits.get(_ROLL)
    heave = fits.get(_HEAVE)
    if tilt and heave and abs(heave.size - 1) < 0.1 and abs(tilt.cosine) > 0.95:
        if abs(tilt.size - 1) < 0.1 and not table.fixed.column.endswith("wavenumber"):
            return ("its length scale is taken to be 1 m, which its long waves bear out",)
        hint = f", which its long waves put near {tilt.size:.2g} m" * (
            table.fixed.column in ("period", "frequency")
        )
    else:
        hint = ", in metres"
    raise InputError(f"{table.name} {table.why_length_assumed}; set deck.sea.length_scale{hint}")


def _is_conclusive(wrong: list[int], fits: Mapping[int, _Fit], shorter: Mapping[int, _Fit]) -> bool:
    """Return whether the misfit points to a convention, and not to a resonance. Past its resonance an axis
    does move against the water, but by a share that changes with the period."""
    if any(axis <= _HEAVE for axis in wrong) and any(axis > _HEAVE for axis in wrong):
        return True
    return bool(wrong) and all(
        fits[axis].is_off_by_a_unit
        or (axis in shorter and abs(shorter[axis].size / fits[axis].size - 1) < 0.15)
        for axis in wrong
    )


def _corrections(table: RaoTable, wrong: list[int], stated: Mapping[int, _Fit]) -> list[dict[str, str]]:
    """Return the fewest changes of convention that fit. Roll need not, since its resonance can be very slow.

    A wrong size gets one change only: among several changes of unit, some pair would fit by chance.
    """
    most = _MAX_CHANGES if all(stated[axis].has_plausible_amplitude for axis in wrong) else 1
    for count in range(1, most + 1):
        whole: list[dict[str, str]] = []
        but_roll: list[dict[str, str]] = []
        for changes in _changes(table, count):
            fits = _fits(convert(table, changes), table.depth)
            roll = fits.pop(_ROLL, None)
            if _HEAVE in fits and len(fits) > 1 and all(fit.is_close for fit in fits.values()):
                (whole if roll is None or roll.is_fair else but_roll).append(changes)
        if corrections := whole or but_roll * (wrong != [_ROLL]):
            return corrections
    return []


def _changes(table: RaoTable, count: int) -> Iterator[dict[str, str]]:
    for keys in itertools.combinations(table.options, count):
        others = ([value for value in table.options[key] if value != table.stated[key]] for key in keys)
        for values in itertools.product(*others):
            yield dict(zip(keys, values, strict=True))


def _roll_leads(rows: RaoRows) -> bool:
    """Return whether roll leads the slope of a beam sea at resonance, where damping makes it lag.

    Long waves cannot tell a wrong heading from a wrong phase, or show both at once. A resonance can.
    """
    sin = np.sin(rows.headings)
    beam = (np.abs(sin) > 0.9) & (np.abs(rows.speeds) == np.abs(rows.speeds).min())
    rolls = rows.raos[beam, _ROLL] / (1j * sin[beam] * wavenumbers(rows.frequencies[beam], None))
    resonant = rolls[np.abs(rolls) > _RESONANT]
    return bool(resonant.imag.sum() > 0.3 * np.abs(resonant).sum())


def _listed(axes: list[int]) -> str:
    *first, last = (MOTIONS[axis] for axis in axes)
    return f"{', '.join(first)} and {last}" if first else last
