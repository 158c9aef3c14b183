"""Check a limit of `trial --rate` by counting failures at that very height, in seas that it never met.

python scripts/direct_count.py TRIAL OUT [HOURS [JOBS]]

TRIAL is the folder of a trial of one controller, whose lowest limit is checked. The same command resumes.
"""

import json
import math
import sys
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.stats import chi2

import sealegs
from sealegs.studies.trial.findings import lowest_of


class Count(NamedTuple):
    controller: str
    height: float  # m
    hours: float  # at risk
    failures: int
    falls: int
    low: float  # an hour, the 95% interval
    high: float
    sought: float


def count(trial: Path, out: Path, hours: float, jobs: int | None) -> Count:
    limit = lowest_of(json.loads((trial / "trial.json").read_text())["limits"])
    facing = f"-facing-{limit['facing']:g}" if limit.get("facing") else ""
    (sweep,) = trial.glob(
        f"controller-*-heading-{limit['heading']:g}-period-{limit['peak_period']:g}{facing}"
    )
    with warnings.catch_warnings(action="ignore"):  # that a trial's sweep is not whole
        scenario = sealegs.load_sweep(sweep).episode(0)
    scenario = sealegs.load(scenario, {"deck.sea.significant_height": limit["significant_height"]})
    assert scenario.deck.sea
    # Enough for those hours at risk, even at half as many failures again. A trial's own seeds are higher.
    rate = 1.5 * limit["rate"]
    hours_each = (scenario.duration - scenario.deck.sea.ramp) / 3600
    seeds = range(1, 1 + math.ceil(hours * rate / -math.expm1(-rate * hours_each)))
    rows = sealegs.sweep(scenario, {"seed": list(seeds)}, out, jobs=jobs, report=False).results
    at_risk = (np.fmin(rows["failure_time"], rows["time"]) - scenario.deck.sea.ramp).clip(0).sum() / 3600
    failures = (rows["passed"] != 1).sum()
    falls = (rows["failure_time"] == rows["fall_time"]).sum()
    low, high = np.nan_to_num(chi2.ppf([0.025, 0.975], [2 * failures, 2 * failures + 2])) / 2 / at_risk
    height = limit["significant_height"]
    return Count(limit["controller"], height, at_risk, int(failures), int(falls), low, high, limit["rate"])


if __name__ == "__main__":
    hours = float(sys.argv[3]) if sys.argv[3:] else 15.0
    jobs = int(sys.argv[4]) if sys.argv[4:] else None
    own = count(Path(sys.argv[1]), Path(sys.argv[2]), hours, jobs)
    print(
        f"{own.controller} at {own.height:g} m: {own.failures} failures, of which {own.falls} falls, in "
        f"{own.hours:.1f} hours. That is {own.failures / own.hours:.2f} an hour "
        f"({own.low:.2f} to {own.high:.2f}), "
        f"which {'agrees' if own.low <= own.sought <= own.high else 'disagrees'} with {own.sought:g}."
    )
