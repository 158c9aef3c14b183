"""The family of curves that a robot's rate of failure may follow, and how likely each is beforehand.

A robot feels a load s = h xᵞ, in a sea of height h whose severity is now x times that of a rare peak. With
γ = 1 only the latest waves matter, whatever sea they are part of, and with γ = 0 only the sea's height does.
The load causes c(s) = c₀ exp(β (1 − (h₀ / s)^p) / p) failures an hour. With p = 0 that is a power law, and
with p = 2 it is the rate at which a Gaussian motion passes a fixed level. It levels off at some M, since a
failure takes time, and a floor F is added for a robot that fails even in a calm:

    rate = F + 1 / (1 / c + 1 / M)

A curve is one choice of γ, β, p and M. The locations of h₀ are spaced as the heights that are tried.
"""

import functools
import itertools

import numpy as np

from sealegs.arrays import Array
from sealegs.studies.trial.severity import GRADES, STEP

LEVELS = 150  # heights that are tried, in equal ratios
BELOW = 20  # further steps below them, where h₀ may lie
ABOVE = 50
LOCATIONS = BELOW + LEVELS + ABOVE

# Each unknown's values, and their weights. Curves that follow the waves need fewer curvatures and ceilings,
# because the waves' own statistics bend them.
_EXPONENTS = {0.0: 0.25, 0.55: 0.08, 0.8: 0.17, 1.0: 0.3, 1.2: 0.2}  # γ
_SLOPES = {1.0: 0.15, 1.6: 0.2, 2.3: 0.3, 3.2: 0.6, 4.2: 1, 5.3: 1, 6.7: 1, 8.4: 1, 10.5: 1, 13: 1}  # β
_SLOPES |= {17: 1, 25: 0.8, 50: 0.5, 1000: 0.5}
_CURVATURES = {-0.7: 0.3, 1e-6: 1.2, 2: 1.5, 4: 0.7}, {1e-6: 1, 2: 0.5}  # p
_CEILINGS = {14: 0.3, 70: 0.9, 700: 1.5}, {40: 0.15, 400: 0.7, 5000: 1}  # M
# A threshold has no curvature. All its failures come at its ceiling, which must therefore fit closely.
_THRESHOLD = {1e-6: 1}, dict.fromkeys(np.geomspace(14, 3000, 12), 1)
_GROUP = 6 / 3600  # hours that a group of high waves keeps up its load
_ANCHORS = 5.0, 50.0  # c₀, an hour

FLOORS = np.r_[0, np.geomspace(0.005, 300, 11)]
FLOOR_PRIOR = np.r_[0.8, np.full(11, 0.2 / 11)]
LOWEST_CEILING = min(_CEILINGS[0])
EXPONENTS = np.array(list(_EXPONENTS))
SHAPES = (len(_EXPONENTS), len(_SLOPES))

# Steps from h₀ up to a load, for every location, height and grade.
LOADS = np.arange(-LEVELS - ABOVE + 1 + GRADES[0], BELOW + LEVELS + GRADES[-1])


def _list_curves() -> np.ndarray:
    curves = []
    for shape, (exponent, slope) in enumerate(itertools.product(_EXPONENTS, _SLOPES)):
        sharp = (exponent, slope) == (0, max(_SLOPES))
        curvatures, ceilings = _THRESHOLD if sharp else (_CURVATURES[exponent > 0], _CEILINGS[exponent > 0])
        weight = _EXPONENTS[exponent] * _SLOPES[slope] / sum(curvatures.values()) / sum(ceilings.values())
        curves += [
            (shape, exponent, slope, curvature, ceiling, weight * curvatures[curvature] * ceilings[ceiling])
            for curvature, ceiling in itertools.product(curvatures, ceilings)
        ]
    reals = [(name, float) for name in ("exponent", "slope", "curvature", "ceiling", "prior")]
    return np.array(curves, [("shape", int), *reals])


CURVES = _list_curves()  # a `shape` is an index into a table of γ by β


@functools.cache
def load_rates() -> list[Array]:
    """Return, for each γ, the failures an hour by [load, curve], without a floor."""
    tables = []
    for exponent in EXPONENTS:
        own = CURVES[CURVES["exponent"] == exponent]
        # Each h₀ is midway between two heights, as a threshold would be.
        above = STEP * (LOADS[:, None] - 0.5)
        growth = -own["slope"] * np.expm1(-own["curvature"] * above) / own["curvature"]
        rates = _ANCHORS[int(exponent > 0)] * np.exp(growth.clip(-25, 25))
        tables.append((1 / (1 / rates + 1 / own["ceiling"])).astype(np.float32))
    return tables


@functools.cache
def mean_rates() -> list[Array]:
    """Return what each load adds to a sea's rate [1/h]. One group of waves can cause only one failure."""
    steady, *in_groups = load_rates()
    return [steady, *(-np.expm1(-_GROUP * table) / np.float32(_GROUP) for table in in_groups)]
