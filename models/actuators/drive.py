"""A drive: a motor with a PD loop of its own around its joint, which nothing delays."""

from sealegs.compiled.jit import dtype, kernel, record
from sealegs.compiled.stages import Stage, stage
from sealegs.models.actuators.actuator import Actuation, Actuator
from sealegs.models.component import Context
from sealegs.models.robot.motors import control_for


@record
class Drive:
    """What a drive is told. The fields are all numbers, so that a row of them can lie in `userdata`."""

    on: float  # while this is zero, the actuator takes its plain control
    target: float  # rad
    target_speed: float  # rad/s
    kp: float  # N·m/rad
    kd: float  # N·m·s/rad
    torque: float  # N·m


def userdata_size(controls: int) -> int:
    """The numbers that a plant adds to `userdata`: six for the IMU, a `Drive` a control, and the command."""
    return 6 + controls * dtype(Drive).itemsize // 8 + 3


class JointPD(Actuator):
    """The drives' loop, which turns each command into a control from the joint's true state."""

    order = 20

    def stages(self, actuation: Actuation, context: Context) -> list[Stage]:
        return [follow_commands(actuation)]


def follow_commands(actuation: Actuation) -> Stage:
    """The stage that gives τ = torque + kp (target − q) + kd (target speed − q̇) wherever a drive is on."""
    return stage(_follow_commands, actuation)


@kernel
def _follow_commands(tick: int, actuation: Actuation) -> None:
    motors = actuation.motors
    for i, drive in enumerate(actuation.commands):
        if drive.on:
            position_error = drive.target - actuation.qpos[motors.position[i]]
            speed_error = drive.target_speed - actuation.qvel[motors.dof[i]]
            torque = drive.torque + drive.kp * position_error + drive.kd * speed_error
            actuation.ctrl[i] = control_for(motors, i, torque, actuation.qpos, actuation.qvel)
