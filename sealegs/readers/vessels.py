"""Read a vessel's RAOs: built in, from ShipX's .re1, or from a CSV that states its conventions."""

import csv
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TypeVar

import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError, choices
from sealegs.files import MEGABYTE, Files, detect_encoding, read_bytes
from sealegs.models import vessel as vessel_module
from sealegs.models.vessel import MOTIONS, Vessel, make_vessel
from sealegs.scenarios.motion_schema import BUILT_IN_VESSELS

Value = TypeVar("Value")

_SIZE_LIMIT = 100 * MEGABYTE
_DEGREE = np.pi / 180
_STATEMENT = re.compile(r'^"?#\s*(axes|heading|phase)\s*[=:](.*)', re.IGNORECASE | re.MULTILINE)
_AXES = {"forward port up": (1, 1, 1), "aft starboard up": (-1, -1, 1), "forward starboard down": (1, -1, -1)}
_HEADINGS = {"from": 0.0, "towards": np.pi}
_PHASES = {"lead": 1.0, "lag": -1.0}
_ANGLES = {"deg": _DEGREE, "rad": 1.0}
_UNITS = {
    "speed": {"m/s": 1.0, "kn": 1852 / 3600},
    "heading": _ANGLES,
    "frequency": {"rad/s": 1.0, "hz": 2 * np.pi},
    **{motion: {"m/m": 1.0} for motion in MOTIONS[:3]},
    **{motion: {"rad/m": 1.0, "deg/m": _DEGREE} for motion in MOTIONS[3:]},
    **{f"{motion} phase": _ANGLES for motion in MOTIONS},
}


def load_vessel(name: str, files: Files) -> Vessel:
    def read(path: Path) -> bytes:
        return read_bytes(path, "vessel", _SIZE_LIMIT)

    def parse() -> Vessel:
        if name in BUILT_IN_VESSELS:
            content = read(Path(vessel_module.__file__).with_name("vessels") / f"{name}.csv")
        elif Path(name).suffix.lower() in (".csv", ".re1"):
            content = files.content(name, read)
        else:
            raise InputError(
                f"a vessel is a .csv or .re1 file, or built in; {choices(Path(name).name, BUILT_IN_VESSELS)}"
            )
        reader = _read_re1 if name.lower().endswith(".re1") else _read_csv
        return reader(Path(name).name, _text(content))

    return files.memo(("vessel", name), parse)


def holds_raos(path: Path) -> bool:
    if path.suffix.lower() != ".csv" or not path.is_file():
        return path.suffix.lower() == ".re1" or str(path) in BUILT_IN_VESSELS
    with path.open("rb") as file:
        return "heave phase" in _text(file.read(8192)).lower()


def _text(content: bytes) -> str:
    return "\n".join(content.decode(detect_encoding(content), "replace").splitlines())


def _read_re1(name: str, text: str) -> Vessel:
    """Its x points aft and its y to starboard. Its heading is of the waves' travel, and its phases lead."""
    lines: Iterator[tuple[int, str]] = (
        (number, line) for number, line in enumerate(text.splitlines(), 1) if number > 6 and line.strip()
    )

    def numbers(count: int) -> list[float]:
        number, line = next(lines, (0, ""))
        try:
            if len(values := list(map(float, line.split()))) == count:
                return values
        except ValueError:
            pass
        where = f", line {number}: expected {count} numbers" if number else " ends early"
        raise InputError(f"{name}{where}; is it a whole ShipX .re1 file?")

    speeds, headings, frequencies, axes = [numbers(count) for count in (2, 3, 2, 4)][-1]
    if not all(count >= 1 and count.is_integer() for count in (speeds, headings, frequencies, axes)):
        raise InputError(
            f"{name}: its counts of speeds, headings, frequencies and axes are not whole numbers"
        )
    conditions, raos = [], []
    for _ in range(int(speeds)):
        speed = numbers(5)[0]
        for _ in range(int(headings)):
            (heading,) = numbers(1)
            for _ in range(int(frequencies)):
                conditions.append((speed, heading * _DEGREE, *numbers(1)))
                rows = {axis: complex(*parts) for axis, *parts in (numbers(3) for _ in range(int(axes)))}
                if missing := [motion for axis, motion in enumerate(MOTIONS, 1) if axis not in rows]:
                    raise InputError(f"{name} lacks {missing[0]}, and a sea needs all six axes")
                raos.append([rows[axis] for axis in range(1, 7)])
    if extra := next(lines, None):
        raise InputError(f"{name}, line {extra[0]}: it holds more than its header counts")
    return make_vessel(name, np.array(conditions), np.array(raos) * np.tile(_AXES["aft starboard up"], 2))


def _read_csv(name: str, text: str) -> Vessel:
    stated = {
        key.lower(): " ".join(re.findall("[a-z]+", value.lower())) for key, value in _STATEMENT.findall(text)
    }

    def convention(key: str, known: Mapping[str, Value]) -> Value:
        if stated.get(key) not in known:
            problem = (
                f"has the unknown {key} {stated[key]!r}" if key in stated else f"needs a line '# {key} = ...'"
            )
            raise InputError(f"{name} {problem}; {choices('', known)}")
        return known[stated[key]]

    signs, turn, lead = (
        convention("axes", _AXES),
        convention("heading", _HEADINGS),
        convention("phase", _PHASES),
    )
    columns = _columns(name, text)
    raos = [columns[motion] * np.exp(1j * lead * columns[f"{motion} phase"]) for motion in MOTIONS]
    angles = columns["heading"]  # from the file's x axis towards its y axis
    headings = np.arctan2(signs[1] * np.sin(angles), signs[0] * np.cos(angles)) + turn
    kept = angles < angles.min(initial=np.inf) + 2 * np.pi - 1e-6  # a closing 360° repeats 0°
    conditions = np.c_[columns["speed"], headings, columns["frequency"]]
    return make_vessel(name, conditions[kept], (np.transpose(raos) * np.tile(signs, 2))[kept])


def _columns(name: str, text: str) -> dict[str, Array]:
    """Each of `_UNITS`, in SI units."""
    lines = [
        (number, line)
        for number, line in enumerate(text.splitlines(), 1)
        if line.strip(',;\t "') and not line.lstrip('" ').startswith("#")
    ]
    delimiter = max(",;\t", key=lines[0][1].count) if lines else ","
    header, *rows = list(
        csv.reader((line for _, line in lines), delimiter=delimiter, skipinitialspace=True)
    ) or [[]]
    titles = [re.split(r"\s*[\[(\])]\s*", f"{' '.join(cell.lower().split())}[") for cell in header]
    columns = {}
    for key, units in _UNITS.items():
        places = [place for place, title in enumerate(titles) if title[0] == key]
        if len(places) != 1 or titles[places[0]][1] not in units:
            raise InputError(f"{name} needs one column {' or '.join(f'{key} [{unit}]' for unit in units)}")
        columns[key] = np.zeros(len(rows))
        for i, row in enumerate(rows):
            try:
                cell = row[places[0]] if len(row) == len(header) else ""
                columns[key][i] = float(cell.replace(",", ".")) * units[titles[places[0]][1]]
            except ValueError:
                raise InputError(
                    f"{name}, line {lines[i + 1][0]}: its {key} is no number, or a cell is missing"
                ) from None
    return columns
