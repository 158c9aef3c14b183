"""Find the highest sea in which nine episodes in ten pass, from as few episodes as will do.

The chance of passing at a height h is taken to be 0.9^((h / limit)^β): failures come at random, at a rate
that grows as some power of the height. Bayes' rule on a grid gives the limit, whatever β is, and the next
heights to try.
"""

from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array

PASS_RATE = 0.9
CONFIDENCE = 0.95
LEVELS = 72  # heights that are tried, in equal ratios

_RANGE = 40.0  # the highest of them over the lowest
_WEIBULL_SHAPES = np.geomspace(2, 60, 24)  # β
_TARGET_CHANCES = (0.85, 0.65, 0.9, 0.75)  # the chances of passing at a round's heights
_PASSES_AT_TOP = 29  # passes in a row at the top; with a chance of 0.9, that happens once in twenty
_FAILURES_AT_BOTTOM = 8  # failures at the bottom, with no pass anywhere


class Limit(NamedTuple):
    """A limit is a height and its interval [m]. None is above the range tried, and zero is below it."""

    significant_height: float | None
    low: float
    high: float | None


def failure_rate(chance: Array | float, duration: float) -> Array:
    """Return the Poisson rate of failure [1/h] that gives an episode this chance of passing."""
    return np.asarray(-np.log(chance) * 3600 / duration)


def heights_up_to(highest: float) -> list[float]:
    return [float(f"{height:.3g}") for height in np.geomspace(highest / _RANGE, highest, LEVELS)]


class PassSearch:
    def __init__(self, heights: list[float], episodes: int, duration: float = 60.0) -> None:
        self.heights = np.array(heights)
        self._episodes = episodes
        self._duration = duration
        self.tried: list[tuple[int, bool]] = []  # the level, and whether it passed
        self._limits = np.geomspace(heights[0] / 2, 2 * heights[-1], 400)
        ratios = self.heights[:, None, None] / self._limits[:, None]
        chances = np.exp(np.log(PASS_RATE) * np.exp(np.log(ratios) * _WEIBULL_SHAPES).clip(max=1e3))
        self._chances = np.clip(chances, 1e-4, 1 - 1e-4)  # [level, limit, β]
        self._log_likelihood = np.zeros(self._chances.shape[1:])
        self._counted = 0

    def next_levels(self) -> list[int]:
        """Return the next round's heights, as indices into `heights`, or none once the search is over."""
        top = len(self.heights) - 1
        passes = [passed for _, passed in self.tried]
        always_passes = all(passes) and self.tried.count((top, True)) >= _PASSES_AT_TOP
        always_fails = not any(passes) and self.tried.count((0, False)) >= _FAILURES_AT_BOTTOM
        if always_passes or always_fails:
            return []
        if not self.tried:
            return [round(top * share) for share in (0.5, 0.7, 0.85, 1.0)][: self._episodes]
        expected = self.curve()
        targets = _TARGET_CHANCES[: self._episodes - len(self.tried)]
        return [int(np.abs(expected - target).argmin()) for target in targets]

    def limit(self) -> Limit:
        shares = np.array([1.0, 1 - CONFIDENCE, 1 + CONFIDENCE]) / 2
        middle, low, high = self._limits[np.searchsorted(np.cumsum(self._posterior().sum(axis=1)), shares)]
        low = self._within(min(low, self.heights[-1])) or 0.0
        return Limit(self._within(middle), low, self._within(high))

    def curve(self) -> Array:
        """Return the posterior chance of passing at each height."""
        return np.asarray(np.tensordot(self._chances, self._posterior()))

    def is_counted(self) -> bool:
        return True

    def curves(self) -> tuple[Array, Array]:
        return failure_rate(self.curve(), self._duration), self.heights[None]

    def _within(self, height: float) -> float | None:
        if height > self.heights[-1]:
            return None
        return 0.0 if height < self.heights[0] else float(f"{height:.3g}")

    def _posterior(self) -> Array:
        for level, passed in self.tried[self._counted :]:
            self._log_likelihood += np.log(self._chances[level] if passed else 1 - self._chances[level])
        self._counted = len(self.tried)
        posterior = np.exp(self._log_likelihood - self._log_likelihood.max())
        return np.asarray(posterior / posterior.sum())
