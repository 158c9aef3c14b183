"""A five-link robot's periodic gait on a scenario's deck: its footstep law, and the start on it."""

import functools
from dataclasses import dataclass

import numpy as np

from sealegs.arrays import Array
from sealegs.controllers.five_link.geometry import FiveLink
from sealegs.controllers.five_link.initial_state import solve_initial_state
from sealegs.models.deck.kinematics import X
from sealegs.models.deck.motions.signals import Motion
from sealegs.models.deck.servo import initial_state
from sealegs.models.deck.trajectory import POSITION, DeckTrajectory, look_up
from sealegs.planners import gains
from sealegs.planners.alip import Alip, State, deck_response
from sealegs.planners.gait import LEFT, RIGHT, Gait, nominal_step, orbit_start
from sealegs.scenarios.schema import Scenario


@dataclass(frozen=True, eq=False)
class Orbit:
    scenario: Scenario
    linkage: FiveLink
    alip: Alip
    gait: Gait
    sway: Motion  # the deck's, along x
    deck_trajectory: DeckTrajectory

    @functools.cached_property
    def response(self) -> Array:
        """The ALIP's `deck_response` to the true motion."""
        _, velocity, acceleration = self.deck_trajectory.values[X]
        return deck_response(self.alip, velocity, acceleration, self.deck_trajectory.timestep)

    @property
    def limits(self) -> gains.Limits:
        table = self.scenario.controller
        return gains.Limits(table.max_step, table.max_offset, table.max_momentum, table.max_eigenvalue)

    def design(self, method: str) -> gains.Design:
        """The paper's footstep law, by "optimize" or "place"."""
        if method == "optimize":
            return gains.optimize(self.alip, self.gait, self.limits, self.deck_term)
        first, second = (complex(*pair) for pair in self.scenario.controller.eigenvalues)
        return gains.place(self.alip, self.gait, self.limits, (first, second), self.deck_term)

    @functools.cached_property
    def deck_repeats_each_step(self) -> bool:
        """Whether the deck's motion has the period of a step, as the paper assumes."""
        times = np.linspace(0, 2 * self.gait.period, 17)
        now, later = (self.sway.sample(times + shift) for shift in (0.0, self.gait.period))
        return bool(np.allclose(now, later, rtol=1e-9, atol=1e-9))

    @property
    def deck_term(self) -> State:
        """The deck's part of x*, if it is the same at every impact. Otherwise C-2 leaves it out."""
        x_sc, momentum = self.response[:, self.deck_trajectory.first]
        return (x_sc, momentum) if self.deck_repeats_each_step else (0.0, 0.0)

    def start(self, linkage: FiveLink, height: float) -> tuple[Array, Array]:
        """The state (q, q̇) on the orbit, or as far off it as the scenario says."""
        trajectory = self.deck_trajectory
        initial = self.scenario.initial
        speed = self.gait.speeds[0]
        position, velocity = initial_state(linkage.model, trajectory)
        if self.scenario.controller.deck_knowledge == "preview":
            carried = self.response[:, trajectory.first]
        else:  # the orbit depends on the deck's future, which must not leak in through the start
            earlier = look_up(trajectory, trajectory.values[X, POSITION], -self.gait.period)
            carried = np.array(
                [0.0, self.alip.mass * self.alip.height * (position[X] - earlier) / self.gait.period]
            )
        x_sc, momentum = carried + orbit_start(self.alip, self.gait, speed, LEFT)
        state = x_sc + initial.x_offset, momentum + initial.momentum_offset
        last_step = nominal_step(self.gait, speed, RIGHT)
        qpos, qvel = _solved_start(linkage, height, state, last_step, tuple(position), tuple(velocity))
        return qpos.copy(), qvel.copy()


@functools.lru_cache(maxsize=16)
def _solved_start(
    linkage: FiveLink,
    height: float,
    state: State,
    step: float,
    deck: tuple[float, ...],
    rates: tuple[float, ...],
) -> tuple[Array, Array]:
    """A cached `solve_initial_state`, since most sweeps vary the plant and start every episode alike."""
    return solve_initial_state(linkage, height, state, step, np.array(deck), np.array(rates))
