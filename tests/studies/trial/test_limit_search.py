"""The search for the sea in which nine episodes in ten pass, on synthetic robots with known limits."""

import numpy as np
import pytest

from sealegs.studies.trial.limit_search import PassSearch, heights_up_to

# The chance of passing at a multiple of the true limit. Only the first has the form that the search assumes.
ROBOTS = {
    "power": lambda share: 0.9 ** (share**6),
    "logistic": lambda share: 1 / (1 + np.exp(12 * (share - 1)) / 9),
    "rare waves": lambda share: np.exp(-20 * np.exp(np.log(-np.log(0.9) / 20) / share**2)),
    "sharp": lambda share: 1 / (1 + share**40 / 9),
}


def search(chance, random):
    found = PassSearch(heights_up_to(5.0), 48)
    while levels := found.next_levels():
        found.tried += [(level, random.random() < chance(found.heights[level])) for level in levels]
    return found


@pytest.mark.parametrize("robot", ROBOTS)
def test_the_interval_covers_a_known_limit_as_often_as_it_claims(robot):
    random, covered, safe = np.random.default_rng(0), [], []
    for limit in random.uniform(0.7, 3.5, 100):
        height, low, high = search(lambda at, limit=limit: ROBOTS[robot](at / limit), random).limit()
        covered.append(low <= limit <= (high or np.inf))
        safe.append(ROBOTS[robot](0.85 * height / limit) >= 0.8)
    assert min(np.mean(covered), np.mean(safe)) >= 0.9  # two standard errors below 95%


def test_a_limit_outside_the_range_is_not_made_up():
    random = np.random.default_rng(0)
    assert search(lambda _: 1, random).limit()[::2] == (None, None)
    assert search(lambda _: 0, random).limit()[:2] == (0, 0)
