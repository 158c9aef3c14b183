"""The parameters of `robust`'s step planner, which both of its paths share, scaled to a robot."""

import math
from dataclasses import dataclass

from sealegs.compiled.jit import new
from sealegs.controllers.setup import Setup
from sealegs.planners.step_timing import StepRules
from sealegs.planners.swing import Swing


@dataclass(frozen=True)
class StepTuning:
    """The parameters of `StepRules` and `Swing`, with lengths in leg lengths ℓ and times in √(ℓ/g)."""

    cone_share: float  # of the friction cone that footholds may use
    torque_share: float  # of the hip's torque; the knee's bend and the QP's slack add to it
    top_agility: float  # g
    shortest_step: float
    longest_step: float  # of the commanded period
    commit: float
    timing_cost: float
    change_cost: float
    miss_cost: float
    overreach_cost: float
    delay_cost: float
    trail: float
    clearance: float
    landing_speed: float
    search_rate: float  # g


def scale_steps(
    tuning: StepTuning, setup: Setup, length: float, reach: float, hip_agility: float, stride: float = 0.0
) -> tuple[StepRules, Swing]:
    """Scale the parameters to a leg's `length` and `reach` [m], and its swing foot's agility [m/s²].

    Even the shortest step leaves time to swing the foot by `stride` [m].
    """
    gravity = setup.alip.gravity
    time = math.sqrt(length / gravity)
    agility = max(tuning.torque_share * hip_agility, 0.1 * gravity)
    shortest = max(tuning.shortest_step * time, math.sqrt(6 * stride / agility))
    rules = new(
        StepRules,
        leg_reach=reach,
        cone_reach=tuning.cone_share * setup.com_height,
        agility=min(agility, tuning.top_agility * gravity),
        shortest=min(shortest, setup.step_period),
        longest=tuning.longest_step * setup.step_period,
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
    return rules, swing
