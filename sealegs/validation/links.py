"""The five-link robot's dynamics, written from its link parameters. Nothing here uses MuJoCo.

q = (x, z, trunk pitch, left hip, left knee, right hip, right knee), with (x, z) at the hip, angles about +y,
and the legs straight down at zero. Every function takes one state, or any array of states.
"""

from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.controllers.five_link.sizes import DOFS, MOTORS

GRAVITY = 9.81  # m/s²

# The paper's Table I: trunk, then thigh and shank of the left leg and of the right. Each is a uniform rod.
MASSES = np.array([38.0, 0.3, 0.3, 0.3, 0.3])  # kg
LENGTHS = np.array([0.63, 0.4, 0.4, 0.4, 0.4])  # m
WEIGHT = float(MASSES.sum() * GRAVITY)  # N

_ANGLES = np.array(  # each link's angle from the vertical is _ANGLES @ q
    [
        [0, 0, 1, 0, 0, 0, 0],
        [0, 0, 1, 1, 0, 0, 0],
        [0, 0, 1, 1, 1, 0, 0],
        [0, 0, 1, 0, 0, 1, 0],
        [0, 0, 1, 0, 0, 1, 1],
    ],
    dtype=float,
)
_PATHS = np.array(  # how much of each link lies between the hip and a point: five centres of mass, two feet
    [
        [0.5, 0, 0, 0, 0],
        [0, -0.5, 0, 0, 0],
        [0, -1, -0.5, 0, 0],
        [0, 0, 0, -0.5, 0],
        [0, 0, 0, -1, -0.5],
        [0, -1, -1, 0, 0],
        [0, 0, 0, -1, -1],
    ]
)
_LINKS = len(MASSES)
SHANK_ROWS = _ANGLES[[2, 4]]
INPUT_MATRIX = np.eye(DOFS)[:, -MOTORS:]  # B


class Point(NamedTuple):
    """A point's kinematics, in (x, z). Its acceleration is jacobian @ q̈ + drift."""

    position: Array
    velocity: Array
    jacobian: Array
    drift: Array


class LinkState:
    """The robot's kinematics and dynamics at one (q, q̇)."""

    def __init__(self, qpos: Array, qvel: Array) -> None:
        self.qpos = qpos
        self.qvel = qvel
        angles = qpos @ _ANGLES.T
        self._rates = qvel @ _ANGLES.T
        sin = np.sin(angles)
        cos = np.cos(angles)
        arms = _PATHS * LENGTHS
        along = np.stack([sin, cos], -1)
        across = np.stack([cos, -sin], -2)
        jacobian = (arms[:, None, :] * across[..., None, :, :]) @ _ANGLES + np.eye(2, DOFS)
        self._points = Point(
            qpos[..., None, :2] + arms @ along,
            matvec(jacobian, qvel[..., None, :]),
            jacobian,
            -arms @ (along * self._rates[..., None] ** 2),
        )
        self._inertias = MASSES * LENGTHS**2 / 12

    def translate(self, distance: Array, velocity: Array) -> None:
        """Move one pose as a whole, in place. No other term depends on that."""
        self.qpos[:2] += distance
        self.qvel[:2] += velocity
        self._points.position[:] += distance
        self._points.velocity[:] += velocity

    def foot(self, side: int) -> Point:
        position, velocity, jacobian, drift = self._points
        i = _LINKS + side
        return Point(position[..., i, :], velocity[..., i, :], jacobian[..., i, :, :], drift[..., i, :])

    def com(self) -> Point:
        shares = np.r_[MASSES / MASSES.sum(), 0, 0]
        position, velocity, jacobian, drift = self._points
        return Point(
            shares @ position,
            shares @ velocity,
            np.einsum("p,...pij->...ij", shares, jacobian),
            shares @ drift,
        )

    def mass_matrix(self) -> Array:
        """Return M = Σ m JᵀJ + I J_ωᵀ J_ω."""
        rows = self._points.jacobian[..., :_LINKS, :, :].reshape(*self.qpos.shape[:-1], -1, DOFS)
        return (rows.mT * np.repeat(MASSES, 2)) @ rows + (_ANGLES.T * self._inertias) @ _ANGLES

    def bias(self) -> Array:
        """Return c = Σ m Jᵀ (J̇ q̇ + g)."""
        forces = MASSES[:, None] * (self._points.drift[..., :_LINKS, :] + np.array([0.0, GRAVITY]))
        return np.asarray(np.einsum("...pij,...pi->...j", self._points.jacobian[..., :_LINKS, :, :], forces))

    def energy(self) -> Array:
        kinetic = (self.qvel * matvec(self.mass_matrix(), self.qvel)).sum(-1) / 2
        return np.asarray(kinetic + WEIGHT * self.com().position[..., 1])

    def angular_momentum(self, point: Array) -> Array:
        arms = self._points.position[..., :_LINKS, :] - point[..., None, :]
        return cross(arms, self._points.velocity[..., :_LINKS, :]) @ MASSES + self._rates @ self._inertias

    def stance_dynamics(self, side: int, force: Array, deck_acceleration: Array) -> tuple[Array, Array]:
        """Solve M q̈ + c = force + J_Fᵀ f and J_F q̈ + J̇_F q̇ = p̈_S for (q̈, f)."""
        return self._solve_kkt(side, force - self.bias(), deck_acceleration - self.foot(side).drift)

    def reset_map(self, side: int, deck_velocity: Array) -> Array:
        """Solve M (q̇⁺ − q̇⁻) = J_Fᵀ Λ and J_F q̇⁺ = ṗ_S for q̇⁺. The deck's velocity makes the map
        affine."""
        return self._solve_kkt(side, matvec(self.mass_matrix(), self.qvel), deck_velocity)[0]

    def _solve_kkt(self, side: int, upper: Array, lower: Array) -> tuple[Array, Array]:
        jacobian = self.foot(side).jacobian
        matrix = np.zeros((*self.qpos.shape[:-1], DOFS + 2, DOFS + 2))
        matrix[..., :DOFS, :DOFS] = self.mass_matrix()
        matrix[..., :DOFS, DOFS:] = -jacobian.mT
        matrix[..., DOFS:, :DOFS] = jacobian
        solution = np.linalg.solve(matrix, np.concatenate([upper, lower], -1)[..., None])[..., 0]
        return solution[..., :DOFS], solution[..., DOFS:]


def matvec(matrix: Array, vector: Array) -> Array:
    return (matrix @ vector[..., None])[..., 0]


def cross(arm: Array, vector: Array) -> Array:
    """Return the cross product's component about +y."""
    return arm[..., 1] * vector[..., 0] - arm[..., 0] * vector[..., 1]
