"""Turn a controller that a study names into the keys of a scenario."""

from collections.abc import Mapping
from typing import Any

from sealegs.files import Files
from sealegs.readers.policies import read_policy_file
from sealegs.scenarios.loader import load
from sealegs.scenarios.schema import Scenario


def controller_keys(entry: str, overrides: Mapping[str, Any], files: Files) -> dict[str, Any]:
    """Return the scenario keys for "NAME" or "NAME@KNOWLEDGE". A policy brings its own robot."""
    name, at, knowledge = entry.rpartition("@")
    keys = {"controller.name": name, "controller.deck_knowledge": knowledge}
    if not at or not knowledge.isalpha():  # the @ is part of a path
        keys = {"controller.name": entry}
    table = load(Scenario(), keys).controller
    robot = read_policy_file(table.name, files).robot if table.is_policy else None
    return {**({"robot.model": robot} if robot else {}), **overrides, **keys}
