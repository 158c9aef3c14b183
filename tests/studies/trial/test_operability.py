"""Wave climates, the share of workable time, and the ship's own limits."""

from pathlib import Path

import numpy as np
import pytest

import sealegs
from sealegs.assembly.seas import sea_response
from sealegs.files import Files
from sealegs.models.sea.waves import GRAVITY, Response, rms, specific_force
from sealegs.readers.climates.loading import read_climate
from sealegs.scenarios.edge import outline_of
from sealegs.studies.trial.operability import operability
from sealegs.studies.trial.periods import choose_periods
from sealegs.studies.trial.seakeeping import seakeeping, wetness

FILES = Files()


def limits(*points, spread=0.0):
    return [
        {"peak_period": period, "significant_height": height, "highest_tried": 9.0, "ship_limit": 2.0}
        | {"low": height * (1 - spread), "high": height * (1 + spread)}
        for period, height in points
    ]


def climate(text):
    Path("c.csv").write_text(text)
    return read_climate(Path("c.csv"), 3.3)


@pytest.fixture
def climates(recordings):
    if not (folder := recordings.with_name("climates")).is_dir():
        pytest.skip("the public climates are absent; docs/trials.md says where they come from")
    return folder


@pytest.mark.parametrize(
    ("name", "points", "share"),
    [
        ("hindcast_1995.csv", [(3, 1.5), (30, 1.5)], 0.267),
        ("hindcast_1995.csv", [(3, 1), (5, 1), (15, 3), (30, 3)], 0.533),
        ("46097h201908qc.txt", [(3, 1.5), (30, 1.5)], 0.734),
        ("46097h201908qc.txt", [(3, 3.31), (30, 3.31)], 1.0),
    ],
)
def test_public_climates_give_their_known_shares(climates, name, points, share):
    found = operability(limits(*points), read_climate(climates / name, 3.3))
    assert found["share"] == pytest.approx(share, abs=6e-4)
    assert [month["month"] for month in found["months"]] == ([8] if "46097" in name else list(range(1, 13)))


ROWS = "time,Hs [m],Tp [s]\n" + "".join(
    f"2020-{month:02}-01 00:00,{sea}\n"
    for month, sea in [(1, "1.0,6"), (1, "2.1,8"), (1, ",8"), (7, "99,99"), (7, "2.4,10"), (7, "0.5,14")]
)


def test_missing_seas_count_as_neither_and_other_periods_are_not_guessed():
    found = operability(limits((6, 1.5), (10, 2.5), spread=0.1), climate(ROWS))
    assert [found[key] for key in ("share", "low", "high", "outside")] == [0.5, 0.25, 1.0, 0.25]
    assert found["share_with_ship"] == 0.25
    assert [(month["month"], month["outside"]) for month in found["months"]] == [(1, 0), (7, 0.5)]


def test_a_limit_that_was_not_found_counts_only_as_far_as_was_tried():
    beyond = [
        each | {"significant_height": None, "high": None, "highest_tried": 2.0}
        for each in limits((5, 1.5), (15, 1.5))
    ]
    found = operability(beyond, climate(ROWS))
    assert (found["share"], found["high"]) == (0.5, 1.0)


def test_a_zero_crossing_period_becomes_a_peak_period_with_a_note():
    read = climate(ROWS.replace("Tp", "Tz").replace("[m]", "[ft]").replace("99,99", ","))
    assert (read.periods[0], read.heights[0]) == pytest.approx((6 * 1.286, 0.3048), rel=1e-3)
    assert "zero-crossing" in read.notes[-1]


@pytest.mark.parametrize(
    "text",
    [
        "Hs/Tp,6.0E+00,8,Sum\n0.5,10,30,40\n1.5,-,60,60\nSum,10,90,100\n",
        "Site A\n\nHs [m] \\ Tp [s];5-7;7-9\n0-1;0,1;0,3\n1-2;;0,6\n",
        "Tp/Hs <1 1-2\n5-7 10 0\n7-9 30 60\n",
    ],
)
def test_a_scatter_diagram_in_any_layout(text):
    read = climate(text)
    assert operability(limits((5, 1.5), (9, 1.5)), read)["share"] == pytest.approx(0.7)
    assert operability(limits((7, 1.0), (9, 1.0)), read)["outside"] == pytest.approx(0.1)


@pytest.mark.parametrize("title", ["count", "Prob", "frequency", "hours"])
def test_a_list_of_seas_is_weighted_by_its_counts(title):
    read = climate(f"Hs,Tp,{title}\n1,6,30\n2,6,10\n3,6,60\n")
    assert operability(limits((6, 2.5)), read)["share"] == 0.4


def test_the_hour_of_the_day_is_no_weight():
    assert climate("year,month,day,hours,Hs,Tp\n2020,1,1,0,3,9\n2020,1,1,6,1,6\n").weights.tolist() == [
        0.5,
        0.5,
    ]


@pytest.mark.parametrize(
    ("corner", "labels", "mean"),
    [
        ("Hs/Tp", ("0-2 ft", "2-4 ft"), 0.6096),
        ("Hs (feet)/Tp", ("1", "3"), 0.6096),
        ("Hs [cm]/Tp", ("25", "75"), 0.5),
        ("HS/TP", ("0-1 | 50%", "1-2 | 50%"), 1.0),
    ],
)
def test_a_scatter_diagram_keeps_its_unit(corner, labels, mean):
    read = climate(f"{corner},6,8\n" + "".join(f"{label},1,1\n" for label in labels))
    assert read.weights @ read.heights == pytest.approx(mean)


@pytest.mark.parametrize(
    ("dates", "months"),
    [
        (("2020-01-05", "2020-03-01"), [1, 3]),
        (("1996-01-01-00", "1996-11-01-23"), [1, 11]),
        (("13/02/2017 01:00", "01/03/2017 01:00"), [2, 3]),
        (("02/13/2017 01:00", "03/01/2017 01:00"), [2, 3]),
        (("01/02/2017", "01/03/2017"), None),
    ],
)
def test_months_are_read_from_any_date_that_settles_them(dates, months):
    read = climate("date,Hs,Tp\n" + "".join(f"{date},1.5,7\n" for date in dates))
    assert (None if read.months is None else read.months.tolist()) == months
    assert months or "months" in read.notes[-1]


def test_a_buoy_with_no_peak_period_gives_its_mean_one():
    read = climate(
        "YY MM DD hh WVHT SwH DPD APD\n76 01 01 00 2.1 0.3 99.00 7.0\n76 01 01 03 2.0 0.3 99.00 6.0\n"
    )
    assert (read.heights[0], read.periods[0]) == pytest.approx((2.1, 7 * 1.286), rel=1e-3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Hs,period\n1,6\n2,7\n", "such as Tp or Tz"),
        ("Hs/T,6,8\n0.5,1,2\n1.5,3,4\n", "must name the period"),
        ("Hs/Tp,6,8\n0.5,1,x\n1.5,3,4\n", "a count in each cell"),
        ("hs_0,hs_1,tp\n1,2,6\n2,3,7\n", "one site"),
        ("Hs,Tp\n99,99\n99,99\n", "no sea"),
        ("Tz/Hs,6,8\n0.5,1,2\n1.5,3,4\n", "steeper than water"),
    ],
)
def test_a_climate_that_does_not_say_what_it_holds_is_refused(text, message):
    with pytest.raises(sealegs.InputError, match=message):
        climate(text)


def workboat(**sea):
    return sealegs.load("workboat", {f"deck.sea.{key}": value for key, value in sea.items()})


def deck_of(scenario):
    return seakeeping(scenario.deck.sea, outline_of(scenario), FILES)


@pytest.mark.parametrize(("name", "natural"), [("workboat", 4.8), ("ship", 10.5)])
def test_the_periods_tried_include_the_roll_period(name, natural):
    periods = choose_periods(sealegs.load(name, {"deck.sea.heading": 1.57}).deck.sea, None, FILES)
    assert np.abs(np.divide(periods, natural) - 1).min() < 0.06
    assert len(periods) <= 5


def test_each_of_the_ships_criteria_can_be_set_and_be_the_first():
    plain = deck_of(workboat(heading=1.57))
    at_limit = workboat(heading=1.57, significant_height=plain.limits["roll"]).deck.sea
    assert rms(sea_response(at_limit, 5, FILES)[0].amplitudes)[3] == pytest.approx(0.1, rel=0.03)
    for key in plain.limits.keys() - {"wetness"}:
        assert deck_of(workboat(heading=1.57, criteria={key: 1e-3})).first_limit[0] == key
    assert deck_of(workboat(heading=1.57, freeboard=0.3)).first_limit[0] == "wetness"


def in_time(rates, amplitudes):
    return (np.exp(1j * np.outer(np.arange(0, 3600, 0.25), rates)) @ amplitudes).real


def rises(above):
    return (np.diff(above.astype(int), axis=0) > 0).sum()


def test_water_tops_the_bow_as_often_as_is_counted_in_time():
    sea = workboat(heading=0.0, spreading=0.0, significant_height=1.0, position=[0, 0, 0]).deck.sea
    made = sea_response(sea, 0, FILES)[0]
    bow = (
        made.waves * np.exp(10j * made.encounter_frequencies**2 / GRAVITY)
        - made.amplitudes[:, 2]
        + 10 * made.amplitudes[:, 4]
    )
    failure_rate = 3600 * wetness(sea, made, np.array([[10.0, 0]]), 1.2).per_second(3.0)
    assert failure_rate == pytest.approx(
        rises(3.0 * in_time(made.encounter_frequencies, bow) > 1.2), rel=0.15
    )


@pytest.mark.parametrize("heading", [0.0, np.pi / 2])
def test_a_person_who_faces_the_waves_stumbles_once_a_minute_at_the_height_given(heading):
    """Facing them, only the length of a sole holds the person up."""
    scenario = workboat(heading=heading, spreading=0.0, significant_height=1.0)
    made, axis = sea_response(scenario.deck.sea, 0, FILES)[0], int(heading > 0)
    scaled = Response(
        made.encounter_frequencies, deck_of(scenario).person_limit * made.amplitudes, made.waves, 0.0
    )
    turning = (2 * axis - 1) * scaled.encounter_frequencies**2 * scaled.amplitudes[:, 4 - axis]
    level, up = in_time(
        made.encounter_frequencies,
        np.c_[specific_force(scaled)[:, axis] + 4 / 3 * 0.91 * turning, specific_force(scaled)[:, 2]],
    ).T
    assert rises(np.abs(level) * 0.91 > 0.15 * (GRAVITY + up)) == pytest.approx(60, rel=0.35)
