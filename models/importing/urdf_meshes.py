"""Find the files of a URDF's meshes, without ROS."""

import re
from collections.abc import Iterable
from pathlib import Path
from xml.etree import ElementTree

from sealegs.errors import InputError

_MESH_TYPES = (".stl", ".obj", ".msh")
_PACKAGE_NAME = re.compile(rb"<name>\s*([^<\s]+)\s*</name>")


def find_meshes(root: ElementTree.Element, folder: Path) -> list[str]:
    """Give each mesh its full path, and return notes. A visual mesh that cannot be used is left out."""
    compiler = root.find("mujoco/compiler")
    unused = []
    meshdir = folder / ("" if compiler is None else compiler.get("meshdir", ""))
    shapes = [
        (link, shape, mesh, *_split(mesh.get("filename", "")))
        for link in root.iterfind("link")
        for shape in [*link.iterfind("visual"), *link.iterfind("collision")]
        for mesh in shape.findall("geometry/mesh")[:1]
    ]
    roots = {package: _package_roots(package, folder) for *_, package, _ in shapes if package}
    own = _own_package(roots, folder)
    for link, shape, mesh, package, name in shapes:
        candidates = [root_folder / name for root_folder in roots.get(package, ())]
        if package in ("", own):
            candidates += [folder / package / name, meshdir / package / name, meshdir / Path(name).name]
        if package == own:
            candidates += [ancestor / name for ancestor in (folder, *folder.parents)]
        found = next((candidate for candidate in candidates if candidate.is_file()), None)
        if found and found.suffix.lower() in _MESH_TYPES:
            mesh.set("filename", str(found))
        elif shape.tag == "visual":
            link.remove(shape)
            unused.append(Path(name).name)
        else:
            problem = "is not STL or OBJ" if found else "cannot be found"
            whole = f"{package}/{name}" if package else name
            raise InputError(f"the collision mesh {whole!r} of link {link.get('name')!r} {problem}")
    if not unused:
        return []
    return [
        f"{len(unused)} visual meshes, such as {unused[0]}, are missing or not STL or OBJ, and are not drawn"
    ]


def _split(filename: str) -> tuple[str, str]:
    """Split a mesh's URI into its package, if any, and the path within that."""
    scheme, _, name = filename.rpartition("://")
    package, _, rest = name.lstrip("/").partition("/")
    return (package, rest) if scheme in ("package", "model") and package and rest else ("", name)


def _package_roots(package: str, folder: Path) -> list[Path]:
    """Return the folders that have a package's name or declare it, above the file or beside its own
    package."""
    ancestors = folder, *folder.parents
    declared = [ancestor for ancestor in ancestors if _declared_package(ancestor)]
    beside = _folders(declared[0].parent) if declared else ()
    roots = [ancestor for ancestor in (*declared, *beside) if _declared_package(ancestor) == package]
    named = (ancestor / package for ancestor in ancestors)
    return roots + [
        ancestor for ancestor in named if ancestor.is_dir() and _declared_package(ancestor) in (None, package)
    ]


def _own_package(roots: dict[str, list[Path]], folder: Path) -> str | None:
    """Return the package that the file is part of, whose folder may have been renamed or flattened."""
    ancestors = folder, *folder.parents
    if around := [package for package, own in roots.items() if set(own) & set(ancestors)]:
        return around[0]
    lost = [package for package, own in roots.items() if not own or len(roots) == 1]
    return lost[0] if len(lost) == 1 and not any(map(_declared_package, ancestors)) else None


def _declared_package(folder: Path) -> str | None:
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
