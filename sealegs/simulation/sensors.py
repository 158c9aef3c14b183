"""What a controller is shown: a copy of the state that has passed through the sensor models.

So no controller can touch the plant.
"""

from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled import engine
from sealegs.compiled.jit import kernel
from sealegs.compiled.linalg import assign
from sealegs.controllers.protocol import Signals
from sealegs.models.component import Context
from sealegs.models.sensors.sensor import Reading


class Sensing(NamedTuple):
    truth: Reading  # views of the plant
    reading: Reading
    # The rest is for a controller in Python, which is shown an MjData of the nominal plant.
    model: int  # addresses, or zero
    data: int
    sensordata: Array
    actuator_force: Array
    from_last_step: np.ndarray  # places in `sensordata` that cannot be worked out from the state


def make_sensing(context: Context, plant: Signals, senses_deck: bool, shown: mujoco.MjData | None) -> Sensing:
    robot = context.robot.model
    seen = context.model if senses_deck else robot
    actuators = slice(len(robot.actuator_gear))
    truth = Reading(
        qpos=plant.qpos[: seen.nq],
        qvel=plant.qvel[: seen.nv],
        imu=np.zeros(6),
        forces=plant.forces,
        torques=plant.torques,
        actuator_force=context.data.actuator_force[actuators],
        sensordata=context.data.sensordata[: robot.nsensordata],
        values=np.zeros(0),
    )
    ends = np.cumsum([part.size for part in truth])
    values = np.zeros(ends[-1])
    views = (view.reshape(part.shape) for view, part in zip(np.split(values, ends), truth[:-1], strict=False))
    needs_acceleration = robot.sensor_needstage == mujoco.mjtStage.mjSTAGE_ACC
    return Sensing(
        truth,
        Reading._make((*views, values)),
        shown.model._address if shown else 0,
        shown._address if shown else 0,
        (shown or context.data).sensordata,
        (shown or context.data).actuator_force[actuators],
        np.flatnonzero(np.repeat(needs_acceleration, robot.sensor_dim)),
    )


@kernel
def read_truth(sensing: Sensing) -> None:
    truth = sensing.truth
    reading = sensing.reading
    assign(reading.qpos, truth.qpos)
    assign(reading.qvel, truth.qvel)
    assign(reading.imu, truth.imu)
    assign(reading.torques, truth.torques)
    assign(reading.actuator_force, truth.actuator_force)
    assign(reading.sensordata, truth.sensordata)
    for foot in range(len(truth.forces)):
        assign(reading.forces[foot], truth.forces[foot])


@kernel
def show_reading(sensing: Sensing, sensed: Signals) -> None:
    reading = sensing.reading
    assign(sensed.qpos[: len(reading.qpos)], reading.qpos)
    assign(sensed.qvel[: len(reading.qvel)], reading.qvel)
    assign(sensed.imu, reading.imu)
    assign(sensed.torques[: len(reading.torques)], reading.torques)
    if sensing.data:
        engine.mj_step1(sensing.model, sensing.data)
        assign(sensing.actuator_force, reading.actuator_force)
        for place in sensing.from_last_step:
            sensing.sensordata[place] = reading.sensordata[place]
    for foot in range(len(sensed.forces)):
        assign(sensed.forces[foot], reading.forces[foot])
