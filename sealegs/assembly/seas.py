"""A scenario's `[deck.sea]` as a vessel's response, with the limits of the theory behind it."""

import math
from collections.abc import Sequence
from typing import Any

from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.models.sea.coarse_tables import coarseness
from sealegs.models.sea.keys import Sea
from sealegs.models.sea.seaway import NOTABLY_UNCOVERED, _state, highest_linear, sea_state, unit_sea
from sealegs.models.sea.vessel import Vessel
from sealegs.models.sea.waves import WAVES, Response, respond
from sealegs.readers.vessels.loading import load_vessel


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
