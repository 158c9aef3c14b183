"""Read one column of a recording, or one angle of its quaternion, with its times and in SI units."""

import re
from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from sealegs.arrays import Array
from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.models.deck.kinematics import AXES, ROLL
from sealegs.models.deck.motions.recording import Recording, RecordingFile
from sealegs.readers.recordings.formats import open_table, read_recording_file
from sealegs.readers.recordings.timeline import Timeline, choose_clock, read_timeline
from sealegs.readers.tables.table import Table
from sealegs.readers.tables.units import Unit, parse_unit, split_header

EXAMPLE_UNITS = {"length": "m, cm, mm, m/s, m/s2 or g", "angle": "rad, deg, rad/s or deg/s"}

_MAX_VALUE = 1e9  # in SI units
_QUATERNION_PART = re.compile(r"(.*(?:q|quat\w*?|orientation|rotation)[\W_]*)([wxyz])", re.IGNORECASE)


@dataclass(frozen=True)
class Signal:
    """One recorded quantity, with an entry for every data row of the file."""

    table: Table
    column: int  # of the values, or of the first that they come from
    timeline: Timeline
    values: Array  # NaN where unreadable
    lines: np.ndarray
    unit: Unit
    steps: tuple[str, ...] = ()


def load_table(spec: Recording, files: Files) -> Table:
    names = [name for name in (spec.column, spec.time_column) if isinstance(name, str)]
    content = files.content(spec.file, read_recording_file)
    keys = tuple(getattr(spec, key) for key in RecordingFile.model_fields)
    return files.memo(
        (keys, *filter(lambda name: not name.isascii(), names)), lambda: open_table(content, spec, names)
    )


def read_signal(spec: Recording, axis: str, files: Files) -> Signal:
    table = load_table(spec, files)
    clock = choose_clock(table, spec)
    parts = _quaternion_columns(table, spec) if axis in AXES[ROLL:] or spec.quaternion else []
    columns = parts or [_choose_column(table, spec.column, clock)]
    unit = Unit("angle", 0, 1.0) if parts else _choose_unit(table, columns[0], spec.unit)
    read = table.read([*clock, *columns])
    timeline = read_timeline(table, spec, clock, read)
    if not parts:
        return make_signal(table, columns[0], timeline, read.values[-1], read.lines, unit)
    step = (
        f"{axis} is taken from the quaternion (w, x, y, "
        f"z) = {[table.title(part) for part in parts]}, with z up"
    )
    return Signal(
        table, parts[0], timeline, _angle(table, read.values[-4:].T, axis), read.lines, unit, (step,)
    )


def make_signal(
    table: Table, column: int, timeline: Timeline, raw: Array, lines: np.ndarray, unit: Unit
) -> Signal:
    """Convert a column to SI units. A huge number is an instrument's way of writing "no data"."""
    values = np.where(np.abs(raw) < _MAX_VALUE / unit.factor, raw, np.nan) * unit.factor
    rows = np.isfinite(values) if table.sparse else slice(None)
    return Signal(
        table, column, timeline._replace(times=timeline.times[rows]), values[rows], lines[rows], unit
    )


def _choose_column(table: Table, wanted: str | int | None, clock: list[int]) -> int:
    others = [column for column in table.numeric if column not in clock]
    if wanted is None and len(others) != 1:
        raise InputError(f"{table.name}: set column to one of {[table.title(column) for column in others]}")
    column = others[0] if wanted is None else table.find(wanted)
    if column in clock:
        raise InputError(f"{table.name}: {table.title(column)!r} cannot be both the time and the motion")
    return column


def _choose_unit(table: Table, column: int, given: str | None) -> Unit:
    stated = given or split_header(table.names[column])[1]
    unit = parse_unit(stated or "")
    if unit is None:
        problem = f"has the unknown unit {stated!r}" if stated else "states no unit"
        examples = "; or ".join(EXAMPLE_UNITS.values())
        raise InputError(f"{table.name}: {table.title(column)!r} {problem}; set unit to {examples}")
    return unit


def _quaternion_columns(table: Table, spec: Recording) -> list[int]:
    """Return the columns of w, x, y and z, or an empty list. They are those named, or else the table's only
    set, if the angle names no column of its own."""
    if spec.quaternion:
        return [table.find(part) for part in spec.quaternion]
    own = {split_header(name)[0].casefold() for name in table.names}
    if spec.column is not None and (spec.column not in AXES[ROLL:] or spec.column in own):
        return []
    sets: dict[str, dict[str, int]] = {}
    for column in table.numeric:
        if part := _QUATERNION_PART.fullmatch(split_header(table.names[column])[0]):
            sets.setdefault(part[1], {})[part[2].lower()] = column
    complete = [parts for parts in sets.values() if len(parts) == 4]
    if len(complete) > 1:
        raise InputError(
            f"{table.name} holds {len(complete)} quaternions; set quaternion to the columns of w, x, y and z"
        )
    return [complete[0][part] for part in "wxyz"] if complete else []


def _angle(table: Table, quaternions: Array, axis: str) -> Array:
    """Return one Euler angle [rad]. Rows that are no unit quaternion, such as a tracker's zeros, give NaN."""
    valid = np.abs(np.linalg.norm(np.nan_to_num(quaternions).clip(-9, 9), axis=1) - 1) < 0.02
    valid &= np.isfinite(quaternions).all(axis=1)
    if 2 * valid.sum() <= len(valid) or axis not in AXES[ROLL:]:
        raise InputError(f"{table.name}: a quaternion needs four columns of unit length, and drives an angle")
    angles = np.full(len(valid), np.nan)
    rotations = Rotation.from_quat(quaternions[valid], scalar_first=True)
    angles[valid] = rotations.as_euler("xyz")[:, AXES.index(axis) - ROLL]
    return angles
