"""The interruptions of a robot that should stand."""

from collections.abc import Iterator

import numpy as np

from sealegs.arrays import Array
from sealegs.judging.course import TaskFailure
from sealegs.judging.judge import Measurements

_CALM = 2.0  # s on planted feet, which end an interruption
_MOST_STEPPING, _SPAN = 0.2, 60.0  # a share of so many seconds, or of a shorter scenario


def interruptions(measurements: Measurements) -> Array:
    """[burst of steps, start or end]. A foot that is still in the air is in one."""
    feet = measurements.feet
    end = measurements.samples["time"].max(initial=0.0)
    aloft = [(time, end) for time in feet["lifted_at"][feet["swinging"] & ~feet["touched"]]]
    bursts: list[list[float]] = []
    for lifted, landed in sorted(
        [*zip(measurements.steps["lifted_at"], measurements.landings["time"], strict=True), *aloft]
    ):
        if bursts and lifted - bursts[-1][1] < _CALM:
            bursts[-1][1] = max(bursts[-1][1], landed)
        else:
            bursts.append([lifted, max(lifted, landed)])
    return np.reshape(bursts, (-1, 2))


def stepped_too_long(measurements: Measurements, duration: float) -> Iterator[TaskFailure]:
    """Within any minute, so that a longer run is not judged more kindly."""
    bursts = interruptions(measurements)
    span = min(duration, _SPAN)
    times = measurements.samples["time"]
    if not len(bursts):
        return
    totals = np.repeat(np.r_[0, np.cumsum(bursts[:, 1] - bursts[:, 0])], 2)[1:-1]
    spent = np.interp(times, bursts.ravel(), totals) - np.interp(times - span, bursts.ravel(), totals)
    if (over := spent > _MOST_STEPPING * span).any():
        reason = f"standing: it was stepping for {spent.max():.1f} s of {span:g}, over a fifth of the time"
        yield TaskFailure(times[over.argmax()], reason)
