"""The paper's own hybrid model: rigid no-slip stance, event-detected touchdown, and the impact reset map.

The plant is `links`. The controller is the scenario's, evaluated continuously, replanning at its own rate.
"""

import dataclasses
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import mujoco
import numpy as np
from scipy.integrate import solve_ivp

from sealegs.arrays import Array, Channels
from sealegs.assembly.experiment import Experiment
from sealegs.compiled.jit import dtype, entry
from sealegs.compiled.pinning import Pinned, bind, unpin
from sealegs.controllers.five_link.callback import make_walker
from sealegs.controllers.five_link.sizes import DOFS, MOTORS
from sealegs.controllers.five_link.walker import observe, plan, respond
from sealegs.controllers.protocol import Signals
from sealegs.models.actuators.drive import Drive
from sealegs.scenarios.loader import load
from sealegs.scenarios.schema import Scenario
from sealegs.validation import links
from sealegs.validation.links import LinkState

_TOLERANCE = 1e-7
_TABLE_STEP = 1e-4  # s; the controller interpolates its deck preview, and coarse corners slow the integrator
_SAMPLE_STEP = 1e-3  # s, of the recorded channels
_LATEST_LANDING = 2.0  # step periods
_MAX_EVALUATIONS = 100_000  # in one step; a leg near its singularity would take for ever
_ANGLES = DOFS - 2


class FallError(Exception):
    """The rigid model found no next step."""


class Landing(NamedTuple):
    """The state just after an impact. The pinned foot fixes the hip, so `state` is angles and rates."""

    time: float
    stance: int
    foothold: float  # m along the deck
    state: Array


@entry
def _torque(pinned: Pinned, time: float, replan: bool) -> bool:
    """Run the control law, leaving replanning to the caller, since an integrator tries times out of order."""
    law, signals = unpin(pinned)
    observe(law.walker, signals, time)
    if replan:
        plan(law)
    return respond(law, signals, replan)


class RigidWalker:
    def __init__(self, scenario: Scenario) -> None:
        experiment = Experiment(load(scenario, {"physics.timestep": _TABLE_STEP}))
        self.orbit = orbit = experiment.need_orbit("validate")
        geometry = orbit.linkage.geometry.copy()  # type: ignore[attr-defined]
        geometry.foot_radius = 0.0
        geometry.controls = np.arange(MOTORS)
        self.robot = dataclasses.replace(orbit.linkage, geometry=geometry)
        self._scratch = mujoco.MjData(self.robot.model)  # the controller's
        self._law = experiment.make_controller.five_link_law(
            make_walker(experiment.setup, self.robot, self._scratch)
        )
        self._signals = Signals(
            np.zeros(DOFS + 1),
            np.zeros(DOFS + 1),
            np.zeros((2, 3)),
            np.zeros(DOFS + 1),
            np.zeros(6),
            np.zeros(3),
            np.zeros(MOTORS),
            np.zeros(MOTORS, dtype(Drive)),
        )
        self._control = bind(_torque, self._law, self._signals, rest=(0.0, False))
        self._evaluations = 0
        self._sampled = np.nan, np.zeros((3, 2))

    def start(self) -> Landing:
        qpos, qvel = self.orbit.start(self.robot, self.orbit.alip.height)
        return Landing(0.0, 0, 0.0, np.r_[qpos[2:], qvel[2:]])

    def walk(self, duration: float) -> tuple[Channels, Channels]:
        """Return channels and steps, named as a run's are, up to the last landing before `duration` or a
        fall."""
        landing = self.start()
        samples = []
        steps = []
        try:
            while landing.time + self.orbit.gait.period < duration:
                stance: list[Array] = []
                following = self.step(landing, stance.append)
                samples += stance
                steps.append([*stance[-1], following.foothold - landing.foothold])
                landing = following
        except FallError:
            pass
        time, x_sc, momentum = np.reshape(samples, (-1, 3)).T
        table = dict(zip(("time", "x_sc", "momentum", "length"), np.reshape(steps, (-1, 4)).T, strict=True))
        return {"time": time, "alip_state": np.c_[x_sc, momentum]}, table

    def step(self, landing: Landing, record: Callable[[Array], object] | None = None) -> Landing:
        """Integrate one stance and the impact that ends it. `record` is given (time, x_SC, L_S) along the
        way."""
        period = self.orbit.gait.period
        interval = 1 / self.orbit.scenario.controller.replan_rate
        stride = self._law.walker.stride
        stride.started = False
        stride.stance = landing.stance
        self._evaluations = 0

        def touchdown(time: float, state: Array) -> float:
            if time < landing.time + period / 2:  # the foot starts on the deck
                return 1.0
            return float(self._pose(landing, time, state).foot(1 - landing.stance).position[1])

        touchdown.terminal = True  # type: ignore[attr-defined]
        touchdown.direction = -1  # type: ignore[attr-defined]
        state = landing.state
        replans = landing.time + np.arange(0, _LATEST_LANDING * period + interval, interval)
        for begin, finish in pairwise(replans):
            self._rates(begin, state, landing, replan=True)
            solution = solve_ivp(
                lambda time, state: self._rates(time, state, landing),
                (begin, finish),
                state,
                "DOP853",
                events=touchdown,
                dense_output=record is not None,
                first_step=finish - begin,
                rtol=_TOLERANCE,
                atol=_TOLERANCE,
            )
            end = solution.t[-1]
            state = solution.y[:, -1]
            if solution.status < 0:
                break
            if record:
                for time in np.linspace(begin, end, 1 + max(1, round((end - begin) / _SAMPLE_STEP))):
                    record(self._alip_state(landing, time, solution.sol(time)))
            if solution.status == 1:
                return self._impact(landing, end, state)
        raise FallError

    def _deck(self, time: float) -> Array:
        """Return the deck's motion as [position, velocity or acceleration; x or z]."""
        if time != self._sampled[0]:
            self._sampled = time, self.orbit.sway.sample(np.array([time])) * np.array([1.0, 0.0])
        return self._sampled[1]

    def _pose(self, landing: Landing, time: float, state: Array) -> LinkState:
        both = np.zeros((2, DOFS))
        deck = self._deck(time)
        both[:, 2:] = state.reshape(2, _ANGLES)
        pose = LinkState(*both)
        foot = pose.foot(landing.stance)
        pose.translate(deck[0] + (landing.foothold, 0.0) - foot.position, deck[1] - foot.velocity)
        return pose

    def _rates(self, time: float, state: Array, landing: Landing, replan: bool = False) -> Array:
        pose = self._pose(landing, time, state)
        deck = self._deck(time)
        signals = self._signals
        signals.qpos[:DOFS] = pose.qpos
        signals.qvel[:DOFS] = pose.qvel
        signals.qpos[DOFS], signals.qvel[DOFS] = deck[:2, 0]
        self._evaluations += 1
        if not self._control(float(time), replan) or self._evaluations > _MAX_EVALUATIONS:
            raise FallError
        acceleration, _ = pose.stance_dynamics(landing.stance, links.INPUT_MATRIX @ signals.ctrl, deck[2])
        return np.concatenate([state[_ANGLES:], acceleration[2:]])

    def _impact(self, landing: Landing, time: float, state: Array) -> Landing:
        pose = self._pose(landing, time, state)
        deck = self._deck(time)
        side = 1 - landing.stance
        foothold = pose.foot(side).position[0] - deck[0, 0]
        return Landing(time, side, foothold, np.r_[state[:_ANGLES], pose.reset_map(side, deck[1])[2:]])

    def _alip_state(self, landing: Landing, time: float, state: Array) -> Array:
        pose = self._pose(landing, time, state)
        foot = pose.foot(landing.stance).position
        return np.array([time, pose.com().position[0] - foot[0], pose.angular_momentum(foot)])
