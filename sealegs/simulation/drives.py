"""Between a controller and the plant's actuators: the delay, then the drives' own loop and their limits."""

from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.assembly.experiment import Experiment
from sealegs.compiled.jit import dtype, kernel
from sealegs.compiled.linalg import clip
from sealegs.controllers.protocol import Signals
from sealegs.models.actuators.drive import Drive, drive_control
from sealegs.models.robot.motors import Motors, control_for, find_motors

_LARGEST_CONTROL = 1e9  # for motors without limits; MuJoCo refuses 1e10


class Drives(NamedTuple):
    # What is in transit: rings, one longer than the longest delay.
    controls: Array
    commands: np.ndarray  # of `Drive`s
    delays: np.ndarray  # in physics steps, with that of any actuator that a motor replaced
    motors: Motors  # the plant's
    limits: Array  # [control, low or high]
    speed_limit: float  # rad/s, or zero for none


def make_drives(experiment: Experiment, model: mujoco.MjModel) -> Drives:
    table = experiment.scenario.robot
    count = experiment.robot.model.nu
    motors = find_motors(model, count) if table.torque_limit else experiment.robot.motors
    delays = table.actuation_delay + experiment.robot.own_motors.delay - motors.delay
    ticks = np.round(delays / experiment.scenario.physics.timestep).astype(np.int64)
    shape = (ticks.max(initial=0) + 1, count)
    limits = motors.control_range.clip(-_LARGEST_CONTROL, _LARGEST_CONTROL)
    return Drives(
        np.zeros(shape), np.zeros(shape, dtype(Drive)), ticks, motors, limits, table.speed_limit or 0.0
    )


@kernel
def is_finite(drives: Drives, sent: Signals) -> bool:
    total = 0.0
    for i in range(len(drives.limits)):
        told = sent.drives[i]
        total += (
            told.target + told.target_speed + told.kp + told.kd + told.torque if told.on else sent.ctrl[i]
        )
    return bool(np.isfinite(total))


@kernel
def drive(drives: Drives, tick: int, sent: Signals, plant: Signals) -> None:
    """Fill the robot's controls in the plant. The first command stands for those before it."""
    slots = len(drives.controls)
    leaving = tick % slots
    for i in range(len(drives.limits)):
        drives.controls[leaving, i] = sent.ctrl[i]
        drives.commands[leaving, i] = sent.drives[i]
        arrived = leaving - min(drives.delays[i], tick)  # from the ring's end, if negative
        control = drives.controls[arrived, i]
        if drives.commands[arrived, i].on:
            control = drive_control(drives.commands[arrived, i], drives.motors, i, plant.qpos, plant.qvel)
        if drives.speed_limit:
            control = _within_line(drives, i, control, plant)
        plant.ctrl[i] = clip(control, drives.limits[i, 0], drives.limits[i, 1])


@kernel
def _within_line(drives: Drives, i: int, control: float, plant: Signals) -> float:
    """A driving torque falls linearly to zero at the speed limit. A braking one keeps its full size."""
    motors = drives.motors
    share = plant.qvel[motors.dof[i]] / drives.speed_limit
    first = control_for(motors, i, motors.torque_range[i, 0] * clip(1 + share, 0, 1), plant.qpos, plant.qvel)
    second = control_for(motors, i, motors.torque_range[i, 1] * clip(1 - share, 0, 1), plant.qpos, plant.qvel)
    return clip(control, min(first, second), max(first, second))
