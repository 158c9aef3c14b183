"""What `robust` may ask of each joint, and the gains of its drive, from the robot's own model."""

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.engine import UNBOUNDED
from sealegs.compiled.jit import new
from sealegs.controllers.biped.tuning import Tuning
from sealegs.controllers.biped.whole_body import Joint
from sealegs.controllers.setup import Setup
from sealegs.models.robot.poses import knee_of
from sealegs.models.robot.transmission import coupling_at, torque_capacity, transmission_of
from sealegs.models.specs import HINGE, SLIDE, mass_matrix, posed

_CALM_DRIVES = 0.8  # of a mode's velocity that the drives may take off in one physics step
_CALM_SOFT_LIMITS = 0.45  # rad of a soft limit's own swing in one physics step


def _drive_gains(setup: Setup, tuning: Tuning, inertia: Array) -> tuple[Array, Array]:
    """Each coordinate's kp and kd, in proportion to the inertia that it has with all other joints free.

    A drive's damping is explicit, so the quickest mode must take more than a physics step to die away.
    """
    mobility = np.linalg.inv(inertia)
    driven = setup.robot.motors.driven
    effective_inertia = 1 / mobility.diagonal()
    quickest = np.linalg.eigvalsh(
        (mobility * np.sqrt(np.outer(effective_inertia, effective_inertia)))[np.ix_(driven, driven)]
    ).max()
    rate = min(tuning.drive_damping / setup.robot.pendulum_time, _CALM_DRIVES / quickest / setup.timestep)
    stiffest = tuning.soft_limit_stiffness * setup.robot.mass * setup.robot.gravity * setup.robot.leg_length
    return np.minimum(
        effective_inertia * (_CALM_SOFT_LIMITS / setup.timestep) ** 2, stiffest
    ), effective_inertia * rate


def hip_agility(setup: Setup) -> float:
    """The acceleration [m/s²] that the hip's pitch motor can give the swing foot."""
    robot = setup.robot
    model = setup.robot.model
    data = posed(model, setup.pose)
    coupling = coupling_at(robot, setup.pose)
    inertias = (coupling.T @ mass_matrix(model, data) @ coupling).diagonal()
    dofs = model.jnt_dofadr[transmission_of(robot).independent[0]]
    hip = max(dofs, key=lambda dof: inertias[dof] * data.xaxis[model.dof_jntid[dof], 1] ** 2)
    torque = min(torque_capacity(robot, setup.torque_limit)[hip] or UNBOUNDED, UNBOUNDED)
    return float(torque * robot.leg_length / inertias[hip])


def make_joints(setup: Setup, tuning: Tuning) -> list[Joint]:
    robot = setup.robot
    model = setup.robot.model
    motors = setup.robot.motors
    found = transmission_of(robot)
    knees = [knee_of(robot, leg) for leg in range(2)]
    legs = found.independent[0] + found.independent[1]
    strength = torque_capacity(robot, setup.torque_limit)
    others = [
        j
        for j in range(model.njnt)
        if j not in (*legs, *found.dependent, *robot.loops.springs, *robot.base.joints)
        and model.jnt_type[j] in (HINGE, SLIDE)
    ]
    integrator = mujoco.mjtIntegrator(model.opt.integrator).name
    joints = []
    most = setup.torque_limit or UNBOUNDED
    kp, kd = _drive_gains(setup, tuning, mass_matrix(model, posed(model, setup.pose)))
    for index in legs + others:
        place = model.jnt_qposadr[index]
        dof = model.jnt_dofadr[index]
        ends = (
            model.jnt_range[index].copy() if model.jnt_limited[index] else np.array([-UNBOUNDED, UNBOUNDED])
        )
        soft_limit = ends + np.array([1, -1]) * min(tuning.soft_limit, np.ptp(ends) / 8) * (
            model.jnt_type[index] == HINGE
        )
        ends = (ends + soft_limit) / 2
        if index in knees:  # a straight knee has no say in the leg's length
            bend = setup.pose[place] - robot.upright[place]
            ends[int(bend < 0)] = np.clip(robot.upright[place] + np.sign(bend) * tuning.least_bend, *ends)
        joint = new(
            Joint,
            position=place,
            dof=dof,
            control=-1,
            range=ends,
            soft_limit=soft_limit,
            rest=setup.pose[place],
        )
        joint.torque_range = np.array([-1, 1]) * min(strength[dof], most)
        damping = model.dof_damping[dof] * ("RK4" not in integrator)
        for control in np.flatnonzero(motors.joint == index)[:1]:
            joint.control = control
            joint.torque_range = motors.torque_range[control].clip(-most, most)
            damping += motors.kd[control] * ("IMPLICIT" in integrator)
        joint.inertia = setup.timestep * damping
        joint.soft_limit_kp = kp[dof]
        joint.kd = kd[dof]
        joints.append(joint)
    return joints
