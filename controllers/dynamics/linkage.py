"""Fold a leg's loops into its equations, so that the rest of the law sees a robot without any.

The loops demand A q̈ + Ȧ q̇ = 0, where A is MuJoCo's Jacobian of the equality constraints. That gives the
dependent joints' accelerations from the others', as q̈ = G q̈ + g. Then M becomes Gᵀ M G, c becomes
Gᵀ (M g + c), and a Jacobian becomes J G. The loops' own forces do no work along G, and drop out.
"""

from typing import Any, NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled import engine
from sealegs.compiled.jit import kernel
from sealegs.compiled.linalg import eliminate
from sealegs.models.robot.loops import closure_errors, dofs_of
from sealegs.models.robot.robot import Robot

_DAMPING = 1e-9  # m²; a rod's spin about its own axis is free, and is taken as zero


class Linkage(NamedTuple):
    """The closed loops of a robot's legs. Its arrays are empty for a robot without any."""

    dependent: np.ndarray  # coordinates
    independent: np.ndarray  # the loops' others
    springs: np.ndarray
    jacobian: Array  # views of MuJoCo's
    closure_errors: Array
    drift: Array  # −Ȧ q̇
    system: Array  # [dependent, 1 | G | g] once solved


def make_linkage(robot: Robot, data: mujoco.MjData, dependent: list[int]) -> Linkage:
    """Set up the loops on data of their own model, which has no other constraints to move their rows."""
    model = robot.model
    loops = robot.loops
    mujoco.mj_kinematics(loops.model, data)
    mujoco.mj_comPos(loops.model, data)
    own = dofs_of(model, dependent)
    (apart, jacobian) = closure_errors(loops, data)
    independent = np.setdiff1d(dofs_of(model, loops.joints), own)
    return Linkage(
        own, independent, dofs_of(model, loops.springs), jacobian, apart,
        data.efc_aref if loops.joints else np.zeros(0), np.zeros((len(own), len(own) + len(independent) + 1)),
    )  # fmt: skip


@kernel
def update_linkage(linkage: Linkage, own: Any) -> None:
    """Find G and g. `own` has the addresses `model` and `data`, with velocities worked out."""
    if len(linkage.dependent):
        engine.mj_makeConstraint(own.model, own.data)
        engine.mj_referenceConstraint(own.model, own.data)
        solve_loops(linkage, linkage.drift)


@kernel
def solve_loops(linkage: Linkage, wanted: Array) -> None:
    """Solve for G, and for the change in the dependent joints that changes the gaps by `wanted`.

    It is by least squares, since the rows of a flat loop repeat each other.
    """
    count = len(linkage.dependent)
    system = linkage.system
    last = linkage.system.shape[1] - 1
    for i in range(count):
        for j in range(last + 1):
            system[i, j] = _DAMPING * (i == j)
        for row in range(len(wanted)):
            entry = linkage.jacobian[row, linkage.dependent[i]]
            if entry != 0:
                for j in range(count):
                    system[i, j] += entry * linkage.jacobian[row, linkage.dependent[j]]
                for j in range(count, last):
                    system[i, j] -= entry * linkage.jacobian[row, linkage.independent[j - count]]
                system[i, last] += entry * wanted[row]
    eliminate(system)


@kernel
def fold(linkage: Linkage, row: Array) -> float:
    """Make a row over the coordinates into row · G, and return row · g."""
    count = len(linkage.dependent)
    constant = 0.0
    for i in range(count):
        entry = row[linkage.dependent[i]]
        row[linkage.dependent[i]] = 0.0
        if entry != 0:
            for j in range(len(linkage.independent)):
                row[linkage.independent[j]] += entry * linkage.system[i, count + j]
            constant += entry * linkage.system[i, -1]
    return constant


@kernel
def fold_dynamics(linkage: Linkage, mass_matrix: Array, bias: Array) -> None:
    count = len(linkage.dependent)
    if count:
        for i in range(len(bias)):
            bias[i] += fold(linkage, mass_matrix[i])
        for i in range(len(bias)):
            fold(linkage, mass_matrix[:, i])
        fold(linkage, bias)


@kernel
def follow(linkage: Linkage, rates: Array, constant: float) -> None:
    """Fill in the dependent joints' rates from the others', and add so much of g."""
    count = len(linkage.dependent)
    for i in range(count):
        total = constant * linkage.system[i, -1]
        for j in range(len(linkage.independent)):
            total += linkage.system[i, count + j] * rates[linkage.independent[j]]
        rates[linkage.dependent[i]] = total
