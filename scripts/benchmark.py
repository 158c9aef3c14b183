"""Speed and memory, as ratios within one run. The baseline is mj_step alone, on the same walking states.

benchmark.py [ticks] [biped] [policy] [video] [cores] [scaling] [startup] [recording]
"""

import functools
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import mujoco
import numpy as np

import sealegs
from sealegs.assembly.experiment import Experiment
from sealegs.compiled import engine
from sealegs.compiled.jit import entry
from sealegs.files import Files
from sealegs.models.importing.downloads import downloaded
from sealegs.readers.policies import load_policy
from sealegs.simulation.episode import Episode

Results = Iterator[tuple[str, str]]  # what was measured, and the figure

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


@functools.cache
def bare_plant(run: sealegs.Run) -> mujoco.MjModel:
    """Without the geoms that are only drawn, which would slow the baseline and flatter us."""
    return Experiment(run.scenario).plant().model


def baseline(run: sealegs.Run) -> float:
    """Seconds for the run's own controls to walk the robot again."""
    model = bare_plant(run)
    data = mujoco.MjData(model)
    data.qpos = run.trajectory["qpos"][0]
    data.qvel = run.trajectory["qvel"][0]
    elapsed = seconds(lambda: replay(model._address, data._address, data.ctrl, run.trajectory["ctrl"][:-1]))
    assert np.array_equal(data.qpos, run.trajectory["qpos"][-1]), "the replay left the walking states"
    return elapsed


def sweep_seconds(scenario: sealegs.Scenario, episodes: int, jobs: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        vary = {"deck.friction": f"0.7:0.9:{episodes}"}
        return seconds(lambda: sealegs.sweep(scenario, vary, folder, jobs=jobs, report=False))


def callback_seconds(scenario: sealegs.Scenario) -> float:
    def work() -> None:
        experiment = Experiment(scenario)
        Episode(experiment, record=False).run(
            functools.partial(experiment.make_controller())
        )  # as a user's is

    return seconds(work)


def ticks() -> Results:
    robust = {"controller.name": "robust", "controller.deck_knowledge": "measured"}
    for label, scenario, callback in (
        ("`paper`, in a sweep", sealegs.load("case-a"), False),
        ("`paper`, as a Python callback", sealegs.load("case-a"), True),
        ("`robust` on the paper's robot, in a sweep", sealegs.load("case-a", robust), False),
        (
            "The same in rough seas",
            sealegs.load("ship-rough", robust | {"duration": 10.0}),
            False,
        ),
    ):
        run = sealegs.simulate(scenario)
        ratios = []
        physics = []
        for _ in range(1 + ROUNDS):  # the first warms up
            cost = callback_seconds(scenario) if callback else sweep_seconds(scenario, EPISODES, 1) / EPISODES
            physics.append(statistics.fmean(baseline(run) for _ in range(EPISODES)))
            ratios.append(cost / physics[-1])
        yield label, f"{statistics.median(ratios[1:]):.2f}"


def plain_loop_seconds(run: sealegs.Run) -> float:
    """`g1-ppo` as a user would run it, on the same plant: NumPy at each step, and no judge."""
    import onnxruntime  # after sealegs, which turns its telemetry off

    model = bare_plant(run)
    known = load_policy("g1-ppo", Files())
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    session = onnxruntime.InferenceSession(downloaded("g1", "ppo_g1_29dof.onnx"), options)
    data = mujoco.MjData(model)
    action = np.zeros(29)
    base = np.zeros(9)
    data.qpos = run.trajectory["qpos"][0]
    data.qvel = run.trajectory["qvel"][0]
    pose, kp, kd = np.array([known.file.default_pose, known.file.kp, known.file.kd])
    angles = data.qpos[7:36]
    rates = data.qvel[6:35]
    begin = time.perf_counter()
    for tick, (row, command) in enumerate(
        zip(run.trajectory["ctrl"], run.trajectory["command"], strict=True)
    ):
        if tick % 10 == 0:
            mujoco.mju_quat2Mat(base, data.qpos[3:7])
            phase = 2 * np.pi * (data.time + np.array([0.0, 0.5]))
            seen = [action, 0.25 * data.qvel[3:6], command[[2, 0, 1]], np.cos(phase)]
            seen += [angles - pose, 0.05 * rates, -base[6:], np.sin(phase)]
            action = session.run(None, {"actor_obs": np.concatenate(seen, dtype=np.float32)[None]})[0][0]
        data.ctrl[:29] = kp * (pose + 0.25 * action - angles) - kd * rates
        data.ctrl[29:] = row[29:]
        mujoco.mj_step(model, data)
    assert data.qpos[2] > 0.6, "the plain loop fell"
    return time.perf_counter() - begin


def policy() -> Results:
    scenario = sealegs.load("g1-sway")
    run = sealegs.simulate(scenario)
    ratios = []
    physics = []
    for _ in range(1 + ROUNDS // 2):
        ours = sweep_seconds(scenario, EPISODES, 1) / EPISODES
        plain = plain_loop_seconds(run)
        physics.append(statistics.fmean(baseline(run) for _ in range(3)))
        ratios.append(np.array([ours, plain]) / physics[-1])
    ours, plain = np.median(ratios[1:], axis=0)
    yield "`g1-ppo`, in a sweep", f"{ours:.2f}"
    yield "`g1-ppo`, in a plain Python loop with no judge", f"{plain:.2f}"


def biped() -> Results:
    for hardware in ("ideal", "realistic"):
        scenario = sealegs.load("g1-sway", {"controller.name": "robust", "hardware": hardware})
        run = sealegs.simulate(scenario)
        ratios = [
            sweep_seconds(scenario, EPISODES, 1) / EPISODES / baseline(run) for _ in range(1 + ROUNDS // 2)
        ]
        yield f"`robust` on G1 with {hardware} hardware, in a sweep", f"{statistics.median(ratios[1:]):.2f}"


def video() -> Results:
    run = sealegs.simulate("g1-sway")
    with tempfile.TemporaryDirectory() as folder:
        run.save(folder, video=False)
        size = sum(path.stat().st_size for path in Path(folder).iterdir())
        elapsed = seconds(lambda: run.render(Path(folder, "video.mp4")))
    yield "A saved run of G1 for 10 s, without its video [MB]", f"{size / 1e6:.1f}"
    yield "Rendering that video [s]", f"{elapsed:.0f}"


def cores() -> Results:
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
    yield "A sweep's speed on two cores, over that on one", f"{ours:.2f}"
    yield "The same for `mj_step` alone", f"{ceiling:.2f}"


def in_fresh_process(setup: str, work: str) -> tuple[float, float]:
    """(seconds, peak megabytes)."""
    with tempfile.TemporaryDirectory() as folder:
        program = [sys.executable, "-c", MEASURED.format(setup=setup, work=work)]
        elapsed, peak = map(float, subprocess.check_output(program, cwd=folder).split())
    return elapsed, peak * 1024 / 1e6


def scaling() -> Results:
    work = "sealegs.sweep('case-a', {{'robot.mass_scale': '0.8:1.2'}}, 'out', samples={})"
    few, many = (in_fresh_process("sealegs.simulate('case-a')", work.format(count)) for count in (100, 1000))
    yield "The time for 1000 episodes, over that for 100", f"{many[0] / few[0]:.1f}"
    yield "The same for peak memory", f"{many[1] / few[1]:.2f}"


def startup() -> Results:
    for arguments in (["--help"], ["run", "case-a", "--no-video"], ["validate", "--no-video"]):
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, "-m", "sealegs", *arguments]
            times = [
                seconds(lambda c=command: subprocess.run(c, cwd=folder, check=True, capture_output=True))  # type: ignore[misc]
                for _ in range(3)
            ]
        yield f"`sealegs {' '.join(arguments)}` [s]", f"{statistics.median(times):.2f}"


def recording() -> Results:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "long.csv")
        t = np.arange(1_000_000) / 100
        table = np.c_[t, 100 * np.sin(t), 50 * np.cos(t), 0.01 * np.sin(t)]
        np.savetxt(path, table, "%.6f", ",", header="time [s],x [mm],z [mm],ax [g]", comments="")
        for column, kind in (("x", "displacement"), ("ax", "acceleration")):
            deck = {"kind": "recording", "file": str(path), "column": column, "start": 5000.0}
            work = f"Experiment(sealegs.load('case-a', {{'deck.x': {deck!r}}}))"
            elapsed, peak = in_fresh_process("from sealegs.assembly.experiment import Experiment", work)
            yield f"Reading a million rows of {kind} [s]", f"{elapsed:.1f}"
            yield "Its peak memory [MB]", f"{peak:.0f}"


PARTS = {part.__name__: part for part in (ticks, biped, policy, video, cores, scaling, startup, recording)}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(PARTS):
        sys.exit(__doc__)
    for name in sys.argv[1:] or PARTS:
        for label, figure in PARTS[name]():
            print(f"{label}: {figure}", flush=True)
