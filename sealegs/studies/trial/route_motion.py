"""Where a job takes the robot on the ship, and how the deck's motion differs along the way."""

from collections.abc import Sequence

import numpy as np

from sealegs.arrays import Array
from sealegs.assembly.seas import sea_response
from sealegs.files import Files
from sealegs.models.deck.outline import is_inside
from sealegs.models.sea.keys import Sea
from sealegs.models.sea.seaway import unit_sea
from sealegs.models.sea.waves import angular_acceleration, rms, specific_force
from sealegs.planners.route import places_at
from sealegs.readers.vessels.loading import load_vessel
from sealegs.scenarios.edge import outline_of, why_edge_is_unjudged
from sealegs.scenarios.loader import load
from sealegs.scenarios.schema import Scenario

# Differences between two RMS accelerations, as shares of the largest along any axis.
MUCH = 0.25
_NOTABLE = 0.1

_FACINGS = (0.0, 0.7854, 1.5708, 2.3562, 3.1416, -2.3562, -1.5708, -0.7854)
_FARTHER = 1.0  # m from the scenario's own route, that a longer one may go
_NEAR = 3.0  # m that a route may lead in any direction, where the deck's edge is unknown
_POINTS = 200
_WAVES = 256


def route_points(scenario: Scenario) -> Array:
    """Return points along the route [m], from the robot's start, which is the first."""
    return places_at(scenario.route(), np.linspace(0, scenario.duration, _POINTS))[:, :2]


def stays_put(scenario: Scenario, duration: float) -> bool:
    """Return whether the route, if it goes on for this long, stays on the deck and where it already went."""
    longer = load(scenario, {"duration": duration})
    if why_edge_is_unjudged(longer) and not why_edge_is_unjudged(scenario):
        return False
    apart = np.linalg.norm(route_points(longer)[:, None] - route_points(scenario), axis=2)
    return bool(apart.min(axis=1).max() <= _FARTHER)


def accelerations_along(sea: Sea, points: Array, files: Files) -> Array:
    """Return the RMS accelerations [m/s²] that are felt in a sea of one metre, by [point, axis]."""
    response, _ = sea_response(unit_sea(sea), 0, files, _WAVES)
    turning = angular_acceleration(response)
    arms = np.c_[points, np.zeros(len(points))]
    return rms(specific_force(response)[:, None] + np.cross(turning[:, None], arms))


def is_rougher_mirrored(scenario: Scenario, heading: float, periods: Sequence[float], files: Files) -> bool:
    """Return whether waves from the other side move the route notably more, at any of these periods."""
    points = route_points(scenario)
    for period in periods:
        own = _roughest(scenario, points, heading, period, files)
        mirrored = _roughest(scenario, points, -heading, period, files)
        if (mirrored - own).max() / max(own.max(), 1e-9) > _NOTABLE:
            return True
    return False


def facings_to_try(scenario: Scenario, files: Files) -> dict[float, bool]:
    """Return each facing to search, and whether the route is then known to stay on the ship.

    A job that turns, or whose facing is given, has no others.
    """
    if scenario.initial.given("heading") is not None or not scenario.gait.keeps_facing:
        return {scenario.initial.heading: True}
    assert scenario.deck.sea
    edge = edge_of(scenario.deck.sea, outline_of(scenario), files)

    def stays_aboard(facing: float) -> bool:
        points = route_points(load(scenario, {"initial.heading": facing}))
        if len(edge) and points.any():
            return bool(np.all(is_inside(edge, *points.T)))
        return bool(np.linalg.norm(points, axis=1).max() <= _NEAR)

    return {facing: not facing or stays_aboard(facing) for facing in _FACINGS}


def edge_of(sea: Sea, outline: Array, files: Files) -> Array:
    """Return the deck's outline from the robot's start, or else that of any hull in the vessel's file."""
    origin = load_vessel(sea, files).origin
    if len(outline) or not origin.hull:
        return outline
    return np.asarray(origin.hull.outline() + np.array([origin.midships, 0]) - sea.position[:2])


def _roughest(scenario: Scenario, points: Array, heading: float, period: float, files: Files) -> Array:
    assert scenario.deck.sea
    sea = scenario.deck.sea.model_copy(update={"heading": heading, "peak_period": period})
    return np.asarray(accelerations_along(sea, points, files).max(axis=0))
