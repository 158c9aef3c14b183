"""How a run begins: a five-link robot in mid-stride on its gait's orbit, and any other at rest."""

from pathlib import Path
from typing import Protocol

from sealegs.arrays import Array
from sealegs.assembly.orbit import Orbit
from sealegs.controllers.biped.scaling import why_unsupported
from sealegs.controllers.biped.soles import measure_soles
from sealegs.controllers.five_link.geometry import measure_five_link, why_unfit
from sealegs.controllers.policies.binding import start_pose
from sealegs.controllers.policies.policy import Policy
from sealegs.errors import InputError
from sealegs.models.deck.motions.signals import Motion
from sealegs.models.deck.servo import initial_state
from sealegs.models.deck.trajectory import DeckTrajectory
from sealegs.models.robot.poses import (
    at_rest_on_deck,
    com_height,
    settle_under_weight,
    standing_pose,
    walking_pose,
)
from sealegs.models.robot.robot import Robot
from sealegs.planners.alip import Alip
from sealegs.scenarios.schema import Scenario


class Start(Protocol):
    pose: Array  # that a controller holds its joints to
    alip: Alip  # of the gait, whose height is the robot's own unless the scenario gives one
    orbit: Orbit | None
    notes: list[str]

    def state(self) -> tuple[Array, Array]:
        """The robot's (q, q̇) at time zero."""


def choose_start(
    scenario: Scenario, robot: Robot, policy: Policy | None, sway: Motion, trajectory: DeckTrajectory
) -> Start:
    posed_servos = scenario.robot.pose and robot.own_motors.indirect.any()
    if policy or why_unfit(robot) or posed_servos:
        return AtRest(scenario, robot, policy, trajectory)
    return OnOrbit(scenario, robot, sway, trajectory)


class OnOrbit:
    def __init__(self, scenario: Scenario, robot: Robot, sway: Motion, trajectory: DeckTrajectory) -> None:
        linkage = measure_five_link(robot, scenario.robot.knees)
        if scenario.robot.pose:
            raise InputError(f"{_name(scenario)} starts on its gait's orbit, so it takes no robot.pose")
        self.pose = robot.upright
        self.alip = _alip(scenario, robot, linkage.com_height)
        self._orbit = Orbit(scenario, linkage, self.alip, scenario.gait.planar_gait(), sway, trajectory)
        self.orbit: Orbit | None = self._orbit
        self.notes: list[str] = []

    def state(self) -> tuple[Array, Array]:
        return self._orbit.start(self._orbit.linkage, self.alip.height)


class AtRest:
    orbit: Orbit | None = None

    def __init__(
        self, scenario: Scenario, robot: Robot, policy: Policy | None, trajectory: DeckTrajectory
    ) -> None:
        name = _name(scenario)
        self._robot = robot
        self._trajectory = trajectory
        self._heading = scenario.initial.heading
        if scenario.initial.x_offset or scenario.initial.momentum_offset:
            raise InputError(f"{name} starts at rest and not on an orbit, so it takes no initial offsets")
        try:
            self.pose, choice = standing_pose(robot, scenario.robot.pose)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        if policy:
            self.pose = settle_under_weight(
                robot, start_pose(policy, robot, robot.upright if choice else self.pose)
            )
            choice = None
        elif scenario.controller.name == "robust" and not scenario.robot.pose and not why_unsupported(robot):
            soles = measure_soles(robot, scenario.controller.torque_limit)
            self.pose = walking_pose(robot, soles.forward)
            choice = None
        self.notes = [choice] if choice else []
        self.alip = _alip(scenario, robot, round(com_height(robot, self.pose), 3))

    def state(self) -> tuple[Array, Array]:
        deck, rates = initial_state(self._robot.model, self._trajectory)
        return at_rest_on_deck(self._robot, self.pose, deck, rates, self._heading)


def _alip(scenario: Scenario, robot: Robot, own_height: float) -> Alip:
    mass = scenario.controller.planner_mass or robot.mass
    return Alip(mass, scenario.gait.com_height or own_height, robot.gravity)


def _name(scenario: Scenario) -> str:
    return Path(scenario.robot.model).name
