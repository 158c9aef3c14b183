"""The base's velocity over the deck, from onboard sensors: the feet that carry the robot are at rest."""

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.controllers.protocol import Signals
from sealegs.controllers.setup import Setup
from sealegs.models.robot.feet import centres
from sealegs.models.robot.transmission import coupling_at, transmission_of

_SMOOTHING = 0.03  # s
_AIRBORNE = 0.2  # of the robot's weight, below which its feet say nothing
_SURPRISE = 0.3  # m/s
_LEVER = 0.1  # of a leg's length: a foot's moment counts as a force this far off
_DAMPING = 0.02  # of a leg's length; a straight leg's torques say little of the force along it


class LegOdometry:
    """For one episode. It stands in for the velocity estimator that a real robot would run."""

    def __init__(self, setup: Setup) -> None:
        self._robot = setup.robot
        self._foot_forces = setup.foot_forces
        self._data = mujoco.MjData(self._robot.model)
        self._jacobian = np.zeros((6, self._robot.model.nv))
        model = self._robot.model
        base = self._robot.base
        self._slides = np.flatnonzero(np.isin(model.dof_jntid, base.joints))[: 2 if base.planar else 3]
        self._legs = [
            np.flatnonzero(np.isin(model.dof_jntid, leg)) for leg in transmission_of(self._robot).independent
        ]
        self._velocity = np.zeros(len(self._slides))
        self._time = 0.0

    def estimate_velocity(self, signals: Signals, time: float, qvel: Array) -> None:
        """Fill `qvel` with the sensed velocities, and the base's as reckoned."""
        robot = self._robot
        model = self._robot.model
        data = self._data
        data.qpos = signals.qpos[: model.nq]
        data.qvel = signals.qvel[: model.nv]
        data.qvel[self._slides] = 0
        for stage in (mujoco.mj_kinematics, mujoco.mj_comPos, mujoco.mj_comVel):
            stage(model, data)
        mujoco.mj_rne(model, data, 0, data.qfrc_bias)
        guesses = []
        loads = []
        self._coupling = coupling_at(robot, data.qpos)
        places = centres(robot.points, data) - np.outer(robot.points["radius"], [0, 0, 1])
        linear = self._jacobian[:3]
        angular = self._jacobian[3:]
        for foot in range(len(self._legs)):
            lowest = np.where(robot.points["foot"] == foot, places[:, 2], np.inf).argmin()  # it rolls on that
            mujoco.mj_jac(model, data, linear, angular, places[lowest], robot.points["body"][lowest])
            guesses.append(-(linear @ data.qvel) @ linear[:, self._slides])
            loads.append(signals.forces[foot, 2] if self._foot_forces else self._load(foot, signals.torques))
        weights = np.maximum(loads, 0)
        weight = robot.mass * robot.gravity
        if weights.sum() > _AIRBORNE * weight:
            share = -np.expm1((self._time - time) / _SMOOTHING)
            news = np.subtract(guesses, self._velocity)
            # A swinging leg's torques can pass for a load, but its foot gives a surprising velocity.
            trust = (weights + _AIRBORNE * weight) / (_SURPRISE**2 + (news**2).sum(axis=1))
            self._velocity += share * np.average(news, axis=0, weights=trust**2)
        self._time = time
        qvel[:] = signals.qvel
        qvel[self._slides] = self._velocity

    def _load(self, foot: int, torques: Array) -> float:
        """The upward force that best explains the leg's torques."""
        dofs = self._legs[foot]
        length = self._robot.leg_length
        arms = self._jacobian @ self._coupling[:, dofs] * np.repeat([1, _LEVER * length], 3)[:, None]
        unexplained = (self._data.qfrc_bias - torques[: len(self._coupling)]) @ self._coupling[:, dofs]
        return float(
            np.linalg.solve(arms @ arms.T + (_DAMPING * length) ** 2 * np.eye(6), arms @ unexplained)[2]
        )
