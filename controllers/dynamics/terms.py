"""M and c, from MuJoCo's functions on a controller's own nominal model."""

from typing import Any

from sealegs.arrays import Array
from sealegs.compiled import engine
from sealegs.compiled.jit import kernel
from sealegs.compiled.linalg import assign


@kernel
def update_bias(own: Any, qpos: Array, qvel: Array, bias: Array, accelerating: int) -> None:
    """Fill c: gravity, Coriolis and centrifugal terms, less the joints' springs and dampers.

    `own` has the addresses `model` and `data` of a private MjData, and its views `qpos`, `qvel` and
    `qfrc_passive`. This avoids mj_forward, which would fire the process-wide control callback.
    With `accelerating`, the links' share of M q̈ is added, for the q̈ in that data.
    """
    model = own.model
    data = own.data
    assign(own.qpos, qpos)
    assign(own.qvel, qvel)
    engine.mj_kinematics(model, data)
    engine.mj_comPos(model, data)
    engine.mj_tendon(model, data)
    engine.mj_comVel(model, data)
    engine.mj_passive(model, data)
    engine.mj_rne(model, data, accelerating, bias.ctypes.data)
    for j in range(len(bias)):
        bias[j] -= own.qfrc_passive[j]


@kernel
def update_dynamics(own: Any, qpos: Array, qvel: Array, mass_matrix: Array, bias: Array) -> None:
    """Fill M and c."""
    update_bias(own, qpos, qvel, bias, 0)
    engine.mj_makeM(own.model, own.data)
    engine.mj_fullM(own.model, own.data, mass_matrix.ctypes.data)
