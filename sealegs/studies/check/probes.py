"""Give a robot one steady command on a still deck, unsteered, and measure what it does."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.assembly.experiment import Experiment
from sealegs.controllers.policies.binding import controls_of
from sealegs.controllers.policies.controller import PolicyController
from sealegs.controllers.policies.policy import Policy
from sealegs.errors import InputError, SurroundingsError
from sealegs.files import Files
from sealegs.judging.falls import CAUSES
from sealegs.models.actuators.torque_limit import limits_by_joint
from sealegs.models.deck.kinematics import AXES as DECK_AXES
from sealegs.scenarios.loader import load
from sealegs.scenarios.schema import DeckTable, Scenario
from sealegs.simulation.episode import Episode
from sealegs.studies.runner.pools import Task
from sealegs.studies.runner.rows import CRASH

Command = tuple[float, float, float]

AXES = ("forward", "sideways", "turning")
UNITS = ("m/s", "m/s", "rad/s")
REST: Command = (0.0, 0.0, 0.0)
SETTLING = 1.5  # s before the velocity is measured
DURATION = 5.0  # s

_WALKING = (0.6, 0, 0), (0.5, 0, 0), (0.5, 0.25, 0), (0.5, 0, 0.4), (0.5, -0.2, -0.3)
_SIZES = (-0.3, 0.1, 0.3), (-0.3, 0.1, 0.3), (-0.6, 0.2, 0.6)
_AT_LIMIT = 0.99


class Trace(NamedTuple):
    """A trace has a row for each of a policy's calls."""

    times: Array
    observations: Array
    targets: Array  # rad, as the network asks for them
    clipped: np.ndarray  # whether each action or target met its bound
    saturated: np.ndarray  # whether each joint's torque was at its limit


@dataclass(frozen=True)
class Response:
    """A response is what the robot did under one steady command."""

    velocity: Array  # the mean once it has settled, in the robot's frame; NaN if it fell
    fall_time: float | None = None
    fall_cause: str | None = None
    error: str | None = None
    trace: Trace | None = None  # only a policy has one

    def record(self) -> dict[str, object]:
        velocity = self.velocity.round(4).tolist()
        return {"fall_time": self.fall_time, "fall_cause": self.fall_cause, "velocity": velocity}


def on_still_deck(scenario: Scenario) -> Scenario:
    """Return the scenario's robot, hardware and controller, unsteered on a still, dry deck."""
    tree = scenario.model_dump(mode="json", exclude_none=True, exclude={"deck", "pushes", "task"})
    gait = {key: value for key, value in tree["gait"].items() if key in ("step_period", "com_height")}
    friction = max(scenario.deck.friction, DeckTable().friction)
    deck = {axis: {"kind": "still"} for axis in DECK_AXES} | {"friction": friction}
    gait |= {"kind": "walk", "speed": 0.0, "steer": False}
    return Scenario.model_validate(tree | {"deck": deck, "gait": gait, "duration": DURATION})


class ProbePlan(NamedTuple):
    """A plan lists commands to try. The last two of `walking` add a side speed and a turn to the second."""

    walking: list[Command]  # the gains are taken from these: ahead, then more slowly
    from_rest: list[Command]  # on one axis at a time
    other_way: list[Command]  # the slower walk, going right and turning right

    @property
    def commands(self) -> list[Command]:
        return list(dict.fromkeys([*self.walking, *self.other_way, REST, *self.from_rest]))


def plan_for(experiment: Experiment) -> ProbePlan:
    """Plan commands within the controller's trained range, and on the axes that the robot has."""
    count = 1 if experiment.robot.base.planar else 3

    def within(command: Array) -> Command:
        x, y, yaw = np.clip(command, *experiment.command_range.T).tolist()
        return x + 0.0, y + 0.0, yaw + 0.0

    single = [within(size * np.eye(3)[axis]) for axis in range(count) for size in _SIZES[axis]]
    *walking, other_way = (within(np.array(command)) for command in _WALKING)
    return ProbePlan(walking[:2], single, []) if count == 1 else ProbePlan(walking, single, [other_way])


def with_command(scenario: Scenario, command: Command, duration: float = DURATION) -> Scenario:
    keys = dict(zip(("gait.speed", "gait.side_speed", "gait.turn_rate"), command, strict=True))
    return load(scenario, keys | {"duration": duration})


def _probe(files: Files, scenario: Scenario) -> Response:
    """Run the scenario, and return the robot's response to its command."""
    experiment = Experiment(scenario, files, quiet=True)
    episode = Episode(experiment, record=False)
    controller = _TracedPolicy(experiment.policy, experiment, episode) if experiment.policy else None
    episode.run(controller)
    ending = episode.ending
    assert ending
    trace = controller.trace() if controller else None
    if cause := CAUSES[ending.measurements.verdict]:
        time = round(ending.ticks * experiment.scenario.physics.timestep, 3)
        return Response(np.full(3, np.nan), time, cause, ending.error, trace)
    samples = ending.measurements.samples
    return Response(_mean_velocity(samples[samples["time"] >= SETTLING]), trace=trace)


def _probe_if_valid(files: Files, scenario: Scenario) -> Response | None:
    """Return None for a scenario that is refused, as where a policy contradicts its network's metadata."""
    try:
        return _probe(files, scenario)
    except SurroundingsError:
        raise
    except InputError:
        return None


def _crashed_response(_: Scenario) -> Response:
    """Return the response of an episode that kills its process."""
    return Response(np.full(3, np.nan), 0.0, "controller error", CRASH)


PROBE = Task(_probe, _crashed_response)
SCREEN = Task(_probe_if_valid, _crashed_response)


def _mean_velocity(samples: np.ndarray) -> Array:
    """Return the slopes of the distances covered, in which the sway of each step averages out."""
    x, y, heading = samples["place"].T
    heading = np.unwrap(heading)
    path = np.cumsum(np.diff(x + 1j * y) * np.exp(-1j * heading[1:]))
    covered = np.c_[path.real, path.imag, heading[1:]]
    return np.asarray(np.polyfit(samples["time"][1:], covered, 1)[0])


class _TracedPolicy(PolicyController):
    def __init__(self, policy: Policy, experiment: Experiment, episode: Episode) -> None:
        super().__init__(policy, experiment.setup)
        robot = experiment.robot
        self._episode = episode
        controls = controls_of(policy.joints, robot)
        given = limits_by_joint(robot, experiment.scenario.robot.torque_limit)
        self._dofs = robot.motors.dof[controls]
        own = np.abs(robot.motors.torque_range[controls]).min(axis=1)
        self._limits = np.array(
            [given.get(str(joint), limit) for joint, limit in zip(policy.joints, own, strict=True)]
        )
        self._rows: list[tuple[Array, ...]] = []

    def _act(self, time: float) -> None:
        super()._act(time)
        torques = self._episode.loop.plant.torques[self._dofs]
        self._rows.append((np.array(time), self.observation.copy(), self.output, torques))

    def trace(self) -> Trace | None:
        if not self._rows:
            return None
        times, observations, outputs, torques = map(np.array, zip(*self._rows, strict=True))
        targets = self._offset + self._scale * outputs
        clipped = outputs != outputs.clip(*self._action_range)
        clipped |= targets != targets.clip(*self._target_range)
        return Trace(times, observations, targets, clipped, np.abs(torques) >= _AT_LIMIT * self._limits)
