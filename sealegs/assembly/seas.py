"""A scenario's `[deck.sea]` as a vessel's response, with the limits of the theory behind it."""

import math
from collections.abc import Sequence
from typing import Any

from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.models.sea.coarse_tables import coarseness
from sealegs.models.sea.keys import Sea
from sealegs.models.sea.vessel import Vessel
from sealegs.models.sea.waves import GRAVITY, WAVES, Response, SeaState, Waves, make_waves, respond
from sealegs.readers.vessels.loading import load_vessel

_STREAM = 6  # of random numbers, after the six axes' own
_STEEPEST = 1 / 15  # significant height over the peak's wavelength
NOTABLY_UNCOVERED = 0.1


def highest_linear(sea: Sea) -> float:
    """The significant height past which waves of this period break too often for linear theory."""
    return _STEEPEST * GRAVITY * sea.peak_period**2 / (2 * math.pi)


def unit_sea(sea: Sea) -> Sea:
    """A metre high, and with just its spectrum's energy, so that its RMS figures scale to any height."""
    return sea.model_copy(update={"significant_height": 1.0, "random_amplitudes": False})


def sea_state(sea: Sea) -> SeaState:
    return SeaState(*(getattr(sea, key) for key in SeaState._fields))


def _state(sea: Sea, seed: int) -> tuple[SeaState, tuple[int, int]]:
    return sea_state(sea), (seed if sea.seed is None else sea.seed, _STREAM)


def sea_waves(sea: Sea, seed: int, count: int = WAVES) -> Waves:
    """Those that move the vessel. They need none of its files."""
    return make_waves(*_state(sea, seed), count)


def sea_response(sea: Sea, seed: int, files: Files, count: int = WAVES) -> tuple[Response, list[str]]:
    """With any cautions."""
    vessel = load_vessel(sea, files)
    state, stream = _state(sea, seed)
    response = respond(vessel, state, stream, count)
    cautions = []
    if response.uncovered > NOTABLY_UNCOVERED:
        periods = 2 * math.pi / vessel.frequencies[[-1, 0]]
        cautions.append(
            f"{response.uncovered:.0%} of the energy of a sea with a peak_period of "
            f"{sea.peak_period:g} s lies "
            f"outside the periods of {vessel.name}, {periods[0]:.3g} to {periods[1]:.3g} s, and moves nothing"
        )
        if response.uncovered > 0.5:
            raise InputError(cautions[0])
    if sea.significant_height > highest_linear(sea):
        cautions.append(
            f"a sea of {sea.significant_height:g} m is too steep for linear theory at a peak_period of "
            f"{sea.peak_period:g} s, which holds up to {highest_linear(sea):.2g} m"
        )
    unit = sea_state(unit_sea(sea))
    coarse = files.memo(("coarseness", vessel, unit), lambda: coarseness(vessel, unit))
    return response, [*vessel.cautions, *cautions, *coarse]


def vessel_facts(vessel: Vessel, cautions: Sequence[str]) -> dict[str, Any]:
    """As plain data, which a saved run keeps in place of the vessel's file."""
    words, waterline, hull, midships = vessel.origin
    origin = {"words": words, "waterline": waterline, "hull": hull and list(hull), "midships": midships}
    return {
        "name": vessel.name,
        "format": vessel.form,
        "origin": origin,
        "notes": list(vessel.notes),
        "cautions": list(cautions),
    }
