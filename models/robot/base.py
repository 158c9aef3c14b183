"""A robot's floating base, and whatever would hold the robot up from outside."""

import math
from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel
from sealegs.compiled.linalg import assign
from sealegs.compiled.vectors import Triple, store, triple
from sealegs.errors import InputError
from sealegs.models.specs import FREE, HINGE, SLIDE, joint_names, joints_of, lineage, posed, subtree

ALIGNED = 1 - 1e-8  # cosine between an axis and the world axis that it must lie along


class Base(NamedTuple):
    joints: tuple[int, ...]  # the free joint; or the slide along x, the slide along z and the hinge about y
    root: int  # the first body that moves, which heads the robot's subtree
    body: int  # the first that has all of the base's freedom

    @property
    def planar(self) -> bool:
        return len(self.joints) == 3


def find_base(model: mujoco.MjModel) -> Base:
    """Find the floating base of the tree with the most degrees of freedom, which is taken for the robot."""
    if not model.nv:
        raise InputError("it has no joints")
    root = int(model.dof_bodyid[model.dof_treeid == np.bincount(model.dof_treeid).argmax()][0])
    body = root
    joints = joints_of(model, root)
    if model.jnt_type[joints[0]] == FREE:
        return Base((joints[0],), root, root)
    while len(joints) < 3 and len(children := np.flatnonzero(model.body_parentid == body)) == 1:
        body = int(children[0])
        joints += joints_of(model, body)
    axes = np.abs(posed(model, model.qpos0).xaxis)
    roles = [
        joint
        for kind, axis in ((SLIDE, 0), (SLIDE, 2), (HINGE, 1))
        for joint in joints
        if model.jnt_type[joint] == kind and axes[joint, axis] > ALIGNED
    ]
    if len(joints) != 3 or sorted(roles) != joints or axes[roles].argmax(axis=1).tolist() != [0, 2, 1]:
        raise InputError(
            f"its floating base has the joints {joint_names(model, joints)}; "
            "it needs a free joint, or else a slide along x, a slide along z and a hinge about y"
        )
    if model.jnt_bodyid[roles[2]] != body:
        raise InputError(
            f"joint {model.joint(roles[2]).name!r} must not be in a body above the base's slides"
        )
    return Base(tuple(roles), root, body)


class BaseLayout(NamedTuple):
    """Where a base is in qpos and qvel. A planar base's frame is the world's when it is upright."""

    planar: bool
    indices: np.ndarray  # of a planar base's x, z and pitch
    signs: Array
    pitch_zero: float


def locate_base(model: mujoco.MjModel, base: Base) -> BaseLayout:
    """Locate the base's coordinates, which are the robot's first."""
    if not base.planar:
        return BaseLayout(False, np.zeros(3, np.int64), np.zeros(3), 0.0)
    joints = list(base.joints)
    signs = posed(model, model.qpos0).xaxis[joints, [0, 2, 1]].round()
    return BaseLayout(True, np.array(joints), signs, float(model.qpos0[joints[2]]))


@kernel
def read_base(base_layout: BaseLayout, qpos: Array, qvel: Array, quat: Array) -> tuple[Triple, Triple]:
    """Write the base's attitude into `quat`. Return its velocity in the world, and its angular velocity in
    its own frame."""
    if not base_layout.planar:
        assign(quat, qpos[3:])
        return triple(qvel), triple(qvel[3:])
    indices = base_layout.indices
    signs = base_layout.signs
    pitch = signs[2] * (qpos[indices[2]] - base_layout.pitch_zero)
    quat[0] = math.cos(pitch / 2)
    quat[1] = quat[3] = 0.0
    quat[2] = math.sin(pitch / 2)
    velocity = (signs[0] * qvel[indices[0]], 0.0, signs[1] * qvel[indices[1]])
    return velocity, (0.0, signs[2] * qvel[indices[2]], 0.0)


@kernel
def write_base(
    base_layout: BaseLayout,
    qpos: Array,
    qvel: Array,
    position: Triple,
    velocity: Triple,
    quat: Array,
    angular_velocity: Triple,
) -> None:
    """Write the base's pose and velocity into qpos and qvel. A planar base's position is that of its
    slides."""
    if not base_layout.planar:
        store(qpos, position)
        assign(qpos[3:7], quat)
        store(qvel, velocity)
        store(qvel[3:], angular_velocity)
        return
    indices = base_layout.indices
    signs = base_layout.signs
    qpos[indices[0]] = signs[0] * position[0]
    qpos[indices[1]] = signs[1] * position[2]
    qpos[indices[2]] = base_layout.pitch_zero + signs[2] * 2 * math.atan2(quat[2], quat[0])
    qvel[indices[0]] = signs[0] * velocity[0]
    qvel[indices[1]] = signs[1] * velocity[2]
    qvel[indices[2]] = signs[2] * angular_velocity[1]


def remove_base_restraints(spec: mujoco.MjSpec, model: mujoco.MjModel, base: Base) -> list[str]:
    """Remove the damping and the like that a model's defaults often leak into its base, and return notes."""
    notes = []
    for index in base.joints:
        joint = spec.joint(model.joint(index).name)
        dof = model.jnt_dofadr[index]
        restraints = {
            "damping": joint.damping.any() or joint.springdamper.any(),
            "stiffness": joint.stiffness.any(),
            "armature": model.dof_armature[dof],
            "frictionloss": model.dof_frictionloss[dof],
            "range": model.jnt_limited[index],
        }
        if present := [what for what, amount in restraints.items() if amount]:
            notes.append(
                f"the base joint {joint.name!r} is left without its {', '.join(present)}, "
                "which would act on the robot from outside"
            )
            joint.damping[:] = 0
            joint.stiffness[:] = 0
            joint.springdamper[:] = 0
            joint.armature = 0
            joint.frictionloss = 0
            joint.limited = mujoco.mjtLimited.mjLIMITED_FALSE
    if base.planar and base.joints[2] < max(base.joints):
        hinge = spec.joint(model.joint(base.joints[2]).name)
        body = hinge.parent
        kept = {key: np.copy(getattr(hinge, key)) for key in ("pos", "axis", "ref")}
        name = hinge.name
        spec.delete(hinge)
        body.add_joint(
            default=None, name=name, type=HINGE, pos=kept["pos"], axis=kept["axis"], ref=float(kept["ref"])
        )
        remove_base_restraints(spec, moved := spec.compile(), find_base(moved))
        notes.append(
            f"the base's hinge {name!r} is put after its slides, so that they keep to the world's axes"
        )
    return notes


def refuse_external_supports(model: mujoco.MjModel, base: Base) -> None:
    """Refuse a robot that is tied to the world, or driven against it."""
    inside = set(subtree(model, base.root))
    supports = [
        f"the gravcomp of body {model.body(body).name!r}" for body in inside if model.body_gravcomp[body]
    ]
    for i in np.flatnonzero(model.eq_active0).tolist():
        ends = np.array([model.eq_obj1id[i], model.eq_obj2id[i]])
        if model.eq_type[i] == mujoco.mjtEq.mjEQ_JOINT:
            tied = bool(set(ends) & set(base.joints))
        else:
            ends = model.site_bodyid[ends] if model.eq_objtype[i] == mujoco.mjtObj.mjOBJ_SITE else ends
            tied = model.eq_type[i] != mujoco.mjtEq.mjEQ_TENDON and len({end in inside for end in ends}) > 1
        if tied:
            supports.append(f"the equality {model.equality(i).name or i!r}")
    for i in range(model.ntendon):
        wraps = range(model.tendon_adr[i], model.tendon_adr[i] + model.tendon_num[i])
        sites = [model.wrap_objid[w] for w in wraps if model.wrap_type[w] == mujoco.mjtWrap.mjWRAP_SITE]
        joints = {model.wrap_objid[w] for w in wraps if model.wrap_type[w] == mujoco.mjtWrap.mjWRAP_JOINT}
        if joints & set(base.joints) or len({model.site_bodyid[site] in inside for site in sites}) > 1:
            supports.append(f"the tendon {model.tendon(i).name or i!r}")
    for i, (target, reference) in enumerate(model.actuator_trnid):
        kind = mujoco.mjtTrn(model.actuator_trntype[i]).name
        on_base = "JOINT" in kind and target in base.joints
        thrusts = (
            kind == "mjTRN_SITE"
            and base.root in lineage(model, model.site_bodyid[target])
            and (reference < 0 or model.site_bodyid[reference] not in inside)
        )
        if on_base or thrusts:
            supports.append(f"the actuator {model.actuator(i).name!r}")
    if supports:
        raise InputError(f"{supports[0]} would hold the robot up from outside; remove it")
