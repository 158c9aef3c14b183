"""Read one evenly sampled series, often with several samples to a line: PEER, K-NET and plain files."""

import io
import itertools
import re

import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError
from sealegs.models.deck.motions.recording import RecordingFile
from sealegs.readers.tables.table import ArrayTable, Table
from sealegs.readers.tables.text_table import TextTable
from sealegs.readers.tables.units import parse_unit

_NUMBER = r"[-+]?(?:\d++\.?+\d*+|\.\d++)(?:[eEdD][-+]?\d{1,3})?+"
_NUMBERS = re.compile(_NUMBER)
# Fortran runs negative numbers together.
_ONLY_NUMBERS = re.compile(rf"\s*{_NUMBER}(?:(?:[\s,;]+|(?=-)){_NUMBER})*[\s,;]*")
_PEER_COUNTS = re.compile(
    rf"NPTS\s*=\s*(\d+)\s*,?\s*DT\s*=\s*({_NUMBER})|^\s*(\d+)\s+({_NUMBER})\s+NPTS\s*,\s*DT", re.I | re.M
)
_KNET_SCALE = re.compile(rf"^Scale Factor\s+({_NUMBER})\(gal\)/({_NUMBER})", re.M)
_KNET_RATE = re.compile(rf"^Sampling Freq\(Hz\)\s+({_NUMBER})", re.M)
_SECONDS = rf"({_NUMBER})\s*(?:s|secs?|seconds?)\b"
_INTERVAL = re.compile(
    rf"(?:\bdt|spacing|interval|time ?step)\s*(?:=|:|of|is)?\s*{_SECONDS}|{_SECONDS} apart", re.I
)
_RATE = re.compile(rf"(?:sampl\w*|update)\s*(?:rate|frequency|at)\s*(?:=|:|of|is)?\s*({_NUMBER})\s*Hz", re.I)
_UNIT = re.compile(r"(?:\bunits?\s*(?:are|is|of|=|:)|,\s*in)\s*[(\[]?([^\s,;()\[\]]+)", re.I)
_SNIFFED_LINES = 500
_ALIKE = 1.4  # the ratio of two mean steps up to which they count as the same
_SMOOTHER = 0.8  # the ratio below which one is clearly smaller


def is_peer(head: str) -> bool:
    return bool(_PEER_COUNTS.search(head)) and "UNITS OF" in head.upper()


def is_knet(head: str) -> bool:
    return bool(_KNET_SCALE.search(head) and _KNET_RATE.search(head))


def read_peer(name: str, text: str) -> Table:
    """Read a PEER strong-motion record: an AT2, VT2 or DT2 file."""
    counts = _PEER_COUNTS.search(text)
    assert counts
    count = int(counts[1] or counts[3])
    interval = _float(counts[2] or counts[4])
    table, values = _series(
        name, "PEER record", text, text.count("\n", 0, counts.end()) + 1, _stated_unit(text[: counts.start()])
    )
    if len(values) < count or interval <= 0:
        raise InputError(
            f"{name}: its header promises {count} samples {interval:g} s apart, but it holds {len(values)}"
        )
    values[count:] = np.nan  # the last line may be padded
    table.rate = 1 / interval
    table.steps = (f"its header gives {count} samples, {interval:g} s apart",)
    return table


def read_knet(name: str, text: str) -> Table:
    """Read a K-NET or KiK-net file, and remove the instrument's offset, which the format leaves in."""
    scale = _KNET_SCALE.search(text)
    rate = _KNET_RATE.search(text)
    memo = re.search(r"^Memo", text, re.M)
    assert scale and rate
    if not (memo and _float(scale[2]) > 0 and _float(rate[1]) > 0):
        raise InputError(f"{name}: its K-NET header is damaged")
    table, values = _series(name, "K-NET record", text, text.count("\n", 0, memo.end()) + 1, "gal")
    values -= np.nanmean(values)
    values *= _float(scale[1]) / _float(scale[2])
    table.rate = _float(rate[1])
    table.steps = (f"its header gives {rate[1]} Hz and the scale; the mean count is taken as zero",)
    return table


def open_plain(name: str, content: bytes, encoding: str, spec: RecordingFile, expected: list[str]) -> Table:
    """Open a text table; or one series, where there are no headings and the lines run on into each other."""
    lines = list(
        itertools.islice(io.TextIOWrapper(io.BytesIO(content), encoding, errors="replace"), _SNIFFED_LINES)
    )
    first = next(
        (i for i, line in enumerate(lines) if _is_samples(line) and all(map(_is_samples, lines[i : i + 3]))),
        0,
    )
    preamble = "".join(lines[:first])
    table = None
    rows = [_samples(line) for line in itertools.takewhile(_is_samples, lines[first:])]
    try:
        table = TextTable(name, content, spec.decimal, expected)
    except InputError:
        if not _is_wrapped(name, rows, spec):
            raise
    if table and spec.wrapped is not True:
        headed = any(table.names) and len(table.names) == len(rows[0] if rows else table.names)
        if headed and not table.header_problem and not _runs_on(rows, spec):  # a remark can pass for headings
            return _with_stated_rate(table, preamble) if len(table.numeric) == 1 else table
        if table.layout.decimal == "," or spec.time_column is not None or not _is_wrapped(name, rows, spec):
            return (
                _with_stated_rate(table, preamble)
                if len(table.numeric) == 1 or table.header_problem
                else table
            )
    series, values = _series(
        name, "wrapped samples", content.decode(encoding, "replace"), first, _stated_unit(preamble)
    )
    series.steps = (f"its lines run on into each other, as one series of {len(values):,} samples",)
    return _with_stated_rate(series, preamble)


def _is_wrapped(name: str, rows: list[list[float]], spec: RecordingFile) -> bool:
    if (wrapped := _runs_on(rows, spec)) is None:
        raise InputError(
            f"{name}: its {len(rows[0])} numbers a line could be columns, or one series that runs on; "
            "set wrapped to false or true"
        )
    return wrapped


def _runs_on(rows: list[list[float]], spec: RecordingFile) -> bool | None:
    """Return whether the lines are one wrapped series, or None if that is unclear.

    In one series, the step from a line's end to the next line's start is like those within a line.
    """
    if spec.wrapped is not None or len(rows) < 4 or len(rows[0]) < 2 or len(set(map(len, rows[:-1]))) > 1:
        return bool(spec.wrapped)
    grid = np.array(rows[:-1]).clip(-1e100, 1e100)
    steps = np.diff(grid[:, 0])
    if (steps > 0).all() and np.ptp(steps) < 0.5 * steps.mean() and not spec.sample_rate:
        return False  # the first column is a clock
    along = np.abs(np.c_[np.diff(grid)[:-1], grid[1:, 0] - grid[:-1, -1]]).mean(axis=0)
    down = np.abs(np.diff(grid, axis=0)).mean(axis=0)
    even = along.max() <= _ALIKE * along.min() and down.max() <= _ALIKE * down.min()
    if even and along.mean() < _SMOOTHER * down.mean():
        return True
    if along.max() > 3 * along.min() or down.max() > 3 * down.min() or along.mean() > 3 * down.mean():
        return False
    return None


def _with_stated_rate(table: Table, preamble: str) -> Table:
    rates = {1 / interval for pair in _INTERVAL.findall(preamble) if (interval := _float("".join(pair))) > 0}
    rates |= {rate for rate in map(_float, _RATE.findall(preamble)) if rate > 0}
    if len(rates) == 1:
        table.rate = rates.pop()
        table.steps += (f"the text above the samples gives the rate, {table.rate:g} Hz",)
    if table.names == ("",) and (unit := _stated_unit(preamble)):
        table.names = (f"samples [{unit}]",)
    return table


def _stated_unit(preamble: str) -> str | None:
    stated = [word.rstrip(".") for word in _UNIT.findall(preamble)]
    units = {unit: word for word in stated if (unit := parse_unit(word)) and unit.dimension != "time"}
    return next(iter(units.values())) if len(units) == 1 else None


def _series(
    name: str, format_name: str, text: str, skipped: int, unit: str | None
) -> tuple[ArrayTable, Array]:
    """Return a table of one series, and its array of values. An unreadable or short line leaves a gap."""
    numbered = [
        (number, line)
        for number, line in enumerate(text.splitlines()[skipped:], skipped + 1)
        if line.strip(" \t\0\x1a")
    ]
    while numbered and not _is_samples(numbered[-1][1]):
        numbered.pop()
    rows = [_samples(line) if _is_samples(line) else [] for _, line in numbered]
    width = max(map(len, rows[:3]), default=0)
    rows = [
        row if len(row) == width or (i == len(rows) - 1 and len(row) < width) else [np.nan] * width
        for i, row in enumerate(rows)
    ]
    values = np.fromiter(itertools.chain.from_iterable(rows), float)
    lines = np.repeat([number for number, _ in numbered], list(map(len, rows)))
    return ArrayTable(name, format_name, [(f"samples [{unit}]" if unit else "", values)], lines), values


def _is_samples(line: str) -> bool:
    return len(line) < 2000 and bool(_ONLY_NUMBERS.fullmatch(line))


def _samples(line: str) -> list[float]:
    return list(map(_float, _NUMBERS.findall(line)))


def _float(text: str) -> float:
    return float(text.lower().replace("d", "e"))
