"""The one set of parameters for any biped, and their scaling by its own model."""

import math
from dataclasses import dataclass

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
from sealegs.controllers.biped.whole_body import Joint, Limits, make_whole_body
from sealegs.controllers.protocol import Compiled
from sealegs.controllers.setup import Setup
from sealegs.models.feet import centres, sole
from sealegs.models.robot import Robot
from sealegs.models.specs import HINGE, SLIDE, posed
from sealegs.models.standing import com_height, knee_of
from sealegs.planners.grip import make_grip
from sealegs.planners.step_timing import StepRules
from sealegs.planners.swing import Swing


@dataclass(frozen=True)
class Tuning:
    """Lengths are in leg lengths ℓ, times in √(ℓ/g), and forces in body weights."""

    # Footsteps; see `StepRules` and `Style`.
    reach: float = 0.38
    cone_share: float = 0.98  # of the friction cone that footholds may use
    torque_share: float = 2.2  # of the hip's torque; the knee's bend and the QP's slack add to it
    top_agility: float = 21.0  # g
    shortest_step: float = 0.61
    longest_step: float = 1.3  # of the commanded period
    commit: float = 0.06
    timing_cost: float = 0.003
    change_cost: float = 0.0023
    miss_cost: float = 2.0
    overreach_cost: float = 1000.0
    delay_cost: float = 0.21
    trail: float = 0.0062
    facing_gain: float = 0.1
    width: float = 0.27
    gap: float = 0.04  # between the soles, at the least
    planned_sole: float = 0.48  # of the sole, over which the centre of pressure is moved on purpose
    most_turn: float = 0.35  # rad
    # The swing.
    clearance: float = 0.075
    landing_speed: float = 0.049
    search_rate: float = 1.0  # g
    # The QP; see `Tasks` and `Limits`. Angular weights are given as the lever that they act at.
    contact_weight: float = 3.0
    contact_damping: float = 14.0
    sole_weight: float = 0.93
    pressure_weight: float = 84.0
    height_rate: float = 7.8
    heave_share: float = 0.8
    swing_rate: float = 11.0
    swing_weight: float = 0.12
    lift_weight: float = 10.0
    ankle_rate: float = 11.0
    ankle_lever: float = 0.079
    trunk_rate: float = 4.9
    trunk_lever: float = 0.15
    yaw_lever: float = 0.15
    posture_rate: float = 1.8
    posture_lever: float = 0.005
    braking_rate: float = 10.0
    range_compliance: float = 5.0
    torque_compliance: float = 0.0001
    contact_compliance: float = 0.0001
    least_load: float = 0.24
    usable_sole: float = 0.9
    stretch: float = 0.99  # of the straight leg, past which the CoM is lowered
    crouch_rate: float = 5.0
    dip: float = 0.083
    least_bend: float = 0.2  # rad at the knee
    # Sensing.
    brief_slide: float = 0.14  # a sole also slides when it twists or rolls
    touch: float = 0.05
    earliest_landing: float = 0.65
    planted_after: float = 0.07
    bandwidth: float = 15.0
    levelling: float = 3.0
    span: float = 0.15
    doubt: float = 0.01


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
        torque=setup.torque_limit or UNBOUNDED,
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
    time, spatial, period = math.sqrt(length / gravity), not robot.base.planar, setup.step_period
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
    rules = new(
        StepRules,
        leg_reach=tuning.reach * length,
        cone_reach=tuning.cone_share * setup.com_height,
        agility=np.clip(tuning.torque_share * _agility(setup), 0.1 * gravity, tuning.top_agility * gravity),
        shortest=min(tuning.shortest_step * time, period),
        longest=tuning.longest_step * period,
        commit=tuning.commit * time,
        timing_cost=tuning.timing_cost * length**2,
        change_cost=tuning.change_cost * length**2,
        miss_cost=tuning.miss_cost,
        delay_cost=tuning.delay_cost,
        trail=tuning.trail * length,
        overreach_cost=tuning.overreach_cost,
    )
    swing = new(
        Swing,
        clearance=tuning.clearance * length,
        landing_speed=tuning.landing_speed * length / time,
        search_rate=tuning.search_rate * gravity,
    )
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
    for index in legs + others:
        place, dof = model.jnt_qposadr[index], model.jnt_dofadr[index]
        ends = (
            model.jnt_range[index].copy() if model.jnt_limited[index] else np.array([-UNBOUNDED, UNBOUNDED])
        )
        if index in knees:  # a straight knee has no say in the leg's length
            bend = setup.pose[place] - robot.upright[place]
            ends[int(bend < 0)] = np.clip(robot.upright[place] + np.sign(bend) * tuning.least_bend, *ends)
        joint = new(Joint, position=place, dof=dof, control=-1, range=ends, rest=setup.pose[place])
        for control in np.flatnonzero(motors.joint == index)[:1]:
            joint.control, joint.torque_range = control, motors.torque_range[control]
            joint.control_range = motors.control_range[control]
            joint.gain, joint.offset, joint.kp, joint.kd = (part[control] for part in motors[1:5])
        damping = model.dof_damping[dof] * ("RK4" not in integrator) + joint.kd * ("IMPLICIT" in integrator)
        joint.inertia = setup.timestep * damping
        joints.append(joint)
    return joints
