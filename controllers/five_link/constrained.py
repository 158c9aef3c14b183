"""The dynamics with the stance foot carried by the deck: M q̈ + c̄ = B̄ τ."""

from typing import Annotated

from sealegs.arrays import Array, Pair
from sealegs.compiled.jit import kernel, record
from sealegs.compiled.linalg import dot, factor_symmetric, solve_factored
from sealegs.controllers.five_link.geometry import Geometry
from sealegs.controllers.five_link.nominal import Terms
from sealegs.controllers.five_link.sizes import DOFS, MOTORS, PerDof


@record
class Constrained:
    """The constrained dynamics. The deck's force on the foot is f = force_gain @ τ + force_offset."""

    c_bar: PerDof
    b_bar: Annotated[Array, (MOTORS, DOFS)]  # B̄ᵀ: a row for each motor
    force_gain: Annotated[Array, (2, MOTORS)]
    force_offset: Pair
    factors: Annotated[Array, (DOFS, DOFS)]  # of M
    jacobian: Annotated[Array, (2, DOFS)]  # J_F
    mobility: Annotated[Array, (2, DOFS)]  # J_F M⁻¹


@kernel
def solve_mass(result: Array, dynamics: Constrained, vector: Array) -> None:
    """Set `result` to M⁻¹ vector."""
    solve_factored(result, dynamics.factors, vector, DOFS)


@kernel
def constrain(
    out: Constrained, geometry: Geometry, terms: Terms, stance: int, deck_acceleration: Array
) -> None:
    """Eliminate f from M q̈ + c = B τ + J_Fᵀ f and J_F q̈ + J̇_F q̇ = p̈_S. With Λ = (J_F M⁻¹ J_Fᵀ)⁻¹:

    c̄ = c − J_Fᵀ Λ (J_F M⁻¹ c − J̇_F q̇ + p̈_S)  and  B̄ = B − J_Fᵀ Λ J_F M⁻¹ B.
    """
    factor_symmetric(out.factors, terms.mass_matrix, DOFS)
    _contact_jacobian(out.jacobian, geometry, terms, stance)
    solve_mass(out.mobility[0], out, out.jacobian[0])
    solve_mass(out.mobility[1], out, out.jacobian[1])
    xx = dot(out.mobility[0], out.jacobian[0])
    zz = dot(out.mobility[1], out.jacobian[1])
    inverse_inertia = xx, dot(out.mobility[0], out.jacobian[1]), zz

    drift = terms.foot_drift[stance]
    out.force_offset[0], out.force_offset[1] = _contact_force(
        inverse_inertia,
        dot(out.mobility[0], terms.bias) - drift[0] + deck_acceleration[0],
        dot(out.mobility[1], terms.bias) - drift[1] + deck_acceleration[1],
    )
    for j in range(DOFS):
        out.c_bar[j] = (
            terms.bias[j]
            - out.jacobian[0, j] * out.force_offset[0]
            - out.jacobian[1, j] * out.force_offset[1]
        )
    for motor in range(MOTORS):
        dof = int(geometry.motor_dofs[motor])
        fx, fz = _contact_force(inverse_inertia, -out.mobility[0, dof], -out.mobility[1, dof])
        out.force_gain[0, motor], out.force_gain[1, motor] = fx, fz
        for j in range(DOFS):
            out.b_bar[motor, j] = out.jacobian[0, j] * fx + out.jacobian[1, j] * fz
        out.b_bar[motor, dof] += 1.0


@kernel
def _contact_jacobian(jacobian: Array, geometry: Geometry, terms: Terms, foot: int) -> None:
    """Fill J_F for the point where the foot's sphere touches, so that it rolls and does not slide."""
    for j in range(DOFS):
        jacobian[0, j] = (
            terms.foot_jacobian[foot, 0, j] - geometry.foot_radius[foot] * geometry.shank_rows[foot, j]
        )
        jacobian[1, j] = terms.foot_jacobian[foot, 1, j]


@kernel
def _contact_force(inverse_inertia: tuple[float, float, float], ax: float, az: float) -> tuple[float, float]:
    """The force Λ a, which adds the acceleration a to the foot's."""
    xx, xz, zz = inverse_inertia
    determinant = xx * zz - xz * xz
    return (zz * ax - xz * az) / determinant, (xx * az - xz * ax) / determinant
