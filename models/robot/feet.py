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
_DIRECTIONS = np.array(
    [direction for direction in itertools.product((-1.0, 0.0, 1.0), repeat=3) if any(direction)]
)
_SOLE_THICKNESS = 0.006  # of the CoM's height; points this near to the lowest are on the sole


@record
class Point:
    """A contact sphere, of radius zero at a corner. A foot's shapes touch a plane at these and nowhere
    else."""

    foot: int
    body: int
    position: Vector  # in the body's frame
    radius: float
    # Where it touched on the last step, in the body's frame and along the deck, for measuring slip.
    touch: Vector
    grip: Annotated[Array, (2,)]


def solid_points(
    model: mujoco.MjModel, bodies: Collection[int], solid: Collection[str], foot: int = 0
) -> np.ndarray:
    """Return the `Point`s of these bodies' geoms that are named in `solid`."""
    rows = []
    for geom in range(model.ngeom):
        body = model.geom_bodyid[geom]
        if body in bodies and model.geom(geom).name in solid:
            points, radius = _contact_spheres(model, geom)
            frame = rotation(model.geom_quat[geom])
            rows += [
                (foot, body, model.geom_pos[geom] + frame @ point, radius, 0, np.nan) for point in points
            ]
    return np.array(rows, dtype(Point))


def centres(points: np.ndarray, data: mujoco.MjData) -> Array:
    """Return each point's centre in the world."""
    frames = data.xmat[points["body"]].reshape(-1, 3, 3)
    return np.asarray(data.xpos[points["body"]] + np.einsum("pij,pj->pi", frames, points["position"]))


def heights(points: np.ndarray, data: mujoco.MjData) -> Array:
    """Return the world height of each point's underside."""
    return np.asarray(centres(points, data)[:, 2] - points["radius"])


def sole(points: np.ndarray, data: mujoco.MjData, com_height: float) -> np.ndarray:
    """Return those of one foot's points that it stands on."""
    return np.asarray(
        points[heights(points, data) < heights(points, data).min() + _SOLE_THICKNESS * com_height]
    )


def _contact_spheres(model: mujoco.MjModel, geom: int) -> tuple[Array, float]:
    """Return the centres, in the geom's frame, and the radius of the spheres that stand for a geom."""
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
        rims = [[size[0] * np.cos(a), size[0] * np.sin(a), z] for a in angles for z in (-size[1], size[1])]
        return np.array(rims), 0.0
    if kind == _GEOM.mjGEOM_ELLIPSOID:
        return _DIRECTIONS / np.linalg.norm(_DIRECTIONS, axis=1, keepdims=True) * size, 0.0
    vertices, _ = mesh_of(model, model.geom_dataid[geom])
    # These follow the body's own axes, to which a sole is usually square.
    directions = _DIRECTIONS @ rotation(model.geom_quat[geom])
    steep = np.concatenate(
        [directions, *(directions + 8 * axis for axis in directions[np.abs(_DIRECTIONS).sum(axis=1) == 1])]
    )
    return vertices[np.unique((vertices @ steep.T).argmax(axis=0))], 0.0
