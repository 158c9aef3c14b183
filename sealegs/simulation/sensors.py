"""What a controller is shown: a late and noisy copy of the state, so that it cannot touch the plant."""

from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.assembly.experiment import Experiment
from sealegs.compiled import engine
from sealegs.compiled.jit import kernel
from sealegs.compiled.linalg import assign
from sealegs.controllers.protocol import Signals
from sealegs.models.feet import FEET
from sealegs.simulation.imu import Imu, make_imu, replace_base

_ROBOT_STREAM, _OTHER_STREAM = 100, 101  # keep the sensors' random numbers apart from the deck's


class Readings(NamedTuple):
    """Rings, one longer than the latency. With no latency and no IMU, they are views of the plant itself."""

    qpos: Array
    qvel: Array
    sensordata: Array
    imu: Array


class Sensors(NamedTuple):
    buffered: bool
    readings: Readings
    sensordata: Array  # the plant's
    first_force: int  # in that
    imu: Imu
    positions: int  # how many of the plant's are shown; without a deck sensor, the robot's only
    velocities: int
    noise: Array  # [tick, position or velocity, coordinate of the robot]; no rows without noise
    other_noise: Array  # [tick, the foot forces and then the deck's positions and velocities]
    robot: int  # the nominal model's address
    # For a Python controller: addresses of the nominal plant, or zero, and the readings to copy into its
    # data.
    model: int
    data: int
    copied: np.ndarray
    shown: Array


def make_sensors(
    experiment: Experiment, plant: mujoco.MjData, shown: mujoco.MjData | None, ticks: int
) -> Sensors:
    scenario, robot, model = experiment.scenario, experiment.robot.model, plant.model
    table, onboard = scenario.sensors, scenario.sensors.base == "onboard"
    seen = robot if scenario.controller.deck_knowledge == "none" else model
    in_base = np.isin(robot.dof_jntid, experiment.robot.base.joints)
    pairs = (
        (table.position_noise, table.encoder_position_noise),
        (table.velocity_noise, table.encoder_velocity_noise),
    )
    spread = np.array(
        [np.where(in_base, base * (not onboard), base if own is None else own) for base, own in pairs]
    )
    forces = table.force_noise * np.array([1, not experiment.robot.base.planar, 1] * 2)
    others = np.r_[
        forces, np.repeat([table.deck_position_noise, table.deck_velocity_noise], seen.nv - robot.nv)
    ]

    def draw(spread: Array, stream: int) -> Array:
        random = np.random.default_rng((scenario.seed, stream))
        return spread * random.standard_normal((ticks if spread.any() else 0, *spread.shape))

    slots = round(table.latency / scenario.physics.timestep) + 1
    buffered, sources = onboard or slots > 1, (plant.qpos, plant.qvel, plant.sensordata, np.zeros(6))
    # Sensors of force and acceleration cannot be worked out from the state, so they report the step just
    # past.
    late = np.repeat(model.sensor_needstage == mujoco.mjtStage.mjSTAGE_ACC, model.sensor_dim)
    first_force = int(model.sensor(f"{FEET[0]}_force").adr[0])
    return Sensors(
        buffered,
        Readings(*(np.tile(source, (slots, 1)) if buffered else source[None] for source in sources)),
        plant.sensordata,
        first_force,
        make_imu(experiment, model, ticks),
        seen.nq,
        seen.nv,
        draw(spread, _ROBOT_STREAM),
        draw(others, _OTHER_STREAM),
        robot._address,
        shown.model._address if shown else 0,
        shown._address if shown else 0,
        np.flatnonzero(late[:first_force]),
        (shown or plant).sensordata,
    )


@kernel
def take_reading(sensors: Sensors, tick: int, plant: Signals) -> None:
    """At every physics step. The first reading stands for those before it."""
    readings, slots = sensors.readings, len(sensors.readings.qpos)
    if not sensors.buffered:
        return
    slot = tick % slots
    assign(readings.qpos[slot], plant.qpos)
    assign(readings.qvel[slot], plant.qvel)
    assign(readings.sensordata[slot], sensors.sensordata)
    if len(sensors.imu.errors):
        forces = readings.sensordata[slot, sensors.first_force :]
        replace_base(sensors.imu, tick, readings.qpos[slot], readings.qvel[slot], forces)
        assign(readings.imu[slot], sensors.imu.state.reading)
    for other in range(1, slots if tick == 0 else 0):
        for ring in readings:
            assign(ring[other], ring[0])


@kernel
def sense(sensors: Sensors, tick: int, sensed: Signals) -> None:
    readings, slot = sensors.readings, (tick + 1) % len(sensors.readings.qpos)
    assign(sensed.qpos[: sensors.positions], readings.qpos[slot])
    assign(sensed.qvel[: sensors.velocities], readings.qvel[slot])
    assign(sensed.imu, readings.imu[slot])
    if len(sensors.noise):
        engine.mj_integratePos(
            sensors.robot, sensed.qpos.ctypes.data, sensors.noise[tick, 0].ctypes.data, 1.0
        )
        for j in range(sensors.noise.shape[2]):
            sensed.qvel[j] += sensors.noise[tick, 1, j]
    axes = (sensors.other_noise.shape[1] - 6) // 2
    for i in range(axes if len(sensors.other_noise) else 0):
        sensed.qpos[i - axes] += sensors.other_noise[tick, 6 + i]
        sensed.qvel[i - axes] += sensors.other_noise[tick, 6 + axes + i]
    if sensors.data:
        engine.mj_step1(sensors.model, sensors.data)
        for j in sensors.copied:
            sensors.shown[j] = readings.sensordata[slot, j]
    assign(sensed.forces, readings.sensordata[slot, sensors.first_force :])
    for j in range(6 if len(sensors.other_noise) else 0):
        sensed.forces[j] += sensors.other_noise[tick, j]
