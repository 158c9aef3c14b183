"""The dm_control environment."""

from typing import Any

import dm_env
import mujoco
import numpy as np
from dm_control.mujoco import Physics
from dm_control.rl import control
from dm_env import specs

from sealegs.arrays import Array
from sealegs.learning.agent import ACTION_SIZES, OBSERVATION_SIZES
from sealegs.learning.course import Course
from sealegs.simulation.episode import Episode
from sealegs.simulation.summary import Summary


class Environment(control.Environment):
    """Sealegs' own loop steps the plant, so that delays, noise and falls are exactly as in `simulate`."""

    def __init__(self, course: Course) -> None:
        self._course = course
        self._shown: tuple[Episode, Physics] | None = None

    def reset(self) -> dm_env.TimeStep:
        return dm_env.restart(self._course.reset())

    def step(self, action: Any) -> dm_env.TimeStep:
        if self._course.episode is None or self._course.summary is not None:
            return self.reset()
        observation, reward, fell, ended = self._course.step(action)
        if fell:
            return dm_env.termination(reward, observation)
        return (dm_env.truncation if ended else dm_env.transition)(reward, observation)

    def action_spec(self) -> specs.BoundedArray:
        return specs.BoundedArray(
            (ACTION_SIZES[self._course.actions],), float, -1.0, 1.0, self._course.actions
        )

    def observation_spec(self) -> dict[str, specs.Array]:
        return {name: specs.Array((size,), float, name) for name, size in OBSERVATION_SIZES.items()}

    def control_timestep(self) -> float:
        table = self._course.base.controller
        return 1 / (table.rate if self._course.actions == "torque" else table.replan_rate)

    @property
    def task(self) -> Course:
        return self._course

    @property
    def physics(self) -> Physics:
        """A copy of the plant at its present state, to read and to render. Writing to it changes nothing."""
        if self._course.episode is None:
            self._course.reset()
        episode = self._course.episode
        assert episode is not None
        if self._shown is None or self._shown[0] is not episode:
            self._shown = episode, Physics.from_xml_string(_with_camera(episode))
        physics = self._shown[1]
        physics.data.time = episode.data.time
        for name in ("qpos", "qvel", "ctrl"):
            np.copyto(getattr(physics.data, name), getattr(episode.data, name))
        physics.forward()
        return physics

    @property
    def summary(self) -> Summary | None:
        """Of the latest episode, once it has ended."""
        return self._course.summary

    def expert_action(self) -> Array:
        self._course.running()
        return self._course.agent.expert_action()


def _with_camera(episode: Episode) -> str:
    """Camera 0 follows the robot from the side."""
    spec, height = mujoco.MjSpec.from_string(episode.task.world.plant().xml), episode.task.alip.height
    root, inverse, facing, place = spec.worldbody.first_body(), np.zeros(4), np.zeros(4), np.zeros(3)
    mujoco.mju_negQuat(inverse, root.quat)  # the camera is placed in the root's frame, which is the user's
    mujoco.mju_mulQuat(facing, inverse, np.array([1.0, 1.0, 0.0, 0.0]) / np.sqrt(2))
    mujoco.mju_rotVecQuat(place, np.array([0.0, -3.5 * height, 0.0]), inverse)
    root.add_camera(name="side", mode=mujoco.mjtCamLight.mjCAMLIGHT_TRACKCOM, pos=place, quat=facing)
    return str(spec.to_xml())
