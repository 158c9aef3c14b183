"""Assemble a network's input from the sensors, term by term."""

import mujoco
import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.pinning import bind
from sealegs.controllers.policies import schema
from sealegs.controllers.policies.clocks import make_waves, rewind
from sealegs.controllers.policies.features import FRAME, Features, Selection, observe
from sealegs.controllers.policies.policy import Policy, broadcast, clip_range
from sealegs.controllers.protocol import Signals
from sealegs.controllers.setup import Setup
from sealegs.errors import InputError, choices
from sealegs.models.deck.kinematics import deck_places
from sealegs.models.specs import HINGE, SLIDE

_COMMANDS = ("x", "y", "yaw")
_ORIENTATIONS = ("roll", "pitch", "yaw", "w", "x", "y", "z")
_FRAME_SIZE = FRAME.itemsize // 8


def joint_ids(model: mujoco.MjModel, names: tuple[schema.Joint, ...]) -> list[int]:
    known = [model.joint(i).name for i in range(model.njnt) if model.jnt_type[i] in (HINGE, SLIDE)]
    for name in names:
        if name not in known:
            raise InputError(f"the robot has no joint {name!r}; {choices(str(name), known)}")
    return [model.joint(name).id for name in names]


class ObservationBuilder:
    """Builds one network's observations. Frames are placed on the nominal model, from the sensed
    coordinates."""

    def __init__(self, policy: Policy, setup: Setup, stage: schema.Stage | None = None) -> None:
        self._policy = policy
        self._setup = setup
        self._model = setup.robot.model
        self._stage = stage or policy.file
        model = self._model
        terms = self._stage.observations
        self._data = mujoco.MjData(self._model)
        clocks = [term for term in terms if isinstance(term, schema.Clock)]
        waves = make_waves(clocks, may_rest=setup.may_rest)
        constants = [value for term in terms if isinstance(term, schema.Constant) for value in term.values]
        self._sites = list(
            dict.fromkeys(
                term.site or policy.file.imu for term in terms if isinstance(term, schema.FrameTerm)
            )
        )
        sizes = {
            "command": 3, "qpos": model.nq, "qvel": model.nv, "clock": len(waves),
            "frames": _FRAME_SIZE * len(self._sites), "constant": len(constants),
            "last_action": len(policy.joints), "encoder": policy.encoded_length,
        }  # fmt: skip
        row = np.zeros(sum(sizes.values()))
        ends = np.cumsum(list(sizes.values()))[:-1]
        self._indices = dict(zip(sizes, np.split(np.arange(len(row)), ends), strict=True))
        command, qpos, qvel, clock, frames, constant, self.last_action, self.encoded = np.split(row, ends)
        constant[:] = constants
        for frame, name in zip(frames.reshape(-1, _FRAME_SIZE), self._sites, strict=True):
            frame[:3] = self._find_frame(name)
        self._features = Features(
            command, qpos, qvel, clock, frames.view(FRAME), row, waves,
            np.array([deck_places(setup.deck_axes, first) for first in (model.nq, model.nv)]),
            model._address, self._data._address, self._data.qpos, self._data.qvel,
            *(getattr(self._data, name) for name in Features._fields[-4:]),
        )  # fmt: skip
        self._selection = self._select()
        self._signals: Signals | None = None
        self.restart()

    def restart(self) -> None:
        self.last_action[:] = 0
        self._selection.past[:] = 0
        rewind(self._features.waves)
        self._fill_past = self._stage.history_start == "repeat"

    def observe(self, signals: Signals, time: float) -> Array:
        if signals is not self._signals:
            self._signals = signals
            self._observe = bind(observe, self._features, self._selection, signals, rest=(0.0, False))
        self._observe(time, self._fill_past)
        self._fill_past = False
        return self._selection.observation

    def _select(self) -> Selection:
        file = self._stage
        terms = self._stage.observations
        pose = self._setup.pose
        sources = [self._sources(term) for term in terms]
        lengths = list(map(len, sources))
        ends = np.cumsum(lengths)
        zeros = [
            pose[indices - self._indices["qpos"][0]] * term.relative
            if isinstance(term, schema.JointPosition)
            else 0.0 * indices
            for term, indices in zip(terms, sources, strict=True)
        ]
        scales = np.concatenate([broadcast(term.scale, n) for term, n in zip(terms, lengths, strict=True)])
        clips = np.repeat([clip_range(term.clip) for term in terms], lengths, axis=0)
        lows, highs = (
            np.sort(clips * np.where(scales, scales, 1)[:, None])
            .clip(*clip_range(file.clip_observations))
            .T.copy()
        )

        def ages(count: int) -> range:
            return range(count) if file.history_order == "newest-first" else range(count - 1, -1, -1)

        indices = np.concatenate(
            [
                (whole + own) * ends[-1] + np.arange(end - length, end)
                for whole in ages(file.history)
                for term, length, end in zip(terms, lengths, ends, strict=True)
                for own in ages(term.history)
            ]
        )
        return Selection(
            np.concatenate(sources), np.concatenate(zeros), scales, lows, highs,
            np.zeros((file.history + max(term.history for term in terms) - 1, ends[-1])), indices,
            np.zeros(len(indices)),
        )  # fmt: skip

    def _sources(self, term: schema.Term) -> np.ndarray:
        """Return the indices of a term's numbers in the row. Clocks and constants are in the terms' order."""
        model = self._model
        indices = self._indices
        match term:
            case schema.LastAction() | schema.Encoded():
                return indices[term.term]
            case schema.Constant() | schema.Clock():
                own, indices[term.term] = np.split(indices[term.term], [self._policy.length(term)])
                return own
            case schema.Command():
                return indices["command"][[_COMMANDS.index(axis) for axis in term.axes]]
            case schema.JointVelocity():
                return indices["qvel"][model.jnt_dofadr[joint_ids(model, term.joints or self._policy.joints)]]
            case schema.JointPosition():
                return indices["qpos"][
                    model.jnt_qposadr[joint_ids(model, term.joints or self._policy.joints)]
                ]
        frames = indices["frames"].astype(float).view(FRAME)
        own = frames[term.term][self._sites.index(term.site or self._policy.file.imu)].astype(int)
        match term:
            case schema.Orientation():
                return own[[_ORIENTATIONS.index(axis) for axis in term.axes]]
            case schema.LinearVelocity():
                onboard = self._setup.onboard  # then the base's velocity is estimated relative to the deck
                if onboard and term.relative_to == "world":
                    raise InputError("onboard sensors give a linear_velocity only relative to the deck")
                if term.relative_to == "deck" and self._setup.deck_knowledge == "none" and not onboard:
                    raise InputError('a linear_velocity relative to the deck needs a deck sensor, not "none"')
                uncorrected = onboard or term.relative_to == "world"
                return own[int(uncorrected), ("body", "heading", "world").index(term.frame)]
        return own

    def _find_frame(self, name: str | None) -> tuple[int, int, bool]:
        """Return the first fields of the `Frame` of a site or a body; by default, of the base."""
        model = self._model
        kinds = mujoco.mjtObj
        if name and (site := mujoco.mj_name2id(model, kinds.mjOBJ_SITE, name)) >= 0:
            return int(kinds.mjOBJ_SITE), site, True
        body = mujoco.mj_name2id(model, kinds.mjOBJ_BODY, name) if name else self._setup.robot.base.body
        if body <= 0:
            known = [model.site(i).name for i in range(model.nsite)]
            known += [model.body(i).name for i in range(1, model.nbody)]
            raise InputError(
                f"the robot has no site or body {name!r}; {choices(name or '', filter(None, known))}"
            )
        return int(kinds.mjOBJ_XBODY), body, False


def term_indices(policy: Policy, stage: schema.Stage) -> np.ndarray:
    """Return for each of a network's inputs the index of its term."""
    lengths = [policy.length(term) * term.history for term in stage.observations]
    return np.tile(np.repeat(np.arange(len(lengths)), lengths), stage.history)
