"""Map a controller's response on a still deck. Where a policy's is doubtful, look for a cure."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import tomli_w

from sealegs.assembly.experiment import Experiment
from sealegs.files import Files
from sealegs.progress import stage
from sealegs.scenarios.loader import load
from sealegs.scenarios.schema import Scenario
from sealegs.simulation.summary import provenance
from sealegs.studies.check import probes
from sealegs.studies.check.diagnosis import Diagnosis
from sealegs.studies.check.mistakes import Change, changes
from sealegs.studies.check.normalization import InputStatistics, input_statistics
from sealegs.studies.check.probes import Command, ProbePlan, Response, on_still_deck, plan_for, with_command
from sealegs.studies.runner.pools import Pool, Result, Task
from sealegs.studies.runner.workers import open_pool

_SCREENING = probes.SETTLING + 1.0  # s that each change is tried for
_SHORTLIST = 8
_FINALISTS = 3
_IMPROVEMENT = 0.8  # of the error that it had, which a cure must get below
_TIE = 1.25  # times the best cure's error


class Cure(NamedTuple):
    change: Change
    diagnosis: Diagnosis


@dataclass(frozen=True)
class Check:
    scenario: Scenario  # on its still deck
    diagnosis: Diagnosis
    tried: int  # changes
    cures: list[Cure]  # the best first

    @property
    def passed(self) -> bool:
        return not self.diagnosis.doubts

    def record(self) -> dict[str, Any]:
        diagnosis = self.diagnosis
        return provenance() | {
            "controller": self.scenario.controller.name,
            "robot": self.scenario.robot.model,
            "passed": self.passed,
            "findings": [finding._asdict() for finding in diagnosis.findings],
            "gains": dict(zip(("x", "y", "yaw"), np.round(diagnosis.gains, 3).tolist(), strict=False)),
            "normalization": [deviation._asdict() for deviation in diagnosis.deviations],
            "responses": [
                {"command": command} | response.record() for command, response in diagnosis.responses.items()
            ],
            "changes_tried": self.tried,
            "cures": [change._asdict() for change, _ in self.cures],
        }


def run_check(scenario: Scenario, jobs: int | None = None) -> Check:
    """Probe the scenario's controller on a still deck, and if a policy is doubtful, search for a cure."""
    still = on_still_deck(scenario)
    files = Files()
    experiment = Experiment(still, files)
    policy = experiment.policy
    threads = experiment.make_controller.most_threads
    plan = plan_for(experiment)
    statistics = input_statistics(policy) if policy else None
    with open_pool(files, threads, jobs) as pool:
        prober = _Prober(pool, plan, statistics)
        (diagnosis,) = prober.diagnose("Mapping its response", [still], plan.commands)
    if not (policy and diagnosis.doubts):
        return Check(still, diagnosis, 0, [])
    candidates = list(_candidates(still, experiment, files))
    # Worker processes copy the files as they start, so the changed policy files need a new pool.
    with open_pool(files, threads, jobs) as pool:
        cures = _Prober(pool, plan, statistics).cures(candidates, diagnosis)
    return Check(still, diagnosis, len(candidates), cures)


def _candidates(
    scenario: Scenario, experiment: Experiment, files: Files
) -> Iterator[tuple[Change, Scenario]]:
    """Yield each change, and the scenario with it made. The changed policy file exists only in `files`."""
    assert experiment.policy
    tree = experiment.policy.file.model_dump(mode="json", exclude_none=True)
    for i, change in enumerate(changes(experiment.policy, experiment.robot)):
        name = str(Path.cwd() / f"change-{i}.toml")
        content = tomli_w.dumps(tree | change.keys).encode()
        files.content(name, lambda _, content=content: content)  # type: ignore[misc]
        yield change, load(scenario, {"controller.name": name})


@dataclass(frozen=True)
class _Prober:
    pool: Pool
    plan: ProbePlan
    statistics: InputStatistics | None

    def run(self, title: str, task: Task[Result], scenarios: list[Scenario]) -> list[Result]:
        """Return the task's results, in the order of the scenarios."""
        results = {}
        with stage(title) as progress:
            for i, result in self.pool.run_task(task, enumerate(scenarios)):
                results[i] = result
                progress(len(results) / len(scenarios))
        return [results[i] for i in range(len(scenarios))]

    def diagnosis(self, scenario: Scenario, plan: ProbePlan, responses: dict[Command, Response]) -> Diagnosis:
        return Diagnosis(Experiment(scenario, self.pool.files, quiet=True), plan, responses, self.statistics)

    def diagnose(self, title: str, scenarios: list[Scenario], commands: Iterable[Command]) -> list[Diagnosis]:
        """Give every scenario every command, and return a diagnosis of each scenario."""
        commands = list(dict.fromkeys(commands))
        runs = [with_command(scenario, command) for scenario in scenarios for command in commands]
        responses = iter(self.run(title, probes.PROBE, runs))
        return [
            self.diagnosis(scenario, self.plan, {command: next(responses) for command in commands})
            for scenario in scenarios
        ]

    def screen(self, scenarios: list[Scenario]) -> list[float]:
        """Return each scenario's error under one brief command on all axes: infinite if it falls."""
        _, slow, *others = self.plan.walking
        mixed = tuple((np.sum([slow, *others], axis=0) - len(others) * np.array(slow)).tolist())
        plan = ProbePlan([mixed] * 2, [], [])
        runs = [with_command(scenario, mixed, _SCREENING) for scenario in scenarios]
        responses = self.run(f"Trying {len(runs)} changes", probes.SCREEN, runs)
        return [
            self.diagnosis(scenario, plan, {mixed: response}).error
            if response and not response.fall_cause
            else np.inf
            for scenario, response in zip(scenarios, responses, strict=True)
        ]

    def cures(self, candidates: list[tuple[Change, Scenario]], before: Diagnosis) -> list[Cure]:
        """Screen every change, try the best on the walking commands, and the best of those on all."""
        errors = self.screen([scenario for _, scenario in candidates])
        kept = [candidates[i] for i in np.argsort(errors, kind="stable")[:_SHORTLIST] if errors[i] < np.inf]
        for commands in (self.plan.walking, self.plan.commands):
            found = self.diagnose("Trying the best", [scenario for _, scenario in kept], commands)
            ranked = sorted((each.error, i) for i, each in enumerate(found) if _is_cured(each, before))
            best = [i for error, i in ranked[:_FINALISTS] if error <= _TIE * ranked[0][0]]
            cures = [Cure(kept[i][0], found[i]) for i in best]
            kept = [kept[i] for i in best]
        return cures


def _is_cured(after: Diagnosis, before: Diagnosis) -> bool:
    return not after.doubts and not after.error > _IMPROVEMENT * before.error
