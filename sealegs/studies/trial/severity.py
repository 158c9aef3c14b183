"""How rough a sea is from moment to moment, so that a failure can be laid to the waves that came before it.

Severity is the largest felt acceleration of the last few seconds. It is given as a grade: the logarithm of
its ratio to a rare peak of the same sea, in the steps by which the heights tried grow. So the next grade
feels as this one does at the next height.
"""

import math

import numpy as np
from scipy.fft import ifft, next_fast_len
from scipy.ndimage import maximum_filter1d

from sealegs.arrays import Array
from sealegs.assembly.seas import sea_response
from sealegs.files import Files
from sealegs.models.sea.keys import Sea
from sealegs.models.sea.seaway import unit_sea
from sealegs.models.sea.waves import Response, fade_in, specific_force

STEP = 0.025  # between the logarithms of heights, and of severities
GRADES = np.arange(-80, 36)
WEIGHTS = np.array([1, 1, 0.3])  # of accelerations: a vertical one upsets a robot less than a level one
INTERVAL = 0.25  # s between the moments that are graded

_MEMORY = 4.0  # s
_REFERENCE_PEAK = 2.75  # standard deviations along the roughest direction, which is grade zero
_MOMENTS = 2**17  # the nine hours in which the grades are counted
_WAVES = 8192
_TAIL = 0.02  # of the time, beyond which those hours have too few peaks to count
_LONGER = 64  # a transform than its episode, so that no wave's phase is over 0.05 rad out by the end


class SeverityModel:
    """This model grades the severity of the sea at one heading and period, at any height."""

    def __init__(self, sea: Sea, files: Files) -> None:
        self._sea = sea.model_copy(update={"significant_height": 1.0})
        self._files = files
        response, _ = sea_response(unit_sea(sea), 0, files, _WAVES)
        amplitudes = specific_force(response) * WEIGHTS
        variance = np.linalg.eigvalsh((amplitudes.conj().T @ amplitudes).real / 2)[-1]
        level = (amplitudes[:, :2].conj().T @ amplitudes[:, :2]).real
        # The level direction [rad] along which the deck accelerates most. Its opposite is as good.
        self.direction = math.atan2(2 * level[0, 1], level[0, 0] - level[1, 1]) / 2
        self.reference_peak = _REFERENCE_PEAK * math.sqrt(max(variance, 1e-24))  # m/s², in a sea of one metre
        self.shares = _shares(self.grades(accelerations(response, _MOMENTS)))

    def during(self, seed: int, start: float, end: float) -> np.ndarray:
        """Return an episode's grades from `start` to `end` [s]. The last is that of its end."""
        response, _ = sea_response(self._sea, seed, self._files)
        times = np.arange(1 + round(end / INTERVAL), dtype=float) * INTERVAL
        record = accelerations(response, next_fast_len(_LONGER * len(times)))[:, : len(times)]
        first = min(round(start / INTERVAL), len(times) - 1)
        return self.grades(record * fade_in(times, self._sea.ramp))[first:]

    def grades(self, record: Array) -> np.ndarray:
        """Return indices into `GRADES`, from the accelerations in a sea of one metre."""
        sizes = np.linalg.norm(record * WEIGHTS[:, None], axis=0)
        width = 1 + round(_MEMORY / INTERVAL)
        peaks = maximum_filter1d(sizes, width, origin=width // 2, mode="nearest")
        grades = np.log(np.maximum(peaks / self.reference_peak, 1e-9)) / STEP
        return np.asarray(grades.round().clip(GRADES[0], GRADES[-1]) - GRADES[0]).astype(int)


def accelerations(response: Response, moments: int) -> Array:
    """Return the specific force [m/s²] by [axis, moment].

    Each wave is moved to the nearest frequency that repeats in that time.
    """
    spectrum = np.zeros((3, moments), np.complex64)
    places = np.rint(response.encounter_frequencies * INTERVAL * moments / (2 * np.pi)).astype(int) % moments
    np.add.at(spectrum.T, places, specific_force(response))
    return np.asarray(ifft(spectrum, norm="forward").real)


def _shares(grades: np.ndarray) -> Array:
    """Return the share of the time at each grade. The rarest follow Rayleigh's law of Gaussian peaks."""
    at_least = np.cumsum(np.bincount(grades, minlength=len(GRADES))[::-1])[::-1] / len(grades)
    first = np.flatnonzero(at_least >= _TAIL)[-1]
    edges = _REFERENCE_PEAK * np.exp(STEP * (GRADES[first:] - 0.5))
    at_least[first:] = at_least[first] * np.exp((edges[0] ** 2 - edges**2) / 2)
    return np.asarray(-np.diff(at_least, append=0.0))
