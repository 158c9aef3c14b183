import numpy as np
import pytest

import sealegs
from sealegs.files import Files
from sealegs.scenarios.loader import built_in_names
from sealegs.studies.runner.rows import run_episode

ROBUST = {"controller.name": "robust"}
MEASURED = ROBUST | {"controller.deck_knowledge": "measured"}
IN_PLACE = {"gait.kind": "in-place"}


@pytest.mark.parametrize("case", ["case-a", "case-b"])
@pytest.mark.parametrize("knowledge", ["preview", "measured"])
def test_undisturbed_it_keeps_the_commanded_period_and_step(walk, case, knowledge):
    run = walk(case, ROBUST, {"controller.deck_knowledge": knowledge})
    assert run.summary.passed
    assert run.steps["duration"][5:] == pytest.approx(run.scenario.gait.step_period, rel=0.02)
    assert run.summary.step_error_max <= 0.010


@pytest.mark.parametrize("force", [600.0, -600.0])
def test_it_survives_a_push_at_every_phase_where_paper_does_not(walk, force):
    def survives(controller):
        pushes = ({"pushes.0.force": force, "pushes.0.time": 2 + phase / 20} for phase in range(8))
        return [
            walk("case-a", {"duration": 6.0, "controller.name": controller}, p).summary.walked for p in pushes
        ]

    assert all(survives("robust"))
    assert not all(survives("paper"))


def test_it_steps_sooner_after_a_push(walk):
    assert walk("case-a", ROBUST, {"duration": 4.0, "pushes.0.force": 900.0}).steps["duration"].min() < 0.25


def test_qp_keeps_commands_within_the_limits_that_it_is_told(walk):
    changes = ROBUST | {"duration": 4.0, "pushes.0.force": 500.0, "deck.friction": 2.0}
    free, held = (
        walk("case-a", changes, told)
        for told in ({}, {"controller": {"torque_limit": 125.0, "friction": 0.3}})
    )

    def friction_used(run):
        x, z = run.trajectory["forces"].sum(axis=1).T
        return np.percentile(np.abs(x) / np.maximum(z, 1), 99.5)

    assert held.summary.walked
    assert held.summary.torque_max <= 125 + 1e-6 < free.summary.torque_max
    assert friction_used(held) < 0.31 < friction_used(free)


def test_qp_is_plain_linearization_where_no_limit_binds(walk):
    default, loose = (
        walk("case-a", ROBUST, {"duration": 2.0}, told) for told in ({}, {"controller.friction": 0.9})
    )
    assert np.array_equal(default.trajectory["torque"], loose.trajectory["torque"])
    assert np.abs(default.trajectory["com"][:, 1] - 0.81).max() < 2e-4


def test_it_follows_a_changing_speed_command(walk):
    run = walk(
        "case-a",
        ROBUST,
        {"duration": 12.0, "gait.changes": [{"time": 4.0, "speed": 1.0}, {"time": 8.0, "speed": -0.4}]},
    )
    for end, speed in ((4, 0.5), (8, 1.0), (12, -0.4)):
        steps = (run.steps["time"] > end - 1.5) & (run.steps["time"] < end - 0.1)
        assert run.steps["length"][steps].sum() / run.steps["duration"][steps].sum() == pytest.approx(
            speed, rel=0.1
        )


@pytest.mark.parametrize("knowledge", ["measured", "none", "preview"])
def test_only_a_preview_lets_the_decks_future_change_earlier_torques(walk, knowledge):
    def torques(jolt):
        points = [[0.0, 0.0], [0.5, 1.0], [1.0, -1.0], [2.0, 0.0], [2.2, jolt], [2.4, 0.0]]
        deck = {axis: {"kind": "profile", "accelerations": points} for axis in ("x", "z")}
        return walk(
            "case-a", ROBUST, {"duration": 2.5, "deck": deck, "controller.deck_knowledge": knowledge}
        ).trajectory["torque"]

    first, second = torques(3.0), torques(-3.0)
    assert np.array_equal(first[:2000], second[:2000]) == (knowledge != "preview")
    assert np.abs(first - second)[2000:].max() > 1


def test_with_no_deck_sensor_the_controller_is_shown_no_deck():
    seen = []
    scenario = sealegs.load("ship-rough", {"duration": 0.05, "controller.deck_knowledge": "none"})
    run = sealegs.simulate(scenario, lambda model, data: seen.append(np.r_[data.qpos[7:], data.qvel[7:]]))
    assert not np.any(seen)
    assert run.trajectory["qpos"][:, 7:].all()


@pytest.mark.parametrize("case", ["case-a", "case-b"])
def test_it_walks_rabbit_where_paper_falls(walk, case):
    assert walk(case, ROBUST, {"robot.model": "rabbit"}).summary.passed
    assert not walk(case, {"robot.model": "rabbit"}).summary.walked


@pytest.mark.parametrize("name", built_in_names())
def test_every_built_in_scenario_walks(walk, name, request):
    if sealegs.load(name).robot.model == "g1":
        request.getfixturevalue("published")
    assert walk(name).summary.passed


def test_it_steps_in_place_through_sway_heave_and_pitch(walk):
    amplitudes = {"x": (0.5, 5.0), "z": (1.0, 6.0), "pitch": (np.radians(10), 7.0)}
    deck = {
        axis: {"kind": "sine", "amplitude": a, "period": period} for axis, (a, period) in amplitudes.items()
    }
    run = walk("case-a", MEASURED, IN_PLACE, {"duration": 60.0, "deck": deck})
    assert run.summary.passed
    assert np.abs(run.steps["position"]).max() < 1.0


def test_it_steps_in_place_through_the_earthquake(walk, recordings):
    deck = {"kind": "recording", "file": recordings / "earthquake.csv", "column": "Displacement"}
    run = walk("case-a", MEASURED, IN_PLACE, {"duration": 46.83, "deck.x": deck})
    assert run.summary.passed
    assert np.abs(run.steps["position"]).max() < 0.5


def test_it_steps_in_place_through_the_vessels_sway_heave_and_roll(recordings):
    axes = {"x": ("Y", "m", 1), "z": ("Z", "m", -1), "pitch": ("Alpha", "deg", 1)}
    deck = {
        axis: {
            "kind": "recording",
            "file": recordings / "vessel.csv",
            "column": column,
            "unit": unit,
            "sign": sign,
        }
        for axis, (column, unit, sign) in axes.items()
    }
    row = run_episode(
        Files(), sealegs.load("case-a", MEASURED | IN_PLACE | {"duration": 359.86, "deck": deck})
    )
    assert (row["outcome"], row["deck_followed"]) == ("walked", True)
    assert abs(row["mean_speed"]) < 0.005


def test_it_walks_nine_in_ten_buoy_windows_at_the_commanded_speed(buoy):
    scenario = sealegs.load("case-a", MEASURED | {"duration": 60.0, "deck.x": buoy})
    results = sealegs.sweep(scenario, {"deck.x.start": "600:9600:31"}, "out", report=False).results
    assert results["passed"].mean() >= 0.9
