"""From an episode's raw records to its steps, channels and summary."""

import math

import numpy as np

from sealegs.arrays import Channels
from sealegs.assembly.experiment import Experiment
from sealegs.controllers.protocol import Callback
from sealegs.jobs.stand import interruptions
from sealegs.judging.course import TaskFailure
from sealegs.judging.falls import CAUSES, UPRIGHT
from sealegs.judging.judge import SETTLING_STEPS
from sealegs.judging.loads import FEET, STOPS
from sealegs.models.deck.kinematics import AXES, to_deck_frame
from sealegs.models.deck.trajectory import POSITION
from sealegs.progress import Progress, note
from sealegs.scenarios.components import missed_events
from sealegs.simulation.episode import Ending, Episode
from sealegs.simulation.orbit_errors import orbit_channels, orbit_columns
from sealegs.simulation.overtime import OVERTIME
from sealegs.simulation.record import Record, in_plane
from sealegs.simulation.summary import DECK_TOLERANCE, Summary, provenance


def record_episode(
    experiment: Experiment, controller: Callback | None = None, progress: Progress | None = None
) -> Record:
    """Run an experiment, and keep all of it."""
    episode = Episode(experiment, record=True)
    episode.run(controller, progress)
    steps = step_table(episode)
    summary = summarize(episode, steps)
    late = experiment.task.unreached_changes(_ending(episode).measurements) if summary.passed else []
    for text in late:
        note(text)
    return Record(
        experiment.scenario,
        summary,
        steps,
        _trajectory(episode, steps),
        episode.xml,
        dict(provenance()["versions"]),
        (*experiment.notes, *late),
        {
            axis: {"order": trace.order, "steps": trace.steps, "cautions": trace.cautions}
            for axis, trace in experiment.traces.items()
        },
        experiment.vessel,
    )


def step_table(episode: Episode) -> Channels:
    """The columns of steps.csv. Only a biped's step is measured from another foot."""
    experiment = episode.experiment
    measurements = _ending(episode).measurements
    landings = measurements.landings
    feet = measurements.steps["foot"]
    times = landings["time"]
    stance = landings["stance"]
    rows = np.arange(len(landings))
    landed, standing = (
        to_deck_frame(landings["deck"], landings["feet"][rows, foot]) for foot in (feet, stance)
    )
    durations = np.diff(times, prepend=0.0)
    slips = landings["slip"]
    names = experiment.robot.foot_names
    if len(names) > 2:
        standing = measurements.steps["start"]
        slips = measurements.steps["slip"]
        for foot in range(len(names)):
            durations[feet == foot] = np.diff(times[feet == foot], prepend=0.0)
    (x, y) = (landed[:, :2] - standing[:, :2]).T
    heading = landings["place"][:, 2]
    columns = {
        "step": rows + 1,
        "time": times,
        "duration": durations,
        "foot": np.array(names)[feet],
        "position": landed[:, 0],
        "length": x * np.cos(heading) + y * np.sin(heading),
    }
    if not experiment.robot.base.planar:
        columns |= {
            "side_position": landed[:, 1],
            "width": y * np.cos(heading) - x * np.sin(heading),
            "heading": heading,
        }
    if experiment.orbit:
        columns |= orbit_columns(experiment.orbit, landings, _mass(episode))
    return columns | {"slip": slips}


def summarize(episode: Episode, steps: Channels | None = None) -> Summary:
    steps = step_table(episode) if steps is None else steps
    ending = _ending(episode)
    experiment = episode.experiment
    found = ending.measurements
    peaks = ending.measurements.peaks
    time = round(ending.ticks * experiment.scenario.physics.timestep, 9)
    span = max(time, experiment.scenario.physics.timestep)
    route = experiment.route
    commanded = np.diff(np.minimum(route["time"], span), append=span) @ route["command"]
    settled = len(steps["step"]) > SETTLING_STEPS
    (ahead, aside) = found.travel.travelled.tolist()
    on_orbit = settled and experiment.orbit is not None

    def largest_error(actual: str, target: str) -> float | None:
        return float(np.abs(steps[actual] - steps[target])[SETTLING_STEPS:].max()) if on_orbit else None

    whole = steps["duration"][steps["duration"] < steps["time"]]  # the first are timed from the start
    fell = found.verdict != UPRIGHT
    deck_error = found.deck_error
    transported = found.contact_totals.weight * math.hypot(ahead, aside) * commanded[:2].any()
    failure = ending.stopped_for or experiment.task.first_failure(found)
    weight = float(found.contact_totals.weight)
    stop_load, foot_load = (
        None if math.isnan(load) else load for load in found.loads["load"][[STOPS, FEET]].tolist()
    )
    if not fell:
        failure = failure or _failure_at_the_end(experiment, ending, time)
    elif failure and failure.time > time - OVERTIME:  # it left its task by falling
        failure = None
    return Summary(
        outcome="fell" if fell else "walked",
        fall_time=time if fell else None,
        fall_cause=CAUSES[found.verdict],
        error=ending.error,
        time=time,
        steps=len(found.steps),
        mean_speed=ahead / span,
        speed_error=float((ahead - commanded[0]) / span),
        step_period_mean=float(steps["duration"][SETTLING_STEPS:].mean()) if settled else None,
        step_error_max=largest_error("length", "nominal_length"),
        x_sc_error_max=largest_error("x_sc", "x_sc_target"),
        momentum_error_max=largest_error("momentum", "momentum_target"),
        com_height_error_max=float(found.travel.height_error_max) if on_orbit else None,
        slip_max=float(found.contact_totals.slip_max),
        torque_max=float(peaks.torque),
        mean_power=float(peaks.work / span),
        cost_of_transport=float(peaks.work / transported) if transported > 0 else None,
        deck_error_max=deck_error,
        deck_followed=deck_error <= DECK_TOLERANCE,
        on_task=not (fell or failure),
        off_task_reason=failure.reason if failure and not fell else None,
        joint_speed_max=float(peaks.joint_speed),
        power_max=float(peaks.power),
        step_period_min=float(whole.min()) if len(whole) else None,
        failure_time=round(float(failure.time), 9) if failure else None,
        interruptions=len(interruptions(found)) if experiment.scenario.gait.must_stand else None,
        joint_overrun_max=float(peaks.overrun),
        impact_max=float(peaks.impact) / weight if weight > 0 else None,
        overrun_joint=experiment.robot.model.joint(peaks.overrun_joint).name if peaks.overrun else None,
        stop_load_max=stop_load,
        stop_load_joint=experiment.robot.joint_name(found.loads["part"][STOPS]) if stop_load else None,
        foot_load_max=foot_load,
    )


def _failure_at_the_end(experiment: Experiment, ending: Ending, time: float) -> TaskFailure | None:
    if ending.overtime_fall:
        return TaskFailure(time, f"going down: watched past the end, it fell at {ending.overtime_fall:.2f} s")
    if ending.unsettled:
        doubt = "it was off balance when time ran out; a longer duration would show if it recovers"
        return TaskFailure(time, f"going down: {doubt}")
    return next(
        (TaskFailure(time, f"untested: {event}") for event in missed_events(experiment.scenario)), None
    )


def _ending(episode: Episode) -> Ending:
    assert episode.ending, "the episode is still running"
    return episode.ending


def _mass(episode: Episode) -> float:
    return float(episode.model.body_subtreemass[episode.experiment.robot.base.root])


def _trajectory(episode: Episode, steps: Channels) -> Channels:
    """The arrays of trajectory.npz."""
    loop = episode.loop
    experiment = episode.experiment
    deck = episode.experiment.deck_trajectory
    rows = _ending(episode).ticks
    snapshots = loop.log.snapshots[:rows]
    logged = "qpos", "qvel", "ctrl", "torque", *(["act"] if len(loop.act) else [])
    channels = {name: getattr(loop.log, name)[:rows] for name in logged}
    channels |= {name: snapshots[name].copy() for name in snapshots.dtype.names or ()}
    channels["deck_command"] = deck.values[:, POSITION, deck.first : deck.first + rows].T
    if experiment.traces:
        channels["deck_recorded"] = np.full((rows, len(AXES)), np.nan)
        for axis, trace in experiment.traces.items():
            channels["deck_recorded"][:, AXES.index(axis)] = np.interp(
                channels["time"], trace.times, trace.recorded
            )
    if experiment.orbit:
        channels |= orbit_channels(experiment.orbit, snapshots, steps["time"], _mass(episode))
    return in_plane(channels) if experiment.robot.base.planar else channels
