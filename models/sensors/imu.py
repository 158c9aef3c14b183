"""An IMU on the robot's base, with the attitude filter that such units have inside.

The filter integrates the gyro, and draws its vertical slowly towards the accelerometer's. So a deck that
accelerates for seconds makes it lean, as a real one does.
"""

from typing import Annotated, NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array, PerAxis, Vector
from sealegs.assembly.experiment import Experiment
from sealegs.compiled import engine
from sealegs.compiled.jit import kernel, new, record
from sealegs.compiled.linalg import assign
from sealegs.compiled.vectors import Triple, cross, into, minus, out_of, plus, store, times, triple
from sealegs.models.robot.base import Mount, make_mount, read_base, write_base

_STREAM = 102  # of random numbers


@record
class Filter:
    started: bool
    timestep: float  # s
    gain: float  # 1/s
    gravity: Vector
    velocity: Vector  # the base's, a step ago
    true: Annotated[Array, (4,)]  # quaternions
    estimate: Annotated[Array, (4,)]
    true_frame: Annotated[Array, (9,)]
    frame: Annotated[Array, (9,)]
    turn: Vector  # scratch
    reading: PerAxis  # the gyro's, then the accelerometer's, in the base's frame


class Imu(NamedTuple):
    mount: Mount
    state: Filter
    errors: Array  # [tick, reading]: bias and noise; no rows where there is no IMU


def make_imu(experiment: Experiment, model: mujoco.MjModel, ticks: int) -> Imu:
    scenario = experiment.scenario
    table = experiment.scenario.sensors.imu
    random = np.random.default_rng((scenario.seed, _STREAM))
    bias = np.repeat([table.gyro_bias, table.accelerometer_bias], 3) * random.standard_normal(6)
    noise = np.repeat([table.gyro_noise, table.accelerometer_noise], 3)
    errors = bias + noise * random.standard_normal((ticks * (scenario.sensors.base == "onboard"), 6))
    if experiment.robot.base.planar:
        errors[:, [0, 2, 4]] = 0
    state = new(
        Filter, timestep=scenario.physics.timestep, gain=1 / table.time_constant, gravity=model.opt.gravity
    )
    return Imu(make_mount(experiment.robot.model, experiment.robot.base), state, errors)


@kernel
def replace_base(imu: Imu, tick: int, qpos: Array, qvel: Array, forces: Array) -> None:
    """Put what the IMU knows of the base in place of its true state, and turn the foot forces to match."""
    state = imu.state
    velocity, spin = read_base(imu.mount, qpos, qvel, state.true)
    if not state.started:
        state.started = True
        assign(state.estimate, state.true)
        store(state.velocity, velocity)
    engine.mju_quat2Mat(state.true_frame.ctypes.data, state.true.ctypes.data)
    specific_force = minus(
        times(1 / state.timestep, minus(velocity, triple(state.velocity))), triple(state.gravity)
    )
    store(state.velocity, velocity)
    gyro = plus(spin, triple(imu.errors[tick]))
    specific_force = plus(into(state.true_frame, specific_force), triple(imu.errors[tick, 3:]))
    store(state.reading, gyro)
    store(state.reading[3:], specific_force)
    if tick > 0:
        _update_estimate(state, gyro, specific_force)
    engine.mju_quat2Mat(state.frame.ctypes.data, state.estimate.ctypes.data)
    write_base(imu.mount, qpos, qvel, (0.0, 0.0, 0.0), (0.0, 0.0, 0.0), state.estimate, gyro)
    for foot in range(len(forces)):
        store(forces[foot], out_of(state.frame, into(state.true_frame, triple(forces[foot]))))


@kernel
def _update_estimate(state: Filter, gyro: Triple, specific_force: Triple) -> None:
    """The correction is linear in what is felt, so that the jolts of landing average out."""
    squared = state.gravity[0] ** 2 + state.gravity[1] ** 2 + state.gravity[2] ** 2
    lean = cross(into(state.frame, triple(state.gravity)), specific_force)
    store(state.turn, plus(gyro, lean, state.gain / squared if squared > 0 else 0.0))
    engine.mju_quatIntegrate(state.estimate.ctypes.data, state.turn.ctypes.data, state.timestep)
