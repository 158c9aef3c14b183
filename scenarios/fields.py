"""The base class and number types of the scenario schema. Units are SI, and angles are in radians."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

_LARGEST = 1e6  # no scenario needs more, and squares of it stay far from overflow
_SMALLEST = 1e-6

Number = Annotated[float, Field(strict=True, ge=-_LARGEST, le=_LARGEST)]
Positive = Annotated[float, Field(strict=True, ge=_SMALLEST, le=_LARGEST)]
NonNegative = Annotated[float, Field(strict=True, ge=0, le=_LARGEST)]
Seed = Annotated[int, Field(strict=True, ge=0, lt=2**63)]
Text = Annotated[str, Field(pattern=r"^[^\x00]*$")]


class Table(BaseModel):
    """A frozen table that refuses unknown keys, NaN and infinity."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)
