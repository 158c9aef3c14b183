"""Learn the motors' rotor inertia, which models often leave out and which can outweigh a light leg.

No contact acts on the swing leg. So whatever torque its motors give beyond M q̈ + c goes into their rotors,
and least squares on that gives the inertia.
"""

import math

from sealegs.compiled.jit import kernel, record
from sealegs.controllers.five_link.nominal import Nominal
from sealegs.controllers.five_link.sizes import DOFS, MOTORS, PerDof, PerMotor

_SMOOTHING = 0.03  # s, against the noise in a differenced velocity
_MEMORY = 10.0  # s
_RIDGE = 20.0  # (rad/s²)²·s of evidence that it starts with, for no inertia at all


@record
class RotorEstimate:
    inertia: float  # kg·m², as believed
    negligible: float  # kg·m²
    swing_foot: PerMotor  # the foot that each motor's leg ends in
    velocity: PerDof  # at the last reading
    acceleration: PerMotor  # smoothed
    surplus: PerMotor  # N·m, smoothed alike
    evidence: float
    correlation: float


@kernel
def learn_rotors(
    rotors: RotorEstimate, nominal: Nominal, torque: PerMotor, swinging: int, interval: float
) -> None:
    """Update the inertia from the `torque` that acted since the last reading, and add it to M.

    `swinging` is the foot that was in the air all that time, or −1.
    """
    terms = nominal.terms
    fade = math.exp(-interval / _SMOOTHING)
    for motor in range(MOTORS):
        rotors.acceleration[motor] *= fade
        rotors.surplus[motor] *= fade
        if rotors.swing_foot[motor] == swinging and interval > 0:
            dof = int(nominal.geometry.motor_dofs[motor])
            surplus = torque[motor] - terms.bias[dof]
            for j in range(DOFS):
                surplus -= terms.mass_matrix[dof, j] * (nominal.qvel[j] - rotors.velocity[j]) / interval
            rotors.acceleration[motor] += (1 - fade) * (nominal.qvel[dof] - rotors.velocity[dof]) / interval
            rotors.surplus[motor] += (1 - fade) * surplus
            rotors.evidence += interval * (rotors.acceleration[motor] ** 2 - rotors.evidence / _MEMORY)
            product = rotors.acceleration[motor] * rotors.surplus[motor]
            rotors.correlation += interval * (product - rotors.correlation / _MEMORY)
    for j in range(DOFS):
        rotors.velocity[j] = nominal.qvel[j]
    inertia = rotors.correlation / (rotors.evidence + _RIDGE)
    rotors.inertia = inertia if inertia > rotors.negligible else 0.0
    for motor in range(MOTORS):
        dof = int(nominal.geometry.motor_dofs[motor])
        terms.mass_matrix[dof, dof] += rotors.inertia
