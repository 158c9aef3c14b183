"""Fit `robust` to a biped: scale its parameters by the robot's own model."""

from dataclasses import replace

import mujoco
import numpy as np

from sealegs.compiled.jit import new
from sealegs.controllers.biped.joints import hip_agility, make_joints
from sealegs.controllers.biped.law import BipedLaw, LawSettings
from sealegs.controllers.biped.soles import Soles, can_stand, measure_soles
from sealegs.controllers.biped.standing import Standing
from sealegs.controllers.biped.stepping import Stepping
from sealegs.controllers.biped.stride import GaitParameters, Stride
from sealegs.controllers.biped.tasks import Tasks
from sealegs.controllers.biped.tendons import make_tendons
from sealegs.controllers.biped.tuning import Tuning
from sealegs.controllers.biped.whole_body import Limits, make_whole_body
from sealegs.controllers.dynamics.body import make_body
from sealegs.controllers.estimation.contact_forces import make_contact_force_estimator
from sealegs.controllers.estimation.deck_estimate import make_deck_estimate
from sealegs.controllers.estimation.delay_compensation import make_delay_predictor
from sealegs.controllers.estimation.friction import make_friction_estimate
from sealegs.controllers.estimation.hidden_joints import with_hidden_joints_solved
from sealegs.controllers.estimation.tuning import time_scale
from sealegs.controllers.protocol import Compiled
from sealegs.controllers.setup import Setup
from sealegs.controllers.step_tuning import scale_steps
from sealegs.models.robot.feet import centres
from sealegs.models.robot.robot import Robot
from sealegs.models.robot.transmission import transmission_of, why_undrivable
from sealegs.models.specs import posed

_BRISK = 1.2  # √(ℓ/g); steps that are this quick already are not made quicker


def why_unsupported(robot: Robot) -> str | None:
    """Why this controller cannot drive the robot, if it cannot."""
    if len(robot.legs) != 2:
        return f"it needs a biped, and this robot has {len(robot.legs)} legs"
    return why_undrivable(robot) if robot.gravity > 0 else "it has no gravity"


def biped_controller(setup: Setup, tuning: Tuning | None = None) -> Compiled:
    scratch = mujoco.MjData(setup.robot.loops.model)
    controller = Compiled(setup.coordinates, lambda: _make_law(setup, tuning or Tuning(), scratch))
    return with_hidden_joints_solved(setup, controller)


def _make_law(setup: Setup, tuning: Tuning, scratch: mujoco.MjData) -> BipedLaw:
    robot = setup.robot
    gravity = setup.robot.gravity
    length = setup.robot.leg_length
    time = time_scale(robot)
    weight = robot.mass * gravity
    body = make_body(robot, scratch)
    if robot.loops.springs:
        tuning = replace(tuning, drive_damping=tuning.sprung_damping, height_rate=tuning.sprung_height_rate)
    soles = measure_soles(robot, setup.torque_limit)
    straight = posed(robot.model, robot.upright)
    hips = [leg[0] for leg in robot.legs]
    body.limbs["offset"][:2] += soles.forward * body.limbs["own_axes"][:2, 0]
    legs = (straight.xanchor[hips] - centres(robot.soles, straight))[:, 2] + robot.soles["radius"]
    standing = posed(robot.model, setup.pose)
    below_com = standing.subtree_com[robot.base.root, 2] - standing.xanchor[hips, 2].max()
    tasks = new(
        Tasks,
        contact_weight=tuning.contact_weight,
        sole_weights=tuning.sole_weight * soles.half[::-1] ** 2,
        pressure_weight=tuning.pressure_weight,
        height_weight=1.0,
        swing_weight=tuning.swing_weight,
        lift_weight=tuning.lift_weight,
        ankle_weight=(tuning.ankle_lever * length) ** 2 * soles.flat.any(),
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
        sole=tuning.usable_sole * soles.edge,
        lever=0.1 * length,
        posture_rate=tuning.posture_rate / time,
        hold_rate=tuning.hold_rate / time,
        memory=tuning.memory * time,
        onset=tuning.soft_limit / 4,
        slew=tuning.slew * weight * length / time,
        posture_weight=(tuning.posture_lever * length) ** 2,
        braking_rate=tuning.braking_rate / time,
    )
    compliances = np.array([tuning.range_compliance, tuning.torque_compliance, tuning.contact_compliance])
    qp = make_whole_body(
        limits,
        make_joints(setup, tuning),
        sum(map(len, transmission_of(robot).independent)),
        body,
        compliances,
    )
    settings = new(
        LawSettings,
        replan_period=1 / setup.replan_rate,
        touch=max(setup.least_load, (tuning.touch if setup.foot_forces else tuning.estimated_touch) * weight),
        earliest_landing=tuning.earliest_landing,
        near_deck=tuning.near_deck * length,
    )
    return BipedLaw(
        settings,
        body,
        make_contact_force_estimator(setup, tuning.estimator.load_smoothing * time),
        make_delay_predictor(setup),
        make_deck_estimate(setup, tuning.estimator, soles.flat, tuning.ridge * length**2 / time),
        _stepping(setup, tuning, soles),
        _standing(setup, tuning, soles),
        tasks,
        qp,
        make_tendons(robot, scratch),
        make_friction_estimate(setup.friction, length, gravity, robot.mass, tuning.brief_slide),
    )


def _standing(setup: Setup, tuning: Tuning, soles: Soles) -> Standing:
    robot = setup.robot
    length = setup.robot.leg_length
    time = time_scale(robot)
    return new(
        Standing,
        allowed=can_stand(robot, setup.torque_limit) and setup.may_rest,
        gain=tuning.balance_gain,
        sole=tuning.standing_sole * soles.on_both,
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


def _stepping(setup: Setup, tuning: Tuning, soles: Soles) -> Stepping:
    robot = setup.robot
    gravity = setup.robot.gravity
    length = setup.robot.leg_length
    spatial = not robot.base.planar
    period = setup.step_period
    easy = period > _BRISK * robot.pendulum_time
    narrowest = spatial * (2 * soles.half[1] + tuning.gap * length)
    rules, swing = scale_steps(tuning.steps, setup, length, tuning.reach * length, hip_agility(setup))
    gait = new(
        GaitParameters,
        gravity=gravity,
        height=setup.com_height,
        period=period,
        quickening=tuning.quickening * easy,
        hurrying=tuning.hurrying * easy,
        widening=tuning.widening * (not setup.step_width),
        clearance=swing.clearance,
        hurried_clearance=tuning.hurried_lift * swing.clearance,
        alarm=tuning.alarm * length,
        calming=tuning.calming * robot.pendulum_time,
        shift=tuning.shift * robot.pendulum_time,
        width=spatial * (setup.step_width or tuning.width * length),
        narrowest=narrowest,
        slope_share=tuning.slope_share,
        narrowing=tuning.narrowing,
        stagger=setup.step_width * (not spatial),
        sole=tuning.planned_sole * soles.on_one,
        most_turn=spatial * tuning.most_turn,
        facing_gain=tuning.facing_gain,
        heave_share=tuning.heave_share,
    )
    return Stepping(
        gait,
        rules,
        new(
            Stride, planar=not spatial, stance=1, share=0.5, period=period, width=gait.width, duration=period
        ),
        swing,
    )
