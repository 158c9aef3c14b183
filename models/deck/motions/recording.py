"""An axis that follows a column of a recorded file."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, StrictBool, StrictInt

from sealegs.fields import NonNegative, Number, Positive, Table, Text
from sealegs.models.deck.motions.axis import AxisContext, AxisTable
from sealegs.models.deck.motions.signals import Motion


class RecordingFile(Table):
    """How a recording's file is read."""

    file: Text
    sheet: Text | None = None
    wrapped: StrictBool | None = None  # each line holds several samples of one series
    decimal: Literal[".", ","] | None = None
    time_column: Text | StrictInt | None = None
    time_unit: Text | None = None
    sample_rate: Positive | None = None  # Hz, in place of a time column


class Column(Table):
    """How one column of a recording becomes a motion."""

    column: Text | StrictInt | None = None  # a name, or a number from 1
    quaternion: tuple[Text | StrictInt, Text | StrictInt, Text | StrictInt, Text | StrictInt] | None = None
    unit: Text | None = None
    scale: Number | None = None
    sign: Literal[1, -1] | None = None
    resolution: NonNegative | None = None
    gravity: StrictBool | None = None
    bias: Literal["none", "mean", "start"] | None = None
    highpass: NonNegative | None = None  # Hz
    lowpass: Positive | None = None  # Hz


class _Window(Column, RecordingFile):
    start: NonNegative = 0.0  # s after the first sample
    scale: Number = 1.0
    sign: Literal[1, -1] = 1
    max_gap: Positive | None = None  # s


class Recording(_Window, AxisTable):
    is_timed = True

    kind: Literal["recording"] = "recording"

    def build(self, context: AxisContext) -> Motion:
        return context.recorded[context.axis]


def _as_table(value: Any) -> Any:
    return {"column": value} if type(value) in (str, int) else value


Axis = Annotated[Column | None, BeforeValidator(_as_table)]


class SharedRecording(_Window):
    """One file for several axes. Each names its column, or has a table of the keys that differ for it."""

    x: Axis = None
    y: Axis = None
    z: Axis = None
    roll: Axis = None
    pitch: Axis = None
    yaw: Axis = None

    def of_axis(self, axis: str) -> Recording | None:
        own: Column | None = getattr(self, axis)
        shared = self.model_dump(include=set(_Window.model_fields))
        return Recording(**shared | own.model_dump(exclude_none=True)) if own else None
