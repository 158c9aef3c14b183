"""An axis that follows a piecewise linear profile of acceleration, as a braking train does."""

from itertools import pairwise
from typing import Literal

import numpy as np
from pydantic import Field, field_validator
from scipy.interpolate import PPoly

from sealegs.fields import NonNegative, Number
from sealegs.models.deck.motions.axis import AxisContext, AxisTable
from sealegs.models.deck.motions.signals import Piecewise


class Profile(AxisTable):
    is_timed = True

    kind: Literal["profile"] = "profile"
    speed: Number = 0.0
    accelerations: tuple[tuple[NonNegative, Number], ...] = Field(min_length=2)  # (time, acceleration)

    @field_validator("accelerations")
    @classmethod
    def _is_continuous(cls, points: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
        if any(later[0] - earlier[0] < 1e-6 for earlier, later in pairwise(points)):
            raise ValueError("its times must increase")
        if points[0][1] or points[-1][1]:
            raise ValueError("it must start and end at zero acceleration")
        return points

    def build(self, context: AxisContext) -> Piecewise:
        """Integrate the acceleration twice, from position zero and `speed` at time zero."""
        times, accelerations = np.array(self.accelerations).T
        slopes = np.diff(accelerations) / np.diff(times)
        velocity = PPoly(np.array([slopes, accelerations[:-1]]), times).antiderivative()
        velocity.c[-1] += self.speed
        position = velocity.antiderivative()
        position.c[-1] += self.speed * times[0]
        return Piecewise(position)
