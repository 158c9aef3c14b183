"""The paper's four figures, for a run of a five-link robot."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes

from sealegs.arrays import Array, Channels
from sealegs.models.deck.kinematics import surface_height
from sealegs.report.figures.panels import BLUE, INK, ORANGE, PREDICTED, Section, line
from sealegs.simulation.record import Record, in_space

STATES = (("x_SC", "m"), ("L_S", "kg·m²/s"))

_CLOSE_UP_STEPS = 4
_PORTRAIT_STEPS = 12
_IMPACT = 0.02  # s after a landing, left out of derivatives


def sections(run: Record, weight: float, rigid: Channels | None) -> list[Section]:
    return [states(run, rigid), footsteps(run), momentum_rate(run, weight), phase_portraits(run)]


def last_steps(run: Record, count: int) -> slice:
    return slice(-round(count * run.scenario.gait.step_period / run.scenario.physics.timestep), None)


def whole_and_close_up(
    section: Section, run: Record, what: str, unit: str, draw: Callable[[Axes, Array, slice], None]
) -> None:
    for rows, span in ((slice(None), "whole run"), (last_steps(run, _CLOSE_UP_STEPS), "last steps")):
        with section.plot(f"{what}, {span}", "time [s]", unit) as axes:
            draw(axes, run.trajectory["time"][rows], rows)


def states(run: Record, rigid: Channels | None = None) -> Section:
    section = Section(
        "ALIP against full-order states",
        "x_SC is the centre of mass's position from the stance foot, and L_S the angular momentum about that "
        "foot. The ALIP's orbit restarts at each actual landing.",
    )
    for index, (name, unit) in enumerate(STATES):

        def draw(axes: Axes, time: Array, rows: slice, index: int = index) -> None:
            line(axes, time, run.trajectory["alip_state"][rows, index], label="MuJoCo", color=BLUE)
            if rigid is not None:
                shown = (rigid["time"] >= time[0]) & (rigid["time"] <= time[-1])
                state = rigid["alip_state"][shown, index]
                line(axes, rigid["time"][shown], state, label="rigid", color=ORANGE, lw=0.8)
            line(axes, time, run.trajectory["alip_orbit"][rows, index], label="ALIP", **PREDICTED)

        whole_and_close_up(section, run, name, unit, draw)
    return section


def footsteps(run: Record) -> Section:
    steps = run.steps
    section = Section(
        "Planned against actual footsteps",
        "u* is the gait's step, and u the planner's last word before landing.",
    )
    with section.plot("Step length", "time [s]", "m") as axes:
        axes.plot(steps["time"], steps["nominal_length"], "_", color=INK, label="u*", ms=9)
        planned = steps["planned_length"]
        axes.plot(steps["time"], planned, "o", color=ORANGE, mfc="none", label="planned u", ms=6)
        axes.plot(steps["time"], steps["length"], ".", color=BLUE, label="actual")
    with section.plot("Step duration", "time [s]", "s") as axes:
        period = run.scenario.gait.step_period
        axes.axhline(period, label="commanded", **PREDICTED)
        axes.plot(steps["time"], steps["duration"], ".", color=BLUE, label="actual")
        axes.set_ylim(0, 1.15 * steps["duration"].max(initial=1.2 * period))
    return section


def _away_from_impacts(run: Record) -> Array:
    """Return one in stance, and NaN around each landing, where derivatives would show only the impact."""
    time = run.trajectory["time"]
    landings = np.r_[0.0, run.steps["time"]]
    soon = time + 1.5 * run.scenario.physics.timestep
    return np.where(time - landings[np.searchsorted(landings, soon) - 1] > _IMPACT, 1.0, np.nan)


def momentum_rate(run: Record, weight: float) -> Section:
    section = Section(
        "L̇_S against m g x_SC",
        "The ALIP takes these to be equal. They differ by the deck's velocity crossed with the robot's "
        f"momentum, and by any heave or push. The {1e3 * _IMPACT:g} ms after each landing are left out.",
    )
    x_sc, momentum = run.trajectory["alip_state"].T
    rate = np.diff(momentum, append=np.nan) / run.scenario.physics.timestep * _away_from_impacts(run)
    time = run.trajectory["time"]
    rows = last_steps(run, _CLOSE_UP_STEPS)
    gravity = weight * x_sc
    with section.plot("Both, last steps", "time [s]", "N·m") as axes:
        line(axes, time[rows], rate[rows], label="dL/dt", color=BLUE)
        line(axes, time[rows], gravity[rows], label="m g x", **PREDICTED)
    with section.plot("Their difference, whole run", "time [s]", "N·m") as axes:
        line(axes, time, rate - gravity, color=BLUE)
    return section


def phase_portraits(run: Record) -> Section:
    section = Section(
        "Phase portraits",
        f"The four controlled outputs against their rates, over the last {_PORTRAIT_STEPS} steps. "
        "A settled gait retraces one curve.",
    )
    channels = run.trajectory
    rows = last_steps(run, _PORTRAIT_STEPS)
    com, feet, stance = (channels[name][rows] for name in ("com", "feet", "stance"))
    deck = in_space(run)["deck"][rows]
    swing = feet[np.arange(len(feet)), 1 - stance]
    support = feet[np.arange(len(feet)), stance]
    outputs = (
        ("CoM height", "m", com[:, 1] - surface_height(deck.T, com[:, 0])),
        ("Trunk pitch", "mrad", 1e3 * channels["pitch"][rows]),
        ("Swing foot, forward", "m", swing[:, 0] - support[:, 0]),
        ("Swing foot, height", "m", swing[:, 1] - surface_height(deck.T, swing[:, 0])),
    )
    same_stance = np.where(np.diff(stance) == 0, 1.0, np.nan)
    every = max(1, len(stance) // 5000)
    for name, unit, value in outputs:
        rate = np.diff(value) / run.scenario.physics.timestep * same_stance
        with section.plot(name, unit, f"{unit}/s") as axes:
            axes.plot(value[:-1:every], rate[::every], color=BLUE, lw=0.7)
            axes.locator_params("x", nbins=3)
    return section
