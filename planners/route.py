"""The path along the deck that a gait's commands describe, and the steering that holds a robot to it."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from sealegs.arrays import Array, Vector
from sealegs.compiled.jit import dtype, kernel, record
from sealegs.compiled.linalg import clip

Place = tuple[float, float, float]  # x and y along the deck [m], and heading [rad]
Command = tuple[float, float, float, float]  # its time, and its speed, side speed and rate of turn

_PLACE_GAIN = 0.5  # 1/s
_HEADING_GAIN = 1.5  # 1/s
_MOST_SPEED = 0.3  # m/s that steering adds, forward or sideways
_MOST_TURN = 0.6  # rad/s
_STRAYED, _BACK = (
    0.5,
    0.2,
)  # of the task's tolerances, at which a standing robot is steered back, and left again
_RETURN_GAIN = 1.5  # 1/s; a robot that is asked to creep back only marks time


@record
class Segment:
    """A time under one command: a straight line, or an arc."""

    time: float  # s at which it begins
    command: Vector  # forward and leftward speed, and rate of turn
    start: Vector  # a `Place`


@record
class Steering:
    steers: bool
    lets_stand: bool  # where the route rests, the command stays zero until the robot has really strayed
    distance: float  # m, the task's tolerance
    heading: float  # rad
    returning: bool
    lowest: Vector  # commands that the controller can follow
    highest: Vector


def make_route(commands: Iterable[Command], heading: float = 0.0) -> np.ndarray:
    """A route with a `Segment` for each command. It starts at the origin, with this heading [rad]."""
    route = np.array([(time, command, (0, 0, heading)) for time, *command in commands], dtype(Segment))
    for i in range(1, len(route)):
        route["start"][i] = place_at(route[:i], route["time"][i])
    return route


@kernel
def segment_at(route: np.ndarray, time: float) -> Segment:
    latest = 0
    while latest + 1 < len(route) and route[latest + 1].time <= time:
        latest += 1
    return route[latest]


@kernel
def place_at(route: np.ndarray, time: Any) -> Place:
    """Where the route is at a time. On a route of one segment, this also takes an array of times."""
    segment = segment_at(route, time)
    elapsed = time - segment.time
    rate = segment.command[2]
    chord = 2 * np.sin(rate * elapsed / 2) / rate if rate else elapsed
    x, y = rotated(
        segment.command[0] * chord, segment.command[1] * chord, segment.start[2] + rate * elapsed / 2
    )
    return segment.start[0] + x, segment.start[1] + y, segment.start[2] + rate * elapsed


def places_at(route: np.ndarray, times: Array) -> Array:
    """Where the route is, in a row for each time. Headings are not wrapped."""
    places = np.zeros((len(times), 3))
    segments = segment_numbers(route, times)
    for i in np.unique(segments):
        own = segments == i
        places[own] = np.transpose(place_at(route[i : i + 1], times[own]))
    return places


def segment_numbers(route: np.ndarray, times: Array) -> np.ndarray:
    return np.asarray(np.searchsorted(route["time"], times, "right") - 1).clip(0)


@kernel
def rotated(x: float, y: float, angle: float) -> tuple[float, float]:
    cos, sin = np.cos(angle), np.sin(angle)
    return x * cos - y * sin, x * sin + y * cos


@kernel
def wrap_angle(angle: Any) -> Any:
    return (angle + math.pi) % (2 * math.pi) - math.pi


@kernel
def steer(command: Array, steering: Steering, route: np.ndarray, time: float, place: Array) -> None:
    """The command now, as an operator would give it who sees the robot at `place`."""
    _correct(command, steering, route, time, place)
    for axis in range(3):
        command[axis] = clip(command[axis], steering.lowest[axis], steering.highest[axis])


@kernel
def _correct(command: Array, steering: Steering, route: np.ndarray, time: float, place: Array) -> None:
    wanted = segment_at(route, time).command
    command[0], command[1], command[2] = wanted[0], wanted[1], wanted[2]
    steering.returning &= time > 0
    if not (steering.steers and time > 0):
        return
    x, y, heading = place_at(route, time)
    (ahead, aside) = rotated(x - place[0], y - place[1], -place[2])
    turn = wrap_angle(heading - place[2])
    gain = _PLACE_GAIN
    if steering.lets_stand and wanted[0] == wanted[1] == wanted[2] == 0:
        strayed = max(math.hypot(ahead, aside) / steering.distance, abs(turn) / steering.heading)
        steering.returning = strayed > (_BACK if steering.returning else _STRAYED)
        if not steering.returning:
            return
        gain = _RETURN_GAIN
    command[0] += clip(gain * ahead, -_MOST_SPEED, _MOST_SPEED)
    command[1] += clip(gain * aside, -_MOST_SPEED, _MOST_SPEED)
    command[2] += clip(_HEADING_GAIN * turn, -_MOST_TURN, _MOST_TURN)
