"""`robust` on robots with ankles, and in space: its walking, its terms, and what it may see."""

import math
from pathlib import Path

import mujoco
import numpy as np
import pinocchio as pin
import pytest

import sealegs
from sealegs.assembly.experiment import Experiment
from sealegs.controllers.dynamics.body import evaluate, make_body
from sealegs.files import Files
from sealegs.simulation.episode import Episode
from sealegs.studies.runner.rows import run_episode

HUMANOID = {"robot.model": "humanoid", "controller.name": "robust"}
ONBOARD = {"sensors.base": "onboard", "controller.deck_knowledge": "none"}
FILES = Files()


def row(name, *changes):
    return run_episode(
        FILES, sealegs.load(name, {key: value for part in changes for key, value in part.items()})
    )


def sine(amplitude, period=2.0):
    return {"kind": "sine", "amplitude": amplitude, "period": period}


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"controller.deck_knowledge": "measured"},
        ONBOARD,
        {"gait.speed": 0.0, "gait.side_speed": 0.25},
        {"gait.turn_rate": -0.4},
        {"gait.kind": "in-place"},
        {"robot.payload": 6.0, "robot.actuation_delay": 0.006, "sensors.velocity_noise": 0.03},
    ],
    ids=str,
)
def test_the_humanoid_does_its_job_on_six_axes(changes):
    assert row("six-axis", {"duration": 8.0}, changes)["passed"]


def test_it_walks_dm_controls_walker():
    walker = Path(pytest.importorskip("dm_control").__file__).with_name("suite") / "walker.xml"
    assert row("sway", HUMANOID, {"robot.model": walker})["passed"]


@pytest.mark.parametrize(
    "changes",
    [
        {"robot.model": "t1"},
        {"deck.x.amplitude": 0.5},
        {"deck.x.amplitude": 0.0, "deck.y": sine(0.4)},
        {"deck.x.amplitude": 0.45, "controller.deck_knowledge": "measured"},
        {"deck.x.amplitude": 0.0, "deck.y": sine(0.3), "controller.deck_knowledge": "measured"},
        {"deck.x.amplitude": 0.0, "deck.roll": sine(math.radians(18), 6.0)},
        {"pushes": [{"time": 2.0, "duration": 0.1, "force": 350.0, "direction": 1.5708}]},
    ],
    ids=str,
)
def test_it_walks_published_robots(published, changes):
    assert row("g1-sway", {"controller.name": "robust"}, changes)["passed"]


@pytest.mark.parametrize(
    ("changes", "impulse"),
    [({"robot.model": "rabbit"}, 40), ({"robot.rotor_inertia": 0.1}, 70), ({"deck.friction": 0.5}, 70)],
)
def test_five_link_robots_take_pushes_with_heavy_legs_rotors_and_low_friction(changes, impulse):
    for time in (2.0, 2.1, 2.2, 2.3):
        push = {"pushes": [{"time": time, "duration": 0.1, "force": 10.0 * impulse}], "duration": 5.0}
        assert row("case-a", {"controller.name": "robust"}, changes, push)["passed"], time


def law_after(name, changes):
    experiment = Experiment(sealegs.load(name, {"controller.name": "robust", "duration": 3.0} | changes))
    Episode(experiment, record=False).run(controller := experiment.make_controller())
    return controller.law


def test_it_learns_rotor_inertia_and_friction_and_invents_neither():
    plain = law_after("case-a", {})
    assert (plain.rotors.inertia, plain.grip.friction) == (0, pytest.approx(0.7))
    assert law_after("case-a", {"robot.rotor_inertia": 0.1}).rotors.inertia == pytest.approx(0.1, rel=0.1)
    shove = [{"time": 1.0, "duration": 0.1, "force": 450.0}]
    assert law_after("sway", HUMANOID | {"deck.friction": 0.2, "pushes": shove}).grip.friction < 0.45


def test_onboard_it_steps_within_30_mm_in_case_a():
    result = row("case-a", {"controller.name": "robust"}, ONBOARD)
    assert result["passed"]
    assert result["step_error_max"] < 0.03


@pytest.mark.parametrize(("robot", "sensing"), [("humanoid", ONBOARD), ("paper", ONBOARD), ("humanoid", {})])
def test_onboard_the_bases_true_place_and_velocity_do_not_reach_it(robot, sensing):
    """No IMU can tell a deck at a steady 20 m/s from one at rest, so nothing that it is shown may differ."""
    shown = []
    for speed in (0.0, 20.0):
        deck = {"kind": "profile", "speed": speed, "accelerations": [[0, 0], [1, 0]]}
        changes = HUMANOID | {
            "robot.model": robot,
            "duration": 0.2,
            "deck.x": deck,
            "controller.deck_knowledge": "none",
        }
        episode = Episode(Experiment(sealegs.load("sway", changes | sensing)), record=False)
        shown.append([np.concatenate(episode.loop.sensed[:-1], axis=None) for _ in episode.calls()])
    assert np.allclose(*shown, atol=0.2) == bool(sensing)


@pytest.mark.parametrize("fault", [False, True])
def test_its_terms_match_pinocchio(root, fault):
    robot, world = Experiment(sealegs.load("six-axis")).robot, pin.LOCAL_WORLD_ALIGNED
    model = pin.buildModelFromMJCF(str(root / "models/mjcf/humanoid.xml"))
    model.jointPlacements[1] = pin.SE3.Identity()
    model.inertias[4].mass *= 1 + 0.001 * fault
    soles = []
    for side, sole in zip(("left", "right"), robot.soles, strict=True):
        place = pin.SE3(np.eye(3), np.array(sole.position))
        soles.append(
            model.addFrame(
                pin.Frame(
                    side, model.getJointId(f"Composite_{side}_ankle_pitch"), place, pin.FrameType.OP_FRAME
                )
            )
        )
    scratch, data, random, errors = (
        mujoco.MjData(robot.model),
        model.createData(),
        np.random.default_rng(0),
        [],
    )
    body = make_body(robot, scratch)
    for stance in (0, 1, 0, 1):
        qpos, qvel, qacc = random.uniform(-1, 1, 19), *random.uniform(-2, 2, (2, 18))
        qpos[3:7] /= np.linalg.norm(qpos[3:7])
        evaluate(body, qpos, qvel, stance, 1.0)
        # Pinocchio has the base's velocity in its own frame, and a quaternion's w last.
        q, turn = np.r_[qpos[:3], qpos[4:7], qpos[3], qpos[7:]], np.eye(18)
        turn[:3, :3] = scratch.xmat[1].reshape(3, 3).T
        v, a = turn @ qvel, turn @ qacc
        a[:3] -= np.cross(v[3:6], v[:3])
        torques = turn.T @ pin.rnea(model, data, q, v, a)
        errors.append(body.mass_matrix @ qacc + body.bias + scratch.qfrc_passive - torques)
        jacobian = pin.computeFrameJacobian(model, data, q, soles[stance], world) @ turn
        pin.forwardKinematics(model, data, q, v, a)
        acceleration = pin.getFrameClassicalAcceleration(model, data, soles[stance], world).vector
        errors.append(body.jacobians[stance] @ qacc + body.limbs[stance].drift - acceleration)
        errors.append(jacobian.T[:6] @ body.wrench @ np.r_[qacc, 1] - torques[:6])
        momentum = pin.computeCentroidalMomentum(model, data, q, v)
        arm = data.com[0] - body.limbs[stance].position
        errors.append(
            body.momentum - np.r_[momentum.linear, momentum.angular + np.cross(arm, momentum.linear)]
        )
    assert (np.abs(np.concatenate(errors)).max() < 1e-8) != fault


def watched(changes):
    """At each tick of mid-stance: what the law believed, and the force that the deck then gave."""
    scenario = sealegs.load(
        "six-axis", {"duration": 3.0, "deck.x": sine(0.2), "deck.y": sine(0.15, 2.5)} | changes
    )
    experiment = Experiment(scenario)
    episode, controller, rows = Episode(experiment, record=True), experiment.make_controller(), []
    for _ in episode.calls(controller):
        body, qp, stride = controller.law.body, controller.law.qp, controller.law.stepping.stride
        sole, now = body.limbs[stride.stance], episode.loop.judge.now
        rows.append(
            np.array([
                body.momentum[:3], body.momentum[3:], body.subtree_com[body.root] - sole.position,
                sole.twist[:3],
                qp.wrench[:3, -1], qp.wrench[3:, -1], now.forces[stride.stance],
                [0.1 < stride.time - stride.start < 0.8 * stride.duration] * 3,
            ])
        )  # fmt: skip
    return experiment, np.array(rows[: experiment.scenario.ticks]).transpose(1, 0, 2)  # without the overtime


@pytest.mark.parametrize("fault", [False, True])
def test_momentum_about_the_moving_sole_obeys_its_identity(fault):
    """L̇ = r × m g + τ − v_S × p. The fault leaves out the last term, as a law for still ground does."""
    experiment, (linear, angular, arm, carried, _, moment, _, calm) = watched({})
    rate = np.cross(arm, experiment.robot.mass * experiment.robot.model.opt.gravity) + moment
    rate -= np.cross(carried, linear) * (not fault)
    calm, actual = (
        calm[:-1, 0] * calm[1:, 0] > 0,
        np.diff(angular, axis=0) / experiment.scenario.physics.timestep,
    )
    assert (np.linalg.norm((actual - rate[:-1])[calm]) / np.linalg.norm(actual[calm]) < 0.05) != fault


@pytest.mark.parametrize("fault", [False, True])
def test_the_qp_predicts_the_contact_force(fault):
    """The fault is a rotor inertia that the model lacks. The drives' own damping is outside the QP."""
    _, (*_, predicted, _, actual, calm) = watched({"robot.rotor_inertia": 0.3 * fault})
    calm = calm[:, 0] > 0
    assert (np.linalg.norm((predicted - actual)[calm]) / np.linalg.norm(actual[calm]) < 0.04) != fault
