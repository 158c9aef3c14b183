"""Each foot's contact with the deck: when it swings, when it lands, and how far it slides.

A foot is in stance from a landing until it swings again. A swing need not be high: a foot that is moved
while it bears little weight is being stepped, even if it brushes the deck on its way.
"""

import math
from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array, Pair
from sealegs.compiled.jit import dtype, kernel, new, record
from sealegs.compiled.vectors import column, inner, triple
from sealegs.judging.deck_kinematics import DeckKinematics, measure_foot, sole_on_deck
from sealegs.models.robot.robot import Robot

_LIFTED, _BARELY_LIFTED = 0.005, 0.002  # m that a foot must rise to swing: at once, and if it stays light
_BEARING = 0.4  # of a foot's even share of the weight; below this it is light
_SMOOTHING = 0.1  # √(ℓ/g), the time constant of a foot's mean load
_SHUFFLE = 0.03  # leg lengths that a light foot must move to swing without rising
_BRIEF = 0.25  # √(ℓ/g); a foot that is light for less has only hopped or skidded
_SETTLING = 0.05  # √(ℓ/g) that a foot must bear the whole weight for, or less for longer, to be down
_BOUNCE = 0.5  # √(ℓ/g) within which a foot that lands twice has bounced


@record
class Foot:
    swinging: bool
    high: bool  # it has risen clear since it last touched
    landing: int  # the number of its latest step, or −1
    touched: bool  # this swing has met the deck, and `landing` is that unless the foot moves on
    borne: float  # s of the whole weight since then
    landed_at: float  # s
    light_since: float  # s
    lifted_at: float  # s, when its latest swing began
    place: Pair  # on the deck, where it last bore weight or touched down
    load: float  # N, normal to the deck
    mean_load: float  # N, the same through a low-pass filter
    shear: float  # N, along it
    slid: Pair  # m along the deck, in this stance
    slip: float  # m, the farthest of that while it bore weight


@record
class Step:
    foot: int
    lifted_at: float  # s
    start: Pair  # on the deck, where the foot stood before
    slip: float  # m, in that stance
    rises: int  # how often the foot rose clear of the deck in this swing
    took_weight: bool  # the foot has borne weight since it landed


@record
class ContactTotals:
    steps: int
    latest: int  # the foot that landed last; before any has, one that still stands
    slip_max: float  # m
    # The limits above, for this robot:
    weight: float  # N
    bearing: float  # N
    shuffle: float  # m
    pendulum: float  # s, √(ℓ/g)
    timestep: float


class Contacts(NamedTuple):
    totals: ContactTotals
    feet: np.ndarray
    steps: np.ndarray
    forces: Array  # the plant's, [foot, axis]


def make_contacts(robot: Robot, weight: float, timestep: float, most_steps: int, forces: Array) -> Contacts:
    totals = new(
        ContactTotals,
        weight=weight,
        bearing=_BEARING * weight / len(robot.feet),
        shuffle=_SHUFFLE * robot.leg_length,
        pendulum=robot.pendulum_time,
        timestep=timestep,
    )
    feet = np.zeros(len(robot.feet), dtype(Foot))
    feet["landing"], feet["place"] = -1, np.nan
    return Contacts(totals, feet, np.zeros(most_steps, dtype(Step)), forces)


@kernel
def track_contact(contacts: Contacts, kinematics: DeckKinematics, index: int, time: float) -> int:
    """Update one foot.

    Returns the number of the step that it lands now, or −1. A scuff's number is reused.
    """
    totals = contacts.totals
    foot = contacts.feet[index]
    force = triple(contacts.forces[index])
    foot.load = inner(force, column(kinematics.xmat[kinematics.deck], 2))
    foot.shear = math.sqrt(max(inner(force, force) - foot.load**2, 0.0))
    clearance, slid_x, slid_y = measure_foot(kinematics, index)
    x, y, _ = sole_on_deck(kinematics, index)
    moved = math.sqrt((x - foot.place[0]) ** 2 + (y - foot.place[1]) ** 2)
    # A foot that brushes the deck chatters, in blows that are hard but too short to carry the robot.
    gain = min(1.0, totals.timestep / (_SMOOTHING * totals.pendulum))
    foot.mean_load += gain * (foot.load - foot.mean_load)
    bearing = min(foot.load, foot.mean_load) > totals.bearing
    foot.high |= foot.load <= 0 and clearance > _LIFTED
    if not foot.swinging:
        stayed_light = not bearing and time - foot.light_since > _BRIEF * totals.pendulum
        if foot.high or (stayed_light and (moved > totals.shuffle or clearance > _BARELY_LIFTED)):
            foot.swinging = True
            foot.touched = False
            foot.lifted_at = max(foot.light_since, time - _BRIEF * totals.pendulum)
            if totals.steps == 0 and totals.latest == index:
                totals.latest = _standing_foot(contacts)
    landing = -1
    if foot.swinging and foot.load > 0 and (foot.high or not foot.touched or moved > totals.shuffle):
        landing = _land(contacts, index, time)
        foot.place[0], foot.place[1] = x, y
    elif (foot.touched or not foot.swinging) and time - foot.landed_at > 1.5 * totals.timestep:
        # The physics step that arrests a foot still belongs to its swing.
        foot.slid[0] += slid_x
        foot.slid[1] += slid_y
    if foot.swinging and foot.touched and foot.load > 0:
        foot.borne += bearing * foot.load / totals.weight * totals.timestep
        resting = time - foot.landed_at > _BOUNCE * totals.pendulum
        foot.swinging = not (resting or foot.borne > _SETTLING * totals.pendulum)
        foot.light_since = foot.light_since if foot.swinging else time
    if not foot.swinging and (bearing or math.isnan(moved)):
        foot.light_since = time
        foot.place[0] = x
        foot.place[1] = y
        foot.slip = max(foot.slip, math.sqrt(foot.slid[0] ** 2 + foot.slid[1] ** 2))
        totals.slip_max = max(totals.slip_max, foot.slip)
        if foot.landing >= 0:
            contacts.steps[foot.landing].took_weight = True
    return landing


@kernel
def _land(contacts: Contacts, index: int, time: float) -> int:
    totals = contacts.totals
    foot = contacts.feet[index]
    scuffed = foot.touched
    high = foot.high
    foot.high = False
    foot.touched = True
    foot.borne = 0.0
    newest = 0 <= foot.landing == totals.steps - 1
    if newest and not scuffed and time - foot.landed_at < _BOUNCE * totals.pendulum:
        return -1
    if not scuffed:
        if totals.steps == len(contacts.steps):
            return -1
        foot.landing = totals.steps
        totals.steps = totals.steps + 1
        step = contacts.steps[foot.landing]
        step.foot = index
        step.lifted_at = foot.lifted_at
        step.slip = foot.slip
        step.start[0], step.start[1] = foot.place[0], foot.place[1]
    contacts.steps[foot.landing].rises += high
    foot.landed_at = time
    foot.slid[0] = 0.0
    foot.slid[1] = 0.0
    foot.slip = 0.0
    totals.latest = index
    return foot.landing


@kernel
def _standing_foot(contacts: Contacts) -> int:
    for index, foot in enumerate(contacts.feet):
        if not foot.swinging:
            return index
    return contacts.totals.latest
