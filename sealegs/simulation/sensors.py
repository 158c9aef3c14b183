"""What a controller is shown: a late and noisy copy of the state, so that it cannot touch the plant."""

from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.assembly.experiment import Experiment
from sealegs.compiled import engine
from sealegs.compiled.jit import kernel
from sealegs.compiled.linalg import assign
from sealegs.controllers.protocol import Signals, signals_of
from sealegs.models.robot.robot import Robot
from sealegs.models.sensors.imu import Imu, make_imu, replace_base
from sealegs.models.specs import subtree

_ROBOT_STREAM, _OTHER_STREAM = 100, 101  # keep the sensors' random numbers apart from the deck's


class Readings(NamedTuple):
    """Rings, one longer than the latency. With no latency and no IMU, they are views of the plant itself."""

    qpos: Array
    qvel: Array
    sensordata: Array
    forces: Array  # [foot, axis]
    torques: Array
    actuator_force: Array
    imu: Array


class Sensors(NamedTuple):
    buffered: bool
    readings: Readings
    sensordata: Array  # the plant's
    actuator_force: Array  # the plant's, of the robot's actuators
    foot_forces: bool
    imu: Imu
    positions: int  # how many of the plant's are shown; without a deck sensor, the robot's only
    velocities: int
    noise: Array  # [tick, position or velocity, coordinate of the robot]; no rows without noise
    force_noise: Array  # [tick, foot, axis]
    deck_noise: Array  # [tick, position or velocity, axis]
    robot: int  # the nominal model's address
    # For a Python controller: addresses of the nominal plant, or zero, and the readings to copy into its
    # data.
    model: int
    data: int
    copied: np.ndarray
    shown: Array
    shown_force: Array


def make_sensors(
    experiment: Experiment, plant: mujoco.MjData, torques: Array, shown: mujoco.MjData | None, ticks: int
) -> Sensors:
    scenario = experiment.scenario
    robot = experiment.robot.model
    model = plant.model
    table = scenario.sensors
    onboard = scenario.sensors.base == "onboard"
    seen = robot if scenario.controller.deck_knowledge == "none" else model
    in_base = np.isin(robot.dof_jntid, experiment.robot.base.joints)
    pairs = (
        (table.position_noise, table.encoder_position_noise),
        (table.velocity_noise, table.encoder_velocity_noise),
    )
    spread = np.array(
        [np.where(in_base, base * (not onboard), base if own is None else own) for base, own in pairs]
    )
    feet = len(experiment.robot.feet)
    forces = table.force_noise * np.array([1, not experiment.robot.base.planar, 1] * feet)
    others = np.r_[
        forces, np.repeat([table.deck_position_noise, table.deck_velocity_noise], seen.nv - robot.nv)
    ]

    def draw(spread: Array, stream: int) -> Array:
        random = np.random.default_rng((scenario.seed, stream))
        return spread * random.standard_normal((ticks if spread.any() else 0, *spread.shape))

    slots = round(table.latency / scenario.physics.timestep) + 1
    buffered = onboard or slots > 1
    own = slice(len(robot.actuator_gear))
    sources = (
        plant.qpos,
        plant.qvel,
        plant.sensordata,
        signals_of(plant).forces,
        torques,
        plant.actuator_force[own],
        np.zeros(6),
    )
    # Sensors of force and acceleration cannot be worked out from the state, so they report the step just
    # past.
    late = robot.sensor_needstage == mujoco.mjtStage.mjSTAGE_ACC
    late &= table.foot_forces or ~_feel_the_deck(experiment.robot)
    other_noise = draw(others, _OTHER_STREAM)
    force_noise, deck_noise = (part.copy() for part in np.split(other_noise, [len(forces)], axis=1))
    return Sensors(
        buffered,
        Readings(
            *(np.repeat(source[None], slots, axis=0) if buffered else source[None] for source in sources)
        ),
        plant.sensordata,
        plant.actuator_force[own],
        table.foot_forces,
        make_imu(experiment, model, ticks),
        seen.nq,
        seen.nv,
        draw(spread, _ROBOT_STREAM),
        force_noise.reshape(-1, feet, 3),
        deck_noise.reshape(len(deck_noise), 2, seen.nv - robot.nv),
        robot._address,
        shown.model._address if shown else 0,
        shown._address if shown else 0,
        np.flatnonzero(np.repeat(late, robot.sensor_dim)),
        (shown or plant).sensordata,
        (shown or plant).actuator_force[own],
    )


def _feel_the_deck(robot: Robot) -> np.ndarray:
    """For each of the model's own sensors, whether it is one of contact, or of force on a foot."""
    model = robot.model
    kinds = mujoco.mjtSensor
    feet = [body for foot in robot.feet for body in subtree(model, foot)]
    at_sites = (kinds.mjSENS_TOUCH, kinds.mjSENS_FORCE, kinds.mjSENS_TORQUE)
    return np.array(
        [
            kind in (kinds.mjSENS_CONTACT, kinds.mjSENS_TACTILE)
            or (kind in at_sites and model.body_weldid[model.site_bodyid[site]] in feet)
            for kind, site in zip(map(kinds, model.sensor_type), model.sensor_objid, strict=True)
        ],
        bool,
    )


@kernel
def take_reading(sensors: Sensors, tick: int, plant: Signals) -> None:
    """At every physics step."""
    readings = sensors.readings
    slots = len(sensors.readings.qpos)
    if not sensors.buffered:
        return
    slot = tick % slots
    assign(readings.qpos[slot], plant.qpos)
    assign(readings.qvel[slot], plant.qvel)
    assign(readings.sensordata[slot], sensors.sensordata)
    assign(readings.torques[slot], plant.torques)
    assign(readings.actuator_force[slot], sensors.actuator_force)
    for foot in range(len(plant.forces)):
        assign(readings.forces[slot, foot], plant.forces[foot])
    if len(sensors.imu.errors):
        replace_base(sensors.imu, tick, readings.qpos[slot], readings.qvel[slot], readings.forces[slot])
        assign(readings.imu[slot], sensors.imu.state.reading)


@kernel
def sense(sensors: Sensors, tick: int, sensed: Signals) -> None:
    """The oldest reading in the ring. The first stands for those before it."""
    readings = sensors.readings
    slots = len(sensors.readings.qpos)
    slot = max(tick + 1 - slots, 0) % slots
    assign(sensed.qpos[: sensors.positions], readings.qpos[slot])
    assign(sensed.qvel[: sensors.velocities], readings.qvel[slot])
    assign(sensed.imu, readings.imu[slot])
    assign(sensed.torques[: readings.torques.shape[1]], readings.torques[slot])
    if len(sensors.noise):
        engine.mj_integratePos(
            sensors.robot, sensed.qpos.ctypes.data, sensors.noise[tick, 0].ctypes.data, 1.0
        )
        for j in range(sensors.noise.shape[2]):
            sensed.qvel[j] += sensors.noise[tick, 1, j]
    axes = sensors.deck_noise.shape[2]
    for i in range(axes if len(sensors.deck_noise) else 0):
        sensed.qpos[i - axes] += sensors.deck_noise[tick, 0, i]
        sensed.qvel[i - axes] += sensors.deck_noise[tick, 1, i]
    if sensors.data:
        engine.mj_step1(sensors.model, sensors.data)
        assign(sensors.shown_force, readings.actuator_force[slot])
        for j in sensors.copied:
            sensors.shown[j] = readings.sensordata[slot, j]
    for foot in range(len(sensed.forces) * sensors.foot_forces):
        assign(sensed.forces[foot], readings.forces[slot, foot])
        for axis in range(3 if len(sensors.force_noise) else 0):
            sensed.forces[foot, axis] += sensors.force_noise[tick, foot, axis]
