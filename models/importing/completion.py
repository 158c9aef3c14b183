"""Bring an MJCF to the form that a plant needs, where its authors left that to their own code."""

import mujoco
import numpy as np

from sealegs.models.robot.base import find_base
from sealegs.models.specs import BALL, FREE, HINGE, SLIDE, joints_of, posed


def convert_to_free_joint(spec: mujoco.MjSpec) -> list[str]:
    """Replace a base's three slides and a ball, or three slides and three hinges, by a free joint."""
    kinds = [SLIDE] * 3 + [BALL], [SLIDE] * 3 + [HINGE] * 3
    roots = [body for body in spec.worldbody.bodies if sorted(map(_kind, body.joints)) in map(sorted, kinds)]
    if not roots:
        return []
    body = roots[0]
    model = spec.compile()
    index = model.body(body.name).id
    joints = joints_of(model, index)
    axes = [model.jnt_axis[joints][model.jnt_type[joints] == kind] for kind in (SLIDE, HINGE)]
    if any(len(three) and abs(np.linalg.det(three)) < 0.5 for three in axes) or _is_used(spec, body):
        return []
    first_qpos = model.jnt_qposadr[joints[0]]
    first_dof = model.jnt_dofadr[joints[0]]
    count = 7 if len(joints) == 4 else 6
    keys = []
    for qpos, qvel in zip(model.key_qpos, model.key_qvel, strict=True):
        data = posed(model, qpos)
        free_qpos = np.r_[qpos[:first_qpos], data.xpos[index], data.xquat[index], qpos[first_qpos + count :]]
        keys.append((free_qpos, np.r_[qvel[:first_dof], np.zeros(6), qvel[first_dof + 6 :]]))
    for key in spec.keys:
        key.qpos = key.qvel = []
    for joint in list(body.joints):
        spec.delete(joint)
    body.add_freejoint(name=f"{body.name}_free", align=False)
    spec.compile()
    for key, (qpos, qvel) in zip(spec.keys, keys, strict=False):
        key.qpos = qpos
        key.qvel = qvel
    return [f"the {len(joints)} joints of its base {body.name!r} are replaced by one free joint"]


def add_missing_motors(spec: mujoco.MjSpec, model: mujoco.MjModel) -> list[str]:
    """Give each joint a motor with the limit that it states, where a framework adds actuators in code."""
    if spec.actuators:
        return []
    base = find_base(model)
    followers = model.eq_obj1id[model.eq_type == mujoco.mjtEq.mjEQ_JOINT]
    joints = [
        joint
        for joint in range(model.njnt)
        if model.body_rootid[model.jnt_bodyid[joint]] == model.body_rootid[base.root]
        and model.jnt_type[joint] not in (FREE, BALL)
        and joint not in (*base.joints, *followers)
    ]
    for name in (model.joint(joint).name for joint in joints):
        motor = spec.add_actuator(name=name, trntype=mujoco.mjtTrn.mjTRN_JOINT, target=name)
        motor.set_to_motor()
        motor.gear[0] = 1
        motor.ctrllimited = mujoco.mjtLimited.mjLIMITED_FALSE
    for key in spec.keys:
        key.ctrl = []
    notes = [f"it has no actuators, so each of its {len(joints)} joints is given a motor"] * bool(joints)
    if free := np.count_nonzero(~model.jnt_actfrclimited[joints].astype(bool)):
        notes.append(f"{free} of those motors have no limit on their torque; robot.torque_limit gives one")
    if joints and not model.dof_armature[model.jnt_dofadr[joints]].any():
        notes.append("its joints state no rotor inertia, so there is none; robot.rotor_inertia adds some")
    return notes


def _kind(joint: mujoco.MjsJoint) -> int:
    return int(joint.type)


def _is_used(spec: mujoco.MjSpec, body: mujoco.MjsBody) -> bool:
    """Return whether an actuator or a constraint names one of the body's joints, and would go with it."""
    named = [actuator.target for actuator in spec.actuators]
    named += [name for equality in spec.equalities for name in (equality.name1, equality.name2)]
    return any(joint.name in named for joint in body.joints)
