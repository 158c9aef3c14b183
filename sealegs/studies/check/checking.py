"""Map a controller's response on a still deck. Where a policy's is doubtful, look for a cure."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import loky
import numpy as np
import tomli_w

from sealegs.assembly.experiment import Experiment
from sealegs.errors import InputError, SurroundingsError
from sealegs.files import Files
from sealegs.progress import stage
from sealegs.scenarios.loader import load
from sealegs.scenarios.schema import Scenario
from sealegs.simulation.summary import provenance
from sealegs.studies.check.diagnosis import Diagnosis
from sealegs.studies.check.mistakes import Change, changes
from sealegs.studies.check.normalization import InputStatistics, input_statistics
from sealegs.studies.check.probes import (
    SETTLING,
    Command,
    ProbePlan,
    Response,
    on_still_deck,
    plan_for,
    probe,
)

Item = TypeVar("Item")
Result = TypeVar("Result")

_SCREENING = SETTLING + 1.0  # s that each change is tried for
_SHORTLIST = 8
_FINALISTS = 3
_CLEARLY = 0.8  # of the error that it had, which a cure must get below
_AS_GOOD = 1.25  # times the best cure's error
_MOST_THREADS = 8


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
            "responses": [response.record() for response in diagnosis.responses.values()],
            "changes_tried": self.tried,
            "cures": [change._asdict() for change, _ in self.cures],
        }


def check(scenario: Scenario, jobs: int | None = None) -> Check:
    still = on_still_deck(scenario)
    files = Files()
    experiment = Experiment(still, files)
    policy = experiment.policy
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs must be at least 1, not {jobs}")
    # A user's own controller may keep state in its module.
    alone = not policy and experiment.make_controller.runs_users_code
    with ThreadPoolExecutor(1 if alone else jobs or min(loky.cpu_count(), _MOST_THREADS)) as executor:
        prober = _Prober(executor, files, plan_for(experiment), input_statistics(policy) if policy else None)
        (diagnosis,) = prober.diagnose("Mapping its response", [still], prober.plan.commands)
        if not (policy and diagnosis.doubts):
            return Check(still, diagnosis, 0, [])
        candidates = list(prober.loadable(still, experiment))
        return Check(still, diagnosis, len(candidates), prober.cures(candidates, diagnosis))


@dataclass(frozen=True)
class _Prober:
    executor: ThreadPoolExecutor
    files: Files
    plan: ProbePlan
    statistics: InputStatistics | None

    def each(self, title: str, work: Callable[[Item], Result], items: list[Item]) -> list[Result]:
        results = []
        with stage(title) as progress:
            for result in self.executor.map(work, items):
                results.append(result)
                progress(len(results) / len(items))
        return results

    def diagnose(self, title: str, scenarios: list[Scenario], commands: Iterable[Command]) -> list[Diagnosis]:
        runs = [(i, command) for command in dict.fromkeys(commands) for i in range(len(scenarios))]
        found = self.each(title, lambda run: probe(scenarios[run[0]], run[1], self.files), runs)
        return [
            Diagnosis(
                Experiment(scenario, self.files, quiet=True),
                self.plan,
                {response.command: response for response in found[i :: len(scenarios)]},
                self.statistics,
            )
            for i, scenario in enumerate(scenarios)
        ]

    def loadable(self, scenario: Scenario, experiment: Experiment) -> Iterator[tuple[Change, Scenario]]:
        """Each change as a policy file, which is only in `files`."""
        assert experiment.policy
        tree = experiment.policy.file.model_dump(mode="json", exclude_none=True)
        for i, change in enumerate(changes(experiment.policy, experiment.robot)):
            name = str(Path.cwd() / f"change-{i}.toml")
            content = tomli_w.dumps(tree | change.keys).encode()
            self.files.content(name, lambda _, content=content: content)  # type: ignore[misc]
            yield change, load(scenario, {"controller.name": name})

    def cures(self, candidates: list[tuple[Change, Scenario]], before: Diagnosis) -> list[Cure]:
        """Each is tried briefly, the best of them on the walking commands, and the best of those on all."""
        _, slow, *others = self.plan.walking
        x, y, yaw = (np.sum([slow, *others], axis=0) - len(others) * np.array(slow)).tolist()
        mixed = (x, y, yaw)
        brief = ProbePlan([(x, y, yaw)] * 2, [], [])

        def screen(candidate: tuple[Change, Scenario]) -> float:
            try:
                response: Response = probe(candidate[1], mixed, self.files, _SCREENING)
            except SurroundingsError:
                raise
            except InputError:  # such as one that contradicts the network's metadata
                return np.inf
            if response.fall_cause:
                return np.inf
            return Diagnosis(
                Experiment(candidate[1], self.files, quiet=True), brief, {mixed: response}, self.statistics
            ).error

        errors = np.array(self.each(f"Trying {len(candidates)} changes", screen, candidates))
        kept = [candidates[i] for i in np.argsort(errors, kind="stable")[:_SHORTLIST] if errors[i] < np.inf]
        for commands in (self.plan.walking, self.plan.commands):
            found = self.diagnose("Trying the best", [scenario for _, scenario in kept], commands)
            ranked = sorted((each.error, i) for i, each in enumerate(found) if _is_cured(each, before))
            best = [i for error, i in ranked[:_FINALISTS] if error <= _AS_GOOD * ranked[0][0]]
            cures = [Cure(kept[i][0], found[i]) for i in best]
            kept = [kept[i] for i in best]
        return cures


def _is_cured(after: Diagnosis, before: Diagnosis) -> bool:
    return not after.doubts and not after.error > _CLEARLY * before.error
