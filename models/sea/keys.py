"""The keys of a scenario's `[deck.sea]`."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field, StrictBool, StrictInt, field_validator

from sealegs.fields import NonNegative, Number, Positive, Seed, Table, Text

BUILT_IN_VESSELS = {
    "workboat": "A generic workboat of 20 m",
    "ship": "A generic ship of 80 m",
}
_ALONG_X = 2e-3  # the sine of a heading that still counts as in the plane


class VesselFile(Table):
    """A vessel's RAOs, with what their file may not say."""

    vessel: Text = "workboat"
    body: Text | StrictInt | None = None  # a name, or a number from 1
    draught: Text | StrictInt | None = None  # likewise
    length_scale: Annotated[Number, Field(ge=1e-4, le=1e4)] | None = None  # m
    first_column: Literal["period", "frequency", "deep wavenumber", "wavenumber"] | None = None
    check_long_waves: StrictBool = True


class Criteria(Table):
    """The seakeeping criteria at which all work stops. Motions are RMS figures where the robot starts."""

    roll: Positive = 0.1  # rad
    pitch: Positive = 0.05  # rad
    vertical_acceleration: Positive = 2.0  # m/s²
    lateral_acceleration: Positive = 1.0  # m/s², as felt
    wetness: Positive = 30.0  # waves over the deck's edge, an hour
    steepness: Positive = 1 / 15  # significant height over the peak's wavelength


class Sea(VesselFile):
    """A sea and the vessel in it. It drives all six of the deck's axes, and their own motions add to it."""

    significant_height: Annotated[NonNegative, Field(le=30)]
    peak_period: Annotated[Positive, Field(ge=0.5, le=60)] = 7.0
    gamma: Annotated[Number, Field(ge=1, le=10)] = 3.3
    heading: Annotated[Number, Field(ge=-6.3, le=6.3)] = 0.0
    spreading: Annotated[NonNegative, Field(le=1.4)] = 0.0
    ship_speed: Number = 0.0
    position: tuple[Number, Number, Number] = (0.0, 0.0, 0.0)
    ramp: NonNegative = 6.0
    seed: Seed | None = None
    random_amplitudes: StrictBool = False
    freeboard: Positive | None = None  # m
    criteria: Criteria | None = None

    @field_validator("ramp")
    @classmethod
    def _is_gentle(cls, ramp: float) -> float:
        if 0 < ramp < 1:
            raise ValueError("it must be 0, for none, or at least 1 s")
        return ramp

    def out_of_plane_keys(self) -> Iterator[str]:
        """Yield the keys that make this sea move a deck outside the x–z plane."""
        if abs(math.sin(self.heading)) > _ALONG_X:
            yield "deck.sea.heading"
        if self.spreading:
            yield "deck.sea.spreading"
