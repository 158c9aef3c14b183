"""The events of a scenario that a robot is given time to recover from."""

from typing import NamedTuple

import numpy as np

from sealegs.assembly.experiment import Experiment
from sealegs.scenarios.schema import Scenario, Walk


class Disturbance(NamedTuple):
    start: float  # s
    end: float
    kick: float  # m/s by which it puts the robot off its command
    pushes: bool = False  # it moves even a robot that does nothing


def changes_of_command(route: np.ndarray, recovery: float, in_stride: bool) -> list[Disturbance]:
    """The start is one, unless the robot is `in_stride` from the first."""
    kicks = np.hypot(*np.diff(route["command"], axis=0, prepend=route["command"][:1] * in_stride).T[:2])
    return [Disturbance(time, time + recovery, kick) for time, kick in zip(route["time"], kicks, strict=True)]


def disturbances_of(experiment: Experiment) -> list[Disturbance]:
    scenario = experiment.scenario
    route = experiment.route
    recovery = scenario.task.recovery
    mass = experiment.robot.mass
    fastest = np.hypot(*route["command"].T[:2]).max()
    return [
        *changes_of_command(route, recovery, in_stride=experiment.orbit is not None),
        *(
            Disturbance(p.time, p.time + p.duration + recovery, abs(p.force) * p.duration / mass, pushes=True)
            for p in scenario.pushes
        ),
        *(
            Disturbance(wet.time, wet.time + min(wet.duration, recovery) + recovery, fastest)
            for wet in scenario.deck.slippery
        ),
    ]


def missed_events(scenario: Scenario) -> list[str]:
    """Those that the run ends before, or that are shorter than its time step."""
    end = scenario.ticks * scenario.physics.timestep + 1e-9
    step = scenario.physics.timestep
    events = [
        ("push", push.time) for push in scenario.pushes if push.force and push.time + push.duration > end
    ]
    events += [
        ("slippery interval", wet.time)
        for wet in scenario.deck.slippery
        if min(wet.duration, end - wet.time) < step
    ]
    if isinstance(scenario.gait, Walk):
        events += [
            ("change of command", change.time) for change in scenario.gait.changes if change.time > end - step
        ]
    return [
        f"the {what} at {time:g} s does not happen in full in a run of {scenario.duration:g} s"
        for what, time in events
    ]
