"""A column of a recording as a deck motion."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError
from sealegs.models.motions.basic import Distorted, Motion, Sampled
from sealegs.scenarios.files import Files
from sealegs.scenarios.motion_schema import Recording
from sealegs.scenarios.recordings.conditioning import to_displacement
from sealegs.scenarios.recordings.table import TextTable, read_recording_file
from sealegs.scenarios.recordings.timeline import choose_time_column, find_gaps, to_elapsed
from sealegs.scenarios.recordings.units import Unit, parse_unit, split_header

_ROUNDING = 1e-6  # s
_LARGEST_VALUE = 1e9  # in SI units
_FEWEST_SAMPLES = 4
_EXAMPLE_UNITS = {"length": "m, cm, mm, m/s, m/s2 or g", "angle": "rad, deg, rad/s or deg/s"}


@dataclass(frozen=True)
class Signal:
    """One column in SI units, with every data row of the file."""

    table: TextTable
    columns: tuple[int, ...]  # the time's, if there is one, then the value's
    times: Array  # s after the first sample; NaN where unreadable
    values: Array  # NaN where unreadable
    lines: np.ndarray
    unit: Unit


def recorded_motion(spec: Recording, axis: str, duration: float, files: Files) -> Motion:
    """The motion from `spec.start` on. The file must cover `duration` without a gap."""
    source = (
        spec.file,
        spec.column,
        spec.unit,
        spec.time_column,
        spec.time_unit,
        spec.sample_rate,
        spec.decimal,
    )
    signal = files.memo(source, lambda: read_signal(spec, files))
    name, dimension = signal.table.name, "angle" if axis in ("roll", "pitch", "yaw") else "length"
    if signal.unit.dimension != dimension:
        raise InputError(
            f"{name}: deck.{axis} needs a unit such as {_EXAMPLE_UNITS[dimension]}, "
            f"but {signal.table.title(signal.columns[-1])!r} holds {signal.unit.dimension}s"
        )
    rows = _unbroken_rows(signal, spec, duration)

    def condition() -> Motion:
        try:
            times, positions = to_displacement(
                signal.times[rows], signal.values[rows], signal.unit.order, spec.highpass, spec.lowpass
            )
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        return Sampled(times, positions)

    motion = files.memo((source, rows.start, rows.stop, spec.highpass, spec.lowpass), condition)
    return Distorted(motion, amplitude_scale=spec.scale * spec.sign, period_scale=1.0, lead=spec.start)


def read_signal(spec: Recording, files: Files) -> Signal:
    names = [name for name in (spec.column, spec.time_column) if isinstance(name, str)]
    table = TextTable(
        Path(spec.file).name, files.content(spec.file, read_recording_file), spec.decimal, names
    )
    if spec.sample_rate and spec.time_column is not None:
        raise InputError(f"{table.name}: set time_column or sample_rate, not both")
    clock = [] if spec.sample_rate else [choose_time_column(table, spec.time_column)]
    column = _choose_column(table, spec.column, clock)
    unit = _choose_unit(table, column, spec.unit)
    read = table.read([*clock, column])
    if spec.sample_rate:
        times = np.arange(len(read.lines)) / spec.sample_rate
    else:
        times = to_elapsed(table, clock[0], read.values[0], read.lines, spec.time_unit)
    return Signal(
        table, (*clock, column), times, without_markers(read.values[-1], unit.factor), read.lines, unit
    )


def without_markers(values: Array, factor: float) -> Array:
    """The values in SI units, with NaN where an instrument wrote a huge number for "no data"."""
    return np.where(np.abs(values) < _LARGEST_VALUE / factor, values, np.nan) * factor


def _choose_column(table: TextTable, wanted: str | int | None, clock: list[int]) -> int:
    others = [column for column in table.layout.numeric if column not in clock]
    if wanted is None and len(others) != 1:
        raise InputError(f"{table.name}: set column to one of {[table.title(column) for column in others]}")
    column = others[0] if wanted is None else table.find(wanted)
    if column in clock:
        raise InputError(f"{table.name}: {table.title(column)!r} cannot be both the time and the motion")
    return column


def _choose_unit(table: TextTable, column: int, given: str | None) -> Unit:
    stated = given or split_header(table.layout.names[column])[1]
    unit = parse_unit(stated or "")
    if unit is None:
        problem = f"has the unknown unit {stated!r}" if stated else "states no unit"
        examples = "; or ".join(_EXAMPLE_UNITS.values())
        raise InputError(f"{table.name}: {table.title(column)!r} {problem}; set unit to {examples}")
    return unit


def _unbroken_rows(signal: Signal, spec: Recording, duration: float) -> slice:
    """The longest stretch of good rows around the window. Faults outside the window only end the stretch."""
    name, start, end = signal.table.name, spec.start, spec.start + duration
    good = np.flatnonzero(~np.isnan(signal.times + signal.values))
    if len(good) < _FEWEST_SAMPLES:
        title = signal.table.title(signal.columns[-1])
        raise InputError(
            f"{name}: {title!r} holds {len(good)} numbers; at least {_FEWEST_SAMPLES} are needed"
        )
    times = signal.times[good]
    if start < times[0] - _ROUNDING:
        raise _bad_cell(signal, good[0] - 1)
    if end > times[-1] + _ROUNDING:
        if end <= np.nanmax(signal.times) + _ROUNDING:
            raise _bad_cell(signal, good[-1] + 1)
        raise InputError(
            f"{name} is shorter than the run: it ends at {times[-1]:.10g} s, "
            f"but the run needs {start:.10g} to {end:.10g} s"
        )
    breaks = np.union1d(find_gaps(times, spec.max_gap), np.flatnonzero(np.diff(good) > 1))
    inside = breaks[(times[breaks + 1] > start + _ROUNDING) & (times[breaks] < end - _ROUNDING)]
    if len(inside):
        before, after = inside[0], inside[0] + 1
        if good[after] - good[before] > 1:
            raise _bad_cell(signal, good[before] + 1)
        raise InputError(
            f"{name}, line {signal.lines[good[after]]}: a gap from {times[before]:.10g} to "
            f"{times[after]:.10g} s lies inside the run; choose another start, or raise max_gap"
        )
    first = breaks[times[breaks + 1] <= start + _ROUNDING].max(initial=-1) + 1
    last = breaks[breaks >= first].min(initial=len(good) - 1)
    if last - first < 1:
        raise InputError(f"{name}: the sample at {start:.10g} s stands alone between gaps")
    return slice(good[first], good[last] + 1)


def _bad_cell(signal: Signal, row: int) -> InputError:
    column = signal.columns[0 if np.isnan(signal.times[row]) else -1]
    line, table = int(signal.lines[row]), signal.table
    text = table.cell(line, column)
    return InputError(
        f"{table.name}, line {line}: {table.title(column)!r} has no usable value "
        f"({f'it reads {text!r}' if text else 'it is empty'}), which leaves a gap inside the run"
    )
