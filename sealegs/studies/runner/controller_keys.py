"""Turn a controller that a study names into the keys of a scenario."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from sealegs.controllers.policies.binding import bind_to_robot, controls_of
from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.readers.policies import load_policy, read_policy_file
from sealegs.readers.robots import load_robot
from sealegs.scenarios.loader import load
from sealegs.scenarios.schema import RobotTable, Scenario


class Entrant(NamedTuple):
    keys: dict[str, Any]  # with the study's overrides
    other_robot: str | None  # why it does not run on the scenario's robot, if it does not


def entrant(entry: str, robot: RobotTable, overrides: Mapping[str, Any], files: Files) -> Entrant:
    """Read "NAME" or "NAME@KNOWLEDGE". A policy brings its own robot only where `robot` cannot take it."""
    name, at, knowledge = entry.rpartition("@")
    keys = {"controller.name": name, "controller.deck_knowledge": knowledge}
    if not at or not knowledge.isalpha():  # the @ is part of a path
        keys = {"controller.name": entry}
    table = load(Scenario(), keys).controller
    own = read_policy_file(table.name, files).robot if table.is_policy else None
    if not own or own == robot.model or "robot.model" in overrides:
        return Entrant({**overrides, **keys}, None)
    if not (problem := _why_unfit(table.name, robot, own, files)):
        return Entrant({**overrides, **keys}, None)
    why = f"its own robot, {Path(own).name}, since {Path(robot.model).name} cannot take it: {problem}"
    return Entrant({"robot.model": own, **overrides, **keys}, why)


def _why_unfit(name: str, table: RobotTable, own: str, files: Files) -> str | None:
    policy = load_policy(name, files)
    robot = load_robot(table, files)
    try:
        bound = bind_to_robot(policy, robot)
        controls_of(bound.joints, robot)
    except InputError as error:
        return str(error).partition(";")[0]
    if bound.joints == policy.joints:
        return None
    # It counts its joints by place, so any robot with enough motors would seem to fit.
    meant = bind_to_robot(policy, load_robot(RobotTable(model=own), files))
    return None if meant.joints == bound.joints else "its motors are on other joints"
