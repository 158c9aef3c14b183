"""Describe a recording column by column, for `sealegs inspect`. Doubts become notes here, and not errors."""

import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.models.deck.motions.recording import Recording
from sealegs.readers.recordings.conditioning import Trace
from sealegs.readers.recordings.signal import Signal, load_table, make_signal
from sealegs.readers.recordings.timeline import (
    Timeline,
    choose_clock,
    find_gaps,
    read_timeline,
    time_columns,
    with_nanoseconds,
)
from sealegs.readers.recordings.window import valid_rows
from sealegs.readers.tables.layout import DELIMITER_NAMES
from sealegs.readers.tables.table import Table
from sealegs.readers.tables.text_table import TextTable
from sealegs.readers.tables.units import (
    QUANTITIES,
    SI_UNITS,
    STANDARD_GRAVITY,
    Unit,
    parse_unit,
    split_header,
)

_MAX_COLUMNS = 24
_PREVIEW_DURATION = 60.0  # s of each column that are made into a motion, to show what that does


class Preview(NamedTuple):
    """A column's samples from `start` on, and the same quantity of the deck that would follow them."""

    times: Array
    recorded: Array
    deck: Array


@dataclass(frozen=True)
class Inspection:
    facts: dict[str, Any]  # what `--json` prints
    timed: bool  # or else its times are row numbers
    signals: list[Signal]  # one for each column of `facts`
    previews: list[Preview | None]


def inspect_recording(spec: Recording) -> Inspection:
    table = load_table(spec, Files())
    notes = []
    if spec.unit and parse_unit(spec.unit) is None:
        raise InputError(f"unknown unit {spec.unit!r}; try m, mm, m/s, m/s2, g, rad or deg")
    clocks = time_columns(table) if spec.time_column is None else [table.find(spec.time_column)]
    try:
        clock = choose_clock(table, spec)
    except InputError as error:
        notes.append(str(error))
        clock = with_nanoseconds(table, clocks[-1]) if clocks else []
    clocks = clocks * any(table.names) + clock
    columns = (
        [c for c in table.numeric if c not in clocks] if spec.column is None else [table.find(spec.column)]
    )
    if not columns:
        raise InputError(f"{table.name} holds times and nothing else")
    if len(columns) > _MAX_COLUMNS:
        notes.append(
            f"only the first {_MAX_COLUMNS} of {len(columns)} columns are shown; name another by column"
        )
    read = table.read([*clock, *columns[:_MAX_COLUMNS]])
    timeline = Timeline(np.arange(len(read.lines), dtype=float), None)
    timed = bool(clock or spec.sample_rate or table.rate)
    try:
        timeline = read_timeline(table, spec, clock, read) if timed else timeline
    except InputError as error:
        notes.append(str(error))
        timed = False
    if timed and (faults := read.lines[np.isnan(timeline.times)]).size:
        notes.append(
            f"the time is unreadable or out of order on {len(faults):,} rows, first on line {faults[0]}"
        )
    signals = [
        make_signal(table, column, timeline, raw, read.lines, _unit(table, column, spec.unit))
        for column, raw in zip(columns, read.values[len(clock) :], strict=False)
    ]
    described = [_describe(signal, spec.unit, timed) for signal in signals]
    previews = [
        _preview(signal, spec, facts) if timed and facts["unit"] else None
        for signal, facts in zip(signals, described, strict=True)
    ]
    notes += [f"{facts['name']!r} states no known unit; set unit" for facts in described if not facts["unit"]]
    notes += [table.header_problem] * bool(table.header_problem) + [
        "the last line is cut off, and is left out"
    ] * read.cut_off
    text = table.layout if isinstance(table, TextTable) else None
    fullest = max(signals, key=lambda signal: len(signal.lines))  # a log's columns have times of their own
    facts = {
        "format": table.format_name,
        "encoding": getattr(table, "encoding", None),
        "delimiter": text and DELIMITER_NAMES[text.delimiter],
        "decimal": text and text.decimal,
        "rows": len(read.lines),
        "time_column": table.title(clock[0]) if clock and timed else None,
        **_timing(fullest.timeline.times if timed else None, fullest.lines, spec.max_gap),
        "columns": described,
        "steps": list(table.steps),
        "notes": notes,
    }
    return Inspection(facts, timed, signals, previews)


def _timing(times: Array | None, lines: np.ndarray, max_gap: float | None) -> dict[str, Any]:
    if times is None or np.isfinite(times).sum() < 2:
        return {"duration": None, "rate": None, "gaps": []}
    known = times[~np.isnan(times)]
    lines = lines[~np.isnan(times)]
    return {
        "duration": float(known[-1]),
        "rate": float(f"{1 / np.median(np.diff(known)):.7g}"),
        "gaps": [
            {"start": float(known[i]), "end": float(known[i + 1]), "line": int(lines[i + 1])}
            for i in find_gaps(known, max_gap)
        ],
    }


def _unit(table: Table, column: int, given: str | None) -> Unit:
    """Return a column's unit of motion, or one without a dimension where none is known."""
    unit = parse_unit(given or split_header(table.names[column])[1] or "")
    return unit if unit and unit.dimension != "time" else Unit("", 0, 1.0)


def _describe(signal: Signal, given: str | None, timed: bool) -> dict[str, Any]:
    unit = signal.unit
    values = signal.values
    known = bool(signal.unit.dimension)
    peak = int(np.nan_to_num(np.abs(values), nan=-1.0).argmax())
    return {
        "name": signal.table.title(signal.column),
        "unit": given or split_header(signal.table.names[signal.column])[1] if known else None,
        "quantity": ("angular " if unit.dimension == "angle" else "") + QUANTITIES[unit.order]
        if known
        else None,
        "peak": float(values[peak]),
        "peak_unit": SI_UNITS[unit.dimension][unit.order] if known else "",
        "peak_time": float(signal.timeline.times[peak]) if timed else None,
        "missing": int(np.isnan(values).sum()),
        "steps": [],
        "warnings": [],
    }


def _preview(signal: Signal, spec: Recording, facts: dict[str, Any]) -> Preview | None:
    """Condition a column up to its first gap, as a run on the likeliest axis would. This also fills in the
    steps and the warnings in `facts`."""
    try:
        good, breaks = valid_rows(signal, spec.max_gap)
        times = signal.timeline.times[good]
        spec = spec.model_copy(update={"start": max(spec.start, float(times[0]))})
        ends = times[np.r_[breaks, -1].astype(int)]
        duration = min(_PREVIEW_DURATION, ends[ends > spec.start].min(initial=ends[-1]) - spec.start)
        if reversal := signal.table.reversed_axes.get(facts["name"]):
            axis = reversal.axis
        elif signal.unit.dimension == "angle":
            axis = "yaw" if re.search("yaw|head", facts["name"], re.IGNORECASE) else "pitch"
        else:
            vertical = signal.unit.order == 2 and abs(signal.values[good].mean()) > STANDARD_GRAVITY / 2
            axis = "z" if vertical else "x"
        trace = Trace(signal, spec, axis, max(duration, 0.0))
        inside = (trace.times >= 0) & (trace.times <= duration)
        deck = trace.motion().sample(trace.times[inside])[trace.order]
    except InputError as error:
        facts["warnings"] = [str(error)]
        return None
    facts["steps"] = trace.steps
    facts["warnings"] = trace.cautions
    return Preview(trace.times[inside] + spec.start, trace.recorded[inside], deck)
