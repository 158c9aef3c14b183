"""Does the robot walk as the paper claims?"""

import numpy as np

from sealegs.validation.check import Group, largest
from sealegs.validation.evidence import Evidence, UnmeasuredError

check = Group("walk", "Walking")


def _settled(figure: float | None) -> float:
    if figure is None:
        raise UnmeasuredError("the robot took no more than five steps")
    return figure


@check(1.0, "falls", "The robot must stay up.")
def upright(evidence: Evidence) -> float:
    """Falls, in the whole run."""
    return float(not evidence.run.summary.walked)


@check(10.0, "mm", "A twentieth of the step.")
def step_error(evidence: Evidence) -> float:
    """The largest |u − u*| after the first five steps."""
    return 1e3 * _settled(evidence.run.summary.step_error_max)


@check(5.0, "mm", "A twentieth of the orbit's amplitude.")
def x_sc_error(evidence: Evidence) -> float:
    """The largest pre-impact error in x_SC from the ALIP's orbit, after the first five steps."""
    return 1e3 * _settled(evidence.run.summary.x_sc_error_max)


@check(0.5, "kg·m²/s", "It would move the capture point by 5 mm.")
def momentum_error(evidence: Evidence) -> float:
    """The same for L_S."""
    return _settled(evidence.run.summary.momentum_error_max)


@check(2.0, "mm", "A quarter of a percent of H, which the ALIP takes to be constant.")
def com_height(evidence: Evidence) -> float:
    """The largest error in CoM height after the first five steps."""
    return 1e3 * _settled(evidence.run.summary.com_height_error_max)


@check(
    1.0, "crossings", "Gait G2 forbids it.", only=lambda evidence: evidence.scenario.gait.kind == "in-place"
)
def legs_cross(evidence: Evidence) -> float:
    """How often one foot passes the other."""
    feet = evidence.run.trajectory["feet"][..., 0]
    ahead = feet[:, 0] >= feet[:, 1]
    return np.count_nonzero(np.diff(ahead)) + largest(ahead[:1].astype(float))
