"""Assemble the plant: a perturbed copy of the robot on the deck, with contacts and foot sensors.

The robot's own bodies, coordinates, controls, sensors and contact pairs come first. Then come the deck's
coordinates; the deck's targets and the pushes; the deck's force on each foot, in the world frame; and the
deck's pairs. The end of `userdata` is for the IMU's reading, the drives' commands and the gait's.
"""

import functools
import re
from dataclasses import dataclass
from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.models.actuators.drive import userdata_size
from sealegs.models.actuators.torque_limit import limits_by_joint
from sealegs.models.deck.kinematics import AXES
from sealegs.models.deck.servo import servo_feedback
from sealegs.models.importing.visuals import Visuals, add_visuals
from sealegs.models.robot.robot import Robot
from sealegs.models.specs import (
    MJCF,
    SURFACE,
    compiling,
    exact_xml,
    joints_above,
    posed,
    rotation,
    set_inertia,
    subtree,
)

# With the round cone, MuJoCo's own defaults at the least. Models made for MJX allow only a few iterations,
# and an unconverged contact strikes with tens of body weights.
SOLVER_EFFORT = {"iterations": 100, "ls_iterations": 50}
PUSHES = ("push", "push_y")  # the actuators that push along the world's x and y

_CONTACT_FORCE = 1 << int(mujoco.mjtConDataField.mjCONDATA_FORCE)
_NET_FORCE = 3  # the contact sensor's reduction that reports in the world frame
_ACTUATOR_GROUPS = 31
_MANY_FEET = re.compile(r"deck_(\w+)_foot_force")


@dataclass(frozen=True)
class Perturbation:
    """How the plant's robot differs from the nominal one. The fields are the scenario's `robot` keys."""

    mass_scale: float = 1.0
    trunk_mass_scale: float = 1.0
    leg_mass_scale: float = 1.0
    payload: float = 0.0
    payload_x: float = 0.0
    payload_y: float = 0.0
    payload_z: float = 0.0
    torque_limit: float | dict[str, float] | None = None
    joint_damping: float = 0.0
    rotor_inertia: float = 0.0


@dataclass(frozen=True)
class Deck:
    axes: tuple[str, ...]  # its joints, in `JOINT_ORDER`
    half_length: float  # m
    friction: float
    contact_time: float | None  # s, the contacts' time constant; None for the model's own
    round_cone: bool  # or else the model's own
    least_impratio: float  # with that


class Plant(NamedTuple):
    model: mujoco.MjModel
    xml: str


def build_plant(
    robot: Robot, changes: Perturbation, deck: Deck, timestep: float, pushes: bool, looks: Visuals | None
) -> Plant:
    """Compile a plant that is the caller's own. It is compiled from its MJCF, so the two match exactly."""
    with compiling("MuJoCo cannot build this robot on the deck"):
        spec = _assembly(robot, deck.axes).copy()
        spec.option.timestep = timestep
        if deck.round_cone:
            spec.option.cone = mujoco.mjtCone.mjCONE_ELLIPTIC
            spec.option.impratio = max(spec.option.impratio, deck.least_impratio)
            for key, least in SOLVER_EFFORT.items():
                setattr(spec.option, key, max(getattr(spec.option, key), least))
        spec.geom(SURFACE).size[: 1 if robot.base.planar else 2] = deck.half_length
        for pair in spec.pairs[robot.model.npair :]:
            pair.friction[:2] = deck.friction
            if deck.contact_time:
                pair.solref = deck.contact_time, pair.solref[1] if pair.solref[1] > 0 else 1.0
        _scale_masses(robot, spec, changes)
        _change_drives(robot, spec, changes)
        if changes.payload:
            _add_payload(robot, spec, changes)
        if pushes:
            _add_push_actuators(robot, spec)
            _limit_motors_and_not_joints(robot, spec)
        xml = exact_xml(spec) if looks is None else add_visuals(exact_xml(spec), looks)
        return Plant(mujoco.MjModel.from_xml_string(xml), xml)


def deck_friction(model: mujoco.MjModel) -> Array:
    """A view of the coefficients of sliding friction in the deck's pairs."""
    surface = model.geom(SURFACE).id
    own = np.count_nonzero((model.pair_geom1 != surface) & (model.pair_geom2 != surface))
    return model.pair_friction[own:, :2]


def robot_controls(model: mujoco.MjModel) -> int:
    """How many of a plant's controls are the robot's."""
    return int(model.actuator_ctrladr[model.actuator("deck_x").id])


def foot_sensors(model: mujoco.MjModel) -> dict[str, int]:
    """By the foot's name, where the deck's force on it is in `sensordata`."""
    named = ((_MANY_FEET.fullmatch(model.sensor(i).name), i) for i in range(model.nsensor))
    sensors = {match[1]: model.sensor(i) for match, i in named if match}
    sensors = sensors or {side: model.sensor(_foot_sensor(side, 2)) for side in ("left", "right")}
    return {name: int(sensor.adr[0]) for name, sensor in sensors.items()}


def _foot_sensor(name: str, feet: int) -> str:
    return f"{name}_foot_force" if feet == 2 else f"deck_{name}_foot_force"


def foot_force_places(model: mujoco.MjModel) -> slice:
    """Where the deck's forces on the feet are in `sensordata`. Any force on the whole robot follows."""
    places = list(foot_sensors(model).values())
    return slice(places[0], places[-1] + 3)


@functools.lru_cache(maxsize=16)
def _assembly(robot: Robot, axes: tuple[str, ...]) -> mujoco.MjSpec:
    spec = robot.spec.copy()
    deck = mujoco.MjSpec.from_file(str(MJCF / "deck.xml"))
    for axis in set(AXES) - set(axes):
        deck.delete(deck.actuator(axis))
        deck.delete(deck.joint(axis))
    for servo in deck.actuators:
        servo.group = _enabled_group(spec)
        if any(servo_feedback(spec.option.integrator)):
            servo.biasprm[:] = 0
    if robot.base.planar:  # it walks wherever along y its file put it
        deck.geom("surface").pos[1] = round(posed(robot.model, robot.upright).xpos[robot.base.root, 1], 9)
    floor = spec.geom(SURFACE)
    if floor:
        floor.name = "deck_floor"
    spec.worldbody.add_frame().attach_body(deck.body("body"), prefix="deck_").name = "deck"
    if floor:
        spec.delete(floor)
    # Explicit pairs, because MuJoCo would otherwise take the larger of two frictions, or the geom's by
    # priority.
    for geom, keys in robot.contacts.items():
        spec.add_pair(geomname1=SURFACE, geomname2=geom, gap=0, **keys)
    sensors = (_foot_sensor(name, len(robot.feet)) for name in robot.foot_names)
    bodies = dict(zip(sensors, robot.feet, strict=True)) | (
        {} if robot.five_link else {"deck_force": robot.base.root}
    )
    for name, body in bodies.items():
        if own := spec.sensor(name):
            own.name += "_own"
        spec.add_sensor(
            name=name,
            type=mujoco.mjtSensor.mjSENS_CONTACT,
            objtype=mujoco.mjtObj.mjOBJ_GEOM,
            objname=SURFACE,
            reftype=mujoco.mjtObj.mjOBJ_XBODY,
            refname=robot.model.body(body).name,
            intprm=[_CONTACT_FORCE, _NET_FORCE, 1],
        )
    spec.nuserdata += userdata_size(robot.model.nu)
    if (
        not robot.five_link
    ):  # MuJoCo multiplies its tolerances by the total inertia, which the deck's would swamp
        share = robot.model.dof_M0.sum() / spec.compile().dof_M0.sum()
        spec.option.tolerance *= share
        spec.option.noslip_tolerance *= share
    return spec


def _enabled_group(spec: mujoco.MjSpec) -> int:
    return next(
        group for group in range(_ACTUATOR_GROUPS + 1) if not spec.option.disableactuator >> group & 1
    )


def _scale_masses(robot: Robot, spec: mujoco.MjSpec, changes: Perturbation) -> None:
    if changes.mass_scale == changes.leg_mass_scale == changes.trunk_mass_scale == 1:
        return
    legs = robot.leg_bodies
    for i in subtree(robot.model, robot.base.root):
        scale = changes.mass_scale * (changes.leg_mass_scale if i in legs else changes.trunk_mass_scale)
        body = spec.body(robot.model.body(i).name)
        set_inertia(body, scale * body.mass, body.ipos, body.iquat, scale * body.inertia)


def _change_drives(robot: Robot, spec: mujoco.MjSpec, changes: Perturbation) -> None:
    model = robot.model
    motors = robot.motors
    limited = mujoco.mjtLimited
    limits = limits_by_joint(robot, changes.torque_limit)
    joints = [spec.joint(model.joint(index).name) for index in np.unique(model.dof_jntid[motors.driven])]
    for joint in joints:
        joint.damping[0] += changes.joint_damping
        joint.armature += changes.rotor_inertia
        if limit := limits.get(joint.name):
            joint.actfrclimited = limited.mjLIMITED_TRUE
            joint.actfrcrange = [-limit, limit]
    for actuator, control in zip(spec.actuators, model.actuator_ctrladr, strict=False):
        limit = limits.get(model.joint(motors.joint[control]).name) if motors.joint[control] >= 0 else None
        if limit or len(limits) == len(joints):  # a tendon keeps its own unless every joint has a new one
            actuator.forcelimited = limited.mjLIMITED_FALSE
        if limit and not motors.servo[control]:
            actuator.ctrllimited = limited.mjLIMITED_TRUE
            actuator.ctrlrange = np.array([-1, 1]) * limit / abs(motors.gain[control])


def _add_payload(robot: Robot, spec: mujoco.MjSpec, changes: Perturbation) -> None:
    """A point mass. It has no body of its own, so that the plant's body ids stay the nominal model's."""
    trunk = spec.body(robot.model.body(robot.trunk).name)
    upright = posed(robot.model, robot.upright).xmat[robot.trunk].reshape(3, 3)
    arm = np.array([changes.payload_x, changes.payload_y, changes.payload_z]) @ upright
    point = trunk.ipos + arm
    total = trunk.mass + changes.payload
    axes = rotation(trunk.iquat)
    reduced_mass = trunk.mass * changes.payload / total
    inertia = axes * trunk.inertia @ axes.T + reduced_mass * (arm @ arm * np.eye(3) - np.outer(arm, arm))
    moments = np.zeros(3)
    quat = np.zeros(4)
    mujoco.mju_eig3(moments, np.zeros(9), quat, inertia.ravel())
    set_inertia(trunk, total, trunk.ipos + arm * changes.payload / total, quat, moments)
    trunk.add_geom(
        spec.find_default("deck_main"),
        type=mujoco.mjtGeom.mjGEOM_BOX,
        pos=point,
        size=[0.1 * robot.leg_length] * 3,
        rgba=[0.7, 0.2, 0.2, 1],
        contype=0,
        conaffinity=0,
    )


def _add_push_actuators(robot: Robot, spec: mujoco.MjSpec) -> None:
    """Forces along the world's axes at the trunk's centre of mass. As controls, they replay with the rest."""
    trunk = spec.body(robot.model.body(robot.trunk).name)
    neutral = spec.find_default("deck_main")
    trunk.add_site(neutral, name="push_point", pos=trunk.ipos, group=3)
    spec.worldbody.add_site(neutral, name="push_frame", group=3)
    for axis, name in enumerate(PUSHES[: 1 if robot.base.planar else 2]):
        spec.add_actuator(
            neutral,
            name=name,
            trntype=mujoco.mjtTrn.mjTRN_SITE,
            target="push_point",
            refsite="push_frame",
            gear=np.eye(6)[axis],
            group=_enabled_group(spec),
        )


def _limit_motors_and_not_joints(robot: Robot, spec: mujoco.MjSpec) -> None:
    """A joint's limit on actuator force would clip a push too, where that passes through a waist."""
    model = robot.model
    limited = mujoco.mjtLimited
    joints = robot.motors.joint[model.actuator_ctrladr]
    for index in joints_above(model, robot.trunk):
        joint = spec.joint(model.joint(index).name)
        own = np.flatnonzero(joints == index)
        if len(own) == 1 and joint.actfrclimited != limited.mjLIMITED_FALSE and joint.actfrcrange.any():
            actuator = spec.actuators[own[0]]
            forces = np.sort(joint.actfrcrange / actuator.gear[0])
            if actuator.forcelimited != limited.mjLIMITED_FALSE and actuator.forcerange.any():
                forces = forces.clip(*actuator.forcerange)
            actuator.forcelimited = limited.mjLIMITED_TRUE
            actuator.forcerange = forces
            joint.actfrclimited = limited.mjLIMITED_FALSE
