"""Read a robot's file, MJCF or URDF, into MJCF that stands alone and holds all of its physics.

The user's own spec is edited, so whatever MuJoCo can describe is kept. What is only there to be seen is left
to `visuals`, because meshes cost more than a whole episode.
"""

import codecs
import os
from pathlib import Path
from typing import NamedTuple

import mujoco

from sealegs.errors import InputError
from sealegs.models.importing.completion import add_missing_motors, convert_to_free_joint
from sealegs.models.importing.scene import replace_scenery
from sealegs.models.importing.tuning import freeze_tuning
from sealegs.models.importing.urdf import parse_urdf
from sealegs.models.importing.urdf_xml import read_urdf
from sealegs.models.robot.base import find_base, refuse_external_supports, remove_base_restraints
from sealegs.models.specs import compiling, exact_xml, mesh_of, rotation, set_inertia

_GEOM = mujoco.mjtGeom


class Description(NamedTuple):
    xml: str  # the robot, over a plane named `SURFACE` that has the contact settings of its floor
    notes: list[str]  # on what was assumed or left out
    urdf: bool


def open_spec(path: Path) -> tuple[mujoco.MjSpec, list[str], bool]:
    """Return the file's spec, made to compile and with every part named; notes; and whether it is a URDF."""
    if not path.is_file():
        raise InputError(f"no such robot file: {path}")
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        raise InputError("it is UTF-16, which MuJoCo cannot read; save it as UTF-8")
    root = read_urdf(content)
    with compiling("MuJoCo cannot compile it"):
        spec, notes = (
            (mujoco.MjSpec.from_file(str(path)), []) if root is None else parse_urdf(root, path.parent)
        )
    spec.compiler.fusestatic = spec.compiler.discardvisual = False
    _add_missing_floor(spec)
    for kind, parts in (("body", spec.bodies), ("joint", spec.joints), ("geom", spec.geoms)):
        _name_unnamed(parts, [f"{kind}{i}" for i in range(len(parts))])
    _name_unnamed(spec.actuators, [actuator.target for actuator in spec.actuators])
    with compiling("MuJoCo cannot compile it"):
        if any((frame.scale != 1).any() or frame.massscale for frame in spec.frames):
            spec = _apply_scales(spec)
            notes.append("its frames' scales are applied, which rounds its figures to six digits")
        return spec, notes + convert_to_free_joint(spec), root is not None


def read_description(path: Path) -> Description:
    spec, notes, urdf = open_spec(path)
    with compiling("MuJoCo cannot compile it"):
        _discard_visuals(spec)
        model = spec.compile()
        if model.nflex:
            raise InputError("it has flexes, which are not supported")
        base = find_base(model)
        refuse_external_supports(model, base)
        _freeze_inertias(spec, model)
        freeze_tuning(spec, model)
        _inline_meshes(spec, model)
        notes += remove_base_restraints(spec, model, base) + replace_scenery(spec, model, base)
        notes += [] if urdf else add_missing_motors(spec, model)
        return Description(exact_xml(spec), notes, urdf)


def source_paths(path: Path) -> list[Path]:
    """Return a robot's file, and then the files that it includes and its meshes."""
    spec, _, urdf = open_spec(path)
    # MuJoCo's own list misplaces the meshes of an included file, so the spec's are added.
    named = [] if urdf else mujoco.mju_getXMLDependencies(str(path))
    named += [path.parent / spec.meshdir / mesh.file for mesh in spec.meshes if mesh.file]
    others = {Path(os.path.normpath(name)) for name in named} - {path}
    return [path, *sorted(filter(Path.is_file, others))]


def _name_unnamed(parts: list[mujoco.MjsElement], proposals: list[str]) -> None:
    taken = {part.name for part in parts}
    for part, name in zip(parts, proposals, strict=True):
        if not part.name:
            while name in taken:
                name += "_"
            part.name = name
            taken.add(name)


def _add_missing_floor(spec: mujoco.MjSpec) -> None:
    """Add the floor that a bare robot's pairs name, from a scene that is meant to include it."""
    named = {name for pair in spec.pairs for name in (pair.geomname1, pair.geomname2)}
    missing = named - {geom.name for geom in spec.geoms}
    if len(missing) == 1:
        spec.worldbody.add_geom(name=missing.pop(), type=_GEOM.mjGEOM_PLANE, size=[0, 0, 1])


def _apply_scales(spec: mujoco.MjSpec) -> mujoco.MjSpec:
    """Return the spec as compiled. A frame would otherwise scale again every figure that is written later."""
    spec.compile()
    spec.compiler.savecompiled = True
    scaled = mujoco.MjSpec.from_string(spec.to_xml())
    scaled.modelfiledir = spec.modelfiledir
    return scaled


def _discard_visuals(spec: mujoco.MjSpec) -> None:
    wetted = [geom for geom in spec.geoms if geom.fluid_ellipsoid and not geom.contype]
    for geom in wetted:  # fluid forces act on them, so they must not be discarded as visual
        geom.contype = 1
    spec.discard_visual()
    for geom in wetted:
        geom.contype = 0
    for element in [*spec.lights, *spec.skins]:
        spec.delete(element)
    for geom in spec.geoms:
        geom.group = 3  # hidden, since `visuals` draws each again


def _freeze_inertias(spec: mujoco.MjSpec, model: mujoco.MjModel) -> None:
    """Freeze the inertias as compiled, so no later edit changes them and no compiler setting reaches the
    deck."""
    for body in map(model.body, range(1, model.nbody)):
        set_inertia(spec.body(body.name), body.mass[0], body.ipos, body.iquat, body.inertia)
    # An attached model has a compiler of its own.
    for compiler in (spec.compiler, *(body.compiler for body in spec.bodies)):
        compiler.inertiafromgeom = mujoco.mjtInertiaFromGeom.mjINERTIAFROMGEOM_FALSE
        compiler.settotalmass = -1
        compiler.boundmass = 0
        compiler.boundinertia = 0
        compiler.balanceinertia = compiler.alignfree = False
        compiler.inertiagrouprange = mujoco.MjSpec().compiler.inertiagrouprange


def _inline_meshes(spec: mujoco.MjSpec, model: mujoco.MjModel) -> None:
    """Put the meshes into the spec. MuJoCo collides with convex hulls, so most keep only their hull's
    vertices."""
    whole = {geom.meshname for geom in spec.geoms if geom.type != _GEOM.mjGEOM_MESH}
    for mesh in spec.meshes:
        index = model.mesh(mesh.name).id
        vertices, faces = mesh_of(model, index)
        graph = model.mesh_graphadr[index]
        if graph >= 0 and mesh.name not in whole:
            count = model.mesh_graph[graph]
            vertices = vertices[model.mesh_graph[graph + 2 + count :][:count]]
            faces = faces[:0]
        mesh.file = ""
        mesh.content_type = ""
        mesh.scale = [1] * 3
        mesh.refpos = [0] * 3
        mesh.refquat = [1, 0, 0, 0]
        mesh.uservert = (vertices @ rotation(model.mesh_quat[index]).T + model.mesh_pos[index]).ravel()
        mesh.userface = faces.ravel()
        mesh.usernormal = mesh.usertexcoord = mesh.userfacenormal = mesh.userfacetexcoord = []
    spec.meshdir = spec.texturedir = ""
