"""The Gymnasium environment."""

from typing import Any

import gymnasium
import numpy as np
from gymnasium import spaces

from sealegs.arrays import Array
from sealegs.errors import InputError
from sealegs.learning.environment import Environment
from sealegs.learning.interface import OBSERVATION_BOUND, Observation
from sealegs.learning.rendering import LiveRenderer
from sealegs.scenarios.loader import Source
from sealegs.scenarios.variation import Vary


class GymEnv(gymnasium.Env[Any, Array]):
    metadata = {"render_modes": ["rgb_array"]}  # noqa: RUF012

    def __init__(
        self,
        scenario: Source,
        actions: str = "torque",
        randomize: Vary | None = None,
        seed: int | None = None,
        render_mode: str | None = None,
    ) -> None:
        if render_mode not in (None, "rgb_array"):
            raise InputError(
                f'render_mode is "rgb_array" or None, not {render_mode!r}; `sealegs view` plays live'
            )
        core = Environment(scenario, actions, randomize, seed)
        bound = OBSERVATION_BOUND
        self._core = core
        self.render_mode = render_mode
        self._renderer = LiveRenderer()
        self.metadata = self.metadata | {"render_fps": 1 / core.period}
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
        if seed is not None:
            self._core.reseed(seed)
        super().reset(seed=None if seed is None else int(seed))
        return self._core.reset(), {}

    def step(self, action: Array) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        observation, reward, fell, ended = self._core.step(action)
        info = {"summary": self._core.summary} if ended else {}
        return observation, reward, fell, ended and not fell, info

    def render(self) -> Any:
        if self.render_mode is None:
            return None
        return self._renderer.render(self._core.episode or self._core.running())

    def close(self) -> None:
        self._renderer.close()

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_renderer": LiveRenderer()}

    def expert_action(self) -> Array:
        return self._core.expert_action()
