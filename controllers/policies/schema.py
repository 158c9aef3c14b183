"""The policy file: what a network sees, and what its outputs mean. docs/policies.md explains every key."""

from typing import Annotated, Literal, Self

from pydantic import Field, StrictBool, StrictInt, model_validator

from sealegs.fields import NonNegative, Number, Positive, Table, Text

Numbers = Number | tuple[Number, ...]  # one for all entries, or one for each
Gains = NonNegative | tuple[NonNegative, ...]
Length = Annotated[StrictInt, Field(ge=1, le=1000)]


class _Term(Table):
    scale: Numbers = 1.0
    clip: Positive | None = None  # before scaling
    history: Length = 1


class Sensed(_Term):
    site: Text | None = None  # a site or a body; the policy's `imu`, if absent


class AngularVelocity(Sensed):
    term: Literal["angular_velocity"]


class Gravity(Sensed):
    term: Literal["gravity"]


class Orientation(Sensed):
    term: Literal["orientation"]
    axes: tuple[Literal["roll", "pitch", "yaw", "w", "x", "y", "z"], ...] = Field(min_length=1)


class LinearVelocity(Sensed):
    term: Literal["linear_velocity"]
    frame: Literal["body", "heading", "world"]
    relative_to: Literal["deck", "world"] = "deck"


class Command(_Term):
    term: Literal["command"]
    axes: tuple[Literal["x", "y", "yaw"], ...] = Field(("x", "y", "yaw"), min_length=1)


class Clock(_Term):
    term: Literal["clock"]
    wave: Literal["sin", "cos"]
    period: Positive
    offsets: tuple[Number, ...] = Field((0.0,), min_length=1)  # in cycles
    at_rest: Literal["run", "stop", "zero"] = "run"
    rest_phase: Number | None = None  # in cycles; where a stopped clock waits, if not where it is
    rest_below: Positive = 0.01  # m/s and rad/s of the command

    @model_validator(mode="after")
    def _waits_only_if_stopped(self) -> Self:
        if self.rest_phase is not None and self.at_rest != "stop":
            raise ValueError('rest_phase needs at_rest = "stop"')
        return self


class JointVelocity(_Term):
    term: Literal["joint_velocity"]
    joints: tuple[Text, ...] | None = Field(None, min_length=1)  # the policy's, if absent


class JointPosition(_Term):
    term: Literal["joint_position"]
    joints: tuple[Text, ...] | None = Field(None, min_length=1)
    relative: StrictBool = True  # to the default pose


class LastAction(_Term):
    term: Literal["last_action"]


class Constant(_Term):
    term: Literal["constant"]
    values: tuple[Number, ...] = Field(min_length=1)


Term = (
    AngularVelocity
    | Gravity
    | Orientation
    | LinearVelocity
    | Command
    | Clock
    | JointPosition
    | JointVelocity
    | LastAction
    | Constant
)


class State(Table):
    """A recurrent state, which one call's output hands to the next call's input. It starts at zero."""

    input: Text | None = None  # for ONNX
    output: Text | None = None
    shape: tuple[Length, ...] | None = None  # for TorchScript, which takes and returns states in order


class PolicyFile(Table):
    description: Text = ""
    robot: Text | None = None  # that it was trained on, for `inspect` and `compare`
    network: Text
    rate: Annotated[Positive, Field(le=10_000)]
    joints: tuple[Text, ...] | None = Field(None, min_length=1)  # this and the next four default to metadata
    default_pose: Numbers | None = None
    kp: Gains | None = None
    kd: Gains | None = None
    action_scale: Numbers | None = None
    clip_actions: Positive | None = None
    clip_observations: Positive | None = None  # after scaling
    imu: Text | None = None  # a site or a body; the base, if absent
    history: Length = 1
    history_order: Literal["oldest-first", "newest-first"] = "oldest-first"
    history_start: Literal["repeat", "zeros"] = "repeat"
    observations: tuple[Annotated[Term, Field(discriminator="term")], ...] = Field(min_length=1)
    state: tuple[State, ...] | None = None
