"""Vessels, and their motion in a sea."""

import re
from pathlib import Path

import numpy as np
import pytest

import sealegs
from sealegs.assembly.experiment import Experiment
from sealegs.assembly.seas import sea_response
from sealegs.files import Files
from sealegs.models.sea.keys import Sea, VesselFile
from sealegs.models.sea.seaway import Seaway
from sealegs.models.sea.waves import GRAVITY, SeaState, make_waves, rms
from sealegs.readers.vessels.loading import load_vessel

FILES = Files()
ROUGH = {"significant_height": 3.25, "peak_period": 9.7, "gamma": 1.0}
PORT = np.pi / 2


@pytest.fixture
def public(vessels):
    return lambda name: str(vessels / name)


def response(vessel, **sea):
    return sea_response(Sea(vessel=vessel, **sea), 0, FILES)[0]


@pytest.mark.parametrize(
    ("heading", "ahead", "axis", "expected"),
    [
        (PORT, 0, 3, np.radians(1.964)),
        (PORT, 0, 2, 0.84),
        (0, 0, 4, np.radians(1.49)),
        (0, 0, 2, 0.45),
        (0, 35, 2, 1.14),
        (0, -35, 2, 0.88),
    ],
)
def test_the_supply_vessels_motions(public, heading, ahead, axis, expected):
    made = response(public("supply.re1"), heading=heading, position=(ahead, 0, 0), **ROUGH)
    assert rms(made.amplitudes)[axis] == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize("name", ["workboat", "supply.re1"])
def test_a_short_crested_sea_matches_waveresponse(request, name):
    wr = pytest.importorskip("waveresponse")
    name = request.getfixturevalue("public")(name) if "." in name else name
    vessel = load_vessel(VesselFile(vessel=name), FILES)
    frequencies = np.linspace(0.2, 3.1, 300)
    headings = np.radians(range(0, 360, 5))
    _, density = wr.JONSWAP(frequencies)(3.25, 9.7, gamma=1.0)
    waves = wr.WaveSpectrum.from_spectrum1d(frequencies, headings, density, wr.CosineFullSpreading(7), 1.0)
    ours = rms(response(name, heading=1.0, spreading=0.5, **ROUGH).amplitudes)
    for axis in range(6):
        rao = wr.RAO(vessel.frequencies, vessel.headings, vessel.raos[0, ..., axis].T)
        assert ours[axis] == pytest.approx(wr.calculate_response(rao, waves, 0.0).std(), rel=0.03)


@pytest.mark.parametrize("name", ["workboat", "ship", "supply.re1", "s175.re1", "tanker.4", "semisub.out"])
def test_in_long_waves_the_deck_follows_the_waters_surface(request, name):
    vessel = load_vessel(
        VesselFile(vessel=request.getfixturevalue("public")(name) if "." in name else name), FILES
    )
    headings = np.radians(range(0, 360, 30))
    frequency = vessel.frequencies[0]
    raos = vessel.response(0.0, headings, np.full(12, frequency))
    number = frequency**2 / GRAVITY
    cos = 1j * np.cos(headings)
    sin = 1j * np.sin(headings)
    damped = 0.07 * (name == "tanker.4")  # its surge is 6° off the water's
    assert raos[:, :3] == pytest.approx(np.c_[cos, sin, np.ones(12)], abs=0.05 + damped)
    # A ship with a high centre of gravity leans farther than the slope, but the same way.
    lean = (raos[:, 3] @ sin.conj()).real / 6 / number
    assert lean == pytest.approx(1, abs=0.06) if "." not in name else 0.8 < lean < 2.5
    assert raos[:, 4] / number == pytest.approx(-cos, abs=0.06)


@pytest.mark.parametrize(
    ("name", "metacentric_height", "gyration"), [("workboat", 1.0, 2.2), ("ship", 1.5, 6.0)]
)
def test_a_built_in_vessel_rolls_at_the_period_of_its_hydrostatics(name, metacentric_height, gyration):
    """The water that it drags along lengthens the dry period by up to a sixth."""
    vessel = load_vessel(VesselFile(vessel=name), FILES)
    frequencies = np.linspace(*vessel.frequencies[[0, -1]], 600)
    roll = vessel.response(0.0, np.full(600, PORT), frequencies)[:, 3]
    period = 2 * np.pi / frequencies[(np.abs(roll) / frequencies**2).argmax()]
    assert 1 < period / (2 * np.pi * gyration / np.sqrt(GRAVITY * metacentric_height)) < 1.17


def test_a_ships_speed_shifts_the_frequencies_and_it_may_overtake_waves(public):
    still, head, following = (
        response(public("s175.re1"), heading=heading, ship_speed=speed, **ROUGH).encounter_frequencies
        for heading, speed in ((0.0, 0.0), (0.0, 9.0), (np.pi, 9.0))
    )
    assert np.array([head, following]) == pytest.approx(still + np.outer([9, -9], still**2 / GRAVITY))
    assert following.min() < 0


def test_the_motion_fades_in_never_repeats_and_has_its_spectrums_size():
    made = response("workboat", heading=1.0, **ROUGH)
    times, motions = Seaway(made, 6.0).knots(-2, 1800)
    assert not motions[:, times <= 0].any()
    assert motions.std(axis=1) == pytest.approx(rms(made.amplitudes), rel=0.1)
    heave = motions[2]
    echoes = np.correlate(heave, heave, "full")[len(heave) :] / (heave @ heave)
    assert np.abs(echoes[times[1:] > 60]).max() < 0.3


def test_random_amplitudes_keep_the_mean_energy_and_give_gaussian_peaks():
    """With few waves, fixed amplitudes could never reach three standard deviations."""
    sea = SeaState(4.0, 7.0, 3.3, 0.0, 0.0, 0.0, (0, 0, 0), True)
    heights = np.array([make_waves(sea, (seed,), 4).amplitudes.sum().real for seed in range(8000)])
    assert heights.std() == pytest.approx(1, rel=0.03)
    assert (np.abs(heights) > 3).mean() == pytest.approx(0.0027, abs=0.0015)


def test_an_axis_adds_to_the_sea_and_a_planar_robot_takes_its_plane():
    sea = {"deck.sea": {"significant_height": 1.0}, "controller.name": "robust", "deck.x.kind": "still"}
    plain, added = (
        Experiment(sealegs.load("sway", sea | more))
        for more in ({}, {"deck.z": {"kind": "sine", "amplitude": 0.1, "period": 2.0}})
    )
    assert plain.axes == ("x", "z", "pitch")
    assert (added.deck_trajectory.values - plain.deck_trajectory.values)[2, 0] == pytest.approx(
        0.1 * np.sin(np.pi * plain.deck_trajectory.times)
    )
    with pytest.raises(sealegs.InputError, match=r"deck\.sea\.heading lies outside"):
        Experiment(sealegs.load("sway", sea | {"deck.sea.heading": 1.0}))


@pytest.fixture
def table(root):
    return (root / "models/sea/vessels/workboat.csv").read_text()


@pytest.mark.parametrize(
    ("pattern", "replacement", "sea", "message"),
    [
        ("# phase = lag", "", {}, "needs a line '# phase"),
        ("forward port up", "east north up", {}, "unknown axes"),
        (r"yaw \[rad/m\]", "yaw", {}, r"one column yaw \[rad/m\] or"),
        (r"\n0,15,0\.2,.*", "", {}, "each combination"),
        (r"\n0,15,0\.2,", "\n0,15,n/a,", {}, "line 5.: its frequency"),
        (r"\n0,[1-9].*", "", {"heading": 1.0}, "no RAOs near a heading of 57"),
        ("^", "", {"ship_speed": 3.0}, "ship_speed of 0 m/s"),
        ("^", "", {"peak_period": 1.5}, "outside the periods"),
    ],
)
def test_a_table_that_cannot_give_the_sea_says_why(table, pattern, replacement, sea, message):
    Path("v.csv").write_text(re.sub(pattern, replacement, table))
    with pytest.raises(sealegs.InputError, match=message):
        sea_response(Sea(vessel="v.csv", significant_height=1.0, **sea), 0, Files())


def test_a_steep_sea_gets_a_warning():
    with pytest.warns(UserWarning, match="too steep"):
        Experiment(sealegs.load("ship", {"deck.sea.peak_period": 5.0, "duration": 1.0}))


def test_inspect_plots_a_vessel(cli, table):
    Path("mine.csv").write_text(table)
    facts = cli("inspect mine.csv --json").json
    assert (len(facts["headings"]), facts["mirrored"], Path(facts["plot"]).exists()) == (24, True, True)
