"""Convert a URDF to a spec, with the base, motors and limits that it states. Whatever is assumed is noted."""

import math
from pathlib import Path
from xml.etree import ElementTree

import mujoco
import numpy as np
from scipy.spatial.transform import Rotation

from sealegs.errors import InputError
from sealegs.models.importing.urdf_meshes import find_meshes
from sealegs.models.importing.urdf_xml import end_of
from sealegs.models.robot.base import find_base
from sealegs.models.specs import HINGE, quaternion, rotation

POINT_RADIUS = 0.002  # m, of a point foot; a larger sphere rolls enough in one step to look like slip

# MuJoCo moves no body that lacks a mass or an inertia.
_MIN_MASS = 1e-6  # kg
_MIN_INERTIA = 1e-9  # kg·m²
_MOVING = ("revolute", "continuous", "prismatic")

Element = ElementTree.Element


def parse_urdf(root: Element, folder: Path) -> tuple[mujoco.MjSpec, list[str]]:
    locked, notes = _lock_joints(root)
    notes += [*_add_floating_base(root), *find_meshes(root, folder), *_fill_ranges(root)]
    for limit in root.iterfind("joint/limit"):
        if (_number(limit, "effort") or 0) < 0:  # it stands for no limit, where MuJoCo would take its size
            del limit.attrib["effort"]
    points = [sphere for sphere in root.iterfind("link/*/geometry/sphere") if not _number(sphere, "radius")]
    for sphere in points:
        sphere.set("radius", str(POINT_RADIUS))
    if points:
        notes.append(f"spheres of radius zero are given {1e3 * POINT_RADIUS:g} mm")
    if root.find("mujoco") is None:
        ElementTree.SubElement(root, "mujoco")
    if root.find("mujoco/compiler") is None:
        ElementTree.SubElement(root.findall("mujoco")[0], "compiler")
    for compiler in root.iterfind("mujoco/compiler"):
        compiler.attrib |= {
            "discardvisual": "false",
            "fusestatic": "false",
            "strippath": "false",
            "meshdir": "",
        }
    spec = mujoco.MjSpec.from_string(ElementTree.tostring(root, encoding="unicode"))
    for name, position in locked.items():
        _weld(spec, name, position)
    notes += _add_missing_inertia(spec)
    return spec, notes + _add_motors(spec, root)


def _number(element: Element | None, key: str) -> float | None:
    text = None if element is None else element.get(key)
    return None if text is None else float(text)


def _add_floating_base(root: Element) -> list[str]:
    """Give the root link a floating joint, unless a floating or planar joint, or slides, stand at the top."""
    joints = root.findall("joint")
    children = {end_of(joint, "child") for joint in joints}
    root_link = next((link for link in root.iterfind("link") if link.get("name") not in children), None)
    if root_link is None:
        raise InputError("it has no root link")
    name = root_link.get("name", "")
    below = first = [joint for joint in joints if end_of(joint, "parent") == name]
    while len(below) == 1 and below[0].get("type") == "fixed":
        below = [joint for joint in joints if end_of(joint, "parent") == end_of(below[0], "child")]
    if len(first) == 1 and first[0].get("type") == "floating":
        # MuJoCo wants it to hang from the world itself.
        root_link.set("name", "world")
        first[0].findall("parent")[0].set("link", "world")
    if len(below) == 1 and below[0].get("type") in ("floating", "planar", "prismatic"):
        return []
    if name == "world" and len(first) == 1:
        name = end_of(first[0], "child")
        first[0].set("type", "floating")
    else:
        ElementTree.SubElement(root, "link", name="world")
        joint = ElementTree.SubElement(root, "joint", name="floating_base", type="floating")
        ElementTree.SubElement(joint, "parent", link="world")
        ElementTree.SubElement(joint, "child", link=name)
    return [f"it states no floating base, so link {name!r} is given a free joint"]


def _lock_joints(root: Element) -> tuple[dict[str, float], list[str]]:
    """Return the positions of joints whose two limits are equal, and notes. MuJoCo would leave them
    unlimited."""
    locked = {}
    for joint in root.iterfind("joint"):
        lower, upper = (_number(joint.find("limit"), end) for end in ("lower", "upper"))
        if joint.get("type") not in ("revolute", "prismatic") or lower is None or upper is None:
            continue
        if not lower <= upper:
            raise InputError(
                f"the limits of joint {joint.get('name')!r} are reversed: {lower:g} to {upper:g}"
            )
        if lower == upper:
            locked[joint.get("name", "")] = lower
            joint.findall("limit")[0].attrib.clear()
    for joint in root.iterfind("joint"):
        if (mimic := joint.find("mimic")) is not None and (leader := mimic.get("joint", "")) in locked:
            position = float(mimic.get("offset", 0)) + float(mimic.get("multiplier", 1)) * locked[leader]
            locked[joint.get("name", "")] = position
            joint.remove(mimic)
    note = f"the joints {list(locked)} have equal lower and upper limits, so they are locked there"
    return locked, [note] * bool(locked)


def _weld(spec: mujoco.MjSpec, name: str, position: float) -> None:
    joint = spec.joint(name)
    body = joint.parent
    along = position * joint.axis / np.linalg.norm(joint.axis)
    if joint.type == HINGE:
        body.quat = quaternion(rotation(body.quat) @ Rotation.from_rotvec(along).as_matrix())
    else:
        body.pos = body.pos + rotation(body.quat) @ along
    spec.delete(joint)


def _fill_ranges(root: Element) -> list[str]:
    one_sided = []
    for joint in root.iterfind("joint[@type='revolute']"):
        limit = joint.find("limit")
        lower = _number(limit, "lower")
        upper = _number(limit, "upper")
        if limit is not None and (lower is None) != (upper is None):
            limit.set("lower", str((upper or 0) - 2 * math.pi if lower is None else lower))
            limit.set("upper", str((lower or 0) + 2 * math.pi if upper is None else upper))
            one_sided.append(joint.get("name"))
    note = f"the joints {one_sided} state one end of their range; the other is put a full turn away"
    return [note] if one_sided else []


def _add_missing_inertia(spec: mujoco.MjSpec) -> list[str]:
    def welded(body: mujoco.MjsBody) -> list[mujoco.MjsBody]:
        return [body, *(part for child in body.bodies if not child.joints for part in welded(child))]

    massless = []
    points = []
    for body in spec.bodies[1:]:
        if body.joints and not any(part.mass for part in welded(body)):
            body.explicitinertial = True
            body.mass = _MIN_MASS
            body.ipos = [0, 0, 0]
            massless.append(body.name)
        if body.mass and not (body.inertia.any() or any(value > 0 for value in body.fullinertia[:3])):
            body.fullinertia = [math.nan] * 6
            body.inertia = [_MIN_INERTIA] * 3
            points += [] if body.name in massless else [body.name]
    # A link with no <inertial> has no mass.
    spec.compiler.inertiafromgeom = mujoco.mjtInertiaFromGeom.mjINERTIAFROMGEOM_FALSE
    return [
        f"{what} {names} are given {amount}"
        for what, names, amount in (
            ("the massless links", massless, f"{_MIN_MASS:g} kg"),
            ("the point masses", points, f"an inertia of {_MIN_INERTIA:g} kg·m²"),
        )
        if names
    ]


def _add_motors(spec: mujoco.MjSpec, root: Element) -> list[str]:
    """Add motors to the joints that have transmissions; or, in a file with none, to all that may exert
    effort."""
    bare = spec.copy()
    for geom in list(bare.geoms):
        bare.delete(geom)
    for mesh in list(bare.meshes):
        bare.delete(mesh)
    model = bare.compile()
    base = {model.joint(joint).name for joint in find_base(model).joints}
    joints = {
        joint.get("name", ""): joint
        for joint in root.iterfind("joint")
        if joint.get("type") in _MOVING and spec.joint(joint.get("name", ""))
    }
    efforts = {name: _number(joint.find("limit"), "effort") for name, joint in joints.items()}
    driven = [joint.get("name", "") for joint in root.iterfind("transmission/joint")]
    notes = []
    if not driven:
        driven = [name for name in joints if efforts[name] != 0 and joints[name].find("mimic") is None]
        notes.append("it has no transmissions, so each joint that may exert effort is given a motor")
    driven = [name for name in dict.fromkeys(driven) if name in joints and name not in base]
    for name in driven:
        effort = efforts[name] or 0
        spec.add_actuator(
            name=name, trntype=mujoco.mjtTrn.mjTRN_JOINT, target=name, ctrlrange=[-effort, effort]
        )
    if unlimited := [name for name in driven if not efforts[name]]:
        notes.append(f"the motors of {unlimited} state no effort above zero, and have no limit")
    if any(_number(joints[name].find("limit"), "velocity") for name in driven):
        notes.append("its velocity limits are not applied")
    if any(spec.joint(name).type == HINGE and not spec.joint(name).armature for name in driven):
        notes.append("a URDF states no rotor inertia, so there is none; robot.rotor_inertia adds some")
    coupled = {equality.name1 for equality in spec.equalities}
    for name, joint in joints.items():
        if (mimic := joint.find("mimic")) is not None and name not in coupled:
            equality = spec.add_equality(
                type=mujoco.mjtEq.mjEQ_JOINT, name1=name, name2=mimic.get("joint", "")
            )
            equality.data[:5] = float(mimic.get("offset", 0)), float(mimic.get("multiplier", 1)), 0, 0, 0
    return notes
