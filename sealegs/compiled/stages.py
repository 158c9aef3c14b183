"""A stage is a kernel that the episode loop runs at every physics step, with its arguments fixed."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from sealegs.compiled.jit import entry, kernel
from sealegs.compiled.pinning import Pinned, bind, call_stage, unpin

Stage = Callable[[int], None]  # takes the number of the physics step


def stage(function: Callable[..., None], *arguments: Any) -> Stage:
    """The stage that calls the kernel `function(tick, *arguments)`.

    The arguments are numbers, arrays, records and named tuples of those. Arrays and records are shared and
    not copied, so they hold whatever the kernel must remember from one step to the next.
    """
    return bind(_entry_for(function), *arguments, rest=(0,))


@functools.cache
def _entry_for(function: Callable[..., None]) -> Callable[[Pinned, int], None]:
    def call(pinned: Pinned, tick: int) -> None:
        function(tick, *unpin(pinned))

    # Numba names its cache files and its symbols after this, and those of two kernels must differ.
    call.__qualname__ = f"{function.__module__}.{function.__name__}"
    return entry(call)


@kernel
def run_stages(addresses: np.ndarray, tick: int) -> None:
    for i in range(len(addresses)):
        call_stage(addresses[i, 0], addresses[i, 1], tick)
