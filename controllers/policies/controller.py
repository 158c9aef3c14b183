"""A policy as a controller: the network sets joint targets, and the drives follow them."""

import numpy as np

from sealegs.arrays import Array
from sealegs.controllers.policies.observation import Observer, joint_ids
from sealegs.controllers.policies.policy import Policy
from sealegs.controllers.protocol import Servo, Servoed, Signals
from sealegs.controllers.setup import Setup
from sealegs.errors import InputError
from sealegs.models.robot import Robot

_HOLDING_RATE = 60.0  # rad/s, the bandwidth at which motors that the policy leaves alone hold their pose


def start_pose(policy: Policy, robot: Robot, pose: Array) -> Array:
    """`pose`, with the policy's joints at their defaults."""
    pose = pose.copy()
    pose[robot.model.jnt_qposadr[joint_ids(robot.model, policy.joints)]] = policy.default_pose
    return pose


def controls_of(policy: Policy, robot: Robot) -> np.ndarray:
    """The control that each of the policy's joints has."""
    controls = []
    for name, joint in zip(policy.joints, joint_ids(robot.model, policy.joints), strict=True):
        found = np.flatnonzero(robot.motors.joint == joint)
        if len(found) != 1:
            raise InputError(f"joint {name!r} has {len(found)} motors or servos of its own, and needs one")
        if policy.kp is None and not robot.motors.kp[found[0]]:
            raise InputError(f"joint {name!r} has a plain motor, so the policy file needs kp and kd")
        controls.append(found[0])
    return np.array(controls)


class PolicyController(Servoed):
    def __init__(self, policy: Policy, setup: Setup) -> None:
        super().__init__(setup.coordinates)
        self._policy, self._setup, self.period = policy, setup, 1 / policy.file.rate
        if self.period < setup.timestep:
            raise InputError(
                f"its rate of {policy.file.rate:g} Hz is above the physics'; lower physics.timestep"
            )
        self._controls = controls_of(policy, setup.robot)
        self.servo, self._observer = self._make_servo(), Observer(policy, setup)
        self.restart()

    def restart(self) -> None:
        super().restart()
        self._observer.restart()
        self._infer = self._policy.network.start()
        self._pose = self._setup.pose[self.servo.positions] * (self._setup.robot.motors.joint >= 0)

    def targets(self, signals: Signals, time: float) -> Array:
        policy, action = self._policy, self._infer(self._observer.observe(signals, time))
        limit = policy.file.clip_actions
        self._observer.last_action[:] = action = action.clip(-limit, limit) if limit else action
        self._pose[self._controls] = policy.default_pose + policy.action_scale * action
        return self._pose

    def _make_servo(self) -> Servo:
        """τ = kp (target − q) − kd q̇, less whatever the model's own servo adds to its control."""
        model, motors = self._setup.robot.model, self._setup.robot.motors
        simple, joints = motors.joint >= 0, np.maximum(motors.joint, 0)
        inertia = simple / model.dof_invweight0[model.jnt_dofadr[joints]]
        kp = np.where(motors.kp != 0, motors.kp, inertia * _HOLDING_RATE**2)
        kd = np.where(motors.kp != 0, motors.kd, inertia * _HOLDING_RATE * 2)
        if self._policy.kp is not None:
            kp[self._controls], kd[self._controls] = self._policy.kp, self._policy.kd
        gain = np.where(simple, motors.gain, 1.0)
        return Servo(
            kp / gain, -motors.offset / gain, (kp - motors.kp) / gain, (kd - motors.kd) / gain,
            model.jnt_qposadr[joints].astype(np.int64), model.jnt_dofadr[joints].astype(np.int64),
        )  # fmt: skip
