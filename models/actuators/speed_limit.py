"""A motor's torque-speed line."""

from collections.abc import Iterator

import numpy as np

from sealegs.compiled.jit import kernel
from sealegs.compiled.linalg import clip
from sealegs.compiled.stages import Stage, stage
from sealegs.fields import Positive
from sealegs.models.actuators.actuator import Actuation, Actuator, limit_torque
from sealegs.models.actuators.torque_limit import TorqueLimit, limits_by_joint
from sealegs.models.component import Context
from sealegs.models.robot.motors import enabled_actuators
from sealegs.models.robot.robot import Robot


class SpeedLimit(Actuator):
    """A line on which a driving torque falls to zero at the speed limit. A braking one keeps its size."""

    order = 80

    class Keys(TorqueLimit.Keys):
        speed_limit: Positive | None = None  # rad/s

    keys: Keys

    def unfit_keys(self, robot: Robot) -> Iterator[tuple[str, str]]:
        if not self.keys.speed_limit:
            return
        key = "robot.speed_limit"
        model = robot.model
        limits = limits_by_joint(robot, self.keys.torque_limit)
        for i in np.flatnonzero(enabled_actuators(model)).tolist():
            control = model.actuator_ctrladr[i]
            name = model.actuator(i).name
            joint = robot.motors.joint[control]
            if joint < 0 or model.actuator_dyntype[i] or model.actuator_delay[i]:
                yield key, f"needs plain motors or servos, and actuator {name!r} is neither"
                return
            if model.joint(joint).name not in limits and np.isinf(robot.motors.torque_range[control]).any():
                yield key, f"needs a torque to fall from; {name!r} has none, so set robot.torque_limit"
                return

    def stages(self, actuation: Actuation, context: Context) -> list[Stage]:
        return [stage(_keep_under_line, actuation, self.keys.speed_limit)] if self.keys.speed_limit else []


@kernel
def _keep_under_line(tick: int, actuation: Actuation, speed_limit: float) -> None:
    motors = actuation.motors
    for i in range(len(actuation.ctrl)):
        if motors.joint[i] < 0:
            continue
        share = actuation.qvel[motors.dof[i]] / speed_limit
        low = motors.torque_range[i, 0] * clip(1 + share, 0, 1)
        high = motors.torque_range[i, 1] * clip(1 - share, 0, 1)
        limit_torque(actuation, i, low, high)
