import json
from pathlib import Path

import mujoco
import numpy as np
import onnx
import pytest
import tomli_w
from onnx import TensorProto, helper, numpy_helper

import sealegs
from sealegs.assembly.experiment import Experiment
from sealegs.controllers.policies.observation import Observer
from sealegs.controllers.protocol import signals_of
from sealegs.files import Files
from sealegs.models.specs import MJCF
from sealegs.readers.policies import load_policy

JOINTS = ["right_knee", "left_knee"]  # not the model's order
FILE = {
    "network": "net.onnx",
    "rate": 50.0,
    "joints": JOINTS,
    "default_pose": [0.7, 0.7],
    "kp": 400.0,
    "kd": 5.0,
    "action_scale": [0.1, 0.2],
    "observations": [{"term": "constant", "values": [1.0, -0.5]}],
}


def network(inputs=2, outputs=2, recurrent=False, **metadata):
    """action = the first entries of the observation; a recurrent one adds up its past actions."""

    def port(name, size):
        return helper.make_tensor_value_info(name, TensorProto.FLOAT, ["batch", size])

    nodes = [helper.make_node("MatMul", ["obs", "w"], ["y" if recurrent else "action"])]
    ports = [port("obs", inputs)], [port("action", outputs)]
    if recurrent:
        nodes += [helper.make_node("Add", ["y", "h_in"], [name]) for name in ("action", "h_out")]
        ports[0].append(port("h_in", outputs))
        ports[1].append(port("h_out", outputs))
    weights = numpy_helper.from_array(np.eye(inputs, outputs, dtype=np.float32), "w")
    model = helper.make_model(
        helper.make_graph(nodes, "g", *ports, [weights]),
        opset_imports=[helper.make_opsetid("", 17)],
        ir_version=8,
    )
    helper.set_model_props(model, metadata)
    onnx.save(model, "net.onnx")


def scenario(changes=None, **keys):
    Path("p.toml").write_text(
        tomli_w.dumps({key: value for key, value in (FILE | keys).items() if value is not None})
    )
    return sealegs.load(
        "sway", {"robot.model": "humanoid", "controller.name": "p.toml", "duration": 0.1} | (changes or {})
    )


def targets(run):
    """Of the right and the left knee, recovered from the torques of a PD loop at every step."""
    channels = run.trajectory
    return (
        channels["qpos"][:, [16, 10]] + (channels["ctrl"][:, [9, 3]] + 5 * channels["qvel"][:, [15, 9]]) / 400
    )


def test_actions_reach_joints_by_name_and_the_other_motors_hold_their_pose():
    network()
    run = sealegs.simulate(scenario())
    assert targets(run) == pytest.approx(np.tile([0.8, 0.6], (50, 1)))
    assert np.abs(run.trajectory["qpos"][-1, [9, 11, 15, 17]] + 0.35).max() < 0.1


def test_a_delay_holds_back_the_targets_and_not_the_drives_own_loop():
    network(recurrent=True)
    run = sealegs.simulate(scenario({"robot.actuation_delay": 0.006}))
    assert targets(run)[[0, 12, 13, 22, 23], 0] == pytest.approx([0.8, 0.8, 0.9, 0.9, 1.0])


@pytest.mark.parametrize("state", [None, [{"input": "h_in", "output": "h_out"}]])
def test_recurrent_state_is_passed_on_and_starts_afresh(state):
    network(recurrent=True)
    loaded = scenario(state=state)
    controller = sealegs.Simulation(loaded).controller
    for _ in range(2):
        assert targets(sealegs.simulate(loaded, controller))[:30:10, 0] == pytest.approx([0.8, 0.9, 1.0])


def test_torchscript_keeps_its_own_state_for_one_episode_only(cli):
    torch = pytest.importorskip("torch")

    class Adder(torch.nn.Module):
        def __init__(self):
            super().__init__()
            self.register_buffer("hidden_state", torch.zeros(1, 2))

        def forward(self, seen):
            self.hidden_state += seen
            return self.hidden_state.clone()

    torch.jit.script(Adder()).save("net.pt")
    for _ in range(2):
        assert targets(sealegs.simulate(scenario(network="net.pt")))[:30:10, 0] == pytest.approx(
            [0.8, 0.9, 1.0]
        )
    assert "runs its code" in cli("inspect p.toml").out


@pytest.mark.parametrize("gains", [{}, {"kp": None, "kd": None}])
def test_position_servos_give_the_same_torques_as_motors(gains):
    network()
    text = (MJCF / "humanoid.xml").read_text(encoding="utf-8")
    kp = 70 if not gains else 400
    for joint in JOINTS:
        text = text.replace(
            f'<motor name="{joint}" joint="{joint}" class="knee"',
            f'<position joint="{joint}" kp="{kp}" kv="5"',
        )
    Path("servos.xml").write_text(text, encoding="utf-8")
    motors = sealegs.simulate(scenario()).trajectory["torque"]
    assert sealegs.simulate(scenario({"robot.model": "servos.xml"}, **gains)).trajectory[
        "torque"
    ] == pytest.approx(motors, abs=1e-6)


def test_joints_and_gains_come_from_metadata_in_either_form(cli):
    network(joint_names="right_knee,left_knee", joint_stiffness="400,400", kd=json.dumps([5, 5]))
    assert targets(sealegs.simulate(scenario(joints=None, kp=None, kd=None)))[0] == pytest.approx([0.8, 0.6])
    facts = cli("inspect p.toml --json").json
    assert facts["from_metadata"] == ["joints", "kp", "kd"]
    assert facts["joints"][1] == {"name": "left_knee", "default": 0.7, "scale": 0.2, "kp": 400, "kd": 5}


def observe(size, times=(0.0,), **keys):
    """Of a robot that faces +y, leans 0.3 rad forward, and moves along +x on a deck that does too."""
    network(inputs=size)
    loaded = scenario(**keys)
    simulation = sealegs.Simulation(loaded)
    data = simulation.data
    mujoco.mju_euler2Quat(data.qpos[3:7], [np.pi / 2, 0.3, 0], "zyx")
    data.qvel[:6], data.qvel[-1], data.qpos[10], data.qvel[9] = [1, 0, 0, 0.1, 0.2, 0.3], 0.25, 1.0, 2.0
    data.userdata[-3:] = 0.5, 0.1, -0.2
    observer = Observer(load_policy(loaded.controller.name, Files()), Experiment(loaded).setup)
    observer.last_action[:] = 3, 4
    return [observer.observe(signals_of(data), time) for time in times][-1]


@pytest.mark.parametrize(
    ("term", "values"),
    [
        ({"term": "angular_velocity", "scale": 2.0}, [0.2, 0.4, 0.6]),
        ({"term": "gravity"}, [np.sin(0.3), 0, -np.cos(0.3)]),
        ({"term": "gravity", "site": "left_shank"}, [np.sin(0.95), 0, -np.cos(0.95)]),
        ({"term": "orientation", "axes": ["yaw", "pitch"]}, [np.pi / 2, 0.3]),
        ({"term": "linear_velocity", "frame": "world", "relative_to": "world"}, [1, 0, 0]),
        ({"term": "linear_velocity", "frame": "heading"}, [0, -0.75, 0]),
        ({"term": "linear_velocity", "frame": "body", "site": "imu"}, [0.01, -0.755, 0]),
        ({"term": "command", "axes": ["yaw", "x"], "scale": [1.0, 2.0]}, [-0.2, 1.0]),
        ({"term": "clock", "wave": "sin", "period": 2.0, "offsets": [0.0, 0.25]}, [0, 1]),
        ({"term": "joint_position"}, [0, 0.3]),
        (
            {"term": "joint_position", "relative": False, "joints": ["left_knee", "left_hip_pitch"]},
            [1, -0.35],
        ),
        ({"term": "joint_velocity", "clip": 1.5, "scale": 2.0}, [0, 3]),
        ({"term": "last_action"}, [3, 4]),
    ],
    ids=lambda value: value["term"] if isinstance(value, dict) else "",
)
def test_each_term_reads_what_its_name_says(term, values):
    assert observe(len(values), observations=[term]) == pytest.approx(values, abs=1e-9)


CLOCK, ONE = {"term": "clock", "wave": "cos", "period": 6.0}, {"term": "constant", "values": [7.0]}


@pytest.mark.parametrize(
    ("keys", "values"),
    [
        ({"history": 3, "observations": [CLOCK, ONE]}, [1, 7, 1, 7, 0.5, 7]),
        ({"history": 3, "observations": [CLOCK, ONE], "history_start": "zeros"}, [0, 0, 1, 7, 0.5, 7]),
        ({"history": 2, "observations": [CLOCK, ONE], "history_order": "newest-first"}, [0.5, 7, 1, 7]),
        (
            {"observations": [CLOCK | {"history": 3}, ONE | {"history": 2}], "clip_observations": 5.0},
            [1, 1, 0.5, 5, 5],
        ),
    ],
)
def test_history_is_kept_whole_or_term_by_term(keys, values):
    assert observe(len(values), times=(0.0, 1.0), **keys) == pytest.approx(values)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (
            {"observations": [{"term": "gravity"}, {"term": "last_action"}]},
            ["takes 2", "5 = gravity 3 + last_action 2"],
        ),
        ({"joints": JOINTS[::-1]}, ["'left_knee' as number 1", "network's order"]),
        ({"joints": ["right_knee", "left_kne"]}, ["no joint 'left_kne'", "did you mean 'left_knee'"]),
        ({"joints": ["right_knee"], "default_pose": 0.0, "action_scale": 1.0}, ["2 actions for 1 joints"]),
        ({"default_pose": [0.0, 0.0, 0.0]}, ["default_pose has 3 numbers for 2 joints"]),
        ({"kp": None, "kd": None}, ["needs kp and kd"]),
        ({"kp": [1.0, "x"]}, ["kp.1"]),
        ({"rate": 2000.0}, ["above the physics"]),
        ({"observations": [{"term": "gravty"}]}, ["did you mean 'gravity'"]),
        ({"observations": [{"term": "last_action", "scal": 1}]}, ["did you mean 'scale'"]),
        ({"observations": [{"term": "linear_velocity"}]}, ["observations.0.frame is missing"]),
        ({"network": "p.toml"}, ["not TorchScript, nor ONNX"]),
        ({"network": "lost.onnx"}, ["no such network file"]),
        ({"state": [{"input": "h", "output": "action"}]}, ["no input 'h'"]),
        ({"extends": "p.toml"}, ["circle"]),
    ],
)
def test_a_policy_that_does_not_fit_is_refused_before_the_run(cli, keys, words):
    network(dof_names=json.dumps(JOINTS))
    scenario(**keys)
    assert cli("run sway --set robot.model=humanoid --set controller.name=p.toml").refused(*words)


@pytest.mark.usefixtures("published")
class TestPublished:
    @pytest.mark.parametrize("name", ["g1-ppo", "g1-fastsac", "t1-ppo", "t1-fastsac"])
    def test_it_walks_on_still_ground(self, walk, name):
        summary = walk(
            "g1-sway", {"robot.model": name[:2], "controller.name": name, "deck.x.kind": "still"}
        ).summary
        assert summary.passed
        assert summary.mean_speed == pytest.approx(0.5, abs=0.07)

    def test_the_wrong_robot_is_named(self, cli):
        assert cli("run g1-sway --set controller.name=t1-ppo").refused("robot.model = 't1'")
        assert "joint_velocity" in cli("inspect g1-ppo").out

    def test_a_saved_run_is_small_and_replays_in_plain_mujoco(self, walk):
        walk("g1-six-axis", {"duration": 10.0}).save("o", video=False)
        assert sum(path.stat().st_size for path in Path("o").iterdir()) < 30e6
        model, saved = mujoco.MjModel.from_xml_path("o/model.xml"), dict(np.load("o/trajectory.npz"))
        data = mujoco.MjData(model)
        data.qpos, data.qvel = saved["qpos"][0], saved["qvel"][0]
        for data.ctrl in saved["ctrl"][:-1]:
            mujoco.mj_step(model, data)
        assert np.array_equal(data.qpos, saved["qpos"][-1])
        assert model.nmeshface > 50_000

    def test_a_sweeps_row_a_single_run_and_the_users_own_loop_agree(self):
        scenario = sealegs.load("g1-six-axis", {"duration": 2.0})
        sweep = sealegs.sweep(scenario, {"robot.payload": [0.0, 2.0]}, "o", report=False)
        run, simulation = sealegs.simulate(sweep.episode(1)), sealegs.Simulation(sweep.episode(1))
        assert run.summary.mean_power == sweep.results["mean_power"][1]
        for _ in range(999):
            simulation.control(simulation.model, simulation.data)
            mujoco.mj_step(simulation.model, simulation.data)
        assert simulation.data.qpos == pytest.approx(run.trajectory["qpos"][-1], abs=1e-3)

    def test_it_is_the_expert_of_a_3d_environment(self):
        environment = sealegs.gym_environment(sealegs.load("g1-sway", {"duration": 3.0, "gait.steer": False}))
        (observation, _), rewards, over = environment.reset(), [], False
        while not over:
            observation, reward, fell, over, _ = environment.step(environment.expert_action())
            rewards.append(reward)
            assert not fell
        assert (environment.action_space.shape, observation["joints"].shape) == ((29,), (58,))
        assert np.mean(rewards[500:]) > 0.5
