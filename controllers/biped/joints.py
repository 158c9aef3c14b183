"""What `robust` may ask of each joint, and the gains of its drive, from the robot's own model."""

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.engine import UNBOUNDED
from sealegs.compiled.jit import new
from sealegs.controllers.biped.tuning import Tuning
from sealegs.controllers.biped.whole_body import Joint
from sealegs.controllers.setup import Setup
from sealegs.models.specs import HINGE, SLIDE, posed
from sealegs.models.standing import knee_of

_CALM_DRIVES = 0.8  # of a mode's velocity that the drives may take off in one physics step
_CALM_CUSHIONS = 0.45  # rad of a cushion's own swing in one physics step


def _inertia(setup: Setup) -> Array:
    model = setup.robot.model
    data, inertia = posed(model, setup.pose), np.zeros((model.nv, model.nv))
    mujoco.mj_makeM(model, data)
    mujoco.mj_fullM(model, data, inertia)
    return inertia


def _drive_gains(setup: Setup, tuning: Tuning) -> tuple[Array, Array]:
    """By coordinate. Each is in proportion to the inertia that its joint has with all others free.

    A drive's damping is explicit, so the quickest mode must take more than a physics step to die away.
    """
    mobility, driven = np.linalg.inv(_inertia(setup)), setup.robot.motors.driven
    felt = 1 / mobility.diagonal()
    quickest = np.linalg.eigvalsh((mobility * np.sqrt(np.outer(felt, felt)))[np.ix_(driven, driven)]).max()
    rate = min(tuning.drive_damping / setup.robot.pendulum_time, _CALM_DRIVES / quickest / setup.timestep)
    stiffest = tuning.cushion_stiffness * setup.robot.mass * setup.robot.gravity * setup.robot.leg_length
    return np.minimum(felt * (_CALM_CUSHIONS / setup.timestep) ** 2, stiffest), felt * rate


def hip_agility(setup: Setup) -> float:
    """The acceleration [m/s²] that the hip's pitch motor can give the swing foot."""
    robot, model = setup.robot, setup.robot.model
    data, inertia = posed(model, setup.pose), _inertia(setup)
    hip = max(
        robot.legs[0], key=lambda joint: inertia[(model.jnt_dofadr[joint],) * 2] * data.xaxis[joint, 1] ** 2
    )
    torque = np.abs(robot.motors.torque_range[robot.motors.joint == hip]).min(
        initial=setup.torque_limit or UNBOUNDED
    )
    return float(torque * robot.leg_length / inertia[(model.jnt_dofadr[hip],) * 2])


def make_joints(setup: Setup, tuning: Tuning) -> list[Joint]:
    robot, model, motors = setup.robot, setup.robot.model, setup.robot.motors
    legs, knees = robot.legs[0] + robot.legs[1], [knee_of(robot, leg) for leg in range(2)]
    others = [
        j
        for j in range(model.njnt)
        if j not in (*legs, *robot.base.joints) and model.jnt_type[j] in (HINGE, SLIDE)
    ]
    integrator, joints = mujoco.mjtIntegrator(model.opt.integrator).name, []
    most, (kp, kd) = setup.torque_limit or UNBOUNDED, _drive_gains(setup, tuning)
    for index in legs + others:
        place, dof = model.jnt_qposadr[index], model.jnt_dofadr[index]
        ends = (
            model.jnt_range[index].copy() if model.jnt_limited[index] else np.array([-UNBOUNDED, UNBOUNDED])
        )
        cushion = ends + np.array([1, -1]) * min(tuning.cushion, np.ptp(ends) / 8) * (
            model.jnt_type[index] == HINGE
        )
        ends = (ends + cushion) / 2
        if index in knees:  # a straight knee has no say in the leg's length
            bend = setup.pose[place] - robot.upright[place]
            ends[int(bend < 0)] = np.clip(robot.upright[place] + np.sign(bend) * tuning.least_bend, *ends)
        joint = new(
            Joint, position=place, dof=dof, control=-1, range=ends, cushion=cushion, rest=setup.pose[place]
        )
        damping = model.dof_damping[dof] * ("RK4" not in integrator)
        for control in np.flatnonzero(motors.joint == index)[:1]:
            joint.control, joint.torque_range = control, motors.torque_range[control].clip(-most, most)
            damping += motors.kd[control] * ("IMPLICIT" in integrator)
        joint.inertia, joint.cushion_kp, joint.kd = setup.timestep * damping, kp[dof], kd[dof]
        joints.append(joint)
    return joints
