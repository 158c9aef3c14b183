"""The time that a controller's commands take to reach the drives."""

from typing import Annotated

import numpy as np
from pydantic import Field

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel
from sealegs.compiled.stages import Stage, stage
from sealegs.fields import DeferredDefaults, NonNegative
from sealegs.models.actuators.actuator import Actuation, Actuator
from sealegs.models.component import Context


class Delay(Actuator):
    """A delay on plain controls and the drives' commands alike, but not on the drives' own feedback."""

    order = 10

    class Keys(DeferredDefaults):
        deferred_keys = ("actuation_delay",)

        actuation_delay: Annotated[NonNegative, Field(le=1)] = 0.0  # s

    keys: Keys

    def stages(self, actuation: Actuation, context: Context) -> list[Stage]:
        # Where a plain motor has replaced a delayed actuator, that actuator's delay is added here.
        seconds = self.keys.actuation_delay + context.robot.own_motors.delay - actuation.motors.delay
        delays = np.round(seconds / context.timestep).astype(np.int64)
        if not delays.any():
            return []
        shape = delays.max() + 1, len(delays)
        return [stage(_delay, actuation, delays, np.zeros(shape), np.zeros(shape, actuation.commands.dtype))]


@kernel
def _delay(
    tick: int, actuation: Actuation, delays: np.ndarray, controls: Array, commands: np.ndarray
) -> None:
    """Pass the commands through two ring buffers. The first command stands for those before it."""
    leaving = tick % len(controls)
    for i in range(len(delays)):
        controls[leaving, i] = actuation.ctrl[i]
        commands[leaving, i] = actuation.commands[i]
        arrived = leaving - min(delays[i], tick)  # from the ring's end, if negative
        actuation.ctrl[i] = controls[arrived, i]
        actuation.commands[i] = commands[arrived, i]
