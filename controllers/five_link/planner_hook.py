"""A built-in law's tick, opened up so that Python can choose the footstep in the middle of it."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.pinning import bind
from sealegs.controllers.five_link.linearization import SWING_X
from sealegs.controllers.five_link.walker import call_observe, call_plan, call_respond
from sealegs.controllers.protocol import Signals
from sealegs.planners.gait import commanded_speed, nominal_step


@dataclass(frozen=True)
class StepState:
    """The step in progress. Positions are from the stance foot, along the world's x."""

    time: float  # s
    elapsed: float  # s since the weight moved to the stance foot
    stance: int  # 0 for the left foot, 1 for the right
    x_sc: float  # m, the CoM's position
    momentum: float  # kg·m²/s about the stance foot, from velocities relative to the deck
    swing_x: float  # m
    deck_velocity: float  # m/s, under the stance foot
    deck_acceleration: float  # m/s²
    speed: float  # m/s, the command
    nominal_step: float  # m, the gait's u*
    world_momentum: float = math.nan  # the paper's L_S, from the velocity along the world's x
    deck_forecast: float = math.nan  # W [m/s], the coming change in the deck's velocity, as `robust` has it


class Planner(Protocol):
    def plan(self, state: StepState) -> float | tuple[float, float]:
        """Where to land [m], or that and the whole step's duration [s]."""


class PlannerHook:
    """One tick in three parts: call `observe`; if a footstep is due, `aim`; and then `respond`."""

    def __init__(self, law: Any, signals: Signals) -> None:
        self.law = law
        self._signals = signals
        self._walker = law.walker
        self._observe = bind(call_observe, law.walker, signals, rest=(0.0,))
        self.due = False

    def observe(self, time: float) -> bool:
        """Take a reading. Returns whether a footstep is due."""
        self.due, self._x_sc, self._momentum, self._world_momentum, self._forecast = self._observe(time)
        return self.due

    def state(self) -> StepState:
        walker = self._walker
        stride = self._walker.stride
        time = float(stride.time)
        stance = int(stride.stance)
        speed = float(commanded_speed(walker.gait, time))
        return StepState(
            time=time,
            elapsed=time - float(stride.start),
            stance=stance,
            x_sc=self._x_sc,
            momentum=self._momentum,
            swing_x=float(walker.outputs.value[SWING_X]),
            deck_velocity=float(walker.support.velocity[0]),
            deck_acceleration=float(walker.support.acceleration[0]),
            speed=speed,
            nominal_step=float(nominal_step(walker.gait, speed, stance)),
            world_momentum=self._world_momentum,
            deck_forecast=self._forecast,
        )

    def aim(self, footstep: Any) -> None:
        """Take a planner's answer."""
        self._walker.stride.step, self._walker.stride.duration = _checked(footstep, self._walker.gait.period)

    def own_footstep(self) -> tuple[float, float]:
        """The answer of the law's own planner."""
        self._plan()
        return float(self._walker.stride.step), float(self._walker.stride.duration)

    def respond(self) -> tuple[bool, float]:
        """Fill the controls. Returns whether that was possible, and the planned step."""
        return self._respond(self.due)

    def tick(self, planner: Planner, time: float) -> tuple[bool, float]:
        if self.observe(time):
            self.aim(planner.plan(self.state()))
        return self.respond()

    @functools.cached_property
    def _plan(self) -> Callable[[], None]:
        return bind(call_plan, self.law)

    @functools.cached_property
    def _respond(self) -> Callable[[bool], tuple[bool, float]]:
        return bind(call_respond, self.law, self._signals, rest=(True,))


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
