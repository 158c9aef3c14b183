"""Give a joint its torque through tendons, where it has no motor of its own."""

from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled import engine
from sealegs.compiled.jit import kernel
from sealegs.compiled.linalg import dot, eliminate
from sealegs.controllers.dynamics.body import Body
from sealegs.controllers.dynamics.linkage import fold
from sealegs.controllers.protocol import Signals
from sealegs.models.robot.robot import Robot
from sealegs.models.robot.transmission import tendon_motors

_DAMPING = 1e-9  # where there are more tendons than joints, they share the load


class Tendons(NamedTuple):
    controls: np.ndarray
    outputs: np.ndarray
    gains: Array
    moments: Array  # [tendon, coordinate]
    system: Array  # scratch
    actuator_moment: Array
    moment_rowadr: np.ndarray
    moment_rownnz: np.ndarray
    moment_colind: np.ndarray


def make_tendons(robot: Robot, data: mujoco.MjData) -> Tendons:
    controls, outputs, gains, _ = np.reshape(tendon_motors(robot), (-1, 4)).T.copy()
    count = len(gains)
    return Tendons(
        controls.astype(np.int64), outputs.astype(np.int64), gains,
        np.zeros((count, robot.model.nv)), np.zeros((count, count + 1)),
        *(getattr(data, name) for name in Tendons._fields[Tendons._fields.index("actuator_moment") :]),
    )  # fmt: skip


@kernel
def drive_tendons(tendons: Tendons, body: Body, joints: np.ndarray, signals: Signals) -> None:
    """Share the joints' torques among the tendons by least squares.

    The motors of other joints that a tendon crosses make up for it.
    """
    count = len(tendons.gains)
    moments = tendons.moments
    system = tendons.system
    if not count:
        return
    engine.mj_transmission(body.model, body.data)
    for i, row in enumerate(tendons.outputs):
        for dof in range(moments.shape[1]):
            moments[i, dof] = 0.0
        for entry in range(
            tendons.moment_rowadr[row], tendons.moment_rowadr[row] + tendons.moment_rownnz[row]
        ):
            moments[i, tendons.moment_colind[entry]] = tendons.actuator_moment[entry]
        fold(body.linkage, moments[i])
    for i in range(count):
        for j in range(count + 1):
            system[i, j] = _DAMPING * (i == j)
            for joint in joints:
                if joint.control < 0:
                    system[i, j] += moments[i, joint.dof] * (
                        moments[j, joint.dof] if j < count else joint.torque
                    )
    eliminate(system)
    for i in range(count):
        signals.ctrl[tendons.controls[i]] = system[i, count] / tendons.gains[i]
    for joint in joints:
        if joint.control >= 0:
            signals.drives[joint.control].torque -= dot(moments[:, joint.dof], system[:, count])
