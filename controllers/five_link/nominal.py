"""M, c and the Jacobians, from MuJoCo's functions on the controller's own nominal model."""

from typing import Annotated, NamedTuple

import mujoco

from sealegs.arrays import Array, Pair
from sealegs.compiled import engine
from sealegs.compiled.jit import entry, kernel, new, record
from sealegs.compiled.linalg import assign, dot
from sealegs.controllers.dynamics.terms import update_dynamics
from sealegs.controllers.five_link.geometry import FiveLink, Geometry
from sealegs.controllers.five_link.sizes import DOFS, PerDof, PerFoot


@record
class Terms:
    """The robot at one state, in the world frame. A drift is J̇ q̇. Planar vectors are (x, z)."""

    mass_matrix: Annotated[Array, (DOFS, DOFS)]  # M
    bias: PerDof  # c: gravity, Coriolis and centrifugal terms, less the joints' springs and dampers
    pitch: float
    pitch_rate: float
    com: Pair
    com_velocity: Pair
    com_jacobian: Annotated[Array, (2, DOFS)]
    com_drift: Pair
    feet: PerFoot  # the lowest point of each foot's sphere
    foot_velocity: PerFoot
    foot_jacobian: Annotated[Array, (2, 2, DOFS)]
    foot_drift: PerFoot
    spatial: Annotated[Array, (3, DOFS)]  # scratch for MuJoCo's 3-D Jacobians


class Nominal(NamedTuple):
    """A private MjData of the nominal model, as addresses and array views, with the terms computed on it."""

    geometry: Geometry
    terms: Terms
    model: int
    data: int
    qpos: Array
    qvel: Array
    geom_xpos: Array
    xanchor: Array
    subtree_com: Array
    subtree_angmom: Array
    qfrc_passive: Array


def make_nominal(robot: FiveLink, data: mujoco.MjData) -> Nominal:
    """Set up the terms on `data`, which belongs to `robot.model`. The caller keeps both alive."""
    views = (getattr(data, name) for name in Nominal._fields[4:])
    return Nominal(robot.geometry, new(Terms), robot.model._address, data._address, *views)


@kernel
def update_terms(nominal: Nominal, qpos: Array, qvel: Array) -> None:
    """Compute `nominal.terms` at this state."""
    terms = nominal.terms
    update_dynamics(nominal, qpos, qvel, terms.mass_matrix, terms.bias)
    terms.pitch = dot(nominal.geometry.pitch_row, qpos) + nominal.geometry.pitch_zero
    terms.pitch_rate = dot(nominal.geometry.pitch_row, qvel)
    _update_com(nominal)
    for foot in range(2):
        _update_foot(nominal, foot)


@kernel
def _update_com(nominal: Nominal) -> None:
    geometry = nominal.geometry
    terms = nominal.terms
    engine.mj_jacSubtreeCom(nominal.model, nominal.data, terms.spatial.ctypes.data, geometry.root_body)
    for axis in range(2):
        assign(terms.com_jacobian[axis], terms.spatial[2 * axis])
        terms.com[axis] = nominal.subtree_com[geometry.root_body, 2 * axis]
        terms.com_velocity[axis] = dot(terms.com_jacobian[axis], nominal.qvel)
        # By Newton's law for the whole robot, c along a translation is m (J̇ q̇ − g), less the air's drag.
        drag = dot(geometry.translation[axis], nominal.qfrc_passive)
        terms.com_drift[axis] = (dot(geometry.translation[axis], terms.bias) + drag) / geometry.mass
        terms.com_drift[axis] += geometry.gravity[axis] * dot(
            geometry.translation[axis], terms.com_jacobian[axis]
        )


@kernel
def _update_foot(nominal: Nominal, foot: int) -> None:
    geometry = nominal.geometry
    terms = nominal.terms
    spatial = nominal.terms.spatial
    centre = nominal.geom_xpos[int(geometry.foot_geoms[foot])]
    body = int(geometry.foot_bodies[foot])
    terms.feet[foot, 0], terms.feet[foot, 1] = centre[0], centre[2] - geometry.foot_radius[foot]
    engine.mj_jac(nominal.model, nominal.data, spatial.ctypes.data, engine.NULL, centre.ctypes.data, body)
    for axis in range(2):
        assign(terms.foot_jacobian[foot, axis], spatial[2 * axis])
        terms.foot_velocity[foot, axis] = dot(spatial[2 * axis], nominal.qvel)
    engine.mj_jacDot(nominal.model, nominal.data, spatial.ctypes.data, engine.NULL, centre.ctypes.data, body)
    for axis in range(2):
        terms.foot_drift[foot, axis] = dot(spatial[2 * axis], nominal.qvel)


@kernel
def spin(nominal: Nominal) -> float:
    """The angular momentum about the centre of mass, L_CoM [kg·m²/s], after `update_terms`."""
    engine.mj_subtreeVel(nominal.model, nominal.data)
    return nominal.subtree_angmom[nominal.geometry.root_body, 1]


@kernel
def knee_bend(geometry: Geometry, qpos: Array, foot: int) -> float:
    """A knee's bend [rad]. It is zero when the leg is straight, where no torque can change its length."""
    return dot(geometry.bend_rows[foot], qpos) + geometry.bend_zero[foot]


@entry
def evaluate(nominal: Nominal, qpos: Array, qvel: Array) -> float:
    """Update the terms for a caller in Python, and return the `spin`."""
    update_terms(nominal, qpos, qvel)
    return spin(nominal)
