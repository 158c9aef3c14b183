"""Read Isaac Lab's IO descriptors."""

from pathlib import Path

from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.readers.exports.draft import PolicyDraft, pick
from sealegs.readers.exports.paths import first_file, locate
from sealegs.readers.exports.section import Section
from sealegs.readers.exports.terms import ISAAC_TERMS, Term, clip_to_limits, known_term, with_options

NAME = "Isaac Lab's IO descriptors"
SIGNATURE_KEYS = ("articulations", "observations")

_TERMS: dict[str, Term] = ISAAC_TERMS | {
    "locomotion_command": {"term": "command"},
    "joint_pos": {"term": "joint_position", "relative": False},
}


def read(file: Section, path: Path, files: Files) -> PolicyDraft:
    draft = PolicyDraft()
    robot = file.section("articulations").section("robot")
    action = _action(file)
    names = robot.texts("joint_names")
    driven = action.texts("joint_names")
    if unknown := [name for name in driven if name not in names]:
        action.refuse("joint_names", f"has {unknown[0]!r}, which is not among the robot's")
    keys = {"pose": "default_joint_pos", "kp": "default_joint_stiffness", "kd": "default_joint_damping"}
    columns = {key: robot.numbers(own, len(names)) for key, own in keys.items()}
    places = list(map(names.index, driven))

    network = locate(str(path), "network", files, lambda: _network(path))
    draft.set("network", network, "the file of its name, or exported/policy")
    draft.set("rate", 1 / file.section("scene").positive("dt"), "scene.dt")
    draft.set("joints", driven, f"{action.place}joint_names")
    draft.set_joint_columns(columns, places, keys, robot.place)
    draft.set("action_scale", action.numbers("scale", len(driven)), f"{action.place}scale")
    if (offset := action.numbers("offset", len(driven))) != pick(columns["pose"], places):
        draft.set("action_offset", offset, f"{action.place}offset")
    if not action.is_empty("clip"):
        ranges = list(map(clip_to_limits, action.intervals("clip", len(driven))))
        draft.set("clip_targets", ranges, f"{action.place}clip")
    draft.hold_others(names, columns, [i for i, name in enumerate(names) if name in driven], robot.place[:-1])

    tables = file.section("observations").sections("policy")
    pose = dict(zip(names, columns["pose"], strict=True))
    terms = [_term(table, driven, pose) for table in tables]
    flat = {table.section("overloads").flag("flatten_history_dim") for table in tables}
    histories = {term.get("history", 1) for term in terms}
    if False in flat and histories != {1}:
        if True in flat or len(histories) > 1:
            raise InputError(
                "its terms differ in flatten_history_dim or history_length, which is not supported"
            )
        draft.set("history", max(term.pop("history") for term in terms), "history_length, unflattened")
    draft.set("observations", terms, "observations.policy")
    draft.assumptions["command_range"] = "it states no range of commands, so it is given any"
    return draft


def _network(path: Path) -> Path:
    stems = [
        path.with_suffix(""),
        *(path.parent / each / "policy" for each in (".", "exported", "../exported")),
    ]
    found = first_file(Path(f"{stem}{suffix}") for stem in stems for suffix in (".onnx", ".pt"))
    return found or path.with_suffix(".onnx")


def _action(file: Section) -> Section:
    actions = file.sections("actions")
    kinds = [action.text("full_path").rpartition(".")[2] for action in actions]
    if kinds != ["JointPositionAction"]:
        raise InputError(f"its actions are {kinds}; only one JointPositionAction can be run")
    return actions[0]


def _term(table: Section, driven: list[str], pose: dict[str, float]) -> Term:
    term = known_term(table.text("name"), _TERMS)
    overloads = table.section("overloads")
    if table.has("extras") and table.section("extras").values.get("modifiers", "null") not in ("null", []):
        table.refuse("extras.modifiers", "change the term in code, which Sealegs cannot follow")
    joints = table.texts("joint_names") if term["term"].startswith("joint_") else driven
    length = len(joints) if term["term"].startswith(("joint_", "last_")) else 3
    if table.numbers("shape") != [length]:
        raise InputError(
            f"its term {table.text('name')!r} has the shape {table.raw('shape')}, and not [{length}]"
        )
    for key, offsets in (
        ("joint_pos_offsets", list(map(pose.get, joints))),
        ("joint_vel_offsets", [0] * length),
    ):
        if table.has(key) and table.numbers(key) != offsets:
            table.refuse(key, "are not the robot's defaults, which is not supported")
    return with_options(
        term | ({} if joints == driven else {"joints": joints}),
        1.0 if overloads.is_empty("scale") else overloads.numbers("scale", length),
        None if overloads.is_empty("clip") else overloads.interval("clip"),
        overloads.integer("history_length"),
    )
