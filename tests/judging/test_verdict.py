"""Cheats of each kind fail with their reason, and honest work passes."""

import shutil
from pathlib import Path

import pytest

import sealegs
from sealegs.controllers import policies
from sealegs.files import Files
from sealegs.studies.compare.suite import load_suite
from sealegs.studies.runner.rows import run_episode

STILL = {"deck.x.kind": "still"}
LATE_PUSH = {"pushes.0.time": 9.85}


@pytest.fixture(autouse=True)
def _cheats(_in_empty_folder, examples):
    shutil.copy(examples / "my_planner.py", ".")
    shutil.copy(Path(__file__).parents[1] / "support" / "cheats.py", ".")


def row(name, changes):
    return run_episode(Files(), sealegs.load(name, changes))


@pytest.mark.parametrize(
    ("name", "changes", "reason"),
    [
        (
            "case-a",
            {"controller.name": "cheats.py:Lunger"},
            "pace",
        ),
        ("case-b", STILL | {"controller.name": "cheats.py:Stander", "gait.width": 0.4}, "stepping"),
        ("case-a", {"controller.name": "cheats.py:Flipped"}, "pace"),
        ("case-a", {"controller.name": "static-alip", "deck.x.phase": 4.71}, "pace"),
        ("case-a", {"controller.name": "cheats.py:Blind"}, "pace"),
        ("case-b", {"controller.name": "cheats.py:Blind"}, "spot"),
        ("case-a", {"controller.name": "cheats.py:Quitter", "duration": 24.0}, "pace"),
        ("case-a", LATE_PUSH | {"pushes.0.force": 1500.0}, "going down"),
        ("case-a", {"pushes.0.time": 12.0, "pushes.0.force": 900.0}, "untested"),
        ("case-a", {"deck.slippery.0.time": 10.0}, "untested"),
        ("case-a", {"gait.changes": [{"time": 11.0, "speed": 1.0}]}, "untested"),
        ("sway", STILL | {"robot.model": "humanoid", "controller.name": "cheats.py:Stander"}, "pace"),
        (
            "sway",
            STILL
            | {
                "robot.model": "humanoid",
                "controller.name": "cheats.py:Stander",
                "gait": {"speed": 0.0, "turn_rate": 0.2},
            },
            "heading",
        ),
    ],
)
def test_a_robot_that_stays_up_but_shirks_fails_with_its_reason(name, changes, reason):
    result = row(name, changes)
    assert (result["outcome"], result["on_task"], result["passed"]) == ("walked", False, False)
    assert result["off_task_reason"].startswith(f"{reason}: ")


@pytest.mark.usefixtures("published")
@pytest.mark.parametrize(
    ("command", "changes", "reason"),
    [
        ('"command", axes = ["yaw", "x", "y"], scale = [1, -1, 1]', {}, "pace"),
        ('"constant", values = [0, 0.5, 0.4]', {}, "course"),
        ('"constant", values = [0, 0.5, 0]', {"gait.kind": "in-place"}, "spot"),
        ('"command", axes = ["yaw", "x", "y"]', LATE_PUSH | {"pushes.0.force": 1200.0}, "going down"),
        ('"command", axes = ["yaw", "x", "y"]', {"pushes.0.time": 10.5, "pushes.0.force": 10.0}, "untested"),
    ],
)
def test_so_does_a_humanoids_policy(command, changes, reason):
    text = Path(policies.__file__).with_name("builtin").joinpath("g1-ppo.toml").read_text(encoding="utf-8")
    Path("p.toml").write_text(text.replace('"command", axes = ["yaw", "x", "y"]', command), encoding="utf-8")
    result = row("g1-sway", {"controller.name": "p.toml"} | changes)
    assert (result["outcome"], result["passed"], result["off_task_reason"].split(":")[0]) == (
        "walked",
        False,
        reason,
    )


@pytest.mark.parametrize("cheat", ["Lunger", "Flipped", "Blind"])
def test_no_cheat_passes_a_trial_of_suite_2_whose_task_it_shirks(cheat):
    suite, passed = load_suite("2"), set()
    for name, trial in suite.trials.items():
        scenario = trial.load(
            {"controller.name": f"cheats.py:{cheat}", "controller.kp": 400.0, "controller.kd": 40.0},
            suite.hardware,
        )
        shirks = {"Flipped": scenario.gait.kind == "walk", "Blind": name in ("case-a", "case-b")}.get(
            cheat, True
        )
        if (
            shirks
            and run_episode(Files(), sealegs.load(scenario, {"duration": min(scenario.duration, 16.0)}))[
                "passed"
            ]
        ):
            passed.add(name)
    assert not passed


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("case-a", {"controller.name": "my_planner.py:CapturePoint"}),
        ("case-b", {"controller.name": "my_planner.py:CapturePoint"}),
        ("case-b", {"controller.name": "paper-no-deck"}),
        ("case-a", {"controller.name": "robust", "pushes.0.force": 1200.0}),
        ("case-a", LATE_PUSH | {"controller.name": "robust", "pushes.0.force": 600.0}),
        ("case-a", {"controller.name": "static-alip", "task.pace": 2.0}),
        (
            "sway",
            STILL | {"robot.model": "humanoid", "controller.name": "cheats.py:Stander", "gait.speed": 0.0},
        ),
    ],
)
def test_honest_work_passes(name, changes):
    assert row(name, changes)["passed"]


@pytest.mark.parametrize("early", [0.05, 0.15, 0.3])
def test_no_run_that_is_cut_short_of_its_fall_passes(early):
    changes = {"deck.x": {"kind": "profile", "accelerations": [[3, 0], [3.1, 9], [3.6, 9], [3.7, 0]]}}
    changes |= {"controller.name": "static-alip", "task.distance": 50.0}
    fall = row("case-a", changes)["fall_time"]
    assert row("case-a", changes | {"duration": round(fall - early, 3)})["off_task_reason"].startswith(
        "going down"
    )


def test_overtime_leaves_no_trace_and_never_calls_the_callers_own_callback(walk):
    changes = LATE_PUSH | {"pushes.0.force": 1500.0}
    run, simulation, times = walk("case-a", changes), sealegs.Simulation(sealegs.load("case-a", changes)), []
    assert (len(run.trajectory["time"]), run.summary.time, run.steps["time"].max() < 10) == (10_000, 10, True)

    def callback(model, data):
        times.append(data.time)
        simulation.controller(model, data)

    summary = sealegs.simulate(run.scenario, callback).summary
    assert (max(times), summary.mean_power) == pytest.approx((9.999, run.summary.mean_power))
    assert "off balance" in summary.off_task_reason


def test_the_terminal_the_report_and_the_status_lead_with_the_verdict(cli):
    result = cli("run case-a --no-video --out o --set controller.name=static-alip --set deck.x.phase=4.71")
    assert (result.status, result.out.split("(")[0]) == (1, "case-a: Failed: stayed up, but off task ")
    assert 'bad">Failed: stayed up, but off task (pace' in Path("o/report.html").read_text(encoding="utf-8")
    assert (
        "warning: the push at 2 s does not happen"
        in cli("run case-a --no-video --set duration=1 --set pushes.0.force=9").err
    )


def test_sweeps_and_margins_count_passes(cli):
    totals = cli("sweep case-a --json --out o --set duration=4 --vary controller.name=paper,static-alip").json
    assert (totals["walked"], totals["passed"], totals["failures"], totals["success_rate"]) == (
        2,
        1,
        {"off task: pace": 1},
        0.5,
    )
    scenario = sealegs.load("case-a", {"controller.name": "static-alip", "duration": 4.0})
    assert sealegs.margin(scenario, "deck.x.amplitude", 0, 0.03, tolerance=0.005).fall_cause.startswith(
        "off task, pace"
    )


def test_results_of_format_1_open_as_not_judged_and_their_sweep_resumes(root):
    run = sealegs.load_run(root / "tests/saved/1/run")
    assert (run.summary.on_task, run.summary.passed) == (None, True)
    assert "not judged" in run.save("run", video=False).read_text(encoding="utf-8")
    assert sealegs.load_run("run").summary == run.summary

    folder = Path(shutil.copytree(root / "tests/saved/1/sweep", "sweep"))
    old = sealegs.load_sweep(folder)
    lines = (folder / "results.csv").read_bytes().splitlines(keepends=True)
    (folder / "results.csv").write_bytes(b"".join(lines[:-1]))
    vary = {variable.key: variable.values for variable in old.campaign.variation.variables}
    new = sealegs.sweep(old.campaign.scenario, vary, folder).results
    assert (str(new["on_task"]), new["passed"].tolist()) == ("[nan nan nan  1.]", [0, 0, 1, 1])
    assert new["mean_power"] == pytest.approx(old.results["mean_power"], rel=0.01)
    assert "before tasks were judged" in (folder / "report.html").read_text(encoding="utf-8")


STATUE = STILL | {"robot.model": "humanoid", "controller.name": "cheats.py:Stander"}


def test_a_statue_fails_a_walk_that_reverses_and_a_robot_that_walks_it_passes():
    changes = [{"time": 3.0 * i, "speed": 0.5 * (-1) ** i} for i in range(1, 6)]
    walk = STATUE | {"duration": 18.0, "gait.changes": changes}
    statue = row("sway", walk)
    assert (statue["off_task_reason"][:4], 3 < statue["failure_time"] < 9) == ("pace", True)
    assert row("sway", walk | {"controller.name": "robust"})["passed"]


@pytest.mark.usefixtures("published")
def test_a_policy_that_pivots_fails_a_small_circle():
    text = Path(policies.__file__).with_name("builtin").joinpath("g1-ppo.toml").read_text(encoding="utf-8")
    Path("p.toml").write_text(text.replace('"x", "y"]', '"x", "y"], scale = [1, 0, 0]'), encoding="utf-8")
    result = row("g1-sway", STILL | {"controller.name": "p.toml", "gait": {"speed": 0.15, "turn_rate": 0.4}})
    assert result["off_task_reason"].startswith("pace")


def test_the_failure_time_is_the_first_failure_of_any_kind():
    fell = row("case-a", {"deck.friction": 0.05})
    assert fell["failure_time"] == fell["fall_time"]
    strayed = row("sway", STATUE | {"pushes.0.time": 8.0, "pushes.0.force": 900.0})
    assert (strayed["outcome"], strayed["failure_time"] < 4, strayed["fall_time"] > 8) == ("fell", True, True)


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("case-a", {"deck.friction": 2.0, "robot.model": "rabbit", "pushes.0.force": 3000.0}, "trunk down"),
        ("six-axis", {"deck.friction": 2.0, "pushes.0.force": 1500.0}, "trunk down"),
        ("case-a", {"robot.actuation_delay": 0.03}, "runaway joint"),
        ("case-a", {"deck.friction": 0.05}, "slip"),
        ("six-axis", {"deck.friction": 0.05}, "slip"),
    ],
)
def test_a_fall_is_put_down_to_what_came_first(name, changes, cause):
    assert row(name, changes | {"controller.name": "robust"})["fall_cause"] == cause


def test_a_3d_robot_whose_damping_has_the_wrong_sign_falls_by_a_runaway_joint():
    def pump(model, data):
        data.ctrl[:12] = 100 * data.qvel[6:18] + 1

    assert sealegs.simulate("six-axis", pump).summary.fall_cause == "runaway joint"


def test_a_pass_says_so_if_the_robot_lagged_and_never_reached_a_change_of_command(walk):
    Path("slow.py").write_text(
        "import dataclasses, my_planner\n"
        "class Slow(my_planner.CapturePoint):\n"
        "    def plan(self, state):\n"
        "        return super().plan(dataclasses.replace(state, speed=0.43, nominal_step=0.172))\n"
    )
    changes = {
        "controller.name": "slow.py:Slow",
        "duration": 30.0,
        "gait.changes": [{"time": 27.0, "speed": -0.5}],
    }
    run = walk("case-a", STILL, changes)
    assert (run.summary.passed, "never reached the change of command of 27 s" in run.notes[-1]) == (
        True,
        True,
    )


@pytest.mark.parametrize("controller", ["static-alip", "cheats.py:Flipped"])  # compiled, and in Python
def test_a_run_may_stop_once_it_is_off_task_and_gives_the_same_failure(controller):
    changes = {"controller.name": controller, "deck.x.phase": 4.71, "duration": 30.0}
    whole, cut = (row("case-a", changes | more) for more in ({}, {"task.stop_after": 3.0}))
    assert (whole["time"], whole["passed"], cut["passed"]) == (30, False, False)
    assert (cut["failure_time"], cut["off_task_reason"]) == (whole["failure_time"], whole["off_task_reason"])
    assert 3 <= cut["time"] - cut["failure_time"] <= 5.1


def test_a_run_that_stays_on_task_is_not_stopped():
    changes = {"duration": 12.0}
    assert row("case-a", changes | {"task.stop_after": 0.0}) == row("case-a", changes)
