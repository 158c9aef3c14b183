"""An axis that is still, or that follows one sine or a sum of them."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from sealegs.arrays import Array
from sealegs.fields import Number, Positive, Table

_SHORTEST_PERIOD = 0.01  # s
Period = Annotated[Positive, Field(ge=_SHORTEST_PERIOD)]


class Still(Table):
    kind: Literal["still"] = "still"


class Term(Table):
    amplitude: Number
    period: Period
    phase: Number = 0.0


class Sine(Term):
    kind: Literal["sine"] = "sine"


class SumOfSines(Table):
    kind: Literal["sines"] = "sines"
    terms: tuple[Term, ...] = Field(min_length=1, max_length=256)


@dataclass(frozen=True)
class Sines:
    """Σ amplitude · sin(2π t / period + phase), over (amplitude, period, phase) terms. None: a still deck."""

    terms: tuple[tuple[float, float, float], ...] = ()

    def sample(self, times: Array) -> Array:
        result = np.zeros((3, len(times)))
        for amplitude, period, phase in self.terms:
            rate = 2 * np.pi / period
            angle = rate * times + phase
            position = amplitude * np.sin(angle)
            result[0] += position
            result[1] += amplitude * rate * np.cos(angle)
            result[2] -= rate**2 * position
        return result
