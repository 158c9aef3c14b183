"""What a controller is: a callable `controller(model, data)` that fills the robot's part of `data.ctrl`.

The built-in ones are `Controller`s, which the episode loop runs on its own signals, and whose commands go to
the plant's drives. A `Compiled` one has a law that runs inside the loop.
"""

import abc
import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import dtype, entry, kernel_per_type
from sealegs.compiled.pinning import Pinned, bind, unpin
from sealegs.models.actuators.actuator import Actuation
from sealegs.models.actuators.drive import Drive, follow_commands, userdata_size
from sealegs.models.deck.servo import robot_controls
from sealegs.models.plant import foot_force_places
from sealegs.models.robot.motors import Motors, find_motors

Callback = Callable[[mujoco.MjModel, mujoco.MjData], object]
LawStage = Callable[[float], tuple[bool, float]]  # takes the time, and answers as `control` does

SAME_TIME = 1e-9  # s, for comparing times


class Signals(NamedTuple):
    """What a controller reads and writes, laid out as in the plant's MjData."""

    qpos: Array  # the robot's, then the deck's
    qvel: Array
    forces: Array  # the deck's on each foot, in the world frame
    torques: Array  # the drives' in the step just past, by coordinate
    imu: Array  # the gyro and the accelerometer, in the base's frame; zero unless sensing is onboard
    command: Array  # forward and leftward speed, and rate of turn, in the frame of the robot's heading
    ctrl: Array  # the robot's, then the deck's
    drives: np.ndarray  # a `Drive` for each of the robot's controls


def signals_of(data: mujoco.MjData) -> Signals:
    ours = data.userdata[-userdata_size(robot_controls(data.model)) :]
    forces = data.sensordata[foot_force_places(data.model)].reshape(-1, 3)
    return Signals(
        data.qpos,
        data.qvel,
        forces,
        data.qfrc_actuator,
        ours[:6],
        ours[-3:],
        data.ctrl,
        ours[6:-3].view(dtype(Drive)),
    )


def bind_drives(motors: Motors, signals: Signals) -> Callable[[], None]:
    """A function that fills in the controls that the drives would give, for a loop that has no drives."""
    actuation = Actuation(motors, signals.drives, signals.ctrl, signals.qpos, signals.qvel)
    return functools.partial(follow_commands(actuation), 0)


@kernel_per_type
def control(law: Any, signals: Signals, time: float) -> tuple[bool, float]:
    """One tick of a law. Returns whether it had a solution, and its planned step [m] or NaN."""
    raise NotImplementedError


@entry
def _call_control(pinned: Pinned, time: float) -> tuple[bool, float]:
    law, signals = unpin(pinned)
    return control(law, signals, time)


class Controller(abc.ABC):
    """A built-in controller. Called from Python, it starts afresh when time runs backwards."""

    period: float | None = None  # s between its ticks, where that is its own and not the scenario's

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
            if len(data.qpos) != self._coordinates or len(data.userdata) < userdata_size(0):
                raise ValueError("this MjData is not of the scenario's plant")
            signals = signals_of(data)
            # Its commands stay out of the data, so that the caller may change the controls that follow.
            signals = signals._replace(drives=np.zeros_like(signals.drives))
            motors = find_motors(data.model, len(signals.drives))
            self._data = data
            self._fill_controls = bind_drives(motors, signals)
            self.attach(signals)
        self._time = time
        self.tick(time)
        self._fill_controls()

    def begin(self, signals: Signals) -> None:
        """Start an episode whose loop calls `tick`."""
        if len(signals.qpos) != self._coordinates:
            raise ValueError("this controller was made for another scenario's plant")
        self._data = None
        self._time = math.inf
        self.restart()
        self.attach(signals)

    @abc.abstractmethod
    def restart(self) -> None:
        """Forget the episode so far."""

    @abc.abstractmethod
    def attach(self, signals: Signals) -> None:
        """Work on these signals from now on."""

    @abc.abstractmethod
    def tick(self, time: float) -> None:
        """Fill the attached signals' controls, or command their drives."""


class Compiled(Controller):
    """A controller whose law is a named tuple of records and arrays, with `control` registered for it."""

    def __init__(self, coordinates: int, make_law: Callable[[], Any]) -> None:
        super().__init__(coordinates)
        self._make_law = make_law
        self.restart()

    def restart(self) -> None:
        self.law = self._make_law()
        self.singular = False  # the latest call had no solution, and gave no torque
        self.planned_step = math.nan  # m from the stance foot

    def attach(self, signals: Signals) -> None:
        self._stages = self.stages(signals)

    def tick(self, time: float) -> None:
        for stage in self._stages:
            regular, self.planned_step = stage(time)
        self.singular = not regular

    def stages(self, signals: Signals) -> list[LawStage]:
        """The functions that a tick calls in turn. The last gives the answer."""
        return [bind(_call_control, self.law, signals, rest=(0.0,))]
