"""Any robot's M, c, Jacobians and momentum, from MuJoCo's functions on the controller's own nominal model.

A twist or a wrench has its linear part first, and both parts are in the world frame.
"""

from typing import Annotated, NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array, Vector
from sealegs.compiled import engine
from sealegs.compiled.jit import entry, kernel, new, record
from sealegs.compiled.linalg import assign, dot, eliminate
from sealegs.compiled.vectors import plus, store, to_world, triple
from sealegs.controllers.dynamics.linkage import Linkage, fold, fold_dynamics, make_linkage, update_linkage
from sealegs.controllers.dynamics.terms import update_dynamics
from sealegs.models.robot.robot import Robot
from sealegs.models.robot.transmission import transmission_of
from sealegs.models.specs import posed

TRUNK, SUPPORT = -2, -1  # among the limbs, after the feet

Six = Annotated[Array, (6,)]
Frame = Annotated[Array, (3, 3)]


@record
class Limb:
    """A foot, at the middle of its sole; the base; or the support, which is the feet's mean by load."""

    body: int
    offset: Vector  # in the body's frame
    radius: float
    own_axes: Frame  # rows forward, left and up, in the body's frame
    hip: int  # the joint that a foot's leg starts with
    position: Vector
    axes: Frame  # the same rows in the world
    twist: Six
    drift: Six  # J̇ q̇


class Body(NamedTuple):
    """A private MjData of the nominal model, with the terms computed on it."""

    model: int
    data: int
    root: int
    mass: float
    components: np.ndarray  # of a wrench, that the base's coordinates feel
    limbs: np.ndarray
    linkage: Linkage
    jacobians: Array  # [limb, component, coordinate]
    scratch: Array
    mass_matrix: Array
    bias: Array  # c: gravity, Coriolis and centrifugal terms, less the joints' springs and dampers
    balance: Array  # the base's rows of Jᵀ w = M q̈ + c, being solved
    wrench: Array  # the deck's on the support is wrench @ (q̈, 1)
    momentum: Array  # linear, then angular about the support
    qpos: Array
    qvel: Array
    qacc: Array
    xpos: Array
    xmat: Array
    xanchor: Array
    subtree_com: Array
    qfrc_passive: Array


def make_body(robot: Robot, data: mujoco.MjData) -> Body:
    """Set up the terms on `data`, which belongs to `robot.loops.model`. The caller keeps both alive."""
    level = posed(robot.model, robot.upright).xmat.reshape(-1, 3, 3)
    nv = robot.model.nv
    limbs = [
        new(
            Limb,
            body=sole.body,
            offset=sole.position,
            radius=sole.radius,
            own_axes=level[sole.body],
            hip=leg[0],
        )
        for sole, leg in zip(robot.soles, robot.legs, strict=True)
    ]
    limbs += [new(Limb, body=robot.base.body, own_axes=robot.frame.T), new(Limb)]
    components = np.array([0, 2, 4] if robot.base.planar else range(6))
    count = len(components)
    shapes = (len(limbs), 6, nv), (6, nv), (nv, nv), nv, (count, count + nv + 1), (6, nv + 1), 6
    views = (getattr(data, name) for name in Body._fields[Body._fields.index("qpos") :])
    return Body(
        robot.loops.model._address, data._address, robot.base.root, robot.mass, components, np.array(limbs),
        make_linkage(robot, data, transmission_of(robot).dependent), *map(np.zeros, shapes), *views,
    )  # fmt: skip


@kernel
def update_body(body: Body, qpos: Array, qvel: Array) -> None:
    update_dynamics(body, qpos, qvel, body.mass_matrix, body.bias)
    update_linkage(body.linkage, body)
    fold_dynamics(body.linkage, body.mass_matrix, body.bias)
    for index in range(len(body.limbs) - 1):
        limb = body.limbs[index]
        rate = body.scratch
        place_limb(body, index)
        point = limb.position.ctypes.data
        engine.mj_jacDot(body.model, body.data, rate.ctypes.data, rate[3].ctypes.data, point, limb.body)
        for i in range(6):
            limb.drift[i] = dot(rate[i], body.qvel) + fold(body.linkage, body.jacobians[index, i])


@kernel
def place_limb(body: Body, index: int) -> None:
    """Update a limb's pose, its twist and its open chain's Jacobian, but not its drift."""
    limb = body.limbs[index]
    jacobian = body.jacobians[index]
    frame = body.xmat[limb.body]
    point = limb.position.ctypes.data
    store(limb.position, plus(triple(body.xpos[limb.body]), to_world(frame, triple(limb.offset))))
    limb.position[2] -= limb.radius
    engine.mj_jac(body.model, body.data, jacobian.ctypes.data, jacobian[3].ctypes.data, point, limb.body)
    for i in range(6):
        limb.twist[i] = dot(jacobian[i], body.qvel)
    for i in range(3):
        store(limb.axes[i], to_world(frame, triple(limb.own_axes[i])))


@kernel
def stand_on(body: Body, stance: int, share: float) -> None:
    """Find the wrench that bears a biped, from the base's rows, on which no motor acts.

    The stance sole takes `share` of that wrench, and the other sole the rest. Two feet then act as one
    sole between them, and each foot's centre of pressure lies where that sole's does.
    """
    count = len(body.components)
    nv = len(body.bias)
    balance = body.balance
    own = body.limbs[stance]
    other = body.limbs[1 - stance]
    support = body.limbs[SUPPORT]
    _mix(support.position, own.position, other.position, share)
    _mix(support.axes[0], own.axes[0], other.axes[0], share)
    for k in range(6):
        _mix(body.jacobians[SUPPORT, k], body.jacobians[stance, k], body.jacobians[1 - stance, k], share)
    for row in range(count):
        for k in range(count):
            balance[row, k] = body.jacobians[SUPPORT, body.components[k], row]
        assign(balance[row, count : count + nv], body.mass_matrix[row])
        balance[row, count + nv] = body.bias[row]
    eliminate(balance)
    for k in range(count):
        assign(body.wrench[body.components[k]], balance[k, count:])
        body.momentum[body.components[k]] = dot(body.qvel, balance[k, count:])


@kernel
def _mix(mixed: Array, first: Array, second: Array, share: float) -> None:
    for i in range(len(mixed)):
        mixed[i] = share * first[i] + (1 - share) * second[i]


@entry
def evaluate(body: Body, qpos: Array, qvel: Array, stance: int, share: float) -> None:
    """Update all the terms, for a caller in Python."""
    update_body(body, qpos, qvel)
    stand_on(body, stance, share)
