"""A vessel as its response amplitude operators (RAOs): how each axis answers a wave of one metre.

They are in the deck's axes, x forward, y to port and z up. A wave whose height at the origin is cos ωt gives
the motion Re(RAO · e^(iωt)). A heading is where the waves come from, from the bow towards port.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError
from sealegs.models.sea.rao_interpolation import Stencil, blend, resample, stencil

MOTIONS = ("surge", "sway", "heave", "roll", "pitch", "yaw")

_SAME = 1e-3  # rad or m/s
_MAX_HEADING_GAP = np.radians(46)  # between headings that are interpolated


class Hull(NamedTuple):
    """A generic shape, about its waterline amidships. The bow is fine, and the stern blunt."""

    length: float  # m
    beam: float
    draught: float

    def side(self, stations: int) -> tuple[Array, Array]:
        """Return x from stern to bow, and the half breadth at each station [m]."""
        along = np.sin(np.linspace(-1, 1, stations) * np.pi / 2)
        return self.length / 2 * along, self.beam / 2 * (1 - np.where(along > 0, along**3, along**8))

    def outline(self) -> Array:
        """Return the deck's outline, which has the waterline's shape."""
        x, y = self.side(21)
        return np.r_[np.c_[x, -y], np.c_[x, y][-2:0:-1]]


HULLS = {"workboat": Hull(20.0, 6.0, 1.6), "ship": Hull(80.0, 17.0, 5.5)}
FREEBOARDS = {"workboat": 1.2, "ship": 6.0}  # m, of their flush decks


class Origin(NamedTuple):
    """The point whose motions a table gives. Its file may not say where the hull is."""

    description: str
    waterline: float | None = None  # m above it
    hull: Hull | None = None
    midships: float = 0.0  # m forward of it


class RaoRows(NamedTuple):
    """RAOs with a row for each wave, in the units of `Vessel`."""

    speeds: Array
    headings: Array
    frequencies: Array
    raos: np.ndarray  # [row, axis]


@dataclass(frozen=True, eq=False)
class Vessel:
    name: str
    speeds: Array  # m/s
    headings: Array  # rad, rising within [0, 2π)
    frequencies: Array  # rad/s, of the waves, and not of encounter
    raos: np.ndarray  # [speed, heading, frequency, axis], in m/m and rad/m
    mirrored: bool
    format_name: str  # its file's format, in words
    origin: Origin
    notes: tuple[str, ...]  # what was done or assumed to read it
    cautions: tuple[str, ...]

    def response(
        self, speed: float, headings: Array, frequencies: Array, linear_in: str | None = None
    ) -> np.ndarray:
        """Return the RAOs as [wave, axis]. Outside the table's frequencies, the vessel does not move.

        `linear_in` interpolates the "speeds", "headings" or "frequencies" along straight lines instead.
        """
        speeds = self.speeds
        known = self.frequencies
        if not speeds[0] - _SAME <= speed <= speeds[-1] + _SAME:
            span = f"{speeds[0]:.4g}" + f" to {speeds[-1]:.4g}" * (len(speeds) > 1)
            raise InputError(f"{self.name} has RAOs for a ship_speed of {span} m/s, and not {speed:g}")
        at_speed = np.clip([speed], speeds[0], speeds[-1])
        table = resample(speeds, self.raos, at_speed, linear_in != "speeds")[0].swapaxes(0, 1)
        along = stencil(known, frequencies.clip(known[0], known[-1]), linear_in != "frequencies")
        around = self._heading_stencil(headings, linear_in != "headings")
        rows = blend(table, along, (along.rows[..., None], around.rows.T)).swapaxes(0, 1)
        inside = (frequencies >= known[0]) & (frequencies <= known[-1])
        return np.asarray(blend(rows, around) * inside[:, None])

    def _heading_stencil(self, headings: Array, curved: bool) -> Stencil:
        """Return the stencil of these headings among the table's, which wrap around."""
        count = len(self.headings)
        ring = np.concatenate([self.headings + 2 * np.pi * turn for turn in range(-2, 3)])
        headings = headings % (2 * np.pi)
        nearest = ring[np.rint(np.interp(headings, ring, np.arange(len(ring)))).astype(int)]
        headings = np.where(np.abs(headings - nearest) <= _SAME, nearest, headings)
        gaps = np.diff(ring) > _MAX_HEADING_GAP
        if (lacking := (headings != nearest) & gaps[np.searchsorted(ring, headings) - 1]).any():
            raise InputError(
                f"{self.name} has no RAOs near a heading of {np.degrees(headings[lacking][0]) % 360:.0f}°: "
                f"it needs one on each side, within {np.degrees(_MAX_HEADING_GAP) - 1:.0f}° of each other"
            )
        around = stencil(ring, headings, curved)
        return around._replace(rows=around.rows % count)
