"""Find the files of the user's own that their Python depends on: by reading it, and by watching it run."""

import ast
import contextlib
import functools
import glob
import importlib.util
import os
import re
import sys
import sysconfig
import threading
from collections.abc import Iterable, Iterator, Sequence
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from typing import Any

from sealegs.files import MATCHES, digest_of
from sealegs.sources import package_folders
from sealegs.storage import cache_home

# Libraries open these from C, where no watch sees it, so the code's own texts are searched for them.
_OPENED_FROM_C = (".onnx", ".ort", ".pt", ".pth", ".jit", ".tflite", ".xml", ".urdf", ".mjb")
_SYSTEM = ("/dev", "/etc", "/lib", "/proc", "/sys", "/usr/lib", "/usr/share", "/var/cache")
_NUMBA_CACHE = (".nbi", ".nbc", ".lock")  # wherever it is kept
_WRITING = os.O_WRONLY | os.O_TRUNC | os.O_APPEND
_LONGEST_NAME = 200
_SAVES = re.compile("save|write|dump|export|mj_save")
_EVENTS = {"open", "import", "ctypes.dlopen", "glob.glob", "pathlib.Path.glob", "pathlib.Path.rglob"}

_watch = threading.local()


def named_files(module: str | None, source: bytes, folder: Path, texts: Iterable[str] = ()) -> dict[str, str]:
    """Return the path of each module that some code imports anywhere, and of each network that it names.

    Modules are followed as far as they are the user's own. The code is a file's `source`, or a `module`,
    whose package is the user's wherever it is installed. `texts` are further ones that may name networks.
    """
    imports, literals = _parse(source, "")
    found = _networks([*literals, *texts], folder)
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
    """Return the full names of all that a module may import, and its texts but for those that it saves to."""
    imports = []
    literals = []
    outputs: set[ast.AST] = set()
    with contextlib.suppress(SyntaxError, ValueError, RecursionError):  # to import it will say what is wrong
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                imports += [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                with contextlib.suppress(ImportError):
                    base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                    imports += [f"{base}.{alias.name}" for alias in node.names]
            elif isinstance(node, ast.Call) and _SAVES.match(getattr(node.func, "attr", "")):
                outputs.update(ast.walk(node))
            elif isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in outputs:
                literals.append(node.value)
    return imports, literals


def _networks(texts: Sequence[str], folder: Path) -> dict[str, str]:
    """Return the networks and the links that some texts name, in folders that other texts may name."""
    words = [text for text in dict.fromkeys(texts) if 0 < len(text) < _LONGEST_NAME and "\n" not in text]
    folders = {"here": Path.cwd(), "its folder": folder, "the one above": folder.parent}
    for _ in range(2):
        inner = {
            f"{way}/{word}": start / word
            for way, start in folders.items()
            for word in words
            if word.strip("./")
        }
        folders |= {way: path for way, path in inner.items() if os.path.isdir(path)}  # noqa: PTH112
    paths = {f"{way}/{word}": start / word for way, start in folders.items() for word in words if "." in word}
    return {
        name: os.path.normpath(path)
        for name, path in paths.items()
        if (name.lower().endswith(_OPENED_FROM_C) or os.path.islink(path)) and os.path.isfile(path)  # noqa: PTH113, PTH114
        if is_users(str(path))
    }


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
    installed = not {"site-packages", "dist-packages"}.isdisjoint(file.parts)
    return not (installed or file.suffix in _NUMBA_CACHE or str(file).startswith(_others()))


@functools.cache
def _others() -> tuple[str, ...]:
    folders = (
        *_SYSTEM,
        Path(sysconfig.get_path("stdlib")).parent,
        Path.home() / ".cache",
        cache_home(),
        *package_folders().values(),
    )
    return tuple(f"{folder}{os.sep}" for folder in folders)


@contextlib.contextmanager
def watching() -> Iterator[dict[str, str | None]]:
    """Give a dictionary that, on leaving, holds the digests of the user's files that this thread has read.

    A file that changed meanwhile is the code's own output, and is left out. An absent one has no digest.
    """
    _install_hook()
    outer = getattr(_watch, "opened", None)
    opened: dict[str, str | None] = {}  # each one's digest when it was first opened
    read: dict[str, str | None] = {}
    _watch.opened = opened
    try:
        yield read
    finally:
        _watch.opened = None
        read |= {
            path: digest for path, digest in opened.items() if digest != "" and digest == digest_of(path)
        }
        for pattern in [path for path in read if path.startswith(MATCHES)]:
            if read.keys().isdisjoint(glob.glob(pattern.removeprefix(MATCHES), recursive=True)):  # noqa: PTH207
                del read[pattern]  # it chose none of them to read
        _watch.opened = outer


@functools.cache
def _install_hook() -> None:
    sys.addaudithook(_on_event)


def _on_event(event: str, arguments: tuple[Any, ...]) -> None:
    if event not in _EVENTS or (opened := getattr(_watch, "opened", None)) is None:
        return
    name = arguments[event == "import"]  # an import names a file only if that is compiled
    if not isinstance(name, str | bytes | os.PathLike) or (
        event == "ctypes.dlopen" and os.sep not in str(name)
    ):
        return
    path = os.path.abspath(os.fsdecode(name))  # noqa: PTH100
    with contextlib.suppress(ValueError):
        path = importlib.util.source_from_cache(path)
    is_ours = is_users(path)
    if event.startswith("pathlib"):
        path = str(Path(path, "**" * event.endswith("rglob"), arguments[1]))
    if event.endswith("glob"):
        path = MATCHES + path
    if is_ours and path not in opened:
        _watch.opened = None  # or the digest's own reading would be seen
        opened[path] = "" if event == "open" and arguments[2] & _WRITING else digest_of(path)
        _watch.opened = opened
