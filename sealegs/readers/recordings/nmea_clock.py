"""Give times to the sentences of a log that state none, from the fixes or the logger's stamps around them."""

import numpy as np

from sealegs.arrays import Array

_MISCOUNT = 0.25  # of the usual number between two fixes, past which their times are unknown
_LONGEST_STRETCH = 5000  # anchors that one line is fitted to


def from_fixes(places: np.ndarray, fix_places: np.ndarray, fix_times: Array) -> Array:
    """The times of one instrument's sentences, from their places in the log. NaN is an unknown time.

    One that comes no more often than the fixes belongs to the latest. A quicker one has an even clock.
    """
    times = np.full(len(places), np.nan)
    first = np.searchsorted(places, fix_places)  # the first sentence after each fix
    counts = np.diff(np.r_[first, len(places)])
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
        return _slower_clock(times, usual)
    sound = (spans > 0) & (np.abs(counts[:-1] - rate * spans) <= max(1.0, _MISCOUNT * rate * usual))
    sound &= ~_lost_for_good(counts[:-1] - np.median(counts[:-1][regular]) * spans / usual)
    edges = np.flatnonzero(np.diff(np.r_[False, sound, False])).reshape(-1, 2)
    for begin, end in edges:
        stop = first[end] + (counts[end] if end == len(spans) and counts[end] <= rate * usual + 1 else 0)
        numbers = np.arange(first[begin], stop)
        times[numbers] = _even_clock(first[begin : end + 1], fix_times[begin : end + 1], numbers, 1 / rate)
    return times


def from_stamps(stamps: Array) -> Array:
    """A logger stamps each line as it arrives, a little late by a varying time. That jitter is taken out."""
    steps = np.diff(stamps)
    known = np.isfinite(steps)
    if known.sum() < 4:
        return stamps
    if np.median(steps[known]) <= 0:  # several lines share each stamp, which then serves as a fix
        fresh = np.flatnonzero(np.r_[True, steps != 0] & np.isfinite(stamps))
        return from_fixes(np.arange(len(stamps)), fresh, stamps[fresh])
    usual = np.median(steps[known])
    return _evened(stamps, 1.6 * usual, 0.4 * usual)


def is_steady(stamps: Array) -> bool:
    """Whether they are fine enough, and prompt enough, to time each sentence."""
    steps = np.diff(stamps)
    if len(steps) < 5 or np.isnan(steps).mean() > 0.01 or not np.nanmedian(steps) > 0:
        return False
    return bool((np.abs(steps / np.nanmedian(steps) - 1) < 0.5).mean() > 0.9)


def _slower_clock(times: Array, between_fixes: float) -> Array:
    """One that is out of step with the fixes has gone to the latest of them, by turns early and late."""
    steps = np.diff(times)
    steps = steps[steps > 0]
    usual = steps[steps < np.median(steps) + 1.5 * between_fixes] if len(steps) > 4 else steps[:0]
    if not len(usual) or (np.abs(usual - np.median(usual)) < between_fixes / 2).mean() > 0.9:
        return times
    return _evened(times, usual.mean() + between_fixes, between_fixes)


def _lost_for_good(surplus: Array) -> np.ndarray:
    """Between fixes: two or more sentences too few, which those before and after do not make up."""
    around = np.convolve(surplus, np.ones(3))[1:-1]
    return np.asarray((surplus < -1.5) & (around < -1.5))


def _evened(rough: Array, longest: float, tolerance: float) -> Array:
    """Each stretch between breaks is put on an even clock."""
    times = rough.copy()
    steps = np.diff(rough)
    for numbers in np.split(np.arange(len(rough)), np.flatnonzero(~((steps >= 0) & (steps < longest))) + 1):
        if len(numbers) > 2:
            times[numbers] = _even_clock(numbers, rough[numbers], numbers, tolerance)
    return times


def _even_clock(anchors: np.ndarray, times: Array, numbers: np.ndarray, tolerance: float) -> Array:
    """The times of `numbers`, on the fewest straight pieces that pass within `tolerance` of the anchors."""
    knots: dict[int, list[float]] = {}
    pending = [(0, len(anchors) - 1)]
    while pending:
        begin, end = pending.pop()
        x, y = anchors[begin : end + 1] - anchors[begin], times[begin : end + 1] - times[begin]
        line = np.polyval(np.polyfit(x, y, 1), x) if x[-1] > 0 and len(x) <= _LONGEST_STRETCH else y + np.inf
        if end - begin > 1 and np.abs(line - y).max() > tolerance:
            pending += [(begin, (begin + end) // 2), ((begin + end) // 2, end)]
        else:
            for place, at in ((begin, 0), (end, -1)):
                fitted = line[at] if np.isfinite(line[at]) else y[at]
                knots.setdefault(int(anchors[place]), []).append(times[begin] + fitted)
    x, y = np.array([(place, np.mean(values)) for place, values in sorted(knots.items())]).T
    pace = (y[-1] - y[0]) / max(x[-1] - x[0], 1)
    return np.asarray(np.interp(numbers, x, y) + pace * (numbers - x[-1]).clip(0))
