"""Between a table's rows, amplitudes survive, or there is a warning."""

import dataclasses

import numpy as np
import pytest

from sealegs.assembly.seas import sea_response
from sealegs.files import Files
from sealegs.models.sea.coarse_tables import coarse_grid_warnings
from sealegs.models.sea.keys import Sea, VesselFile
from sealegs.models.sea.rao_interpolation import resample
from sealegs.models.sea.waves import SeaState, motion_response, rms, specific_force
from sealegs.readers.vessels.loading import load_vessel

FILES = Files()


def load(name):
    return load_vessel(VesselFile(vessel=str(name)), FILES)


def thinned(vessel, step):
    return dataclasses.replace(vessel, headings=vessel.headings[::step], raos=vessel.raos[:, ::step])


def motions(vessel, sea):
    response = motion_response(vessel, sea, (1,), 256)
    return rms(np.c_[response.amplitudes, specific_force(response)])


def sea_from(degrees, period=7.0, speed=0.0):
    return SeaState(2.0, period, 3.3, np.radians(degrees), 0.0, speed, (0, 0, 0))


@pytest.mark.parametrize("rows", [2, 3, 7])
@pytest.mark.parametrize("turn", [30, 90, 160])
def test_a_turning_phase_keeps_its_amplitude(rows, turn):
    points = np.linspace(0, rows - 1, 25)
    wave = np.exp(1j * np.radians(turn) * np.arange(rows))
    assert resample(np.arange(rows), wave, points) == pytest.approx(np.exp(1j * np.radians(turn) * points))


def test_a_change_of_sign_passes_through_zero():
    grid = np.radians(range(0, 181, 20))
    points = np.radians(range(20, 161, 5))
    assert resample(grid, 1j * np.cos(grid), points) == pytest.approx(1j * np.cos(points), abs=1e-3)


def test_each_row_is_met_exactly():
    vessel = load("ship")
    headings, frequencies = (
        part.ravel() for part in np.meshgrid(vessel.headings, vessel.frequencies, indexing="ij")
    )
    assert vessel.response(0.0, headings, frequencies) == pytest.approx(vessel.raos.reshape(-1, 6))


@pytest.mark.parametrize(
    ("name", "step", "between"),
    [
        ("workboat", 2, range(15, 180, 30)),
        ("supply.re1", 3, [10, 20, 40, 50, 70, 80, 100, 110, 130, 140, 160, 170]),
    ],
)
def test_thinned_to_30_degrees_it_stays_within_7_percent_or_warns(request, name, step, between):
    vessel = load(request.getfixturevalue("vessels") / name if "." in name else name)
    coarse = thinned(vessel, step)
    quiet = 0
    for sea in (sea_from(degrees, period) for degrees in between for period in (7.0, 12.0)):
        if not coarse_grid_warnings(coarse, sea):
            quiet += 1
            assert motions(coarse, sea) == pytest.approx(motions(vessel, sea), rel=0.07)
    assert quiet


def test_the_supply_vessel_keeps_its_roll_between_rows_30_degrees_apart(vessels):
    vessel = load(vessels / "supply.re1")
    sea = sea_from(70)
    assert motions(thinned(vessel, 3), sea)[3] == pytest.approx(motions(vessel, sea)[3], rel=0.05)


def test_s175_keeps_its_vertical_acceleration_between_two_speeds_and_warns(vessels):
    vessel = load(vessels / "s175.re1")
    without = dataclasses.replace(
        vessel, speeds=np.delete(vessel.speeds, 1), raos=np.delete(vessel.raos, 1, 0)
    )
    sea = sea_from(0, 9.7, vessel.speeds[1])
    assert motions(without, sea)[8] == pytest.approx(motions(vessel, sea)[8], rel=0.07)
    assert "the speeds of s175.re1" in coarse_grid_warnings(without, sea)[0]


def test_a_few_frequencies_get_a_warning_and_the_built_in_scenarios_none():
    vessel = load("workboat")
    few = dataclasses.replace(vessel, frequencies=vessel.frequencies[::10], raos=vessel.raos[:, :, ::10])
    assert "the frequencies" in coarse_grid_warnings(few, sea_from(90))[0]
    for name, period in (("workboat", 6.5), ("ship", 10.0)):
        sea = Sea(vessel=name, significant_height=1.0, peak_period=period, heading=0.7854, spreading=0.4)
        assert not sea_response(sea, 0, FILES)[1]
