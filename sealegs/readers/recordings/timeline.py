"""Find a recording's clock, read it as seconds, and find the gaps and faults in it."""

import re
from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError
from sealegs.models.deck.motions.recording import RecordingFile
from sealegs.readers.recordings.quantization import resolution_of
from sealegs.readers.tables.cells import unwrap_midnight
from sealegs.readers.tables.table import Columns, Table
from sealegs.readers.tables.units import parse_unit, split_header

GAP_FACTOR = 3.0  # an interval this many times the median is a gap

_TIME_WORDS = re.compile(r"^t$|time|epoch|stamp|zeit|temps|tiempo|tempo", re.IGNORECASE)
_SECONDS = re.compile(r"(.*?)(?:secs?|seconds)", re.IGNORECASE)
_NANOSECONDS = re.compile(r"(.*?)(?:nsecs?|nanosecs?|nanoseconds)", re.IGNORECASE)
_UNITS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}
# The intervals between samples that are plausible, in s.
_MIN_INTERVAL = 5e-4
_MAX_INTERVAL = 10.0
_MAX_INTERVAL_IN_SECONDS = 120.0  # where the clock counts seconds
_EPOCHS = (6e8, 4.2e9)  # s, from 1989 to 2103
_RESTART = 10  # intervals; a clock that goes back further has been restarted


class Timeline(NamedTuple):
    times: Array  # s after the first sample; NaN where unreadable or out of order
    column: int | None
    resolution: float = 0.0  # s, the step that the times were rounded to
    steps: tuple[str, ...] = ()
    caution: str | None = None


def time_columns(table: Table) -> list[int]:
    """Return the columns that look like time. In a table without a header, that is the first."""
    if not any(table.names):
        return list(table.numeric[:1]) if len(table.numeric) > 1 else []
    pairs = _split_clocks(table)

    def is_time(column: int) -> bool:
        name, stated = split_header(table.names[column])
        unit = parse_unit(stated or "")
        return (
            unit.dimension == "time"
            if unit
            else column in table.timestamp_columns or bool(_TIME_WORDS.search(name))
        )

    return [
        column
        for column in table.numeric
        if column not in pairs.values() and (column in pairs or is_time(column))
    ]


def choose_clock(table: Table, spec: RecordingFile) -> list[int]:
    """Return the clock's columns: none where a rate stands for it, one, or seconds and nanoseconds."""
    if spec.sample_rate and spec.time_column is not None:
        raise InputError(f"{table.name}: set time_column or sample_rate, not both")
    found = time_columns(table) if spec.time_column is None else [table.find(spec.time_column)]
    if spec.sample_rate or (table.rate and spec.time_column is None):
        return []
    if len(found) > 1:
        names = " and ".join(repr(table.title(column)) for column in found)
        raise InputError(f"{table.name}: {names} could each be the time; set time_column")
    if not found:
        raise InputError(
            f"{table.name} has no column of times in numbers or ISO stamps; set time_column or sample_rate"
        )
    return with_nanoseconds(table, found[0])


def with_nanoseconds(table: Table, column: int) -> list[int]:
    pairs = _split_clocks(table)
    return [column, pairs[column]] if column in pairs else [column]


def _split_clocks(table: Table) -> dict[int, int]:
    """Map each column of seconds to the column of nanoseconds that goes with it, as ROS writes stamps."""
    fine = {match[1]: i for i in table.numeric if (match := _NANOSECONDS.fullmatch(table.names[i]))}
    whole = {match[1]: i for i in table.numeric if (match := _SECONDS.fullmatch(table.names[i]))}
    return {whole[stem]: fine[stem] for stem in whole.keys() & fine.keys()}


def read_timeline(table: Table, spec: RecordingFile, clock: list[int], read: Columns) -> Timeline:
    """Convert the clock's columns, which are the first in `read`, to seconds after the first sample."""
    if not clock:
        return Timeline(np.arange(len(read.lines)) / (spec.sample_rate or table.rate or 1.0), None)
    column = clock[0]
    counts = read.values[0]
    lines = read.lines
    title = table.title(clock[0])
    if len(clock) == 2:
        counts = counts - counts[0] + 1e-9 * read.values[1]
    if column in table.timestamp_columns:
        counts = unwrap_midnight(counts)
    known = np.flatnonzero(~np.isnan(counts))
    if len(known) < 2:
        raise InputError(f"{table.name}: {title!r} holds fewer than two times in numbers or ISO stamps")
    if known[0] > 0:  # every later time is counted from it
        raise InputError(
            f"{table.name}, line {lines[0]}: the first time reads {table.cell(lines[0], column)!r}"
        )
    if np.abs(counts[known]).max() > 1e20:
        raise InputError(f"{table.name}: {title!r} holds numbers too large to be times")
    interval = float(np.median(np.diff(counts[known])))
    if interval <= 0:
        raise InputError(
            f"{table.name}: {title!r} stands still or runs backwards on most rows; set sample_rate"
        )
    factor, step, caution = (
        (1.0, None, None)
        if len(clock) == 2
        else _seconds_per_count(table, column, counts[0], interval, spec.time_unit)
    )
    # A float holds an epoch time to a quarter of a microsecond. Rounding removes that noise.
    digits = 6 if abs(counts[0]) * factor > 1e6 else 9
    times = np.round((counts - counts[0]) * factor, digits)
    if interval * factor < 10.0**-digits:
        raise InputError(f"{table.name}: {title!r} has samples less than 1e-{digits} s apart")
    behind = np.maximum.accumulate(times[known])[:-1] - times[known[1:]]
    # After a restart, times mean something else.
    restarted = np.logical_or.accumulate(behind > _RESTART * interval * factor)
    times[known[1:][(behind >= 0) | restarted]] = np.nan
    return Timeline(
        times, column, float(resolution_of(times[:100_000]).max()), (step,) if step else (), caution
    )


def _seconds_per_count(
    table: Table, column: int, first: float, interval: float, given: str | None
) -> tuple[float, str | None, str | None]:
    """Return the clock's unit [s], a note if that was inferred, and a warning if the inference is
    doubtful."""
    stated = given or split_header(table.names[column])[1]
    title = table.title(column)
    if column in table.timestamp_columns:
        return 1.0, None, None
    if stated and stated.casefold() not in ("utc", "gps", "epoch", "unix"):
        unit = parse_unit(stated)
        if unit is None or unit.dimension != "time":
            raise InputError(
                f"{table.name}: {stated!r} is not a unit of time; set time_unit to s, ms, us or ns"
            )
        return unit.factor, None, None
    plausible = [
        name
        for name, factor in _UNITS.items()
        if _MIN_INTERVAL <= interval * factor <= (_MAX_INTERVAL_IN_SECONDS if name == "s" else _MAX_INTERVAL)
    ]
    epochs = [
        name
        for name, factor in _UNITS.items()
        if _EPOCHS[0] < first * factor < _EPOCHS[1] and interval * factor <= 1
    ]
    units = epochs or (["s"] if interval <= 1 else plausible)
    if len(units) != 1:
        could = f"which could be {' or '.join(units)}" if units else "which fits no unit"
        raise InputError(f"{table.name}: {title!r} advances by {interval:g} a row, {could}; set time_unit")
    ambiguity = (
        f"{title!r} advances by 1 a row, which is taken for a second; time_unit or sample_rate settles it"
    )
    return (
        _UNITS[units[0]],
        f"{title!r} states no unit, and is read in {units[0]}",
        ambiguity if interval == 1 and not epochs else None,
    )


def find_gaps(times: Array, longest: float | None = None) -> np.ndarray:
    """Return the indices of the samples that are followed by a gap."""
    intervals = np.diff(times)
    return np.flatnonzero(intervals > (longest or GAP_FACTOR * np.median(intervals)) * (1 + 1e-9))
