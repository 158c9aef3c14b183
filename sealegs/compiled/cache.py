"""Keep compiled code on disk. A cache that is damaged or cannot be written costs time, and nothing else."""

import contextlib
import functools
import hashlib
import importlib.metadata
import os
import re
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import filelock
import numba
from numba.core.caching import FunctionCache

from sealegs.sources import source_files
from sealegs.storage import cache_home

_WARNED = "SEALEGS_RUNS_UNCACHED"  # in the environment, so that worker processes do not say it again
_HAS_KERNELS = re.compile(rb"compiled\.jit import .*\b(kernel|entry|record)\b|control\.register")
_IMPORTS_A_CONSTANT = re.compile(rb"^from (\S+) import (?:\([^)]*|.*)\b[A-Z][A-Z_0-9]*\b", re.MULTILINE)

compilations: list[str] = []  # under way, or waiting for another process's


class _Cache(FunctionCache):
    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        try:
            super().save_overload(signature, result)
        except Exception as error:
            _warn(error)


def keep_on_disk(dispatcher: Any) -> None:
    """Cache an entry in Sealegs' own folder or not at all, since Numba's `__pycache__` would go stale."""
    if _problem() is None:
        users_setting = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(_folder())
        try:
            dispatcher._cache = _Cache(dispatcher.py_func)
        except RuntimeError as error:
            _warn(error)
        finally:
            numba.config.CACHE_DIR = users_setting
        if not Path(dispatcher._cache.cache_path or "").is_relative_to(_folder()):
            dispatcher._cache.disable()
    compile_ = dispatcher.compile

    def compile_in_turn(signature: Any) -> Any:
        if signature in dispatcher.overloads:
            return compile_(signature)
        with _turn(dispatcher.__name__):
            return compile_(signature)

    dispatcher.compile = compile_in_turn


@contextlib.contextmanager
def _turn(name: str) -> Iterator[None]:
    """Hold a lock, so that one process compiles for all, and no two write the cache's index at once."""
    with contextlib.ExitStack() as held:
        compilations.append(name)
        held.callback(compilations.pop)
        if problem := _problem():
            _warn(problem)
        else:
            with contextlib.suppress(OSError):
                held.enter_context(filelock.FileLock(_folder() / f"{name}.lock"))
        yield


@functools.cache
def _folder() -> Path:
    """The cache's folder. It is named after all compiled sources, as Numba sees edits to an entry's only."""
    digest = hashlib.sha256(importlib.metadata.version("mujoco").encode())
    digest.update(b"".join(compiled_sources(dict(source_files())).values()))
    home = Path(numba.config.CACHE_DIR, "sealegs") if numba.config.CACHE_DIR else cache_home()
    return home.absolute() / digest.hexdigest()[:16]


def compiled_sources(sources: Mapping[str, bytes]) -> dict[str, bytes]:
    """Return the modules that have kernels, that compile them, or whose constants are compiled into them."""
    names = {name for name, source in sources.items() if _HAS_KERNELS.search(source)}
    names |= {module.decode() for name in names for module in _IMPORTS_A_CONSTANT.findall(sources[name])}
    return {name: source for name, source in sources.items() if name in names or name.startswith(__package__)}


@functools.cache
def _problem() -> OSError | None:
    try:
        _folder().mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=_folder()).close()
    except OSError as error:
        return error
    return None


def _warn(error: Exception) -> None:
    if not os.environ.get(_WARNED):
        os.environ[_WARNED] = "1"
        warnings.warn(
            f"compiled code cannot be kept in {_folder().parent} "
            f"({getattr(error, 'strerror', None) or error}), "
            "so each start compiles anew; set NUMBA_CACHE_DIR to a writable folder",
            stacklevel=1,
        )
