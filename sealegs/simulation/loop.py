"""The physics loop, compiled. Built-in laws run inside it, and Python controllers run between its calls."""

from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.compiled import engine
from sealegs.compiled.jit import entry, kernel, record
from sealegs.compiled.linalg import assign
from sealegs.compiled.pinning import Pinned, call_law, unpin
from sealegs.compiled.stages import run_stages
from sealegs.controllers.protocol import SAME_TIME, Signals
from sealegs.judging.falls import CONTROLLER_ERROR, SINGULAR_LEG, UPRIGHT, declare_fall
from sealegs.judging.judge import Judge, check_numbers, judge_step
from sealegs.models.actuators.actuator import Actuation
from sealegs.planners.route import Steering, steer
from sealegs.simulation.sensors import Sensing, read_truth, show_reading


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
    steering: Steering
    sensing: Sensing
    actuation: Actuation
    judge: Judge
    log: Log
    # The addresses of stages:
    sensor_stages: np.ndarray
    plant_stages: np.ndarray  # the deck's servo, the disturbances and the actuator models
    law: np.ndarray  # none for a controller in Python


@kernel
def begin_tick(loop: Loop) -> bool:
    """Take a reading if the controller is due. Returns whether it is."""
    clock = loop.clock
    now = loop.judge.now
    time = clock.tick * clock.timestep
    due = time >= clock.calls * clock.period - SAME_TIME
    if due or len(loop.sensor_stages):
        read_truth(loop.sensing)
        run_stages(loop.sensor_stages, clock.tick)
    if due:
        clock.calls += 1
        steer(now.command, loop.steering, loop.judge.path.route, time, now.place)
        assign(loop.sensed.command, now.command)
        show_reading(loop.sensing, loop.sensed)
    return due


@kernel
def end_tick(loop: Loop) -> bool:
    """Apply the controller's commands and the disturbances, step and judge. Returns whether to go on."""
    clock = loop.clock
    plant = loop.plant
    log = loop.log
    judge = loop.judge
    for i in range(len(loop.actuation.ctrl)):
        loop.actuation.ctrl[i] = loop.sensed.ctrl[i]
        loop.actuation.commands[i] = loop.sensed.drives[i]
    run_stages(loop.plant_stages, clock.tick)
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
    judge_step(judge, clock.tick, log.qpos[row], log.qvel[row], kept)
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
def _commands_are_finite(sent: Signals) -> bool:
    total = 0.0
    for i, drive in enumerate(sent.drives):
        if drive.on:
            total += drive.target + drive.target_speed + drive.kp + drive.kd + drive.torque
        else:
            total += sent.ctrl[i]
    return bool(np.isfinite(total))


@kernel
def _accept(loop: Loop, regular: bool, planned_step: float) -> bool:
    """Take the controller's answer. Returns whether it can be applied."""
    if not regular:
        declare_fall(loop.judge.falls.balance, SINGULAR_LEG)
        return False
    loop.judge.now.planned_step = planned_step
    finite = _commands_are_finite(loop.sensed)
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
                regular, planned_step = call_law(loop.law[stage, 0], loop.law[stage, 1], time)
        answered = clock.waiting
        clock.waiting = False
        if (answered and not _accept(loop, regular, planned_step)) or not end_tick(loop):
            return -1
        if clock.tick == clock.pause:
            return clock.tick
