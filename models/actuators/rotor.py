"""The damping and the reflected inertia, or armature, that a motor and its gearbox add to a joint."""

import mujoco

from sealegs.fields import DeferredDefaults, NonNegative
from sealegs.models.actuators.actuator import Actuator
from sealegs.models.robot.robot import Robot


class Rotor(Actuator):
    class Keys(DeferredDefaults):
        deferred_keys = ("joint_damping", "rotor_inertia")

        joint_damping: NonNegative = 0.0  # N·m·s/rad
        rotor_inertia: NonNegative = 0.0  # kg·m²

    keys: Keys

    def edit_plant(self, robot: Robot, spec: mujoco.MjSpec) -> None:
        for name in robot.driven_joints:
            joint = spec.joint(name)
            joint.damping[0] += self.keys.joint_damping
            joint.armature += self.keys.rotor_inertia
