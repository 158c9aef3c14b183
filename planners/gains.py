"""Design the footstep law: the paper's optimization of K, u* and x*, or pole placement."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, minimize

from sealegs.arrays import Array
from sealegs.errors import InputError
from sealegs.planners.alip import Alip, State, monodromy, natural_rate, transition_matrix
from sealegs.planners.gait import LEFT, RIGHT, Gait, nominal_step, orbit_end

_ROUNDING = 1e-9


class Limits(NamedTuple):
    """Symmetric bounds of the paper's three constraints."""

    step: float  # C-1, on |u*| [m]
    offset: float  # C-2, on |x_SC*| [m]
    momentum: float  # C-2, on |L_S*| [kg·m²/s]
    eigenvalue: float  # C-3, on |μ|


@dataclass(frozen=True)
class Design:
    """A footstep law. The first index of `steps` and `targets` is the stance foot."""

    gain: Array  # K
    steps: Array  # u* [m]
    targets: Array  # x*
    eigenvalues: np.ndarray  # of the monodromy matrix


def optimize(alip: Alip, gait: Gait, limits: Limits, deck_term: State = (0.0, 0.0)) -> Design:
    """The footstep law that minimizes K Kᵀ subject to C-1, C-2, C-3, periodicity and the commanded steps.

    The variables are K, then u* and x* for each foot. `deck_term` is the deck's response at every impact.
    """
    steps, _ = feasible_orbit(alip, gait, limits, deck_term)
    momentum_unit = alip.mass * alip.height * natural_rate(alip)  # makes every variable of order one
    units = np.array([1, 1 / momentum_unit, 1, 1, 1, momentum_unit, 1, momentum_unit])
    bound = np.array([np.inf, np.inf, *[limits.step] * 2, *[limits.offset, limits.momentum] * 2]) / units
    stable, most = _stability_rows(alip, gait.period, limits.eigenvalue)
    periodic, values = _periodicity_rows(alip, gait.period, steps, deck_term)
    weights = np.r_[units[:2] ** 2, np.zeros(6)]
    result = minimize(
        lambda z: weights @ z**2,
        np.zeros(8),
        jac=lambda z: 2 * weights * z,
        method="SLSQP",
        bounds=Bounds(-bound - _ROUNDING, bound + _ROUNDING),
        constraints=[
            LinearConstraint(np.pad(stable, ((0, 0), (0, 6))) * units, ub=most),
            LinearConstraint(periodic * units, values, values),
        ],
        options={"ftol": 1e-12},
    )
    if not result.success:
        raise InputError(
            f"infeasible gait: no gain meets C-3, |μ| ≤ {limits.eigenvalue:g} ({result.message})"
        )
    solution = result.x * units
    return _design(alip, gait, solution[:2], solution[2:4], solution[4:].reshape(2, 2))


def place(
    alip: Alip,
    gait: Gait,
    limits: Limits,
    eigenvalues: tuple[complex, complex],
    deck_term: State = (0.0, 0.0),
) -> Design:
    """The one gain that gives the monodromy matrix these eigenvalues."""
    steps, targets = feasible_orbit(alip, gait, limits, deck_term)
    largest = max(map(abs, eigenvalues))
    if largest > limits.eigenvalue + _ROUNDING:
        raise InputError(f"infeasible gait: C-3 needs |μ| ≤ {limits.eigenvalue:g}, but it is {largest:.4g}")
    rows, constants = _trace_and_determinant(alip, gait.period)
    wanted = np.real([eigenvalues[0] + eigenvalues[1], eigenvalues[0] * eigenvalues[1]])
    return _design(alip, gait, np.asarray(np.linalg.solve(rows, wanted - constants)), steps, targets)


def feasible_orbit(alip: Alip, gait: Gait, limits: Limits, deck_term: State) -> tuple[Array, Array]:
    """Each foot's u* and x* at the first commanded speed, once C-1 and C-2 hold at every speed."""
    steps = np.array([[nominal_step(gait, speed, foot) for foot in (LEFT, RIGHT)] for speed in gait.speeds])
    targets = np.array(
        [[orbit_end(alip, gait, speed, foot) for foot in (LEFT, RIGHT)] for speed in gait.speeds]
    )
    targets += deck_term
    for constraint, symbol, values, limit, unit in (
        ("C-1", "u*", steps, limits.step, "m"),
        ("C-2", "x_SC*", targets[..., 0], limits.offset, "m"),
        ("C-2", "L_S*", targets[..., 1], limits.momentum, "kg·m²/s"),
    ):
        largest = np.abs(values).max()
        if largest > limit + _ROUNDING:
            raise InputError(
                f"infeasible gait: {constraint} needs |{symbol}| ≤ {limit:g} {unit}, but it is {largest:.4g}"
            )
    return steps[0], targets[0]


def _design(alip: Alip, gait: Gait, gain: Array, steps: Array, targets: Array) -> Design:
    return Design(gain, steps, targets, np.linalg.eigvals(monodromy(alip, gait.period, gain)).astype(complex))


def _trace_and_determinant(alip: Alip, period: float) -> tuple[Array, Array]:
    """The monodromy matrix's (trace, determinant) = rows @ K + constants. The determinant is 1 − k₁."""
    flow = transition_matrix(alip, period)
    return np.array([-flow[:, 0], [-1.0, 0.0]]), np.array([np.trace(flow), 1.0])


def _stability_rows(alip: Alip, period: float, radius: float) -> tuple[Array, Array]:
    """C-3 as rows @ K ≤ most. By Jury's test, |μ| ≤ r exactly when det ≤ r² and r |trace| ≤ r² + det."""
    rows, constants = _trace_and_determinant(alip, period)
    jury = np.array([[0.0, 1.0], [radius, -1.0], [-radius, -1.0]])
    return jury @ rows, radius**2 - jury @ constants


def _periodicity_rows(alip: Alip, period: float, steps: Array, deck_term: State) -> tuple[Array, Array]:
    """Periodicity as rows @ variables = values: each foot's impact and stance lead to the other's x*."""
    flow = transition_matrix(alip, period)
    zero = np.zeros((2, 2))
    rows = np.block(
        [
            [zero, np.eye(2), zero, zero],
            [zero, np.outer(flow[:, 0], [1, 0]), -flow, np.eye(2)],
            [zero, np.outer(flow[:, 0], [0, 1]), np.eye(2), -flow],
        ]
    )
    forcing = (np.eye(2) - flow) @ deck_term
    return rows, np.r_[steps, forcing, forcing]
