"""The closed chains and stiff springs in a robot's legs, and poses that keep those chains closed.

A loop is any of MuJoCo's equality constraints: a rod's end, a weld, or a coupling of joints or tendons.
"""

import copy
from collections.abc import Callable, Sequence
from typing import NamedTuple

import mujoco
import numpy as np
from scipy.optimize import least_squares

from sealegs.arrays import Array
from sealegs.models.specs import BALL, HINGE, SLIDE, joints_above, posed

# A spring is stiff, and can bear the robot, above this share of its weight times its leg's length per radian.
_STIFF = 0.5
_CLOSURE_WEIGHT = 100.0  # of a loop's closure error, against a pose's other residuals
_REGULARIZATION = 1e-3  # the weight that holds a joint near its first guess


class Loops(NamedTuple):
    """The legs' closed kinematic chains.

    In `model`, the `efc_aref` of a rod or a weld is −J̇ q̇. MuJoCo leaves that term out of a coupling.
    """

    model: mujoco.MjModel  # the robot's, with no constraints but the legs' loops
    joints: list[int]  # those that the loops pass through
    springs: list[int]  # in the loops or the legs: joints without motors, too stiff to move far

    @property
    def present(self) -> bool:
        return bool(self.joints or self.springs)


def find_loops(model: mujoco.MjModel, legs: Sequence[list[int]], driven: np.ndarray) -> Loops:
    """Find the legs' loops and stiff springs. `driven` are the coordinates that motors act on."""
    passing = {i: _joints_of_equality(model, i) for i in np.flatnonzero(model.eq_active0).tolist()}
    in_legs = {joint for leg in legs for joint in leg}
    kept = []
    looped = set[int]()
    while met := [i for i, joints in passing.items() if joints & (in_legs | looped)]:
        kept += met
        looped.update(*(passing.pop(i) for i in met))
    length = np.linalg.norm(np.ptp(posed(model, model.qpos0).xanchor[legs[0]], axis=0))
    min_stiffness = (
        _STIFF * 9.81 * model.body_subtreemass[model.body_rootid[model.jnt_bodyid[legs[0][0]]]] * length
    )
    springs = [
        joint
        for joint in sorted(in_legs | looped)
        if model.jnt_type[joint] in (HINGE, SLIDE)
        and model.jnt_dofadr[joint] not in driven
        and model.jnt_stiffness[joint] * (length**2 if model.jnt_type[joint] == SLIDE else 1) > min_stiffness
    ]
    if not kept or model.opt.disableflags & mujoco.mjtDisableBit.mjDSBL_EQUALITY:
        return Loops(model, [], springs)
    own = copy.copy(model)
    off = mujoco.mjtDisableBit
    own.eq_active0 = np.isin(range(model.neq), kept)
    own.eq_solref = -1e-12
    own.opt.jacobian = mujoco.mjtJacobian.mjJAC_DENSE
    own.opt.disableflags |= int(off.mjDSBL_CONTACT | off.mjDSBL_LIMIT | off.mjDSBL_FRICTIONLOSS)
    return Loops(own, sorted(looped), springs)


def _joints_of_equality(model: mujoco.MjModel, equality: int) -> set[int]:
    kind = model.eq_type[equality]
    ends = [model.eq_obj1id[equality], model.eq_obj2id[equality]]
    if kind == mujoco.mjtEq.mjEQ_JOINT:
        return {int(end) for end in ends if end >= 0}
    if kind == mujoco.mjtEq.mjEQ_TENDON:
        return {joint for end in ends if end >= 0 for joint in _joints_of_tendon(model, end)}
    if int(kind) not in (mujoco.mjtEq.mjEQ_CONNECT, mujoco.mjtEq.mjEQ_WELD):
        return set()
    on_sites = model.eq_objtype[equality] == mujoco.mjtObj.mjOBJ_SITE
    return _joints_between(model, model.site_bodyid[ends].tolist() if on_sites else ends)


def _joints_of_tendon(model: mujoco.MjModel, tendon: int) -> set[int]:
    wraps = slice(model.tendon_adr[tendon], model.tendon_adr[tendon] + model.tendon_num[tendon])
    kinds = model.wrap_type[wraps]
    parts = model.wrap_objid[wraps]
    if kinds[0] == mujoco.mjtWrap.mjWRAP_JOINT:
        return set(parts.tolist())
    return _joints_between(model, model.site_bodyid[parts[kinds == mujoco.mjtWrap.mjWRAP_SITE]].tolist())


def _joints_between(model: mujoco.MjModel, bodies: Sequence[int]) -> set[int]:
    above = [set(joints_above(model, body)) for body in bodies]
    return set.union(*above) - set.intersection(*above)


def dofs_of(model: mujoco.MjModel, joints: Sequence[int]) -> np.ndarray:
    return np.flatnonzero(np.isin(model.dof_jntid, joints))


def closure_errors(loops: Loops, data: mujoco.MjData) -> tuple[Array, Array]:
    """Return each loop's closure error, and its Jacobian. `data` is of `loops.model`, and posed."""
    if not loops.joints:
        return np.zeros(0), np.zeros((0, loops.model.nv))
    mujoco.mj_tendon(loops.model, data)
    mujoco.mj_makeConstraint(loops.model, data)
    return data.efc_pos, data.efc_J.reshape(data.nefc, -1)


def fit_pose(
    loops: Loops, joints: Sequence[int], guess: Array, residuals: Callable[[mujoco.MjData], Array]
) -> Array:
    """Solve the inverse kinematics of these joints and the loops', by least squares on `residuals`.

    It starts from `guess`, and closes the loops. Joints keep within their ranges, and springs do not move.
    """
    return _fit(loops, [*joints, *(joint for joint in loops.joints if joint not in joints)], guess, residuals)


def close_loops(loops: Loops, pose: Array, held: np.ndarray) -> Array:
    """Return the nearest pose whose loops are closed, with the `held` joints where they are."""
    return _fit(loops, [joint for joint in loops.joints if joint not in held], pose, lambda _: np.zeros(0))


def _fit(
    loops: Loops, joints: Sequence[int], guess: Array, residuals: Callable[[mujoco.MjData], Array]
) -> Array:
    model = loops.model
    data = posed(loops.model, guess)
    plain = [joint for joint in joints if model.jnt_type[joint] != BALL and joint not in loops.springs]
    balls = dofs_of(model, [joint for joint in joints if model.jnt_type[joint] == BALL])
    addresses = model.jnt_qposadr[plain]
    turn = np.zeros(model.nv)
    ranges = np.where(model.jnt_limited[plain, None], model.jnt_range[plain], [-np.inf, np.inf])
    ranges = np.r_[ranges, np.tile([-np.inf, np.inf], (len(balls), 1))]
    first = np.r_[guess[addresses], turn[balls]]

    def objective(values: Array) -> Array:
        data.qpos = guess
        data.qpos[addresses], turn[balls] = np.split(values, [len(addresses)])
        if len(balls):
            mujoco.mj_integratePos(model, data.qpos, turn, 1.0)
        mujoco.mj_kinematics(model, data)
        mujoco.mj_comPos(model, data)
        return np.r_[
            residuals(data),
            _REGULARIZATION * (values - first),
            _CLOSURE_WEIGHT * closure_errors(loops, data)[0],
        ]

    if len(first):
        objective(least_squares(objective, first.clip(*ranges.T), bounds=ranges.T).x)
    return np.array(data.qpos)
