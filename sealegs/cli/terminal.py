"""What commands print. Results go to standard output; progress and complaints go to standard error."""

import contextlib
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import typer

from sealegs.errors import FAILED, complain
from sealegs.progress import Progress, listening, noting
from sealegs.storage import to_json

_LINE_EVERY = 10.0  # s between progress lines, where there is no terminal to draw a bar on


def say(text: str = "", good: bool | None = None) -> None:
    typer.secho(text, fg={True: "green", False: "red", None: None}[good], bold=None if good is None else True)


def print_table(rows: Iterable[Sequence[str]], right: Iterable[int] = ()) -> None:
    """Print aligned columns that are never wrapped or cut. Those numbered in `right` are flush right."""
    rows = list(rows)
    right = set(right)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (cell.rjust(widths[i]) if i in right else cell.ljust(widths[i]) for i, cell in enumerate(row))
        say(("  " + "  ".join(cells)).rstrip())


def print_json(result: Any) -> None:
    sys.stdout.write(to_json(result))


def exit_unless(passed: bool) -> None:
    if not passed:
        raise typer.Exit(FAILED)


@contextlib.contextmanager
def showing_progress() -> Iterator[None]:
    """Show progress, and keep what a user's controller prints out of the results."""
    shown = _bar if sys.stderr.isatty() else _lines
    with listening(shown), noting() as notes, contextlib.redirect_stdout(sys.stderr):
        yield
    for note in notes:
        complain("note", note)


@contextlib.contextmanager
def resumable(folder: Path) -> Iterator[None]:
    """Show progress, and on Ctrl-C say that the same command resumes."""
    try:
        with showing_progress():
            yield
    except KeyboardInterrupt:
        complain("stopped", f"the finished episodes are saved in {folder}; the same command resumes")
        raise


@contextlib.contextmanager
def _bar(title: str) -> Iterator[Progress]:
    from rich import console, progress

    columns = progress.SpinnerColumn(), *progress.Progress.get_default_columns()
    with progress.Progress(*columns, console=console.Console(stderr=True), transient=True) as bar:
        task = bar.add_task(title, total=None)
        yield lambda share: bar.update(task, total=1.0, completed=share)


@contextlib.contextmanager
def _lines(title: str) -> Iterator[Progress]:
    began = latest = time.monotonic()

    def report(share: float) -> None:
        nonlocal latest
        if time.monotonic() - latest > _LINE_EVERY:
            latest = time.monotonic()
            minutes = (latest - began) * (1 - share) / max(share, 1e-3) / 60
            left = f"about {minutes:.0f} min left, " if share > 0.02 and minutes >= 1 else ""
            print(f"{title}: {left}{share:.0%}", file=sys.stderr, flush=True)

    yield report
