"""Fit `robust` to a biped: scale its parameters by the robot's own model."""

import math

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.engine import UNBOUNDED
from sealegs.compiled.jit import new
from sealegs.controllers.biped.body import make_body
from sealegs.controllers.biped.footing import Ground, make_footing
from sealegs.controllers.biped.law import BipedLaw, Senses
from sealegs.controllers.biped.stepping import Stepping, Stride, Style
from sealegs.controllers.biped.tasks import Tasks
from sealegs.controllers.biped.tuning import Tuning
from sealegs.controllers.biped.whole_body import Joint, Limits, make_whole_body
from sealegs.controllers.protocol import Compiled
from sealegs.controllers.setup import Setup
from sealegs.controllers.step_tuning import scale_steps
from sealegs.models.feet import centres, sole
from sealegs.models.robot import Robot
from sealegs.models.specs import HINGE, SLIDE, posed
from sealegs.models.standing import com_height, knee_of
from sealegs.planners.grip import make_grip


def why_not(robot: Robot) -> str | None:
    """Why this controller cannot drive the robot, if it cannot."""
    model = robot.model
    for joint in robot.legs[0] + robot.legs[1]:
        if model.jnt_type[joint] not in (HINGE, SLIDE):
            return f"its leg has the ball joint {model.joint(joint).name!r}"
        if joint not in robot.motors.joint and (model.neq or model.jnt_dofadr[joint] in robot.motors.driven):
            return f"its joint {model.joint(joint).name!r} is driven through a tendon, a linkage or a muscle"
    return None if robot.gravity > 0 else "it has no gravity"


def biped_controller(setup: Setup, tuning: Tuning | None = None) -> Compiled:
    scratch = mujoco.MjData(setup.robot.model)
    return Compiled(setup.coordinates, lambda: _make_law(setup, tuning or Tuning(), scratch))


def _make_law(setup: Setup, tuning: Tuning, scratch: mujoco.MjData) -> BipedLaw:
    robot, gravity, length = setup.robot, setup.robot.gravity, setup.robot.leg_length
    time, weight, body = math.sqrt(length / gravity), robot.mass * gravity, make_body(robot, scratch)
    half_sole, straight = _half_sole(robot), posed(robot.model, robot.upright)
    hips, flat = [leg[0] for leg in robot.legs], half_sole > 0.01 * length
    legs = (straight.xanchor[hips] - centres(robot.soles, straight))[:, 2] + robot.soles["radius"]
    standing = posed(robot.model, setup.pose)
    below_com = standing.subtree_com[robot.base.root, 2] - standing.xanchor[hips, 2].max()
    tasks = new(
        Tasks,
        contact_weight=tuning.contact_weight,
        sole_weights=tuning.sole_weight * half_sole[::-1] ** 2,
        pressure_weight=tuning.pressure_weight,
        height_weight=1.0,
        swing_weight=tuning.swing_weight,
        lift_weight=tuning.lift_weight,
        ankle_weight=(tuning.ankle_lever * length) ** 2 * flat.any(),
        trunk_weight=(tuning.trunk_lever * length) ** 2,
        yaw_weight=(tuning.yaw_lever * length) ** 2,
        leg=tuning.stretch * legs.min(),
        hip_height=setup.com_height - below_com,
        **{
            name: getattr(tuning, name) / time
            for name in (
                "contact_damping",
                "height_rate",
                "swing_rate",
                "ankle_rate",
                "trunk_rate",
                "crouch_rate",
                "dip",
            )
        },
    )
    limits = new(
        Limits,
        least_load=tuning.least_load * weight,
        sole=tuning.usable_sole * half_sole,
        lever=0.1 * length,
        posture_rate=tuning.posture_rate / time,
        posture_weight=(tuning.posture_lever * length) ** 2,
        braking_rate=tuning.braking_rate / time,
    )
    compliances = np.array([tuning.range_compliance, tuning.torque_compliance, tuning.contact_compliance])
    qp = make_whole_body(
        limits, _joints(setup, tuning), len(robot.legs[0] + robot.legs[1]), body, compliances
    )
    senses = new(
        Senses,
        replan_period=1 / setup.replan_rate,
        least_load=max(setup.least_load, tuning.touch * weight),
        earliest_landing=tuning.earliest_landing,
        planted_after=tuning.planted_after * time,
    )
    ground = new(
        Ground,
        normal=(0, 0, 1),
        bandwidth=tuning.bandwidth / time,
        levelling=flat * tuning.levelling / time,
        span=tuning.span * length,
    )
    grip = make_grip(setup.friction, length, gravity, robot.mass, tuning.brief_slide)
    return BipedLaw(
        senses,
        body,
        make_footing(setup, ground, tuning.doubt * length**2 / time),
        _stepping(setup, tuning, half_sole),
        tasks,
        qp,
        grip,
    )


def _stepping(setup: Setup, tuning: Tuning, half_sole: Array) -> Stepping:
    robot, gravity, length = setup.robot, setup.robot.gravity, setup.robot.leg_length
    spatial, period = not robot.base.planar, setup.step_period
    narrowest = spatial * (2 * half_sole[1] + tuning.gap * length)
    style = new(
        Style,
        gravity=gravity,
        height=setup.com_height,
        period=period,
        width=spatial * (setup.step_width or tuning.width * length),
        narrowest=narrowest,
        stagger=setup.step_width * (not spatial),
        sole=tuning.planned_sole * half_sole,
        most_turn=spatial * tuning.most_turn,
        facing_gain=tuning.facing_gain,
        heave_share=tuning.heave_share,
    )
    rules, swing = scale_steps(tuning.steps, setup, length, tuning.reach * length, _agility(setup))
    return Stepping(style, rules, new(Stride), swing)


def _half_sole(robot: Robot) -> Array:
    data, height = posed(robot.model, robot.upright), com_height(robot, robot.upright)
    soles = (
        centres(sole(robot.points[robot.points["foot"] == foot], data, height), data) for foot in range(2)
    )
    return np.asarray(
        np.min([np.ptp(points, axis=0)[:2] / 2 for points in soles], axis=0) * [1, not robot.base.planar]
    )


def _agility(setup: Setup) -> float:
    """The acceleration [m/s²] that the hip's pitch motor can give the swing foot."""
    robot, model = setup.robot, setup.robot.model
    data, inertia = posed(model, setup.pose), np.zeros((model.nv, model.nv))
    mujoco.mj_makeM(model, data)
    mujoco.mj_fullM(model, data, inertia)
    hip = max(
        robot.legs[0], key=lambda joint: inertia[(model.jnt_dofadr[joint],) * 2] * data.xaxis[joint, 1] ** 2
    )
    torque = np.abs(robot.motors.torque_range[robot.motors.joint == hip]).min(
        initial=setup.torque_limit or UNBOUNDED
    )
    return float(torque * robot.leg_length / inertia[(model.jnt_dofadr[hip],) * 2])


def _joints(setup: Setup, tuning: Tuning) -> list[Joint]:
    robot, model, motors = setup.robot, setup.robot.model, setup.robot.motors
    legs, knees = robot.legs[0] + robot.legs[1], [knee_of(robot, leg) for leg in range(2)]
    others = [
        j
        for j in range(model.njnt)
        if j not in (*legs, *robot.base.joints) and model.jnt_type[j] in (HINGE, SLIDE)
    ]
    integrator, joints = mujoco.mjtIntegrator(model.opt.integrator).name, []
    most = setup.torque_limit or UNBOUNDED
    for index in legs + others:
        place, dof = model.jnt_qposadr[index], model.jnt_dofadr[index]
        ends = (
            model.jnt_range[index].copy() if model.jnt_limited[index] else np.array([-UNBOUNDED, UNBOUNDED])
        )
        if index in knees:  # a straight knee has no say in the leg's length
            bend = setup.pose[place] - robot.upright[place]
            ends[int(bend < 0)] = np.clip(robot.upright[place] + np.sign(bend) * tuning.least_bend, *ends)
        joint = new(Joint, position=place, dof=dof, control=-1, range=ends, rest=setup.pose[place])
        damping = model.dof_damping[dof] * ("RK4" not in integrator)
        for control in np.flatnonzero(motors.joint == index)[:1]:
            joint.control, joint.torque_range = control, motors.torque_range[control].clip(-most, most)
            damping += motors.kd[control] * ("IMPLICIT" in integrator)
        joint.inertia = setup.timestep * damping
        joints.append(joint)
    return joints
