"""Assemble a network's input from the sensors, term by term."""

import functools
import math
from collections.abc import Callable

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.controllers.policies import schema
from sealegs.controllers.policies.policy import Policy, spread
from sealegs.controllers.protocol import Signals
from sealegs.controllers.setup import Setup
from sealegs.errors import InputError, choices
from sealegs.models.deck import ROLL, deck_rotation, deck_spin, deck_state
from sealegs.models.specs import HINGE, SLIDE, quaternion
from sealegs.planners.route import turned

Reader = Callable[[Signals, float], Array]

_COMMANDS = ("x", "y", "yaw")
_ORIENTATIONS = ("roll", "pitch", "yaw", "w", "x", "y", "z")


def joint_ids(model: mujoco.MjModel, names: tuple[str, ...]) -> list[int]:
    known = [model.joint(i).name for i in range(model.njnt) if model.jnt_type[i] in (HINGE, SLIDE)]
    for name in names:
        if name not in known:
            raise InputError(f"the robot has no joint {name!r}; {choices(name, known)}")
    return [model.joint(name).id for name in names]


class Observer:
    """For one episode. Frames are placed on the nominal model, from the sensed coordinates."""

    def __init__(self, policy: Policy, setup: Setup, last_action: Array) -> None:
        self._policy, self._setup, self._last_action = policy, setup, last_action
        self._model, self._data = setup.robot.model, mujoco.MjData(setup.robot.model)
        file, terms = policy.file, policy.file.observations
        self._readers = [self._reader(term) for term in terms]
        lengths = [policy.length(term) for term in terms]
        self._scale = np.concatenate(
            [spread(term.scale, n, "", "") for term, n in zip(terms, lengths, strict=True)]
        )
        limit = np.repeat([term.clip or np.inf for term in terms], lengths) * np.where(
            self._scale, np.abs(self._scale), 1
        )
        self._limit = np.minimum(limit, file.clip_observations or np.inf)

        def ages(count: int) -> range:
            return range(count) if file.history_order == "newest-first" else range(count - 1, -1, -1)

        ends = np.cumsum(lengths)
        self._past = np.zeros(
            (file.history + max(term.history for term in terms) - 1, ends[-1])
        )  # newest first
        self._places = np.concatenate(
            [
                (whole + own) * ends[-1] + np.arange(end - length, end)
                for whole in ages(file.history)
                for term, length, end in zip(terms, lengths, ends, strict=True)
                for own in ages(term.history)
            ]
        )
        self._repeat = file.history_start == "repeat"

    def observe(self, signals: Signals, time: float) -> Array:
        model, data = self._model, self._data
        data.qpos, data.qvel = signals.qpos[: model.nq], signals.qvel[: model.nv]
        mujoco.mj_kinematics(model, data)
        mujoco.mj_comPos(model, data)
        mujoco.mj_comVel(model, data)
        reading = np.concatenate([read(signals, time) for read in self._readers]) * self._scale
        self._past[1:] = self._past[:-1]
        self._past[: None if self._repeat else 1] = np.minimum(np.maximum(reading, -self._limit), self._limit)
        self._repeat = False
        return self._past.take(self._places)

    def _reader(self, term: schema.Term) -> Reader:
        model = self._model
        match term:
            case schema.LastAction():
                return lambda signals, time: self._last_action
            case schema.Constant():
                return lambda signals, time: np.array(term.values)
            case schema.Command():
                axes = np.array([_COMMANDS.index(axis) for axis in term.axes])
                return lambda signals, time: signals.command[axes]
            case schema.Clock():
                wave, phases = getattr(np, term.wave), 2 * np.pi * np.array(term.offsets)
                return lambda signals, time: wave(2 * math.pi * time / term.period + phases)
            case schema.JointVelocity():
                dofs = model.jnt_dofadr[joint_ids(model, term.joints or self._policy.joints)]
                return lambda signals, time: signals.qvel[dofs]
            case schema.JointPosition():
                places = model.jnt_qposadr[joint_ids(model, term.joints or self._policy.joints)]
                zero = self._setup.pose[places] * term.relative
                return lambda signals, time: signals.qpos[places] - zero
        return self._frame_reader(term)

    def _frame_reader(
        self, term: schema.AngularVelocity | schema.Gravity | schema.Orientation | schema.LinearVelocity
    ) -> Reader:
        kind, index, position, matrix = self._frame(term.site or self._policy.file.imu)
        twist = np.zeros(6)
        measure = functools.partial(mujoco.mj_objectVelocity, self._model, self._data, kind, index, twist)

        def angular_velocity(signals: Signals, time: float) -> Array:
            measure(1)
            return twist[:3]

        def linear_velocity(signals: Signals, time: float) -> Array:
            assert isinstance(term, schema.LinearVelocity)
            measure(0)
            velocity = twist[3:] - (
                self._deck_velocity(signals, position) if term.relative_to == "deck" else 0
            )
            if term.frame == "heading":
                return np.array(
                    [*turned(velocity[0], velocity[1], -math.atan2(matrix[1, 0], matrix[0, 0])), velocity[2]]
                )
            return velocity @ matrix if term.frame == "body" else velocity

        match term:
            case schema.Gravity():
                return lambda signals, time: -matrix[2]
            case schema.Orientation():
                axes = [_ORIENTATIONS.index(axis) for axis in term.axes]
                return lambda signals, time: _orientation(matrix)[axes]
            case schema.LinearVelocity():
                if term.relative_to == "deck" and self._setup.deck_knowledge == "none":
                    raise InputError('a linear_velocity relative to the deck needs a deck sensor, not "none"')
                return linear_velocity
        return angular_velocity

    def _frame(self, name: str | None) -> tuple[int, int, Array, Array]:
        """MuJoCo's kind and id of a site or a body, and views of its position and orientation."""
        model, data, kinds = self._model, self._data, mujoco.mjtObj
        if (site := mujoco.mj_name2id(model, kinds.mjOBJ_SITE, name or "")) >= 0 and name:
            return kinds.mjOBJ_SITE, site, data.site_xpos[site], data.site_xmat[site].reshape(3, 3)
        body = mujoco.mj_name2id(model, kinds.mjOBJ_BODY, name) if name else self._setup.robot.base.body
        if body <= 0:
            known = [model.site(i).name for i in range(model.nsite)] + [
                model.body(i).name for i in range(1, model.nbody)
            ]
            raise InputError(
                f"the robot has no site or body {name!r}; {choices(name or '', filter(None, known))}"
            )
        return kinds.mjOBJ_XBODY, body, data.xpos[body], data.xmat[body].reshape(3, 3)

    def _deck_velocity(self, signals: Signals, point: Array) -> Array:
        """Of the deck's point under a world point."""
        deck, rates = (deck_state(self._setup.deck_axes, values) for values in (signals.qpos, signals.qvel))
        arm, normal = point - deck[:ROLL], deck_rotation(deck)[:, 2]
        return np.asarray(rates[:ROLL] + np.cross(deck_spin(deck, rates), arm - normal * (normal @ arm)))


def _orientation(matrix: Array) -> Array:
    roll, yaw = math.atan2(matrix[2, 1], matrix[2, 2]), math.atan2(matrix[1, 0], matrix[0, 0])
    quat = quaternion(matrix)
    return np.array(
        [roll, -math.asin(min(max(matrix[2, 0], -1), 1)), yaw, *(quat if quat[0] >= 0 else -quat)]
    )
