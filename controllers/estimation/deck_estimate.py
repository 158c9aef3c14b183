"""The deck under the robot, as the controller believes it to be, and how its velocity will change."""

from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import dtype, kernel, new
from sealegs.compiled.vectors import Triple, column, cross, inner, minus, plus, store, triple
from sealegs.controllers.dynamics.body import Body
from sealegs.controllers.estimation.deck_filter import (
    DeckFilter,
    DeckPoint,
    extrapolate,
    move_to,
    update_deck_filter,
)
from sealegs.controllers.estimation.deck_motion_stats import DeckMotionStats
from sealegs.controllers.estimation.deck_sensor import NONE, PREVIEW, DeckSensor, make_deck_sensor, read_deck
from sealegs.controllers.estimation.tuning import EstimatorTuning, make_deck_filter, make_motion_stats
from sealegs.controllers.protocol import Signals
from sealegs.controllers.setup import Setup
from sealegs.models.deck.kinematics import deck_frame, deck_spin, point_velocity
from sealegs.models.deck.trajectory import ACCELERATION, DeckTrajectory, look_up
from sealegs.planners.alip import coming_change, natural_rate
from sealegs.planners.forecast import Forecast, learn_history, predict_velocity_change


class DeckEstimate(NamedTuple):
    measured: DeckPoint  # under the foot that bore most, at the latest reading
    ground: DeckPoint  # under the support, when the next command arrives
    change: Array  # W along the world's x and y
    filter: DeckFilter
    motion_stats: DeckMotionStats
    deck: DeckSensor
    preview: DeckTrajectory
    previewed: Array  # W of the previewed motion, [axis, row]
    forecasts: np.ndarray


def make_deck_estimate(
    setup: Setup, tuning: EstimatorTuning, lies_flat: np.ndarray, ridge: float
) -> DeckEstimate:
    rate = natural_rate(setup.alip)
    forecasts = np.zeros(2, dtype(Forecast))
    history = setup.history
    deck = make_deck_sensor(setup)
    forecasts["ridge"] = ridge * (deck.knowledge == NONE)
    for forecast, (_, velocities, accelerations) in zip(forecasts, history.values, strict=False):
        if len(velocities) and not setup.onboard:
            learn_history(forecast, rate, history.times, velocities, accelerations)
    previewed = [
        coming_change(rate, axis[ACCELERATION], setup.preview.timestep) for axis in setup.preview.values[:2]
    ]
    measured = new(DeckPoint, normal=(0, 0, 1))
    ground = new(DeckPoint)
    return DeckEstimate(
        measured,
        ground,
        np.zeros(2),
        make_deck_filter(setup.robot, tuning, lies_flat),
        make_motion_stats(setup.robot, tuning),
        deck,
        setup.preview,
        np.array(previewed),
        forecasts,
    )


@kernel
def sense_deck(
    estimate: DeckEstimate,
    body: Body,
    forces: Array,
    friction: float,
    signals: Signals,
    time: float,
    interval: float,
) -> int:
    """Update the deck's measured point, with the body as it was read. Returns the most loaded foot."""
    measured = estimate.measured
    deck = estimate.deck
    foot = int(forces[1, 2] > forces[0, 2])
    point = triple(body.limbs[foot].position)
    if deck.knowledge == NONE:
        if interval == 0:
            store(measured.velocity, triple(body.limbs[foot].twist))
            if estimate.filter.lies_flat[0]:
                store(measured.normal, triple(body.limbs[foot].axes[2]))
        update_deck_filter(estimate.filter, estimate.motion_stats, measured, body, forces, friction, interval)
        move_to(measured, point)
        return foot
    read_deck(deck, estimate.preview, signals, time, interval)
    normal = column(deck_frame(deck.position), 2)
    spin = deck_spin(deck.position, deck.velocity)
    arm = minus(point, triple(deck.position))
    turning = plus(cross(deck_spin(deck.position, deck.acceleration), arm), cross(spin, cross(spin, arm)))
    store(measured.position, plus(point, normal, -inner(arm, normal)))
    store(measured.velocity, point_velocity(deck.position, deck.velocity, point))
    store(measured.acceleration, plus(triple(deck.acceleration), turning))
    store(measured.spin, spin)
    store(measured.normal, normal)
    return foot


@kernel
def predict_ground(estimate: DeckEstimate, support: Triple, delay: float) -> None:
    """Predict the deck under the support after the delay.

    With no sensor, the support is taken to be on it.
    """
    ground = estimate.ground
    extrapolate(ground, estimate.measured, delay)
    normal = triple(ground.normal)
    above = inner(minus(support, triple(ground.position)), normal) * (estimate.deck.knowledge != NONE)
    move_to(ground, plus(support, normal, -above))


@kernel
def forecast_deck(estimate: DeckEstimate, rate: float, time: float) -> None:
    """Set the `change`, taking the deck's turning to go on accelerating its point as it does now."""
    ground = estimate.ground
    deck = estimate.deck
    for axis in range(2):
        velocity = deck.velocity[axis]
        acceleration = deck.acceleration[axis]
        if deck.knowledge == NONE:
            velocity = ground.velocity[axis]
            acceleration = ground.acceleration[axis]
        if deck.knowledge == PREVIEW:
            change = look_up(estimate.preview, estimate.previewed[axis], time)
        else:
            change = predict_velocity_change(estimate.forecasts[axis], rate, time, velocity, acceleration)
        estimate.change[axis] = change + (ground.acceleration[axis] - acceleration) / rate
