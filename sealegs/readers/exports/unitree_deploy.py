"""Read the `deploy.yaml` of Unitree's unitree_rl_lab and unitree_rl_mjlab."""

from pathlib import Path

from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.readers.exports.draft import PolicyDraft, pick
from sealegs.readers.exports.paths import first_file, locate
from sealegs.readers.exports.section import Section, is_null
from sealegs.readers.exports.terms import ISAAC_TERMS, Term, clip_to_limits, known_term, with_options

NAME = "Unitree's deploy.yaml"
SIGNATURE_KEYS = ("joint_ids_map", "step_dt")

ZERO_AT_REST = {"at_rest": "zero", "rest_below": 0.1}
RUNS_AT_REST = "gait_phase runs on at rest, as in unitree_rl_lab; some versions make it zero there"

_CLOCK: Term = {"term": "clock", "wave": "sin"}
_TERMS: dict[str, Term] = ISAAC_TERMS | {
    "keyboard_velocity_commands": {"term": "command"},
    "joint_pos": {"term": "joint_position", "relative": False},
    "gait_phase": _CLOCK,
    "gait_phase_my": _CLOCK | ZERO_AT_REST,
}
_SWITCHES = ("scale_first", "use_gym_history")
_KEYS = (*SIGNATURE_KEYS, "stiffness", "damping", "default_joint_pos", "commands", "actions", "observations")


def read(file: Section, path: Path, files: Files) -> PolicyDraft:
    draft = PolicyDraft()
    motors = file.indices("joint_ids_map")
    observations, history = _observations(file, motors, draft)
    action, driven = _action(file, len(motors))
    pose = file.numbers("default_joint_pos", len(motors))
    count = len(driven)
    # Gains are in the motors' order, which may have gaps that their lists leave out.
    gapless = len(file.numbers("stiffness")) == len(motors)
    slots = [sorted(motors).index(motor) for motor in motors] if gapless else motors
    kp, kd = (
        pick(file.numbers(key, max(len(file.numbers(key)), 1 + max(slots))), slots)
        for key in ("stiffness", "damping")
    )

    candidates = [path.parent / each / "policy.onnx" for each in ("../exported", "exported", ".")]
    network = locate(str(path), "network", files, lambda: first_file(candidates) or candidates[0])
    draft.set("network", network, "exported/policy.onnx")
    draft.set("rate", 1 / file.positive("step_dt"), "step_dt")
    draft.set("joints", pick(motors, driven), "joint_ids_map")
    draft.set("default_pose", pick(pose, driven), "default_joint_pos")
    draft.set("kp", pick(kp, driven), "stiffness, which is in the motors' order")
    draft.set("kd", pick(kd, driven), "damping, which is in the motors' order")
    scale, offset = (
        [default] * count if action.is_empty(key) else action.numbers(key, count)
        for key, default in (("scale", 1.0), ("offset", 0.0))
    )
    draft.set("action_scale", scale, f"{action.place}scale")
    if offset != pick(pose, driven):
        draft.set("action_offset", offset, f"{action.place}offset")
    if not action.is_empty("clip"):
        draft.set(
            "clip_targets", list(map(clip_to_limits, action.intervals("clip", count))), f"{action.place}clip"
        )
    draft.hold_others(motors, {"pose": pose, "kp": kp, "kd": kd}, driven, "joint_ids")
    if "held" in draft.keys:
        _observe_all_joints(observations, motors)
    if any(term["term"] == "command" for term in observations):
        ranges = file.section("commands").section("base_velocity").section("ranges")
        axes = {"x": "lin_vel_x", "y": "lin_vel_y", "yaw": "ang_vel_z"}
        draft.set(
            "command_range", {axis: ranges.interval(key) for axis, key in axes.items()}, ranges.place[:-1]
        )
    draft.keys["observations"] = observations
    draft.sources["observations"] = "observations"
    if history > 1:
        draft.set("history", history, "history_length, with use_gym_history")
    if others := [key for key in file.values if key not in _KEYS]:
        draft.assumptions["others"] = f"its keys {others} are not known, and are passed over"
    return draft


def _action(file: Section, count: int) -> tuple[Section, list[int]]:
    actions = file.section("actions")
    if list(actions.values) != ["JointPositionAction"]:
        raise InputError(f"its actions are {list(actions.values)}; only one JointPositionAction can be run")
    action = actions.section("JointPositionAction")
    return action, _joint_ids(action, count) or list(range(count))


def _joint_ids(table: Section, count: int) -> list[int] | None:
    """Return a table's `joint_ids`, or None for null or a slice of all, which is a list of three nulls."""
    ids = table.values.get("joint_ids", "")
    return None if is_null(ids) or all(map(is_null, ids)) else table.indices("joint_ids", count)


def _observe_all_joints(terms: list[Term], motors: list[int]) -> None:
    """Make joint terms cover all the joints, and not only the driven ones."""
    for term in terms:
        if term["term"].startswith("joint_"):
            term.setdefault("joints", motors)


def _observations(file: Section, motors: list[int], draft: PolicyDraft) -> tuple[list[Term], int]:
    """Return the terms, and the length of the history of whole observations."""
    group = file.section("observations")
    if len(group.values) == 1 and not group.section(only := next(iter(group.values))).has("history_length"):
        group = group.section(only)  # it is named after the network's input
    terms = []
    scale_first = False
    for name in group.values:
        if name in _SWITCHES:
            scale_first = group.flag(name) if name == "scale_first" else scale_first
            continue
        term = known_term(name, _TERMS)
        table = group.section(name)
        term |= _parameters(term, table, file.positive("step_dt"), motors)
        scale = [1.0] if table.is_empty("scale") else table.numbers("scale")
        clip = None if table.is_empty("clip") else table.interval("clip")
        if clip and scale_first:
            if len(set(scale)) > 1 or scale[0] <= 0:
                table.refuse("clip", "comes after scales that differ, which is not supported")
            clip = [end / scale[0] for end in clip]
        lengths = {"joint": len(term.get("joints", motors)), "clock": 2, "last": len(scale)}
        if not table.is_empty("scale"):
            table.numbers("scale", lengths.get(term["term"].partition("_")[0], 3))
        terms.append(with_options(term, scale, clip, table.integer("history_length")))
        if name == "gait_phase":
            draft.assumptions["observations"] = RUNS_AT_REST
    if not (group.has("use_gym_history") and group.flag("use_gym_history")):
        return terms, 1
    if len(histories := {term.pop("history", 1) for term in terms}) != 1:
        group.refuse("use_gym_history", "needs one history_length for all the terms")
    return terms, histories.pop()


def _parameters(term: Term, table: Section, step: float, motors: list[int]) -> Term:
    given = Section({}, f"{table.place}params.") if table.is_empty("params") else table.section("params")
    allowed = {"command_name", "period" if term["term"] == "clock" else "asset_cfg"}
    if term["term"].endswith("ar_velocity") and "imu" in str(given.values.get("sensor_name")):
        allowed.add("sensor_name")  # mjlab reads those from the base's IMU
    for key in given.values.keys() - allowed:
        if given.has(key):
            given.refuse(key, "is not a parameter that Sealegs knows")
    if given.has("command_name") and given.text("command_name") not in ("base_velocity", "twist"):
        given.refuse("command_name", f"is {given.text('command_name')!r}, which is no command of velocity")
    if term["term"] == "clock":  # a sine and then a cosine, one step ahead
        lead = step / given.positive("period")
        return {"period": given.positive("period"), "offsets": [lead, lead + 0.25]}
    chosen = given.has("asset_cfg") and _joint_ids(given.section("asset_cfg"), len(motors))
    return {"joints": pick(motors, chosen)} if chosen and term["term"].startswith("joint_") else {}
