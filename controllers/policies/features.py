"""Everything that a policy could observe, as one row of numbers. `observation` picks a network's from it."""

from typing import Annotated, NamedTuple

import numpy as np

from sealegs.arrays import Array, PerAxis, Vector
from sealegs.compiled import engine
from sealegs.compiled.jit import dtype, entry, kernel, record
from sealegs.compiled.linalg import assign, clip
from sealegs.compiled.pinning import Pinned, unpin
from sealegs.compiled.vectors import column, euler_angles, minus, plus, store, to_local, triple
from sealegs.controllers.policies.clocks import read_wave
from sealegs.controllers.protocol import Signals
from sealegs.models.deck.kinematics import deck_frame, point_velocity
from sealegs.planners.route import rotated


@record
class Frame:
    """A site or a body. The fields are all numbers, so that an array of frames can be read as a row."""

    kind: float  # MuJoCo's type of object
    index: float
    is_site: float
    twist: PerAxis  # angular, then linear velocity, in the world
    angular_velocity: Vector
    gravity: Vector
    orientation: Annotated[Array, (7,)]  # roll, pitch and yaw, then a quaternion
    linear_velocity: Annotated[Array, (2, 3, 3)]  # [against deck or world; in body, heading or world frame]
    deck: Annotated[Array, (2, 6)]  # scratch for its position and velocity


FRAME = dtype(Frame)


class Features(NamedTuple):
    """The first six are views of `row`, which also holds constants and the networks' outputs."""

    command: Array
    qpos: Array
    qvel: Array
    clocks: Array
    frames: np.ndarray
    row: Array
    waves: np.ndarray  # a `Wave` for each of the clocks' entries
    deck_places: np.ndarray  # [in qpos or qvel, axis]
    model: int  # the nominal robot's, and private data of it
    data: int
    own_qpos: Array
    own_qvel: Array
    xpos: Array
    xmat: Array
    site_xpos: Array
    site_xmat: Array


class Selection(NamedTuple):
    """reading = clip((row[sources] − zeros) · scales, lows, highs); observation = past.flat[places]."""

    sources: np.ndarray
    zeros: Array
    scales: Array
    lows: Array
    highs: Array
    past: Array  # readings, the newest first
    places: np.ndarray
    observation: Array


@entry
def observe(pinned: Pinned, time: float, fill_past: bool) -> None:
    features, selection, signals = unpin(pinned)
    _measure(features, signals, time)
    past = selection.past
    for age in range(len(past) - 1, 0, -1):
        assign(past[age], past[age - 1])
    for i, source in enumerate(selection.sources):
        value = (features.row[source] - selection.zeros[i]) * selection.scales[i]
        for age in range(len(past) if fill_past else 1):
            past[age, i] = clip(value, selection.lows[i], selection.highs[i])
    for i, place in enumerate(selection.places):
        selection.observation[i] = past[place // past.shape[1], place % past.shape[1]]


@kernel
def _measure(features: Features, signals: Signals, time: float) -> None:
    assign(features.command, signals.command)
    assign(features.qpos, signals.qpos)
    assign(features.qvel, signals.qvel)
    for i in range(len(features.clocks)):
        features.clocks[i] = read_wave(features.waves[i], signals.command, time)
    assign(features.own_qpos, signals.qpos)
    assign(features.own_qvel, signals.qvel)
    engine.mj_kinematics(features.model, features.data)
    engine.mj_comPos(features.model, features.data)
    engine.mj_comVel(features.model, features.data)
    for frame in features.frames:
        for axis in range(6):
            if features.deck_places[0, axis] >= 0:
                frame.deck[0, axis] = signals.qpos[features.deck_places[0, axis]]
                frame.deck[1, axis] = signals.qvel[features.deck_places[1, axis]]
        _measure_frame(features, frame)


@kernel
def _measure_frame(features: Features, frame: Frame) -> None:
    index = int(frame.index)
    position = triple(features.site_xpos[index] if frame.is_site else features.xpos[index])
    matrix = features.site_xmat[index] if frame.is_site else features.xmat[index]
    engine.mj_objectVelocity(
        features.model, features.data, int(frame.kind), index, frame.twist.ctypes.data, 0
    )
    store(frame.angular_velocity, to_local(matrix, triple(frame.twist)))
    store(frame.gravity, to_local(matrix, (0.0, 0.0, -1.0)))
    store(frame.orientation, euler_angles(column(matrix, 0), column(matrix, 1), column(matrix, 2)))
    engine.mju_mat2Quat(frame.orientation[3:].ctypes.data, matrix.ctypes.data)
    if frame.orientation[3] < 0:
        for i in range(3, 7):
            frame.orientation[i] *= -1
    deck = frame.deck[0]
    velocity = triple(frame.twist[3:])
    normal = column(deck_frame(deck), 2)
    under = plus(position, normal, -to_local(deck_frame(deck), minus(position, triple(deck)))[2])
    for against, seen in enumerate((minus(velocity, point_velocity(deck, frame.deck[1], under)), velocity)):
        ahead, aside = rotated(seen[0], seen[1], -frame.orientation[2])
        store(frame.linear_velocity[against, 0], to_local(matrix, seen))
        store(frame.linear_velocity[against, 1], (ahead, aside, seen[2]))
        store(frame.linear_velocity[against, 2], seen)
