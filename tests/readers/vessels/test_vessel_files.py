"""Vessels as seakeeping programs save them. Each read gives the same six motions, or a refusal."""

import pickle
import re
from pathlib import Path

import numpy as np
import pytest
import vessel_files as write
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

import sealegs
from sealegs.assembly.experiment import Experiment
from sealegs.files import Files
from sealegs.models.sea.keys import VesselFile
from sealegs.readers.vessels.loading import load_vessel

AXES = ["forward port up", "aft starboard up", "forward starboard down"]
one_of = st.sampled_from


def read(content, name="hull.txt", **keys):
    if content is not None:
        Path(name).write_text(content)
    return load_vessel(VesselFile(vessel=str(name), **keys), Files())


def assert_true(vessel, ends_alike=False):
    """At every heading and period, signs and phases included. Some formats round a phase to 1°."""
    wanted = write.truth(write.WHOLE + 180, ends_alike)
    assert np.degrees(vessel.headings) == pytest.approx(write.WHOLE, abs=1e-3)
    assert vessel.frequencies == pytest.approx(write.OMEGA, rel=1e-3)
    assert (np.abs(vessel.raos[0] - wanted) < 0.01 * np.abs(wanted) + 2e-4 * np.abs(wanted).max((0, 1))).all()


@settings(max_examples=25)
@given(
    one_of(AXES),
    one_of(["from", "towards"]),
    one_of(["lead", "lag"]),
    one_of(["deg", "rad"]),
    one_of(["rad/s", "Hz", "s"]),
    st.booleans(),
)
def test_a_csv_in_any_convention(axes, heading, phase, angle, frequency, whole):
    vessel = read(write.csv(axes, heading, phase, angle, frequency, whole))
    assert_true(vessel)
    assert not vessel.cautions


@settings(max_examples=40)
@given(
    st.fixed_dictionaries({key: one_of(values) for key, values in write.ORCAFLEX.items()}),
    one_of(["SI", "US", "km"]),
    one_of([None, -15.0]),
    one_of([1.0, 1.7]),
)
def test_an_orcaflex_model_in_any_convention(keys, units, phase_origin, scale):
    vessel = read(write.orcaflex(keys, units, phase_origin, scale))
    assert_true(vessel, "yz" in keys["Symmetry"])
    assert "(2, 0, 1) m" in vessel.origin.description
    assert not vessel.cautions


@settings(max_examples=25)
@given(
    one_of([1.0, 40.0]),
    st.booleans(),
    st.integers(1, 4),
    one_of([(0, 0, 0), (30, -20, 75)]),
    one_of([np.inf, 900.0]),
    st.booleans(),
    st.booleans(),
)
def test_both_of_wamits_files_in_any_convention(ulen, feet, column, place, depth, second, header):
    numeric, listing = write.wamit(ulen, feet, column, place, depth, second, header)
    keys = {"body": 2} if second else {}
    assert_true(read(listing, "hull.out", **keys))
    assert_true(read(numeric, "hull.4", **keys))


@pytest.mark.parametrize("ulen", [1.0, 0.3048, 40.0])
@pytest.mark.parametrize("column", ["period", "frequency", "deep wavenumber"])
def test_a_lone_wamit_table_asks_for_what_its_long_waves_do_not_show(ulen, column):
    numeric = write.wamit(ulen, column=["period", "frequency", "deep wavenumber"].index(column) + 1)[0]
    keys = {}
    if column != "period":
        with pytest.raises(sealegs.InputError, match=r"deck\.sea\.first_column"):
            read(numeric)
        keys["first_column"] = column
    if ulen != 1 or "wavenumber" in column:
        with pytest.raises(sealegs.InputError, match=r"deck\.sea\.length_scale"):
            read(numeric, **keys)
        keys["length_scale"] = ulen
    assert_true(read(numeric, **keys))


@pytest.mark.parametrize("feet", [False, True])
def test_an_aqwa_listing(feet):
    assert_true(vessel := read(write.aqwa(feet)))
    assert "centre of gravity, at (0, 0, 2) m" in vessel.origin.description
    assert_true(read(write.aqwa(feet, second=True), body=2))


def test_a_shipx_table_and_its_origin():
    assert_true(vessel := read(write.shipx()))
    assert vessel.origin[1:] == (-1.5, (80, 18, 6), 5.4)


@pytest.mark.filterwarnings("ignore:numpy.ndarray size changed")
@pytest.mark.parametrize(("solved", "form"), [(True, "NETCDF4"), (True, "NETCDF3_64BIT"), (False, "NETCDF4")])
def test_a_capytaine_dataset(solved, form):
    pytest.importorskip("capytaine")
    write.capytaine("hull.bin", (12, -3), solved, form)
    assert_true(vessel := read(None, "hull.bin"))
    assert any("viscous" in caution for caution in vessel.cautions) != solved


def test_a_model_that_was_edited_or_saved_again_is_the_same():
    text = write.orcaflex()
    assert_true(read(yaml.safe_dump(yaml.safe_load(text.replace("Infinity", ".inf")))))
    head, loads, motions, tail = re.split(r"(?=        \w+RAOs:|Vessels:\n  - Name: Ours)", text)
    assert_true(read(head + motions + loads.replace("RAOs:\n", "RAOs:\n\n# checked\n", 1) + tail))


def test_an_axisymmetric_bodys_motion_turns_with_the_waves():
    text = write.orcaflex({"Symmetry": "xz and yz planes"}, said={"Symmetry": "circular"})
    vessel = read(re.sub(r" +- RAODirection: [369]0\n( {14}.*\n)+", "", text))
    head, port = vessel.raos[0, [0, 9]]
    assert port == pytest.approx(head[:, [1, 0, 2, 4, 3, 5]] * [-1, 1, 1, -1, 1, 1])


def test_a_direction_with_periods_of_its_own_is_interpolated():
    text = re.sub(r"(?s)(DisplacementRAOs.*?RAODirection: 60.*?) +- \[13,.*?\]\n", r"\1", write.orcaflex())
    assert text != write.orcaflex()
    assert read(text).raos[0] == pytest.approx(write.truth(write.WHOLE + 180), abs=0.012)


@pytest.mark.parametrize(
    ("content", "cure"),
    [
        (write.csv(said={"heading": "towards"}), "with 'heading = from';"),
        (write.csv(said={"phase": "lag"}), "with 'phase = lead';"),
        (write.csv(said={"axes": AXES[2]}), "with 'axes = forward port up'"),
        (write.csv(AXES[2], said={"axes": AXES[0]}), "'axes = forward starboard down'"),
        (write.csv().replace("deg/m", "rad/m"), "'the unit of rotations = deg/m'"),
        (write.csv(frequency="Hz").replace("Hz", "rad/s"), "'the unit of frequency = hz'"),
        (write.orcaflex(said={"RAOPhaseConvention": "leads"}), "'RAOPhaseConvention: lags'"),
        (write.orcaflex(said={"RAOPhaseRelativeToConvention": "trough"}), "Convention: crest'"),
        (write.orcaflex(said={"RollPositiveStarboard": "up"}), "'RollPositiveStarboard: down'"),
        (write.orcaflex(said={"HeavePositive": "down"}), "'HeavePositive: up'"),
        (write.orcaflex(said={"RAOResponseUnits": "radians"}), "'RAOResponseUnits: degrees'"),
    ],
    ids=lambda value: value[:40],
)
def test_a_wrongly_stated_convention_is_refused_with_the_one_that_fits(content, cure):
    with pytest.raises(sealegs.InputError, match=re.escape(cure)):
        read(content)
    assert not read(content, check_long_waves=False).cautions


def test_two_mistakes_that_long_waves_hide_show_in_the_roll_resonance():
    assert "rolls ahead" in read(write.csv(said={"heading": "towards", "phase": "lag"})).cautions[0]


def test_a_table_that_ends_short_of_the_roll_period_is_not_blamed_for_its_signs():
    text = re.sub(r" +- \[(80|50|30|20|16|13|11|10|9),[^\]]*\]\n", "", write.orcaflex())
    assert "not confirmed" in read(text).cautions[0]


NUMERIC, LISTING = write.wamit()
YAML = write.orcaflex()
REFUSED = {
    "forces.re8": (write.shipx("WAVE EXCITATION FORCE TRANSFER FUNCTIONS"), "forces, and not of motions"),
    "forces.re1": (write.shipx("WAVE EXCITATION FORCE TRANSFER FUNCTIONS"), "give the .re1"),
    "forces.3": (NUMERIC, "wave forces"),
    "forces.4": (write.wamit(gain=900)[0], "wave forces"),
    "mass.1": ("  0.450000E+01     1     1  1.308480E+04  2.000000E+02\n" * 9, "added masses"),
    "no_raos.out": (LISTING.replace("RESPONSE AMP", "OTHER"), "no RAOs"),
    "bodies.out": (write.wamit(second=True)[1], "2 bodies; set deck.sea.body to one of 1, 2"),
    "cut.4": (NUMERIC[: -2 * 91], "cut off"),
    "bodies.lis": (write.aqwa(second=True), "deck.sea.body"),
    "time.lis": (" JOB AQWA  NAUT\n 1.0 2.0\n", "no table of RAOs"),
    "wide.lis": (write.aqwa().replace("    0.0000", "**********", 1), "overflowed"),
    "draughts.yml": (write.orcaflex(draughts=("Light", "Loaded")), "deck.sea.draught to one of 'Light'"),
    "silent.yml": (YAML.replace("    HeavePositive: up\n", ""), "does not state HeavePositive"),
    "loads.yml": (YAML.replace("DisplacementRAOs", "Other"), "no displacement RAOs"),
    "cut.yml": (YAML[:-350], "not whole YAML"),
    "deep.yml": ("VesselTypes: " + "[" * 100_000, "nest"),
    "heave.rao": ("#RAOTYPE    :  MOTION\n#NBHEADING 1\n" + "0.5 1.0 3.0\n" * 9, "HydroStar"),
    "fast.re1": (write.shipx(speeds=40_000), "40,000 speeds; the limit for a vessel is 1,000"),
    "fast.csv": (write.csv() + "".join(f"{i},0,1{',0' * 12}\n" for i in range(1, 2000)), "limit"),
    "both.csv": ("# phase = lag\n" + write.csv(), "both 'lag' and 'lead'"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_file_that_cannot_serve_gets_one_line_from_inspect(cli, name):
    content, words = REFUSED[name]
    Path(name).write_text(content)
    assert cli("inspect", name).refused(name, words)


def test_a_draught_is_chosen_by_name_or_number_and_no_tag_is_run():
    text = write.orcaflex(draughts=("Light", "Loaded")).replace(
        "General:", "Trap: !!python/name:os.abort\nGeneral:"
    )
    assert_true(read(text, draught="Loaded"))
    assert_true(read(text, draught=2, body="Ours"))


def test_a_table_of_raos_is_not_played_as_a_recording():
    Path("hull.4").write_text(NUMERIC)
    recording = {"kind": "recording", "file": "hull.4", "column": 4, "unit": "m", "sample_rate": 10}
    with pytest.raises(sealegs.InputError, match=r"WAMIT table of RAOs.*deck\.sea\.vessel"):
        Experiment(sealegs.load("sway", {"deck.x": recording}))


def test_a_wamit_table_travels_with_its_listing():
    numeric, listing = write.wamit(40.0, column=2)
    Path("hull.4").write_text(numeric), Path("hull.out").write_text(listing)
    files = Files()
    spec = VesselFile(vessel="hull.4")
    load_vessel(spec, files)
    Path("hull.4").unlink(), Path("hull.out").unlink()
    assert_true(load_vessel(spec, pickle.loads(pickle.dumps(files))))


@pytest.mark.parametrize(
    "change",
    [
        lambda text: "RAOs of our ship, as computed in 2020\n\n" + text,
        lambda text: "sep=;\n" + text.replace(",", ";").replace(".", ","),
        lambda text: text.replace("\n0,3.141593,", "\n0,3.1416,"),
        lambda text: text.replace("\n0,3.141593,", "\n0,3.14,").replace("\n0,1.570796,", "\n0,1.57,"),
        lambda text: "".join(f'"{line}",,\n' if "#" in line else f"{line}\n" for line in text.splitlines()),
    ],
)
def test_a_csv_as_people_save_it(change):
    assert_true(read(change(write.csv(angle="rad"))))


def test_inspect_and_the_report_show_the_origin(cli):
    Path("hull.re1").write_text(write.shipx())
    shown = cli("inspect hull.re1 --set position=[20,-3,4]").out
    assert "5.4 m aft of midships" in shown
    assert "20 m forward, 3 m to starboard, 4 m up" in shown
    sea = {"vessel": "hull.re1", "significant_height": 0.2, "peak_period": 9.0}
    keys = {"deck.sea": sea, "deck.x.kind": "still", "duration": 0.3, "controller.name": "robust"}
    sealegs.simulate(sealegs.load("sway", keys)).save("run", video=False)
    Path("hull.re1").unlink()
    sealegs.load_run("run").save("again", video=False)
    assert "5.4 m aft of midships" in Path("again/report.html").read_text()


@pytest.mark.parametrize(
    ("names", "within"),
    [(("semisub.4", "semisub.out"), 0.01), (("orcaflex_runB_SI.yml", "orcaflex_runB_km.yml"), 1e-3)],
)
def test_two_formats_of_one_public_vessel_agree(vessels, names, within):
    first, second = (read(None, vessels / name).raos for name in names)
    assert (np.abs(first - second) <= within * np.abs(first).max(axis=1, keepdims=True)).all()


def test_a_public_aqwa_listing_and_capytaine_dataset(vessels):
    assert not read(None, vessels / "aqwa_box1.LIS").cautions
    with pytest.raises(sealegs.InputError, match=r"no RAOs|hulls extra"):
        read(None, vessels / "barge_100x30x4.nc")
