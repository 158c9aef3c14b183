"""The time-varying angular-momentum linear inverted pendulum (ALIP).

Its state is x = (x_SC, L_S): the CoM's position from the stance foot [m], and the angular momentum about
that foot [kg·m²/s]. In stance ẋ_SC = L_S / (m H) − ẋ_S(t) and L̇_S = m g x_SC, where x_S is the deck.
"""

import math
from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import entry, kernel

GRAVITY = 9.81  # m/s², where no model states its own

State = tuple[float, float]


class Alip(NamedTuple):
    mass: float  # m [kg]
    height: float  # H [m]
    gravity: float = GRAVITY  # g [m/s²], with the deck's upward acceleration added where it heaves


@kernel
def natural_rate(alip: Alip) -> float:
    """The pendulum's natural rate λ = √(g / H) [1/s]."""
    return math.sqrt(alip.gravity / alip.height)


@kernel
def flow(alip: Alip, state: State, duration: float) -> State:
    """The state e^(A t) x, after `duration` on a still deck."""
    rate = natural_rate(alip)
    scale = alip.mass * alip.height * rate
    cosh, sinh = np.cosh(rate * duration), np.sinh(rate * duration)
    return cosh * state[0] + sinh * state[1] / scale, sinh * scale * state[0] + cosh * state[1]


@kernel
def forced_flow(alip: Alip, state: State, duration: float, deck_now: State, deck_then: State) -> State:
    """The state after `duration` on a moving deck, given its `deck_response` at both ends.

    The difference between two solutions of the forced equation obeys the unforced one.
    """
    free = flow(alip, (state[0] - deck_now[0], state[1] - deck_now[1]), duration)
    return free[0] + deck_then[0], free[1] + deck_then[1]


@kernel
def impact(state: State, step: float) -> State:
    """The landing of a step of length u: Δx_SC = −u and ΔL_S = 0."""
    return state[0] - step, state[1]


@kernel
def footstep(nominal_step: float, gain: Array, pre_impact: State, target: State) -> float:
    """Where to land, relative to the stance foot [m]: u = u* + K (x⁻ − x*)."""
    return nominal_step + gain[0] * (pre_impact[0] - target[0]) + gain[1] * (pre_impact[1] - target[1])


def transition_matrix(alip: Alip, duration: float) -> Array:
    """The matrix e^(A t), which carries a state through `duration` on a still deck."""
    return np.array([flow(alip, (1.0, 0.0), duration), flow(alip, (0.0, 1.0), duration)]).T


def monodromy(alip: Alip, period: float, gain: Array) -> Array:
    """The matrix e^(A T) (I + B), which carries an error from just before one impact to the next."""
    return transition_matrix(alip, period) @ (np.eye(2) - np.outer([1.0, 0.0], gain))


def deck_response(alip: Alip, velocity: Array, acceleration: Array, timestep: float) -> Array:
    """The one bounded solution with no steps, shape (2, n), for a deck sampled every `timestep`.

    The CoM is at p(t) = (λ/2) ∫ e^(−λ|t − τ|) x_S(τ) dτ, so x_SC = p − x_S and L_S = m H ṗ. Integrating by
    parts twice leaves only the deck's acceleration, which may be taken as zero outside the samples.
    """
    rate = natural_rate(alip)
    past = np.empty_like(acceleration)
    future = np.empty_like(acceleration)
    _fading_integrals(np.ascontiguousarray(acceleration), rate, timestep, past, future)
    return np.array(
        [(future + past) / (2 * rate), alip.mass * alip.height * (velocity + (future - past) / 2)]
    )


def coming_change(rate: float, acceleration: Array, timestep: float) -> Array:
    """The coming change in the deck's velocity at each sample: W = ∫₀^∞ e^(−λτ) ẍ_S(t + τ) dτ."""
    past = np.empty_like(acceleration)
    future = np.empty_like(acceleration)
    _fading_integrals(np.ascontiguousarray(acceleration), rate, timestep, past, future)
    return future


@entry
def _fading_integrals(signal: Array, rate: float, timestep: float, past: Array, future: Array) -> None:
    """Fill in ∫ e^(−rate·|t − τ|) signal(τ) dτ over τ < t and over τ > t, by the trapezoid rule."""
    fade = math.exp(-rate * timestep)
    last = len(signal) - 1
    past[0] = future[last] = 0.0
    for i in range(1, last + 1):
        past[i] = fade * past[i - 1] + timestep * (fade * signal[i - 1] + signal[i]) / 2
        j = last - i
        future[j] = fade * future[j + 1] + timestep * (fade * signal[j + 1] + signal[j]) / 2
