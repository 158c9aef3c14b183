"""The figures that sum up one episode, and where they came from."""

import functools
import importlib.metadata
from dataclasses import dataclass, fields
from typing import Any

from sealegs.scenarios.schema import FORMAT_VERSION

DECK_TOLERANCE = 1e-3  # m or rad; a deck farther than this from its command did not follow it


@dataclass(frozen=True)
class Summary:
    """One episode's result. docs/outputs.md defines each figure. Those that need more steps are None."""

    outcome: str  # "walked" or "fell"
    fall_time: float | None
    fall_cause: str | None
    error: str | None
    time: float
    steps: int
    mean_speed: float
    speed_error: float
    step_period_mean: float | None
    step_error_max: float | None
    x_sc_error_max: float | None
    momentum_error_max: float | None
    com_height_error_max: float | None
    slip_max: float
    torque_max: float
    mean_power: float
    cost_of_transport: float | None
    deck_error_max: float
    deck_followed: bool

    @property
    def walked(self) -> bool:
        return self.outcome == "walked"

    @property
    def passed(self) -> bool:
        """The robot stayed up, on the deck motion that was asked for."""
        return self.walked and self.deck_followed


SUMMARY_KEYS = tuple(field.name for field in fields(Summary))


@functools.cache
def provenance() -> dict[str, Any]:
    """What a saved result says about where it came from."""
    packages = ("sealegs", "mujoco", "numpy", "scipy", "numba")
    return {
        "format_version": FORMAT_VERSION,
        "versions": {name: importlib.metadata.version(name) for name in packages},
    }
