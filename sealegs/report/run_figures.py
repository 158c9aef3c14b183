"""The figures of one run: the paper's four, then torques, contact forces and the deck."""

from collections.abc import Callable

import mujoco
import numpy as np
from matplotlib.axes import Axes

from sealegs.arrays import MOTORS, Array, Channels
from sealegs.models.deck import surface_height
from sealegs.planners.alip import GRAVITY
from sealegs.report.panels import BLUE, GREEN, GREY, INK, ORANGE, Section, line
from sealegs.simulation.run import Run

STATES = (("x_SC", "m"), ("L_S", "kg·m²/s"))

_CLOSE_UP_STEPS = 4
_PORTRAIT_STEPS = 12
_IMPACT = 0.02  # s after a landing, left out of derivatives


def run_sections(run: Run, rigid: Channels | None = None) -> list[Section]:
    """`rigid` adds the rigid reference model's states."""
    if len(run.trajectory["time"]) < 3:
        return []
    model = mujoco.MjModel.from_xml_string(run.model_xml)
    return [
        states(run, rigid),
        footsteps(run),
        momentum_rate(run, float(model.body_subtreemass[1])),
        phase_portraits(run),
        torques(run, [model.actuator(motor).name for motor in range(MOTORS)]),
        contact_forces(run),
        deck_motion(run),
    ]


def last_steps(run: Run, count: int) -> slice:
    return slice(-round(count * run.scenario.gait.step_period / run.scenario.physics.timestep), None)


def _whole_and_close_up(
    section: Section, run: Run, what: str, unit: str, draw: Callable[[Axes, Array, slice], None]
) -> None:
    for rows, span in ((slice(None), "whole run"), (last_steps(run, _CLOSE_UP_STEPS), "last steps")):
        with section.plot(f"{what}, {span}", "time [s]", unit) as axes:
            draw(axes, run.trajectory["time"][rows], rows)


def states(run: Run, rigid: Channels | None = None) -> Section:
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
                line(
                    axes,
                    rigid["time"][shown],
                    rigid["alip_state"][shown, index],
                    label="rigid",
                    color=ORANGE,
                    lw=0.8,
                )
            line(
                axes,
                time,
                run.trajectory["alip_orbit"][rows, index],
                label="ALIP",
                color=INK,
                ls="--",
                lw=0.8,
            )

        _whole_and_close_up(section, run, name, unit, draw)
    return section


def footsteps(run: Run) -> Section:
    steps = run.steps
    section = Section(
        "Planned against actual footsteps",
        "u* is the gait's step, and u the planner's last word before landing.",
    )
    with section.plot("Step length", "time [s]", "m") as axes:
        axes.plot(steps["time"], steps["nominal_length"], "_", color=INK, label="u*", ms=9)
        axes.plot(
            steps["time"], steps["planned_length"], "o", color=ORANGE, mfc="none", label="planned u", ms=6
        )
        axes.plot(steps["time"], steps["length"], ".", color=BLUE, label="actual")
    with section.plot("Step duration", "time [s]", "s") as axes:
        period = run.scenario.gait.step_period
        axes.axhline(period, color=INK, ls="--", lw=0.8, label="commanded")
        axes.plot(steps["time"], steps["duration"], ".", color=BLUE, label="actual")
        axes.set_ylim(0, 1.15 * steps["duration"].max(initial=1.2 * period))
    return section


def _away_from_impacts(run: Run) -> Array:
    """One in stance, and NaN around each landing, where derivatives would show only the impact."""
    time, landings = run.trajectory["time"], np.r_[0.0, run.steps["time"]]
    soon = time + 1.5 * run.scenario.physics.timestep
    return np.where(time - landings[np.searchsorted(landings, soon) - 1] > _IMPACT, 1.0, np.nan)


def momentum_rate(run: Run, mass: float) -> Section:
    section = Section(
        "L̇_S against m g x_SC",
        "The ALIP takes these to be equal. They differ by the deck's velocity crossed with the robot's "
        f"momentum, and by any heave or push. The {1e3 * _IMPACT:g} ms after each landing are left out.",
    )
    x_sc, momentum = run.trajectory["alip_state"].T
    rate = np.diff(momentum, append=np.nan) / run.scenario.physics.timestep * _away_from_impacts(run)
    time, rows, gravity = run.trajectory["time"], last_steps(run, _CLOSE_UP_STEPS), mass * GRAVITY * x_sc
    with section.plot("Both, last steps", "time [s]", "N·m") as axes:
        line(axes, time[rows], rate[rows], label="dL/dt", color=BLUE)
        line(axes, time[rows], gravity[rows], label="m g x", color=INK, ls="--", lw=0.8)
    with section.plot("Their difference, whole run", "time [s]", "N·m") as axes:
        line(axes, time, rate - gravity, color=BLUE)
    return section


def phase_portraits(run: Run) -> Section:
    section = Section(
        "Phase portraits",
        f"The four controlled outputs against their rates, over the last {_PORTRAIT_STEPS} steps. "
        "A settled gait retraces one curve.",
    )
    channels, rows = run.trajectory, last_steps(run, _PORTRAIT_STEPS)
    deck, com, feet, stance = (channels[name][rows] for name in ("deck", "com", "feet", "stance"))
    swing, support = feet[np.arange(len(feet)), 1 - stance], feet[np.arange(len(feet)), stance]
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


def torques(run: Run, motors: list[str]) -> Section:
    section = Section("Torques")

    def draw(axes: Axes, time: Array, rows: slice) -> None:
        for name, torque in zip(motors, run.trajectory["torque"][rows].T, strict=True):
            line(axes, time, torque, label=name.lstrip("_")[:11], lw=0.9)

    _whole_and_close_up(section, run, "Motor torques", "N·m", draw)
    return section


def contact_forces(run: Run) -> Section:
    section = Section(
        "Contact forces", "The deck's force on both feet together, along and normal to its surface."
    )
    (x, z), pitch = run.trajectory["forces"].sum(axis=1).T, run.trajectory["deck"][:, 2]
    along, normal = x * np.cos(pitch) - z * np.sin(pitch), x * np.sin(pitch) + z * np.cos(pitch)

    def draw(axes: Axes, time: Array, rows: slice) -> None:
        line(axes, time, normal[rows], label="normal", color=BLUE, lw=0.9)
        line(axes, time, along[rows], label="along", color=ORANGE, lw=0.9)
        line(
            axes,
            time,
            (run.trajectory["friction"] * normal)[rows],
            label="friction limit",
            color=GREY,
            lw=0.6,
        )

    _whole_and_close_up(section, run, "Force", "N", draw)
    return section


def deck_motion(run: Run) -> Section:
    section = Section(
        "Deck", "Its actuators drive it, so its motion is measured, and shown over the command."
    )
    time = run.trajectory["time"]
    for axis, (name, unit) in enumerate((("x", "m"), ("z", "m"), ("pitch", "rad"))):
        if axis == 0 or getattr(run.scenario.deck, name).kind != "still":
            with section.plot(f"deck.{name}", "time [s]", unit) as axes:
                line(axes, time, run.trajectory["deck"][:, axis], label="actual", color=GREEN)
                line(
                    axes,
                    time,
                    run.trajectory["deck_command"][:, axis],
                    label="command",
                    color=INK,
                    ls=":",
                    lw=0.8,
                )
    return section
