"""RAOs as a file writes them, and the one conversion from its conventions to the deck's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError
from sealegs.models.sea.vessel import MOTIONS, Origin, RaoRows
from sealegs.models.sea.waves import GRAVITY

DEGREE = np.pi / 180
METRES = {"m": 1.0, "mm": 1e-3, "cm": 1e-2, "km": 1e3, "ft": 0.3048, "in": 0.0254}

Options = Mapping[str, Mapping[str, Mapping[str, Any]]]  # by key and value, the `Conventions` that it sets

_MAX_COUNTS = {"speeds": 1000, "headings": 1000, "frequencies": 10_000}
_MAX_ROWS = 1_000_000
_ROUNDED = 0.25 * DEGREE  # as 6.28 is from a whole turn


class Conventions(NamedTuple):
    """A file's conventions of sign, heading, phase and unit. The defaults are the deck's own."""

    surge: int = 1  # the sign of each motion
    sway: int = 1
    heave: int = 1
    roll: int = 1
    pitch: int = 1
    yaw: int = 1
    zero: float = 0.0  # rad from the bow towards port, where the file's headings start
    sense: int = 1  # they grow towards port
    towards: bool = False  # a heading is where the waves go
    lead: int = 1
    event: float = 0.0  # rad after the crest, of the moment that phases count from
    column: str = "frequency"  # or "hertz", "period", "deep wavenumber" or "wavenumber"
    per: str = "amplitude"  # what rotations are divided by; or the wave's "slope" or "steepness"
    angle_unit: float = 1.0  # rad
    phase_unit: float = 1.0
    heading_unit: float = 1.0


def fixed_by_format(towards: bool, lead: bool) -> dict[str, Any]:
    """Return a `RaoTable`'s options for a format that leaves none. They name what a converted file got
    wrong."""
    headings = {"where the waves come from": {"towards": False}, "where the waves go": {"towards": True}}
    phases = {"lags": {"lead": -1}, "leads": {"lead": 1}}
    return {
        "options": {"headings": headings, "phases": phases},
        "stated": {"headings": list(headings)[towards], "phases": list(phases)[lead]},
        "wording": "{key} read as {value}",
    }


@dataclass(frozen=True, eq=False)
class RaoTable:
    """A file's RAOs, row by row, in the file's own conventions."""

    name: str
    format_name: str  # its format, in words
    conditions: Array  # [row, (speed in m/s, heading, period or frequency)]
    amplitudes: Array  # [row, axis]
    phases: Array
    origin: Origin
    options: Options
    stated: Mapping[str, str]
    wording: str  # of one key and its value, as the file's owner would put it right
    fixed: Conventions = field(default_factory=Conventions)
    length: float = 1.0  # m, that rotations and wavenumbers are scaled by
    why_length_assumed: str = ""  # why that is only assumed
    depth: float | None = None  # m, of the water
    wave_origin: tuple[float, float] = (0.0, 0.0)  # m from the origin, of the wave that phases refer to
    symmetry: str | None = None  # as `make_vessel` takes it
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        parts = (self.conditions, self.amplitudes, self.phases)
        if not len(self.amplitudes) or not all((np.abs(part) < 1e30).all() for part in parts):
            raise InputError(f"{self.name} must hold rows of finite numbers")
        check_size(self.name, [len(np.unique(column)) for column in self.conditions.T])
        if self.conditions[:, 2].min() < 1e-12:
            raise InputError(f"{self.name} needs at least two frequencies, all above zero")


def check_size(name: str, counts: Sequence[float]) -> None:
    """Refuse a table with too many speeds, headings or frequencies, which are `counts` in that order."""
    for (what, most), count in zip(_MAX_COUNTS.items(), counts, strict=True):
        if count > most:
            raise InputError(f"{name} has {count:,.0f} {what}; the limit for a vessel is {most:,}")
    if np.prod(counts, dtype=float) > _MAX_ROWS:
        raise InputError(
            f"{name} has {np.prod(counts, dtype=float):,.0f} combinations of speed, heading and frequency; "
            f"the limit for a vessel is {_MAX_ROWS:,}"
        )


def choose(name: str, key: str, wanted: str | int | None, known: Sequence[str]) -> int:
    """Return the index of a body or a draught, given its name or its number from 1."""
    if wanted is None and len(known) == 1:
        return 0
    if str(wanted) in known:
        return known.index(str(wanted))
    if isinstance(wanted, int) and 1 <= wanted <= len(known):
        return wanted - 1
    several = {"body": "bodies"}.get(key, f"{key}s")
    problem = f"holds {len(known)} {several}" if wanted is None else f"has no {key} {wanted!r}"
    listed = ", ".join(each if each.isdecimal() else repr(each) for each in known[:20])
    raise InputError(f"{name} {problem}; set deck.sea.{key} to one of {listed}")


def unit_of_gravity(name: str, gravity: float) -> float:
    """Return a file's unit of length [m], which some formats show by their gravity alone."""
    for metres in METRES.values():
        if abs(gravity * metres / GRAVITY - 1) < 0.03:
            return metres
    raise InputError(f"{name} has a gravity of {gravity:g}, so its lengths and times are in no known unit")


def wavenumbers(frequencies: Array, depth: float | None) -> Array:
    """Solve the dispersion relation ω² = g k tanh(k h) for k [rad/m], by Newton's method."""
    deep = frequencies**2 / GRAVITY
    if depth is None or not 0 < depth < np.inf:
        return deep
    k = deep / np.sqrt(np.tanh(deep * depth))
    for _ in range(4):
        tanh = np.tanh(k * depth)
        k = k - (k * tanh - deep) / (tanh + k * depth * (1 - tanh**2))
    return np.asarray(k)


def to_frequencies(values: Array, column: str, length: float, depth: float | None) -> Array:
    if column.endswith("wavenumber"):
        k = values / length
        shallow = np.tanh(k * depth) if column == "wavenumber" and depth else 1.0
        return np.asarray(np.sqrt(GRAVITY * k * shallow))
    return {"frequency": values, "hertz": 2 * np.pi * values, "period": 2 * np.pi / values}[column]


def convert(table: RaoTable, changes: Mapping[str, str] | None = None) -> RaoRows:
    """Convert a table to the deck's conventions from those that it states, but for any `changes`."""
    conventions = table.fixed
    for key, value in {**table.stated, **(changes or {})}.items():
        conventions = conventions._replace(**table.options[key][value])
    speeds, angles, column = table.conditions.T
    frequencies = to_frequencies(column, conventions.column, table.length, table.depth)
    angles = angles * conventions.heading_unit
    right_angles = (angles / (np.pi / 2)).round() * np.pi / 2
    if (np.diff(np.unique(angles)) > 2 * _ROUNDED).all():
        angles = np.where(np.abs(angles - right_angles) < _ROUNDED, right_angles, angles)
    headings = conventions.zero + conventions.sense * angles + np.pi * conventions.towards

    slope = wavenumbers(frequencies, None)
    per_metre = {
        "amplitude": np.full_like(slope, 1 / table.length),
        "slope": slope,
        "steepness": slope / np.pi,
    }[conventions.per]
    # The water at the origin lags behind that at a point which lies upwave.
    upwave = np.c_[np.cos(headings), np.sin(headings)] @ table.wave_origin
    shift = wavenumbers(frequencies, table.depth) * upwave - conventions.event
    raos = table.amplitudes * np.exp(
        1j * (conventions.lead * conventions.phase_unit * table.phases + shift[:, None])
    )
    raos *= conventions[: len(MOTIONS)]
    raos[:, 3:] *= conventions.angle_unit * per_metre[:, None]
    kept = angles < angles.min() + 2 * np.pi - _ROUNDED / 10  # a closing 360° repeats 0°
    return RaoRows(speeds[kept], headings[kept], frequencies[kept], raos[kept])
