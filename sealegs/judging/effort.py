"""What a run asks of the robot's motors."""

from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel, new, record
from sealegs.models.robot import Robot


@record
class Peaks:
    torque: float
    joint_speed: float
    power: float  # W, at one joint
    work: float  # J, of the motors, counting braking as work too
    fastest: float  # rad/s, of any joint at this step


class Effort(NamedTuple):
    peaks: Peaks
    driven: np.ndarray  # coordinates
    torques: Array  # the plant's, by coordinate


def make_effort(robot: Robot, data: mujoco.MjData) -> Effort:
    return Effort(new(Peaks), robot.motors.driven, data.qfrc_actuator)


@kernel
def measure_effort(effort: Effort, qvel: Array, timestep: float) -> None:
    peaks = effort.peaks
    torque_max, power_max, work, fastest = peaks.torque, peaks.power, peaks.work, 0.0
    for dof in effort.driven:
        torque, speed = abs(effort.torques[dof]), abs(qvel[dof])
        torque_max, power_max, fastest = (
            max(torque_max, torque),
            max(power_max, torque * speed),
            max(fastest, speed),
        )
        work += torque * speed * timestep
    peaks.torque, peaks.power, peaks.work, peaks.fastest = torque_max, power_max, work, fastest
    peaks.joint_speed = max(peaks.joint_speed, fastest)
