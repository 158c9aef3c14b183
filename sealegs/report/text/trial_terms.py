"""The words that a trial's sentences, tables and plots share."""

import math
from pathlib import Path

import numpy as np

from sealegs.studies.trial.findings import Entry, Findings

CRITERIA = {
    "roll": "roll",
    "pitch": "pitch",
    "vertical_acceleration": "vertical acceleration",
    "lateral_acceleration": "lateral acceleration",
    "wetness": "water over the deck",
    "steepness": "the waves' steepness",
}
_SIDES = ("the bow", "the port bow", "port", "the port quarter", "the stern")


def label(found: Findings, controller: str) -> str:
    """Return as much of the end of a controller's name as tells it from the others."""
    parts = Path(controller).parts
    others = [Path(name).parts for name in found.controllers if name != controller]
    unique = (
        count for count in range(1, len(parts)) if all(other[-count:] != parts[-count:] for other in others)
    )
    return str(Path(*parts[-next(unique, len(parts)) :]))


def degrees(heading: float) -> str:
    return f"{np.degrees(heading):.0f}°"


def facing_in_words(facing: float | None) -> str:
    if facing is None:
        return "turning"
    angle = math.degrees(math.remainder(facing, math.tau))
    words = (
        _SIDES[round(abs(angle) / 45)]
        if abs(math.remainder(angle, 45)) < 0.5
        else f"{abs(angle):.0f}° to port"
    )
    return words.replace("port", "starboard") if angle < 0 else words


def rate_in_words(found: Findings) -> str:
    what = "fall" if found.falls_only else "failure"
    if found.rate < 1:
        return f"one {what} in {1 / found.rate:.3g} hours"
    return f"{found.rate:g} {what}{'s' * (found.rate != 1)} an hour"


def height_in_words(limit: Entry, key: str = "significant_height") -> str:
    return f"over {limit['highest_tried']:g}" if limit[key] is None else f"{limit[key]:.2f}"


def interval_in_words(limit: Entry) -> str:
    return f"{floored(limit['low'])} to {height_in_words(limit, 'high')}"


def floored(height: float) -> str:
    return f"{np.floor(100 * height + 1e-6) / 100:.2f}"
