"""One episode: the plant, wired to the compiled loop and to a controller."""

import math
from collections.abc import Iterator

import mujoco
import numpy as np

from sealegs.arrays import DOFS, MOTORS
from sealegs.controllers.callback import Callback, Controller, signals_of
from sealegs.controllers.walker import Signals
from sealegs.jit import dtype, new
from sealegs.models.transcribe import FOOT_GEOMS
from sealegs.pinning import bind
from sealegs.progress import Progress
from sealegs.scenarios.plugins import users_traceback
from sealegs.scenarios.task import Task
from sealegs.simulation.judge import CONTROLLER_ERROR, Snapshot, make_judge
from sealegs.simulation.loop import Clock, Log, Rig, advance, run_law

_TICKS_BETWEEN_REPORTS = 20_000
_CALLS_BETWEEN_REPORTS = 1000
_NOISE_STREAM = 100  # keeps the sensors' random numbers apart from the deck's
_LARGEST_CONTROL = 1e9  # for motors without limits; MuJoCo refuses 1e10


class Episode:
    """Run it with `run`, or step it from outside with `open` and `step`."""

    def __init__(self, task: Task, record: bool) -> None:
        self.task = task
        self.model, self.xml = task.world.plant(meshes=record)
        self.data = mujoco.MjData(self.model)
        self._rows = task.scenario.ticks if record else 1
        self.restart()

    def restart(self) -> None:
        """Begin again, on the same model and data."""
        mujoco.mj_resetData(self.model, self.data)
        self.task.reset(self.data)
        self.error: str | None = None  # the controller's
        self.rig = self._make_rig(self._rows)

    def run(self, controller: Callback | None = None, progress: Progress | None = None) -> None:
        """Run to the end or to a fall, with the scenario's controller unless one is given."""
        report = progress or (lambda _: None)
        if controller is None and self.task.factory is None:
            self._run_compiled(self.task.built_in(), report)
        else:
            for call, time in enumerate(self.calls(controller)):
                if call % _CALLS_BETWEEN_REPORTS == 0:
                    report(time / self.task.scenario.duration)
        report(1.0)

    def calls(self, controller: Callback | None = None) -> Iterator[float]:
        """Run with the controller as a Python callback, yielding the time before each call."""
        model, data = self.open()
        going = True
        while going:
            yield data.time
            try:
                if controller is None:
                    controller = self.task.make_controller()
                controller(model, data)
                planned_step = float(getattr(controller, "planned_step", math.nan))
            except (Exception, SystemExit) as error:
                self.error, self.rig.judge.tally.verdict = users_traceback(error), CONTROLLER_ERROR
                return
            going = self.step(planned_step, bool(getattr(controller, "singular", False)))

    def open(self) -> tuple[mujoco.MjModel, mujoco.MjData]:
        """The nominal plant, and data of it that holds the sensors' first reading."""
        model = self.task.world.plant(nominal=True, meshes=False).model
        self.sensed = data = mujoco.MjData(model)
        self.rig.clock.sensed_model, self.rig.clock.sensed_data = model._address, data._address
        self.rig = self.rig._replace(sensed=signals_of(data))
        self._advance = bind(advance, self.rig, rest=(0.0, False))
        self._timestep = self.task.scenario.physics.timestep
        self.step()
        return model, data

    def step(self, planned_step: float = math.nan, singular: bool = False) -> bool:
        """Apply the opened data's controls and take the next reading. Returns whether there is one."""
        tick = self._advance(planned_step, singular)
        if tick < 0:
            self._explain_verdict()
            return False
        self.sensed.time = tick * self._timestep
        return True

    def _run_compiled(self, controller: Controller, report: Progress) -> None:
        clock = self.rig.clock
        while run_law(self.rig, controller.law, clock.tick + _TICKS_BETWEEN_REPORTS):
            report(clock.tick / clock.ticks)
        self._explain_verdict()

    def _explain_verdict(self) -> None:
        if self.rig.judge.tally.verdict == CONTROLLER_ERROR:
            self.error = f"the controller's torque is not finite: {self.rig.sensed.ctrl[:MOTORS].tolist()}"

    def _make_rig(self, rows: int) -> Rig:
        world, scenario, model = self.task.world, self.task.scenario, self.model
        timestep, plant = scenario.physics.timestep, signals_of(self.data)
        spread = np.array([[scenario.sensors.position_noise], [scenario.sensors.velocity_noise]])
        random = np.random.default_rng((scenario.seed, _NOISE_STREAM))
        limited = model.actuator_ctrllimited[:MOTORS].reshape(MOTORS, 1)
        return Rig(
            clock=new(
                Clock,
                ticks=scenario.ticks,
                timestep=timestep,
                control_period=1 / scenario.controller.rate,
                hide_deck=scenario.controller.deck_knowledge == "none",
            ),
            plant=plant,
            sensed=Signals(*map(np.zeros_like, plant)),
            judge=make_judge(world, model, self.data, np.array([model.geom(name).id for name in FOOT_GEOMS])),
            log=Log(
                np.zeros((rows, model.nq)),
                np.zeros((rows, model.nv)),
                np.zeros((rows, model.nu)),
                np.zeros(rows, dtype(Snapshot)),
            ),
            inputs=world.inputs(model),
            friction=world.friction(),
            pair_friction=model.pair_friction,
            noise=spread * random.standard_normal((scenario.ticks if spread.any() else 0, 2, DOFS)),
            in_transit=np.zeros((round(scenario.robot.actuation_delay / timestep) + 1, MOTORS)),
            limits=np.where(
                limited, model.actuator_ctrlrange[:MOTORS], [-_LARGEST_CONTROL, _LARGEST_CONTROL]
            ),
        )
