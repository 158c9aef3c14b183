"""Run every check on the paper's two cases."""

import dataclasses
from collections.abc import Mapping
from typing import Any, NamedTuple

from sealegs.errors import InputError
from sealegs.progress import stage
from sealegs.scenarios.loader import load
from sealegs.scenarios.schema import Scenario
from sealegs.simulation.summary import provenance
from sealegs.validation import (
    check_alip,
    check_balance,
    check_contact,
    check_control,
    check_hybrid_model,
    check_model,
    check_walking,
)
from sealegs.validation.check import CheckResult
from sealegs.validation.evidence import REFINEMENTS, Evidence

CASES = ("case-a", "case-b")
GROUPS = tuple(
    module.check
    for module in (
        check_walking,
        check_model,
        check_control,
        check_balance,
        check_contact,
        check_alip,
        check_hybrid_model,
    )
)
_MAX_DURATION = 120.0  # s; the rigid model runs at about the speed of a real robot

_FINEST_TIMESTEP = 1e-5 * REFINEMENTS[-1]


class Case(NamedTuple):
    evidence: Evidence
    verdicts: dict[str, list[CheckResult]]  # by group title


class Validation(NamedTuple):
    cases: list[Case]
    overrides: Mapping[str, Any]

    @property
    def verdicts(self) -> list[CheckResult]:
        return [verdict for case in self.cases for group in case.verdicts.values() for verdict in group]

    @property
    def failed(self) -> list[CheckResult]:
        return [verdict for verdict in self.verdicts if not verdict.passed]

    def record(self) -> dict[str, Any]:
        checks = [dataclasses.asdict(verdict) for verdict in self.verdicts]
        return provenance() | {"overrides": dict(self.overrides), "passed": not self.failed, "checks": checks}


def validate(overrides: Mapping[str, Any]) -> Validation:
    scenarios = [load(name, {**overrides, "name": name}) for name in CASES]
    for scenario in scenarios:
        _check_scope(scenario)
    return Validation([_judge(evidence) for evidence in list(map(Evidence, scenarios))], overrides)


def _judge(evidence: Evidence) -> Case:
    verdicts: dict[str, list[CheckResult]] = {group.title: [] for group in GROUPS}
    checks = [(group.title, check) for group in GROUPS for check in group.checks if check.applies(evidence)]
    with stage(f"Checking {evidence.scenario.name}") as progress:
        for done, (title, check) in enumerate(checks, 1):
            verdicts[title].append(check.judge(evidence))
            progress(done / len(checks))
    return Case(evidence, verdicts)


def _check_scope(scenario: Scenario) -> None:
    controller = scenario.controller
    deck = scenario.deck
    needs = {
        "the paper's robot": scenario.robot.model == "paper"
        and scenario.robot.feet == ("left_foot", "right_foot"),
        "the controller 'paper' or one of its baselines": controller.name
        in ("paper", "paper-no-deck", "static-alip")
        and not controller.planner,
        "deck_knowledge = 'preview'": controller.deck_knowledge == "preview",
        "a deck without heave or pitch": deck.motion("z").kind == deck.motion("pitch").kind == "still"
        and not deck.sea,
        f"a duration of 1 to {_MAX_DURATION:g} s": 1 <= scenario.duration <= _MAX_DURATION,
        f"a time step of at least {_FINEST_TIMESTEP:g} s": scenario.physics.timestep >= _FINEST_TIMESTEP,
    }
    for need, met in needs.items():
        if not met:
            raise InputError(f"validate compares with the paper's own model, so it needs {need}")
