"""The interface of a disturbance: what a scenario does to the robot without telling its controller."""

from collections.abc import Iterator, Sequence
from typing import ClassVar, Literal, NamedTuple

import mujoco

from sealegs.compiled.stages import Stage
from sealegs.fields import Table
from sealegs.models.component import Component, Context
from sealegs.models.disturbances.channels import add_force_channels
from sealegs.models.robot.robot import Robot


class RecoveryWindow(NamedTuple):
    """A time in which the judge lets a robot fall off its route."""

    start: float  # s
    end: float
    speed_error: float  # m/s by which the event puts the robot off its command
    is_push: bool = False  # the event moves even a robot that does nothing


class Event(Table):
    """Something that happens once in a run, at a stated time."""

    def why_missed(self, end: float, timestep: float) -> str | None:
        """The event's name and time, if a run that lasts until `end` [s] does not hold it in full."""
        return None

    def recovery_windows(self, recovery: float, mass: float, top_speed: float) -> Iterator[RecoveryWindow]:
        """The time that it gives a robot to recover in, where `recovery` is the task's own [s]."""
        yield from ()


class Disturbance(Component):
    """A disturbance, whose keys join the scenario's `table`: the top level, unless that is "deck"."""

    table: ClassVar[Literal["", "deck"]] = ""

    def channels(self, robot: Robot) -> dict[str, int]:
        """The forces that it puts on the trunk, as the world's axis (0, 1 or 2) for each one's name."""
        return {}

    def edit_plant(self, robot: Robot, spec: mujoco.MjSpec) -> None:
        add_force_channels(robot, spec, self.channels(robot))

    def stages(self, context: Context) -> list[Stage]:
        """The kernels that act on the plant at every physics step of one episode."""
        return []

    def events(self) -> Sequence[Event]:
        """The events that it makes. One that lasts throughout has none, and so earns no time to recover."""
        return ()
