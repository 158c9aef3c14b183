"""The wording that every kind of result shares."""

import math
import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from sealegs.simulation.summary import HARM


def number(value: Any, digits: int = 3) -> str:
    """Format a measurement to a few significant digits, or any other value as it is."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "–"
    if not isinstance(value, float):
        return str(value)
    return f"{value:,.0f}" if 10**digits - 0.5 <= abs(value) < 1e7 else f"{value + 0.0:.{digits}g}"


def harm_caveat(count: int) -> list[str]:
    episodes = "one passing episode" if count == 1 else f"{count:,} passing episodes"
    advice = "task.stop_load and task.foot_load make that a failure"
    return [f"{episodes} would harm a real robot, with {HARM}; {advice}"] if count else []


def as_sentences(clauses: list[str]) -> str:
    """Join clauses as sentences. One that opens with a file's name keeps its case."""
    return " ".join(
        f"{text}." if "." in text.split()[0] else f"{text[0].upper()}{text[1:]}." for text in clauses
    )


def place_in_words(position: Sequence[float]) -> str:
    """Describe a position [m] from a vessel's origin."""
    ways = (("aft", "forward"), ("to starboard", "to port"), ("down", "up"))
    parts = [f"{abs(at):g} m {way[at > 0]}" for at, way in zip(position, ways, strict=True) if at]
    return f"{', '.join(parts)} from the origin" if parts else "at the origin"


def rerun_command(folder: Path, episode: int | str) -> str:
    """Return the command that runs one episode of a saved sweep alone."""
    return f"sealegs run {shlex.quote(str(folder))} --episode {episode}"
