"""A scenario's deck as motions: the true ones, and those that the controller is told."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sealegs.assembly.seas import sea_response, vessel_facts
from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.models.deck.kinematics import AXES, JOINT_ORDER, PITCH, PLANAR, ROLL
from sealegs.models.deck.motions import jonswap
from sealegs.models.deck.motions import kinds as motion_schema
from sealegs.models.deck.motions import signals as basic
from sealegs.models.deck.motions.profile import from_accelerations
from sealegs.models.deck.motions.sines import Sines
from sealegs.models.deck.trajectory import POSITION, DeckTrajectory
from sealegs.models.sea.seaway import SeaAxis, Seaway
from sealegs.readers.recordings.conditioning import Trace
from sealegs.readers.recordings.motions import recorded_motions
from sealegs.readers.vessels.loading import load_vessel
from sealegs.scenarios.schema import Scenario

_STEEPEST = 1.0  # rad
_STREAMS = (
    "x",
    "z",
    "pitch",
    "y",
    "roll",
    "yaw",
)  # each axis's random numbers; saved seeds rest on this order


class DeckMotions(NamedTuple):
    by_axis: dict[str, basic.Motion]  # of those that have a joint, in the joints' order
    traces: dict[str, Trace]  # how the recorded ones were made
    vessel: dict[str, Any]  # what is known of it, if there is one
    cautions: list[str]


def true_motions(scenario: Scenario, planar: bool, files: Files) -> DeckMotions:
    sea = scenario.deck.sea
    specs = {axis: scenario.deck.motion(axis) for axis in JOINT_ORDER}
    recordings = {axis: spec for axis, spec in specs.items() if isinstance(spec, motion_schema.Recording)}
    recorded, traces = recorded_motions(recordings, scenario.duration, files)
    motions = {axis: recorded.get(axis) or _made_up(scenario, axis) for axis in specs}
    moving = {"x", *(axis for axis, spec in specs.items() if spec.kind != "still")}
    cautions = [
        f"deck.{axis}, from {Path(trace.spec.file).name}: {caution}"
        for axis, trace in traces.items()
        for caution in trace.cautions
    ]
    vessel = {}
    if sea:
        response, doubts = sea_response(sea, scenario.seed, files)
        vessel = vessel_facts(load_vessel(sea, files), doubts)
        seaway = Seaway(response, sea.ramp)
        cautions = cautions + doubts
        for index in PLANAR if planar else range(len(AXES)):
            motions[AXES[index]] = basic.Sum((motions[AXES[index]], SeaAxis(seaway, index)))
            moving.add(AXES[index])
    return DeckMotions(
        {axis: motions[axis] for axis in JOINT_ORDER if axis in moving}, traces, vessel, cautions
    )


def _made_up(scenario: Scenario, axis: str) -> basic.Motion:
    spec = scenario.deck.motion(axis)
    match spec:
        case motion_schema.Sine():
            return Sines(((spec.amplitude, spec.period, spec.phase),))
        case motion_schema.SumOfSines():
            return Sines(tuple((term.amplitude, term.period, term.phase) for term in spec.terms))
        case motion_schema.Irregular():
            seed = (scenario.seed if spec.seed is None else spec.seed, _STREAMS.index(axis))
            return jonswap.Jonswap(spec.significant_height, spec.peak_period, spec.gamma, seed)
        case motion_schema.Profile():
            times, accelerations = np.array(spec.accelerations).T
            return from_accelerations(times, accelerations, spec.speed)
    return Sines()


def told_motion(scenario: Scenario, axis: str, motion: basic.Motion) -> basic.Motion:
    """With the errors of the controller's preview."""
    table = scenario.controller
    lead = table.deck_phase_error / (2 * np.pi) * _main_period(scenario, axis)
    return basic.Distorted(motion, table.deck_amplitude_scale, table.deck_period_scale, lead)


def check_tilt(trajectory: DeckTrajectory, ticks: int, at_sea: bool) -> None:
    for axis in (ROLL, PITCH):
        steepest = np.abs(trajectory.values[axis, POSITION, trajectory.first :][:ticks]).max()
        if steepest > _STEEPEST:
            raise InputError(
                f"deck.{AXES[axis]} reaches {steepest:.3g} rad, past the limit of {_STEEPEST:g}; "
                f"{'the sea is too high for this vessel' if at_sea else 'is it in degrees?'}"
            )


def _main_period(scenario: Scenario, axis: str) -> float:
    """The period that turns a phase error into a time."""
    spec = scenario.deck.motion(axis)
    match spec:
        case motion_schema.Sine():
            return spec.period
        case motion_schema.SumOfSines():
            return max(spec.terms, key=lambda term: abs(term.amplitude)).period
        case motion_schema.Irregular():
            return spec.peak_period
    return scenario.deck.sea.peak_period if scenario.deck.sea else scenario.gait.step_period
