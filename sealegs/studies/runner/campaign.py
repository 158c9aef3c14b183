"""A sweep's definition: checked before anything runs, and saved so that it can be resumed or revisited."""

import dataclasses
import hashlib
import json
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import mujoco
import numpy as np

from sealegs.assembly.experiment import Experiment
from sealegs.assembly.varied_scenario import VariedScenario
from sealegs.errors import InputError
from sealegs.files import ON_WORKERS, Files, digest_of
from sealegs.models.specs import compiling
from sealegs.scenarios.loader import load
from sealegs.scenarios.schema import FORMAT_VERSION, Scenario
from sealegs.scenarios.variation import Variable, Variation
from sealegs.simulation.summary import SUMMARY_KEYS, provenance
from sealegs.storage import read_index

INDEX = "campaign.json"


@dataclass(frozen=True)
class Campaign(VariedScenario):
    """A campaign is a scenario and its variation, which together define numbered episodes."""

    @property
    def columns(self) -> list[str]:
        return ["episode", *self.variation.overrides(0), *SUMMARY_KEYS]

    def record(self, files: Files) -> dict[str, Any]:
        """Return the content of campaign.json."""
        record = provenance() | {
            "episodes": self.variation.count,
            "scenario": self.scenario.model_dump(mode="json", exclude_none=True),
            "vary": [dataclasses.asdict(variable) for variable in self.variation.variables],
            "samples": self.variation.samples,
            "files": files.digests(),
            "dependencies": files.dependencies,
            "anchor": str(self.anchor),
        }
        return dict(json.loads(json.dumps(record)))


def read_campaign(folder: Path) -> tuple[Campaign, dict[str, Any]]:
    """Return a saved campaign, and the content of its campaign.json."""
    record = read_index(folder / INDEX, "sweep", FORMAT_VERSION)
    try:
        scenario = Scenario.model_validate(record["scenario"])
        variables = tuple(
            Variable(entry["key"], tuple(entry["values"]), entry["interval"] and tuple(entry["interval"]))
            for entry in record["vary"]
        )
        variation = Variation(variables, record["samples"], scenario.seed)
        campaign = Campaign(scenario, variation, Path(record["anchor"]))
        if campaign.variation.count != record["episodes"] or not all(
            isinstance(each, dict) for each in (record["files"], record.get("dependencies", {}))
        ):
            raise ValueError
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{folder / INDEX} is damaged") from None
    return campaign, record


def with_saved_friction_cone(scenario: Scenario, folder: Path) -> Scenario:
    """Return the scenario with the friction cone that the folder began with, unless it names another."""
    if scenario.physics.given("cone") or not (folder / INDEX).is_file():
        return scenario
    cone = read_campaign(folder)[0].scenario.physics.given("cone")
    return load(scenario, {"physics.cone": cone}) if cone else scenario


def saved_episode(folder: Path, number: int) -> Scenario:
    """Return one episode of a saved sweep, and warn if a file that it names has changed since."""
    campaign, record = read_campaign(folder)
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
    return " and ".join(Path(path).name for path in (*paths, *_changed_dependencies(record, files)))


def _changed_dependencies(record: dict[str, Any], files: Files) -> list[str]:
    """Return the files that a user's code read and that have changed or gone, and its new modules."""
    if (saved := record.get("dependencies")) is None:  # before format 4
        return []
    new = {
        path for named in files.named.values() for path in named.values() if path.endswith(".py")
    } - saved.keys()
    local = (path for path in saved if not path.startswith(ON_WORKERS))
    return [path for path in local if digest_of(path) != saved[path]] + sorted(new)


def _format_1_digest(path: str) -> str:
    """Return a robot's digest as format 1 took it, which was of the compiled model."""
    try:
        with compiling(path):
            model = mujoco.MjModel.from_xml_path(path)
    except InputError:
        return ""
    content = np.zeros(mujoco.mj_sizeModel(model), np.uint8)
    mujoco.mj_saveModel(model, None, content)
    return hashlib.sha256(content.tobytes()).hexdigest()
