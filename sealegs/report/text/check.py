"""A check's findings as sentences, a table and a cured policy file."""

from pathlib import Path

import numpy as np

from sealegs.report.text.policy import file_lines
from sealegs.studies.check.checking import Check, Cure
from sealegs.studies.check.diagnosis import Diagnosis, command_in_words
from sealegs.studies.check.probes import AXES, UNITS

CURED = "cured.toml"

BLIND_SPOTS = (
    "The check cannot catch a mistake that the policy walks well with on a still deck. A rate that is out by "
    "a factor of two often is one, and so are small errors in a scale, a gain or a mass. Nor can it tell a "
    "mistake from a policy that was poorly trained, or find a cure for two mistakes at once."
)


def headline(check: Check) -> str:
    name = Path(check.scenario.controller.name).name
    count = len(check.diagnosis.doubts)
    if check.passed:
        return f"Nothing is doubtful in how {name} walks on a still deck."
    return f"{name} may be wired wrongly: {count} finding{'s are' if count > 1 else ' is'} doubtful."


def cure_lines(check: Check) -> list[str]:
    if check.passed or not check.tried:
        return []
    if not check.cures:
        return [f"None of {check.tried} usual changes cures it."]
    best, *others = (cure.change.words for cure in check.cures)
    return [
        f"This cures it: {best}. That is saved as {CURED}.",
        *(f"So does this: {words}." for words in others),
    ]


def response_table(diagnosis: Diagnosis) -> list[list[str]]:
    header = ["Command", *(f"{axis.capitalize()} [{unit}]" for axis, unit in zip(AXES, UNITS, strict=True))]
    rows = []
    for command in sorted(diagnosis.responses, key=_rank):
        response = diagnosis.responses[command]
        cells = [f"{round(speed, 2) + 0:.2f}" for speed in response.velocity]
        if response.fall_cause:
            cells = [f"fell at {response.fall_time:g} s", "", ""]
        rows.append([command_in_words(command), *cells])
    return [header, *rows]


def _rank(command: tuple[float, ...]) -> tuple[object, ...]:
    return np.count_nonzero(command), np.flatnonzero(command).tolist(), command


def cured_policy_toml(cure: Cure) -> str:
    policy = cure.diagnosis.experiment.policy
    assert policy
    file = policy.file.model_copy(update={"description": f"With one change: {cure.change.words}"})
    return "\n".join(file_lines(file, None, {})) + "\n"
