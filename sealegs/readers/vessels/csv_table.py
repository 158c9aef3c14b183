"""Read a vessel's RAOs from a CSV that states its conventions."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from sealegs.errors import InputError, choices
from sealegs.models.sea.vessel import MOTIONS, Origin
from sealegs.readers.tables.text_table import TextTable
from sealegs.readers.vessels.rao_table import DEGREE, RaoTable

_STATEMENT = re.compile(r'^[" \t]*#\s*(axes|heading|phase|origin)\s*[=:](.*)', re.IGNORECASE | re.MULTILINE)
_CONVENTIONS: dict[str, dict[str, dict[str, Any]]] = {
    "axes": {
        "forward port up": {},
        "aft starboard up": {"surge": -1, "sway": -1, "roll": -1, "pitch": -1, "zero": np.pi},
        "forward starboard down": {"sway": -1, "heave": -1, "pitch": -1, "yaw": -1, "sense": -1},
    },
    "heading": {"from": {"towards": False}, "towards": {"towards": True}},
    "phase": {"lead": {"lead": 1}, "lag": {"lead": -1}},
}
_ANGLES = {"deg": DEGREE, "rad": 1.0}
_FREQUENCIES = {"rad/s": "frequency", "hz": "hertz", "s": "period"}
_UNITS = {
    "speed": {"m/s": 1.0, "kn": 1852 / 3600},
    "heading": _ANGLES,
    "frequency": dict.fromkeys(("rad/s", "hz"), 1.0),
    **{motion: {"m/m": 1.0} for motion in MOTIONS[:3]},
    **{motion: {"rad/m": 1.0, "deg/m": DEGREE} for motion in MOTIONS[3:]},
    **{f"{motion} phase": _ANGLES for motion in MOTIONS},
}
# For each unit that could be mistaken: a column that has it, and the field of `Conventions` that it sets.
_MISTAKABLE_UNITS = {
    "the unit of headings": ("heading", "heading_unit"),
    "the unit of rotations": ("pitch", "angle_unit"),
    "the unit of phases": ("pitch phase", "phase_unit"),
}


def read_csv(name: str, text: str) -> RaoTable:
    statements = _STATEMENT.findall(text)
    stated = {key: _convention(name, key, statements) for key in _CONVENTIONS}
    table = TextTable(name, f"{text}\n".encode())
    indices, units = _find_columns(table)
    read = table.read(list(indices.values()))
    if len(faults := np.argwhere(np.isnan(read.values.T))):
        row, column = faults[0]
        raise InputError(
            f"{name}, line {read.lines[row]}: its {list(indices)[column]} is no number, or a cell is missing"
        )
    values = (read.values * [[_UNITS[key].get(unit, 1.0)] for key, unit in units.items()]).T
    if np.abs(values[:, 1]).max() > 4 * np.pi:
        raise InputError(
            f"{name}: its headings go past two whole turns, so they are not in {units['heading']}"
        )

    options = _CONVENTIONS | {
        "the unit of frequency": {unit: {"column": kind} for unit, kind in _FREQUENCIES.items()}
    }
    stated["the unit of frequency"] = units["frequency"]
    for key, (shown, convention) in _MISTAKABLE_UNITS.items():
        factors = _UNITS[shown]
        stated[key] = units[shown]
        options[key] = {
            unit: {convention: factor / factors[units[shown]]} for unit, factor in factors.items()
        }
    origin = next((words.strip(' \t",;') for key, words in statements if key.lower() == "origin"), "")
    return RaoTable(
        name,
        "CSV",
        values[:, :3],
        values[:, 3:9],
        values[:, 9:],
        Origin(origin or "not stated; a line '# origin = ...' can say it"),
        options,
        stated,
        "{key} = {value}",
    )


def _convention(name: str, key: str, statements: list[tuple[str, str]]) -> str:
    """Return the convention that the file states. A line with no known value is a remark if another has
    one."""
    values = [
        " ".join(re.findall("[a-z]+", value.lower())) for each, value in statements if each.lower() == key
    ]
    known = list(dict.fromkeys(value for value in values if value in _CONVENTIONS[key]))
    if len(known) > 1:
        raise InputError(f"{name} states its {key} as both {known[0]!r} and {known[1]!r}")
    if not known:
        problem = f"has the unknown {key} {values[0]!r}" if values else f"needs a line '# {key} = ...'"
        raise InputError(f"{name} {problem}; {choices('', _CONVENTIONS[key])}")
    return known[0]


def _find_columns(table: TextTable) -> tuple[Mapping[str, int], Mapping[str, str]]:
    """Return the index and the unit of each column in `_UNITS`. A period may stand for the frequency."""
    titles = [re.split(r"\s*[\[(\])]\s*", f"{' '.join(cell.lower().split())}[")[:2] for cell in table.names]
    indices = {}
    found = {}
    for key, units in _UNITS.items():
        matches = [index for index, title in enumerate(titles) if title[0] == key]
        if key == "frequency" and not matches and ["period", "s"] in titles:
            matches = [titles.index(["period", "s"])]
        elif len(matches) != 1 or titles[matches[0]][1] not in units:
            wanted = " or ".join(f"{key} [{unit}]" for unit in units)
            raise InputError(f"{table.name} needs one column {wanted}")
        indices[key] = matches[0]
        found[key] = titles[matches[0]][1]
    return indices, found
