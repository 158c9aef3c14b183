"""Did a robot do its job? docs/verdict.md gives the rules, and the reasons for them."""

import math
from collections.abc import Iterator

import numpy as np

from sealegs.assembly.experiment import Experiment
from sealegs.judging.course import Course, Failing
from sealegs.judging.disturbances import disturbances_of
from sealegs.judging.falls import UPRIGHT
from sealegs.judging.judge import Findings
from sealegs.judging.standing import stepped_too_long
from sealegs.scenarios.schema import InPlace, Scenario, Stand


def first_failing(experiment: Experiment, findings: Findings) -> Failing | None:
    scenario, marks = experiment.scenario, findings.marks
    if not len(marks):
        return None
    course = Course(
        experiment.route, scenario.task, disturbances_of(experiment), marks["time"], marks["place"],
        whole=findings.verdict == UPRIGHT,
    )  # fmt: skip
    failings = [*course.failings(), *_paused(scenario, findings), *_overran(experiment, findings)]
    if isinstance(scenario.gait, Stand):
        failings += stepped_too_long(findings, scenario.duration)
    return min(failings, default=None)


def _paused(scenario: Scenario, findings: Findings) -> Iterator[Failing]:
    times = np.r_[0.0, findings.landings["time"], findings.marks["time"][-1]]
    longest = max(scenario.task.pause, 2 * scenario.gait.step_period)
    if isinstance(scenario.gait, InPlace) and (failed := np.diff(times) > longest).any():
        since = times[failed.argmax()]
        reason = f"stepping: told to step in place, it took no step for {longest:g} s from {since:.1f} s"
        yield Failing(since + longest, reason)


def _overran(experiment: Experiment, findings: Findings) -> Iterator[Failing]:
    peaks, allowed = findings.peaks, experiment.scenario.task.joint_overrun
    if peaks.overran_at < math.inf:
        joint = experiment.robot.model.joint(peaks.overran_first).name
        reason = f"joint stop: {joint} went over {allowed:g} rad past its stop at {peaks.overran_at:.2f} s"
        yield Failing(peaks.overran_at, reason)
