"""The built-in laws as a Python callback, `controller(model, data)`, and the protocol for footstep planners."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import mujoco
import numpy as np

from sealegs.arrays import DOFS, MOTORS, Array
from sealegs.controllers.constrained import Constrained
from sealegs.controllers.linearization import SWING_X, Outputs
from sealegs.controllers.nominal import make_nominal
from sealegs.controllers.setup import Briefing
from sealegs.controllers.support import DeckState, Support
from sealegs.controllers.walker import (
    KNOWLEDGE,
    Settings,
    Signals,
    Stride,
    Walker,
    call_control,
    call_observe,
    call_respond,
)
from sealegs.jit import bind, new
from sealegs.models.plant import AXES
from sealegs.planners.gait import commanded_speed, nominal_step

Callback = Callable[[mujoco.MjModel, mujoco.MjData], object]


@dataclass(frozen=True)
class StepState:
    """The step in progress. Positions are from the stance foot, along the world's x."""

    time: float  # s
    elapsed: float  # s since the last touchdown
    stance: int  # 0 for the left foot, 1 for the right
    x_sc: float  # m, the CoM's position
    momentum: float  # kg·m²/s about the stance foot, from velocities relative to the deck
    swing_x: float  # m
    deck_velocity: float  # m/s, under the stance foot
    deck_acceleration: float  # m/s²
    speed: float  # m/s, the command
    nominal_step: float  # m, the gait's u*


class Planner(Protocol):
    def plan(self, state: StepState) -> float | tuple[float, float]:
        """Where to land [m], or that and the whole step's duration [s]."""


def make_walker(briefing: Briefing, data: mujoco.MjData) -> Walker:
    """A walker that has seen nothing yet. `data` is scratch space of the nominal model."""
    axes = briefing.deck_axes
    settings = new(
        Settings,
        kp=briefing.kp,
        kd=briefing.kd,
        replan_period=1 / briefing.replan_rate,
        knowledge=KNOWLEDGE[briefing.deck_knowledge],
        **{f"{axis}_dof": DOFS + axes.index(axis) if axis in axes else -1 for axis in AXES},
    )
    return Walker(
        make_nominal(briefing.robot, data), briefing.alip, briefing.gait, settings,
        briefing.told, briefing.response,
        new(DeckState), new(Support), new(Stride), new(Constrained), new(Outputs),
    )  # fmt: skip


class Controller:
    """A built-in control law, called as `controller(model, data)` to fill the motors' part of `data.ctrl`.

    It reads `data.time`, `qpos`, `qvel` and the feet's force sensors, and never `model`. It starts afresh
    when time runs backwards, as after a reset. With a `planner`, that replaces the law's own.
    """

    def __init__(
        self, briefing: Briefing, make_law: Callable[[Walker], Any], planner: Planner | None = None
    ) -> None:
        self._briefing, self._make_law, self._planner = briefing, make_law, planner
        self._scratch = mujoco.MjData(briefing.robot.model)
        self._restart()

    def _restart(self) -> None:
        self._law = self._make_law(make_walker(self._briefing, self._scratch))
        self._data: mujoco.MjData | None = None
        self._time = -math.inf
        self.singular = False  # the latest call met a straight knee, and gave no torque
        self.planned_step = math.nan  # m from the stance foot

    def __call__(self, model: mujoco.MjModel, data: mujoco.MjData) -> None:
        time = data.time
        if time < self._time:
            self._restart()
        if data is not self._data:
            self._attach(data)
        self._time = time
        regular, self.planned_step = self._tick(time)
        self.singular = not regular

    def _attach(self, data: mujoco.MjData) -> None:
        dofs = DOFS + len(self._briefing.deck_axes)
        if len(data.qpos) != dofs or len(data.sensordata) < 6 or len(data.ctrl) < MOTORS:
            raise ValueError("this MjData is not of the scenario's plant")
        self._data, signals = data, Signals(data.qpos, data.qvel, data.sensordata, data.ctrl)
        if self._planner is None:
            self._tick = bind(call_control, self._law, signals, rest=(0.0,))
            return
        observe = bind(call_observe, self._law.walker, signals, rest=(0.0,))
        respond = bind(call_respond, self._law, signals, rest=(True,))

        def tick(time: float) -> object:
            due, x_sc, momentum = observe(time)
            if due:
                self._consult_planner(time, x_sc, momentum)
            return respond(due)

        self._tick = tick

    def _consult_planner(self, time: float, x_sc: float, momentum: float) -> None:
        assert self._planner is not None
        walker = self._law.walker
        stride, speed = walker.stride, float(commanded_speed(walker.gait, time))
        state = StepState(
            time=time,
            elapsed=time - float(stride.start),
            stance=int(stride.stance),
            x_sc=x_sc,
            momentum=momentum,
            swing_x=float(walker.outputs.value[SWING_X]),
            deck_velocity=float(walker.support.velocity[0]),
            deck_acceleration=float(walker.support.acceleration[0]),
            speed=speed,
            nominal_step=float(nominal_step(walker.gait, speed, stride.stance)),
        )
        stride.step, stride.duration = _checked(self._planner.plan(state), walker.gait.period)


def _checked(answer: Any, period: float) -> Array:
    try:
        footstep = np.array([answer, period] if np.ndim(answer) == 0 else answer, dtype=float)
    except (TypeError, ValueError):
        footstep = np.zeros(0)
    if footstep.shape != (2,) or not np.isfinite(footstep).all() or footstep[1] <= 0:
        raise ValueError(
            f"plan() must return a finite step, or (step, positive duration), but gave {answer!r}"
        )
    return footstep
