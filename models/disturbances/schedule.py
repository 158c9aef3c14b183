"""Disturbances that follow the clock, as a value for each physics step."""

import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel
from sealegs.models.component import Context


def share_of_steps(context: Context, start: float, duration: float) -> Array:
    """The share of each physics step that lies in an interval. Nothing happens past the scenario's end."""
    first = round(start / context.timestep, 6)
    last = min(round((start + duration) / context.timestep, 6), context.scenario_ticks)
    steps = np.arange(context.ticks)
    return np.asarray(np.clip(np.minimum(steps + 1, last) - np.maximum(steps, first), 0, 1))


@kernel
def follow_schedule(tick: int, target: Array, values: Array) -> None:
    """Fill all of `target` with this step's value."""
    target[:] = values[tick]
