import csv
import html
import re
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import filelock
import numpy as np
import pytest
from scipy.stats import binomtest

import sealegs
from sealegs.scenarios.variation import make_variation
from sealegs.studies.sweep.statistics import variance_explained, wilson_interval

SHORT = sealegs.load("case-a", {"duration": 1.5, "sensors.velocity_noise": 0.002})
RANDOM = {"deck.friction": "0.02:0.3", "robot.payload": "0:10"}


def rows(folder):
    return Path(folder, "results.csv").read_bytes()


def test_grid_reports_rates_causes_and_the_key_that_matters(cli):
    result = cli(
        "sweep case-a --json --out o --set duration=2",
        *("--vary", "deck.friction=0.03,0.5", "--vary", "robot.payload=0:4:3"),
    )
    assert (result.status, result.json["walked"], result.json["fall_causes"]) == (0, 3, {"slip": 3})
    assert result.json["influence"] == {"deck.friction": 1.0, "robot.payload": 0.0}
    with Path("o/results.csv").open() as file:
        saved = list(csv.DictReader(file))
    assert [(row["robot.payload"], row["outcome"]) for row in saved[2:4]] == [
        ("4.0", "fell"),
        ("0.0", "walked"),
    ]

    page = html.unescape(Path("o/report.html").read_text(encoding="utf-8"))
    assert all(part in page for part in ("Maps", "95% interval 18.8% to 81.2%", "Causes of failure"))
    command = shlex.split(re.findall(r"<code>sealegs (.*?)</code>", page)[1])
    assert cli("", *command, "--json", "--no-video").json["fall_time"] == float(saved[1]["fall_time"])


def test_rows_are_the_same_for_any_jobs_and_equal_single_runs():
    sweeps = [
        sealegs.sweep(SHORT, RANDOM, f"o{jobs}", samples=10, jobs=jobs, report=False) for jobs in (1, 3)
    ]
    assert rows("o1") == rows("o3")
    assert set(sweeps[0].results["outcome"]) == {"walked", "fell"}
    assert sealegs.simulate(sweeps[0].episode(7)).summary.mean_power == sweeps[0].results["mean_power"][7]


def test_samples_follow_the_seed_and_not_their_count():
    few, many, other = (make_variation(RANDOM, count, seed) for count, seed in ((5, 0), (500, 0), (5, 1)))
    assert few.overrides(4) == many.overrides(4) != other.overrides(4)
    drawn = [many.overrides(i)["robot.payload"] for i in range(500)]
    assert np.percentile(drawn, [0, 50, 100]) == pytest.approx([0, 5, 10], abs=0.6)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_the_same_command_resumes_after_a_stop(cli, stop):
    line = "sweep case-a --vary deck.friction=0.05:0.5:20 --set duration=6 --jobs 1 --out"
    cli(line, "whole")
    with subprocess.Popen(
        [sys.executable, "-m", "sealegs", *line.split(), "o"], stderr=subprocess.PIPE
    ) as process:
        while process.poll() is None and not (Path("o/results.csv").exists() and rows("o").count(b"\n") > 3):
            time.sleep(0.01)
        process.send_signal(stop)
        assert b"Traceback" not in process.communicate()[1]
    with pytest.warns(UserWarning, match="of 20 episodes"):
        assert 3 <= len(sealegs.load_sweep("o").results["episode"]) < 20
    assert cli(line, "o").status == 0
    assert rows("o") == rows("whole")


def test_resuming_keeps_saved_rows_and_redoes_a_cut_one():
    sealegs.sweep(SHORT, RANDOM, "o", samples=4, report=False)
    lines = rows("o").splitlines(keepends=True)
    marked = lines[3].replace(b",true", b",TRUE")
    Path("o/results.csv").write_bytes(lines[0] + marked + lines[1][:30])
    sealegs.sweep(SHORT, RANDOM, "o", samples=4, report=False)
    assert rows("o") == b"".join([*lines[:3], marked, lines[4]]) != b"".join(lines)


def test_rows_that_an_editor_has_changed_are_refused_and_left_as_they_are():
    sealegs.sweep(SHORT, RANDOM, "o", samples=2, report=False)
    original = rows("o")
    for edited in (original.replace(b"\n", b"\r"), original.replace(b",", b";")):
        Path("o/results.csv").write_bytes(edited)
        with pytest.raises(sealegs.InputError, match="line 1"):
            sealegs.sweep(SHORT, RANDOM, "o", samples=2, report=False)
        assert rows("o") == edited


def test_a_different_campaign_or_a_second_one_at_once_is_refused(cli):
    Path("r.csv").write_text("t [s],x [m]\n" + "".join(f"{i},0\n" for i in range(9)))
    scenario = sealegs.load(SHORT, {"deck.x": {"kind": "recording", "file": "r.csv"}})
    sealegs.sweep(scenario, {"seed": [0]}, "o", report=False)
    before = rows("o")
    with filelock.FileLock("o/.lock"), pytest.raises(sealegs.InputError, match="another sweep is running"):
        sealegs.sweep(scenario, {"seed": [0]}, "o")
    Path("r.csv").write_text(Path("r.csv").read_text() + "9,0\n")
    for other, seed, difference in (
        (SHORT, 0, "scenario"),
        (scenario, 1, "other keys"),
        (scenario, 0, "r.csv changed"),
    ):
        with pytest.raises(sealegs.InputError, match=f"different campaign.*{difference}"):
            sealegs.sweep(other, {"seed": [seed]}, "o")
    assert rows("o") == before
    assert "r.csv changed since the sweep" in cli("run o --episode 0 --no-video").err


def test_a_diverging_or_impossible_episode_is_one_row():
    scenario = sealegs.load(SHORT, {"robot.torque_limit": 1e6})
    results = sealegs.sweep(
        scenario, {"gait.com_height": [0.81, 2.0], "controller.kd": [100, 1e5]}, "o"
    ).results
    assert results["outcome"].tolist() == ["walked", "fell", "refused", "refused"]
    assert results["fall_cause"][1] == "diverged"
    assert "Passed 1 of 2 episodes" in Path("o/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--vary deck.fricton=0:1:3", ["did you mean 'friction'"]),
        ("--vary deck.friction=-1:1:3", ["deck.friction must be at least 0"]),
        ("--vary deck.friction=0:1", ["LOW:HIGH:N"]),
        ("--vary deck.friction=0:x:3", ["finite numbers"]),
        ("--vary deck.friction=0:1:1e12", ["1,000,000"]),
        ("--vary deck.friction=0:1:2000 --vary robot.payload=0:1:2000", ["4,000,000 episodes", "limit"]),
        ("--vary duration=1,1e5", ["duration must be at most"]),
        ("--vary controller.name=paper,robst", ["did you mean 'robust'"]),
        ("--vary seed=1,2 --vary seed=3", ["twice"]),
        ("--vary seed=1,2 --jobs 0", ["jobs"]),
        ("--samples 0", ["at least 1"]),
        ("", ["a key to vary"]),
    ],
)
def test_a_bad_campaign_is_refused_before_anything_is_written(cli, options, words):
    assert cli(f"sweep case-a --out o {options}").refused(*words)
    assert not Path("o").exists()


def test_hostile_names_stay_text_in_the_csv_and_the_report():
    result = sealegs.sweep(SHORT, {"name": "=1+1,<script>$\\x$"}, "o")
    assert b"\n0,'=1+1," in rows("o")
    assert result.results["name"].tolist() == ["=1+1", "<script>$\\x$"]
    assert "<script" not in Path("o/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("successes", [0, 7, 40])
def test_interval_is_wilsons(successes):
    assert wilson_interval(successes, 40) == pytest.approx(
        binomtest(successes, 40).proportion_ci(method="wilson"), abs=1e-6
    )


def test_an_irrelevant_key_explains_almost_nothing():
    first, second = np.random.default_rng(0).integers(10, size=(2, 300))
    assert variance_explained(first > 4, second) < 0.03
