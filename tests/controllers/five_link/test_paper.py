from pathlib import Path

import mujoco
import numpy as np
import pytest

import sealegs

CASES = ["case-a", "case-b"]


def assert_tracks_the_orbit(summary):
    assert summary.passed
    assert summary.step_error_max <= 0.010
    assert summary.x_sc_error_max <= 0.005
    assert summary.momentum_error_max <= 0.5
    assert summary.com_height_error_max <= 0.002
    assert summary.deck_error_max <= 1e-4


@pytest.mark.parametrize("case", CASES)
def test_case_walks_a_minute_on_its_orbit_and_in_phase_with_the_deck(walk, case):
    run = walk(case, {"duration": 60.0})
    assert_tracks_the_orbit(run.summary)
    assert run.steps["time"] == pytest.approx(run.scenario.gait.step_period * run.steps["step"])
    feet = run.trajectory["feet"][..., 0]
    assert (feet[:, 0] < feet[:, 1]).all() == (case == "case-b")


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize(("x", "momentum"), [(0.03, 3.0), (-0.03, -3.0), (0.03, -3.0), (-0.03, 3.0)])
def test_case_recovers_from_a_start_off_the_orbit(walk, case, x, momentum):
    run = walk(case, {"duration": 6.0, "initial.x_offset": x, "initial.momentum_offset": momentum})
    start = run.trajectory["alip_state"][0] - run.trajectory["alip_orbit"][0]
    assert start == pytest.approx([x, momentum], abs=2e-3)
    assert run.summary.walked
    assert np.abs(run.steps["length"] - run.steps["nominal_length"])[-4:].max() < 0.010


@pytest.mark.parametrize("case", CASES)
def test_both_gaits_walk_a_minute_on_the_buoy(walk, buoy, case):
    run = walk(case, {"duration": 60.0, "deck.x": buoy | {"start": 1200.0}})
    assert run.summary.passed
    assert np.ptp(run.trajectory["deck"][:, 0]) > 1.0


def test_least_norm_gain_walks_but_less_accurately(walk):
    placed, least = (walk("case-a", {"controller.gain": gain}).summary for gain in ("place", "optimize"))
    assert least.walked
    assert least.step_error_max > 3 * placed.step_error_max


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"pushes.0.force": 150.0, "pushes.0.time": 0.5, "robot.payload": 3.0, "robot.actuation_delay": 0.002},
    ],
)
def test_plain_mujoco_steps_from_any_saved_row_to_the_next(walk, changes):
    walk("case-a", {"duration": 1.3}, changes).save("run", video=False)
    model, saved = mujoco.MjModel.from_xml_path("run/model.xml"), dict(np.load("run/trajectory.npz"))
    data = mujoco.MjData(model)
    for row in np.random.default_rng(0).permutation(len(saved["time"]) - 1):
        data.qpos, data.qvel, data.ctrl = (saved[name][row] for name in ("qpos", "qvel", "ctrl"))
        mujoco.mj_step(model, data)
        assert np.array_equal(
            np.r_[data.qpos, data.qvel], np.r_[saved["qpos"][row + 1], saved["qvel"][row + 1]]
        )


@pytest.mark.parametrize("controller", ["paper", "robust"])
def test_python_callback_agrees_with_the_compiled_loop(controller):
    scenario = sealegs.load("case-a", {"controller.name": controller})
    compiled = sealegs.simulate(scenario).trajectory
    called = sealegs.simulate(scenario, sealegs.Simulation(scenario).controller).trajectory
    for channel in ("qpos", "qvel", "ctrl"):
        np.testing.assert_allclose(called[channel], compiled[channel], rtol=0, atol=1e-6)


def test_controller_walks_under_mujocos_own_hook(walk):
    expected, simulation = walk("case-a").trajectory["qpos"], sealegs.Simulation("case-a")
    mujoco.set_mjcb_control(simulation.control)
    try:
        mujoco.mj_step(simulation.model, simulation.data, len(expected) - 1)
        with pytest.raises(sealegs.InputError, match="set_mjcb_control"):
            sealegs.simulate("case-b")
    finally:
        mujoco.set_mjcb_control(None)
    assert simulation.data.qpos == pytest.approx(expected[-1], abs=1e-6)


def test_own_loop_is_told_when_the_decks_motion_runs_out():
    simulation = sealegs.Simulation("case-a")
    simulation.data.time = 10.01
    with pytest.raises(sealegs.InputError, match="duration"):
        simulation.drive(simulation.model, simulation.data)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"deck.friction": 0.05}, "slip"),
        ({"robot.torque_limit": 100.0}, "trunk down"),  # its feet slip too, but only once it has sunk
        ({"gait.com_height": 1.07, "pushes.0.force": 300.0, "deck.friction": 5.0}, "singular leg"),
        ({"controller.kd": 1e5, "robot.torque_limit": 1e6}, "diverged"),
    ],
)
def test_a_fall_is_a_result_with_a_time_and_a_cause(walk, changes, cause):
    run = walk("case-a", changes)
    assert (run.summary.outcome, run.summary.fall_cause) == ("fell", cause)
    assert run.summary.fall_time == pytest.approx(len(run.trajectory["time"]) / 1000)
    run.save("run", video=False)
    assert sealegs.load_run("run").summary == run.summary
    assert not Path("MUJOCO_LOG.TXT").exists()


@pytest.mark.parametrize(
    ("changes", "late"), [({"robot.leg_mass_scale": 4.0}, False), ({"robot.joint_damping": 1.0}, True)]
)
def test_stance_switches_on_contact_and_not_on_the_clock(walk, changes, late):
    run = walk("case-a", changes)
    assert run.summary.walked
    assert (run.summary.step_period_mean > 0.4) == late
    assert abs(run.summary.step_period_mean - 0.4) > 0.001


def test_the_deck_term_is_what_static_alip_lacks(walk):
    assert_tracks_the_orbit(
        walk("case-a", {"controller.name": "static-alip", "deck.x.kind": "still"}).summary
    )
    assert walk("case-a", {"controller.name": "static-alip"}).summary.step_error_max > 0.1


def test_static_alip_is_fair_on_a_deck_that_merely_travels(walk):
    cruising = {"kind": "profile", "speed": 20.0, "accelerations": [[0, 0], [1, 0]]}
    summary = walk("case-a", {"controller.name": "static-alip", "deck.x": cruising}).summary
    assert summary.walked
    assert summary.step_error_max < 0.01
