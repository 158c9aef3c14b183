"""One model of a drive, whatever actuators the robot's file has."""

import re
from pathlib import Path

import mujoco
import numpy as np
import pytest

import sealegs
from sealegs.files import Files
from sealegs.models.specs import MJCF
from sealegs.studies.runner.rows import run_episode

FILES = Files()
STILL = {"deck.x.kind": "still", "duration": 0.5}
HOLDER = """
class Holder:
    def __init__(self, setup):
        self.setup = setup
    def __call__(self, model, data):
        pose = self.setup.model.key_qpos[0, 7:] + 0.05 * (data.time > 0.099)
        self.setup.drive(data, **{"target": pose, "kp": 900, "kd": 6} | self.setup.options)
"""


def humanoid_with(servo):
    text = (MJCF / "humanoid.xml").read_text(encoding="utf-8")
    text = text.replace("<motor ctrlrange", f"<position {servo} forcerange").replace("<motor", "<position")
    Path("servos.xml").write_text(text, encoding="utf-8")
    return "servos.xml"


@pytest.fixture(scope="module")
def g1_with_servos(published, tmp_path_factory):
    """Soft ones, with a filter and a range of targets, so that any of them that stayed would show."""
    spec = mujoco.MjSpec.from_file(str(published / "g1/scenes/scene_g1_29dof_wbt_plane.xml"))
    for actuator in spec.actuators:
        actuator.forcerange, actuator.ctrlrange = actuator.ctrlrange.copy(), [0, 0]
        actuator.forcelimited = mujoco.mjtLimited.mjLIMITED_TRUE
        actuator.set_to_position(kp=20, kv=1, timeconst=0.02, inheritrange=True)
    spec.meshdir = str(published / "g1/scenes" / spec.meshdir)
    path = tmp_path_factory.mktemp("g1") / "servos.xml"
    path.write_text(spec.to_xml(), encoding="utf-8")
    return path


@pytest.mark.parametrize(
    "changes",
    [
        {"robot.actuation_delay": 0.006},
        {"robot.actuation_delay": 0.02},
        {"sensors.latency": 0.01},
        {"controller.rate": 100.0},
        {"robot.speed_limit": 8.0, "robot.torque_limit": 50.0},
    ],
    ids=str,
)
@pytest.mark.parametrize("controller", ["robust", "g1-ppo"])
def test_g1_moves_alike_with_motors_and_with_servos(g1_with_servos, controller, changes):
    changes = changes | {"controller.name": controller, "duration": 1.0}
    motors, servos = (
        run_episode(FILES, sealegs.load("g1-sway", changes | {"robot.model": model}))
        for model in ("g1", g1_with_servos)
    )
    keys = "time", "mean_power", "torque_max", "mean_speed"
    assert [servos[key] for key in keys] == pytest.approx([motors[key] for key in keys], rel=1e-3)
    assert controller == "robust" or motors["mean_power"] < 150


def test_the_notes_say_what_became_of_the_servos(walk):
    robot = {"robot.model": humanoid_with('kp="20" inheritrange="1"'), "controller.name": "robust"}
    run = walk("sway", robot, {"duration": 3.0})
    assert run.summary.passed
    assert "12 of its servos as motors, without their filters and ranges" in run.notes[0]
    with pytest.warns(UserWarning, match="keeps its servos"):
        sealegs.Simulation(run.scenario)


@pytest.mark.parametrize("memory", ['timeconst="0.05"', 'delay="0.02" nsample="12"'])
def test_a_users_servo_keeps_its_targets_and_starts_by_holding_its_joint(memory):
    def hold(model, data):
        data.ctrl[:12] = model.key_qpos[0, 7:19]

    plain, lagging = (
        sealegs.simulate(
            sealegs.load("sway", STILL | {"robot.model": humanoid_with(f'kp="900" kv="6" {own}')}), hold
        )
        for own in ("", memory)
    )
    assert lagging.trajectory["torque"] == pytest.approx(plain.trajectory["torque"], abs=1e-6)
    assert ("act" in lagging.trajectory) == ("timeconst" in memory)


def held(changes):
    Path("holder.py").write_text(HOLDER)
    return sealegs.load(
        "sway", STILL | {"robot.model": "humanoid", "controller.name": "holder.py:Holder"} | changes
    )


def test_a_users_commands_are_delayed_and_the_drives_loop_is_not():
    options = {"target_speed": 0.5, "torque": 2.0}
    scenario = held({"robot.actuation_delay": 0.02, "controller.rate": 50.0, "controller.options": options})
    run = sealegs.simulate(sealegs.load(scenario, {"duration": 0.2, "sensors.latency": 0.01}))
    angles, rates = run.trajectory["qpos"][:, 10], run.trajectory["qvel"][:, 9]
    target = 0.7 + 0.05 * (run.trajectory["time"] > 0.119)
    assert run.trajectory["torque"][:, 3] == pytest.approx(2 + 900 * (target - angles) + 6 * (0.5 - rates))


def test_a_users_commands_work_on_servos_and_in_the_users_own_loop():
    expected = sealegs.simulate(held({})).trajectory["qpos"]
    servos = {"robot.model": humanoid_with('kp="20"')}
    assert 'robot.servos = "motors"' in sealegs.simulate(held(servos)).summary.error
    scenario = held(servos | {"robot.servos": "motors"})
    assert sealegs.simulate(scenario).trajectory["qpos"] == pytest.approx(expected)
    simulation = sealegs.Simulation(scenario)
    for _ in expected[1:]:
        simulation.control(simulation.model, simulation.data)
        mujoco.mj_step(simulation.model, simulation.data)
    assert simulation.data.qpos == pytest.approx(expected[-1])


def test_a_command_of_the_wrong_size_or_not_finite_is_the_controllers_error():
    assert re.search(
        "kd has the shape .2,., for 12",
        run_episode(Files(), held({"controller.options.kd": [1, 2]}))["error"],
    )
    scenario = held({})
    Path("holder.py").write_text(HOLDER.replace("900", "float('nan')"))
    assert "not finite" in run_episode(Files(), scenario)["error"]


def test_a_learners_torques_are_not_starved_by_a_servos_range():
    def torque(model):
        environment = sealegs.gym_environment(sealegs.load("sway", STILL | {"robot.model": model}), seed=0)
        environment.reset()
        return np.concatenate(list(environment.step(np.full(12, 0.9))[0].values()))

    assert torque(humanoid_with('kp="20" inheritrange="1"')) == pytest.approx(torque("humanoid"))


def test_a_replaced_servos_own_delay_holds_back_the_commands_and_not_the_loop():
    servos = {"robot.model": humanoid_with('kp="20" delay="0.02" nsample="12"'), "robot.servos": "motors"}
    own, stated = (
        sealegs.simulate(held(keys)).trajectory for keys in (servos, {"robot.actuation_delay": 0.02})
    )
    assert own["qpos"] == pytest.approx(stated["qpos"])


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("<motor", '<general dyntype="integrator"', "none of its actuators"),
        ("</actuator>", '<velocity joint="left_knee" kv="1"/></actuator>', "'left_knee' has more than one"),
    ],
)
def test_commands_that_would_reach_no_joint_or_one_twice_are_refused(old, new, words):
    Path("odd.xml").write_text((MJCF / "humanoid.xml").read_text(encoding="utf-8").replace(old, new), "utf-8")
    assert words in run_episode(Files(), held({"robot.model": "odd.xml", "robot.servos": "motors"}))["error"]
