"""How the plant's masses differ from the nominal model's."""

from collections.abc import Iterator
from typing import Annotated

import mujoco
import numpy as np
from pydantic import Field

from sealegs.fields import DeferredDefaults, NonNegative, Number, Positive
from sealegs.models.component import Component
from sealegs.models.robot.robot import Robot
from sealegs.models.specs import posed, rotation, set_inertia, subtree

_Scale = Annotated[Positive, Field(ge=1e-3, le=1e3)]


class Masses(Component):
    class Keys(DeferredDefaults):
        deferred_keys = ("mass_scale",)

        mass_scale: _Scale = 1.0
        trunk_mass_scale: _Scale = 1.0
        leg_mass_scale: _Scale = 1.0
        payload: NonNegative = 0.0  # kg
        payload_x: Number = 0.0  # m from the trunk's centre of mass
        payload_y: Number = 0.0
        payload_z: Number = 0.0

    keys: Keys

    def out_of_plane_keys(self) -> Iterator[str]:
        if self.keys.payload_y:
            yield "robot.payload_y"

    def unused_keys(self) -> Iterator[tuple[str, str]]:
        if not self.keys.payload:
            yield "robot.payload_x robot.payload_y robot.payload_z", "unless robot.payload gives a mass"

    def edit_plant(self, robot: Robot, spec: mujoco.MjSpec) -> None:
        if (self.keys.mass_scale, self.keys.leg_mass_scale, self.keys.trunk_mass_scale) != (1, 1, 1):
            self._scale(robot, spec)
        if self.keys.payload:
            self._add_payload(robot, spec)

    def _scale(self, robot: Robot, spec: mujoco.MjSpec) -> None:
        legs = robot.leg_bodies
        for i in subtree(robot.model, robot.base.root):
            scale = self.keys.mass_scale * (
                self.keys.leg_mass_scale if i in legs else self.keys.trunk_mass_scale
            )
            body = spec.body(robot.model.body(i).name)
            set_inertia(body, scale * body.mass, body.ipos, body.iquat, scale * body.inertia)

    def _add_payload(self, robot: Robot, spec: mujoco.MjSpec) -> None:
        """Merge a point mass into the trunk, so that the plant's body ids stay the nominal model's."""
        trunk = spec.body(robot.model.body(robot.trunk).name)
        upright = posed(robot.model, robot.upright).xmat[robot.trunk].reshape(3, 3)
        arm = np.array([self.keys.payload_x, self.keys.payload_y, self.keys.payload_z]) @ upright
        point = trunk.ipos + arm
        total = trunk.mass + self.keys.payload
        axes = rotation(trunk.iquat)
        reduced_mass = trunk.mass * self.keys.payload / total
        inertia = axes * trunk.inertia @ axes.T + reduced_mass * (arm @ arm * np.eye(3) - np.outer(arm, arm))
        moments = np.zeros(3)
        quat = np.zeros(4)
        mujoco.mju_eig3(moments, np.zeros(9), quat, inertia.ravel())
        set_inertia(trunk, total, trunk.ipos + arm * self.keys.payload / total, quat, moments)
        trunk.add_geom(
            spec.find_default("deck_main"),
            type=mujoco.mjtGeom.mjGEOM_BOX,
            pos=point,
            size=[0.1 * robot.leg_length] * 3,
            rgba=[0.7, 0.2, 0.2, 1],
            contype=0,
            conaffinity=0,
        )
