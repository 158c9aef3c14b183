"""Units of recorded columns, and how headers spell them."""

import math
import re
import unicodedata
from typing import NamedTuple

QUANTITIES = ("displacement", "velocity", "acceleration")
SI_UNITS = {"length": ("m", "m/s", "m/s²"), "angle": ("rad", "rad/s", "rad/s²")}
STANDARD_GRAVITY = 9.80665  # m/s², the unit "g"


class Unit(NamedTuple):
    dimension: str  # "length", "angle" or "time"
    order: int  # 0 for a displacement, 1 for a velocity, 2 for an acceleration
    factor: float  # to SI


def _spellings(dimension: str, factors: dict[str, float]) -> dict[str, Unit]:
    return {name: Unit(dimension, 0, factor) for names, factor in factors.items() for name in names.split()}


_BASES = _spellings(
    "length",
    {
        "m metre metres meter meters": 1.0,
        "cm centimetres centimeters": 1e-2,
        "mm millimetres millimeters": 1e-3,
        "um μm": 1e-6,
        "in inch inches": 0.0254,
        "ft foot feet": 0.3048,
    },
) | _spellings("angle", {"rad radian radians": 1.0, "mrad": 1e-3, "deg degree degrees ° o": math.pi / 180})
_TIMES = _spellings(
    "time",
    {
        "s sec secs second seconds": 1.0,
        "ms msec millis milliseconds": 1e-3,
        "us μs usec micros microseconds": 1e-6,
        "ns nanoseconds": 1e-9,
        "min minutes": 60.0,
        "h hours": 3600.0,
    },
)
_PER_SECOND = {1: ("/s", "s-1", "ps"), 2: ("/s2", "/s/s", "s-2", "ps2")}
_UNITS = {
    **{
        base + ending: unit._replace(order=order)
        for base, unit in _BASES.items()
        for order, endings in _PER_SECOND.items()
        for ending in endings
    },
    **_BASES,
    **_TIMES,
    "g": Unit("length", 2, STANDARD_GRAVITY),
    "mg": Unit("length", 2, STANDARD_GRAVITY / 1000),
    "gal": Unit("length", 2, 0.01),
    "km/h": Unit("length", 1, 1 / 3.6),
    **dict.fromkeys(("kn", "kt", "kts", "knots"), Unit("length", 1, 1852 / 3600)),
    "dps": Unit("angle", 1, math.pi / 180),
}

_BRACKETED = re.compile(r"(.*?)\s*[(\[{（]([^()\[\]{}（）]*)[)\]}）]\s*$")
_SUFFIXED = re.compile(r"(.+?)[_ ,/]+([^_ ,]+(_s2?)?)$", re.IGNORECASE)
_TOO_VAGUE_AS_SUFFIX = ("in", "o", "h", "min")  # "x_in" and "x_min" are seldom units


def parse_unit(text: str) -> Unit | None:
    """Parse a unit in any of its usual spellings, such as "m/s²", "m/s^2", "m s-2" or "M/SEC2"."""
    # Only their case tells these from knots, milli-g and milliseconds.
    if text.strip() in ("kN", "KN", "Mg", "Ms"):
        return None
    plain = unicodedata.normalize("NFKC", text).casefold().replace("\u2212", "-").replace("_", "/")
    return _UNITS.get(re.sub(r"[\s^*·.]", "", plain).replace("/sec", "/s"))


def split_header(header: str) -> tuple[str, str | None]:
    """Return a column's bare name, and the unit that it states in brackets or as a suffix."""
    bracketed = _BRACKETED.match(header)
    if bracketed:
        return bracketed[1], bracketed[2].strip()
    suffixed = _SUFFIXED.match(header)
    if suffixed and parse_unit(suffixed[2]) and suffixed[2].casefold() not in _TOO_VAGUE_AS_SUFFIX:
        return suffixed[1], suffixed[2]
    unit = parse_unit(header)
    return header, header if unit and unit.dimension == "time" and len(header) > 3 else None
