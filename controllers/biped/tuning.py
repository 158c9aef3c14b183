"""The one set of parameters of `robust` for any biped. Each is a pure number."""

from dataclasses import dataclass

from sealegs.controllers.estimation.tuning import EstimatorTuning
from sealegs.controllers.step_tuning import StepTuning

_STEPS = StepTuning(
    cone_share=0.98,
    torque_share=2.3,
    top_agility=24.0,
    shortest_step=0.65,
    longest_step=1.3,
    commit=0.06,
    timing_cost=0.0022,
    change_cost=0.0023,
    miss_cost=2.0,
    overreach_cost=1000.0,
    delay_cost=0.21,
    trail=0.0062,
    clearance=0.044,
    landing_speed=0.06,
    search_rate=1.0,
)
_ESTIMATOR = EstimatorTuning()
EASY_PERIOD = 1.55  # of a step, where the scenario names none; the planner hurries where it must


@dataclass(frozen=True)
class Tuning:
    """The parameters, with lengths in leg lengths ℓ, times in √(ℓ/g), and forces in body weights."""

    steps: StepTuning = _STEPS
    estimator: EstimatorTuning = _ESTIMATOR
    # Footsteps; see `GaitParameters`.
    reach: float = 0.4
    hurried_lift: float = 1.2
    alarm: float = 0.15
    calming: float = 6.0
    quickening: float = 0.42
    hurrying: float = 0.07
    widening: float = 0.12
    slope_share: float = 0.7
    narrowing: float = 0.7
    shift: float = 0.04
    facing_gain: float = 0.1
    width: float = 0.23
    gap: float = 0.04  # between the soles, at the least
    planned_sole: float = 0.42  # of the sole, over which the centre of pressure is moved on purpose
    most_turn: float = 0.35  # rad
    # The QP; see `Tasks` and `Limits`. Angular weights are given as the lever that they act at.
    contact_weight: float = 3.0
    contact_damping: float = 15.0
    sole_weight: float = 0.93
    pressure_weight: float = 84.0
    height_rate: float = 6.8
    heave_share: float = 0.82
    swing_rate: float = 7.1
    swing_weight: float = 0.15
    lift_weight: float = 10.0
    ankle_rate: float = 11.0
    ankle_lever: float = 0.079
    trunk_rate: float = 3.7
    trunk_lever: float = 0.15
    yaw_lever: float = 0.15
    posture_rate: float = 1.8
    posture_lever: float = 0.005
    braking_rate: float = 10.0
    range_compliance: float = 5.0
    torque_compliance: float = 0.0001
    contact_compliance: float = 0.0001
    least_load: float = 0.25
    usable_sole: float = 0.9
    stretch: float = 0.99  # of the straight leg, past which the CoM is lowered
    crouch_rate: float = 8.0
    dip: float = 0.2
    least_bend: float = 0.2  # rad at the knee
    hold_rate: float = 4.0
    slew: float = 18.0
    drive_damping: float = 18.0
    sprung_damping: float = 36.0  # in place of `drive_damping`, where the legs have springs
    sprung_height_rate: float = 4.0  # likewise; a spring passes on a force late
    memory: float = 0.03
    soft_limit: float = 0.05  # rad
    soft_limit_stiffness: float = 1.2
    # Standing; see `Standing`.
    balance_gain: float = 1.5
    standing_sole: float = 0.8
    least_share: float = 0.08
    share_rate: float = 15.0
    lean_gain: float = 2.0
    most_lean: float = 0.3
    lean_rate: float = 3.0
    slack: float = 0.02
    near: float = 0.12
    homing: float = 0.4
    homing_speed: float = 0.11
    # Sensing; see `LawSettings`.
    brief_slide: float = 0.14  # a sole also slides when it twists or rolls
    touch: float = 0.05
    estimated_touch: float = 0.2
    near_deck: float = 0.012
    earliest_landing: float = 0.55
    ridge: float = 0.004  # of the deck's `Forecast`
