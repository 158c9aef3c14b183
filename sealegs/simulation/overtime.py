"""Whether a robot may be going down as its time runs out, and so is watched past the end."""

import math

import numpy as np

from sealegs.jobs.task import Task
from sealegs.models.deck.trajectory import VELOCITY, DeckTrajectory
from sealegs.planners.route import places_at

OVERTIME = 2.0  # s that an unsettled robot is watched for

_BEYOND_ITS_OWN = 1.2  # times what the robot did earlier in the run, that its last step may be
# Within these, a robot is never unsettled:
_CALM_SPEED = 0.12  # √(g ℓ)
_CALM_SINK = 0.1  # CoM heights
_CALM_TILT = 0.15  # rad


def is_unsettled(task: Task, deck: DeckTrajectory, path: np.ndarray) -> bool:
    """Whether the last step of a path was faster, lower or more tilted than the robot is when undisturbed."""
    time = path["time"]
    period = task.job.step_period
    if len(time) < 2:
        return False
    velocity = np.diff(path["place"][:, :2], axis=0) / np.diff(time)[:, None]
    commanded = np.diff(places_at(task.route, time)[:, :2], axis=0) / np.diff(time)[:, None]
    time = time[1:]
    last = time > time[-1] - period
    earlier = time < time[-1] - OVERTIME
    for start, end, *_ in task.windows:
        earlier &= (time < start) | (time > end) | (start == 0)
    rows = deck.first + np.round(time[time > time[-1] - 2 * period] / deck.timestep).astype(int)
    deck_sway = np.ptp(deck.values[:2, VELOCITY][:, rows], axis=1).max() / 2
    calm_speed = deck_sway + _CALM_SPEED * math.sqrt(abs(task.robot.gravity) * task.robot.leg_length)
    signs = (
        (np.hypot(*(velocity - commanded).T), calm_speed),
        (1 - path["height"][1:] / task.job.com_height, _CALM_SINK),
        (np.arccos(path["uprightness"][1:].clip(-1, 1)), _CALM_TILT),
    )
    return any(
        sign[last].max() > max(calm, _BEYOND_ITS_OWN * sign[earlier].max(initial=0)) for sign, calm in signs
    )


def lately_disturbed(task: Task) -> bool:
    """Whether the run ends while the robot is still given time to recover."""
    return any(window.start > 0 and window.end > task.duration for window in task.windows)
