"""The state in which the next command will find the robot, across the delay that the controller is told.

The commands that are still on their way are taken to give the accelerations that they were meant to.
"""

import math
from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.compiled import engine
from sealegs.compiled.jit import kernel, new, record
from sealegs.compiled.linalg import assign
from sealegs.controllers.dynamics.linkage import Linkage, follow
from sealegs.controllers.setup import Setup


@record
class Transit:
    delay: float  # s
    sent: int  # commands so far


class DelayPredictor(NamedTuple):
    transit: Transit
    model: int
    times: Array  # a ring, of when each command was sent
    accelerations: Array  # and of what it was for
    qpos: Array
    qvel: Array
    shift: Array  # scratch


def make_delay_predictor(setup: Setup) -> DelayPredictor:
    model = setup.robot.model
    slots = math.ceil(setup.delay / setup.timestep) + 1
    shapes: tuple[int | tuple[int, int], ...] = slots, (slots, model.nv), model.nq, model.nv, model.nv
    return DelayPredictor(new(Transit, delay=setup.delay), model._address, *map(np.zeros, shapes))


@kernel
def predict(predictor: DelayPredictor, qpos: Array, qvel: Array, time: float) -> None:
    transit = predictor.transit
    until = 0.0
    assign(predictor.qpos, qpos)
    assign(predictor.qvel, qvel)
    for j in range(len(predictor.qvel)):
        predictor.shift[j] = transit.delay * predictor.qvel[j]
    for back in range(min(transit.sent, len(predictor.times))):
        slot = (transit.sent - 1 - back) % len(predictor.times)
        since = min(time - predictor.times[slot], transit.delay)
        for j in range(len(predictor.qvel)):
            predictor.qvel[j] += predictor.accelerations[slot, j] * (since - until)
            predictor.shift[j] += predictor.accelerations[slot, j] * (since**2 - until**2) / 2
        until = since
    engine.mj_integratePos(predictor.model, predictor.qpos.ctypes.data, predictor.shift.ctypes.data, 1.0)


@kernel
def log_command(predictor: DelayPredictor, linkage: Linkage, acceleration: Array, time: float) -> None:
    slot = predictor.transit.sent % len(predictor.times)
    predictor.times[slot] = time
    assign(predictor.accelerations[slot], acceleration)
    follow(linkage, predictor.accelerations[slot], 1.0)
    predictor.transit.sent += 1
