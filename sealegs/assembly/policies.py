"""Put a scenario's policy on its robot."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from sealegs.controllers.policies.binding import bind_to_robot
from sealegs.controllers.policies.policy import Policy
from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.models.actuators.torque_limit import limits_by_joint, tightened
from sealegs.models.robot.robot import Robot
from sealegs.readers.policies import load_policy
from sealegs.scenarios.schema import Scenario

_COMMANDS = ("a speed", "m/s"), ("a side speed", "m/s"), ("a rate of turn", "rad/s")


def fit_policy(scenario: Scenario, robot: Robot, files: Files) -> tuple[Policy | None, Robot, list[str]]:
    """The policy with its joints named, the robot within the policy's torque limits, and notes."""
    replaced = limits_by_joint(robot, scenario.robot.torque_limit)
    if not scenario.controller.is_policy:
        return None, robot, []
    policy = load_policy(scenario.controller.name, files)
    try:
        policy = bind_to_robot(policy, robot)
    except InputError as error:
        trained = f" (it is for robot.model = {policy.file.robot!r})" if policy.file.robot else ""
        raise InputError(
            f"{policy.name} cannot drive {Path(scenario.robot.model).name}{trained}: {error}"
        ) from None
    limits = policy.by_joint("torque_limit")
    notes = list(policy.assumptions)
    weaker = tightened(robot, tuple((str(joint), limit) for joint, limit in limits.items()))
    if limits.keys() & replaced.keys():
        notes.append("robot.torque_limit replaces its own torque limits")
    elif weaker is not robot:
        notes.append("the motors are held to its own torque limits, which are below the model's")
    return policy, weaker, [f"{policy.name}: {text}" for text in notes]


def beyond_training(policy: Policy, route: np.ndarray) -> Iterator[str]:
    """Cautions on commands of the job that the policy will not be given."""
    for commands, (low, high), (what, unit) in zip(
        route["command"].T, policy.command_range, _COMMANDS, strict=True
    ):
        if len(outside := commands[(commands < low) | (commands > high)]):
            yield (
                f"the job asks for {what} of {outside[0]:g} {unit}, but {policy.name} was trained for "
                f"{low:g} to {high:g}, and is given no more"
            )
