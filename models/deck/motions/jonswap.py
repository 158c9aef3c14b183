"""Irregular motion with a JONSWAP spectrum. It is the deck's own, not that of waves under a hull."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from sealegs.arrays import Array
from sealegs.fields import NonNegative, Positive, Seed
from sealegs.models.deck.motions.axis import AxisContext, AxisTable
from sealegs.models.deck.motions.signals import SPARE_KNOTS, Sampled

_BAND = (0.5, 3.0)  # in multiples of the peak frequency
_COMPONENTS = 128
_KNOTS_PER_PEAK_PERIOD = 48
_STREAMS = ("x", "z", "pitch", "y", "roll", "yaw")  # of random numbers; saved seeds rest on this order


def spectrum_shape(frequency: Array, gamma: float) -> Array:
    """The spectral density up to a factor, at frequencies in multiples of the peak's."""
    width = np.where(frequency <= 1, 0.07, 0.09)
    peak = np.exp(-((frequency - 1) ** 2) / (2 * width**2))
    return np.asarray(frequency**-5 * np.exp(-1.25 * frequency**-4) * gamma**peak)


@dataclass(frozen=True)
class Jonswap:
    significant_height: float  # four standard deviations, in the axis's unit
    peak_period: float  # s
    gamma: float  # peak enhancement
    seed: tuple[int, ...]

    def sample(self, times: Array) -> Array:
        random = np.random.default_rng(self.seed)
        # One random frequency in each bin keeps the sum from repeating.
        bins = (np.arange(_COMPONENTS) + random.random(_COMPONENTS)) / _COMPONENTS
        frequencies = _BAND[0] + (_BAND[1] - _BAND[0]) * bins
        phases = 2 * np.pi * random.random(_COMPONENTS)
        density = spectrum_shape(frequencies, self.gamma)
        amplitudes = self.significant_height / 4 * np.sqrt(2 * density / density.sum())

        # Summing at every physics step would cost more than the physics, so a spline fills in.
        spacing = self.peak_period / _KNOTS_PER_PEAK_PERIOD
        first, last = np.floor(times.min() / spacing), np.ceil(times.max() / spacing)
        knots = spacing * np.arange(first - SPARE_KNOTS, last + SPARE_KNOTS + 1)
        positions = np.zeros_like(knots)
        for amplitude, frequency, phase in zip(amplitudes, frequencies, phases, strict=True):
            positions += amplitude * np.sin(2 * np.pi * frequency / self.peak_period * knots + phase)
        return Sampled(knots, positions).sample(times)


class JonswapTable(AxisTable):
    kind: Literal["jonswap"] = "jonswap"
    significant_height: NonNegative
    peak_period: Annotated[Positive, Field(ge=0.1)]
    gamma: Annotated[Positive, Field(ge=1, le=20)] = 3.3
    seed: Seed | None = None  # the scenario's, if absent

    def build(self, context: AxisContext) -> Jonswap:
        seed = context.seed if self.seed is None else self.seed
        stream = _STREAMS.index(context.axis)
        return Jonswap(self.significant_height, self.peak_period, self.gamma, (seed, stream))

    @property
    def main_period(self) -> float:
        return self.peak_period
