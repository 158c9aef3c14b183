"""Read the cells of a table as numbers and timestamps."""

import functools
import math
import re
from collections.abc import Iterable
from datetime import UTC, datetime

import numpy as np

from sealegs.arrays import Array

_SPACES = dict.fromkeys(map(ord, " '\u00a0\u202f\u2009\u2019"), "_")  # all used to group thousands
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(_\d{3})+(\.\d*)?", re.ASCII)
_COULD_BE_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}", re.ASCII)
_TIMESTAMP = re.compile(r"\d{4}[-/]\d\d[-/]\d\d[T ]\d\d:\d\d", re.ASCII | re.IGNORECASE)
_DATE = re.compile(r"\s*\d{4}[-/]\d\d[-/]\d\d\s*", re.ASCII)
_DAY = 86_400.0  # s
_TIME_OF_DAY = re.compile(r"(\d+):([0-5]\d):([0-5]\d([.,]\d+)?)", re.ASCII)


def to_number(cell: str, decimal: str) -> float:
    """Parse a number, or return NaN. Thousands may be grouped, but "1.234" among decimal commas is NaN."""
    text = cell.strip().replace("\u2212", "-").translate(_SPACES)
    if decimal == ",":
        if "." in text and "," not in text:
            return math.nan
        text = text.replace(".", "_").replace(",", ".")
    else:
        text = text.replace(",", "_")
    return float(text) if _PLAIN.fullmatch(text) or _GROUPED.fullmatch(text) else math.nan


def to_seconds(cell: str) -> float:
    """Parse an ISO 8601 timestamp as epoch seconds, or a time of day as seconds; or else return NaN. A
    timestamp without a zone is in UTC."""
    text = cell.strip()
    if _TIMESTAMP.match(text):
        try:
            moment = datetime.fromisoformat(text.upper().replace("/", "-"))
        except ValueError:
            return math.nan
        return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()
    if clock := _TIME_OF_DAY.fullmatch(text):
        return 3600 * float(clock[1]) + 60 * int(clock[2]) + float(clock[3].replace(",", "."))
    return math.nan


def parse_timestamps(cells: list[str]) -> Array:
    """Parse a column of timestamps as seconds. A spreadsheet writes midnight as the date alone."""
    return np.array(
        [to_seconds(f"{cell.strip()}T00:00" if _DATE.fullmatch(cell) else cell) for cell in cells]
    )


def unwrap_midnight(seconds: Array) -> Array:
    """Add a day to times of day each time that they pass midnight."""
    unwrapped = seconds.copy()
    known = np.isfinite(seconds)
    if (seconds[known] <= _DAY).all():
        unwrapped[known] -= (
            _DAY * np.cumsum(np.r_[0, (np.diff(seconds[known]) / _DAY).round()])[: known.sum()]
        )
    return unwrapped


def is_timestamp(cell: str) -> bool:
    return not math.isnan(to_seconds(cell))


@functools.lru_cache(maxsize=256)  # a column of flags repeats a few words a million times
def is_value(cell: str) -> bool:
    """Return whether the cell is a number, with either decimal mark, or a timestamp."""
    return is_timestamp(cell) or not (math.isnan(to_number(cell, ".")) and math.isnan(to_number(cell, ",")))


def decimal_mark(cells: Iterable[str]) -> str | None:
    """Return the decimal mark that most cells need, or None if every comma could also group thousands."""
    votes = {".": 0, ",": 0}
    ambiguous = False
    for cell in cells:
        if _COULD_BE_GROUPED.fullmatch(cell.strip()):
            ambiguous = True
            continue
        marks = [mark for mark in votes if not math.isnan(to_number(cell, mark))]
        if len(marks) == 1:
            votes[marks[0]] += 1
    if ambiguous and not any(votes.values()):
        return None
    return "," if votes[","] > votes["."] else "."


def to_numbers(cells: list[str], decimal: str) -> Array:
    """Parse many cells as `to_number` does, at NumPy's speed where all of them are plain."""
    joined = "\n".join(cells)
    if "_" not in joined and (decimal == "." or "." not in joined):
        try:
            values = np.array(joined.replace(decimal, ".").split("\n"), dtype=float)
        except ValueError:
            pass
        else:
            return np.where(np.isfinite(values), values, np.nan)
    values = np.array([to_number(cell, decimal) for cell in cells])
    return np.where(np.isfinite(values), values, np.nan)
