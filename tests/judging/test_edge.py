"""The deck's outline, and the water around it."""

import numpy as np
import pytest

import sealegs
from sealegs.assembly.experiment import Experiment
from sealegs.models.deck.outline import is_inside
from sealegs.scenarios.edge import outline_of
from sealegs.video.water import ElevationGrid, water_of

SHOVED = {"duration": 5.0, "deck.sea.significant_height": 0.0, "gait.kind": "in-place"}
SHOVED |= {"pushes": [{"time": 1.0, "duration": 1.5, "force": 75.0, "direction": -1.5708}]}


def test_a_robot_that_is_shoved_off_the_boat_fails_where_its_foot_passes_the_side(walk):
    run = walk("workboat", SHOVED, {"deck.sea.position": [-3.0, -2.75, 1.2]})
    assert (run.summary.fall_cause, run.summary.failure_time) == ("over the edge", run.summary.time)
    assert run.steps["side_position"][-1] < -0.25 < run.steps["side_position"][:-1].min()
    assert "The whole deck" in run.save("o", video=False).read_text(encoding="utf-8")
    assert walk(run.scenario, {"deck.outline": []}).summary.walked


@pytest.mark.parametrize(("end", "cause"), [(2.01, "over the edge"), (2.3, None)])
def test_without_a_sea_the_outline_is_from_the_start_and_what_lies_past_the_end_does_not_count(
    walk, end, cause
):
    changes = {
        "duration": 4.0,
        "controller.name": "robust",
        "pushes": [{"time": 3.0, "force": 500.0 * bool(cause)}],
    }
    run = walk("case-a", changes, {"deck.outline": [[-1, -1], [end, -1], [end, 1], [-1, 1]]})
    assert run.summary.fall_cause == cause


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"deck.sea.position": [17.0, 0.0, 1.2]}, "starts outside"),
        ({"gait.turn_rate": 0.0, "gait.speed": 0.5}, "leaves it at 1"),
    ],
)
def test_a_start_or_a_route_outside_gets_a_warning_and_no_edge(changes, words):
    with pytest.warns(UserWarning, match=words):
        assert not len(Experiment(sealegs.load("workboat", changes)).outline)


@pytest.mark.parametrize(
    ("outline", "words"),
    [
        ("[[0,0],[1,1]]", "three or more"),
        ("[[0,0],[1,1],[2,2]]", "one line"),
        ("[[0,0],[1,1],[1,0],[0,1]]", "cross"),
    ],
)
def test_what_is_no_outline_is_refused(cli, outline, words):
    assert cli(f"run workboat --set deck.outline={outline}").refused("deck.outline", words)


def test_an_outline_is_in_the_vessels_frame_and_may_have_a_recess():
    assert outline_of(sealegs.load("workboat")).max(axis=0) == pytest.approx([13, 5])
    ell = np.array([[0, 0], [4, 0], [4, 1], [1, 1], [1, 3], [0, 3], [0, 0.0]])
    for corners in (ell, ell[::-1]):
        assert is_inside(corners, np.array([0.5, 3, 3, 1, -1]), np.array([2, 0.5, 2, 0.5, 0.5])).tolist() == [
            1,
            1,
            0,
            1,
            0,
        ]


@pytest.mark.parametrize("heading", [0.0, 2.0])
def test_in_a_long_swell_the_boat_rides_the_water_that_the_video_draws(heading):
    sea = {"peak_period": 35.0, "heading": heading, "spreading": 0.0, "position": [8.0, 1.0, 0.0]}
    scenario = sealegs.load("workboat", {"deck.sea": sea, "gait.kind": "in-place"})
    track, around = Experiment(scenario).deck_trajectory, np.array([-0.5, 0, 0.5])
    grid, rows = (
        ElevationGrid(water_of(scenario), around, around),
        np.arange(track.first, track.first + 30_000, 500),
    )
    heights = np.array([grid.heights(time) for time in track.times[rows]])
    heave, roll, pitch = track.values[2:5, 0][:, rows]
    assert heights[:, 1, 1] == pytest.approx(heave, abs=0.03 * np.ptp(heave))
    slopes = np.r_[heights[:, 1, 0] - heights[:, 1, 2], heights[:, 2, 1] - heights[:, 0, 1]]
    assert np.corrcoef(slopes, np.r_[pitch, roll])[0, 1] > 0.9
