"""The policy file: what a network sees, and what its outputs mean. docs/policies.md explains every key."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, StrictBool, StrictInt, model_validator

from sealegs.fields import NonNegative, Number, Positive, Table, Text

Numbers = Number | tuple[Number, ...]  # one for all entries, or one for each
Gains = NonNegative | tuple[NonNegative, ...]
Limits = Positive | tuple[Positive, ...]
Length = Annotated[StrictInt, Field(ge=1, le=1000)]
Joint = Text | Annotated[StrictInt, Field(ge=0)]  # a name, or a place among the robot's motors
Joints = Annotated[tuple[Joint, ...], Field(min_length=1)]


def _in_order(ends: tuple[float, float]) -> tuple[float, float]:
    if ends[0] > ends[1]:
        raise ValueError(f"the low end comes first, not as in {list(ends)}")
    return ends


Range = Annotated[tuple[Number, Number], AfterValidator(_in_order)]


class _Term(Table):
    scale: Numbers = 1.0
    clip: Positive | Range | None = None  # before scaling
    history: Length = 1


class FrameTerm(_Term):
    site: Text | None = None  # a site or a body; the policy's `imu`, if absent


class AngularVelocity(FrameTerm):
    term: Literal["angular_velocity"]


class Gravity(FrameTerm):
    term: Literal["gravity"]


class Orientation(FrameTerm):
    term: Literal["orientation"]
    axes: tuple[Literal["roll", "pitch", "yaw", "w", "x", "y", "z"], ...] = Field(min_length=1)


class LinearVelocity(FrameTerm):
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
    fast_period: Positive | None = None  # where the rate follows the command: the period at `fast_command`
    fast_command: Positive = 1.0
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
    joints: Joints | None = None  # the policy's, if absent


class JointPosition(_Term):
    term: Literal["joint_position"]
    joints: Joints | None = None
    relative: StrictBool = True  # to the default pose


class LastAction(_Term):
    term: Literal["last_action"]


class Encoded(_Term):
    term: Literal["encoder"]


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
    | Encoded
    | Constant
)


class State(Table):
    """A recurrent state, which one call's output hands to the next call's input. It starts at zero."""

    input: Text | None = None  # for ONNX
    output: Text | None = None
    shape: tuple[Length, ...] | None = None  # for TorchScript, which takes and returns states in order


class Stage(Table):
    """A network and its observations: the policy's own, or its encoder's."""

    network: Text
    output: Text | None = None  # of an ONNX network that has several
    clip_observations: Positive | None = None  # after scaling
    history: Length = 1
    history_order: Literal["oldest-first", "newest-first"] = "oldest-first"
    history_start: Literal["repeat", "zeros"] = "repeat"
    observations: tuple[Annotated[Term, Field(discriminator="term")], ...] = ()
    state: tuple[State, ...] | None = None


class Held(Table):
    """Joints that the network leaves alone."""

    joints: Joints
    pose: Numbers = 0.0
    kp: Gains
    kd: Gains
    torque_limit: Limits | None = None


class CommandRange(Table):
    """The commands that the policy was trained for."""

    x: Range | None = None
    y: Range | None = None
    yaw: Range | None = None


class PolicyFile(Stage):
    description: Text = ""
    robot: Text | None = None  # the one that it was trained on, for `inspect` and `compare`
    rate: Annotated[Positive, Field(le=10_000)]
    joints: Joints | None = None  # this and the next four default to metadata
    default_pose: Numbers | None = None
    kp: Gains | None = None
    kd: Gains | None = None
    action_scale: Numbers | None = None
    action_offset: Numbers | None = None  # the default pose, if absent
    clip_actions: Positive | tuple[Range, ...] | None = None
    clip_targets: tuple[Range, ...] | None = None
    torque_limit: Limits | None = None
    command_range: CommandRange | None = None
    held: Held | None = None
    imu: Text | None = None  # a site or a body; the base, if absent
    encoder: Stage | None = None
    check_metadata: StrictBool = True
