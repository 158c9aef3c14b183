"""A five-link robot as its controllers see it: the geometry of its legs, and what each joint is for."""

import functools
from dataclasses import dataclass
from typing import Annotated

import mujoco
import numpy as np

from sealegs.arrays import Array, Pair
from sealegs.compiled.jit import new, record
from sealegs.controllers.five_link.sizes import DOFS, PerDof, PerMotor
from sealegs.errors import InputError
from sealegs.models.robot.feet import FEET
from sealegs.models.robot.motors import enabled_actuators
from sealegs.models.robot.poses import knee_load
from sealegs.models.robot.robot import Robot
from sealegs.models.specs import joints_above, posed

WALKING_BEND = 1.2  # rad at the knee, in the pose that sets a default CoM height
_HARDEST_LOAD = 0.6  # of a knee's limit
_MIN_LINK_LENGTH = 0.01  # m


@record
class Geometry:
    """The robot's fixed figures. Angles are about the world's +y axis, so positive pitch leans towards +x.

    Every link's angle is linear in a planar robot's coordinates: `rows @ q + zero`.
    """

    mass: float  # kg
    leg_length: float  # m, hip to foot with a straight knee, the shorter leg
    root_body: int  # heads the robot's subtree
    gravity: Pair  # m/s², the model's own
    foot_geoms: Pair  # ids of the contact spheres
    foot_bodies: Pair
    foot_radius: Pair  # m
    hip_joints: Pair
    translation: Annotated[Array, (2, DOFS)]  # generalized velocity of a unit motion along x, and along z
    pitch_row: PerDof
    pitch_zero: float
    shank_rows: Annotated[Array, (2, DOFS)]
    bend_rows: Annotated[Array, (2, DOFS)]  # knee bend: zero when straight, positive in its working direction
    bend_zero: Pair
    controls: PerMotor  # each motor's place in `ctrl`
    motor_dofs: PerMotor  # B: the coordinate that each motor drives
    gear: PerMotor  # N·m for each unit of control
    torque_low: PerMotor  # N·m; infinite where the model sets no limit
    torque_high: PerMotor


@dataclass(frozen=True, eq=False)
class Leg:
    """One leg's geometry in the plane."""

    thigh: float  # m
    shank: float  # m
    thigh_row: Array  # the thigh's angle from straight down is `thigh_row @ q + thigh_zero`
    thigh_zero: float
    knee_direction: float  # +1 where the knee points towards +x
    least_bend: float  # rad that the knee's range leaves

    def bent(self, bend: float) -> tuple[float, float]:
        """The hip-to-foot distance at a knee bend, and the thigh's angle that puts the foot below the hip."""
        along = self.thigh + self.shank * np.cos(bend)
        across = self.shank * np.sin(bend)
        return float(np.hypot(along, across)), -self.knee_direction * float(np.arctan2(across, along))


@dataclass(frozen=True, eq=False)
class FiveLink:
    model: mujoco.MjModel  # the nominal robot's
    geometry: Geometry
    legs: tuple[Leg, Leg]
    com_height: float  # m, for gaits that name none


def why_unfit(robot: Robot) -> str | None:
    """What keeps the five-link controllers from driving a robot, if anything does."""
    model = robot.model
    motors = robot.motors
    if robot.not_five_link:
        return robot.not_five_link
    for i in np.flatnonzero(enabled_actuators(model)).tolist():
        name = f"actuator {model.actuator(i).name!r}"
        control = model.actuator_ctrladr[i]
        if motors.joint[control] < 0:
            return f"{name} does not drive a hip or a knee directly"
        if model.actuator_biastype[i] or model.actuator_dyntype[i]:
            return f"{name} is a servo or has dynamics of its own, and not a <motor>"
        if model.actuator_delay[i]:
            return f"{name} has a delay, which belongs in robot.actuation_delay"
        if motors.joint[control] in motors.joint[:control]:
            return f"{name} is a second motor on joint {model.joint(motors.joint[control]).name!r}"
    for joint in robot.legs[0] + robot.legs[1]:
        if joint not in motors.joint:
            return f"joint {model.joint(joint).name!r} has no motor"
    if model.ntendon or model.neq:
        return "it has tendons or equality constraints"
    return None if robot.gravity > 0 else "its model has no downward gravity"


@functools.lru_cache(maxsize=16)
def measure_five_link(robot: Robot, knees: str = "auto") -> FiveLink:
    """Measure a five-link robot. `knees` is "forward", "backward", or "auto" to follow their ranges."""
    model = robot.model
    data = posed(model, model.qpos0)
    geometry = _base_geometry(robot, data)
    legs = _measure_leg(robot, data, geometry, 0, knees), _measure_leg(robot, data, geometry, 1, knees)
    geometry.leg_length = min(leg.thigh + leg.shank for leg in legs)
    stated = mujoco.mj_name2id(model, mujoco.mjtObj.mjOBJ_NUMERIC, "com_height")
    height = model.numeric(stated).data[0] if stated >= 0 else _walking_height(robot, geometry, legs)
    return FiveLink(model, geometry, legs, float(height))


def crouch(geometry: Geometry, legs: tuple[Leg, Leg], bend: float, pitch: float = 0.0) -> Array:
    """Coordinates with each foot below its hip and the knees bent by `bend`. The slides are at zero."""
    rows = [*geometry.translation, geometry.pitch_row, *geometry.bend_rows, *(leg.thigh_row for leg in legs)]
    thighs = (leg.bent(bend)[1] - leg.thigh_zero for leg in legs)
    angles = [0.0, 0.0, pitch - geometry.pitch_zero, *(bend - geometry.bend_zero), *thighs]
    return np.asarray(np.linalg.solve(rows, angles), np.float64)


def _angle_row(model: mujoco.MjModel, data: mujoco.MjData, last_joint: int) -> Array:
    row = np.zeros(DOFS)
    for joint in joints_above(model, model.jnt_bodyid[last_joint]):
        row[joint] = np.round(data.xaxis[joint, 1])
    return row


def _base_geometry(robot: Robot, data: mujoco.MjData) -> Geometry:
    model = robot.model
    motors = robot.motors
    (slide_x, slide_z, pitch) = robot.base.joints
    translation = np.zeros((2, DOFS))
    translation[0, slide_x] = np.round(data.xaxis[slide_x, 0])
    translation[1, slide_z] = np.round(data.xaxis[slide_z, 2])
    pitch_row = _angle_row(model, data, pitch)
    geoms = [model.geom(name).id for name in FEET]
    controls = np.flatnonzero(motors.joint >= 0)
    return new(
        Geometry,
        mass=robot.mass,
        root_body=robot.base.root,
        gravity=model.opt.gravity[::2] * bool(robot.gravity),
        foot_geoms=geoms,
        foot_bodies=model.geom_bodyid[geoms],
        foot_radius=model.geom_size[geoms, 0],
        hip_joints=[leg[0] for leg in robot.legs],
        translation=translation,
        pitch_row=pitch_row,
        pitch_zero=-pitch_row @ model.qpos0,
        controls=controls,
        motor_dofs=motors.joint[controls],
        gear=motors.gain[controls],
        torque_low=motors.torque_range[controls, 0],
        torque_high=motors.torque_range[controls, 1],
    )


def _measure_leg(robot: Robot, data: mujoco.MjData, geometry: Geometry, side: int, knees: str) -> Leg:
    """Measure a leg in the reference pose, and fill its rows of `geometry`."""
    model = robot.model
    (hip, knee) = robot.legs[side]
    thigh = (data.xanchor[knee] - data.xanchor[hip])[::2]
    shank = (data.geom_xpos[int(geometry.foot_geoms[side])] - data.xanchor[knee])[::2]
    if min(np.linalg.norm(thigh), np.linalg.norm(shank)) < _MIN_LINK_LENGTH:
        raise InputError(f"joint {model.joint(knee).name!r} coincides with its hip or its foot site")
    thigh_angle = np.arctan2(*-thigh)
    shank_angle = np.arctan2(*-shank)
    thigh_row = _angle_row(model, data, hip)
    shank_row = _angle_row(model, data, knee)
    fold_row = shank_row - thigh_row  # positive folds the foot towards −x, so the knee points forward
    at_reference = np.angle(np.exp(1j * (shank_angle - thigh_angle)))
    fold_zero = at_reference - fold_row @ model.qpos0
    limited = model.jnt_limited[knee]
    folds = fold_row[knee] * model.jnt_range[knee] + fold_zero if limited else np.array([-np.pi, np.pi])
    preference = folds.sum() if abs(folds.sum()) > 0.1 else at_reference
    direction = {"forward": 1.0, "backward": -1.0}.get(knees, -1.0 if preference < -0.1 else 1.0)
    geometry.shank_rows[side] = shank_row
    geometry.bend_rows[side] = direction * fold_row
    geometry.bend_zero[side] = direction * fold_zero
    return Leg(
        thigh=float(np.linalg.norm(thigh)),
        shank=float(np.linalg.norm(shank)),
        thigh_row=thigh_row,
        thigh_zero=float(thigh_angle - thigh_row @ model.qpos0),
        knee_direction=direction,
        least_bend=max(0.0, float((direction * folds).min())),
    )


def _walking_height(robot: Robot, geometry: Geometry, legs: tuple[Leg, Leg]) -> float:
    model = robot.model
    data = mujoco.MjData(robot.model)
    for bend in WALKING_BEND * np.linspace(1, 0.5, 6):  # the deepest that the knees hold on one foot
        data.qpos = crouch(geometry, legs, bend)
        if knee_load(robot, data.qpos) <= _HARDEST_LOAD:
            break
    mujoco.mj_kinematics(model, data)
    mujoco.mj_comPos(model, data)
    soles = data.geom_xpos[geometry.foot_geoms.astype(int), 2] - geometry.foot_radius
    return round(float(data.subtree_com[geometry.root_body, 2] - soles.max()), 3)
