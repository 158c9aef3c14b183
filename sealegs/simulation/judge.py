"""Watch the plant: find footsteps, measure slip and effort, and call a fall.

The judge reads the true state and takes nothing from the controller, so every controller is scored alike.
"""

import math
from typing import Annotated, NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import Array, Pair, PerAxis, Vector
from sealegs.assembly.experiment import Experiment
from sealegs.compiled import engine
from sealegs.compiled.jit import dtype, kernel, new, record
from sealegs.compiled.vectors import store, triple
from sealegs.models.deck import POSITION, Track, deck_places
from sealegs.models.feet import FEET, heights
from sealegs.models.specs import posed
from sealegs.planners.route import place_at, turned
from sealegs.simulation.gauge import (
    Gauge,
    attitude,
    base_axis,
    in_world,
    locate,
    make_gauge,
    on_deck,
    survey_feet,
)

UPRIGHT, SLIP, SINGULAR_LEG, TRUNK_DOWN, DIVERGED, CONTROLLER_ERROR = range(6)
CAUSES = (None, "slip", "singular leg", "trunk down", "diverged", "controller error")
SETTLING_STEPS = 5  # that the error figures leave out

_LIFTED = 0.005  # m that a foot must rise for its next contact to be a landing, and not a bounce
_FATAL_SLIP = (
    0.25  # leg lengths in one stance of a point foot; a robot with soles drags one that far and walks on
)
_TELLING_SLIP = 0.05  # leg lengths over the last two stances; the fall that follows is put down to slip
_SUNK = 0.95  # of the commanded height; a slip that begins lower follows a collapse, and is not its cause
_LOWEST_COM = 0.5  # of the commanded height
_STEEPEST_TRUNK = math.cos(1.0)
_HIGH_JOINT = 0.2  # leg lengths above the sole; a leg's joints above this are its hip and knee
_PROPPED, _PROPPED_FOR = (
    0.2,
    0.05,
)  # body weights that the deck bears other than through the feet, and seconds
_FASTEST = 1e4  # m/s or rad/s
_MARK_EVERY = 0.02  # s
_SHORTEST_STEP = 0.01  # s, which sizes the table of steps

PerFoot = Annotated[Array, (2, 3)]


@record
class Snapshot:
    """The true state before one physics step, in the world frame, with the forces during that step."""

    time: float
    stance: int  # the foot that landed last, before this step
    com: Vector
    com_velocity: Vector
    spin: Vector  # L_CoM
    attitude: Vector  # the base's roll, pitch and yaw
    place: Vector  # on the deck: x and y under the CoM, and the base's heading
    feet: PerFoot  # the middle of each sole, or the lowest point of a round foot
    forces: PerFoot  # N, from the deck
    deck: PerAxis
    deck_velocity: PerAxis
    command: Vector
    planned_step: float  # m, for display only; NaN where the controller does not tell
    slip: float  # m, the farthest that the stance foot has slid


@record
class Mark:
    """Enough of the state, now and then, to judge the task by."""

    time: float
    place: Vector
    height: float  # of the CoM
    uprightness: float  # the cosine of the base's tilt


@record
class Tally:
    verdict: int
    steps: int
    marks: int
    marked_ticks: int  # between marks
    last_tick: int
    com_height: float  # m, the command
    leg_length: float  # m
    fatal_slip: float  # m
    weight: float  # N
    timestep: float
    height: float  # m, of the CoM above the deck
    clearances: Pair  # m, of each foot
    lifted: Pair  # 1 once a foot has left the deck
    unloaded: bool  # the foot that landed before the stance foot has since carried no load
    slid: Pair  # m along the deck
    earlier_slip: float  # m, in the stance before
    sank_first: bool  # the CoM was already low when the slip began
    propped: float  # s for which more than the feet has rested on the deck
    slip_max: float
    torque_max: float
    joint_speed_max: float
    power_max: float  # W, at one joint
    work: float  # J, of the motors, counting braking as work too
    height_error_max: float
    deck_error_max: float
    travelled: Pair  # m along the deck, ahead and to the left as the route points


class Judge(NamedTuple):
    gauge: Gauge
    command: Track
    route: np.ndarray
    deck_positions: np.ndarray  # in qpos, of each axis, or −1
    deck_dofs: np.ndarray
    driven: np.ndarray  # coordinates
    high_joints: np.ndarray
    now: Snapshot
    tally: Tally
    landings: np.ndarray  # a Snapshot for each footstep
    trail: np.ndarray  # of Marks, one of them at the scenario's end
    model: int
    data: int
    warnings: np.ndarray
    forces: Array  # the deck's on each foot; then on the whole robot, where more than its feet can touch
    xanchor: Array
    subtree_linvel: Array
    subtree_angmom: Array
    qfrc_actuator: Array


def make_judge(experiment: Experiment, model: mujoco.MjModel, data: mujoco.MjData, ticks: int) -> Judge:
    robot, scenario = experiment.robot, experiment.scenario
    upright, joints = posed(robot.model, robot.upright), np.array(robot.legs[0] + robot.legs[1])
    high = upright.xanchor[joints, 2] > heights(robot.points, upright).min() + _HIGH_JOINT * robot.leg_length
    every = max(1, round(_MARK_EVERY / scenario.physics.timestep))
    tally = new(
        Tally,
        marked_ticks=every,
        last_tick=scenario.ticks - 1,
        com_height=experiment.com_height,
        leg_length=robot.leg_length,
        fatal_slip=_FATAL_SLIP * robot.leg_length if robot.five_link else math.inf,
        weight=model.body_subtreemass[robot.base.root] * robot.gravity,
        timestep=scenario.physics.timestep,
    )
    return Judge(
        make_gauge(robot, data),
        experiment.track,
        experiment.route,
        deck_places(experiment.axes, robot.model.nq),
        deck_places(experiment.axes, robot.model.nv),
        robot.motors.driven,
        joints[high | robot.five_link],
        new(Snapshot, planned_step=np.nan),
        tally,
        np.zeros(int(ticks * scenario.physics.timestep / _SHORTEST_STEP) + 1, dtype(Snapshot)),
        np.zeros(ticks // every + 2, dtype(Mark)),
        model._address,
        data._address,
        data.warning.number,
        data.sensordata[model.sensor(f"{FEET[0]}_force").adr[0] :],
        *(getattr(data, name) for name in Judge._fields[-4:]),
    )


@kernel
def watch(judge: Judge, tick: int, qpos: Array, qvel: Array, in_full: bool) -> None:
    """Judge the step from `qpos` and `qvel`. MuJoCo's derived values are of that state."""
    now, tally = judge.now, judge.tally
    now.time = tick * tally.timestep
    _follow(judge, tick)
    _measure_slip(judge)
    landed = _has_landed(judge, 1 - now.stance)
    relanded = _has_landed(judge, now.stance) and not tally.unloaded and tally.steps > 0
    if in_full or landed or relanded:
        take_snapshot(judge, qpos, qvel)
    _measure_effort(judge, tick, qpos, qvel)
    if relanded:  # the other foot never left, so the earlier contact was a scuff and this is the step
        judge.landings[tally.steps - 1] = now
        judge.landings[tally.steps - 1].stance = 1 - now.stance
    elif landed and tally.steps < len(judge.landings):
        judge.landings[tally.steps] = now
        tally.steps += 1
    if _is_down(judge):
        call_fall(judge, TRUNK_DOWN)
    elif now.slip > tally.fatal_slip:
        call_fall(judge, SLIP)


@kernel
def switch_stance(judge: Judge) -> None:
    """After `watch`, and after its snapshot has been saved: start the next stance if a foot has landed."""
    now, tally = judge.now, judge.tally
    if tally.steps > 0:
        over = judge.landings[tally.steps - 1].stance == now.stance
    else:  # from standing, either foot may go first
        over = tally.lifted[now.stance] > 0 and not tally.unloaded
    if over:
        now.stance, tally.earlier_slip = 1 - now.stance, now.slip
        now.slip, tally.slid[0], tally.slid[1], tally.unloaded = 0.0, 0.0, 0.0, False


@kernel
def check_numbers(judge: Judge, qvel: Array) -> None:
    """Stop before MuJoCo is handed a state that it would warn about."""
    sound = True
    for velocity in qvel:
        sound &= abs(velocity) < _FASTEST
    for count in judge.warnings:
        sound &= count == 0
    if not sound:
        judge.tally.verdict = DIVERGED


@kernel
def call_fall(judge: Judge, cause: int) -> None:
    if _is_slipping(judge):
        cause = TRUNK_DOWN if judge.tally.sank_first else SLIP
    judge.tally.verdict = cause


@kernel
def _is_slipping(judge: Judge) -> bool:
    return judge.now.slip + judge.tally.earlier_slip > _TELLING_SLIP * judge.tally.leg_length


@kernel
def take_snapshot(judge: Judge, qpos: Array, qvel: Array) -> None:
    now, gauge = judge.now, judge.gauge
    engine.mj_subtreeVel(judge.model, judge.data)
    attitude(gauge, now.attitude)
    for axis in range(len(now.deck)):
        if judge.deck_dofs[axis] >= 0:
            now.deck[axis], now.deck_velocity[axis] = (
                qpos[judge.deck_positions[axis]],
                qvel[judge.deck_dofs[axis]],
            )
    for axis in range(3):
        now.com[axis] = gauge.subtree_com[gauge.root, axis]
        now.com_velocity[axis] = judge.subtree_linvel[gauge.root, axis]
        now.spin[axis] = judge.subtree_angmom[gauge.root, axis]
        now.forces[0, axis], now.forces[1, axis] = judge.forces[axis], judge.forces[3 + axis]
    for sole in gauge.soles:
        x, y, z = in_world(gauge, sole.body, sole.position)
        now.feet[sole.foot, 0], now.feet[sole.foot, 1], now.feet[sole.foot, 2] = x, y, z - sole.radius


@kernel
def _follow(judge: Judge, tick: int) -> None:
    place, tally = judge.now.place, judge.tally
    x, y = place[0], place[1]
    tally.height = locate(judge.gauge, place)
    if tick > 0:
        ahead, aside = place[0] - x, place[1] - y
        if not judge.gauge.planar:
            ahead, aside = turned(ahead, aside, -place_at(judge.route, judge.now.time)[2])
        tally.travelled[0] += ahead
        tally.travelled[1] += aside
    if tick == 0 or (tally.last_tick - tick) % tally.marked_ticks == 0:
        mark, tally.marks = judge.trail[tally.marks], tally.marks + 1
        mark.time, mark.height, mark.uprightness = judge.now.time, tally.height, base_axis(judge.gauge, 2)[2]
        store(mark.place, triple(place))
    if tally.steps >= SETTLING_STEPS:
        tally.height_error_max = max(tally.height_error_max, abs(tally.height - tally.com_height))


@kernel
def _has_landed(judge: Judge, foot: int) -> bool:
    now, tally = judge.now, judge.tally
    loaded = judge.forces[3 * foot + 2] > 0
    landed = loaded and tally.lifted[foot] > 0
    if loaded or tally.clearances[foot] > _LIFTED:
        tally.lifted[foot] = not loaded
    if foot != now.stance and tally.lifted[foot]:
        tally.unloaded = True
    return landed


@kernel
def _measure_slip(judge: Judge) -> None:
    now, tally = judge.now, judge.tally
    x, y = survey_feet(judge.gauge, now.stance, tally.clearances)
    tally.slid[0] += x
    tally.slid[1] += y
    now.slip = max(now.slip, math.sqrt(tally.slid[0] ** 2 + tally.slid[1] ** 2))
    tally.slip_max = max(tally.slip_max, now.slip)
    if not _is_slipping(judge):
        tally.sank_first = tally.height < _SUNK * tally.com_height


@kernel
def _measure_effort(judge: Judge, tick: int, qpos: Array, qvel: Array) -> None:
    tally = judge.tally
    for i in range(len(judge.driven)):
        dof: int = judge.driven[i]
        tally.torque_max = max(tally.torque_max, abs(judge.qfrc_actuator[dof]))
        power = abs(judge.qfrc_actuator[dof] * qvel[dof])
        tally.work += power * tally.timestep
        tally.power_max = max(tally.power_max, power)
        tally.joint_speed_max = max(tally.joint_speed_max, abs(qvel[dof]))
    for axis, place in enumerate(judge.deck_positions):
        if place >= 0:
            error = abs(qpos[place] - judge.command.values[axis, POSITION, judge.command.first + tick])
            tally.deck_error_max = max(tally.deck_error_max, error)


@kernel
def _is_down(judge: Judge) -> bool:
    """Where only the feet collide, a hip or a knee below the surface has hit the deck."""
    gauge, tally, forces = judge.gauge, judge.tally, judge.forces
    if len(forces) > 6:
        propped = forces[8] - forces[2] - forces[5] > _PROPPED * tally.weight
        tally.propped = tally.propped + tally.timestep if propped else 0.0
    down = base_axis(gauge, 2)[2] < _STEEPEST_TRUNK or tally.propped > _PROPPED_FOR
    down |= tally.height < _LOWEST_COM * tally.com_height
    for joint in judge.high_joints:
        down |= on_deck(gauge, triple(judge.xanchor[joint]))[2] < 0
    return down
