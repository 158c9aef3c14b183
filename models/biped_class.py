"""Is this model a planar point-foot biped with four motors? If not, which joint or actuator is at fault?"""

from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.errors import InputError, choices

_SLIDE, _HINGE = int(mujoco.mjtJoint.mjJNT_SLIDE), int(mujoco.mjtJoint.mjJNT_HINGE)
_ALIGNED = 1 - 1e-8  # cosine between an axis and the world axis that it must lie along


class Skeleton(NamedTuple):
    """Joint ids by role. Pairs are ordered like the feet."""

    slide_x: int
    slide_z: int
    pitch: int
    hips: tuple[int, int]
    knees: tuple[int, int]


def find_skeleton(model: mujoco.MjModel, feet: tuple[str, str]) -> Skeleton:
    """Sort the joints into a floating base and two legs, or raise `InputError`."""
    data = mujoco.MjData(model)
    mujoco.mj_kinematics(model, data)
    _check_planar(model, data)
    _check_no_ankles(model)
    chains = [joints_above(model, model.site_bodyid[_foot_site(model, name)]) for name in feet]
    base = [joint for joint in chains[0] if joint in chains[1]]
    legs = [[joint for joint in chain if joint not in base] for chain in chains]
    for name, leg in zip(feet, legs, strict=True):
        if len(leg) != 2 or any(model.jnt_type[joint] != _HINGE for joint in leg):
            raise InputError(
                f"the leg that ends at {name!r} has the joints {_names(model, leg)}; "
                "it needs two hinges of its own, a hip and a knee"
            )
    for joint in range(model.njnt):
        if joint not in chains[0] + chains[1]:
            raise InputError(f"{_joint(model, joint)} is neither in the floating base nor in a leg")
    slide_x, slide_z, pitch = _sort_base(model, data, base)
    _check_motors(model, legs[0] + legs[1])
    _check_rigid_links(model)
    return Skeleton(slide_x, slide_z, pitch, (legs[0][0], legs[1][0]), (legs[0][1], legs[1][1]))


def joints_above(model: mujoco.MjModel, body: int) -> list[int]:
    """The joints that move a body, from the world down."""
    joints: list[int] = []
    while body:
        first = model.body_jntadr[body]
        joints[:0] = range(first, first + model.body_jntnum[body])
        body = model.body_parentid[body]
    return joints


def _joint(model: mujoco.MjModel, joint: int) -> str:
    name = model.joint(joint).name
    return f"joint {name!r}" if name else f"the joint of body {model.body(model.jnt_bodyid[joint]).name!r}"


def _names(model: mujoco.MjModel, joints: list[int]) -> str:
    return "[" + ", ".join(model.joint(joint).name or f"#{joint}" for joint in joints) + "]"


def _foot_site(model: mujoco.MjModel, name: str) -> int:
    site: int = mujoco.mj_name2id(model, mujoco.mjtObj.mjOBJ_SITE, name)
    if site < 0:
        known = filter(None, (model.site(i).name for i in range(model.nsite)))
        raise InputError(f"robot.feet names the site {name!r}, which the model lacks; {choices(name, known)}")
    return site


def _check_planar(model: mujoco.MjModel, data: mujoco.MjData) -> None:
    for joint in range(model.njnt):
        kind, axis = model.jnt_type[joint], np.abs(data.xaxis[joint])
        if kind not in (_SLIDE, _HINGE):
            raise InputError(
                f"{_joint(model, joint)} is a free or ball joint, so the model is 3-D, not planar"
            )
        if kind == _HINGE and axis[1] < _ALIGNED:
            raise InputError(f"{_joint(model, joint)} turns out of the x–z plane; hinges must lie along y")
        if kind == _SLIDE and max(axis[0], axis[2]) < _ALIGNED:
            raise InputError(f"{_joint(model, joint)} must slide along x or z")


def _check_no_ankles(model: mujoco.MjModel) -> None:
    """Comes before the search for foot sites, which a model with ankles seldom has."""
    for body in range(model.nbody):
        hinges = [joint for joint in joints_above(model, body) if model.jnt_type[joint] == _HINGE]
        if len(hinges) > 3:
            raise InputError(
                f"{_joint(model, hinges[3])} is a third joint in its leg, an ankle; "
                "a point-foot leg has a hip and a knee only"
            )


def _sort_base(model: mujoco.MjModel, data: mujoco.MjData, base: list[int]) -> tuple[int, int, int]:
    by_axis = {int(np.argmax(np.abs(data.xaxis[joint]))): joint for joint in base}
    if len(base) != 3 or len(by_axis) != 3:
        raise InputError(
            f"the floating base has the joints {_names(model, base)}; "
            "it needs a slide along x, a slide along z and a hinge about y"
        )
    slide_x, pitch, slide_z = by_axis[0], by_axis[1], by_axis[2]
    if model.jnt_bodyid[pitch] < max(model.jnt_bodyid[slide_x], model.jnt_bodyid[slide_z]):
        raise InputError(f"{_joint(model, pitch)} must not be in a body above the base's slides")
    for joint in base:
        dof = model.jnt_dofadr[joint]
        holds = {
            "damping": model.dof_damping[dof] or model.dof_dampingpoly[dof].any(),
            "stiffness": model.jnt_stiffness[joint] or model.jnt_stiffnesspoly[joint].any(),
            "armature": model.dof_armature[dof],
            "frictionloss": model.dof_frictionloss[dof],
            "a range": model.jnt_limited[joint],
        }
        for what, present in holds.items():
            if present:
                raise InputError(
                    f"{_joint(model, joint)} of the floating base has {what}, "
                    "which would hold the robot up from outside; remove it"
                )
    return slide_x, slide_z, pitch


def _check_motors(model: mujoco.MjModel, leg_joints: list[int]) -> None:
    driven: list[int] = []
    for i in range(model.nactuator):
        name, joint = f"actuator {model.actuator(i).name or i!r}", int(model.actuator_trnid[i, 0])
        if model.actuator_trntype[i] != mujoco.mjtTrn.mjTRN_JOINT or joint not in leg_joints:
            raise InputError(f"{name} does not drive a hip or a knee directly")
        is_motor = (
            model.actuator_biastype[i] == mujoco.mjtBias.mjBIAS_NONE
            and model.actuator_gaintype[i] == mujoco.mjtGain.mjGAIN_FIXED
            and model.actuator_dyntype[i] == mujoco.mjtDyn.mjDYN_NONE
        )
        if not is_motor:
            raise InputError(f"{name} is a servo or has dynamics of its own; use a <motor>")
        if model.actuator_delay[i]:
            raise InputError(f"{name} has a delay; remove it and set robot.actuation_delay")
        if model.actuator_gear[i, 0] * model.actuator_gainprm[i, 0] == 0:
            raise InputError(f"{name} has a gear or gain of zero")
        if joint in driven:
            raise InputError(f"{name} is a second motor on {_joint(model, joint)}")
        driven.append(joint)
    for joint in leg_joints:
        if joint not in driven:
            raise InputError(f"{_joint(model, joint)} has no motor")


def _check_rigid_links(model: mujoco.MjModel) -> None:
    """Refuse what would be left out of the plant without a word."""
    for count, element in ((model.ntendon, model.tendon), (model.neq, model.equality)):
        if count:
            raise InputError(f"tendons and equality constraints are not supported: {element(0).name or '#0'}")
    if model.nflex or model.ngravcomp:
        raise InputError("flexes and gravity compensation (gravcomp) are not supported")
