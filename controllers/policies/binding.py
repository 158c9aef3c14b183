"""Bind a policy to one robot: its joints by name, its pose, its gains and its limits on torque."""

import dataclasses
import functools
from typing import Any

import numpy as np

from sealegs.arrays import Array
from sealegs.controllers.policies import schema
from sealegs.controllers.policies.observation import joint_ids
from sealegs.controllers.policies.policy import Policy
from sealegs.errors import InputError
from sealegs.models.robot.robot import Robot

_HOLDING_BANDWIDTH = 60.0  # rad/s, at which motors hold their pose where nothing gives their gains


def motor_joints(robot: Robot) -> list[str]:
    """Return the names of the robot's motorized joints, in the order of its controls."""
    return [robot.model.joint(joint).name for joint in robot.motors.joint if joint >= 0]


@functools.lru_cache(maxsize=16)
def bind_to_robot(policy: Policy, robot: Robot) -> Policy:
    """Return the policy with a name for each numbered joint, and without held joints that the robot lacks."""
    file = policy.file
    motors = motor_joints(robot)
    notes = []
    named = [*policy.joints, *(file.held.joints if file.held else ())]
    named += [joint for term in policy.terms for joint in getattr(term, "joints", None) or ()]
    numbers = sorted({joint for joint in named if isinstance(joint, int)})
    if numbers and numbers[-1] >= len(motors) != len(numbers):
        raise InputError(f"it names motor {numbers[-1]}, and the robot's are 0 to {len(motors) - 1}")
    if numbers:
        notes.append("it names no joints, so they are taken in the order of the robot's motors")
    # A maker may keep a larger model's numbers, with gaps, for a robot that has fewer motors.
    names: dict[Any, str] = dict(
        zip(numbers, motors, strict=True) if len(numbers) == len(motors) else enumerate(motors)
    )

    def renamed(table: Any) -> Any:
        keys: dict[str, Any] = {}
        if getattr(table, "joints", None):
            keys["joints"] = tuple(names.get(joint, joint) for joint in table.joints)
        if isinstance(table, schema.Stage):
            keys["observations"] = tuple(map(renamed, table.observations))
        return table and table.model_copy(update=keys)

    held = renamed(file.held)
    if held and (absent := [joint for joint in held.joints if joint not in motors]):
        notes.append(f"the robot has no motors for its held joints {absent}")
        held = _keep_held(held, [joint not in absent for joint in held.joints])
    file = renamed(file).model_copy(update={"held": held, "encoder": renamed(file.encoder)})
    if len(set(file.joints)) < len(file.joints):
        raise InputError("joints names one joint both by its name and by its number")
    joint_ids(robot.model, file.joints)
    return dataclasses.replace(policy, file=file, assumptions=(*policy.assumptions, *notes))


def _keep_held(held: schema.Held, kept: list[bool]) -> schema.Held | None:
    lists = {key: value for key, value in held if isinstance(value, tuple)}
    keys = {
        key: tuple(item for item, keep in zip(value, kept, strict=True) if keep)
        for key, value in lists.items()
    }
    return held.model_copy(update=keys) if any(kept) else None


def start_pose(policy: Policy, robot: Robot, pose: Array) -> Array:
    """Return `pose` with the policy's joints at their defaults."""
    pose = pose.copy()
    own = policy.by_joint("pose")
    pose[robot.model.jnt_qposadr[joint_ids(robot.model, tuple(own))]] = list(own.values())
    return pose


def controls_of(joints: tuple[schema.Joint, ...], robot: Robot) -> np.ndarray:
    """Return the index of each joint's control."""
    controls = []
    for name, joint in zip(joints, joint_ids(robot.model, joints), strict=True):
        found = np.flatnonzero(robot.motors.joint == joint)
        if len(found) != 1:
            raise InputError(f"joint {name!r} has {len(found)} motors or servos of its own, and needs one")
        controls.append(found[0])
    return np.array(controls, int)


@functools.lru_cache(maxsize=16)
def gains_of(policy: Policy, robot: Robot) -> tuple[Array, Array]:
    """Return kp and kd for each control: the policy's, or else its own servo's, or else enough to hold."""
    motors = robot.own_motors
    own = controls_of(policy.joints, robot)
    if policy.file.kp is None and not motors.kp[own].all():
        plain = policy.joints[int((motors.kp[own] == 0).argmax())]
        raise InputError(f"joint {plain!r} has a plain motor, so the policy file needs kp and kd")
    inertia = 1 / robot.model.dof_invweight0[motors.dof]
    kp = np.where(motors.kp != 0, motors.kp, inertia * _HOLDING_BANDWIDTH**2)
    kd = np.where(motors.kp != 0, motors.kd, inertia * _HOLDING_BANDWIDTH * 2)
    for gains, given in ((kp, policy.by_joint("kp")), (kd, policy.by_joint("kd"))):
        gains[controls_of(tuple(given), robot)] = list(given.values())
    return kp, kd


@functools.lru_cache(maxsize=16)
def matching_servos(policy: Policy, robot: Robot) -> np.ndarray:
    """Return for each control whether it is a servo with the policy's gains, and so is given its target.

    MuJoCo can integrate such a servo's damping implicitly, which a policy trained on it may need.
    """
    motors = robot.motors
    kp, kd = gains_of(policy, robot)
    matching = motors.servo & np.isclose(kp, motors.kp) & np.isclose(kd, motors.kd)
    controls = controls_of(tuple(policy.by_joint("kp")), robot)
    matching[controls] &= ~motors.delayed_or_bounded[controls]
    return np.asarray(matching)


def unstable_joint(policy: Policy, robot: Robot, timestep: float, rotor_inertia: float) -> str | None:
    """Name a joint whose PD loop would overshoot from each physics step to the next, even if it moved
    alone."""
    model = robot.model
    motors = robot.motors
    kp, kd = gains_of(policy, robot)
    h = timestep
    inertia = model.dof_M0[motors.dof] + h * model.dof_damping[motors.dof] + rotor_inertia
    unstable = (h * kd + h**2 * kp / 2 > 2 * inertia) & (motors.joint >= 0) & ~motors.servo
    return str(model.joint(motors.joint[unstable.argmax()]).name) if unstable.any() else None
