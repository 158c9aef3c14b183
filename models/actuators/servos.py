"""A model's own position servos: replace them with plain motors, or start them holding their joints."""

import dataclasses
import functools

import mujoco
import numpy as np

from sealegs.models.robot.motors import find_motors
from sealegs.models.robot.robot import Robot
from sealegs.models.specs import compiling, exact_xml

_HOLDING = (mujoco.mjtDyn.mjDYN_FILTER, mujoco.mjtDyn.mjDYN_FILTEREXACT, mujoco.mjtDyn.mjDYN_INTEGRATOR)


@functools.lru_cache(maxsize=16)
def with_motors(robot: Robot, servos: tuple[int, ...]) -> Robot:
    """The robot with a plain motor in place of each of these controls' servos.

    A motor keeps its servo's limit on force. The range of targets and any filter on them go with the servo.
    Its delay is left to the episode, which holds back the drive's commands by it.
    """
    if not servos:
        return robot
    spec = robot.spec.copy()
    limited = mujoco.mjtLimited
    for actuator, control in zip(spec.actuators, robot.model.actuator_ctrladr, strict=True):
        if control in servos:
            torques = robot.motors.torque_range[control]
            bounded = np.isfinite(torques).all()
            actuator.dyntype = mujoco.mjtDyn.mjDYN_NONE
            actuator.biastype = mujoco.mjtBias.mjBIAS_NONE
            actuator.biasprm[:] = 0.0
            actuator.gainprm[0] = 1 / actuator.gear[0]
            actuator.inheritrange = 0.0
            actuator.actdim = -1
            actuator.actrange = [0.0, 0.0]
            actuator.delay = 0.0
            actuator.nsample = 0
            actuator.actlimited = limited.mjLIMITED_FALSE
            actuator.ctrllimited = limited.mjLIMITED_TRUE if bounded else limited.mjLIMITED_FALSE
            actuator.ctrlrange = torques if bounded else [0.0, 0.0]
    for key in spec.keys:
        key.act = []
    with compiling("MuJoCo cannot give it motors in place of its servos"):
        model = mujoco.MjModel.from_xml_string(exact_xml(spec))
    return dataclasses.replace(robot, spec=spec, model=model, motors=find_motors(model))


def settle_servos(model: mujoco.MjModel, data: mujoco.MjData, count: int) -> None:
    """Start each of the first `count` actuators that remembers a target with the one that holds the pose.

    MuJoCo would start it at zero, from where it yanks its joint.
    """
    if not (model.na or model.nhistory):
        return
    for stage in (mujoco.mj_kinematics, mujoco.mj_comPos, mujoco.mj_tendon, mujoco.mj_transmission):
        stage(model, data)
    for i in np.flatnonzero(model.actuator_biastype[:count] == mujoco.mjtBias.mjBIAS_AFFINE).tolist():
        gain = model.actuator_gainprm[i, 0]
        (offset, stiffness) = model.actuator_biasprm[i, :2]
        if model.actuator_gaintype[i] != mujoco.mjtGain.mjGAIN_FIXED or not gain:
            continue
        holding = -(offset + stiffness * data.actuator_length[model.actuator_outadr[i]]) / gain
        dynamics = int(model.actuator_dyntype[i])
        samples = model.actuator_history[i, 0]
        if dynamics in _HOLDING:
            data.act[model.actuator_actadr[i]] = holding
        if samples and dynamics != mujoco.mjtDyn.mjDYN_INTEGRATOR:  # whose control is a rate
            mujoco.mj_initCtrlHistory(model, data, i, None, np.full((samples, 1), holding))
