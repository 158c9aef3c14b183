"""Is MuJoCo's robot the paper's, and does the deck move as commanded?"""

from collections.abc import Iterator

import mujoco
import numpy as np

from sealegs.controllers.five_link.nominal import Terms, evaluate, make_nominal
from sealegs.controllers.five_link.sizes import DOFS
from sealegs.validation import links
from sealegs.validation.check import Group, largest
from sealegs.validation.evidence import Evidence
from sealegs.validation.links import LinkState

check = Group("model", "Model")

_BODIES = ("trunk", "left_thigh", "left_shank", "right_thigh", "right_shank")
_ROUNDING = "Only rounding error is allowed."
_STATES = 50


@check(1e-9, "kg", _ROUNDING)
def masses(evidence: Evidence) -> float:
    """The plant's link masses against Table I."""
    return largest(np.array([evidence.plant.body(name).mass[0] for name in _BODIES]) - links.MASSES)


@check(1e-9, "m", _ROUNDING)
def lengths(evidence: Evidence) -> float:
    """The plant's link lengths against Table I. The trunk's is twice the height of its centre of mass."""
    plant = evidence.plant
    legs = []
    for side in ("left", "right"):
        legs += [plant.body(f"{side}_shank").pos, plant.site(f"{side}_foot").pos]
    return largest(np.linalg.norm([2 * plant.body("trunk").ipos, *legs], axis=1) - links.LENGTHS)


def _random_states(evidence: Evidence) -> Iterator[tuple[Terms, LinkState]]:
    robot = evidence.orbit.linkage
    random = np.random.default_rng(0)
    data = mujoco.MjData(robot.model)
    nominal = make_nominal(robot, data)
    for qpos, qvel in random.uniform(-2, 2, (_STATES, 2, DOFS)):
        evaluate(nominal, qpos, qvel)
        yield nominal.terms, LinkState(qpos, qvel)


@check(1e-9, "SI", _ROUNDING)
def mass_matrix(evidence: Evidence) -> float:
    """The controller's M against the reference model's, at random states."""
    return max(largest(terms.mass_matrix - pose.mass_matrix()) for terms, pose in _random_states(evidence))


@check(1e-9, "SI", _ROUNDING)
def bias(evidence: Evidence) -> float:
    """The controller's c against the reference model's, at random states."""
    return max(largest(terms.bias - pose.bias()) for terms, pose in _random_states(evidence))


@check(1e-9, "SI", _ROUNDING)
def jacobians(evidence: Evidence) -> float:
    """J and J̇q̇ of both feet and the centre of mass, against the reference model's, at random states."""
    return max(
        largest(np.c_[jacobian - point.jacobian, drift - point.drift])
        for terms, pose in _random_states(evidence)
        for jacobian, drift, point in zip(
            [*terms.foot_jacobian, terms.com_jacobian],
            [*terms.foot_drift, terms.com_drift],
            [pose.foot(0), pose.foot(1), pose.com()],
            strict=True,
        )
    )


@check(0.1, "mm", "A three-hundredth of the 30 mm sway.")
def deck_tracking(evidence: Evidence) -> float:
    """The deck's largest distance from its command, with the robot on it."""
    return 1e3 * evidence.run.summary.deck_error_max
