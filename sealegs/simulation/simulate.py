"""Simulate one scenario, in Sealegs' loop or in the user's own."""

import mujoco

from sealegs.arrays import MOTORS
from sealegs.controllers.callback import Callback
from sealegs.errors import InputError
from sealegs.progress import Progress, stage
from sealegs.scenarios.loader import Source, load
from sealegs.scenarios.task import Task
from sealegs.simulation.episode import Episode
from sealegs.simulation.metrics import step_table, summarize, trajectory
from sealegs.simulation.run import Run
from sealegs.simulation.summary import provenance


def simulate(scenario: Source, controller: Callback | None = None) -> Run:
    """Run a scenario to its end or to a fall. A `controller(model, data)` replaces the scenario's own."""
    task = Task(load(scenario))
    with stage("Simulating") as progress:
        return run_task(task, controller, progress)


def run_task(task: Task, controller: Callback | None = None, progress: Progress | None = None) -> Run:
    episode = Episode(task, record=True)
    episode.run(controller, progress)
    steps, versions = step_table(episode), dict(provenance()["versions"])
    return Run(
        task.scenario, summarize(episode, steps), steps, trajectory(episode, steps), episode.xml, versions
    )


class Simulation:
    """A scenario's plant at its initial state, for a MuJoCo loop of your own.

    Call `control(model, data)` before each step, or install it with `mujoco.set_mjcb_control`. Nothing
    judges a fall here, and the control rate, sensor noise and actuation delay are left to your loop.
    """

    def __init__(self, scenario: Source) -> None:
        task = Task(load(scenario))
        self.model: mujoco.MjModel = task.world.plant().model
        self.data = mujoco.MjData(self.model)
        self.controller: Callback = task.make_controller()
        self._inputs, self._friction = task.world.inputs(self.model), task.world.friction()
        task.reset(self.data)

    def drive(self, model: mujoco.MjModel, data: mujoco.MjData) -> None:
        """Set the deck's targets, its friction and the pushes for the step that starts at `data.time`."""
        tick = round(data.time / model.opt.timestep)
        if tick > len(self._inputs):
            raise InputError(f"time {data.time:.6g} s is past the scenario's duration; load a longer one")
        tick = min(tick, len(self._inputs) - 1)  # mj_forward may look at the final state
        data.ctrl[MOTORS:] = self._inputs[tick]
        model.pair_friction[:, :2] = self._friction[tick]

    def control(self, model: mujoco.MjModel, data: mujoco.MjData) -> None:
        """`drive`, then `controller`. MuJoCo's hook fires for every model, so others are left alone."""
        if model is self.model:
            self.drive(model, data)
            self.controller(model, data)
