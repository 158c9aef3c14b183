"""Load a user's factory from "file.py:Name" or "package.module:Name". This runs their code."""

import hashlib
import importlib
import linecache
import sys
import traceback
from collections.abc import Callable
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any

from sealegs.errors import InputError, SurroundingsError, choices
from sealegs.files import MEGABYTE, Files, read_bytes
from sealegs.scenarios.schema import BUILT_IN_CONTROLLERS, BUILT_IN_POLICIES


def load_factory(reference: str, files: Files) -> Callable[..., Any]:
    place, colon, name = reference.rpartition(":")
    if not (colon and place and name):
        raise InputError(
            f"unknown controller {reference!r}; "
            f"{choices(reference, [*BUILT_IN_CONTROLLERS, *BUILT_IN_POLICIES])} "
            "(your own is named as file.py:Factory, or by its policy file or export)"
        )
    content = (
        files.content(place, lambda path: read_bytes(path, "Python", 10 * MEGABYTE))
        if place.lower().endswith(".py")
        else None
    )
    try:
        module = (
            importlib.import_module(place)
            if content is None
            else files.memo(place, lambda: _run_file(place, content))
        )
    except SurroundingsError:
        raise
    except (Exception, SystemExit) as error:
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == place
        ]
        where = f", line {lines[-1]}" if lines else ""
        raise InputError(
            f"cannot import {Path(place).name}{where}: {type(error).__name__}: {error}"
        ) from None
    factory: Callable[..., Any] | None = getattr(module, name, None)
    if factory is None or not callable(factory):
        own = [
            key
            for key, value in vars(module).items()
            if getattr(value, "__module__", None) == module.__name__
        ]
        raise InputError(f"{Path(place).name} has no class or function {name!r}; {choices(name, own)}")
    return factory


def _run_file(path: str, content: bytes) -> ModuleType:
    """Run a module from its content, since a cluster's worker has no copy of the file."""
    source = decode_source(content)
    linecache.cache[path] = (len(source), None, source.splitlines(keepends=True), path)  # for tracebacks
    module = ModuleType(f"sealegs_plugin_{hashlib.sha256(content).hexdigest()[:12]}")
    module.__file__ = path
    sys.modules[module.__name__] = module  # dataclasses and pickle look their module up
    folder = str(Path(path).parent)
    if folder not in sys.path:
        sys.path.append(folder)  # for the modules beside it
    exec(compile(source, path, "exec"), vars(module))
    return module


def users_traceback(error: BaseException) -> str:
    """The traceback from the first frame outside Sealegs on."""
    frames = error.__traceback__
    while frames and str(frames.tb_frame.f_globals.get("__name__")).startswith("sealegs."):
        frames = frames.tb_next
    return "".join(traceback.format_exception(type(error), error, frames)).rstrip()
