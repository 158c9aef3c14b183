"""The deck under the robot, as the controller believes it to be, and how its velocity will change."""

from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import dtype, kernel, new
from sealegs.compiled.vectors import Triple, column, cross, inner, minus, plus, store, triple
from sealegs.controllers.dynamics.body import Body
from sealegs.controllers.estimation.deck_filter import DeckFilter, Ground, carry, follow_feet, move_to
from sealegs.controllers.estimation.deck_motion_stats import Unrest
from sealegs.controllers.estimation.deck_sensor import NONE, PREVIEW, DeckSensor, make_deck_sensor, read_deck
from sealegs.controllers.protocol import Signals
from sealegs.controllers.setup import Setup
from sealegs.models.deck.kinematics import deck_frame, deck_spin, point_velocity
from sealegs.models.deck.trajectory import ACCELERATION, DeckTrajectory, look_up
from sealegs.planners.alip import coming_change, natural_rate
from sealegs.planners.forecast import Forecast, learn_history, predict_velocity_change


class Footing(NamedTuple):
    seen: Ground  # under the foot that bore most, at the latest reading
    ground: Ground  # under the support, when the next command arrives
    change: Array  # W along the world's x and y
    filter: DeckFilter
    unrest: Unrest
    deck: DeckSensor
    told: DeckTrajectory
    previewed: Array  # W of the told motion, [axis, row]
    forecasts: np.ndarray


def make_footing(setup: Setup, own: DeckFilter, unrest: Unrest, doubt: float) -> Footing:
    rate = natural_rate(setup.alip)
    forecasts = np.zeros(2, dtype(Forecast))
    history = setup.history
    deck = make_deck_sensor(setup)
    forecasts["doubt"] = doubt * (deck.knowledge == NONE)
    for forecast, (_, velocities, accelerations) in zip(forecasts, history.values, strict=False):
        if len(velocities) and not setup.onboard:
            learn_history(forecast, rate, history.times, velocities, accelerations)
    previewed = [
        coming_change(rate, axis[ACCELERATION], setup.told.timestep) for axis in setup.told.values[:2]
    ]
    seen = new(Ground, normal=(0, 0, 1))
    ground = new(Ground)
    return Footing(seen, ground, np.zeros(2), own, unrest, deck, setup.told, np.array(previewed), forecasts)


@kernel
def sense_deck(
    footing: Footing,
    body: Body,
    forces: Array,
    friction: float,
    signals: Signals,
    time: float,
    interval: float,
) -> int:
    """The body is as it was at the reading. Returns the foot that then bore most."""
    seen = footing.seen
    deck = footing.deck
    foot = int(forces[1, 2] > forces[0, 2])
    point = triple(body.limbs[foot].position)
    if deck.knowledge == NONE:
        if interval == 0:
            store(seen.velocity, triple(body.limbs[foot].twist))
            if footing.filter.flat[0]:
                store(seen.normal, triple(body.limbs[foot].axes[2]))
        follow_feet(footing.filter, footing.unrest, seen, body, forces, friction, interval)
        move_to(seen, point)
        return foot
    read_deck(deck, footing.told, signals, time, interval)
    normal = column(deck_frame(deck.position), 2)
    spin = deck_spin(deck.position, deck.velocity)
    arm = minus(point, triple(deck.position))
    turning = plus(cross(deck_spin(deck.position, deck.acceleration), arm), cross(spin, cross(spin, arm)))
    store(seen.position, plus(point, normal, -inner(arm, normal)))
    store(seen.velocity, point_velocity(deck.position, deck.velocity, point))
    store(seen.acceleration, plus(triple(deck.acceleration), turning))
    store(seen.spin, spin)
    store(seen.normal, normal)
    return foot


@kernel
def look_ahead(footing: Footing, support: Triple, delay: float) -> None:
    """Set the `ground`. Without a deck sensor, the support is taken to lie in the deck."""
    ground = footing.ground
    carry(ground, footing.seen, delay)
    normal = triple(ground.normal)
    above = inner(minus(support, triple(ground.position)), normal) * (footing.deck.knowledge != NONE)
    move_to(ground, plus(support, normal, -above))


@kernel
def foresee(footing: Footing, rate: float, time: float) -> None:
    """Set the `change`. The deck's turning is taken to go on accelerating its point as it does now."""
    ground = footing.ground
    deck = footing.deck
    for axis in range(2):
        velocity = deck.velocity[axis]
        acceleration = deck.acceleration[axis]
        if deck.knowledge == NONE:
            velocity = ground.velocity[axis]
            acceleration = ground.acceleration[axis]
        if deck.knowledge == PREVIEW:
            change = look_up(footing.told, footing.previewed[axis], time)
        else:
            change = predict_velocity_change(footing.forecasts[axis], rate, time, velocity, acceleration)
        footing.change[axis] = change + (ground.acceleration[axis] - acceleration) / rate
