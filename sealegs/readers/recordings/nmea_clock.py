"""Time the sentences of a log that state no time, from the fixes or the logger's timestamps around them."""

import numpy as np

from sealegs.arrays import Array

_MISCOUNT = 0.25  # of the usual number between two fixes, past which their times are unknown
_MAX_ANCHORS = 5000  # anchors that one line is fitted to


def from_fixes(indices: np.ndarray, fix_indices: np.ndarray, fix_times: Array) -> Array:
    """Return the times of one instrument's sentences, from their indices in the log; NaN where unknown.

    A sentence that comes no more often than the fixes belongs to the latest fix. A quicker one is taken to
    come at a steady rate.
    """
    times = np.full(len(indices), np.nan)
    first = np.searchsorted(indices, fix_indices)  # the first sentence after each fix
    counts = np.diff(np.r_[first, len(indices)])
    spans = np.diff(fix_times)
    if not len(spans):
        return times
    usual = np.median(spans)
    regular = (counts[:-1] > 0) & (spans > 0) & (spans < 1.5 * usual)
    rate = counts[:-1][regular].mean() / usual if regular.any() else 0.0
    if rate * usual < 1.1:
        for start, count, time, span in zip(first, counts, fix_times, np.r_[spans, np.nan], strict=True):
            lost = abs(span - count * usual) < 0.5 * usual  # a fix between them was lost
            if count == 1 or lost:
                times[start : start + count] = time + usual * np.arange(count)
            elif count == 2:  # the two clocks slid past each other
                times[start : start + count] = time + np.fmin(span, usual) * np.arange(count) / count
        return _resynchronize(times, usual)
    consistent = (spans > 0) & (np.abs(counts[:-1] - rate * spans) <= max(1.0, _MISCOUNT * rate * usual))
    consistent &= ~_has_dropped_sentences(counts[:-1] - np.median(counts[:-1][regular]) * spans / usual)
    edges = np.flatnonzero(np.diff(np.r_[False, consistent, False])).reshape(-1, 2)
    for begin, end in edges:
        stop = first[end] + (counts[end] if end == len(spans) and counts[end] <= rate * usual + 1 else 0)
        numbers = np.arange(first[begin], stop)
        times[numbers] = _fit_clock(first[begin : end + 1], fix_times[begin : end + 1], numbers, 1 / rate)
    return times


def from_stamps(stamps: Array) -> Array:
    """Return a logger's timestamps without their jitter, since it stamps each line a varying time late."""
    steps = np.diff(stamps)
    known = np.isfinite(steps)
    if known.sum() < 4:
        return stamps
    if np.median(steps[known]) <= 0:  # several lines share each stamp, which then serves as a fix
        fresh = np.flatnonzero(np.r_[True, steps != 0] & np.isfinite(stamps))
        return from_fixes(np.arange(len(stamps)), fresh, stamps[fresh])
    usual = np.median(steps[known])
    return _remove_jitter(stamps, 1.6 * usual, 0.4 * usual)


def is_steady(stamps: Array) -> bool:
    """Return whether the timestamps are fine and prompt enough to time each sentence."""
    steps = np.diff(stamps)
    if len(steps) < 5 or np.isnan(steps).mean() > 0.01 or not np.nanmedian(steps) > 0:
        return False
    return bool((np.abs(steps / np.nanmedian(steps) - 1) < 0.5).mean() > 0.9)


def _resynchronize(times: Array, between_fixes: float) -> Array:
    """Even out a slow clock that is out of step with the fixes, and so was given them early and late by
    turns."""
    steps = np.diff(times)
    steps = steps[steps > 0]
    usual = steps[steps < np.median(steps) + 1.5 * between_fixes] if len(steps) > 4 else steps[:0]
    if not len(usual) or (np.abs(usual - np.median(usual)) < between_fixes / 2).mean() > 0.9:
        return times
    return _remove_jitter(times, usual.mean() + between_fixes, between_fixes)


def _has_dropped_sentences(surplus: Array) -> np.ndarray:
    """Mark the intervals between fixes that lack two or more sentences, which their neighbours do not make
    up."""
    around = np.convolve(surplus, np.ones(3))[1:-1]
    return np.asarray((surplus < -1.5) & (around < -1.5))


def _remove_jitter(rough: Array, longest: float, tolerance: float) -> Array:
    """Put each stretch between gaps on an even clock."""
    times = rough.copy()
    steps = np.diff(rough)
    for numbers in np.split(np.arange(len(rough)), np.flatnonzero(~((steps >= 0) & (steps < longest))) + 1):
        if len(numbers) > 2:
            times[numbers] = _fit_clock(numbers, rough[numbers], numbers, tolerance)
    return times


def _fit_clock(anchors: np.ndarray, times: Array, numbers: np.ndarray, tolerance: float) -> Array:
    """Return the times of `numbers` on a piecewise linear fit that is within `tolerance` of the anchors."""
    knots: dict[int, list[float]] = {}
    pending = [(0, len(anchors) - 1)]
    while pending:
        begin, end = pending.pop()
        x = anchors[begin : end + 1] - anchors[begin]
        y = times[begin : end + 1] - times[begin]
        line = np.polyval(np.polyfit(x, y, 1), x) if x[-1] > 0 and len(x) <= _MAX_ANCHORS else y + np.inf
        if end - begin > 1 and np.abs(line - y).max() > tolerance:
            pending += [(begin, (begin + end) // 2), ((begin + end) // 2, end)]
        else:
            for index, at in ((begin, 0), (end, -1)):
                fitted = line[at] if np.isfinite(line[at]) else y[at]
                knots.setdefault(int(anchors[index]), []).append(times[begin] + fitted)
    x, y = np.array([(index, np.mean(values)) for index, values in sorted(knots.items())]).T
    slope = (y[-1] - y[0]) / max(x[-1] - x[0], 1)
    return np.asarray(np.interp(numbers, x, y) + slope * (numbers - x[-1]).clip(0))
