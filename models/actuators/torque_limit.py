"""Limits on the motors' torques, beyond those that a robot's file states."""

import dataclasses
import fnmatch
import functools
from collections.abc import Mapping

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel
from sealegs.compiled.linalg import clip
from sealegs.compiled.stages import Stage, stage
from sealegs.errors import InputError, choices
from sealegs.fields import Positive, Table, Text
from sealegs.models.actuators.actuator import Actuation, Actuator
from sealegs.models.component import Context
from sealegs.models.robot.motors import find_motors
from sealegs.models.robot.robot import Robot
from sealegs.models.specs import compiling, exact_xml

_LARGEST_CONTROL = 1e9  # for motors without limits; MuJoCo refuses 1e10


class TorqueLimit(Actuator):
    """Limits that replace the model's where asked. Every control is held within the plant's range."""

    order = 90

    class Keys(Table):
        torque_limit: Positive | dict[Text, Positive] | None = None  # N·m, for all or by joint pattern

    keys: Keys

    def edit_plant(self, robot: Robot, spec: mujoco.MjSpec) -> None:
        motors = robot.motors
        limits = limits_by_joint(robot, self.keys.torque_limit)
        for name, limit in limits.items():
            spec.joint(name).actfrclimited = mujoco.mjtLimited.mjLIMITED_TRUE
            spec.joint(name).actfrcrange = [-limit, limit]
        on_every_joint = len(limits) == len(robot.driven_joints)  # or else a tendon keeps its own limit
        for actuator, control in zip(spec.actuators, robot.model.actuator_ctrladr, strict=False):
            joint = motors.joint[control]
            limit = limits.get(robot.model.joint(joint).name, 0.0) if joint >= 0 else 0.0
            if limit or on_every_joint:
                actuator.forcelimited = mujoco.mjtLimited.mjLIMITED_FALSE
            if limit and not motors.servo[control]:
                actuator.ctrllimited = mujoco.mjtLimited.mjLIMITED_TRUE
                actuator.ctrlrange = np.array([-1, 1]) * limit / abs(motors.gain[control])

    def stages(self, actuation: Actuation, context: Context) -> list[Stage]:
        ranges = actuation.motors.control_range.clip(-_LARGEST_CONTROL, _LARGEST_CONTROL)
        return [stage(_saturate, actuation.ctrl, ranges)]


@kernel
def _saturate(tick: int, ctrl: Array, ranges: Array) -> None:
    for i in range(len(ctrl)):
        ctrl[i] = clip(ctrl[i], ranges[i, 0], ranges[i, 1])


def limits_by_joint(robot: Robot, limit: float | Mapping[str, float] | None) -> dict[str, float]:
    """Each driven joint's limit. Of the patterns that fit one, that with the most plain characters counts."""
    if limit is None:
        return {}
    joints = robot.driven_joints
    table = limit if isinstance(limit, Mapping) else {"*": limit}
    limits: dict[str, float] = {}
    for pattern in sorted(table, key=lambda key: (len(key) - key.count("*") - key.count("?"), -table[key])):
        fitting = [joint for joint in joints if joint == pattern or fnmatch.fnmatchcase(joint, pattern)]
        if not fitting and isinstance(limit, Mapping):
            raise InputError(
                f"robot.torque_limit: {pattern!r} fits no driven joint; {choices(pattern, joints)}"
            )
        limits |= dict.fromkeys(fitting, table[pattern])
    return limits


@functools.lru_cache(maxsize=16)
def tightened(robot: Robot, limits: tuple[tuple[str, float], ...]) -> Robot:
    """The robot, with no joint's torque above the limit given for it."""
    spec = robot.spec.copy()
    changed = False
    for name, limit in limits:
        index = robot.model.joint(name).id
        if np.abs(robot.motors.torque_range[robot.motors.joint == index]).max(initial=0) > limit:
            joint = spec.joint(name)
            changed = True
            own = joint.actfrcrange if robot.model.jnt_actfrclimited[index] else [-limit, limit]
            joint.actfrclimited = mujoco.mjtLimited.mjLIMITED_TRUE
            joint.actfrcrange = np.clip(own, -limit, limit)
    if not changed:
        return robot
    with compiling("MuJoCo cannot limit its torques"):
        model = mujoco.MjModel.from_xml_string(exact_xml(spec))
    return dataclasses.replace(robot, spec=spec, model=model, motors=find_motors(model))
