"""The plots of a check."""

import numpy as np

from sealegs.report.figures.panels import BLUE, COLOURS, GREEN, GREY, RED, Section
from sealegs.studies.check.checking import Check
from sealegs.studies.check.diagnosis import USUAL_DEVIATIONS, Diagnosis
from sealegs.studies.check.probes import AXES, UNITS


def check_sections(check: Check) -> list[Section]:
    cured = check.cures[0].diagnosis if check.cures else None
    return [_responses(check.diagnosis, cured), *_normalization(check.diagnosis, cured)]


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
                width = 1 + (other == axis)
                axes.plot(asked, velocity[:, other], "o-", lw=width, color=colour, label=AXES[other])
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
    label = "RMS distance from the mean [standard deviations]"
    with section.plot("While walking", label, "", (6.4, 3.2), fitted=True) as axes:
        axes.axvspan(*USUAL_DEVIATIONS, color=GREEN, alpha=0.1)
        axes.plot([size for _, size in diagnosis.deviations], places, "o", color=BLUE, label="as it is")
        if cured:
            sizes = [deviation.size for deviation in cured.deviations]
            axes.plot(sizes, np.arange(len(sizes)), "o", mfc="none", color=GREEN, label="cured")
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.set_yticks(places, [deviation.term for deviation in diagnosis.deviations])
        axes.invert_yaxis()
    return [section]
