"""The interface of a job. A job is a scenario's `[gait]` table, and its `kind` says which one."""

import abc
from collections.abc import Iterator, Sequence
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field, StrictBool

from sealegs.fields import DeferredDefaults, Number, Positive
from sealegs.judging.course import TaskFailure
from sealegs.judging.judge import Measurements
from sealegs.judging.tolerances import TaskTable
from sealegs.models.disturbances.disturbance import Event
from sealegs.planners.gait import Gait
from sealegs.planners.route import Command, make_route

Speed = Annotated[Number, Field(ge=-20, le=20)]  # m/s or rad/s


class Job(DeferredDefaults):
    deferred_keys = ("step_period",)
    may_rest: ClassVar[bool] = True  # the robot may stand wherever its route pauses
    must_stand: ClassVar[bool] = False  # each burst of steps counts as an interruption

    step_period: Annotated[Positive, Field(ge=0.05, le=2)] = 0.4
    com_height: Annotated[Positive, Field(ge=0.02)] | None = None  # the robot's own, if absent
    steer: StrictBool = True

    @abc.abstractmethod
    def commands(self) -> list[Command]:
        """What the robot is told to do, from time zero on."""

    @abc.abstractmethod
    def describe(self) -> str:
        """The job in a few words for a report, such as "walking at 0.5 m/s"."""

    def route(self, heading: float = 0.0) -> np.ndarray:
        """The path along the deck that the commands trace, from a start with this heading [rad]."""
        return make_route(self.commands(), heading)

    @property
    def keeps_facing(self) -> bool:
        """Whether the robot is never told to turn."""
        return not any(turn_rate for *_, turn_rate in self.commands())

    def planar_gait(self) -> Gait:
        """The job in the x–z plane, as the ALIP's planners take it."""
        route = self.route()
        return Gait(self.step_period, 0.0, route["time"].copy(), route["command"][:, 0].copy())

    def events(self) -> Sequence[Event]:
        """The changes that the job makes at stated times."""
        return ()

    def failures(
        self, measured: Measurements, tolerances: TaskTable, duration: float
    ) -> Iterator[TaskFailure]:
        """The failures under this job's own rules. Every job is also held to its route."""
        yield from ()

    def out_of_plane_keys(self) -> Iterator[str]:
        """The keys that command a motion outside the x–z plane."""
        for key, commands in zip(("side_speed", "turn_rate"), self.route()["command"].T[1:], strict=True):
            if commands.any():
                yield f"gait.{key}"


def describe_turning(turn_rate: float) -> str:
    return f" and turning at {turn_rate:g} rad/s" if turn_rate else ""
