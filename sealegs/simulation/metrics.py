"""From an episode's raw records to its steps, channels and summary."""

import numpy as np

from sealegs.arrays import MOTORS, Array, Channels
from sealegs.models.deck import POSITION, surface_height, surface_velocity, to_deck_frame
from sealegs.models.plant import AXES
from sealegs.planners.alip import GRAVITY, flow
from sealegs.planners.gait import LEFT, RIGHT, commanded_speed, nominal_step, orbit_end, orbit_start
from sealegs.scenarios.task import Task
from sealegs.simulation.episode import Episode
from sealegs.simulation.judge import CAUSES, SETTLING_STEPS, UPRIGHT
from sealegs.simulation.summary import DECK_TOLERANCE, Summary


def plant_mass(episode: Episode) -> float:
    return float(episode.model.body_subtreemass[episode.task.world.robot.anatomy.root_body])


def alip_states(snapshots: np.ndarray, mass: float) -> tuple[Array, Array]:
    """(x_SC, L_S) about the stance foot. The vertical velocity is taken relative to the deck."""
    foot = snapshots["feet"][np.arange(len(snapshots)), snapshots["stance"]]
    deck, com, velocity = snapshots["deck"].T, snapshots["com"], snapshots["com_velocity"]
    x, z = com[:, 0] - foot[:, 0], com[:, 1] - surface_height(deck, foot[:, 0])
    heave = surface_velocity(deck, snapshots["deck_velocity"].T, foot[:, 0])[1]
    return x, snapshots["spin"] + mass * (z * velocity[:, 0] - x * (velocity[:, 1] - heave))


def step_table(episode: Episode) -> Channels:
    """The columns of steps.csv."""
    task, judge = episode.task, episode.rig.judge
    landings = judge.landings[: judge.tally.steps]
    times, stance, rows = landings["time"], landings["stance"], np.arange(len(landings))
    along = np.array(
        [to_deck_frame(landings["deck"].T, *landings["feet"][:, foot].T)[0] for foot in (LEFT, RIGHT)]
    )
    gaits = [(commanded_speed(task.gait, time), foot) for time, foot in zip(times, stance, strict=True)]
    targets = np.reshape([orbit_end(task.alip, task.gait, *gait) for gait in gaits], (-1, 2)).T + _response(
        task, times
    )
    x_sc, momentum = alip_states(landings, plant_mass(episode))
    return {
        "step": rows + 1,
        "time": times,
        "duration": np.diff(times, prepend=0.0),
        "foot": np.array(["left", "right"])[1 - stance],
        "position": along[1 - stance, rows],
        "length": along[1 - stance, rows] - along[stance, rows],
        "planned_length": landings["planned_step"],
        "nominal_length": np.array([nominal_step(task.gait, *gait) for gait in gaits]),
        "x_sc": x_sc,
        "x_sc_target": targets[0],
        "momentum": momentum,
        "momentum_target": targets[1],
        "slip": landings["slip"],
    }


def summarize(episode: Episode, steps: Channels) -> Summary:
    tally, task = episode.rig.judge.tally, episode.task
    time = round(int(episode.rig.clock.tick) * task.scenario.physics.timestep, 9)
    span = max(time, task.scenario.physics.timestep)
    commanded = float(task.gait.speeds @ np.diff(np.minimum(task.gait.change_times, span), append=span))
    settled = len(steps["step"]) > SETTLING_STEPS

    def largest_error(actual: str, target: str) -> float | None:
        return float(np.abs(steps[actual] - steps[target])[SETTLING_STEPS:].max()) if settled else None

    fell, deck_error = tally.verdict != UPRIGHT, float(tally.deck_error_max.max())
    travels = commanded != 0 and tally.distance != 0
    return Summary(
        outcome="fell" if fell else "walked",
        fall_time=time if fell else None,
        fall_cause=CAUSES[tally.verdict],
        error=episode.error,
        time=time,
        steps=int(tally.steps),
        mean_speed=float(tally.distance / span),
        speed_error=float((tally.distance - commanded) / span),
        step_period_mean=float(steps["duration"][SETTLING_STEPS:].mean()) if settled else None,
        step_error_max=largest_error("length", "nominal_length"),
        x_sc_error_max=largest_error("x_sc", "x_sc_target"),
        momentum_error_max=largest_error("momentum", "momentum_target"),
        com_height_error_max=float(tally.height_error_max) if settled else None,
        slip_max=float(tally.slip_max),
        torque_max=float(tally.torque_max),
        mean_power=float(tally.work / span),
        cost_of_transport=float(tally.work / (plant_mass(episode) * GRAVITY * abs(tally.distance)))
        if travels
        else None,
        deck_error_max=deck_error,
        deck_followed=deck_error <= DECK_TOLERANCE,
    )


def trajectory(episode: Episode, steps: Channels) -> Channels:
    """The arrays of trajectory.npz."""
    rig, task, track = episode.rig, episode.task, episode.task.world.track
    rows = int(rig.clock.tick)
    snapshots = rig.log.snapshots[:rows]
    x_sc, momentum = alip_states(snapshots, plant_mass(episode))
    channels = {name: getattr(rig.log, name)[:rows] for name in ("qpos", "qvel", "ctrl")}
    channels |= {name: snapshots[name].copy() for name in snapshots.dtype.names or ()}
    return channels | {
        "torque": channels["ctrl"][:, :MOTORS] * task.world.robot.anatomy.gear,
        "friction": rig.friction[:rows],
        "deck_command": track.values[: len(AXES), POSITION, track.first : track.first + rows].T,
        "alip_state": np.c_[x_sc, momentum],
        "alip_orbit": _orbit(task, snapshots["time"], steps["time"]).T,
    }


def _response(task: Task, times: Array) -> Array:
    track = task.world.track
    return task.response[:, track.first + np.round(times / track.timestep).astype(int)]


def _orbit(task: Task, times: Array, landings: Array) -> Array:
    """x*(t): the stepping orbit, restarted at each actual landing, plus the deck's response."""
    starts = np.r_[0.0, landings]
    origins = [
        orbit_start(task.alip, task.gait, commanded_speed(task.gait, t), i % 2) for i, t in enumerate(starts)
    ]
    step = np.searchsorted(landings, times)
    # An orbit diverges if continued, so it is held where a step runs far too long.
    elapsed = np.minimum(times - starts[step], 2 * task.gait.period)
    x_sc, momentum = np.array(origins)[step].T
    return np.array(flow(task.alip, (x_sc, momentum), elapsed)) + _response(task, times)
