"""Did a robot that stayed up do its job? docs/verdict.md gives the rules, and the reasons for them."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.assembly.experiment import Experiment
from sealegs.planners.route import place_at, stretch_at, wrapped
from sealegs.scenarios.schema import InPlace, Scenario

OVERTIME = 2.0  # s that an unsettled robot is watched for, past the end

_AT_THE_END = 0.25  # of the distance tolerance, that is left for the run as a whole
_BEYOND_ITS_OWN = 1.2  # times what the robot did earlier in the run, that its last step may be
_CALM_SPEED, _CALM_SINK, _CALM_TILT = 0.12, 0.1, 0.15  # in √(g ℓ), CoM heights and rad: never unsettled


class Disturbance(NamedTuple):
    start: float  # s
    end: float
    kick: float  # m/s by which it puts the robot off its command


def missed_events(scenario: Scenario) -> list[str]:
    """Those that the run ends before, or that are shorter than its time step."""
    end, step = scenario.ticks * scenario.physics.timestep + 1e-9, scenario.physics.timestep
    events = [
        ("push", push.time) for push in scenario.pushes if push.force and push.time + push.duration > end
    ]
    events += [
        ("slippery interval", wet.time)
        for wet in scenario.deck.slippery
        if min(wet.duration, end - wet.time) < step
    ]
    if not isinstance(scenario.gait, InPlace):
        events += [
            ("change of command", change.time) for change in scenario.gait.changes if change.time > end - step
        ]
    return [
        f"the {what} at {time:g} s does not happen in full in a run of {scenario.duration:g} s"
        for what, time in events
    ]


def off_task_reason(experiment: Experiment, trail: np.ndarray, landings: Array) -> str | None:
    """The earliest failing, as "kind: details". `trail` has the judge's `Mark`s."""
    failings = [
        *_strayed(experiment, trail),
        *_turned_away(experiment, trail),
        *_stood(experiment, trail, landings),
    ]
    return min(failings)[1] if failings else None


def is_unsettled(experiment: Experiment, trail: np.ndarray) -> bool:
    """Whether its last step was faster, lower or more tilted than the robot is when undisturbed."""
    robot, time, period = experiment.robot, trail["time"], experiment.setup.step_period
    if len(time) < 2:
        return False
    velocity = np.diff(trail["place"][:, :2], axis=0) / np.diff(time)[:, None]
    commanded = np.diff(_wanted(experiment, time)[:, :2], axis=0) / np.diff(time)[:, None]
    time, track = time[1:], experiment.track
    last, earlier = time > time[-1] - period, time < time[-1] - OVERTIME
    for start, end, _ in _disturbances(experiment):
        earlier &= (time < start) | (time > end) | (start == 0)
    rows = track.first + np.round(time[time > time[-1] - 2 * period] / track.timestep).astype(int)
    sway = (
        np.ptp(track.values[:2, 1][:, rows], axis=1).max() / 2
    )  # the deck moves under the robot by this much
    signs = (
        (
            np.hypot(*(velocity - commanded).T),
            sway + _CALM_SPEED * math.sqrt(abs(robot.gravity) * robot.leg_length),
        ),
        (1 - trail["height"][1:] / experiment.com_height, _CALM_SINK),
        (np.arccos(trail["uprightness"][1:].clip(-1, 1)), _CALM_TILT),
    )
    return any(
        sign[last].max() > max(calm, _BEYOND_ITS_OWN * sign[earlier].max(initial=0)) for sign, calm in signs
    )


def lately_disturbed(experiment: Experiment) -> bool:
    return any(
        start > 0 and end > experiment.scenario.duration for start, end, _ in _disturbances(experiment)
    )


def _wanted(experiment: Experiment, times: Array) -> Array:
    """The route's places, a stretch at a time."""
    route, places = experiment.route, np.zeros((len(times), 3))
    for i, stretch in enumerate(route):
        own = times >= stretch["time"]
        places[own] = np.transpose(place_at(route[i : i + 1], times[own]))
    return places


def _disturbances(experiment: Experiment) -> list[Disturbance]:
    scenario, route = experiment.scenario, experiment.route
    recovery, mass = scenario.task.recovery, experiment.robot.mass
    before = route["command"][:1] * (experiment.orbit is not None)  # on an orbit it starts at speed
    changes = np.hypot(*np.diff(route["command"], axis=0, prepend=before).T[:2])
    fastest = np.hypot(*route["command"].T[:2]).max()
    return [
        *(
            Disturbance(time, time + recovery, kick)
            for time, kick in zip(route["time"], changes, strict=True)
        ),
        *(
            Disturbance(p.time, p.time + p.duration + recovery, abs(p.force) * p.duration / mass)
            for p in scenario.pushes
        ),
        *(
            Disturbance(wet.time, wet.time + min(wet.duration, recovery) + recovery, fastest)
            for wet in scenario.deck.slippery
        ),
    ]


def _strayed(experiment: Experiment, trail: np.ndarray) -> Iterator[tuple[float, str]]:
    """Ahead and aside in turn: how far it got from the commanded place, less what is forgiven and allowed."""
    task, time, wanted = experiment.scenario.task, trail["time"], _wanted(experiment, trail["time"])
    route = experiment.route
    commands = route["command"][np.searchsorted(route["time"], time, "right") - 1]
    x, y = (trail["place"][:, :2] - trail["place"][0, :2] - wanted[:, :2]).T
    cos, sin = np.cos(wanted[:, 2]), np.sin(wanted[:, 2])
    for axis, error in enumerate((x * cos + y * sin, y * cos - x * sin)):
        distance = np.cumsum(np.abs(commands[:, axis]) * np.diff(time, prepend=0.0))
        owed = np.abs(error)
        for start, end, kick in _disturbances(experiment):
            during = (time >= start) & (time <= end)
            if kick and during.any():
                growth = np.where(during, owed - owed[during.argmax()], 0.0)
                owed = owed - np.minimum(np.maximum.accumulate(growth), kick * task.recovery / 2)
        owed = owed - task.pace * distance
        failed = owed - np.minimum.accumulate(owed) > task.distance
        failed[-1] |= distance[-1] > 0 and owed[-1] > _AT_THE_END * task.distance
        if failed.any():
            row = int(failed.argmax())
            yield time[row], _strayed_in_words(experiment, axis, time[row], error[row], distance[row])


def _strayed_in_words(experiment: Experiment, axis: int, time: float, error: float, distance: float) -> str:
    side = (("behind", "ahead of"), ("to the right of", "to the left of"))[axis][int(error > 0)]
    moving = stretch_at(experiment.route, time).command[:2].any()
    if distance:
        return f"pace: {abs(error):.2f} m {side} its place by {time:.1f} s, with {distance:.2f} m commanded"
    return f"{'course' if moving else 'spot'}: {abs(error):.2f} m {side} its place at {time:.1f} s"


def _turned_away(experiment: Experiment, trail: np.ndarray) -> Iterator[tuple[float, str]]:
    task, time = experiment.scenario.task, trail["time"]
    error = np.abs(wrapped(trail["place"][:, 2] - _wanted(experiment, time)[:, 2]))
    last_good = np.maximum.accumulate(np.where(error <= task.heading, time, 0.0))
    if (failed := time - last_good > task.recovery).any():
        row = int(failed.argmax())
        yield time[row], f"heading: {math.degrees(error[row]):.0f}° off at {time[row]:.1f} s"


def _stood(experiment: Experiment, trail: np.ndarray, landings: Array) -> Iterator[tuple[float, str]]:
    scenario, times = experiment.scenario, np.r_[0.0, landings, trail["time"][-1]]
    longest = max(scenario.task.pause, 2 * scenario.gait.step_period)
    if isinstance(scenario.gait, InPlace) and (failed := np.diff(times) > longest).any():
        since = times[failed.argmax()]
        yield (
            since + longest,
            f"stepping: told to step in place, it took no step for {longest:g} s from {since:.1f} s",
        )
