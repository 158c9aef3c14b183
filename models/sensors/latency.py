"""The age of every reading by the time that the controller gets it."""

from typing import Annotated

import numpy as np
from pydantic import Field

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel
from sealegs.compiled.linalg import assign
from sealegs.compiled.stages import Stage, stage
from sealegs.fields import DeferredDefaults, NonNegative
from sealegs.models.component import Context
from sealegs.models.sensors.sensor import Reading, Sensor


class Latency(Sensor):
    order = 40

    class Keys(DeferredDefaults):
        deferred_keys = ("latency",)

        latency: Annotated[NonNegative, Field(le=1)] = 0.0  # s

    keys: Keys

    def stages(self, reading: Reading, context: Context) -> list[Stage]:
        delay = round(self.keys.latency / context.timestep)
        return [stage(_delay, reading.values, np.zeros((delay + 1, len(reading.values))))] if delay else []


@kernel
def _delay(tick: int, values: Array, ring: Array) -> None:
    """Exchange the values for the oldest in a ring buffer. The first reading stands for those before it."""
    slots = len(ring)
    assign(ring[tick % slots], values)
    assign(values, ring[max(tick + 1 - slots, 0) % slots])
