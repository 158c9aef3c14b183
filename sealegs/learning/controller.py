"""Run a function from observations to actions as a controller."""

import math
from collections.abc import Callable
from typing import Any

import mujoco

from sealegs.controllers.protocol import Callback
from sealegs.controllers.setup import Setup
from sealegs.learning.interface import AgentInterface, Observation
from sealegs.learning.robot_interfaces import make_interface

Policy = Callable[[Observation], Any]


class AgentFactory:
    wants_motors = True  # in place of the robot's servos

    def __init__(self, actions: str, policy: Policy) -> None:
        self._actions = actions
        self._policy = policy

    def __call__(self, setup: Setup) -> Callback:
        return AgentController(setup, self._actions, self._policy)


class AgentController:
    """A function from observation to action, as a `controller(model, data)`."""

    def __init__(self, setup: Setup, actions: str, policy: Policy) -> None:
        self._setup = setup
        self._actions = actions
        self._policy = policy
        self._agent: AgentInterface | None = None
        self._time = -math.inf

    def __call__(self, model: mujoco.MjModel, data: mujoco.MjData) -> None:
        if self._agent is None or self._agent.data is not data or data.time < self._time:
            self._agent = make_interface(self._setup, self._actions, data)
        agent = self._agent
        self._time = data.time
        if agent.sense():
            agent.act(self._policy(agent.observation()))
        agent.actuate()
        self.planned_step = agent.planned_step
        self.singular = agent.singular
