"""Take a robot out of its scene, and leave it a plane in place of its floor."""

from collections import Counter

import mujoco
import numpy as np

from sealegs.errors import InputError
from sealegs.models.robot.base import Base
from sealegs.models.specs import SURFACE, lineage, subtree

_GEOM = mujoco.mjtGeom
_OBJECT = mujoco.mjtObj
_COLLIDE_WITH_ALL = 2**31 - 1  # as a collision mask
_DECK_NAMES = ("deck", *(f"deck_{part}" for part in ("x", "y", "z", "roll", "pitch", "yaw", "surface")))
_CONTACT_KEYS = (
    "contype", "conaffinity", "condim", "priority", "friction", "solref", "solimp", "margin", "gap",
    "adhesion",
)  # fmt: skip


def replace_scenery(spec: mujoco.MjSpec, model: mujoco.MjModel, base: Base) -> list[str]:
    """Replace all but the robot by one plane, and return notes on what is left out."""
    inside = subtree(model, base.root)
    above = [0, *lineage(model, base.root)]
    for part in [*spec.bodies, *spec.joints, *spec.geoms, *spec.actuators, *spec.sensors]:
        if part.name in _DECK_NAMES:
            raise InputError(f"the name {part.name!r} belongs to the deck")
    scenery = [geom for geom in range(model.ngeom) if model.geom_bodyid[geom] not in inside]
    paired = {*model.pair_geom1, *model.pair_geom2}
    floor = max(
        (geom for geom in scenery if not model.body_weldid[model.geom_bodyid[geom]]),
        key=lambda geom: (
            geom in paired,
            model.geom_type[geom] == _GEOM.mjGEOM_PLANE,
            model.geom_rbound[geom],
        ),
        default=None,
    )
    plane = spec.worldbody.add_geom(name=SURFACE, type=_GEOM.mjGEOM_PLANE, size=[0, 0, 1], group=3)
    plane.contype = plane.conaffinity = _COLLIDE_WITH_ALL
    plane.pos = [0, 0, 0]
    plane.quat = [1, 0, 0, 0]
    plane.fromto = [np.nan] * 6
    plane.meshname = ""
    notes = []
    sensors = [sensor.name or sensor.type.name for sensor in spec.sensors]
    ground = 0 if floor is None else model.geom_bodyid[floor]
    grounds = {model.body(body).name for body in lineage(model, ground) if body not in above}
    _retarget_contact_sensors(spec, model.body(ground).name, grounds)
    if floor is not None:
        old = spec.geom(model.geom(floor).name)
        for key in _CONTACT_KEYS:
            setattr(plane, key, getattr(old, key))
        for parts, keys in ((spec.pairs, ("geomname1", "geomname2")), (spec.sensors, ("objname", "refname"))):
            for part in parts:
                for key in keys:
                    if getattr(part, key) == old.name:
                        setattr(part, key, SURFACE)
        if old.type == _GEOM.mjGEOM_HFIELD or old.surfacevel.any():
            notes.append(f"its floor {old.name!r} becomes a plain, flat deck")
    if others := [model.geom(geom).name for geom in scenery if geom != floor]:
        notes.append(
            f"{len(others)} geoms that are neither robot nor floor are left out, such as {others[0]!r}"
        )
    names = {model.geom(geom).name for geom in scenery}
    for pair in [pair for pair in spec.pairs if {pair.geomname1, pair.geomname2} & names]:
        spec.delete(pair)
    for geom in scenery:
        spec.delete(spec.geom(model.geom(geom).name))
    for body in range(1, model.nbody):
        if model.body_parentid[body] in above[:-1] and body not in above:
            spec.delete(spec.body(model.body(body).name))
    for field in list(spec.hfields):
        spec.delete(field)
    kept = [sensor.name or sensor.type.name for sensor in spec.sensors]
    if lost := list(Counter(sensors) - Counter(kept)):
        notes.append(f"the sensors {lost} are left out with the scenery that they name")
    return notes


def _retarget_contact_sensors(spec: mujoco.MjSpec, body: str, grounds: set[str]) -> None:
    """Point contact sensors at the new plane, if they name the floor's body or a subtree that holds it and
    not the robot."""
    names = {_OBJECT.mjOBJ_BODY: {body, "world"}, _OBJECT.mjOBJ_XBODY: grounds | {"world"}}
    for sensor in spec.sensors:
        if sensor.type != mujoco.mjtSensor.mjSENS_CONTACT:
            continue
        for kind, name in (("objtype", "objname"), ("reftype", "refname")):
            if getattr(sensor, name) in names.get(getattr(sensor, kind), ()):
                setattr(sensor, kind, _OBJECT.mjOBJ_GEOM)
                setattr(sensor, name, SURFACE)
