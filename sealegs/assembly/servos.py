"""Which of a robot's servos give way to motors, so that a controller can command their drives."""

import numpy as np

from sealegs.assembly.plugins import load_factory
from sealegs.controllers.policies.binding import matching_servos
from sealegs.controllers.policies.policy import Policy
from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.models.actuators.servos import with_motors
from sealegs.models.robot.robot import Robot
from sealegs.scenarios.schema import BUILT_IN_CONTROLLERS, Scenario


def fit_drives(
    scenario: Scenario, robot: Robot, policy: Policy | None, files: Files, driven: bool
) -> tuple[Robot, list[str]]:
    """The robot with motors in place of servos, and notes. Unless it is `driven`, it may keep its servos."""
    if not robot.motors.indirect.any():
        return robot, []
    replaced = robot.motors.indirect
    if scenario.robot.servos == "auto":
        replaced &= driven and _wanted(scenario, robot, policy, files)
    robot = with_motors(robot, tuple(np.flatnonzero(replaced).tolist()))
    notes = []
    if replaced.any():
        lost = (
            ", without their filters and ranges of targets"
            if robot.own_motors.delayed_or_bounded[replaced].any()
            else ""
        )
        notes.append(f"the plant has {replaced.sum()} of its servos as motors{lost}")
        if delay := robot.own_motors.delay[replaced].max():
            notes.append(f"their own delay of up to {delay:g} s holds back their drives' commands")
        free = np.isinf(robot.motors.torque_range[replaced]).any(axis=1).sum()
        if free and not scenario.robot.torque_limit:
            notes.append(
                f"{free} of those motors have no limit on their torque; robot.torque_limit gives one"
            )
    if policy and driven and (kept := robot.motors.delayed_or_bounded.sum()):
        notes.append(
            f"{kept} of its servos keep their own gains, with their filters, delays or ranges of targets"
        )
    return robot, notes


def _wanted(scenario: Scenario, robot: Robot, policy: Policy | None, files: Files) -> np.ndarray | bool:
    name = scenario.controller.name
    if policy:
        try:
            return ~matching_servos(policy, robot)
        except InputError:  # its controller says why, in full
            return False
    if name in BUILT_IN_CONTROLLERS:
        return name == "robust"
    return bool(getattr(load_factory(name, scenario.controller.options, files), "wants_motors", False))
