"""Build the six motions of a scenario's `[deck.sea]`, within the limits of the theory behind them."""

import math
from dataclasses import dataclass

import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError
from sealegs.models.deck.motions.signals import SPARE_KNOTS, Sampled
from sealegs.models.sea.keys import Sea
from sealegs.models.sea.vessel import Vessel
from sealegs.models.sea.waves import (
    GRAVITY,
    WAVES,
    Response,
    SeaState,
    Waves,
    fade_in,
    make_waves,
    motion_response,
    specific_force,
)

_STREAM = 6  # of random numbers, after the six axes' own
_MAX_STEEPNESS = 1 / 15  # significant height over the peak's wavelength
_KNOT_PHASE = 0.35  # rad that the quickest wave that matters turns between knots
_BLOCK = 2000  # knots that are summed at once
NOTABLY_UNCOVERED = 0.1  # the share of a sea's energy outside the RAOs' frequencies that gets a warning


def max_linear_height(sea: Sea) -> float:
    """Return the significant height [m] past which waves of this period break too often for linear theory."""
    return _MAX_STEEPNESS * GRAVITY * sea.peak_period**2 / (2 * math.pi)


def unit_sea(sea: Sea) -> Sea:
    """Return the sea a metre high, with exactly its spectrum's energy, so that its RMS figures scale."""
    return sea.model_copy(update={"significant_height": 1.0, "random_amplitudes": False})


def sea_state(sea: Sea) -> SeaState:
    return SeaState(*(getattr(sea, key) for key in SeaState._fields))


def _seed(sea: Sea, seed: int) -> tuple[int, int]:
    return seed if sea.seed is None else sea.seed, _STREAM


def sea_waves(sea: Sea, seed: int, count: int = WAVES) -> Waves:
    """Draw the waves that move the vessel, which need none of its files."""
    return make_waves(sea_state(sea), _seed(sea, seed), count)


def vessel_response(sea: Sea, vessel: Vessel, seed: int, count: int) -> tuple[Response, list[str]]:
    """Return the vessel's response to a sea, and warnings where that is beyond its RAOs or the theory."""
    response = motion_response(vessel, sea_state(sea), _seed(sea, seed), count)
    cautions = []
    if response.uncovered > NOTABLY_UNCOVERED:
        periods = 2 * math.pi / vessel.frequencies[[-1, 0]]
        cautions.append(
            f"{response.uncovered:.0%} of the energy of a sea with a peak_period of "
            f"{sea.peak_period:g} s lies "
            f"outside the periods of {vessel.name}, {periods[0]:.3g} to {periods[1]:.3g} s, and moves nothing"
        )
        if response.uncovered > 0.5:
            raise InputError(cautions[0])
    if sea.significant_height > max_linear_height(sea):
        cautions.append(
            f"a sea of {sea.significant_height:g} m is too steep for linear theory at a peak_period of "
            f"{sea.peak_period:g} s, which holds up to {max_linear_height(sea):.2g} m"
        )
    return response, cautions


class Seaway:
    """The six motions, which fade in from rest at time zero."""

    def __init__(self, response: Response, ramp: float) -> None:
        self._response = response
        self._ramp = ramp
        self._latest: tuple[tuple[float, float], Array, Array] | None = None
        sizes = np.abs(specific_force(response)).sum(axis=1)
        quickest = np.abs(response.encounter_frequencies[sizes >= 0.01 * sizes.max()]).max()
        self._spacing = min(_KNOT_PHASE / max(quickest, 1.0), ramp / 20 if ramp else np.inf)

    def knots(self, first: float, last: float) -> tuple[Array, Array]:
        """Return a spline's knots, since summing at every physics step would cost more than the physics."""
        if self._latest is None or self._latest[0] != (first, last):
            numbers = np.arange(first // self._spacing - SPARE_KNOTS, last // self._spacing + SPARE_KNOTS + 2)
            times = self._spacing * numbers
            encounter_frequencies, amplitudes, *_ = self._response
            blocks = np.array_split(times, 1 + len(times) // _BLOCK)
            positions = np.concatenate(
                [(np.exp(1j * np.outer(part, encounter_frequencies)) @ amplitudes).real for part in blocks]
            )
            self._latest = (first, last), times, fade_in(times, self._ramp) * positions.T
        return self._latest[1:]


@dataclass(frozen=True)
class SeaAxis:
    seaway: Seaway
    axis: int

    def sample(self, times: Array) -> Array:
        knots, positions = self.seaway.knots(times.min(), times.max())
        return Sampled(knots, positions[self.axis]).sample(times)
