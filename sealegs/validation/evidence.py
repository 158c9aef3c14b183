"""The experiments on one case that the checks measure. Each is run when it is first needed."""

import functools

import mujoco
import numpy as np

from sealegs.arrays import Array, Channels
from sealegs.assembly.experiment import Experiment
from sealegs.controllers.five_link.sizes import DOFS
from sealegs.scenarios.loader import load
from sealegs.scenarios.schema import Scenario
from sealegs.simulation.metrics import record_episode
from sealegs.simulation.record import Record
from sealegs.validation.hybrid_model import FallError, RigidWalker
from sealegs.validation.links import LinkState
from sealegs.validation.poincare import Stability, stability

_SETTLING = 10  # contact time constants that an impact is given to die out
REFINEMENTS = (1, 2, 4, 8)  # each divides the time step, the contact time and the control period

# The output errors that the disturbed run starts with.
_DROP = 0.002  # m
_TILT = 0.005  # rad
_REFINED_STEPS = 8
_HIPS = [3, 5]


class UnmeasuredError(Exception):
    """There is nothing to measure. The message says why, and the check fails."""


class Evidence:
    """The runs and the reference solutions of one case."""

    def __init__(self, scenario: Scenario) -> None:
        self.experiment = Experiment(scenario)
        self.orbit = self.experiment.need_orbit("validate")
        self.scenario = self.experiment.scenario
        self.timestep = scenario.physics.timestep

    @functools.cached_property
    def run(self) -> Record:
        return record_episode(self.experiment)

    @functools.cached_property
    def plant(self) -> mujoco.MjModel:
        return self.experiment.plant().model

    @functools.cached_property
    def poses(self) -> LinkState:
        """The reference model at each of the run's states."""
        return LinkState(self.run.trajectory["qpos"][:, :DOFS], self.run.trajectory["qvel"][:, :DOFS])

    @property
    def impact_ticks(self) -> int:
        return round(_SETTLING * self.scenario.physics.contact_time / self.timestep)

    @functools.cached_property
    def landing_rows(self) -> np.ndarray:
        """The rows at which a foot first touches, where the run goes on through the impact."""
        rows = np.round(self.run.steps["time"] / self.timestep).astype(int)
        return _require_rows(
            rows[rows + self.impact_ticks < len(self.run.trajectory["time"]) - 1], "no foot landed"
        )

    @functools.cached_property
    def stance_rows(self) -> np.ndarray:
        """The rows between impacts. Each has a next row."""
        steady = np.ones(max(0, len(self.run.trajectory["time"]) - 1), bool)
        for row in np.round(np.r_[0.0, self.run.steps["time"]] / self.timestep).astype(int):
            steady[row : row + self.impact_ticks] = False
        return _require_rows(np.flatnonzero(steady), "no stance outlasted its impact")

    def deck(self, rows: np.ndarray) -> tuple[Array, Array]:
        """Return the deck's true (x, z) velocity at these rows, and its acceleration over the following
        steps."""
        velocity = self.run.trajectory["deck_velocity"][:, :2]
        return velocity[rows], (velocity[rows + 1] - velocity[rows]) / self.timestep

    @functools.cached_property
    def disturbed(self) -> Record:
        """A run of most of one stance, from a start with the CoM low and the trunk tilted."""
        experiment = Experiment(load(self.scenario, {"duration": 0.75 * self.orbit.gait.period}))
        orbit = experiment.need_orbit("validate")
        experiment.qpos, experiment.qvel = orbit.start(orbit.linkage, orbit.alip.height - _DROP)
        experiment.qpos[2] += _TILT
        experiment.qpos[_HIPS] -= _TILT
        run = record_episode(experiment)
        if not run.summary.walked:
            raise UnmeasuredError("the robot fell in its first stance")
        return run

    @functools.cached_property
    def rigid(self) -> tuple[Channels, Channels]:
        """The rigid model's channels and steps."""
        return RigidWalker(self.scenario).walk(self.scenario.duration)

    @functools.cached_property
    def stability(self) -> Stability | None:
        try:
            return stability(RigidWalker(load(self.scenario, {"duration": 4 * self.orbit.gait.period})))
        except FallError:
            return None

    @functools.cached_property
    def refined(self) -> list[Record]:
        """A run of the first steps, at each of the `REFINEMENTS`."""
        scenario = self.scenario
        changes = (
            {
                "duration": min(scenario.duration, (_REFINED_STEPS + 0.5) * self.orbit.gait.period),
                "physics.timestep": self.timestep / factor,
                "physics.contact_time": scenario.physics.contact_time / factor,
                "controller.rate": scenario.controller.rate * factor,
            }
            for factor in REFINEMENTS
        )
        return [record_episode(Experiment(load(scenario, change))) for change in changes]


def _require_rows(rows: np.ndarray, problem: str) -> np.ndarray:
    if not len(rows):
        raise UnmeasuredError(problem)
    return rows
