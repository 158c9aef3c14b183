"""A trial looks for the worst way to face and the worst side for the waves, and keeps the job on the ship."""

from pathlib import Path

import numpy as np
import pytest
from facing_coverage import PATTERNS, measure
from synthetic_robots import DURATION, ROBOTS, seas
from vessel_files import csv

import sealegs
from sealegs.files import Files
from sealegs.report.text.trial_terms import facing_in_words
from sealegs.studies.trial.rate_search import Goal
from sealegs.studies.trial.route_motion import facings_to_try, route_points
from sealegs.studies.trial.sea_trial import TrialOptions, _seas
from sealegs.studies.trial.seakeeping import seakeeping

STANDING = (
    "trial workboat --set gait.kind=stand --set duration=3 --set deck.sea.ramp=1 --rate 60 --heading 1.57"
)
STANDING += " --hours 0.004 --highest 6 --no-video --json --out o"


def test_the_search_finds_one_bad_facing_among_eight_for_little_more_than_twice_the_hours():
    robot = ROBOTS["As the eighth power of the peak"]
    found = measure(robot, PATTERNS["One is 25% lower"], Goal(10.0, None, DURATION), 4, seas(100))
    assert (abs(found["error"]) < 0.1, found["cost"] < 2.5) == (True, True)


def test_a_standing_trial_gives_its_worst_facing_and_names_its_best(cli):
    found = cli(f"{STANDING} --period 4.8 --period 8").json
    facings = found["facings"]
    assert sorted(round(np.degrees(each["facing"])) for each in facings) == list(range(-135, 181, 45))
    assert {each["peak_period"] for each in facings} == {4.8}
    assert [limit["peak_period"] for limit in found["limits"]] == [4.8, 8]
    assert found["limits"][0] == facings[0]
    assert found["limits"][1]["facing"] == facings[0]["facing"]  # both seas roll the boat alike
    assert f"best there facing {facing_in_words(facings[-1]['facing'])}," in found["headlines"][0]
    with pytest.warns(UserWarning, match="holds"):
        times = [sealegs.load_sweep(path).results["time"].sum() for path in Path("o").glob("*period-4.8*")]
    assert sum(times) <= 2.5 * 0.004 * 3600
    assert cli(f"{STANDING} --period 4.8 --period 8").json == found

    worst = facings[0]["facing"]
    alone = cli(f"{STANDING} --period 4.8 --set initial.heading={worst}").json
    assert (alone["facings"], alone["limits"][0]["facing"]) == ([], worst)
    assert alone["limits"][0]["episodes"] >= facings[0]["episodes"]  # it shares their folder
    assert len(list(Path("o").glob("controller-*"))) == 9


def test_only_a_job_that_keeps_one_facing_and_names_none_has_others():
    def facings(keys):
        tried = facings_to_try(sealegs.load("workboat", keys), Files())
        return [round(np.degrees(facing)) for facing in tried if tried[facing]]

    straight = {"gait.turn_rate": 0.0, "gait.speed": 0.3, "duration": 15.0}
    assert facings({}) == [0]
    assert facings({"gait.kind": "stand", "initial.heading": 0.0}) == [0]
    assert len(facings({"gait.kind": "in-place"})) == 8
    assert facings(straight) == [0, 45, 90, 135, 180]  # it starts a metre from the starboard rail
    assert facings(straight | {"deck.outline": []}) == facings(straight)  # by the hull
    Path("own.csv").write_text(csv())
    assert facings(straight | {"deck.sea.vessel": "own.csv"}) == [0]
    assert len(facings(straight | {"deck.sea.vessel": "own.csv", "duration": 9.0})) == 8


def test_waves_from_starboard_are_tried_or_warned_of_where_they_are_rougher():
    def headings(name, given=()):
        seas, cautions = _seas(sealegs.load(name), TrialOptions(headings=given), False, None, Files())
        return [heading for heading in seas if heading < 0], cautions

    assert headings("workboat") == ([], [])  # its circle is about the centreline
    assert -1.5708 in headings("g1-stand")[0]
    assert "add --heading=-1.5708" in headings("g1-stand", [1.5708])[1][0]
    assert headings("g1-stand", [1.5708, 4.7124])[1] == []


def test_the_ships_own_limit_is_that_of_the_worst_place_on_the_route(cli):
    keys = {"gait.turn_rate": 0.0, "initial.heading": 1.5708, "gait.speed": 0.1, "duration": 40.0}
    keys |= {"deck.sea.heading": 1.57, "deck.sea.peak_period": 4.8}
    scenario = sealegs.load("workboat", keys)
    far = sealegs.load(scenario, {"deck.sea.position": [-3.0, 2.0, 1.2]}).deck.sea
    nowhere = np.zeros((0, 2))
    along = seakeeping(scenario.deck.sea, nowhere, Files(), route_points(scenario))
    there = seakeeping(far, nowhere, Files())
    assert along.limits["vertical_acceleration"] == pytest.approx(
        there.limits["vertical_acceleration"], rel=0.01
    )
    assert there.accelerations[2] > 1.8 * along.accelerations[2]

    line = "trial workboat --set duration=3 --set deck.sea.ramp=1 --rate 60 --heading 1.57 --period 4.8"
    line += " --hours 0.001 --no-video --json --set gait.turn_rate=0 --set initial.heading=1.57"
    for speed, warned in ((1.3, True), (0.1, False)):
        warnings = cli(f"{line} --set gait.speed={speed} --out o{speed}").json["warnings"]
        assert any("differs along the route: its vertical" in warning for warning in warnings) == warned


def test_a_trial_at_one_facing_is_extended_to_all_and_the_worst_keeps_its_hours(cli):
    (alone,) = cli(f"{STANDING} --period 4.8 --set initial.heading=0").json["limits"]
    facings = cli(f"{STANDING} --period 4.8").json["facings"]
    assert [each["episodes"] for each in facings if each["facing"] == 0] == [alone["episodes"]]
    assert facings[0]["episodes"] >= 4  # as many as its hours hold


def test_a_walk_that_an_earlier_release_lengthened_is_warned_of(cli):
    Path("o").mkdir()
    Path("o/trial.json").write_text(
        '{"format_version": 3, "versions": {"sealegs": ""}, "spells": {"2.0": 9.0}}'
    )
    line = (
        "trial workboat --set gait.turn_rate=0 --set duration=2 --set deck.sea.ramp=1 --set initial.heading=0"
    )
    found = cli(f"{line} --rate 60 --heading 0 --period 5 --hours 0.003 --no-video --json --out o").json
    assert any("lengthened this folder's route to 9 s" in warning for warning in found["warnings"])
