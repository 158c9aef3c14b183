"""Does MuJoCo's motion obey the balances of angular momentum, impact and energy?"""

import numpy as np

from sealegs.arrays import Array, Channels
from sealegs.controllers.five_link.sizes import DOFS
from sealegs.validation import links
from sealegs.validation.check import Group, largest, relative_rms
from sealegs.validation.evidence import Evidence
from sealegs.validation.links import LinkState, cross, matvec

check = Group("balance", "Angular momentum, impact and energy")


def _momentum_about(channels: Channels, rows: np.ndarray, point: Array) -> tuple[Array, Array]:
    """Return the angular momentum about `point`, and gravity's moment m g x."""
    arm = channels["com"][rows] - point
    momentum = channels["spin"][rows] + links.MASSES.sum() * cross(arm, channels["com_velocity"][rows])
    return momentum, links.WEIGHT * arm[:, 0]


def _momentum_rate(channels: Channels, rows: np.ndarray, timestep: float) -> tuple[Array, Array, Array]:
    """Return L̇_S, m g x_SC and −ṗ_S × m v_CoM over each step. S is the deck's point under the stance
    foot."""
    foot = channels["feet"][rows, channels["stance"][rows]]
    deck_velocity = channels["deck_velocity"][rows + 1, :2]
    before, gravity = _momentum_about(channels, rows, foot)
    after, _ = _momentum_about(channels, rows + 1, foot + timestep * deck_velocity)
    moving_point = -links.MASSES.sum() * cross(deck_velocity, channels["com_velocity"][rows + 1])
    return (after - before) / timestep, gravity, moving_point


@check(
    0.2,
    "N·m",
    "The integrator's error. It is well under the deck's term in this run, so that term is tested.",
)
def momentum_identity(evidence: Evidence) -> float:
    """L̇_S = m g x_SC − ṗ_S × m v_CoM, while a height error decays and the last term matters."""
    channels = evidence.disturbed.trajectory
    rows = np.arange(evidence.impact_ticks // 2, len(channels["time"]) - 1)
    rate, gravity, moving_point = _momentum_rate(channels, rows, evidence.timestep)
    return largest(rate - gravity - moving_point)


@check(1.0, "% of peak", "An error of this size moves the ALIP's prediction by about 1 mm.")
def alip_residual(evidence: Evidence) -> float:
    """What L̇_S = m g x_SC leaves out, in the walk's stances."""
    rate, gravity, _ = _momentum_rate(evidence.run.trajectory, evidence.stance_rows, evidence.timestep)
    return 100 * largest(rate - gravity) / largest(gravity)


@check(
    0.25,
    "kg·m²/s",
    "The trailing foot bears the weight until the touch is sensed: 0.08 for each millisecond.",
)
def impact_momentum(evidence: Evidence) -> float:
    """The change in angular momentum about the new contact across each impact, less gravity's share."""
    channels = evidence.run.trajectory
    changes = []
    for row in evidence.landing_rows:
        rows = row + np.arange(evidence.impact_ticks + 1)
        carried = channels["deck"][rows, :2] - channels["deck"][row, :2]
        momentum, gravity = _momentum_about(
            channels, rows, channels["feet"][row, 1 - channels["stance"][row]] + carried
        )
        changes.append(momentum[-1] - momentum[0] - gravity[:-1].sum() * evidence.timestep)
    return largest(np.array(changes))


def velocity_jumps(evidence: Evidence, row: int) -> tuple[Array, Array]:
    """Return q̇⁺ − q̇⁻ at one landing, in MuJoCo and by the reset map.

    MuJoCo's impact takes time. What torques, gravity and the trailing foot do meanwhile is taken out of it.
    """
    channels = evidence.run.trajectory
    rows = row + np.arange(evidence.impact_ticks // 4)
    qpos = channels["qpos"][:, :DOFS]
    qvel = channels["qvel"][:, :DOFS]
    trailing = channels["stance"][row]
    during = LinkState(qpos[rows], qvel[rows])
    deck_velocity, deck_acceleration = evidence.deck(rows)
    force = channels["torque"][rows] @ links.INPUT_MATRIX.T
    force += matvec(during.foot(trailing).jacobian.mT, channels["forces"][rows, trailing])
    smooth, _ = during.stance_dynamics(1 - trailing, force, deck_acceleration)
    simulated = qvel[rows[-1] + 1] - qvel[row] - smooth.sum(axis=0) * evidence.timestep
    return simulated, LinkState(qpos[row], qvel[row]).reset_map(1 - trailing, deck_velocity[0]) - qvel[row]


@check(10.0, "% of jump", "The leg moves during MuJoCo's impact, and the reset map holds it still.")
def reset_map(evidence: Evidence) -> float:
    """MuJoCo's jump in velocity at each landing against the rigid reset map's."""
    return 100 * max(relative_rms(*velocity_jumps(evidence, row)) for row in evidence.landing_rows)


def energy_balance(evidence: Evidence) -> Channels:
    """Return running totals of work and energy [J]. A force works through the mean of the velocities before
    and after its step."""
    channels = evidence.run.trajectory
    poses = evidence.poses
    timestep = evidence.timestep
    qvel, deck = ((values[1:] + values[:-1]) / 2 for values in (poses.qvel, channels["deck_velocity"][:, :2]))
    motors = channels["torque"][:-1] * (qvel @ links.INPUT_MATRIX)
    forces = channels["forces"][:-1]
    sliding = np.stack([matvec(poses.foot(side).jacobian[:-1], qvel) - deck for side in range(2)], axis=1)
    sliding[..., 0] -= evidence.orbit.linkage.geometry.foot_radius * (qvel @ links.SHANK_ROWS.T)  # rolling
    powers = {
        "motors": motors.sum(axis=1),
        "deck": (forces.sum(axis=1) * deck).sum(axis=1),
        "contact losses": -(forces * sliding).sum(axis=(1, 2)),
        "turnover": np.abs(motors).sum(axis=1),
    }
    totals = {name: np.cumsum(power) * timestep for name, power in powers.items()}
    energy = poses.energy()
    return totals | {"energy": energy[1:] - energy[:1]}


@check(0.1, "% of work", "Euler's method is of first order, and the light legs turn quickly.")
def energy(evidence: Evidence) -> float:
    """Motor and deck work against the energy gained and lost in contact, over the motors' absolute work."""
    totals = energy_balance(evidence)
    imbalance = totals["motors"] + totals["deck"] - totals["contact losses"] - totals["energy"]
    return 100 * largest(imbalance) / largest(totals["turnover"])
