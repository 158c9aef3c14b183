"""The interface of a sensor model: one link in the chain from the plant's true state to the controller."""

from typing import NamedTuple

from sealegs.arrays import Array
from sealegs.compiled.stages import Stage
from sealegs.models.component import Component, Context


class Reading(NamedTuple):
    """What the sensor models work on, in turn. Each physics step begins with a copy of the truth in it."""

    qpos: Array  # the robot's, and then the deck's if the controller has a sensor for that
    qvel: Array
    imu: Array  # the gyro, then the accelerometer, in the base's frame; zero unless sensing is onboard
    forces: Array  # [foot, axis], the deck's on each foot, in the world frame
    torques: Array  # the motors' in the step just past, by coordinate
    actuator_force: Array  # the same, by the robot's own actuators
    sensordata: Array  # of the model's own sensors. Those of position and velocity are later worked out anew
    values: Array  # all of the above, which are views of this


class Sensor(Component):
    """A model of a sensor, whose keys join `[sensors]`. At the default `order`, it comes before the noise."""

    def stages(self, reading: Reading, context: Context) -> list[Stage]:
        """The kernels that change `reading` at every physics step of one episode."""
        return []
