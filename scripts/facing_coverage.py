"""Does the search over facings find a synthetic robot's lowest limit, and at what cost?

python scripts/facing_coverage.py [SEARCHES [RATE]...]
"""

import sys

import numpy as np
from rate_coverage import HIGHEST, run_episodes, search
from synthetic_robots import DURATION, ROBOTS, Robot, Seas, seas

from sealegs.studies.trial.facing_fit import FacingFit
from sealegs.studies.trial.facing_search import next_facing_round
from sealegs.studies.trial.rate_fit import rate_heights
from sealegs.studies.trial.rate_search import Goal, RateSearch

# Each facing's limit, over the lowest.
PATTERNS = {
    "All alike": [1.0] * 8,
    "Two are 30% lower": [1.43, 1.2, 1.0, 1.2, 1.43, 1.2, 1.0, 1.2],
    "One is 25% lower": [1.33] * 5 + [1.0] + [1.33] * 2,
}
_ROBOTS = ("With rates counted for a policy", "As the eighth power of the peak")


def measure(robot: Robot, pattern: list[float], goal: Goal, count: int, bank: Seas) -> dict[str, float]:
    random = np.random.default_rng(1)
    limit = robot.limit(goal.rate, bank)
    rows = []
    for scale in random.uniform(0.7, 2.5, count):
        scales = list(scale * np.array(pattern))
        group = [RateSearch(rate_heights(HIGHEST), bank.shares, 0.0, goal.rate) for _ in pattern]
        while any(levels := next_facing_round([group], goal).levels):
            run_episodes(robot, group, scales, levels, bank, random)
        fit = FacingFit(group)
        middle, low, high = fit.limits()[fit.worst]
        truth = scale * limit
        (alone,) = search(robot, [scale], goal, bank, random)
        regret = max(pattern) / pattern[fit.best] - 1
        hours = sum(each.simulated for each in group)
        holds = low <= truth <= (high or np.inf)
        rows.append((holds, low > truth, (middle or 0.0) / truth - 1, regret, hours, alone.simulated))
    covered, unsafe, errors, regrets, all_hours, own_hours = np.transpose(rows)
    return {
        "covered": covered.mean(),
        "unsafe": unsafe.mean(),
        "error": np.median(errors),
        "regret": regrets.mean(),
        "cost": all_hours.mean() / own_hours.mean(),
    }


def measure_all(rate: float, count: int) -> dict[str, dict[str, float]]:
    bank = seas(100)
    goal = Goal(rate, None, DURATION)
    return {
        f"{name}; {shape.lower()}": measure(ROBOTS[name], pattern, goal, count, bank)
        for name in _ROBOTS
        for shape, pattern in PATTERNS.items()
    }


if __name__ == "__main__":
    for rate in map(float, sys.argv[2:] or ("10", "1")):
        print(f"{rate:g} an hour: covered, too high, median error, the best facing's shortfall, and the cost")
        for name, found in measure_all(rate, int(sys.argv[1]) if sys.argv[1:] else 50).items():
            line = "  {name:54} {covered:5.0%} {unsafe:5.0%} {error:+5.0%} {regret:5.0%} {cost:5.1f}"
            print(line.format(name=name, **found), flush=True)
