"""The figures that sum up one episode, and where they came from."""

import functools
import importlib.metadata
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from sealegs.scenarios.schema import FORMAT_VERSION

DECK_TOLERANCE = 1e-3  # m or rad; a deck farther than this from its command did not follow it
# Past these, a run would harm a real robot. All are rules of thumb; docs/verdict.md gives the reasons.
_HARMFUL = {"stop_load_max": 0.5, "foot_load_max": 3.0}
# Where a load was not measured, as in older results, a cruder figure stands in for it.
_STAND_INS = {"stop_load_max": ("joint_overrun_max", 0.05), "foot_load_max": ("impact_max", 6.0)}
HARM = "too great a load on a joint's stop or on a foot"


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
    # Format 1 has none of these, and its results open as not judged.
    on_task: bool | None = None
    off_task_reason: str | None = None
    passed: bool = False  # follows from the rest
    joint_speed_max: float | None = None
    power_max: float | None = None
    step_period_min: float | None = None
    # Nor has format 2 any of these.
    failure_time: float | None = None
    interruptions: int | None = None
    joint_overrun_max: float | None = None
    impact_max: float | None = None
    overrun_joint: str | None = None
    # Nor has format 3 any of these.
    stop_load_max: float | None = None
    stop_load_joint: str | None = None
    foot_load_max: float | None = None

    def __post_init__(self) -> None:
        """Derive `passed`: the robot did its job, on the deck motion that was asked for."""
        object.__setattr__(
            self, "passed", bool(self.walked and self.deck_followed and self.on_task is not False)
        )
        if self.failure_time is None:
            object.__setattr__(self, "failure_time", self.fall_time)

    @property
    def walked(self) -> bool:
        return self.outcome == "walked"


SUMMARY_KEYS = tuple(field.name for field in fields(Summary))
# Each format added keys after those of the one before.
KEYS_OF_FORMAT = {
    1: SUMMARY_KEYS[: SUMMARY_KEYS.index("on_task")],
    2: SUMMARY_KEYS[: SUMMARY_KEYS.index("failure_time")],
    3: SUMMARY_KEYS[: SUMMARY_KEYS.index("stop_load_max")],
    FORMAT_VERSION: SUMMARY_KEYS,
}


def harms(figures: Mapping[str, Any]) -> dict[str, np.ndarray]:
    """For each figure of harm, whether it is too great, in one row of results or in columns of them."""
    found = {}
    for key, (stand_in, crude_limit) in _STAND_INS.items():
        load = np.array(figures[key], float)
        found[key] = load > _HARMFUL[key]
        found[stand_in] = np.isnan(load) & (np.array(figures[stand_in], float) > crude_limit)
    return found


def harmful_passes(figures: Mapping[str, Any]) -> int:
    """How many passing episodes would harm a real robot, in one row of results or in columns of them."""
    harmful = np.any(list(harms(figures).values()), axis=0)
    return int(((np.array(figures["passed"]) == 1) & harmful).sum())


@functools.cache
def provenance() -> dict[str, Any]:
    """What a saved result says about where it came from."""
    packages = ("sealegs", "mujoco", "numpy", "scipy", "numba")
    return {
        "format_version": FORMAT_VERSION,
        "versions": {name: importlib.metadata.version(name) for name in packages},
    }
