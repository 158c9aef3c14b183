"""Run a built-in law on an IMU, the encoders and the foot forces.

The base's motion is integrated from the gyro and the accelerometer alone. That drifts without bound, but a
drifting frame is only one in which the deck seems to accelerate gently. The law follows the deck through its
stance foot in the same frame, so the drift cancels from all that it uses.
"""

import math
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

import numpy as np

from sealegs.arrays import Array, Vector
from sealegs.compiled import engine
from sealegs.compiled.jit import entry, kernel, new, record
from sealegs.compiled.linalg import assign
from sealegs.compiled.pinning import Pinned, bind, unpin
from sealegs.compiled.vectors import cross, plus, store, to_local, to_world, triple
from sealegs.controllers.protocol import Compiled, LawStage, Signals
from sealegs.controllers.setup import Setup
from sealegs.models.robot.base import BaseLayout, locate_base, read_base, write_base

_LEVELLING = 20.0  # s; an IMU's own filter is quicker, and so leans with every swell


@record
class StrapdownState:
    started: bool
    time: float
    gravity: Vector
    position: Vector
    velocity: Vector
    attitude: Annotated[Array, (4,)]
    frame: Annotated[Array, (9,)]
    turn: Vector  # scratch


class Strapdown(NamedTuple):
    base_layout: BaseLayout
    state: StrapdownState
    qpos: Array  # with the base as integrated
    qvel: Array


@kernel
def integrate_imu(strapdown: Strapdown, signals: Signals, time: float) -> None:
    state = strapdown.state
    gyro = triple(signals.imu)
    specific_force = triple(signals.imu[3:])
    if not state.started:
        read_base(strapdown.base_layout, signals.qpos, signals.qvel, state.attitude)
    interval = (time - state.time) * state.started
    gravity = triple(state.gravity)
    state.started = True
    state.time = time
    store(
        state.turn,
        plus(gyro, cross(to_local(state.frame, gravity), specific_force), 1 / (_LEVELLING * gravity[2] ** 2)),
    )
    engine.mju_quatIntegrate(state.attitude.ctypes.data, state.turn.ctypes.data, interval)
    engine.mju_quat2Mat(state.frame.ctypes.data, state.attitude.ctypes.data)
    velocity = plus(triple(state.velocity), plus(to_world(state.frame, specific_force), gravity), interval)
    store(state.velocity, velocity)
    store(state.position, plus(triple(state.position), velocity, interval))
    assign(strapdown.qpos, signals.qpos)
    assign(strapdown.qvel, signals.qvel)
    write_base(
        strapdown.base_layout,
        strapdown.qpos,
        strapdown.qvel,
        triple(state.position),
        velocity,
        state.attitude,
        gyro,
    )


@entry
def _call_integrate_imu(pinned: Pinned, time: float) -> tuple[bool, float]:
    strapdown, signals = unpin(pinned)
    integrate_imu(strapdown, signals, time)
    return True, math.nan


class WithEstimator(Compiled):
    """An inner law, which is given the `qpos` and `qvel` that a first stage has worked out."""

    def __init__(
        self, setup: Setup, inner: Compiled, make_law: Callable[[], Any], stage: Callable[..., Any]
    ) -> None:
        self._inner = inner
        self._stage = stage
        super().__init__(setup.coordinates, make_law)

    def restart(self) -> None:
        super().restart()
        self._inner.restart()

    def stages(self, signals: Signals) -> list[LawStage]:
        estimated = signals._replace(qpos=self.law.qpos, qvel=self.law.qvel)
        return [bind(self._stage, self.law, signals, rest=(0.0,)), *self._inner.stages(estimated)]


def with_strapdown(setup: Setup, inner: Compiled) -> Compiled:
    model = setup.robot.model

    def make_law() -> Strapdown:
        base_layout = locate_base(model, setup.robot.base)
        state = new(StrapdownState, gravity=model.opt.gravity)
        return Strapdown(base_layout, state, np.zeros(model.nq), np.zeros(model.nv))

    return WithEstimator(setup, inner, make_law, _call_integrate_imu)
