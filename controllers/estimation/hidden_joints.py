"""Work out the joints that have no encoder from the loops that they close."""

import math
from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled import engine
from sealegs.compiled.jit import entry
from sealegs.compiled.linalg import assign
from sealegs.compiled.pinning import Pinned, unpin
from sealegs.controllers.dynamics.linkage import Linkage, follow, make_linkage, solve_loops
from sealegs.controllers.estimation.strapdown import WithEstimator
from sealegs.controllers.protocol import Compiled
from sealegs.controllers.setup import Setup
from sealegs.models.robot.transmission import transmission_of
from sealegs.models.specs import BALL


class HiddenJoints(NamedTuple):
    linkage: Linkage  # whose dependent joints are the hidden joints
    model: int
    data: int
    read: np.ndarray  # by place in qpos
    shift: Array  # scratch
    own_qpos: Array  # the data's
    qpos: Array  # with the hidden joints as worked out, and any of the deck's after the robot's
    qvel: Array


@entry
def _solve_hidden_joints(pinned: Pinned, time: float) -> tuple[bool, float]:
    """Take one step of Newton's method, from the answer of the tick before."""
    own, signals = unpin(pinned)
    for i in range(len(own.read)):
        if own.read[i]:
            own.own_qpos[i] = signals.qpos[i]
    engine.mj_kinematics(own.model, own.data)
    engine.mj_comPos(own.model, own.data)
    engine.mj_tendon(own.model, own.data)
    engine.mj_makeConstraint(own.model, own.data)
    solve_loops(own.linkage, own.linkage.closure_errors)
    follow(own.linkage, own.shift, -1.0)
    engine.mj_integratePos(own.model, own.own_qpos.ctypes.data, own.shift.ctypes.data, 1.0)
    assign(own.qpos, signals.qpos)
    assign(own.qpos[: len(own.read)], own.own_qpos)
    assign(own.qvel, signals.qvel)
    follow(own.linkage, own.qvel, 0.0)
    return True, math.nan


def with_hidden_joints_solved(setup: Setup, inner: Compiled) -> Compiled:
    robot = setup.robot
    model = setup.robot.loops.model
    hidden = transmission_of(setup.robot).hidden
    if not hidden:
        return inner
    data = mujoco.MjData(model)
    read = np.ones(model.nq, bool)
    deck = 0 if setup.onboard else len(setup.deck_axes)
    for joint in hidden:
        read[model.jnt_qposadr[joint] :][: 4 if model.jnt_type[joint] == BALL else 1] = False

    def make_law() -> HiddenJoints:
        data.qpos = setup.pose
        return HiddenJoints(
            make_linkage(robot, data, hidden), model._address, data._address, read, np.zeros(model.nv),
            data.qpos, np.zeros(model.nq + deck), np.zeros(model.nv + deck),
        )  # fmt: skip

    return WithEstimator(setup, inner, make_law, _solve_hidden_joints)
