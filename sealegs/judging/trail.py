"""Where the robot went on the deck."""

from typing import NamedTuple

import numpy as np

from sealegs.arrays import Pair, Vector
from sealegs.compiled.jit import dtype, kernel, new, record
from sealegs.compiled.vectors import store, triple
from sealegs.judging.gauge import Gauge, base_axis, locate
from sealegs.judging.snapshot import Snapshot
from sealegs.planners.route import place_at, turned

_MARK_EVERY = 0.02  # s


@record
class Mark:
    """Enough of the state, now and then, to judge the task by."""

    time: float
    place: Vector
    height: float  # of the CoM
    uprightness: float  # the cosine of the base's tilt


@record
class Travel:
    marks: int
    marked_ticks: int  # between marks
    last_tick: int
    com_height: float  # m, the command
    height: float  # m, of the CoM above the deck
    height_error_max: float
    travelled: Pair  # m along the deck, ahead and to the left as the route points


class Trail(NamedTuple):
    travel: Travel
    route: np.ndarray
    marks: np.ndarray  # one of them at the scenario's end


def make_trail(route: np.ndarray, com_height: float, timestep: float, ticks: int, most_ticks: int) -> Trail:
    every = max(1, round(_MARK_EVERY / timestep))
    travel = new(Travel, marked_ticks=every, last_tick=ticks - 1, com_height=com_height)
    return Trail(travel, route, np.zeros(most_ticks // every + 2, dtype(Mark)))


@kernel
def follow(trail: Trail, gauge: Gauge, now: Snapshot, tick: int, settled: bool) -> None:
    """Fill in the snapshot's `place`."""
    place = now.place
    travel = trail.travel
    x, y = place[0], place[1]
    travel.height = locate(gauge, place)
    if tick > 0:
        ahead, aside = place[0] - x, place[1] - y
        if not gauge.planar:
            ahead, aside = turned(ahead, aside, -place_at(trail.route, now.time)[2])
        travel.travelled[0] += ahead
        travel.travelled[1] += aside
    if tick == 0 or (travel.last_tick - tick) % travel.marked_ticks == 0:
        mark = trail.marks[travel.marks]
        travel.marks = travel.marks + 1
        mark.time = now.time
        mark.height = travel.height
        mark.uprightness = base_axis(gauge, 2)[2]
        store(mark.place, triple(place))
    if settled:
        travel.height_error_max = max(travel.height_error_max, abs(travel.height - travel.com_height))
