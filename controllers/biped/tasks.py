"""What the QP is asked for: planted soles, the planned swing, the CoM's height and an erect trunk."""

import math

from sealegs.arrays import Pair
from sealegs.compiled.jit import kernel, record
from sealegs.compiled.linalg import clip
from sealegs.compiled.vectors import Triple, cross, inner, minus, plus, times, triple
from sealegs.controllers.biped.stepping import Stepping
from sealegs.controllers.biped.stride import SWINGING
from sealegs.controllers.biped.whole_body import (
    WholeBody,
    add_contact_constraints,
    add_motion_task,
    add_wrench_task,
)
from sealegs.controllers.dynamics.body import SUPPORT, TRUNK, Body
from sealegs.controllers.estimation.deck_filter import DeckPoint, velocity_at
from sealegs.planners.route import rotated
from sealegs.planners.swing import sample_swing

_WORLD = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
_NONE = 0.0, 0.0, 0.0


@record
class Tasks:
    """The tasks' gains. A rate is a natural frequency [rad/s], and a weight is of a squared error."""

    contact_weight: float
    contact_damping: float  # 1/s
    sole_weights: Pair  # of the stance sole's roll and pitch
    pressure_weight: float
    height_rate: float
    height_weight: float
    swing_rate: float
    swing_weight: float
    lift_weight: float
    ankle_rate: float
    ankle_weight: float
    trunk_rate: float
    trunk_weight: float
    yaw_weight: float
    leg: float  # m from hip to sole, with some bend in reserve
    hip_height: float  # m, when the CoM is at its own
    crouch: float  # m that the CoM is lowered, so that the legs reach
    crouch_rate: float  # 1/s
    dip: float  # 1/s


@kernel
def set_tasks(
    tasks: Tasks, qp: WholeBody, body: Body, ground: DeckPoint, stepping: Stepping, interval: float
) -> None:
    stride = stepping.stride
    normal = triple(ground.normal)
    sole = body.limbs[SUPPORT]
    ahead, left, _ = _axes(
        math.atan2(sole.axes[0, 1], sole.axes[0, 0]) if stepping.gait.width else 0.0, normal
    )
    stride.heading += ground.spin[2] * interval
    yaw = stride.heading - stride.turn / 2
    add_contact_constraints(qp, body.mass, ahead, left, normal)
    _pressure_task(tasks, qp, body, stepping, (ahead, left, normal))
    _height_task(tasks, qp, body, ground, stepping, interval)
    share = clip((stride.time - stride.start) / stride.duration, 0.0, 1.0)
    for foot in range(2):
        if foot == stride.stance or stride.phase != SWINGING:
            _stance_task(tasks, qp, body, ground, foot, (ahead, left, normal))
        else:
            _swing_task(tasks, qp, body, ground, stepping)
            _orientation_task(
                qp, body, foot, _axes(yaw + stride.turn * (2 * share - 1), normal), triple(ground.spin),
                tasks.ankle_rate, tasks.ankle_weight, tasks.ankle_weight,
            )  # fmt: skip
    x, y = rotated(stride.lean[0], stride.lean[1], stride.heading)
    up = times(1 / math.sqrt(1 + x**2 + y**2), (x, y, 1.0))
    yawing = 0.0, 0.0, ground.spin[2] + stride.turn / stride.duration
    _orientation_task(
        qp, body, TRUNK, _axes(yaw + stride.turn * (share - 0.5), up), yawing,
        tasks.trunk_rate, tasks.trunk_weight, tasks.yaw_weight,
    )  # fmt: skip


@kernel
def _axes(yaw: float, up: Triple) -> tuple[Triple, Triple, Triple]:
    left = cross(up, (math.cos(yaw), math.sin(yaw), 0.0))
    left = times(1 / math.sqrt(inner(left, left)), left)
    return cross(left, up), left, up


@kernel
def _stance_task(
    tasks: Tasks, qp: WholeBody, body: Body, ground: DeckPoint, foot: int, axes: tuple[Triple, Triple, Triple]
) -> None:
    """Ask a planted sole to move with the deck."""
    sole = body.limbs[foot]
    lag = minus(velocity_at(ground, triple(sole.position)), triple(sole.twist))
    wanted = plus(triple(ground.acceleration), lag, tasks.contact_damping)
    turning = times(tasks.contact_damping, minus(triple(ground.spin), triple(sole.twist[3:])))
    weights = tasks.sole_weights[0], tasks.sole_weights[1], tasks.sole_weights[1]
    for k in range(3):
        add_motion_task(qp, body, foot, 0, _WORLD[k], wanted[k], tasks.contact_weight)
        add_motion_task(qp, body, foot, 3, axes[k], inner(axes[k], turning), weights[k])


@kernel
def _pressure_task(
    tasks: Tasks, qp: WholeBody, body: Body, stepping: Stepping, axes: tuple[Triple, Triple, Triple]
) -> None:
    """Ask the deck's force to act at the planned centre of pressure."""
    stride = stepping.stride
    normal = axes[2]
    x, y = rotated(stride.pressure[0], stride.pressure[1], stride.heading)
    weight = tasks.pressure_weight / (body.mass * stepping.gait.height) ** 2
    for k in range(2):
        along = x * axes[k][0] + y * axes[k][1]
        add_wrench_task(qp, times(along, normal), times(1.0 - 2 * k, axes[1 - k]), 0.0, weight)


@kernel
def _height_task(
    tasks: Tasks, qp: WholeBody, body: Body, ground: DeckPoint, stepping: Stepping, interval: float
) -> None:
    """Ask the CoM to keep its height above the deck, measured along the vertical."""
    gait = stepping.gait
    stride = stepping.stride
    up = times(1 / ground.normal[2], triple(ground.normal))
    x, y = rotated(stride.step[0] - stride.com_ahead[0], stride.step[1] - stride.com_ahead[1], stride.heading)
    needed = 0.0
    for foot in range(2):
        hip = minus(triple(body.xanchor[body.limbs[foot].hip]), triple(ground.position))
        sole = minus(triple(body.limbs[foot].position), triple(ground.position))
        swings = stride.phase == SWINGING and foot != stride.stance
        dx, dy = (hip[0] - x, hip[1] - y) if swings else (hip[0] - sole[0], hip[1] - sole[1])
        dy *= not stride.planar
        allowed = math.sqrt(max(tasks.leg**2 - dx**2 - dy**2, tasks.leg**2 / 2)) + up[0] * dx + up[1] * dy
        needed = max(needed, tasks.hip_height - allowed)
    tasks.crouch += (needed - tasks.crouch) * min(1.0, tasks.crouch_rate * interval)
    arm = minus(triple(body.subtree_com[body.root]), triple(ground.position))
    carried = velocity_at(ground, triple(body.subtree_com[body.root]))
    climb = inner(up, minus(times(1 / body.mass, triple(body.momentum)), carried))
    # Sinking into a long step takes speed off at the landing.
    sink = tasks.dip * stride.urgency * min(1.0, (stride.time - stride.start) / stride.duration) ** 2
    error = gait.height - tasks.crouch - inner(up, arm)
    wanted = gait.heave_share * inner(up, triple(ground.acceleration)) + gait.gravity
    wanted += tasks.height_rate * (tasks.height_rate * error - 2 * (climb + sink))
    add_wrench_task(qp, times(1 / body.mass, up), _NONE, wanted, tasks.height_weight)


@kernel
def _swing_task(tasks: Tasks, qp: WholeBody, body: Body, ground: DeckPoint, stepping: Stepping) -> None:
    stride = stepping.stride
    foot = body.limbs[1 - stride.stance]
    samples = sample_swing(stepping.swing, stride.time)
    offset = minus(triple(foot.position), triple(ground.position))
    velocity = minus(triple(foot.twist), velocity_at(ground, triple(foot.position)))
    ahead, left, _ = _axes(stride.heading, _WORLD[2])
    for k, along in enumerate((ahead, left, triple(ground.normal))):
        position, speed, acceleration = samples[k]
        errors = tasks.swing_rate * (position - inner(along, offset)) + 2 * (speed - inner(along, velocity))
        wanted = inner(along, triple(ground.acceleration)) + acceleration + tasks.swing_rate * errors
        add_motion_task(
            qp, body, 1 - stride.stance, 0, along, wanted, tasks.lift_weight if k == 2 else tasks.swing_weight
        )


@kernel
def _orientation_task(
    qp: WholeBody, body: Body, limb: int, axes: tuple[Triple, Triple, Triple], spin: Triple,
    rate: float, weight: float, yaw_weight: float,
) -> None:  # fmt: skip
    error = _NONE
    for k in range(3):
        error = plus(error, cross(triple(body.limbs[limb].axes[k]), axes[k]), 0.5)
    for k in range(3):
        wanted = rate * (rate * error[k] + 2 * (spin[k] - body.limbs[limb].twist[3 + k]))
        add_motion_task(qp, body, limb, 3, _WORLD[k], wanted, yaw_weight if k == 2 else weight)
