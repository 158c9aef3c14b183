"""Complete a policy's description from its network's metadata, and refuse one that contradicts it."""

import contextlib
import itertools
import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from sealegs.errors import InputError
from sealegs.readers.exports import mjlab, unitree_deploy
from sealegs.readers.exports.draft import PolicyDraft
from sealegs.readers.exports.terms import Term

SOURCE = "the network's metadata"

# The names under which training frameworks store each key.
_NAMES = {
    "joints": ("dof_names", "joint_names"),
    "default_pose": ("default_pose", "default_joint_pos"),
    "kp": ("kp", "joint_stiffness"),
    "kd": ("kd", "joint_damping"),
    "action_scale": ("action_scale",),
}
_AXES = {"x": ("lin_vel_x",), "y": ("lin_vel_y",), "yaw": ("ang_vel_yaw", "ang_vel_z")}
_ROUNDING = 6e-4  # mjlab writes three decimals
_NOTABLE_DIFFERENCE = 0.02  # rad; deploy.yaml rounds to two decimals
_OPT_OUT = "or set check_metadata = false if the metadata is wrong"


def complete(draft: PolicyDraft, metadata: Mapping[str, str]) -> None:
    """Check the policy against the metadata, and fill in the keys that only the metadata gives."""
    keys = draft.keys
    stored = {key: _parse_entry(metadata, names) for key, names in _NAMES.items()}
    if keys.get("check_metadata", True):
        _name_joints(draft, stored["joints"])
        _note_differences(draft, stored)
        _zero_clock_at_rest(draft, mjlab.term_names(metadata))
        _check_joints(keys.get("joints") or (), stored["joints"])
        if keys.get("observations") and mjlab.term_names(metadata):
            _check_terms(keys["observations"], metadata)
    found = {
        key: _converted(key, value) for key, value in stored.items() if key not in keys and value is not None
    }
    if "kp" in found and "kd" in found and _are_placeholders(found["kp"], found["kd"]):
        del found["kp"], found["kd"]
        draft.assumptions["kp"] = (
            "its metadata has gains of 1 and 0, an exporter's mistake, so they are not used"
        )
    for key, value in found.items():
        draft.keys[key] = value
        draft.sources[key] = SOURCE
    if "command_range" not in keys and isinstance(
        ranges := _parse_entry(metadata, ("command_ranges",)), dict
    ):
        own = {axis: ranges[name] for axis, names in _AXES.items() for name in names if ranges.get(name)}
        draft.set("command_range", own, SOURCE)
    if "observations" not in keys and mjlab.term_names(metadata):
        draft.set("observations", mjlab.observations(metadata), SOURCE)
        draft.assumptions["observations"] = "its terms mean what their labels do in mjlab's own tasks"


def _parse_entry(metadata: Mapping[str, str], names: tuple[str, ...]) -> Any:
    """Parse the first of these entries that exists, as JSON or else as a list with commas."""
    text = next((metadata[name] for name in names if name in metadata), None)
    try:
        return json.loads(text) if text else None
    except (ValueError, RecursionError):
        return [part.strip() for part in str(text).split(",")]


def _converted(key: str, value: Any) -> Any:
    try:
        return list(map(str, value)) if key == "joints" else np.array(value, float).tolist()
    except (ValueError, TypeError):
        raise InputError(f"{key} in {SOURCE} cannot be read; state it in a policy file") from None


def _are_placeholders(kp: Any, kd: Any) -> bool:
    """Return whether the gains are those that MuJoCo gives a plain motor, and not a servo's."""
    return np.shape(kp) == np.shape(kd) and bool((np.isin(kp, (0, 1)) & np.equal(kd, 0)).any())


def _name_joints(draft: PolicyDraft, stored: Any) -> None:
    """Replace joint numbers by the metadata's names, which hold whatever the order of a model's motors."""
    numbers = draft.keys.get("joints", ())
    numbered = all(isinstance(each, int) for each in numbers)
    if numbered and isinstance(stored, list) and len(stored) == len(numbers):
        names = dict(zip(numbers, map(str, stored), strict=True))
        draft.set("joints", list(names.values()), SOURCE)
        for term in draft.keys.get("observations", ()):
            if "joints" in term:
                term["joints"] = [names.get(joint, joint) for joint in term["joints"]]


def _note_differences(draft: PolicyDraft, stored: Mapping[str, Any]) -> None:
    """Note where the file differs from the metadata. People change these on purpose, so the file wins."""
    for key in ("default_pose", "action_scale"):
        with contextlib.suppress(KeyError, ValueError, TypeError):
            if (
                difference := np.abs(np.array(stored[key], float) - draft.keys[key]).max()
            ) > _NOTABLE_DIFFERENCE:
                draft.assumptions[key] = (
                    f"its own {key} is used, which is up to {difference:.2g} from that in {SOURCE}"
                )


def _zero_clock_at_rest(draft: PolicyDraft, labels: list[str]) -> None:
    if "phase" in labels and draft.assumptions.get("observations") == unitree_deploy.RUNS_AT_REST:
        draft.assumptions["observations"] = "gait_phase is zero at rest, as unitree_rl_mjlab trains its phase"
        for term in draft.keys["observations"]:
            term.update(unitree_deploy.ZERO_AT_REST if term["term"] == "clock" else {})


def _check_joints(joints: Any, stored: Any) -> None:
    """Refuse joints in another order than the network's. A name that the network lacks is taken for an
    alias."""
    if not isinstance(stored, list) or len(stored) != len(joints):
        return
    for index, name in enumerate(joints):
        if name in stored and stored[index] != name:
            raise InputError(
                f"joints has {name!r} as number {index + 1}, where {SOURCE} has {stored[index]!r}; "
                "list them in the network's order"
            )


def _check_terms(terms: list[Term], metadata: Mapping[str, str]) -> None:
    """Refuse terms that contradict the metadata. Only the kinds that both have are compared, and a term may
    be given in parts."""
    stored = mjlab.observations(metadata, lenient=True)
    ours, theirs = ([term["term"] for term in each] for each in (terms, stored))
    # Any term may stand for a label that is not known, and a constant for any label. The order remains.
    strict = all(theirs) and "constant" not in ours
    shared = set(theirs) if strict else set(theirs) & set(ours)
    orders = [[kind for kind, _ in itertools.groupby(each) if kind in shared] for each in (ours, theirs)]
    if orders[0] != orders[1] and (strict or sorted(orders[0]) == sorted(orders[1])):
        raise InputError(
            f"observations has the terms {ours}, where {SOURCE} has {mjlab.term_names(metadata)}; "
            f"list them in the network's order, {_OPT_OUT}"
        )
    for kind in sorted(kind for kind in shared if ours.count(kind) == theirs.count(kind) == 1):
        own = terms[ours.index(kind)]
        other = stored[theirs.index(kind)]
        for key, name in (
            ("scale", "observation_terms_scale"),
            ("history", "observation_terms_history_length"),
        ):
            given = own.get(key, 1)
            wanted = other.get(key, 1)
            comparable = len({np.size(given), np.size(wanted), 1}) <= 2
            if name in metadata and comparable and not np.allclose(given, wanted, 0, _ROUNDING):
                raise InputError(
                    f"{kind} has a {key} of {given}, where {SOURCE} has {wanted}; mend it, {_OPT_OUT}"
                )
