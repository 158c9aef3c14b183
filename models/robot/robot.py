"""A robot as Sealegs knows it: its nominal model, and what each of its parts is for."""

import functools
import math
from dataclasses import dataclass

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.errors import InputError, choices
from sealegs.models.robot.base import Base
from sealegs.models.robot.contacts import Contacts
from sealegs.models.robot.feet import centres
from sealegs.models.robot.legs import foot_names
from sealegs.models.robot.loops import Loops, find_loops
from sealegs.models.robot.motors import Motors
from sealegs.models.specs import posed, subtree

_STEP_PERIOD = 1.05  # in units of √(leg length / g)
_EARTH = 9.81  # m/s²


@dataclass(frozen=True, eq=False)
class Robot:
    """The nominal robot.

    Its bodies, coordinates, controls and sensors come first, in order, in every plant.
    """

    spec: mujoco.MjSpec  # copy before editing
    model: mujoco.MjModel  # the same, compiled. It has no visual geoms, and touches no floor
    notes: tuple[str, ...]  # on what was assumed, overridden or left out
    base: Base
    feet: tuple[int, ...]  # bodies; a biped's left, then its right
    motors: Motors
    own_motors: Motors  # as its file has them, before any servo was replaced or any limit tightened
    contacts: Contacts  # of the geoms that touch the deck
    points: np.ndarray  # the feet's `Point`s
    soles: np.ndarray  # a `Point` for each foot, in the middle of what it stands on
    upright: Array  # standing tall, and facing +x; usually the reference pose
    frame: Array  # columns forward, left and up, in the frame of the base's body
    legs: tuple[list[int], ...]  # the joints of each, from the hip down
    leg_length: float  # m from the hip to the sole, when upright
    not_five_link: str | None  # why it is not a planar robot with two hinges a leg and point feet

    @property
    def five_link(self) -> bool:
        return self.not_five_link is None

    @property
    def mass(self) -> float:
        return float(self.model.body_subtreemass[self.base.root])

    @property
    def gravity(self) -> float:
        """The downward acceleration of gravity [m/s²]."""
        weightless = self.model.opt.disableflags & mujoco.mjtDisableBit.mjDSBL_GRAVITY
        return 0.0 if weightless else -float(self.model.opt.gravity[2])

    @property
    def pendulum_time(self) -> float:
        """The time √(leg length / g) on Earth [s]."""
        return math.sqrt(self.leg_length / _EARTH)

    @property
    def step_period(self) -> float:
        """The step period of gaits that name none [s]."""
        return 0.4 if self.five_link else round(_STEP_PERIOD * self.pendulum_time, 2)

    @functools.cached_property
    def loops(self) -> Loops:
        return find_loops(self.model, self.legs, self.motors.driven)

    @functools.cached_property
    def foot_names(self) -> tuple[str, ...]:
        return foot_names(centres(self.soles, posed(self.model, self.upright)))

    @functools.cached_property
    def driven_joints(self) -> list[str]:
        """The names of the joints that any control acts on."""
        return [self.model.joint(joint).name for joint in np.unique(self.model.dof_jntid[self.motors.driven])]

    def joint_name(self, dof: int) -> str:
        """The name of the joint that has this coordinate."""
        return str(self.model.joint(self.model.dof_jntid[dof]).name)

    @property
    def leg_joints(self) -> list[int]:
        return [joint for leg in self.legs for joint in leg]

    @property
    def leg_bodies(self) -> list[int]:
        return [body for leg in self.legs for body in subtree(self.model, self.model.jnt_bodyid[leg[0]])]

    @property
    def trunk(self) -> int:
        """The body that is pushed and loaded: a planar robot's base, or else the heaviest outside the
        legs."""
        if self.base.planar and self.model.body_mass[self.base.body]:
            return self.base.body
        upper = sorted(set(subtree(self.model, self.base.body)) - set(self.leg_bodies))
        return upper[self.model.body_mass[upper].argmax()]


def keyframe(model: mujoco.MjModel, name: str) -> Array:
    names = [model.key(key).name for key in range(model.nkey)]
    if name not in names:
        raise InputError(
            f"robot.pose names the keyframe {name!r}, which it lacks; {choices(name, filter(None, names))}"
        )
    return np.array(model.key(name).qpos)
