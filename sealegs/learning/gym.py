"""The Gymnasium environment."""

from typing import Any

import gymnasium
import numpy as np
from gymnasium import spaces

from sealegs.arrays import Array
from sealegs.learning.agent import LARGEST_OBSERVATION, Observation
from sealegs.learning.environment import Environment


class Skin(gymnasium.Env[Any, Array]):
    def __init__(self, core: Environment) -> None:
        self._core, bound = core, LARGEST_OBSERVATION
        self.action_space = spaces.Box(-1.0, 1.0, (core.action_size,), np.float64)
        self.observation_space = spaces.Dict(
            {
                name: spaces.Box(-bound, bound, (size,), np.float64)
                for name, size in core.observation_sizes.items()
            }
        )

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        super().reset(seed=seed)
        if seed is not None:
            self._core.reseed(seed)
        return self._core.reset(), {}

    def step(self, action: Array) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        observation, reward, fell, ended = self._core.step(action)
        return (
            observation,
            reward,
            fell,
            ended and not fell,
            {"summary": self._core.summary} if ended else {},
        )

    def expert_action(self) -> Array:
        self._core.running()
        return self._core.agent.expert_action()
