"""The interruptions of a robot that should stand."""

from collections.abc import Iterator

import numpy as np

from sealegs.arrays import Array
from sealegs.judging.course import Failing
from sealegs.judging.judge import Findings

_CALM = 2.0  # s on planted feet, which end an interruption
_MOST_STEPPING = 0.2  # of the scenario's duration


def interruptions(findings: Findings) -> Array:
    """[burst of steps, start or end]. A foot that is still in the air is in one."""
    feet, end = findings.feet, findings.marks["time"].max(initial=0.0)
    aloft = [(time, end) for time in feet["lifted_at"][feet["swinging"] & ~feet["touched"]]]
    bursts: list[list[float]] = []
    for lifted, landed in sorted(
        [*zip(findings.steps["lifted_at"], findings.landings["time"], strict=True), *aloft]
    ):
        if bursts and lifted - bursts[-1][1] < _CALM:
            bursts[-1][1] = max(bursts[-1][1], landed)
        else:
            bursts.append([lifted, max(lifted, landed)])
    return np.reshape(bursts, (-1, 2))


def stepped_too_long(findings: Findings, duration: float) -> Iterator[Failing]:
    bursts, allowed = interruptions(findings), _MOST_STEPPING * duration
    spent = np.cumsum(bursts[:, 1] - bursts[:, 0])
    if (over := spent > allowed).any():
        burst = over.argmax()
        reason = f"standing: it was stepping for {spent[-1]:.1f} s of {duration:g}, over a fifth of the time"
        yield Failing(bursts[burst, 1] - (spent[burst] - allowed), reason)
