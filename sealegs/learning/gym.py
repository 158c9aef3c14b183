"""The Gymnasium environment."""

from typing import Any

import gymnasium
import numpy as np
from gymnasium import spaces

from sealegs.arrays import Array
from sealegs.learning.agent import ACTION_SIZES, LARGEST_OBSERVATION, OBSERVATION_SIZES, Observation
from sealegs.learning.course import Course


class Environment(gymnasium.Env[Any, Array]):
    def __init__(self, course: Course) -> None:
        self._course, bound = course, LARGEST_OBSERVATION
        self.action_space = spaces.Box(-1.0, 1.0, (ACTION_SIZES[course.actions],), np.float64)
        self.observation_space = spaces.Dict(
            {name: spaces.Box(-bound, bound, (size,), np.float64) for name, size in OBSERVATION_SIZES.items()}
        )

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        super().reset(seed=seed)
        if seed is not None:
            self._course.reseed(seed)
        return self._course.reset(), {}

    def step(self, action: Array) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        observation, reward, fell, ended = self._course.step(action)
        return (
            observation,
            reward,
            fell,
            ended and not fell,
            {"summary": self._course.summary} if ended else {},
        )

    def expert_action(self) -> Array:
        self._course.running()
        return self._course.agent.expert_action()
