"""A scatter diagram: how often each significant height comes with each period."""

import re

import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError
from sealegs.readers.tables.cells import to_number
from sealegs.readers.tables.layout import SPACES, split
from sealegs.readers.tables.units import parse_unit

HEIGHT = re.compile(r"hs|hm0|hmo|hsig|swh|wvht|vhm0|sig(nificant)?( wave)? height")
PERIODS = {  # the first that a file has is taken
    "peak": re.compile(r"tp|tpeak|dpd|pp1d|vtpk|peak( wave)? period"),
    "zero-crossing": re.compile(r"tz|tm?02|apd|mp2|vtm02|(mean )?zero( up| down)? ?crossing( wave)? period"),
    "mean": re.compile(r"tm?01|mp1"),
    "energy": re.compile(r"te|tm10|vtm10|energy period"),
}

_NUMBER = r"\d+(?:[.,]\d+)?(?:[eE][-+]?\d\d?)?"
_BIN = re.compile(
    rf"[\[(]?\s*([<>≤≥]?)=?\s*({_NUMBER})\s*(?:(?:-|–|to)\s*({_NUMBER}))?\s*(?:[a-z]{{1,4}})?\s*[\])]?"
    r"(?:\s*\|.*)?"  # some put the bin's total after a bar
)
_TOTAL = re.compile(r"(?i)sum|totals?|all|cum\w*\.?|")
_SNIFFED_LINES = 30
_MAX_BINS = 200
_BIN_POINTS = (np.arange(8) + 0.5) / 8  # of a bin, over which its share is spread


def read_scatter(name: str, text: str) -> tuple[str, Array, list[str]] | None:
    """Return the kind of period; the heights, periods and weights; and notes. Any other table gives None.

    The diagram's corner names the rows first and the columns second, as in Hs/Tz.
    """
    lines = [line for line in text.split("\n", 10 * _MAX_BINS)[:-1] if line.strip(' \t,;"')]
    for first, line in enumerate(lines[:_SNIFFED_LINES]):
        delimiter = next((mark for mark in "\t;," if line.count(mark) > 1), SPACES)
        corner, *headings = (cell.strip() for cell in split(line, delimiter))
        while headings and _TOTAL.fullmatch(headings[-1]):
            headings.pop()
        if len(headings) > 1 and all(map(_BIN.fullmatch, headings)) and re.search(r"(?i)\bH(s|m0)\b", corner):
            rows = [[cell.strip() for cell in split(each, delimiter)] for each in lines[first + 1 :]]
            rows = [row for row in rows if not _TOTAL.fullmatch(row[0])]
            return _read(name, corner, headings, rows, delimiter)
    return None


def _read(
    name: str, corner: str, headings: list[str], rows: list[list[str]], delimiter: str
) -> tuple[str, Array, list[str]]:
    words = re.findall("[a-z0-9]+", corner.lower())
    kinds = [(i, kind) for i, word in enumerate(words) for kind in PERIODS if PERIODS[kind].fullmatch(word)]
    if len(kinds) != 1:
        raise InputError(f"{name}: its corner {corner!r} must name the period, as Hs/Tp or Hs/Tz does")
    if not 1 < len(rows) <= _MAX_BINS or len(headings) > _MAX_BINS:
        raise InputError(f"{name}: a scatter diagram has 2 to {_MAX_BINS} rows and columns")
    counts = np.zeros((len(rows), len(headings)))
    for i, (label, *cells) in enumerate(rows):
        numbers = [_number(cell, delimiter) if cell.strip("-–.") else 0.0 for cell in cells[: len(headings)]]
        whole = len(numbers) == len(headings) or delimiter != SPACES
        if not (_BIN.fullmatch(label) and whole and np.greater_equal(numbers, 0).all()):
            raise InputError(f"{name}: the row {label[:30]!r} needs a bin's label, and a count in each cell")
        counts[i, : len(numbers)] = numbers
    heights, rows_are_centres = _bins(name, [row[0] for row in rows])
    periods, columns_are_centres = _bins(name, headings)
    if kinds[0][0] < next(i for i, word in enumerate(words) if HEIGHT.fullmatch(word)):
        heights, periods = periods, heights
        counts = counts.T
    labels = re.findall("[a-z]+", " ".join([*headings, *(row[0] for row in rows)]))
    units = {
        unit.factor
        for unit in map(parse_unit, {*words, *labels} - {"in"})
        if unit and unit[:2] == ("length", 0)
    }
    if len(units) > 1:
        raise InputError(f"{name}: its heights are labelled in more than one unit")
    grids = np.broadcast_arrays(
        heights[:, None, :, None] * max(units, default=1.0),
        periods[None, :, None, :],
        counts[..., None, None],
    )
    notes = ["each cell's share is spread evenly over its bin"]
    if rows_are_centres or columns_are_centres:
        notes.append("a single number is taken for the middle of its bin")
    return kinds[0][1], np.reshape(grids, (3, -1))[:, grids[2].ravel() > 0], notes


def _number(cell: str, delimiter: str) -> float:
    text = cell.rstrip("% ")
    return to_number(text, "," if delimiter != "," and "," in text else ".")


def _bins(name: str, labels: list[str]) -> tuple[Array, bool]:
    """Return points across each bin as [bin, point], and whether the labels are the bins' centres."""
    parts = [_BIN.fullmatch(label) for label in labels]
    signs, lows, highs = zip(*(part.groups() for part in parts if part), strict=True)
    low, high = (
        np.array([float((text or "nan").replace(",", ".")) for text in side]) for side in (lows, highs)
    )
    centres = not any(signs) and np.isnan(high).all()
    if centres:
        order = np.sort(low)
        edges = np.r_[
            1.5 * order[0] - order[1] / 2, (order[1:] + order[:-1]) / 2, 1.5 * order[-1] - order[-2] / 2
        ]
        index = np.searchsorted(order, low)
        low = edges[index].clip(0)
        high = edges[index + 1]
    elif not np.isnan(high).all():
        width = np.nanmedian(high - low)
        under = np.isin(signs, ["<", "≤"])
        over = np.isin(signs, [">", "≥"])
        high = np.where(under, low, np.where(over, low + width, high))
        low = np.where(under, low - width, low).clip(0)
    if not (high > low).all() or len(set(low)) < len(low):
        raise InputError(f"{name}: label its bins by their middles, or by ranges such as 1-2, each once")
    return low[:, None] + np.outer(high - low, _BIN_POINTS), bool(centres)
