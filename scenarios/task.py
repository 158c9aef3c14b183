"""The controller's side of a scenario: the gait and its orbit, the start on it, and who controls."""

import functools
from collections.abc import Callable
from typing import Any

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.controllers.callback import Callback, Controller
from sealegs.controllers.initial_state import solve_initial_state
from sealegs.controllers.paper import PaperLaw, PaperMemory
from sealegs.controllers.robust_tuning import Tuning, make_robust_law
from sealegs.controllers.setup import Briefing, Setup
from sealegs.controllers.stepper import Planner
from sealegs.controllers.walker import Walker, look_up
from sealegs.errors import InputError, choices
from sealegs.jit import new
from sealegs.models import deck
from sealegs.models.motions import Distorted, Motion
from sealegs.models.plant import AXES
from sealegs.models.robot import Robot
from sealegs.planners import gains
from sealegs.planners.alip import Alip, State, deck_response
from sealegs.planners.gait import LEFT, RIGHT, Gait, nominal_step, orbit_start
from sealegs.scenarios import motion_schema
from sealegs.scenarios.files import Files
from sealegs.scenarios.plugins import load_factory
from sealegs.scenarios.schema import BUILT_IN_CONTROLLERS, Scenario, Walk
from sealegs.scenarios.world import World

Factory = Callable[[Setup], Any]


class Task:
    """A scenario made ready to run. Bad input raises `InputError` here, and not later."""

    def __init__(self, scenario: Scenario, files: Files | None = None) -> None:
        files = files or Files()
        self.world = World(scenario, files)
        self.scenario, table = self.world.scenario, scenario.controller
        self.alip = Alip(table.planner_mass or float(self.world.robot.anatomy.mass), self.world.com_height)
        self.gait = make_gait(scenario)
        self.response = self._respond_to(self.world.track)
        self.limits = gains.Limits(table.max_step, table.max_offset, table.max_momentum, table.max_eigenvalue)

        built_in = table.name in BUILT_IN_CONTROLLERS
        if table.planner and not built_in:
            raise InputError(
                f"controller.planner needs a built-in controller.name; {choices('', BUILT_IN_CONTROLLERS)}"
            )
        if table.name == "paper" and table.deck_knowledge != "preview":
            raise InputError(
                'the paper controller needs deck_knowledge = "preview"; static-alip and robust do not'
            )
        reference = table.planner or (None if built_in else table.name)
        self.factory: Factory | None = load_factory(reference, files) if reference else None
        # A gait that breaks the paper's constraints is refused before its pose is looked for.
        self._gain = self.design(table.gain).gain if table.name in ("paper", "static-alip") else None
        self.qpos, self.qvel = self.start(self.world.robot, self.alip.height)

    def design(self, method: str) -> gains.Design:
        """The paper's footstep law, by "optimize" or "place"."""
        if method == "optimize":
            return gains.optimize(self.alip, self.gait, self.limits, self.deck_term)
        first, second = (complex(*pair) for pair in self.scenario.controller.eigenvalues)
        return gains.place(self.alip, self.gait, self.limits, (first, second), self.deck_term)

    @functools.cached_property
    def deck_repeats_each_step(self) -> bool:
        """As the paper assumes."""
        times = np.linspace(0, 2 * self.gait.period, 17)
        now, later = (self.world.motions["x"].sample(times + shift) for shift in (0.0, self.gait.period))
        return bool(np.allclose(now, later, rtol=1e-9, atol=1e-9))

    @property
    def deck_term(self) -> State:
        """The deck's part of x*, if it is the same at every impact. Otherwise C-2 leaves it out."""
        x_sc, momentum = self.response[:, self.world.track.first]
        return (x_sc, momentum) if self.deck_repeats_each_step else (0.0, 0.0)

    @functools.cached_property
    def briefing(self) -> Briefing:
        table, world = self.scenario.controller, self.world
        if table.deck_knowledge != "preview":
            told, response = deck.Track(np.zeros((3, 3, 2)), 0, 1.0), np.zeros((2, 2))
        elif (table.deck_amplitude_scale, table.deck_period_scale, table.deck_phase_error) == (1, 1, 0):
            told, response = world.track, self.response
        else:
            told = world.tabulate({axis: self._as_told(axis) for axis in world.axes})
            response = self._respond_to(told)
        return Briefing(
            world.robot, self.alip, self.gait, world.axes, table.deck_knowledge, told, response,
            self._history(), table.kp, table.kd, table.replan_rate, table.friction, table.torque_limit,
        )  # fmt: skip

    def make_controller(self) -> Callback:
        """A fresh controller. A user's factory runs here, and may raise anything."""
        if self.factory is None:
            return self.built_in()
        made = self.factory(Setup(self.briefing, self.scenario.controller.options))
        if hasattr(made, "plan"):
            return self.built_in(made)
        if self.scenario.controller.planner or not callable(made):
            raise TypeError(
                f"the factory returned {made!r}, which has no plan(state) and is no controller(model, data)"
            )
        callback: Callback = made
        return callback

    def built_in(self, planner: Planner | None = None) -> Controller:
        """The named built-in controller, or `robust` where the name is a user's."""
        return Controller(self.briefing, self.make_law, planner)

    def reset(self, data: mujoco.MjData) -> None:
        """Write the initial state. Nothing writes a position or a velocity after this."""
        position, velocity = deck.initial_state(self.world.track)
        moving = [AXES.index(axis) for axis in self.world.axes]
        data.qpos, data.qvel = np.r_[self.qpos, position[moving]], np.r_[self.qvel, velocity[moving]]

    def start(self, robot: Robot, height: float) -> tuple[Array, Array]:
        """(q, q̇) on the orbit, or as far off it as the scenario says."""
        track, initial, speed = self.world.track, self.scenario.initial, self.gait.speeds[0]
        position, velocity = deck.initial_state(track)
        if self.scenario.controller.deck_knowledge == "preview":
            carried = self.response[:, track.first]
        else:  # the orbit depends on the deck's future, which must not leak in through the start
            earlier = look_up(track, track.values[deck.X, deck.POSITION], -self.gait.period)
            carried = np.array(
                [0.0, self.alip.mass * self.alip.height * (position[deck.X] - earlier) / self.gait.period]
            )
        x_sc, momentum = carried + orbit_start(self.alip, self.gait, speed, LEFT)
        state = x_sc + initial.x_offset, momentum + initial.momentum_offset
        last_step = nominal_step(self.gait, speed, RIGHT)
        qpos, qvel = _solved_start(robot, height, state, last_step, tuple(position), tuple(velocity))
        return qpos.copy(), qvel.copy()

    def make_law(self, walker: Walker) -> Any:
        if self._gain is None:
            return make_robust_law(walker, self.briefing, Tuning())
        return PaperLaw(
            walker, new(PaperMemory, gain=self._gain, still_ground=self.scenario.controller.name != "paper")
        )

    def _respond_to(self, track: deck.Track) -> Array:
        _, velocity, acceleration = track.values[deck.X]
        return deck_response(self.alip, velocity, acceleration, track.timestep)

    def _history(self) -> Array:
        """A deck's sensor was running before the robot started. It is read at the planner's rate."""
        track, table = self.world.track, self.scenario.controller
        every = max(1, round(1 / table.replan_rate / track.timestep))
        rows = np.arange(track.first % every, track.first if table.deck_knowledge == "measured" else 0, every)
        return np.array(
            [(rows - track.first) * track.timestep, *track.values[deck.X, 1:][:, rows]], order="C"
        )

    def _as_told(self, axis: str) -> Motion:
        table = self.scenario.controller
        lead = table.deck_phase_error / (2 * np.pi) * _main_period(self.scenario, axis)
        return Distorted(self.world.motions[axis], table.deck_amplitude_scale, table.deck_period_scale, lead)


@functools.lru_cache(maxsize=16)
def _solved_start(
    robot: Robot, height: float, state: State, step: float, deck: tuple[float, ...], rates: tuple[float, ...]
) -> tuple[Array, Array]:
    """Most sweeps vary the plant, and start every episode alike."""
    return solve_initial_state(robot, height, state, step, np.array(deck), np.array(rates))


def make_gait(scenario: Scenario) -> Gait:
    gait = scenario.gait
    if isinstance(gait, Walk):
        times, speeds = np.array(
            [(0.0, gait.speed), *((change.time, change.speed) for change in gait.changes)]
        ).T
        return Gait(gait.step_period, 0.0, times.copy(), speeds.copy())
    return Gait(gait.step_period, gait.width, np.zeros(1), np.zeros(1))


def _main_period(scenario: Scenario, axis: str) -> float:
    """The period that turns a phase error into a time."""
    spec = getattr(scenario.deck, axis)
    match spec:
        case motion_schema.Sine():
            return spec.period
        case motion_schema.SumOfSines():
            return max(spec.terms, key=lambda term: abs(term.amplitude)).period
        case motion_schema.Irregular():
            return spec.peak_period
    return scenario.gait.step_period
