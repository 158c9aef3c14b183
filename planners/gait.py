"""The commanded gait and its stepping orbit on a still deck. Adding the deck's response gives x*(t)."""

import math
from typing import NamedTuple

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel
from sealegs.planners.alip import Alip, State, impact, natural_rate

LEFT = 0
RIGHT = 1


class Gait(NamedTuple):
    """A gait. The paper's G1 has a speed and no width; G2 has a width, with the left foot towards −x."""

    period: float  # T [s]
    width: float  # m
    change_times: Array  # s, increasing from zero
    speeds: Array  # m/s along the deck, from each of those times on


@kernel
def commanded_speed(gait: Gait, time: float) -> float:
    latest = 0
    while latest + 1 < len(gait.speeds) and gait.change_times[latest + 1] <= time:
        latest += 1
    return gait.speeds[latest]


@kernel
def sideways_step(gait: Gait, stance: int) -> float:
    """The part of u* that changes sign with every step."""
    return gait.width if stance == LEFT else -gait.width


@kernel
def nominal_step(gait: Gait, speed: float, stance: int) -> float:
    """The length u* [m] of the step that ends this foot's stance."""
    return speed * gait.period + sideways_step(gait, stance)


@kernel
def orbit_end(alip: Alip, gait: Gait, speed: float, stance: int) -> State:
    """The state x* on a still deck, just before the impact that ends this foot's stance.

    It is the sum of an orbit that repeats every step and one that is mirrored every step.
    """
    rate = natural_rate(alip)
    tanh = math.tanh(rate * gait.period / 2)
    forward = speed * gait.period / 2
    sideways = sideways_step(gait, stance) / 2
    return forward + sideways, alip.mass * alip.height * rate * (forward / tanh + sideways * tanh)


@kernel
def orbit_start(alip: Alip, gait: Gait, speed: float, stance: int) -> State:
    """The orbit's state just after the impact that starts this foot's stance."""
    return impact(orbit_end(alip, gait, speed, 1 - stance), nominal_step(gait, speed, 1 - stance))
