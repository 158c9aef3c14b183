"""Find the files of the user's own that their Python depends on: by reading it, and by watching it run."""

import ast
import contextlib
import functools
import importlib.util
import os
import sys
import sysconfig
import threading
from collections.abc import Iterable, Iterator
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from typing import Any

from sealegs.sources import package_folders

# Libraries open these from C, where no watch sees it, so the code's own texts are searched for them.
_OPENED_FROM_C = (".onnx", ".ort", ".pt", ".pth", ".jit", ".tflite", ".h5", ".xml", ".urdf", ".mjb")
_SYSTEM = ("/dev", "/etc", "/lib", "/proc", "/run", "/sys", "/usr/lib", "/usr/share", "/var/cache")
_NUMBA_CACHE = (".nbi", ".nbc")
_WRITING = os.O_WRONLY | os.O_RDWR

_watch = threading.local()


def named_files(module: str | None, source: bytes, folder: Path, texts: Iterable[str] = ()) -> dict[str, str]:
    """Return the path of each module that some code imports anywhere, and of each network that it names.

    Modules are followed as far as they are the user's own. The code is a file's `source`, or a `module`,
    whose package is the user's wherever it is installed. `texts` are further ones that may name networks.
    """
    found = _networks(texts, folder)
    imports, literals = _parse(source, "")
    found |= _networks(literals, folder)
    pending = [*imports, *filter(None, [module])]
    seen = set()
    while pending:
        name = pending.pop()
        if name in seen:
            continue
        seen.add(name)
        top = name.partition(".")[0]
        pending.append(name.rpartition(".")[0] or top)
        spec = _find_spec(name)
        named = top != "sealegs" and top == (module or "").partition(".")[0]
        if spec and spec.origin and spec.has_location and (named or is_users(spec.origin)):
            found[name] = spec.origin
            with contextlib.suppress(OSError):
                imports, literals = _parse(Path(spec.origin).read_bytes(), spec.parent or "")
                pending += imports
                found |= _networks(literals, Path(spec.origin).parent)
    return found


def _parse(source: bytes, package: str) -> tuple[list[str], list[str]]:
    """Return the full names of all that a module may import, and its string literals."""
    imports = []
    literals = []
    with contextlib.suppress(SyntaxError, ValueError, RecursionError):  # to import it will say what is wrong
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                imports += [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                with contextlib.suppress(ImportError):
                    base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                    imports += [f"{base}.{alias.name}" for alias in node.names]
            elif isinstance(node, ast.Constant) and isinstance(node.value, str):
                literals.append(node.value)
    return imports, literals


def _networks(texts: Iterable[str], folder: Path) -> dict[str, str]:
    """Return the files that these texts name, from the working folder or from the code's own."""
    named = [text for text in texts if text.lower().endswith(_OPENED_FROM_C)]
    paths = {
        f"{text}, from {way}": start / text
        for text in named
        for way, start in (("here", Path.cwd()), ("its code", folder))
    }
    return {name: str(path) for name, path in paths.items() if os.path.isfile(path)}  # noqa: PTH113


def _find_spec(name: str) -> ModuleSpec | None:
    """Find a module without importing its packages, which would run them."""
    top, *parts = name.split(".")
    try:
        spec = importlib.util.find_spec(top)
    except (ImportError, ValueError):
        return None
    for part in parts:
        folders = list(spec.submodule_search_locations or ()) if spec else []
        spec = PathFinder.find_spec(part, folders) if folders else None
    if spec and spec.origin and spec.has_location:
        return importlib.util.spec_from_file_location(name, spec.origin)
    return spec


def is_users(path: str) -> bool:
    """Return whether a file is none of the system's, a library's or Sealegs' own, and is in no cache."""
    file = Path(path)
    hidden_at_home = str(file).startswith(os.path.join(Path.home(), "."))  # noqa: PTH118
    installed = not {"site-packages", "dist-packages"}.isdisjoint(file.parts)
    return not (hidden_at_home or installed or file.suffix in _NUMBA_CACHE or str(file).startswith(_others()))


@functools.cache
def _others() -> tuple[str, ...]:
    folders = (*_SYSTEM, sysconfig.get_path("stdlib"), *package_folders().values())
    return tuple(f"{folder}{os.sep}" for folder in folders)


@contextlib.contextmanager
def watching() -> Iterator[set[str]]:
    """Give a set that, on leaving, holds the user's files that this thread has read and not written."""
    _install_hook()
    outer = getattr(_watch, "opened", None)
    opened: dict[str, bool] = {}  # whether each was written
    read: set[str] = set()
    _watch.opened = opened
    try:
        yield read
    finally:
        _watch.opened = outer
        paths = (_source_of(path) for path, written in opened.items() if not written)
        read.update(path for path in paths if is_users(path) and os.path.isfile(path))  # noqa: PTH113


def _source_of(path: str) -> str:
    with contextlib.suppress(ValueError):
        return importlib.util.source_from_cache(path)
    return path


@functools.cache
def _install_hook() -> None:
    sys.addaudithook(_on_event)


def _on_event(event: str, arguments: tuple[Any, ...]) -> None:
    if (
        event in ("open", "import", "ctypes.dlopen")
        and (opened := getattr(_watch, "opened", None)) is not None
    ):
        name = arguments[event == "import"]  # an import names a file only if that is compiled
        if isinstance(name, str | bytes | os.PathLike):
            path = os.path.abspath(os.fsdecode(name))  # noqa: PTH100
            opened[path] = opened.get(path, False) or (event == "open" and bool(arguments[2] & _WRITING))
