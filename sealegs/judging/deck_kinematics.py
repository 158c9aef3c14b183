"""Measure the plant against the deck: where the robot is, and how high and how firm its feet are."""

import math
from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel
from sealegs.compiled.vectors import (
    Triple,
    column,
    euler_angles,
    inner,
    minus,
    plus,
    store,
    to_local,
    to_world,
    triple,
)
from sealegs.models.robot.robot import Robot

SKIDDING = 0.003  # m; a sliding foot hops, so its motion this close to the deck is slip too


class DeckKinematics(NamedTuple):
    """The robot's fixed figures, and views of MuJoCo's derived values."""

    root: int
    base: int
    deck: int  # bodies
    planar: bool
    frame: Array  # rows forward, left and up, in the base's frame
    points: np.ndarray  # of the feet, one foot after another
    first_points: np.ndarray  # where each foot's begin among those, and then their number
    soles: np.ndarray
    xpos: Array
    xmat: Array
    subtree_com: Array


def make_deck_kinematics(robot: Robot, data: mujoco.MjData) -> DeckKinematics:
    first_points = np.searchsorted(robot.points["foot"], np.arange(len(robot.feet) + 1))
    return DeckKinematics(
        robot.base.root, robot.base.body, data.model.body("deck").id, robot.base.planar, robot.frame.T.copy(),
        robot.points.view(np.recarray).copy(), first_points, robot.soles.view(np.recarray), data.xpos,
        data.xmat, data.subtree_com,
    )  # fmt: skip


@kernel
def in_world(kinematics: DeckKinematics, body: int, local: Array) -> Triple:
    return plus(triple(kinematics.xpos[body]), to_world(kinematics.xmat[body], triple(local)))


@kernel
def on_deck(kinematics: DeckKinematics, point: Triple) -> Triple:
    """A world point in the deck's frame."""
    return to_local(kinematics.xmat[kinematics.deck], minus(point, triple(kinematics.xpos[kinematics.deck])))


@kernel
def above_deck(kinematics: DeckKinematics, point: Triple) -> Triple:
    """Where a plumb line from a world point meets the deck, in the deck's frame, and the line's length."""
    (x, y, z) = on_deck(kinematics, point)
    matrix = kinematics.xmat[kinematics.deck]
    height = z / matrix[8]
    return x - height * matrix[6], y - height * matrix[7], height


@kernel
def base_axis(kinematics: DeckKinematics, axis: int) -> Triple:
    """The robot's forward, left or up direction, in the world."""
    return to_world(kinematics.xmat[kinematics.base], triple(kinematics.frame[axis]))


@kernel
def locate(kinematics: DeckKinematics, place: Array) -> float:
    """Fill in the CoM's place along the deck and the base's heading on it. Returns the CoM's height."""
    place[0], place[1], height = above_deck(kinematics, triple(kinematics.subtree_com[kinematics.root]))
    if kinematics.planar:
        place[1] = 0.0
    else:
        forward = to_local(kinematics.xmat[kinematics.deck], base_axis(kinematics, 0))
        place[2] = math.atan2(forward[1], forward[0])
    return height


@kernel
def attitude(kinematics: DeckKinematics, angles: Array) -> None:
    """Fill in the roll, pitch and yaw of the base in the world."""
    forward = base_axis(kinematics, 0)
    left = base_axis(kinematics, 1)
    up = base_axis(kinematics, 2)
    if kinematics.planar:
        angles[1] = math.atan2(-forward[2], forward[0])
    else:
        store(angles, euler_angles(forward, left, up))


@kernel
def measure_foot(kinematics: DeckKinematics, foot: int) -> tuple[float, float, float]:
    """A foot's height, and how far it moved along the deck in the last step.

    That is the mean motion of the material that was touching, so rolling, rocking and pivoting are no slip.
    """
    lowest = math.inf
    body = -1
    x = y = touching = 0.0
    origin = ahead = left = up = 0.0, 0.0, 0.0
    for i in range(kinematics.first_points[foot], kinematics.first_points[foot + 1]):
        point = kinematics.points[i]
        deck = kinematics.xmat[kinematics.deck]
        if point.body != body:  # the deck's axes, in the frame of the point's body
            body = point.body
            frame = kinematics.xmat[point.body]
            origin = on_deck(kinematics, triple(kinematics.xpos[body]))
            ahead = to_local(frame, column(deck, 0))
            left = to_local(frame, column(deck, 1))
            up = to_local(frame, column(deck, 2))
        centre = triple(point.position)
        touch = triple(point.touch)
        clearance = (origin[2] + inner(up, centre) - point.radius) / deck[8]
        lowest = min(lowest, clearance)
        if clearance < SKIDDING and not math.isnan(point.grip[0]):
            x += origin[0] + inner(ahead, touch) - point.grip[0]
            y += origin[1] + inner(left, touch) - point.grip[1]
            touching += 1
        store(point.touch, plus(centre, up, -point.radius))
        point.grip[0], point.grip[1] = origin[0] + inner(ahead, centre), origin[1] + inner(left, centre)
    return lowest, x / max(touching, 1.0), y / max(touching, 1.0)


@kernel
def sole_on_deck(kinematics: DeckKinematics, foot: int) -> Triple:
    return on_deck(
        kinematics, in_world(kinematics, kinematics.soles[foot].body, kinematics.soles[foot].position)
    )
