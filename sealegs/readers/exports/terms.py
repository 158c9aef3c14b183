"""Translate a framework's observation terms into those of a policy file."""

from collections.abc import Iterable, Mapping
from typing import Any

from sealegs.errors import InputError
from sealegs.readers.exports.draft import scalar_if_uniform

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


def clip_to_limits(ends: Iterable[float]) -> list[float]:
    """Clip the ends of a range to what a policy file can hold."""
    return [max(-_UNBOUNDED, min(end, _UNBOUNDED)) for end in ends]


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
    keys = {"scale": scalar_if_uniform(scale), "clip": clip, "history": max(history, 1)}
    return term | {
        key: value for key, value in keys.items() if value not in (1, None, [-_UNBOUNDED, _UNBOUNDED])
    }
