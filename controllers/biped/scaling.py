"""Fit `robust` to a biped: scale its parameters by the robot's own model."""

import math

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.engine import UNBOUNDED
from sealegs.compiled.jit import new
from sealegs.controllers.biped.body import make_body
from sealegs.controllers.biped.deck_filter import DeckFilter
from sealegs.controllers.biped.footing import make_footing
from sealegs.controllers.biped.law import BipedLaw, Senses
from sealegs.controllers.biped.loads import make_loads
from sealegs.controllers.biped.prediction import make_prediction
from sealegs.controllers.biped.standing import Standing
from sealegs.controllers.biped.stepping import Stepping
from sealegs.controllers.biped.stride import Stride, Style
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

_FLAT = 0.01  # leg lengths; a sole that is narrower than twice this can roll
_CALM_DRIVES = 0.8  # of a mode's velocity that the drives may take off in one physics step
_CALM_CUSHIONS = 0.45  # rad of a cushion's own swing in one physics step


def why_not(robot: Robot) -> str | None:
    """Why this controller cannot drive the robot, if it cannot."""
    model = robot.model
    for joint in robot.legs[0] + robot.legs[1]:
        if model.jnt_type[joint] not in (HINGE, SLIDE):
            return f"its leg has the ball joint {model.joint(joint).name!r}"
        if joint not in robot.motors.joint and (model.neq or model.jnt_dofadr[joint] in robot.motors.driven):
            return f"its joint {model.joint(joint).name!r} is driven through a tendon, a linkage or a muscle"
    return None if robot.gravity > 0 else "it has no gravity"


def can_stand(robot: Robot) -> bool:
    """Its soles have a length, for its ankles to bear on."""
    return bool(_half_sole(robot)[0] > _FLAT * robot.leg_length)


def biped_controller(setup: Setup, tuning: Tuning | None = None) -> Compiled:
    scratch = mujoco.MjData(setup.robot.model)
    return Compiled(setup.coordinates, lambda: _make_law(setup, tuning or Tuning(), scratch))


def _make_law(setup: Setup, tuning: Tuning, scratch: mujoco.MjData) -> BipedLaw:
    robot, gravity, length = setup.robot, setup.robot.gravity, setup.robot.leg_length
    time, weight, body = math.sqrt(length / gravity), robot.mass * gravity, make_body(robot, scratch)
    half_sole, straight = _half_sole(robot), posed(robot.model, robot.upright)
    hips, flat = [leg[0] for leg in robot.legs], half_sole > _FLAT * length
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
        hold_rate=tuning.hold_rate / time,
        memory=tuning.memory * time,
        onset=tuning.cushion / 4,
        slew=tuning.slew * weight * length / time,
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
        touch=max(setup.least_load, (tuning.touch if setup.foot_forces else tuning.felt_touch) * weight),
        earliest_landing=tuning.earliest_landing,
        near_deck=tuning.near_deck * length,
    )
    deck_filter = new(
        DeckFilter,
        bandwidth=tuning.bandwidth / time,
        surprise=tuning.surprise * length / time,
        distrust=tuning.distrust,
        light=tuning.light * weight,
        firm=tuning.firm * weight,
        settling=tuning.planted_after * time,
        spin_rate=tuning.spin_rate / time,
        spin_surprise=tuning.spin_surprise / time,
        flat=flat,
        levelling=tuning.levelling / time,
        bridging=tuning.bridging / time,
        span=tuning.span * length,
        covariance=(tuning.bandwidth / time) ** np.arange(1, 4),
    )
    standing = new(
        Standing,
        allowed=flat[0] and setup.gait_kind != "in-place",
        gain=tuning.balance_gain,
        sole=tuning.standing_sole * half_sole,
        least_share=tuning.least_share,
        share_rate=tuning.share_rate / time,
        lean_gain=tuning.lean_gain / length,
        most_lean=tuning.most_lean,
        lean_rate=tuning.lean_rate / time,
        slack=tuning.slack * length,
        near=tuning.near * length,
        homing=tuning.homing / time,
        most_speed=tuning.homing_speed * length / time,
    )
    return BipedLaw(
        senses,
        body,
        make_loads(setup, tuning.load_smoothing * time),
        make_prediction(setup),
        make_footing(setup, deck_filter, tuning.doubt * length**2 / time),
        _stepping(setup, tuning, half_sole),
        standing,
        tasks,
        qp,
        make_grip(setup.friction, length, gravity, robot.mass, tuning.brief_slide),
    )


def _stepping(setup: Setup, tuning: Tuning, half_sole: Array) -> Stepping:
    robot, gravity, length = setup.robot, setup.robot.gravity, setup.robot.leg_length
    spatial, period = not robot.base.planar, setup.step_period
    narrowest = spatial * (2 * half_sole[1] + tuning.gap * length)
    rules, swing = scale_steps(tuning.steps, setup, length, tuning.reach * length, _agility(setup))
    style = new(
        Style,
        gravity=gravity,
        height=setup.com_height,
        period=period,
        clearance=swing.clearance,
        hurried_period=max(period * tuning.hurried_period, min(period, robot.step_period)),
        hurried_clearance=tuning.hurried_lift * swing.clearance,
        alarm=tuning.alarm * length,
        calming=tuning.calming * robot.pendulum_time,
        shift=tuning.shift * robot.pendulum_time,
        width=spatial * (setup.step_width or tuning.width * length),
        narrowest=narrowest,
        slope_share=tuning.slope_share,
        narrowing=tuning.narrowing,
        stagger=setup.step_width * (not spatial),
        sole=tuning.planned_sole * half_sole,
        most_turn=spatial * tuning.most_turn,
        facing_gain=tuning.facing_gain,
        heave_share=tuning.heave_share,
    )
    return Stepping(style, rules, new(Stride, stance=1, share=0.5, duration=period), swing)


def _half_sole(robot: Robot) -> Array:
    data, height = posed(robot.model, robot.upright), com_height(robot, robot.upright)
    soles = (
        centres(sole(robot.points[robot.points["foot"] == foot], data, height), data) for foot in range(2)
    )
    return np.asarray(
        np.min([np.ptp(points, axis=0)[:2] / 2 for points in soles], axis=0) * [1, not robot.base.planar]
    )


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


def _agility(setup: Setup) -> float:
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


def _joints(setup: Setup, tuning: Tuning) -> list[Joint]:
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
