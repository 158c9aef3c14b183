"""Assemble the plant: a perturbed copy of the robot on the deck, with contacts and foot sensors.

Coordinates are the robot's seven, then the deck's. Controls are the four motors, then the deck's position
targets, then the push. Sensors are the deck's force on the left foot, then on the right, in the world frame.
"""

import functools
from dataclasses import dataclass
from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import DOFS, MOTORS
from sealegs.errors import InputError
from sealegs.models.biped_class import joints_above
from sealegs.models.robot import Robot, compile_spec, strip_meshes
from sealegs.models.transcribe import FOOT_GEOMS, MJCF

AXES = ("x", "z", "pitch")

_CONTACT_IMPEDANCE = (0.99, 0.999, 0.001, 0.5, 2.0)
_CONTACT_FORCE = 1 << int(mujoco.mjtConDataField.mjCONDATA_FORCE)
_NET_FORCE = 3  # the contact sensor's reduction that reports in the world frame


@dataclass(frozen=True)
class Perturbation:
    """How the plant's robot differs from the nominal one. The fields are the scenario's `robot` keys."""

    mass_scale: float = 1.0
    trunk_mass_scale: float = 1.0
    leg_mass_scale: float = 1.0
    payload: float = 0.0
    payload_x: float = 0.0
    payload_z: float = 0.0
    torque_limit: float | None = None
    joint_damping: float = 0.0
    rotor_inertia: float = 0.0


@dataclass(frozen=True)
class Stage:
    """Everything in the plant but the robot."""

    axes: tuple[str, ...]  # the deck's joints, in the order of `AXES`
    half_length: float  # m
    friction: float
    timestep: float  # s
    contact_time: float  # s, the contacts' time constant
    pushes: bool


class Plant(NamedTuple):
    model: mujoco.MjModel
    xml: str


def deck_dofs(axes: tuple[str, ...]) -> list[int]:
    """The plant's coordinate for each of `AXES`, or −1 where a deck with these `axes` has none."""
    return [DOFS + axes.index(axis) if axis in axes else -1 for axis in AXES]


def build_plant(robot: Robot, changes: Perturbation, stage: Stage, meshes: bool = True) -> Plant:
    """Compile a plant that is the caller's own."""
    spec = _assembly(robot, stage.axes, meshes).copy()
    spec.option.timestep = stage.timestep
    spec.geom("deck_surface").size[0] = stage.half_length
    for pair in spec.pairs:
        pair.friction[:2] = stage.friction
        pair.solref[0] = stage.contact_time
    _scale_masses(robot, spec, changes)
    _change_drives(robot, spec, changes)
    if changes.payload:
        _add_payload(robot, spec, changes)
    if stage.pushes:
        _add_push_actuator(robot, spec)
    return Plant(*compile_spec(spec))


@functools.lru_cache(maxsize=16)
def _assembly(robot: Robot, axes: tuple[str, ...], meshes: bool) -> mujoco.MjSpec:
    spec = robot.spec.copy() if meshes else strip_meshes(robot.spec.copy())
    deck = mujoco.MjSpec.from_file(str(MJCF / "deck.xml"))
    for axis in set(AXES) - set(axes):
        deck.delete(deck.actuator(axis))
        deck.delete(deck.joint(axis))
    try:
        spec.worldbody.add_frame().attach_body(deck.body("body"), prefix="deck_").name = "deck"
    except ValueError as error:
        raise InputError(f"names that start with 'deck' belong to the deck: {error}") from None
    for foot in FOOT_GEOMS:
        # An explicit pair, because MuJoCo would otherwise take the larger of two geoms' frictions.
        spec.add_pair(geomname1="deck_surface", geomname2=foot, condim=3, solimp=_CONTACT_IMPEDANCE)
        spec.add_sensor(
            name=f"{foot}_force",
            type=mujoco.mjtSensor.mjSENS_CONTACT,
            objtype=mujoco.mjtObj.mjOBJ_GEOM,
            objname="deck_surface",
            reftype=mujoco.mjtObj.mjOBJ_GEOM,
            refname=foot,
            intprm=[_CONTACT_FORCE, _NET_FORCE, 1],
        )
    return spec


def _scale_masses(robot: Robot, spec: mujoco.MjSpec, changes: Perturbation) -> None:
    hips = set(robot.anatomy.hip_joints)
    for i in range(1, robot.model.nbody):
        in_leg = hips.intersection(joints_above(robot.model, i))
        scale = changes.mass_scale * (changes.leg_mass_scale if in_leg else changes.trunk_mass_scale)
        body = spec.body(robot.model.body(i).name)
        body.mass *= scale
        body.inertia *= scale


def _change_drives(robot: Robot, spec: mujoco.MjSpec, changes: Perturbation) -> None:
    for motor in spec.actuators[:MOTORS]:
        joint = spec.joint(motor.target)
        joint.damping[0] += changes.joint_damping
        joint.armature += changes.rotor_inertia
        if changes.torque_limit is not None:
            motor.ctrlrange = np.array([-1, 1]) * changes.torque_limit / abs(motor.gear[0])


def _trunk_point(robot: Robot, spec: mujoco.MjSpec, x: float, z: float) -> tuple[mujoco.MjsBody, np.ndarray]:
    """The trunk, and a point in its frame at (x, z) from its centre of mass when it is upright."""
    data = mujoco.MjData(robot.model)
    mujoco.mj_kinematics(robot.model, data)
    trunk = robot.model.body(int(robot.anatomy.trunk_body))
    return spec.body(trunk.name), trunk.ipos + np.array([x, 0, z]) @ data.xmat[trunk.id].reshape(3, 3)


def _add_payload(robot: Robot, spec: mujoco.MjSpec, changes: Perturbation) -> None:
    """A point mass. It has no body of its own, so that the plant's body ids stay the nominal model's."""
    trunk, point = _trunk_point(robot, spec, changes.payload_x, changes.payload_z)
    axes = np.zeros(9)
    mujoco.mju_quat2Mat(axes, trunk.iquat)
    rotation, arm, total = axes.reshape(3, 3), point - trunk.ipos, trunk.mass + changes.payload
    reduced_mass = trunk.mass * changes.payload / total
    inertia = rotation * trunk.inertia @ rotation.T + reduced_mass * (
        arm @ arm * np.eye(3) - np.outer(arm, arm)
    )
    moments, quat = np.zeros(3), np.zeros(4)
    mujoco.mju_eig3(moments, axes, quat, inertia.ravel())
    trunk.ipos = trunk.ipos + arm * changes.payload / total
    trunk.mass, trunk.inertia, trunk.iquat = total, moments, quat
    trunk.add_geom(
        type=mujoco.mjtGeom.mjGEOM_BOX,
        pos=point,
        size=[0.08] * 3,
        rgba=[0.7, 0.2, 0.2, 1],
        contype=0,
        conaffinity=0,
    )


def _add_push_actuator(robot: Robot, spec: mujoco.MjSpec) -> None:
    """A force along the world's x at the trunk's centre of mass. As a control, it replays with the rest."""
    trunk = spec.body(robot.model.body(int(robot.anatomy.trunk_body)).name)
    trunk.add_site(name="push_point", pos=trunk.ipos, group=3)
    spec.worldbody.add_site(name="push_frame", group=3)
    spec.add_actuator(
        name="push", trntype=mujoco.mjtTrn.mjTRN_SITE, target="push_point", refsite="push_frame"
    )
