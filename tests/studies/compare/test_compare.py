import hashlib
import json
from pathlib import Path

import imageio.v3 as iio
import pytest

import sealegs
from sealegs.studies.compare import comparing
from sealegs.studies.compare.suite import Case, load_suite


@pytest.fixture
def _small_suite(monkeypatch):
    suite, short = load_suite("1"), {"duration": 2.0}
    trials = {name: suite.trials[name] for name in ("case-a", "rabbit-a")}
    push = suite.margins["push_forward"].model_copy(update={"push_times": (0.2, 0.4)})
    parts = {
        "trials": trials | {"ship": Case(scenario="ship-moderate", seeds=2)},
        "margins": {"push_forward": push},
        "margin_scenario": Case(scenario="case-a", set=short),
        "video": Case(scenario="case-a", set={"duration": 0.2}),
    }
    monkeypatch.setattr(comparing, "load_suite", lambda _: suite.model_copy(update=parts))


@pytest.mark.usefixtures("_small_suite", "gl")
def test_built_ins_a_planner_and_a_policy_are_scored_side_by_side(cli, examples):
    Path("=p.py").write_text(
        "import sealegs\nIdle = sealegs.as_controller(lambda observation: [0, 0, 0, 0])\n"
    )
    planner = examples / "my_planner.py"
    assert len(planner.read_text().splitlines()) <= 30
    result = cli(
        "compare --suite 1 --json --out o --set duration=3 paper robust@measured =p.py:Idle",
        f"{planner}:CapturePoint",
    )
    paper, robust, idle, own = result.json["scores"]
    assert (paper["trials"], robust["survival"]) == ({"case-a": 1, "rabbit-a": 0, "ship": 1}, 1)
    assert 20 < paper["margins"]["push_forward"] < 60 < robust["margins"]["push_forward"]
    assert (idle["survival"], idle["margins"], idle["torque_max"]) == (0, {"push_forward": None}, None)
    assert own["trials"]["ship"] == 1
    assert paper["torque_max"] == pytest.approx(124, abs=3)
    assert iio.imread("o/video.mp4", index=0).shape == (960, 960, 3)
    assert "\n'=p.py:Idle," in Path("o/scores.csv").read_text(encoding="utf-8")
    assert "The suite was changed" in Path("o/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("entries", "word"),
    [
        ("paper paper", "once"),
        ("robust@guessed", "deck_knowledge"),
        ("paper@none", "preview"),
        ("pd", "unknown"),
    ],
)
def test_bad_entries_are_refused_at_once(cli, entries, word):
    assert cli(f"compare {entries}").refused(word)


def test_suite_1_is_unchanged():
    """Scores are published against it. To change a trial, or a scenario it names, add suite-2.toml."""
    suite = load_suite("1")
    trials = [*suite.trials.values(), suite.margin_scenario]
    content = [
        (t.seeds, t.load({}).model_dump(mode="json", exclude_defaults=True, exclude={"description"}))
        for t in trials
    ]
    margins = [
        margin.model_dump(include={"key", "safe", "unsafe", "factor", "push_times"})
        for margin in suite.margins.values()
    ]
    assert {
        (margin.intervals, margin.halvings, len(margin.changes)) for margin in suite.margins.values()
    } == {(8, 6, 0)}
    text = json.dumps([content, margins], sort_keys=True)
    assert (suite.version, hashlib.sha256(text.encode()).hexdigest()[:12]) == (1, "3c033fe9f8c4")


def test_suite_2_counts_passes_on_real_hardware_and_gives_each_baseline_its_gains(cli, monkeypatch):
    suite = load_suite("2")
    parts = {"trials": {name: suite.trials[name] for name in ("case-a", "rabbit-a")}}
    parts["margins"] = {
        name: suite.margins[name].model_copy(update={"halvings": 2})
        for name in ("friction", "friction_ideal")
    }
    monkeypatch.setattr(comparing, "load_suite", lambda name: {"2": suite.model_copy(update=parts)}[name])
    paper, static = cli("compare --json --no-video --out o paper static-alip").json["scores"]
    assert (paper["trials"]["case-a"], static["trials"]["case-a"]) == (1, 0)
    assert paper["margins"]["friction"] > paper["margins"]["friction_ideal"]
    assert "off task: pace" in Path("o/report.html").read_text(encoding="utf-8")


@pytest.mark.usefixtures("_small_suite")
def test_python_scores_a_controller_and_saves_nothing_unasked():
    Path("idle.py").write_text("def Idle(setup):\n    return lambda model, data: None\n")
    result = sealegs.compare(["idle.py:Idle"], suite=1, jobs=1)
    assert (result.scores[0]["survival"], result.folder) == (0, None)
    assert not Path("runs").exists()
