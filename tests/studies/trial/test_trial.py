import itertools
import json
import shutil
import signal
import types
from pathlib import Path

import numpy as np
import pytest

import sealegs
from sealegs.files import Files
from sealegs.studies.runner.result_writer import ResultWriter
from sealegs.studies.runner.rows import refused_row, run_episode
from sealegs.studies.trial.findings import Findings, representative_failure
from sealegs.studies.trial.rate_trial import episode_duration
from sealegs.studies.trial.sea_conditions import Searched, exposure


def test_a_trial_resumes_reports_and_reruns_its_failure(cli):
    line = "trial workboat --heading 1.57 --episodes 12 --no-video --json --out o --set duration=8"
    line += " --set deck.sea.ramp=2 --set deck.friction=0.25"
    first = cli(line).json
    (limit,) = first["limits"]
    assert 0 < limit["low"] < limit["significant_height"] < limit["highest_tried"]

    results = Path("o/controller-1/results.csv")
    rows = results.read_text().splitlines(True)
    results.write_text("".join(rows[:6]) + rows[6][:20])
    assert cli(line).json == first
    assert sorted(results.read_text().splitlines(True)) == sorted(rows)

    rerun = Path("o/report.html").read_text().split("<code>sealegs ")[1].split("</code>")[0]
    assert cli(f"{rerun} --no-video").status == 1
    assert (limit["rate"], limit["peak_period"]) == (pytest.approx(-np.log(0.9) * 3600 / 8, rel=0.01), 6.5)
    assert cli(f"{line} --heading 0.5").json["limits"][0] == limit
    assert "different campaign" in cli(line.replace("0.25", "0.3")).err


RATED = "trial workboat --rate 60 --heading 1.57 --period 4.8 --no-video --json --set duration=6"
RATED += " --set deck.sea.ramp=2 --set deck.friction=0.2"


def saved_rows(folder):
    return {
        (path.parent.name, row)
        for path in Path(folder).glob("*/results.csv")
        for row in path.read_text().splitlines()[1:]
    }


def test_a_trial_by_rate_counts_its_rows_resumes_and_is_extended(cli, monkeypatch):
    first = cli(f"{RATED} --hours 0.015 --out o").json
    (limit,), (sweep,) = first["limits"], Path("o").glob("controller-1-*")
    with pytest.warns(UserWarning, match="holds"):
        results = sealegs.load_sweep(sweep).results
    assert limit["failures"] == (results["passed"] == 0).sum() > 0
    ends = np.fmin(results["failure_time"], results["time"])
    assert limit["hours"] == pytest.approx((ends - 2).clip(0).sum() / 3600, abs=1e-4)
    assert results["time"].sum() <= 0.015 * 3600

    add, count = ResultWriter.add, itertools.count()
    with monkeypatch.context() as patch:
        patch.setattr(
            ResultWriter,
            "add",
            lambda *row: add(*row) if next(count) < 6 else signal.raise_signal(signal.SIGINT),
        )
        assert cli(f"{RATED} --hours 0.015 --out stopped").status != 0
    assert len(saved_rows("stopped")) == 6
    assert cli(f"{RATED} --hours 0.015 --out stopped --jobs 1").json["limits"] == first["limits"]

    before = saved_rows("o")
    Path("waves.csv").write_text("Hs,Tp\n0.1,5\n9,5\n0.1,12\n0.1,5.5\n")
    more = cli(
        f"{RATED} --hours 0.02 --period 6 --climate waves.csv --set deck.sea.criteria.roll=0.01 --out o"
    ).json
    assert before < saved_rows("o")
    assert more["limits"][0]["episodes"] == sum("4.8" in folder for folder, _ in saved_rows("o"))
    assert any("episodes last 6 s" in warning for warning in more["warnings"])
    assert more["limits"][0]["ship_criterion"] == "roll"
    assert [more["operability"][0][key] for key in ("share", "outside")] == [0.5, 0.25]
    for table in ("limits.csv", "operability.csv"):
        assert {"vessel", "position", "job", "friction", "hardware", "rate"} < set(
            Path("o", table).read_text().splitlines()[0].split(",")
        )


def test_a_second_policy_joins_a_standing_trial_from_python(published):
    options = {
        "rate": 60,
        "headings": [1.57],
        "periods": [4.8],
        "hours": 0.002,
        "highest": 1.0,
        "video": False,
    }
    options["overrides"] = {"duration": 3.0, "deck.sea.ramp": 1.0, "initial.heading": 0.0}
    with pytest.warns(UserWarning, match="episodes last 3 s"):
        first = sealegs.trial("g1-stand", "o", controllers=["g1-ppo"], **options)
        both = sealegs.trial("g1-stand", "o", controllers=["g1-fastsac", "g1-ppo"], **options)
    assert both.limits[1] == first.limits[0]
    assert first.limits[0]["person_interruptions_per_minute"] > 0
    assert "A person" in Path("o/report.html").read_text()


@pytest.mark.parametrize(
    ("changes", "hours", "duration"),
    [
        ({}, None, 600),
        ({}, 0.5, 300),
        ({"duration": 20.0}, None, 20),
        ({"pushes.0.force": 50.0}, None, 60),
        ({"gait.turn_rate": 0.0, "gait.speed": 0.1}, None, 60),  # it would walk off the deck
        ({"gait.turn_rate": 0.0, "deck.outline": []}, None, 60),  # even where that has no known edge
        ({"gait.turn_rate": 0.02, "deck.outline": []}, None, 60),  # an arc would become a wide circle
        ({"gait.kind": "stand", "deck.outline": []}, None, 600),
    ],
)
def test_only_a_job_that_can_go_on_is_lengthened(changes, hours, duration):
    assert episode_duration(sealegs.load("workboat", changes), hours) == duration


def test_the_time_at_risk_ends_at_the_first_failure_that_counts():
    row = {"outcome": "walked", "passed": False, "deck_followed": True, "time": 600.0, "failure_time": 106.0}
    assert (exposure(row, 6.0, False), exposure(row, 6.0, True)) == ((100, True), (594, False))
    assert exposure(refused_row(sealegs.InputError("")), 6.0, True) == (0, True)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("case-a", "[deck.sea]"),
        ("workboat --period 5", "need a rate"),
        ("workboat --rate 100", "0.01 to 60"),
        ("workboat --rate 1 --episodes 9", "by hours"),
        ("workboat --rate 1 --period 5 --hours 0.001", "one episode of 60 s"),
        ("workboat --rate 1 --heading 1 --period 5 --period 1.2 --highest 1", "outside the periods"),
        ("workboat --rate 1 --set deck.sea.seed=3", "same waves"),
        ("workboat --rate 1 --climate absent.csv", "no such climate"),
    ],
)
def test_a_trial_that_cannot_be_run_is_refused_before_anything_is_written(cli, line, words):
    assert cli(f"trial {line} --out o").refused(words)
    assert not Path("o").exists()


def test_a_failure_is_chosen_where_the_worst_period_has_no_limit():
    """Its range may end below another period's limit."""
    limits = [
        {"controller": "a", "heading": 0.0, "significant_height": None, "low": 1.0, "highest_tried": 2.0},
        {"controller": "a", "heading": 0.0, "significant_height": 3.0, "low": 2.5, "highest_tried": 9.0},
    ]
    fall = {"outcome": "fell", "passed": False, "error": None, "height": 4.0, "time": 9.0}
    fall |= {"fall_time": 9.0, "failure_time": 9.0}
    conditions = [types.SimpleNamespace(controller="a", rows=rows) for rows in ([], [fall])]
    tested = {"a": types.SimpleNamespace(searched=Searched(conditions, {}, []))}
    found = Findings(None, tested, limits, [], 1.0, True, False, {}, {}, [])
    assert representative_failure(found) == (conditions[1], fall)


def test_a_saved_trial_by_rate_opens_and_is_extended(root, cli):
    shutil.copytree(root / "tests/saved/3/rated-trial", "o")
    (saved,), before = json.loads(Path("o/trial.json").read_text())["limits"], saved_rows("o")
    (limit,) = cli(f"{RATED} --hours 0.015 --out o").json["limits"]
    assert all(limit[key] == saved[key] for key in ("episodes", "hours", "failures", "falls"))
    assert saved["low"] <= limit["significant_height"] <= saved["high"]
    assert cli(f"{RATED} --hours 0.017 --out o").status == 0
    assert {(folder, f"{row},,,") for folder, row in before} < saved_rows("o")  # with the new columns empty


def test_episodes_end_at_their_first_failure_unless_only_falls_count(cli):
    line = f"{RATED} --set duration=20 --set task.distance=0.001 --hours 0.006 --highest 0.3 --out o"
    (every,), (falls,) = (cli(line + more).json["limits"] for more in ("", " --falls-only"))
    assert (every["failures"], every["falls"], falls["failures"]) == (every["episodes"], 0, 0)
    with pytest.warns(UserWarning, match="holds"):
        cut, whole = (sealegs.load_sweep(path).results["time"] for path in sorted(Path("o").glob("contr*")))
    assert cut.max() < 10 < whole.min()


def test_a_robot_that_always_fails_is_judged_only_in_the_seas_that_were_tried(cli):
    Path("broken.py").write_text("def Broken(setup):\n    raise ValueError('no')\n")
    line = f"{RATED} --controller broken.py:Broken --hours 0.02 --jobs 1 --out o"
    found = cli(f"{line} --highest 30").json
    (limit,), warnings = found["limits"], " ".join(found["warnings"])
    assert (limit["significant_height"], limit["high"], limit["falls"]) == (
        0,
        pytest.approx(0.72, abs=0.01),
        0,
    )
    assert found["headlines"][0].endswith("every episode ended in an error: ValueError: no")
    assert "episodes of broken.py:Broken" in warnings and "sealegs check" in warnings
    assert cli(f"{line} --highest 3").refused("--highest")


def test_a_long_stand_may_step_no_more_than_a_short_one():
    keys = {
        "gait.kind": "stand",
        "duration": 200.0,
        "controller.name": "robust",  # which marks time on point feet
        "task.stop_after": 0.0,
    }
    row = run_episode(Files(), sealegs.load("sway", keys))
    assert (row["failure_time"], row["off_task_reason"][:8]) == (pytest.approx(12, abs=0.5), "standing")
