"""How a robot's motors move its legs, through whatever loops, springs and tendons lie between.

The loops make some joints *dependent* on the others, which are the *independent* joints. Stiff springs are
neither, and count as rigid.
"""

import functools
from collections.abc import Iterable
from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.models.robot.feet import centres
from sealegs.models.robot.loops import closure_errors, dofs_of
from sealegs.models.robot.motors import enabled_actuators
from sealegs.models.robot.robot import Robot
from sealegs.models.specs import BALL, SLIDE, posed

_RANK_TOLERANCE = 1e-5  # m or rad; a smaller singular value of the loops' Jacobian is zero
_SENSING = (mujoco.mjtSensor.mjSENS_JOINTPOS, mujoco.mjtSensor.mjSENS_BALLQUAT)


class Transmission(NamedTuple):
    independent: list[list[int]]  # joints, by leg
    dependent: list[int]
    hidden: list[int]  # without a motor or a sensor, and given by the loops from those that have one
    assumed: list[int]  # without either, and not given by the others
    redundant: bool  # its loops tie motors to each other


@functools.lru_cache(maxsize=16)
def transmission_of(robot: Robot) -> Transmission:
    model = robot.model
    loops = robot.loops
    motors = robot.motors
    jacobian = closure_errors(loops, posed(loops.model, robot.upright))[1]
    chain = robot.leg_joints
    actuated = set(model.dof_jntid[motors.driven].tolist())

    def rank(joints: list[int]) -> int:
        return (
            int(np.linalg.matrix_rank(jacobian[:, dofs_of(model, joints)], _RANK_TOLERANCE)) if joints else 0
        )

    def determined(candidates: Iterable[int]) -> list[int]:
        """Return the joints that the loops fix, given all that come after them. A rod may spin on its
        axis."""
        found: list[int] = []
        for joint in candidates:
            if rank([*found, joint]) > rank(found) or joint not in (*chain, *actuated, *loops.springs):
                found.append(joint)
        return found

    passive = [joint for joint in loops.joints if joint not in motors.joint]
    passive.sort(key=lambda joint: (joint in loops.springs, joint in actuated, joint in chain))
    dependent = determined(joint for joint in passive if joint not in loops.springs)
    sensed = actuated | set(model.sensor_objid[np.isin(model.sensor_type, _SENSING)].tolist())
    hidden = determined(joint for joint in passive if joint not in sensed)
    assumed = sorted({*passive, *chain} - sensed - set(hidden))
    free = [joint for joint in sorted({*chain, *loops.joints}) if joint not in (*dependent, *loops.springs)]
    coupling = _coupling(robot, jacobian, dependent)

    def moves(joint: int, leg: list[int]) -> bool:
        if joint in chain:
            return joint in leg
        return bool(np.abs(coupling[dofs_of(model, leg), model.jnt_dofadr[joint]]).max() > _RANK_TOLERANCE)

    independent = [[joint for joint in free if moves(joint, leg)] for leg in robot.legs]
    return Transmission(independent, dependent, hidden, assumed, rank(dependent) < rank(loops.joints))


def _coupling(robot: Robot, jacobian: Array, dependent: list[int]) -> Array:
    coupling = np.eye(robot.model.nv)
    own = dofs_of(robot.model, dependent)
    if len(own):
        leading = np.setdiff1d(dofs_of(robot.model, robot.loops.joints), own)
        coupling[own] = 0
        coupling[np.ix_(own, leading)] = -_damped_least_squares(jacobian[:, own], jacobian[:, leading])
    return coupling


def _damped_least_squares(matrix: Array, target: Array) -> Array:
    return np.asarray(
        np.linalg.solve(matrix.T @ matrix + _RANK_TOLERANCE**2 * np.eye(matrix.shape[1]), matrix.T @ target)
    )


def coupling_at(robot: Robot, pose: Array) -> Array:
    """Return G in q̇ = G q̇, which gives the dependent joints' velocities from the others'."""
    loops = robot.loops
    if not loops.joints:
        return np.eye(robot.model.nv)
    return _coupling(
        robot, closure_errors(loops, posed(loops.model, pose))[1], transmission_of(robot).dependent
    )


def bearing_torques(robot: Robot, pose: Array, loads: Array) -> Array:
    """Return the torques [N·m] that upward forces on the soles put on the independent joints and the
    springs."""
    model = robot.model
    data = posed(robot.model, pose)
    torques = np.zeros(model.nv)
    jacobian = np.zeros((3, model.nv))
    for load, body, point in zip(loads, robot.soles["body"], centres(robot.soles, data), strict=True):
        mujoco.mj_jac(model, data, jacobian, None, point, body)
        torques += load * jacobian[2]
    return np.asarray(torques @ coupling_at(robot, pose))


class TendonMotor(NamedTuple):
    """A motor that acts through a tendon."""

    control: int
    output: int  # its row among the actuators' moments
    gain: float  # N for each unit of its control
    limit: float  # N, either way


def tendon_motors(robot: Robot) -> list[TendonMotor]:
    model = robot.model
    kinds = (mujoco.mjtGain.mjGAIN_FIXED, mujoco.mjtBias.mjBIAS_NONE)
    tendons = []
    on_tendons = model.actuator_trntype == mujoco.mjtTrn.mjTRN_TENDON
    for i in np.flatnonzero(on_tendons & enabled_actuators(model)).tolist():
        control = int(model.actuator_ctrladr[i])
        gain = float(model.actuator_gainprm[i, 0])
        if (
            gain
            and (model.actuator_gaintype[i], model.actuator_biastype[i]) == kinds
            and not model.actuator_dyntype[i]
        ):
            forces = np.sort(gain * robot.motors.control_range[control])
            low, high = (
                forces.clip(*model.actuator_forcerange[i]) if model.actuator_forcelimited[i] else forces
            )
            if model.tendon_actfrclimited[tendon := model.actuator_trnid[i, 0]]:
                low, high = np.clip([low, high], *model.tendon_actfrcrange[tendon])
            if low < 0 < high:
                tendons.append(TendonMotor(control, int(model.actuator_outadr[i]), gain, min(-low, high)))
    return tendons


def first_motors(robot: Robot) -> np.ndarray:
    """Return for each control whether it is the first on its joint. No later one is driven."""
    joints = robot.motors.joint
    return np.asarray(np.isin(range(len(joints)), np.unique(joints, return_index=True)[1]) & (joints >= 0))


@functools.lru_cache(maxsize=16)
def torque_capacity(robot: Robot, limit: float | None = None, own_limits: tuple[float, ...] = ()) -> Array:
    """Return the torque [N·m] that all motors together can put on each coordinate of a leg, when upright.

    No joint's own motor gives more than `limit`. Any `own_limits`, by control, replace the model's.
    """
    model = robot.model
    motors = robot.motors
    loops = robot.loops
    data = posed(loops.model, robot.upright)
    moments = np.zeros((len(model.actuator_gear), model.nv))
    side = [joint for joint in loops.joints if joint not in (*robot.leg_joints, *loops.springs)]
    coupling = _coupling(robot, closure_errors(loops, data)[1], side)
    for stage in (mujoco.mj_tendon, mujoco.mj_transmission):
        stage(loops.model, data)
    mujoco.mju_sparse2dense(
        moments, data.actuator_moment, data.moment_rownnz, data.moment_rowadr, data.moment_colind
    )
    own = first_motors(robot)
    tendons = tendon_motors(robot)
    levers = np.abs(np.r_[coupling[motors.dof[own]], moments[[motor.output for motor in tendons]] @ coupling])
    by_control = np.array(own_limits) if own_limits else np.abs(motors.torque_range).min(axis=1)
    limits = np.r_[by_control[own].clip(max=limit), [motor.limit for motor in tendons]]
    total = (np.where(levers > _RANK_TOLERANCE, limits[:, None], 0.0) * levers).sum(axis=0)
    total[motors.dof[own & np.isin(motors.joint, side)]] = limits[: own.sum()][
        np.isin(motors.joint[own], side)
    ]
    return np.asarray(total)


def why_undrivable(robot: Robot) -> str | None:
    """Return why the motors cannot give torques on the independent joints, or None if they can."""
    model = robot.model
    found = transmission_of(robot)
    torques = torque_capacity(robot)
    if not len(robot.motors.driven):
        return "it has no actuator that can drive a joint"
    if found.redundant:
        return "a constraint in its legs locks a motor, or ties it to another motor or to a spring"
    for joint in (joint for leg in found.independent for joint in leg):
        name = model.joint(joint).name
        dof = model.jnt_dofadr[joint]
        if model.jnt_type[joint] == BALL:
            return f"its leg has the ball joint {name!r}"
        if model.jnt_type[joint] == SLIDE and joint in robot.loops.joints:
            return f"its linkage is driven by the sliding joint {name!r}, and it drives only rotary ones"
        if joint not in robot.motors.joint and dof in robot.motors.driven and not torques[dof]:
            return (
                f"its joint {name!r} has no plain motor, but an actuator with dynamics of its own, "
                "a tendon's servo, or a tendon that can only pull"
            )
    return None
