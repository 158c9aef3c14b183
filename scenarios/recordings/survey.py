"""What the reader understands of a recording, column by column. Doubts become notes here, and not errors."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError
from sealegs.scenarios.motion_schema import Recording
from sealegs.scenarios.recordings.recording import without_markers
from sealegs.scenarios.recordings.table import Columns, TextTable, read_recording_file
from sealegs.scenarios.recordings.table_layout import DELIMITER_NAMES
from sealegs.scenarios.recordings.timeline import choose_time_column, find_gaps, time_columns, to_elapsed
from sealegs.scenarios.recordings.units import QUANTITIES, parse_unit, split_header

MOST_COLUMNS = 24

_SI_UNITS = {"length": ("m", "m/s", "m/s²"), "angle": ("rad", "rad/s", "rad/s²")}


@dataclass(frozen=True)
class Survey:
    facts: dict[str, Any]  # plain data
    times: Array | None  # s after the first sample
    values: Array  # [column of `facts`, row]


def survey(spec: Recording) -> Survey:
    path, notes = Path(spec.file), []
    names = [name for name in (spec.column, spec.time_column) if isinstance(name, str)]
    table = TextTable(path.name, read_recording_file(path), spec.decimal, names)
    if spec.unit and parse_unit(spec.unit) is None:
        raise InputError(f"unknown unit {spec.unit!r}; try m, mm, m/s, m/s2, g, rad or deg")
    clocks = time_columns(table) if spec.time_column is None else [table.find(spec.time_column)]
    columns = (
        [c for c in table.layout.numeric if c not in clocks]
        if spec.column is None
        else [table.find(spec.column)]
    )
    if not columns:
        raise InputError(f"{table.name} holds times and nothing else")
    if len(columns) > MOST_COLUMNS:
        notes.append(
            f"only the first {MOST_COLUMNS} of {len(columns)} columns are shown; name another by column"
        )
    clock, columns = [] if spec.sample_rate else clocks[-1:], columns[:MOST_COLUMNS]
    read = table.read([*clock, *columns])
    times = _times(table, spec, clock, read, notes)
    described = [
        _describe(table, c, row, spec.unit, times)
        for c, row in zip(columns, read.values[len(clock) :], strict=True)
    ]
    notes += [
        f"{facts['name']!r} states no known unit; set unit" for facts, _ in described if not facts["unit"]
    ]
    if read.cut_off:
        notes.append("the last line is cut off, and is left out")
    facts = {
        "encoding": table.encoding,
        "delimiter": DELIMITER_NAMES[table.layout.delimiter],
        "decimal": table.layout.decimal,
        "rows": len(read.lines),
        "time_column": table.title(clock[0]) if clock and times is not None else None,
        **_timing(times, read.lines, spec.max_gap),
        "columns": [facts for facts, _ in described],
        "notes": notes,
    }
    return Survey(facts, times, np.array([values for _, values in described]))


def _times(
    table: TextTable, spec: Recording, clock: list[int], read: Columns, notes: list[str]
) -> Array | None:
    if spec.sample_rate:
        return np.arange(len(read.lines)) / spec.sample_rate
    try:
        choose_time_column(table, spec.time_column)
    except InputError as error:
        notes.append(str(error))
    try:
        return to_elapsed(table, clock[0], read.values[0], read.lines, spec.time_unit) if clock else None
    except InputError as error:
        notes.append(str(error))
        return None


def _timing(times: Array | None, lines: np.ndarray, max_gap: float | None) -> dict[str, Any]:
    if times is None or len(times) < 2:
        return {"duration": None, "rate": None, "gaps": []}
    known, lines = times[~np.isnan(times)], lines[~np.isnan(times)]
    return {
        "duration": float(known[-1]),
        "rate": float(f"{1 / np.median(np.diff(known)):.7g}"),
        "gaps": [
            {"start": float(known[i]), "end": float(known[i + 1]), "line": int(lines[i + 1])}
            for i in find_gaps(known, max_gap)
        ],
    }


def _describe(
    table: TextTable, column: int, raw: Array, given: str | None, times: Array | None
) -> tuple[dict[str, Any], Array]:
    """A column's facts, and its values: in SI if its unit is known."""
    stated = given or split_header(table.layout.names[column])[1]
    unit = parse_unit(stated or "")
    if unit and unit.dimension == "time":
        unit = None
    values = without_markers(raw, unit.factor if unit else 1.0)
    peak = int(np.nan_to_num(np.abs(values), nan=-1.0).argmax())
    facts = {
        "name": table.title(column),
        "unit": stated if unit else None,
        "quantity": unit and ("angular " if unit.dimension == "angle" else "") + QUANTITIES[unit.order],
        "peak": float(values[peak]),
        "peak_unit": _SI_UNITS[unit.dimension][unit.order] if unit else "",
        "peak_time": None if times is None else float(times[peak]),
        "missing": int(np.isnan(values).sum()),
    }
    return facts, values
