"""Did a robot do its job? docs/verdict.md gives the rules, and the reasons for them."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from sealegs.jobs.job import Job
from sealegs.judging.course import TaskFailure, off_course
from sealegs.judging.falls import UPRIGHT
from sealegs.judging.judge import Measurements
from sealegs.judging.loads import FEET, STOPS
from sealegs.judging.tolerances import TaskTable
from sealegs.models.disturbances.disturbance import Event, RecoveryWindow
from sealegs.models.robot.robot import Robot


class Task:
    """A job as one robot is held to it: within the tolerances, and with time to recover from each event."""

    def __init__(
        self,
        job: Job,
        tolerances: TaskTable,
        robot: Robot,
        events: Iterable[Event],
        duration: float,
        in_stride: bool,
        heading: float = 0.0,
    ) -> None:
        self.job = job
        self.tolerances = tolerances
        self.robot = robot
        self.duration = duration
        self.route = job.route(heading)
        self.windows = changes_of_command(self.route, tolerances.recovery, in_stride)
        top_speed = np.hypot(*self.route["command"].T[:2]).max()
        for event in events:
            self.windows += event.recovery_windows(tolerances.recovery, robot.mass, top_speed)

    def first_failure(self, measured: Measurements, over: bool = True) -> TaskFailure | None:
        """The earliest failure so far. Some rules apply only once the run is `over`."""
        if not len(measured.samples):
            return None
        strayed, _ = self._off_course(measured, over)
        own = self.job.failures(measured, self.tolerances, self.duration)
        return min(
            filter(None, [strayed, *own, *self._overruns(measured), *self._overloads(measured)]), default=None
        )

    def unreached_changes(self, measured: Measurements) -> list[str]:
        """A note, where a robot passed by following its route late, and so never met a change of command."""
        starts = self.route["time"][1:]
        reached = self._off_course(measured, over=True)[1] if len(starts) else math.inf
        return [
            f"it followed the route behind time, and never reached the change of command of {time:g} s"
            for time in starts[starts > reached][:1]
        ]

    def _off_course(self, measured: Measurements, over: bool) -> tuple[TaskFailure | None, float]:
        path = measured.samples
        whole = over and measured.verdict == UPRIGHT
        return off_course(self.route, self.tolerances, self.windows, path["time"], path["place"], whole)

    def _overruns(self, measured: Measurements) -> Iterator[TaskFailure]:
        time = measured.peaks.overran_at
        if time < math.inf:
            joint = self.robot.model.joint(measured.peaks.overran_first).name
            allowed = self.tolerances.joint_overrun
            yield TaskFailure(
                time, f"joint stop: {joint} went over {allowed:g} rad past its stop at {time:.2f} s"
            )

    def _overloads(self, measured: Measurements) -> Iterator[TaskFailure]:
        _, _, allowed, time, dof = measured.loads[STOPS].tolist()
        if time < math.inf:
            joint = self.robot.joint_name(dof)
            reason = f"the stop of {joint} bore over {allowed:g} of its motor's torque at {time:.2f} s"
            yield TaskFailure(time, f"joint stop: {reason}")
        _, _, allowed, time, foot = measured.loads[FEET].tolist()
        if time < math.inf:
            name = measured.foot_names[foot].replace("_", " ")
            yield TaskFailure(
                time, f"foot load: its {name} foot bore over {allowed:g} body weights at {time:.2f} s"
            )


def changes_of_command(route: np.ndarray, recovery: float, in_stride: bool) -> list[RecoveryWindow]:
    """The time to recover from each new command. The start is one, unless the robot begins `in_stride`."""
    commands = route["command"]
    jumps = np.hypot(*np.diff(commands, axis=0, prepend=commands[:1] * in_stride).T[:2])
    return [
        RecoveryWindow(time, time + recovery, jump) for time, jump in zip(route["time"], jumps, strict=True)
    ]
