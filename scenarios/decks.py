"""A scenario's deck as motions: the true ones, and those that the controller is told."""

import numpy as np

from sealegs.errors import InputError
from sealegs.models.deck import AXES, JOINT_ORDER, PITCH, POSITION, ROLL, Track
from sealegs.models.motions import basic, jonswap
from sealegs.scenarios import motion_schema
from sealegs.scenarios.files import Files
from sealegs.scenarios.recordings.conditioning import Trace
from sealegs.scenarios.recordings.recording import recorded_motions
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


def moving_axes(scenario: Scenario) -> tuple[str, ...]:
    """Those that get a joint."""
    return tuple(axis for axis in JOINT_ORDER if axis == "x" or scenario.deck.motion(axis).kind != "still")


def true_motions(scenario: Scenario, files: Files) -> tuple[dict[str, basic.Motion], dict[str, Trace]]:
    """Of each axis that has a joint, and how the recorded ones were made."""
    specs = {axis: scenario.deck.motion(axis) for axis in moving_axes(scenario)}
    recordings = {axis: spec for axis, spec in specs.items() if isinstance(spec, motion_schema.Recording)}
    recorded, traces = recorded_motions(recordings, scenario.duration, files)
    return {axis: recorded.get(axis) or _made_up(scenario, axis) for axis in specs}, traces


def _made_up(scenario: Scenario, axis: str) -> basic.Motion:
    spec = scenario.deck.motion(axis)
    match spec:
        case motion_schema.Sine():
            return basic.Sines(((spec.amplitude, spec.period, spec.phase),))
        case motion_schema.SumOfSines():
            return basic.Sines(tuple((term.amplitude, term.period, term.phase) for term in spec.terms))
        case motion_schema.Irregular():
            seed = (scenario.seed if spec.seed is None else spec.seed, _STREAMS.index(axis))
            return jonswap.Jonswap(spec.significant_height, spec.peak_period, spec.gamma, seed)
        case motion_schema.Profile():
            times, accelerations = np.array(spec.accelerations).T
            return basic.from_accelerations(times, accelerations, spec.speed)
    return basic.Sines()


def told_motion(scenario: Scenario, axis: str, motion: basic.Motion) -> basic.Motion:
    """With the errors of the controller's preview."""
    table = scenario.controller
    lead = table.deck_phase_error / (2 * np.pi) * _main_period(scenario, axis)
    return basic.Distorted(motion, table.deck_amplitude_scale, table.deck_period_scale, lead)


def check_tilt(track: Track, ticks: int) -> None:
    for axis in (ROLL, PITCH):
        steepest = np.abs(track.values[axis, POSITION, track.first :][:ticks]).max()
        if steepest > _STEEPEST:
            raise InputError(
                f"deck.{AXES[axis]} reaches {steepest:.3g} rad, past the limit of {_STEEPEST:g}; "
                f"is it in degrees?"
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
    return scenario.gait.step_period
