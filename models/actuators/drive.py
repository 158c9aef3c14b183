"""The one model of a drive: a motor with a loop of its own around its joint, which nothing delays."""

from sealegs.arrays import Array
from sealegs.compiled.jit import dtype, kernel, record
from sealegs.models.robot.motors import Motors, control_for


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
    """What a plant adds: six numbers for the IMU, a `Drive` for each control, and the gait's command."""
    return 6 + controls * dtype(Drive).itemsize // 8 + 3


@kernel
def drive_control(drive: Drive, motors: Motors, i: int, qpos: Array, qvel: Array) -> float:
    """The control that gives τ = torque + kp (target − q) + kd (target speed − q̇)."""
    error = drive.target - qpos[motors.position[i]]
    lag = drive.target_speed - qvel[motors.dof[i]]
    return control_for(motors, i, drive.torque + drive.kp * error + drive.kd * lag, qpos, qvel)
