"""Check a limit of `trial --rate` by counting failures at that very height, in seas that it never met.

python scripts/direct_count.py TRIAL OUT [HOURS [JOBS]]

TRIAL is the folder of a trial of one controller, heading and period. The same command resumes.
"""

import json
import math
import sys
import warnings
from pathlib import Path

import numpy as np
from scipy.stats import chi2

import sealegs


def count(trial: Path, out: Path, hours: float, jobs: int | None) -> str:
    (limit,), (leg,) = json.loads((trial / "trial.json").read_text())["limits"], trial.glob("controller-*")
    with warnings.catch_warnings(action="ignore"):  # that a trial's sweep is not whole
        scenario = sealegs.load_sweep(leg).episode(0)
    scenario = sealegs.load(scenario, {"deck.sea.significant_height": limit["significant_height"]})
    assert scenario.deck.sea
    # Enough for those hours at risk, even at half as many failures again. A trial's own seeds are higher.
    rate, spell = 1.5 * limit["rate"], (scenario.duration - scenario.deck.sea.ramp) / 3600
    seeds = range(1, 1 + math.ceil(hours * rate / -math.expm1(-rate * spell)))
    rows = sealegs.sweep(scenario, {"seed": list(seeds)}, out, jobs=jobs, report=False).results
    at_risk = (np.fmin(rows["failure_time"], rows["time"]) - scenario.deck.sea.ramp).clip(0).sum() / 3600
    failures, falls = (rows["passed"] != 1).sum(), (rows["failure_time"] == rows["fall_time"]).sum()
    low, high = np.nan_to_num(chi2.ppf([0.025, 0.975], [2 * failures, 2 * failures + 2])) / 2 / at_risk
    return (
        f"{limit['controller']} at {limit['significant_height']:g} m: {failures} failures, of which {falls} "
        f"falls, in {at_risk:.1f} hours. That is {failures / at_risk:.2f} an hour ({low:.2f} to {high:.2f}), "
        f"which {'agrees' if low <= limit['rate'] <= high else 'disagrees'} with {limit['rate']:g}."
    )


if __name__ == "__main__":
    hours, jobs = float(sys.argv[3]) if sys.argv[3:] else 15.0, int(sys.argv[4]) if sys.argv[4:] else None
    print(count(Path(sys.argv[1]), Path(sys.argv[2]), hours, jobs))
