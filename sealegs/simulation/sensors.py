"""What a controller is shown: a copy of the plant's state, with noise, so that it cannot touch the plant."""

from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled import engine
from sealegs.compiled.jit import kernel
from sealegs.controllers.protocol import Signals
from sealegs.scenarios.experiment import Experiment

_NOISE_STREAM = 100  # keeps the sensors' random numbers apart from the deck's


class Sensors(NamedTuple):
    positions: int  # how many of the plant's are shown; without a deck sensor, the robot's only
    velocities: int
    noise: Array  # [tick, position or velocity, coordinate of the robot]; no rows without noise
    robot: int  # the nominal model's address
    # For a Python controller: addresses of the nominal plant, or zero, and the readings to copy into its
    # data.
    model: int
    data: int
    copied: np.ndarray
    plants: Array
    shown: Array


def make_sensors(experiment: Experiment, plant: mujoco.MjData, shown: mujoco.MjData | None) -> Sensors:
    scenario, robot, model = experiment.scenario, experiment.robot.model, plant.model
    spread = np.array([[scenario.sensors.position_noise], [scenario.sensors.velocity_noise]])
    random = np.random.default_rng((scenario.seed, _NOISE_STREAM))
    seen = robot if scenario.controller.deck_knowledge == "none" else model
    # Sensors of force and acceleration cannot be worked out from the state, so they report the step just
    # past.
    late = np.repeat(model.sensor_needstage == mujoco.mjtStage.mjSTAGE_ACC, model.sensor_dim)
    return Sensors(
        seen.nq, seen.nv,
        spread * random.standard_normal((scenario.ticks if spread.any() else 0, 2, robot.nv)),
        robot._address, shown.model._address if shown else 0, shown._address if shown else 0,
        np.flatnonzero(late), plant.sensordata, (shown or plant).sensordata,
    )  # fmt: skip


@kernel
def sense(sensors: Sensors, tick: int, plant: Signals, sensed: Signals) -> None:
    for j in range(sensors.positions):
        sensed.qpos[j] = plant.qpos[j]
    for j in range(sensors.velocities):
        sensed.qvel[j] = plant.qvel[j]
    if len(sensors.noise):
        engine.mj_integratePos(
            sensors.robot, sensed.qpos.ctypes.data, sensors.noise[tick, 0].ctypes.data, 1.0
        )
        for j in range(sensors.noise.shape[2]):
            sensed.qvel[j] += sensors.noise[tick, 1, j]
    if sensors.data:
        engine.mj_step1(sensors.model, sensors.data)
        for j in sensors.copied:
            sensors.shown[j] = sensors.plants[j]
    for j in range(len(sensed.forces)):
        sensed.forces[j] = plant.forces[j]
