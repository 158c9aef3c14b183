"""Read the vessel that a scenario's `[deck.sea]` names, and put it in that sea."""

from collections.abc import Sequence
from typing import Any

from sealegs.files import Files
from sealegs.models.sea.coarse_tables import coarse_grid_warnings
from sealegs.models.sea.keys import Sea
from sealegs.models.sea.seaway import sea_state, unit_sea, vessel_response
from sealegs.models.sea.vessel import Vessel
from sealegs.models.sea.waves import WAVES, Response
from sealegs.readers.vessels.loading import load_vessel


def sea_response(sea: Sea, seed: int, files: Files, count: int = WAVES) -> tuple[Response, list[str]]:
    """The response of a sea's vessel, read from its file, with every caution about it."""
    vessel = load_vessel(sea, files)
    response, cautions = vessel_response(sea, vessel, seed, count)
    unit = sea_state(unit_sea(sea))
    coarse = files.memo(("coarseness", vessel, unit), lambda: coarse_grid_warnings(vessel, unit))
    return response, [*vessel.cautions, *cautions, *coarse]


def vessel_facts(vessel: Vessel, cautions: Sequence[str]) -> dict[str, Any]:
    """What is known of a vessel, as plain data that a saved run keeps in place of its file."""
    words, waterline, hull, midships = vessel.origin
    origin = {"words": words, "waterline": waterline, "hull": hull and list(hull), "midships": midships}
    return {
        "name": vessel.name,
        "format": vessel.format_name,
        "origin": origin,
        "notes": list(vessel.notes),
        "cautions": list(cautions),
    }
