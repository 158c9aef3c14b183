"""A sweep's definition: checked before anything runs, and saved so that it can be resumed or revisited."""

import dataclasses
import json
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from sealegs.campaigns.variation import Variable, Variation
from sealegs.errors import InputError
from sealegs.scenarios.files import Files
from sealegs.scenarios.loader import load_from
from sealegs.scenarios.schema import FORMAT_VERSION, Scenario
from sealegs.scenarios.task import Task
from sealegs.simulation.summary import SUMMARY_KEYS, provenance
from sealegs.storage import read_index

INDEX = "campaign.json"

_PROBES = 12  # episodes tried before a campaign, or one of its names, is taken to be wrong throughout
_MOST_CHECKED = 200  # values of one key


@dataclass(frozen=True)
class Campaign:
    scenario: Scenario
    variation: Variation
    anchor: Path  # that relative paths among the varied values start from

    @property
    def columns(self) -> list[str]:
        return ["episode", *self.variation.overrides(0), *SUMMARY_KEYS]

    def episode(self, number: int, **changes: Any) -> Scenario:
        if number not in range(self.variation.count):
            raise InputError(f"this sweep has episodes 0 to {self.variation.count - 1}, not {number}")
        return load_from(self.anchor, self.scenario, self.variation.overrides(number) | changes)

    def rehearse(self, files: Files) -> bool:
        """Refuse a wrong key or value, and read every file named. Returns whether no user's code runs."""
        probes = np.unique(np.linspace(0, self.variation.count - 1, _PROBES).astype(int)).tolist()
        built_in = self._first_sound(probes, {}, files).controller.is_built_in
        for variable in self.variation.variables:
            names = [value for value in variable.values if not isinstance(value, int | float)]
            for value in _distinct(names):
                built_in &= self._first_sound(probes, {variable.key: value}, files).controller.is_built_in
            for value in (*variable.ends, *variable.values[:_MOST_CHECKED]):
                self._first_sound(probes, {variable.key: value}, None)
        return built_in

    def _first_sound(self, probes: list[int], changes: dict[str, Any], files: Files | None) -> Scenario:
        """Without `files` only the schema is consulted."""
        errors = []
        for number in probes:
            try:
                scenario = self.episode(number, **changes)
                if files is not None:
                    Task(scenario, files)
                return scenario
            except InputError as error:
                errors.append(error)
        raise errors[0]

    def record(self, files: Files) -> dict[str, Any]:
        """The content of campaign.json."""
        record = provenance() | {
            "episodes": self.variation.count,
            "scenario": self.scenario.model_dump(mode="json", exclude_none=True),
            "vary": [dataclasses.asdict(variable) for variable in self.variation.variables],
            "samples": self.variation.samples,
            "files": files.digests(),
            "anchor": str(self.anchor),
        }
        return dict(json.loads(json.dumps(record)))


def _distinct(values: Iterable[Any]) -> list[Any]:
    return list({repr(value): value for value in values}.values())


def read_campaign(folder: Path) -> tuple[Campaign, dict[str, Any]]:
    """A saved campaign, and its record."""
    record = read_index(folder / INDEX, "sweep", FORMAT_VERSION)
    try:
        scenario = Scenario.model_validate(record["scenario"])
        variables = tuple(
            Variable(entry["key"], tuple(entry["values"]), entry["interval"] and tuple(entry["interval"]))
            for entry in record["vary"]
        )
        campaign = Campaign(
            scenario, Variation(variables, record["samples"], scenario.seed), Path(record["anchor"])
        )
        if campaign.variation.count != record["episodes"] or not isinstance(record["files"], dict):
            raise ValueError
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{folder / INDEX} is damaged") from None
    return campaign, record


def saved_episode(folder: Path, number: int) -> Scenario:
    """One episode of a saved sweep, with a warning if a file that it names has changed since."""
    (campaign, record), files = read_campaign(folder), Files()
    scenario = campaign.episode(number)
    Task(scenario, files)
    if changed := changed_files(record, files):
        warnings.warn(f"{changed} changed since the sweep, so the result may differ", stacklevel=2)
    return scenario


def changed_files(record: dict[str, Any], files: Files) -> str:
    paths = (path for path, digest in files.digests().items() if record["files"].get(path) != digest)
    return " and ".join(Path(path).name for path in paths)
