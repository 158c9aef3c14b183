"""What a built-in controller reads of the deck, with each kind of `deck_knowledge`."""

import math

from sealegs.arrays import Array, PerAxis
from sealegs.compiled.jit import kernel, new, record
from sealegs.controllers.protocol import Signals
from sealegs.controllers.setup import Setup
from sealegs.models.deck.kinematics import deck_places
from sealegs.models.deck.trajectory import ACCELERATION, DeckTrajectory, look_up

PREVIEW, MEASURED, NONE = range(3)
KNOWLEDGE = {"preview": PREVIEW, "measured": MEASURED, "none": NONE}


@record
class DeckSensor:
    knowledge: int
    smoothing: float  # s over which a measured acceleration is averaged
    places: PerAxis  # of each axis, counted from the end of the plant's coordinates; zero if it is still
    position: PerAxis
    velocity: PerAxis
    acceleration: PerAxis


def make_deck_sensor(setup: Setup) -> DeckSensor:
    """The sensor that the setup allows. With onboard sensing, the deck's place in the world is of no use."""
    places = deck_places(setup.deck_axes, 0)
    return new(
        DeckSensor,
        knowledge=NONE if setup.onboard else KNOWLEDGE[setup.deck_knowledge],
        smoothing=setup.deck_smoothing,
        places=(places >= 0) * (places - len(setup.deck_axes)),
    )


@kernel
def read_deck(
    deck: DeckSensor, preview: DeckTrajectory, signals: Signals, time: float, interval: float
) -> None:
    for axis in range(len(deck.places)):
        place = int(deck.places[axis])
        if place == 0:
            continue
        if deck.knowledge == PREVIEW:
            deck.acceleration[axis] = look_up(preview, preview.values[axis, ACCELERATION], time)
        elif interval > 0:
            change = signals.qvel[place] - deck.velocity[axis] + deck.acceleration[axis] * deck.smoothing
            deck.acceleration[axis] = change / (interval + deck.smoothing)
        deck.position[axis] = signals.qpos[place]
        deck.velocity[axis] = signals.qvel[place]


@kernel
def filter_foot(
    velocity: Array, acceleration: Array, foot: Array, planted: bool, bandwidth: float, interval: float
) -> None:
    """Estimate the deck's velocity from the stance foot's while that is planted, and otherwise coast."""
    fade = math.exp(-bandwidth * interval)
    for axis in range(len(velocity)):
        velocity[axis] += acceleration[axis] * interval
        if planted and interval > 0:  # a critically damped alpha-beta filter
            innovation = foot[axis] - velocity[axis]
            velocity[axis] += (1 - fade**2) * innovation
            acceleration[axis] += (1 - fade) ** 2 * innovation / interval
        elif not planted:
            acceleration[axis] *= fade**0.25
