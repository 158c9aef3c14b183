"""What a reader yields: the keys of a policy file, where each came from, and what was assumed."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NoReturn

from sealegs.errors import InputError
from sealegs.files import Files

Term = dict[str, Any]

_UNBOUNDED = 1e6  # the largest number that a policy file takes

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
class Reading:
    keys: dict[str, Any] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    assumptions: dict[str, str] = field(default_factory=dict)  # by the key that each is about

    def take(self, key: str, value: Any, source: str) -> None:
        self.keys[key] = plainest(value) if key in _PER_JOINT else value
        self.sources[key] = source
        self.assumptions.pop(key, None)

    def assume(self, key: str, value: Any, why: str) -> None:
        self.take(key, value, "assumed")
        self.assumptions[key] = why


_PER_JOINT = ("default_pose", "kp", "kd", "action_scale", "action_offset", "torque_limit")


def plainest(numbers: Any) -> Any:
    """One number, where all are the same."""
    return numbers[0] if isinstance(numbers, list) and len(set(map(repr, numbers))) == 1 else numbers


def bounded(ends: Iterable[float]) -> list[float]:
    return [max(-_UNBOUNDED, min(end, _UNBOUNDED)) for end in ends]


def picked(values: list[Any], places: Iterable[int]) -> list[Any]:
    return [values[place] for place in places]


def known_term(name: str, known: Mapping[str, Term]) -> Term:
    if name not in known:
        unknown_term(name, known)
    return dict(known[name])


def unknown_term(name: str, known: Iterable[str]) -> NoReturn:
    raise InputError(
        f"it observes {name!r}, which Sealegs does not know; it knows {', '.join(known)}. "
        "If other terms can give it, describe the policy in a policy file"
    )


def shaped(term: Term, scale: Any = 1.0, clip: list[float] | None = None, history: int = 1) -> Term:
    """With the keys that every term takes, wherever they do something."""
    clip = clip and bounded(clip)
    keys = {"scale": plainest(scale), "clip": clip, "history": max(history, 1)}
    return term | {
        key: value for key, value in keys.items() if value not in (1, None, [-_UNBOUNDED, _UNBOUNDED])
    }


def located(name: str, what: str, files: Files, search: Callable[[], Path | None]) -> str:
    """The path that a search of the disk gave, or "". It is kept in `files`, since a worker has no disk."""
    return os.fsdecode(
        files.content(f"{name}: the place of its {what}", lambda _: os.fsencode(search() or ""))
    )


def first_file(places: Iterable[Path]) -> Path | None:
    return next((Path(os.path.normpath(place)) for place in places if os.path.isfile(place)), None)  # noqa: PTH113


def stated_file(path: Path, stated: str, what: str, files: Files) -> str:
    """A file that a configuration names from its repository's root, which is any folder above it.

    Or else the file of that name beside it.
    """
    inner = Path(stated.replace("\\", "/").removeprefix("{LEGGED_GYM_ROOT_DIR}/"))
    places = [*(top / inner for top in path.parents), path.parent / inner.name]
    found = located(str(path), what, files, lambda: first_file(places))
    if not found and what == "network":
        raise InputError(f"its network {stated!r} is neither beside it, nor found from any folder above it")
    return found
