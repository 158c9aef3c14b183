"""What every export's reader yields, and the helpers that those readers share."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sealegs.errors import InputError
from sealegs.files import Files

Term = dict[str, Any]
Columns = Mapping[str, list[float]]  # by a key of `held`, a number for each of the robot's joints

_UNBOUNDED = 1e6  # the largest number that a policy file takes
_PER_JOINT = ("default_pose", "kp", "kd", "action_scale", "action_offset", "torque_limit")

# The terms of Isaac Lab, which mjlab and Unitree's exports follow.
ISAAC_TERMS: dict[str, Term] = {
    "base_ang_vel": {"term": "angular_velocity"},
    "base_lin_vel": {"term": "linear_velocity", "frame": "body"},
    "projected_gravity": {"term": "gravity"},
    "velocity_commands": {"term": "command"},
    "generated_commands": {"term": "command"},
    "joint_pos_rel": {"term": "joint_position"},
    "joint_vel_rel": {"term": "joint_velocity"},
    "joint_vel": {"term": "joint_velocity"},
    "last_action": {"term": "last_action"},
}


@dataclass
class PolicyDraft:
    """A policy file's keys, with where each came from and what was assumed."""

    keys: dict[str, Any] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    assumptions: dict[str, str] = field(default_factory=dict)  # by the key that each is about

    def set(self, key: str, value: Any, source: str) -> None:
        """Set a key that the export states."""
        self.keys[key] = _scalar_if_uniform(value) if key in _PER_JOINT else value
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


def _scalar_if_uniform(numbers: Any) -> Any:
    """Return one number in place of a list whose numbers are all the same."""
    return numbers[0] if isinstance(numbers, list) and len(set(map(repr, numbers))) == 1 else numbers


def clip_to_limits(ends: Iterable[float]) -> list[float]:
    """Clip the ends of a range to what a policy file can hold."""
    return [max(-_UNBOUNDED, min(end, _UNBOUNDED)) for end in ends]


def pick(values: list[Any], indices: Iterable[int]) -> list[Any]:
    return [values[index] for index in indices]


def known_term(name: str, known: Mapping[str, Term]) -> Term:
    """Return a copy of the term that a framework's name stands for, or refuse the name."""
    if name not in known:
        raise InputError(
            f"it observes {name!r}, which Sealegs does not know; it knows {', '.join(known)}. "
            "If other terms can give it, describe the policy in a policy file"
        )
    return dict(known[name])


def with_options(term: Term, scale: Any = 1.0, clip: list[float] | None = None, history: int = 1) -> Term:
    """Return the term with its scale, clip and history, leaving out those that change nothing."""
    clip = clip and clip_to_limits(clip)
    keys = {"scale": _scalar_if_uniform(scale), "clip": clip, "history": max(history, 1)}
    return term | {
        key: value for key, value in keys.items() if value not in (1, None, [-_UNBOUNDED, _UNBOUNDED])
    }


def locate(name: str, what: str, files: Files, search: Callable[[], Path | None]) -> str:
    """Return the path that `search` finds, or "". It is kept in `files`, since a worker lacks this disk."""
    return os.fsdecode(
        files.content(f"{name}: the place of its {what}", lambda _: os.fsencode(search() or ""))
    )


def first_file(candidates: Iterable[Path]) -> Path | None:
    found = next(filter(os.path.isfile, candidates), None)
    return found and Path(os.path.normpath(found))


def stated_file(path: Path, stated: str, what: str, files: Files) -> str:
    """Find a file that a configuration names from its repository's root, which may be any folder above it.
    Failing that, a file of that name beside the configuration serves."""
    inner = Path(stated.replace("\\", "/").removeprefix("{LEGGED_GYM_ROOT_DIR}/"))
    candidates = [*(root / inner for root in path.parents), path.parent / inner.name]
    found = locate(str(path), what, files, lambda: first_file(candidates))
    if not found and what == "network":
        raise InputError(f"its network {stated!r} is neither beside it, nor found from any folder above it")
    return found
