"""Standing as a job, and steps that stay low."""

from pathlib import Path

import numpy as np
import pytest

import sealegs
from sealegs.assembly.experiment import Experiment
from sealegs.controllers import policies
from sealegs.controllers.biped import scaling, tuning
from sealegs.controllers.policies.clocks import make_waves, read_wave
from sealegs.controllers.policies.schema import Clock
from sealegs.files import Files
from sealegs.studies.runner.rows import run_episode

FILES = Files()
CALM = {"deck.sea.significant_height": 0.0, "duration": 14.0}


def row(name, changes):
    return run_episode(FILES, sealegs.load(name, changes))


@pytest.mark.usefixtures("published")
class TestG1:
    @pytest.mark.parametrize("policy", ["g1-ppo", "g1-fastsac"])
    def test_it_stands_a_minute_on_the_workboat_without_a_step_or_creep(self, policy):
        result = row("g1-stand", {"controller.name": policy})
        assert [result[key] for key in ("passed", "steps", "interruptions", "failure_time")] == [
            True,
            0,
            0,
            None,
        ]
        assert result["slip_max"] < 0.01

    def test_each_burst_of_recovery_steps_is_one_interruption(self):
        pushes = [{"time": 2.0, "force": 150.0}, {"time": 12.0, "force": -150.0}]
        result = row("g1-stand", CALM | {"controller.name": "g1-fastsac", "pushes": pushes})
        assert (result["passed"], result["interruptions"], result["steps"] >= 2) == (True, 2, True)

    def test_steering_fetches_it_back_only_once_it_has_strayed(self, walk):
        push = {"pushes.0.force": 150.0, "controller.name": "g1-fastsac"}
        left, fetched = (walk("g1-stand", CALM, push, {"task.distance": d}).trajectory for d in (1.0, 0.4))
        assert not left["command"].any()
        assert (fetched["command"].any(), fetched["command"][-500:].any()) == (True, False)
        assert np.hypot(*fetched["place"][-1, :2]) < 0.2 < np.hypot(*left["place"][-1, :2])

    def test_its_clocks_run_on_when_it_is_to_step_in_place(self):
        result = row("g1-sway", {"gait": {"kind": "in-place", "steer": False}, "duration": 4.0})
        assert (result["passed"], result["steps"] >= 6, result["interruptions"]) == (True, True, None)


@pytest.mark.usefixtures("published")
def test_a_policy_whose_clocks_run_on_or_whose_gains_chatter_gets_a_warning():
    text = Path(policies.__file__).with_name("builtin").joinpath("g1-ppo.toml").read_text(encoding="utf-8")
    Path("p.toml").write_text(text.replace(', at_rest = "stop", rest_phase = 0.5', ""), encoding="utf-8")
    Path("q.toml").write_text('extends = "g1-ppo"\nkp = 40.0\nkd = 40.0', encoding="utf-8")
    for name, words in (("p.toml", "run on at rest"), ("q.toml", "too stiff for the time step")):
        with pytest.warns(UserWarning, match=words):
            Experiment(sealegs.load("g1-stand", {"controller.name": name, "duration": 1.0}))


def test_marking_time_is_not_standing(cli):
    result = cli(
        "run sway --no-video --json --set gait.kind=stand --set controller.name=robust --set duration=3"
    )
    assert (result.status, result.json["interruptions"]) == (1, 1)
    assert result.json["off_task_reason"].startswith("standing: ")
    assert result.json["failure_time"] == pytest.approx(0.6, abs=0.1)
    assert "robust cannot stand on point feet" in result.err
    stood = cli("run six-axis --no-video --json --set gait.kind=stand --set duration=1").json
    assert "Steps taken" in Path(stood["folder"], "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("keys", "phases"),
    [
        ({}, [0.1, 0.2, 0.3, 0.4, 0.5]),
        ({"at_rest": "stop"}, [0.1, 0.1, 0.1, 0.2, 0.3]),
        ({"at_rest": "stop", "rest_phase": 0.5}, [0.1, 0.5, 0.5, 0.0, 0.1]),
        ({"at_rest": "zero"}, [0.1, 0.25, 0.25, 0.4, 0.5]),
        ({"at_rest": "zero", "rest_below": 0.001}, [0.1, 0.2, 0.3, 0.4, 0.5]),
    ],
)
def test_a_clock_at_rest_runs_holds_parks_or_reads_zero(keys, phases):
    (wave,) = make_waves([Clock(term="clock", wave="cos", period=1.0, **keys)], may_rest=True)
    speeds = {0.1: 0.5, 0.2: 0.005, 0.3: 0.005, 0.4: 0.5, 0.5: 0.5}
    readings = [read_wave(wave, np.array([speed, 0, 0]), time) for time, speed in speeds.items()]
    assert readings == pytest.approx(np.cos(2 * np.pi * np.array(phases)))


@pytest.mark.parametrize("lift", [0.009, 0.004])
def test_a_gait_that_barely_lifts_its_feet_has_all_its_steps_and_they_are_no_slip(monkeypatch, lift):
    changes = {"robot.model": "humanoid", "controller.name": "robust", "duration": 5.0, "gait.speed": 0.3}
    high = row("sway", changes)
    steps = tuning.StepTuning(
        **vars(tuning.Tuning().steps) | {"clearance": lift / 0.82, "landing_speed": 0.02}
    )
    monkeypatch.setattr(scaling, "Tuning", lambda: tuning.Tuning(steps=steps, hurried_lift=1.0))
    run = sealegs.simulate(sealegs.load("sway", changes))
    assert run.trajectory["feet"][..., 2].max() < lift + 0.002
    assert (run.summary.steps, run.summary.passed) == (pytest.approx(high["steps"], abs=1), True)
    assert run.summary.slip_max < 0.01
