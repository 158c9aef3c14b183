"""An IMU on the robot's base, with the complementary filter for attitude that such units have inside.

The filter integrates the gyro, and draws its vertical slowly towards the accelerometer's. So a deck that
accelerates for seconds makes it lean, as a real one does.
"""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from sealegs.arrays import Array, Vector
from sealegs.compiled import engine
from sealegs.compiled.jit import kernel, new, record
from sealegs.compiled.linalg import assign
from sealegs.compiled.stages import Stage, stage
from sealegs.compiled.vectors import Triple, cross, minus, plus, store, times, to_local, to_world, triple
from sealegs.fields import DeferredDefaults, NonNegative, Positive
from sealegs.models.component import Context
from sealegs.models.robot.base import BaseLayout, locate_base, read_base, write_base
from sealegs.models.sensors.sensor import Reading, Sensor

_STREAM = 102  # of random numbers; saved seeds rest on it


class ImuTable(DeferredDefaults):
    """The standard deviations of an IMU's white noise and of its bias for each run, and its filter's time."""

    deferred_keys = ("gyro_noise", "accelerometer_noise")

    gyro_noise: NonNegative = 0.005
    gyro_bias: NonNegative = 0.001
    accelerometer_noise: NonNegative = 0.05
    accelerometer_bias: NonNegative = 0.02
    time_constant: Annotated[Positive, Field(ge=0.05)] = 2.0


@record
class ComplementaryFilter:
    timestep: float  # s
    gain: float  # 1/s
    gravity: Vector
    velocity: Vector  # the base's, a step ago
    true: Annotated[Array, (4,)]  # quaternions
    estimate: Annotated[Array, (4,)]
    true_frame: Annotated[Array, (9,)]
    frame: Annotated[Array, (9,)]
    turn: Vector  # scratch


class Imu(Sensor):
    """With onboard sensing, what the IMU knows of the base takes the place of the base's true state."""

    order = 20

    class Keys(DeferredDefaults):
        deferred_keys: ClassVar[tuple[str, ...]] = ("base",)

        base: Literal["exact", "onboard"] = "exact"
        imu: ImuTable = ImuTable()

    keys: Keys

    def unused_keys(self) -> Iterator[tuple[str, str]]:
        if self.keys.base != "onboard":
            yield "sensors.imu", 'unless sensors.base = "onboard"'

    def uses_seed(self) -> bool:
        return self.keys.base == "onboard"

    def stages(self, reading: Reading, context: Context) -> list[Stage]:
        if self.keys.base != "onboard":
            return []
        table = self.keys.imu
        random = context.random(_STREAM)
        bias = np.repeat([table.gyro_bias, table.accelerometer_bias], 3) * random.standard_normal(6)
        noise = np.repeat([table.gyro_noise, table.accelerometer_noise], 3)
        errors = bias + noise * random.standard_normal((context.ticks, 6))
        if context.robot.base.planar:
            errors[:, [0, 2, 4]] = 0
        gravity = context.model.opt.gravity
        state = new(
            ComplementaryFilter, timestep=context.timestep, gain=1 / table.time_constant, gravity=gravity
        )
        return [stage(_measure, reading, locate_base(context.robot.model, context.robot.base), state, errors)]


@kernel
def _measure(
    tick: int, reading: Reading, base_layout: BaseLayout, state: ComplementaryFilter, errors: Array
) -> None:
    """Fill in the IMU's reading, hide the base's true state, and rotate the foot forces to match."""
    velocity, spin = read_base(base_layout, reading.qpos, reading.qvel, state.true)
    if tick == 0:
        assign(state.estimate, state.true)
        store(state.velocity, velocity)
    engine.mju_quat2Mat(state.true_frame.ctypes.data, state.true.ctypes.data)
    acceleration = times(1 / state.timestep, minus(velocity, triple(state.velocity)))
    store(state.velocity, velocity)
    specific_force = to_local(state.true_frame, minus(acceleration, triple(state.gravity)))
    gyro = plus(spin, triple(errors[tick]))
    accelerometer = plus(specific_force, triple(errors[tick, 3:]))
    store(reading.imu, gyro)
    store(reading.imu[3:], accelerometer)
    if tick > 0:
        _update_estimate(state, gyro, accelerometer)
    engine.mju_quat2Mat(state.frame.ctypes.data, state.estimate.ctypes.data)
    write_base(
        base_layout, reading.qpos, reading.qvel, (0.0, 0.0, 0.0), (0.0, 0.0, 0.0), state.estimate, gyro
    )
    for force in reading.forces:
        store(force, to_world(state.frame, to_local(state.true_frame, triple(force))))


@kernel
def _update_estimate(state: ComplementaryFilter, gyro: Triple, accelerometer: Triple) -> None:
    """Update the attitude. The correction is linear in the specific force, so that jolts average out."""
    squared = state.gravity[0] ** 2 + state.gravity[1] ** 2 + state.gravity[2] ** 2
    lean = cross(to_local(state.frame, triple(state.gravity)), accelerometer)
    store(state.turn, plus(gyro, lean, state.gain / squared if squared > 0 else 0.0))
    engine.mju_quatIntegrate(state.estimate.ctypes.data, state.turn.ctypes.data, state.timestep)
