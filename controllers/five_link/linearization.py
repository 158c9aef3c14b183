"""Input-output linearization of the outputs h_c = (CoM height, trunk pitch, swing x, swing height)."""

from typing import Annotated

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel, record
from sealegs.compiled.linalg import assign, dot, solve_in_place
from sealegs.controllers.five_link.constrained import Constrained, solve_mass
from sealegs.controllers.five_link.geometry import Geometry
from sealegs.controllers.five_link.nominal import Terms
from sealegs.controllers.five_link.sizes import DOFS, MOTORS, PerDof, PerMotor
from sealegs.controllers.five_link.support import Support
from sealegs.planners.bezier import Sample

HEIGHT, PITCH, SWING_X, SWING_Z = range(4)
OUTPUTS = 4


@record
class Outputs:
    """The outputs, with ḧ_c = jacobian @ q̈ + drift.

    After `decouple`, ÿ = v where decoupling @ τ = demand.
    """

    value: PerMotor
    rate: PerMotor
    jacobian: Annotated[Array, (OUTPUTS, DOFS)]  # ∂h_c/∂q
    drift: PerMotor
    error: PerMotor  # y = h_c − h_d
    wanted: PerMotor  # ḧ_d + v
    decoupling: Annotated[Array, (OUTPUTS, MOTORS)]  # (∂h_c/∂q) M⁻¹ B̄
    demand: PerMotor
    row: PerDof  # scratch
    factored: Annotated[Array, (OUTPUTS, MOTORS)]  # scratch


@kernel
def measure_outputs(out: Outputs, geometry: Geometry, terms: Terms, support: Support, swing: int) -> None:
    """Find h_c and its derivatives. Swing x is from the stance foot, but heights are from the deck.

    A foot that has just landed still moves, and a height error relative to it would ask the deck to pull.
    """
    _height_output(out, HEIGHT, support, terms.com, terms.com_velocity, terms.com_jacobian, terms.com_drift)
    out.value[PITCH] = terms.pitch
    out.rate[PITCH] = terms.pitch_rate
    out.drift[PITCH] = 0.0
    assign(out.jacobian[PITCH], geometry.pitch_row)
    foot = terms.feet[swing]
    velocity = terms.foot_velocity[swing]
    jacobian = terms.foot_jacobian[swing]
    drift = terms.foot_drift[swing]
    out.value[SWING_X] = foot[0] - support.position[0]
    out.rate[SWING_X] = velocity[0] - support.velocity[0]
    out.drift[SWING_X] = drift[0] - support.acceleration[0]
    assign(out.jacobian[SWING_X], jacobian[0])
    _height_output(out, SWING_Z, support, foot, velocity, jacobian, drift)


@kernel
def _height_output(
    out: Outputs, index: int, support: Support, point: Array, velocity: Array, jacobian: Array, drift: Array
) -> None:
    """Make one output a point's height above the surface, (z − z_S) − slope · (x − x_S)."""
    ahead = point[0] - support.position[0]
    ahead_rate = velocity[0] - support.velocity[0]
    out.value[index] = point[1] - support.position[1] - support.slope * ahead
    out.rate[index] = (
        velocity[1] - support.velocity[1] - support.slope * ahead_rate - support.slope_rate * ahead
    )
    out.drift[index] = (
        drift[1]
        - support.acceleration[1]
        - support.slope * (drift[0] - support.acceleration[0])
        - 2 * support.slope_rate * ahead_rate
        - support.slope_acceleration * ahead
    )
    for j in range(DOFS):
        out.jacobian[index, j] = jacobian[1, j] - support.slope * jacobian[0, j]


@kernel
def track_output(out: Outputs, index: int, desired: Sample, kp: float, kd: float) -> None:
    """Ask one output for ÿ = v = −Kp y − Kd ẏ about h_d."""
    out.error[index] = out.value[index] - desired[0]
    out.wanted[index] = desired[2] - kp * out.error[index] - kd * (out.rate[index] - desired[1])


@kernel
def decouple(out: Outputs, dynamics: Constrained) -> None:
    """Set decoupling = (∂h_c/∂q) M⁻¹ B̄ and demand = (∂h_c/∂q) M⁻¹ c̄ + v + ḧ_d − drift."""
    for i in range(OUTPUTS):
        solve_mass(out.row, dynamics, out.jacobian[i])
        for motor in range(MOTORS):
            out.decoupling[i, motor] = dot(out.row, dynamics.b_bar[motor])
        out.demand[i] = dot(out.row, dynamics.c_bar) + out.wanted[i] - out.drift[i]


@kernel
def linearizing_torque(torque: Array, out: Outputs) -> None:
    """Set the torques to τ = decoupling⁻¹ demand."""
    for i in range(OUTPUTS):
        assign(out.factored[i], out.decoupling[i])
    assign(torque, out.demand)
    solve_in_place(out.factored, torque)
