"""What does the rigid model say: is the gait stable, and is MuJoCo's walk the same walk?"""

import numpy as np

from sealegs.arrays import Array, Channels
from sealegs.validation.check import Group, largest
from sealegs.validation.evidence import Evidence, UnmeasuredError
from sealegs.validation.poincare import Stability

check = Group("rigid", "The rigid model, stability and convergence")


def _stability(evidence: Evidence) -> Stability:
    if evidence.stability is None:
        raise UnmeasuredError("the rigid model settled on no periodic gait")
    return evidence.stability


def _difference(first: Channels, second: Channels, column: str) -> Array:
    """Return the difference in a column, step for step. One walk may end a step before the other."""
    count = min(len(first[column]), len(second[column]))
    if max(len(first[column]), len(second[column])) > count + 1:
        raise UnmeasuredError("the two walks took different numbers of steps")
    return first[column][:count] - second[column][:count]


@check(1.0, "", "Below one, the full-order gait is exponentially stable.")
def spectral_radius(evidence: Evidence) -> float:
    """The spectral radius of the rigid model's Poincaré map, for one step at a fixed phase of the deck."""
    return _stability(evidence).radius


@check(0.1, "", "The ALIP leaves out the legs, and nearly equal eigenvalues are sensitive to that.")
def radius_against_alip(evidence: Evidence) -> float:
    """That radius against the ALIP's."""
    design = evidence.orbit.design(evidence.scenario.controller.gain)
    return abs(_stability(evidence).radius - largest(design.eigenvalues))


@check(5.0, "mm", "A twentieth of the orbit's amplitude.")
def x_sc_against_mujoco(evidence: Evidence) -> float:
    """Pre-impact x_SC in the rigid model against MuJoCo's, step for step: the effect of soft contact."""
    return 1e3 * largest(_difference(evidence.rigid[1], evidence.run.steps, "x_sc"))


@check(0.5, "kg·m²/s", "It would move the capture point by 5 mm.")
def momentum_against_mujoco(evidence: Evidence) -> float:
    """The same for L_S."""
    return largest(_difference(evidence.rigid[1], evidence.run.steps, "momentum"))


def refinement_gaps(evidence: Evidence) -> Array:
    """Return the largest difference in step length from the rigid model [mm], at each refinement."""
    if not all(run.summary.walked for run in evidence.refined):
        raise UnmeasuredError("the robot fell in a refined run")
    rigid = {"length": evidence.rigid[1]["length"][: evidence.refined[0].summary.steps]}
    return 1e3 * np.array([largest(_difference(run.steps, rigid, "length")) for run in evidence.refined])


@check(0.5, "", "A first-order method gives a quarter. At one, refining would settle nothing.")
def convergence(evidence: Evidence) -> float:
    """Time step and contact time are halved three times: the last change in step length, over the first."""
    refinement_gaps(evidence)
    steps = [run.steps for run in evidence.refined]
    return largest(_difference(steps[-1], steps[-2], "length")) / largest(
        _difference(steps[1], steps[0], "length")
    )


@check(2.0, "mm", "The radius of MuJoCo's feet, which roll where the rigid model's points do not.")
def limit_against_mujoco(evidence: Evidence) -> float:
    """MuJoCo's step length, extrapolated to a time step of zero, against the rigid model's."""
    *_, coarser, finest = refinement_gaps(evidence)
    return float(abs(2 * finest - coarser))
