"""Where the robot went on the deck."""

from typing import NamedTuple

import numpy as np

from sealegs.arrays import Pair, Vector
from sealegs.compiled.jit import dtype, kernel, new, record
from sealegs.compiled.vectors import store, triple
from sealegs.judging.deck_kinematics import DeckKinematics, base_axis, locate
from sealegs.judging.snapshot import Snapshot
from sealegs.planners.route import place_at, rotated

_SAMPLE_INTERVAL = 0.02  # s


@record
class PathSample:
    """Enough of the state, now and then, to judge the task by."""

    time: float
    place: Vector
    height: float  # of the CoM
    uprightness: float  # the cosine of the base's tilt


@record
class PathStats:
    samples: int
    sample_ticks: int  # between samples
    last_tick: int
    com_height: float  # m, the command
    height: float  # m, of the CoM above the deck
    height_error_max: float
    travelled: Pair  # m along the deck, ahead and to the left as the route points


class PathLog(NamedTuple):
    travel: PathStats
    route: np.ndarray
    samples: np.ndarray  # one of them at the scenario's end


def make_path_log(
    route: np.ndarray, com_height: float, timestep: float, ticks: int, most_ticks: int
) -> PathLog:
    every = max(1, round(_SAMPLE_INTERVAL / timestep))
    travel = new(PathStats, sample_ticks=every, last_tick=ticks - 1, com_height=com_height)
    return PathLog(travel, route, np.zeros(most_ticks // every + 2, dtype(PathSample)))


@kernel
def log_path(path: PathLog, kinematics: DeckKinematics, now: Snapshot, tick: int, settled: bool) -> None:
    """Fill in the snapshot's `place`, add up the distance travelled, and keep a sample now and then."""
    place = now.place
    travel = path.travel
    x, y = place[0], place[1]
    travel.height = locate(kinematics, place)
    if tick > 0:
        ahead, aside = place[0] - x, place[1] - y
        if not kinematics.planar:
            ahead, aside = rotated(ahead, aside, -place_at(path.route, now.time)[2])
        travel.travelled[0] += ahead
        travel.travelled[1] += aside
    if tick == 0 or (travel.last_tick - tick) % travel.sample_ticks == 0:
        sample = path.samples[travel.samples]
        travel.samples = travel.samples + 1
        sample.time = now.time
        sample.height = travel.height
        sample.uprightness = base_axis(kinematics, 2)[2]
        store(sample.place, triple(place))
    if settled:
        travel.height_error_max = max(travel.height_error_max, abs(travel.height - travel.com_height))
