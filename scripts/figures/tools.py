"""How well `check` finds mistakes, and how fast Sealegs is."""

import itertools
from pathlib import Path
from typing import Any

import benchmark
import planted_mistakes

from figures.figure import Figure, Job, public_file, table

POLICIES = {"g1": "Unitree's unitree_rl_lab export", "t1": "`t1-ppo`"}


def mistakes(folder: Path, robot: str) -> list[Any]:
    policy = "t1-ppo" if robot == "t1" else str(public_file("unitree_rl_lab/params").parent)
    right, *wrong = planted_mistakes.outcomes(robot, policy)
    assert not right.flagged
    missed = ", ".join(each.mistake for each in wrong if not each.flagged).capitalize() or "None"
    return [POLICIES[robot], missed, sum(each.flagged for each in wrong), sum(each.cured for each in wrong)]


def speed(folder: Path, part: str) -> list[tuple[str, str]]:
    return list(benchmark.PARTS[part]())


def _speeds(name: str, head: list[str], parts: list[str]) -> Figure:
    jobs = [Job(speed, (part,)) for part in parts]
    return Figure(name, jobs, lambda found: table(head, itertools.chain(*found)), alone=True)


FIGURES = [
    Figure(
        "mistakes",
        [Job(mistakes, (robot,)) for robot in POLICIES],
        lambda rows: table(["Policy", "Missed", "Flagged", "Cured"], rows, 2),
    ),
    _speeds("cost", ["On one core", "Times `mj_step`"], ["ticks", "biped", "policy"]),
    _speeds("resources", ["Measure", "Result"], ["cores", "scaling", "startup", "video", "recording"]),
]
