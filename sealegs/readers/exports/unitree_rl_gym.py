"""Read the files in `deploy_mujoco/configs` of unitree_rl_gym, whose code fixes the observation's layout."""

from pathlib import Path

from sealegs.files import Files
from sealegs.readers.exports.draft import PolicyDraft
from sealegs.readers.exports.paths import stated_file
from sealegs.readers.exports.section import Section
from sealegs.readers.exports.terms import with_options

NAME = "unitree_rl_gym's configuration"
SIGNATURE_KEYS = ("default_angles", "kps", "cmd_scale")

_PERIOD = 0.8  # s


def read(file: Section, path: Path, files: Files) -> PolicyDraft:
    draft = PolicyDraft()
    count = file.integer("num_actions")
    if file.has("leg_joint2motor_idx"):
        file.refuse("leg_joint2motor_idx", "numbers a real robot's motors; name the file in deploy_mujoco")
    if file.integer("num_obs") != 11 + 3 * count:
        file.refuse("num_obs", f"is not {11 + 3 * count}, so its layout is not the framework's own")
    draft.set("network", stated_file(path, file.text("policy_path"), "network", files), "policy_path")
    if file.has("xml_path") and (robot := stated_file(path, file.text("xml_path"), "robot", files)):
        draft.set("robot", robot, "xml_path")
    period = file.positive("simulation_dt") * file.positive("control_decimation")
    draft.set("rate", 1 / period, "simulation_dt and control_decimation")
    draft.set("joints", list(range(count)), "num_actions")
    for key, own in (("default_pose", "default_angles"), ("kp", "kps"), ("kd", "kds")):
        draft.set(key, file.numbers(own, count), own)
    draft.set("action_scale", file.number("action_scale"), "action_scale")
    terms = [
        with_options({"term": "angular_velocity"}, file.number("ang_vel_scale")),
        {"term": "gravity"},
        with_options({"term": "command"}, file.numbers("cmd_scale", 3)),
        with_options({"term": "joint_position"}, file.number("dof_pos_scale")),
        with_options({"term": "joint_velocity"}, file.number("dof_vel_scale")),
        {"term": "last_action"},
        *({"term": "clock", "wave": wave, "period": _PERIOD} for wave in ("sin", "cos")),
    ]
    draft.assume("observations", terms, f"its terms are the framework's own, with a clock of {_PERIOD:g} s")
    return draft
