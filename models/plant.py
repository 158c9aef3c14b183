"""Assemble the plant: a perturbed copy of the robot on the deck, with contacts and foot sensors.

The robot's own bodies, coordinates, controls, sensors and contact pairs come first. Then come the deck's
coordinates; the deck's targets and the force channels; the deck's force on each foot, in the world frame;
and the deck's pairs. The end of `userdata` is for the IMU's reading, the drives' commands and the gait's.
"""

import functools
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.models.actuators.drive import userdata_size
from sealegs.models.component import Component
from sealegs.models.deck.kinematics import AXES
from sealegs.models.deck.servo import servo_feedback
from sealegs.models.importing.visuals import Visuals, add_visuals
from sealegs.models.robot.motors import Motors, find_motors
from sealegs.models.robot.robot import Robot
from sealegs.models.specs import MJCF, SURFACE, compiling, enabled_group, exact_xml, posed

# With the round cone, MuJoCo's own defaults at the least. Models made for MJX allow only a few iterations,
# and an unconverged contact strikes with tens of body weights.
SOLVER_EFFORT = {"iterations": 100, "ls_iterations": 50}


_CONTACT_FORCE = 1 << int(mujoco.mjtConDataField.mjCONDATA_FORCE)
_NET_FORCE = 3  # the contact sensor's reduction that reports in the world frame
_LIMITS = [
    of + what for of in ("actuator_ctrl", "actuator_force", "jnt_actfrc") for what in ("limited", "range")
]
_MANY_FEET = re.compile(r"deck_(\w+)_foot_force")


@dataclass(frozen=True)
class Deck:
    axes: tuple[str, ...]  # its joints, in `JOINT_ORDER`
    half_length: float  # m
    friction: float
    contact_time: float | None  # s, the contacts' time constant; None for the model's own
    round_cone: bool  # or else the model's own
    least_impratio: float  # with that


class Plant(NamedTuple):
    model: mujoco.MjModel
    xml: str


def build_plant(
    robot: Robot, deck: Deck, timestep: float, components: Iterable[Component], looks: Visuals | None
) -> Plant:
    """Compile a plant that is the caller's own. It is compiled from its MJCF, so the two match exactly."""
    with compiling("MuJoCo cannot build this robot on the deck"):
        spec = _assembly(robot, deck.axes).copy()
        spec.option.timestep = timestep
        if deck.round_cone:
            spec.option.cone = mujoco.mjtCone.mjCONE_ELLIPTIC
            spec.option.impratio = max(spec.option.impratio, deck.least_impratio)
            for key, least in SOLVER_EFFORT.items():
                setattr(spec.option, key, max(getattr(spec.option, key), least))
        spec.geom(SURFACE).size[: 1 if robot.base.planar else 2] = deck.half_length
        for pair in spec.pairs[robot.model.npair :]:
            pair.friction[:2] = deck.friction
            if deck.contact_time:
                pair.solref = deck.contact_time, pair.solref[1] if pair.solref[1] > 0 else 1.0
        for component in components:
            component.edit_plant(robot, spec)
        xml = exact_xml(spec) if looks is None else add_visuals(exact_xml(spec), looks)
        return Plant(mujoco.MjModel.from_xml_string(xml), xml)


def motors_in_plant(robot: Robot, model: mujoco.MjModel) -> Motors:
    """The robot's motors with a plant's limits. Finding them is slow, so it is done only if those differ."""
    nominal = robot.model
    pairs = ((getattr(nominal, name), getattr(model, name)) for name in _LIMITS)
    same = all(np.array_equal(own, changed[: len(own)]) for own, changed in pairs)
    return robot.motors if same else find_motors(model, nominal.nu)


def foot_sensors(model: mujoco.MjModel) -> dict[str, int]:
    """By the foot's name, where the deck's force on it is in `sensordata`."""
    named = ((_MANY_FEET.fullmatch(model.sensor(i).name), i) for i in range(model.nsensor))
    sensors = {match[1]: model.sensor(i) for match, i in named if match}
    sensors = sensors or {side: model.sensor(_foot_sensor(side, 2)) for side in ("left", "right")}
    return {name: int(sensor.adr[0]) for name, sensor in sensors.items()}


def _foot_sensor(name: str, feet: int) -> str:
    return f"{name}_foot_force" if feet == 2 else f"deck_{name}_foot_force"


def foot_force_places(model: mujoco.MjModel) -> slice:
    """Where the deck's forces on the feet are in `sensordata`. Any force on the whole robot follows."""
    places = list(foot_sensors(model).values())
    return slice(places[0], places[-1] + 3)


@functools.lru_cache(maxsize=16)
def _assembly(robot: Robot, axes: tuple[str, ...]) -> mujoco.MjSpec:
    spec = robot.spec.copy()
    deck = mujoco.MjSpec.from_file(str(MJCF / "deck.xml"))
    for axis in set(AXES) - set(axes):
        deck.delete(deck.actuator(axis))
        deck.delete(deck.joint(axis))
    for servo in deck.actuators:
        servo.group = enabled_group(spec)
        if any(servo_feedback(spec.option.integrator)):
            servo.biasprm[:] = 0
    if robot.base.planar:  # it walks wherever along y its file put it
        deck.geom("surface").pos[1] = round(posed(robot.model, robot.upright).xpos[robot.base.root, 1], 9)
    floor = spec.geom(SURFACE)
    if floor:
        floor.name = "deck_floor"
    spec.worldbody.add_frame().attach_body(deck.body("body"), prefix="deck_").name = "deck"
    if floor:
        spec.delete(floor)
    # Explicit pairs, because MuJoCo would otherwise take the larger of two frictions, or the geom's by
    # priority.
    for geom, keys in robot.contacts.items():
        spec.add_pair(geomname1=SURFACE, geomname2=geom, **keys)
    sensors = (_foot_sensor(name, len(robot.feet)) for name in robot.foot_names)
    bodies = dict(zip(sensors, robot.feet, strict=True)) | (
        {} if robot.five_link else {"deck_force": robot.base.root}
    )
    for name, body in bodies.items():
        if own := spec.sensor(name):
            own.name += "_own"
        spec.add_sensor(
            name=name,
            type=mujoco.mjtSensor.mjSENS_CONTACT,
            objtype=mujoco.mjtObj.mjOBJ_GEOM,
            objname=SURFACE,
            reftype=mujoco.mjtObj.mjOBJ_XBODY,
            refname=robot.model.body(body).name,
            intprm=[_CONTACT_FORCE, _NET_FORCE, 1],
        )
    spec.nuserdata += userdata_size(robot.model.nu)
    if (
        not robot.five_link
    ):  # MuJoCo multiplies its tolerances by the total inertia, which the deck's would swamp
        share = robot.model.dof_M0.sum() / spec.compile().dof_M0.sum()
        spec.option.tolerance *= share
        spec.option.noslip_tolerance *= share
    return spec
