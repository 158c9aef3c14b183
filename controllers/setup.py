"""Everything that a controller may know before it starts. The plant's perturbations are not in it."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.controllers.walker import look_up
from sealegs.errors import InputError
from sealegs.models.deck import Track
from sealegs.models.robot import Robot
from sealegs.planners.alip import Alip
from sealegs.planners.gait import Gait, commanded_speed


@dataclass(frozen=True)
class Briefing:
    """The built-in controllers' view."""

    robot: Robot
    alip: Alip
    gait: Gait
    deck_axes: tuple[str, ...]
    deck_knowledge: str
    told: Track  # all zeros unless the knowledge is "preview"
    response: Array  # the ALIP's `deck_response` to `told`
    history: Array  # rows time, ẋ_S, ẍ_S: what a "measured" deck sensor read before the run
    kp: float
    kd: float
    replan_rate: float  # Hz
    friction: float
    torque_limit: float | None  # N·m; None for the model's own


class Setup:
    """What a user's factory is given."""

    def __init__(self, briefing: Briefing, options: Mapping[str, Any]) -> None:
        self._briefing = briefing
        self.model: mujoco.MjModel = copy.copy(briefing.robot.model)  # the nominal robot, without a deck
        self.mass = briefing.alip.mass  # kg
        self.com_height = briefing.alip.height  # m
        self.step_period = briefing.gait.period  # s
        self.step_width = briefing.gait.width  # m; zero unless stepping in place
        self.deck_knowledge = briefing.deck_knowledge
        self.options = dict(options)

    def speed(self, time: float) -> float:
        """The commanded speed along the deck [m/s]."""
        return float(commanded_speed(self._briefing.gait, time))

    def deck_preview(self, time: float) -> Array:
        """The deck as told: rows x, z, pitch; columns position, velocity, acceleration."""
        if self.deck_knowledge != "preview":
            raise InputError(f"there is no deck preview with deck_knowledge = {self.deck_knowledge!r}")
        told = self._briefing.told
        return np.array([[look_up(told, column, time) for column in axis] for axis in told.values])
