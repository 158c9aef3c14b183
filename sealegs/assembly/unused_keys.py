"""Warn of keys that were given, and that nothing in a run reads."""

import functools
import warnings
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from sealegs.assembly.controllers import users_code
from sealegs.assembly.experiment import Experiment
from sealegs.assembly.hardware import preset_of
from sealegs.models.deck.kinematics import AXES
from sealegs.models.robot.poses import com_height
from sealegs.scenarios.components import components_of
from sealegs.scenarios.loader import load
from sealegs.scenarios.schema import BUILT_IN_CONTROLLERS
from sealegs.scenarios.settings import settings_of

# Keys or whole tables, parted by spaces, and the end of a sentence that says what would make them count.
Rule = tuple[str, str]

_PREVIEW_ERRORS = "controller.deck_amplitude_scale controller.deck_period_scale controller.deck_phase_error"
_DECK_NOISE = "sensors.deck_position_noise sensors.deck_velocity_noise"
_PAPERS = "controller.gain controller.eigenvalues controller.max_step controller.max_offset"
_PAPERS += " controller.max_momentum controller.max_eigenvalue"


def warn_of_unused_keys(experiments: Sequence[Experiment], varied: Collection[str] = ()) -> None:
    for caution in unused_keys(experiments, varied):
        warnings.warn(caution, stacklevel=1)


def unused_keys(experiments: Sequence[Experiment], varied: Collection[str] = ()) -> list[str]:
    """Return a warning for each key that is set or `varied`, and that none of these experiments reads."""
    first = experiments[0]
    rules = [[*_rules(each), *_varied_rules(each, varied)] for each in experiments]
    usual = _usual_values(first)
    given = [key for key, value in settings_of(first.scenario).items() if value not in usual.get(key, ())]
    cautions = []
    for key in dict.fromkeys([*varied, *given]):
        reasons = [next((why for names, why in own if _covers(names, key)), None) for own in rules]
        if all(reasons):
            cautions.append(f"{key} has no effect {reasons[0]}")
    return cautions


def _covers(names: str, key: str) -> bool:
    return any(f"{key}.".startswith(f"{name}.") for name in names.split())


def _usual_values(experiment: Experiment) -> dict[str, list[Any]]:
    """Return the values that a scenario has without the user's asking: from its robot, hardware or parent."""
    robot = experiment.robot
    own = {
        "gait.step_period": robot.step_period,
        "gait.com_height": round(com_height(robot, experiment.setup.pose), 3),
        "controller.rate": 1000.0 if robot.five_link else 1 / experiment.scenario.physics.timestep,
    }
    sources = (own, preset_of(experiment.scenario, robot), *_inherited())
    return {key: [each[key] for each in sources if key in each] for source in sources for key in source}


@functools.cache
def _inherited() -> list[dict[str, Any]]:
    return [settings_of(load(name).controller, "controller.") for name in ("case-a", "workboat")]


def _rules(experiment: Experiment) -> Iterator[Rule]:
    scenario = experiment.scenario
    robot = experiment.robot
    for component in components_of(scenario):
        yield from component.unused_keys()
    for axis in AXES:
        if scenario.deck.recording and scenario.deck.recording.of_axis(axis):
            yield f"deck.{axis}", f"while deck.recording drives {axis}"
    if not robot.five_link:
        yield "robot.knees", "unless the robot has five links and point feet"
    if experiment.driven and not robot.own_motors.indirect.any():
        yield "robot.servos", "on a robot without servos"
    if not robot.model.jnt_limited.any():
        tendons = robot.model.tendon_limited.any()
        yield (
            "task.joint_overrun" + " task.stop_load" * (not tendons),
            "unless the model's joints have ranges",
        )
    if robot.base.planar:
        yield "task.heading", "on a planar robot, which cannot turn"
    if scenario.gait.kind != "in-place":
        yield "task.pause", 'unless gait.kind = "in-place"'
    if not experiment.route["command"].any():
        yield "task.pace", "unless the job has a speed or a rate of turn"
    if scenario.controller.deck_knowledge != "preview":
        yield _PREVIEW_ERRORS, 'unless controller.deck_knowledge = "preview"'
    if scenario.controller.deck_knowledge == "none":
        yield _DECK_NOISE, 'while controller.deck_knowledge = "none"'
    if experiment.driven:
        yield from _policy_rules(experiment) if experiment.policy else ()
        yield from _controller_rules(experiment)


def _policy_rules(experiment: Experiment) -> Iterator[Rule]:
    assert experiment.policy
    velocities = [term for term in experiment.policy.terms if term.term == "linear_velocity"]
    onboard = experiment.setup.onboard
    yield "controller.kp controller.kd", "on a policy; set kp and kd in its policy file"
    yield "controller.rate controller.replan_rate", "on a policy; set rate in its policy file"
    yield "gait.step_period gait.width", "on a policy, which keeps the gait that it was trained for"
    yield "gait.com_height", "on a policy's gait, and only moves the height at which a fall is called"
    yield "sensors.foot_forces sensors.force_noise", "on a policy, which observes no foot forces"
    yield _PREVIEW_ERRORS, "on a policy, which observes no preview"
    if onboard or not any(term.relative_to == "deck" for term in velocities):
        why = 'on a policy, unless it observes its velocity against the deck and sensors.base = "exact"'
        yield f"controller.deck_knowledge {_DECK_NOISE}", why
    if not (onboard and velocities):
        yield "controller.friction", "on this policy; deck.friction is the deck's own"


def _controller_rules(experiment: Experiment) -> Iterator[Rule]:
    table = experiment.scenario.controller
    five_link = experiment.orbit is not None
    built_in = table.name in BUILT_IN_CONTROLLERS
    is_paper = built_in and table.name != "robust"
    if not is_paper:
        yield _PAPERS, "unless the controller is paper or one of its baselines"
    elif table.gain != "place":
        yield "controller.eigenvalues", 'unless controller.gain = "place"'
    if experiment.make_controller.is_users_own_law:
        rate = "" if table.deck_knowledge == "measured" else "controller.replan_rate"  # which its history has
        keys = f"controller.kp controller.kd controller.torque_limit {rate}"
        yield keys, "on your own controller; pass it controller.options"
    if not five_link:
        yield (
            "controller.kp controller.kd",
            "unless the robot has five links; pass your own code controller.options",
        )
    if is_paper or not (built_in or five_link):
        yield (
            "controller.torque_limit",
            "unless the controller is robust; robot.torque_limit limits the motors",
        )
    if is_paper:
        yield "controller.friction", "unless the controller is robust; deck.friction is the deck's own"
    if built_in and five_link:
        yield "gait.steer", "on a five-link robot's built-in controllers, which follow the plain command"
    if users_code(table):
        return
    yield "controller.options", "unless controller.name or controller.planner names your own code"
    if built_in:
        yield "controller.time_limit", "on a built-in controller, which is compiled"
    if five_link or not built_in:
        yield "controller.delay", "on this controller; robot.actuation_delay and sensors.latency add a delay"
    if not five_link:
        yield "controller.planner_mass", "unless the robot has five links; robot.mass_scale changes its mass"
    if built_in and experiment.setup.onboard:
        knowledge = (
            "" if five_link else "controller.deck_knowledge"
        )  # a five-link robot's start depends on it
        yield f"{knowledge} {_PREVIEW_ERRORS} {_DECK_NOISE}", 'on robust unless sensors.base = "exact"'


def _varied_rules(experiment: Experiment, varied: Collection[str]) -> Iterator[Rule]:
    """Yield the rules for keys that may well be set for another command, but that are no use to vary."""
    scenario = experiment.scenario
    for key in varied:
        if _covers("deck.sea.criteria deck.sea.freeboard", key):
            yield key, "on an episode, and only sets the ship's own limits in a trial"
    parts = (scenario.deck.sea, *map(scenario.deck.motion, AXES))
    is_random = any(getattr(part, "seed", 0) is None for part in parts)
    if "seed" in varied and not (is_random or any(each.uses_seed() for each in components_of(scenario))):
        yield "seed", "unless the sensors have noise, or the deck has irregular motion without its own seed"
