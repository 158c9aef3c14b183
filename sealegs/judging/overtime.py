"""Whether a robot may be going down as its time runs out, and so is watched past the end."""

import math

import numpy as np

from sealegs.assembly.experiment import Experiment
from sealegs.judging.disturbances import disturbances_of
from sealegs.planners.route import places_at

OVERTIME = 2.0  # s that an unsettled robot is watched for

_BEYOND_ITS_OWN = 1.2  # times what the robot did earlier in the run, that its last step may be
_CALM_SPEED, _CALM_SINK, _CALM_TILT = 0.12, 0.1, 0.15  # in √(g ℓ), CoM heights and rad: never unsettled


def is_unsettled(experiment: Experiment, path: np.ndarray) -> bool:
    """Whether its last step was faster, lower or more tilted than the robot is when undisturbed."""
    robot = experiment.robot
    time = path["time"]
    period = experiment.setup.step_period
    if len(time) < 2:
        return False
    velocity = np.diff(path["place"][:, :2], axis=0) / np.diff(time)[:, None]
    commanded = np.diff(places_at(experiment.route, time)[:, :2], axis=0) / np.diff(time)[:, None]
    time = time[1:]
    deck = experiment.deck_trajectory
    last = time > time[-1] - period
    earlier = time < time[-1] - OVERTIME
    for start, end, *_ in disturbances_of(experiment):
        earlier &= (time < start) | (time > end) | (start == 0)
    rows = deck.first + np.round(time[time > time[-1] - 2 * period] / deck.timestep).astype(int)
    sway = (
        np.ptp(deck.values[:2, 1][:, rows], axis=1).max() / 2
    )  # the deck moves under the robot by this much
    signs = (
        (
            np.hypot(*(velocity - commanded).T),
            sway + _CALM_SPEED * math.sqrt(abs(robot.gravity) * robot.leg_length),
        ),
        (1 - path["height"][1:] / experiment.com_height, _CALM_SINK),
        (np.arccos(path["uprightness"][1:].clip(-1, 1)), _CALM_TILT),
    )
    return any(
        sign[last].max() > max(calm, _BEYOND_ITS_OWN * sign[earlier].max(initial=0)) for sign, calm in signs
    )


def lately_disturbed(experiment: Experiment) -> bool:
    return any(
        start > 0 and end > experiment.scenario.duration for start, end, *_ in disturbances_of(experiment)
    )
