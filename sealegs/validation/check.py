"""A check is a measurement of the evidence, with a tolerance that it must stay below."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sealegs.arrays import Array
from sealegs.validation.evidence import Evidence, UnmeasuredError

Measure = Callable[[Evidence], float]


@dataclass(frozen=True)
class CheckResult:
    name: str  # "case-a: contact.slip"
    measured: float | None
    tolerance: float
    passed: bool
    unit: str
    meaning: str
    reason: str  # for the tolerance
    problem: str | None  # why nothing was measured


@dataclass(frozen=True)
class Check:
    name: str
    measure: Measure
    tolerance: float | Measure
    unit: str
    reason: str
    applies: Callable[[Evidence], bool]

    def judge(self, evidence: Evidence) -> CheckResult:
        tolerance = self.tolerance(evidence) if callable(self.tolerance) else self.tolerance
        measured: float | None = None
        problem: str | None = None
        try:
            with np.errstate(all="ignore"):
                value = float(self.measure(evidence))
            if math.isfinite(value):
                measured = value
            else:
                problem = "the result is not finite"
        except UnmeasuredError as error:
            problem = str(error)
        return CheckResult(
            f"{evidence.scenario.name}: {self.name}",
            measured,
            tolerance,
            measured is not None and measured < tolerance,
            self.unit,
            " ".join((self.measure.__doc__ or "").split()),
            self.reason,
            problem,
        )


class Group:
    """The checks on one subject.

    Calling it makes a decorator that registers a function as a check. The report prints that function's name
    and docstring, as what is measured.
    """

    def __init__(self, prefix: str, title: str) -> None:
        self.prefix = prefix
        self.title = title
        self.checks: list[Check] = []

    def __call__(
        self,
        tolerance: float | Measure,
        unit: str,
        reason: str,
        only: Callable[[Evidence], bool] = lambda _: True,
    ) -> Callable[[Measure], Measure]:
        def register(measure: Measure) -> Measure:
            self.checks.append(
                Check(f"{self.prefix}.{measure.__name__}", measure, tolerance, unit, reason, only)
            )
            return measure

        return register


def largest(errors: np.ndarray) -> float:
    """Return the largest absolute value."""
    if not np.size(errors):
        raise UnmeasuredError("too few steps were taken")
    return float(np.abs(errors).max())


def relative_rms(actual: Array, expected: Array) -> float:
    return float(np.linalg.norm(actual - expected) / np.linalg.norm(expected))
