import shutil
from pathlib import Path

import pytest

import sealegs

FAULTY = """
import os

class Faulty:
    def __init__(self, setup):
        self.fault = setup.options["fault"]
        assert self.fault != "init"

    def __call__(self, model, data):
        if data.time == 0:
            print("chatter")
        if data.time > 0.0105:
            if self.fault == "raise":
                return 1 / 0
            if self.fault == "poison":
                data.ctrl[1] = float("nan")
            if self.fault == "crash":
                os._exit(7)

class Lost:
    def __init__(self, setup):
        pass

    def plan(self, state):
        return None
"""


@pytest.fixture(autouse=True)
def _faulty_file(_in_empty_folder):
    Path("mine.py").write_text(FAULTY)


def test_a_whole_controller_on_plain_mujoco_walks(walk, examples):
    summary = walk(
        "sway", {"controller.name": f"{examples}/my_controller.py:Raibert", "duration": 6.0}
    ).summary
    assert summary.walked
    assert summary.mean_speed == pytest.approx(0.5, rel=0.1)


@pytest.mark.parametrize("key", ["controller.name", "controller.planner"])
def test_a_planner_steers_the_built_in_lower_layers(walk, examples, key):
    run = walk(
        "case-a", {key: f"{examples}/my_planner.py:CapturePoint", "duration": 4.0, "deck.x.kind": "still"}
    )
    assert run.summary.walked
    assert run.summary.step_error_max < 0.01


def test_a_controller_can_be_named_by_module(walk, examples, monkeypatch):
    monkeypatch.syspath_prepend(examples)
    assert walk("sway", {"controller.name": "my_planner:CapturePoint", "duration": 2.0}).summary.walked


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("raise", ['mine.py", line 14', "return 1 / 0", "ZeroDivisionError"]),
        ("poison", ["not finite"]),
        ("init", ["line 7"]),
    ],
)
def test_its_error_is_reported_as_its_own_and_the_run_is_saved(cli, fault, words):
    result = cli(
        f"run case-a --no-video --json --out o --set controller.name=mine.py:Faulty "
        f"--set controller.options.fault={fault}"
    )
    assert (result.status, result.json["fall_cause"]) == (1, "controller error")
    assert all(word in result.err for word in words)
    assert "episode.py" not in result.err
    assert sealegs.load_run("o").summary.error == result.json["error"]


def test_a_planner_that_returns_nothing_is_told_so(walk):
    assert (
        "plan() must return a finite step"
        in walk("case-a", {"controller.planner": "mine.py:Lost"}).summary.error
    )


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("mine.py:Fauty", ["did you mean 'Faulty'"]),
        ("lost.py:X", ["no such Python file"]),
        ("bad.py:X", ["line 2", "NameError"]),
    ],
)
def test_a_file_that_cannot_be_loaded_is_bad_input(cli, name, words):
    Path("bad.py").write_text("x = 1\ny = z\n")
    assert cli(f"run case-a --set controller.name={name}").refused(*words)


def test_a_sweep_carries_on_past_exceptions_nans_and_crashes(cli):
    result = cli(
        "sweep case-a --json --out o --set duration=0.05 --set controller.name=mine.py:Faulty "
        "--vary controller.options.fault=raise,crash,poison,none"
    )
    assert (result.status, result.json["walked"], result.json["fall_causes"]) == (
        0,
        1,
        {"controller error": 3},
    )
    errors = sealegs.load_sweep("o").results["error"]
    assert all(
        word in error for word, error in zip(["Zero", "killed", "not finite", ""], errors, strict=True)
    )
    assert "return 1 / 0" in Path("o/errors/0.txt").read_text()


def test_margin_takes_a_users_planner(examples):
    shutil.copy(examples / "my_planner.py", ".")
    scenario = sealegs.load("sway", {"controller.name": "my_planner.py:CapturePoint", "duration": 1.5})
    assert 60 < sealegs.margin(scenario, "robot.torque_limit", 300, 10, tolerance=20, jobs=1).margin < 130
