"""How the per-tick mathematics is compiled.

A *kernel* is a plain Python function that Numba also compiles wherever compiled code calls it. An *entry*
is where Python enters compiled code. A *record* is a named, fixed-size block of numbers that both can read
and write. Compiled code never allocates, which spares it reference counting.

With `NUMBA_DISABLE_JIT=1` all of it runs as plain Python, so that a debugger can step through it.
"""

import functools
import typing
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import overload, register_jitable

from sealegs.compiled.cache import keep_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])
Record = TypeVar("Record")

INTERPRETED = bool(numba.config.DISABLE_JIT)

_OPTIONS = {"_nrt": False, "error_model": "numpy"}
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
    if INTERPRETED:
        return function
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    keep_on_disk(dispatcher)
    return cast(Function, dispatcher)


def record(cls: type[Record]) -> type[Record]:
    """Mark a class whose annotations lay out a record. Make instances with `new`."""
    for name in cls.__annotations__:
        if hasattr(np.record, name):
            raise TypeError(f"in Python, NumPy's own attribute would hide the field {cls.__name__}.{name}")
    return cls


@functools.cache
def dtype(cls: type, rows: int = 0) -> np.dtype[Any]:
    """The NumPy layout of a record class. `rows` stands in for each −1 in its fields' shapes."""
    fields: list[tuple[Any, ...]] = []
    for name, hint in typing.get_type_hints(cls, include_extras=True).items():
        if typing.get_origin(hint) is typing.Annotated:
            fields.append((name, np.float64, tuple(rows if n < 0 else n for n in hint.__metadata__[0])))
        else:
            fields.append((name, _SCALARS.get(hint) or dtype(hint)))
    return np.dtype((np.record, np.dtype(fields, align=True)))


def new(cls: type[Record], rows: int = 0, /, **values: Any) -> Record:
    """A record of zeros, but for `values`."""
    row = np.zeros(1, dtype(cast(type, cls), rows))
    for name, value in values.items():
        row[name] = value
    return cast(Record, row[0])
