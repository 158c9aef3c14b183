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
class Post:
    delay: float  # s
    sent: int  # commands so far


class Prediction(NamedTuple):
    post: Post
    model: int
    times: Array  # a ring, of when each command was sent
    accelerations: Array  # and of what it was for
    qpos: Array
    qvel: Array
    shift: Array  # scratch


def make_prediction(setup: Setup) -> Prediction:
    model = setup.robot.model
    slots = math.ceil(setup.delay / setup.timestep) + 1
    shapes: tuple[int | tuple[int, int], ...] = slots, (slots, model.nv), model.nq, model.nv, model.nv
    return Prediction(new(Post, delay=setup.delay), model._address, *map(np.zeros, shapes))


@kernel
def predict(ahead: Prediction, qpos: Array, qvel: Array, time: float) -> None:
    post = ahead.post
    until = 0.0
    assign(ahead.qpos, qpos)
    assign(ahead.qvel, qvel)
    for j in range(len(ahead.qvel)):
        ahead.shift[j] = post.delay * ahead.qvel[j]
    for back in range(min(post.sent, len(ahead.times))):
        slot = (post.sent - 1 - back) % len(ahead.times)
        since = min(time - ahead.times[slot], post.delay)
        for j in range(len(ahead.qvel)):
            ahead.qvel[j] += ahead.accelerations[slot, j] * (since - until)
            ahead.shift[j] += ahead.accelerations[slot, j] * (since**2 - until**2) / 2
        until = since
    engine.mj_integratePos(ahead.model, ahead.qpos.ctypes.data, ahead.shift.ctypes.data, 1.0)


@kernel
def remember(ahead: Prediction, linkage: Linkage, acceleration: Array, time: float) -> None:
    slot = ahead.post.sent % len(ahead.times)
    ahead.times[slot] = time
    assign(ahead.accelerations[slot], acceleration)
    follow(linkage, ahead.accelerations[slot], 1.0)
    ahead.post.sent += 1
