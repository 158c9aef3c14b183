"""How the per-tick mathematics is compiled.

A *kernel* is a plain Python function that Numba also compiles wherever compiled code calls it. An *entry*
is where Python enters compiled code. A *record* is a named, fixed-size block of numbers that both can read
and write. Compiled code never allocates, which spares it reference counting.
"""

import contextlib
import functools
import hashlib
import importlib.metadata
import importlib.util
import typing
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import filelock
import numba
import numpy as np
from numba.extending import overload, register_jitable

from sealegs.storage import cache_home

Function = TypeVar("Function", bound=Callable[..., Any])
Record = TypeVar("Record")

_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_PACKAGES = ("sealegs", "sealegs.models", "sealegs.planners", "sealegs.controllers")
_SCALARS = {float: np.float64, int: np.int64, bool: np.bool_}


def kernel(function: Function) -> Function:
    """Let compiled code call `function`."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


def kernel_per_type(function: Callable[..., Record]) -> "functools._SingleDispatchCallable[Record]":
    """`functools.singledispatch` for kernels, on the named tuple that is their first argument."""
    dispatcher = functools.singledispatch(function)

    @overload(dispatcher, strict=False, jit_options=_OPTIONS)
    def _choose(*types: Any) -> Callable[..., Record]:
        return dispatcher.dispatch(types[0].instance_class)

    return dispatcher


def entry(function: Function) -> Function:
    """Compile `function` at its first call, keep the result on disk, and run it without the GIL."""
    users_setting = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _cache_folder()
    try:
        dispatcher = numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = users_setting
    dispatcher.compile = functools.partial(_compile_alone, dispatcher, dispatcher.compile)
    return cast(Function, dispatcher)


def _compile_alone(dispatcher: Any, compile_: Callable[[Any], Any], signature: Any) -> Any:
    """Processes take turns, so that one compiles for all, and no two write the cache's index at once."""
    with contextlib.ExitStack() as held:
        if signature not in dispatcher.overloads:
            with contextlib.suppress(OSError):  # without a writable folder there is nothing to share
                held.enter_context(filelock.FileLock(Path(_cache_folder(), f"{dispatcher.__name__}.lock")))
        return compile_(signature)


@functools.cache
def _cache_folder() -> str:
    """A folder named after all compiled sources, because Numba notices edits to an entry's own file only."""
    digest = hashlib.sha256(importlib.metadata.version("mujoco").encode())
    for package in _PACKAGES:
        spec = importlib.util.find_spec(package)
        assert spec and spec.origin
        for path in sorted(Path(spec.origin).parent.rglob("*.py")):
            source = path.read_bytes()
            if b"sealegs.compiled.jit" in source:
                digest.update(source)
    home = Path(numba.config.CACHE_DIR, "sealegs") if numba.config.CACHE_DIR else cache_home()
    return str(home / digest.hexdigest()[:16])


def record(cls: type[Record]) -> type[Record]:
    """Mark a class whose annotations lay out a record. Make instances with `new`."""
    fields: list[tuple[Any, ...]] = []
    for name, hint in typing.get_type_hints(cls, include_extras=True).items():
        if typing.get_origin(hint) is typing.Annotated:
            fields.append((name, np.float64, hint.__metadata__[0]))
        else:
            fields.append((name, _SCALARS.get(hint) or dtype(hint)))
    cast(Any, cls)._dtype = np.dtype((np.record, np.dtype(fields, align=True)))
    return cls


def dtype(cls: type) -> np.dtype[Any]:
    """The NumPy layout of a record class."""
    return cast(np.dtype[Any], cast(Any, cls)._dtype)


def new(cls: type[Record], **values: Any) -> Record:
    """A record of zeros, but for `values`."""
    row = np.zeros(1, dtype(cls))
    for name, value in values.items():
        row[name] = value
    return cast(Record, row[0])
