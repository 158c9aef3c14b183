"""A force channel is a named actuator that pushes the trunk's centre of mass along one of the world's axes.

Its control is the force in newtons. As controls, disturbances are saved with a run, and replay with the rest.
"""

from collections.abc import Mapping

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.models.component import Context
from sealegs.models.robot.robot import Robot
from sealegs.models.specs import enabled_group, joints_above

_POINT = "push_point"  # the sites that every channel acts between; saved runs have these names
_FRAME = "push_frame"


def add_force_channels(robot: Robot, spec: mujoco.MjSpec, axes: Mapping[str, int]) -> None:
    neutral = spec.find_default("deck_main")
    if axes and not has_force_channels(spec):
        trunk = spec.body(robot.model.body(robot.trunk).name)
        trunk.add_site(neutral, name=_POINT, pos=trunk.ipos, group=3)
        spec.worldbody.add_site(neutral, name=_FRAME, group=3)
        _limit_motors_and_not_joints(robot, spec)
    for name, axis in axes.items():
        spec.add_actuator(
            neutral,
            name=name,
            trntype=mujoco.mjtTrn.mjTRN_SITE,
            target=_POINT,
            refsite=_FRAME,
            gear=np.eye(6)[axis],
            group=enabled_group(spec),
        )


def has_force_channels(spec: mujoco.MjSpec) -> bool:
    return spec.site(_FRAME) is not None


def force_channel(context: Context, name: str) -> Array:
    """A view of one number, the force [N] in the channel of this name, for a kernel to write to."""
    control = context.model.actuator_ctrladr[context.model.actuator(name).id]
    return context.data.ctrl[control : control + 1]


def channel_actuators(model: mujoco.MjModel) -> np.ndarray:
    """The ids of those among a plant's actuators that are force channels."""
    frame = mujoco.mj_name2id(model, mujoco.mjtObj.mjOBJ_SITE, _FRAME)
    at_sites = model.actuator_trntype == mujoco.mjtTrn.mjTRN_SITE
    return np.flatnonzero(at_sites & (model.actuator_trnid[:, 1] == frame) & (frame >= 0))


def net_force(model: mujoco.MjModel, controls: Array) -> Array:
    """For each row of a plant's controls, the sum of all its channels' forces in the world frame [N]."""
    actuators = channel_actuators(model)
    directions = model.actuator_gear[model.actuator_outadr[actuators], :3]
    return np.asarray(controls[:, model.actuator_ctrladr[actuators]] @ directions)


def _limit_motors_and_not_joints(robot: Robot, spec: mujoco.MjSpec) -> None:
    """Move the waist's limits on force from its joints to its motors, or they would clip the channels too."""
    model = robot.model
    limited = mujoco.mjtLimited
    joints = robot.motors.joint[model.actuator_ctrladr]
    for index in joints_above(model, robot.trunk):
        joint = spec.joint(model.joint(index).name)
        own = np.flatnonzero(joints == index)
        if len(own) == 1 and joint.actfrclimited != limited.mjLIMITED_FALSE and joint.actfrcrange.any():
            actuator = spec.actuators[own[0]]
            forces = np.sort(joint.actfrcrange / actuator.gear[0])
            if actuator.forcelimited != limited.mjLIMITED_FALSE and actuator.forcerange.any():
                forces = forces.clip(*actuator.forcerange)
            actuator.forcelimited = limited.mjLIMITED_TRUE
            actuator.forcerange = forces
            joint.actfrclimited = limited.mjLIMITED_FALSE
