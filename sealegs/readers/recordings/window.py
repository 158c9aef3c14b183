"""Find the unbroken stretch of a signal that a run needs. Faults outside the run only end that stretch."""

import numpy as np

from sealegs.errors import InputError
from sealegs.readers.recordings.signal import Signal
from sealegs.readers.recordings.timeline import find_gaps
from sealegs.readers.tables.cells import is_value

_TIME_TOLERANCE = 1e-6  # s
_MIN_SAMPLES = 4


def valid_rows(signal: Signal, max_gap: float | None) -> tuple[np.ndarray, np.ndarray]:
    """Return the rows that have a time and a value, and the indices among those that a gap follows."""
    valid = np.flatnonzero(~np.isnan(signal.timeline.times + signal.values))
    if len(valid) < _MIN_SAMPLES:
        title = signal.table.title(signal.column)
        raise InputError(
            f"{signal.table.name}: {title!r} holds {len(valid)} numbers; at least {_MIN_SAMPLES} are needed"
        )
    return valid, np.union1d(
        find_gaps(signal.timeline.times[valid], max_gap), np.flatnonzero(np.diff(valid) > 1)
    )


def unbroken_rows(signal: Signal, start: float, end: float, max_gap: float | None) -> slice:
    """Return the longest stretch of valid rows around the interval from `start` to `end` [s]."""
    name = signal.table.name
    valid, breaks = valid_rows(signal, max_gap)
    times = signal.timeline.times[valid]
    if start < times[0] - _TIME_TOLERANCE:
        if valid[0] == 0:
            raise InputError(
                f"{name}: {signal.table.title(signal.column)!r} begins at {times[0]:.10g} s; raise start"
            )
        raise _bad_row(signal, valid[0] - 1)
    if end > times[-1] + _TIME_TOLERANCE:
        after = signal.timeline.times[valid[-1] + 1 :]
        if (
            len(after) > _MIN_SAMPLES * np.isnan(after).all()
            and not end > np.nan_to_num(after, nan=np.inf).max()
        ):
            raise _bad_row(signal, valid[-1] + 1)
        raise InputError(
            f"{name} is shorter than the run: it ends at {times[-1]:.10g} s, "
            f"but the run needs {start:.10g} to {end:.10g} s"
        )
    inside = breaks[(times[breaks + 1] > start + _TIME_TOLERANCE) & (times[breaks] < end - _TIME_TOLERANCE)]
    if len(inside):
        before = inside[0]
        next_ = inside[0] + 1
        if valid[next_] - valid[before] > 1:
            raise _bad_row(signal, valid[before] + 1)
        raise InputError(
            f"{name}, line {signal.lines[valid[next_]]}: a gap from {times[before]:.10g} to "
            f"{times[next_]:.10g} s lies inside the run; choose another start, or raise max_gap"
        )
    first = breaks[times[breaks + 1] <= start + _TIME_TOLERANCE].max(initial=-1) + 1
    last = breaks[breaks >= first].min(initial=len(valid) - 1)
    if last - first < 1:
        raise InputError(f"{name}: the sample at {start:.10g} s stands alone between gaps")
    return slice(valid[first], valid[last] + 1)


def _bad_row(signal: Signal, row: int) -> InputError:
    table = signal.table
    clock = signal.timeline.column
    line = int(signal.lines[row])
    untimed = clock is not None and np.isnan(signal.timeline.times[row])
    column = clock if clock is not None and untimed else signal.column
    text = table.cell(line, column)
    if untimed and is_value(text):
        before = table.cell(int(signal.lines[row - 1]), column)
        verb = "stands still" if before == text else "runs backwards"
        return InputError(f"{table.name}, line {line}: time {verb}, from {before} to {text}, inside the run")
    return InputError(
        f"{table.name}, line {line}: {table.title(column)!r} has no usable value "
        f"({f'it reads {text!r}' if text else 'it is empty'}), which leaves a gap inside the run"
    )
