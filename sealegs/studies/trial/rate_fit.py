"""The rate of failure against wave height, from when each failure came and how rough the sea then was.

A high sea is made of the waves that are rare in a lower one. So its episodes show which waves a robot fails
in and which it rides out, and the spectrum says how often a lower sea brings each. Bayes' rule on a grid of
curves, floors and locations carries the doubt about each into the limit's interval. That includes the doubt
whether the latest waves matter at all.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import gaussian_filter
from scipy.special import gammaincinv

from sealegs.arrays import Array
from sealegs.studies.trial.limit_search import CONFIDENCE, Limit
from sealegs.studies.trial.rate_curves import (
    BELOW,
    CURVES,
    EXPONENTS,
    FLOOR_PRIOR,
    FLOORS,
    LEVELS,
    LOADS,
    LOCATIONS,
    LOWEST_CEILING,
    SHAPES,
    load_rates,
    mean_rates,
)
from sealegs.studies.trial.severity import GRADES, STEP

TAILS = ((1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2)

_DELAYED_SHARE = 0.15  # of failures, that are seen only after the waves that caused them have passed
_POOLED_SHARE = 0.8  # of the prior of a curve's shape that comes from the robot's other headings and periods
_SPAN = LEVELS + len(GRADES) - 1  # of the loads that are felt, from the lowest height's lowest grade
_STEPS = LOCATIONS + LEVELS - 1  # from h₀ to a height, from the highest location to the lowest height
# Steps from a height to its load, by [γ, grade].
_SHIFTS = np.rint(EXPONENTS[:, None] * GRADES).clip(*GRADES[[0, -1]]).astype(int) - GRADES[0]
# These set the curves' logarithms end to end, so that one look-up inverts all.
_CURVE_OFFSETS = 100.0 * np.arange(len(CURVES))
_TABLE_ROWS = np.arange(_STEPS * len(CURVES), dtype=float)
_SHAPE_PRIOR = np.bincount(CURVES["shape"], CURVES["prior"]) / CURVES["prior"].sum()
_WITHIN_SHAPE = CURVES["prior"] / np.bincount(CURVES["shape"], CURVES["prior"])[CURVES["shape"]]


class Priors(NamedTuple):
    """These priors of the shapes and floors come from what the same robot showed in other seas."""

    shapes: Array
    floors: Array


def rate_heights(highest: float) -> list[float]:
    return [float(f"{height:.4g}") for height in highest * np.exp(STEP * np.arange(1 - LEVELS, 1))]


class RateFit:
    """This is the posterior of the failure rate in one sea condition.

    `shares` are the shares of the time that its sea spends at each grade of severity.
    """

    def __init__(self, heights: list[float], shares: Array) -> None:
        self.heights = np.array(heights)
        self._shares = shares
        self.hours = np.zeros(LEVELS)  # at risk, by level
        self.failures = np.zeros(LEVELS, int)
        self._by_severity = np.zeros((2, _SPAN))  # the same, by level and grade together
        self._priors = Priors(_SHAPE_PRIOR, FLOOR_PRIOR)
        # [steps from h₀, curve]: the mean rate over all the waves of a sea.
        self._means = _summed([np.bincount(shifts, shares, len(GRADES)) for shifts in _SHIFTS], mean_rates())
        rising = np.maximum.accumulate(self._means)
        self._log_means = np.log(rising.T, dtype=float, order="C") + _CURVE_OFFSETS[:, None]
        self._exposure = np.zeros((len(EXPONENTS), _SPAN))  # hours at each load
        self._pending: list[tuple[int, int]] = []  # the level and grade of failures not yet in the likelihood
        self._log_likelihood = np.zeros((LOCATIONS, len(FLOORS), len(CURVES)), np.float32)
        self._cdf: np.ndarray | None = None

    def add(self, level: int, hours: float, grades: np.ndarray, failed: bool) -> None:
        """Count one episode, from its hours at risk and its grades of severity at even intervals."""
        self.hours[level] += hours
        self.failures[level] += failed
        own = np.bincount(grades, minlength=len(GRADES)) / len(grades)
        self._by_severity[0, level : level + len(GRADES)] += hours * own
        self._by_severity[1, level + grades[-1]] += failed
        spent = (1 - _DELAYED_SHARE) * own + _DELAYED_SHARE * self._shares
        for exposure, shifts in zip(self._exposure, _SHIFTS, strict=True):
            exposure += np.bincount(level + shifts, hours * spent, _SPAN)
        self._pending += [(level, grades[-1])] * failed
        self._cdf = None

    def limit_at(self, rate: float) -> Limit:
        """Return the highest sea with at most `rate` failures an hour, allowing for the grid's step."""
        middle, low, high = self.levels_at(rate, (0.5, *TAILS))
        low = self._height(min(low - 0.25, LEVELS - 1)) or 0.0
        return Limit(self._height(middle), low, self._height(high + 0.5))

    def levels_at(self, rate: float, shares: tuple[float, ...]) -> Array:
        """Return quantiles of the level that has this rate: −1 below the range, and `LEVELS` above it."""
        below = self._cumulative()
        prior = self._prior().ravel()
        weights = below[-1].ravel() * prior
        kept = np.flatnonzero(weights > 1e-5 * weights.sum())
        wanted = np.multiply(shares, weights[kept].sum())
        starts = BELOW - self._steps_to(rate).ravel()[kept]
        low = np.full(len(shares), -1.0)
        high = np.full(len(shares), float(LEVELS))
        for _ in range(11):
            middle = (low + high) / 2
            parts, places = np.modf(np.minimum(np.maximum(middle[:, None] + starts, 0), LOCATIONS - 1e-6))
            cells = places.astype(np.intp) * len(prior) + kept
            before = below.take(cells)
            after = below.take(cells + len(prior))
            short = (before + parts * (after - before)) @ prior[kept] < wanted
            low = np.where(short, middle, low)
            high = np.where(short, high, middle)
        return np.asarray((low + high) / 2)

    def calm_rate(self) -> float:
        """Return an upper bound on the rate in a calm [1/h], by counting alone, if no wave lessens it.

        The counts are of the lowest seas, or of the mildest moments of all seas.
        """
        counts = (self.hours, self.failures), self._by_severity
        return min(
            float((gammaincinv(np.cumsum(failures) + 1, TAILS[1]) / np.maximum(np.cumsum(hours), 1e-9)).min())
            for hours, failures in counts
        )

    def log_evidence(self) -> tuple[Array, Array]:
        """Return the log marginal likelihood of each shape, and of each floor, relative to the best."""
        weights = self._cumulative()[-1]
        shapes = np.bincount(CURVES["shape"], FLOOR_PRIOR @ weights * _WITHIN_SHAPE)
        floors = weights @ CURVES["prior"]
        # Quick failures in high seas fit a high floor as well as a curve, and many fits would add that up.
        high = FLOORS > LOWEST_CEILING
        floors = np.where(high, np.minimum(floors, floors[~high][-1]), floors)
        return np.log(shapes / shapes.max() + 1e-30), np.log(floors / floors.max() + 1e-30)

    def location_likelihood(self) -> np.ndarray:
        """Return the likelihood by [location of h₀, curve], with the floors summed out."""
        cumulative = self._priors.floors.astype(np.float32) @ self._cumulative()
        likelihood = np.diff(cumulative, axis=0)
        return np.where(likelihood > 1e-12, likelihood, 0)

    def height_of(self, levels: Array) -> Array:
        return np.asarray(self.heights[0] * np.exp(STEP * levels))

    def _height(self, level: float) -> float | None:
        if level > LEVELS - 1:
            return None
        return 0.0 if level < 0 else float(f"{self.height_of(np.array(level)):.3g}")

    def _steps_to(self, rate: float) -> Array:
        """Return the steps from h₀ to this rate, by [floor, curve]. ±999 stands for never and always."""
        wanted = np.log(np.maximum(rate - FLOORS, 1e-30))[:, None] + _CURVE_OFFSETS
        rows = np.interp(wanted, self._log_means.ravel(), _TABLE_ROWS) - _STEPS * np.arange(len(CURVES))
        steps = np.where(wanted < self._log_means[:, -1], rows.clip(0) + BELOW - LOCATIONS + 0.5, 999)
        return np.where((rate > FLOORS)[:, None], steps, -999)

    def _cumulative(self) -> np.ndarray:
        """Return the Poisson likelihood by [location, floor, curve], summed up to each location of h₀."""
        if self._cdf is None:
            for level, grade in self._pending:
                loads = level + _SHIFTS[:, grade]
                now = [table[at : at + LOCATIONS] for table, at in zip(load_rates(), loads, strict=True)]
                mean = self._means[level : level + LOCATIONS]
                rates = (1 - _DELAYED_SHARE) * np.hstack(now) + _DELAYED_SHARE * mean
                self._log_likelihood += np.log(rates[::-1, None] + FLOORS[:, None].astype(np.float32))
            below = np.zeros((LOCATIONS + 1, *self._log_likelihood.shape[1:]), np.float32)
            expected = _summed(list(self._exposure), load_rates())[::-1, None]
            logs = np.subtract(self._log_likelihood, expected, out=below[1:])
            logs -= (self.hours.sum() * FLOORS[:, None]).astype(np.float32)
            logs -= logs.max()
            np.exp(np.maximum(logs, -60, out=logs), out=logs)
            for place in range(LOCATIONS):  # quicker than cumsum along a first axis
                below[place + 1] += below[place]
            self._cdf = below
            self._pending = []
        return self._cdf

    def _prior(self) -> Array:
        return np.outer(self._priors.floors, self._priors.shapes[CURVES["shape"]] * _WITHIN_SHAPE)


def share_priors(fits: list[RateFit]) -> None:
    """Give each fit priors from the evidence of the others.

    One robot has one rate in a calm, and curves of much the same shape at every heading and period.
    """
    if len(fits) < 2:
        return
    shapes, floors = (np.array(part) for part in zip(*(fit.log_evidence() for fit in fits), strict=True))
    for fit, own_shapes, own_floors in zip(fits, shapes, floors, strict=True):
        others = _normalized(_SHAPE_PRIOR, shapes.sum(axis=0) - own_shapes)
        blurred = gaussian_filter(others.reshape(SHAPES), (0.5, 1.0), mode="reflect").ravel()
        calm = _normalized(FLOOR_PRIOR, floors.sum(axis=0) - own_floors)
        pooled = _POOLED_SHARE * blurred + (1 - _POOLED_SHARE) * _SHAPE_PRIOR
        fit._priors = Priors(pooled, calm + 1e-4 * FLOOR_PRIOR)


def _summed(weights: list[np.ndarray], tables: list[Array]) -> np.ndarray:
    """Return the weighted sums of the rates at successive loads, by [first load, curve].

    There is one row of weights for each γ.
    """
    sums = []
    for own, table in zip(weights, tables, strict=True):
        padded = np.pad(np.where(own > 1e-12, own, 0).astype(np.float32), len(LOADS) - len(own))
        sums.append(np.ascontiguousarray(sliding_window_view(padded, len(LOADS))[::-1]) @ table)
    return np.hstack(sums)


def _normalized(prior: Array, log_evidence: Array | float) -> Array:
    weights = prior * np.exp(log_evidence - np.max(log_evidence))
    return np.asarray(weights / weights.sum())
