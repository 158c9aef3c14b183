"""Analyse a robot's description: find its base, feet, legs and motors, and prepare it for the deck."""

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError
from sealegs.models.importing.description import Description
from sealegs.models.importing.options import apply_options
from sealegs.models.importing.urdf import POINT_RADIUS
from sealegs.models.robot.base import ALIGNED, Base, find_base
from sealegs.models.robot.contacts import (
    POINT_FOOT_CONTACT,
    Contacts,
    exclude_overlaps,
    floor_contacts,
    point_foot_contact,
)
from sealegs.models.robot.feet import FEET, centres, heights, sole, solid_points
from sealegs.models.robot.legs import Foot, find_feet, legs_of, refuse_other_supports
from sealegs.models.robot.loops import find_loops
from sealegs.models.robot.motors import enabled_actuators, find_motors
from sealegs.models.robot.robot import Robot, keyframe
from sealegs.models.robot.upright import upright_pose
from sealegs.models.specs import (
    HINGE,
    SURFACE,
    compiling,
    exact_xml,
    joint_names,
    posed,
    subtree,
    within_ranges,
)

_SITE_ON_SPHERE = 0.001  # m; a foot site this far outside a sphere still marks it as the foot


def analyse_robot(
    description: Description, feet: tuple[str, ...] | None = None, pose: str | None = None
) -> Robot:
    """Analyse a description into a `Robot`. `feet` names sites or bodies; otherwise the feet are looked for
    in the keyframe `pose`."""
    notes = list(description.notes)
    with compiling("MuJoCo cannot compile it"):
        spec = mujoco.MjSpec.from_string(description.xml)
        model = spec.compile()
        contacts = floor_contacts(spec)
        base = find_base(model)
        qpos = keyframe(model, pose) if pose else within_ranges(model, model.qpos0)
        found = find_feet(model, posed(model, qpos), base, contacts, feet)
        legs = legs_of(model, found)
        not_five_link = _why_not_five_link(model, base, legs) or _make_point_feet(
            spec, model, found, contacts, notes
        )
        if not_five_link is None:
            contacts = {
                name: point_foot_contact(model, foot.body, contacts)
                for name, foot in zip(FEET, found, strict=True)
            }
        else:
            contacts |= _add_foot_spheres(spec, model, found, contacts, notes)
            if description.urdf:
                notes += exclude_overlaps(spec, model, posed(model, model.qpos0))
        notes += apply_options(spec, five_link=not_five_link is None)
        _remove_floor(spec)
        model = mujoco.MjModel.from_xml_string(exact_xml(spec))

    bodies = tuple(foot.body for foot in found)
    points = [solid_points(model, subtree(model, body), contacts, side) for side, body in enumerate(bodies)]
    motors = find_motors(model)
    if disabled := np.count_nonzero(~enabled_actuators(model)):
        notes.append(f"{disabled} of its actuators are in disabled groups, and their controls do nothing")
    loops = find_loops(model, legs, motors.driven)
    upright = upright_pose(loops, base, legs, points)
    data = posed(model, upright)
    ground = min(heights(foot, data).min() for foot in points)
    refuse_other_supports(model, data, base, contacts, legs, ground)
    soles = [_sole_centre(sole(foot, data, data.subtree_com[base.root, 2] - ground), data) for foot in points]
    leg_length = min(
        _leg_length(
            leg[:1] if set(leg) & set(loops.joints) else leg, data, centres(middle, data)[0], base.planar
        )
        for leg, middle in zip(legs, soles, strict=True)
    )
    return Robot(
        spec, model, tuple(notes), base, bodies, motors, motors, contacts, np.concatenate(points),
        np.concatenate(soles), upright, data.xmat[base.body].reshape(3, 3).T.copy(), legs, leg_length,
        not_five_link,
    )  # fmt: skip


def _leg_length(leg: list[int], data: mujoco.MjData, foot: Array, planar: bool) -> float:
    path = np.diff([*data.xanchor[leg], foot], axis=0)
    return float(np.linalg.norm(path[:, ::2] if planar else path, axis=1).sum())


def _why_not_five_link(model: mujoco.MjModel, base: Base, legs: tuple[list[int], ...]) -> str | None:
    if len(legs) != 2:
        return f"there are {len(legs)} legs"
    if not base.planar:
        return f"its base {model.joint(base.joints[0]).name!r} is a free joint, so it is 3-D"
    axes = np.abs(posed(model, model.qpos0).xaxis)
    for leg in legs:
        if len(leg) > 2:
            return f"joint {model.joint(leg[2]).name!r} is a third in its leg, an ankle"
        if len(leg) < 2 or any(model.jnt_type[leg] != HINGE):
            return f"a leg has the joints {joint_names(model, leg)}, and not two hinges"
    for joint in sorted(set(range(model.njnt)) - set(base.joints)):
        if joint not in legs[0] + legs[1]:
            return f"joint {model.joint(joint).name!r} is neither in the floating base nor in a leg"
        if axes[joint, 1] < ALIGNED:
            return f"joint {model.joint(joint).name!r} turns out of the x–z plane"
    return None


def _make_point_feet(
    spec: mujoco.MjSpec, model: mujoco.MjModel, feet: list[Foot], contacts: Contacts, notes: list[str]
) -> str | None:
    """Leave one sphere on each foot, named as in `FEET`, and no other contact; or return why that cannot
    be."""
    data = posed(model, model.qpos0)
    spheres = []
    for foot in feet:
        points = solid_points(model, subtree(model, foot.body), contacts)
        if foot.site >= 0:
            distances = np.linalg.norm(centres(points, data) - data.site_xpos[foot.site], axis=1)
            outside = distances - points["radius"]
            sphere_centres = model.geom_pos[model.geom_type == mujoco.mjtGeom.mjGEOM_SPHERE].tolist()
            is_sphere = np.array(
                [position in sphere_centres for position in points["position"].tolist()], bool
            )
            points = points[(outside <= _SITE_ON_SPHERE) & is_sphere]
            site = model.site_bodyid[foot.site], model.site_pos[foot.site], POINT_RADIUS
            spheres.append(points[["body", "position", "radius"]][0].tolist() if len(points) else site)
            continue
        points = sole(points, data, 1.0) if len(points) else points
        if len(points) != 1 or not points["radius"][0]:
            return f"body {model.body(foot.body).name!r} does not end in a sphere or a named site"
        spheres.append(points[["body", "position", "radius"]][0].tolist())
    if len(contacts) > len(feet):
        notes.append("it has five links and point feet, so only those feet collide")
    for pair in list(spec.pairs):
        spec.delete(pair)
    for geom in spec.geoms:
        geom.contype = geom.conaffinity = 0
        geom.name += "_shape" * (geom.name in FEET)
    spec.discard_visual()
    for name, (body, position, radius) in zip(FEET, spheres, strict=True):
        _add_sphere(spec.body(model.body(body).name), name, position, radius)
    return None


def _add_sphere(body: mujoco.MjsBody, name: str, position: Array, radius: float) -> None:
    body.add_geom(
        name=name,
        type=mujoco.mjtGeom.mjGEOM_SPHERE,
        pos=position,
        size=[radius, 0, 0],
        contype=0,
        conaffinity=0,
        group=3,
    ).fromto = [np.nan] * 6


def _add_foot_spheres(
    spec: mujoco.MjSpec, model: mujoco.MjModel, feet: list[Foot], contacts: Contacts, notes: list[str]
) -> Contacts:
    """Give a sphere to each foot that has no collision shape, and return the contacts that this adds."""
    added = {}
    sides = FEET if len(feet) == 2 else [f"foot_{i}" for i in range(len(feet))]
    for foot, side in zip(feet, sides, strict=True):
        if len(solid_points(model, subtree(model, foot.body), contacts)):
            continue
        if foot.site < 0:
            raise InputError(f"the foot {model.body(foot.body).name!r} has no geom that touches the floor")
        site = model.site(foot.site)
        _add_sphere(spec.body(model.body(site.bodyid[0]).name), f"deck_{side}", site.pos, POINT_RADIUS)
        added[f"deck_{side}"] = POINT_FOOT_CONTACT
        notes.append(
            f"the foot at {site.name!r} has no collision shape, "
            f"and is given a {1e3 * POINT_RADIUS:g} mm sphere"
        )
    return added


def _remove_floor(spec: mujoco.MjSpec) -> None:
    """Stop the floor from colliding. Its geom stays, for any sensor that names it."""
    for pair in [pair for pair in spec.pairs if SURFACE in (pair.geomname1, pair.geomname2)]:
        spec.delete(pair)
    if floor := spec.geom(SURFACE):
        floor.contype = floor.conaffinity = 0


def _sole_centre(points: np.ndarray, data: mujoco.MjData) -> np.ndarray:
    """Return one `Point` at the centre of a sole."""
    middle = points[:1].copy()
    positions = centres(points, data)
    if len(points) > 1:
        body = middle["body"][0]
        centre = (positions.min(axis=0) + positions.max(axis=0)) / 2
        centre[2] = heights(points, data).min()
        middle["position"] = (centre - data.xpos[body]) @ data.xmat[body].reshape(3, 3)
        middle["radius"] = 0.0
    return middle
