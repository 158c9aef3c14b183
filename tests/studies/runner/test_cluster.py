"""A real Dask scheduler and workers, on loopback."""

import json
import os
import shutil
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest
from networks import network

import sealegs
from sealegs.models.importing import downloads
from sealegs.studies.runner import cluster as cluster_module
from sealegs.studies.runner.campaign import Campaign

VARY = {"deck.friction": "0.03:0.5:16"}


@pytest.fixture
def cluster(tmp_path_factory):
    """(address, scheduler, workers, a function that starts more)."""
    home, processes = tmp_path_factory.mktemp("cluster"), []

    def start(*arguments, **variables):
        command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0"]
        processes.append(
            subprocess.Popen(
                command,
                cwd=home,
                env=os.environ | {"SEALEGS_DOWNLOADS": "none"} | variables,
                stderr=subprocess.DEVNULL,
            )
        )

    try:
        start("scheduler", "--port", "0", "--scheduler-file", "address.json")
        for _ in range(2):
            start("worker", "--scheduler-file", "address.json", "--no-nanny", "--nthreads", "1")
        file = home / "address.json"
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        with cluster_module.distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
        yield address, processes[0], processes[1:], start
    finally:
        for process in processes:
            process.kill()
            process.wait()


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def kill_once_rows_arrive(process, folder):
    results = Path(folder, "results.csv").absolute()

    def watch():
        wait_until(lambda: results.exists() and results.read_bytes().count(b"\n") > 2)
        process.kill()

    threading.Thread(target=watch, daemon=True).start()


def test_rows_match_local_ones_with_no_shared_files_a_dead_worker_and_a_lost_scheduler(
    cluster, examples, monkeypatch
):
    address, scheduler, workers, _ = cluster
    shutil.copytree(examples, "mine")
    Path("mine/sea.csv").write_text("t [s],x [cm]\n" + "".join(f"{i},{(-1) ** i}\n" for i in range(9)))
    changes = {
        "controller.name": "mine/my_planner.py:CapturePoint",
        "deck.x": {"kind": "recording", "file": "mine/sea.csv"},
    }
    scenario = sealegs.load("mine/heron/heron.toml", changes | {"duration": 2.0})
    local = sealegs.sweep(scenario, VARY, "local", report=False)
    assert set(local.results["outcome"]) == {"walked", "fell"}

    if downloads.is_downloaded("g1"):  # the workers' own folder of downloads is empty
        g1 = sealegs.load("g1-sway", {"duration": 0.3})
        rows = [
            sealegs.sweep(g1, {"seed": [0]}, f"g1-{i}", scheduler=place, report=False).results["mean_power"]
            for i, place in enumerate((None, address))
        ]
        assert rows[0] == rows[1] > 0

    export = sealegs.load(
        "sway", {"robot.model": "humanoid", "controller.name": "mine/net.onnx", "duration": 0.2}
    )
    described = {
        "joint_names": "left_knee",
        "default_joint_pos": "0.7",
        "action_scale": "0.1",
        "kp": "90",
        "kd": "2",
    }
    network(3, 1, path="mine/net.onnx", outside="net.onnx.data", observation_names="command", **described)
    rows = [
        sealegs.sweep(export, {"seed": [0]}, f"net-{i}", scheduler=place, report=False).results["mean_power"]
        for i, place in enumerate((None, address))
    ]
    assert rows[0] == rows[1] > 0

    brief = {"duration": 2.0, "deck.sea.ramp": 1.0, "deck.friction": 0.1}
    trial = {
        "rate": 60,
        "headings": [1.57],
        "periods": [4.8],
        "hours": 0.004,
        "overrides": brief,
        "video": False,
    }
    with pytest.warns(UserWarning):
        here, there = (
            sealegs.trial("workboat", f"trial-{i}", scheduler=place, **trial).limits
            for i, place in enumerate((None, address))
        )
    assert here == there

    preflight = Campaign.preflight
    with monkeypatch.context() as patch:  # the files vanish once the client has read them
        patch.setattr(
            Campaign, "preflight", lambda *arguments: [preflight(*arguments), shutil.rmtree("mine")][0]
        )
        kill_once_rows_arrive(workers[0], "remote")
        sealegs.sweep(scenario, VARY, "remote", scheduler=address, report=False)
    assert workers[0].poll() is not None
    assert Path("remote/results.csv").read_bytes() == Path("local/results.csv").read_bytes()

    kill_once_rows_arrive(scheduler, "cut")
    with pytest.raises(sealegs.InputError, match="lost the Dask scheduler"):
        sealegs.sweep("case-a", VARY, "cut", scheduler=address, report=False)
    assert len(sealegs.sweep("case-a", VARY, "cut", report=False).results["episode"]) == 16

    monkeypatch.setattr(cluster_module, "_CONNECT_TIMEOUT", 0.5)
    with pytest.raises(sealegs.InputError, match="cannot reach"):
        sealegs.sweep("case-a", VARY, "never", scheduler=address)
    assert not Path("never").exists()


def test_a_sweep_says_when_its_last_worker_dies_and_refuses_a_late_one_with_other_code(cluster, cli, root):
    address, _, workers, start = cluster
    shutil.copytree(root / "sealegs", "other/sealegs")
    for package in ("controllers", "models", "planners", "scenarios"):
        shutil.copytree(root / package, f"other/sealegs/{package}")
    with Path("other/sealegs/simulation/summary.py").open("a") as source:
        source.write("DECK_TOLERANCE = 1.0\n")
    for worker in workers:
        kill_once_rows_arrive(worker, "out")
    other = str(Path("other").absolute())

    def join_late():
        wait_until(lambda: all(worker.poll() is not None for worker in workers))
        time.sleep(4)
        start("worker", address, "--no-nanny", PYTHONPATH=other)

    threading.Thread(target=join_late, daemon=True).start()
    result = cli(f"sweep case-a --vary deck.friction=0.2:0.8:400 --out out --scheduler {address}")
    assert result.status == 2
    assert "the cluster has no worker" in result.err
    assert "runs other code" in result.err


def test_a_worker_that_lacks_a_module_or_has_another_stops_the_sweep_with_no_row(cluster, cli, monkeypatch):
    Path("lib").mkdir()
    Path("lib/gains_here.py").write_text("GAIN = 2")
    Path("mine.py").write_text(
        "def Mine(setup):\n    import gains_here\n    return lambda model, data: None\n"
    )
    monkeypatch.syspath_prepend("lib")
    line = "sweep case-a --set duration=0.01 --set controller.name=mine.py:Mine --samples 2"
    line += f" --scheduler {cluster[0]}"
    result = cli(f"{line} --out o")
    assert (result.status, "lacks" in result.err, "gains_here.py" in result.err) == (3, True, True)
    assert len(Path("o/results.csv").read_text().splitlines()) == 1

    Path("gains_here.py").write_text("GAIN = 3")  # beside the controller, where only the workers look
    assert "has another version of" in cli(f"{line} --out o").err
    Path("gains_here.py").write_text("GAIN = 2")
    assert cli(f"{line} --out o").status == 0
    assert sealegs.load_sweep("o").results["outcome"].tolist() == ["walked"] * 2
