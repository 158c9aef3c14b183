"""One episode: the plant, wired to the compiled loop and to a controller."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import mujoco
import numpy as np

from sealegs.assembly.experiment import Experiment
from sealegs.assembly.plugins import users_traceback
from sealegs.compiled.jit import dtype, new
from sealegs.compiled.library import refuse_callbacks
from sealegs.compiled.pinning import addresses_of, bind
from sealegs.controllers.protocol import Callback, Compiled, Controller, Signals, signals_of
from sealegs.errors import SurroundingsError
from sealegs.judging.course import TaskFailure
from sealegs.judging.falls import CONTROLLER_ERROR, UPRIGHT
from sealegs.judging.judge import Measurements, make_judge, measurements_of
from sealegs.judging.snapshot import Snapshot
from sealegs.models.actuators.actuator import Actuation
from sealegs.models.plant import motors_in_plant
from sealegs.progress import Progress
from sealegs.scenarios.components import actuators_of, sensors_of
from sealegs.simulation.early_termination import EarlyTermination
from sealegs.simulation.loop import Clock, Log, Loop, advance
from sealegs.simulation.overtime import OVERTIME, is_unsettled, lately_disturbed
from sealegs.simulation.sensor_history import SensorHistory, depends_on_time
from sealegs.simulation.sensors import make_sensing
from sealegs.simulation.watchdog import TimeLimit, Watchdog

_TICKS_BETWEEN_REPORTS = 10_000
_CALLS_BETWEEN_REPORTS = 200


class Ending(NamedTuple):
    """How things stood when the robot fell or its time ran out."""

    ticks: int
    measurements: Measurements
    error: str | None  # the controller's
    unsettled: bool
    overtime_fall: float | None  # s, where it was watched past the end and then fell
    stopped_for: TaskFailure | None  # where `task.stop_after` ended it


class Episode:
    """One plant in the loop.

    Use `run`, or step it from outside with `open` and `step`; each starts afresh.
    """

    loop: Loop
    time: float  # s, of the latest reading
    ending: Ending | None
    exception: BaseException | None = None  # the controller's
    _error: str | None
    _timestep: float
    _most_ticks: int  # with all the overtime
    _termination: EarlyTermination
    _shown: mujoco.MjData | None
    _history: SensorHistory | None
    _advance: Callable[[float, bool], int]

    def __init__(self, experiment: Experiment, record: bool) -> None:
        self.experiment = experiment
        self._record = record
        self.model, self.xml = experiment.plant(looks=record, judged=True)
        self.data = mujoco.MjData(self.model)
        self._motors = motors_in_plant(experiment.robot, self.model)

    def run(self, controller: Callback | None = None, progress: Progress | None = None) -> None:
        """Run to the end or to a fall, with the scenario's controller unless one is given."""
        report = progress or (lambda _: None)
        factory = self.experiment.make_controller
        if controller is None and not factory.runs_users_code:
            controller = factory()
            if isinstance(controller, Compiled):
                self._start()
                self._run_law(controller.stages(self.loop.sensed), report)
                return
        for call, time in enumerate(self.calls(controller)):
            if call % _CALLS_BETWEEN_REPORTS == 0:
                report(min(1.0, time / self.experiment.scenario.duration))

    def _run_law(self, stages: list[Any], report: Progress) -> None:
        loop = self.loop._replace(law=addresses_of(stages))
        clock = self.loop.clock
        self._advance = bind(advance, loop, rest=(0.0, False))
        for _ in self._periods(overtime=True):
            self._set_pause()
            while self._step():
                self._set_pause()
                report(clock.tick / clock.ticks)

    def _set_pause(self) -> None:
        clock = self.loop.clock
        until_check = max(1.0, self._termination.due / self._timestep - clock.tick)
        clock.pause = clock.tick + math.ceil(min(until_check, _TICKS_BETWEEN_REPORTS))

    def calls(self, controller: Callback | None = None) -> Iterator[float]:
        """Run with the controller in Python, yielding the time before each call.

        A caller's own callback is never called past the end, since the caller may count on that.
        """
        with Watchdog(self.experiment.scenario.controller.time_limit) as watchdog:
            yield from self._calls(controller, watchdog)

    def _calls(self, controller: Callback | None, watchdog: Watchdog) -> Iterator[float]:
        overtime = controller is None or isinstance(controller, Controller)
        try:
            watchdog.crossings += 1
            controller = self.experiment.make_controller() if controller is None else controller
        except (Exception, SystemExit, TimeLimit) as error:
            watchdog.crossings += 1
            self._start()
            self._blame(error)
            self._end()
            return
        watchdog.crossings += 1
        ours = controller if isinstance(controller, Controller) else None
        if ours:
            self._start(period=ours.period)
        else:
            self._start(mujoco.MjData(self.experiment.nominal_plant().model))
        self._advance = bind(advance, self.loop, rest=(0.0, False))
        shown = self._shown
        begun = False
        model = shown and shown.model
        for _ in self._periods(overtime):
            going = self._step()
            while going:
                yield self.time
                try:
                    watchdog.crossings += 1
                    if ours:
                        if not begun:
                            ours.begin(self.loop.sensed)
                            begun = True
                        ours.tick(self.time)
                    else:
                        controller(model, shown)
                    planned_step = float(getattr(controller, "planned_step", math.nan))
                except (Exception, SystemExit, TimeLimit) as error:
                    self._blame(error)
                    break
                finally:
                    watchdog.crossings += 1
                going = self._step(planned_step, bool(getattr(controller, "singular", False)))

    def open(self) -> mujoco.MjData:
        """Start the episode, and return data of the nominal plant that holds the sensors' first reading."""
        self._start(mujoco.MjData(self.experiment.nominal_plant().model))
        self._advance = bind(advance, self.loop, rest=(0.0, False))
        self._step()
        return self._shown

    def step(self, planned_step: float, singular: bool) -> bool:
        """Apply the opened data's controls and take the next reading. Returns whether there is one."""
        going = self._step(planned_step, singular)
        if not going:
            self._end()
        return going

    def _step(self, planned_step: float = math.nan, singular: bool = False) -> bool:
        tick = self._advance(planned_step, singular)
        if tick >= 0:
            self.time = tick * self._timestep
            if self._shown is not None and not self._history:
                self._shown.time = self.time
            if self._termination.due <= self.time < self.experiment.scenario.duration - self._timestep:
                self._termination.check(self._measure(), self.time)
                if self._termination.failure:
                    self.loop.clock.ticks = tick + 1
        return tick >= 0

    def _periods(self, overtime: bool) -> Iterator[None]:
        """Yield for the scenario's time, for one step more, and for all the overtime if it may be falling."""
        yield
        ending = self._end()
        experiment = self.experiment
        clock = self.loop.clock
        if not overtime or self.verdict != UPRIGHT or ending.stopped_for:
            return
        most = self._most_ticks
        clock.ticks = min(most - 1, clock.ticks + round(experiment.setup.step_period / self._timestep))
        yield
        if self.verdict == UPRIGHT and (lately_disturbed(experiment.task) or self._is_unsettled()):
            clock.ticks = most
            yield
        if self.verdict != CONTROLLER_ERROR:  # it need not be ready for times past the end
            fell = None if self.verdict == UPRIGHT else float(clock.tick * self._timestep)
            self.ending = ending._replace(unsettled=False, overtime_fall=fell)

    @property
    def verdict(self) -> int:
        """The verdict so far: `UPRIGHT`, or the cause of a fall."""
        return int(self.loop.judge.falls.balance.verdict)

    def _measure(self) -> Measurements:
        return measurements_of(self.loop.judge, self.experiment.robot.foot_names)

    def _is_unsettled(self) -> bool:
        path = self.loop.judge.path
        samples = path.samples[: path.travel.samples]
        return is_unsettled(self.experiment.task, self.experiment.deck_trajectory, samples)

    def _end(self) -> Ending:
        refuse_callbacks()
        measurements = self._measure()
        if measurements.verdict == CONTROLLER_ERROR and not self._error:
            sent = zip(self.loop.sensed.drives.tolist(), self.loop.sensed.ctrl.tolist(), strict=False)
            commands = [told[1:] if told[0] else control for told, control in sent]
            self._error = f"the controller's command is not finite: {commands}"
        unsettled = measurements.verdict == UPRIGHT and self._is_unsettled()
        self.ending = Ending(
            int(self.loop.clock.tick), measurements, self._error, unsettled, None, self._termination.failure
        )
        return self.ending

    def _blame(self, error: BaseException) -> None:
        if isinstance(error, SurroundingsError | MemoryError):
            raise error
        if isinstance(error, TimeLimit):
            limit = self.experiment.scenario.controller.time_limit
            error.args = (f"the controller did not answer within controller.time_limit = {limit:g} s",)
        self.exception = error
        self._error = users_traceback(error)
        self.loop.judge.falls.balance.verdict = CONTROLLER_ERROR

    def _start(self, shown: mujoco.MjData | None = None, period: float | None = None) -> None:
        experiment = self.experiment
        scenario = self.experiment.scenario
        model = self.model
        refuse_callbacks()
        mujoco.mj_resetData(model, self.data)
        experiment.reset(self.data)
        self._error = self.ending = None
        self._termination = EarlyTermination(experiment.task)
        self.time = 0.0
        self._timestep = scenario.physics.timestep
        self._shown = shown
        self._most_ticks = scenario.ticks + round(OVERTIME / self._timestep)
        context = experiment.context(self.data, self._most_ticks)
        judge = make_judge(
            context,
            experiment.route,
            experiment.com_height,
            scenario.task,
            experiment.deck_trajectory,
            experiment.outline,
        )
        plant = signals_of(self.data)._replace(torques=judge.effort.torques)
        sensing = make_sensing(context, plant, scenario.controller.deck_knowledge != "none", shown)
        controls = experiment.robot.model.nu
        actuation = Actuation(
            self._motors, np.zeros_like(plant.drives), plant.ctrl[:controls], plant.qpos, plant.qvel
        )
        # The loop has only the stages' addresses, so they are kept here.
        self._sensor_stages = [
            stage for sensor in sensors_of(scenario) for stage in sensor.stages(sensing.reading, context)
        ]
        self._history = None
        if shown is not None and depends_on_time(shown.model):
            self._history = SensorHistory(context, sensing.reading, shown)
            self._sensor_stages.append(self._history.stage)
        self._plant_stages = experiment.environment_stages(context) + [
            stage for actuator in actuators_of(scenario) for stage in actuator.stages(actuation, context)
        ]
        rows = scenario.ticks * self._record + 1
        widths = model.nq, model.nv, model.na, model.nu, len(experiment.robot.motors.driven)
        qpos, qvel, act, ctrl, torque = (np.zeros((rows, width)) for width in widths)
        self.loop = Loop(
            clock=new(
                Clock,
                ticks=scenario.ticks,
                timestep=self._timestep,
                period=period or 1 / scenario.controller.rate,
                runge_kutta=model.opt.integrator == mujoco.mjtIntegrator.mjINT_RK4,
            ),
            plant=plant,
            sensed=Signals(*map(np.zeros_like, signals_of(self.data)))
            if shown is None
            else signals_of(shown),
            act=self.data.act,
            steering=experiment.steering(),
            sensing=sensing,
            actuation=actuation,
            judge=judge,
            log=Log(qpos, qvel, act, ctrl, torque, np.zeros(rows, dtype(Snapshot, len(plant.forces)))),
            sensor_stages=addresses_of(self._sensor_stages),
            plant_stages=addresses_of(self._plant_stages),
            law=addresses_of(()),
        )
