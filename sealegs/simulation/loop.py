"""The physics loop, compiled. Built-in laws run inside it, and Python controllers run between its calls."""

from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.compiled import engine
from sealegs.compiled.jit import entry, kernel, record
from sealegs.compiled.linalg import assign
from sealegs.compiled.pinning import Pinned, call_native, unpin
from sealegs.controllers.protocol import SAME_TIME, Signals
from sealegs.judging.falls import CONTROLLER_ERROR, SINGULAR_LEG, UPRIGHT, call_fall
from sealegs.judging.judge import Judge, check_numbers, watch
from sealegs.simulation.drives import Drives, drive, is_finite
from sealegs.simulation.inputs import Inputs, apply_inputs, give_command
from sealegs.simulation.sensors import Sensors, sense, take_reading


@record
class Clock:
    tick: int  # the physics step in progress
    ticks: int
    pause: int  # the tick at which to hand back to Python, to report progress
    timestep: float  # s
    period: float  # s between the controller's calls
    calls: int
    runge_kutta: bool
    waiting: bool  # for a Python controller's answer, in the middle of a tick


class Log(NamedTuple):
    """A row for each physics step that is kept, and a last one that the others overwrite."""

    qpos: Array
    qvel: Array
    act: Array
    ctrl: Array
    torque: Array
    snapshots: np.ndarray


class Loop(NamedTuple):
    clock: Clock
    plant: Signals
    sensed: Signals
    act: Array  # the plant's
    inputs: Inputs
    sensors: Sensors
    drives: Drives
    judge: Judge
    log: Log
    law: np.ndarray  # the `native` of each stage of a compiled law; no rows for a controller in Python


@kernel
def begin_tick(loop: Loop) -> bool:
    """Take a reading if the controller is due. Returns whether it is."""
    clock = loop.clock
    now = loop.judge.now
    take_reading(loop.sensors, clock.tick, loop.plant)
    due = clock.tick * clock.timestep >= clock.calls * clock.period - SAME_TIME
    if due:
        clock.calls += 1
        give_command(loop.inputs, clock.tick, now.place, now.command)
        assign(loop.sensed.command, now.command)
        sense(loop.sensors, clock.tick, loop.sensed)
    return due


@kernel
def end_tick(loop: Loop) -> bool:
    """Apply the inputs and the controller's commands, step and judge. Returns whether the episode goes on."""
    clock = loop.clock
    plant = loop.plant
    log = loop.log
    judge = loop.judge
    apply_inputs(loop.inputs, clock.tick, plant)
    drive(loop.drives, clock.tick, loop.sensed, plant)
    row = min(clock.tick, len(log.qpos) - 1)
    kept = row < len(log.qpos) - 1
    assign(log.qpos[row], plant.qpos)
    assign(log.qvel[row], plant.qvel)
    assign(log.act[row], loop.act)
    # A Runge–Kutta step would leave the derived values of its last stage, and not of the state before it.
    if clock.runge_kutta:
        engine.mj_forward(judge.model, judge.data)
    else:
        engine.mj_step(judge.model, judge.data)
    watch(judge, clock.tick, log.qpos[row], log.qvel[row], kept)
    if kept:
        assign(log.ctrl[row], plant.ctrl)
        for i, dof in enumerate(judge.effort.driven):
            log.torque[row, i] = judge.effort.torques[dof]
        log.snapshots[row] = judge.now
    if clock.runge_kutta:
        engine.mj_step(judge.model, judge.data)
    check_numbers(judge, plant.qvel)
    clock.tick += 1
    return judge.falls.balance.verdict == UPRIGHT and clock.tick < clock.ticks


@kernel
def _accept(loop: Loop, regular: bool, planned_step: float) -> bool:
    """Take the controller's answer. Returns whether it can be applied."""
    if not regular:
        call_fall(loop.judge.falls.balance, SINGULAR_LEG)
        return False
    loop.judge.now.planned_step = planned_step
    finite = is_finite(loop.drives, loop.sensed)
    if not finite:
        loop.judge.falls.balance.verdict = CONTROLLER_ERROR
    return finite


@entry
def advance(pinned: Pinned, planned_step: float, singular: bool) -> int:
    """Take the controller's answer, and go on until Python is wanted. Returns that tick, or −1 at the end.

    Python is wanted whenever the controller is due; or, with a compiled law, at the clock's `pause`.
    """
    (loop,) = unpin(pinned)
    clock = loop.clock
    regular = not singular
    while True:
        if not clock.waiting and begin_tick(loop):
            clock.waiting = True
            if not len(loop.law):
                return clock.tick
            for stage in range(len(loop.law)):
                time = clock.tick * clock.timestep
                regular, planned_step = call_native(loop.law[stage, 0], loop.law[stage, 1], time)
        answered = clock.waiting
        clock.waiting = False
        if (answered and not _accept(loop, regular, planned_step)) or not end_tick(loop):
            return -1
        if clock.tick == clock.pause:
            return clock.tick
