"""Load a user's factory from "file.py:Name" or "package.module:Name". This runs their code."""

import hashlib
import importlib
import linecache
import socket
import sys
import traceback
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any

from sealegs.assembly.dependencies import named_files
from sealegs.assembly.user_modules import USER_MODULES
from sealegs.errors import InputError, SurroundingsError, choices
from sealegs.files import MEGABYTE, Files, digest_of, read_bytes
from sealegs.scenarios.schema import BUILT_IN_CONTROLLERS, BUILT_IN_POLICIES


def running(reference: str) -> AbstractContextManager[None]:
    """The context in which a user's code finds its own modules, and what it reads is noted."""
    place = reference.rpartition(":")[0]
    return USER_MODULES.using(str(Path(place).parent) if place.lower().endswith(".py") else None)


def load_factory(reference: str, options: Mapping[str, Any], files: Files) -> Callable[..., Any]:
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
        with running(reference):
            _check_named_files(place, content, _texts(options), files)
            module = (
                importlib.import_module(place)
                if content is None
                else files.memo((place, USER_MODULES.generation), lambda: _run_file(place, content))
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


def _texts(value: Any) -> tuple[str, ...]:
    """Return the texts among a controller's options, however deep."""
    if isinstance(value, Mapping | list):
        items = value.values() if isinstance(value, Mapping) else value
        return tuple(text for item in items for text in _texts(item))
    return (value,) if isinstance(value, str) else ()


def _check_named_files(place: str, content: bytes | None, texts: tuple[str, ...], files: Files) -> None:
    """Note the files that the code names. If a cluster's client noted them first, check them."""
    module = place if content is None else None
    key = place, texts
    found = files.memo(key, lambda: named_files(module, content or b"", Path(place).parent, texts))
    for name, path in files.named.setdefault(key, found).items():
        digest = digest_of(found[name]) if name in found else None
        if files.dependencies.setdefault(path, digest) != digest:
            problem = "has another version of" if digest else "lacks"
            raise missing_file(f"it {problem} {path}, which {Path(place).name} uses")


def missing_file(problem: str) -> SurroundingsError:
    advice = "mend that, and run the same command again"
    return SurroundingsError(f"an episode cannot run on {socket.gethostname()}: {problem}; {advice}")


def _run_file(path: str, content: bytes) -> ModuleType:
    """Run a module from its content, since a cluster's worker has no copy of the file."""
    source = decode_source(content)
    linecache.cache[path] = (len(source), None, source.splitlines(keepends=True), path)  # for tracebacks
    module = ModuleType(f"sealegs_plugin_{hashlib.sha256(content).hexdigest()[:12]}")
    module.__file__ = path
    sys.modules[module.__name__] = module  # dataclasses and pickle look their module up
    exec(compile(source, path, "exec"), vars(module))
    return module


def users_traceback(error: BaseException) -> str:
    """The traceback from the first frame outside Sealegs on."""
    frames = error.__traceback__
    while frames and str(frames.tb_frame.f_globals.get("__name__")).startswith("sealegs."):
        frames = frames.tb_next
    return "".join(traceback.format_exception(type(error), error, frames)).rstrip()
