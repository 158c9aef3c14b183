"""`robust` on realistic hardware: late, noisy, heavier than its model, and with no sensors in its feet."""

import math
from pathlib import Path

import mujoco
import numpy as np
import pytest

import sealegs
from sealegs.assembly.experiment import Experiment
from sealegs.controllers.biped import scaling, tuning
from sealegs.controllers.dynamics.body import evaluate, make_body
from sealegs.files import Files
from sealegs.simulation.episode import Episode
from sealegs.studies.runner.rows import run_episode

FILES = Files()
REAL = {"robot.model": "humanoid", "controller.name": "robust", "hardware": "realistic", "duration": 4.0}
STAND = {"gait": {"kind": "stand"}}
LATE = {"robot.actuation_delay": 0.012, "sensors.latency": 0.008}


def scenario(name, *changes):
    return sealegs.load(name, {key: value for part in (REAL, *changes) for key, value in part.items()})


def row(name, *changes):
    return run_episode(FILES, scenario(name, *changes))


def watch(read, *changes):
    """What `read(law, episode)` gives after each tick."""
    experiment = Experiment(scenario("sway", *changes))
    episode, controller = Episode(experiment, record=False), experiment.make_controller()
    return np.array([read(controller._inner.law, episode) for _ in episode.calls(controller)][1:])


@pytest.mark.parametrize("told", [0.014, 0.02, 0.026])
def test_it_walks_with_20_ms_of_delay_though_told_it_wrongly(told):
    assert row("six-axis", LATE, {"controller.delay": told})["passed"]


def test_a_long_delay_fells_it_unless_it_is_told():
    late = {"robot.actuation_delay": 0.04, "sensors.latency": 0.006}
    assert row("sway", late)["passed"]
    assert not row("sway", late, {"controller.delay": 0.0})["passed"]


def test_it_is_told_the_true_delay_in_whole_steps_but_none_in_a_users_own_loop():
    late = scenario("sway", {"robot.actuation_delay": 0.0071})
    assert Experiment(late).setup.delay == pytest.approx(0.012)
    assert sealegs.Simulation(late)._experiment.setup.delay == 0


def test_its_prediction_is_far_nearer_to_the_coming_state_than_its_reading_is():
    seen, ahead, true = watch(
        lambda law, episode: [
            episode.loop.sensed.qpos[7:19].copy(),
            law.body.qpos[7:].copy(),
            episode.data.qpos[7:19].copy(),
        ],
        LATE,
    ).transpose(1, 0, 2)
    # A row holds the reading and the plant at one tick, and the prediction of the tick before.
    assert np.std(ahead[:-5] - true[5:]) < 0.2 * np.std(seen[:-6] - true[6:])


@pytest.mark.parametrize("fault", [False, True])
def test_the_drives_torques_give_away_each_foots_load(fault):
    """The fault is a friction in the joints, which the model lacks."""
    felt, true = watch(
        lambda law, episode: [law.loads.forces[:, 2].copy(), episode.loop.plant.forces[:, 2].copy()],
        {"robot.joint_damping": 6.0} if fault else {},
    ).transpose(1, 0, 2)
    assert (np.abs(felt[6:] - true[:-6]).mean() < 0.06 * 42 * 9.81) != fault


def test_it_learns_friction_from_onboard_sensors_and_invents_none():
    shove = {"pushes": [{"time": 1.0, "duration": 0.1, "force": 300.0}], "duration": 2.5}
    wet, dry = (watch(lambda law, _: law.grip.friction, shove, {"deck.friction": mu}) for mu in (0.3, 0.8))
    assert wet.min() < 0.4 < 0.6 < dry.min()


@pytest.mark.parametrize("share", [0.0, 0.3])
def test_two_soles_that_share_a_wrench_bear_the_robot(share):
    robot, random = Experiment(scenario("sway")).robot, np.random.default_rng(0)
    scratch = mujoco.MjData(robot.model)
    body, (qvel, qacc) = make_body(robot, scratch), random.uniform(-2, 2, (2, 18))
    evaluate(body, robot.upright + np.r_[np.zeros(7), random.uniform(-0.5, 0.5, 12)], qvel, 0, share)
    wrench, borne = body.wrench @ np.r_[qacc, 1], np.zeros(18)
    for sole, part in zip(body.limbs, (share, 1 - share), strict=False):
        force, moment = part * wrench[:3], part * wrench[3:]
        mujoco.mj_applyFT(robot.model, scratch, force, moment, sole["position"], sole["body"], borne)
    assert borne[:6] == pytest.approx((body.mass_matrix @ qacc + body.bias)[:6])


def test_it_stands_in_a_beam_sea_without_a_step():
    sea = {"deck.sea.heading": math.pi / 2, "deck.sea.peak_period": 4.8, "duration": 15.0}
    result = row("workboat", STAND, sea)
    assert (result["passed"], result["steps"], result["slip_max"] < 0.005) == (True, 0, True)


@pytest.mark.parametrize("direction", [0.0, 1.57, 3.9])
def test_it_rides_out_a_nudge_and_steps_back_to_its_spot_after_a_shove(direction):
    def pushed(force):
        push = {"pushes": [{"time": 1.0, "duration": 0.1, "force": force, "direction": direction}]}
        return sealegs.simulate(scenario("sway", STAND, push, {"duration": 7.0, "gait.steer": False}))

    assert pushed(60.0).summary.steps == 0
    run = pushed(330.0)
    strayed = np.hypot(*run.trajectory["place"][:, :2].T)
    assert (run.summary.interruptions, run.steps["time"].max() < 5.5) == (1, True)
    assert strayed[-1] < 0.12 < 0.15 < strayed.max()


def test_a_planar_robot_whose_legs_are_apart_comes_to_a_stand():
    walker = Path(pytest.importorskip("dm_control").__file__).with_name("suite") / "walker.xml"
    stop = {"robot.model": walker, "gait.changes": [{"time": 1.0, "speed": 0.0}], "duration": 5.0}
    assert 1 < sealegs.simulate(scenario("sway", stop)).steps["time"].max() < 3.5


def edited(root, old, new):
    text = (root / "models/mjcf/humanoid.xml").read_text(encoding="utf-8")
    assert old in text
    Path("edited.xml").write_text(text.replace(old, new), encoding="utf-8")
    return {"robot.model": "edited.xml"}


def test_weak_ankles_are_asked_for_no_more_than_they_give(root):
    weak = edited(root, '"-70 70"', '"-8 8"')
    assert row("sway", weak, STAND, {"deck.x.amplitude": 0.01})["steps"] == 0
    assert row("sway", weak, {"gait.steer": False})["passed"]


def test_a_motors_own_armature_is_not_taken_for_a_load(root):
    geared = edited(root, '<motor ctrlrange="-180 180"', '<motor armature="0.3" ctrlrange="-180 180"')
    armature = Experiment(scenario("sway", geared)).make_controller()._inner.law.loads.armature
    assert armature[:12] == pytest.approx([0] * 6 + [0.01, 0.025, 0.025, 0.325, 0.01, 0.01], abs=1e-9)


def test_it_walks_in_a_users_own_loop_which_has_no_imu():
    own = sealegs.Simulation(scenario("sway"))
    for _ in range(1000):
        own.control(own.model, own.data)
        mujoco.mj_step(own.model, own.data)
    assert (own.data.qpos[0] > 0.6, own.data.qpos[2] > 0.7) == (True, True)


def test_it_stops_and_starts_on_command():
    changes = {"gait.changes": [{"time": 1.5, "speed": 0.0}, {"time": 5.0, "speed": 0.4}], "duration": 7.0}
    run = sealegs.simulate(scenario("sway", changes))
    assert run.summary.passed
    assert np.histogram(run.steps["time"], [0, 1.5, 3, 5, 7])[0].astype(bool).tolist() == [1, 1, 0, 1]


@pytest.mark.usefixtures("published")
def test_g1s_drives_keep_its_ankles_off_their_stops_on_a_steep_deck(monkeypatch):
    steep = {
        "robot.model": "g1",
        "deck.x.amplitude": 0.0,
        "deck.roll": {"kind": "sine", "amplitude": 0.25, "period": 5.0},
    }
    cushioned = row("sway", steep)
    monkeypatch.setattr(scaling, "Tuning", lambda: tuning.Tuning(soft_limit=1e-6, soft_limit_stiffness=0.0))
    assert cushioned["joint_overrun_max"] < 0.5 * row("sway", steep)["joint_overrun_max"]


@pytest.mark.usefixtures("published")
def test_g1_walks_a_still_deck_cheaply_and_smoothly():
    run = sealegs.simulate(
        scenario("g1-sway", {"robot.model": "g1", "deck.x.amplitude": 0.0, "duration": 10.0})
    )
    assert (run.summary.passed, run.summary.joint_overrun_max) == (True, 0)
    assert run.summary.cost_of_transport < 0.48
    assert np.abs(np.diff(run.trajectory["torque"], axis=0)).max() < 40
