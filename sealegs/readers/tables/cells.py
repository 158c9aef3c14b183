"""Read the cells of a table as numbers and time stamps."""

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
_STAMP = re.compile(r"\d{4}[-/]\d\d[-/]\d\d[T ]\d\d:\d\d", re.ASCII | re.IGNORECASE)
_DATE = re.compile(r"\s*\d{4}[-/]\d\d[-/]\d\d\s*", re.ASCII)
_DAY = 86_400.0  # s
_CLOCK = re.compile(r"(\d+):([0-5]\d):([0-5]\d([.,]\d+)?)", re.ASCII)


def to_number(cell: str, decimal: str) -> float:
    """The cell's value, or NaN. Thousands may be grouped, but a lone "1.234" among decimal commas is NaN."""
    text = cell.strip().replace("\u2212", "-").translate(_SPACES)
    if decimal == ",":
        if "." in text and "," not in text:
            return math.nan
        text = text.replace(".", "_").replace(",", ".")
    else:
        text = text.replace(",", "_")
    return float(text) if _PLAIN.fullmatch(text) or _GROUPED.fullmatch(text) else math.nan


def to_seconds(cell: str) -> float:
    """An ISO 8601 stamp as epoch seconds (UTC unless it says otherwise), a time of day as seconds, or NaN."""
    text = cell.strip()
    if _STAMP.match(text):
        try:
            moment = datetime.fromisoformat(text.upper().replace("/", "-"))
        except ValueError:
            return math.nan
        return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()
    clock = _CLOCK.fullmatch(text)
    return (
        3600 * float(clock[1]) + 60 * int(clock[2]) + float(clock[3].replace(",", ".")) if clock else math.nan
    )


def to_moments(cells: list[str]) -> Array:
    """`to_seconds` for a column of stamps. Among those, a spreadsheet writes midnight as the date alone."""
    return np.array(
        [to_seconds(f"{cell.strip()}T00:00" if _DATE.fullmatch(cell) else cell) for cell in cells]
    )


def past_midnight(seconds: Array) -> Array:
    """Times of day, counted on where they start again."""
    counted = seconds.copy()
    known = np.isfinite(seconds)
    if (seconds[known] <= _DAY).all():
        counted[known] -= _DAY * np.cumsum(np.r_[0, (np.diff(seconds[known]) / _DAY).round()])[: known.sum()]
    return counted


def is_stamp(cell: str) -> bool:
    return not math.isnan(to_seconds(cell))


@functools.lru_cache(maxsize=256)  # a column of flags repeats a few words a million times
def is_value(cell: str) -> bool:
    """Whether the cell is a number, with either decimal mark, or a time stamp."""
    return is_stamp(cell) or not (math.isnan(to_number(cell, ".")) and math.isnan(to_number(cell, ",")))


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that more of these cells need, or None where every comma could also group thousands."""
    votes = {".": 0, ",": 0}
    doubtful = False
    for cell in cells:
        if _COULD_BE_GROUPED.fullmatch(cell.strip()):
            doubtful = True
            continue
        marks = [mark for mark in votes if not math.isnan(to_number(cell, mark))]
        if len(marks) == 1:
            votes[marks[0]] += 1
    if doubtful and not any(votes.values()):
        return None
    return "," if votes[","] > votes["."] else "."


def to_numbers(cells: list[str], decimal: str) -> Array:
    """`to_number` for many cells, at NumPy's speed where all of them are plain."""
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
