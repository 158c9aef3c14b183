"""`robust` and the published policies on G1: delay, standing, effort and margins."""

import math
from pathlib import Path
from typing import Any

import numpy as np

import sealegs
from figures.figure import G1_CONTROLLERS, REAL, SLOW_IMU, Figure, Job, code, number, table
from sealegs.studies.compare.suite import load_suite

STILL = {"deck.x.amplitude": 0.0}
SEEDS = list(range(101, 111))  # none of these was used in choosing the parameters
DELAYS = ((20, 20), (20, 14), (20, 26), (30, 30), (40, 40))  # ms: true, and as told
SEAS = {
    "0.7 m on the bow": {"deck.sea.significant_height": 0.7},
    "1.5 m on the beam": {"deck.sea.significant_height": 1.5, "deck.sea.heading": math.pi / 2},
}
POLICIES = ("g1-ppo", "g1-fastsac", "t1-ppo", "t1-fastsac")


def _rows(folder: Path, base: str, keys: dict[str, Any]) -> Any:
    scenario = sealegs.load(base, REAL | SLOW_IMU | keys)
    return sealegs.sweep(scenario, {"seed": SEEDS}, folder, jobs=1, report=False).results


def effort(folder: Path, controller: str) -> list[str]:
    run = sealegs.simulate(sealegs.load("g1-sway", REAL | STILL | {"controller.name": controller}))
    found = run.summary
    jump = np.abs(np.diff(run.trajectory["torque"], axis=0)).max()
    return [
        f"{found.mean_speed:.2f}",
        f"{found.cost_of_transport:.2f}",
        f"{found.torque_max:.0f}",
        f"{jump:.0f}",
    ]


def _effort(columns: list[list[str]]) -> str:
    labels = [
        "Speed [m/s]",
        "Cost of transport",
        "Peak torque [N·m]",
        "Largest change of torque in 2 ms [N·m]",
    ]
    return table(["On a still deck", *code(G1_CONTROLLERS)], zip(labels, *columns, strict=True))


def delay(folder: Path, true: int, told: int) -> list[Any]:
    keys = {"controller.name": "robust", "controller.delay": told / 1000}
    keys |= {"sensors.latency": 0.008, "robot.actuation_delay": true / 1000 - 0.008}
    short = [sealegs.simulate(sealegs.load("g1-sway", REAL | keys | deck)).summary for deck in (STILL, {})]
    passes = int(_rows(folder, "g1-workboat", keys)["passed"].sum())
    return [true, told, *("passes" if found.passed else "fails" for found in short), passes]


def _delays(rows: list[list[Any]]) -> str:
    head = ["Total delay [ms]", "Delay that it is told [ms]", "Still deck", "`g1-sway`"]
    return table([*head, f"Passes of `g1-workboat`, in {len(SEEDS)} seeds"], rows, 0)


def standing(folder: Path, sea: str, controller: str) -> list[Any]:
    rows = _rows(folder, "g1-stand", SEAS[sea] | {"controller.name": controller})
    counts = rows["interruptions"], rows["outcome"] == "fell", rows["passed"]
    return [sea, f"`{controller}`", *(int(np.nansum(each)) for each in counts)]


def _standing(rows: list[list[Any]]) -> str:
    return table(["Sea", "Controller", "Interruptions", "Falls", "Passes"], rows, 2)


def suite(folder: Path, controller: str, sensing: str) -> dict[str, Any]:
    keys = {"task.joint_overrun": 0.05, "sensors.base": sensing} | SLOW_IMU
    return sealegs.compare([controller], suite="humanoid", overrides=keys, jobs=1).scores[0]


def scores_table(scores: list[dict[str, Any]], suite_name: str, corner: str) -> str:
    rows = [["Episodes passed [%]", *(f"{100 * score['survival']:.0f}" for score in scores)]]
    for name, margin in load_suite(suite_name).margins.items():
        cells = (
            "over " * (name in own["beyond_range"]) + number(own["margins"][name], ".3g") for own in scores
        )
        rows.append([margin.label, *cells])
    rows.append(["Cost of transport", *(number(score["cost_of_transport"], ".2f") for score in scores)])
    return table([corner, *code(score["controller"] for score in scores)], rows)


def _suite(scores: list[dict[str, Any]]) -> str:
    halves = {"Exact state": scores[:3], "Onboard sensors": scores[3:]}
    return "\n\n".join(scores_table(own, "humanoid", corner) for corner, own in halves.items())


def speeds(folder: Path, policy: str) -> list[str]:
    keys = STILL | {"robot.model": policy[:2], "controller.name": policy}
    runs = (sealegs.simulate(sealegs.load("sway", keys | {"gait.steer": steer})) for steer in (False, True))
    return [f"{run.summary.mean_speed:.2f}" for run in runs]


def _speeds(columns: list[list[str]]) -> str:
    labels = ["With `gait.steer = false`", "Steered"]
    return table(["Mean speed [m/s]", *code(POLICIES)], zip(labels, *columns, strict=True))


FIGURES = [
    Figure("effort", [Job(effort, (name,)) for name in G1_CONTROLLERS], _effort),
    Figure("delay", [Job(delay, pair) for pair in DELAYS], _delays),
    Figure("standing", [Job(standing, (sea, name)) for sea in SEAS for name in G1_CONTROLLERS], _standing),
    Figure(
        "humanoid-suite",
        [Job(suite, (name, sensing)) for sensing in ("exact", "onboard") for name in G1_CONTROLLERS],
        _suite,
    ),
    Figure("policy-speeds", [Job(speeds, (name,)) for name in POLICIES], _speeds),
]
