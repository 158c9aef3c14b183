"""Everything that a controller may know before it starts. The plant's perturbations are not in it."""

import copy
import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import mujoco
import numpy as np
from numpy.typing import ArrayLike

from sealegs.arrays import Array
from sealegs.controllers.protocol import Signals, signals_of
from sealegs.errors import InputError
from sealegs.models.deck.kinematics import PLANAR
from sealegs.models.deck.trajectory import DeckTrajectory, look_up
from sealegs.models.robot.robot import Robot
from sealegs.planners.alip import Alip
from sealegs.planners.gait import Gait, commanded_speed


@dataclass(frozen=True, eq=False)
class Setup:
    """What a controller's factory is given. docs/own-controller.md lists the attributes that are public."""

    robot: Robot
    robot_name: str  # for messages
    knees: str
    pose: Array  # the robot's coordinates at the start
    alip: Alip
    gait: Gait
    gait_kind: str
    may_rest: bool  # the job lets the robot stand wherever its command is zero
    must_stand: bool  # the job counts steps against it
    timestep: float  # s
    deck_axes: tuple[str, ...]
    deck_knowledge: str
    preview: DeckTrajectory  # all zeros unless the knowledge is "preview"
    history: DeckTrajectory  # what a "measured" deck's sensor read before the run, at the replanning rate
    kp: float
    kd: float
    replan_rate: float  # Hz
    delay: float  # s from a reading to the drives' answer to it, as told
    friction: float
    torque_limit: float | None  # N·m; None for the model's own
    foot_forces: bool  # or else they read zero
    onboard: bool  # the base's state is hidden, but for what the IMU knows of it
    # A controller knows its own sensors' data sheets, and these two follow from their noise.
    least_load: float  # N that a foot's sensor must read for the foot to count as loaded
    deck_smoothing: float  # s over which a measured deck's acceleration is averaged
    options: dict[str, Any]

    @functools.cached_property
    def model(self) -> mujoco.MjModel:
        """The nominal robot, without a deck."""
        return copy.copy(self.robot.model)

    @property
    def mass(self) -> float:
        return self.alip.mass

    @property
    def com_height(self) -> float:
        return self.alip.height

    @property
    def step_period(self) -> float:
        return self.gait.period

    @property
    def step_width(self) -> float:
        """The distance between the feet when stepping in place [m], and otherwise zero."""
        return self.gait.width

    @property
    def coordinates(self) -> int:
        """The number of the plant's position coordinates, nq."""
        return int(self.robot.model.nq) + len(self.deck_axes)

    def speed(self, time: float) -> float:
        """The commanded forward speed [m/s]."""
        return float(commanded_speed(self.gait, time))

    def command(self, data: mujoco.MjData) -> Array:
        """The commanded forward speed, leftward speed and rate of turn, with the steering's corrections."""
        return np.array(data.userdata[-3:])

    def imu(self, data: mujoco.MjData) -> Array:
        """The gyro's reading and then the accelerometer's, in the base's frame. It needs onboard sensing."""
        return np.array(self._signals(data).imu)

    def drive(
        self,
        data: mujoco.MjData,
        *,
        target: ArrayLike = 0.0,
        target_speed: ArrayLike = 0.0,
        kp: ArrayLike = 0.0,
        kd: ArrayLike = 0.0,
        torque: ArrayLike = 0.0,
    ) -> None:
        """Have the drives give τ = torque + kp (target − q) + kd (target_speed − q̇), until told otherwise.

        Each is one number, or one for each of the robot's controls. The motors then ignore `data.ctrl`.
        """
        if self._why_no_drives:
            raise InputError(f"the drives of {self.robot_name} cannot be commanded: {self._why_no_drives}")
        drives = self._signals(data).drives
        command = {"target": target, "target_speed": target_speed, "kp": kp, "kd": kd, "torque": torque}
        for name, values in command.items():
            if np.shape(values) not in ((), drives.shape):
                raise InputError(f"{name} has the shape {np.shape(values)}, for {len(drives)} controls")
            drives[name] = values
        drives["on"] = self.robot.motors.joint >= 0

    @functools.cached_property
    def _why_no_drives(self) -> str | None:
        motors = self.robot.motors
        joints, counts = np.unique(motors.joint[motors.joint >= 0], return_counts=True)
        if not len(joints):
            return "none of its actuators is a motor or a plain servo on a joint"
        if counts.max() > 1:
            return (
                f"joint {self.robot.model.joint(joints[counts.argmax()]).name!r} has more than one actuator"
            )
        return (
            'it has servos or delayed motors; set robot.servos = "motors"' if motors.indirect.any() else None
        )

    @functools.cached_property
    def _signals(self) -> Callable[[mujoco.MjData], Signals]:
        """A cached `signals_of`, since finding them anew at each call would cost more than a physics step."""
        return functools.lru_cache(maxsize=2)(signals_of)

    def deck_history(self) -> tuple[Array, Array]:
        """Times before the run, and what `deck_preview` would give at each. It needs a "measured" deck."""
        return self.history.times, self.history.values[self._axes].transpose(2, 0, 1)

    @property
    def _axes(self) -> list[int]:
        return PLANAR if self.robot.base.planar else list(range(len(self.preview.values)))

    def deck_preview(self, time: float) -> Array:
        """The deck's previewed position, velocity and acceleration, in a row for each axis that acts."""
        if self.deck_knowledge != "preview":
            raise InputError(f"there is no deck preview with deck_knowledge = {self.deck_knowledge!r}")
        return np.array(
            [
                [look_up(self.preview, column, time) for column in self.preview.values[axis]]
                for axis in self._axes
            ]
        )
