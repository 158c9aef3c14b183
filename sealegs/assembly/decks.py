"""A scenario's deck as motions: the true ones, and the preview that the controller is given."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sealegs.assembly.seas import sea_response, vessel_facts
from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.models.deck.kinematics import AXES, JOINT_ORDER, PITCH, PLANAR, ROLL
from sealegs.models.deck.motions.axis import AxisContext
from sealegs.models.deck.motions.recording import Recording
from sealegs.models.deck.motions.signals import Distorted, Motion, Sum
from sealegs.models.deck.trajectory import POSITION, DeckTrajectory
from sealegs.models.sea.seaway import SeaAxis, Seaway
from sealegs.readers.recordings.conditioning import Trace
from sealegs.readers.recordings.motions import recorded_motions
from sealegs.readers.vessels.loading import load_vessel
from sealegs.scenarios.schema import DeckTable, Scenario

_STEEPEST = 1.0  # rad


class DeckMotions(NamedTuple):
    by_axis: dict[str, Motion]  # of those that have a joint, in the joints' order
    traces: dict[str, Trace]  # how the recorded ones were made
    vessel: dict[str, Any]  # what is known of it, if there is one
    cautions: list[str]


def true_motions(deck: DeckTable, duration: float, seed: int, planar: bool, files: Files) -> DeckMotions:
    tables = {axis: deck.motion(axis) for axis in JOINT_ORDER}
    recordings = {axis: table for axis, table in tables.items() if isinstance(table, Recording)}
    recorded, traces = recorded_motions(recordings, duration, files)
    motions = {axis: table.build(AxisContext(axis, seed, recorded)) for axis, table in tables.items()}
    moving = {"x", *(axis for axis, table in tables.items() if table.kind != "still")}
    cautions = [
        f"deck.{axis}, from {Path(trace.spec.file).name}: {caution}"
        for axis, trace in traces.items()
        for caution in trace.cautions
    ]
    vessel = {}
    if deck.sea:
        response, sea_cautions = sea_response(deck.sea, seed, files)
        vessel = vessel_facts(load_vessel(deck.sea, files), sea_cautions)
        seaway = Seaway(response, deck.sea.ramp)
        cautions += sea_cautions
        for index in PLANAR if planar else range(len(AXES)):
            motions[AXES[index]] = Sum((motions[AXES[index]], SeaAxis(seaway, index)))
            moving.add(AXES[index])
    by_axis = {axis: motions[axis] for axis in JOINT_ORDER if axis in moving}
    return DeckMotions(by_axis, traces, vessel, cautions)


def previewed_motion(scenario: Scenario, axis: str, motion: Motion) -> Motion:
    """An axis's motion with the errors of the controller's preview."""
    table = scenario.controller
    sea = scenario.deck.sea
    period = scenario.deck.motion(axis).main_period or (sea.peak_period if sea else scenario.gait.step_period)
    lead = table.deck_phase_error / (2 * np.pi) * period
    return Distorted(motion, table.deck_amplitude_scale, table.deck_period_scale, lead)


def check_tilt(trajectory: DeckTrajectory, ticks: int, at_sea: bool) -> None:
    for axis in (ROLL, PITCH):
        steepest = np.abs(trajectory.values[axis, POSITION, trajectory.first :][:ticks]).max()
        if steepest > _STEEPEST:
            raise InputError(
                f"deck.{AXES[axis]} reaches {steepest:.3g} rad, past the limit of {_STEEPEST:g}; "
                f"{'the sea is too high for this vessel' if at_sea else 'is it in degrees?'}"
            )
