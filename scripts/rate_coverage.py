"""How often does the 95% interval of `trial --rate` hold the true limit of a synthetic robot?

python scripts/rate_coverage.py [SEARCHES [RATE | RATExPERIODS]...]

With PERIODS, that many searches of one robot run together, and lend each other their findings.
"""

import sys
from collections.abc import Iterator

import numpy as np
from synthetic_robots import DURATION, ROBOTS, Robot, Seas, seas

from sealegs.studies.trial.rate_fit import rate_heights
from sealegs.studies.trial.rate_search import Goal, RateSearch, next_round
from sealegs.studies.trial.severity import INTERVAL

HIGHEST = 6.0
_OVERHEAD = 10.0  # s of each episode, to fade in and to see a failure out


def search(
    robot: Robot, scales: list[float], goal: Goal, bank: Seas, random: np.random.Generator
) -> list[RateSearch]:
    """Run a search for each scale, as if at so many periods of one heading."""
    searches = [RateSearch(rate_heights(HIGHEST), bank.shares, 0.0, goal.rate) for _ in scales]
    while any(levels := next_round(searches, goal).levels):
        run_episodes(robot, searches, scales, levels, bank, random)
    return searches


def run_episodes(
    robot: Robot,
    searches: list[RateSearch],
    scales: list[float],
    levels: list[list[int]],
    bank: Seas,
    random: np.random.Generator,
) -> None:
    for each, scale, own in zip(searches, scales, levels, strict=True):
        for level in own:
            grades, failed = robot.episode(each.heights[level] / scale, bank, random)
            time = INTERVAL * len(grades)
            each.count(level, time, min(time + _OVERHEAD, DURATION), grades, failed)


def measure(
    robot: Robot, rate: float, count: int, bank: Seas, seed: int = 0, together: int = 1
) -> dict[str, float]:
    random = np.random.default_rng(seed)
    limit = robot.limit(rate, bank)
    rows = []
    for scales in random.uniform(0.7, 3.0, (count // together, together)):
        found = search(robot, list(scales), Goal(rate, None, DURATION), bank, random)
        for each, scale in zip(found, scales, strict=True):
            middle, low, high = each.limit()
            truth = scale * limit
            width = ((high or HIGHEST) - low) / 2 / middle if middle else 0.0
            error = (HIGHEST if middle is None else middle) / truth - 1 if truth else 0.0
            holds = low <= truth <= (np.inf if high is None else high)
            rows.append((holds, low > truth, error, width, each.simulated))
    covered, unsafe, errors, widths, hours = np.transpose(rows)
    return {
        "covered": covered.mean(),
        "unsafe": unsafe.mean(),
        "error": np.median(errors),
        "width": np.median(widths),
        "hours": np.median(hours),
    }


def measure_all(rate: float, count: int, together: int = 1) -> Iterator[tuple[str, dict[str, float]]]:
    bank = seas(round(max(100, 10 / rate)))
    for name, robot in ROBOTS.items():
        yield name, measure(robot, rate, count, bank, 1, together)


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 200
    for case in sys.argv[2:] or ("1", "0.1", "0.01", "1x8"):
        rate, together = map(float, [*case.split("x"), "1"][:2])
        print(
            f"{rate:g} an hour, {together:g} at once: covered, too high, median error, half width and hours"
        )
        for name, found in measure_all(rate, count, int(together)):
            line = "  {name:42} {covered:5.0%} {unsafe:5.0%} {error:+5.0%}  ±{width:4.0%} {hours:6.1f}"
            print(line.format(name=name, **found), flush=True)
