"""A scenario's gait as a route along the deck."""

import numpy as np

from sealegs.planners.gait import Gait
from sealegs.planners.route import make_route
from sealegs.scenarios.schema import InPlace, Scenario, Stand


def route_of(scenario: Scenario) -> np.ndarray:
    gait = scenario.gait
    if isinstance(gait, Stand):
        return make_route([(0.0, 0.0, 0.0, 0.0)])
    if isinstance(gait, InPlace):
        return make_route([(0.0, 0.0, 0.0, gait.turn_rate)])
    rows = [(0.0, gait.speed, gait.side_speed, gait.turn_rate)]
    for change in gait.changes:
        parts = zip((change.speed, change.side_speed, change.turn_rate), rows[-1][1:], strict=True)
        speed, side_speed, turn_rate = (before if now is None else now for now, before in parts)
        rows.append((change.time, speed, side_speed, turn_rate))
    return make_route(rows)


def gait_of(scenario: Scenario) -> Gait:
    """The same in the plane, as the ALIP's planners take it."""
    gait = scenario.gait
    route = route_of(scenario)
    width = gait.width if isinstance(gait, InPlace) else 0.0
    return Gait(gait.step_period, width, route["time"].copy(), route["command"][:, 0].copy())
