"""Robots whose rates of failure are known, because they are a formula on the workboat's beam seas."""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

import sealegs
from sealegs.arrays import Array
from sealegs.assembly.seas import sea_response
from sealegs.files import Files
from sealegs.studies.trial.severity import INTERVAL, SeverityModel, accelerations

DURATION = 600.0
_MOMENTS = round(DURATION / INTERVAL)
_LOWEST = 0.02  # of a robot's scale of height; it is below any sea that is tried
_TIMES = INTERVAL * np.arange(_MOMENTS)


class Seas(NamedTuple):
    """These are records of the sea by [episode, moment], with accelerations over their reference peaks."""

    level: Array
    fore_aft: Array
    grades: np.ndarray
    shares: Array


@functools.cache
def seas(hours: int) -> Seas:
    keys = {"heading": np.pi / 2, "peak_period": 4.8, "significant_height": 1.0, "random_amplitudes": True}
    sea = sealegs.load("workboat", {f"deck.sea.{key}": value for key, value in keys.items()}).deck.sea
    assert sea
    files = Files()
    parts = []
    severities = SeverityModel(sea, files)
    for seed in range(1, 1 + hours // 10):
        record = accelerations(sea_response(sea, seed, files, 8192)[0], 60 * _MOMENTS)
        level = np.hypot(*record[:2]) / severities.reference_peak
        fore_aft = abs(record[0]) / 2.75 / record[0].std()
        parts.append([each.reshape(-1, _MOMENTS) for each in (level, fore_aft, severities.grades(record))])
    levels, fore_afts, grades = map(np.vstack, zip(*parts, strict=True))
    return Seas(levels, fore_afts, grades, severities.shares)


class Robot(NamedTuple):
    """A synthetic robot's `hazard` gives failures an hour, from a scaled height and the accelerations."""

    hazard: Callable[[float, Array, Array], np.ndarray | float]
    delay: float = 0.0  # s before it can fail at all
    lag: float = 0.0  # s, on average, until a failure is seen
    lifetime: float = np.inf  # s after which it fails in any sea

    def cumulative_hazard(self, height: float, bank: Seas, rows: int | slice) -> Array:
        """Return the cumulative hazard at the end of each moment."""
        level = bank.level[rows]
        hazard = self.hazard(height, level, bank.fore_aft[rows]) * (self.delay <= _TIMES) + 0 * level
        return np.cumsum(np.where(self.lifetime > _TIMES, hazard, 1e9) * INTERVAL / 3600, axis=-1)

    def episode(self, height: float, bank: Seas, random: np.random.Generator) -> tuple[np.ndarray, bool]:
        """Draw an episode, and return its grades and whether it failed."""
        row = int(random.integers(len(bank.level)))
        end = int(np.searchsorted(self.cumulative_hazard(height, bank, row), random.exponential()))
        end += round(random.exponential(self.lag) / INTERVAL)
        return bank.grades[row, : end + 1], end < _MOMENTS

    def rate(self, height: float, bank: Seas) -> float:
        """Return the failures over the hours at risk, in episodes of the trial's length."""
        survival = np.exp(-self.cumulative_hazard(height, bank, slice(None)))
        failures = (1 - survival[:, -1]).sum()
        return float(3600 * failures / (INTERVAL * survival.sum() + (self.lag + INTERVAL) * failures))

    def limit(self, rate: float, bank: Seas) -> float:
        if self.rate(_LOWEST, bank) > rate:
            return 0.0
        return float(brentq(lambda at: np.log(self.rate(at, bank) / rate + 1e-3), _LOWEST, 3, xtol=1e-3))


def through(heights: list[float], rates: list[float]) -> Callable[..., float]:
    """Return a hazard that joins counted rates by power laws, and extends the lowest of them."""
    x = np.log(np.divide(heights, heights[0]))
    y = np.log(rates)
    y = np.r_[y[0] - 9 * (y[1] - y[0]) / x[1], y]
    x = np.r_[-9, x]
    return lambda height, *_: float(np.exp(np.interp(np.log(height), x, y)))


def peaks(height: float, level: Array, *_: Array) -> Array:
    return 150 * (height * level) ** 8


POLICY = through([1.15, 1.35, 1.6, 2.0, 2.6], [1.06, 3.9, 17, 59, 119])

# These fail at any moment alike, so single waves say nothing of them.
ROBOTS = {
    "With rates counted for a policy": Robot(POLICY),
    "With rates counted for a planner": Robot(through([2.35, 2.7, 3.1, 3.6], [0.82, 7.3, 23, 37])),
    "A power law": Robot(lambda height, *_: min(height**6, 2000)),
    "A rate in proportion to the height": Robot(lambda height, *_: height),
    "The Gaussian law": Robot(lambda height, *_: 600 * np.exp(-np.log(600) / height**2)),
    "A sharp threshold": Robot(lambda height, *_: 200.0 * (height > 1)),
    "0.3 failures an hour in a calm": Robot(lambda height, *_: 0.3 + POLICY(height)),
    "3 failures an hour in a calm": Robot(lambda height, *_: 3 + POLICY(height)),
    "It fails only after four minutes": Robot(POLICY, delay=240.0),
}
# And these fail in the worst waves, though none just as the fit assumes.
ROBOTS |= {
    "As the eighth power of the peak": Robot(peaks, lag=2.0),
    "The same, seen 10 s late on average": Robot(peaks, lag=10.0),
    "At any peak past a level": Robot(lambda height, level, _: 1e7 * (height * level > 1.3), lag=1.0),
    "Half by the peak and half by the height": Robot(
        lambda height, level, _: 20 * height**10 * level**5, lag=1.0
    ),
    "At peaks of a lesser axis": Robot(lambda height, _, fore_aft: peaks(height, fore_aft), lag=1.0),
    "At peaks, and by a slow drift": Robot(
        lambda height, level, _: peaks(height, level) + height**3, lag=1.0
    ),
    "At peaks, and 0.3 times an hour in a calm": Robot(
        lambda height, level, _: peaks(height, level) + 0.3, lag=1.0
    ),
    "At peaks, or else after eight minutes": Robot(peaks, lag=1.0, lifetime=480.0),
}
