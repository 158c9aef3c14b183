"""The base's velocity over the deck, from onboard sensors. It stands in for a real robot's estimator.

With onboard sensing the base is shown at rest, so the deck seems to move under it. The estimators that
`robust` uses follow that motion through the loaded feet, and the base's velocity is its opposite.
"""

from typing import NamedTuple

import mujoco
import numpy as np

from sealegs.compiled.jit import entry, new
from sealegs.compiled.linalg import assign
from sealegs.compiled.pinning import Pinned, bind, unpin
from sealegs.compiled.vectors import inner, triple
from sealegs.controllers.dynamics.body import Body, make_body
from sealegs.controllers.estimation.contact_forces import (
    ContactForceEstimator,
    estimate_contact_forces,
    make_contact_force_estimator,
)
from sealegs.controllers.estimation.deck_filter import DeckFilter, DeckPoint, update_deck_filter
from sealegs.controllers.estimation.deck_motion_stats import DeckMotionStats
from sealegs.controllers.estimation.tuning import (
    EstimatorTuning,
    make_deck_filter,
    make_motion_stats,
    time_scale,
)
from sealegs.controllers.protocol import Signals
from sealegs.controllers.setup import Setup

# The base's own bobbing is in what the feet measure here, so the filter must be quicker and more tolerant.
_TUNING = EstimatorTuning(bandwidth=8.0, outlier_speed=0.2)


class _Estimators(NamedTuple):
    body: Body
    loads: ContactForceEstimator
    filter: DeckFilter
    motion_stats: DeckMotionStats
    deck: DeckPoint
    friction: float
    slides: np.ndarray  # the base's coordinates of translation


class LegOdometry:
    """The estimator for one episode. Its `qvel` is that of the signals, with the base's as estimated."""

    def __init__(self, setup: Setup, signals: Signals) -> None:
        robot = setup.robot
        self._data = mujoco.MjData(robot.loops.model)
        self._time: float | None = None
        self.qvel = signals.qvel.copy()
        estimators = _Estimators(
            make_body(robot, self._data),
            make_contact_force_estimator(setup, _TUNING.load_smoothing * time_scale(robot)),
            make_deck_filter(robot, _TUNING, lies_flat=0.0),
            make_motion_stats(robot, _TUNING),
            new(DeckPoint, normal=(0, 0, 1)),
            setup.friction,
            np.flatnonzero(np.isin(robot.model.dof_jntid, robot.base.joints))[
                : 2 if robot.base.planar else 3
            ],
        )
        self._estimate = bind(_estimate_velocity, estimators, signals, self.qvel, rest=(0.0,))

    def update(self, time: float) -> None:
        self._estimate(0.0 if self._time is None else time - self._time)
        self._time = time


@entry
def _estimate_velocity(pinned: Pinned, interval: float) -> None:
    own, signals, qvel = unpin(pinned)
    estimate_contact_forces(own.loads, own.body, signals, interval)
    forces = own.loads.forces
    update_deck_filter(own.filter, own.motion_stats, own.deck, own.body, forces, own.friction, interval)
    assign(qvel, signals.qvel)
    for slide in own.slides:
        qvel[slide] = -inner(triple(own.deck.velocity), triple(own.body.jacobians[0, :, slide]))
