"""Stepping in place, in which the robot may turn but must never rest."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from sealegs.fields import NonNegative
from sealegs.jobs.job import Job, Speed, describe_turning
from sealegs.judging.course import TaskFailure
from sealegs.judging.judge import Measurements
from sealegs.judging.tolerances import TaskTable
from sealegs.planners.gait import Gait
from sealegs.planners.route import Command


class InPlace(Job):
    may_rest = False

    kind: Literal["in-place"] = "in-place"
    width: NonNegative = 0.2
    turn_rate: Speed = 0.0

    def commands(self) -> list[Command]:
        return [(0.0, 0.0, 0.0, self.turn_rate)]

    def describe(self) -> str:
        return f"stepping in place{describe_turning(self.turn_rate)}"

    def planar_gait(self) -> Gait:
        return super().planar_gait()._replace(width=self.width)

    def failures(
        self, measured: Measurements, tolerances: TaskTable, duration: float
    ) -> Iterator[TaskFailure]:
        """The pauses that were too long. Feet take turns, so one may rest twice as long as all together."""
        landed = measured.landings["time"]
        pause = max(tolerances.pause, 2 * self.step_period)
        watched = [("it", landed, pause)] + [
            (f"its {name.replace('_', ' ')} foot", landed[measured.steps["foot"] == foot], 2 * pause)
            for foot, name in enumerate(measured.foot_names)
        ]
        for who, landings, longest in watched:
            times = np.r_[0.0, landings, measured.samples["time"][-1]]
            if (failed := np.diff(times) > longest).any():
                since = times[failed.argmax()]
                reason = f"{who} took no step for {longest:g} s from {since:.1f} s"
                yield TaskFailure(since + longest, f"stepping: told to step in place, {reason}")
