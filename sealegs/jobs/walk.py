"""Walking at commanded speeds, which may change at stated times."""

import math
from itertools import pairwise
from typing import Literal

from pydantic import field_validator

from sealegs.fields import Positive
from sealegs.jobs.job import Job, Speed, describe_turning
from sealegs.models.disturbances.disturbance import Event
from sealegs.planners.route import Command


class SpeedChange(Event):
    """A new command. A speed that it leaves out stays as it was."""

    time: Positive
    speed: Speed | None = None
    side_speed: Speed | None = None
    turn_rate: Speed | None = None

    def why_missed(self, end: float, timestep: float) -> str | None:
        return f"change of command at {self.time:g} s" if self.time > end - timestep else None


class Walk(Job):
    kind: Literal["walk"] = "walk"
    speed: Speed = 0.5
    side_speed: Speed = 0.0
    turn_rate: Speed = 0.0
    changes: tuple[SpeedChange, ...] = ()

    @field_validator("changes")
    @classmethod
    def _in_order(cls, changes: tuple[SpeedChange, ...]) -> tuple[SpeedChange, ...]:
        if any(later.time <= earlier.time for earlier, later in pairwise(changes)):
            raise ValueError("its times must increase")
        return changes

    def commands(self) -> list[Command]:
        rows = [(0.0, self.speed, self.side_speed, self.turn_rate)]
        for change in self.changes:
            parts = zip((change.speed, change.side_speed, change.turn_rate), rows[-1][1:], strict=True)
            speed, side_speed, turn_rate = (before if now is None else now for now, before in parts)
            rows.append((change.time, speed, side_speed, turn_rate))
        return rows

    def describe(self) -> str:
        speed = math.hypot(self.speed, self.side_speed)
        changing = ", with changes of command" if self.changes else ""
        return f"walking at {speed:.3g} m/s{describe_turning(self.turn_rate)}{changing}"

    def events(self) -> tuple[SpeedChange, ...]:
        return self.changes
