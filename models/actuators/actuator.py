"""The interface of an actuator model: one link in the chain from a controller's commands to the motors."""

from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel
from sealegs.compiled.linalg import clip
from sealegs.compiled.stages import Stage
from sealegs.models.component import Component, Context
from sealegs.models.robot.motors import Motors, control_for


class Actuation(NamedTuple):
    """What the actuator models work on, in turn. Each physics step begins with the latest commands in it."""

    motors: Motors  # with the plant's limits
    commands: np.ndarray  # a `Drive` for each of the robot's controls
    ctrl: Array  # the robot's part of the plant's controls
    qpos: Array  # the plant's true state, which is only to be read
    qvel: Array


class Actuator(Component):
    """A model of a motor, whose keys join `[robot]`. At the default `order`, it follows the drives' PD."""

    def stages(self, actuation: Actuation, context: Context) -> list[Stage]:
        """The kernels that change `actuation` at every physics step of one episode."""
        return []


@kernel
def motor_torque(actuation: Actuation, i: int) -> float:
    """The torque [N·m] that control `i` now asks of its joint. For a tendon, it is the control itself."""
    motors = actuation.motors
    idle = control_for(motors, i, 0.0, actuation.qpos, actuation.qvel)
    return float((actuation.ctrl[i] - idle) * motors.gain[i])


@kernel
def limit_torque(actuation: Actuation, i: int, low: float, high: float) -> None:
    """Change control `i` so that its torque is within these bounds [N·m]. Equal bounds set the torque."""
    first = control_for(actuation.motors, i, low, actuation.qpos, actuation.qvel)
    second = control_for(actuation.motors, i, high, actuation.qpos, actuation.qvel)
    actuation.ctrl[i] = clip(actuation.ctrl[i], min(first, second), max(first, second))
