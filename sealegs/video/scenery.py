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
from sealegs.video.hull import DECK, Edge, Plate, plates_of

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
_DECK_HALF_WIDTH, _DECK_HALF_DEPTH = 0.6, 0.06  # m
_SPACING = 0.25  # m between planks, and between the wall's lines, at a CoM height of 0.8 m
_LINES = 14  # on each side of the camera
_PATCH = np.array([9, 6])  # spacings of deck that are shown around a 3-D robot, each way
_HORIZON = 100.0  # m away
_CRESTS = np.random.default_rng(0).uniform(0, 40, (150, 2))  # m, in a square that tiles the sea
_LEVEL = np.eye(3)


class Setting(NamedTuple):
    planar: bool
    height: float  # m, of the CoM, which scales the view
    lane: float  # the y at which a planar robot walks
    sea_level: float | None  # of a flat sea; None where real waves are drawn
    edge: Edge
    plates: list[Plate]  # of the outlined deck and its sides

    @property
    def spacing(self) -> float:
        return _SPACING * 2.0 ** round(math.log2(self.height / 0.8))


def make_setting(
    model: mujoco.MjModel, planar: bool, height: float, lowest: float | None, edge: Edge
) -> Setting:
    """`lowest` is as low as the robot's feet go. A 3-D deck is hidden, since it would cover the horizon."""
    surface = model.geom(SURFACE)
    if not planar:
        surface.group = 3
    sea_level = None if lowest is None else min(lowest - 2.5 * height, -edge.depth / 2)
    return Setting(planar, height, float(surface.pos[1]), sea_level, edge, plates_of(edge))


def aim_camera(camera: mujoco.MjvCamera, setting: Setting, com: Array) -> None:
    height = setting.height
    if setting.planar:
        camera.lookat[:] = com[0], setting.lane, com[2] - 0.35 * height
        camera.distance = 3.05 * height
        camera.azimuth = 90.0
        camera.elevation = -8.0
    else:
        camera.lookat[:] = com
        camera.distance = 3.9 * height
        camera.azimuth = 130.0
        camera.elevation = -11.0
        if len(setting.edge.outline):  # to take in the edge, and the water beyond it
            camera.distance = 5.2 * height
            camera.elevation = -15.0


def draw_surroundings(
    scene: mujoco.MjvScene, setting: Setting, deck: Array, centre: Array, camera: mujoco.MjvCamera
) -> None:
    """Near the point `centre`."""
    if setting.planar:
        _draw_wall(scene, setting, deck, centre)
        _draw_ends(scene, setting, deck)
    else:
        _draw_sea(scene, setting, camera)
        _draw_outline(scene, setting, deck, centre)
        if not setting.edge.holds_route:
            _draw_patch(scene, setting, deck, centre)


def draw_foothold(scene: mujoco.MjvScene, setting: Setting, deck: Array, x: float) -> None:
    if math.isfinite(x) and setting.planar:
        size = (0.018 * setting.height, 0.37 * setting.height, 0.004)
        _box(scene, _below(deck, np.array([x, setting.lane, 0.0])), size, FOOTHOLD, deck_rotation(deck))


def draw_shadow(scene: mujoco.MjvScene, setting: Setting, deck: Array, foot: Array) -> None:
    """Under a foot, to show how high it is. Real shadows are slow in software rendering."""
    size = np.array([0.05, 0.2] if setting.planar else [0.14, 0.14]) * setting.height
    place = _below(deck, foot + np.array([0, setting.lane, 0]))
    _box(scene, place, (*size, 0.003), _SHADOW, deck_rotation(deck)).type = mujoco.mjtGeom.mjGEOM_ELLIPSOID


def draw_push(scene: mujoco.MjvScene, setting: Setting, com: Array, force: Array) -> None:
    if force.any():
        span = (
            setting.height * force / np.linalg.norm(force)
        )  # MuJoCo draws an arrow over the first half of it
        tail = com + np.array([0, setting.lane, 0]) - (0.6 if setting.planar else 0.7) * span
        geom = _box(scene, (0, 0, 0), (0, 0, 0), _PUSH)
        mujoco.mjv_connector(geom, mujoco.mjtGeom.mjGEOM_ARROW, 0.03 * setting.height, tail, tail + span)


def _draw_wall(scene: mujoco.MjvScene, setting: Setting, deck: Array, centre: Array) -> None:
    spacing = setting.spacing
    wall = setting.lane + _WALL_Y
    turn = deck_rotation(deck)
    reach = _LINES * spacing
    thickness = 0.012 * spacing
    _box(scene, (centre[0], wall + 0.02, centre[2]), (2 * reach, 0.001, reach), _WALL)
    middle = round(to_deck_frame(deck, _below(deck, centre))[0] / spacing)
    for line in range(-_LINES, _LINES + 1):
        x, _, z = (np.round(centre / spacing) + line) * spacing
        _box(scene, (x, wall, centre[2]), (thickness, 0.001, reach), _GRID)
        _box(scene, (centre[0], wall, z), (reach, 0.001, thickness), _GRID)
        size = (2.5 * thickness, _DECK_HALF_WIDTH + 0.001, _DECK_HALF_DEPTH + 0.001)
        _box(
            scene,
            deck[:ROLL] + turn @ [(middle + line) * spacing, setting.lane, -_DECK_HALF_DEPTH],
            size,
            _PLANK,
            turn,
        )


def _draw_sea(scene: mujoco.MjvScene, setting: Setting, camera: mujoco.MjvCamera) -> None:
    """Sky and sea are a backdrop that parts at the camera's own height.

    Crests, fixed in the world, show travel.
    """
    azimuth = math.radians(camera.azimuth)
    elevation = math.radians(camera.elevation)
    facing = deck_rotation(np.array([0, 0, 0, 0, 0, azimuth]))
    horizon = camera.lookat + facing @ [_HORIZON, 0, -camera.distance * math.sin(elevation)]
    for colour, side in ((_SKY, 1), (SEA, -1)):
        _box(
            scene, horizon + np.array([0, 0, side * _HORIZON]), (0.1, 2 * _HORIZON, _HORIZON), colour, facing
        ).emission = 0.0
    if setting.sea_level is None:
        return
    ahead = camera.lookat[:2] + 17 * facing[:2, 0]
    for x, y in (_CRESTS - ahead) % 40 - 20 + ahead:
        _box(scene, (x, y, setting.sea_level), (0.05, 0.4, 0.004), _CREST, facing)


def _draw_patch(scene: mujoco.MjvScene, setting: Setting, deck: Array, centre: Array) -> None:
    """The part of the deck around the robot, with rails on its far sides to hold against the horizon."""
    spacing = setting.spacing
    turn = deck_rotation(deck)
    rail = 1.3 * setting.height
    middle = to_deck_frame(deck, _below(deck, centre))[:2]
    half = _PATCH * spacing

    def bar(offset: ArrayLike, size: ArrayLike, colour: tuple[float, ...]) -> None:
        _box(scene, deck[:ROLL] + turn @ (np.r_[middle, 0] + offset), size, colour, turn)

    bar((0, 0, -_DECK_HALF_DEPTH), (*half, _DECK_HALF_DEPTH), DECK)
    for along, across, edge in ((0, 1, half[1]), (1, 0, -half[0])):
        x, y, z = _LEVEL[[along, across, 2]]
        for line in range(1 - _PATCH[along], _PATCH[along] + 1):
            offset = line * spacing - middle[along] % spacing
            bar(offset * x, 0.016 * spacing * x + half[across] * y + 0.001 * z, _PLANK)
            if (line + middle[along] // spacing) % 4 == 0:
                bar(offset * x + edge * y + rail / 2 * z, 0.04 * spacing * (x + y) + rail / 2 * z, _RAIL)
        bar(edge * y + rail * z, half[along] * x + 0.05 * spacing * (y + z), _RAIL)


def _draw_outline(scene: mujoco.MjvScene, setting: Setting, deck: Array, centre: Array) -> None:
    """The deck's real shape, with a painted edge, and planks near the robot."""
    outline = setting.edge.outline
    spacing = 2 * setting.spacing
    turn = deck_rotation(deck)
    for corner, frame, colour in setting.plates:
        plate = _box(scene, deck[:ROLL] + turn @ corner, (1, 1, 1), colour, turn @ frame)
        plate.type = mujoco.mjtGeom.mjGEOM_TRIANGLE
    corners = deck[:ROLL] + outline @ turn.T[:2]
    for start, end in zip(corners, np.roll(corners, 1, axis=0), strict=True):
        rail = _box(scene, start, (0, 0, 0), _RAIL)
        mujoco.mjv_connector(rail, mujoco.mjtGeom.mjGEOM_CAPSULE, 0.05 * setting.height, start, end)
    middle = round(to_deck_frame(deck, _below(deck, centre))[0] / spacing)
    for x in spacing * (middle + np.arange(-_LINES, _LINES + 1)) if setting.edge.holds_route else ():
        for low, high in spans(outline, x):
            size = 0.012 * spacing, (high - low) / 2, 0.001
            _box(scene, deck[:ROLL] + turn @ [x, (low + high) / 2, 0], size, _PLANK, turn)


def _draw_ends(scene: mujoco.MjvScene, setting: Setting, deck: Array) -> None:
    """A post wherever a planar robot's lane meets the outline."""
    turn = deck_rotation(deck)
    size = setting.height * np.array([0.02, 0.02, 0.4])
    for x in spans(setting.edge.outline[:, ::-1], 0.0).ravel():
        _box(scene, deck[:ROLL] + turn @ [x, setting.lane + _DECK_HALF_WIDTH / 2, size[2]], size, _RAIL, turn)


def _below(deck: Array, point: Array) -> Array:
    """Where a plumb line from a point meets the deck."""
    normal = deck_rotation(deck)[:, 2]
    return np.asarray(point - [0, 0, normal @ (point - deck[:ROLL]) / normal[2]])


def _box(
    scene: mujoco.MjvScene,
    position: ArrayLike,
    size: ArrayLike,
    colour: tuple[float, ...],
    turn: Array = _LEVEL,
) -> mujoco.MjvGeom:
    geom = scene.geoms[scene.ngeom]
    scene.ngeom += 1
    mujoco.mjv_initGeom(
        geom, mujoco.mjtGeom.mjGEOM_BOX, np.array(size, float), np.array(position, float), turn.ravel(),
        np.array(colour, np.float32),
    )  # fmt: skip
    geom.specular = 0.0
    return geom
