"""What a figure is: measurements that can run side by side, and the Markdown that shows them."""

import json
import os
import warnings
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import filelock

ROOT = Path(__file__).resolve().parents[2]
IMAGES = ROOT / "docs" / "images"
INPUTS = "SEALEGS_INPUTS"  # folders that hold other people's files, at any depth

REAL = {"hardware": "realistic"}
# The policies take their tilt from the IMU's filter, and do far better at sea with a slow one.
SLOW_IMU = {"sensors.imu.time_constant": 10.0}
G1_CONTROLLERS = ("robust", "g1-ppo", "g1-fastsac")


class MissingInputError(Exception):
    pass


class Job(NamedTuple):
    """A job is one measurement on one core. `work(folder, *arguments)` returns what JSON can hold."""

    work: Callable[..., Any]
    arguments: tuple[Any, ...] = ()

    @property
    def name(self) -> str:
        return "-".join(map(str, (self.work.__name__, *self.arguments))).replace("/", "-").replace(" ", "-")


class Figure(NamedTuple):
    name: str
    jobs: Sequence[Job]
    show: Callable[[list[Any]], str]  # from the jobs' results
    alone: bool = False  # it measures speed, so nothing else may run meanwhile


def measure(job: Job, out: Path) -> tuple[Any, float]:
    """Return a job's result and its processor time [s]. Both are kept in `out`, so no job runs twice."""
    saved = out / f"{job.name}.json"
    with filelock.FileLock(out / f"{job.name}.lock"):
        if not saved.exists():
            began = sum(os.times()[:4])
            with warnings.catch_warnings(action="ignore"):
                result = job.work(out / job.name, *job.arguments)
            saved.write_text(json.dumps([result, sum(os.times()[:4]) - began]), encoding="utf-8")
    result, seconds = json.loads(saved.read_bytes())
    return result, seconds


def public_file(ending: str) -> Path:
    for folder in filter(None, os.environ.get(INPUTS, "").split(os.pathsep)):
        for path in sorted(Path(folder).glob(f"**/{ending}")):
            return path.absolute()
    raise MissingInputError(f"it needs {ending} in a folder that --inputs names")


def table(head: Sequence[str], rows: Iterable[Sequence[object]], words: int = 1) -> str:
    """Return a Markdown table whose first `words` columns are text, and the rest numbers."""
    rule = "|" + "---|" * words + "--:|" * (len(head) - words)
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in (head, *rows)]
    return "\n".join([lines[0], rule, *lines[1:]])


def code(names: Iterable[str]) -> list[str]:
    return [f"`{name}`" for name in names]


def number(value: float | None, form: str, otherwise: str = "fails") -> str:
    return otherwise if value is None else format(value, form)
