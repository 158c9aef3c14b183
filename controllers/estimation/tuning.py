"""The parameters of the estimate of the feet's loads and the deck's motion, and their scaling to a robot."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sealegs.compiled.jit import new
from sealegs.controllers.estimation.deck_filter import DeckFilter
from sealegs.controllers.estimation.deck_motion_stats import DeckMotionStats
from sealegs.models.robot.robot import Robot
from sealegs.planners.alip import GRAVITY


@dataclass(frozen=True)
class EstimatorTuning:
    """The parameters, with lengths in leg lengths ℓ, times in √(ℓ/g), and forces in a biped's weight."""

    load_smoothing: float = 0.03
    # See `DeckFilter`.
    planted_after: float = 0.02
    bandwidth: float = 4.4
    outlier_speed: float = 0.075
    quickening: float = 0.4
    widening: float = 2.6
    slip_weight: float = 55.0
    light: float = 0.15
    firm: float = 0.5
    spin_rate: float = 2.0
    outlier_spin: float = 0.08
    levelling: float = 3.0
    bridging: float = 30.0
    span: float = 0.5
    # See `DeckMotionStats`.
    stats_smoothing: float = 0.15
    stats_memory: float = 5.0
    rough: float = 0.29
    least_swing: float = 0.04


def time_scale(robot: Robot) -> float:
    """The time √(ℓ/g) [s], under the model's own gravity if it has any."""
    return math.sqrt(robot.leg_length / (robot.gravity or GRAVITY))


def make_deck_filter(robot: Robot, tuning: EstimatorTuning, lies_flat: ArrayLike) -> DeckFilter:
    """A filter that has seen nothing yet. `lies_flat` is of the soles, along them and across them."""
    length = robot.leg_length
    time = time_scale(robot)
    weight = robot.mass * (robot.gravity or GRAVITY) * (2 / len(robot.feet))
    return new(
        DeckFilter,
        len(robot.feet),
        bandwidth=tuning.bandwidth / time,
        outlier_speed=tuning.outlier_speed * length / time,
        quickening=tuning.quickening,
        widening=tuning.widening,
        slip_weight=tuning.slip_weight,
        light=tuning.light * weight,
        firm=tuning.firm * weight,
        settling=tuning.planted_after * time,
        spin_rate=tuning.spin_rate / time,
        outlier_spin=tuning.outlier_spin / time,
        lies_flat=lies_flat,
        levelling=tuning.levelling / time,
        bridging=tuning.bridging / time,
        span=tuning.span * length,
        covariance=(tuning.bandwidth / time) ** np.arange(1, 4),
    )


def make_motion_stats(robot: Robot, tuning: EstimatorTuning) -> DeckMotionStats:
    time = time_scale(robot)
    return new(
        DeckMotionStats,
        smoothing=tuning.stats_smoothing * time,
        memory=tuning.stats_memory * time,
        rough=tuning.rough * (robot.gravity or GRAVITY),
        least_swing=tuning.least_swing * robot.leg_length / time,
    )
