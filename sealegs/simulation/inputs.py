"""What a scenario applies to its plant at each step: the deck's targets, pushes, friction and the command."""

import math
from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.assembly.experiment import Experiment
from sealegs.compiled.jit import kernel, new
from sealegs.controllers.protocol import Signals
from sealegs.models.deck.servo import servo_feedback, servo_targets
from sealegs.models.plant import deck_friction
from sealegs.planners.route import Operator, steer
from sealegs.scenarios.schema import Scenario


class Inputs(NamedTuple):
    controls: Array  # [tick, control after the robot's]: the deck's targets, then the pushes
    friction: Array  # [tick]
    deck_friction: Array  # the plant's own
    axes: int
    feedback: tuple[float, float]  # see `servo_feedback`
    route: np.ndarray
    operator: Operator
    timestep: float


def make_inputs(experiment: Experiment, model: mujoco.MjModel, ticks: int) -> Inputs:
    """For `ticks` steps. Past the scenario's end the deck moves on, but nothing else happens."""
    scenario = experiment.scenario
    axes = experiment.axes
    controls = np.zeros((ticks, model.nu - experiment.robot.model.nu))
    for column, axis in enumerate(axes):
        controls[:, column] = servo_targets(model, axis, experiment.deck_trajectory, ticks)
    for push in scenario.pushes:
        way = np.array([math.cos(push.direction), math.sin(push.direction)])[: controls.shape[1] - len(axes)]
        controls[: scenario.ticks, len(axes) :] += np.outer(
            _overlap(scenario, push.time, push.duration), push.force * way
        )
    friction = np.full(ticks, scenario.deck.friction)
    for interval in scenario.deck.slippery:
        friction[: scenario.ticks][_overlap(scenario, interval.time, interval.duration) > 0.5] = (
            interval.friction
        )
    operator = new(
        Operator,
        steers=scenario.gait.steer,
        lets_stand=scenario.gait.kind != "in-place",
        distance=scenario.task.distance,
        heading=scenario.task.heading,
        lowest=experiment.command_range[:, 0],
        highest=experiment.command_range[:, 1],
    )
    return Inputs(
        controls, friction, deck_friction(model), len(axes), servo_feedback(model.opt.integrator),
        experiment.route, operator, scenario.physics.timestep,
    )  # fmt: skip


def _overlap(scenario: Scenario, start: float, duration: float) -> Array:
    """The share of each physics step that lies in an interval, so that a push's impulse is exact."""
    timestep = scenario.physics.timestep
    steps = np.arange(scenario.ticks)
    first, last = round(start / timestep, 6), round((start + duration) / timestep, 6)
    return np.asarray(np.clip(np.minimum(steps + 1, last) - np.maximum(steps, first), 0, 1))


@kernel
def apply_inputs(inputs: Inputs, tick: int, plant: Signals) -> None:
    first = len(plant.ctrl) - inputs.controls.shape[1]
    for i in range(inputs.controls.shape[1]):
        plant.ctrl[first + i] = inputs.controls[tick, i]
    if inputs.feedback[0]:
        for i in range(inputs.axes):
            back = i - inputs.axes
            plant.ctrl[first + i] -= (
                inputs.feedback[0] * plant.qpos[back] + inputs.feedback[1] * plant.qvel[back]
            )
    if inputs.deck_friction[0, 0] != inputs.friction[tick]:
        for pair in range(len(inputs.deck_friction)):
            inputs.deck_friction[pair, 0] = inputs.deck_friction[pair, 1] = inputs.friction[tick]


@kernel
def give_command(inputs: Inputs, tick: int, place: Array, command: Array) -> None:
    """`place` is where the robot was a step ago."""
    steer(command, inputs.operator, inputs.route, tick * inputs.timestep, place)
