"""A scenario's deck outline, seen from where the robot starts."""

import numpy as np

from sealegs.arrays import Array
from sealegs.models.deck.outline import is_inside
from sealegs.models.sea.vessel import HULLS
from sealegs.planners.route import places_at
from sealegs.scenarios.schema import Scenario

NO_EDGE = np.zeros((0, 2))

_LOOK_EVERY = 0.02  # s along the route


def outline_of(scenario: Scenario) -> Array:
    """The corners of a scenario's deck, in the deck's frame. A deck without an edge has none."""
    sea = scenario.deck.sea
    corners = scenario.deck.outline
    if corners is None:
        outline = HULLS[sea.vessel].outline() if sea and sea.vessel in HULLS else NO_EDGE
    else:
        outline = np.reshape(np.array(corners, float), (-1, 2))
    return outline - sea.position[:2] if sea else outline


def why_edge_is_unjudged(scenario: Scenario) -> str | None:
    """A caution, if the route itself leaves the deck. No robot can be blamed for going where it is sent."""
    outline = outline_of(scenario)
    if not len(outline):
        return None
    times = np.r_[np.arange(0, scenario.duration, _LOOK_EVERY), scenario.duration]
    x, y, _ = places_at(scenario.route(), times).T
    inside = np.asarray(is_inside(outline, x, y))
    if inside.all():
        return None
    what = (
        f"the commanded route leaves it at {times[inside.argmin()]:.1f} s"
        if inside[0]
        else "the robot starts outside it"
    )
    return f"the deck's outline is not judged, because {what}"
