"""Read a wave climate: a hindcast, a buoy's record from NDBC, or a scatter diagram."""

import re
from dataclasses import astuple, dataclass
from itertools import chain
from pathlib import Path

import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError
from sealegs.files import as_text, read_bytes
from sealegs.models.deck.motions.jonswap import spectrum_shape
from sealegs.models.sea.waves import GRAVITY
from sealegs.readers.climates.scatter_diagrams import HEIGHT, PERIODS, read_scatter
from sealegs.readers.recordings.formats import SIZE_LIMIT
from sealegs.readers.tables.text_table import TextTable
from sealegs.readers.tables.units import parse_unit, split_header

_WEIGHT = re.compile(r"counts?|hours|occurrences?|prob(ability)?|freq(uency)?|percent(age)?|share|weights?")
_DATED = re.compile(r"day|dd|(date ?)?time( ?stamp)?|date")
_NDBC = re.compile(r"\A#?(YY(?:YY)? +MM +DD .*\n)(?:#yr .*\n)?")
_DATES = (  # any of whose groups may be the month
    re.compile(r"(?<![\d.])\d{4}[-/](\d\d?)[-/]\d\d?(?!\d)"),
    re.compile(r"(?<![\d.])(\d\d?)[-/.](\d\d?)[-/.]\d{4}(?!\d)"),
)
_STEEPEST = 0.1  # height over the peak's wavelength; real seas stay below 0.06
_HIGHEST, _LONGEST = 30.0, 60.0  # m and s; more is a placeholder, such as 99
# The spectral moments whose ratio is each mean period, and the root that is taken of it.
_MOMENTS = {"zero-crossing": (0, 2, 2), "mean": (0, 1, 1), "energy": (-1, 0, 1)}


@dataclass(frozen=True)
class Climate:
    name: str
    heights: Array  # m, significant
    periods: Array  # s, of the peak
    weights: Array  # they sum to one
    months: np.ndarray | None  # from 1, or 0 where a date is unreadable
    notes: tuple[str, ...]


def read_climate(path: Path, gamma: float) -> Climate:
    """`gamma` is that of the JONSWAP spectrum, by which other periods become the peak's."""
    text = as_text(read_bytes(path, "climate", SIZE_LIMIT))
    months = None
    if scatter := read_scatter(path.name, text):
        kind, values, notes = scatter
    else:
        kind, values, months, notes = _read_rows(path.name, text)
    heights, periods, weights = values
    known = (heights >= 0) & (heights < _HIGHEST) & (periods > 0) & (periods < _LONGEST)
    known &= (weights >= 0) & (weights < 1e15)
    if not weights[known].sum() > 0:
        raise InputError(f"{path.name} holds no sea with both a height and a period")
    if not known.all():
        notes.append(
            f"{known.sum():,} of its {len(known):,} rows have a height and a period, and only those count"
        )
    if kind != "peak":
        periods = periods * (factor := peak_period_over(kind, gamma))
        notes.append(
            f"it gives the {kind} period, which is multiplied by {factor:.3f} to give the peak period of a "
            f"JONSWAP spectrum with a gamma of {gamma:g}"
        )
    shares = weights[known] / weights[known].sum()
    if shares @ (heights[known] > _STEEPEST * GRAVITY / (2 * np.pi) * periods[known] ** 2) > 0.5:
        raise InputError(
            f"{path.name}: its seas are steeper than water can stand; check their unit, and that a scatter "
            "diagram's corner names its rows first"
        )
    months = None if months is None else months[known]
    return Climate(path.name, heights[known], periods[known], shares, months, tuple(notes))


def peak_period_over(kind: str, gamma: float) -> float:
    lower, higher, root = _MOMENTS[kind]
    frequencies = np.geomspace(0.3, 200, 4000)  # in multiples of the peak's
    energy = spectrum_shape(frequencies, gamma) * frequencies
    return float((energy @ frequencies**higher / (energy @ frequencies**lower)) ** (1 / root))


def _read_rows(name: str, text: str) -> tuple[str, Array, np.ndarray | None, list[str]]:
    """The kind of period; heights, periods and weights; any months; and notes."""
    text = _NDBC.sub(lambda header: header[1].replace(" SwH", " swell"), text)
    table = TextTable(name, text.encode())
    titles = [" ".join(re.findall("[a-z0-9]+", split_header(title)[0].lower())) for title in table.names]

    def find(pattern: re.Pattern[str]) -> list[int]:
        found = [i for i, title in enumerate(titles) if pattern.fullmatch(re.sub(r" \d+$", "", title))]
        if len(found) > 1:
            rivals = " and ".join(repr(table.title(i)) for i in found[:3])
            raise InputError(f"{name} has both {rivals}; keep one site's columns")
        return found

    height = find(HEIGHT)
    kinds = (kind for kind, pattern in PERIODS.items() if find(pattern))
    first = next(kinds, None)
    if not height or not first:
        raise InputError(
            f"{name} needs a column of significant height, such as Hs, and one of period, such as Tp or Tz; "
            "or else a scatter diagram, with a corner such as Hs/Tp"
        )
    # A buoy may have had no peak period for years, with its column full of placeholders.
    filled = (
        kind for kind in chain([first], kinds) if (table.read(find(PERIODS[kind])).values < _LONGEST).any()
    )
    kind = next(filled, first)
    dated = bool(table.stamps) or any(map(_DATED.fullmatch, titles))
    columns = [*height, *find(PERIODS[kind])]
    weight = [] if dated else find(_WEIGHT)
    month = [i for i, title in enumerate(table.names) if title == "MM" or title.lower() == "month"][:1]
    dates = month or list(table.stamps[:1])
    values, lines, _ = astuple(table.read([*columns, *weight, *dates]))
    values[0] *= _factor(table, columns[0], "length")
    values[1] *= _factor(table, columns[1], "time")
    weights = values[2] if weight else np.ones(values.shape[1])
    note = f"its {' and '.join(repr(table.title(i)) for i in columns)} are read"
    notes = [
        note + (f", weighted by {table.title(weight[0])!r}" if weight else ", and each row counts alike")
    ]
    months = _months(values[-1], bool(month)) if dates else None
    if months is None and (months := _written_months(text.split("\n"), lines)) is None and dated:
        notes.append("its dates do not show their months")
    return kind, np.array([values[0], values[1], weights]), months, notes


def _factor(table: TextTable, column: int, dimension: str) -> float:
    stated = split_header(table.names[column])[1]
    unit = parse_unit(stated or "")
    if stated and not (unit and (unit.dimension, unit.order) == (dimension, 0)):
        raise InputError(f"{table.name}: {table.title(column)!r} is in no known unit of {dimension}")
    return unit.factor if unit else 1.0


def _months(values: Array, counted: bool) -> np.ndarray | None:
    """From their numbers, or from stamps. A time of day has none."""
    if counted:
        return np.where(np.isin(values, range(1, 13)), values, 0).astype(int)
    if not (np.abs(values) > 86_400).any():
        return None
    months = np.nan_to_num(values).astype("datetime64[s]").astype("datetime64[M]").astype(int) % 12 + 1
    return np.where(np.isfinite(values), months, 0)


def _written_months(lines: list[str], rows: np.ndarray) -> np.ndarray | None:
    """From dates that are no stamps. Where the day may come first, some day past 12 must settle it."""
    for pattern in _DATES:
        found = [pattern.search(lines[row - 1]) for row in rows]
        numbers = np.array([match.groups() if match else ["0"] * pattern.groups for match in found], int)
        fitting = [column for column in numbers.T if 0 < column.max() <= 12]
        if len(fitting) == 1:
            return np.asarray(fitting[0])
    return None
