import json
import pickle
import shutil
from pathlib import Path

import mujoco
import numpy as np
import pytest
import tomli_w
from networks import network

import sealegs
from sealegs.assembly.experiment import Experiment
from sealegs.controllers.estimation.leg_odometry import LegOdometry
from sealegs.controllers.policies.controller import PolicyController
from sealegs.controllers.policies.observation import ObservationBuilder
from sealegs.controllers.protocol import signals_of
from sealegs.files import Files
from sealegs.models.specs import MJCF
from sealegs.readers.policies import load_policy
from sealegs.studies.runner.rows import run_episode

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
    data.qvel[:6] = [1, 0, 0, 0.1, 0.2, 0.3]
    data.qvel[-1] = 0.25
    data.qpos[10] = 1.0
    data.qvel[9] = 2.0
    data.userdata[-3:] = 0.5, 0.1, -0.2
    observer = ObservationBuilder(load_policy(loaded.controller.name, Files()), Experiment(loaded).setup)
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


CLOCK = {"term": "clock", "wave": "cos", "period": 6.0}
ONE = {"term": "constant", "values": [7.0]}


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


def test_external_weights_are_read_beside_the_network_and_travel_with_it():
    network(path="mine/net.onnx", outside="net.onnx.data")
    network(heads={"action": -1.0}, outside="net.onnx.data")  # another's, in the working folder
    loaded = scenario(network="mine/net.onnx")
    files = Files()
    assert targets(sealegs.simulate(loaded))[0] == pytest.approx([0.8, 0.6])
    sealegs.sweep(loaded, {"seed": [0]}, "o", report=False)
    row = run_episode(files, loaded)

    shutil.copy("net.onnx.data", "mine")
    with pytest.raises(sealegs.InputError, match=r"net\.onnx\.data changed since"):
        sealegs.sweep(loaded, {"seed": [0]}, "o", report=False)
    Path("mine/net.onnx.data").write_bytes(b"short")
    with pytest.raises(sealegs.InputError, match="too short"):
        sealegs.simulate(loaded)
    Path("mine/net.onnx.data").unlink()
    with pytest.raises(sealegs.InputError, match="no such weights file"):
        sealegs.simulate(loaded)
    shutil.rmtree("mine")
    assert run_episode(pickle.loads(pickle.dumps(files)), loaded) == row


@pytest.mark.parametrize("linked", [False, True])
def test_no_weights_are_read_from_outside_the_networks_folder(linked):
    network(path="mine/net.onnx", outside="w" if linked else "../w")
    if linked:
        Path("mine/w").rename("w")
        Path("mine/w").symlink_to("../w")
    with pytest.raises(sealegs.InputError, match="outside its folder"):
        sealegs.simulate(scenario(network="mine/net.onnx"))


@pytest.mark.parametrize(
    ("heads", "keys"),
    [
        ({"action_std": 3.0, "action_mean": 1.0}, {}),
        ({"log_std": 3.0, "mu": 1.0}, {}),
        ({"last_actions": 3.0, "actions": 1.0}, {}),
        ({"out0": 3.0, "out1": 1.0}, {"output": "out1"}),
    ],
)
def test_the_action_is_the_output_that_is_clearly_so(cli, heads, keys):
    network(heads=heads)
    assert targets(sealegs.simulate(scenario(**keys)))[0] == pytest.approx([0.8, 0.6])
    assert f"from the output {list(heads)[1]!r}" in cli("inspect p.toml").out


@pytest.mark.parametrize("heads", [("out0", "out1"), ("action_std", "policy"), ("action_a", "action_b")])
def test_an_action_is_not_guessed(cli, heads):
    network(heads=dict.fromkeys(heads, 1.0))
    scenario()
    assert cli("inspect p.toml").refused("name the action in `output`")


@pytest.mark.parametrize(
    ("changes", "most"),
    [
        ({}, [5, 7]),
        ({"robot.torque_limit": {"left_kn*": 9.0, "*": 200.0}}, [40, 9]),
        ({"hardware": "realistic"}, [5, 7]),
    ],
)
def test_a_policys_own_torque_limits_hold_unless_the_scenario_gives_others(changes, most):
    network()
    torques = np.abs(sealegs.simulate(scenario(changes, torque_limit=[5.0, 7.0])).trajectory["torque"][:5])
    assert torques[:, [9, 3]].max(axis=0) == pytest.approx(most, rel=0.03)


def test_a_pattern_of_joints_that_fits_none_is_refused():
    with pytest.raises(sealegs.InputError, match="fits no driven joint"):
        sealegs.simulate(sealegs.load("case-a", {"robot.torque_limit": {"*elbow*": 9.0}}))


def test_commands_stay_within_the_policys_ranges_and_a_job_beyond_them_is_named():
    network()
    with pytest.warns(UserWarning, match="rate of turn of 0.5 rad/s, but p.toml was trained for -0.2 to 0.2"):
        run = sealegs.simulate(
            scenario({"gait.turn_rate": 0.5}, command_range={"x": [0.0, 0.5], "yaw": [-0.2, 0.2]})
        )
    assert run.trajectory["command"][:, [0, 2]].max(axis=0).tolist() == [0.5, 0.2]


def test_actions_and_targets_have_their_own_bounds_and_offset():
    network()
    run = sealegs.simulate(
        scenario(action_offset=0.5, clip_actions=[[-1, 0.5], [-1, 1]], clip_targets=[[0.45, 2]])
    )
    assert targets(run)[0] == pytest.approx([0.55, 0.45])


def test_held_joints_take_their_own_pose_and_gains_and_joints_may_be_numbered():
    network()
    held = {"joints": ["left_hip_yaw", "tail"], "pose": [0.2, 0.0], "kp": 30.0, "kd": 1.0}
    run = sealegs.simulate(scenario(joints=[9, 3], held=held))
    channels = run.trajectory
    assert targets(run)[0] == pytest.approx([0.8, 0.6])
    assert channels["ctrl"][:, 0] == pytest.approx(
        30 * (0.2 - channels["qpos"][:, 7]) - channels["qvel"][:, 6]
    )
    assert (channels["qpos"][0, 7], any("'tail'" in note for note in run.notes)) == (0.2, True)


def test_a_policy_that_observes_its_velocity_runs_on_onboard_sensors():
    network(3)
    terms = [{"term": "linear_velocity", "frame": "world"}]
    exact, onboard = (
        targets(sealegs.simulate(scenario({"sensors.base": base, "duration": 0.4}, observations=terms)))
        for base in ("exact", "onboard")
    )
    assert np.abs(onboard - exact).max() < 0.5 * np.abs(exact - 0.7).max()


def test_a_second_observation_is_not_taken_for_a_state(cli):
    network(recurrent=True)
    Path("net.onnx").write_bytes(Path("net.onnx").read_bytes().replace(b"h_in", b"cmds"))
    scenario()
    assert cli("inspect p.toml").refused("'cmds'", "`state`")


def test_an_encoder_feeds_the_policy():
    network()
    network(4, 1, path="encoder.onnx", heads={"latent": 2.0})
    encoder = {"network": "encoder.onnx", "history": 2}
    terms = [{"term": "encoder"}, {"term": "constant", "values": [1.0]}]
    encoder["observations"] = [{"term": "constant", "values": [0.25]}, CLOCK]
    assert targets(sealegs.simulate(scenario(encoder=encoder, observations=terms)))[0] == pytest.approx(
        [0.75, 0.9]
    )
    with pytest.raises(sealegs.InputError, match="need each other"):
        sealegs.simulate(scenario(encoder=encoder))


def test_a_clock_may_speed_up_with_the_command():
    """The command's size is √0.3, so the clock runs that much of the way from 1/8 to 1/4 Hz."""
    clock = CLOCK | {"period": 8.0, "fast_period": 4.0}
    expected = np.cos(2 * np.pi * (1 + 0.3**0.5) / 8)
    assert observe(1, times=(0.0, 0.5, 1.0), observations=[clock]) == pytest.approx([expected])


LABELS = {"observation_names": "base_ang_vel,projected_gravity", "observation_terms_scale": "0.250,1.000"}
GYRO = {"term": "angular_velocity", "scale": 0.25}
GRAVITY = {"term": "gravity"}


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ([GRAVITY, GYRO], "network's order"),
        ([GYRO, {"term": "command"}], "network's order"),
        ([GYRO | {"scale": 1.0}, GRAVITY], "scale of 1"),
    ],
)
def test_terms_that_contradict_the_networks_metadata_are_refused(cli, terms, words):
    network(6, **LABELS)
    scenario(observations=terms)
    assert cli("inspect p.toml").refused(words)
    for keys in (
        {"observations": terms, "check_metadata": False},
        {"observations": [GYRO, GRAVITY]},
        {"observations": [GYRO, {"term": "constant", "values": [0.0, 0.0, -1.0]}]},
    ):
        scenario(**keys)
        assert cli("inspect p.toml").status == 0


@pytest.mark.usefixtures("published")
class TestPublished:
    def test_onboard_sensors_give_the_velocity_over_the_deck(self, monkeypatch):
        """The estimate is only watched here. The policy walks without it."""
        loaded = sealegs.load(
            "g1-sway", {"controller.name": "g1-fastsac", "hardware": "realistic", "duration": 3.0}
        )
        setup = Experiment(loaded).setup
        act = PolicyController._act
        guesses = []

        def watched(self, time):
            if not guesses:
                self.watching = LegOdometry(setup, self._signals)
            self.watching.update(time)
            guesses.append(self.watching.qvel.copy())
            act(self, time)

        monkeypatch.setattr(PolicyController, "_act", watched)
        channels = sealegs.simulate(loaded).trajectory
        true = (channels["qvel"][:, :3] - channels["deck_velocity"][:, :3])[::10]
        assert (
            np.sqrt(np.mean((np.array(guesses)[: len(true), :2] - true[:, :2]) ** 2))
            < 0.04
            < true[:, 0].std()
        )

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
        model = mujoco.MjModel.from_xml_path("o/model.xml")
        saved = dict(np.load("o/trajectory.npz"))
        data = mujoco.MjData(model)
        data.qpos = saved["qpos"][0]
        data.qvel = saved["qvel"][0]
        for data.ctrl in saved["ctrl"][:-1]:
            mujoco.mj_step(model, data)
        assert np.array_equal(data.qpos, saved["qpos"][-1])
        assert model.nmeshface > 50_000

    def test_a_sweeps_row_a_single_run_and_the_users_own_loop_agree(self):
        scenario = sealegs.load("g1-six-axis", {"duration": 2.0})
        sweep = sealegs.sweep(scenario, {"robot.payload": [0.0, 2.0]}, "o", report=False)
        run = sealegs.simulate(sweep.episode(1))
        simulation = sealegs.Simulation(sweep.episode(1))
        assert run.summary.mean_power == sweep.results["mean_power"][1]
        for _ in range(999):
            simulation.control(simulation.model, simulation.data)
            mujoco.mj_step(simulation.model, simulation.data)
        assert simulation.data.qpos == pytest.approx(run.trajectory["qpos"][-1], abs=1e-3)

    def test_it_is_the_expert_of_a_3d_environment(self):
        environment = sealegs.gym_environment(sealegs.load("g1-sway", {"duration": 3.0, "gait.steer": False}))
        observation, _ = environment.reset()
        rewards = []
        over = False
        while not over:
            observation, reward, fell, over, _ = environment.step(environment.expert_action())
            rewards.append(reward)
            assert not fell
        assert (environment.action_space.shape, observation["joints"].shape) == ((29,), (58,))
        assert np.mean(rewards[500:]) > 0.5
