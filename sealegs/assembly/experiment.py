"""A scenario made ready to run: its robot, its deck's motion, its start and its controller."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import mujoco
import numpy as np

from sealegs.assembly.controllers import ControllerFactory, unfit_message
from sealegs.assembly.decks import check_tilt, previewed_motion, true_motions
from sealegs.assembly.hardware import hardware_keys, true_delay
from sealegs.assembly.orbit import Orbit
from sealegs.assembly.policies import beyond_training, fit_policy
from sealegs.assembly.servos import fit_drives
from sealegs.assembly.starts import choose_start
from sealegs.compiled.jit import new
from sealegs.compiled.library import refuse_callbacks
from sealegs.compiled.stages import Stage
from sealegs.controllers.biped.tuning import EASY_PERIOD
from sealegs.controllers.setup import Setup
from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.jobs.task import Task
from sealegs.judging.loads import StopSensors, unjudged_stops
from sealegs.models.actuators.servos import settle_servos
from sealegs.models.component import Context
from sealegs.models.deck.kinematics import AXES
from sealegs.models.deck.servo import initial_state, servo_stage
from sealegs.models.deck.trajectory import DeckTrajectory, tabulate
from sealegs.models.plant import Deck, Plant, build_plant
from sealegs.models.robot.robot import Robot
from sealegs.planners.route import Steering
from sealegs.progress import note
from sealegs.readers.robots import load_robot, visuals_of
from sealegs.scenarios.components import components_of, disturbances_of, events_of, out_of_plane_keys
from sealegs.scenarios.edge import NO_EDGE, outline_of, why_edge_is_unjudged
from sealegs.scenarios.loader import load
from sealegs.scenarios.schema import PhysicsTable, Scenario

_SPARE_DECK = 50.0  # m beyond twice the commanded distance, on each side
_SIGMAS = 5.0  # of noise, that a reading must exceed to mean something
_TOLERABLE_ACCELERATION = 0.2  # m/s² of noise in the deck's
_STANDING_IMPRATIO = 100.0  # at MuJoCo's default of 1, planted feet creep by centimetres a minute
_FEW_ITERATIONS = 20
_ANY_COMMAND = np.tile([-np.inf, np.inf], (3, 1))


class Experiment:
    """A scenario made ready to run. Bad input raises `InputError` here, and not later.

    With `driven` false, another controller will be given.
    """

    def __init__(
        self, scenario: Scenario, files: Files | None = None, driven: bool = True, quiet: bool = False
    ) -> None:
        refuse_callbacks()
        self.driven = driven
        files = files or Files()
        robot = load_robot(scenario.robot, files)
        self._name = Path(scenario.robot.model).name
        policy, robot, assumed = fit_policy(scenario, robot, files)
        self.policy = policy
        self.command_range = policy.command_range if policy else _ANY_COMMAND
        robot, changes = fit_drives(scenario, robot, policy, files, driven)
        if robot.base.planar and (key := next(out_of_plane_keys(scenario), None)):
            raise InputError(f"{self._name} is planar, and {key} lies outside its x–z plane; use a 3-D robot")
        keys = _robot_defaults(scenario, robot)
        hardware, left_out = hardware_keys(scenario, robot, keys["physics.timestep"])
        self.robot = robot
        scenario = load(scenario, keys | hardware)

        self.motions, self.traces, self.vessel, cautions = true_motions(
            scenario.deck, scenario.duration, scenario.seed, robot.base.planar, files
        )
        self.axes = tuple(self.motions)
        self.deck_trajectory = tabulate(self.motions, scenario.physics.timestep, scenario.ticks)
        check_tilt(self.deck_trajectory, scenario.ticks, bool(scenario.deck.sea))
        self.outline = outline_of(scenario)
        if unjudged := why_edge_is_unjudged(scenario):
            self.outline = NO_EDGE
            cautions.append(unjudged)

        self._start = start = choose_start(scenario, robot, policy, self.motions["x"], self.deck_trajectory)
        self.orbit = start.orbit
        self.com_height = start.alip.height
        gait = scenario.gait.model_copy(update={"com_height": self.com_height})
        self.scenario = scenario.model_copy(update={"gait": gait})
        in_stride = start.orbit is not None
        heading = 0.0 if robot.base.planar else scenario.initial.heading
        self.task = Task(
            gait, scenario.task, robot, events_of(scenario), scenario.duration, in_stride, heading
        )
        self.route = self.task.route
        notes = *robot.notes, *changes, *left_out, *_cone_notes(scenario, robot), *start.notes
        self.notes = [f"{self._name}: {text}" for text in notes] + assumed
        self.setup = self._setup()
        # A gait that breaks the paper's constraints is refused before its pose is looked for.
        self.make_controller = ControllerFactory(scenario.controller, self.setup, self.orbit, policy, files)
        cautions += beyond_training(policy, self.route) if policy else ()
        if driven:
            self.make_controller.check()
            self.notes += self.make_controller.notes()
            cautions += self.make_controller.cautions(scenario.robot.rotor_inertia)
        if scenario.task.stop_load is not None and not quiet:
            cautions += self._stop_cautions()
        self.qpos, self.qvel = start.state()
        for text in self.notes:
            note(text)
        for caution in () if quiet else cautions:
            warnings.warn(caution, stacklevel=1)

    def need_orbit(self, who: str) -> Orbit:
        if self.orbit is None:
            raise InputError(unfit_message(who, self.setup))
        return self.orbit

    def plant(self, looks: bool = False, judged: bool = False) -> Plant:
        """The perturbed robot on its deck, with any visual geoms, and any sensors for the judge."""
        scenario = self.scenario
        deck = self._deck(scenario.deck.friction, scenario.physics.given("contact_time"))
        visuals = visuals_of(self.robot, scenario.robot.model) if looks else None
        components = components_of(scenario) + [StopSensors(scenario.task)] * judged
        return build_plant(self.robot, deck, scenario.physics.timestep, components, visuals)

    def nominal_plant(self) -> Plant:
        """The same robot and deck without the perturbations, as a controller is shown them."""
        timestep = self.scenario.physics.timestep
        contact_time = max(PhysicsTable().contact_time, 2 * timestep) if self.robot.five_link else None
        deck = self._deck(self.scenario.controller.friction, contact_time)
        return build_plant(self.robot, deck, timestep, components=(), looks=None)

    def context(self, data: mujoco.MjData, ticks: int) -> Context:
        """What the components are told of an episode on this data, of at most so many physics steps."""
        scenario = self.scenario
        timestep = scenario.physics.timestep
        return Context(self.robot, data.model, data, timestep, ticks, scenario.ticks, scenario.seed)

    def environment_stages(self, context: Context) -> list[Stage]:
        """The stages that move the deck and apply the disturbances."""
        servo = servo_stage(context.data, self.deck_trajectory, context.ticks)
        return [servo, *(stage for each in disturbances_of(self.scenario) for stage in each.stages(context))]

    def steering(self) -> Steering:
        """The state of the steering, at the start of an episode."""
        return new(
            Steering,
            steers=self.scenario.gait.steer,
            lets_stand=self.scenario.gait.may_rest,
            distance=self.scenario.task.distance,
            heading=self.scenario.task.heading,
            lowest=self.command_range[:, 0],
            highest=self.command_range[:, 1],
        )

    def reset(self, data: mujoco.MjData) -> None:
        """Write the initial state. Nothing writes a position or a velocity after this."""
        position, velocity = initial_state(self.robot.model, self.deck_trajectory)
        moving = [AXES.index(axis) for axis in self.axes]
        data.qpos = np.r_[self.qpos, position[moving]]
        data.qvel = np.r_[self.qvel, velocity[moving]]
        settle_servos(data.model, data, self.robot.model.nactuator)

    def _stop_cautions(self) -> Iterator[str]:
        if joints := unjudged_stops(self.robot, self.plant().model):
            yield (
                f"task.stop_load does not judge the stops of {len(joints)} joints, such as {joints[0]!r}, "
                "since no motor with a limit on its torque drives them; robot.torque_limit gives a motor one"
            )

    def _deck(self, friction: float, contact_time: float | None) -> Deck:
        fastest = np.hypot(*self.route["command"].T[:2]).max()
        half_length = _SPARE_DECK + 2 * fastest * self.scenario.duration
        return Deck(
            self.axes,
            half_length,
            friction,
            contact_time,
            self.scenario.physics.cone == "elliptic",
            _least_impratio(self.scenario),
        )

    def _setup(self) -> Setup:
        scenario = self.scenario
        table = self.scenario.controller
        trajectory = self.deck_trajectory
        if table.deck_knowledge != "preview":
            preview = DeckTrajectory(np.zeros((len(AXES), 3, 2)), 0, 1.0)
        elif (table.deck_amplitude_scale, table.deck_period_scale, table.deck_phase_error) == (1, 1, 0):
            preview = trajectory
        else:
            motions = {
                axis: previewed_motion(scenario, axis, motion) for axis, motion in self.motions.items()
            }
            preview = tabulate(motions, trajectory.timestep, scenario.ticks)
        every = max(1, round(1 / table.replan_rate / trajectory.timestep))
        past = trajectory.values[
            ..., trajectory.first % every : trajectory.first * (table.deck_knowledge == "measured") : every
        ].copy()
        return Setup(
            robot=self.robot,
            robot_name=self._name,
            knees=scenario.robot.knees,
            pose=self._start.pose,
            alip=self._start.alip,
            gait=scenario.gait.planar_gait(),
            gait_kind=scenario.gait.kind,
            may_rest=scenario.gait.may_rest,
            must_stand=scenario.gait.must_stand,
            timestep=trajectory.timestep,
            deck_axes=self.axes,
            deck_knowledge=table.deck_knowledge,
            preview=preview,
            history=DeckTrajectory(past, past.shape[2], every * trajectory.timestep),
            kp=table.kp,
            kd=table.kd,
            replan_rate=table.replan_rate,
            delay=true_delay(scenario, self.robot) if table.delay is None else table.delay,
            friction=table.friction,
            torque_limit=table.torque_limit,
            foot_forces=scenario.sensors.foot_forces,
            onboard=scenario.sensors.base == "onboard",
            least_load=_SIGMAS * scenario.sensors.force_noise * scenario.sensors.foot_forces,
            deck_smoothing=scenario.sensors.deck_velocity_noise / _TOLERABLE_ACCELERATION,
            options=dict(table.options),
        )


def _robot_defaults(scenario: Scenario, robot: Robot) -> dict[str, Any]:
    """The keys whose defaults are the robot's, as they will be used."""
    timestep = scenario.physics.given("timestep") or float(robot.model.opt.timestep)
    keys: dict[str, Any] = {
        "physics.timestep": timestep,
        "physics.cone": scenario.physics.cone,
        "gait.step_period": scenario.gait.given("step_period") or _step_period(scenario, robot),
        "controller.rate": scenario.controller.given("rate") or 1 / timestep,
    }
    if robot.five_link:  # the keys' plain defaults are a five-link robot's
        keys |= {
            "controller.rate": scenario.controller.rate,
            "physics.contact_time": scenario.physics.contact_time,
        }
    return keys


def _step_period(scenario: Scenario, robot: Robot) -> float:
    if scenario.controller.name == "robust" and not robot.five_link:
        return round(EASY_PERIOD * robot.pendulum_time, 2)
    return robot.step_period


def _least_impratio(scenario: Scenario) -> float:
    return _STANDING_IMPRATIO if scenario.gait.must_stand else 0.0


def _cone_notes(scenario: Scenario, robot: Robot) -> Iterator[str]:
    option = robot.model.opt
    round_cone = scenario.physics.cone == "elliptic"
    if option.cone != mujoco.mjtCone.mjCONE_ELLIPTIC:
        yield (
            "its friction pyramid is made a round cone, so that deck.friction holds in every direction; "
            'physics.cone = "model" keeps the pyramid'
            if round_cone
            else "it keeps its friction pyramid, which gives only 71% of deck.friction along the diagonals"
        )
    if min(option.iterations, option.ls_iterations) < _FEW_ITERATIONS:
        yield (
            "its solver is allowed MuJoCo's default numbers of iterations, so that its contacts converge"
            if round_cone
            else "it keeps its few solver iterations, so its contact forces may be far from converged"
        )
    if round_cone and option.impratio < _least_impratio(scenario):
        yield f"its impratio is raised to {_STANDING_IMPRATIO:g}, so that standing feet do not creep"
