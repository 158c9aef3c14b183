"""End a run once it has been off task for `task.stop_after`."""

import math

from sealegs.jobs.task import Task
from sealegs.judging.course import TaskFailure
from sealegs.judging.judge import Measurements

_CHECK_EVERY = 5.0  # s
_CHECK_SHARE = 0.1  # of the time so far, if that is longer, since a check costs more as the run grows


class EarlyTermination:
    def __init__(self, task: Task) -> None:
        self._task = task
        self._wait = task.tolerances.stop_after
        self.due = math.inf if self._wait is None else _CHECK_EVERY  # s
        self.failure: TaskFailure | None = None  # that ends the run

    def check(self, measured: Measurements, time: float) -> None:
        failure = self._task.first_failure(measured, over=False)
        end = math.inf if failure is None or self._wait is None else failure.time + self._wait
        if end <= time:
            self.failure = failure
            self.due = math.inf
        else:
            self.due = min(end, time + max(_CHECK_EVERY, _CHECK_SHARE * time))
