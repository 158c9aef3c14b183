"""The built-in laws as a Python callback, `controller(model, data)`."""

import functools
import math
from collections.abc import Callable
from typing import Any

import mujoco

from sealegs.arrays import DOFS, MOTORS
from sealegs.controllers.constrained import Constrained
from sealegs.controllers.linearization import Outputs
from sealegs.controllers.nominal import make_nominal
from sealegs.controllers.setup import Briefing
from sealegs.controllers.stepper import Planner, Stepper
from sealegs.controllers.support import DeckState, Support
from sealegs.controllers.walker import (
    KNOWLEDGE,
    Settings,
    Signals,
    Stride,
    Walker,
    call_control,
)
from sealegs.jit import new
from sealegs.models.plant import deck_dofs
from sealegs.pinning import bind

Callback = Callable[[mujoco.MjModel, mujoco.MjData], object]


def signals_of(data: mujoco.MjData) -> Signals:
    return Signals(data.qpos, data.qvel, data.sensordata, data.ctrl)


def make_walker(briefing: Briefing, data: mujoco.MjData) -> Walker:
    """A walker that has seen nothing yet. `data` is scratch space of the nominal model."""
    x_dof, z_dof, pitch_dof = deck_dofs(briefing.deck_axes)
    settings = new(
        Settings,
        kp=briefing.kp,
        kd=briefing.kd,
        replan_period=1 / briefing.replan_rate,
        knowledge=KNOWLEDGE[briefing.deck_knowledge],
        x_dof=x_dof,
        z_dof=z_dof,
        pitch_dof=pitch_dof,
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
        self.law = self._make_law(make_walker(self._briefing, self._scratch))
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
        self._data, signals = data, signals_of(data)
        if self._planner is None:
            self._tick = bind(call_control, self.law, signals, rest=(0.0,))
        else:
            self._tick = functools.partial(Stepper(self.law, signals).tick, self._planner)
