"""Find a recording's time column, read it as seconds, and find the gaps in it."""

import re

import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError
from sealegs.scenarios.recordings.table import TextTable
from sealegs.scenarios.recordings.units import parse_unit, split_header

GAP_FACTOR = 3.0  # an interval this many times the median is a gap

_TIME_WORDS = re.compile(r"^t$|time|epoch|stamp|zeit|temps|tiempo|tempo", re.IGNORECASE)
_EPOCH_UNITS = ((1e17, 1e-9), (1e14, 1e-6), (1e11, 1e-3), (1e8, 1.0))  # (larger than, seconds for each count)


def time_columns(table: TextTable) -> list[int]:
    """The columns that look like time. In a table without a header, the first."""
    layout = table.layout
    if not any(layout.names):
        return list(layout.numeric[:1]) if len(layout.numeric) > 1 else []

    def is_time(column: int) -> bool:
        name, stated = split_header(layout.names[column])
        unit = parse_unit(stated or "")
        return unit.dimension == "time" if unit else column in layout.stamps or bool(_TIME_WORDS.search(name))

    return list(filter(is_time, layout.numeric))


def choose_time_column(table: TextTable, wanted: str | int | None) -> int:
    if wanted is not None:
        return table.find(wanted)
    found = time_columns(table)
    if len(found) > 1:
        names = " and ".join(repr(table.title(column)) for column in found)
        raise InputError(f"{table.name}: {names} could each be the time; set time_column")
    if not found:
        raise InputError(
            f"{table.name} has no column of times in numbers or ISO stamps; set time_column or sample_rate"
        )
    return found[0]


def to_elapsed(table: TextTable, column: int, counts: Array, lines: np.ndarray, unit: str | None) -> Array:
    """Seconds after the first sample, strictly increasing. NaN stays NaN."""
    known = np.flatnonzero(~np.isnan(counts))
    if len(known) < 2:
        raise InputError(
            f"{table.name}: {table.title(column)!r} holds fewer than two times in numbers or ISO stamps"
        )
    if known[0] > 0:  # every later time is counted from it
        raise InputError(
            f"{table.name}, line {lines[0]}: the first time reads {table.cell(lines[0], column)!r}"
        )
    stalled = np.flatnonzero(counts[known[1:]] <= counts[known[:-1]])
    if len(stalled):
        before, line = lines[known[stalled[0]]], lines[known[stalled[0] + 1]]
        verb = (
            "stands still" if counts[known[stalled[0]]] == counts[known[stalled[0] + 1]] else "runs backwards"
        )
        raise InputError(
            f"{table.name}, line {line}: time {verb}, "
            f"from {table.cell(before, column)} to {table.cell(line, column)}"
        )
    if np.abs(counts[known]).max() > 1e20:
        raise InputError(f"{table.name}: {table.title(column)!r} holds numbers too large to be times")
    factor = _seconds_per_count(table, column, counts[known], unit)
    # A float holds an epoch time to a quarter of a microsecond. Rounding removes that noise.
    digits = 6 if abs(counts[known[0]]) * factor > 1e6 else 9
    elapsed = np.round((counts - counts[known[0]]) * factor, digits)
    if np.diff(elapsed[known]).min() <= 0:
        raise InputError(f"{table.name}: {table.title(column)!r} has samples less than 1e-{digits} s apart")
    return np.asarray(elapsed)


def _seconds_per_count(table: TextTable, column: int, counts: Array, given: str | None) -> float:
    if column in table.layout.stamps:
        return 1.0
    stated = given or split_header(table.layout.names[column])[1]
    if stated and stated.casefold() not in ("utc", "gps", "epoch", "unix"):
        unit = parse_unit(stated)
        if unit is None or unit.dimension != "time":
            raise InputError(
                f"{table.name}: {stated!r} is not a unit of time; set time_unit to s, ms, us or ns"
            )
        return unit.factor
    for threshold, factor in _EPOCH_UNITS:
        if counts[0] > threshold:
            return factor
    interval = np.median(np.diff(counts))
    if interval > 1:
        raise InputError(
            f"{table.name}: {table.title(column)!r} advances by {interval:g} a row, which could be "
            "seconds or milliseconds; set time_unit"
        )
    return 1.0


def find_gaps(times: Array, longest: float | None = None) -> np.ndarray:
    """The indices of the samples that are followed by a gap."""
    intervals = np.diff(times)
    return np.flatnonzero(intervals > (longest or GAP_FACTOR * np.median(intervals)) * (1 + 1e-9))
