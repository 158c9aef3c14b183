"""Turn a controller that a study names into the keys of a scenario."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sealegs.controllers.policies.binding import bind_to_robot, controls_of
from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.readers.policies import load_policy, read_policy_file
from sealegs.readers.robots import load_robot
from sealegs.scenarios.loader import load
from sealegs.scenarios.schema import BUILT_IN_ROBOTS, RobotTable, Scenario


def controller_keys(entry: str, overrides: Mapping[str, Any], files: Files) -> dict[str, Any]:
    """Return the scenario keys for "NAME" or "NAME@KNOWLEDGE". A policy brings its own robot."""
    name, at, knowledge = entry.rpartition("@")
    keys = {"controller.name": name, "controller.deck_knowledge": knowledge}
    if not at or not knowledge.isalpha():  # the @ is part of a path
        keys = {"controller.name": entry}
    table = load(Scenario(), keys).controller
    robot = read_policy_file(table.name, files).robot if table.is_policy else None
    return {**({"robot.model": robot} if robot else {}), **overrides, **keys}


def on_scenarios_robot(
    entry: str, scenario: Scenario, overrides: Mapping[str, Any], files: Files
) -> tuple[Scenario, str | None]:
    """Return the scenario with this controller, and anything that must be said of its robot.

    A policy brings its own robot only where the scenario's cannot take it.
    """
    entered = load(scenario, controller_keys(entry, overrides, files))
    own = entered.robot.model
    given = Path(scenario.robot.model).name
    if own == scenario.robot.model:
        return entered, None
    if problem := _why_unfit(entered.controller.name, scenario.robot, own, files):
        return entered, f"ran on its own robot, {Path(own).name}, since {given} cannot take it: {problem}"
    kept = entered.model_copy(update={"robot": scenario.robot})
    remark = f"ran on the scenario's robot, {given}, and not on {own}, which its file names"
    return kept, None if own in BUILT_IN_ROBOTS else remark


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
