"""The figures that sum up one episode, and where they came from."""

import functools
import importlib.metadata
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from sealegs.scenarios.schema import FORMAT_VERSION

DECK_TOLERANCE = 1e-3  # m or rad; a deck farther than this from its command did not follow it
# Past these, a run would harm a real robot. Both are rules of thumb; docs/verdict.md gives the reasons.
HARMFUL_OVERRUN = 0.05  # rad
HARMFUL_IMPACT = 6.0  # body weights
HARM = (
    f"a joint over {HARMFUL_OVERRUN:g} rad past its stop, or an impact over {HARMFUL_IMPACT:g} body weights"
)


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
    FORMAT_VERSION: SUMMARY_KEYS,
}


def harmful_passes(passed: Any, joint_overrun_max: Any, impact_max: Any, **_: Any) -> int:
    """How many passing episodes would harm a real robot, in one row of results or in columns of them."""
    overrun = np.array(joint_overrun_max, float)
    impact = np.array(impact_max, float)
    return int(((np.array(passed) == 1) & ((overrun > HARMFUL_OVERRUN) | (impact > HARMFUL_IMPACT))).sum())


@functools.cache
def provenance() -> dict[str, Any]:
    """What a saved result says about where it came from."""
    packages = ("sealegs", "mujoco", "numpy", "scipy", "numba")
    return {
        "format_version": FORMAT_VERSION,
        "versions": {name: importlib.metadata.version(name) for name in packages},
    }
