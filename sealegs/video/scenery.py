"""What is drawn around the plant: the deck's planks, something fixed in the world behind it, and markers.

A planar robot is seen from the side, before a wall. Any other is seen from its front quarter, against a
horizon.
"""

import math
from typing import NamedTuple

import mujoco
import numpy as np
from numpy.typing import ArrayLike

from sealegs.arrays import Array
from sealegs.models.deck.kinematics import ROLL, deck_rotation, to_deck_frame
from sealegs.models.deck.outline import spans
from sealegs.models.specs import SURFACE
from sealegs.video.deck_shape import DECK, DeckShape, Triangle, triangulate

FOOTHOLD = (0.1, 0.7, 0.3, 1.0)
SEA = (0.24, 0.42, 0.57, 1.0)

_WALL = (0.9, 0.93, 0.96, 1.0)
_GRID = (0.68, 0.74, 0.82, 1.0)
_SKY = (0.84, 0.9, 0.96, 1.0)
_CREST = (0.45, 0.62, 0.74, 1.0)
_PLANK = (0.52, 0.44, 0.33, 1.0)
_RAIL = (0.85, 0.35, 0.1, 1.0)
_SHADOW = (0.1, 0.08, 0.05, 0.35)
_PUSH = (0.85, 0.12, 0.12, 1.0)
_WALL_Y = 0.62  # m, just behind the deck, so that perspective does not pass for motion
_DECK_HALF_WIDTH = 0.6  # m
_DECK_HALF_DEPTH = 0.06
_SPACING = 0.25  # m between planks, and between the wall's lines, at a CoM height of 0.8 m
_LINES = 14  # on each side of the camera
_PATCH = np.array([9, 6])  # spacings of deck that are shown around a 3-D robot, each way
_HORIZON = 100.0  # m away
_CRESTS = np.random.default_rng(0).uniform(0, 40, (150, 2))  # m, in a square that tiles the sea
_IDENTITY = np.eye(3)


class SceneLayout(NamedTuple):
    """What stays the same about the surroundings from frame to frame."""

    planar: bool
    height: float  # m, of the CoM, which scales the view
    lane: float  # the y at which a planar robot walks
    sea_level: float | None  # of a flat sea; None where real waves are drawn
    deck_shape: DeckShape
    triangles: list[Triangle]  # of the outlined deck and its sides

    @property
    def spacing(self) -> float:
        return _SPACING * 2.0 ** round(math.log2(self.height / 0.8))


def lay_out(
    model: mujoco.MjModel, planar: bool, height: float, lowest: float | None, shape: DeckShape
) -> SceneLayout:
    """Lay out the scenery, given the feet's `lowest` height [m]. This hides a 3-D model's own deck, which
    would cover the horizon."""
    surface = model.geom(SURFACE)
    if not planar:
        surface.group = 3
    sea_level = None if lowest is None else min(lowest - 2.5 * height, -shape.depth / 2)
    return SceneLayout(planar, height, float(surface.pos[1]), sea_level, shape, triangulate(shape))


def aim_camera(camera: mujoco.MjvCamera, layout: SceneLayout, com: Array) -> None:
    height = layout.height
    if layout.planar:
        camera.lookat[:] = com[0], layout.lane, com[2] - 0.35 * height
        camera.distance = 3.05 * height
        camera.azimuth = 90.0
        camera.elevation = -8.0
    else:
        camera.lookat[:] = com
        camera.distance = 3.9 * height
        camera.azimuth = 130.0
        camera.elevation = -11.0
        if len(layout.deck_shape.outline):  # to take in the edge, and the water beyond it
            camera.distance = 5.2 * height
            camera.elevation = -15.0


def draw_surroundings(
    scene: mujoco.MjvScene, layout: SceneLayout, deck: Array, centre: Array, camera: mujoco.MjvCamera
) -> None:
    """Draw the deck and the backdrop near the point `centre`."""
    if layout.planar:
        _draw_wall(scene, layout, deck, centre)
        _draw_ends(scene, layout, deck)
    else:
        _draw_sea(scene, layout, camera)
        _draw_outline(scene, layout, deck, centre)
        if not layout.deck_shape.holds_route:
            _draw_patch(scene, layout, deck, centre)


def draw_foothold(scene: mujoco.MjvScene, layout: SceneLayout, deck: Array, x: float) -> None:
    if math.isfinite(x) and layout.planar:
        size = (0.018 * layout.height, 0.37 * layout.height, 0.004)
        _box(scene, _below(deck, np.array([x, layout.lane, 0.0])), size, FOOTHOLD, deck_rotation(deck))


def draw_shadow(scene: mujoco.MjvScene, layout: SceneLayout, deck: Array, foot: Array) -> None:
    """Draw a shadow under a foot, to show how high it is. Real shadows are slow in software rendering."""
    size = np.array([0.05, 0.2] if layout.planar else [0.14, 0.14]) * layout.height
    position = _below(deck, foot + np.array([0, layout.lane, 0]))
    _box(scene, position, (*size, 0.003), _SHADOW, deck_rotation(deck)).type = mujoco.mjtGeom.mjGEOM_ELLIPSOID


def draw_push(scene: mujoco.MjvScene, layout: SceneLayout, com: Array, force: Array) -> None:
    if force.any():
        # MuJoCo draws an arrow over the first half of its span.
        span = layout.height * force / np.linalg.norm(force)
        tail = com + np.array([0, layout.lane, 0]) - (0.6 if layout.planar else 0.7) * span
        geom = _box(scene, (0, 0, 0), (0, 0, 0), _PUSH)
        mujoco.mjv_connector(geom, mujoco.mjtGeom.mjGEOM_ARROW, 0.03 * layout.height, tail, tail + span)


def _draw_wall(scene: mujoco.MjvScene, layout: SceneLayout, deck: Array, centre: Array) -> None:
    spacing = layout.spacing
    wall = layout.lane + _WALL_Y
    rotation = deck_rotation(deck)
    reach = _LINES * spacing
    thickness = 0.012 * spacing
    _box(scene, (centre[0], wall + 0.02, centre[2]), (2 * reach, 0.001, reach), _WALL)
    middle = round(to_deck_frame(deck, _below(deck, centre))[0] / spacing)
    for line in range(-_LINES, _LINES + 1):
        x, _, z = (np.round(centre / spacing) + line) * spacing
        _box(scene, (x, wall, centre[2]), (thickness, 0.001, reach), _GRID)
        _box(scene, (centre[0], wall, z), (reach, 0.001, thickness), _GRID)
        size = (2.5 * thickness, _DECK_HALF_WIDTH + 0.001, _DECK_HALF_DEPTH + 0.001)
        position = deck[:ROLL] + rotation @ [(middle + line) * spacing, layout.lane, -_DECK_HALF_DEPTH]
        _box(scene, position, size, _PLANK, rotation)


def _draw_sea(scene: mujoco.MjvScene, layout: SceneLayout, camera: mujoco.MjvCamera) -> None:
    """Draw sky and sea as a backdrop that parts at the camera's height, and fixed crests that show travel."""
    azimuth = math.radians(camera.azimuth)
    elevation = math.radians(camera.elevation)
    facing = deck_rotation(np.array([0, 0, 0, 0, 0, azimuth]))
    horizon = camera.lookat + facing @ [_HORIZON, 0, -camera.distance * math.sin(elevation)]
    for colour, side in ((_SKY, 1), (SEA, -1)):
        position = horizon + np.array([0, 0, side * _HORIZON])
        backdrop = _box(scene, position, (0.1, 2 * _HORIZON, _HORIZON), colour, facing)
        backdrop.emission = 0.0
    if layout.sea_level is None:
        return
    ahead = camera.lookat[:2] + 17 * facing[:2, 0]
    for x, y in (_CRESTS - ahead) % 40 - 20 + ahead:
        _box(scene, (x, y, layout.sea_level), (0.05, 0.4, 0.004), _CREST, facing)


def _draw_patch(scene: mujoco.MjvScene, layout: SceneLayout, deck: Array, centre: Array) -> None:
    """Draw the deck around the robot, with rails on its far sides to compare with the horizon."""
    spacing = layout.spacing
    rotation = deck_rotation(deck)
    rail = 1.3 * layout.height
    middle = to_deck_frame(deck, _below(deck, centre))[:2]
    half = _PATCH * spacing

    def bar(offset: ArrayLike, size: ArrayLike, colour: tuple[float, ...]) -> None:
        _box(scene, deck[:ROLL] + rotation @ (np.r_[middle, 0] + offset), size, colour, rotation)

    bar((0, 0, -_DECK_HALF_DEPTH), (*half, _DECK_HALF_DEPTH), DECK)
    for along, across, edge in ((0, 1, half[1]), (1, 0, -half[0])):
        x, y, z = _IDENTITY[[along, across, 2]]
        for line in range(1 - _PATCH[along], _PATCH[along] + 1):
            offset = line * spacing - middle[along] % spacing
            bar(offset * x, 0.016 * spacing * x + half[across] * y + 0.001 * z, _PLANK)
            if (line + middle[along] // spacing) % 4 == 0:
                bar(offset * x + edge * y + rail / 2 * z, 0.04 * spacing * (x + y) + rail / 2 * z, _RAIL)
        bar(edge * y + rail * z, half[along] * x + 0.05 * spacing * (y + z), _RAIL)


def _draw_outline(scene: mujoco.MjvScene, layout: SceneLayout, deck: Array, centre: Array) -> None:
    """Draw the deck's real shape, with a painted edge, and planks near the robot."""
    outline = layout.deck_shape.outline
    spacing = 2 * layout.spacing
    rotation = deck_rotation(deck)
    for corner, frame, colour in layout.triangles:
        triangle = _box(scene, deck[:ROLL] + rotation @ corner, (1, 1, 1), colour, rotation @ frame)
        triangle.type = mujoco.mjtGeom.mjGEOM_TRIANGLE
    corners = deck[:ROLL] + outline @ rotation.T[:2]
    for start, end in zip(corners, np.roll(corners, 1, axis=0), strict=True):
        rail = _box(scene, start, (0, 0, 0), _RAIL)
        mujoco.mjv_connector(rail, mujoco.mjtGeom.mjGEOM_CAPSULE, 0.05 * layout.height, start, end)
    middle = round(to_deck_frame(deck, _below(deck, centre))[0] / spacing)
    for x in spacing * (middle + np.arange(-_LINES, _LINES + 1)) if layout.deck_shape.holds_route else ():
        for low, high in spans(outline, x):
            size = 0.012 * spacing, (high - low) / 2, 0.001
            _box(scene, deck[:ROLL] + rotation @ [x, (low + high) / 2, 0], size, _PLANK, rotation)


def _draw_ends(scene: mujoco.MjvScene, layout: SceneLayout, deck: Array) -> None:
    """Draw a post wherever a planar robot's lane meets the outline."""
    rotation = deck_rotation(deck)
    size = layout.height * np.array([0.02, 0.02, 0.4])
    for x in spans(layout.deck_shape.outline[:, ::-1], 0.0).ravel():
        _box(
            scene,
            deck[:ROLL] + rotation @ [x, layout.lane + _DECK_HALF_WIDTH / 2, size[2]],
            size,
            _RAIL,
            rotation,
        )


def _below(deck: Array, point: Array) -> Array:
    """Return the point on the deck that is vertically below this one."""
    normal = deck_rotation(deck)[:, 2]
    return np.asarray(point - [0, 0, normal @ (point - deck[:ROLL]) / normal[2]])


def _box(
    scene: mujoco.MjvScene,
    position: ArrayLike,
    size: ArrayLike,
    colour: tuple[float, ...],
    rotation: Array = _IDENTITY,
) -> mujoco.MjvGeom:
    geom = scene.geoms[scene.ngeom]
    scene.ngeom += 1
    mujoco.mjv_initGeom(
        geom, mujoco.mjtGeom.mjGEOM_BOX, np.array(size, float), np.array(position, float), rotation.ravel(),
        np.array(colour, np.float32),
    )  # fmt: skip
    geom.specular = 0.0
    return geom
