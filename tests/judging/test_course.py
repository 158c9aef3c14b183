"""The rules of the route, on made-up paths."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from sealegs.jobs.task import changes_of_command
from sealegs.judging.course import off_course
from sealegs.judging.tolerances import TaskTable
from sealegs.models.disturbances.disturbance import RecoveryWindow
from sealegs.planners.route import make_route, places_at

TASK = TaskTable()
SHUTTLE = make_route([(3.0 * i, 0.5 * (-1) ** i, 0, 0) for i in range(20)])
CIRCLE = make_route([(0, 0.3, 0, 0.15)])


def verdict(route, duration, path, events=()):
    """The first failing of a path, given as a function of time, with a gait's sway added."""
    times = np.arange(0, duration, 0.02)
    sway = np.outer(np.sin(7 * times), [0.01, 0.03, 0.05])
    events = [*changes_of_command(route, TASK.recovery, in_stride=False), *events]
    return off_course(route, TASK, events, times, path(times) + sway)[0]


def following(route, share):
    return lambda times: places_at(route, share * times)


def standing(times):
    return np.zeros((len(times), 3))


def pivoting(route):
    return lambda times: places_at(route, times) * [0, 0, 1]


@st.composite
def routes(draw):
    """Lines, arcs, reversals, side steps and pauses, and their duration."""
    rows, time, speed = [], 0.0, 0.0
    for kind in draw(
        st.lists(st.sampled_from(["line", "arc", "back", "side", "pause"]), min_size=1, max_size=12)
    ):
        speed = -speed if kind == "back" and speed else draw(st.floats(0.15, 1.0))
        turn = draw(st.floats(0.1, 0.6)) * draw(st.sampled_from([-1, 1]))
        command = {"arc": (speed, 0, turn), "side": (0, speed / 2, 0), "pause": (0, 0, turn * (turn > 0))}
        rows.append((time, *command.get(kind, (speed, 0, 0))))
        time += draw(st.floats(1.0, 15.0))
    return make_route(rows), time


def length(path, duration):
    return np.hypot(*np.diff(path(np.linspace(0, duration, 2000))[:, :2], axis=0).T).sum()


@settings(max_examples=80)
@given(routes(), st.floats(0.85, 1.0))
def test_a_robot_that_follows_at_85_to_100_percent_of_the_pace_always_passes(drawn, share):
    route, duration = drawn
    assert verdict(route, duration, following(route, share)) is None


@settings(max_examples=80)
@given(routes(), st.sampled_from(["stands", "pivots", "cuts across", "dawdles"]))
def test_a_robot_that_stands_pivots_or_cuts_across_never_passes(drawn, cheat):
    route, duration = drawn
    end = places_at(route, np.array([duration]))[0]
    path = {
        "stands": standing,
        "pivots": pivoting(route),
        "cuts across": lambda times: pivoting(route)(times) + np.outer(times / duration, end * [1, 1, 0]),
        "dawdles": following(route, 0.25),
    }[cheat]
    whole = length(following(route, 1), duration)
    assume(whole > 2 and length(path, duration) < 0.35 * whole)  # a chord of a gentle bend is no short cut
    assert verdict(route, duration, path)


@pytest.mark.parametrize("leg", [0.4, 1.0, 3.0])
def test_a_statue_fails_a_walk_that_keeps_reversing(leg):
    route = make_route([(leg * i, 0.5 * (-1) ** i, 0, 0) for i in range(round(60 / leg))])
    failing = verdict(route, 60, standing)
    assert (failing.reason[:4], failing.time < 10) == ("pace", True)


def test_token_slippery_intervals_excuse_no_statue():
    line, wet = make_route([(0, 0.5, 0, 0)]), [RecoveryWindow(t, t + 2, 0.5) for t in np.arange(0, 20, 0.5)]
    assert verdict(line, 20, standing, wet)


def test_a_robot_that_turns_back_on_time_but_short_passes_and_one_that_walks_on_fails():
    assert verdict(SHUTTLE, 60, lambda times: 0.85 * places_at(SHUTTLE, times)) is None
    assert verdict(SHUTTLE, 60, lambda times: np.outer(times, [0.5, 0, 0])).time < 8


def test_pivoting_is_no_way_round_a_small_circle():
    route = make_route([(0, 0.15, 0, 0.4)])
    assert verdict(route, 30, pivoting(route)).reason.startswith("pace")


@pytest.mark.parametrize("route", [CIRCLE, make_route([(0, 0.5, 0, 0)])], ids=["circle", "line"])
@pytest.mark.parametrize(
    ("share", "passes"), [(0.7, False), (0.82, True), (0.9, True), (1.15, True), (1.35, False)]
)
def test_a_circle_has_the_same_allowance_as_a_line(route, share, passes):
    assert (verdict(route, 120, following(route, share)) is None) == passes


@pytest.mark.parametrize("radius", [0.8, 3.4])
def test_a_circle_of_another_size_is_off_course(radius):
    assert verdict(CIRCLE, 60, following(make_route([(0, 0.3, 0, 0.3 / radius)]), 1))


def test_a_robot_that_gives_up_fails_soon_after_and_not_before():
    failing = verdict(CIRCLE, 90, lambda times: places_at(CIRCLE, np.minimum(times, 30)))
    assert 30 < failing.time < 37


@pytest.mark.parametrize(
    "commands", [[(0, 0, 0, 3.0)], [(1.5 * i, 0.001, 0, 0.5 * (-1) ** i) for i in range(20)]]
)
def test_a_statue_fails_to_turn_on_the_spot_however_often_the_heading_comes_back_to_it(commands):
    route = make_route(commands)
    assert verdict(route, 30, standing).reason.startswith("heading")
    assert verdict(route, 30, following(route, 0.85)) is None


def test_a_robot_that_never_sets_off_again_or_never_stops_fails():
    route = make_route([(0, 0.5, 0, 0), (6, 0, 0, 0), (16, 0.5, 0, 0)])
    assert verdict(route, 24, lambda times: places_at(route, np.minimum(times, 6))).time > 16
    assert verdict(route, 16, lambda times: np.outer(times, [0.5, 0, 0]))


@pytest.mark.parametrize("later", [[(52, 0, 0, 0)], [(30, 0, 0, 0), (40, 0.5, 0, 0)], [(52, -0.5, 0, 0)]])
def test_a_slow_robot_may_obey_a_stop_or_a_reversal_on_time_or_where_the_route_has_it(later):
    route = make_route([(0, 0.5, 0, 0), *later])
    assert verdict(route, 60, lambda times: 0.86 * places_at(route, times)) is None
    assert verdict(route, 60, following(route, 0.86)) is None
    assert verdict(route, 60, lambda times: np.outer(times, [0.5, 0, 0]))
