"""A pose to start from, and the robot's state at rest in it on a moving deck."""

import functools
from collections.abc import Callable

import mujoco
import numpy as np
from scipy.spatial.transform import Rotation

from sealegs.arrays import Array
from sealegs.models.deck.kinematics import PITCH, ROLL, deck_rotation, deck_spin
from sealegs.models.robot.feet import centres, heights
from sealegs.models.robot.loops import close_loops, closure_errors, fit_pose
from sealegs.models.robot.robot import Robot, keyframe
from sealegs.models.robot.transmission import bearing_torques, torque_capacity, transmission_of
from sealegs.models.specs import HINGE, posed, quaternion, rotation, within_ranges

PRELOAD = 1e-5  # m that the feet start inside the deck, so that the first step finds their contacts

_CROUCH = 0.06  # leg lengths by which a found pose is lower than the reference pose
# A quadruped walks on well bent knees.
_MANY_LEGGED_CROUCH = 0.14
_MANY_LEGGED_TALL = 0.55
_WALKING_CROUCHES = (0.09, 0.07, 0.05, 0.035, 0.02)
_EASY_LOAD = 0.5  # of a knee's limit on torque
_MAX_CLOSURE_ERROR = 0.02  # m or rad; a keyframe that was saved under load has smaller closure errors

# A keyframe stands if its feet are level, its trunk is erect and its CoM is high.
_FLAT = 0.01  # leg lengths between the feet's heights
_ERECT = 0.9  # the cosine of the trunk's tilt
_TALL = 0.8  # of the upright CoM's height


@functools.lru_cache(maxsize=16)
def standing_pose(robot: Robot, name: str | None) -> tuple[Array, str | None]:
    """Return the named keyframe, or the first in which the robot stands; or else a crouch, with a note."""
    model = robot.model
    if name:
        return _close_if_open(robot, keyframe(model, name)), None
    for key in range(model.nkey):
        distinct = model.key(key).name or any(model.key_qpos[key] != model.qpos0)
        if distinct and _stands(robot, model.key_qpos[key]):
            return _close_if_open(robot, model.key_qpos[key].copy()), None
    depth = _CROUCH if len(robot.feet) == 2 else _MANY_LEGGED_CROUCH
    return _crouch(robot, robot.upright, depth), "no keyframe stands, so it starts in a slight crouch"


@functools.lru_cache(maxsize=16)
def walking_pose(robot: Robot, forward: float = 0.0) -> Array:
    """Return the standing pose, in the deepest crouch that the motors hold with ease on one foot.

    Its CoM is `forward` [m] of the soles' centres.
    """
    start = robot.upright.copy()
    upper = np.arange(robot.model.nq) >= robot.model.jnt_qposadr[max(robot.base.joints) + 1]
    upper[robot.model.jnt_qposadr[robot.leg_joints]] = False
    upper &= ~np.isin(
        np.searchsorted(robot.model.jnt_qposadr, range(robot.model.nq), "right") - 1, robot.loops.joints
    )
    start[upper] = standing_pose(robot, None)[0][upper]
    for depth in _WALKING_CROUCHES:
        pose = _crouch(robot, start, depth, forward)
        if knee_load(robot, pose) <= _EASY_LOAD:
            break
    return pose


def knee_load(robot: Robot, pose: Array) -> float:
    """Return the share of its limit on torque that a knee needs, with the robot's weight on that foot."""
    knees = robot.model.jnt_dofadr[[knee_of(robot, leg) for leg in range(len(robot.legs))]]
    torques = bearing_torques(robot, pose, np.full(len(knees), robot.mass * robot.gravity))[knees]
    limits = torque_capacity(robot)[knees]
    return float((np.abs(torques) / np.where(limits > 0, limits, np.inf)).max())


def knee_of(robot: Robot, leg: int) -> int:
    """Return a leg's knee: the independent joint that pitches, nearest to halfway down the leg."""
    data = posed(robot.model, robot.upright)
    joints = transmission_of(robot).independent[leg]
    halfway = (data.xanchor[robot.legs[leg][0]] + centres(robot.soles, data)[leg]) / 2
    return min(
        joints, key=lambda j: np.linalg.norm(data.xanchor[j] - halfway) + (abs(data.xaxis[j, 1]) < 0.7)
    )


def com_height(robot: Robot, pose: Array) -> float:
    data = posed(robot.model, pose)
    return float(data.subtree_com[robot.base.root, 2] - heights(robot.points, data).min())


def at_rest_on_deck(
    robot: Robot, pose: Array, deck: Array, rates: Array, heading: float = 0.0
) -> tuple[Array, Array]:
    """Return (q, q̇) with the CoM over the deck's origin, facing `heading` on it, and moving with it."""
    model = robot.model
    base = robot.base
    qpos = pose.copy()
    qvel = np.zeros(model.nv)
    orientation = deck_rotation(deck)
    data = posed(model, pose)
    angular_velocity = np.array(deck_spin(deck, rates))
    forward = data.xmat[base.body].reshape(3, 3) @ robot.frame[:, 0]
    under = np.r_[data.subtree_com[base.root, :2], heights(robot.points, data).min() + PRELOAD]
    first = model.jnt_qposadr[base.joints[0]]
    dof = model.jnt_dofadr[base.joints[0]]
    if not base.planar:
        turn = heading - np.arctan2(forward[1], forward[0])
        orientation = orientation @ Rotation.from_euler("z", turn).as_matrix()
        arm = orientation @ (pose[first : first + 3] - under)
        attitude = orientation @ rotation(pose[first + 3 : first + 7])
        qpos[first : first + 7] = np.r_[deck[:ROLL] + arm, quaternion(attitude)]
        qvel[dof : dof + 6] = np.r_[
            rates[:ROLL] + np.cross(angular_velocity, arm), angular_velocity @ attitude
        ]
        return qpos, qvel
    joints = list(base.joints)
    signs = data.xaxis[joints, [0, 2, 1]].round()
    pivot = data.xanchor[joints[2]]
    arm = orientation @ (pivot - under)
    qpos[model.jnt_qposadr[joints]] += signs * np.r_[(deck[:ROLL] + arm - pivot)[::2], deck[PITCH]]
    qvel[model.jnt_dofadr[joints]] = (
        signs * np.r_[(rates[:ROLL] + np.cross(angular_velocity, arm))[::2], rates[PITCH]]
    )
    return qpos, qvel


def _stands(robot: Robot, pose: Array) -> bool:
    data = posed(robot.model, pose)
    levels = [
        heights(robot.points[robot.points["foot"] == foot], data).min() for foot in range(len(robot.feet))
    ]
    return bool(
        np.ptp(levels) < _FLAT * robot.leg_length
        and (data.xmat[robot.base.body].reshape(3, 3) @ robot.frame)[2, 2] > _ERECT
        and com_height(robot, pose)
        > (_TALL if len(levels) == 2 else _MANY_LEGGED_TALL) * com_height(robot, robot.upright)
    )


def _crouch(robot: Robot, start: Array, depth: float, forward: float = 0.0) -> Array:
    """Bend the legs by `depth` [leg lengths]. The soles stay level, a biped's under its CoM, and each knee
    bends the way that its range allows."""
    model = robot.model
    pose = within_ranges(robot.model, start)
    data = posed(model, robot.upright)
    joints = [joint for leg in robot.legs for joint in leg if model.jnt_type[joint] == HINGE]
    if not joints:
        return pose
    goal = centres(robot.soles, data)
    level = data.xmat[robot.soles["body"]].reshape(-1, 3, 3).copy()
    goal[:, 2] = goal[:, 2].max() + depth * robot.leg_length
    has_ankle = np.array(
        [len(leg) > 2 and radius == 0 for leg, radius in zip(robot.legs, robot.soles["radius"], strict=True)]
    )
    guess = pose.copy()
    for knee in (knee_of(robot, leg) for leg in range(len(robot.legs))):
        lean = 0.0
        if model.jnt_limited[knee]:
            lean = model.jnt_range[knee].sum() - 2 * pose[model.jnt_qposadr[knee]]
        guess[model.jnt_qposadr[knee]] += 0.5 * np.sign(lean if abs(lean) > 0.1 else data.xaxis[knee, 1])

    def residuals(data: mujoco.MjData) -> Array:
        if len(robot.feet) == 2:
            goal[:, 0] = data.subtree_com[robot.base.root, 0] - forward
        tilt = Rotation.from_matrix(data.xmat[robot.soles["body"]].reshape(-1, 3, 3) @ level.mT).as_rotvec()
        return np.r_[
            (centres(robot.soles, data) - goal) / robot.leg_length, tilt * has_ankle[:, None]
        ].ravel()

    return _fit_under_load(robot, guess, lambda pose: fit_pose(robot.loops, joints, pose, residuals))


def settle_under_weight(robot: Robot, pose: Array) -> Array:
    """Return the pose with its motors where they are, its loops closed, and its springs bearing its
    weight."""
    return _fit_under_load(robot, pose, lambda pose: close_loops(robot.loops, pose, robot.motors.joint))


def _close_if_open(robot: Robot, pose: Array) -> Array:
    errors = closure_errors(robot.loops, posed(robot.loops.model, pose))[0]
    return settle_under_weight(robot, pose) if (np.abs(errors) > _MAX_CLOSURE_ERROR).any() else pose


def _fit_under_load(robot: Robot, pose: Array, fit: Callable[[Array], Array]) -> Array:
    """Fit the pose, bend each spring by the load on it, and fit again."""
    model = robot.model
    springs = robot.loops.springs
    pose = fit(pose)
    addresses = model.jnt_qposadr[springs]
    loads = np.full(len(robot.feet), robot.mass * robot.gravity / len(robot.feet))
    for _ in range(2 * bool(springs)):
        torques = bearing_torques(robot, pose, loads)[model.jnt_dofadr[springs]]
        pose[addresses] = model.qpos_spring[addresses] + torques / model.jnt_stiffness[springs]
        pose = fit(pose)
    return pose
