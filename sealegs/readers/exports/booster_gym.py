"""Read the files in `deploy/configs` of booster_gym, whose code fixes the observation and T1's joints."""

from pathlib import Path

from sealegs.files import Files
from sealegs.readers.exports.draft import PolicyDraft
from sealegs.readers.exports.paths import stated_file
from sealegs.readers.exports.section import Section
from sealegs.readers.exports.terms import with_options

NAME = "booster_gym's configuration"
SIGNATURE_KEYS = ("common", "policy")

_SIDES = ("Left", "Right")
_ARM = ("Shoulder_Pitch", "Shoulder_Roll", "Elbow_Pitch", "Elbow_Yaw")
_LEG = ("Hip_Pitch", "Hip_Roll", "Hip_Yaw", "Knee_Pitch", "Ankle_Pitch", "Ankle_Roll")
_UPPER = ["AAHead_yaw", "Head_pitch", *(f"{side}_{joint}" for side in _SIDES for joint in _ARM), "Waist"]
_LEGS = [f"{side}_{joint}" for side in _SIDES for joint in _LEG]
_COLUMNS = {"pose": "default_qpos", "kp": "stiffness", "kd": "damping", "torque_limit": "torque_limit"}


def read(file: Section, path: Path, files: Files) -> PolicyDraft:
    draft = PolicyDraft()
    common = file.section("common")
    policy = file.section("policy")
    scales = policy.section("normalization")
    control = policy.section("control")
    split = len(_UPPER)
    if policy.integer("num_observations") != 11 + 3 * len(_LEGS):
        policy.refuse(
            "num_observations", f"is not {11 + 3 * len(_LEGS)}, so its layout is not the framework's own"
        )
    columns = {key: common.numbers(own, split + len(_LEGS)) for key, own in _COLUMNS.items()}
    draft.set("network", stated_file(path, policy.text("policy_path"), "network", files), "policy_path")
    draft.set("rate", 1 / common.positive("dt") / control.positive("decimation"), "dt and decimation")
    draft.assume("joints", _LEGS, "it drives the legs of Booster T1")
    driven = list(range(split, split + len(_LEGS)))
    draft.set_joint_columns(columns, driven, _COLUMNS, "common.")
    draft.hold_others(_UPPER + _LEGS, columns, driven, "common")
    draft.set("action_scale", control.number("action_scale"), f"{control.place}action_scale")
    draft.set("clip_actions", scales.positive("clip_actions"), f"{scales.place}clip_actions")
    clock = {"term": "clock", "period": 1 / policy.positive("gait_frequency"), "at_rest": "zero"}
    terms = [
        with_options({"term": "gravity"}, scales.number("gravity")),
        with_options({"term": "angular_velocity"}, scales.number("ang_vel")),
        with_options({"term": "command"}, [scales.number(key) for key in ("lin_vel", "lin_vel", "ang_vel")]),
        *(clock | {"wave": wave} for wave in ("cos", "sin")),
        with_options({"term": "joint_position"}, scales.number("dof_pos")),
        with_options({"term": "joint_velocity"}, scales.number("dof_vel")),
        {"term": "last_action"},
    ]
    why = "its terms are the framework's own; commands and targets are not smoothed as on the real robot"
    draft.assume("observations", terms, why)
    return draft
