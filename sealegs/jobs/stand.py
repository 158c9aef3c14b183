"""Standing on one spot, where each burst of steps is an interruption."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from sealegs.arrays import Array
from sealegs.jobs.job import Job
from sealegs.judging.course import TaskFailure
from sealegs.judging.judge import Measurements
from sealegs.judging.tolerances import TaskTable
from sealegs.planners.route import Command

_CALM = 2.0  # s on planted feet, which end an interruption
_QUICK = 3.0  # √(ℓ/g); a shorter swing that rises clear is stepping, even if the foot only taps the deck
_LONGEST_SWING = 2.0  # s; a foot that was up for longer was being held there until then
_SPAN = 60.0  # s, or all of a shorter scenario
_MOST_STEPPING = 0.2  # of any such span


class Stand(Job):
    must_stand = True

    kind: Literal["stand"] = "stand"

    def commands(self) -> list[Command]:
        return [(0.0, 0.0, 0.0, 0.0)]

    def describe(self) -> str:
        return "standing"

    def failures(
        self, measured: Measurements, tolerances: TaskTable, duration: float
    ) -> Iterator[TaskFailure]:
        """Too much stepping within any minute, so that a longer run is not judged more kindly."""
        bursts = interruptions(measured)
        span = min(duration, _SPAN)
        times = measured.samples["time"]
        if not len(bursts):
            return
        totals = np.repeat(np.r_[0, np.cumsum(bursts[:, 1] - bursts[:, 0])], 2)[1:-1]
        spent = np.interp(times, bursts.ravel(), totals) - np.interp(times - span, bursts.ravel(), totals)
        if (over := spent > _MOST_STEPPING * span).any():
            reason = f"it was stepping for {spent.max():.1f} s of {span:g}, over a fifth of the time"
            yield TaskFailure(times[over.argmax()], f"standing: {reason}")


def interruptions(measured: Measurements) -> Array:
    """Return the start and the end [s] of each burst of steps."""
    bursts: list[list[float]] = []
    for lifted, landed in sorted(_swings(measured)):
        if bursts and lifted - bursts[-1][1] < _CALM:
            bursts[-1][1] = max(bursts[-1][1], landed)
        else:
            bursts.append([lifted, max(lifted, landed)])
    return np.reshape(bursts, (-1, 2))


def _swings(measured: Measurements) -> Iterator[tuple[float, float]]:
    """Yield the start and the end [s] of each swing that is made of quick taps, or ends in taking weight.

    A robot may stand with a spare foot in the air, which drifts to the deck and away as the deck moves.
    """
    quick = _QUICK * measured.contact_totals.pendulum
    for step, landed in zip(measured.steps, measured.landings["time"], strict=True):
        if landed - step["lifted_at"] < quick * step["rises"]:
            yield step["lifted_at"], landed
        elif step["took_weight"]:
            yield max(step["lifted_at"], landed - _LONGEST_SWING), landed
    feet = measured.feet
    end = measured.samples["time"].max(initial=0.0)
    for lifted in feet["lifted_at"][feet["swinging"] & ~feet["touched"]]:
        if end - lifted < quick:
            yield lifted, end
