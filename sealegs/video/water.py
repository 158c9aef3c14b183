"""The sea's surface around a vessel, from the very waves that move it."""

from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.models.sea.seaway import sea_waves
from sealegs.models.sea.waves import Waves, fade_in, rms
from sealegs.scenarios.schema import Scenario
from sealegs.video.canvas import Canvas
from sealegs.video.scenery import SEA

_NAME = "deck_water"
_REACH = 70.0  # m from the camera's target, within the backdrop
_CELLS = 32  # along each side of the height field
_PIXELS_PER_CELL = 8  # of the texture that is laid over it
_CELL = 2 * _REACH / _CELLS
_OFFSETS = np.linspace(-1, 1, _CELLS * _PIXELS_PER_CELL + 1)
_RIM = ((1 - np.hypot(_OFFSETS, _OFFSETS[:, None])) / 0.3).clip(0, 1)  # the waves die out into the backdrop
_TROUGH = (0.1, 0.24, 0.4)
_CREST = (0.62, 0.77, 0.86)
_PALETTE = np.transpose(
    [np.interp(np.arange(256), [0, 128, 255], shades) for shades in 255 * np.c_[_TROUGH, SEA[:3], _CREST]]
).astype(np.uint8)


class Water(NamedTuple):
    waves: Waves
    origin: Array  # the vessel's, on the still waterline, in the world
    ramp: float  # s


def water_of(scenario: Scenario) -> Water | None:
    sea = scenario.deck.sea
    return Water(sea_waves(sea, scenario.seed), -np.array(sea.position), sea.ramp) if sea else None


class ElevationGrid:
    """The wave elevation at the world's points (x, y), without waves that are too short to show on them."""

    def __init__(self, water: Water, x: Array, y: Array, shortest: float = 0.0) -> None:
        self._water = water
        wavenumbers = water.waves.wavenumbers
        self._shown = np.hypot(*wavenumbers.T) * shortest < 2 * np.pi
        self._along, self._across = (
            np.exp(1j * np.outer(places - water.origin[axis], wavenumbers[self._shown, axis])).astype(
                np.complex64
            )
            for axis, places in enumerate((x, y))
        )

    def heights(self, time: float) -> Array:
        """Return the elevation [m] above still water, as [y, x]."""
        waves, _, ramp = self._water
        phasors = (
            fade_in(np.array(time), ramp) * waves.amplitudes * np.exp(1j * waves.encounter_frequencies * time)
        )
        return np.asarray((self._across * phasors[self._shown].astype(np.complex64) @ self._along.T).real)


class SeaSurface:
    """The sea as a height field that collides with nothing, and spans five standard deviations each way."""

    def __init__(self, water: Water, spec: mujoco.MjSpec) -> None:
        self._water = water
        self._sigma = max(float(rms(water.waves.amplitudes)), 1e-3)
        self._centre = np.full(2, np.nan)
        points = _CELLS + 1
        pixels = len(_OFFSETS)
        neutral = spec.find_default("deck_main")
        size = [_REACH, _REACH, 10 * self._sigma, 1e-3]
        spec.add_hfield(name=_NAME, nrow=points, ncol=points, size=size, userdata=np.zeros(points**2))
        kind = mujoco.mjtTexture.mjTEXTURE_2D
        flat = mujoco.mjtBuiltin.mjBUILTIN_FLAT
        spec.add_texture(name=_NAME, type=kind, builtin=flat, width=pixels, height=pixels)
        material = spec.add_material(neutral, name=_NAME, specular=0.0, emission=1.0)
        material.textures[mujoco.mjtTextureRole.mjTEXROLE_RGB] = _NAME
        geom = spec.worldbody.add_geom(neutral, name=_NAME, hfieldname=_NAME, material=_NAME)
        geom.type = mujoco.mjtGeom.mjGEOM_HFIELD
        geom.contype = 0
        geom.conaffinity = 0

    def move(self, data: mujoco.MjData, canvas: Canvas, centre: Array, time: float) -> None:
        """Update the surface, after the kinematics. Light shows gentle slopes poorly, so they are painted
        on."""
        if not np.abs(centre[:2] - self._centre).max() < _CELL:
            self._centre = np.round(centre[:2] / _CELL) * _CELL
            x, y = self._centre[:, None] + _REACH * _OFFSETS
            self._grid = ElevationGrid(self._water, x, y, shortest=4 * _CELL / _PIXELS_PER_CELL)
        model = data.model
        heights = _RIM * self._grid.heights(time) / self._sigma
        slopes = np.subtract(*np.gradient(heights))
        shades = 128 + 127 * np.tanh(0.3 * heights + 0.3 * slopes / max(slopes.std(), 0.02))
        field = model.hfield(_NAME)
        texture = model.texture(_NAME)
        field.data[:] = (0.5 + heights[::_PIXELS_PER_CELL, ::_PIXELS_PER_CELL] / 10).clip(0, 1)
        model.tex_data[texture.adr[0] :][: 3 * shades.size] = _PALETTE[shades[::-1].astype(np.uint8)].ravel()
        data.geom(_NAME).xpos = [*self._centre, self._water.origin[2] - 5 * self._sigma]
        canvas.upload(model, field.id, texture.id)
