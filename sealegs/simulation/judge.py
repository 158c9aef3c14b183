"""Watch the plant: find footsteps, measure slip and effort, and call a fall.

The judge reads the true state and takes nothing from the controller, so every controller is scored alike.
"""

from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.arrays import MOTORS, Array, Pair, PerAxis, PerFoot
from sealegs.jit import dtype, kernel, new, record
from sealegs.linalg import dot
from sealegs.models import engine
from sealegs.models.deck import PITCH, POSITION, Track, surface_height, to_deck_frame
from sealegs.models.plant import deck_dofs
from sealegs.models.robot import Anatomy
from sealegs.scenarios.world import World

UPRIGHT, SLIP, SINGULAR_LEG, TRUNK_DOWN, DIVERGED, CONTROLLER_ERROR = range(6)
CAUSES = (None, "slip", "singular leg", "trunk down", "diverged", "controller error")
SETTLING_STEPS = 5  # that the error figures leave out

_LIFTED = 0.005  # m that a foot must rise for its next contact to be a landing, and not a bounce
_SKIDDING = 0.003  # m; a sliding foot hops, so its motion this close to the deck is slip too
_FATAL_SLIP = 0.25  # leg lengths in one stance
_TELLING_SLIP = 0.05  # leg lengths over the last two stances; the fall that follows is put down to slip
_SUNK = 0.95  # of the commanded height; a slip that begins lower follows a collapse, and is not its cause
_LOWEST_COM = 0.5  # of the commanded height
_STEEPEST_TRUNK = 1.0  # rad
_FASTEST = 1e4  # m/s or rad/s
_SHORTEST_STEP = 0.01  # s, which sizes the table of steps


@record
class Snapshot:
    """The true state before one physics step, in the world frame, with the forces during that step."""

    time: float
    stance: int  # the foot that landed last, before this step
    com: Pair
    com_velocity: Pair
    spin: float  # L_CoM
    pitch: float
    feet: PerFoot  # the lowest point of each foot
    forces: PerFoot  # N, from the deck
    deck: PerAxis
    deck_velocity: PerAxis
    planned_step: float  # m, for display only; NaN where the controller does not tell
    slip: float  # m, the farthest that the stance foot has slid


@record
class Tally:
    verdict: int
    steps: int
    com_height: float  # m, the command
    timestep: float
    lifted: Pair  # 1 once a foot has left the deck
    unloaded: bool  # the foot that landed before the stance foot has since carried no load
    grip: float  # where the stance foot's sphere would be had it only rolled [m along the deck]
    slid: float  # m, signed
    earlier_slip: float  # m, in the stance before
    sank_first: bool  # the CoM was already low when the slip began
    slip_max: float
    torque_max: float
    work: float  # J, of the motors, counting braking as work too
    height_error_max: float
    deck_error_max: PerAxis
    start: float  # the CoM's place along the deck [m]
    distance: float  # m along the deck


class Judge(NamedTuple):
    anatomy: Anatomy
    command: Track
    deck_dofs: np.ndarray  # of x, z and pitch, or −1
    now: Snapshot
    tally: Tally
    landings: np.ndarray  # a Snapshot for each footstep
    model: int
    data: int
    warnings: np.ndarray
    geom_xpos: Array
    xanchor: Array
    subtree_com: Array
    subtree_linvel: Array
    subtree_angmom: Array
    qfrc_actuator: Array


def make_judge(world: World, model: mujoco.MjModel, data: mujoco.MjData, geoms: np.ndarray) -> Judge:
    anatomy = world.robot.anatomy.copy()  # type: ignore[attr-defined]
    anatomy.foot_geoms = geoms
    scenario = world.scenario
    return Judge(
        anatomy,
        world.track,
        np.array(deck_dofs(world.axes)),
        new(Snapshot, planned_step=np.nan),
        new(Tally, com_height=world.com_height, timestep=scenario.physics.timestep, grip=np.nan),
        np.zeros(int(scenario.duration / _SHORTEST_STEP) + 1, dtype(Snapshot)),
        model._address,
        data._address,
        data.warning.number,
        *(getattr(data, name) for name in Judge._fields[9:]),
    )


@kernel
def watch(judge: Judge, tick: int, before: Array, rates: Array, sensordata: Array, in_full: bool) -> None:
    """Judge the step just taken from `before` and `rates`. MuJoCo's derived values are of that state."""
    now, tally = judge.now, judge.tally
    _take_snapshot(judge, tick, before, rates, sensordata)
    landed = _has_landed(judge, 1 - now.stance)
    relanded = _has_landed(judge, now.stance) and not tally.unloaded and tally.steps > 0
    if in_full or landed or relanded:
        _add_momenta(judge)
    _measure_slip(judge, before)
    _measure_effort(judge, tick, rates)
    if relanded:  # the other foot never left, so the earlier contact was a scuff and this is the step
        judge.landings[tally.steps - 1] = now
        judge.landings[tally.steps - 1].stance = 1 - now.stance
    elif landed and tally.steps < len(judge.landings):
        judge.landings[tally.steps] = now
        tally.steps += 1
    if _is_down(judge):
        call_fall(judge, TRUNK_DOWN)
    elif now.slip > _FATAL_SLIP * judge.anatomy.leg_length:
        call_fall(judge, SLIP)


@kernel
def switch_stance(judge: Judge) -> None:
    """After `watch`, and after its snapshot has been saved: start the next stance if a foot has landed."""
    now, tally = judge.now, judge.tally
    if tally.steps > 0 and judge.landings[tally.steps - 1].stance == now.stance:
        now.stance, tally.earlier_slip = 1 - now.stance, now.slip
        now.slip, tally.slid, tally.grip, tally.unloaded = 0.0, 0.0, np.nan, False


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
    return judge.now.slip + judge.tally.earlier_slip > _TELLING_SLIP * judge.anatomy.leg_length


@kernel
def _take_snapshot(judge: Judge, tick: int, qpos: Array, qvel: Array, sensordata: Array) -> None:
    now, anatomy = judge.now, judge.anatomy
    now.time = tick * judge.tally.timestep
    now.pitch = dot(anatomy.pitch_row, qpos) + anatomy.pitch_zero
    for axis, dof in enumerate(judge.deck_dofs):
        if dof >= 0:
            now.deck[axis], now.deck_velocity[axis] = qpos[dof], qvel[dof]
    for axis in range(2):
        now.com[axis] = judge.subtree_com[anatomy.root_body, 2 * axis]
        for foot in range(2):
            centre = judge.geom_xpos[int(anatomy.foot_geoms[foot]), 2 * axis]
            now.feet[foot, axis] = centre - axis * anatomy.foot_radius[foot]
            now.forces[foot, axis] = sensordata[3 * foot + 2 * axis]


@kernel
def _add_momenta(judge: Judge) -> None:
    root = judge.anatomy.root_body
    engine.mj_subtreeVel(judge.model, judge.data)
    judge.now.com_velocity[0], judge.now.com_velocity[1] = (
        judge.subtree_linvel[root, 0],
        judge.subtree_linvel[root, 2],
    )
    judge.now.spin = judge.subtree_angmom[root, 1]


@kernel
def _clearance(now: Snapshot, foot: int) -> float:
    return now.feet[foot, 1] - surface_height(now.deck, now.feet[foot, 0])


@kernel
def _has_landed(judge: Judge, foot: int) -> bool:
    now, tally = judge.now, judge.tally
    loaded = now.forces[foot, 1] > 0
    landed = loaded and tally.lifted[foot] > 0
    if loaded or _clearance(now, foot) > _LIFTED:
        tally.lifted[foot] = not loaded
    if foot != now.stance and tally.lifted[foot]:
        tally.unloaded = True
    return landed


@kernel
def _measure_slip(judge: Judge, qpos: Array) -> None:
    now, tally, stance = judge.now, judge.tally, judge.now.stance
    radius = judge.anatomy.foot_radius[stance]
    along, _ = to_deck_frame(now.deck, now.feet[stance, 0], now.feet[stance, 1] + radius)
    grip = along - radius * (dot(judge.anatomy.shank_rows[stance], qpos) - now.deck[PITCH])
    if not np.isnan(tally.grip) and _clearance(now, stance) < _SKIDDING:
        tally.slid += grip - tally.grip
    tally.grip = grip
    now.slip = max(now.slip, abs(tally.slid))
    tally.slip_max = max(tally.slip_max, now.slip)
    if not _is_slipping(judge):
        tally.sank_first = now.com[1] - surface_height(now.deck, now.com[0]) < _SUNK * tally.com_height


@kernel
def _measure_effort(judge: Judge, tick: int, qvel: Array) -> None:
    now, tally = judge.now, judge.tally
    for motor in range(MOTORS):
        dof = int(judge.anatomy.motor_dofs[motor])
        tally.torque_max = max(tally.torque_max, abs(judge.qfrc_actuator[dof]))
        tally.work += abs(judge.qfrc_actuator[dof] * qvel[dof]) * tally.timestep
    for axis in range(len(now.deck)):
        error = abs(now.deck[axis] - judge.command.values[axis, POSITION, judge.command.first + tick])
        tally.deck_error_max[axis] = max(tally.deck_error_max[axis], error)
    surface = surface_height(now.deck, now.com[0])
    if tally.steps >= SETTLING_STEPS:
        tally.height_error_max = max(tally.height_error_max, abs(now.com[1] - surface - tally.com_height))
    along, _ = to_deck_frame(now.deck, now.com[0], surface)
    if tick == 0:
        tally.start = along
    tally.distance = along - tally.start


@kernel
def _is_down(judge: Judge) -> bool:
    """Only the feet collide, so a hip or a knee below the surface has hit the deck."""
    now = judge.now
    down = abs(now.pitch) > _STEEPEST_TRUNK
    down |= now.com[1] - surface_height(now.deck, now.com[0]) < _LOWEST_COM * judge.tally.com_height
    for joint in judge.anatomy.motor_dofs:
        down |= judge.xanchor[int(joint), 2] < surface_height(now.deck, judge.xanchor[int(joint), 0])
    return down
