"""One episode: the plant, wired to the compiled loop and to a controller."""

import math
from collections.abc import Callable, Iterator

import mujoco
import numpy as np

from sealegs.compiled.jit import dtype, new
from sealegs.compiled.pinning import bind
from sealegs.controllers.protocol import Callback, Compiled, Servoed, Signals, signals_of
from sealegs.progress import Progress
from sealegs.scenarios.experiment import Experiment
from sealegs.scenarios.plugins import users_traceback
from sealegs.simulation.drives import make_drives
from sealegs.simulation.inputs import make_inputs
from sealegs.simulation.judge import CONTROLLER_ERROR, Snapshot, make_judge
from sealegs.simulation.loop import Clock, Log, Loop, advance, run_law
from sealegs.simulation.sensors import make_sensors

_TICKS_BETWEEN_REPORTS = 10_000
_CALLS_BETWEEN_REPORTS = 200


class Episode:
    """Run it with `run`, or step it from outside with `open` and `step`. Each of those starts it afresh."""

    loop: Loop
    time: float  # s, of the latest reading
    error: str | None  # the controller's
    _timestep: float
    _shown: mujoco.MjData | None
    _advance: Callable[[float, bool], int]

    def __init__(self, experiment: Experiment, record: bool) -> None:
        self.experiment, self._record = experiment, record
        self.model, self.xml = experiment.plant(looks=record)
        self.data = mujoco.MjData(self.model)

    def run(self, controller: Callback | None = None, progress: Progress | None = None) -> None:
        """Run to the end or to a fall, with the scenario's controller unless one is given."""
        report, factory = progress or (lambda _: None), self.experiment.make_controller
        if controller is None and not factory.runs_users_code:
            controller = factory()
            if isinstance(controller, Compiled):
                self._start()
                clock = self.loop.clock
                while run_law(self.loop, controller.law, clock.tick + _TICKS_BETWEEN_REPORTS):
                    report(clock.tick / clock.ticks)
                self._explain_verdict()
                return
        for call, time in enumerate(self.calls(controller)):
            if call % _CALLS_BETWEEN_REPORTS == 0:
                report(time / self.experiment.scenario.duration)

    def calls(self, controller: Callback | None = None) -> Iterator[float]:
        """Run with the controller in Python, yielding the time before each call."""
        try:
            controller = self.experiment.make_controller() if controller is None else controller
            if isinstance(controller, Servoed):
                controller.restart()
        except (Exception, SystemExit) as error:
            self._start()
            self._blame(error)
            return
        servoed = controller if isinstance(controller, Servoed) else None
        if servoed:
            self._start(servoed=servoed)
            self._bind()
        else:
            model, data = self.open()
        going, sensed, controls = True, self.loop.sensed, self.experiment.robot.model.nu
        while going:
            yield self.time
            try:
                if servoed:
                    sensed.ctrl[:controls] = servoed.targets(sensed, self.time)
                else:
                    controller(model, data)
                planned_step = float(getattr(controller, "planned_step", math.nan))
            except (Exception, SystemExit) as error:
                self._blame(error)
                return
            going = self.step(planned_step, bool(getattr(controller, "singular", False)))

    def open(self) -> tuple[mujoco.MjModel, mujoco.MjData]:
        """The nominal plant, and data of it that holds the sensors' first reading."""
        model = self.experiment.nominal_plant().model
        self._start(shown=mujoco.MjData(model))
        self._bind()
        return model, self._shown

    def step(self, planned_step: float = math.nan, singular: bool = False) -> bool:
        """Apply the opened data's controls and take the next reading. Returns whether there is one."""
        tick = self._advance(planned_step, singular)
        if tick < 0:
            self._explain_verdict()
            return False
        self.time = tick * self._timestep
        if self._shown is not None:
            self._shown.time = self.time
        return True

    def _bind(self) -> None:
        self._advance = bind(advance, self.loop, rest=(0.0, False))
        self.step()

    def _blame(self, error: BaseException) -> None:
        self.error, self.loop.judge.tally.verdict = users_traceback(error), CONTROLLER_ERROR

    def _explain_verdict(self) -> None:
        if self.loop.judge.tally.verdict == CONTROLLER_ERROR:
            commands = self.loop.sensed.ctrl[: self.experiment.robot.model.nu].tolist()
            self.error = f"the controller's command is not finite: {commands}"

    def _start(self, shown: mujoco.MjData | None = None, servoed: Servoed | None = None) -> None:
        experiment, scenario, model = self.experiment, self.experiment.scenario, self.model
        mujoco.mj_resetData(model, self.data)
        experiment.reset(self.data)
        self.error = None
        self.time, self._timestep, self._shown = 0.0, scenario.physics.timestep, shown
        plant, rows, period = (
            signals_of(self.data),
            scenario.ticks if self._record else 1,
            1 / scenario.controller.rate,
        )
        widths = model.nq, model.nv, model.nu, len(experiment.robot.motors.driven)
        qpos, qvel, ctrl, torque = (np.zeros((rows, width)) for width in widths)
        self.loop = Loop(
            clock=new(
                Clock,
                ticks=scenario.ticks,
                timestep=self._timestep,
                controller=(servoed.period if servoed else period, 0),
                servo=(period, 0),
                runge_kutta=model.opt.integrator == mujoco.mjtIntegrator.mjINT_RK4,
            ),
            plant=plant,
            sensed=Signals(*map(np.zeros_like, plant)) if shown is None else signals_of(shown),
            inputs=make_inputs(experiment, model),
            sensors=make_sensors(experiment, self.data, shown),
            drives=make_drives(experiment, model, servoed.servo if servoed else None),
            judge=make_judge(experiment, model, self.data),
            log=Log(self._record, qpos, qvel, ctrl, torque, np.zeros(rows, dtype(Snapshot))),
        )
