import csv
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import sealegs
from sealegs.storage import cell_text, csv_line

QUICK = "run case-b --no-video --set duration=0.5"
FILES = ["model.xml", "report.html", "scenario.toml", "steps.csv", "summary.json", "trajectory.npz"]


def names(folder):
    return sorted(path.name for path in Path(folder).iterdir())


def test_a_run_opens_as_it_was_saved_and_its_scenario_reproduces_it(walk):
    run = walk("ship-moderate", {"duration": 1.0, "sensors.velocity_noise": 0.01})
    assert run.save("o", video=False) == Path("o/report.html")
    assert names("o") == FILES
    for other in (sealegs.load_run("o"), sealegs.simulate("o/scenario.toml")):
        assert (other.scenario, other.summary, other.model_xml) == (run.scenario, run.summary, run.model_xml)
        np.testing.assert_equal((other.steps, other.trajectory), (run.steps, run.trajectory))


def test_run_prints_a_summary_and_never_replaces_a_default_folder(cli):
    first, second = cli(QUICK), cli(QUICK, "--json")
    assert (first.status, first.out.splitlines()[0]) == (0, "case-b: Passed: walked 0.5 s on task")
    assert second.json == json.loads(Path("runs/case-b-2/summary.json").read_text()) | {
        "folder": "runs/case-b-2"
    }


def test_a_fall_exits_one_and_is_saved(cli):
    result = cli("run case-a --no-video --out o --set deck.friction=0.05")
    assert (result.status, names("o")) == (1, FILES)
    assert "Failed: fell at" in result.out
    assert "slip" in Path("o/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["notes.txt", "summary.json", "model.xml"])
def test_other_peoples_files_are_never_written_over(cli, name):
    Path("o").mkdir()
    Path("o", name).write_text("{}")
    assert cli(QUICK, "--out", "o").refused("holds other files", name)
    assert cli(QUICK, "--out", f"o/{name}").refused("not a folder")
    assert (names("o"), Path("o", name).read_text()) == ([name], "{}")


def test_saving_again_drops_the_stale_video_and_keeps_what_the_user_added(cli):
    cli(QUICK, "--out", "o")
    for name in ("video.mp4", "notes.txt"):
        Path("o", name).write_text("old")
    assert cli(QUICK, "--out", "o").status == 0
    assert names("o") == sorted([*FILES, "notes.txt"])


def test_a_failed_save_leaves_the_earlier_run_whole(cli, monkeypatch):
    cli(QUICK, "--out", "o")
    before = {name: Path("o", name).read_bytes() for name in FILES}

    def full_disk(*_, **__):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(np, "savez", full_disk)
    assert cli(QUICK, "--out", "o", "--set", "seed=1").refused("No space left")
    assert {name: Path("o", name).read_bytes() for name in names("o")} == before


@pytest.mark.parametrize("name", [name for name in FILES if name != "report.html"])
@pytest.mark.parametrize("damage", ["cut", "missing"])
def test_a_damaged_run_is_refused_by_file(cli, root, name, damage):
    path = Path(shutil.copytree(root / "tests/saved/1/run", "o"), name)
    path.write_bytes(path.read_bytes()[:25])
    if damage == "missing":
        path.unlink()
    assert cli("render o").refused(name)


def test_results_saved_in_format_1_open_whole(root):
    run, sweep = (
        sealegs.load_run(root / "tests/saved/1/run"),
        sealegs.load_sweep(root / "tests/saved/1/sweep"),
    )
    assert (run.scenario.gait.width, run.summary.steps, run.steps["foot"].tolist()) == (0.2, 1, ["right"])
    assert run.trajectory["qpos"].shape == (110, 8)
    assert sweep.results["outcome"].tolist() == ["fell", "fell", "walked", "walked"]
    assert (sweep.episode(3).deck.friction, sweep.episode(3).controller.name) == (0.8, "robust")


def test_a_newer_format_asks_for_an_upgrade(root):
    index = Path(shutil.copytree(root / "tests/saved/1/run", "o"), "summary.json")
    index.write_text(json.dumps(json.loads(index.read_text()) | {"format_version": 99}))
    with pytest.raises(sealegs.InputError, match="upgrade"):
        sealegs.load_run("o")


@pytest.mark.parametrize("text", ["=1+1", "+x", "-x", "@x", " =1", "'=1", "'quoted'", "a,b", "\t=1"])
def test_csv_text_cannot_become_a_formula_and_reads_back(text):
    cell, number = next(csv.reader([csv_line([text, -1.5])]))
    assert cell.strip()[0] not in "=+-@"
    assert (cell_text(cell), number) == (text, "-1.5")


def test_a_hostile_name_stays_text_and_stays_in_runs(cli):
    name = "../<script>alert(1)</script>$x^$"
    folder = Path(
        cli(QUICK, "--json", "--set", f"name={name}", "--set", f"description={name}").json["folder"]
    )
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert folder.parent == Path("runs")
    assert "<script" not in page
    assert "&lt;script&gt;alert(1)" in page


@pytest.mark.parametrize(("version", "on_task", "cone"), [(2, True, "model"), (3, False, "elliptic")])
def test_results_of_later_formats_open_whole(root, cli, version, on_task, cone):
    saved = root / f"tests/saved/{version}"
    run = sealegs.load_run(saved / "run")
    assert (run.scenario.deck.sea.vessel, run.summary.on_task, run.trajectory["deck"].shape[1]) == (
        "workboat",
        on_task,
        6,
    )
    run.save("again", video=False)
    again, results = sealegs.load_run("again"), sealegs.load_sweep(saved / "sweep").results
    assert (again.scenario, again.summary, again.scenario.physics.cone) == (run.scenario, run.summary, cone)
    assert (results["passed"].tolist(), results["failure_time"][0]) == ([0, 1], results["fall_time"][0])
    shutil.copytree(saved / "trial", "trial")
    command = (
        "trial workboat --heading 1.57 --episodes 8 --set duration=4 --set deck.sea.ramp=2 --set "
        "deck.friction=0.2"
    )
    limits = json.loads(Path("trial/trial.json").read_text())["limits"]
    (resumed,) = cli(f"{command} --no-video --json --out trial").json["limits"]
    assert resumed.items() >= limits[0].items()
    rows = Path("trial/controller-1/results.csv")
    *kept, lost = rows.read_text().splitlines(True)
    rows.write_text("".join(kept))
    result = cli(f"{command} --no-video --out trial")
    assert (result.status, "Limit [m]" in result.out) == (0, True)  # the answer is on standard output
    *before, again = rows.read_text().splitlines(True)
    assert (before, again.split(",")[:4]) == (kept, lost.split(",")[:4])
    assert sealegs.load_sweep("trial/controller-1").episode(0).physics.cone == cone


def test_results_of_format_4_open_whole(root, cli):
    shutil.copytree(root / "tests/saved/4", "saved")
    run = sealegs.load_run("saved/run")
    assert (run.scenario.initial.heading, run.summary.stop_load_max) == (1.5708, 0)
    assert sealegs.load_sweep("saved/sweep").results["foot_load_max"].min() > 0.9
    saved = json.loads(Path("saved/rated-trial/trial.json").read_text())
    settings = [f"--set={key}={json.dumps(value)}" for key, value in saved["settings"].items()]
    line = "trial workboat --set gait.turn_rate=0 --no-video --json --out saved/rated-trial"
    found = cli(line, *settings, *saved["commands"][0]).json
    assert [(each["facing"], each["hours"]) for each in found["facings"]] == [
        (each["facing"], each["hours"]) for each in saved["facings"]
    ]
