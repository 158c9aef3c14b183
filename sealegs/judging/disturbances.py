"""The events of a scenario that a robot is given time to recover from."""

import numpy as np

from sealegs.assembly.experiment import Experiment
from sealegs.models.disturbances.disturbance import RecoveryWindow
from sealegs.scenarios.components import events_of


def changes_of_command(route: np.ndarray, recovery: float, in_stride: bool) -> list[RecoveryWindow]:
    """The start is one, unless the robot is `in_stride` from the first."""
    kicks = np.hypot(*np.diff(route["command"], axis=0, prepend=route["command"][:1] * in_stride).T[:2])
    return [
        RecoveryWindow(time, time + recovery, kick) for time, kick in zip(route["time"], kicks, strict=True)
    ]


def disturbances_of(experiment: Experiment) -> list[RecoveryWindow]:
    scenario = experiment.scenario
    route = experiment.route
    recovery = scenario.task.recovery
    top_speed = np.hypot(*route["command"].T[:2]).max()
    windows = changes_of_command(route, recovery, in_stride=experiment.orbit is not None)
    for event in events_of(scenario):
        windows += event.recovery_windows(recovery, experiment.robot.mass, top_speed)
    return windows
