"""Each framework's export, for the built-in humanoid, against that framework's own arithmetic."""

import pickle
import shutil
from collections import deque
from pathlib import Path

import mujoco
import numpy as np
import pytest
import yaml
from networks import network

import sealegs
from sealegs.assembly.experiment import Experiment
from sealegs.controllers.policies.controller import PolicyController
from sealegs.files import Files
from sealegs.studies.runner.rows import run_episode

LEG = ("hip_yaw", "hip_roll", "hip_pitch", "knee", "ankle_pitch", "ankle_roll")
MOTORS = [f"{side}_{joint}" for side in ("left", "right") for joint in LEG]
MAP = [0, 6, 1, 7, 2, 8, 3, 9, 4, 10, 5, 11]  # each of the network's joints among the motors
NAMES = [MOTORS[i] for i in MAP]
POSE = (np.array([0, 0, -0.35, 0.7, -0.35, 0] * 2) + np.arange(12) / 500).round(
    3
)  # these are in the motors' order
KP = 100.0 + np.arange(12)
KD = 2 + np.arange(12) / 4
SCALE = (0.02 + np.arange(12) / 1000).round(3)
COMMAND = np.array([0.4, 0.1, -0.15])


def write(path, tree):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(yaml.safe_dump(tree, sort_keys=False))


def scenario(name, **changes):
    keys = dict(zip(("gait.speed", "gait.side_speed", "gait.turn_rate"), COMMAND, strict=True))
    keys |= {"robot.model": "humanoid", "controller.name": name, "gait.steer": False, "duration": 0.2}
    return sealegs.load("sway", keys | changes)


def calls(name, monkeypatch):
    """At each: the plain state, and our observation, the network's output and the motors' torques."""
    seen = []
    act = PolicyController._act

    def watched(self, time):
        act(self, time)
        seen.append((round(time / 0.002), self.observation.copy(), self.output))

    monkeypatch.setattr(PolicyController, "_act", watched)
    channels = sealegs.simulate(scenario(name)).trajectory
    for tick, observation, output in seen:
        if tick < len(channels["time"]):
            qpos = channels["qpos"][tick]
            qvel = channels["qvel"][tick]
            down = np.zeros(3)
            mujoco.mju_rotVecQuat(down, [0, 0, -1.0], qpos[3:7] * [1, -1, -1, -1])
            state = {"gyro": qvel[3:6], "down": down, "q": qpos[7:19], "dq": qvel[6:18], "time": tick * 0.002}
            yield state, observation, output, channels["ctrl"][tick, :12]


def torques(state, targets):
    return KP * (targets - state["q"]) - KD * state["dq"]


def unitree(gym_history=False, **more):
    def term(scale, clip=None, **params):
        return {"params": params, "clip": clip, "scale": scale, "history_length": 3}

    terms = {"use_gym_history": True} if gym_history else {}
    terms |= {
        "base_ang_vel": term([0.2] * 3, [-0.05, 0.1]),
        "projected_gravity": term(None),
        "velocity_commands": term([1.0] * 3, command_name="base_velocity"),
        "joint_pos_rel": term([1.0] * 12),
        "joint_vel_rel": term([0.05] * 12),
        "last_action": term([1.0] * 12),
        "gait_phase": term([1.0] * 2, period=0.6),
    }
    action = {"clip": None, "scale": SCALE[MAP].tolist(), "offset": POSE[MAP].tolist(), "joint_ids": None}
    ranges = {"lin_vel_x": [-0.5, 1], "lin_vel_y": [-0.3, 0.3], "ang_vel_z": [-0.1, 0.1], "heading": None}
    tree = {"joint_ids_map": MAP, "step_dt": 0.02, "stiffness": KP.tolist(), "damping": KD.tolist()}
    tree |= {"default_joint_pos": POSE[MAP].tolist(), "commands": {"base_velocity": {"ranges": ranges}}}
    write(
        "u/params/deploy.yaml",
        tree | {"actions": {"JointPositionAction": action}, "observations": terms | more},
    )
    network(141, 12, path="u/exported/policy.onnx", outside="policy.onnx.data")
    return "u"


@pytest.mark.filterwarnings("ignore:the job asks")
@pytest.mark.parametrize("gym_history", [False, True])
def test_unitrees_deploy_yaml(monkeypatch, gym_history):
    past = deque(maxlen=3)
    action = np.zeros(12)
    phase = 0.0
    for state, observation, output, applied in calls(unitree(gym_history), monkeypatch):
        phase += 2 * np.pi * 0.02 / 0.6
        terms = [
            0.2 * state["gyro"].clip(-0.05, 0.1),
            state["down"],
            [0.4, 0.1, -0.1],
            (state["q"] - POSE)[MAP],
        ]
        terms += [0.05 * state["dq"][MAP], action, [np.sin(phase), np.cos(phase)]]
        past.extend([terms] * (1 if past else 3))
        blocks = past if gym_history else zip(*past, strict=True)
        assert observation == pytest.approx(
            np.concatenate([part for block in blocks for part in block]), abs=1e-9
        )
        action = output
        targets = POSE.copy()
        targets[MAP] += SCALE[MAP] * action
        assert applied == pytest.approx(torques(state, targets))


def isaac(**changes):
    driven = NAMES[2:]

    def term(name, size, scale=None, **keys):
        overloads = {"clip": None, "flatten_history_dim": True, "history_length": 2, "scale": scale}
        return {"name": name, "shape": [size], "overloads": overloads, "extras": {"modifiers": None}} | keys

    robot = {"joint_names": NAMES, "default_joint_pos": POSE[MAP].tolist()}
    robot |= {"default_joint_stiffness": KP[MAP].tolist(), "default_joint_damping": KD[MAP].tolist()}
    action = {
        "full_path": "isaaclab.envs.mdp.actions.joint_actions.JointPositionAction",
        "joint_names": driven,
    }
    action |= {"scale": 0.03, "offset": POSE[MAP][2:].tolist(), "clip": [[-0.345, 9.0]] * 10}
    terms = [
        term("base_ang_vel", 3, 0.25),
        term("projected_gravity", 3),
        term("generated_commands", 3) | changes,
        term("joint_pos_rel", 12, joint_names=NAMES, joint_pos_offsets=POSE[MAP].tolist()),
        term("joint_vel_rel", 10, 0.1, joint_names=driven),
        term("last_action", 10),
    ]
    tree = {"actions": [action], "articulations": {"robot": robot}, "observations": {"policy": terms}}
    write("i/io_descriptors/IO_descriptors.yaml", tree | {"scene": {"dt": 0.04}})
    network(82, 10, path="i/exported/policy.onnx")
    return "i"


def test_isaac_labs_io_descriptors(monkeypatch):
    before = None
    action = np.zeros(10)
    times = []
    for state, observation, output, applied in calls(isaac(), monkeypatch):
        now = [
            0.25 * state["gyro"],
            state["down"],
            COMMAND,
            (state["q"] - POSE)[MAP],
            0.1 * state["dq"][MAP[2:]],
            action,
        ]
        assert observation == pytest.approx(
            np.concatenate([np.r_[a, b] for a, b in zip(before or now, now, strict=True)])
        )
        before = now
        action = output
        targets = POSE.copy()
        targets[MAP[2:]] = np.maximum(POSE[MAP[2:]] + 0.03 * action, -0.345)
        assert applied == pytest.approx(torques(state, targets))
        times.append(state["time"])
    assert np.diff(times) == pytest.approx(0.04)


def rl_sar(**changes):
    write("s/base.yaml", {"h": {"dt": 0.005, "decimation": 4, "wheel_indices": [], "joint_names": MOTORS}})
    tree = {
        "model_name": "m.onnx",
        "observations": ["commands", "ang_vel", "gravity_vec", "dof_pos", "dof_vel", "actions"],
    }
    tree |= {"observations_history": [0, 1], "observations_history_priority": "time", "clip_obs": 0.7}
    tree |= {"clip_actions_lower": [-0.1] * 12, "clip_actions_upper": [0.3] * 12, "joint_mapping": MAP}
    tree |= {"rl_kp": KP[MAP].tolist(), "rl_kd": KD[MAP].tolist(), "action_scale": SCALE[MAP].tolist()}
    tree |= {
        "ang_vel_scale": 0.25,
        "dof_pos_scale": 1.0,
        "dof_vel_scale": 0.05,
        "commands_scale": [2, 2, 0.25],
    }
    tree |= {"torque_limits": [30.0] * 12, "default_dof_pos": POSE[MAP].tolist()}
    write("s/gym/config.yaml", {"h/gym": tree | changes})
    network(90, 12, path="s/gym/m.onnx")
    return "s/gym"


def test_rl_sars_configuration(monkeypatch):
    before = np.zeros(45)
    action = np.zeros(12)
    for state, observation, output, applied in calls(rl_sar(), monkeypatch):
        now = np.r_[COMMAND * [2, 2, 0.25], 0.25 * state["gyro"], state["down"], (state["q"] - POSE)[MAP]]
        now = np.r_[now, 0.05 * state["dq"][MAP], action].clip(-0.7, 0.7)
        assert observation == pytest.approx(np.r_[now, before])
        before = now
        action = output.clip(-0.1, 0.3)
        targets = POSE.copy()
        targets[MAP] += SCALE[MAP] * action
        assert applied == pytest.approx(torques(state, targets))


def rl_gym():
    tree = {"policy_path": "{LEGGED_GYM_ROOT_DIR}/pre_train/motion.onnx", "simulation_dt": 0.002}
    tree |= {
        "control_decimation": 10,
        "kps": KP.tolist(),
        "kds": KD.tolist(),
        "default_angles": POSE.tolist(),
    }
    tree |= {"ang_vel_scale": 0.25, "dof_pos_scale": 1.0, "dof_vel_scale": 0.05, "action_scale": 0.03}
    write("g/configs/h.yaml", tree | {"cmd_scale": [2, 2, 0.25], "num_actions": 12, "num_obs": 47})
    network(47, 12, path="g/pre_train/motion.onnx")
    return "g/configs/h.yaml"


def test_unitree_rl_gyms_configuration(monkeypatch):
    action = np.zeros(12)
    for state, observation, output, applied in calls(rl_gym(), monkeypatch):
        phase = 2 * np.pi * state["time"] / 0.8
        now = np.r_[
            0.25 * state["gyro"], state["down"], COMMAND * [2, 2, 0.25], state["q"] - POSE, 0.05 * state["dq"]
        ]
        assert observation == pytest.approx(np.r_[now, action, np.sin(phase), np.cos(phase)])
        assert applied == pytest.approx(torques(state, POSE + 0.03 * (action := output)))


def berkeley():
    tree = {
        "policy_checkpoint_path": "checkpoints/p.onnx",
        "policy_dt": 0.04,
        "num_joints": 12,
        "joints": MOTORS,
    }
    tree |= {"joint_kp": KP.tolist(), "joint_kd": KD.tolist(), "effort_limits": [0.01] + [6.0] * 11}
    tree |= {"default_joint_positions": POSE.tolist(), "num_observations": 42, "history_length": 0}
    tree |= {"action_scale": 0.25, "action_indices": list(range(1, 12))}
    write("b/configs/p.yaml", tree | {"action_limit_lower": -100, "action_limit_upper": 100})
    network(42, 11, path="b/checkpoints/p.onnx")
    return "b/configs/p.yaml"


def test_berkeleys_torque_limits_hold_for_driven_and_held_joints():
    most = np.abs(sealegs.simulate(scenario(berkeley())).trajectory["torque"]).max(axis=0)
    assert (most[0], most.max()) == pytest.approx((0.01, 6.0))


def mjlab(**changes):
    def listed(values):
        return ",".join(f"{value:.3f}" for value in values)

    metadata = {"joint_names": ",".join(MOTORS), "joint_stiffness": listed(KP), "joint_damping": listed(KD)}
    metadata |= {"default_joint_pos": listed(POSE), "action_scale": listed(SCALE), "command_names": "twist"}
    metadata["observation_names"] = "base_ang_vel,projected_gravity,joint_pos,joint_vel,actions,command"
    metadata["observation_terms_scale"] = "0.250,1.000,1.000,0.050,1.000,2.000;2.000;0.500"
    metadata["observation_terms_clip"] = ",".join(["-inf;inf"] * 3 + ["-0.5;0.25"] + ["-inf;inf"] * 2)
    metadata["observation_terms_history_length"] = listed([2, 0, 0, 0, 0, 0])
    network(48, 12, path="m/run.onnx", **metadata | changes)
    return "m/run.onnx"


def test_mjlabs_network_describes_itself(monkeypatch):
    before = None
    action = np.zeros(12)
    for state, observation, output, applied in calls(mjlab(), monkeypatch):
        gyro = 0.25 * state["gyro"]
        now = np.r_[
            state["down"],
            state["q"] - POSE,
            0.05 * state["dq"].clip(-0.5, 0.25),
            action,
            COMMAND * [2, 2, 0.5],
        ]
        assert observation == pytest.approx(np.r_[gyro if before is None else before, gyro, now])
        before = gyro
        action = output
        assert applied == pytest.approx(torques(state, POSE + SCALE * action))


def test_gains_of_one_and_zero_are_not_used():
    with pytest.raises(sealegs.InputError, match="needs kp and kd"):
        Experiment(
            scenario(mjlab(joint_stiffness=",".join(["1.000"] * 12), joint_damping=",".join(["-0.000"] * 12)))
        )


def test_booster_gyms_configuration(cli):
    scales = {
        "gravity": 1.0,
        "lin_vel": 2.0,
        "ang_vel": 0.5,
        "dof_pos": 1.0,
        "dof_vel": 0.1,
        "clip_actions": 1.0,
    }
    common = {key: list(range(1, 24)) for key in ("stiffness", "damping", "default_qpos", "torque_limit")}
    policy = {
        "policy_path": "./models/T1.onnx",
        "num_observations": 47,
        "gait_frequency": 2,
        "normalization": scales,
    }
    policy["control"] = {"action_scale": 1.0, "decimation": 10}
    write("deploy/configs/T1.yaml", {"common": common | {"dt": 0.002}, "policy": policy})
    network(47, 12, path="deploy/models/T1.onnx")
    facts = cli("inspect deploy/configs/T1.yaml --json").json
    assert (facts["joints"][3]["name"], facts["joints"][3]["kp"], facts["held"]["kp"][-1]) == (
        "Left_Knee_Pitch",
        15,
        11,
    )
    assert [term["keys"] for term in facts["observations"][2:4]] == [
        {"scale": [2, 2, 0.5]},
        {"wave": "cos", "period": 0.5, "at_rest": "zero"},
    ]


@pytest.mark.filterwarnings("ignore:the job asks")
@pytest.mark.parametrize("export", [unitree, isaac, rl_sar, rl_gym, berkeley, mjlab])
def test_an_export_is_saved_as_a_policy_file_and_travels_without_its_disk(cli, export):
    name = export()
    files = Files()
    loaded = scenario(name)
    row = run_episode(files, loaded)
    assert "Where each value came from" in cli(f"inspect {name} --save own/p.toml").out
    assert run_episode(Files(), scenario("own/p.toml")) == row
    assert cli(f"inspect {name} --save own/p.toml").refused("new name")
    shutil.rmtree(Path(name).parts[0])
    assert row["time"] > 0
    assert run_episode(pickle.loads(pickle.dumps(files)), loaded) == row


@pytest.mark.parametrize("name", ["u/params/deploy.yaml", "u/exported/policy.onnx", "u/exported", "./u/"])
def test_an_export_is_named_by_any_of_its_parts(cli, name):
    unitree()
    assert cli(f"inspect {name} --json").json["observation_length"] == 141


def test_a_deploy_yaml_takes_what_its_networks_metadata_adds(cli):
    gyro = {"params": {"sensor_name": "robot/imu_ang_vel"}, "clip": None, "scale": None, "history_length": 3}
    unitree(base_ang_vel=gyro)
    labels = "base_ang_vel,projected_gravity,command,joint_pos,joint_vel,actions,phase"
    stored = {
        "joint_names": ",".join(NAMES),
        "default_joint_pos": ",".join(["0"] * 12),
        "observation_names": labels,
    }
    network(141, 12, path="u/exported/policy.onnx", **stored)
    facts = cli("inspect u --json").json
    assert [joint["name"] for joint in facts["joints"]] == NAMES
    assert facts["observations"][-1]["keys"]["at_rest"] == "zero"
    assert any("default_pose" in text and "0.72" in text for text in facts["assumptions"])


def test_a_policy_file_may_extend_an_export(cli):
    Path("p.toml").write_text(f'extends = "{mjlab()}"\nrate = 25.0\n')
    plain = cli("inspect m --json").json
    facts = cli("inspect p.toml --json").json
    assert (plain["sources"]["rate"], facts["sources"]["rate"], facts["rate"]) == ("assumed", "p.toml", 25)
    assert [any("50 Hz" in text for text in each["assumptions"]) for each in (plain, facts)] == [True, False]


@pytest.mark.parametrize(
    ("export", "words"),
    [
        (lambda: unitree(height_scan={}), "'height_scan'"),
        (lambda: unitree(base_lin_vel={"params": {"frame": "x"}}), "params.frame"),
        (lambda: unitree(last_action={"params": {}, "clip": None, "history_length": 3}), "scale is missing"),
        (lambda: isaac(name="height_scan"), "'height_scan'"),
        (lambda: isaac(shape=[4]), "shape"),
        (lambda: isaac(extras={"modifiers": [{"func": "bias"}]}), "modifiers"),
        (lambda: rl_sar(observations=["phase"]), "'phase'"),
        (lambda: rl_sar(observations_history=[0, 2]), "skips"),
        (lambda: rl_sar(rl_kp=[1.0] * 11), "rl_kp has 11 numbers"),
        (lambda: rl_sar(joint_mapping=[0] * 12), "different places"),
        (lambda: mjlab(observation_names="phase,b,c,d,e,f"), "'phase'"),
        (lambda: mjlab(command_names="motion"), "'motion'"),
    ],
)
def test_what_is_not_known_is_refused_by_name(cli, export, words):
    assert cli(f"run sway --set robot.model=humanoid --set controller.name={export()}").refused(words)


def test_a_yaml_tag_is_never_run_and_a_key_is_given_once(cli):
    path = Path(unitree(), "params/deploy.yaml")
    text = path.read_text()
    path.write_text(text + "extra: !!python/object/apply:os.mkdir [ran]\n")
    assert "'extra'" in cli("inspect u").out
    assert not Path("ran").exists()
    path.write_text(text + "step_dt: 0.01\n")
    assert cli("inspect u").refused("'step_dt' is given twice")


@pytest.mark.filterwarnings("ignore:the gains")
@pytest.mark.parametrize(("name", "speed"), [("unitree_rl_lab", 0.60), ("unitree_rl_mjlab", 0.43)])
def test_unitrees_exports_walk_g1_as_shipped(walk, exports, name, speed):
    keys = {"controller.name": exports / name}
    assert walk("g1-sway", keys, {"duration": 4.0}).summary.passed
    assert walk("g1-sway", keys, {"gait.steer": False}).summary.mean_speed == pytest.approx(speed, abs=0.03)
