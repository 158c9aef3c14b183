"""Find a biped's feet, and the points of them that can touch the deck."""

import itertools
from collections.abc import Collection
from typing import Annotated, NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array, Vector
from sealegs.compiled.jit import dtype, record
from sealegs.errors import InputError, choices
from sealegs.models.base import Base
from sealegs.models.specs import lineage, mesh_of, rotation, subtree

FEET = ("left_foot", "right_foot")  # where a model has these sites or bodies, they are its feet

_GEOM = mujoco.mjtGeom
_CORNERS = np.array(list(itertools.product((-1.0, 1.0), repeat=3)))
_DIRECTIONS = np.array([way for way in itertools.product((-1.0, 0.0, 1.0), repeat=3) if any(way)])
_LOW, _HIP = (
    0.15,
    0.3,
)  # of the CoM's height: all of a foot is below the first, and legs part above the second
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


class Foot(NamedTuple):
    body: int  # it heads the foot's subtree, which may hold toes
    site: int  # that names it, or −1


def find_feet(
    model: mujoco.MjModel,
    data: mujoco.MjData,
    base: Base,
    solid: Collection[str],
    names: tuple[str, str] | None,
) -> tuple[Foot, Foot]:
    """Left and right. `solid` names the geoms that touch the floor, and `data` holds a standing pose."""
    known = [
        part(i).name
        for part, count in ((model.site, model.nsite), (model.body, model.nbody))
        for i in range(count)
    ]
    if names is None and not set(FEET) <= set(known):
        return _lowest_limbs(model, data, base, solid)
    feet = []
    for name in names or FEET:
        if not name or name not in known:
            raise InputError(
                f"robot.feet names {name!r}, which is no site or body; {choices(name, filter(None, known))}"
            )
        site = mujoco.mj_name2id(model, mujoco.mjtObj.mjOBJ_SITE, name)
        feet.append(
            Foot(int(model.body_weldid[model.site_bodyid[site] if site >= 0 else model.body(name).id]), site)
        )
    lines = [lineage(model, foot.body) for foot in feet]
    if (
        any(base.body not in line[:-1] for line in lines)
        or feet[0].body in lines[1]
        or feet[1].body in lines[0]
    ):
        raise InputError(f"the feet {list(names or FEET)} must be at the ends of two different legs")
    return feet[0], feet[1]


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
    kind, size = model.geom_type[geom], model.geom_size[geom]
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


def _lowest_limbs(
    model: mujoco.MjModel, data: mujoco.MjData, base: Base, solid: Collection[str]
) -> tuple[Foot, Foot]:
    """The lowest link, and the lowest on another leg. Without collision shapes, the lowest sites."""
    links = [body for body in subtree(model, base.body)[1:] if model.body_jntnum[body]]
    spans, sites = {}, {}
    for link in links:
        welded = np.flatnonzero(model.body_weldid == link)
        levels = heights(solid_points(model, welded, solid), data)
        own = np.flatnonzero(np.isin(model.site_bodyid, welded))
        if len(own) and not len(levels):
            sites[link] = int(own[data.site_xpos[own, 2].argmin()])
            levels = data.site_xpos[[sites[link]], 2]
        if len(levels):
            spans[link] = levels.min(), levels.max()
    order = sorted(spans, key=lambda link: spans[link][0])
    ground = spans[order[0]][0] if order else 0.0
    height = data.subtree_com[base.root, 2] - ground

    def parts_high(first: int, second: int) -> bool:
        apart = set(lineage(model, first)) ^ set(lineage(model, second))
        tops = [min(apart & set(lineage(model, link)) & set(links), default=0) for link in (first, second)]
        return all(top and data.xanchor[model.body_jntadr[top], 2] > ground + _HIP * height for top in tops)

    other = next((link for link in order[1:] if parts_high(order[0], link)), None)
    if other is None or spans[other][0] > ground + _HIP * height:
        raise InputError(
            "no two legs reach down to the floor in its pose; name their sites or bodies in robot.feet"
        )
    feet = []
    for link in (order[0], other):
        while (parent := model.body_weldid[model.body_parentid[link]]) in spans and spans[parent][
            1
        ] < ground + _LOW * height:
            link = int(parent)  # it was a toe
        feet.append(Foot(link, sites.get(link, -1)))

    def leftness(foot: Foot) -> tuple[int, float]:
        words = " ".join(model.body(body).name.lower() for body in lineage(model, foot.body))
        return words.count("left") - words.count("right"), data.xipos[foot.body, 1]

    left, right = sorted(feet, key=leftness, reverse=True)
    return left, right
