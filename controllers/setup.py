"""Everything that a controller may know before it starts. The plant's perturbations are not in it."""

import copy
import functools
from dataclasses import dataclass
from typing import Any

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError
from sealegs.models.deck import PLANAR, Track, look_up
from sealegs.models.robot import Robot
from sealegs.planners.alip import Alip
from sealegs.planners.gait import Gait, commanded_speed


@dataclass(frozen=True, eq=False)
class Setup:
    """What a controller's factory is given. docs/own-controller.md lists the attributes that are public."""

    robot: Robot
    robot_name: str  # for messages
    knees: str
    pose: Array  # the robot's coordinates at the start
    alip: Alip
    gait: Gait
    timestep: float  # s
    deck_axes: tuple[str, ...]
    deck_knowledge: str
    told: Track  # all zeros unless the knowledge is "preview"
    history: Track  # what a "measured" deck's sensor read before the run, at the replanning rate
    kp: float
    kd: float
    replan_rate: float  # Hz
    friction: float
    torque_limit: float | None  # N·m; None for the model's own
    options: dict[str, Any]

    @functools.cached_property
    def model(self) -> mujoco.MjModel:
        """The nominal robot, without a deck."""
        return copy.copy(self.robot.model)

    @property
    def mass(self) -> float:
        return self.alip.mass

    @property
    def com_height(self) -> float:
        return self.alip.height

    @property
    def step_period(self) -> float:
        return self.gait.period

    @property
    def step_width(self) -> float:
        """Zero unless stepping in place."""
        return self.gait.width

    @property
    def coordinates(self) -> int:
        """The plant's nq."""
        return int(self.robot.model.nq) + len(self.deck_axes)

    def speed(self, time: float) -> float:
        """The commanded forward speed [m/s]."""
        return float(commanded_speed(self.gait, time))

    def command(self, data: mujoco.MjData) -> Array:
        """Forward and leftward speed, and rate of turn, with the steering's corrections."""
        return np.array(data.userdata[-3:])

    def deck_preview(self, time: float) -> Array:
        """The deck as told: a row for each axis that the robot can feel; position, velocity, acceleration."""
        if self.deck_knowledge != "preview":
            raise InputError(f"there is no deck preview with deck_knowledge = {self.deck_knowledge!r}")
        axes = PLANAR if self.robot.base.planar else range(len(self.told.values))
        return np.array(
            [[look_up(self.told, column, time) for column in self.told.values[axis]] for axis in axes]
        )
