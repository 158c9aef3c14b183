"""The deck under the stance foot, as the controller believes it to be, and how its velocity will change."""

import math
from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array, Pair, Vector
from sealegs.compiled.jit import dtype, kernel, record
from sealegs.compiled.linalg import assign
from sealegs.compiled.vectors import column, cross, inner, minus, plus, store, times, triple
from sealegs.controllers.biped.body import Limb
from sealegs.controllers.deck_sensor import (
    NONE,
    PREVIEW,
    DeckSensor,
    filter_foot,
    make_deck_sensor,
    read_deck,
)
from sealegs.controllers.protocol import Signals
from sealegs.controllers.setup import Setup
from sealegs.models.deck import ACCELERATION, Track, deck_frame, deck_spin, look_up, point_velocity
from sealegs.planners.alip import coming_change, natural_rate
from sealegs.planners.forecast import Forecast, learn_history, predict_velocity_change


@record
class Ground:
    """The deck's point under the stance sole, in the world frame."""

    position: Vector
    velocity: Vector
    acceleration: Vector
    spin: Vector
    normal: Vector
    change: Pair  # W along the world's x and y
    # With no deck sensor:
    bandwidth: float  # rad/s, of the filter that follows the stance foot
    levelling: Pair  # 1/s at which the normal follows the sole's, along it and across it
    span: float  # m; two footholds this far apart count half in the normal


class Footing(NamedTuple):
    ground: Ground
    deck: DeckSensor
    told: Track
    previewed: Array  # W of the told motion, [axis, row]
    forecasts: np.ndarray


def make_footing(setup: Setup, ground: Ground, doubt: float) -> Footing:
    rate, forecasts, history = natural_rate(setup.alip), np.zeros(2, dtype(Forecast)), setup.history
    deck = make_deck_sensor(setup)
    forecasts["doubt"] = doubt * (deck.knowledge == NONE)
    for forecast, (_, velocities, accelerations) in zip(forecasts, history.values, strict=False):
        if len(velocities) and not setup.onboard:
            learn_history(forecast, rate, history.times, velocities, accelerations)
    previewed = [
        coming_change(rate, axis[ACCELERATION], setup.told.timestep) for axis in setup.told.values[:2]
    ]
    return Footing(ground, deck, setup.told, np.array(previewed), forecasts)


@kernel
def follow_deck(footing: Footing, signals: Signals, sole: Limb, time: float, interval: float) -> None:
    """Rigid-body motion of the deck's point under the sole."""
    ground, deck, point = footing.ground, footing.deck, triple(sole.position)
    read_deck(deck, footing.told, signals, time, interval)
    normal, spin = column(deck_frame(deck.position), 2), deck_spin(deck.position, deck.velocity)
    arm = minus(point, triple(deck.position))
    turning = plus(cross(deck_spin(deck.position, deck.acceleration), arm), cross(spin, cross(spin, arm)))
    store(ground.position, plus(point, normal, -inner(arm, normal)))
    store(ground.velocity, point_velocity(deck.position, deck.velocity, point))
    store(ground.acceleration, plus(triple(deck.acceleration), turning))
    store(ground.spin, spin)
    store(ground.normal, normal)


@kernel
def follow_foot(ground: Ground, sole: Limb, planted: bool, interval: float) -> None:
    """With no deck sensor, the stance sole stands in for it."""
    assign(ground.position, sole.position)
    filter_foot(ground.velocity, ground.acceleration, sole.twist, planted, ground.bandwidth, interval)
    for axis in range(2 * planted):
        _level(ground, triple(sole.axes[axis]), ground.levelling[axis] * interval)


@kernel
def land(ground: Ground, sole: Limb) -> None:
    """At touchdown both feet are on the deck, so the line through them lies in it."""
    line = minus(triple(sole.position), triple(ground.position))
    _level(ground, line, 1 / (inner(line, line) + ground.span**2))


@kernel
def _level(ground: Ground, line: tuple[float, float, float], gain: float) -> None:
    normal = plus(triple(ground.normal), line, -gain * inner(line, triple(ground.normal)))
    store(ground.normal, times(1 / math.sqrt(inner(normal, normal)), normal))


@kernel
def foresee(footing: Footing, rate: float, time: float) -> None:
    """Set the ground's `change`.

    The deck's turning is taken to go on accelerating its point as it does now.
    """
    ground, deck = footing.ground, footing.deck
    for axis in range(2):
        velocity, acceleration = deck.velocity[axis], deck.acceleration[axis]
        if deck.knowledge == NONE:
            velocity, acceleration = ground.velocity[axis], ground.acceleration[axis]
        if deck.knowledge == PREVIEW:
            change = look_up(footing.told, footing.previewed[axis], time)
        else:
            change = predict_velocity_change(footing.forecasts[axis], rate, time, velocity, acceleration)
        ground.change[axis] = change + (ground.acceleration[axis] - acceleration) / rate
