"""The sustained loads on a robot's joint stops and feet.

The peak force of an impact, and the depth to which a stop gives, measure how soft the model is. The impulse
does not, so each load is averaged over a time that holds a whole impact.
"""

import math
from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import dtype, kernel, record
from sealegs.compiled.linalg import dot
from sealegs.judging.tolerances import TaskTable
from sealegs.models.component import Component, Context
from sealegs.models.plant import motors_in_plant
from sealegs.models.robot.robot import Robot
from sealegs.models.robot.transmission import torque_capacity
from sealegs.models.specs import HINGE, SLIDE, posed

WINDOW = 0.05  # s over which a load is averaged
STOPS, FEET = range(2)  # the kinds of load

_FIRST_SENSOR = "deck_stop_0"


class StopSensors(Component):
    """The judge's sensors of the force on each limit of a joint or a tendon, which come last in a plant."""

    def edit_plant(self, robot: Robot, spec: mujoco.MjSpec) -> None:
        joints, tendons = _limited(robot.model)
        kinds = mujoco.mjtSensor
        stops = [(spec.joints[i], kinds.mjSENS_JOINTLIMITFRC, mujoco.mjtObj.mjOBJ_JOINT) for i in joints]
        stops += [(spec.tendons[i], kinds.mjSENS_TENDONLIMITFRC, mujoco.mjtObj.mjOBJ_TENDON) for i in tendons]
        for i, (part, kind, objtype) in enumerate(stops):
            part.name = part.name or f"deck_stop_{i}"
            spec.add_sensor(name=f"deck_stop_{i}", type=kind, objtype=objtype, objname=part.name)


@record
class LoadPeak:
    """The largest sustained load of one kind. Its parts are the robot's coordinates, or its feet."""

    load: float  # a share of the joint's motor torque, or of the robot's weight; NaN where none is measured
    part: int
    allowed: float
    exceeded_at: float  # s
    exceeded_first: int


@record
class Lever:
    stop: int
    dof: int
    share: float  # of that coordinate's motor torque, for each unit of the stop's force


class Loads(NamedTuple):
    peaks: np.ndarray  # a `LoadPeak` for each kind
    stop_forces: Array  # the plant's
    levers: np.ndarray
    weight: float  # N
    now: Array  # on each coordinate's stops, and then on each foot
    history: Array  # of that, in a ring buffer that spans the window
    means: Array


def make_loads(context: Context, weight: float, tolerances: TaskTable) -> Loads:
    robot = context.robot
    moments = _moments(robot)
    torques = _motor_torques(robot, context.model)
    pairs = np.argwhere(moments * np.isfinite(torques))
    levers = np.array([(stop, dof, moments[stop, dof] / torques[dof]) for stop, dof in pairs], dtype(Lever))
    peaks = np.zeros(2, dtype(LoadPeak))
    peaks["load"] = [0.0 if len(levers) else math.nan, 0.0 if weight else math.nan]
    peaks["allowed"] = [
        math.inf if most is None else most for most in (tolerances.stop_load, tolerances.foot_load)
    ]
    peaks["exceeded_at"] = math.inf
    first = context.model.sensor(_FIRST_SENSOR).adr[0] if len(moments) else 0
    parts = robot.model.nv + len(robot.feet)
    history = np.zeros((round(WINDOW / context.timestep), parts))
    forces = context.data.sensordata[first : first + len(moments)]
    return Loads(peaks, forces, levers, float(weight), np.zeros(parts), history, np.zeros(parts))


def unjudged_stops(robot: Robot, plant: mujoco.MjModel) -> list[str]:
    """Return the joints that have a stop, but no motor with a limit on its torque to measure its load by."""
    dofs = np.flatnonzero(_moments(robot).any(axis=0) & np.isinf(_motor_torques(robot, plant)))
    return [robot.joint_name(dof) for dof in dofs.tolist()]


def _limited(model: mujoco.MjModel) -> tuple[np.ndarray, np.ndarray]:
    joints = np.flatnonzero(model.jnt_limited & np.isin(model.jnt_type, (HINGE, SLIDE)))
    return joints, np.flatnonzero(model.tendon_limited)


def _moments(robot: Robot) -> Array:
    """Return the torque that a unit of each stop's force puts on each coordinate, when upright."""
    model = robot.model
    joints, tendons = _limited(model)
    data = posed(model, robot.upright)
    mujoco.mj_tendon(model, data)
    jacobian = np.zeros((model.ntendon, model.nv))
    if len(tendons):
        mujoco.mju_sparse2dense(
            jacobian, data.ten_J, model.ten_J_rownnz, model.ten_J_rowadr, model.ten_J_colind
        )
    moments = np.abs(np.r_[np.eye(model.nv)[model.jnt_dofadr[joints]], jacobian[tendons]])
    return np.where(moments > 1e-9, moments, 0.0)


def _motor_torques(robot: Robot, plant: mujoco.MjModel) -> Array:
    """Return the torque [N·m] that the motors can put on each coordinate, or infinity where none limits it.

    A scenario's own limit counts. A policy's does not, so that all controllers are held to one rule.
    """
    limits = motors_in_plant(robot, plant).torque_range
    limits = np.where(limits == robot.motors.torque_range, robot.own_motors.torque_range, limits)
    torques = torque_capacity(robot, own_limits=tuple(np.abs(limits).min(axis=1).tolist()))
    return np.where(torques > 0, torques, np.inf)


@kernel
def measure_loads(loads: Loads, foot_forces: Array, tick: int, time: float) -> None:
    now = loads.now
    first_foot = len(now) - len(foot_forces)
    now[:] = 0.0
    for lever in loads.levers:
        now[lever.dof] += lever.share * loads.stop_forces[lever.stop]
    for foot in range(len(foot_forces)):
        now[first_foot + foot] = math.sqrt(dot(foot_forces[foot], foot_forces[foot])) / loads.weight
    oldest = loads.history[tick % len(loads.history)]
    for i in range(len(now)):
        if now[i] != oldest[i]:
            loads.means[i] += (now[i] - oldest[i]) / len(loads.history)
            oldest[i] = now[i]
            on_foot = i >= first_foot
            _keep_peak(
                loads.peaks[FEET if on_foot else STOPS], loads.means[i], i - first_foot * on_foot, time
            )


@kernel
def _keep_peak(peak: LoadPeak, load: float, part: int, time: float) -> None:
    if load > peak.load:
        peak.load = load
        peak.part = part
        if load > peak.allowed and time < peak.exceeded_at:
            peak.exceeded_at = time
            peak.exceeded_first = part
