"""A vessel's six motions in an irregular sea, by linear theory in deep water."""

from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.models.deck.motions.jonswap import spectrum_shape
from sealegs.models.sea.vessel import Vessel

GRAVITY = 9.81  # m/s², for the waves
WAVES = 512  # that make up a sea

_BAND = (0.5, 6.0)  # in multiples of the peak frequency; it holds 99.9% of the energy
_GOLDEN = (5**0.5 - 1) / 2


class SeaState(NamedTuple):
    significant_height: float  # m
    peak_period: float  # s
    gamma: float
    heading: float  # rad, where the waves come from
    spreading: float  # rad, the circular standard deviation of their directions
    ship_speed: float  # m/s
    position: tuple[float, float, float]  # m from the RAOs' origin
    random_amplitudes: bool = False


class Response(NamedTuple):
    """A vessel's motion in a sea. Each axis is Re Σ amplitude · e^(i · rate · t)."""

    encounter_frequencies: Array  # rad/s, of encounter; negative where the ship overtakes the wave
    amplitudes: np.ndarray  # [wave, axis]
    waves: np.ndarray  # the water's own, at the origin
    uncovered: float  # the share of the sea's energy outside the vessel's frequencies


class Waves(NamedTuple):
    """A sea's components. The elevation at the vessel's origin is Re Σ amplitude · e^(i · rate · t)."""

    frequencies: Array  # rad/s
    encounter_frequencies: Array  # rad/s, of encounter
    headings: Array
    amplitudes: np.ndarray
    energy: Array  # each one's share

    @property
    def wavenumbers(self) -> Array:
        """The wavenumber vectors [rad/m], as [wave, x or y]. Phase grows upwave."""
        return np.asarray((self.frequencies**2 / GRAVITY * [np.cos(self.headings), np.sin(self.headings)]).T)


def make_waves(sea: SeaState, seed: tuple[int, ...], count: int = WAVES) -> Waves:
    """Draw one wave at a random frequency in each band, so that their sum never repeats."""
    random = np.random.default_rng(seed)
    ratios = _BAND[0] * (_BAND[1] / _BAND[0]) ** ((np.arange(count) + random.random(count)) / count)
    energy = spectrum_shape(ratios, sea.gamma) * ratios
    energy = energy / energy.sum()
    frequencies = 2 * np.pi / sea.peak_period * ratios
    waves = sea.significant_height / 4 * np.sqrt(2 * energy) * np.exp(2j * np.pi * random.random(count))
    headings = sea.heading + _directions(sea.spreading, (random.random() + _GOLDEN * np.arange(count)) % 1)
    encounter_frequencies = frequencies + frequencies**2 / GRAVITY * sea.ship_speed * np.cos(headings)
    if sea.random_amplitudes:  # only then is the sum Gaussian out to its rarest peaks
        waves *= np.sqrt(random.exponential(size=count))
    return Waves(frequencies, encounter_frequencies, headings, waves, energy)


def motion_response(
    vessel: Vessel, sea: SeaState, seed: tuple[int, ...], count: int = WAVES, linear_in: str | None = None
) -> Response:
    frequencies, encounter_frequencies, headings, waves, energy = make_waves(sea, seed, count)
    raos = vessel.response(sea.ship_speed, headings, frequencies, linear_in)
    raos[:, :3] += np.cross(raos[:, 3:], sea.position)
    outside = (frequencies < vessel.frequencies[0]) | (frequencies > vessel.frequencies[-1])
    return Response(encounter_frequencies, raos * waves[:, None], waves, float(energy[outside].sum()))


def fade_in(times: Array, ramp: float) -> Array:
    """Return the share of the sea that has ramped in at each time."""
    share = (times / ramp).clip(0, 1) if ramp else np.ones_like(times)
    return np.asarray(share - np.sin(2 * np.pi * share) / (2 * np.pi))


def _directions(spreading: float, shares: Array) -> Array:
    """Return quantiles of the cos²ˢ(θ/2) spreading function, with s = 2 / spreading² − 1."""
    if spreading < 1e-3:
        return np.zeros_like(shares)
    angles = np.linspace(-1, 1, 721) * min(np.pi, 6 * spreading)
    density = np.abs(np.cos(angles / 2)) ** (4 / spreading**2 - 2)
    below = np.r_[0, np.cumsum(density[1:] + density[:-1])]
    return np.interp(shares, below / below[-1], angles)


def rms(amplitudes: np.ndarray) -> Array:
    return np.asarray(np.sqrt((np.abs(amplitudes) ** 2).sum(axis=0) / 2))


def angular_acceleration(response: Response) -> np.ndarray:
    """Return the amplitudes of the deck's angular acceleration [rad/s²]."""
    return np.asarray(-(response.encounter_frequencies[:, None] ** 2) * response.amplitudes[:, 3:])


def specific_force(response: Response) -> np.ndarray:
    """Return the amplitudes of acceleration along the deck's axes, with the tilt's share of gravity."""
    amplitudes = response.amplitudes
    return np.asarray(
        -(response.encounter_frequencies[:, None] ** 2) * amplitudes[:, :3]
        + np.cross([0, 0, GRAVITY], amplitudes[:, 3:])
    )
