"""The search for a rate's limit, on synthetic robots whose limits are known."""

import importlib

import numpy as np
import pytest

import sealegs
from sealegs.files import Files
from sealegs.studies.trial.rate_fit import rate_heights
from sealegs.studies.trial.rate_search import Goal, RateSearch, next_round
from sealegs.studies.trial.severity import GRADES, INTERVAL, STEP, WEIGHTS, SeverityModel

MADE_UP = importlib.import_module("rate_coverage")
ROBOTS, Robot = MADE_UP.ROBOTS, MADE_UP.Robot


def search(robot, rate=1.0, hours=None, scales=(1.5,)):
    goal = Goal(rate, hours, 600.0)
    return MADE_UP.search(robot, list(scales), goal, MADE_UP.seas(50), np.random.default_rng(0))


@pytest.mark.parametrize("rate", [1.0, 0.01])
def test_the_interval_covers_known_limits(rate):
    """One search of each robot. scripts/rate_coverage.py runs hundreds."""
    bank = MADE_UP.seas(50)
    found = [MADE_UP.measure(robot, rate, 1, bank, seed) for seed, robot in enumerate(ROBOTS.values())]
    assert np.mean([each["covered"] for each in found]) >= 0.85
    assert rate < 1 or np.median([each["width"] for each in found]) < 0.18


def test_the_waves_before_each_failure_save_hours_only_where_they_caused_it():
    (in_peaks,), (at_random,) = (
        search(ROBOTS[name], hours=3.0) for name in ("As the eighth power of the peak", "A power law")
    )
    assert in_peaks.limit().low > 0.75 * in_peaks.limit().significant_height
    assert in_peaks.calm_rate() < 0.7 * at_random.calm_rate()
    assert at_random.limit().low < 0.75 * at_random.limit().significant_height


def test_the_precision_goes_to_the_lowest_limit_whatever_each_range_of_heights():
    """The milder period has the higher limit, but at a lower level of its own, much wider range."""
    bank, random, goal = MADE_UP.seas(50), np.random.default_rng(0), Goal(1.0, None, 600.0)
    worst, mild = searches = [RateSearch(rate_heights(top), bank.shares, 0.0, 1.0) for top in (2.5, 20.0)]
    while any(levels := next_round(searches, goal).levels):
        for each, scale, own in zip(searches, (1.5, 3.0), levels, strict=True):
            for level in own:
                grades, failed = ROBOTS["As the eighth power of the peak"].episode(
                    each.heights[level] / scale, bank, random
                )
                each.count(level, INTERVAL * len(grades), INTERVAL * len(grades), grades, failed)
    limit, low, high = worst.limit()
    assert limit < mild.limit().significant_height
    assert (high - low) / 2 / limit < 0.125
    assert worst.simulated > mild.simulated


def test_short_episodes_do_not_hide_a_failure_that_takes_minutes():
    (found,) = search(ROBOTS["At peaks, or else after eight minutes"])
    assert found.limit().low == 0


def test_an_episodes_grades_are_those_of_the_deck_that_it_ran_on():
    scenario = sealegs.load("workboat", {"duration": 40.0, "seed": 5, "deck.sea.significant_height": 0.5})
    sea, files = scenario.deck.sea, Files()
    severities, channels = SeverityModel(sea, files), sealegs.simulate(scenario).trajectory
    deck = channels["deck"][:: round(INTERVAL / channels["time"][1])]
    acceleration = np.diff(deck[:, :3], 2, axis=0) / INTERVAL**2 + np.cross([0, 0, 9.81], deck[1:-1, 3:])
    sizes = np.linalg.norm(acceleration * WEIGHTS, axis=1)
    peaks = [sizes[end - 17 : end].max() for end in range(40, 156)]
    graded = 0.5 * severities.reference_peak * np.exp(STEP * GRADES[severities.during(5, 10.0, 38.75)])
    assert graded == pytest.approx(peaks, rel=0.06)


def test_the_shares_of_rare_grades_are_those_of_many_hours_of_sea():
    bank = MADE_UP.seas(50)
    for grade in (-20, 0, 10):  # down to a few thousandths of the time
        hours_and_failures = np.mean(GRADES[bank.grades] >= grade)
        assert bank.shares[grade <= GRADES].sum() == pytest.approx(hours_and_failures, rel=0.3)


def test_a_robot_that_fails_in_a_calm_has_no_safe_height():
    (found,) = search(Robot(lambda *_: 20.0))
    assert found.limit()[:2] == (0, 0)
    assert found.calm_rate() > 12


def test_a_robot_that_never_fails_gets_no_limit_and_only_a_bound_in_a_calm():
    (found,) = search(Robot(lambda *_: 0.0))
    assert found.limit()[::2] == (None, None)
    assert found.calm_rate() == pytest.approx(3.69 / found.hours.sum(), rel=0.01)


def test_given_hours_are_kept_to_and_more_of_them_narrow_the_interval():
    (few,), (many,) = (search(ROBOTS["A power law"], hours=hours) for hours in (1.0, 30.0))
    assert 0.8 < few.simulated <= 1 < 25 < many.simulated <= 30
    assert np.ptp(many.limit()) < 0.5 * np.ptp(few.limit())
    assert (few.is_counted(), many.is_counted()) == (False, True)


def test_most_hours_go_to_the_worst_period():
    mild, worst, other = search(ROBOTS["The Gaussian law"], scales=(2.5, 1.0, 2.0))
    assert worst.simulated > mild.simulated + other.simulated
    assert worst.limit().low < 1 < worst.limit().high


def test_quick_failures_in_high_seas_at_many_periods_are_not_taken_for_a_floor():
    found = search(Robot(lambda height, *_: min(height**8, 3000)), 30.0, 0.5, [0.8] * 16)
    assert all(each.limit().high is None or each.limit().high > 0.8 for each in found)
    assert all(each.limit().significant_height for each in found)


def test_plain_counts_give_the_limit_between_them():
    found = RateSearch(rate_heights(4.0), MADE_UP.seas(50).shares, 0.0, 2.0)
    grades = iter(MADE_UP.seas(50).grades)
    for level, hours, failures in ((80, 100, 50), (100, 25, 200)):
        for _ in range(failures):
            found.count(level, 3600 * hours / failures, 0.0, next(grades), True)
    low, high = found.heights[[80, 100]]
    assert found.limit().significant_height == pytest.approx(np.sqrt(low * high), rel=0.06)
