"""The targets that make the deck's position servos follow its commanded motion."""

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel
from sealegs.compiled.stages import Stage, stage
from sealegs.models.deck.kinematics import AXES, ROLL
from sealegs.models.deck.trajectory import POSITION, VELOCITY, DeckTrajectory

_BANDWIDTH = 100.0  # rad/s, as in deck.xml


def servo_feedback(integrator: int) -> tuple[float, float]:
    """The multiples of position and velocity to take from a target, where MuJoCo cannot close the loop.

    Under any integrator but Euler's, a position actuator shows the contacts an acceleration that the deck
    does not have, and feet creep. So there the actuator is a plain motor, whose force is held through each
    step.
    """
    return (0.0, 0.0) if integrator == mujoco.mjtIntegrator.mjINT_EULER else (1.0, 2 / _BANDWIDTH)


def servo_targets(model: mujoco.MjModel, axis: str, trajectory: DeckTrajectory, ticks: int) -> Array:
    """The servo's target at each step.

    A servo lags its target, so the target leads the motion by the force that the integrator needs to pass
    through the next commanded position: target = x + (kv v + m a + weight) / kp.
    """
    index = AXES.index(axis)
    h = trajectory.timestep
    weightless = index >= ROLL or model.opt.disableflags & mujoco.mjtDisableBit.mjDSBL_GRAVITY
    position = trajectory.values[index, POSITION, trajectory.first - 1 : trajectory.first + ticks + 1]
    velocity = _velocity(model, trajectory, index, trajectory.first, ticks + 1)
    acceleration = np.diff(velocity) / h - (0.0 if weightless else model.opt.gravity[index])
    return np.asarray(position[1:-1] + 2 * velocity[:-1] / _BANDWIDTH + acceleration / _BANDWIDTH**2)


def servo_stage(data: mujoco.MjData, trajectory: DeckTrajectory, ticks: int) -> Stage:
    """The stage that gives a plant's deck its targets. The deck's coordinates are the plant's last."""
    model = data.model
    axes = deck_axes(model)
    targets = np.column_stack([servo_targets(model, axis, trajectory, ticks) for axis in axes])
    ctrl = data.ctrl[robot_controls(model) :][: len(axes)]
    state = data.qpos[-len(axes) :], data.qvel[-len(axes) :]
    return stage(_set_targets, ctrl, targets, servo_feedback(model.opt.integrator), *state)


@kernel
def _set_targets(
    tick: int, ctrl: Array, targets: Array, gains: tuple[float, float], qpos: Array, qvel: Array
) -> None:
    for i in range(len(ctrl)):
        ctrl[i] = targets[tick, i]
        if gains[0]:
            ctrl[i] -= gains[0] * qpos[i] + gains[1] * qvel[i]


def initial_state(model: mujoco.MjModel, trajectory: DeckTrajectory) -> tuple[Array, Array]:
    """Each axis's position and velocity at time zero."""
    return trajectory.values[:, POSITION, trajectory.first], _velocity(
        model, trajectory, slice(None), trajectory.first, 1
    )[:, 0]


def _velocity(
    model: mujoco.MjModel, trajectory: DeckTrajectory, axis: int | slice, first: int, count: int
) -> Array:
    """The deck's velocity as the integrator means it: but for Runge–Kutta, the mean over the step before."""
    if model.opt.integrator == mujoco.mjtIntegrator.mjINT_RK4:
        return trajectory.values[axis, VELOCITY, first : first + count]
    return np.diff(trajectory.values[axis, POSITION, first - 1 : first + count]) / trajectory.timestep


def deck_axes(model: mujoco.MjModel) -> tuple[str, ...]:
    """The axes that a plant's deck moves along, in the order of its coordinates."""
    names = (model.joint(joint).name for joint in range(model.joint("deck_x").id, model.njnt))
    return tuple(name.removeprefix("deck_") for name in names)


def robot_controls(model: mujoco.MjModel) -> int:
    """How many of a plant's controls are the robot's. The deck's come next."""
    return int(model.actuator_ctrladr[model.actuator("deck_x").id])
