"""What a sea does to the ship, and to a person who stands on it.

These come from the spectrum, and not from runs. The sea is linear, so one of a metre gives every height.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from sealegs.arrays import Array
from sealegs.assembly.seas import sea_response
from sealegs.files import Files
from sealegs.models.deck.kinematics import PITCH, ROLL, Y, Z
from sealegs.models.sea.keys import Criteria, Sea
from sealegs.models.sea.seaway import sea_waves, unit_sea
from sealegs.models.sea.vessel import FREEBOARDS
from sealegs.models.sea.waves import GRAVITY, Response, angular_acceleration, rms, specific_force
from sealegs.studies.trial.route_motion import accelerations_along, edge_of

# Of a standing person, in metres: the centre of mass's height, and its distance to the soles' edges.
_CENTRE_HEIGHT = 0.91
_HALF_SOLE = 0.15
_HALF_STANCE = 0.23
_FACINGS = np.radians(range(0, 180, 15))
_WAVES = 2048
_HIGHEST = 100.0  # m
_START = np.zeros((1, 2))


@dataclass(frozen=True)
class LevelCrossings:
    """These are the statistics of Gaussian motions that each cross a level of their own."""

    margins: Array  # the level over the motion's RMS, in a sea of one metre
    rates: Array  # of rising through zero, a second

    def per_second(self, height: float) -> Array:
        """Return the rate of crossing each level [1/s] in a sea of this height, by Rice's formula."""
        return np.asarray(self.rates * np.exp(-((self.margins / max(height, 1e-9)) ** 2) / 2))


@dataclass(frozen=True)
class Seakeeping:
    """These are a ship's motions and limits at one heading and period."""

    tilt: Array  # RMS roll and pitch [rad], in a sea of one metre
    accelerations: Array  # RMS [m/s²] felt along the deck's axes, in that sea
    along_route: Array  # the same, by [point, axis]
    tipping: LevelCrossings  # [facing, edge of the stance]
    limits: dict[str, float]  # m, at which each of the ship's criteria is reached

    @property
    def first_limit(self) -> tuple[str, float]:
        return min(self.limits.items(), key=lambda pair: pair[1])

    def interruptions(self, height: float) -> float:
        """Return the motion-induced interruptions a minute of a person who faces the worst way."""
        return float(60 * self.tipping.per_second(height).sum(axis=1).max())

    @property
    def person_limit(self) -> float | None:
        """Return the height [m] at which a person is interrupted once a minute."""
        return _height_at(self.interruptions, 1.0)


def seakeeping(sea: Sea, outline: Array, files: Files, route: Array = _START) -> Seakeeping:
    """Return the ship's motions and limits. Any `outline`, and the `route`, are from the robot's start."""
    unit = unit_sea(sea)
    criteria = sea.criteria or Criteria()
    response, _ = sea_response(unit, 0, files, _WAVES)
    tilt = rms(response.amplitudes)[[ROLL, PITCH]]
    accelerations = rms(specific_force(response))
    along = accelerations_along(sea, route, files)
    along += accelerations - along[0]  # since those come from a finer spectrum
    per_metre = {
        "roll": tilt[0],
        "pitch": tilt[1],
        "vertical_acceleration": along[:, Z].max(),
        "lateral_acceleration": along[:, Y].max(),
        "steepness": 2 * np.pi / (GRAVITY * sea.peak_period**2),
    }
    limits = {key: getattr(criteria, key) / max(float(size), 1e-9) for key, size in per_metre.items()}
    if freeboard := sea.freeboard or FREEBOARDS.get(sea.vessel):
        water = wetness(unit, response, _edge(sea, outline, files), freeboard)
        if height := _height_at(lambda at: 3600 * water.per_second(at).max(), criteria.wetness):
            limits["wetness"] = height
    return Seakeeping(tilt, accelerations, along, tipping(response), limits)


def tipping(response: Response) -> LevelCrossings:
    """Return how often a rigid person tips, by Graham's criterion for motion-induced interruptions.

    They tip when the level force has more moment than the weight. Their squared radius of gyration is a
    third of the squared height of their centre of mass.
    """
    turning = angular_acceleration(response)
    level = (specific_force(response) + np.cross(turning, [0, 0, 4 / 3 * _CENTRE_HEIGHT]))[:, :2]
    outwards = _FACINGS[:, None] + np.pi / 2 * np.arange(4)
    ratios = np.array([_HALF_SOLE, _HALF_STANCE] * 2) / _CENTRE_HEIGHT
    toppling = np.tensordot(level, [np.cos(outwards), np.sin(outwards)], 1)
    excess = toppling - ratios * specific_force(response)[:, Z, None, None]
    return _crossings(excess, response.encounter_frequencies, ratios * GRAVITY)


def wetness(sea: Sea, response: Response, points: Array, freeboard: float) -> LevelCrossings:
    """Return how often the undisturbed water rises over each point, given from the robot's start."""
    numbers = sea_waves(sea, 0, len(response.encounter_frequencies)).wavenumbers
    water = response.waves[:, None] * np.exp(1j * numbers @ (points + sea.position[:2]).T)
    levers = np.c_[np.ones(len(points)), points[:, 1], -points[:, 0]]
    deck = response.amplitudes[:, [Z, ROLL, PITCH]] @ levers.T
    return _crossings(water - deck, response.encounter_frequencies, freeboard)


def _edge(sea: Sea, outline: Array, files: Files) -> Array:
    """Return points on the deck's outline, or else on the vessel's hull, or else the robot's own place."""
    if len(outline):
        return np.r_[outline, (outline + np.roll(outline, 1, axis=0)) / 2]
    hull = edge_of(sea, outline, files)
    return hull if len(hull) else _START


def _crossings(amplitudes: np.ndarray, rates: Array, levels: Array | float) -> LevelCrossings:
    spread = np.maximum(rms(amplitudes), 1e-12)
    return LevelCrossings(levels / spread, rms((amplitudes.T * rates).T) / spread / (2 * np.pi))


def _height_at(rate: Callable[[float], float], wanted: float) -> float | None:
    if rate(_HIGHEST) <= wanted:
        return None
    return float(brentq(lambda height: rate(height) - wanted, 1e-6, _HIGHEST))
