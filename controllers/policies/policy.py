"""A policy's description and its networks, checked against each other."""

import dataclasses
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from sealegs.arrays import Array
from sealegs.controllers.policies import schema
from sealegs.controllers.policies.network import Network
from sealegs.errors import InputError, choices

# Words in the name of an output that is the action, and of one that only describes it.
_ACTION = {"action", "actions", "mu", "mus", "mean", "means"}
_NOT_THE_ACTION = re.compile(r"std|sigma|var|log|prob|noise|value|critic|last|prev|scale|shape|size|sample")


@dataclass(frozen=True, eq=False)
class Policy:
    """A loaded policy. Each of its arrays has an entry for each joint, in the network's order."""

    name: str
    file: schema.PolicyFile  # with what the network's metadata adds, and the output that was chosen
    network: Network
    encoder: Network | None
    sources: Mapping[str, str]  # where each key's value came from
    assumptions: tuple[str, ...]
    encoded_length: int = 0

    @property
    def joints(self) -> tuple[schema.Joint, ...]:
        return self.file.joints or ()

    def per_joint(self, key: str) -> Array | None:
        """Return a key's number for each joint, or None if the key is absent."""
        value = getattr(self.file, key)
        return None if value is None else broadcast(value, len(self.joints), key, "joints")

    def ranges(self, key: str) -> Array:
        """Return a key's ranges as [low or high, joint]."""
        value = getattr(self.file, key)
        ends = np.array(value if isinstance(value, tuple) else [clip_range(value)])
        if len(ends) not in (1, len(self.joints)):
            raise InputError(f"{key} has {len(ends)} ranges for {len(self.joints)} joints")
        return np.broadcast_to(ends, (len(self.joints), 2)).T.copy()

    def by_joint(self, key: str) -> dict[schema.Joint, float]:
        """Return a key's numbers for the network's joints and the held ones, as far as they are given."""
        held = self.file.held
        own = self.per_joint("default_pose" if key == "pose" else key)
        values = {} if own is None else dict(zip(self.joints, own.tolist(), strict=True))
        if held and getattr(held, key) is not None:
            numbers = broadcast(getattr(held, key), len(held.joints), f"held.{key}", "joints")
            values |= dict(zip(held.joints, numbers.tolist(), strict=True))
        return values

    @property
    def command_range(self) -> Array:
        """The commands that the policy was trained for, as [axis, low or high]."""
        ranges = self.file.command_range or schema.CommandRange()
        return np.array([clip_range(ends) for ends in (ranges.x, ranges.y, ranges.yaw)])

    @property
    def stages(self) -> list[schema.Stage]:
        return [self.file, *filter(None, [self.file.encoder])]

    @property
    def terms(self) -> list[schema.Term]:
        """The observation terms of the network and of any encoder."""
        return [term for stage in self.stages for term in stage.observations]

    @property
    def runs_code(self) -> bool:
        return any(each.runs_code for each in (self.network, self.encoder) if each)

    @property
    def has_free_running_clock(self) -> bool:
        """The policy has a clock that runs whatever the command."""
        return any(isinstance(term, schema.Clock) and term.at_rest == "run" for term in self.terms)

    def length(self, term: schema.Term) -> int:
        """Return how many numbers one reading of a term has."""
        match term:
            case schema.Command() | schema.Orientation():
                return len(term.axes)
            case schema.Clock():
                return len(term.offsets)
            case schema.Constant():
                return len(term.values)
            case schema.JointPosition() | schema.JointVelocity():
                return len(term.joints or self.joints)
            case schema.LastAction():
                return len(self.joints)
            case schema.Encoded():
                return self.encoded_length
        return 3

    def input_length(self, stage: schema.Stage) -> int:
        return stage.history * sum(self.length(term) * term.history for term in stage.observations)

    def describe_input(self, stage: schema.Stage) -> str:
        """Spell out the observation's length term by term, for messages."""
        terms = " + ".join(
            f"{term.term} {self.length(term)}" + (f" × {term.history}" if term.history > 1 else "")
            for term in stage.observations
        )
        whole = f"({terms}) × history {stage.history}" if stage.history > 1 else terms
        return f"{self.input_length(stage)} = {whole}"


def validate_policy(policy: Policy) -> Policy:
    """Check a policy's description against its networks, and return it with its outputs chosen."""
    file = policy.file
    for key in ("joints", "default_pose", "action_scale", "observations"):
        if getattr(file, key) in (None, ()):
            raise InputError(f"{key} is missing, and the network's metadata does not give it")
    named = [*policy.joints, *(file.held.joints if file.held else ())]
    if twice := [name for name in named if named.count(name) > 1]:
        raise InputError(f"joints names {twice[0]!r} twice")
    if (file.kp is None) != (file.kd is None):
        raise InputError("it has only one of kp and kd; give both")
    for key in ("pose", "kp", "kd", "torque_limit"):
        policy.by_joint(key)
    for key in ("action_scale", "action_offset"):
        policy.per_joint(key)
    for key in ("clip_actions", "clip_targets"):
        policy.ranges(key)
    readers = [stage for stage in policy.stages if any(term.term == "encoder" for term in stage.observations)]
    if readers != [file] * bool(file.encoder):
        raise InputError('an [encoder] and the term "encoder" in the policy\'s observations need each other')

    if file.encoder and policy.encoder:
        lengths = _output_lengths(policy, file.encoder, policy.encoder, "encoder.")
        if len(lengths) > 1:
            raise InputError(f"the encoder has the outputs {list(lengths)}; name one in encoder.output")
        policy = dataclasses.replace(policy, encoded_length=max(lengths.values()))
    output = _choose_action(_output_lengths(policy, file, policy.network, ""), len(policy.joints))
    if file.output is None and len(policy.network.outputs) > 1:
        chosen = f"of the outputs {policy.network.outputs}, {output!r} is taken to be the action"
        file = file.model_copy(update={"output": output})
        return dataclasses.replace(policy, file=file, assumptions=(*policy.assumptions, chosen))
    return policy


def broadcast(value: Any, count: int, key: str = "", what: str = "") -> Array:
    """Expand one number for all, or a list with one for each, to an array. Errors name `key` and `what`."""
    numbers = np.array(value, float)
    if numbers.ndim and numbers.shape != (count,):
        raise InputError(f"{key} has {numbers.size} numbers for {count} {what}")
    return np.broadcast_to(numbers, count).copy()


def clip_range(clip: float | tuple[float, float] | None) -> tuple[float, float]:
    """Return a clip's low and high ends. One number is a bound either way."""
    return clip if isinstance(clip, tuple) else (-(clip or np.inf), clip or np.inf)


def _output_lengths(policy: Policy, stage: schema.Stage, network: Network, key: str) -> dict[str | None, int]:
    """Run the network on zeros, and return the length of each output that the stage may mean."""
    role = key.rstrip(".") or "network"
    length = policy.input_length(stage)
    for i, term in enumerate(stage.observations):
        broadcast(term.scale, policy.length(term), f"{key}observations.{i}.scale", f"entries in {term.term}")
    if network.inputs not in (None, length):
        raise InputError(
            f"the {role} takes {network.inputs} numbers, "
            f"but the observations give {policy.describe_input(stage)}"
        )
    if stage.output is not None and stage.output not in network.outputs:
        raise InputError(
            f"the {role} has no output {stage.output!r}; {choices(stage.output, network.outputs)}"
        )
    lengths: dict[str | None, int] = {}
    for output in [stage.output] if stage.output or not network.outputs else network.outputs:
        infer = network.start(output)
        try:
            infer(np.zeros(length))
            lengths[output] = len(infer(np.zeros(length)))  # again, to pass its state on
        except Exception as error:  # from either library
            cause = str(error).strip().splitlines()[-1]
            raise InputError(
                f"the {role} fails on observations of {policy.describe_input(stage)}: {cause}"
            ) from None
    return lengths


def _choose_action(lengths: dict[str | None, int], joints: int) -> str | None:
    """Return the only output with a number for each joint, or the only such one that is named as an
    action."""
    candidates = [name for name, length in lengths.items() if length == joints]
    if not candidates:
        raise InputError(
            f"the network gives {' or '.join(map(str, lengths.values()))} actions for {joints} joints"
        )
    if len(lengths) == 1:
        return candidates[0]

    def is_named(name: str | None) -> bool:
        return bool(_ACTION & set(re.findall("[a-z]+", str(name).lower()))) and _could_be_action(name)

    named = [name for name in lengths if is_named(name)]
    plain = [name for name in named if str(name).lower() in ("action", "actions")]
    chosen_names = (plain or named) or (candidates if _could_be_action(candidates[0]) else [])
    if len(chosen_names := [name for name in chosen_names if name in candidates]) != 1:
        raise InputError(f"the network has the outputs {list(lengths)}; name the action in `output`")
    return chosen_names[0]


def _could_be_action(name: str | None) -> bool:
    return not _NOT_THE_ACTION.search(str(name).lower())
