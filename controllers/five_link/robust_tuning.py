"""The one set of parameters of `robust`. Each is a pure number, scaled by the robot's own model."""

import math
from dataclasses import dataclass

import numpy as np

from sealegs.compiled.engine import UNBOUNDED
from sealegs.compiled.jit import new
from sealegs.controllers.estimation.friction import make_friction_estimate
from sealegs.controllers.five_link.geometry import WALKING_BEND, FiveLink, crouch
from sealegs.controllers.five_link.nominal import evaluate
from sealegs.controllers.five_link.robust import DistanceIntegrator, Legs, RobustLaw
from sealegs.controllers.five_link.rotors import RotorEstimate
from sealegs.controllers.five_link.walker import Walker
from sealegs.controllers.five_link.whole_body import WholeBody
from sealegs.controllers.setup import Setup
from sealegs.controllers.step_tuning import StepTuning, scale_steps

_STEPS = StepTuning(
    cone_share=0.73,
    torque_share=2.2,
    top_agility=60.0,
    shortest_step=0.3,
    longest_step=1.25,
    commit=0.13,
    timing_cost=0.14,
    change_cost=0.0063,
    miss_cost=29.0,
    overreach_cost=39.0,
    delay_cost=0.22,
    trail=0.039,
    clearance=0.06,
    landing_speed=0.1,
    search_rate=2.0,
)


@dataclass(frozen=True)
class Tuning:
    """The parameters, with lengths in leg lengths ℓ, times in √(ℓ/g), and forces in body weights."""

    steps: StepTuning = _STEPS
    reserve_bend: float = 0.34  # rad left in a knee at full reach
    shortest_stride: float = 1.8  # the swing that even the shortest step must have time for
    pace_gain: float = 0.15
    pace_limit: float = 0.6
    least_load: float = 0.074
    pitch_weight: float = 0.0051
    swing_weight: float = 0.21
    crouch_rate: float = 2.5
    negligible_rotor: float = 0.1  # of the swing leg's inertia about its hip
    brief_slide: float = 0.02


def make_robust_law(walker: Walker, setup: Setup, robot: FiveLink, tuning: Tuning) -> RobustLaw:
    """Scale the parameters to the nominal robot, and to the friction and torque limit that it is told."""
    gravity = walker.alip.gravity
    friction = setup.friction
    torque_limit = setup.torque_limit
    geometry = robot.geometry
    length = float(geometry.leg_length)
    time = math.sqrt(length / gravity)
    low = np.maximum(geometry.torque_low, -UNBOUNDED) if torque_limit is None else np.full(4, -torque_limit)
    high = np.minimum(geometry.torque_high, UNBOUNDED) if torque_limit is None else np.full(4, torque_limit)

    pose = crouch(geometry, robot.legs, WALKING_BEND)
    evaluate(walker.nominal, pose, np.zeros_like(pose))
    terms = walker.nominal.terms
    hips = geometry.hip_joints.astype(int)
    hip_height = (
        walker.nominal.xanchor[hips, 2].max() - terms.com[1] + walker.alip.height - geometry.foot_radius.min()
    )
    stretched = min(leg.bent(max(tuning.reserve_bend, leg.least_bend))[0] for leg in robot.legs)
    leg_reach = math.sqrt(max(stretched**2 - hip_height**2, (0.1 * length) ** 2))
    hip_motors = np.isin(geometry.motor_dofs, hips)
    hip_torque = np.minimum(high, -low)[hip_motors].min()
    hip_inertia = terms.mass_matrix[hips, hips].max()
    rules, swing = scale_steps(
        tuning.steps, setup, length, leg_reach, float(hip_torque * hip_height / hip_inertia),
        tuning.shortest_stride * length,
    )  # fmt: skip
    qp = new(
        WholeBody,
        torque_low=low,
        torque_high=high,
        friction=friction,
        least_load=tuning.least_load * geometry.mass * gravity,
        weights=[1.0, tuning.pitch_weight * length**2, tuning.swing_weight, tuning.swing_weight],
    )
    pace = new(DistanceIntegrator, limit=tuning.pace_limit * length, gain=tuning.pace_gain / time)
    legs = new(
        Legs,
        length=stretched,
        hip_height=hip_height,
        hip_inertia=hip_inertia,
        agility=rules.agility,
        shortest=rules.shortest,
        crouch_rate=tuning.crouch_rate / time,
    )
    in_right = [geometry.bend_rows[1, dof] != 0 or dof == hips[1] for dof in geometry.motor_dofs.astype(int)]
    rotors = new(RotorEstimate, swing_foot=in_right, negligible=tuning.negligible_rotor * hip_inertia)
    grip = make_friction_estimate(friction, length, gravity, float(geometry.mass), tuning.brief_slide)
    return RobustLaw(walker, rules, pace, swing, qp, grip, rotors, legs)
