"""A policy as a controller: the network sets joint targets, and the drives follow them."""

import functools
import math

import numpy as np

from sealegs.arrays import Array
from sealegs.controllers.policies.observation import Observer, joint_ids
from sealegs.controllers.policies.policy import Policy
from sealegs.controllers.protocol import SAME_TIME, Controller, Signals
from sealegs.controllers.setup import Setup
from sealegs.errors import InputError
from sealegs.models.robot import Robot

_HOLDING_RATE = 60.0  # rad/s, the bandwidth at which motors that the policy leaves alone hold their pose


def start_pose(policy: Policy, robot: Robot, pose: Array) -> Array:
    """`pose`, with the policy's joints at their defaults."""
    pose = pose.copy()
    pose[robot.model.jnt_qposadr[joint_ids(robot.model, policy.joints)]] = policy.default_pose
    return pose


@functools.lru_cache(maxsize=16)
def controls_of(policy: Policy, robot: Robot) -> np.ndarray:
    """The control that each of the policy's joints has."""
    controls = []
    for name, joint in zip(policy.joints, joint_ids(robot.model, policy.joints), strict=True):
        found = np.flatnonzero(robot.motors.joint == joint)
        if len(found) != 1:
            raise InputError(f"joint {name!r} has {len(found)} motors or servos of its own, and needs one")
        if policy.kp is None and not robot.own_motors.kp[found[0]]:
            raise InputError(f"joint {name!r} has a plain motor, so the policy file needs kp and kd")
        controls.append(found[0])
    return np.array(controls)


def gains_of(policy: Policy, robot: Robot) -> tuple[Array, Array]:
    """kp and kd for each control: the policy's, or else the model's own servo's, or else enough to hold."""
    motors = robot.own_motors
    inertia = 1 / robot.model.dof_invweight0[motors.dof]
    kp = np.where(motors.kp != 0, motors.kp, inertia * _HOLDING_RATE**2)
    kd = np.where(motors.kp != 0, motors.kd, inertia * _HOLDING_RATE * 2)
    if policy.kp is not None:
        controls = controls_of(policy, robot)
        kp[controls], kd[controls] = policy.kp, policy.kd
    return kp, kd


def fitting_servos(policy: Policy, robot: Robot) -> np.ndarray:
    """For each control, whether it is a servo that does what the policy wants, and so is given its target.

    MuJoCo can integrate such a servo's damping implicitly, which a policy trained on it may need.
    """
    motors, (kp, kd) = robot.motors, gains_of(policy, robot)
    fitting = motors.servo & np.isclose(kp, motors.kp) & np.isclose(kd, motors.kd)
    if policy.kp is not None:
        controls = controls_of(policy, robot)
        fitting[controls] &= ~motors.hampered[controls]
    return np.asarray(fitting)


def unstable_joint(policy: Policy, setup: Setup, rotor_inertia: float) -> str | None:
    """One whose drive overshoots from each physics step to the next, even if its joint moved alone."""
    robot, h = setup.robot, setup.timestep
    model, motors, (kp, kd) = robot.model, robot.motors, gains_of(policy, robot)
    inertia = model.dof_M0[motors.dof] + h * model.dof_damping[motors.dof] + rotor_inertia
    unstable = (h * kd + h**2 * kp / 2 > 2 * inertia) & (motors.joint >= 0) & ~motors.servo
    return str(model.joint(motors.joint[unstable.argmax()]).name) if unstable.any() else None


class PolicyController(Controller):
    period: float

    def __init__(self, policy: Policy, setup: Setup) -> None:
        super().__init__(setup.coordinates)
        self._policy, self._setup, self.period = policy, setup, 1 / policy.file.rate
        if self.period < setup.timestep:
            raise InputError(
                f"its rate of {policy.file.rate:g} Hz is above the physics'; lower physics.timestep"
            )
        self._controls, self._observer = controls_of(policy, setup.robot), Observer(policy, setup)
        self._servos = np.flatnonzero(fitting_servos(policy, setup.robot))
        self.restart()

    def restart(self) -> None:
        self._observer.restart()
        self._infer = self._policy.network.start()

    def attach(self, signals: Signals) -> None:
        robot, drives = self._setup.robot, signals.drives
        self._signals, self._targets, self._calls = signals, drives["target"], 0
        drives["kp"], drives["kd"] = gains_of(self._policy, robot)
        drives["on"], drives["target"] = robot.motors.joint >= 0, self._setup.pose[robot.motors.position]
        drives["on"][self._servos] = False

    def tick(self, time: float) -> None:
        if time >= self._calls * self.period - SAME_TIME:
            self._calls = math.floor((time + SAME_TIME) / self.period) + 1
            policy, action = self._policy, self._infer(self._observer.observe(self._signals, time))
            limit = policy.file.clip_actions
            self._observer.last_action[:] = action = action.clip(-limit, limit) if limit else action
            self._targets[self._controls] = policy.default_pose + policy.action_scale * action
        if len(self._servos):
            motors, own = self._setup.robot.motors, self._servos
            self._signals.ctrl[own] = (
                motors.kp[own] * self._targets[own] - motors.offset[own]
            ) / motors.gain[own]
