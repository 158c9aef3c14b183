"""Keep a file's rounding from passing for motion.

Differentiated twice, it can outweigh the motion many times.
"""

import math

import numpy as np
from scipy import sparse
from scipy.interpolate import BSpline
from scipy.sparse.linalg import spsolve

from sealegs.arrays import Array

_MOST_DIGITS = 12
_SAMPLED = 5000  # values that the resolution is judged from
_DEGREE = 5
_FEWEST_FITTED = 12
_LIMP = 1e-12  # a stiffness that only bridges gaps
_SPENT = 0.3  # of the misfit that each parameter removes by chance, given back for smoothness
_SPARE = 1.03  # of the rounding's own RMS, that a fit may miss the samples by


def resolution_of(raw: Array) -> Array:
    """The step that each value was rounded to: in decimals, significant digits or an instrument's counts."""
    some = raw[np.isfinite(raw) & (raw != 0)]
    some = some[:: 1 + len(some) // _SAMPLED]
    if not len(some):
        return np.zeros_like(raw)

    def decade(values: Array) -> Array:
        return 10.0 ** np.floor(np.log10(np.clip(np.abs(values), 1e-100, 1e100)) + 1e-12)

    def step_in(scaled: Array) -> float:
        """The largest power of ten, one at most, of which all are multiples."""
        steps = (10.0**-digits for digits in range(_MOST_DIGITS))
        return next(
            (step for step in steps if np.abs(scaled / step - np.round(scaled / step)).max() < 1e-4), 0.0
        )

    gaps = np.diff(np.unique(some))
    counted = len(gaps) > 2 and np.abs(gaps / gaps.min() - np.round(gaps / gaps.min())).max() < 0.02
    fixed = max(step_in(some), gaps.min() if counted and np.median(gaps) < 1.5 * gaps.min() else 0.0)
    return np.maximum(fixed, step_in(some / decade(some)) * decade(np.nan_to_num(raw)))


def even_times(times: Array, resolution: float) -> Array | None:
    """The even clock that these times were rounded from, if there is one and they differ from it."""
    intervals = np.diff(times)
    if len(times) < 4 or resolution <= 0:
        return None
    counts = np.r_[
        0.0, np.cumsum(np.round(intervals / intervals[intervals < 1.6 * np.median(intervals)].mean()))
    ]
    slope, offset = np.polyfit(counts, times, 1)
    misses = times - offset - slope * counts
    if (np.diff(counts) < 1).any() or not 1e-6 * slope < np.ptp(misses) <= 1.2 * resolution:
        return None
    return np.asarray(offset + slope * counts)


def rounding_noise(times: Array, resolution: Array, order: int) -> float:
    """The RMS acceleration that the rounding alone would give a spline through the samples."""
    return float(np.sqrt(np.mean(resolution**2)) / np.median(np.diff(times)) ** (2 - order))


def fit_within(times: Array, values: Array, resolution: Array) -> Array | None:
    """A smooth curve that misses the samples by no more than their rounding does.

    The fewest pieces that manage it leave the ends free to swing. So the curve has twice as many, and as
    little jerk as the fit can spare.
    """
    count = len(times)
    level = values.mean()
    if count < _FEWEST_FITTED:
        return None
    weights = 1 / np.maximum(resolution, 1e-3 * resolution.max())

    def fit(pieces: int, stiffness: float) -> tuple[Array, Array]:
        knots = times[0] + np.ptp(times) / pieces * np.arange(-_DEGREE, pieces + _DEGREE + 1)
        basis = sparse.diags(weights) @ BSpline.design_matrix(times, knots, _DEGREE, extrapolate=True)
        jerk = sparse.diags([-1.0, 3.0, -3.0, 1.0], range(4), (pieces + _DEGREE - 3, pieces + _DEGREE))
        normal = basis.T @ basis + stiffness * (weights @ weights) / pieces * (jerk.T @ jerk)
        fitted = level + basis @ spsolve(normal.tocsc(), basis.T @ (weights * (values - level))) / weights
        return fitted, weights * (fitted - values)

    pieces = 1
    allowed = (_SPARE + 1 / math.sqrt(count)) ** 2 / 12
    while 2 * (pieces + _DEGREE) < count:
        fitted, misses = fit(pieces, _LIMP)
        if np.mean(misses**2) <= allowed and np.abs(misses).max() <= 0.9:
            break
        pieces = math.ceil(1.25 * pieces)
    else:
        return None
    least = np.mean(fit(2 * pieces, _LIMP)[1] ** 2) * (1 + _SPENT * (2 * pieces + _DEGREE) / count)
    stiffer = (fit(2 * pieces, stiffness) for stiffness in 10.0 ** np.arange(2, -12, -0.5))
    return next((curve for curve, misses in stiffer if np.mean(misses**2) <= least), fitted)
