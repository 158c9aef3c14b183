"""Between a controller and the plant's actuators: the delay, the drives' own servo loop, and their limits."""

from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.assembly.experiment import Experiment
from sealegs.compiled.jit import kernel
from sealegs.compiled.linalg import assign, clip
from sealegs.controllers.protocol import Servo, Signals, make_servo, servo_control
from sealegs.models.motors import control_ranges, find_motors

_LARGEST_CONTROL = 1e9  # for motors without limits; MuJoCo refuses 1e10


class Drives(NamedTuple):
    in_transit: Array  # a ring of commands, one longer than the actuation delay
    servoed: bool  # the commands are joint targets
    servo: Servo
    held: Array  # the controls that are wanted
    limits: Array  # [control, low or high]
    speed_limit: float  # rad/s, or zero for none
    torque_range: Array
    inverse: Servo  # from a torque to the control that gives it


def make_drives(experiment: Experiment, model: mujoco.MjModel, servo: Servo | None) -> Drives:
    scenario, count = experiment.scenario, experiment.robot.model.nu
    inverse, torque_range = make_servo(count), np.zeros((count, 2))
    if scenario.robot.speed_limit:
        motors = find_motors(model, count)
        torque_range, gain, joints = motors.torque_range, motors.gain, motors.joint
        places = (addresses[joints].astype(np.int64) for addresses in (model.jnt_qposadr, model.jnt_dofadr))
        inverse = Servo(1 / gain, -motors.offset / gain, -motors.kp / gain, -motors.kd / gain, *places)
    return Drives(
        np.zeros((round(scenario.robot.actuation_delay / scenario.physics.timestep) + 1, count)),
        servo is not None,
        servo or make_servo(count),
        np.zeros(count),
        control_ranges(model, count).clip(-_LARGEST_CONTROL, _LARGEST_CONTROL),
        scenario.robot.speed_limit or 0.0,
        torque_range,
        inverse,
    )


@kernel
def drive(drives: Drives, tick: int, commands: Array, plant: Signals, servo_due: bool) -> None:
    """Fill the robot's controls in the plant."""
    slots = len(drives.in_transit)
    for slot in range(slots if tick == 0 else 1):
        assign(drives.in_transit[(tick + slot) % slots], commands)
    arrived = drives.in_transit[(tick + 1) % slots]
    for i in range(len(arrived)):
        if not drives.servoed:
            drives.held[i] = arrived[i]
        elif servo_due:
            drives.held[i] = servo_control(drives.servo, i, arrived[i], plant.qpos, plant.qvel)
        control = _within_line(drives, i, plant) if drives.speed_limit else drives.held[i]
        plant.ctrl[i] = clip(control, drives.limits[i, 0], drives.limits[i, 1])


@kernel
def _within_line(drives: Drives, i: int, plant: Signals) -> float:
    """A driving torque falls linearly to zero at the speed limit. A braking one keeps its full size."""
    share = plant.qvel[drives.inverse.velocities[i]] / drives.speed_limit
    low, high = (
        drives.torque_range[i, 0] * clip(1 + share, 0, 1),
        drives.torque_range[i, 1] * clip(1 - share, 0, 1),
    )
    first = servo_control(drives.inverse, i, low, plant.qpos, plant.qvel)
    second = servo_control(drives.inverse, i, high, plant.qpos, plant.qvel)
    return clip(drives.held[i], min(first, second), max(first, second))
