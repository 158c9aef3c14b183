"""Compare the facings of one sea condition, from a few failures at each.

Alone, those few say little of a limit. But the facings meet the same sea, so they are taken to share one
curve of the rate against the height, each shifted along it. The shifts are normally distributed, with an
unknown spread. So every episode informs the curve, and each facing's own need only place it.
"""

import functools
import math
from collections.abc import Sequence

import numpy as np

from sealegs.arrays import Array
from sealegs.studies.trial.limit_search import Limit
from sealegs.studies.trial.rate_curves import CURVES, LOCATIONS
from sealegs.studies.trial.rate_search import RateSearch
from sealegs.studies.trial.severity import STEP

_SPREADS = (0.1, 0.2, 0.4)  # of the logarithm of the facings' limits, each as likely beforehand
_MANY_HOURS = 0.25  # of all
_TIE_SIGMAS = (0.8, 2.0)  # by which another must be lower: at first, and once it is measured
_MEASURED = 3  # episodes that lasted
_SIGMAS = 1.96  # to the ends of an interval


class FacingFit:
    """This is the posterior of each facing's shift, which is the logarithm of a ratio of heights."""

    def __init__(self, searches: Sequence[RateSearch]) -> None:
        self.searches = searches
        self.shifts, self.errors = _shifts(searches)
        self.worst = int(self.shifts.argmin())
        # One that has had many of the hours keeps its place in a near tie, or each would be measured in turn.
        hours = np.array([search.simulated for search in searches])
        tried = int(hours.argmax())
        lead = self.shifts[tried] - self.shifts[self.worst]
        doubt = math.hypot(self.errors[tried], self.errors[self.worst])
        passes = searches[tried].episodes - int(searches[tried].failures.sum())
        if hours[tried] >= _MANY_HOURS * hours.sum() and lead < _TIE_SIGMAS[passes >= _MEASURED] * doubt:
            self.worst = tried
        merits = np.where(np.arange(len(searches)) == self.worst, -np.inf, self.shifts)
        self.best = int(merits.argmax())

    def limits(self) -> list[Limit]:
        """Return each facing's limit. The worst one's rests on its own episodes, as in a trial of it alone.

        The others are scaled from that. Its interval reaches down as far as any of theirs.
        """
        own = self.searches[self.worst].limit()
        if not own.significant_height:  # there is nothing to scale
            return [search.limit() for search in self.searches]
        middle = own.significant_height
        apart = self.shifts - self.shifts[self.worst]
        doubts = np.hypot(self.errors, self.errors[self.worst])
        below = math.log(middle / own.low) if own.low else math.inf
        above = math.log(own.high / middle) if own.high else math.inf
        limits = [
            Limit(
                _height(search, middle * math.exp(shift)),
                _height(
                    search,
                    min(middle * math.exp(shift - math.hypot(below, _SIGMAS * doubt)), search.heights[-1]),
                )
                or 0.0,
                _height(search, middle * math.exp(shift + math.hypot(above, _SIGMAS * doubt))),
            )
            for search, shift, doubt in zip(self.searches, apart, doubts, strict=True)
        ]
        limits[self.worst] = own
        limits[self.worst] = own._replace(low=min(limit.low for limit in limits))
        return limits


def _height(search: RateSearch, height: float) -> float | None:
    return float(f"{height:.3g}") if height <= search.heights[-1] else None


def _shifts(searches: Sequence[RateSearch]) -> tuple[Array, Array]:
    """Return the mean and the standard deviation of each facing's shift from the middle of them all."""
    likelihoods = [search.location_likelihood() for search in searches]
    starts = [math.log(search.heights[0] / searches[0].heights[0]) for search in searches]
    evidence = []
    moments = []
    for spread in _SPREADS:
        # By [facing, power of the shift, the middle's location, curve].
        parts = np.array(
            [_kernels(spread, start) @ own for start, own in zip(starts, likelihoods, strict=True)]
        )
        marginals = np.maximum(parts[:, 0], 1e-30)
        logs = np.log(marginals).sum(axis=0, dtype=float) + np.log(CURVES["prior"])
        weights = np.exp(logs - logs.max())
        evidence.append(logs.max() + math.log(weights.sum()))
        moments.append(np.tensordot(parts[:, 1:] / marginals[:, None], weights / weights.sum()))
    shares = np.exp(np.subtract(evidence, max(evidence)))
    means, squares = np.average(moments, axis=0, weights=shares).T
    return means, np.sqrt(np.maximum(squares - means**2, STEP**2 / 12))


@functools.lru_cache(maxsize=16)
def _kernels(spread: float, start: float) -> np.ndarray:
    """Return the density of a shift, times its powers 0 to 2, by [power, middle location, location]."""
    locations = STEP * np.arange(LOCATIONS)
    shifts = locations + start - locations[:, None]
    density = np.exp(-((shifts / spread) ** 2) / 2) / spread
    return np.array([np.where(density > 1e-12, density, 0) * shifts**power for power in range(3)], np.float32)
