"""The physical side of a scenario: its robot, deck, plant, and the inputs that it applies."""

import dataclasses
import functools
from pathlib import Path

import mujoco
import numpy as np

from sealegs.arrays import MOTORS, Array
from sealegs.errors import InputError, choices
from sealegs.models import jonswap, motions
from sealegs.models.deck import PITCH, POSITION, Track, servo_targets, tabulate
from sealegs.models.plant import AXES, Perturbation, Plant, Stage, build_plant
from sealegs.models.robot import Robot, adopt, compile_file
from sealegs.models.transcribe import MJCF
from sealegs.scenarios import motion_schema
from sealegs.scenarios.files import Files
from sealegs.scenarios.recording import recorded_motion
from sealegs.scenarios.schema import BUILT_IN_ROBOTS, RobotTable, Scenario, Walk

_STEEPEST_PITCH = 1.0  # rad
_SPARE_DECK = 50.0  # m beyond twice the commanded distance, on each side


class World:
    """Reading the scenario's files happens here, so bad ones are refused before anything runs."""

    def __init__(self, scenario: Scenario, files: Files) -> None:
        self.robot = _load_robot(scenario.robot, files)
        height = scenario.gait.com_height or self.robot.com_height
        self.com_height = height
        self.scenario = scenario.model_copy(
            update={"gait": scenario.gait.model_copy(update={"com_height": height})}
        )
        self.axes = tuple(
            axis for axis in AXES if axis == "x" or getattr(scenario.deck, axis).kind != "still"
        )
        self.motions = {axis: _motion(scenario, axis, files) for axis in self.axes}
        self.track = self.tabulate(self.motions)
        steepest = np.abs(self.track.values[PITCH, POSITION, self.track.first :][: scenario.ticks]).max()
        if steepest > _STEEPEST_PITCH:
            raise InputError(
                f"deck.pitch reaches {steepest:.3g} rad, past the limit of {_STEEPEST_PITCH:g}; "
                "is it in degrees?"
            )

    def tabulate(self, axis_motions: dict[str, motions.Motion]) -> Track:
        return tabulate(axis_motions, self.scenario.physics.timestep, self.scenario.ticks)

    def plant(self, nominal: bool = False, meshes: bool = True) -> Plant:
        """The plant, or with `nominal` the same robot and deck without the perturbations."""
        scenario, gait = self.scenario, self.scenario.gait
        speeds = [gait.speed, *(change.speed for change in gait.changes)] if isinstance(gait, Walk) else [0.0]
        stage = Stage(
            axes=self.axes,
            half_length=_SPARE_DECK + 2 * max(map(abs, speeds)) * scenario.duration,
            friction=scenario.controller.friction if nominal else scenario.deck.friction,
            timestep=scenario.physics.timestep,
            contact_time=max(0.004, 2 * scenario.physics.timestep)
            if nominal
            else scenario.physics.contact_time,
            pushes=bool(scenario.pushes) and not nominal,
        )
        changes = {
            field.name: getattr(scenario.robot, field.name) for field in dataclasses.fields(Perturbation)
        }
        return build_plant(self.robot, Perturbation() if nominal else Perturbation(**changes), stage, meshes)

    def inputs(self, model: mujoco.MjModel) -> Array:
        """The controls after the motors', at each physics step: the deck's targets, then the push."""
        ticks = self.scenario.ticks
        inputs = np.zeros((ticks, model.nu - MOTORS))
        for column, axis in enumerate(self.axes):
            inputs[:, column] = servo_targets(model, axis, self.track, ticks)
        for push in self.scenario.pushes:
            inputs[:, -1] += push.force * self._overlap(push.time, push.duration)
        return inputs

    def friction(self) -> Array:
        """The deck's friction coefficient at each physics step."""
        friction = np.full(self.scenario.ticks, self.scenario.deck.friction)
        for interval in self.scenario.deck.slippery:
            friction[self._overlap(interval.time, interval.duration) > 0.5] = interval.friction
        return friction

    def _overlap(self, start: float, duration: float) -> Array:
        """The share of each physics step that lies in an interval, so that a push's impulse is exact."""
        timestep, steps = self.scenario.physics.timestep, np.arange(self.scenario.ticks)
        first, last = round(start / timestep, 6), round((start + duration) / timestep, 6)
        return np.asarray(np.clip(np.minimum(steps + 1, last) - np.maximum(steps, first), 0, 1))


@functools.cache
def _built_in_robot(name: str, feet: tuple[str, str], knees: str) -> Robot:
    return adopt(compile_file(MJCF / f"{name}.xml"), feet, knees)


def _load_robot(table: RobotTable, files: Files) -> Robot:
    if table.model in BUILT_IN_ROBOTS:
        return _built_in_robot(table.model, table.feet, table.knees)
    name = Path(table.model).name
    if "." not in name:
        raise InputError(
            f"robot.model {name!r} is neither built in nor an MJCF file; {choices(name, BUILT_IN_ROBOTS)}"
        )

    def read() -> Robot:
        compiled = files.content(table.model, _compile_to_bytes)
        try:
            return adopt(
                mujoco.MjModel.from_binary_path("robot.mjb", {"robot.mjb": compiled}), table.feet, table.knees
            )
        except InputError as error:
            raise InputError(f"{name}: {error}") from None

    return files.memo((table.model, table.feet, table.knees), read)


def _compile_to_bytes(path: Path) -> bytes:
    """The compiled model stands for the file with all its includes and meshes."""
    model = compile_file(path)
    buffer = np.zeros(mujoco.mj_sizeModel(model), np.uint8)
    mujoco.mj_saveModel(model, None, buffer)
    return buffer.tobytes()


def _motion(scenario: Scenario, axis: str, files: Files) -> motions.Motion:
    spec = getattr(scenario.deck, axis)
    match spec:
        case motion_schema.Sine():
            return motions.Sines(((spec.amplitude, spec.period, spec.phase),))
        case motion_schema.SumOfSines():
            return motions.Sines(tuple((term.amplitude, term.period, term.phase) for term in spec.terms))
        case motion_schema.Irregular():
            seed = (scenario.seed if spec.seed is None else spec.seed, AXES.index(axis))
            return jonswap.Jonswap(spec.significant_height, spec.peak_period, spec.gamma, seed)
        case motion_schema.Profile():
            times, accelerations = np.array(spec.accelerations).T
            return motions.from_accelerations(times, accelerations, spec.speed)
        case motion_schema.Recording():
            return recorded_motion(spec, axis, scenario.duration, files)
    return motions.Sines()
