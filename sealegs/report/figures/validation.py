"""The figures behind one case's checks."""

import contextlib

import numpy as np

from sealegs.controllers.five_link.sizes import DOFS
from sealegs.controllers.five_link.walker import deck_response_at
from sealegs.planners.gait import orbit_end
from sealegs.report.figures.orbit import STATES
from sealegs.report.figures.panels import BLUE, COLOURS, GREY, INK, ORANGE, PREDICTED, Section, line
from sealegs.report.figures.run import run_sections
from sealegs.validation.check_balance import energy_balance, velocity_jumps
from sealegs.validation.check_control import output_errors, predict_stance
from sealegs.validation.check_hybrid_model import refinement_gaps
from sealegs.validation.evidence import REFINEMENTS, Evidence, UnmeasuredError

_COORDINATES = ("x", "z", "pitch", "l. hip", "l. knee", "r. hip", "r. knee")


def case_sections(evidence: Evidence) -> list[Section]:
    """Return the plots of whatever could be measured in one case. A fall leaves some out."""
    sections = run_sections(evidence.run, evidence.rigid[0])
    for place, draw in enumerate((_three_models, _stability, _control, _balance), 1):
        with contextlib.suppress(UnmeasuredError):
            sections.insert(place, draw(evidence))
    return sections


def _three_models(evidence: Evidence) -> Section:
    section = Section(
        "Model error and contact error",
        "Pre-impact distance from the ALIP's orbit. The rigid model's is the ALIP's own error; "
        "what MuJoCo adds to it comes from soft contact, round feet and the time step.",
    )
    orbit = evidence.orbit
    steps = evidence.run.steps
    rigid = evidence.rigid[1]
    for index, (column, factor, unit) in enumerate((("x_sc", 1e3, "mm"), ("momentum", 1, STATES[1][1]))):
        targets = [
            orbit_end(orbit.alip, orbit.gait, orbit.gait.speeds[0], k % 2)[index]
            + deck_response_at(orbit.deck_trajectory, orbit.response, time)[index]
            for k, time in enumerate(rigid["time"])
        ]
        with section.plot(STATES[index][0], "time [s]", unit) as axes:
            axes.axhline(0, label="ALIP", **PREDICTED)
            axes.plot(rigid["time"], factor * (rigid[column] - targets), ".", color=ORANGE, label="rigid")
            errors = steps[column] - steps[f"{column}_target"]
            axes.plot(steps["time"], factor * errors, ".", label="MuJoCo")
    return section


def _stability(evidence: Evidence) -> Section:
    stability = evidence.stability
    if stability is None:
        raise UnmeasuredError
    section = Section(
        "Stability and convergence",
        f"The rigid model's spectral radius is {stability.radius:.2f} a step. The gait's phase against "
        f"the deck adds an eigenvalue of {stability.phase_multiplier:.4f}: steps are timed from touchdown, "
        "so a shift in phase is neither corrected nor amplified.",
    )
    alip = evidence.orbit.design(evidence.scenario.controller.gain).eigenvalues ** 2
    with section.plot("Eigenvalues over one stride of two steps", "real", "imaginary") as axes:
        reach = 1.4 * max(np.abs(alip).max(), abs(stability.eigenvalues[0]))
        axes.plot(alip.real, alip.imag, "o", color=INK, mfc="none", ms=9, label="ALIP")
        rigid = stability.eigenvalues
        axes.plot(rigid.real, rigid.imag, "x", color=ORANGE, ms=6, label="rigid")
        axes.set(xlim=(-1.8 * reach, 1.8 * reach), ylim=(-reach, reach))
    timesteps = 1e3 * evidence.timestep / np.array(REFINEMENTS)
    gaps = refinement_gaps(evidence)
    label = "time step [ms], with contact time in step"
    with section.plot("Step length, MuJoCo against rigid", label, "mm") as axes:
        axes.plot(timesteps, gaps, "o-", color=BLUE)
        axes.set(xlim=(0, None), ylim=(0, None))
    return section


def _control(evidence: Evidence) -> Section:
    section = Section(
        "Constrained and output dynamics", "Dashed lines are predictions; solid lines are MuJoCo."
    )
    rows, predicted, _ = predict_stance(evidence)
    channels = evidence.run.trajectory
    first = channels["time"][rows] < evidence.orbit.gait.period
    rows = rows[first]
    predicted = predicted[first]
    qvel = channels["qvel"][:, :DOFS]
    actual = (qvel[rows + 1] - qvel[rows]) / evidence.timestep
    with section.plot("Joint accelerations in the first stance", "time [s]", "rad/s²") as axes:
        for dof in range(3, DOFS):
            axes.plot(channels["time"][rows], actual[:, dof], label=_COORDINATES[dof], lw=2)
        axes.plot(channels["time"][rows], predicted[:, 3:], **PREDICTED)
    time = evidence.disturbed.trajectory["time"]
    with section.plot("Output errors after a disturbed start", "time [s]", "mm or mrad") as axes:
        for name, (error, expected) in output_errors(evidence).items():
            axes.plot(time, 1e3 * error, label=name, lw=2)
            axes.plot(time, 1e3 * expected, **PREDICTED)
    return section


def _balance(evidence: Evidence) -> Section:
    section = Section("Impact and energy")
    places = np.arange(DOFS)
    simulated, mapped = velocity_jumps(evidence, evidence.landing_rows[-1])
    with section.plot("Jump in velocity at the last landing", "", "m/s or rad/s") as axes:
        axes.bar(places - 0.2, simulated, 0.4, color=BLUE, label="MuJoCo")
        axes.bar(places + 0.2, mapped, 0.4, color=GREY, label="reset map")
        axes.set_xticks(places, _COORDINATES, fontsize=8)
    books = energy_balance(evidence)
    time = evidence.run.trajectory["time"][1:]
    with section.plot("Work in, against energy gained and lost", "time [s]", "J") as axes:
        line(axes, time, books["motors"] + books["deck"], label="work", color=COLOURS[0], lw=2)
        accounted = books["energy"] + books["contact losses"]
        line(axes, time, accounted, label="energy + losses", color=INK, ls="--", lw=0.6)
        line(axes, time, books["contact losses"], label="losses", color=ORANGE)
    return section
