"""Find the files of a URDF's meshes, without ROS."""

import re
from collections.abc import Iterable
from pathlib import Path
from xml.etree import ElementTree

from sealegs.errors import InputError

_MESH_TYPES = (".stl", ".obj", ".msh")
_PACKAGE_NAME = re.compile(rb"<name>\s*([^<\s]+)\s*</name>")


def find_meshes(root: ElementTree.Element, folder: Path) -> list[str]:
    """Give each its full path, and return notes. A visual mesh that cannot be used is left out."""
    compiler = root.find("mujoco/compiler")
    unseen = []
    meshdir = folder / ("" if compiler is None else compiler.get("meshdir", ""))
    shapes = [
        (link, shape, mesh, *_split(mesh.get("filename", "")))
        for link in root.iterfind("link")
        for shape in [*link.iterfind("visual"), *link.iterfind("collision")]
        for mesh in shape.findall("geometry/mesh")[:1]
    ]
    homes = {package: _homes(package, folder) for *_, package, _ in shapes if package}
    own = _own_package(homes, folder)
    for link, shape, mesh, package, name in shapes:
        places = [home / name for home in homes.get(package, ())]
        if package in ("", own):
            places += [folder / package / name, meshdir / package / name, meshdir / Path(name).name]
        if package == own:
            places += [top / name for top in (folder, *folder.parents)]
        found = next((place for place in places if place.is_file()), None)
        if found and found.suffix.lower() in _MESH_TYPES:
            mesh.set("filename", str(found))
        elif shape.tag == "visual":
            link.remove(shape)
            unseen.append(Path(name).name)
        else:
            problem = "is not STL or OBJ" if found else "cannot be found"
            whole = f"{package}/{name}" if package else name
            raise InputError(f"the collision mesh {whole!r} of link {link.get('name')!r} {problem}")
    if not unseen:
        return []
    return [
        f"{len(unseen)} visual meshes, such as {unseen[0]}, are missing or not STL or OBJ, and are not drawn"
    ]


def _split(filename: str) -> tuple[str, str]:
    """The package, if any, and the path within it."""
    scheme, _, name = filename.rpartition("://")
    package, _, rest = name.lstrip("/").partition("/")
    return (package, rest) if scheme in ("package", "model") and package and rest else ("", name)


def _homes(package: str, folder: Path) -> list[Path]:
    """Folders that have its name, or that declare it: above the file, or beside the file's own package."""
    tops = folder, *folder.parents
    declared = [top for top in tops if _declared(top)]
    beside = _folders(declared[0].parent) if declared else ()
    homes = [top for top in (*declared, *beside) if _declared(top) == package]
    named = (top / package for top in tops)
    return homes + [top for top in named if top.is_dir() and _declared(top) in (None, package)]


def _own_package(homes: dict[str, list[Path]], folder: Path) -> str | None:
    """The one that the file is part of, whose folder may have been renamed or flattened."""
    tops = folder, *folder.parents
    if around := [package for package, own in homes.items() if set(own) & set(tops)]:
        return around[0]
    lost = [package for package, own in homes.items() if not own or len(homes) == 1]
    return lost[0] if len(lost) == 1 and not any(map(_declared, tops)) else None


def _declared(folder: Path) -> str | None:
    try:
        match = _PACKAGE_NAME.search((folder / "package.xml").read_bytes())
    except OSError:
        return None
    return match[1].decode(errors="replace") if match else None


def _folders(parent: Path) -> Iterable[Path]:
    try:
        return sorted(parent.iterdir())
    except OSError:
        return ()
