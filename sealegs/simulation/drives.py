"""Between a controller and the plant's actuators: the delay, the drives' own servo loop, and their limits."""

from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel
from sealegs.compiled.linalg import assign, clip
from sealegs.controllers.protocol import Servo, Signals, make_servo, servo_control
from sealegs.scenarios.experiment import Experiment

_LARGEST_CONTROL = 1e9  # for motors without limits; MuJoCo refuses 1e10


class Drives(NamedTuple):
    in_transit: Array  # a ring of commands, one longer than the actuation delay
    servoed: bool  # the commands are joint targets
    servo: Servo
    limits: Array  # [control, low or high]


def make_drives(experiment: Experiment, model: mujoco.MjModel, servo: Servo | None) -> Drives:
    scenario, count = experiment.scenario, experiment.robot.model.nu
    clamped = model.actuator_ctrllimited[:count, None] & (
        not model.opt.disableflags & mujoco.mjtDisableBit.mjDSBL_CLAMPCTRL
    )
    return Drives(
        np.zeros((round(scenario.robot.actuation_delay / scenario.physics.timestep) + 1, count)),
        servo is not None,
        servo or make_servo(count),
        np.where(clamped, model.actuator_ctrlrange[:count], [-_LARGEST_CONTROL, _LARGEST_CONTROL]),
    )


@kernel
def drive(drives: Drives, tick: int, commands: Array, plant: Signals, servo_due: bool) -> None:
    """Fill the robot's controls in the plant."""
    slots = len(drives.in_transit)
    for slot in range(slots if tick == 0 else 1):
        assign(drives.in_transit[(tick + slot) % slots], commands)
    if drives.servoed and not servo_due:
        return
    arrived = drives.in_transit[(tick + 1) % slots]
    for i in range(len(arrived)):
        control = (
            servo_control(drives.servo, i, arrived[i], plant.qpos, plant.qvel)
            if drives.servoed
            else arrived[i]
        )
        plant.ctrl[i] = clip(control, drives.limits[i, 0], drives.limits[i, 1])
