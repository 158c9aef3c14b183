"""Bézier polynomials, and the paper's walking pattern made from them."""

import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel

ORDER = 6
SWING_HEIGHT = np.array([0.0, 0.075, 0.05, 0.045, 0.05, 0.075, 0.0])  # m, the coefficients of φ₄

_ROUNDING = 1e-8

Sample = tuple[float, float, float]  # a value with its first and second derivatives


@kernel
def bezier(coefficients: Array, s: float, duration: float) -> Sample:
    """The polynomial φ(s) = Σ αₘ C(M, m) sᵐ (1 − s)^(M − m), and its derivatives in t = s · duration."""
    order = len(coefficients) - 1
    # The last two levels of de Casteljau's scheme give the derivatives too.
    a = b = c = 0.0
    weight = 1.0  # C(M − 2, m) sᵐ; Horner's rule supplies the powers of 1 − s
    for m in range(order - 1):
        a = a * (1 - s) + weight * coefficients[m]
        b = b * (1 - s) + weight * coefficients[m + 1]
        c = c * (1 - s) + weight * coefficients[m + 2]
        weight *= s * (order - 2 - m) / (m + 1)
    left = a + s * (b - a)
    right = b + s * (c - b)
    return (
        left + s * (right - left),
        order * (right - left) / duration,
        order * (order - 1) * (a - 2 * b + c) / duration**2,
    )


@kernel
def straight_line(coefficients: Array, start: float, end: float) -> None:
    """Algorithm 1's φ₃: coefficients interpolated linearly from α₀ = start to α_M = end."""
    order = len(coefficients) - 1
    for m in range(order + 1):
        coefficients[m] = start + (end - start) * m / order


@kernel
def cubic(coefficients: Array, start: tuple[float, float], end: tuple[float, float], duration: float) -> None:
    """The four coefficients that join two (position, velocity) pairs in `duration`."""
    coefficients[0] = start[0]
    coefficients[1] = start[0] + start[1] * duration / 3
    coefficients[2] = end[0] - end[1] * duration / 3
    coefficients[3] = end[0]


@kernel
def swing_pattern(forward: Array, s: float, period: float) -> tuple[Sample, Sample]:
    """The swing foot's (φ₃, φ₄) at phase s. Past s = 1 it holds its target and descends until it lands."""
    if s <= 1 + _ROUNDING:
        return bezier(forward, s, period), bezier(SWING_HEIGHT, s, period)
    _, descent, _ = bezier(SWING_HEIGHT, 1.0, period)
    return (forward[ORDER], 0.0, 0.0), (descent * (s - 1) * period, descent, 0.0)
