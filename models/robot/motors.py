"""What each of a robot's controls does to its joints."""

from typing import Any, NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel
from sealegs.models.specs import ACTUATOR_GROUPS, HINGE, SLIDE

_UNLIMITED = np.array([-np.inf, np.inf])
_FILTERED = (mujoco.mjtDyn.mjDYN_FILTER, mujoco.mjtDyn.mjDYN_FILTEREXACT)


class Motors(NamedTuple):
    """The motors, with a row for each control. One on a single joint gives τ = gain · u + offset − kp q − kd
    q̇."""

    joint: np.ndarray  # −1 for any other kind, such as one on a tendon, or one that is disabled
    position: np.ndarray  # that joint's index in qpos
    dof: np.ndarray  # and in qvel
    gain: Array
    offset: Array
    kp: Array  # zero but for a servo
    kd: Array
    delay: Array  # s, the actuator's own
    servo: np.ndarray  # its control is a target for the joint
    delayed_or_bounded: np.ndarray  # it has a delay, or is a servo whose targets are filtered or bounded
    control_range: Array  # [control, low or high]; infinite where the model sets none
    torque_range: Array  # the tightest of the model's limits on control, force and joint
    driven: np.ndarray  # the coordinates that any control acts on, in the controls' order

    @property
    def indirect(self) -> np.ndarray:
        """The controls whose actuator must give way to a plain motor, for a drive to work through it."""
        return np.asarray(self.servo | self.delayed_or_bounded)


def find_motors(model: mujoco.MjModel, count: int | None = None) -> Motors:
    """Describe the first `count` controls of a model; by default, all of them."""
    count = model.nu if count is None else count
    controls = control_ranges(model, count)
    joints = np.full(count, -1)
    law = np.zeros((4, count))
    torques = np.tile(_UNLIMITED, (count, 1))
    data = mujoco.MjData(model)
    driven = []
    filtered = np.zeros(count, bool)
    delays = np.zeros(count)
    for stage in (mujoco.mj_kinematics, mujoco.mj_comPos, mujoco.mj_tendon, mujoco.mj_transmission):
        stage(model, data)
    for i in np.flatnonzero((model.actuator_ctrladr < count) & enabled_actuators(model)).tolist():
        control = model.actuator_ctrladr[i]
        output = model.actuator_outadr[i]
        joint = model.actuator_trnid[i, 0]
        for row in range(output, output + model.actuator_outnum[i]):
            driven += data.moment_colind[data.moment_rowadr[row] :][: data.moment_rownnz[row]].tolist()
        if not _is_affine_joint_motor(model, i):
            continue
        gear = model.actuator_gear[output, 0]
        servo = model.actuator_biastype[i] == mujoco.mjtBias.mjBIAS_AFFINE
        bias = model.actuator_biasprm[i, :3] * servo * [gear, -(gear**2), -(gear**2)]
        joints[control] = joint
        law[:, control] = (gear * model.actuator_gainprm[i, 0], *bias)
        filtered[control] = model.actuator_dyntype[i] != mujoco.mjtDyn.mjDYN_NONE
        delays[control] = model.actuator_delay[i]
        limits = np.sort(
            [
                _UNLIMITED if bias.any() else law[0, control] * controls[control],
                gear * model.actuator_forcerange[i] if model.actuator_forcelimited[i] else _UNLIMITED,
                model.jnt_actfrcrange[joint] if model.jnt_actfrclimited[joint] else _UNLIMITED,
            ]
        )
        torques[control] = limits[:, 0].max(), limits[:, 1].min()
    gain, offset, kp, kd = law
    servos = (kp != 0) | (kd != 0)
    positions, dofs = (
        addresses[joints.clip(0)].astype(np.int64) for addresses in (model.jnt_qposadr, model.jnt_dofadr)
    )
    return Motors(
        joints, positions, dofs, np.where(joints < 0, 1.0, gain), offset, kp, kd, delays, servos,
        (delays > 0) | (servos & (filtered | np.isfinite(controls).any(axis=1))), controls, torques,
        np.array(list(dict.fromkeys(driven)), int),
    )  # fmt: skip


@kernel
def control_for(motors: Motors, i: Any, torque: Any, qpos: Array, qvel: Array) -> Any:
    """Return the value of control `i` that gives this torque. From Python, `i` may be a slice."""
    feedback = motors.kp[i] * qpos[motors.position[i]] + motors.kd[i] * qvel[motors.dof[i]]
    return (torque - motors.offset[i] + feedback) / motors.gain[i]


def enabled_actuators(model: mujoco.MjModel) -> np.ndarray:
    """Return for each actuator whether it can give force, which `actuatorgroupdisable` prevents."""
    disabled = [group for group in range(ACTUATOR_GROUPS) if model.opt.disableactuator >> group & 1]
    return ~np.isin(model.actuator_group, disabled)


def control_ranges(model: mujoco.MjModel, count: int) -> Array:
    clamps = not model.opt.disableflags & mujoco.mjtDisableBit.mjDSBL_CLAMPCTRL
    return np.where(
        model.actuator_ctrllimited[:count, None] & clamps, model.actuator_ctrlrange[:count], _UNLIMITED
    )


def _is_affine_joint_motor(model: mujoco.MjModel, i: int) -> bool:
    return bool(
        int(model.actuator_trntype[i]) in (mujoco.mjtTrn.mjTRN_JOINT, mujoco.mjtTrn.mjTRN_JOINTINPARENT)
        and model.jnt_type[model.actuator_trnid[i, 0]] in (HINGE, SLIDE)
        and model.actuator_ctrlnum[i] == 1
        and model.actuator_gaintype[i] == mujoco.mjtGain.mjGAIN_FIXED
        and int(model.actuator_biastype[i]) in (mujoco.mjtBias.mjBIAS_NONE, mujoco.mjtBias.mjBIAS_AFFINE)
        and int(model.actuator_dyntype[i]) in (mujoco.mjtDyn.mjDYN_NONE, *_FILTERED)
        and model.actuator_gear[model.actuator_outadr[i], 0] * model.actuator_gainprm[i, 0] != 0
    )
