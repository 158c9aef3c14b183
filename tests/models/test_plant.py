import numpy as np
import pytest

import sealegs
from sealegs.assembly.experiment import Experiment

SHORT = {"duration": 1.0}


def plant(changes):
    return sealegs.Simulation(sealegs.load("case-a", changes)).model


@pytest.mark.parametrize("case", ["case-a", "case-b"])
@pytest.mark.parametrize(
    ("key", "value", "walks"),
    [
        ("robot.trunk_mass_scale", 0.5, True),
        ("robot.trunk_mass_scale", 2.0, True),
        ("robot.trunk_mass_scale", 3.0, False),
        ("robot.trunk_mass_scale", 0.01, False),
        ("deck.friction", 0.3, True),
        ("deck.friction", 0.1, False),
        ("deck.friction", 0.05, False),
    ],
)
def test_mass_and_friction_envelopes_from_both_sides(walk, case, key, value, walks):
    assert walk(case, {key: value}).summary.walked == walks


def test_mass_scales_multiply_and_carry_their_inertias():
    model = plant({"robot.mass_scale": 2.0, "robot.trunk_mass_scale": 0.5, "robot.leg_mass_scale": 3.0})
    assert model.body("trunk").subtreemass == pytest.approx(38 + 4 * 1.8)
    assert model.body("left_shank").inertia[0] == pytest.approx(6 * 0.004)


def test_payload_moves_the_trunks_centre_and_adds_inertia():
    trunk = plant({"robot.payload": 2.0, "robot.payload_x": 0.2, "robot.payload_z": -0.1}).body("trunk")
    assert trunk.mass == pytest.approx(40)
    assert trunk.ipos == pytest.approx([0.01, 0, 0.31])
    assert trunk.inertia.max() == pytest.approx(1.25685 + 38 * 2 / 40 * 0.05, rel=1e-5)


def test_drive_and_contact_keys_reach_the_plant():
    model = plant({"robot.joint_damping": 0.4, "robot.rotor_inertia": 0.03, "physics.contact_time": 0.01})
    assert model.dof_damping.tolist() == [0, 0, 0, 0.4, 0.4, 0.4, 0.4, 0]
    assert model.dof_armature[3:7].tolist() == [0.03] * 4
    assert model.pair_solref[:, 0].tolist() == [0.01] * 2


@pytest.mark.parametrize("controller", ["paper", "robust"])
def test_the_controller_is_told_nothing_of_the_plants_perturbations(controller):
    changes = {"robot": {"mass_scale": 2.0, "payload": 9.0, "torque_limit": 9.0, "rotor_inertia": 1.0}}
    torques = []
    for change in ({}, changes | {"deck.friction": 0.01}):
        simulation = sealegs.Simulation(sealegs.load("case-a", change | {"controller.name": controller}))
        simulation.controller(simulation.model, simulation.data)
        torques.append(simulation.data.ctrl[:4].tolist())
    assert torques[0] == torques[1]
    assert max(map(abs, torques[0])) > 50


def test_control_rate_holds_each_torque(walk):
    torque = walk("case-a", SHORT, {"controller.rate": 250.0}).trajectory["torque"]
    assert np.flatnonzero(np.diff(torque[:, 1])).tolist() == list(range(3, 999, 4))


def test_a_controller_can_touch_nothing_but_the_motors():
    def meddler(model, data):
        data.qpos[:], data.qvel[:], data.ctrl[4:], data.xfrc_applied[:] = 1.0, 1.0, 1.0, 99.0
        model.opt.gravity[:] = 0

    scenario = sealegs.load("case-a", {"duration": 0.1})
    meddled, idle = (
        sealegs.simulate(scenario, c).trajectory["qpos"] for c in (meddler, lambda model, data: None)
    )
    assert np.array_equal(meddled, idle)


def test_told_errors_change_the_preview_and_not_the_deck():
    told = {"deck_amplitude_scale": 2.0, "deck_period_scale": 1.25, "deck_phase_error": 0.5}
    experiment = Experiment(sealegs.load("case-a", {"controller": told}))
    preview = experiment.setup.deck_preview(0.1)
    assert preview[0, 0] == pytest.approx(0.06 * np.sin(2 * np.pi * 0.1 / 0.5 + 0.5))
    assert experiment.deck_trajectory.values[0, 0].max() == pytest.approx(0.03)
