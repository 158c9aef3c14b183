"""What a policy sees and does. The environments and `as_controller` share it, so policies transfer."""

import math
from collections.abc import Callable
from typing import Any

import mujoco
import numpy as np

from sealegs.arrays import MOTORS, Array
from sealegs.controllers.callback import make_walker, signals_of
from sealegs.controllers.robust_tuning import Tuning, make_robust_law
from sealegs.controllers.setup import Briefing
from sealegs.controllers.stepper import Stepper
from sealegs.errors import InputError, choices
from sealegs.planners.alip import GRAVITY

Observation = dict[str, Array]
Policy = Callable[[Observation], Any]

ACTION_SIZES = {"torque": MOTORS, "footstep": 2}
OBSERVATION_SIZES = {"joints": 8, "trunk": 4, "step": 5, "contacts": 4, "deck": 6, "command": 2}
LARGEST_OBSERVATION = 1e6

_LONGEST_STEP = 1.5  # leg lengths
_DURATION_OCTAVES = 2.0  # an action of ±1 scales the commanded period by 2 to the power ± this
_STRONGEST = 2.0  # m g ℓ, for motors that have no limit


def check_actions(actions: str) -> None:
    if actions not in ACTION_SIZES:
        raise InputError(f"unknown actions {actions!r}; {choices(actions, ACTION_SIZES)}")


class Agent:
    """Works on sensed `data` only. With footstep actions, the lower layers are those of `robust`."""

    def __init__(self, briefing: Briefing, actions: str, data: mujoco.MjData) -> None:
        self.actions, self.data, self._scratch = actions, data, mujoco.MjData(briefing.robot.model)
        self._walker = make_walker(briefing, self._scratch)
        self.stepper = Stepper(make_robust_law(self._walker, briefing, Tuning()), signals_of(data))
        anatomy = self._anatomy = briefing.robot.anatomy
        self._weight, self._reach = anatomy.mass * GRAVITY, _LONGEST_STEP * anatomy.leg_length
        limits = np.maximum(anatomy.torque_high, -anatomy.torque_low)
        strongest = np.where(np.isfinite(limits), limits, _STRONGEST * self._weight * anatomy.leg_length)
        self._full_control = strongest / anatomy.gear
        self.planned_step, self.singular = math.nan, False

    def sense(self) -> bool:
        """Take a reading. Returns whether an action is due."""
        return self.stepper.observe(self.data.time) or self.actions == "torque"

    def observation(self) -> Observation:
        """docs/learning.md lists the entries."""
        state, terms, support = self.stepper.state(), self._walker.nominal.terms, self._walker.support
        motors, outputs = self._anatomy.motor_dofs.astype(int), self._walker.outputs
        parts = {
            "joints": [*self.data.qpos[motors], *self.data.qvel[motors]],
            "trunk": [terms.pitch, terms.pitch_rate, outputs.value[0], outputs.rate[0]],
            "step": [state.stance, state.elapsed, state.x_sc, state.momentum, state.swing_x],
            "contacts": self.data.sensordata[[0, 2, 3, 5]] / self._weight,
            "deck": [*support.velocity, *support.acceleration, support.slope, support.slope_rate],
            "command": [state.speed, state.nominal_step],
        }
        bound = LARGEST_OBSERVATION  # a diverged last state must still be a valid observation
        return {
            name: np.fmin(np.fmax(np.asarray(part, float), -bound), bound) for name, part in parts.items()
        }

    def act(self, action: Any) -> None:
        """Take an action in [−1, 1]. Larger ones are clipped."""
        values = np.asarray(action, float)
        if values.shape != (ACTION_SIZES[self.actions],) or not np.isfinite(values).all():
            raise InputError(
                f"a {self.actions} action is {ACTION_SIZES[self.actions]} finite numbers, not {action!r}"
            )
        values = values.clip(-1, 1)
        if self.actions == "torque":
            self.data.ctrl[:MOTORS] = values * self._full_control
        else:
            self.stepper.aim(
                (values[0] * self._reach, self._walker.gait.period * 2 ** (_DURATION_OCTAVES * values[1]))
            )

    def actuate(self) -> None:
        """Fill the controls, on every reading."""
        if self.actions == "footstep":
            regular, self.planned_step = self.stepper.respond()
            self.singular = not regular

    def expert_action(self) -> Array:
        """What `robust` would do. It has a memory, so ask once for each action."""
        if self.actions == "footstep":
            step, duration = self.stepper.own_footstep()
            action = [step / self._reach, math.log2(duration / self._walker.gait.period) / _DURATION_OCTAVES]
            return np.clip(action, -1, 1)
        if self.stepper.due:
            self.stepper.own_footstep()
        self.stepper.respond()
        return np.asarray(np.clip(self.data.ctrl[:MOTORS] / self._full_control, -1, 1))


class PolicyController:
    """A policy as a `controller(model, data)`."""

    def __init__(self, briefing: Briefing, actions: str, policy: Policy) -> None:
        self._briefing, self._actions, self._policy = briefing, actions, policy
        self._agent: Agent | None = None
        self._time = -math.inf

    def __call__(self, model: mujoco.MjModel, data: mujoco.MjData) -> None:
        if self._agent is None or self._agent.data is not data or data.time < self._time:
            self._agent = Agent(self._briefing, self._actions, data)
        agent, self._time = self._agent, data.time
        if agent.sense():
            agent.act(self._policy(agent.observation()))
        agent.actuate()
        self.planned_step, self.singular = agent.planned_step, agent.singular
