"""Read WAMIT's RAOs, from its numeric .4 file or its .out file.

Its waves go towards their heading in the global axes, and its phases lead the wave at the global origin.
Motions are of the body's own origin, along its own axes. Rotations are multiplied by the length ULEN.
"""

import dataclasses
import re
from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError
from sealegs.models.sea.keys import VesselFile
from sealegs.models.sea.vessel import MOTIONS, Origin
from sealegs.readers.vessels import grid
from sealegs.readers.vessels.long_waves import MAX_HEAVE
from sealegs.readers.vessels.rao_table import (
    DEGREE,
    Conventions,
    RaoTable,
    choose,
    fixed_by_format,
    to_frequencies,
    unit_of_gravity,
)

COLUMNS = ("period", "frequency", "deep wavenumber", "wavenumber")  # for IPEROUT from 1 to 4

_NUMBER = r"[-+]?\d+\.?\d*(?:E[-+]\d+)?"
_BODY_POSITION = re.compile(" *".join(rf"{axis}BODY *= *({_NUMBER})" for axis in ("X", "Y", "Z", "PHI")))
_PERIOD = re.compile(rf"Wave period(?: \(sec\))? *= *({_NUMBER})?")
_HEADING = re.compile(rf"\s*Wave Heading \(deg\) *: *({_NUMBER})")
_ROW = re.compile(rf"\s*(\d+)\s+({_NUMBER})\s+({_NUMBER})\s*")

_MIN_HEAVE = 0.3  # m/m in the longest wave, below which it says nothing of the first column


class _RunInfo(NamedTuple):
    """What a .out file says of the run, in metres."""

    length: float
    depth: float
    bodies: Array  # [body, (x, y, z, heading in degrees)]
    symmetries: list[str]
    periods: Array


def read_listing(name: str, text: str, spec: VesselFile) -> RaoTable:
    rows = []
    period = np.nan
    heading = np.nan
    in_table = False
    for number, line in enumerate(text.splitlines(), 1):
        if "RESPONSE AMPLITUDE OPERATORS" in line:
            in_table = True
        elif found := _PERIOD.search(line):
            period = float(found[1] or "nan")
            in_table = False
        elif in_table and (found := _HEADING.match(line)):
            heading = float(found[1])
        elif in_table and (row := _ROW.fullmatch(line)):
            rows.append((period, heading, *map(float, row.groups())))
        elif in_table and re.match(r"\s*\d", line):
            raise InputError(f"{name}, line {number}: expected a mode, a modulus and a phase")
        elif re.search("[A-Za-z]", line) and "RAO(I)" not in line:
            in_table = False
    if not rows:
        raise InputError(
            f"{name} is WAMIT's output with no RAOs; run it with IOPTN(4) set and the body's mass given"
        )
    return _table(name, "WAMIT .out", np.array(rows), "period", _run_info(name, text, spec), spec)


def read_numeric(name: str, text: str, listing: tuple[str, str] | None, spec: VesselFile) -> RaoTable:
    """Read a .4 file. `listing` is the name and the text of the .out file beside it."""
    rows: list[tuple[float, ...]] = []
    for number, line in enumerate(text.splitlines(), 1):
        if line.strip(" \t\x1a") and not (not rows and re.search("[A-Za-z]{3}", line)):
            try:
                first, heading, mode, modulus, phase, _, _ = map(float, line.split())
            except ValueError:
                raise InputError(
                    f"{name}, line {number}: expected the 7 numbers of a WAMIT .4 file"
                ) from None
            rows.append((first, heading, mode, modulus, phase))
    values = np.array(rows).reshape(-1, 5)
    values = values[~(values[:, 0] <= 0)]  # the limits of zero and infinite period
    if not len(values) or not np.isfinite(values).all():
        raise InputError(f"{name} must hold rows of finite numbers")
    run = listing and _run_info(*listing, spec)
    column = spec.first_column or (
        _column_of(name, values[:, 0], run, listing[0]) if listing and run else None
    )
    table = _table(name, "WAMIT .4", values, column or "period", run, spec)

    heave = [
        table.amplitudes[table.conditions[:, 2] == end, 2].mean() for end in np.sort(values[:, 0])[[0, -1]]
    ]
    # A table of forces passes here, so that the long-wave check can say what it is.
    nearer = abs(heave[1] - 1) < abs(heave[0] - 1) or heave[1] > MAX_HEAVE
    if column is None and not (nearer and heave[1] > _MIN_HEAVE):
        raise InputError(
            f"{name} does not say what its first column is, and its heave does not fit a period; put its "
            f".out file beside it, or set deck.sea.first_column to one of {', '.join(map(repr, COLUMNS))}"
        )
    if listing:
        return dataclasses.replace(table, notes=(f"{listing[0]} gives its scale, its origin and the depth",))
    notes = ("its first column is taken for the period, which its heave bears out",) * (column is None)
    return dataclasses.replace(table, notes=notes)


def _run_info(name: str, text: str, spec: VesselFile) -> _RunInfo:
    gravity, length, depth = (
        re.search(rf"{description}: *({_NUMBER})", text)
        for description in ("Gravity", "Length scale", "Water depth")
    )
    if not (gravity and length and float(length[1]) > 0):
        raise InputError(f"{name} lacks the line that gives WAMIT's gravity and length scale")
    unit = unit_of_gravity(name, float(gravity[1]))
    ulen = unit * float(length[1])
    if spec.length_scale and abs(spec.length_scale / ulen - 1) > 1e-3:
        raise InputError(f"{name} states a length scale of {ulen:g} m; leave deck.sea.length_scale out")
    bodies = np.array(_BODY_POSITION.findall(text) or [(0, 0, 0, 0)], float) * [unit, unit, unit, 1]
    return _RunInfo(
        ulen,
        unit * float(depth[1]) if depth else np.inf,
        bodies,
        re.findall(r"(?<!Global )Symmetries: *(.*)", text),
        np.array([float(period) for period in _PERIOD.findall(text) if period and float(period) > 0]),
    )


def _column_of(name: str, values: Array, run: _RunInfo, listing: str) -> str:
    """Return the meaning of the first column that gives the periods of the .out file."""
    ends = np.array([values.min(), values.max()])
    for column in COLUMNS:
        periods = 2 * np.pi / to_frequencies(ends, column, run.length, run.depth)
        if not len(run.periods) or np.abs(periods[:, None] / run.periods - 1).min(axis=1).max() < 5e-3:
            return column
    raise InputError(
        f"{name} and {listing} hold different periods, so they are not of one run; move one away"
    )


def _table(
    name: str, format_name: str, rows: Array, column: str, run: _RunInfo | None, spec: VesselFile
) -> RaoTable:
    """Make a table from rows of period, heading, mode, modulus and phase. Each body has six modes, in
    turn."""
    modes = rows[:, 2].max()
    count = len(run.bodies) if run else int(min(-(-modes // 6), 1000))
    if count > 1 and (modes > 6 * count or (not run and modes % 6)):
        raise InputError(f"{name} has {modes:.0f} modes, which are not six to each body; write one as a CSV")
    body = choose(name, "body", spec.body, [str(number + 1) for number in range(count)])
    rows = rows[(rows[:, 2] > 6 * body) & (rows[:, 2] <= 6 * body + 6)]
    by_axis = [rows[rows[:, 2] == 6 * body + axis] for axis in range(1, 7)]
    if missing := [motion for motion, part in zip(MOTIONS, by_axis, strict=True) if not len(part)]:
        raise InputError(f"{name} lacks {missing[0]}, and a sea needs all six axes")
    if any(not np.array_equal(part[:, :2], by_axis[0][:, :2]) for part in by_axis):
        raise InputError(f"{name} does not give all six axes for each period and heading; is it cut off?")

    x, y, z, yaw = run.bodies[body] if run else np.zeros(4)
    cos = np.cos(yaw * DEGREE)
    sin = np.sin(yaw * DEGREE)
    description = "the origin of the body's axes, which only the .out file places"
    if run:
        description = (
            f"the origin of the body's axes, at ({x:.4g}, {y:.4g}, {z:.4g}) m in WAMIT's global axes"
        )
    length = run.length if run else spec.length_scale
    planes = run.symmetries[0] if run and run.symmetries else ""
    return RaoTable(
        name,
        format_name + f", body {body + 1}" * (count > 1),
        np.c_[np.zeros(len(by_axis[0])), by_axis[0][:, 1] - yaw, by_axis[0][:, 0]],
        np.transpose([part[:, 3] for part in by_axis]),
        np.transpose([part[:, 4] for part in by_axis]),
        Origin(description, 0.0 - z if run else None),
        fixed=Conventions(column=column, phase_unit=DEGREE, heading_unit=DEGREE),
        length=length or 1.0,
        why_length_assumed=""
        if length
        else "does not state ULEN, which scales its rotations, and no .out file is beside it",
        depth=run.depth if run else None,
        wave_origin=(-x * cos - y * sin, x * sin - y * cos),
        symmetry=grid.NONE if count > 1 else grid.BOTH if "X=0" in planes and "Y=0" in planes else None,
        **fixed_by_format(towards=True, lead=True),
    )
