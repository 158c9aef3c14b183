"""Do the constrained dynamics predict MuJoCo, and do the outputs decay as promised?"""

import mujoco
import numpy as np
from scipy.linalg import expm

from sealegs.arrays import Array
from sealegs.compiled.jit import entry, new
from sealegs.compiled.pinning import Pinned, bind, unpin
from sealegs.controllers.five_link.constrained import Constrained, constrain
from sealegs.controllers.five_link.nominal import make_nominal, update_terms
from sealegs.controllers.five_link.sizes import DOFS
from sealegs.models.deck.kinematics import X
from sealegs.models.deck.trajectory import ACCELERATION, look_up
from sealegs.planners.bezier import SWING_HEIGHT, bezier
from sealegs.validation.check import Group, largest, relative_rms
from sealegs.validation.evidence import Evidence

check = Group("control", "Constrained and output dynamics")

_MAX_SAMPLES = 2000
_SOFT_CONTACT = "The prediction takes contact to be rigid, and MuJoCo's gives a little."


@entry
def _constrain_at(pinned: Pinned, qpos: Array, qvel: Array, stance: int, deck_acceleration: Array) -> None:
    nominal, out = unpin(pinned)
    update_terms(nominal, qpos, qvel)
    constrain(out, nominal.geometry, nominal.terms, stance, deck_acceleration)


def predict_stance(evidence: Evidence) -> tuple[np.ndarray, Array, Array]:
    """Return stance rows, and the q̈ and f that the controller's M, c̄ and B̄ predict for the torques
    applied."""
    channels = evidence.run.trajectory
    robot = evidence.orbit.linkage
    told = evidence.experiment.setup.preview
    rows = evidence.stance_rows[:: 1 + len(evidence.stance_rows) // _MAX_SAMPLES]
    data = mujoco.MjData(robot.model)
    out = new(Constrained)
    nominal = make_nominal(robot, data)
    constrain_at = bind(_constrain_at, nominal, out, rest=(np.zeros(1), np.zeros(1), 0, np.zeros(2)))
    accelerations = np.zeros((len(rows), DOFS))
    forces = np.zeros((len(rows), 2))
    for i, row in enumerate(rows):
        deck = np.array([look_up(told, told.values[X, ACCELERATION], channels["time"][row]), 0.0])
        constrain_at(channels["qpos"][row], channels["qvel"][row], int(channels["stance"][row]), deck)
        torque = channels["torque"][row]
        accelerations[i] = np.linalg.solve(nominal.terms.mass_matrix, torque @ out.b_bar - out.c_bar)
        forces[i] = out.force_gain @ torque + out.force_offset
    return rows, accelerations, forces


@check(1.0, "% RMS", _SOFT_CONTACT)
def acceleration(evidence: Evidence) -> float:
    """q̈ = M⁻¹ (B̄ τ − c̄) against MuJoCo's acceleration in stance."""
    rows, predicted, _ = predict_stance(evidence)
    qvel = evidence.run.trajectory["qvel"][:, :DOFS]
    return 100 * relative_rms(predicted, (qvel[rows + 1] - qvel[rows]) / evidence.timestep)


@check(0.2, "% RMS", _SOFT_CONTACT)
def contact_force(evidence: Evidence) -> float:
    """The contact force that the same terms predict, against MuJoCo's in stance."""
    rows, _, predicted = predict_stance(evidence)
    channels = evidence.run.trajectory
    return 100 * relative_rms(predicted, channels["forces"][rows, channels["stance"][rows]])


def output_errors(evidence: Evidence) -> dict[str, tuple[Array, Array]]:
    """Return y in MuJoCo and y by ÿ + Kd ẏ + Kp y = 0, for the outputs whose targets replanning leaves
    alone."""
    channels = evidence.disturbed.trajectory
    table = evidence.scenario.controller
    orbit = evidence.orbit
    time = channels["time"]
    period = orbit.gait.period
    pattern = np.array([bezier(SWING_HEIGHT, t / period, period) for t in time])
    errors = {
        "CoM height": (channels["com"][:, 1] - orbit.alip.height, channels["com_velocity"][0, 1]),
        "trunk pitch": (channels["pitch"], channels["qvel"][0, 2]),
        "swing height": (channels["feet"][:, 1, 1] - pattern[:, 0], -pattern[0, 1]),
    }
    flows = expm(time[:, None, None] * np.array([[0.0, 1.0], [-table.kp, -table.kd]]))[:, 0]
    return {name: (error, flows @ [error[0], rate]) for name, (error, rate) in errors.items()}


@check(15.0, "% of peak", "A torque held for 1 ms lags by a tenth of the 10 ms in which Kd acts.")
def output_decay(evidence: Evidence) -> float:
    """Errors in CoM height, trunk pitch and swing height, against the solution of ÿ + Kd ẏ + Kp y = 0."""
    pairs = output_errors(evidence).values()
    return 100 * max(largest(actual - predicted) / largest(predicted) for actual, predicted in pairs)
