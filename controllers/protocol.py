"""What a controller is: a callable `controller(model, data)` that fills the robot's part of `data.ctrl`.

The episode loop knows two kinds that it can run faster than through that call. A `Compiled` controller has a
law that runs inside the loop. A `Servoed` one sets joint targets now and then, and the drives follow them.
"""

import abc
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import entry, kernel, kernel_per_type
from sealegs.compiled.pinning import Pinned, bind, unpin
from sealegs.models.plant import USERDATA, foot_force_places

Callback = Callable[[mujoco.MjModel, mujoco.MjData], object]

SAME_TIME = 1e-9  # s, for comparing times


class Signals(NamedTuple):
    """What a controller reads and writes, laid out as in the plant's MjData."""

    qpos: Array  # the robot's, then the deck's
    qvel: Array
    forces: Array  # the deck's on each foot, in the world frame
    imu: Array  # the gyro and the accelerometer, in the base's frame; zero unless sensing is onboard
    command: Array  # forward and leftward speed, and rate of turn, in the frame of the robot's heading
    ctrl: Array  # the robot's, then the deck's


def signals_of(data: mujoco.MjData) -> Signals:
    return Signals(
        data.qpos,
        data.qvel,
        data.sensordata[foot_force_places(data.model)].reshape(-1, 3),
        data.userdata[-USERDATA:-3],
        data.userdata[-3:],
        data.ctrl,
    )


@kernel_per_type
def control(law: Any, signals: Signals, time: float) -> tuple[bool, float]:
    """One tick of a law. Returns whether it had a solution, and its planned step [m] or NaN."""
    raise NotImplementedError


@entry
def _call_control(pinned: Pinned, time: float) -> tuple[bool, float]:
    law, signals = unpin(pinned)
    return control(law, signals, time)


class Controller(abc.ABC):
    """It reads `data` and never `model`, and starts afresh when time runs backwards, as after a reset."""

    def __init__(self, coordinates: int) -> None:
        self._coordinates = coordinates  # the plant's nq
        self._data: mujoco.MjData | None = None
        self._time = -math.inf

    def __call__(self, model: mujoco.MjModel, data: mujoco.MjData) -> None:
        time = data.time
        if time < self._time:
            self._data = None
            self.restart()
        if data is not self._data:
            if len(data.qpos) != self._coordinates or len(data.userdata) < USERDATA:
                raise ValueError("this MjData is not of the scenario's plant")
            self._data = data
            self.attach(signals_of(data))
        self._time = time
        self.tick(time)

    @abc.abstractmethod
    def restart(self) -> None:
        """Forget the episode so far."""

    @abc.abstractmethod
    def attach(self, signals: Signals) -> None:
        """Work on these signals from now on."""

    @abc.abstractmethod
    def tick(self, time: float) -> None:
        """Fill their controls."""


class Compiled(Controller):
    """A law: a named tuple of records and arrays, for whose type `control` is registered."""

    def __init__(self, coordinates: int, make_law: Callable[[], Any]) -> None:
        super().__init__(coordinates)
        self._make_law = make_law
        self.restart()

    def restart(self) -> None:
        self.law = self._make_law()
        self.singular = False  # the latest call had no solution, and gave no torque
        self.planned_step = math.nan  # m from the stance foot

    def attach(self, signals: Signals) -> None:
        self._control = self.bind(signals)

    def tick(self, time: float) -> None:
        regular, self.planned_step = self._control(time)
        self.singular = not regular

    def bind(self, signals: Signals) -> Callable[[float], tuple[bool, float]]:
        return bind(_call_control, self.law, signals, rest=(0.0,))


class Servo(NamedTuple):
    """The drives' own loop.

    Each control is gain · target + offset − stiffness · q − damping · q̇ of its joint.
    """

    gain: Array
    offset: Array
    stiffness: Array
    damping: Array
    positions: np.ndarray  # the joint's place in qpos
    velocities: np.ndarray  # and in qvel


def make_servo(controls: int) -> Servo:
    """One that passes its targets on as they are."""
    return Servo(np.ones(controls), *np.zeros((3, controls)), *np.zeros((2, controls), np.int64))


@kernel
def servo_control(servo: Servo, i: Any, target: Any, qpos: Array, qvel: Array) -> Any:
    """Of control `i`, or from Python of a slice of them."""
    feedback = servo.stiffness[i] * qpos[servo.positions[i]] + servo.damping[i] * qvel[servo.velocities[i]]
    return servo.gain[i] * target + servo.offset[i] - feedback


class Servoed(Controller):
    """It sets `servo`'s targets once in each `period`."""

    servo: Servo
    period: float  # s

    @abc.abstractmethod
    def targets(self, signals: Signals, time: float) -> Array:
        """One for each of the robot's controls."""

    def restart(self) -> None:
        self._calls, self._targets = 0, np.zeros(0)

    def attach(self, signals: Signals) -> None:
        self._signals = signals

    def tick(self, time: float) -> None:
        signals = self._signals
        if time >= self._calls * self.period - SAME_TIME:
            self._calls = math.floor((time + SAME_TIME) / self.period) + 1
            self._targets = self.targets(signals, time)
        own = slice(len(self._targets))
        signals.ctrl[own] = servo_control(self.servo, own, self._targets, signals.qpos, signals.qvel)
