"""The observations and actions of a five-link robot, and those of any other."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.controllers.five_link.callback import make_walker
from sealegs.controllers.five_link.geometry import measure_five_link, why_unfit
from sealegs.controllers.five_link.planner_hook import PlannerHook
from sealegs.controllers.five_link.robust_tuning import Tuning, make_robust_law
from sealegs.controllers.protocol import Callback, signals_of
from sealegs.controllers.setup import Setup
from sealegs.errors import InputError
from sealegs.learning.interface import AgentInterface
from sealegs.models.deck.kinematics import deck_state

_MAX_STEP = 1.5  # leg lengths
_DURATION_OCTAVES = 2.0  # an action of ±1 scales the commanded period by 2 to the power ± this


def make_interface(
    setup: Setup, actions: str, data: mujoco.MjData, expert: Callable[[], Callback] | None = None
) -> AgentInterface:
    reason = "there are servos or delays" if setup.robot.own_motors.indirect.any() else why_unfit(setup.robot)
    if reason is None:
        return FiveLinkInterface(setup, actions, data)
    if actions == "footstep":
        raise InputError(f"footstep actions need a five-link robot, but in {setup.robot_name} {reason}")
    return JointInterface(setup, data, expert)


class FiveLinkInterface(AgentInterface):
    """A five-link robot's interface. Its expert is `robust`, whose lower layers also carry out footsteps."""

    def __init__(self, setup: Setup, actions: str, data: mujoco.MjData) -> None:
        super().__init__(setup, actions, data)
        linkage = measure_five_link(setup.robot, setup.knees)
        self._scratch = mujoco.MjData(setup.robot.model)
        self._walker = make_walker(setup, linkage, self._scratch)
        self._signals = signals_of(data)
        self._stepper = PlannerHook(make_robust_law(self._walker, setup, linkage, Tuning()), self._signals)
        self._reach = _MAX_STEP * linkage.geometry.leg_length

    def sense(self) -> bool:
        return self._stepper.observe(self.data.time) or self.actions == "torque"

    def parts(self) -> Mapping[str, Any]:
        state = self._stepper.state()
        terms = self._walker.nominal.terms
        support = self._walker.support
        motors = self.robot.motors.driven
        outputs = self._walker.outputs
        return {
            "joints": [*self.data.qpos[motors], *self.data.qvel[motors]],
            "trunk": [terms.pitch, terms.pitch_rate, outputs.value[0], outputs.rate[0]],
            "step": [state.stance, state.elapsed, state.x_sc, state.momentum, state.swing_x],
            "contacts": self._signals.forces[:, ::2].ravel() / self.weight,
            "deck": [*support.velocity, *support.acceleration, support.slope, support.slope_rate],
            "command": [state.speed, state.nominal_step],
        }

    def apply(self, action: Array) -> None:
        if self.actions == "torque":
            super().apply(action)
        else:
            self._stepper.aim(
                (action[0] * self._reach, self._walker.gait.period * 2 ** (_DURATION_OCTAVES * action[1]))
            )

    def actuate(self) -> None:
        if self.actions == "footstep":
            regular, self.planned_step = self._stepper.respond()
            self.singular = not regular

    def expert_action(self) -> Array:
        if self.actions == "footstep":
            step, duration = self._stepper.own_footstep()
            action = [step / self._reach, math.log2(duration / self._walker.gait.period) / _DURATION_OCTAVES]
            return np.clip(action, -1, 1)
        if self._stepper.due:
            self._stepper.own_footstep()
        self._stepper.respond()
        return self.torque_action()


class JointInterface(AgentInterface):
    """Any other robot's interface, with torque actions. Its expert is the scenario's controller."""

    def __init__(self, setup: Setup, data: mujoco.MjData, expert: Callable[[], Callback] | None) -> None:
        super().__init__(setup, "torque", data)
        self._setup = setup
        self._signals = signals_of(data)
        self._make_expert = expert
        self._expert: Callback | None = None
        model = setup.robot.model
        last = max(setup.robot.base.joints)
        self._joints = (
            slice(model.jnt_qposadr[last + 1], model.nq),
            slice(model.jnt_dofadr[last + 1], model.nv),
        )

    def parts(self) -> Mapping[str, Any]:
        data = self.data
        robot = self.robot
        twist = np.zeros(6)
        mujoco.mj_objectVelocity(data.model, data, mujoco.mjtObj.mjOBJ_XBODY, robot.base.body, twist, 0)
        frame = data.xmat[robot.base.body].reshape(3, 3) @ robot.frame
        phase = math.pi * data.time / self._setup.step_period
        return {
            "joints": np.r_[data.qpos[self._joints[0]], data.qvel[self._joints[1]]],
            "trunk": np.r_[-frame[2], twist[:3] @ frame, twist[3:] @ frame],
            "step": [math.sin(phase), math.cos(phase)],
            "contacts": self._signals.forces.ravel() / self.weight,
            "deck": np.concatenate(
                [deck_state(self._setup.deck_axes, values) for values in (data.qpos, data.qvel)]
            ),
            "command": self._signals.command,
        }

    def expert_action(self) -> Array:
        assert self._make_expert
        self._expert = self._expert or self._make_expert()
        self._expert(self.data.model, self.data)
        return self.torque_action()
