"""The dm_control environment."""

from typing import Any

import dm_env
import mujoco
import numpy as np
from dm_control.mujoco import Physics
from dm_control.rl import control
from dm_env import specs

from sealegs.arrays import Array
from sealegs.learning.environment import Environment
from sealegs.models.specs import exact_xml
from sealegs.simulation.episode import Episode
from sealegs.simulation.summary import Summary


class DmEnv(control.Environment):
    """Sealegs' own loop steps the plant, so that delays, noise and falls are exactly as in `simulate`."""

    def __init__(self, core: Environment) -> None:
        self._core = core
        self._physics: tuple[Episode, Physics] | None = None

    def reset(self) -> dm_env.TimeStep:
        return dm_env.restart(self._core.reset())

    def step(self, action: Any) -> dm_env.TimeStep:
        if self._core.episode is None or self._core.summary is not None:
            return self.reset()
        observation, reward, fell, ended = self._core.step(action)
        if fell:
            return dm_env.termination(reward, observation)
        return (dm_env.truncation if ended else dm_env.transition)(reward, observation)

    def action_spec(self) -> specs.BoundedArray:
        return specs.BoundedArray((self._core.action_size,), float, -1.0, 1.0, self._core.actions)

    def observation_spec(self) -> dict[str, specs.Array]:
        return {
            name: specs.Array((size,), float, name) for name, size in self._core.observation_sizes.items()
        }

    def step_spec(self) -> dm_env.TimeStep:
        step_type = specs.BoundedArray((), int, min(dm_env.StepType), max(dm_env.StepType), "step_type")
        return dm_env.TimeStep(step_type, self.reward_spec(), self.discount_spec(), self.observation_spec())

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_physics": None}

    def control_timestep(self) -> float:
        return self._core.period

    @property
    def task(self) -> Environment:
        return self._core

    @property
    def physics(self) -> Physics:
        """A copy of the plant at its present state, to read and to render. Writing to it changes nothing."""
        if self._core.episode is None:
            self._core.reset()
        episode = self._core.episode
        assert episode is not None
        if self._physics is None or self._physics[0] is not episode:
            self._physics = episode, Physics.from_xml_string(_with_camera(episode))
        physics = self._physics[1]
        physics.data.time = episode.data.time
        for name in ("qpos", "qvel", "ctrl"):
            np.copyto(getattr(physics.data, name), getattr(episode.data, name))
        physics.forward()
        return physics

    @property
    def summary(self) -> Summary | None:
        """The latest episode's summary, once it has ended."""
        return self._core.summary

    def expert_action(self) -> Array:
        return self._core.expert_action()


def _with_camera(episode: Episode) -> str:
    """Return the plant's MJCF with a first camera that follows the robot from the side."""
    experiment = episode.experiment
    spec = mujoco.MjSpec.from_string(experiment.plant(looks=True).xml)
    height = experiment.com_height
    root = spec.worldbody.first_body()
    inverse = np.zeros(4)
    facing = np.zeros(4)
    position = np.zeros(3)
    mujoco.mju_negQuat(inverse, root.quat)  # the camera is placed in the root's frame, which is the user's
    mujoco.mju_mulQuat(facing, inverse, np.array([1.0, 1.0, 0.0, 0.0]) / np.sqrt(2))
    mujoco.mju_rotVecQuat(position, np.array([0.0, -3.5 * height, 0.0]), inverse)
    root.add_camera(name="side", mode=mujoco.mjtCamLight.mjCAMLIGHT_TRACKCOM, pos=position, quat=facing)
    return exact_xml(spec)
