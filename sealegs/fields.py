"""The base class and number types of the files that users write. Units are SI, and angles are in radians."""

from typing import TYPE_CHECKING, Annotated, Any, ClassVar

from pydantic import BaseModel, ConfigDict, Field, model_serializer

_LARGEST = 1e6  # no scenario needs more, and squares of it stay far from overflow
_SMALLEST = 1e-6

Number = Annotated[float, Field(strict=True, ge=-_LARGEST, le=_LARGEST)]
Positive = Annotated[float, Field(strict=True, ge=_SMALLEST, le=_LARGEST)]
NonNegative = Annotated[float, Field(strict=True, ge=0, le=_LARGEST)]
Seed = Annotated[int, Field(strict=True, ge=0, lt=2**63)]
Text = Annotated[str, Field(pattern=r"^[^\x00]*$")]


class Table(BaseModel):
    """A frozen table that refuses unknown keys, NaN and infinity."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


class DeferredDefaults(Table):
    """A table with keys whose default depends on the robot, or on its hardware.

    Until one is set, it reads as the paper's robot's on ideal hardware, and is not saved.
    """

    deferred_keys: ClassVar[tuple[str, ...]] = ()

    def given(self, key: str) -> Any:
        """The key's value, or None where it is left to the robot."""
        return getattr(self, key) if key in self.model_fields_set else None

    @model_serializer(mode="wrap")
    def _without_deferred_keys(self, dump: Any):  # type: ignore[no-untyped-def]
        values = dump(self)
        for key in self.deferred_keys:
            if key not in self.model_fields_set:
                values.pop(key, None)
        return values


class OpenTable(Table):
    """A table that components add keys to, which a type checker cannot see."""

    if TYPE_CHECKING:

        def __getattr__(self, key: str) -> Any: ...
