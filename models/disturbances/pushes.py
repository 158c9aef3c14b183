"""Pushes: level forces on the trunk, each steady for a stated time."""

import math
from collections.abc import Iterator

import numpy as np

from sealegs.compiled.stages import Stage, stage
from sealegs.fields import NonNegative, Number, Positive, Table
from sealegs.models.component import Context
from sealegs.models.disturbances.channels import force_channel
from sealegs.models.disturbances.disturbance import Disturbance, Event, RecoveryWindow
from sealegs.models.disturbances.schedule import follow_schedule, share_of_steps
from sealegs.models.robot.robot import Robot

_ALONG_X = 1e-3  # the sine of a direction that still counts as in the plane


class Push(Event):
    time: NonNegative = 2.0
    duration: Positive = 0.1
    force: Number = 0.0
    direction: Number = 0.0

    def why_missed(self, end: float, timestep: float) -> str | None:
        return f"push at {self.time:g} s" if self.force and self.time + self.duration > end else None

    def recovery_windows(self, recovery: float, mass: float, top_speed: float) -> Iterator[RecoveryWindow]:
        speed_error = abs(self.force) * self.duration / mass
        yield RecoveryWindow(self.time, self.time + self.duration + recovery, speed_error, is_push=True)


class Pushes(Disturbance):
    class Keys(Table):
        pushes: tuple[Push, ...] = ()

    keys: Keys

    def out_of_plane_keys(self) -> Iterator[str]:
        for i, push in enumerate(self.keys.pushes):
            if abs(math.sin(push.direction)) > _ALONG_X:
                yield f"pushes.{i}.direction"

    def unused_keys(self) -> Iterator[tuple[str, str]]:
        for i, push in enumerate(self.keys.pushes):
            if not push.force:
                yield (
                    f"pushes.{i}.time pushes.{i}.duration pushes.{i}.direction",
                    "unless that push has a force",
                )

    def channels(self, robot: Robot) -> dict[str, int]:
        if not self.keys.pushes:
            return {}
        return {"push": 0} if robot.base.planar else {"push": 0, "push_y": 1}

    def stages(self, context: Context) -> list[Stage]:
        stages = []
        for name, axis in self.channels(context.robot).items():
            forces = np.zeros(context.ticks)
            # A step that is partly in a push takes its share, so that the impulse is exact.
            for push in self.keys.pushes:
                force = push.force * (math.cos, math.sin)[axis](push.direction)
                forces += share_of_steps(context, push.time, push.duration) * force
            stages.append(stage(follow_schedule, force_channel(context, name), forces))
        return stages

    def events(self) -> tuple[Push, ...]:
        return self.keys.pushes
