"""Read the files in `configs` of Berkeley Humanoid Lite, whose code fixes the observation's layout."""

from pathlib import Path

from sealegs.files import Files
from sealegs.readers.exports.draft import PolicyDraft, pick
from sealegs.readers.exports.paths import stated_file
from sealegs.readers.exports.section import Section
from sealegs.readers.exports.terms import clip_to_limits

NAME = "Berkeley Humanoid Lite's configuration"
SIGNATURE_KEYS = ("policy_checkpoint_path", "policy_dt")

_TERMS = ("command", "angular_velocity", "gravity", "joint_position", "joint_velocity", "last_action")
_COLUMNS = {
    "pose": "default_joint_positions",
    "kp": "joint_kp",
    "kd": "joint_kd",
    "torque_limit": "effort_limits",
}


def read(file: Section, path: Path, files: Files) -> PolicyDraft:
    draft = PolicyDraft()
    count = file.integer("num_joints")
    names = file.texts("joints") if "joints" in file.values else list(range(count))
    driven = file.indices("action_indices", count)
    columns = {key: file.numbers(own, count) for key, own in _COLUMNS.items()}
    if len(names) != count:
        file.refuse("joints", f"has {len(names)} names, where num_joints is {count}")
    if file.integer("num_observations") != 9 + 3 * len(driven):
        file.refuse(
            "num_observations", f"is not {9 + 3 * len(driven)}, so its layout is not the framework's own"
        )
    network = stated_file(path, file.text("policy_checkpoint_path"), "network", files)
    draft.set("network", network, "policy_checkpoint_path")
    draft.set("rate", 1 / file.positive("policy_dt"), "policy_dt")
    draft.set("joints", pick(names, driven), "joints and action_indices")
    draft.set_joint_columns(columns, driven, _COLUMNS)
    draft.set("action_scale", file.numbers("action_scale", len(driven)), "action_scale")
    ends = clip_to_limits(file.number(f"action_limit_{end}") for end in ("lower", "upper"))
    draft.set("clip_actions", [ends], "action_limit_lower and action_limit_upper")
    draft.hold_others(names, columns, driven, "the joints that are not in action_indices")
    if past := file.integer("history_length"):
        draft.set("history", 1 + past, "history_length")
        draft.set("history_start", "zeros", "the framework's own rule")
    draft.assume("observations", [{"term": term} for term in _TERMS], "its terms are the framework's own")
    return draft
