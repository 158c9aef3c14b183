"""The fixed suite of trials and margins that controllers are compared on."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel, Field

from sealegs.errors import InputError, choices
from sealegs.scenarios.loader import load
from sealegs.scenarios.schema import Scenario

SUITES = ("1", "2", "humanoid")


class Case(BaseModel, frozen=True, extra="forbid"):
    """A case is a built-in scenario with some changes, which is run on one or more seeds."""

    scenario: str
    changes: dict[str, Any] = Field(default_factory=dict, alias="set")
    seeds: int = 1

    def load(self, overrides: Mapping[str, Any], hardware: Mapping[str, Any] | None = None) -> Scenario:
        """Return the scenario. The case's own changes win over the user's, and those over the hardware."""
        return load(load(load(self.scenario, hardware), overrides), self.changes)


class MarginSpec(BaseModel, frozen=True, extra="forbid"):
    label: str
    key: str
    safe: float
    unsafe: float
    factor: float = 1.0  # from the key's unit to the label's
    push_times: tuple[float, ...] = ()
    changes: dict[str, Any] = Field(default_factory=dict, alias="set")  # to the suite's `margin_scenario`
    intervals: int = 8  # of the scan outwards from `safe`
    ideal: bool = False  # without the suite's hardware
    halvings: int = 6  # of the interval that holds the first failure


class Suite(BaseModel, frozen=True, extra="forbid"):
    version: int | str
    caption: str  # under the table of scores
    nominal: str
    on_task: bool = True  # false counts every robot that stays up
    hardware: dict[str, Any] = Field(default_factory=dict)  # scenario keys, under the user's own
    gains: tuple[tuple[float, float], ...] = ()  # (kp, kd); each trial and margin takes the best
    trials: dict[str, Case]
    margin_scenario: Case
    margins: dict[str, MarginSpec]
    video: Case
    video_caption: str


def load_suite(name: str) -> Suite:
    if name not in SUITES:
        raise InputError(f"there is no suite {name!r}; {choices(name, SUITES)}")
    text = Path(__file__).with_name(f"suite-{name}.toml").read_text(encoding="utf-8")
    return Suite.model_validate(tomllib.loads(text))
