"""The deck's force on each foot, without a sensor there: it is what the leg's torques leave unexplained.

Along a leg, Jᵀ w = M q̈ + c − τ, with q̈ from the change in the measured velocities.
"""

from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel
from sealegs.compiled.linalg import assign, factor_symmetric, solve_factored
from sealegs.controllers.biped.body import Body, place_limb
from sealegs.controllers.dynamics import update_bias
from sealegs.controllers.protocol import Signals
from sealegs.controllers.setup import Setup

_LEVER = 0.1  # leg lengths: a foot's moment counts as a force this far off
_DAMPING = 0.01  # leg lengths; a straight leg's torques say little of the force along it


class Loads(NamedTuple):
    forces: Array  # [foot, axis], in the world frame
    sensed: bool  # by the feet themselves
    smoothing: float  # s
    length: float  # m, a leg's
    legs: np.ndarray  # [foot, coordinate]: whether it is in that leg
    armature: Array
    velocities: Array  # at the reading before
    # Scratch:
    normal: Array
    factors: Array
    wrench: Array


def make_loads(setup: Setup, smoothing: float) -> Loads:
    robot, model = setup.robot, setup.robot.model
    legs = np.array([np.isin(model.dof_jntid, leg) for leg in robot.legs])
    forces = np.outer([0.5, 0.5], [0, 0, robot.mass * robot.gravity])
    return Loads(
        forces, setup.foot_forces, smoothing, robot.leg_length, legs, _armature(model),
        *map(np.zeros, (model.nv, (6, 6), (6, 6), 6)),
    )  # fmt: skip


def _armature(model: mujoco.MjModel) -> Array:
    """What M's diagonal has beyond the links' share. Joints, motors and tendons may each add to it."""
    data, whole, links = (
        mujoco.MjData(model),
        np.zeros((model.nv, model.nv)),
        np.zeros((model.nv + 1, model.nv)),
    )
    for stage in (mujoco.mj_kinematics, mujoco.mj_comPos, mujoco.mj_tendon, mujoco.mj_makeM):
        stage(model, data)
    mujoco.mj_fullM(model, data, whole)
    for acceleration, forces in zip(np.eye(*links.shape), links, strict=True):
        data.qacc = acceleration
        mujoco.mj_rne(model, data, 1, forces)
    return np.asarray((whole - (links[:-1] - links[-1])).diagonal().copy())


@kernel
def feel_loads(loads: Loads, body: Body, signals: Signals, interval: float) -> None:
    """This leaves the body's feet as they were at the reading."""
    for j in range(len(body.qacc)):
        body.qacc[j] = (signals.qvel[j] - loads.velocities[j]) / interval if interval > 0 else 0.0
    assign(loads.velocities, signals.qvel)
    update_bias(body, signals.qpos, signals.qvel, body.bias, 1)
    for foot in range(2):
        place_limb(body, foot)
        if loads.sensed:
            assign(loads.forces[foot], signals.forces[foot])
            continue
        _explain(loads, body, signals.torques, foot)
        for k in range(3):
            news = loads.wrench[k] - loads.forces[foot, k]
            loads.forces[foot, k] += news * interval / (interval + loads.smoothing)


@kernel
def _explain(loads: Loads, body: Body, torques: Array, foot: int) -> None:
    """By damped least squares, since a leg may have fewer than six joints."""
    jacobian, normal, wrench = body.jacobians[foot], loads.normal, loads.wrench
    for k in range(6):
        wrench[k] = 0.0
        for i in range(k):
            normal[k, i] = 0.0
        normal[k, k] = (_DAMPING * (loads.length if k < 3 else 1 / _LEVER)) ** 2
    for j in range(len(body.bias)):
        if loads.legs[foot, j]:
            unexplained = body.bias[j] + loads.armature[j] * body.qacc[j] - torques[j]
            for k in range(6):
                wrench[k] += jacobian[k, j] * unexplained
                for i in range(k + 1):
                    normal[k, i] += jacobian[k, j] * jacobian[i, j]
    factor_symmetric(loads.factors, normal, 6)
    solve_factored(wrench, loads.factors, wrench, 6)
