"""The interface of a kind of motion: a table of keys that builds the motion of one axis."""

import abc
from collections.abc import Mapping
from typing import ClassVar, NamedTuple

from sealegs.fields import Table
from sealegs.models.deck.motions.signals import Motion


class AxisContext(NamedTuple):
    axis: str
    seed: int  # the scenario's
    recorded: Mapping[str, Motion]  # by axis. They are read together, since an accelerometer feels the tilt


class AxisTable(Table):
    is_timed: ClassVar[bool] = False  # it happens once, so a longer run is not more of the same

    @abc.abstractmethod
    def build(self, context: AxisContext) -> Motion:
        """The motion that these keys describe."""

    @property
    def main_period(self) -> float | None:
        """The period [s] that turns an error of phase into a time, if the motion has one."""
        return None
