"""Solve for the full-order state that has a given ALIP state, with both feet on the deck."""

import mujoco
import numpy as np
from scipy.optimize import root

from sealegs.arrays import Array
from sealegs.controllers.five_link.geometry import FiveLink, crouch
from sealegs.controllers.five_link.nominal import evaluate, knee_bend, make_nominal
from sealegs.controllers.five_link.sizes import DOFS
from sealegs.errors import InputError
from sealegs.models.deck.kinematics import PITCH, X, surface_height, surface_velocity
from sealegs.models.robot.poses import PRELOAD
from sealegs.planners.alip import State
from sealegs.planners.gait import LEFT, RIGHT

_GUESSED_BEND = 1.4  # rad
_LEAST_BEND = 0.1  # rad; any straighter and the first steps would be singular
_MOST_BEND = 3.0  # rad; at π the leg has folded onto itself


def solve_initial_state(
    robot: FiveLink, height: float, state: State, last_step: float, deck: Array, deck_rates: Array
) -> tuple[Array, Array]:
    """The state (q, q̇) just after a step of `last_step` onto the left foot, at the deck's origin."""
    data = mujoco.MjData(robot.model)
    nominal = make_nominal(robot, data)
    terms = nominal.terms
    at_rest = np.zeros(DOFS)
    xs = deck[X] + np.array([0.0, -last_step, state[0]])  # left foot, right foot, CoM
    zs = np.array([surface_height(deck, x) for x in xs]) + np.array([-PRELOAD, -PRELOAD, height])
    goal = np.r_[np.c_[xs, zs].ravel(), 0.0]

    def residual(qpos: Array) -> tuple[Array, Array]:
        evaluate(nominal, np.array(qpos), at_rest)
        jacobian = np.vstack([*terms.foot_jacobian, terms.com_jacobian, robot.geometry.pitch_row])
        return np.concatenate([*terms.feet, terms.com, [terms.pitch]]) - goal, jacobian

    guess = crouch(robot.geometry, robot.legs, _GUESSED_BEND)
    guess -= residual(guess)[0][4:6] @ robot.geometry.translation
    qpos = root(residual, guess, jac=True, method="lm", tol=1e-13).x
    error, jacobian = residual(qpos)
    bends = [knee_bend(robot.geometry, qpos, foot) for foot in (LEFT, RIGHT)]
    if not (np.abs(error).max() < 1e-8 and min(bends) > _LEAST_BEND and max(bends) < _MOST_BEND):
        raise InputError(
            f"a CoM height of {height:g} m is unreachable with the feet {abs(last_step):.3g} m apart "
            f"and the CoM {state[0]:.3g} m from the stance foot; "
            f"this robot walks at {robot.com_height:g} m"
        )
    _check_joint_ranges(robot.model, qpos, height)

    left, right, under_com = (surface_velocity(deck, deck_rates, x) for x in xs)
    slope = -np.tan(deck[PITCH])
    arm = terms.com - terms.feet[LEFT]
    mass = robot.geometry.mass
    spin_rows = np.zeros((3, DOFS))
    mujoco.mj_angmomMat(robot.model, data, spin_rows, robot.geometry.root_body)
    vx_row, vz_row = terms.com_jacobian
    jacobian[4:6] = spin_rows[1] + mass * (arm[1] * vx_row - arm[0] * vz_row), vz_row - slope * vx_row
    rates = [*left, *right, state[1] - mass * arm[0] * left[1], under_com[1] - slope * under_com[0], 0.0]
    return qpos, np.asarray(np.linalg.solve(jacobian, rates), np.float64)


def _check_joint_ranges(model: mujoco.MjModel, qpos: Array, height: float) -> None:
    for joint in np.flatnonzero(model.jnt_limited):
        low, high = model.jnt_range[joint]
        if not low <= qpos[joint] <= high:
            raise InputError(
                f"a CoM height of {height:g} m is unreachable: joint {model.joint(joint).name!r} would "
                f"start at {qpos[joint]:.2f} rad, outside its range of {low:.2f} to {high:.2f}"
            )
