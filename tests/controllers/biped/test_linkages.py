"""`robust` on legs with closed chains, springs, gears and tendons."""

import mujoco
import numpy as np
import pytest
from linkage_robots import build, geared_hip, parallel_ankle, spring_sensors, sprung_knee, tendon_ankle

import sealegs
from sealegs.assembly.experiment import Experiment
from sealegs.controllers.dynamics.body import evaluate, make_body
from sealegs.files import Files
from sealegs.models.robot.loops import closure_errors
from sealegs.models.robot.transmission import coupling_at, torque_capacity, transmission_of
from sealegs.models.specs import posed
from sealegs.simulation.episode import Episode
from sealegs.studies.runner.rows import run_episode

REAL = {"hardware": "realistic"}


def scenario(robot, *changes):
    parts = (robot, {"controller.name": "robust", "duration": 2.5}, *changes)
    return sealegs.load("sway", {key: value for part in parts for key, value in part.items()})


def skewed(spec, side):
    """Its rods now run at a slant, so that the cranks turn the foot by a changing ratio."""
    for equality in spec.equalities:
        if equality.name1.startswith(side) and equality.name1.endswith("crank_rod"):
            equality.data[0] = -0.025


@pytest.mark.parametrize(
    ("changes", "hardware"),
    [
        ((parallel_ankle, skewed), "ideal"),
        ((parallel_ankle, sprung_knee, geared_hip), "realistic"),
        ((tendon_ankle,), "ideal"),
    ],
)
def test_it_walks_and_stands(changes, hardware):
    robot = build(*changes) | {"hardware": hardware}
    walking, standing = (
        run_episode(Files(), scenario(robot, job)) for job in ({}, {"gait": {"kind": "stand"}})
    )
    assert (walking["passed"], walking["cost_of_transport"] < 0.8) == (True, True)
    assert (standing["passed"], standing["steps"]) == (True, 0)


@pytest.mark.parametrize("fault", [None, "mass", "rod"])
def test_the_folded_dynamics_give_mujocos_own_accelerations(fault):
    """In flight, with loops made as stiff as MuJoCo allows. A fault is in the plant alone."""
    experiment = Experiment(scenario(build(parallel_ankle, skewed, geared_hip)))
    robot, random = experiment.robot, np.random.default_rng(0)
    plant, scratch = robot.spec.compile(), mujoco.MjData(robot.loops.model)
    plant.eq_solimp[:, :2], plant.opt.disableflags = 0.9999, mujoco.mjtDisableBit.mjDSBL_CONTACT
    plant.dof_damping[:] = scratch.model.dof_damping[:] = 0  # a rod's spin is left out, and would rub
    plant.body_mass[plant.body("left_pitch_crank_rod").id] *= 1 + 4 * (fault == "mass")
    plant.body_pos[plant.body("left_pitch_crank_rod").id, 0] -= 0.005 * (fault == "rod")
    plant.eq_solref[:] = -1e-9 if fault == "rod" else plant.eq_solref
    data, coupling = mujoco.MjData(plant), coupling_at(robot, experiment.setup.pose)
    data.qpos, data.qvel = experiment.setup.pose, coupling @ random.uniform(-4, 4, plant.nv)
    data.ctrl = random.uniform(-5, 5, plant.nu)
    mujoco.mj_forward(plant, data)

    body = make_body(robot, scratch)
    evaluate(body, data.qpos, data.qvel, 0, 1.0)
    free = np.setdiff1d(range(plant.nv), body.linkage.dependent)
    qacc = np.linalg.solve(body.mass_matrix[np.ix_(free, free)], (data.qfrc_actuator - body.bias)[free])
    (jacobian, rate), sole = np.zeros((2, 6, plant.nv)), body.limbs[0]
    mujoco.mj_jac(plant, data, jacobian[:3], jacobian[3:], sole["position"], sole["body"])
    mujoco.mj_jacDot(plant, data, rate[:3], rate[3:], sole["position"], sole["body"])
    ours = np.r_[qacc, body.jacobians[0][:, free] @ qacc + sole["drift"]]
    theirs = np.r_[data.qacc[free], jacobian @ data.qacc + rate @ data.qvel]
    assert (np.abs(ours - theirs).max() < 2e-3 * np.abs(theirs).max()) == (fault is None)


def test_it_starts_with_its_loops_closed_and_its_springs_bearing_its_weight():
    run = sealegs.simulate(
        scenario(build(sprung_knee), {"gait": {"kind": "stand"}, "duration": 1.0, "deck.x.amplitude": 0.0})
    )
    robot, qpos = Experiment(run.scenario).robot, run.trajectory["qpos"]
    first, last = qpos[[0, -1], robot.model.joint("left_spring").qposadr[0]]
    assert (
        np.abs(closure_errors(robot.loops, posed(robot.loops.model, qpos[0, : robot.model.nq]))[0]).max()
        < 1e-6
    )
    assert abs(first) > 0.003
    assert first == pytest.approx(last, rel=0.25)


@pytest.mark.parametrize("others", [(), (geared_hip,)])
def test_a_foot_that_is_drawn_on_tiptoe_is_levelled(others):
    def on_tiptoe(spec, side):
        spec.geom(f"{side}_sole").quat = [np.cos(0.2), 0, np.sin(0.2), 0]

    robot = Experiment(scenario(build(*others, on_tiptoe))).robot
    assert posed(robot.model, robot.upright).geom("left_sole").xmat[8] == pytest.approx(1, abs=1e-6)


def test_two_cranks_add_their_torques_at_the_ankle():
    robot = Experiment(scenario(build(parallel_ankle))).robot
    pitch, roll = (
        torque_capacity(robot)[robot.model.joint(f"left_ankle_{axis}").dofadr[0]]
        for axis in ("pitch", "roll")
    )
    assert (pitch, roll) == pytest.approx((70 + 40, (70 + 40) * 0.04 / 0.06))


def test_a_joints_strength_is_that_of_the_motor_that_is_driven():
    def spare_motor(spec, side):
        spec.add_actuator(
            trntype=mujoco.mjtTrn.mjTRN_JOINT, target=f"{side}_ankle_pitch", ctrlrange=[-50, 50]
        )

    def limited_tendon(spec, side):
        spec.tendon(f"{side}_pitch").actfrcrange = [-10, 10]

    spare, limited = (
        Experiment(scenario(build(*own))) for own in ([spare_motor], [tendon_ankle, limited_tendon])
    )
    ankle = spare.robot.model.joint("left_ankle_pitch").dofadr[0]
    assert (torque_capacity(spare.robot)[ankle], torque_capacity(limited.robot)[ankle]) == (70, 10 + 40)
    assert any("only the first of the motors on [left_ankle_pitch" in note for note in spare.notes)


def test_an_ankles_link_with_only_a_marker_is_no_foot():
    def split_ankle(spec, side):
        spec.body(f"{side}_foot").name = f"{side}_ankle"
        ankle = spec.body(f"{side}_ankle")
        ankle.add_site(name=f"{side}_marker")
        sole = ankle.add_body(name=f"{side}_plate")
        sole.add_joint(name=f"{side}_plate", axis=[1, 0, 0])
        sole.add_geom(type=mujoco.mjtGeom.mjGEOM_BOX, pos=[0, 0, -0.045], size=[0.1, 0.04, 0.015], mass=0.2)
        spec.delete(spec.geom(f"{side}_sole"))

    robot = Experiment(scenario(build(split_ankle)), driven=False).robot
    assert [robot.model.body(foot).name for foot in robot.feet] == ["left_plate", "right_plate"]


def test_it_says_which_encoders_it_assumes():
    def assumed(*changes):
        return [note for note in Experiment(scenario(build(*changes), REAL)).notes if "encoders" in note]

    assert "[left_spring, right_spring]" in assumed(sprung_knee)[0]
    assert assumed(sprung_knee, spring_sensors) == assumed(parallel_ankle) == []


def test_it_never_reads_a_joint_that_has_no_encoder():
    experiment = Experiment(
        scenario(build(parallel_ankle, sprung_knee, spring_sensors), REAL, {"duration": 0.3})
    )
    model, hidden, ends = experiment.robot.model, transmission_of(experiment.robot).hidden, []
    assert {"left_spring", "left_ankle_roll"} < {model.joint(joint).name for joint in hidden}
    for spoilt in (False, True):
        episode, controller = Episode(experiment, record=False), experiment.make_controller()
        for _ in episode.calls(controller):
            if spoilt:
                episode.loop.sensed.qpos[model.jnt_qposadr[hidden]] = np.nan
                episode.loop.sensed.qvel[model.jnt_dofadr[hidden]] = np.nan
        ends.append(episode.data.qpos.copy())
    assert ends[0].tolist() == ends[1].tolist()


def two_motors_in_one_loop(spec, side):
    geared_hip(spec, side)
    spec.add_actuator(trntype=mujoco.mjtTrn.mjTRN_JOINT, target=f"{side}_hip_pitch")


def pulling_only(spec, side):
    tendon_ankle(spec, side)
    for motor in ("pitch", "roll"):
        spec.actuator(f"{side}_ankle_{motor}").ctrlrange = [-40, 0]


def ball_screw(spec, side):
    geared_hip(spec, side)
    spec.joint(f"{side}_rotor").type = mujoco.mjtJoint.mjJNT_SLIDE


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (two_motors_in_one_loop, "to another motor"),
        (pulling_only, "can only pull"),
        (ball_screw, "sliding joint"),
    ],
)
def test_what_it_cannot_drive_is_refused(change, words):
    with pytest.raises(sealegs.InputError, match=words):
        sealegs.simulate(scenario(build(change)))
