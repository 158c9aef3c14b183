"""Predict the deck from its past.

The ALIP's unstable mode feels the deck's future through one number only, the coming change in velocity
W(t) = ∫₀^∞ e^(−λτ) ẍ_S(t + τ) dτ. So W is regressed directly, by recursive least squares on the present
acceleration and on how the velocity has changed over several time scales.
"""

import math
from typing import Annotated

import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import entry, kernel, record
from sealegs.compiled.linalg import assign, dot, solve_in_place

_FILTER_RATES = np.array([0.5, 1.5, 4.5])  # in multiples of λ
_FEATURES = 4
_MEMORY = 20.0  # s
_RIDGE = 1e-4  # (m/s)²·s; with no evidence, the deck keeps its velocity
_MOST_UNSEEN = 0.5  # of a prediction that may rest on the prediction itself

Features = Annotated[Array, (_FEATURES,)]


@record
class Forecast:
    ridge: float  # (m/s)²·s of evidence that a noisy velocity must outweigh
    started: bool
    time: float
    velocity: float
    smoothed: Annotated[Array, (_FEATURES - 1,)]  # the velocity, low-passed
    features: Features  # φ
    credit: Features  # ∫ e^(−λ(t − τ)) φ(τ) dτ: the share of each feature in the present acceleration
    covariance: Annotated[Array, (_FEATURES, _FEATURES)]  # ∫ φ φᵀ dt
    correlation: Features  # ∫ φ W dt, with W cut off at the present
    influence: Features  # covariance⁻¹ φ
    factored: Annotated[Array, (_FEATURES, _FEATURES)]  # scratch


@kernel
def predict_velocity_change(
    model: Forecast, rate: float, time: float, velocity: float, acceleration: float
) -> float:
    """Learn from one more sample of the deck, and return W [m/s]. `rate` is λ."""
    if not model.started:
        model.started = True
        model.time = time
        model.velocity = velocity
        for i in range(_FEATURES - 1):
            model.smoothed[i] = velocity
    interval = time - model.time
    _accumulate(model, rate, interval, velocity - model.velocity)
    for i in range(_FEATURES - 1):
        mean = (velocity + model.velocity) / 2
        model.smoothed[i] += (1 - math.exp(-_FILTER_RATES[i] * rate * interval)) * (mean - model.smoothed[i])
        model.features[i] = velocity - model.smoothed[i]
    model.features[_FEATURES - 1] = acceleration / (_FILTER_RATES[-1] * rate)
    model.time = time
    model.velocity = velocity
    for i in range(_FEATURES):
        assign(model.factored[i], model.covariance[i])
        model.factored[i, i] += _RIDGE + model.ridge
    assign(model.influence, model.features)
    solve_in_place(model.factored, model.influence)
    # Recent samples have not seen all of their own future. What they lack is credit · W, so solve for W.
    unseen = min(dot(model.influence, model.credit), _MOST_UNSEEN)
    return dot(model.influence, model.correlation) / (1 - unseen)


@entry
def learn_history(
    model: Forecast, rate: float, times: Array, velocities: Array, accelerations: Array
) -> None:
    """Start from samples taken before the run."""
    for i in range(len(times)):
        predict_velocity_change(model, rate, times[i], velocities[i], accelerations[i])


@kernel
def _accumulate(model: Forecast, rate: float, interval: float, velocity_change: float) -> None:
    """Add the interval that began at the last sample to the sums."""
    keep = math.exp(-interval / _MEMORY)
    half_fade = math.exp(-rate * interval / 2)
    for i in range(_FEATURES):
        model.credit[i] = (keep * model.credit[i] + interval * model.features[i]) * half_fade
        model.correlation[i] = keep * model.correlation[i] + model.credit[i] * velocity_change
        model.credit[i] *= half_fade
        for j in range(_FEATURES):
            model.covariance[i, j] = (
                keep * model.covariance[i, j] + interval * model.features[i] * model.features[j]
            )
