"""A whole-body QP: the torques that come nearest to ÿ = v within the motors' limits and the friction cone."""

import math
from typing import Annotated

from sealegs.arrays import Array
from sealegs.compiled import engine
from sealegs.compiled.jit import kernel, record
from sealegs.compiled.linalg import clip, dot
from sealegs.controllers.five_link.constrained import Constrained
from sealegs.controllers.five_link.linearization import OUTPUTS, Outputs, linearizing_torque
from sealegs.controllers.five_link.sizes import MOTORS, PerMotor

_ROWS = 3  # the cone's two edges, and the least normal force
_WORK = MOTORS**2 + (MOTORS + _ROWS) * (2 * MOTORS + _ROWS + 13)  # as mju_QP documents
_STIFFER = 1e3


@record
class WholeBody:
    torque_low: PerMotor  # N·m
    torque_high: PerMotor
    friction: float
    least_load: float  # N
    weights: PerMotor  # of each output's squared acceleration error
    binding: bool  # a limit shaped the latest torques
    hessian: Annotated[Array, (MOTORS, MOTORS)]
    gradient: PerMotor
    rows: Annotated[Array, (_ROWS, MOTORS)]  # rows @ τ ≥ floor
    floor: Annotated[Array, (_ROWS,)]
    compliance: Annotated[Array, (MOTORS + _ROWS,)]
    work: Annotated[Array, (_WORK,)]


@kernel
def feasible_torque(
    torque: Array, qp: WholeBody, outputs: Outputs, dynamics: Constrained, slope: float
) -> None:
    """Set the torques that minimize Σ wᵢ (ÿᵢ − vᵢ)². Where the linearizing ones are feasible, they do."""
    linearizing_torque(torque, outputs)
    _contact_rows(qp, dynamics, slope)
    qp.binding = not _feasible(qp, torque)
    if not qp.binding:
        return
    _least_squares(qp, outputs)
    # No torque may satisfy the cone. Then it yields, at a cost far above that of any output's error.
    if _solve(torque, qp, engine.NULL) < 0:
        stiffest = max(qp.hessian[0, 0], qp.hessian[MOTORS - 1, MOTORS - 1])
        for row in range(_ROWS):
            qp.compliance[MOTORS + row] = dot(qp.rows[row], qp.rows[row]) / (_STIFFER * stiffest)
        if _solve(torque, qp, qp.compliance.ctypes.data) < 0:
            linearizing_torque(torque, outputs)
    for motor in range(MOTORS):
        value = torque[motor] if math.isfinite(torque[motor]) else 0.0
        torque[motor] = clip(value, qp.torque_low[motor], qp.torque_high[motor])


@kernel
def _solve(torque: Array, qp: WholeBody, compliance: int) -> int:
    """Solve the QP. Returns a negative number if that failed, and then `torque` holds no answer."""
    return engine.mju_QP(
        torque.ctypes.data, engine.NULL, engine.NULL, qp.work.ctypes.data,
        qp.hessian.ctypes.data, qp.gradient.ctypes.data, MOTORS,
        qp.torque_low.ctypes.data, qp.torque_high.ctypes.data,
        qp.rows.ctypes.data, qp.floor.ctypes.data, engine.NULL, _ROWS,
        engine.NULL, compliance,
    )  # fmt: skip


@kernel
def _contact_rows(qp: WholeBody, dynamics: Constrained, slope: float) -> None:
    """Set the constraints μ f_n ± f_t ≥ 0 and f_n ≥ least_load, in the tilted deck's frame."""
    cos = 1 / math.sqrt(1 + slope**2)
    sin = slope * cos
    for row, (normal, tangent) in enumerate(((qp.friction, 1.0), (qp.friction, -1.0), (1.0, 0.0))):
        along_x = tangent * cos - normal * sin
        along_z = tangent * sin + normal * cos
        for motor in range(MOTORS):
            qp.rows[row, motor] = (
                along_x * dynamics.force_gain[0, motor] + along_z * dynamics.force_gain[1, motor]
            )
        qp.floor[row] = -along_x * dynamics.force_offset[0] - along_z * dynamics.force_offset[1]
    qp.floor[_ROWS - 1] += qp.least_load


@kernel
def _feasible(qp: WholeBody, torque: Array) -> bool:
    feasible = True
    for motor in range(MOTORS):
        feasible &= qp.torque_low[motor] <= torque[motor] <= qp.torque_high[motor]
    for row in range(_ROWS):
        feasible &= dot(qp.rows[row], torque) >= qp.floor[row]
    return feasible


@kernel
def _least_squares(qp: WholeBody, outputs: Outputs) -> None:
    for i in range(MOTORS):
        qp.gradient[i] = 0.0
        for j in range(MOTORS):
            qp.hessian[i, j] = 0.0
        for k in range(OUTPUTS):
            weighted = qp.weights[k] * outputs.decoupling[k, i]
            qp.gradient[i] -= weighted * outputs.demand[k]
            for j in range(MOTORS):
                qp.hessian[i, j] += weighted * outputs.decoupling[k, j]
