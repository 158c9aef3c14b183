"""The figures of one run of any robot: its path, attitude, joints, contact forces and deck."""

import itertools

import mujoco
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon

from sealegs.arrays import Array, Channels
from sealegs.models.deck.kinematics import AXES, ROLL, deck_rotation
from sealegs.models.deck.outline import spans
from sealegs.models.deck.servo import robot_controls
from sealegs.models.plant import foot_sensors
from sealegs.models.robot.motors import find_motors
from sealegs.planners.route import places_at
from sealegs.readers.tables.units import SI_UNITS
from sealegs.report.figures import orbit as orbit_figures
from sealegs.report.figures.orbit import whole_and_close_up
from sealegs.report.figures.panels import BLUE, GREEN, GREY, INK, ORANGE, PREDICTED, RED, Section, line
from sealegs.report.figures.vessel import position_section
from sealegs.report.text.run import conditioning_in_words
from sealegs.scenarios.edge import outline_of
from sealegs.simulation.record import Record, in_space

_MOST_LINES = 4  # motors whose torques are drawn against time
_FOOT_COLOURS = BLUE, ORANGE, GREEN, "#8e5fb5", "#8a6a3f", INK
_GAIT_SPAN = 4.0  # s

Feet = list[tuple[str, str]]  # names and colours


def run_sections(run: Record, rigid: Channels | None = None) -> list[Section]:
    """Return a run's plots. `rigid` adds the rigid reference model's states to a five-link robot's."""
    if len(run.trajectory["time"]) < 3:
        return []
    model = mujoco.MjModel.from_xml_string(run.model_xml)
    channels = in_space(run)
    feet = list(zip(foot_sensors(model), itertools.cycle(_FOOT_COLOURS), strict=False))
    if "alip_state" in channels:
        weight = -model.opt.gravity[2] * model.body_subtreemass[model.jnt_bodyid[0]]
        first = orbit_figures.sections(run, weight, rigid)
    else:
        first = [path(run, channels, feet), attitude(run, channels)]
    deck = run.scenario.deck
    return [
        *first,
        joints(run, model),
        contact_forces(run, channels, feet),
        deck_motion(run, channels),
        *([position_section(run.vessel, deck.sea.position, deck.outline)] if run.vessel and deck.sea else []),
        *(recording(run, channels, axis) for axis in run.recordings),
    ]


def path(run: Record, channels: Channels, named: Feet) -> Section:
    section = Section("Path and footsteps", "In the deck's own frame.")
    steps = run.steps
    time = channels["time"]
    feet = [(foot.replace("_", " "), steps["foot"] == foot, colour) for foot, colour in named]
    if run.planar:
        with section.plot("Footholds", "time [s]", "m along the deck") as axes:
            for foot, own, colour in feet:
                axes.plot(steps["time"][own], steps["position"][own], ".", color=colour, label=foot)
            for i, end in enumerate(spans(outline_of(run.scenario)[:, ::-1], 0.0).ravel()):
                axes.axhline(end, color=RED, label=None if i else "edge")
    else:
        every = max(1, len(time) // 2000)
        route = run.scenario.route()
        wanted = places_at(route, time[::every])
        outline = outline_of(run.scenario)
        for caption in ["From above", *["The whole deck"] * bool(len(outline))]:
            with section.plot(caption, "x [m]", "y [m], to port") as axes:
                axes.plot(*wanted.T[:2], label="route", **PREDICTED)
                axes.plot(*channels["place"][::every].T[:2], color=GREY, lw=0.9, label="CoM")
                for foot, own, colour in feet if caption == "From above" else ():
                    footholds = steps["position"][own], steps["side_position"][own]
                    axes.plot(*footholds, ".", color=colour, label=foot)
                if caption == "From above":  # a standing robot's millimetres are not blown up
                    axes.update_datalim([(-0.3, -0.3), (0.3, 0.3)])
                    axes.add_artist(Polygon(outline, fill=False, color=RED, clip_on=True))
                else:
                    axes.fill(*outline.T, facecolor="#f3ede0", edgecolor=RED, label="edge", zorder=0)
                    axes.plot(0, 0, "o", color=INK, label="start")
                axes.set_aspect("equal", "datalim")
        with section.plot("Distance from where the command would have it", "time [s]", "m") as axes:
            x, y = (channels["place"][::every] - wanted).T[:2]
            heading = wanted[:, 2]
            axes.plot(time[::every], x * np.cos(heading) + y * np.sin(heading), label="ahead")
            axes.plot(time[::every], y * np.cos(heading) - x * np.sin(heading), label="to the left")
        with section.plot("The command, with steering", "time [s]", "m/s or rad/s") as axes:
            for name, values in zip(("forward", "left", "turn"), channels["command"].T, strict=True):
                line(axes, time, values, label=name)
    _gait_diagram(section, channels, named)
    if run.summary.interruptions is not None:
        with section.plot("Steps taken", "time [s]", "steps") as axes:
            counts = np.arange(len(steps["time"]) + 1)
            axes.step(np.r_[0, steps["time"], time[-1]], np.r_[counts, counts[-1]], where="post")
            axes.set_ylim(-0.1, max(counts[-1], 4) + 0.5)
        return section
    with section.plot("Step duration" if len(feet) == 2 else "Stride duration", "time [s]", "s") as axes:
        for foot, own, colour in feet:
            axes.plot(steps["time"][own], steps["duration"][own], ".", color=colour, label=foot)
        axes.set_ylim(bottom=0)
    return section


def _gait_diagram(section: Section, channels: Channels, feet: Feet) -> None:
    rows = channels["time"] >= channels["time"][-1] - _GAIT_SPAN
    time = channels["time"][rows]
    down = channels["forces"][rows].any(axis=2)
    with section.plot("Gait at the end: a bar is a foot on the deck", "time [s]", "", fitted=True) as axes:
        for i, (_, colour) in enumerate(feet):
            axes.fill_between(time, i - 0.35, i + 0.35, where=down[:, i], color=colour, lw=0)
        axes.set_yticks(range(len(feet)), [name.replace("_", " ") for name, _ in feet])
        axes.set(ylim=(len(feet) - 0.5, -0.5))
        axes.grid(False, axis="y")


def attitude(run: Record, channels: Channels) -> Section:
    section = Section("Attitude", "Of the robot's base and of the deck, both in the world.")
    time = channels["time"]
    for axis in [1] if run.planar else range(3):
        with section.plot(AXES[ROLL + axis].capitalize(), "time [s]", "degrees") as axes:
            line(axes, time, np.degrees(np.unwrap(channels["attitude"][:, axis])), label="robot")
            line(axes, time, np.degrees(channels["deck"][:, ROLL + axis]), label="deck", color=GREEN)
    return section


def joints(run: Record, model: mujoco.MjModel) -> Section:
    section = Section("Joints", "Red marks a limit that was reached. A joint without a limit has no bar.")
    motors = find_motors(model, robot_controls(model))
    ids = model.dof_jntid[motors.driven]
    torque = run.trajectory["torque"]
    names = [model.joint(joint).name.removesuffix("_joint").lstrip("_") for joint in ids]
    limits = np.where(model.jnt_actfrclimited[ids, None], model.jnt_actfrcrange[ids], [-np.inf, np.inf])
    for control in np.flatnonzero(motors.joint >= 0):
        limits[ids == motors.joint[control]] = motors.torque_range[control]
    with np.errstate(divide="ignore", invalid="ignore"):
        shares = [torque.min(axis=0), torque.max(axis=0)] / limits.T
        used = 100 * np.nan_to_num(shares, posinf=0, neginf=0).max(axis=0)
        limited = model.jnt_limited[ids] & (model.jnt_type[ids] > 1)
        low, high = np.where(limited, model.jnt_range[ids].T, np.nan)
        angles = run.trajectory["qpos"][:, model.jnt_qposadr[ids]]
        least = 100 * (angles.min(axis=0) - low) / (high - low)
        most = 100 * (angles.max(axis=0) - low) / (high - low)
    for caption, unit, start, end, reached in (
        ("Peak torque", "% of its limit", 0 * used, used, used > 99.5),
        ("Travel", "% of its range, from the low end", least, most, (least < 0.5) | (most > 99.5)),
    ):
        if np.nan_to_num(end).any():
            with section.plot(caption, unit, "", (4.6, 0.9 + 0.17 * len(ids)), fitted=True) as axes:
                colours = np.where(reached, RED, BLUE)
                lengths = np.nan_to_num(end - start)
                axes.barh(range(len(ids)), lengths, 0.7, np.nan_to_num(start), color=colours)
                axes.set_yticks(range(len(ids)), [name[-26:] for name in names], fontsize=8)
                axes.set(xlim=(-2, 102), ylim=(len(ids) - 0.4, -0.6))
                axes.grid(False, axis="y")
    shown = np.sort(np.argsort(-np.abs(torque).max(axis=0), kind="stable")[:_MOST_LINES])

    def draw(axes: Axes, time: Array, rows: slice) -> None:
        for i in shown:
            line(axes, time, torque[rows, i], label=names[i][:20], lw=0.9)

    if len(ids):
        caption = "Motor torques" if len(ids) == len(shown) else "The largest torques"
        whole_and_close_up(section, run, caption, "N·m", draw)
    return section


def contact_forces(run: Record, channels: Channels, feet: Feet) -> Section:
    section = Section("Contact forces", "The deck's force on the feet, along and normal to its surface.")
    forces = np.einsum("tji,tfj->tfi", deck_rotation(channels["deck"]), channels["forces"])
    x, y, normal = forces.sum(axis=1).T

    def draw(axes: Axes, time: Array, rows: slice) -> None:
        for i, (name, colour) in enumerate(feet):
            line(axes, time, forces[rows, i, 2], label=name.replace("_", " "), color=colour, lw=0.9)

    def draw_friction(axes: Axes, time: Array, rows: slice) -> None:
        line(axes, time, (channels["friction"] * normal)[rows], label="friction limit", color=GREY, lw=0.6)
        line(axes, time, np.hypot(x, y)[rows], label="all feet", color=GREEN, lw=0.9)

    whole_and_close_up(section, run, "Normal force", "N", draw)
    whole_and_close_up(section, run, "Force along the deck", "N", draw_friction)
    return section


def deck_motion(run: Record, channels: Channels) -> Section:
    section = Section(
        "Deck", "Its actuators drive it, so its motion is measured, and shown over the command."
    )
    time = channels["time"]
    for axis, name in enumerate(AXES):
        command = channels["deck_command"][:, axis]
        if axis == 0 or command.any():
            with section.plot(f"deck.{name}", "time [s]", "m" if axis < ROLL else "rad") as axes:
                line(axes, time, channels["deck"][:, axis], label="actual", color=GREEN)
                line(axes, time, command, label="command", color=INK, ls=":", lw=0.8)
    return section


def recording(run: Record, channels: Channels, axis: str) -> Section:
    facts = run.recordings[axis]
    index = AXES.index(axis)
    time = channels["time"]
    text = conditioning_in_words(facts["steps"], facts["cautions"])
    section = Section(f"The recording of deck.{axis}", text)
    units = SI_UNITS["length" if index < ROLL else "angle"]
    velocity = channels["deck_velocity"][:, index]
    moved = channels["deck"][:, index], velocity, np.gradient(velocity, time)
    with section.plot("Recorded, against the deck's motion", "time [s]", units[facts["order"]]) as axes:
        line(axes, time, channels["deck_recorded"][:, index], label="recorded", color=GREY, lw=2.2)
        line(axes, time, moved[facts["order"]], label="deck", color=GREEN, lw=0.9)
    if facts["order"] < 2:
        with section.plot("The deck's acceleration", "time [s]", units[2]) as axes:
            line(axes, time, moved[2], color=GREEN, lw=0.9)
    return section
