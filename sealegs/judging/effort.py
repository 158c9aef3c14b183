"""What a run asks of the robot's motors, joint stops and feet."""

import math
from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import dtype, kernel, new, record
from sealegs.compiled.linalg import dot
from sealegs.models.robot import Robot
from sealegs.models.specs import HINGE, SLIDE


@record
class Peaks:
    torque: float
    joint_speed: float
    power: float  # W, at one joint
    work: float  # J, of the motors, counting braking as work too
    fastest: float  # rad/s, of any joint at this step
    impact: float  # N, on one foot
    overrun: float  # rad past a stop
    overrun_joint: int
    allowed_overrun: float
    overran_at: float  # s, when a joint first went past that
    overran_first: int


@record
class Stop:
    joint: int
    position: int  # its place in qpos
    low: float
    high: float


class Effort(NamedTuple):
    peaks: Peaks
    driven: np.ndarray  # coordinates
    torques: Array  # the plant's, by coordinate
    stops: np.ndarray


def make_effort(robot: Robot, data: mujoco.MjData, allowed_overrun: float | None) -> Effort:
    model, allowed = robot.model, math.inf if allowed_overrun is None else allowed_overrun
    limited = np.flatnonzero(model.jnt_limited & np.isin(model.jnt_type, (HINGE, SLIDE)))
    stops = np.array([(j, model.jnt_qposadr[j], *model.jnt_range[j]) for j in limited], dtype(Stop))
    peaks = new(Peaks, allowed_overrun=allowed, overran_at=math.inf)
    return Effort(peaks, robot.motors.driven, data.qfrc_actuator, stops)


@kernel
def measure_effort(effort: Effort, qvel: Array, timestep: float) -> None:
    peaks = effort.peaks
    torque_max, power_max, work, fastest = peaks.torque, peaks.power, peaks.work, 0.0
    for dof in effort.driven:
        torque, speed = abs(float(effort.torques[dof])), abs(float(qvel[dof]))
        torque_max, power_max, fastest = (
            max(torque_max, torque),
            max(power_max, torque * speed),
            max(fastest, speed),
        )
        work += torque * speed * timestep
    peaks.torque, peaks.power, peaks.work, peaks.fastest = torque_max, power_max, work, fastest
    peaks.joint_speed = max(peaks.joint_speed, fastest)


@kernel
def measure_strain(effort: Effort, qpos: Array, forces: Array, time: float) -> None:
    peaks = effort.peaks
    for foot in range(len(forces)):
        peaks.impact = max(peaks.impact, math.sqrt(dot(forces[foot], forces[foot])))
    for stop in effort.stops:
        overrun = max(stop.low - qpos[stop.position], qpos[stop.position] - stop.high)
        if overrun > peaks.overrun:
            peaks.overrun, peaks.overrun_joint = overrun, stop.joint
            if overrun > peaks.allowed_overrun and time < peaks.overran_at:
                peaks.overran_at, peaks.overran_first = time, stop.joint
