"""A policy file and its network, checked against each other."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np

from sealegs.arrays import Array
from sealegs.controllers.policies import schema
from sealegs.controllers.policies.network import Network
from sealegs.errors import InputError

# The names under which training frameworks store each key in a network's metadata.
_METADATA = {
    "joints": ("dof_names", "joint_names"),
    "default_pose": ("default_pose", "default_joint_pos"),
    "kp": ("kp", "joint_stiffness"),
    "kd": ("kd", "joint_damping"),
    "action_scale": ("action_scale",),
}


@dataclass(frozen=True, eq=False)
class Policy:
    """Each array has an entry for each joint, in the network's order."""

    name: str
    file: schema.PolicyFile
    network: Network
    joints: tuple[str, ...]
    default_pose: Array
    action_scale: Array
    kp: Array | None  # None leaves the gains to the robot's own servos
    kd: Array | None
    from_metadata: tuple[str, ...]  # the keys that the network gave

    def length(self, term: schema.Term) -> int:
        """Of one reading of a term."""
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
        return 3

    @property
    def marks_time(self) -> bool:
        """It has a clock that runs whatever the command."""
        return any(
            isinstance(term, schema.Clock) and term.at_rest == "run" for term in self.file.observations
        )

    @property
    def observation_length(self) -> int:
        return self.file.history * sum(self.length(term) * term.history for term in self.file.observations)

    def facts(self) -> dict[str, Any]:
        """What was understood, as plain data."""
        file, network = self.file, self.network
        lengths = [self.length(term) * term.history for term in file.observations]
        columns = {"default": self.default_pose, "scale": self.action_scale, "kp": self.kp, "kd": self.kd}
        return {
            **file.model_dump(include={"description", "robot", "network", "rate", "history"}),
            "kind": network.kind,
            "runs_code": network.runs_code,
            "states": network.states,
            "from_metadata": self.from_metadata,
            "observation_length": self.observation_length,
            "observations": [
                {"term": term.term, "first": sum(lengths[:i]), "length": lengths[i]}
                | {"keys": term.model_dump(mode="json", exclude_defaults=True, exclude={"term"})}
                for i, term in enumerate(file.observations)
            ],
            "joints": [
                {"name": name}
                | {key: None if values is None else float(values[i]) for key, values in columns.items()}
                for i, name in enumerate(self.joints)
            ],
        }

    def sizes(self) -> str:
        """The observation's length, term by term."""
        terms = " + ".join(
            f"{term.term} {self.length(term)}" + (f" × {term.history}" if term.history > 1 else "")
            for term in self.file.observations
        )
        whole = f"({terms}) × history {self.file.history}" if self.file.history > 1 else terms
        return f"{self.observation_length} = {whole}"


def make_policy(name: str, file: schema.PolicyFile, network: Network) -> Policy:
    stored = {key: _stored(network, key) for key in _METADATA}
    values = {key: stored[key] if getattr(file, key) is None else getattr(file, key) for key in _METADATA}
    for key in ("joints", "default_pose", "action_scale"):
        if values[key] is None:
            raise InputError(f"{key} is missing, and the network's metadata does not give it")
    joints = tuple(map(str, values["joints"]))
    _check_order(joints, stored["joints"])
    if (values["kp"] is None) != (values["kd"] is None):
        raise InputError("it has only one of kp and kd; give both")

    def each(key: str) -> Any:
        return None if values[key] is None else spread(values[key], len(joints), key, "joints")

    given = tuple(key for key in _METADATA if getattr(file, key) is None and values[key] is not None)
    policy = Policy(
        name, file, network, joints, each("default_pose"), each("action_scale"), each("kp"), each("kd"), given
    )
    for i, term in enumerate(file.observations):
        spread(term.scale, policy.length(term), f"observations.{i}.scale", f"entries in {term.term}")
    _check_sizes(policy)
    return policy


def spread(value: Any, count: int, key: str, what: str) -> Array:
    """One number for all, or a list that has one for each."""
    try:
        numbers = np.array(value, float)
    except (ValueError, TypeError):
        raise InputError(f"{key} in the network's metadata is not numbers; state it in the file") from None
    if numbers.ndim and numbers.shape != (count,):
        raise InputError(f"{key} has {numbers.size} numbers for {count} {what}")
    return np.broadcast_to(numbers, count).copy()


def _stored(network: Network, key: str) -> Any:
    """Metadata is text: JSON, or a list with commas."""
    text = next((network.metadata[name] for name in _METADATA[key] if name in network.metadata), None)
    try:
        return text and json.loads(text)
    except ValueError:
        return [part.strip() for part in str(text).split(",")]


def _check_order(joints: tuple[str, ...], stored: list[str] | None) -> None:
    if twice := [name for name in joints if joints.count(name) > 1]:
        raise InputError(f"joints names {twice[0]!r} twice")
    # Names that the network does not know are taken to be the robot's own for the same joints.
    for place, name in enumerate(joints):
        if stored and name in stored and len(stored) == len(joints) and stored[place] != name:
            raise InputError(
                f"joints has {name!r} as number {place + 1}, "
                f"where the network's metadata has {stored[place]!r}; "
                "list them in the network's order"
            )


def _check_sizes(policy: Policy) -> None:
    if policy.network.inputs not in (None, policy.observation_length):
        raise InputError(
            f"the network takes {policy.network.inputs} numbers, but the observations give {policy.sizes()}"
        )
    infer = policy.network.start()
    try:
        action = [infer(np.zeros(policy.observation_length)) for _ in range(2)][
            -1
        ]  # twice, to pass its state on
    except Exception as error:  # from either library
        cause = str(error).strip().splitlines()[-1]
        raise InputError(f"the network fails on observations of {policy.sizes()}: {cause}") from None
    if len(action) != len(policy.joints):
        raise InputError(f"the network gives {len(action)} actions for {len(policy.joints)} joints")
