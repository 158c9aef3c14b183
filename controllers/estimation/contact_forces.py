"""The deck's force on each foot, without a sensor there: it is what the leg's torques leave unexplained.

Along a leg, Jᵀ w = M q̈ + c − τ, with q̈ from the change in the measured velocities.
The same Jacobian gives the motion of a rigid leg that would move the foot as a springy one does.
"""

from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel
from sealegs.compiled.linalg import assign, dot, factor_symmetric, solve_factored
from sealegs.controllers.dynamics.body import Body, place_limb
from sealegs.controllers.dynamics.linkage import fold, follow, update_linkage
from sealegs.controllers.dynamics.terms import update_bias
from sealegs.controllers.protocol import Signals
from sealegs.controllers.setup import Setup
from sealegs.models.robot.transmission import transmission_of
from sealegs.models.specs import mass_matrix, posed

_LEVER = 0.1  # leg lengths: a foot's moment counts as a force this far off
_DAMPING = 0.01  # leg lengths; a straight leg's torques say little of the force along it


class ContactForceEstimator(NamedTuple):
    forces: Array  # [foot, axis], in the world frame
    sensed: bool  # by the feet themselves
    smoothing: float  # s
    length: float  # m, a leg's
    legs: np.ndarray  # [foot, coordinate]: whether it is in that leg
    armature: Array
    velocities: Array  # at the reading before
    rates: Array  # the reading's velocities, as a robot without springs would have them
    # Scratch:
    normal: Array
    factors: Array
    wrench: Array


def make_contact_force_estimator(setup: Setup, smoothing: float) -> ContactForceEstimator:
    robot = setup.robot
    model = setup.robot.model
    legs = np.array([np.isin(model.dof_jntid, leg) for leg in transmission_of(robot).independent])
    forces = np.tile([0, 0, robot.mass * robot.gravity / len(legs)], (len(legs), 1))
    return ContactForceEstimator(
        forces, setup.foot_forces, smoothing, robot.leg_length, legs, _armature(model),
        *map(np.zeros, (model.nv, model.nv, (6, 6), (6, 6), 6)),
    )  # fmt: skip


def _armature(model: mujoco.MjModel) -> Array:
    """What joints, motors and tendons add to the diagonal of M, beyond the links' share."""
    data = posed(model, model.qpos0)
    links = np.zeros((model.nv + 1, model.nv))
    whole = mass_matrix(model, data)
    for acceleration, forces in zip(np.eye(*links.shape), links, strict=True):
        data.qacc = acceleration
        mujoco.mj_rne(model, data, 1, forces)
    return np.asarray((whole - (links[:-1] - links[-1])).diagonal().copy())


@kernel
def estimate_contact_forces(
    loads: ContactForceEstimator, body: Body, signals: Signals, interval: float
) -> None:
    """Update the forces from a reading. This leaves the body's feet as they were at that reading."""
    for j in range(len(body.qacc)):
        body.qacc[j] = (signals.qvel[j] - loads.velocities[j]) / interval if interval > 0 else 0.0
    assign(loads.velocities, signals.qvel)
    update_bias(body, signals.qpos, signals.qvel, body.bias, 1)
    update_linkage(body.linkage, body)
    for j in range(len(body.bias)):
        body.bias[j] = body.bias[j] + loads.armature[j] * body.qacc[j] - signals.torques[j]
    fold(body.linkage, body.bias)
    assign(loads.rates, signals.qvel)
    for dof in body.linkage.springs:
        loads.rates[dof] = 0.0
    yielding = len(body.linkage.springs) + len(body.linkage.dependent) > 0
    for foot in range(len(loads.forces)):
        place_limb(body, foot)
        if yielding or not loads.sensed:
            _factor_leg(loads, body, foot)
        if yielding:
            _find_rigid_rates(loads, body, foot)
        if loads.sensed:
            assign(loads.forces[foot], signals.forces[foot])
        else:
            _solve_force(loads, body, foot, interval / (interval + loads.smoothing))
    follow(body.linkage, loads.rates, 0.0)


@kernel
def _factor_leg(loads: ContactForceEstimator, body: Body, foot: int) -> None:
    """Factor J Jᵀ for damped least squares, since a leg may have fewer than six joints."""
    jacobian = body.jacobians[foot]
    normal = loads.normal
    for k in range(6):
        fold(body.linkage, jacobian[k])
        for i in range(k):
            normal[k, i] = 0.0
        normal[k, k] = (_DAMPING * (loads.length if k < 3 else 1 / _LEVER)) ** 2
    for j in range(len(body.bias)):
        if loads.legs[foot, j]:
            for k in range(6):
                for i in range(k + 1):
                    normal[k, i] += jacobian[k, j] * jacobian[i, j]
    factor_symmetric(loads.factors, normal, 6)


@kernel
def _solve_force(loads: ContactForceEstimator, body: Body, foot: int, share: float) -> None:
    """Move a foot's force towards the one that explains the residual torques in the body's `bias`."""
    wrench = loads.wrench
    for k in range(6):
        wrench[k] = 0.0
        for j in range(len(body.bias)):
            wrench[k] += body.jacobians[foot, k, j] * body.bias[j] * loads.legs[foot, j]
    solve_factored(wrench, loads.factors, wrench, 6)
    for k in range(3):
        loads.forces[foot, k] += (wrench[k] - loads.forces[foot, k]) * share


@kernel
def _find_rigid_rates(loads: ContactForceEstimator, body: Body, foot: int) -> None:
    """Give the motors the speeds that the foot's motion implies.

    A rotor rings against its spring, and a law that saw this late would feed it. The drive, which is told the
    speed of the spring's far end, damps it.
    """
    jacobian = body.jacobians[foot]
    rest = loads.wrench
    for k in range(6):
        rest[k] = body.limbs[foot].twist[k] - dot(jacobian[k], loads.rates)
    solve_factored(rest, loads.factors, rest, 6)
    for j in range(len(body.bias)):
        loads.rates[j] += dot(rest, jacobian[:, j]) * loads.legs[foot, j]
