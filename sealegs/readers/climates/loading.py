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
from sealegs.readers.tables.table import SIZE_LIMIT
from sealegs.readers.tables.text_table import TextTable
from sealegs.readers.tables.units import parse_unit, split_header

_WEIGHT = re.compile(r"counts?|hours|occurrences?|prob(ability)?|freq(uency)?|percent(age)?|share|weights?")
_DATED = re.compile(r"day|dd|(date ?)?time( ?stamp)?|date")
_NDBC = re.compile(r"\A#?(YY(?:YY)? +MM +DD .*\n)(?:#yr .*\n)?")
_DATES = (  # any group may be the month
    re.compile(r"(?<![\d.])\d{4}[-/](\d\d?)[-/]\d\d?(?!\d)"),
    re.compile(r"(?<![\d.])(\d\d?)[-/.](\d\d?)[-/.]\d{4}(?!\d)"),
)
_MAX_STEEPNESS = 0.1  # height over the peak's wavelength; real seas stay below 0.06
_MAX_HEIGHT = 30.0  # m; more is a placeholder, such as 99
_MAX_PERIOD = 60.0  # s
# For each mean period: the two spectral moments whose ratio it is, and the root that is taken of that ratio.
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
    """Read a climate's file. Other periods become peak periods by a JONSWAP spectrum with this `gamma`."""
    text = as_text(read_bytes(path, "climate", SIZE_LIMIT))
    months = None
    if scatter := read_scatter(path.name, text):
        kind, values, notes = scatter
    else:
        kind, values, months, notes = _read_rows(path.name, text)
    heights, periods, weights = values
    valid = (heights >= 0) & (heights < _MAX_HEIGHT) & (periods > 0) & (periods < _MAX_PERIOD)
    valid &= (weights >= 0) & (weights < 1e15)
    if not weights[valid].sum() > 0:
        raise InputError(f"{path.name} holds no sea with both a height and a period")
    if not valid.all():
        notes.append(
            f"{valid.sum():,} of its {len(valid):,} rows have a height and a period, and only those count"
        )
    if kind != "peak":
        factor = peak_period_ratio(kind, gamma)
        periods = periods * factor
        notes.append(
            f"it gives the {kind} period, which is multiplied by {factor:.3f} to give the peak period of a "
            f"JONSWAP spectrum with a gamma of {gamma:g}"
        )
    shares = weights[valid] / weights[valid].sum()
    if shares @ (heights[valid] > _MAX_STEEPNESS * GRAVITY / (2 * np.pi) * periods[valid] ** 2) > 0.5:
        raise InputError(
            f"{path.name}: its seas are steeper than water can stand; check their unit, and that a scatter "
            "diagram's corner names its rows first"
        )
    months = None if months is None else months[valid]
    return Climate(path.name, heights[valid], periods[valid], shares, months, tuple(notes))


def peak_period_ratio(kind: str, gamma: float) -> float:
    """Return a JONSWAP spectrum's peak period over its zero-crossing, mean or energy period."""
    lower, higher, root = _MOMENTS[kind]
    frequencies = np.geomspace(0.3, 200, 4000)  # in multiples of the peak's
    energy = spectrum_shape(frequencies, gamma) * frequencies
    return float((energy @ frequencies**higher / (energy @ frequencies**lower)) ** (1 / root))


def _read_rows(name: str, text: str) -> tuple[str, Array, np.ndarray | None, list[str]]:
    """Return the kind of period; the heights, periods and weights; any months; and notes."""
    text = _NDBC.sub(lambda header: header[1].replace(" SwH", " swell"), text)
    table = TextTable(name, text.encode())
    titles = [" ".join(re.findall("[a-z0-9]+", split_header(title)[0].lower())) for title in table.names]

    def find(pattern: re.Pattern[str]) -> list[int]:
        found = [i for i, title in enumerate(titles) if pattern.fullmatch(re.sub(r" \d+$", "", title))]
        if len(found) > 1:
            candidates = " and ".join(repr(table.title(i)) for i in found[:3])
            raise InputError(f"{name} has both {candidates}; keep one site's columns")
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
        kind for kind in chain([first], kinds) if (table.read(find(PERIODS[kind])).values < _MAX_PERIOD).any()
    )
    kind = next(filled, first)
    dated = bool(table.timestamp_columns) or any(map(_DATED.fullmatch, titles))
    columns = [*height, *find(PERIODS[kind])]
    weight = [] if dated else find(_WEIGHT)
    month = [i for i, title in enumerate(table.names) if title == "MM" or title.lower() == "month"][:1]
    dates = month or list(table.timestamp_columns[:1])
    values, lines, _ = astuple(table.read([*columns, *weight, *dates]))
    values[0] *= _si_factor(table, columns[0], "length")
    values[1] *= _si_factor(table, columns[1], "time")
    weights = values[2] if weight else np.ones(values.shape[1])
    note = f"its {' and '.join(repr(table.title(i)) for i in columns)} are read"
    notes = [
        note + (f", weighted by {table.title(weight[0])!r}" if weight else ", and each row counts alike")
    ]
    months = _months(values[-1], bool(month)) if dates else None
    if months is None and (months := _months_from_text(text.split("\n"), lines)) is None and dated:
        notes.append("its dates do not show their months")
    return kind, np.array([values[0], values[1], weights]), months, notes


def _si_factor(table: TextTable, column: int, dimension: str) -> float:
    stated = split_header(table.names[column])[1]
    unit = parse_unit(stated or "")
    if stated and not (unit and (unit.dimension, unit.order) == (dimension, 0)):
        raise InputError(f"{table.name}: {table.title(column)!r} is in no known unit of {dimension}")
    return unit.factor if unit else 1.0


def _months(values: Array, are_month_numbers: bool) -> np.ndarray | None:
    """Return the months of month numbers, or of timestamps. Times of day give None."""
    if are_month_numbers:
        return np.where(np.isin(values, range(1, 13)), values, 0).astype(int)
    if not (np.abs(values) > 86_400).any():
        return None
    months = np.nan_to_num(values).astype("datetime64[s]").astype("datetime64[M]").astype(int) % 12 + 1
    return np.where(np.isfinite(values), months, 0)


def _months_from_text(lines: list[str], rows: np.ndarray) -> np.ndarray | None:
    """Find the months in dates that are not ISO timestamps. Where the day may come first, a day past 12 must
    settle the order."""
    for pattern in _DATES:
        found = [pattern.search(lines[row - 1]) for row in rows]
        numbers = np.array([match.groups() if match else ["0"] * pattern.groups for match in found], int)
        fitting = [column for column in numbers.T if 0 < column.max() <= 12]
        if len(fitting) == 1:
            return np.asarray(fitting[0])
    return None
