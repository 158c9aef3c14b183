"""The whole-body QP, over the accelerations of the base and the legs.

The contact wrench and every torque are affine in those. All other joints are held to their pose.
"""

import math
from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array, Pair
from sealegs.compiled import engine
from sealegs.compiled.jit import dtype, kernel, record
from sealegs.compiled.linalg import clip, dot
from sealegs.compiled.vectors import Triple
from sealegs.controllers.dynamics.body import SUPPORT, Body
from sealegs.models.actuators.drive import Drive

CONTACT_ROWS = 11


@record
class Joint:
    """A hinge or a slide, with its limits, its drive's gains and its latest command."""

    position: int  # its place in qpos
    dof: int
    control: int  # −1 without a motor of its own
    torque_range: Pair  # N·m, as far as it is told to use its motor
    range: Pair
    soft_limit: Pair  # where its drive starts to hold it off its stops
    rest: float
    inertia: float  # that the integrator adds, by treating damping implicitly
    kd: float  # of its drive
    soft_limit_kp: float
    torque: float  # N·m, as last sent
    speed: float  # rad/s, likewise
    acceleration: float


@record
class Limits:
    friction: float
    least_load: float  # N
    sole: Pair  # half its length and half its width, as far as the centre of pressure may go
    lever: float  # m, that turns a torque into a force, to compare them
    posture_rate: float  # rad/s, with which the legs' spare freedom returns to their pose
    hold_rate: float  # rad/s, of the joints that are held
    posture_weight: float
    braking_rate: float  # rad/s, with which a joint nears the end of its range
    slew: float  # N·m/s
    memory: float  # s for which a drive holds its joint to the speed that was meant
    onset: float  # rad over which a soft limit takes hold


class WholeBody(NamedTuple):
    limits: Limits
    joints: np.ndarray  # the legs' first
    free: np.ndarray  # the coordinates that are solved for: the base's, then the legs'
    acceleration: Array  # q̈, and a last entry of one; the free ones are zero until solved
    wrench: Array  # [component, free coordinate or the constant]
    row: Array  # scratch, of the same width
    hessian: Array
    gradient: Array
    rows: Array  # the legs' torques, then the contact's limits
    low: Array  # of the free accelerations, then of the rows
    high: Array
    compliance: Array
    solution: Array
    active: np.ndarray
    work: Array


def make_whole_body(
    limits: Limits, joints: list[Joint], legs: int, body: Body, compliances: Array
) -> WholeBody:
    """A QP whose limits yield a little, so that it always has an answer.

    The three `compliances` are of the joints' ranges, the torques and the contact.
    """
    free = np.array([*range(len(body.components)), *(joint.dof for joint in joints[:legs])])
    n = len(free)
    m = legs + CONTACT_ROWS
    return WholeBody(
        limits, np.array(joints, dtype(Joint)), free, np.r_[np.zeros(len(body.bias)), 1.0],
        np.zeros((6, n + 1)), np.zeros(n + 1), np.zeros((n, n)), np.zeros(n), np.zeros((m, n)),
        np.full(n + m, -engine.UNBOUNDED), np.full(n + m, engine.UNBOUNDED),
        np.repeat(compliances, [n, legs, CONTACT_ROWS]), np.zeros(n), np.zeros(n + m, np.intc),
        np.zeros(n * n + (n + m) * (2 * n + m + 13)),
    )  # fmt: skip


@kernel
def start_problem(qp: WholeBody, body: Body) -> None:
    """Start a tick's problem with the posture and the joints' ranges."""
    limits = qp.limits
    n = len(qp.free)
    base = len(body.components)
    for i in range(n):
        qp.acceleration[qp.free[i]] = qp.gradient[i] = 0.0
        for j in range(n):
            qp.hessian[i, j] = 0.0
        qp.hessian[i, i] = limits.posture_weight
    for i, joint in enumerate(qp.joints):
        angle = body.qpos[joint.position]
        rate = body.qvel[joint.dof]
        wanted = _approach(
            joint.rest - angle, rate, limits.posture_rate if base + i < n else limits.hold_rate
        )
        if base + i < n:
            qp.gradient[base + i] = -limits.posture_weight * wanted
            qp.low[base + i] = _approach(joint.range[0] - angle, rate, limits.braking_rate)
            qp.high[base + i] = _approach(joint.range[1] - angle, rate, limits.braking_rate)
        else:
            inertia = body.mass_matrix[joint.dof, joint.dof]
            qp.acceleration[joint.dof] = (
                clip(inertia * wanted, joint.torque_range[0], joint.torque_range[1]) / inertia
            )
    for k in range(6):
        for i in range(n):
            qp.wrench[k, i] = body.wrench[k, qp.free[i]]
        qp.wrench[k, n] = dot(body.wrench[k], qp.acceleration)


@kernel
def _approach(distance: float, rate: float, frequency: float) -> float:
    return clip(frequency * (frequency * distance - 2 * rate), -engine.UNBOUNDED, engine.UNBOUNDED)


@kernel
def add_motion_task(
    qp: WholeBody, body: Body, limb: int, first: int, along: Triple, wanted: float, weight: float
) -> None:
    """Ask for a limb's acceleration along a direction: linear if `first` is 0, and angular if it is 3."""
    jacobian = body.jacobians[limb]
    row = qp.row
    n = len(qp.free)
    row[n] = -wanted
    for i in range(n):
        dof = qp.free[i]
        row[i] = along[0] * jacobian[first, dof] + along[1] * jacobian[first + 1, dof]
        row[i] += along[2] * jacobian[first + 2, dof]
    for k in range(3):
        row[n] += along[k] * (body.limbs[limb].drift[first + k] + dot(jacobian[first + k], qp.acceleration))
    _add_square(qp, weight)


@kernel
def add_wrench_task(qp: WholeBody, force: Triple, moment: Triple, wanted: float, weight: float) -> None:
    """Ask the deck's wrench (f, m) to give force · f + moment · m the wanted value."""
    _weigh_wrench(qp, force, moment)
    qp.row[len(qp.free)] -= wanted
    _add_square(qp, weight)


@kernel
def _weigh_wrench(qp: WholeBody, force: Triple, moment: Triple) -> None:
    for i in range(len(qp.row)):
        total = 0.0
        for k in range(3):
            total += force[k] * qp.wrench[k, i] + moment[k] * qp.wrench[3 + k, i]
        qp.row[i] = total


@kernel
def _add_square(qp: WholeBody, weight: float) -> None:
    row = qp.row
    n = len(qp.free)
    for i in range(n):
        if row[i] != 0:
            qp.gradient[i] += weight * row[i] * row[n]
            for j in range(i + 1):
                qp.hessian[i, j] += weight * row[i] * row[j]


@kernel
def add_contact_constraints(qp: WholeBody, mass: float, ahead: Triple, left: Triple, normal: Triple) -> None:
    """Bound the wrench by the friction pyramid, the sole's edges, its twist, and a least load."""
    limits = qp.limits
    n = len(qp.free)
    first = len(qp.rows) - CONTACT_ROWS
    twist = limits.friction * max(limits.sole[0], limits.sole[1]) / 2
    for index in range(CONTACT_ROWS):
        kind = index // 2
        sign = 1.0 - 2 * (index % 2)
        bearing = (limits.friction, limits.friction, limits.sole[0], limits.sole[1], twist, 1.0)[kind]
        x, y, z = (ahead, left, left, ahead, normal, normal)[kind]
        shear = sign * (kind < 2)
        turn = sign * (2 <= kind < 5)
        force = (
            bearing * normal[0] + shear * x,
            bearing * normal[1] + shear * y,
            bearing * normal[2] + shear * z,
        )
        _weigh_wrench(qp, force, (turn * x, turn * y, turn * z))
        scale = 1 / (mass * limits.lever) if turn else 1 / mass
        for i in range(n):
            qp.rows[first + index, i] = scale * qp.row[i]
        qp.low[n + first + index] = scale * (limits.least_load * (kind == 5) - qp.row[n])


@kernel
def solve_torques(qp: WholeBody, body: Body, drives: np.ndarray, interval: float) -> None:
    """Solve within the motors' limits, and give their drives the torques and the motion to expect."""
    n = len(qp.free)
    contact = body.jacobians[SUPPORT]
    scale = 1 / (body.mass * qp.limits.lever)
    for index in range(len(qp.rows) - CONTACT_ROWS):
        joint = qp.joints[index]
        for i in range(n + 1):
            qp.row[i] = (
                body.mass_matrix[joint.dof, qp.free[i]] if i < n else _inverse_dynamics(qp, body, joint)
            )
            for k in range(6):
                qp.row[i] -= contact[k, joint.dof] * qp.wrench[k, i]
        qp.row[len(body.components) + index] += joint.inertia
        for i in range(n):
            qp.rows[index, i] = scale * qp.row[i]
        low, high = _torque_bounds(qp, joint, interval)
        qp.low[n + index] = scale * (low - qp.row[n])
        qp.high[n + index] = scale * (high - qp.row[n])
    if _solve(qp) < 0:  # perhaps from a stale warm start
        for i in range(len(qp.active)):
            qp.active[i] = 0
        if _solve(qp) < 0:
            return  # the last torques stand
    for i in range(n):
        qp.acceleration[qp.free[i]] = qp.solution[i]
    for k in range(6):
        qp.wrench[k, n] += dot(qp.solution, qp.wrench[k])
    for joint in qp.joints:
        torque = _inverse_dynamics(qp, body, joint)
        for k in range(6):
            torque -= contact[k, joint.dof] * qp.wrench[k, n]
        low, high = _torque_bounds(qp, joint, interval)
        joint.torque = clip(torque, low, high)
        meant = joint.speed + joint.acceleration * interval
        kept = qp.limits.memory / (qp.limits.memory + interval) if interval > 0 else 0.0
        joint.speed = kept * meant + (1 - kept) * body.qvel[joint.dof]
        joint.acceleration = qp.acceleration[joint.dof]
        if joint.control >= 0:
            _command_drive(drives[joint.control], joint, body.qpos[joint.position], qp.limits.onset)


@kernel
def _command_drive(command: Drive, joint: Joint, angle: float, onset: float) -> None:
    """Have a drive damp any departure from the planned speed, and act as a spring near a stop."""
    command.on = 1.0
    command.torque = joint.torque
    command.kd = joint.kd
    command.target_speed = joint.speed
    command.target = clip(angle, joint.soft_limit[0], joint.soft_limit[1])
    command.kp = joint.soft_limit_kp * min(abs(angle - command.target) / onset, 1.0)


@kernel
def _torque_bounds(qp: WholeBody, joint: Joint, interval: float) -> tuple[float, float]:
    """The torques that a joint may be sent next."""
    most = qp.limits.slew * interval if interval > 0 else engine.UNBOUNDED
    return max(joint.torque_range[0], joint.torque - most), min(joint.torque_range[1], joint.torque + most)


@kernel
def _solve(qp: WholeBody) -> int:
    """Solve the QP. Returns a negative number if that failed."""
    n = len(qp.free)
    status = engine.mju_QP(
        qp.solution.ctypes.data, engine.NULL, qp.active.ctypes.data, qp.work.ctypes.data,
        qp.hessian.ctypes.data, qp.gradient.ctypes.data, n, qp.low.ctypes.data, qp.high.ctypes.data,
        qp.rows.ctypes.data, qp.low[n:].ctypes.data, qp.high[n:].ctypes.data, len(qp.rows),
        engine.NULL, qp.compliance.ctypes.data,
    )  # fmt: skip
    return status if math.isfinite(dot(qp.solution, qp.solution)) else -1


@kernel
def _inverse_dynamics(qp: WholeBody, body: Body, joint: Joint) -> float:
    own = joint.inertia * qp.acceleration[joint.dof]
    return dot(body.mass_matrix[joint.dof], qp.acceleration) + own + body.bias[joint.dof]
