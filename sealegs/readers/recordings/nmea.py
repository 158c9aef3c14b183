"""A log of NMEA 0183 sentences as a table, with a row for each time that it states."""

import functools
import math
import operator
import re

import numpy as np

from sealegs.readers.recordings.cells import to_number
from sealegs.readers.recordings.table import ArrayTable, Table

_SENTENCE = re.compile(r"\$([A-Z]{5}),([^*$\r\n]*)(?:\*([0-9A-Fa-f]{2}))?")
_DAY = 86_400.0  # s
_EQUATORIAL_RADIUS, _ECCENTRICITY_SQUARED = 6_378_137.0, 0.00669438  # WGS 84
_TIMED = ("GGA", "RMC", "PASHR")  # their first field is the time
_FIELDS = {  # column: place among the sentence's fields
    "GGA": {"altitude [m]": 8},
    "RMC": {"speed [kn]": 6},
    "HDT": {"heading [deg]": 0},
    "PASHR": {"heading [deg]": 1, "roll [deg]": 3, "pitch [deg]": 4, "heave [m]": 5},
    "PRDID": {"pitch [deg]": 0, "roll [deg]": 1, "heading [deg]": 2},
}


def is_log(head: str) -> bool:
    return 2 * len(_SENTENCE.findall(head)) > max(head.count("\n"), 4)


def read_log(name: str, text: str) -> Table:
    """A sentence without a time belongs to the latest one with. Those with a wrong checksum are left out."""
    found = [
        (number, match)
        for number, line in enumerate(text.splitlines(), 1)
        if (match := _SENTENCE.search(line))
    ]
    sound = [(number, match) for number, match in found if _is_sound(match)]
    checked = 2 * len(sound) > len(found)  # some loggers write no true checksums at all
    rows: list[dict[str, float]] = []
    for number, match in sound if checked else found:
        kind, fields = match[1] if match[1] in _FIELDS else match[1][2:], [*match[2].split(","), *[""] * 12]
        if kind in _TIMED and math.isfinite(time := _seconds(fields[0])):
            time += _DAY * round((rows[-1]["time [s]"] - time) / _DAY) if rows else 0.0  # past midnight
            if not rows or time != rows[-1]["time [s]"]:
                rows.append({"line": number, "time [s]": time})
        elif kind in _TIMED:
            continue
        if (
            rows
            and kind in _FIELDS
            and not (kind == "GGA" and fields[5] == "0")
            and not (kind == "RMC" and fields[1] == "V")
        ):
            rows[-1] |= {column: to_number(fields[place], ".") for column, place in _FIELDS[kind].items()}
            if kind == "GGA":
                rows[-1] |= {"north [m]": _radians(*fields[1:3]), "east [m]": _radians(*fields[3:5])}
    columns = {
        key: np.array([row.get(key, np.nan) for row in rows])
        for key in dict.fromkeys(key for row in rows for key in row)
    }
    columns = {key: values for key, values in columns.items() if np.isfinite(values).any()}
    if "north [m]" in columns and "east [m]" in columns:
        columns["north [m]"], columns["east [m]"] = _to_metres(columns["north [m]"], columns["east [m]"])
    lines = columns.pop("line", np.zeros(0)).astype(int)
    table = ArrayTable(name, "NMEA log", list(columns.items()), lines)
    table.sparse = True
    if checked and len(sound) < len(found):
        table.steps = (f"{len(found) - len(sound)} sentences with a wrong checksum are left out",)
    return table


def _is_sound(match: re.Match[str]) -> bool:
    return not match[3] or functools.reduce(operator.xor, f"{match[1]},{match[2]}".encode()) == int(
        match[3], 16
    )


def _seconds(field: str) -> float:
    """From hhmmss.ss."""
    parts = re.fullmatch(r"(\d\d)(\d\d)(\d\d(?:\.\d*)?)", field, re.ASCII)
    return 3600 * int(parts[1]) + 60 * int(parts[2]) + float(parts[3]) if parts else math.nan


def _radians(field: str, hemisphere: str) -> float:
    """From degrees and minutes, as dddmm.mm."""
    degrees, minutes = divmod(to_number(field, "."), 100)
    return math.radians(degrees + minutes / 60) * (-1 if hemisphere in ("S", "W") else 1)


def _to_metres(latitude: np.ndarray, longitude: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """From the first fix, on the plane that touches the ellipsoid there."""
    first = np.isfinite(latitude + longitude).argmax()
    squash = 1 - _ECCENTRICITY_SQUARED * np.sin(latitude[first]) ** 2
    radius = _EQUATORIAL_RADIUS / np.sqrt(squash)
    east = (longitude - longitude[first] + np.pi) % (2 * np.pi) - np.pi
    return (latitude - latitude[first]) * radius * (
        1 - _ECCENTRICITY_SQUARED
    ) / squash, east * radius * np.cos(latitude[first])
