"""A scenario in the user's own MuJoCo loop."""

import dataclasses
import functools
import warnings

import mujoco
import numpy as np

from sealegs.assembly.experiment import Experiment
from sealegs.controllers.protocol import Callback, Controller, bind_drives, signals_of
from sealegs.errors import InputError
from sealegs.judging.deck_kinematics import locate, make_deck_kinematics
from sealegs.planners.route import steer
from sealegs.progress import note
from sealegs.scenarios.loader import Source, load

_KEPT_BINDINGS = 8


class Simulation:
    """A scenario's plant at its initial state, for a MuJoCo loop of your own.

    Call `control(model, data)` before each step, or install it with `mujoco.set_mjcb_control`. Nothing
    judges a fall here, and the control rate, the sensors' errors and the drives' delay and speed limit are
    left to your loop. If that adds a delay, give it as `controller.delay`.
    """

    def __init__(self, scenario: Source) -> None:
        scenario = load(scenario)
        if scenario.sensors.base == "onboard" or scenario.hardware == "realistic":
            note("your own loop has no IMU, so the controller is shown the base's exact state")
        direct = {"controller.delay": scenario.controller.delay or 0.0, "sensors.base": "exact"}
        self._experiment = experiment = Experiment(load(scenario, direct), driven=False)
        self.model: mujoco.MjModel = experiment.plant(looks=True).model
        self.data = mujoco.MjData(self.model)
        self._steering = experiment.steering()
        self._place = np.zeros(3)
        self._bind = functools.lru_cache(maxsize=_KEPT_BINDINGS)(functools.partial(_Binding, experiment))
        experiment.reset(self.data)
        # It is made now, since nothing compiles once MuJoCo's hook is set.
        built_in = experiment.make_controller.fits and isinstance(self.controller, Controller)
        if built_in and experiment.robot.motors.delayed_or_bounded.any():
            warnings.warn(
                "in your own loop the robot keeps its servos, whose filters and ranges of targets then "
                'hamper a built-in controller; robot.servos = "motors" replaces them',
                stacklevel=2,
            )

    @functools.cached_property
    def controller(self) -> Callback:
        """The scenario's controller. Where that cannot drive the robot, asking for it says why."""
        return self._experiment.make_controller()

    def drive(self, model: mujoco.MjModel, data: mujoco.MjData) -> None:
        """Set the deck's targets, its friction, the pushes and the command for the step from `data.time`."""
        tick = round(data.time / model.opt.timestep)
        ticks = self._experiment.scenario.ticks
        if tick > ticks:
            raise InputError(f"time {data.time:.6g} s is past the scenario's duration; load a longer one")
        tick = max(0, min(tick, ticks - 1))  # mj_forward may look at the final state
        bound = self._bind(model, data)
        for stage in bound.stages:
            stage(tick)
        if data.xmat[bound.kinematics.deck, 8]:  # MuJoCo has placed the bodies
            locate(bound.kinematics, self._place)
        time = tick * self._experiment.scenario.physics.timestep
        steer(bound.signals.command, self._steering, self._experiment.route, time, self._place)
        bound.follow_commands()

    def control(self, model: mujoco.MjModel, data: mujoco.MjData) -> None:
        """Call `drive`, then `controller`. MuJoCo's hook fires for every model, so others are left alone."""
        if model is self.model:
            self.drive(model, data)
            self.controller(model, data)
            self._bind(model, data).follow_commands()


class _Binding:
    """What `Simulation.drive` needs for one model and its data, which may be the user's own copies."""

    def __init__(self, experiment: Experiment, model: mujoco.MjModel, data: mujoco.MjData) -> None:
        context = dataclasses.replace(experiment.context(data, experiment.scenario.ticks), model=model)
        self.stages = experiment.environment_stages(context)
        self.signals = signals_of(data)
        self.kinematics = make_deck_kinematics(experiment.robot, data)
        self.follow_commands = bind_drives(experiment.robot.motors, self.signals)
