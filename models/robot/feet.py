"""The points of a foot that can touch the deck."""

import itertools
from collections.abc import Collection
from typing import Annotated

import mujoco
import numpy as np

from sealegs.arrays import Array, Vector
from sealegs.compiled.jit import dtype, record
from sealegs.models.specs import mesh_of, rotation

FEET = ("left_foot", "right_foot")  # where a model has these sites or bodies, they are its feet

_GEOM = mujoco.mjtGeom
_CORNERS = np.array(list(itertools.product((-1.0, 1.0), repeat=3)))
_DIRECTIONS = np.array([way for way in itertools.product((-1.0, 0.0, 1.0), repeat=3) if any(way)])
_SOLE = 0.006  # of the CoM's height; points this near to the lowest are on the sole


@record
class Point:
    """A sphere, of radius zero at a corner. A foot's shapes touch a plane at these and nowhere else."""

    foot: int
    body: int
    position: Vector  # in the body's frame
    radius: float
    # What a watcher remembers of the last step: where it touched, in the body's frame and along the deck.
    touch: Vector
    grip: Annotated[Array, (2,)]


def solid_points(
    model: mujoco.MjModel, bodies: Collection[int], solid: Collection[str], foot: int = 0
) -> np.ndarray:
    """The `Point`s of these bodies."""
    rows = [
        (
            foot,
            model.geom_bodyid[geom],
            model.geom_pos[geom] + rotation(model.geom_quat[geom]) @ point,
            radius,
            0,
            np.nan,
        )
        for geom in range(model.ngeom)
        if model.geom_bodyid[geom] in bodies and model.geom(geom).name in solid
        for points, radius in [_outline(model, geom)]
        for point in points
    ]
    return np.array(rows, dtype(Point))


def centres(points: np.ndarray, data: mujoco.MjData) -> Array:
    """In the world."""
    frames = data.xmat[points["body"]].reshape(-1, 3, 3)
    return np.asarray(data.xpos[points["body"]] + np.einsum("pij,pj->pi", frames, points["position"]))


def heights(points: np.ndarray, data: mujoco.MjData) -> Array:
    """The world height of each point's underside."""
    return np.asarray(centres(points, data)[:, 2] - points["radius"])


def sole(points: np.ndarray, data: mujoco.MjData, com_height: float) -> np.ndarray:
    """Those of one foot's points that it stands on."""
    return np.asarray(points[heights(points, data) < heights(points, data).min() + _SOLE * com_height])


def _outline(model: mujoco.MjModel, geom: int) -> tuple[Array, float]:
    """Centres in the geom's frame, and their radius."""
    kind = model.geom_type[geom]
    size = model.geom_size[geom]
    if kind == _GEOM.mjGEOM_SPHERE:
        return np.zeros((1, 3)), size[0]
    # A slender cylinder lies on its side, as a capsule does.
    if kind == _GEOM.mjGEOM_CAPSULE or (kind == _GEOM.mjGEOM_CYLINDER and size[1] > 2 * size[0]):
        reach = size[1] - size[0] * (kind == _GEOM.mjGEOM_CYLINDER)
        return np.array([[0, 0, -reach], [0, 0, reach]]), size[0]
    if kind == _GEOM.mjGEOM_BOX:
        return _CORNERS * size, 0.0
    if kind == _GEOM.mjGEOM_CYLINDER:
        angles = np.arange(8) * np.pi / 4
        return np.array(
            [[size[0] * np.cos(a), size[0] * np.sin(a), z] for a in angles for z in (-size[1], size[1])]
        ), 0.0
    if kind == _GEOM.mjGEOM_ELLIPSOID:
        return _DIRECTIONS / np.linalg.norm(_DIRECTIONS, axis=1, keepdims=True) * size, 0.0
    vertices, _ = mesh_of(model, model.geom_dataid[geom])
    ways = _DIRECTIONS @ rotation(
        model.geom_quat[geom]
    )  # the body's own axes, to which a sole is usually square
    steep = np.concatenate([ways, *(ways + 8 * axis for axis in ways[np.abs(_DIRECTIONS).sum(axis=1) == 1])])
    return vertices[np.unique((vertices @ steep.T).argmax(axis=0))], 0.0
