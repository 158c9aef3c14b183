"""Did a robot keep to its route? docs/verdict.md gives the rules, and the reasons for them."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.judging.matching import route_times
from sealegs.judging.tolerances import TaskTable
from sealegs.models.disturbances.disturbance import RecoveryWindow
from sealegs.planners.route import places_at, segment_numbers

_AT_THE_END = 0.25  # of the distance tolerance, that is left for the run as a whole
_EXCUSED = 0.4  # of the distance commanded until the next event, the most that one can excuse not walking


class TaskFailure(NamedTuple):
    time: float  # s
    reason: str  # as "kind: details"


def off_course(
    route: np.ndarray,
    task: TaskTable,
    windows: Sequence[RecoveryWindow],
    times: Array,
    places: Array,
    whole: bool = True,
) -> tuple[TaskFailure | None, float]:
    """A path's first failure to keep to its route, and the time on the route that it reached by the end.

    A slow robot may obey each command on time, and so stop short. Or it may keep to the route, and so stop
    late. Either does the job, so it has failed only once it has done neither. Unless the path is `whole`, a
    fall cut it short.
    """
    headings = np.unwrap(np.r_[route["start"][0, 2], places[:, 2]])[1:]
    places = np.c_[places[:, :2] - places[0, :2], headings]

    def first_failure(reached: Array) -> TaskFailure | None:
        return min(_Course(route, task, windows, times, places, reached, whole).failures(), default=None)

    by_the_clock = first_failure(times)
    if by_the_clock is None or (reached := route_times(route, times, places, task)) is times:
        return by_the_clock, times[-1]
    by_the_route = first_failure(reached)
    return by_the_route and max(by_the_route, by_the_clock), reached[-1]


class _Course:
    """A path held against the route, with the time on the route that it has `reached` at each moment."""

    def __init__(
        self,
        route: np.ndarray,
        task: TaskTable,
        windows: Sequence[RecoveryWindow],
        times: Array,
        places: Array,
        reached: Array,
        whole: bool,
    ) -> None:
        self._route = route
        self._task = task
        self._windows = windows
        self._times = times
        self._places = places
        self._reached = reached
        self._whole = whole
        self._wanted = places_at(route, self._reached)
        self._segments = segment_numbers(route, self._reached)
        self._speeds = np.hypot(*route["command"].T[:2])

    def failures(self) -> Iterator[TaskFailure]:
        """The path's failures. Only ground that it covers in the route's direction counts as progress."""
        times = self._times
        places = self._places
        cos, sin = np.cos(directions := self._directions()), np.sin(directions)
        x, y = np.diff(places[:, :2], axis=0, prepend=places[:1, :2]).T
        due = self._due(self._speeds)
        yield from self._strayed(np.cumsum(x * cos + y * sin) - due, due, ("behind", "ahead of"))
        x, y = (places - self._wanted).T[:2]
        yield from self._strayed(y * cos - x * sin, 0 * times, ("to the right of", "to the left of"))
        yield from self._turned_away()
        yield from self._failed_to_turn()

    def _directions(self) -> Array:
        """The route's direction where the robot is on it.

        Through a pause, it keeps the one that it came with.
        """
        route = self._route
        moving = self._speeds > 0
        sideways = np.arctan2(route["command"][:, 1], route["command"][:, 0])
        paused = np.full(len(route), route["start"][0, 2])
        for i in range(1, len(route)):
            paused[i] = route["start"][i, 2] + sideways[i - 1] if moving[i - 1] else paused[i - 1]
        own = self._segments
        return np.where(moving[own], self._wanted[:, 2] + sideways[own], paused[own])

    def _due(self, rates: Array) -> Array:
        """What has been asked so far, at each segment's rate, with no gain from hurrying past one."""
        by_time_spent = np.cumsum(rates[self._segments] * np.diff(self._times, prepend=self._times[0]))
        return np.maximum(by_time_spent, self._along(rates, np.minimum(self._reached, self._times)))

    def _along(self, rates: Array, times: Array) -> Array:
        starts = self._route["time"]
        own = segment_numbers(self._route, times)
        return np.r_[0.0, np.cumsum(rates[:-1] * np.diff(starts))][own] + rates[own] * (times - starts[own])

    def _strayed(self, error: Array, due: Array, sides: tuple[str, str]) -> Iterator[TaskFailure]:
        task = self._task
        times = self._times
        owed = self._unforgiven(error, lags=bool(due[-1])) - task.pace * due
        failed = owed - np.minimum.accumulate(owed) > task.distance
        failed[-1] |= self._whole and due[-1] > 0 and owed[-1] > _AT_THE_END * task.distance
        if failed.any():
            row = int(failed.argmax())
            where = f"{abs(error[row]):.2f} m {sides[int(error[row] > 0)]} its place"
            if due[row]:
                reason = f"pace: {where} by {times[row]:.1f} s, with {due[row]:.2f} m commanded"
            else:
                kind = "course" if self._speeds[self._segments[row]] else "spot"
                reason = f"{kind}: {where} at {times[row]:.1f} s"
            yield TaskFailure(times[row], reason)

    def _unforgiven(self, error: Array, lags: bool) -> Array:
        """The error's size, less its growth during recoveries. With `lags`, below zero is behind."""
        times = self._times
        owed = np.abs(error)
        events = sorted(event for event in self._windows if event.speed_error)
        starts = np.array([*(event.start for event in events if not event.is_push), math.inf]).clip(
            max=times[-1]
        )
        lengths = iter(np.diff(self._along(self._speeds, starts)))
        for start, end, speed_error, is_push in events:
            most = np.full(len(times), speed_error * self._task.recovery / 2)
            if not is_push:  # or a route of enough changes would excuse a statue
                excused = _EXCUSED * next(lengths)
                most = np.where((error < 0) & lags, np.minimum(most, excused), most)
            # A robot that lags meets a change of command later than the clock does.
            met = (self._reached >= start) & (self._reached <= end) & (not is_push)
            during = ((times >= start) & (times <= end)) | met
            if during.any():
                growth = np.where(during, np.minimum(owed - owed[during.argmax()], most), 0.0)
                owed = owed - np.maximum.accumulate(growth)
        return owed

    def _turned_away(self) -> Iterator[TaskFailure]:
        task = self._task
        times = self._times
        error = np.abs(self._places[:, 2] - self._wanted[:, 2])
        last_good = np.maximum.accumulate(np.where(error <= task.heading, times, 0.0))
        if (failed := times - last_good > task.recovery).any():
            row = int(failed.argmax())
            yield TaskFailure(
                times[row], f"heading: {math.degrees(error[row]):.0f}° off at {times[row]:.1f} s"
            )

    def _failed_to_turn(self) -> Iterator[TaskFailure]:
        """A failure to turn as far as was asked. Turns to and fro add up, though each is within tolerance."""
        task = self._task
        rates = self._route["command"][:, 2]
        turns = np.diff(self._places[:, 2], prepend=self._route["start"][0, 2])
        turned = np.cumsum(turns * np.sign(rates)[self._segments])
        due = self._due(np.abs(rates))
        owed = (1 - _EXCUSED) * (1 - task.pace) * due - turned
        if (failed := (owed > task.heading + np.abs(rates).max() * task.recovery / 2) & (due > 0)).any():
            row = int(failed.argmax())
            done, asked = np.degrees([turned[row], due[row]]).round() + 0.0
            yield TaskFailure(
                self._times[row],
                f"heading: it turned {done:.0f}° of {asked:.0f}° by {self._times[row]:.1f} s",
            )
