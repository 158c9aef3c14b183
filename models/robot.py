"""A biped as Sealegs knows it: its nominal model, and what each of its joints is for."""

import codecs
import contextlib
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import mujoco
import numpy as np

from sealegs.arrays import DOFS, MOTORS, Array, Pair, PerDof, PerMotor
from sealegs.errors import InputError
from sealegs.jit import new, record
from sealegs.models.biped_class import Skeleton, find_skeleton, joints_above
from sealegs.models.engine import log_warnings
from sealegs.models.transcribe import FOOT_GEOMS, transcribe

WALKING_BEND = 1.2  # rad at the knee, in the pose that sets a default CoM height
_MIN_LINK_LENGTH = 0.01  # m


@record
class Anatomy:
    """The robot's fixed figures. Angles are about the world's +y axis, so positive pitch leans towards +x.

    Every link's angle is linear in a planar robot's coordinates: `rows @ q + zero`.
    """

    mass: float  # kg
    leg_length: float  # m, hip to foot with a straight knee, the shorter leg
    root_body: int  # heads the robot's subtree
    trunk_body: int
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
        along, across = self.thigh + self.shank * np.cos(bend), self.shank * np.sin(bend)
        return float(np.hypot(along, across)), -self.knee_direction * float(np.arctan2(across, along))


@dataclass(frozen=True, eq=False)
class Robot:
    """The nominal robot. Its coordinates and motors come first, in the same order, in every plant."""

    spec: mujoco.MjSpec  # the world with the robot in it; copy before editing
    model: mujoco.MjModel  # the same, compiled, with no geoms but the feet
    anatomy: Anatomy
    legs: tuple[Leg, Leg]
    com_height: float  # m, for gaits that name none


def compile_file(path: Path) -> mujoco.MjModel:
    """Compile an MJCF file as it is."""
    log_warnings()
    if not path.is_file():
        raise InputError(f"no such robot file: {path}")
    try:
        return mujoco.MjModel.from_xml_path(str(path))
    except (ValueError, mujoco.FatalError) as error:
        with contextlib.suppress(OSError), path.open("rb") as file:
            if file.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
                raise InputError(
                    f"{path.name} is UTF-16, which MuJoCo cannot read; save it as UTF-8"
                ) from None
        raise InputError(f"{path.name}: MuJoCo cannot compile it: {error}") from None


def compile_spec(spec: mujoco.MjSpec) -> tuple[mujoco.MjModel, str]:
    """A model and its MJCF. MJCF rounds numbers, so the model is read back from it and matches it exactly."""
    log_warnings()
    if mujoco.get_mjcb_control() is not None:
        raise InputError("MuJoCo cannot compile while a control callback is set; call set_mjcb_control(None)")
    try:
        xml = spec.to_xml()
        return mujoco.MjModel.from_xml_string(xml), xml
    except (ValueError, mujoco.FatalError) as error:
        raise InputError(f"MuJoCo cannot build this robot on the deck: {error}") from None


def strip_meshes(spec: mujoco.MjSpec) -> mujoco.MjSpec:
    """Remove the meshes, which have no part in the physics and are slow to compile."""
    for element in [*(geom for geom in spec.geoms if geom.meshname), *spec.meshes]:
        spec.delete(element)
    return spec


def _feet_only(spec: mujoco.MjSpec) -> mujoco.MjSpec:
    """The controller's kinematics would otherwise place every ornament on every tick."""
    for geom in [geom for geom in spec.geoms if geom.name not in FOOT_GEOMS]:
        spec.delete(geom)
    return spec


def adopt(source: mujoco.MjModel, feet: tuple[str, str], knees: str = "auto") -> Robot:
    """Take a compiled model as a robot. `knees` is "forward", "backward", or "auto" to follow its ranges."""
    spec = transcribe(source, find_skeleton(source, feet), feet)
    model, _ = compile_spec(_feet_only(strip_meshes(spec.copy())))
    skeleton = find_skeleton(model, feet)
    data = mujoco.MjData(model)
    mujoco.mj_kinematics(model, data)
    anatomy = _base_anatomy(model, data, skeleton)
    legs = (
        _measure_leg(model, data, skeleton, anatomy, 0, knees),
        _measure_leg(model, data, skeleton, anatomy, 1, knees),
    )
    anatomy.leg_length = min(leg.thigh + leg.shank for leg in legs)
    stated = mujoco.mj_name2id(source, mujoco.mjtObj.mjOBJ_NUMERIC, "com_height")
    height = source.numeric(stated).data[0] if stated >= 0 else _walking_height(model, anatomy, legs)
    return Robot(spec, model, anatomy, legs, float(height))


def crouch(anatomy: Anatomy, legs: tuple[Leg, Leg], bend: float, pitch: float = 0.0) -> Array:
    """Coordinates with each foot below its hip and the knees bent by `bend`. The slides are at zero."""
    rows = [*anatomy.translation, anatomy.pitch_row, *anatomy.bend_rows, *(leg.thigh_row for leg in legs)]
    thighs = (leg.bent(bend)[1] - leg.thigh_zero for leg in legs)
    angles = [0.0, 0.0, pitch - anatomy.pitch_zero, *(bend - anatomy.bend_zero), *thighs]
    return np.asarray(np.linalg.solve(rows, angles), np.float64)


def _angle_row(model: mujoco.MjModel, data: mujoco.MjData, last_joint: int) -> Array:
    row = np.zeros(DOFS)
    for joint in joints_above(model, model.jnt_bodyid[last_joint]):
        row[joint] = np.round(data.xaxis[joint, 1])
    return row


def _base_anatomy(model: mujoco.MjModel, data: mujoco.MjData, skeleton: Skeleton) -> Anatomy:
    translation = np.zeros((2, DOFS))
    translation[0, skeleton.slide_x] = np.round(data.xaxis[skeleton.slide_x, 0])
    translation[1, skeleton.slide_z] = np.round(data.xaxis[skeleton.slide_z, 2])
    pitch_row = _angle_row(model, data, skeleton.pitch)
    geoms = [model.geom(name).id for name in FOOT_GEOMS]
    gear = model.actuator_gear[:, 0]
    controls = np.where(
        model.actuator_ctrllimited.reshape(MOTORS, 1), model.actuator_ctrlrange, [-np.inf, np.inf]
    )
    torques = np.sort(controls * gear[:, None])
    return new(
        Anatomy,
        mass=model.body_mass.sum(),
        root_body=1,
        trunk_body=model.jnt_bodyid[skeleton.pitch],
        foot_geoms=geoms,
        foot_bodies=model.geom_bodyid[geoms],
        foot_radius=model.geom_size[geoms, 0],
        hip_joints=skeleton.hips,
        translation=translation,
        pitch_row=pitch_row,
        pitch_zero=-pitch_row @ model.qpos0,
        motor_dofs=model.actuator_trnid[:, 0],
        gear=gear,
        torque_low=torques[:, 0],
        torque_high=torques[:, 1],
    )


def _measure_leg(
    model: mujoco.MjModel, data: mujoco.MjData, skeleton: Skeleton, anatomy: Anatomy, side: int, knees: str
) -> Leg:
    """Measure a leg in the reference pose, and fill its rows of `anatomy`."""
    hip, knee = skeleton.hips[side], skeleton.knees[side]
    thigh = (data.xanchor[knee] - data.xanchor[hip])[::2]
    shank = (data.geom_xpos[int(anatomy.foot_geoms[side])] - data.xanchor[knee])[::2]
    if min(np.linalg.norm(thigh), np.linalg.norm(shank)) < _MIN_LINK_LENGTH:
        raise InputError(f"joint {model.joint(knee).name!r} coincides with its hip or its foot site")
    thigh_angle, shank_angle = np.arctan2(*-thigh), np.arctan2(*-shank)
    thigh_row, shank_row = _angle_row(model, data, hip), _angle_row(model, data, knee)
    fold_row = shank_row - thigh_row  # positive folds the foot towards −x, so the knee points forward
    at_reference = np.angle(np.exp(1j * (shank_angle - thigh_angle)))
    fold_zero = at_reference - fold_row @ model.qpos0
    limited = model.jnt_limited[knee]
    folds = fold_row[knee] * model.jnt_range[knee] + fold_zero if limited else np.array([-np.pi, np.pi])
    preference = folds.sum() if abs(folds.sum()) > 0.1 else at_reference
    direction = {"forward": 1.0, "backward": -1.0}.get(knees, -1.0 if preference < -0.1 else 1.0)
    anatomy.shank_rows[side] = shank_row
    anatomy.bend_rows[side], anatomy.bend_zero[side] = direction * fold_row, direction * fold_zero
    return Leg(
        thigh=float(np.linalg.norm(thigh)),
        shank=float(np.linalg.norm(shank)),
        thigh_row=thigh_row,
        thigh_zero=float(thigh_angle - thigh_row @ model.qpos0),
        knee_direction=direction,
        least_bend=max(0.0, float((direction * folds).min())),
    )


def _walking_height(model: mujoco.MjModel, anatomy: Anatomy, legs: tuple[Leg, Leg]) -> float:
    data = mujoco.MjData(model)
    data.qpos = crouch(anatomy, legs, WALKING_BEND)
    mujoco.mj_kinematics(model, data)
    mujoco.mj_comPos(model, data)
    soles = data.geom_xpos[anatomy.foot_geoms.astype(int), 2] - anatomy.foot_radius
    return round(float(data.subtree_com[anatomy.root_body, 2] - soles.max()), 3)
