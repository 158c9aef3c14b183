"""Is contact as the paper assumes: firm, pushing, and not slipping?"""

import numpy as np

from sealegs.validation import links
from sealegs.validation.check import Group, largest
from sealegs.validation.check_control import predict_stance
from sealegs.validation.evidence import Evidence

check = Group("contact", "Contact")


@check(2.5, "mm", "A foot lands at up to 2.25 m/s, and may travel one 1 ms step before it is noticed.")
def penetration(evidence: Evidence) -> float:
    """The deepest that a foot sinks into the deck."""
    return 1e3 * largest(np.minimum(evidence.run.trajectory["feet"][..., 1], 0))


@check(4.0, "mm", "A fiftieth of the step. Feet land moving, so they skid briefly.")
def slip(evidence: Evidence) -> float:
    """The farthest that a foot slides in one stance, rolling aside."""
    return 1e3 * evidence.run.summary.slip_max


@check(100.0, "% of weight", "At 100% the foot lifts off, and the paper's model would need the deck to pull.")
def unloading(evidence: Evidence) -> float:
    """How far the stance foot's normal force falls below the robot's weight, between landings."""
    channels = evidence.run.trajectory
    rows = np.arange(evidence.stance_rows[0], len(channels["time"]))
    least = channels["forces"][rows, channels["stance"][rows], 1].min()
    return float(100 * (1 - least / links.WEIGHT))


@check(lambda evidence: evidence.scenario.deck.friction, "", "The deck's friction coefficient.")
def friction_required(evidence: Evidence) -> float:
    """The largest |f_x| / f_z that a stance without slip needs. MuJoCo's own force never leaves the cone."""
    _, _, forces = predict_stance(evidence)
    return largest(forces[:, 0] / forces[:, 1])
