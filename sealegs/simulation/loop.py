"""The physics loop, compiled. Built-in laws run inside it, and Python controllers run between its calls."""

from typing import Any, NamedTuple

import numpy as np

from sealegs.arrays import DOFS, MOTORS, Array
from sealegs.controllers.walker import SAME_TIME, Signals, control
from sealegs.jit import entry, kernel, record
from sealegs.linalg import assign, clip
from sealegs.models import engine
from sealegs.pinning import Pinned, unpin
from sealegs.simulation.judge import (
    CONTROLLER_ERROR,
    SINGULAR_LEG,
    UPRIGHT,
    Judge,
    call_fall,
    check_numbers,
    switch_stance,
    watch,
)


@record
class Clock:
    tick: int  # the physics step in progress
    ticks: int
    timestep: float  # s
    control_period: float  # s
    controls: int  # calls of the controller so far
    hide_deck: bool
    sensed_model: int  # addresses of the nominal plant that a Python controller is shown, or zero
    sensed_data: int


class Log(NamedTuple):
    """A row for each physics step, or one row that every step overwrites."""

    qpos: Array
    qvel: Array
    ctrl: Array
    snapshots: np.ndarray


class Rig(NamedTuple):
    clock: Clock
    plant: Signals
    sensed: Signals
    judge: Judge
    log: Log
    inputs: Array  # [tick, control after the motors']
    friction: Array  # [tick]
    pair_friction: Array  # the plant's
    noise: Array  # [tick, position or velocity, coordinate]; no rows without noise
    in_transit: Array  # a ring of motor commands, one longer than the actuation delay
    limits: Array  # [motor, low or high], in units of control


@kernel
def begin_tick(rig: Rig) -> bool:
    """Apply the scenario's inputs and run mj_step1. Returns whether the controller is due."""
    clock = rig.clock
    for i in range(rig.inputs.shape[1]):
        rig.plant.ctrl[MOTORS + i] = rig.inputs[clock.tick, i]
    for foot in range(2):
        rig.pair_friction[foot, 0] = rig.pair_friction[foot, 1] = rig.friction[clock.tick]
    engine.mj_step1(rig.judge.model, rig.judge.data)
    due = clock.tick * clock.timestep >= clock.controls * clock.control_period - SAME_TIME
    if due:
        clock.controls += 1
        _sense(rig)
    return due


@kernel
def _sense(rig: Rig) -> None:
    """Show the controller a copy of the state, so that it cannot touch the plant."""
    clock, plant, sensed = rig.clock, rig.plant, rig.sensed
    for j in range(DOFS if clock.hide_deck else len(plant.qpos)):
        sensed.qpos[j], sensed.qvel[j] = plant.qpos[j], plant.qvel[j]
    if len(rig.noise):
        for j in range(DOFS):
            sensed.qpos[j] += rig.noise[clock.tick, 0, j]
            sensed.qvel[j] += rig.noise[clock.tick, 1, j]
    if clock.sensed_data:
        engine.mj_step1(clock.sensed_model, clock.sensed_data)
    assign(sensed.sensordata, plant.sensordata)


@kernel
def end_tick(rig: Rig) -> bool:
    """Pass the command through the drives, run mj_step2 and judge. Returns whether the episode goes on."""
    clock, plant, log, slots = rig.clock, rig.plant, rig.log, len(rig.in_transit)
    for slot in range(slots if clock.tick == 0 else 1):
        assign(rig.in_transit[(clock.tick + slot) % slots], rig.sensed.ctrl)
    for motor in range(MOTORS):
        command = rig.in_transit[(clock.tick + 1) % slots, motor]
        plant.ctrl[motor] = clip(command, rig.limits[motor, 0], rig.limits[motor, 1])
    row = clock.tick % len(log.qpos)
    assign(log.qpos[row], plant.qpos)
    assign(log.qvel[row], plant.qvel)
    assign(log.ctrl[row], plant.ctrl)
    engine.mj_step2(rig.judge.model, rig.judge.data)
    watch(rig.judge, clock.tick, log.qpos[row], log.qvel[row], plant.sensordata, len(log.qpos) > 1)
    log.snapshots[row] = rig.judge.now
    switch_stance(rig.judge)
    check_numbers(rig.judge, plant.qvel)
    clock.tick += 1
    return rig.judge.tally.verdict == UPRIGHT and clock.tick < clock.ticks


@kernel
def _command_is_finite(rig: Rig) -> bool:
    finite = True
    for motor in range(MOTORS):
        finite &= np.isfinite(rig.sensed.ctrl[motor])
    if not finite:
        rig.judge.tally.verdict = CONTROLLER_ERROR
    return finite


@entry
def run_law(rig: Rig, law: Any, until: int) -> bool:
    """Run a built-in law up to tick `until`. Returns whether the episode goes on."""
    while rig.clock.tick < until:
        if begin_tick(rig):
            if not control(law, rig.sensed, rig.clock.tick * rig.clock.timestep):
                call_fall(rig.judge, SINGULAR_LEG)
                return False
            rig.judge.now.planned_step = law.walker.stride.step
        if not (_command_is_finite(rig) and end_tick(rig)):
            return False
    return True


@entry
def advance(pinned: Pinned, planned_step: float, singular: bool) -> int:
    """Apply the sensed data's command until the controller is due. Returns that tick, or −1 at the end."""
    (rig,) = unpin(pinned)
    if rig.clock.controls:
        rig.judge.now.planned_step = planned_step
        if singular:
            call_fall(rig.judge, SINGULAR_LEG)
        if singular or not (_command_is_finite(rig) and end_tick(rig)):
            return -1
    while not begin_tick(rig):
        if not end_tick(rig):
            return -1
    return rig.clock.tick
