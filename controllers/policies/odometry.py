"""The base's velocity over the deck, from onboard sensors: the feet that carry the robot are at rest."""

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.controllers.protocol import Signals
from sealegs.controllers.setup import Setup
from sealegs.models.feet import centres

_SMOOTHING = 0.03  # s
_AIRBORNE = 0.2  # of the robot's weight, below which its feet say nothing
_LEVER = 0.1  # of a leg's length: a foot's moment counts as a force this far off
_DAMPING = 0.02  # of a leg's length; a straight leg's torques say little of the force along it


class Odometer:
    """For one episode. It stands in for the velocity estimator that a real robot would run."""

    def __init__(self, setup: Setup) -> None:
        self._robot, self._foot_forces = setup.robot, setup.foot_forces
        self._data, self._jacobian = mujoco.MjData(self._robot.model), np.zeros((6, self._robot.model.nv))
        model, base = self._robot.model, self._robot.base
        self._slides = np.flatnonzero(np.isin(model.dof_jntid, base.joints))[: 2 if base.planar else 3]
        self._legs = [np.flatnonzero(np.isin(model.dof_jntid, leg)) for leg in self._robot.legs]
        self._velocity, self._time = np.zeros(len(self._slides)), 0.0

    def reckon(self, signals: Signals, time: float, qvel: Array) -> None:
        """Fill `qvel` with the sensed velocities, and the base's as reckoned."""
        robot, model, data = self._robot, self._robot.model, self._data
        data.qpos, data.qvel = signals.qpos[: model.nq], signals.qvel[: model.nv]
        data.qvel[self._slides] = 0
        for stage in (mujoco.mj_kinematics, mujoco.mj_comPos, mujoco.mj_comVel):
            stage(model, data)
        mujoco.mj_rne(model, data, 0, data.qfrc_bias)
        guesses, loads = [], []
        for foot, (sole, point) in enumerate(zip(robot.soles, centres(robot.soles, data), strict=True)):
            linear, angular = np.split(self._jacobian, 2)
            mujoco.mj_jac(model, data, linear, angular, point - [0, 0, sole["radius"]], sole["body"])
            guesses.append(-(linear @ data.qvel) @ linear[:, self._slides])
            loads.append(signals.forces[foot, 2] if self._foot_forces else self._load(foot, signals.torques))
        weights = np.maximum(loads, 0)
        if weights.sum() > _AIRBORNE * robot.mass * robot.gravity:
            share = -np.expm1((self._time - time) / _SMOOTHING)
            self._velocity += share * (np.average(guesses, axis=0, weights=weights**3) - self._velocity)
        self._time, qvel[:] = time, signals.qvel
        qvel[self._slides] = self._velocity

    def _load(self, foot: int, torques: Array) -> float:
        """The upward force that best explains the leg's torques."""
        dofs, length = self._legs[foot], self._robot.leg_length
        arms = self._jacobian[:, dofs] * np.repeat([1, _LEVER * length], 3)[:, None]
        unexplained = self._data.qfrc_bias[dofs] - torques[dofs]
        return float(
            np.linalg.solve(arms @ arms.T + (_DAMPING * length) ** 2 * np.eye(6), arms @ unexplained)[2]
        )
