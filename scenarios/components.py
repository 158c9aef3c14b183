"""A scenario's components, each given the table that holds its keys."""

import math
from collections.abc import Iterator

from sealegs.models.actuators.actuator import Actuator
from sealegs.models.component import Component
from sealegs.models.disturbances.disturbance import Disturbance, Event
from sealegs.models.masses import Masses
from sealegs.models.robot.robot import Robot
from sealegs.models.sensors.sensor import Sensor
from sealegs.scenarios.schema import Scenario

_AHEAD = 2e-3  # rad of heading that still count as facing the bow


def actuators_of(scenario: Scenario) -> list[Actuator]:
    return [each(scenario.robot) for each in Actuator.classes()]


def sensors_of(scenario: Scenario) -> list[Sensor]:
    return [each(scenario.sensors) for each in Sensor.classes()]


def disturbances_of(scenario: Scenario) -> list[Disturbance]:
    return [each(getattr(scenario, each.table) if each.table else scenario) for each in Disturbance.classes()]


def components_of(scenario: Scenario) -> list[Component]:
    """All of a scenario's components, in the order in which they edit the plant."""
    return [
        Masses(scenario.robot),
        *actuators_of(scenario),
        *sensors_of(scenario),
        *disturbances_of(scenario),
    ]


def unfit_keys(scenario: Scenario, robot: Robot) -> dict[str, str]:
    """For each key that is set and cannot apply to this robot, the end of a sentence that says why."""
    return dict(pair for component in components_of(scenario) for pair in component.unfit_keys(robot))


def out_of_plane_keys(scenario: Scenario) -> Iterator[str]:
    """The keys that are set to act outside the x–z plane, which a planar robot refuses."""
    deck = scenario.deck
    yield from (f"deck.{axis}" for axis in ("y", "roll", "yaw") if deck.motion(axis).kind != "still")
    yield from deck.sea.out_of_plane_keys() if deck.sea else ()
    yield from scenario.gait.out_of_plane_keys()
    if abs(math.remainder(scenario.initial.heading, math.tau)) > _AHEAD:
        yield "initial.heading"
    for component in components_of(scenario):
        yield from component.out_of_plane_keys()


def events_of(scenario: Scenario) -> list[Event]:
    """All that the disturbances and the job make happen at stated times."""
    return [event for source in (*disturbances_of(scenario), scenario.gait) for event in source.events()]


def missed_events(scenario: Scenario) -> list[str]:
    """A sentence for each event that the run ends before, or that is shorter than its time step."""
    timestep = scenario.physics.timestep
    end = scenario.ticks * timestep + 1e-9
    missed = filter(None, (event.why_missed(end, timestep) for event in events_of(scenario)))
    return [f"the {event} does not happen in full in a run of {scenario.duration:g} s" for event in missed]
