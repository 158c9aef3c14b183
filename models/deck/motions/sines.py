"""An axis that is still, or that follows one sine or a sum of them."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from sealegs.arrays import Array
from sealegs.fields import Number, Positive, Table
from sealegs.models.deck.motions.axis import AxisContext, AxisTable

_SHORTEST_PERIOD = 0.01  # s


class Term(Table):
    amplitude: Number
    period: Annotated[Positive, Field(ge=_SHORTEST_PERIOD)]
    phase: Number = 0.0


@dataclass(frozen=True)
class Sines:
    """The motion Σ amplitude · sin(2π t / period + phase). With no terms, the axis is still."""

    terms: tuple[Term, ...] = ()

    def sample(self, times: Array) -> Array:
        result = np.zeros((3, len(times)))
        for term in self.terms:
            rate = 2 * np.pi / term.period
            angle = rate * times + term.phase
            position = term.amplitude * np.sin(angle)
            result[0] += position
            result[1] += term.amplitude * rate * np.cos(angle)
            result[2] -= rate**2 * position
        return result


class Still(AxisTable):
    kind: Literal["still"] = "still"

    def build(self, context: AxisContext) -> Sines:
        return Sines()


class Sine(Term, AxisTable):
    kind: Literal["sine"] = "sine"

    def build(self, context: AxisContext) -> Sines:
        return Sines((self,))

    @property
    def main_period(self) -> float:
        return self.period


class SumOfSines(AxisTable):
    kind: Literal["sines"] = "sines"
    terms: tuple[Term, ...] = Field(min_length=1, max_length=256)

    def build(self, context: AxisContext) -> Sines:
        return Sines(self.terms)

    @property
    def main_period(self) -> float:
        return max(self.terms, key=lambda term: abs(term.amplitude)).period
