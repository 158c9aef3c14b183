"""Speed and memory, as ratios within one run. The baseline is mj_step alone, on the same walking states.

benchmark.py [ticks] [cores] [scaling] [startup] [recording]
"""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import mujoco
import numpy as np

import sealegs
from sealegs.jit import entry
from sealegs.models import engine
from sealegs.scenarios.task import Task
from sealegs.simulation.episode import Episode

ROUNDS = 15  # short ones, so that both sides of a ratio meet the same load on the machine
EPISODES = 10

# Peak memory is read from Linux's /proc, because getrusage would report the parent's peak too.
MEASURED = """
import re, time
import sealegs
{setup}
begin = time.perf_counter()
{work}
print(time.perf_counter() - begin, re.search("VmHWM:(.*)kB", open("/proc/self/status").read())[1])
"""


def seconds(work: Callable[[], object]) -> float:
    begin = time.perf_counter()
    work()
    return time.perf_counter() - begin


@entry
def replay(model: int, data: int, ctrl: np.ndarray, controls: np.ndarray) -> None:
    """No Python runs between the steps, so this is the physics and nothing else."""
    for row in controls:
        for i in range(len(ctrl)):
            ctrl[i] = row[i]
        engine.mj_step(model, data)


def baseline(run: sealegs.Run) -> float:
    """Seconds for the run's own controls to walk the robot again."""
    model = mujoco.MjModel.from_xml_string(run.model_xml)
    data = mujoco.MjData(model)
    data.qpos, data.qvel = run.trajectory["qpos"][0], run.trajectory["qvel"][0]
    elapsed = seconds(lambda: replay(model._address, data._address, data.ctrl, run.trajectory["ctrl"][:-1]))
    assert np.array_equal(data.qpos, run.trajectory["qpos"][-1]), "the replay left the walking states"
    return elapsed


def sweep_seconds(scenario: sealegs.Scenario, episodes: int, jobs: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        vary = {"deck.friction": f"0.7:0.9:{episodes}"}
        return seconds(lambda: sealegs.sweep(scenario, vary, folder, jobs=jobs, report=False))


def callback_seconds(scenario: sealegs.Scenario) -> float:
    def work() -> None:
        task = Task(scenario)
        Episode(task, record=False).run(task.make_controller())

    return seconds(work)


def ticks() -> None:
    robust = {"controller.name": "robust", "controller.deck_knowledge": "measured"}
    for label, scenario, callback in (
        ("paper, sweep", sealegs.load("case-a"), False),
        ("paper, Python callback", sealegs.load("case-a"), True),
        ("robust@measured, sweep", sealegs.load("case-a", robust), False),
        (
            "robust@measured, sweep in rough seas",
            sealegs.load("ship-rough", robust | {"duration": 10.0}),
            False,
        ),
    ):
        run, ratios, physics = sealegs.simulate(scenario), [], []
        for _ in range(1 + ROUNDS):  # the first warms up
            cost = callback_seconds(scenario) if callback else sweep_seconds(scenario, EPISODES, 1) / EPISODES
            physics.append(statistics.fmean(baseline(run) for _ in range(EPISODES)))
            ratios.append(cost / physics[-1])
        tick = 1e6 * statistics.median(physics) / scenario.ticks
        print(f"{label}: {statistics.median(ratios[1:]):.2f} × mj_step ({tick:.1f} µs)")


def cores() -> None:
    """Beside the gain of bare physics, which is all that the machine has to give."""
    scenario = sealegs.load("case-a")
    run = sealegs.simulate(scenario)

    def physics_seconds(threads: int) -> float:
        with ThreadPoolExecutor(threads) as pool:
            return seconds(lambda: list(pool.map(baseline, [run] * 40)))

    sweep_seconds(scenario, 2, 1)
    gains = [
        (
            sweep_seconds(scenario, 60, 1) / sweep_seconds(scenario, 60, 2),
            physics_seconds(1) / physics_seconds(2),
        )
        for _ in range(ROUNDS)
    ]
    ours, ceiling = np.median(gains, axis=0)
    print(f"two cores: {ours:.2f} × one core (mj_step alone: {ceiling:.2f})")


def in_fresh_process(setup: str, work: str) -> tuple[float, float]:
    """(seconds, peak megabytes)."""
    with tempfile.TemporaryDirectory() as folder:
        program = [sys.executable, "-c", MEASURED.format(setup=setup, work=work)]
        elapsed, peak = map(float, subprocess.check_output(program, cwd=folder).split())
    return elapsed, peak * 1024 / 1e6


def scaling() -> None:
    work = "sealegs.sweep('case-a', {{'robot.mass_scale': '0.8:1.2'}}, 'out', samples={})"
    few, many = (in_fresh_process("sealegs.simulate('case-a')", work.format(count)) for count in (100, 1000))
    print(f"1000 episodes against 100: time × {many[0] / few[0]:.1f}, peak memory × {many[1] / few[1]:.2f}")


def startup() -> None:
    for arguments in (["--help"], ["run", "case-a", "--no-video"], ["validate", "--no-video"]):
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, "-m", "sealegs", *arguments]
            times = [
                seconds(lambda c=command: subprocess.run(c, cwd=folder, check=True, capture_output=True))  # type: ignore[misc]
                for _ in range(3)
            ]
        print(f"sealegs {' '.join(arguments)}: {statistics.median(times):.2f} s")


def recording() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path, t = Path(folder, "long.csv"), np.arange(1_000_000) / 100
        table = np.c_[t, 100 * np.sin(t), 50 * np.cos(t), 0.01 * np.sin(t)]
        np.savetxt(path, table, "%.6f", ",", header="time [s],x [mm],z [mm],ax [g]", comments="")
        for column in ("x", "ax"):
            deck = {"kind": "recording", "file": str(path), "column": column, "start": 5000.0}
            work = f"Task(sealegs.load('case-a', {{'deck.x': {deck!r}}}))"
            elapsed, peak = in_fresh_process("from sealegs.scenarios.task import Task", work)
            print(f"a million rows, column {column}: {elapsed:.1f} s, {peak:.0f} MB for the whole process")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (ticks, cores, scaling, startup, recording)}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    for name in sys.argv[1:] or parts:
        parts[name]()
