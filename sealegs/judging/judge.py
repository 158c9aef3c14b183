"""Watch the plant at every physics step.

The judge reads the true state and takes nothing from the controller, so every controller is scored alike.
"""

import copy
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.compiled import engine
from sealegs.compiled.jit import dtype, kernel, new
from sealegs.compiled.linalg import assign
from sealegs.compiled.vectors import store
from sealegs.judging.contacts import Contacts, ContactTotals, make_contacts, track_contact
from sealegs.judging.deck_kinematics import DeckKinematics, attitude, in_world, make_deck_kinematics
from sealegs.judging.edge import is_over_the_edge
from sealegs.judging.effort import Effort, Peaks, make_effort, measure_effort, measure_strain
from sealegs.judging.falls import DIVERGED, OVER_THE_EDGE, FallDetector, detect_fall, make_fall_detector
from sealegs.judging.loads import Loads, make_loads, measure_loads
from sealegs.judging.path_log import PathLog, PathStats, log_path, make_path_log
from sealegs.judging.snapshot import Snapshot
from sealegs.judging.tolerances import TaskTable
from sealegs.models.component import Context
from sealegs.models.deck.kinematics import deck_places
from sealegs.models.deck.servo import deck_axes
from sealegs.models.deck.trajectory import POSITION, DeckTrajectory
from sealegs.models.plant import foot_force_places

SETTLING_STEPS = 5  # that the error figures leave out

_FASTEST = 1e4  # m/s or rad/s
_SHORTEST_STEP = 0.01  # s, which sizes the table of steps


class Judge(NamedTuple):
    kinematics: DeckKinematics
    contacts: Contacts
    path: PathLog
    effort: Effort
    loads: Loads
    falls: FallDetector
    outline: Array  # empty where the edge is not judged
    now: Snapshot
    landings: np.ndarray  # a Snapshot for each of the contacts' steps
    command: DeckTrajectory
    deck_positions: np.ndarray  # in qpos, of each axis, or −1
    deck_dofs: np.ndarray
    deck_errors: Array  # the largest on each axis
    model: int
    data: int
    warnings: np.ndarray
    subtree_linvel: Array
    subtree_angmom: Array


class Measurements(NamedTuple):
    """A copy of what the judge has seen so far."""

    verdict: int
    contact_totals: ContactTotals
    steps: np.ndarray  # `Step`s, in the order of their landings
    landings: np.ndarray
    feet: np.ndarray  # `Foot`s
    foot_names: Sequence[str]
    travel: PathStats
    samples: np.ndarray
    peaks: Peaks
    loads: np.ndarray  # `LoadPeak`s
    deck_error: float


def make_judge(
    context: Context,
    route: np.ndarray,
    com_height: float,
    tolerances: TaskTable,
    deck: DeckTrajectory,
    outline: Array,
) -> Judge:
    robot = context.robot
    model = context.model
    data = context.data
    weight = model.body_subtreemass[robot.base.root] * robot.gravity
    feet = len(robot.feet)
    most_steps = int(context.ticks * context.timestep / _SHORTEST_STEP) + 1
    forces = data.sensordata[foot_force_places(model)].reshape(-1, 3)
    return Judge(
        make_deck_kinematics(robot, data),
        make_contacts(robot, weight, context.timestep, most_steps, forces),
        make_path_log(route, com_height, context.timestep, context.scenario_ticks, context.ticks),
        make_effort(robot, data, tolerances.joint_overrun),
        make_loads(context, weight, tolerances),
        make_fall_detector(robot, data),
        outline,
        new(Snapshot, feet, planned_step=np.nan),
        np.zeros(most_steps, dtype(Snapshot, feet)),
        deck,
        deck_places(deck_axes(model), robot.model.nq),
        deck_places(deck_axes(model), robot.model.nv),
        np.zeros(len(deck.values)),
        model._address,
        data._address,
        data.warning.number,
        data.subtree_linvel,
        data.subtree_angmom,
    )


def measurements_of(judge: Judge, foot_names: Sequence[str]) -> Measurements:
    contact_totals = copy.deepcopy(judge.contacts.totals)
    travel = copy.deepcopy(judge.path.travel)
    order = np.argsort(judge.landings["time"][: contact_totals.steps], kind="stable")
    return Measurements(
        int(judge.falls.balance.verdict),
        contact_totals,
        judge.contacts.steps[order],
        judge.landings[order],
        judge.contacts.feet.copy(),
        foot_names,
        travel,
        judge.path.samples[: travel.samples],
        copy.deepcopy(judge.effort.peaks),
        judge.loads.peaks.copy(),
        float(judge.deck_errors.max()),
    )


@kernel
def judge_step(judge: Judge, tick: int, qpos: Array, qvel: Array, in_full: bool) -> None:
    """Judge the step from `qpos` and `qvel`. MuJoCo's derived values are of that state."""
    now = judge.now
    contacts = judge.contacts
    totals = judge.contacts.totals
    now.time = tick * totals.timestep
    now.stance = totals.latest
    log_path(judge.path, judge.kinematics, now, tick, totals.steps >= SETTLING_STEPS)
    if in_full:
        _take_snapshot(judge, qpos, qvel)
    for foot in range(len(contacts.feet)):
        step = track_contact(contacts, judge.kinematics, foot, now.time)
        if step >= 0:
            _record_landing(judge, foot, step, qpos, qvel)
    now.slip = contacts.feet[now.stance].slip
    measure_effort(judge.effort, qvel, totals.timestep)
    measure_strain(judge.effort, qpos, contacts.forces, now.time)
    measure_loads(judge.loads, contacts.forces, tick, now.time)
    for axis, place in enumerate(judge.deck_positions):
        if place >= 0:
            error = abs(qpos[place] - judge.command.values[axis, POSITION, judge.command.first + tick])
            judge.deck_errors[axis] = max(judge.deck_errors[axis], error)
    detect_fall(
        judge.falls, judge.kinematics, contacts, judge.path.travel, judge.effort.peaks.fastest, now.time
    )
    # Past the end, the route itself may lead off the deck.
    ticks_left = judge.path.travel.last_tick - tick
    due = len(judge.outline) > 0 and ticks_left >= 0 and ticks_left % judge.path.travel.sample_ticks == 0
    if due and is_over_the_edge(judge.outline, judge.kinematics, contacts):
        judge.falls.balance.verdict = OVER_THE_EDGE


@kernel
def _record_landing(judge: Judge, foot: int, step: int, qpos: Array, qvel: Array) -> None:
    """Record a step, measured from the stance foot, or from its neighbour if that is the one that lands."""
    feet = judge.contacts.feet
    stance = judge.now.stance
    _take_snapshot(judge, qpos, qvel)
    judge.landings[step] = judge.now
    other = (foot + 1) % len(feet) if stance == foot else stance
    judge.landings[step].stance = other
    judge.landings[step].slip = feet[other].slip


@kernel
def check_numbers(judge: Judge, qvel: Array) -> None:
    """Stop before MuJoCo is handed a state that it would warn about."""
    sound = True
    for velocity in qvel:
        sound &= abs(velocity) < _FASTEST
    for count in judge.warnings:
        sound &= count == 0
    if not sound:
        judge.falls.balance.verdict = DIVERGED


@kernel
def _take_snapshot(judge: Judge, qpos: Array, qvel: Array) -> None:
    now = judge.now
    kinematics = judge.kinematics
    engine.mj_subtreeVel(judge.model, judge.data)
    attitude(kinematics, now.attitude)
    now.friction = judge.falls.friction[0, 0]
    for axis in range(len(now.deck)):
        if judge.deck_dofs[axis] >= 0:
            now.deck[axis] = qpos[judge.deck_positions[axis]]
            now.deck_velocity[axis] = qvel[judge.deck_dofs[axis]]
    assign(now.com, kinematics.subtree_com[kinematics.root])
    assign(now.com_velocity, judge.subtree_linvel[kinematics.root])
    assign(now.spin, judge.subtree_angmom[kinematics.root])
    for foot, sole in enumerate(kinematics.soles):
        x, y, z = in_world(kinematics, sole.body, sole.position)
        store(now.feet[foot], (x, y, z - sole.radius))
        assign(now.forces[foot], judge.contacts.forces[foot])
