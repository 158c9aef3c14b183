"""Analyse a robot's description: find its base, feet, legs and motors, and prepare it for the deck."""

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError
from sealegs.models.importing.description import Description
from sealegs.models.importing.urdf import POINT_RADIUS
from sealegs.models.robot.base import ALIGNED, Base, find_base
from sealegs.models.robot.contacts import POINT_FOOT_CONTACT, Contacts, exclude_overlaps, floor_contacts
from sealegs.models.robot.feet import FEET, centres, heights, sole, solid_points
from sealegs.models.robot.legs import Foot, find_feet, legs_of, refuse_other_supports
from sealegs.models.robot.loops import find_loops
from sealegs.models.robot.motors import find_motors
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

LONGEST_TIMESTEP = 0.005  # s; the deck's servos need it
_SITE_ON_SPHERE = 0.001  # m; a foot site this far outside a sphere still marks it as the foot
# Euler integrates exactly the acceleration that the contact solver saw. Default contacts creep. Without warm
# starts, a step depends on its state and controls alone.
_FIVE_LINK_OPTIONS = {
    "timestep": 0.001,
    "integrator": int(mujoco.mjtIntegrator.mjINT_EULER),
    "cone": int(mujoco.mjtCone.mjCONE_ELLIPTIC),
    "impratio": 10.0,
    **{
        key: getattr(mujoco.MjOption(), key)
        for key in ("solver", "iterations", "ls_iterations", "tolerance", "noslip_iterations")
    },
}


def adopt(description: Description, feet: tuple[str, ...] | None = None, pose: str | None = None) -> Robot:
    """`feet` names sites or bodies, and `pose` a keyframe in which to look for them otherwise."""
    notes = list(description.notes)
    with compiling("MuJoCo cannot compile it"):
        spec = mujoco.MjSpec.from_string(description.xml)
        model = spec.compile()
        contacts = floor_contacts(spec)
        base = find_base(model)
        found = find_feet(
            model,
            posed(model, keyframe(model, pose) if pose else within_ranges(model, model.qpos0)),
            base,
            contacts,
            feet,
        )
        legs = legs_of(model, found)
        not_five_link = _why_not_five_link(model, base, legs) or _make_point_feet(
            spec, model, found, contacts, notes
        )
        if not_five_link is None:
            contacts = dict.fromkeys(FEET, POINT_FOOT_CONTACT)
        else:
            contacts |= _shoe_bare_feet(spec, model, found, contacts, notes)
            if description.urdf:
                notes += exclude_overlaps(spec, model, posed(model, model.qpos0))
        notes += _settle_options(spec, five_link=not_five_link is None)
        _remove_floor(spec)
        model = mujoco.MjModel.from_xml_string(exact_xml(spec))

    bodies = tuple(foot.body for foot in found)
    points = [solid_points(model, subtree(model, body), contacts, side) for side, body in enumerate(bodies)]
    motors = find_motors(model)
    loops = find_loops(model, legs, motors.driven)
    upright = upright_pose(loops, base, legs, points)
    data = posed(model, upright)
    ground = min(heights(foot, data).min() for foot in points)
    refuse_other_supports(model, data, base, contacts, legs, ground)
    soles = [_middle(sole(foot, data, data.subtree_com[base.root, 2] - ground), data) for foot in points]
    leg_length = min(
        _length(leg[:1] if set(leg) & set(loops.joints) else leg, data, centres(middle, data)[0], base.planar)
        for leg, middle in zip(legs, soles, strict=True)
    )
    return Robot(
        spec, model, tuple(notes), base, bodies, motors, motors, contacts, np.concatenate(points),
        np.concatenate(soles), upright, data.xmat[base.body].reshape(3, 3).T.copy(), legs, leg_length,
        not_five_link,
    )  # fmt: skip


def _length(leg: list[int], data: mujoco.MjData, foot: Array, planar: bool) -> float:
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
    """Leave one sphere on each foot, named as in `FEET`, and no other contact.

    Or else say why that cannot be.
    """
    data = posed(model, model.qpos0)
    spheres = []
    for foot in feet:
        points = solid_points(model, subtree(model, foot.body), contacts)
        if foot.site >= 0:
            outside = (
                np.linalg.norm(centres(points, data) - data.site_xpos[foot.site], axis=1) - points["radius"]
            )
            balls = [
                model.geom_pos[g].tolist()
                for g in np.flatnonzero(model.geom_type == mujoco.mjtGeom.mjGEOM_SPHERE)
            ]
            points = points[
                (outside <= _SITE_ON_SPHERE)
                & np.array([p in balls for p in points["position"].tolist()], bool)
            ]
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


def _shoe_bare_feet(
    spec: mujoco.MjSpec, model: mujoco.MjModel, feet: list[Foot], contacts: Contacts, notes: list[str]
) -> Contacts:
    added = {}
    for foot, side in zip(
        feet, FEET if len(feet) == 2 else (f"foot_{i}" for i in range(len(feet))), strict=True
    ):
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


def _settle_options(spec: mujoco.MjSpec, five_link: bool) -> list[str]:
    """The model's own, but for those that a deck or a fair verdict cannot live with."""
    option = spec.option
    default = mujoco.MjOption()
    off = mujoco.mjtDisableBit
    on = mujoco.mjtEnableBit
    notes = []
    if five_link:
        changed = [
            key
            for key, ours in _FIVE_LINK_OPTIONS.items()
            if getattr(option, key) not in (ours, getattr(default, key))
        ]
        if changed:
            notes.append(
                f"it has five links and point feet, so Sealegs' contact settings replace its "
                f"{', '.join(changed)}"
            )
        for key, ours in _FIVE_LINK_OPTIONS.items():
            setattr(option, key, ours)
        option.disableflags |= int(off.mjDSBL_WARMSTART)
        spec.memory = 2**20
    if option.timestep > LONGEST_TIMESTEP:
        notes.append(
            f"its time step of {option.timestep:g} s is cut to {LONGEST_TIMESTEP:g}, for the deck's servos"
        )
        option.timestep = LONGEST_TIMESTEP
    for flag in (off.mjDSBL_CONSTRAINT, off.mjDSBL_CONTACT, off.mjDSBL_ACTUATION, off.mjDSBL_SENSOR):
        if option.disableflags & flag:
            notes.append(f"its flag {flag.name.removeprefix('mjDSBL_').lower()} is enabled, as walking needs")
            option.disableflags &= ~int(flag)
    for flag, reason in (
        (on.mjENBL_OVERRIDE, "its values go into the deck's contacts"),
        (on.mjENBL_SLEEP, "the deck never rests"),
    ):
        if option.enableflags & flag:
            notes.append(f"its flag {flag.name.removeprefix('mjENBL_').lower()} is disabled; {reason}")
            option.enableflags &= ~int(flag)
    # With autoreset, a diverged run would pass for a healthy one. With islands, the solver's tolerance would
    # change whenever a foot met the heavy deck.
    option.disableflags |= int(off.mjDSBL_AUTORESET | off.mjDSBL_ISLAND)
    spec.nconmax = spec.njmax = -1
    return notes


def _remove_floor(spec: mujoco.MjSpec) -> None:
    """Its geom stays, untouchable, for any sensor that names it."""
    for pair in [pair for pair in spec.pairs if SURFACE in (pair.geomname1, pair.geomname2)]:
        spec.delete(pair)
    if floor := spec.geom(SURFACE):
        floor.contype = floor.conaffinity = 0


def _middle(points: np.ndarray, data: mujoco.MjData) -> np.ndarray:
    """One `Point` that stands for a sole."""
    middle = points[:1].copy()
    spread = centres(points, data)
    if len(points) > 1:
        body = middle["body"][0]
        centre = (spread.min(axis=0) + spread.max(axis=0)) / 2
        centre[2] = heights(points, data).min()
        middle["position"], middle["radius"] = (centre - data.xpos[body]) @ data.xmat[body].reshape(3, 3), 0.0
    return middle
