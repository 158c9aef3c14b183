"""A learner's observations and actions. The environments and `as_controller` share them, so that a trained
policy behaves alike in both."""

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
OBSERVATION_BOUND = 1e6

_UNLIMITED_TORQUE = 2.0  # m g ℓ, the torque of a full action on a motor that has no limit


def check_actions(actions: str) -> None:
    if actions not in ACTIONS:
        raise InputError(f"unknown actions {actions!r}; {choices(actions, ACTIONS)}")


class AgentInterface(abc.ABC):
    """Turns sensed `data` into observations, and actions into controls. A torque action is a share of its
    motor's limit."""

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
        single_joint = motors.joint >= 0
        low, high = np.where(np.isfinite(motors.control_range), motors.control_range, [-1.0, 1.0]).T
        limits = np.abs(motors.torque_range).max(axis=1)
        full_torque = np.where(
            np.isfinite(limits), limits, _UNLIMITED_TORQUE * self.weight * setup.robot.leg_length
        )
        self._span = np.where(single_joint, full_torque / motors.gain, (high - low) / 2)
        self._middle = np.where(single_joint, 0.0, (high + low) / 2)

    def sense(self) -> bool:
        """Take a reading, and return whether an action is due."""
        return True

    def observation(self) -> Observation:
        bound = OBSERVATION_BOUND  # a diverged last state must still be a valid observation
        return {
            name: np.fmin(np.fmax(np.asarray(part, float), -bound), bound)
            for name, part in self.parts().items()
        }

    @abc.abstractmethod
    def parts(self) -> Mapping[str, Any]:
        """Return the observation's entries, unclipped. docs/learning.md lists them."""

    def act(self, action: Any) -> None:
        """Apply an action in [−1, 1]. Larger ones are clipped."""
        values = np.asarray(action, float)
        if values.shape != (self.action_size,) or not np.isfinite(values).all():
            raise InputError(f"a {self.actions} action is {self.action_size} finite numbers, not {action!r}")
        self.apply(values.clip(-1, 1))

    def apply(self, action: Array) -> None:
        self.data.ctrl[: self.action_size] = action * self._span + self._zero_torque_controls()

    def actuate(self) -> None:  # noqa: B027
        """Fill the controls on every reading, where an action does not set them itself."""

    @abc.abstractmethod
    def expert_action(self) -> Array:
        """Return what a built-in controller would do. It has a memory, so ask once for each action."""

    def torque_action(self) -> Array:
        """Return the action that gives the data's present controls."""
        return np.asarray(
            np.clip((self.data.ctrl[: self.action_size] - self._zero_torque_controls()) / self._span, -1, 1)
        )

    def _zero_torque_controls(self) -> Array:
        idle = control_for(self.robot.motors, slice(None), 0.0, self.data.qpos, self.data.qvel)
        return np.asarray(idle + self._middle)
