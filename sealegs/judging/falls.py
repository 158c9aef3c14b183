"""Call a fall, and name the trouble that came first."""

import math
from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel, new, record
from sealegs.compiled.vectors import triple
from sealegs.judging.contacts import Contacts
from sealegs.judging.deck_kinematics import SKIDDING, DeckKinematics, base_axis, in_world, on_deck
from sealegs.judging.path_log import PathStats
from sealegs.models.disturbances.friction import deck_friction
from sealegs.models.robot.feet import heights
from sealegs.models.robot.robot import Robot
from sealegs.models.specs import posed

UPRIGHT, SLIP, SINGULAR_LEG, TRUNK_DOWN, DIVERGED, CONTROLLER_ERROR, RUNAWAY_JOINT, OVER_THE_EDGE = range(8)
CAUSES = (
    None,
    "slip",
    "singular leg",
    "trunk down",
    "diverged",
    "controller error",
    "runaway joint",
    "over the edge",
)

# A robot is down when:
_LOWEST_COM = 0.5  # of the commanded height
_STEEPEST_TRUNK = math.cos(1.0)
_HIGH_JOINT = 0.2  # leg lengths above the sole; a leg's joints above this are its hip and knee
_PROPPED = 0.2  # body weights that the deck bears other than through the feet
_PROPPED_FOR = 0.05  # s
_FATAL_SLIP = 0.25  # leg lengths in one stance of a point foot; a sole is dragged that far, and walks on
# The signs of trouble, of which the earliest is the cause:
_TELLING_SKID = 0.05  # leg lengths that the feet have lately slid, at the limit of their grip
_SKID_MEMORY = 4.0  # √(ℓ/g), about two steps
_AT_THE_LIMIT = 0.6  # of the friction; a sole that twists as it slides, or a pyramid, gives less than all
_KICKING = 1.0  # shear over load; a foot that asks for more is being kicked or dragged, and not stood on
_SUNK = 0.95  # of the commanded height
_LEANING = math.cos(0.4)
_RUNAWAY = 30.0  # √(g/ℓ), about 110 rad/s for a person's size: several times what a geared motor can do
_THRASHING = 0.4  # of that, from which on a joint that gets there was running away
_RUNAWAY_MEMORY = 1.0  # s


@record
class FallState:
    verdict: int
    propped: float  # s for which more than the feet has rested on the deck
    skid: float  # m that the feet have lately slid for want of grip
    # When each sign of trouble began [s], or infinity while it is absent:
    skidding_since: float
    sinking_since: float
    runaway_since: float
    thrashing_since: float
    thrashing_until: float
    fatal_slip: float  # m
    telling_skid: float  # m
    runaway: float  # rad/s


class FallDetector(NamedTuple):
    balance: FallState
    slips: Array  # each foot's, a step ago
    high_joints: np.ndarray
    shins: np.ndarray  # the high `Point`s of a link that ends in a foot
    friction: Array  # the plant's
    whole_force: Array  # the deck's on the whole robot; empty where only its feet can touch
    xanchor: Array


def make_fall_detector(robot: Robot, data: mujoco.MjData) -> FallDetector:
    upright = posed(robot.model, robot.upright)
    joints = np.concatenate(robot.legs)
    levels = heights(robot.points, upright)
    above = levels.min() + _HIGH_JOINT * robot.leg_length
    high = upright.xanchor[joints, 2] > above
    shins = robot.points[levels > above].view(np.recarray)
    balance = new(
        FallState,
        skidding_since=math.inf,
        sinking_since=math.inf,
        runaway_since=math.inf,
        thrashing_since=math.inf,
        fatal_slip=_FATAL_SLIP * robot.leg_length if robot.five_link else math.inf,
        telling_skid=_TELLING_SKID * robot.leg_length,
        runaway=_RUNAWAY / robot.pendulum_time,
    )
    whole_force = np.zeros(0) if robot.five_link else data.sensor("deck_force").data
    return FallDetector(
        balance, np.zeros(len(robot.feet)), joints[high | robot.five_link], shins,
        deck_friction(data.model), whole_force, data.xanchor,
    )  # fmt: skip


@kernel
def detect_fall(
    falls: FallDetector,
    kinematics: DeckKinematics,
    contacts: Contacts,
    travel: PathStats,
    joint_speed: float,
    time: float,
) -> None:
    balance = falls.balance
    uprightness = base_axis(kinematics, 2)[2]
    slip = 0.0
    balance.skid *= 1 - contacts.totals.timestep / (_SKID_MEMORY * contacts.totals.pendulum)
    for i, foot in enumerate(contacts.feet):
        if _AT_THE_LIMIT * falls.friction[0, 0] * foot.load <= foot.shear <= _KICKING * foot.load:
            balance.skid += max(foot.slip - falls.slips[i], 0.0)
        falls.slips[i] = foot.slip
        slip = max(slip, foot.slip)
    sinking = travel.height < _SUNK * travel.com_height or uprightness < _LEANING
    if balance.skid > balance.telling_skid:
        balance.skidding_since = min(balance.skidding_since, time)
    elif not sinking:
        balance.skidding_since = math.inf
    balance.sinking_since = min(balance.sinking_since, time) if sinking else math.inf
    if joint_speed > _THRASHING * balance.runaway:
        balance.thrashing_since = min(balance.thrashing_since, time)
        balance.thrashing_until = time + _RUNAWAY_MEMORY
    elif time > balance.thrashing_until:
        balance.thrashing_since = balance.runaway_since = math.inf
    if joint_speed > balance.runaway:
        balance.runaway_since = balance.thrashing_since
    down = uprightness < _STEEPEST_TRUNK or travel.height < _LOWEST_COM * travel.com_height
    if down or slip > balance.fatal_slip or _lies_on_deck(falls, kinematics, contacts):
        declare_fall(balance, TRUNK_DOWN)


@kernel
def declare_fall(balance: FallState, cause: int) -> None:
    """End the run with a fall. Its cause is the given one, unless other trouble came before."""
    if balance.runaway_since < min(balance.skidding_since, balance.sinking_since):
        cause = RUNAWAY_JOINT
    elif balance.skidding_since < math.inf:
        cause = SLIP if balance.skidding_since < balance.sinking_since else TRUNK_DOWN
    balance.verdict = cause


@kernel
def _lies_on_deck(falls: FallDetector, kinematics: DeckKinematics, contacts: Contacts) -> bool:
    """Whether more than the feet rests on the deck, or a hip or a knee has sunk below its surface."""
    balance = falls.balance
    totals = contacts.totals
    if len(falls.whole_force):
        elsewhere = falls.whole_force[2]
        for foot in range(len(contacts.forces)):
            elsewhere -= contacts.forces[foot, 2] * (not _kneels(falls, kinematics, foot))
        balance.propped = balance.propped + totals.timestep if elsewhere > _PROPPED * totals.weight else 0.0
    down = balance.propped > _PROPPED_FOR
    for joint in falls.high_joints:
        down |= on_deck(kinematics, triple(falls.xanchor[joint]))[2] < 0
    return down


@kernel
def _kneels(falls: FallDetector, kinematics: DeckKinematics, foot: int) -> bool:
    """Whether a foot's link touches the deck high up, as it does when a leg without an ankle kneels."""
    for point in falls.shins:
        height = on_deck(kinematics, in_world(kinematics, point.body, point.position))[2] - point.radius
        if point.foot == foot and height < SKIDDING:
            return True
    return False
