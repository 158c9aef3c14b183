import mujoco
import numpy as np
import pinocchio as pin
import pytest

import sealegs
from sealegs.assembly.experiment import Experiment
from sealegs.compiled.jit import new
from sealegs.controllers.five_link.constrained import Constrained, constrain
from sealegs.controllers.five_link.nominal import evaluate, make_nominal
from sealegs.validation.links import INPUT_MATRIX, LinkState

# (mass, length, centre of mass, inertia) of trunk, thigh and shank
LINKS = {
    "paper": [
        (m, length, length / 2, m * length**2 / 12) for m, length in ((38, 0.63), (0.3, 0.4), (0.3, 0.4))
    ],
    "rabbit": [(12, 0.63, 0.24, 1.33), (6.8, 0.4, 0.11, 0.47), (3.2, 0.4, 0.24, 0.2)],
}
STATES = np.random.default_rng(0).uniform(-2, 2, (20, 2, 7))


def pinocchio_robot(trunk, thigh, shank):
    model = pin.Model()

    def below(distance):
        return pin.SE3(np.eye(3), np.array([0.0, 0.0, -distance]))

    def add_link(parent, drop, link, direction):
        joint = model.addJoint(parent, pin.JointModelRY(), below(drop), f"joint{model.njoints}")
        inertia = pin.Inertia(link[0], np.array([0.0, 0.0, direction * link[2]]), link[3] * np.eye(3))
        model.appendBodyToJoint(joint, inertia, below(0))
        return joint

    slides = model.addJoint(
        model.addJoint(0, pin.JointModelPX(), below(0), "x"), pin.JointModelPZ(), below(0), "z"
    )
    base, feet = add_link(slides, 0, trunk, 1), []
    for side in ("left", "right"):
        knee = add_link(add_link(base, 0, thigh, -1), thigh[1], shank, -1)
        feet.append(model.addFrame(pin.Frame(side, knee, below(shank[1]), pin.FrameType.OP_FRAME)))
    return model, feet


@pytest.mark.parametrize("name", LINKS)
def test_controllers_terms_match_pinocchio(name):
    robot = Experiment(sealegs.load("case-a", {"robot.model": name})).orbit.linkage
    scratch, (model, feet) = mujoco.MjData(robot.model), pinocchio_robot(*LINKS[name])
    nominal, data, world = make_nominal(robot, scratch), model.createData(), pin.LOCAL_WORLD_ALIGNED
    terms = nominal.terms

    def same(ours, theirs):
        np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-9)

    for q, v in STATES:
        spin = evaluate(nominal, q, v)
        same(np.triu(terms.mass_matrix), np.triu(pin.crba(model, data, q)))
        same(terms.bias, pin.nonLinearEffects(model, data, q, v))
        same(spin, pin.computeCentroidalMomentum(model, data, q, v).angular[1])
        same(terms.com_jacobian, pin.jacobianCenterOfMass(model, data, q)[::2])
        pin.centerOfMass(model, data, q, v, 0 * v)
        same(terms.com_drift, data.acom[0][::2])
        for side, frame in enumerate(feet):
            same(terms.foot_jacobian[side], pin.computeFrameJacobian(model, data, q, frame, world)[[0, 2]])
            pin.forwardKinematics(model, data, q, v, 0 * v)
            same(
                terms.foot_drift[side],
                pin.getFrameClassicalAcceleration(model, data, frame, world).linear[::2],
            )


@pytest.mark.parametrize("stance", [0, 1])
def test_c_bar_and_b_bar_equal_the_constrained_system_solved_whole(stance):
    robot = Experiment(sealegs.load("case-a")).orbit.linkage
    scratch, out, geometry = mujoco.MjData(robot.model), new(Constrained), robot.geometry.copy()
    nominal, geometry.foot_radius = make_nominal(robot, scratch), 0.0
    torque, deck = np.array([20.0, -90.0, 3.0, 1.0]), np.array([7.0, -2.0])
    for q, v in STATES:
        evaluate(nominal, q, v)
        constrain(out, geometry, nominal.terms, stance, deck)
        acceleration, force = LinkState(q, v).stance_dynamics(stance, INPUT_MATRIX @ torque, deck)
        assert nominal.terms.mass_matrix @ acceleration + out.c_bar == pytest.approx(
            torque @ out.b_bar, abs=1e-7
        )
        assert out.force_gain @ torque + out.force_offset == pytest.approx(force, abs=1e-7)


def test_reset_map_gives_the_foot_the_decks_velocity_and_keeps_momentum_about_it():
    for q, v in STATES:
        before = LinkState(q, v)
        after, foot = LinkState(q, before.reset_map(1, np.array([0.47, 0.0]))), before.foot(1).position
        assert after.foot(1).velocity == pytest.approx([0.47, 0.0], abs=1e-9)
        assert after.angular_momentum(foot) == pytest.approx(before.angular_momentum(foot))
