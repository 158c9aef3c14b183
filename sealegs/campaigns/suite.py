"""The fixed suite of trials and margins that controllers are compared on."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel, Field

from sealegs.scenarios.loader import load
from sealegs.scenarios.schema import Scenario

_FILE = Path(__file__).with_name("suite-1.toml")


class Trial(BaseModel, frozen=True, extra="forbid"):
    scenario: str
    changes: dict[str, Any] = Field(default_factory=dict, alias="set")
    seeds: int = 1

    def load(self, overrides: Mapping[str, Any]) -> Scenario:
        """The trial's own changes win over the user's."""
        return load(load(self.scenario, overrides), self.changes)


class MarginTrial(BaseModel, frozen=True, extra="forbid"):
    label: str
    key: str
    safe: float
    unsafe: float
    factor: float = 1.0  # from the key's unit to the label's
    push_times: tuple[float, ...] = ()


class Suite(BaseModel, frozen=True, extra="forbid"):
    version: int
    nominal: str
    trials: dict[str, Trial]
    margin_scenario: Trial
    margins: dict[str, MarginTrial]
    video: Trial


def load_suite() -> Suite:
    return Suite.model_validate(tomllib.loads(_FILE.read_text(encoding="utf-8")))
