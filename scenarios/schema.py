"""The scenario: one robot, one deck, one gait and one controller. docs/scenarios.md explains every key."""

import math
import os
import re
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from sealegs.fields import DeferredDefaults, NonNegative, Number, OpenTable, Positive, Seed, Table, Text
from sealegs.jobs.in_place import InPlace
from sealegs.jobs.stand import Stand
from sealegs.jobs.walk import Walk
from sealegs.judging.tolerances import TaskTable
from sealegs.models.actuators.actuator import Actuator
from sealegs.models.component import with_keys_of
from sealegs.models.deck.motions.kinds import AxisMotion
from sealegs.models.deck.motions.recording import SharedRecording
from sealegs.models.deck.motions.sines import Still
from sealegs.models.deck.outline import why_no_outline
from sealegs.models.disturbances.disturbance import Disturbance
from sealegs.models.masses import Masses
from sealegs.models.sea.keys import Sea
from sealegs.models.sensors.imu import ImuTable
from sealegs.models.sensors.sensor import Sensor

FORMAT_VERSION = 4  # of scenario files, run folders and campaigns
MAX_DURATION = 1800.0  # s
MAX_TICKS = 2_000_000
_MOST_CORNERS = 500
BUILT_IN_ROBOTS = {
    "paper": "The paper's five-link biped: a 38 kg trunk on 0.6 kg legs",
    "rabbit": "RABBIT: a 12 kg trunk on 10 kg legs",
    "humanoid": "A 3-D biped of 42 kg, with six motors a leg",
    "g1": "Unitree G1, with 29 motors; after: sealegs download g1",
    "t1": "Booster T1, with 29 motors; after: sealegs download t1",
}
BUILT_IN_POLICIES = ("g1-ppo", "g1-fastsac", "t1-ppo", "t1-fastsac")
POLICY_SUFFIXES = (".toml", ".yaml", ".yml", ".onnx", ".pt")
BUILT_IN_CONTROLLERS = {
    "paper": "The paper's time-varying ALIP, Bézier pattern and I/O linearization",
    "paper-no-deck": "The same law with its deck term zeroed, as a baseline",
    "static-alip": "The still-ground ALIP in the deck's frame, as a baseline",
    "robust": "Chooses where and when to step, within torque and friction limits, on any deck",
}

_DISTURBANCES = Disturbance.classes()


@with_keys_of(Masses, *Actuator.classes())
class RobotTable(DeferredDefaults, OpenTable):
    deferred_keys = ("feet",)

    model: Text = "paper"
    feet: Annotated[tuple[Text, ...], Field(min_length=2)] = ("left_foot", "right_foot")
    pose: Text | None = None
    knees: Literal["auto", "forward", "backward"] = "auto"
    servos: Literal["auto", "motors"] = "auto"


@with_keys_of(*(each for each in _DISTURBANCES if each.table == "deck"))
class DeckTable(OpenTable):
    x: AxisMotion = Still()
    y: AxisMotion = Still()
    z: AxisMotion = Still()
    roll: AxisMotion = Still()
    pitch: AxisMotion = Still()
    yaw: AxisMotion = Still()
    recording: SharedRecording | None = None
    sea: Sea | None = None
    outline: Annotated[tuple[tuple[Number, Number], ...], Field(max_length=_MOST_CORNERS)] | None = None

    @field_validator("outline")
    @classmethod
    def _encloses_an_area(cls, corners: Any) -> Any:
        if corners and (problem := why_no_outline(np.array(corners))):
            raise ValueError(problem)
        return corners

    def motion(self, axis: str) -> AxisMotion:
        """The shared recording's, or else the axis's own."""
        return (self.recording and self.recording.of_axis(axis)) or getattr(self, axis)


class ControllerTable(DeferredDefaults):
    deferred_keys = ("rate",)

    name: Text = "paper"
    planner: Text | None = None
    deck_knowledge: Literal["preview", "measured", "none"] = "preview"
    kp: Positive = 2500.0
    kd: Positive = 100.0
    rate: Positive = 1000.0
    replan_rate: Positive = 100.0
    delay: Annotated[NonNegative, Field(le=1)] | None = None  # s, as told; by default the true one
    time_limit: Annotated[Positive, Field(ge=0.1, le=1e6)] = 120.0  # s on the wall clock, for one call
    deck_amplitude_scale: Number = 1.0
    deck_period_scale: Annotated[Positive, Field(ge=0.1, le=10)] = 1.0
    deck_phase_error: Annotated[Number, Field(ge=-7, le=7)] = 0.0
    planner_mass: Positive | None = None
    gain: Literal["optimize", "place"] = "optimize"
    eigenvalues: tuple[tuple[Number, Number], tuple[Number, Number]] = ((0.0, 0.0), (0.0, 0.0))
    max_step: Positive = 0.7
    max_offset: Positive = 0.7
    max_momentum: Positive = 40.0
    max_eigenvalue: Annotated[Positive, Field(lt=1)] = 0.69
    friction: Annotated[Positive, Field(le=10)] = 0.7
    torque_limit: Positive | None = None
    options: dict[str, Any] = Field(default_factory=dict)

    @property
    def is_policy(self) -> bool:
        """The loader has made a folder's name a full path."""
        name = self.name.lower()
        folder = os.path.isabs(name) and not re.search(r"\.py(:\w*)?$", name)  # noqa: PTH117
        return self.name in BUILT_IN_POLICIES or name.endswith(POLICY_SUFFIXES) or folder

    @field_validator("options")
    @classmethod
    def _can_be_saved(cls, options: dict[str, Any]) -> dict[str, Any]:
        pending: list[Any] = [options]
        while pending:
            value = pending.pop()
            if isinstance(value, dict) and all(isinstance(key, str) for key in value):
                pending += value.values()
            elif isinstance(value, list):
                pending += value
            elif not (isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value))):
                raise ValueError(f"they hold text, finite numbers, lists and tables, not {value!r:.60}")
        return options

    @field_validator("eigenvalues")
    @classmethod
    def _of_a_real_matrix(cls, pair: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
        (real, imaginary), other = pair
        if (imaginary or other[1]) and other != (real, -imaginary):
            raise ValueError("they must both be real, or be conjugate")
        return pair


@with_keys_of(*Sensor.classes())
class SensorsTable(DeferredDefaults, OpenTable):
    """The table `[sensors]`, each of whose keys belongs to a sensor model."""


class InitialTable(DeferredDefaults):
    deferred_keys = ("heading",)  # a trial searches over it unless it is given

    heading: Annotated[Number, Field(ge=-6.3, le=6.3)] = 0.0  # rad to the left of the bow
    x_offset: Number = 0.0
    momentum_offset: Number = 0.0


class PhysicsTable(DeferredDefaults):
    deferred_keys = ("timestep", "contact_time", "cone")

    timestep: Annotated[Positive, Field(ge=1e-5, le=0.005)] = 0.001
    contact_time: Annotated[Positive, Field(le=1)] = 0.004
    cone: Literal["elliptic", "model"] = "elliptic"


@with_keys_of(*(each for each in _DISTURBANCES if not each.table))
class Scenario(OpenTable):
    """A complete, checked description of one run. Make one with `sealegs.load`."""

    format_version: Literal[4] = 4
    name: Text = "scenario"
    description: Text = ""
    duration: Annotated[Positive, Field(le=MAX_DURATION)] = 10.0
    seed: Seed = 0
    hardware: Literal["ideal", "realistic"] = "ideal"
    robot: RobotTable = RobotTable()
    deck: DeckTable = DeckTable()
    gait: Annotated[Walk | InPlace | Stand, Field(discriminator="kind")] = Walk()
    controller: ControllerTable = ControllerTable()
    task: TaskTable = TaskTable()
    sensors: SensorsTable = SensorsTable()
    initial: InitialTable = InitialTable()
    physics: PhysicsTable = PhysicsTable()

    @property
    def ticks(self) -> int:
        """The number of physics steps."""
        return round(self.duration / self.physics.timestep)

    def route(self) -> np.ndarray:
        """The path along the deck that the job commands."""
        return self.gait.route(self.initial.heading)

    @model_validator(mode="before")
    @classmethod
    def _from_older_formats(cls, tree: Any) -> Any:
        return upgraded(tree)

    @model_validator(mode="after")
    def _fits_the_timestep(self) -> Self:
        timestep = self.physics.timestep
        if not 1 <= self.ticks <= MAX_TICKS:
            raise ValueError(
                f"duration / physics.timestep is {self.ticks:,} steps; it must be 1 to {MAX_TICKS:,}"
            )
        if (self.physics.given("contact_time") or math.inf) < 2 * timestep:
            raise ValueError("physics.contact_time must be at least twice physics.timestep")
        return self


def upgraded(tree: Any) -> Any:
    """A scenario's keys in today's format. Formats 1 and 2 ran on the model's own friction cone."""
    if not isinstance(tree, dict) or tree.get("format_version") not in (1, 2, 3):
        return tree
    if tree["format_version"] == 3:
        return tree | {"format_version": FORMAT_VERSION}
    if "extends" not in tree:  # they wrote every default out, and those must not stand against `hardware`
        tables: dict[str, type[Table]] = {"robot": RobotTable, "sensors": SensorsTable}
        tree = tree | {
            key: _without_defaults(table, tree[key]) for key, table in tables.items() if key in tree
        }
    physics = tree.get("physics", {})
    physics = {"cone": "model"} | physics if isinstance(physics, dict) else physics
    return tree | {"format_version": FORMAT_VERSION, "physics": physics}


def _without_defaults(table: type[Table], values: Any) -> Any:
    """A table's values, less the keys that `hardware` sets wherever they hold their plain default."""
    if not isinstance(values, dict):
        return values
    own = getattr(table, "deferred_keys", ())
    fields = table.model_fields
    return {
        key: _without_defaults(ImuTable, value) if key == "imu" else value
        for key, value in values.items()
        if key not in own or value != fields[key].default
    }
