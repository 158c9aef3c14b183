"""What a learner sees and does.

The environments and `as_controller` share it, so that its skill transfers.
"""

import abc
import math
from collections.abc import Mapping
from typing import Any

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.controllers.setup import Setup
from sealegs.errors import InputError, choices
from sealegs.models.robot.motors import control_for

Observation = dict[str, Array]

ACTIONS = ("torque", "footstep")
LARGEST_OBSERVATION = 1e6

_STRONGEST = 2.0  # m g ℓ, for motors that have no limit


def check_actions(actions: str) -> None:
    if actions not in ACTIONS:
        raise InputError(f"unknown actions {actions!r}; {choices(actions, ACTIONS)}")


class Agent(abc.ABC):
    """Works on sensed `data` only. Torque actions are shares of each motor's limit."""

    def __init__(self, setup: Setup, actions: str, data: mujoco.MjData) -> None:
        self.actions = actions
        self.data = data
        self.robot = setup.robot
        motors = setup.robot.motors
        self.weight = setup.robot.mass * setup.robot.gravity
        self.action_size = len(motors.joint) if actions == "torque" else 2
        self.planned_step = math.nan
        self.singular = False
        # A control that drives no single joint spans its own range.
        simple = motors.joint >= 0
        low, high = np.where(np.isfinite(motors.control_range), motors.control_range, [-1.0, 1.0]).T
        limits = np.abs(motors.torque_range).max(axis=1)
        strongest = np.where(np.isfinite(limits), limits, _STRONGEST * self.weight * setup.robot.leg_length)
        self._span = np.where(simple, strongest / motors.gain, (high - low) / 2)
        self._middle = np.where(simple, 0.0, (high + low) / 2)

    def sense(self) -> bool:
        """Take a reading. Returns whether an action is due."""
        return True

    def observation(self) -> Observation:
        bound = LARGEST_OBSERVATION  # a diverged last state must still be a valid observation
        return {
            name: np.fmin(np.fmax(np.asarray(part, float), -bound), bound)
            for name, part in self.parts().items()
        }

    @abc.abstractmethod
    def parts(self) -> Mapping[str, Any]:
        """docs/learning.md lists the entries."""

    def act(self, action: Any) -> None:
        """Take an action in [−1, 1]. Larger ones are clipped."""
        values = np.asarray(action, float)
        if values.shape != (self.action_size,) or not np.isfinite(values).all():
            raise InputError(f"a {self.actions} action is {self.action_size} finite numbers, not {action!r}")
        self.apply(values.clip(-1, 1))

    def apply(self, action: Array) -> None:
        self.data.ctrl[: self.action_size] = action * self._span + self._no_torque()

    def actuate(self) -> None:  # noqa: B027
        """Fill the controls, on every reading, where an action does not."""

    @abc.abstractmethod
    def expert_action(self) -> Array:
        """What a built-in controller would do. It has a memory, so ask once for each action."""

    def torque_action(self) -> Array:
        """The action that gives the data's present controls."""
        return np.asarray(
            np.clip((self.data.ctrl[: self.action_size] - self._no_torque()) / self._span, -1, 1)
        )

    def _no_torque(self) -> Array:
        idle = control_for(self.robot.motors, slice(None), 0.0, self.data.qpos, self.data.qvel)
        return np.asarray(idle + self._middle)
