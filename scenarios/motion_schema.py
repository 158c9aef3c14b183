"""The scenario tables that describe one axis of the deck. Lengths are metres, or radians for an angle."""

from itertools import pairwise
from typing import Annotated, Literal

from pydantic import Field, StrictInt, field_validator

from sealegs.fields import NonNegative, Number, Positive, Seed, Table, Text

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


class Irregular(Table):
    kind: Literal["jonswap"] = "jonswap"
    significant_height: NonNegative
    peak_period: Annotated[Positive, Field(ge=0.1)]
    gamma: Annotated[Positive, Field(ge=1, le=20)] = 3.3
    seed: Seed | None = None  # the scenario's, if absent


class Profile(Table):
    kind: Literal["profile"] = "profile"
    speed: Number = 0.0
    accelerations: tuple[tuple[NonNegative, Number], ...] = Field(min_length=2)  # (time, acceleration)

    @field_validator("accelerations")
    @classmethod
    def _is_continuous(cls, points: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
        if any(later[0] - earlier[0] < 1e-6 for earlier, later in pairwise(points)):
            raise ValueError("its times must increase")
        if points[0][1] or points[-1][1]:
            raise ValueError("it must start and end at zero acceleration")
        return points


class Recording(Table):
    kind: Literal["recording"] = "recording"
    file: Text
    column: Text | StrictInt | None = None  # a name, or a number from 1
    unit: Text | None = None
    time_column: Text | StrictInt | None = None
    time_unit: Text | None = None
    sample_rate: Positive | None = None  # Hz, in place of a time column
    start: NonNegative = 0.0  # s after the first sample
    scale: Number = 1.0
    sign: Literal[1, -1] = 1
    highpass: Positive | None = None  # Hz
    lowpass: Positive | None = None  # Hz
    max_gap: Positive | None = None  # s
    decimal: Literal[".", ","] | None = None


AxisMotion = Annotated[
    Still | Sine | SumOfSines | Irregular | Profile | Recording, Field(discriminator="kind")
]
