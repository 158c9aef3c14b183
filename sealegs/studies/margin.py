"""Find the boundary between passing and failing along one key."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sealegs.assembly.experiment import Experiment
from sealegs.assembly.unused_keys import warn_of_unused_keys
from sealegs.errors import InputError
from sealegs.files import Files
from sealegs.progress import Progress, stage
from sealegs.scenarios.loader import Source, load
from sealegs.simulation.summary import HARM, harmful_passes
from sealegs.studies.runner.bisection import Bisection, evaluate_values
from sealegs.studies.runner.pools import Pool
from sealegs.studies.runner.rows import Row
from sealegs.studies.runner.workers import open_pool

_SCAN_INTERVALS = 16
_DEFAULT_RESOLUTION = 1e-3  # of the range
_FINEST_RESOLUTION = 1e-9


@dataclass(frozen=True)
class Margin:
    """A margin is the boundary that `margin` found. The values on both sides of it were simulated."""

    key: str
    margin: float  # the last value that passed, going from the safe end
    falls_at: float  # the first that did not
    fall_cause: str  # or the reason that it was off task
    boundaries: tuple[tuple[float, float], ...]  # the coarse scan's intervals in which the outcome changed
    error: str | None  # the controller's, at `falls_at`


def margin(
    scenario: Source,
    key: str,
    safe: float,
    unsafe: float,
    *,
    tolerance: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Margin:
    """Bisect the boundary nearest to `safe`, to within `tolerance`: by default a thousandth of the range."""
    search = Bisection(load(scenario), key, float(safe), float(unsafe))
    files = Files()
    ends = [Experiment(load(search.scenario, {key: end}), files) for end in (search.safe, search.unsafe)]
    warn_of_unused_keys(ends, [key])
    span = abs(unsafe - safe)
    if span == 0:
        raise InputError(f"the safe and the unsafe value are both {safe:g}")
    tolerance = _DEFAULT_RESOLUTION * span if tolerance is None else tolerance
    if not _FINEST_RESOLUTION * span <= tolerance < math.inf:
        raise InputError(f"tolerance must be at least {_FINEST_RESOLUTION * span:.3g}, not {tolerance:g}")
    halvings = max(0, math.ceil(math.log2(span / _SCAN_INTERVALS / tolerance)))
    threads = ends[0].make_controller.most_threads
    with open_pool(files, threads, jobs, scheduler) as pool, stage(f"Bisecting {key}") as progress:
        boundaries = _bisect(pool, search, halvings, progress)
    if len(boundaries) > 1:
        places = ", ".join(f"{near:g} to {far:g}" for near, far in boundaries)
        warnings.warn(f"{key} has more than one boundary: {places}; the first is reported", stacklevel=2)
    passes, falls = search.boundaries()[0]
    if harmful_passes(search.rows[passes]):
        warnings.warn(f"the pass at {key} = {passes:g} would harm a real robot, with {HARM}", stacklevel=2)
    row = search.rows[falls]
    return Margin(key, passes, falls, _cause(row), tuple(boundaries), row["error"])


def _bisect(pool: Pool, search: Bisection, halvings: int, progress: Progress) -> list[tuple[float, float]]:
    """Check both ends, scan, and narrow the first boundary. Return the boundaries of the coarse scan."""

    def attempt(values: Sequence[float]) -> None:
        evaluate_values(pool, [(search, values)])
        for value in values:
            _check_meaningful(f"at {search.key} = {value:g}", search.rows[value])
        progress(len(search.rows) / (_SCAN_INTERVALS + 1 + halvings))

    attempt([search.safe, search.unsafe])
    if not search.passes(search.safe):
        row = search.rows[search.safe]
        cause = row["error"].splitlines()[-1] if row["error"] else _cause(row)
        swap = "; swap the two ends" if search.passes(search.unsafe) else ""
        raise InputError(f"the robot fails at the safe end, {search.key} = {search.safe:g} ({cause}){swap}")
    if search.passes(search.unsafe):
        raise InputError(
            f"the robot still passes at the unsafe end, {search.key} = {search.unsafe:g}; go farther"
        )
    attempt(search.scan(_SCAN_INTERVALS))
    boundaries = search.boundaries()
    for _ in range(halvings):
        attempt(search.midpoint())
    return boundaries


def _cause(row: Row) -> str:
    return str(row["fall_cause"] or f"off task, {row['off_task_reason']}")


def _check_meaningful(where: str, row: Mapping[str, Any]) -> None:
    if row["outcome"] == "refused":
        raise InputError(f"{where}: {row['error']}")
    if row["deck_followed"] is False:
        raise InputError(f"{where} the deck's actuator cannot follow its command; narrow the range")
