"""The findings of `check` in words and plots, and their folder."""

from pathlib import Path

import numpy as np

from sealegs.report.figures.panels import BLUE, COLOURS, GREEN, GREY, RED, Section
from sealegs.report.pages.page import fill
from sealegs.report.text.policy import file_lines
from sealegs.simulation.summary import provenance
from sealegs.storage import staged, to_json, write_text
from sealegs.studies.check.checking import Check
from sealegs.studies.check.diagnosis import USUAL_DEVIATIONS, Diagnosis, command_in_words
from sealegs.studies.check.probes import AXES, UNITS

INDEX = "check.json"
REPORT = "report.html"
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
    rows = [
        [
            command_in_words(command),
            *(
                [f"fell at {each.fall_time:g} s", "", ""]
                if each.fall_cause
                else (f"{round(velocity, 2) + 0:.2f}" for velocity in each.velocity)
            ),
        ]
        for command, each in sorted(diagnosis.responses.items(), key=lambda pair: _rank(pair[0]))
    ]
    return [header, *rows]


def _rank(command: tuple[float, ...]) -> tuple[object, ...]:
    return np.count_nonzero(command), np.flatnonzero(command).tolist(), command


def save_check(check: Check, folder: Path) -> Path:
    cured = check.cures[0].diagnosis if check.cures else None
    page = fill(
        "check.html",
        versions=provenance()["versions"],
        check=check,
        robot=Path(check.scenario.robot.model).name,
        headline=headline(check),
        cures=cure_lines(check),
        table=response_table(check.diagnosis),
        sections=[_responses(check.diagnosis, cured), *_normalization(check.diagnosis, cured)],
        blind_spots=BLIND_SPOTS,
    )
    with staged(folder, last=INDEX, outdated=[CURED]) as stage:
        write_text(stage / INDEX, to_json(check.record()))
        write_text(stage / REPORT, page)
        if cured and cured.experiment.policy:
            file = cured.experiment.policy.file
            file = file.model_copy(update={"description": f"With one change: {check.cures[0].change.words}"})
            write_text(stage / CURED, "\n".join(file_lines(file, None, {})) + "\n")
    return folder / REPORT


def _responses(diagnosis: Diagnosis, cured: Diagnosis | None) -> Section:
    section = Section(
        "The response to each command",
        "Each command is given alone, from rest. The commanded axis should follow the dotted line, and the "
        "others should stay near zero. A cross marks a fall.",
    )
    for axis, (name, unit) in enumerate(zip(AXES, UNITS, strict=True)):
        commands = sorted(each for each in diagnosis.responses if not np.delete(each, axis).any())
        if len(commands) < 2:
            continue
        asked = np.array(commands)[:, axis]
        velocity = np.array([diagnosis.responses[each].velocity for each in commands])
        with section.plot(name.capitalize(), f"command [{unit}]", "made [m/s or rad/s]") as axes:
            axes.plot(asked, asked, ":", color=GREY)
            for other, colour in enumerate(COLOURS[:3]):
                axes.plot(
                    asked, velocity[:, other], "o-", lw=1 + (other == axis), color=colour, label=AXES[other]
                )
            fell = np.isnan(velocity[:, 0])
            axes.plot(asked[fell], 0 * asked[fell], "x", ms=8, color=RED)
            if cured:
                after = [cured.responses[each].velocity[axis] for each in commands]
                axes.plot(asked, after, "--", color=COLOURS[axis], label="cured")
    return section


def _normalization(diagnosis: Diagnosis, cured: Diagnosis | None) -> list[Section]:
    if not diagnosis.deviations:
        return []
    section = Section(
        "The observations against those in training",
        "The network carries the mean and the spread of what it saw in training. A term outside the "
        "shaded band may have the wrong place, scale or offset. A robot that is falling puts most terms "
        "outside it.",
    )
    places = np.arange(len(diagnosis.deviations))
    with section.plot(
        "While walking", "RMS distance from the mean [standard deviations]", "", (6.4, 3.2), True
    ) as axes:
        axes.axvspan(*USUAL_DEVIATIONS, color=GREEN, alpha=0.1)
        axes.plot(
            [deviation.size for deviation in diagnosis.deviations], places, "o", color=BLUE, label="as it is"
        )
        if cured:
            sizes = [deviation.size for deviation in cured.deviations]
            axes.plot(sizes, np.arange(len(sizes)), "o", mfc="none", color=GREEN, label="cured")
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.set_yticks(places, [deviation.term for deviation in diagnosis.deviations])
        axes.invert_yaxis()
    return [section]
