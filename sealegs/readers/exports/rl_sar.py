"""Read rl_sar's `config.yaml`, with the robot's `base.yaml` from a folder above it."""

from pathlib import Path

from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.readers.exports.draft import PolicyDraft, pick
from sealegs.readers.exports.paths import first_file, locate
from sealegs.readers.exports.section import Section, read_section
from sealegs.readers.exports.terms import Term, clip_to_limits, known_term, with_options

NAME = "rl_sar's configuration"
SIGNATURE_KEYS = ("model_name", "observations")  # in its one table, which is named after its folder

_TERMS: dict[str, Term] = {
    "lin_vel": {"term": "linear_velocity", "frame": "body"},
    "ang_vel": {"term": "angular_velocity"},
    "gravity_vec": {"term": "gravity"},
    "commands": {"term": "command"},
    "dof_pos": {"term": "joint_position"},
    "dof_vel": {"term": "joint_velocity"},
    "actions": {"term": "last_action"},
}
_UNSCALED = ("gravity_vec", "actions")
_FOLDERS_UP = 4


def read(file: Section, path: Path, files: Files) -> PolicyDraft:
    draft = PolicyDraft()
    config = _only_table(file)
    terms = [(name, known_term(name, _TERMS)) for name in config.texts("observations")]
    candidates = [top / "base.yaml" for top in path.parents[:_FOLDERS_UP]]
    if not (found := locate(str(path), "base.yaml", files, lambda: first_file(candidates))):
        raise InputError("the robot's base.yaml is neither beside it nor in a folder above it")
    base = _only_table(read_section(found, files))
    merged = Section(base.values | config.values)
    if not merged.is_empty("wheel_indices"):
        merged.refuse("wheel_indices", "names wheels, which Sealegs cannot drive")
    names = merged.texts("joint_names")
    joints = pick(names, config.indices("joint_mapping", len(names)))

    draft.set("network", str(path.parent / config.text("model_name")), "model_name")
    draft.set("rate", 1 / merged.positive("dt") / merged.positive("decimation"), "dt and decimation")
    draft.set("joints", joints, "joint_mapping, and the joint_names of base.yaml")
    keys = {"default_pose": "default_dof_pos", "kp": "rl_kp", "kd": "rl_kd", "action_scale": "action_scale"}
    for key, theirs in (keys | {"torque_limit": "torque_limits"}).items():
        draft.set(key, config.numbers(theirs, len(joints)), theirs)
    ends = "clip_actions_lower", "clip_actions_upper"
    if not any(map(config.is_empty, ends)):
        ranges = zip(*(config.numbers(key, len(joints)) for key in ends), strict=True)
        draft.set("clip_actions", list(map(clip_to_limits, ranges)), " and ".join(ends))
    draft.set("clip_observations", config.positive("clip_obs"), "clip_obs")
    history = _history(config, draft)
    draft.set(
        "observations",
        [with_options(term, _scale(config, name), None, history) for name, term in terms],
        "observations",
    )
    draft.assumptions["command_range"] = "it states no range of commands, so it is given any"
    return draft


def _only_table(file: Section) -> Section:
    if len(file.values) != 1:
        raise InputError(f"it and its base.yaml each need one table at their top, not {len(file.values)}")
    return Section(next(iter(file.values.values())))


def _scale(table: Section, name: str) -> float | list[float]:
    if name in _UNSCALED:
        return 1.0
    return table.numbers("commands_scale", 3) if name == "commands" else table.number(f"{name}_scale")


def _history(table: Section, draft: PolicyDraft) -> int:
    """Return each term's own history length. A history of whole observations is set on the policy."""
    key = "observations_history"
    ages = [] if table.is_empty(key) else table.indices(key)
    if ages in ([], [0]):
        return 1
    if list(range(len(ages))) not in (ages, ages[::-1]):
        table.refuse(key, "skips or shuffles readings, which is not supported")
    draft.set("history_order", "oldest-first" if ages[0] else "newest-first", key)
    draft.set("history_start", "zeros", "rl_sar's own rule")
    if (priority := table.text(f"{key}_priority")) not in ("time", "term"):
        table.refuse(f"{key}_priority", f"is {priority!r}, and not time or term")
    if priority == "time":
        draft.set("history", len(ages), key)
    return len(ages) if priority == "term" else 1
