"""What a sweep's rows add up to."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.studies.runner.results import Sweep
from sealegs.studies.runner.rows import failure_kind

_Z = 1.959964  # for 95%
_MOST_LEVELS = 40  # distinct numbers that are shown one by one
_MOST_BINS = 20


class Levels(NamedTuple):
    """The levels of a key are the groups into which its values fall."""

    group: np.ndarray  # of each episode
    centres: Array
    names: list[str] | None  # where the values are not numbers


def wilson_interval(successes: Any, trials: Any) -> tuple[Any, Any]:
    """Return Wilson's 95% score interval of a proportion, which holds even at none and at all."""
    centre = (successes + _Z**2 / 2) / (trials + _Z**2)
    half = _Z * np.sqrt(successes * (trials - successes) / trials + _Z**2 / 4) / (trials + _Z**2)
    return np.clip(centre - half, 0, successes / trials), np.clip(centre + half, successes / trials, 1)


def judged(sweep: Sweep) -> np.ndarray:
    """Return a mask of the episodes that were not refused, and whose deck followed its command."""
    return np.asarray((sweep.results["outcome"] != "refused") & (sweep.results["deck_followed"] != 0))


def passed(sweep: Sweep) -> np.ndarray:
    return np.asarray(sweep.results["passed"][judged(sweep)] == 1)


def levels(sweep: Sweep, key: str) -> Levels:
    """Group the judged episodes. Drawn numbers go into bins, few enough that a map's cells hold several."""
    values = sweep.results[key][judged(sweep)]
    distinct, group = np.unique(values, return_inverse=True)
    if values.dtype == object:
        return Levels(group, np.arange(len(distinct), dtype=float), list(distinct))
    if len(distinct) <= _MOST_LEVELS and (len(distinct) == 1 or not _is_drawn(sweep, key)):
        return Levels(group, distinct.astype(float), None)
    bins = int(np.clip((len(values) / 4) ** 0.5, 2, _MOST_BINS))
    edges = np.linspace(distinct[0], distinct[-1], bins + 1)
    return Levels(np.searchsorted(edges[1:-1], values, "right"), (edges[1:] + edges[:-1]) / 2, None)


def _is_drawn(sweep: Sweep, key: str) -> bool:
    return any(variable.key == key and variable.interval for variable in sweep.campaign.variation.variables)


def variance_explained(outcomes: np.ndarray, group: np.ndarray) -> float:
    """Return the share of the outcome's variance that one key explains alone, less chance's (ε²)."""
    counts = np.bincount(group)
    successes = np.bincount(group, outcomes)
    successes = successes[counts > 0]
    counts = counts[counts > 0]
    total = len(outcomes) * outcomes.var()
    within = (successes * (1 - successes / counts)).sum()
    if total == 0 or len(outcomes) == len(counts):
        return float(total > 0)
    return float(max(0.0, 1 - within / (len(outcomes) - len(counts)) / (total / (len(outcomes) - 1))))


def overview(sweep: Sweep) -> dict[str, Any]:
    """Return a sweep's totals as plain data."""
    outcomes = passed(sweep)
    results = sweep.results
    trials = len(outcomes)
    successes = int(outcomes.sum())
    keys = [variable.key for variable in sweep.campaign.variation.variables] if trials else []
    shares = {key: variance_explained(outcomes, levels(sweep, key).group) for key in keys}
    fell = results["outcome"][judged(sweep)] == "fell"
    causes, reasons = (results[key][judged(sweep)][~outcomes] for key in ("fall_cause", "off_task_reason"))
    return {
        "episodes": len(results["episode"]),
        "passed": successes,
        "walked": trials - int(fell.sum()),
        "fell": int(fell.sum()),
        "off_task": trials - successes - int(fell.sum()),
        "not_judged": int((~fell & np.isnan(results["on_task"][judged(sweep)])).sum()),
        "refused": int((results["outcome"] == "refused").sum()),
        "deck_not_followed": int((results["deck_followed"] == 0).sum()),
        "success_rate": successes / trials if trials else None,
        "confidence_interval": list(map(float, wilson_interval(successes, trials))) if trials else None,
        "fall_causes": dict(Counter(filter(None, causes)).most_common()),
        "failures": dict(Counter(map(failure_kind, causes, reasons)).most_common()),
        "influence": dict(sorted(shares.items(), key=lambda item: -item[1])),
    }
