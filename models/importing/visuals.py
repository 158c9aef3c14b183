"""A robot's visual geoms, which are added to a plant's MJCF and have no part in the physics."""

from pathlib import Path
from xml.etree import ElementTree

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.models.importing.description import open_spec
from sealegs.models.robot.base import find_base
from sealegs.models.specs import MJCF, compiling, mesh_of, subtree

Element = ElementTree.Element
Visuals = list[tuple[str, Element, Element | None]]  # a body's name, a geom of it, and that geom's mesh

_MAX_FACES = 80_000  # for a whole robot; more would not show in a video, and would slow it
_MIN_FACES = 500  # no mesh is decimated below this
_SHOWN_GROUPS = 3
_DEFAULT_COLOUR = (0.5, 0.5, 0.5, 1.0)
_NEUTRAL = {"contype": "0", "conaffinity": "0", "group": "1", "fluidshape": "none", "class": "deck_main"}


def read_visuals(path: Path) -> Visuals:
    """Read the geoms that MuJoCo would draw, in plain colours."""
    spec, _, urdf = open_spec(path)
    with compiling("MuJoCo cannot compile it"):
        model = spec.compile()
    inside = np.isin(model.geom_bodyid, subtree(model, find_base(model).root))
    colours = np.array([_colour(model, geom) for geom in range(model.ngeom)])
    shown = inside & (model.geom_group < _SHOWN_GROUPS) & (colours[:, 3] > 0)
    if urdf and (shown & (model.geom_group == 1)).any():  # its visuals, without its collision shapes
        shown &= model.geom_group == 1
    geoms = np.flatnonzero(shown if shown.any() else inside)
    meshed = np.isin(model.geom_type, (int(mujoco.mjtGeom.mjGEOM_MESH), int(mujoco.mjtGeom.mjGEOM_SDF)))
    # Many models draw each mesh twice, once as a visual and once to collide.
    distinct = {
        (model.geom_bodyid[g], model.geom_dataid[g] if meshed[g] else -1 - g, *model.geom_pos[g]): g
        for g in geoms[::-1]
    }
    geoms = np.sort(list(distinct.values()))
    share = _MAX_FACES / max(1, model.mesh_facenum[model.geom_dataid[geoms[meshed[geoms]]]].sum())
    visuals: Visuals = []
    for geom in geoms:
        attributes = {"pos": model.geom_pos[geom], "quat": model.geom_quat[geom], "rgba": colours[geom]}
        element = Element("geom", _NEUTRAL | {key: _text(value) for key, value in attributes.items()})
        mesh = None
        if meshed[geom]:
            mesh = _mesh(f"deck_look{geom}", *mesh_of(model, model.geom_dataid[geom]), share)
            element.attrib |= {"type": "mesh", "mesh": mesh.attrib["name"]}
        else:
            kind = mujoco.mjtGeom(model.geom_type[geom]).name.removeprefix("mjGEOM_").lower()
            element.attrib |= {"type": kind, "size": _text(model.geom_size[geom])}
        visuals.append((model.body(model.geom_bodyid[geom]).name, element, mesh))
    return visuals


def add_visuals(xml: str, visuals: Visuals) -> str:
    root = ElementTree.fromstring(xml)
    bodies = {body.get("name"): body for body in root.iter("body")}
    root.extend(ElementTree.parse(MJCF / "lighting.xml").getroot())
    assets = ElementTree.SubElement(root, "asset")
    for body, geom, mesh in visuals:
        bodies[body].append(geom)
        assets.extend([] if mesh is None else [mesh])
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="unicode") + "\n"


def _colour(model: mujoco.MjModel, geom: int) -> Array:
    own = model.geom_rgba[geom]
    material = model.geom_matid[geom]
    return np.asarray(model.mat_rgba[material] if material >= 0 and tuple(own) == _DEFAULT_COLOUR else own)


def _mesh(name: str, vertices: Array, faces: np.ndarray, share: float) -> Element:
    wanted = max(_MIN_FACES, round(share * len(faces)))
    if wanted < len(faces):
        from fast_simplification import simplify

        vertices, faces = simplify(vertices, faces, target_count=wanted)
    keys = {"name": name, "class": "deck_main", "inertia": "shell"}  # a shell needs no closed surface
    return Element("mesh", keys, vertex=_text(vertices, ".4g"), face=_text(faces, "d"))


def _text(numbers: np.ndarray, form: str = ".6g") -> str:
    return " ".join(format(number, form) for number in np.ravel(numbers).tolist())
