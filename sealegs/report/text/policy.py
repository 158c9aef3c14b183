"""What was understood of a policy: as plain data, and as a policy file to edit."""

import os
import textwrap
from pathlib import Path
from typing import Any

import tomli_w

from sealegs.controllers.policies.policy import Policy
from sealegs.controllers.policies.schema import PolicyFile, Stage
from sealegs.readers.exports.metadata import SOURCE

_WIDTH = 110
_FIRST = ("description", "robot", "network", "rate")
_LAST = ("observations", "held", "encoder")


def policy_facts(policy: Policy) -> dict[str, Any]:
    file = policy.file
    network = policy.network
    keys = {"default": "default_pose", "scale": "action_scale", "kp": "kp", "kd": "kd"}
    keys |= {key: key for key in ("action_offset", "torque_limit") if getattr(file, key) is not None}
    columns = {title: policy.per_joint(key) for title, key in keys.items()}
    stored = [key for key, source in policy.sources.items() if source == SOURCE]
    return {
        **file.model_dump(mode="json", include={*_FIRST, "history", "command_range", "held"}),
        "kind": network.kind,
        "runs_code": policy.runs_code,
        "output": file.output or next(iter(network.outputs), None),
        "states": network.states,
        "from_metadata": stored,
        "sources": {key: source for key, source in policy.sources.items() if key != "description"},
        "assumptions": list(policy.assumptions),
        **_inputs(policy, file),
        "encoder": file.encoder and {"network": file.encoder.network, **_inputs(policy, file.encoder)},
        "joints": [
            {"name": name}
            | {key: None if values is None else float(values[i]) for key, values in columns.items()}
            for i, name in enumerate(policy.joints)
        ],
    }


def _inputs(policy: Policy, stage: Stage) -> dict[str, Any]:
    lengths = [policy.length(term) * term.history for term in stage.observations]
    return {
        "history": stage.history,
        "observation_length": policy.input_length(stage),
        "observations": [
            {"term": term.term, "first": sum(lengths[:i]), "length": lengths[i]}
            | {"keys": term.model_dump(mode="json", exclude_defaults=True, exclude={"term"})}
            for i, term in enumerate(stage.observations)
        ],
    }


def policy_toml(policy: Policy, folder: Path) -> str:
    """Return a policy file to save in `folder`, with a comment on where each value came from."""
    lines = [line for text in policy.assumptions for line in _comment(f"Assumed: {text}.")]
    return "\n".join(lines + file_lines(policy.file, folder, dict(policy.sources))) + "\n"


def file_lines(file: PolicyFile, folder: Path | None, sources: dict[str, str]) -> list[str]:
    """Return a policy file's lines. Its paths are relative to `folder`, if they are near it."""
    tree = file.model_dump(mode="json", exclude_defaults=True)
    lines = []
    for table, key in ((tree, "network"), (tree, "robot"), (tree.get("encoder", {}), "network")):
        path = Path(table.get(key, ""))
        if folder and path.is_absolute() and path.parts[:2] == folder.parts[:2]:
            table[key] = Path(os.path.relpath(path, folder)).as_posix()
    middle = [key for key in tree if key not in (*_FIRST, *_LAST)]
    for key in (key for key in (*_FIRST, *middle, *_LAST) if key in tree):
        lines += ["", *_comment(f"From {sources[key]}")] if key in sources and key != "description" else []
        if key in ("held", "encoder"):
            lines += [f"[{key}]", *(line for pair in tree[key].items() for line in _assignment(*pair))]
        else:
            lines += _assignment(key, tree[key])
    return lines


def _comment(text: str) -> list[str]:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return textwrap.wrap(printable, _WIDTH, initial_indent="# ", subsequent_indent="# ")


def _assignment(key: str, value: Any) -> list[str]:
    whole = f"{key} = {_inline(value)}"
    if len(whole) <= _WIDTH or not isinstance(value, list):
        return [whole]
    rows = [""]
    for item in value:
        if rows[-1] and (isinstance(item, dict) or len(rows[-1] + _inline(item)) > _WIDTH - 3):
            rows.append("")
        rows[-1] += f" {_inline(item)},"
    return [f"{key} = [", *(f" {row}" for row in rows), "]"]


def _inline(value: Any) -> str:
    """Return a value as TOML on one line. tomli_w would put each item of a list on a line of its own."""
    if isinstance(value, dict):
        ordered = sorted(value, key=lambda key: key != "term")
        return "{ " + ", ".join(f"{key} = {_inline(value[key])}" for key in ordered) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    return tomli_w.dumps({"_": value}).removeprefix("_ = ").rstrip("\n")
