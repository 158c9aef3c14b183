"""Find a robot's feet, however many it has, and refuse one that stands on anything else."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError, choices
from sealegs.models.robot.base import Base
from sealegs.models.robot.feet import FEET, centres, heights, solid_points
from sealegs.models.specs import BALL, HINGE, joints_above, joints_of, lineage, subtree

# These four are shares of the CoM's height.
_FOOT_HEIGHT = 0.15  # all of a foot is below this
_HIP_HEIGHT = 0.3  # legs branch above this
_CONTACT_HEIGHT = 0.02  # a point below this touches the ground
_HEEL_HEIGHT = 0.04  # a heel is raised above its toes by no more than this

_WHEEL_ROUNDNESS = 0.85  # a wheel's least radius, over its greatest
_ROW_TOLERANCE = 0.1  # of the feet's spread; feet nearer than this along an axis are in one row


class Foot(NamedTuple):
    body: int  # it heads the foot's subtree, which may hold toes
    site: int  # the one that names it, or −1


def find_feet(
    model: mujoco.MjModel,
    data: mujoco.MjData,
    base: Base,
    solid: Collection[str],
    names: Sequence[str] | None,
) -> list[Foot]:
    """Return the feet from front to back, and left before right.

    `solid` names the geoms that touch the floor, and `data` holds a standing pose.
    """
    _refuse_wheels(model, data, base, solid)
    known = [
        part(i).name
        for part, count in ((model.site, model.nsite), (model.body, model.nbody))
        for i in range(count)
    ]
    if names is None and not set(FEET) <= set(known):
        return _find_lowest_feet(model, data, base, solid)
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
    lineages = [lineage(model, foot.body) for foot in feet]
    if any(base.body not in chain[:-1] for chain in lineages) or any(
        sum(foot.body in chain for chain in lineages) > 1 for foot in feet
    ):
        raise InputError(f"the feet {list(names or FEET)} must be at the ends of different legs")
    return feet


def legs_of(model: mujoco.MjModel, feet: Sequence[Foot]) -> tuple[list[int], ...]:
    """Return each leg's joints from the hip down: those that move one foot and no other."""
    chains = [joints_above(model, foot.body) for foot in feet]
    return tuple(
        [joint for joint in chain if sum(joint in other for other in chains) == 1] for chain in chains
    )


def foot_names(positions: Array) -> tuple[str, ...]:
    """Name the feet at these positions, on a robot that faces +x. A biped's are always left and right."""
    if len(positions) == 2:
        return "left", "right"
    x, y = (positions - positions.mean(axis=0)).T[:2]
    sides = np.where(
        np.abs(y) < _ROW_TOLERANCE * np.ptp(positions, axis=0).max(),
        "middle",
        np.where(y > 0, "left", "right"),
    )
    names: list[str] = []
    for side, ahead in zip(sides, x, strict=True):
        row = np.flatnonzero(sides == side)
        rank = row[np.argsort(-x[row], kind="stable")].tolist().index(len(names))
        if len(row) > 2:
            names.append(f"{side}_{rank + 1}")
        else:
            names.append(f"{'hind' if (rank if len(row) == 2 else ahead < 0) else 'front'}_{side}")
    return tuple(names)


def refuse_other_supports(
    model: mujoco.MjModel,
    data: mujoco.MjData,
    base: Base,
    solid: Collection[str],
    legs: Sequence[list[int]],
    ground: float,
) -> None:
    """Refuse a robot that stands on anything but its feet, since that counts as a fall."""
    in_legs = {body for leg in legs for body in subtree(model, model.jnt_bodyid[leg[0]])}
    points = solid_points(model, set(subtree(model, base.root)) - in_legs, solid)
    low = heights(points, data) < ground + _CONTACT_HEIGHT * (data.subtree_com[base.root, 2] - ground)
    if names := [model.body(body).name for body in np.unique(points["body"][low])]:
        raise InputError(
            f"it stands on {names} as well as on its {len(legs)} feet, so a fall cannot be judged; "
            "if those are feet, name them all in robot.feet"
        )


def _refuse_wheels(model: mujoco.MjModel, data: mujoco.MjData, base: Base, solid: Collection[str]) -> None:
    points = solid_points(model, subtree(model, base.root), solid)
    if not len(points):
        return
    levels = heights(points, data)
    links = model.body_weldid[points["body"]]
    low = levels < levels.min() + _FOOT_HEIGHT * (data.subtree_com[base.root, 2] - levels.min())
    for link in np.unique(links[low]).tolist():
        for joint in set(joints_of(model, link)) - set(base.joints):
            if _is_wheel(model, data, joint, points[links == link]):
                raise InputError(
                    f"it rolls on the wheel {model.body(link).name!r}; only robots that step can be judged"
                )


def _is_wheel(model: mujoco.MjModel, data: mujoco.MjData, joint: int, points: np.ndarray) -> bool:
    """Return whether a joint turns most of the way round a level axis, with a link that is round about it."""
    axis = data.xaxis[joint] if model.jnt_type[joint] == HINGE else np.array([0.0, 1.0, 0.0])
    continuous = not model.jnt_limited[joint] or np.ptp(model.jnt_range[joint]) > 1.5 * np.pi
    if model.jnt_type[joint] not in (HINGE, BALL) or not continuous or abs(axis[2]) > 0.7:
        return False
    angles = np.arange(16) * np.pi / 8
    directions = np.c_[np.cos(angles), np.sin(angles)] @ np.linalg.svd(axis[None])[2][1:]
    radii = (directions @ (centres(points, data) - data.xanchor[joint]).T + points["radius"]).max(axis=1)
    return bool(radii.min() > _WHEEL_ROUNDNESS * radii.max())


def _find_lowest_feet(
    model: mujoco.MjModel, data: mujoco.MjData, base: Base, solid: Collection[str]
) -> list[Foot]:
    """Find the feet as the lowest link, and the lowest on each other leg; or the lowest sites, without
    geoms."""
    links = [body for body in subtree(model, base.body)[1:] if model.body_jntnum[body]]
    spans = {}
    sites = {}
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

    def branch_at_hips(first: int, second: int) -> bool:
        apart = set(lineage(model, first)) ^ set(lineage(model, second))
        tops = [min(apart & set(lineage(model, link)) & set(links), default=0) for link in (first, second)]
        return all(
            top and data.xanchor[model.body_jntadr[top], 2] > ground + _HIP_HEIGHT * height for top in tops
        )

    other = next((link for link in order[1:] if branch_at_hips(order[0], link)), None)
    if other is None or spans[other][0] > ground + _HIP_HEIGHT * height:
        raise InputError(
            "no two legs reach down to the floor in its pose; name their sites or bodies in robot.feet"
        )
    tips = [order[0], other]
    for link in order:
        if spans[link][0] < ground + _FOOT_HEIGHT * height and all(branch_at_hips(tip, link) for tip in tips):
            tips.append(link)
    soles = [
        link
        for link, (bottom, top) in spans.items()
        if link not in sites
        and bottom < ground + _HEEL_HEIGHT * height
        and top < ground + _FOOT_HEIGHT * height
    ]
    feet = []
    for link in tips:
        while (parent := int(model.body_weldid[model.body_parentid[link]])) in soles:
            link = parent  # it was a toe
        feet.append(Foot(link, sites.get(link, -1)))

    def leftness(foot: Foot) -> tuple[int, float]:
        names = " ".join(model.body(body).name.lower() for body in lineage(model, foot.body))
        return names.count("left") - names.count("right"), data.xipos[foot.body, 1]

    if len(feet) == 2:
        return sorted(feet, key=leftness, reverse=True)
    positions = data.xipos[[foot.body for foot in feet]]
    rows = np.round(positions[:, 0] / (_ROW_TOLERANCE * np.ptp(positions, axis=0).max()))
    return [feet[i] for i in np.lexsort((-positions[:, 1], -rows))]
