"""The part of its soles that a biped can bear on. Pairs are along the foot and across it, in metres."""

import functools
from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.models.robot.feet import centres, sole
from sealegs.models.robot.poses import com_height
from sealegs.models.robot.robot import Robot
from sealegs.models.robot.transmission import torque_capacity
from sealegs.models.specs import posed

_FLAT = 0.01  # leg lengths; a sole that is narrower than twice this can roll
_LOW = 0.25  # leg lengths above the sole, within which a joint is an ankle's


class Soles(NamedTuple):
    flat: np.ndarray  # whether they lie flat, or can roll
    half: Array  # their size
    forward: float  # from their middle to that of the part that two ankles can bear on
    edge: Array  # from there to the nearer edge
    on_one: Array  # from there, as far as the ankle's motors hold the whole weight
    on_both: Array  # and half of it


@functools.lru_cache(maxsize=16)
def measure_soles(robot: Robot, most: float | None) -> Soles:
    """Measure the soles of a robot whose motors are told to keep within the torque `most` [N·m]."""
    data = posed(robot.model, robot.upright)
    height = com_height(robot, robot.upright)
    feet = (
        centres(sole(robot.points[robot.points["foot"] == foot], data, height), data) for foot in range(2)
    )
    half = np.min([np.ptp(points, axis=0)[:2] / 2 for points in feet], axis=0) * [1, not robot.base.planar]
    middle = centres(robot.soles, data)[0]
    levers = np.full(2, np.inf)
    ankle = 0.0
    for joint in robot.legs[0]:
        for axis in range(2):
            if (
                abs(data.xaxis[joint, 1 - axis]) > 0.7
                and data.xanchor[joint, 2] < middle[2] + _LOW * robot.leg_length
            ):
                torque = torque_capacity(robot, most)[robot.model.jnt_dofadr[joint]]
                levers[axis] = torque / (robot.mass * robot.gravity)
                ankle = ankle if axis else data.xanchor[joint, 0] - middle[0]
    forward = float(np.clip([ankle - 2 * levers[0], ankle + 2 * levers[0]], -half[0], half[0]).mean())
    edge = half - [abs(forward), 0]
    used = np.array([abs(ankle - forward), 0])
    on_one, on_both = (np.clip(feet * levers - used, 0, edge) for feet in (1, 2))
    return Soles(half > _FLAT * robot.leg_length, half, forward, edge, on_one, on_both)


def can_stand(robot: Robot, most: float | None) -> bool:
    return bool(measure_soles(robot, most).on_both[0] > _FLAT * robot.leg_length)
