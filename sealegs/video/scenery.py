"""What is drawn around the plant: deck planks, a wall that is fixed in the world, and markers."""

import math

import mujoco
import numpy as np

from sealegs.arrays import Array

FOOTHOLD = (0.1, 0.7, 0.3, 1.0)

_WALL = (0.9, 0.93, 0.96, 1.0)
_GRID = (0.68, 0.74, 0.82, 1.0)
_PLANK = (0.52, 0.44, 0.33, 1.0)
_SHADOW = (0.1, 0.08, 0.05, 0.35)
_PUSH = (0.85, 0.12, 0.12, 1.0)
_WALL_Y = 0.62  # m, just behind the deck, so that perspective does not pass for motion
_DECK_HALF_WIDTH, _DECK_HALF_DEPTH = 0.6, 0.06  # m
_SPACING = 0.25  # m between planks, and between the wall's lines, at a CoM height of 0.8 m
_LINES = 14  # on each side of the camera


def draw_surroundings(scene: mujoco.MjvScene, deck: Array, centre: Array, height: float) -> None:
    """Planks and wall near the point `centre`. Sizes follow the CoM `height`."""
    spacing = _SPACING * 2 ** round(math.log2(height / 0.8))
    reach, thickness = _LINES * spacing, 0.012 * spacing
    _box(scene, (centre[0], _WALL_Y + 0.02, centre[1]), (2 * reach, 0.001, reach), _WALL)
    for line in range(-_LINES, _LINES + 1):
        x, z = (np.round(centre / spacing) + line) * spacing
        _box(scene, (x, _WALL_Y, centre[1]), (thickness, 0.001, reach), _GRID)
        _box(scene, (centre[0], _WALL_Y, z), (reach, 0.001, thickness), _GRID)
        along = (round((centre[0] - deck[0]) / math.cos(deck[2]) / spacing) + line) * spacing
        size = (2.5 * thickness, _DECK_HALF_WIDTH + 0.001, _DECK_HALF_DEPTH + 0.001)
        _box(scene, _on_deck(deck, along, -_DECK_HALF_DEPTH), size, _PLANK, deck[2])


def draw_foothold(scene: mujoco.MjvScene, deck: Array, x: float, height: float) -> None:
    if math.isfinite(x):
        _box(scene, _below(deck, x), (0.018 * height, 0.37 * height, 0.004), FOOTHOLD, deck[2])


def draw_shadow(scene: mujoco.MjvScene, deck: Array, x: float, height: float) -> None:
    """Under a foot, to show how high it is. Real shadows are slow in software rendering."""
    size = (0.05 * height, 0.2 * height, 0.002)
    _box(scene, _below(deck, x), size, _SHADOW, deck[2]).type = mujoco.mjtGeom.mjGEOM_ELLIPSOID


def draw_push(scene: mujoco.MjvScene, com: Array, force: float, height: float) -> None:
    if force:
        # MuJoCo draws an arrow over the first half of its span.
        span = np.array([math.copysign(height, force), 0.0, 0.0])
        tail = np.array([com[0], 0.0, com[1]]) - 0.6 * span
        geom = _box(scene, (0, 0, 0), (0, 0, 0), _PUSH)
        mujoco.mjv_connector(geom, mujoco.mjtGeom.mjGEOM_ARROW, 0.03 * height, tail, tail + span)


def aim_camera(camera: mujoco.MjvCamera, com: Array, height: float) -> None:
    camera.lookat[:] = com[0], 0.0, com[1] - 0.35 * height
    camera.distance, camera.azimuth, camera.elevation = 3.05 * height, 90.0, -8.0


def _on_deck(deck: Array, along: float, above: float) -> tuple[float, float, float]:
    cos, sin = math.cos(deck[2]), math.sin(deck[2])
    return deck[0] + along * cos + above * sin, 0.0, deck[1] - along * sin + above * cos


def _below(deck: Array, x: float) -> tuple[float, float, float]:
    return _on_deck(deck, (x - deck[0]) / math.cos(deck[2]), 0.0)


def _box(
    scene: mujoco.MjvScene,
    position: tuple[float, ...],
    size: tuple[float, ...],
    colour: tuple[float, ...],
    pitch: float = 0.0,
) -> mujoco.MjvGeom:
    cos, sin = math.cos(pitch), math.sin(pitch)
    geom = scene.geoms[scene.ngeom]
    scene.ngeom += 1
    rotation = np.array([cos, 0, sin, 0, 1, 0, -sin, 0, cos])
    mujoco.mjv_initGeom(
        geom,
        mujoco.mjtGeom.mjGEOM_BOX,
        np.array(size),
        np.array(position),
        rotation,
        np.array(colour, np.float32),
    )
    geom.specular = 0.0
    return geom
