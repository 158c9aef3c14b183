"""A sweep's definition: checked before anything runs, and saved so that it can be resumed or revisited."""

import dataclasses
import hashlib
import json
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import mujoco
import numpy as np

from sealegs.assembly.experiment import Experiment
from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.models.specs import compiling
from sealegs.scenarios.loader import load, load_from
from sealegs.scenarios.schema import FORMAT_VERSION, Scenario
from sealegs.simulation.summary import SUMMARY_KEYS, provenance
from sealegs.storage import read_index
from sealegs.studies.runner.variation import Variable, Variation

INDEX = "campaign.json"

Checked = TypeVar("Checked")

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

    def preflight(self, files: Files, driven: bool = True) -> int:
        """Refuse a wrong key or value, and read every file named.

        Returns the most threads that can run it.
        """
        probes = np.unique(np.linspace(0, self.variation.count - 1, _PROBES).astype(int)).tolist()

        def first_valid(changes: dict[str, Any], check: Callable[[Scenario], Checked]) -> Checked:
            errors = []
            for number in probes:
                try:
                    return check(self.episode(number, **changes))
                except InputError as error:
                    errors.append(error)
            raise errors[0]

        def most_threads(scenario: Scenario) -> int:
            return Experiment(scenario, files, driven).make_controller.most_threads

        threads = first_valid({}, most_threads)
        for variable in self.variation.variables:
            names = [value for value in variable.values if not isinstance(value, int | float)]
            for value in _distinct(names):
                threads = min(threads, first_valid({variable.key: value}, most_threads))
            for value in (*variable.ends, *variable.values[:_MOST_CHECKED]):
                first_valid({variable.key: value}, id)  # against the schema alone
        return threads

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


def with_saved_friction_cone(scenario: Scenario, folder: Path) -> Scenario:
    """A campaign goes on with the friction cone that it began with, unless the scenario names another."""
    if scenario.physics.given("cone") or not (folder / INDEX).is_file():
        return scenario
    cone = read_campaign(folder)[0].scenario.physics.given("cone")
    return load(scenario, {"physics.cone": cone}) if cone else scenario


def saved_episode(folder: Path, number: int) -> Scenario:
    """One episode of a saved sweep, with a warning if a file that it names has changed since."""
    (campaign, record) = read_campaign(folder)
    files = Files()
    scenario = campaign.episode(number)
    Experiment(scenario, files)
    if changed := changed_files(record, files):
        warnings.warn(f"{changed} changed since the sweep, so the result may differ", stacklevel=2)
    return scenario


def changed_files(record: dict[str, Any], files: Files) -> str:
    saved = record["files"]
    paths = [path for path, digest in files.digests().items() if saved.get(path) != digest]
    if record["format_version"] < 3:  # a network's outside weights had no digest
        paths = [path for path in paths if path in saved]
    if record["format_version"] == 1:
        paths = [path for path in paths if saved.get(path) != _format_1_digest(path)]
    return " and ".join(Path(path).name for path in paths)


def _format_1_digest(path: str) -> str:
    """In format 1, a robot's digest is of its compiled model."""
    try:
        with compiling(path):
            model = mujoco.MjModel.from_xml_path(path)
    except InputError:
        return ""
    content = np.zeros(mujoco.mj_sizeModel(model), np.uint8)
    mujoco.mj_saveModel(model, None, content)
    return hashlib.sha256(content.tobytes()).hexdigest()
