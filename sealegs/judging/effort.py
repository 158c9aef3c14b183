"""What a run asks of the robot's motors, joint stops and feet."""

import math
from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import dtype, kernel, new, record
from sealegs.compiled.linalg import assign, dot
from sealegs.models.disturbances.channels import channel_actuators
from sealegs.models.robot.robot import Robot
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
    torques: Array  # the robot's own motors', by coordinate
    stops: np.ndarray
    channels: np.ndarray  # the force channels' rows among the actuators' outputs
    qfrc_actuator: Array
    actuator_force: Array
    actuator_moment: Array
    moment_rowadr: np.ndarray
    moment_rownnz: np.ndarray
    moment_colind: np.ndarray


def make_effort(robot: Robot, data: mujoco.MjData, allowed_overrun: float | None) -> Effort:
    model = robot.model
    allowed = math.inf if allowed_overrun is None else allowed_overrun
    limited = np.flatnonzero(model.jnt_limited & np.isin(model.jnt_type, (HINGE, SLIDE)))
    stops = np.array([(j, model.jnt_qposadr[j], *model.jnt_range[j]) for j in limited], dtype(Stop))
    peaks = new(Peaks, allowed_overrun=allowed, overran_at=math.inf)
    channels = data.model.actuator_outadr[channel_actuators(data.model)].astype(np.int64)
    views = (getattr(data, name) for name in Effort._fields[Effort._fields.index("qfrc_actuator") :])
    return Effort(peaks, robot.motors.driven, np.zeros(model.nv), stops, channels, *views)


@kernel
def _find_torques(effort: Effort) -> None:
    """Find the motors' torques. MuJoCo counts in them what a force channel does to the base and the waist."""
    assign(effort.torques, effort.qfrc_actuator)
    for row in effort.channels:
        for entry in range(effort.moment_rowadr[row], effort.moment_rowadr[row] + effort.moment_rownnz[row]):
            effort.torques[effort.moment_colind[entry]] -= (
                effort.actuator_moment[entry] * effort.actuator_force[row]
            )


@kernel
def measure_effort(effort: Effort, qvel: Array, timestep: float) -> None:
    _find_torques(effort)
    peaks = effort.peaks
    torque_max = peaks.torque
    power_max = peaks.power
    work = peaks.work
    fastest = 0.0
    for dof in effort.driven:
        torque = abs(float(effort.torques[dof]))
        speed = abs(float(qvel[dof]))
        torque_max = max(torque_max, torque)
        power_max = max(power_max, torque * speed)
        fastest = max(fastest, speed)
        work += torque * speed * timestep
    peaks.torque = torque_max
    peaks.power = power_max
    peaks.work = work
    peaks.fastest = fastest
    peaks.joint_speed = max(peaks.joint_speed, fastest)


@kernel
def measure_strain(effort: Effort, qpos: Array, forces: Array, time: float) -> None:
    peaks = effort.peaks
    for foot in range(len(forces)):
        peaks.impact = max(peaks.impact, math.sqrt(dot(forces[foot], forces[foot])))
    for stop in effort.stops:
        overrun = max(stop.low - qpos[stop.position], qpos[stop.position] - stop.high)
        if overrun > peaks.overrun:
            peaks.overrun = overrun
            peaks.overrun_joint = stop.joint
            if overrun > peaks.allowed_overrun and time < peaks.overran_at:
                peaks.overran_at = time
                peaks.overran_first = stop.joint
