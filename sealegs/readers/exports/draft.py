"""What every export's reader yields: the keys of a policy file."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

Columns = Mapping[str, list[float]]  # by a key of `held`, a number for each of the robot's joints

_PER_JOINT = ("default_pose", "kp", "kd", "action_scale", "action_offset", "torque_limit")


@dataclass
class PolicyDraft:
    """A policy file's keys, with where each came from and what was assumed."""

    keys: dict[str, Any] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    assumptions: dict[str, str] = field(default_factory=dict)  # by the key that each is about

    def set(self, key: str, value: Any, source: str) -> None:
        """Set a key that the export states."""
        self.keys[key] = scalar_if_uniform(value) if key in _PER_JOINT else value
        self.sources[key] = source
        self.assumptions.pop(key, None)

    def assume(self, key: str, value: Any, why: str) -> None:
        """Set a key that the export leaves unstated, and record why."""
        self.set(key, value, "assumed")
        self.assumptions[key] = why

    def set_joint_columns(
        self, columns: Columns, driven: list[int], sources: Mapping[str, str], prefix: str = ""
    ) -> None:
        """Set the driven joints' pose, gains and limits from lists that cover all the robot's joints."""
        for key, values in columns.items():
            self.set(key.replace("pose", "default_pose"), pick(values, driven), prefix + sources[key])

    def hold_others(self, joints: list[Any], columns: Columns, driven: list[int], source: str) -> None:
        """Set `held` to the joints that are not driven, if there are any."""
        if others := [index for index in range(len(joints)) if index not in driven]:
            held = {key: pick(values, others) for key, values in {"joints": joints, **columns}.items()}
            self.set("held", held, source)


def scalar_if_uniform(numbers: Any) -> Any:
    """Return one number in place of a list whose numbers are all the same."""
    return numbers[0] if isinstance(numbers, list) and len(set(map(repr, numbers))) == 1 else numbers


def pick(values: list[Any], indices: Iterable[int]) -> list[Any]:
    return [values[index] for index in indices]
