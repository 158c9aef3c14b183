"""Limits on the motors' torques, beyond those that a robot's file states."""

import dataclasses
import fnmatch
import functools
from collections.abc import Mapping

import mujoco
import numpy as np

from sealegs.errors import InputError, choices
from sealegs.models.robot.motors import find_motors
from sealegs.models.robot.robot import Robot
from sealegs.models.specs import compiling, exact_xml


def limits_by_joint(robot: Robot, limit: float | Mapping[str, float] | None) -> dict[str, float]:
    """Of the driven joints. Of the patterns that fit one, that with the most plain characters counts."""
    if limit is None:
        return {}
    model = robot.model
    joints = [model.joint(joint).name for joint in np.unique(model.dof_jntid[robot.motors.driven])]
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
    motors = find_motors(model)
    return dataclasses.replace(robot, spec=spec, model=model, motors=motors, own_motors=motors)
