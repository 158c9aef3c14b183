"""Are the ALIP's closed forms right, and do Theorem 1 and the paper's eigenvalues hold?"""

import numpy as np
from scipy.integrate import solve_ivp

from sealegs.arrays import Array
from sealegs.controllers.five_link.walker import deck_response_at
from sealegs.errors import InputError
from sealegs.models.deck.kinematics import X
from sealegs.planners.alip import State, deck_response, footstep, forced_flow, impact
from sealegs.planners.gains import Design
from sealegs.planners.gait import nominal_step, orbit_end, orbit_start
from sealegs.validation import links
from sealegs.validation.check import Group, largest
from sealegs.validation.evidence import Evidence, UnmeasuredError

check = Group("alip", "ALIP")

REPORTED = {"walk": -0.0231 + 0.0025j, "in-place": -0.3395 + 0.0001j}  # with their conjugates, in the paper

_OFFSET = np.array([0.03, 3.0])  # off the orbit, in m and kg·m²/s
_STEPS = 5
_BOUNDARY_POINTS = 20_001


def _integrate(evidence: Evidence, state: Array, start: float) -> Array:
    """Integrate ẋ_SC = L_S / (m H) − ẋ_S and L̇_S = m g x_SC numerically, over one stance."""
    mass, height, _ = evidence.orbit.alip
    deck = evidence.orbit.sway

    def rates(time: float, x: Array) -> list[float]:
        return [x[1] / (mass * height) - deck.sample(np.array([time]))[1, 0], mass * links.GRAVITY * x[0]]

    span = (start, start + evidence.orbit.gait.period)
    return np.asarray(solve_ivp(rates, span, state, "DOP853", rtol=1e-12, atol=1e-12).y[:, -1])


def _response(evidence: Evidence, time: float) -> State:
    told = evidence.experiment.setup.preview
    _, velocity, acceleration = told.values[X]
    return deck_response_at(
        told, deck_response(evidence.orbit.alip, velocity, acceleration, told.timestep), time
    )


def _in_metres(evidence: Evidence, state: Array) -> Array:
    mass, height, gravity = evidence.orbit.alip
    return state / np.array([1.0, mass * np.sqrt(gravity * height)])


def _design(evidence: Evidence, method: str) -> Design:
    try:
        return evidence.orbit.design(method)
    except InputError as error:
        raise UnmeasuredError(str(error)) from None


def _still_deck_flow(evidence: Evidence) -> Array:
    return np.array(
        [_integrate(evidence, unit, 0.0) - _integrate(evidence, 0 * unit, 0.0) for unit in np.eye(2)]
    ).T


@check(0.05, "mm", "The deck's response is summed by the trapezoid rule at the physics step.")
def flow(evidence: Evidence) -> float:
    """The closed-form flow over one step against numerical integration. L_S is divided by m √(g H)."""
    period = evidence.orbit.gait.period
    random = np.random.default_rng(0)
    errors = []
    for start in np.arange(5) * period / 5:
        state = random.uniform(-1, 1, 2) * [0.2, 20.0]
        ends = _response(evidence, start), _response(evidence, start + period)
        closed = forced_flow(evidence.orbit.alip, (state[0], state[1]), period, *ends)
        errors.append(_in_metres(evidence, np.array(closed) - _integrate(evidence, state, start)))
    return 1e3 * largest(np.array(errors))


def _pre_impact_states(evidence: Evidence, gain: Array, offset: Array) -> Array:
    """Return the pre-impact states of the hybrid ALIP under the footstep law, integrated numerically."""
    alip = evidence.orbit.alip
    gait = evidence.orbit.gait
    speed = gait.speeds[0]
    states = []
    state = np.add(orbit_start(alip, gait, speed, 0), _response(evidence, 0.0)) + offset
    for k in range(_STEPS):
        x_sc, momentum = _integrate(evidence, state, k * gait.period)
        target = np.add(orbit_end(alip, gait, speed, k % 2), _response(evidence, (k + 1) * gait.period))
        step = footstep(nominal_step(gait, speed, k % 2), gain, (x_sc, momentum), (target[0], target[1]))
        state = np.array(impact((x_sc, momentum), step))
        states.append([x_sc, momentum])
    return np.array(states)


@check(1e-3, "", "Nearly equal eigenvalues move by the square root of the integrator's error.")
def convergence_rate(evidence: Evidence) -> float:
    """Theorem 1: the rate at which a simulated error shrinks each step, against the largest |μ|."""
    design = _design(evidence, evidence.scenario.controller.gain)
    disturbed, undisturbed = (_pre_impact_states(evidence, design.gain, scale * _OFFSET) for scale in (1, 0))
    errors = _in_metres(evidence, disturbed - undisturbed)
    # Any sequence from a 2×2 map obeys e₂ = trace · e₁ − determinant · e₀.
    (trace, determinant), *_ = np.linalg.lstsq(
        np.c_[errors[1:-1].ravel(), -errors[:-2].ravel()], errors[2:].ravel()
    )
    return abs(largest(np.roots([1.0, -trace, determinant])) - largest(design.eigenvalues))


@check(1e-4, "", "The paper gives four decimals.")
def reported_eigenvalues(evidence: Evidence) -> float:
    """The placed gain's eigenvalues, from a numerically integrated monodromy matrix, against the paper's."""
    monodromy = _still_deck_flow(evidence) @ (np.eye(2) - np.outer([1, 0], _design(evidence, "place").gain))
    found = np.linalg.eigvals(monodromy)
    return largest(found.real + 1j * np.abs(found.imag) - REPORTED[evidence.scenario.gait.kind])


@check(0.01, "%", "The search is on a grid.")
def optimum(evidence: Evidence) -> float:
    """The optimizer's K Kᵀ against the least found by searching all eigenvalues on the edge of C-3."""
    radius = evidence.orbit.limits.eigenvalue
    still = _still_deck_flow(evidence)
    free = radius * np.linspace(-1, 1, _BOUNDARY_POINTS)
    traces = np.r_[free + radius, free - radius, 2 * free]
    determinants = np.r_[free * radius, -free * radius, np.full_like(free, radius**2)]
    k1 = 1 - determinants / np.linalg.det(still)
    k2 = (np.trace(still) - traces - k1 * still[0, 0]) / still[1, 0]
    gain = _design(evidence, "optimize").gain
    return float(100 * abs(gain @ gain / (k1**2 + k2**2).min() - 1))
