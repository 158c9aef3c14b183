"""Keep a file's quantization from passing for motion. Differentiated twice, it can far outweigh the
motion."""

import math

import numpy as np
from scipy import sparse
from scipy.interpolate import BSpline
from scipy.sparse.linalg import spsolve

from sealegs.arrays import Array

_MAX_DIGITS = 12
_SAMPLED = 5000  # values that the resolution is judged from
_DEGREE = 5
_MIN_SAMPLES = 12
_MIN_SMOOTHING = 1e-12  # a weight on jerk that only bridges gaps
_SMOOTHING_ALLOWANCE = 0.3  # of the misfit that each parameter removes by chance, given back for smoothness
_MISFIT_RATIO = 1.03  # the RMS residual that a fit may have, over the quantization's own


def resolution_of(raw: Array) -> Array:
    """Return the step that each value was rounded to, in decimals, significant digits or ADC counts."""
    sample = raw[np.isfinite(raw) & (raw != 0)]
    sample = sample[:: 1 + len(sample) // _SAMPLED]
    if not len(sample):
        return np.zeros_like(raw)

    def decade(values: Array) -> Array:
        return 10.0 ** np.floor(np.log10(np.clip(np.abs(values), 1e-100, 1e100)) + 1e-12)

    def step_in(scaled: Array) -> float:
        """Return the largest power of ten, one at most, of which all the values are multiples."""
        steps = (10.0**-digits for digits in range(_MAX_DIGITS))
        return next(
            (step for step in steps if np.abs(scaled / step - np.round(scaled / step)).max() < 1e-4), 0.0
        )

    gaps = np.diff(np.unique(sample))
    counted = len(gaps) > 2 and np.abs(gaps / gaps.min() - np.round(gaps / gaps.min())).max() < 0.02
    fixed = max(step_in(sample), gaps.min() if counted and np.median(gaps) < 1.5 * gaps.min() else 0.0)
    return np.maximum(fixed, step_in(sample / decade(sample)) * decade(np.nan_to_num(raw)))


def even_times(times: Array, resolution: float) -> Array | None:
    """Return the even clock that these times were rounded from, if there is one and they differ from it."""
    intervals = np.diff(times)
    if len(times) < 4 or resolution <= 0:
        return None
    counts = np.r_[
        0.0, np.cumsum(np.round(intervals / intervals[intervals < 1.6 * np.median(intervals)].mean()))
    ]
    slope, offset = np.polyfit(counts, times, 1)
    residuals = times - offset - slope * counts
    if (np.diff(counts) < 1).any() or not 1e-6 * slope < np.ptp(residuals) <= 1.2 * resolution:
        return None
    return np.asarray(offset + slope * counts)


def rounding_noise(times: Array, resolution: Array, order: int) -> float:
    """Return the RMS acceleration that the rounding alone would give a spline through the samples."""
    return float(np.sqrt(np.mean(resolution**2)) / np.median(np.diff(times)) ** (2 - order))


def fit_within(times: Array, values: Array, resolution: Array) -> Array | None:
    """Fit a smoothing spline that misses the samples by no more than their rounding does, or return None.

    The fewest pieces that manage it leave the ends free to swing. So the curve has twice as many, and as
    little jerk as the fit can spare.
    """
    count = len(times)
    level = values.mean()
    if count < _MIN_SAMPLES:
        return None
    weights = 1 / np.maximum(resolution, 1e-3 * resolution.max())

    def fit(pieces: int, smoothing: float) -> tuple[Array, Array]:
        knots = times[0] + np.ptp(times) / pieces * np.arange(-_DEGREE, pieces + _DEGREE + 1)
        basis = sparse.diags(weights) @ BSpline.design_matrix(times, knots, _DEGREE, extrapolate=True)
        jerk = sparse.diags([-1.0, 3.0, -3.0, 1.0], range(4), (pieces + _DEGREE - 3, pieces + _DEGREE))
        normal = basis.T @ basis + smoothing * (weights @ weights) / pieces * (jerk.T @ jerk)
        fitted = level + basis @ spsolve(normal.tocsc(), basis.T @ (weights * (values - level))) / weights
        return fitted, weights * (fitted - values)

    pieces = 1
    allowed = (_MISFIT_RATIO + 1 / math.sqrt(count)) ** 2 / 12
    while 2 * (pieces + _DEGREE) < count:
        fitted, residuals = fit(pieces, _MIN_SMOOTHING)
        if np.mean(residuals**2) <= allowed and np.abs(residuals).max() <= 0.9:
            break
        pieces = math.ceil(1.25 * pieces)
    else:
        return None
    least = np.mean(fit(2 * pieces, _MIN_SMOOTHING)[1] ** 2) * (
        1 + _SMOOTHING_ALLOWANCE * (2 * pieces + _DEGREE) / count
    )
    candidates = (fit(2 * pieces, smoothing) for smoothing in 10.0 ** np.arange(2, -12, -0.5))
    return next((curve for curve, residuals in candidates if np.mean(residuals**2) <= least), fitted)
