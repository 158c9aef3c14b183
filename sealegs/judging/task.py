"""Did a robot do its job? docs/verdict.md gives the rules, and the reasons for them."""

import math
from collections.abc import Iterator

import numpy as np

from sealegs.assembly.experiment import Experiment
from sealegs.judging.course import TaskFailure, off_course
from sealegs.judging.disturbances import disturbances_of
from sealegs.judging.falls import UPRIGHT
from sealegs.judging.judge import Measurements
from sealegs.judging.standing import stepped_too_long
from sealegs.scenarios.schema import InPlace, Stand

_LOOK_EVERY = 5.0  # s
_LOOK_SHARE = 0.1  # of the time so far, if that is longer, since a look costs more as the run grows


class EarlyTermination:
    """Looks at a run now and then, to end it once it has been off task for `task.stop_after`."""

    def __init__(self, experiment: Experiment) -> None:
        self._experiment = experiment
        self._wait = experiment.scenario.task.stop_after
        self.due = math.inf if self._wait is None else _LOOK_EVERY  # s
        self.failure: TaskFailure | None = None  # that ends the run

    def look(self, measurements: Measurements, time: float) -> None:
        failure = first_failure(self._experiment, measurements, over=False)
        end = math.inf if failure is None or self._wait is None else failure.time + self._wait
        if end <= time:
            self.failure = failure
            self.due = math.inf
        else:
            self.due = min(end, time + max(_LOOK_EVERY, _LOOK_SHARE * time))


def first_failure(
    experiment: Experiment, measurements: Measurements, over: bool = True
) -> TaskFailure | None:
    scenario = experiment.scenario
    if not len(measurements.samples):
        return None
    strayed, _ = _off_course(experiment, measurements, over)
    failures = [
        *filter(None, [strayed]),
        *_paused(experiment, measurements),
        *_overran(experiment, measurements),
    ]
    if isinstance(scenario.gait, Stand):
        failures += stepped_too_long(measurements, scenario.duration)
    return min(failures, default=None)


def unreached_changes(experiment: Experiment, measurements: Measurements) -> list[str]:
    """A note, where a robot passed by following its route late, and so never met a change of command."""
    starts = experiment.route["time"][1:]
    reached = _off_course(experiment, measurements)[1] if len(starts) else math.inf
    return [
        f"it followed the route behind time, and never reached the change of command of {time:g} s"
        for time in starts[starts > reached][:1]
    ]


def _off_course(
    experiment: Experiment, measurements: Measurements, over: bool = True
) -> tuple[TaskFailure | None, float]:
    task = experiment.scenario.task
    samples = measurements.samples
    whole = over and measurements.verdict == UPRIGHT
    return off_course(
        experiment.route, task, disturbances_of(experiment), samples["time"], samples["place"], whole
    )


def _paused(experiment: Experiment, measurements: Measurements) -> Iterator[TaskFailure]:
    """Feet take turns, so each may rest for twice as long as all together."""
    scenario = experiment.scenario
    landed = measurements.landings["time"]
    if not isinstance(scenario.gait, InPlace):
        return
    pause = max(scenario.task.pause, 2 * scenario.gait.step_period)
    watched = [("it", landed, pause)] + [
        (f"its {name.replace('_', ' ')} foot", landed[measurements.steps["foot"] == foot], 2 * pause)
        for foot, name in enumerate(experiment.robot.foot_names)
    ]
    for who, landings, longest in watched:
        times = np.r_[0.0, landings, measurements.samples["time"][-1]]
        if (failed := np.diff(times) > longest).any():
            since = times[failed.argmax()]
            reason = f"{who} took no step for {longest:g} s from {since:.1f} s"
            yield TaskFailure(since + longest, f"stepping: told to step in place, {reason}")


def _overran(experiment: Experiment, measurements: Measurements) -> Iterator[TaskFailure]:
    peaks = measurements.peaks
    allowed = experiment.scenario.task.joint_overrun
    if peaks.overran_at < math.inf:
        joint = experiment.robot.model.joint(peaks.overran_first).name
        reason = f"joint stop: {joint} went over {allowed:g} rad past its stop at {peaks.overran_at:.2f} s"
        yield TaskFailure(peaks.overran_at, reason)
