"""The friction between the deck and the robot, which may drop for stated times."""

from collections.abc import Iterator
from typing import Annotated

import mujoco
import numpy as np
from pydantic import Field

from sealegs.arrays import Array
from sealegs.compiled.stages import Stage, stage
from sealegs.fields import NonNegative, Positive, Table
from sealegs.models.component import Context
from sealegs.models.disturbances.disturbance import Disturbance, Event, RecoveryWindow
from sealegs.models.disturbances.schedule import follow_schedule, share_of_steps
from sealegs.models.specs import SURFACE

_Coefficient = Annotated[NonNegative, Field(le=10)]


class Slippery(Event):
    time: NonNegative = 2.0
    duration: Positive = 0.5
    friction: _Coefficient = 0.1

    def why_missed(self, end: float, timestep: float) -> str | None:
        missed = min(self.duration, end - self.time) < timestep
        return f"slippery interval at {self.time:g} s" if missed else None

    def recovery_windows(self, recovery: float, mass: float, top_speed: float) -> Iterator[RecoveryWindow]:
        yield RecoveryWindow(self.time, self.time + min(self.duration, recovery) + recovery, top_speed)


class Friction(Disturbance):
    table = "deck"
    order = 60

    class Keys(Table):
        friction: _Coefficient = 0.8
        slippery: tuple[Slippery, ...] = ()

    keys: Keys

    def stages(self, context: Context) -> list[Stage]:
        coefficients = np.full(context.ticks, self.keys.friction)
        for interval in self.keys.slippery:
            coefficients[share_of_steps(context, interval.time, interval.duration) > 0.5] = interval.friction
        return [stage(follow_schedule, deck_friction(context.model), coefficients)]

    def events(self) -> tuple[Slippery, ...]:
        return self.keys.slippery


def deck_friction(model: mujoco.MjModel) -> Array:
    """A view of the coefficients of sliding friction in the deck's pairs."""
    surface = model.geom(SURFACE).id
    own = np.count_nonzero((model.pair_geom1 != surface) & (model.pair_geom2 != surface))
    return model.pair_friction[own:, :2]
