"""A pose to start from, and the robot's state at rest in it on a moving deck."""

import functools

import mujoco
import numpy as np
from scipy.optimize import least_squares
from scipy.spatial.transform import Rotation

from sealegs.arrays import Array
from sealegs.models.deck import PITCH, ROLL, deck_rotation, deck_spin
from sealegs.models.feet import centres, heights
from sealegs.models.robot import Robot, keyframe
from sealegs.models.specs import HINGE, posed, quaternion, rotation

PRELOAD = 1e-5  # m that the feet start inside the deck, so that the first step finds their contacts

_CROUCH = 0.06  # leg lengths by which a found pose is lower than the reference pose
_WALKING_CROUCHES = (0.09, 0.07, 0.05, 0.035, 0.02)
_EASY_LOAD = 0.5
_FLAT, _ERECT, _TALL = (
    0.01,
    0.9,
    0.8,
)  # a keyframe stands if its feet are level, its trunk erect and its CoM high


@functools.lru_cache(maxsize=16)
def standing_pose(robot: Robot, name: str | None) -> tuple[Array, str | None]:
    """The named keyframe, or the first in which the robot stands; or else another pose, with a note."""
    model = robot.model
    if name:
        return keyframe(model, name), None
    for key in range(model.nkey):
        if (model.key(key).name or any(model.key_qpos[key] != model.qpos0)) and _stands(
            robot, model.key_qpos[key]
        ):
            return model.key_qpos[key].copy(), None
    if model.neq:  # bending a knee by itself would break a closed chain
        return robot.upright, "no keyframe stands, so it starts in its reference pose"
    return _crouch(robot, robot.upright, _CROUCH), "no keyframe stands, so it starts in a slight crouch"


@functools.lru_cache(maxsize=16)
def walking_pose(robot: Robot, forward: float = 0.0) -> Array:
    """The standing pose, with its legs in the deepest crouch that the motors hold with ease on one foot.

    Its CoM is `forward` [m] of the soles' middles.
    """
    start = robot.upright.copy()
    upper = np.arange(robot.model.nq) >= robot.model.jnt_qposadr[max(robot.base.joints) + 1]
    upper[robot.model.jnt_qposadr[robot.legs[0] + robot.legs[1]]] = False
    start[upper] = standing_pose(robot, None)[0][upper]
    for depth in _WALKING_CROUCHES:
        pose = _crouch(robot, start, depth, forward)
        if knee_load(robot, pose) <= _EASY_LOAD:
            break
    return pose


def knee_load(robot: Robot, pose: Array) -> float:
    """The share of its limit that a knee needs, with the robot's weight on that foot."""
    data, loads = posed(robot.model, pose), []
    for leg, foot in enumerate(centres(robot.soles, data)):
        knee = knee_of(robot, leg)
        torque = np.cross(foot - data.xanchor[knee], [0, 0, robot.mass * robot.gravity]) @ data.xaxis[knee]
        limit = np.abs(robot.motors.torque_range[robot.motors.joint == knee]).min(initial=np.inf)
        loads.append(abs(torque) / max(limit, 1e-9))
    return float(max(loads))


def knee_of(robot: Robot, leg: int) -> int:
    """The joint that pitches, nearest to halfway down the leg."""
    data, joints = posed(robot.model, robot.upright), robot.legs[leg]
    halfway = (data.xanchor[joints[0]] + centres(robot.soles, data)[leg]) / 2
    return min(
        joints, key=lambda j: np.linalg.norm(data.xanchor[j] - halfway) + (abs(data.xaxis[j, 1]) < 0.7)
    )


def com_height(robot: Robot, pose: Array) -> float:
    data = posed(robot.model, pose)
    return float(data.subtree_com[robot.base.root, 2] - heights(robot.points, data).min())


def at_rest_on_deck(robot: Robot, pose: Array, deck: Array, rates: Array) -> tuple[Array, Array]:
    """(q, q̇) with the CoM over the deck's origin, facing along its x axis, and carried by its motion."""
    model, base = robot.model, robot.base
    qpos, qvel, turn = pose.copy(), np.zeros(model.nv), deck_rotation(deck)
    data, spin = posed(model, pose), np.array(deck_spin(deck, rates))
    forward = data.xmat[base.body].reshape(3, 3) @ robot.frame[:, 0]
    under = np.r_[data.subtree_com[base.root, :2], heights(robot.points, data).min() + PRELOAD]
    first, dof = model.jnt_qposadr[base.joints[0]], model.jnt_dofadr[base.joints[0]]
    if not base.planar:
        turn = turn @ Rotation.from_euler("z", -np.arctan2(forward[1], forward[0])).as_matrix()
        arm, attitude = turn @ (pose[first : first + 3] - under), turn @ rotation(pose[first + 3 : first + 7])
        qpos[first : first + 7] = np.r_[deck[:ROLL] + arm, quaternion(attitude)]
        qvel[dof : dof + 6] = np.r_[rates[:ROLL] + np.cross(spin, arm), spin @ attitude]
        return qpos, qvel
    joints = list(base.joints)
    signs, pivot = data.xaxis[joints, [0, 2, 1]].round(), data.xanchor[joints[2]]
    arm = turn @ (pivot - under)
    qpos[model.jnt_qposadr[joints]] += signs * np.r_[(deck[:ROLL] + arm - pivot)[::2], deck[PITCH]]
    qvel[model.jnt_dofadr[joints]] = signs * np.r_[(rates[:ROLL] + np.cross(spin, arm))[::2], rates[PITCH]]
    return qpos, qvel


def _stands(robot: Robot, pose: Array) -> bool:
    data = posed(robot.model, pose)
    left, right = (heights(robot.points[robot.points["foot"] == foot], data).min() for foot in range(2))
    return bool(
        abs(left - right) < _FLAT * robot.leg_length
        and (data.xmat[robot.base.body].reshape(3, 3) @ robot.frame)[2, 2] > _ERECT
        and com_height(robot, pose) > _TALL * com_height(robot, robot.upright)
    )


def _crouch(robot: Robot, start: Array, depth: float, forward: float = 0.0) -> Array:
    """The soles stay level and under the CoM, and each knee bends the way that its range allows."""
    model, pose = robot.model, start.copy()
    limited = np.flatnonzero(model.jnt_limited & (model.jnt_type == HINGE))
    pose[model.jnt_qposadr[limited]] = pose[model.jnt_qposadr[limited]].clip(*model.jnt_range[limited].T)
    data = posed(model, robot.upright)
    joints = [joint for leg in robot.legs for joint in leg if model.jnt_type[joint] == HINGE]
    if not joints:
        return pose
    places, ranges = (
        model.jnt_qposadr[joints],
        np.where(model.jnt_limited[joints, None], model.jnt_range[joints], [-np.inf, np.inf]),
    )
    goal, level = centres(robot.soles, data), data.xmat[robot.soles["body"]].reshape(2, 3, 3).copy()
    goal[:, 2] = goal[:, 2].max() + depth * robot.leg_length
    has_ankle = np.array(
        [len(leg) > 2 and radius == 0 for leg, radius in zip(robot.legs, robot.soles["radius"], strict=True)]
    )
    guess = pose.copy()
    for knee in (knee_of(robot, 0), knee_of(robot, 1)):
        lean = (
            model.jnt_range[knee].sum() - 2 * pose[model.jnt_qposadr[knee]]
            if model.jnt_limited[knee]
            else 0.0
        )
        guess[model.jnt_qposadr[knee]] += 0.5 * np.sign(lean if abs(lean) > 0.1 else data.xaxis[knee, 1])

    def residual(angles: Array) -> Array:
        data.qpos = pose
        data.qpos[places] = angles
        mujoco.mj_kinematics(model, data)
        mujoco.mj_comPos(model, data)
        goal[:, 0] = data.subtree_com[robot.base.root, 0] - forward
        tilt = Rotation.from_matrix(data.xmat[robot.soles["body"]].reshape(2, 3, 3) @ level.mT).as_rotvec()
        misses = (
            (centres(robot.soles, data) - goal) / robot.leg_length,
            tilt * has_ankle[:, None],
            1e-3 * (angles - guess[places]),
        )
        return np.concatenate([miss.ravel() for miss in misses])

    pose[places] = least_squares(residual, guess[places].clip(*ranges.T), bounds=ranges.T).x
    return pose
