"""Formats in which instruments write a motion. Each read gives that motion, or a refusal."""

import datetime
import functools
import gzip
import io
import operator
import warnings
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from scipy.io import savemat
from scipy.spatial.transform import Rotation

import sealegs
from sealegs.assembly.experiment import Experiment
from sealegs.files import Files
from sealegs.studies.runner.rows import run_episode

G = 9.80665
T = np.arange(1200) / 100
SWAY = 0.05 * np.sin(np.pi * T)
FELT = -(np.pi**2) * SWAY
PROBES = np.linspace(0.5, 9.5, 400)
TRUE = -0.05 * np.pi**2 * np.sin(np.pi * PROBES)
FIVE = datetime.timedelta(seconds=5)
NIGHT = [datetime.datetime(2024, 3, 2) + datetime.timedelta(seconds=time) - FIVE for time in T]


def rows(*columns, forms=None, gap=","):
    forms = forms or ["{:.8g}"] * len(columns)
    return "".join(gap.join(map(str.format, forms, row)) + "\n" for row in zip(*columns, strict=True))


def wrap(values, width, form="{:15.7E}"):
    return "".join(
        "".join(map(form.format, values[i : i + width])) + "\n" for i in range(0, len(values), width)
    )


def deck(content, duration=10.0, **keys):
    """The experiment, and its warnings."""
    Path("r").write_bytes(content if isinstance(content, bytes) else content.encode())
    axes = keys if keys.keys() & {"x", "z", "roll", "pitch", "yaw"} else {"x": keys}
    changes = {"deck.x": {"kind": "still"}} | {
        f"deck.{axis}": {"kind": "recording", "file": "r"} | own for axis, own in axes.items()
    }
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        made = Experiment(
            sealegs.load("case-a", {"controller.name": "robust", "duration": duration} | changes)
        )
    return made, " ".join(str(warning.message) for warning in caught)


def felt(content, axis="x", **keys):
    return deck(content, **{axis: keys})[0].motions[axis].sample(PROBES)[2]


def saved(save):
    save(buffer := io.BytesIO())
    return buffer.getvalue()


def workbook(target, times=T):
    book = openpyxl.Workbook()
    book.active.append(["notes only"])
    sheet = book.create_sheet("run 2")
    for row in [("time", "x [m]"), *zip(times, SWAY.tolist(), strict=True)]:
        sheet.append(row)
    book.save(target)


def sentence(body):
    return f"${body}*{functools.reduce(operator.xor, body.encode()):02X}\n"


PEER = "A made-up record\nNowhere\n{} TIME SERIES IN UNITS OF {}\nNPTS= 1200, DT= .0100 SEC\n"
KNET = "Origin Time  2001/01/01\nSampling Freq(Hz) 100Hz\nScale Factor  2000(gal)/8388608\nMemo.\n"
METRES = {"unit": "m", "time_column": 1, "column": 2}
FORMS = {
    "AT2": (PEER.format("ACCELERATION", "G") + wrap(FELT / G, 5), {}),
    "VT2": (PEER.format("VELOCITY", "CM/S") + wrap(5 * np.pi * np.cos(np.pi * T), 5), {}),
    "DT2": (PEER.format("DISPLACEMENT", "CM") + wrap(100 * SWAY, 5), {}),
    "K-NET": (KNET + wrap(np.round(FELT * 100 * 8388608 / 2000) - 900, 8, "{:9.0f}"), {}),
    "wrapped, with remarks": (
        "# at equal spacing of 0.01 sec\n# The units are (g)\n#*** Begin data ***\n"
        + wrap(FELT / G, 8, "{:10.6f}")
        + "#*** End ***\n",
        {},
    ),
    "wrapped, bare": (wrap(FELT, 6), {"sample_rate": 100.0, "unit": "m/s2"}),
    "microseconds since boot": (
        "timestamp,x [m]\n" + rows(8e7 + 1e6 * T, SWAY, forms=["{:.0f}", "{}"]),
        {"time_unit": "us"},
    ),
    "nanoseconds since boot": (
        "timestamp,x [m]\n" + rows(8e12 + 1e9 * T, SWAY, forms=["{:.0f}", "{}"]),
        {"time_unit": "ns"},
    ),
    "ROS": (
        "header.stamp.sec,header.stamp.nanosec,x [m]\n"
        + rows(1.7e9 + T // 1, np.round(T % 1 * 1e9), SWAY, forms=["{:.0f}", "{:.0f}", "{}"]),
        {},
    ),
    "rounded values": ("t [s],x [m]\n" + rows(T, 2 + SWAY, forms=["{}", "{:.3E}"]), {}),
    "rounded times": (
        "t [s],x [m]\n" + rows(T * 1.25, 0.05 * np.sin(np.pi * T * 1.25), forms=["{:.3f}", "{}"]),
        {},
    ),
    "empty fields": (
        "Count Fine Status Acc_X Acc_Y Acc_Z\n"
        + rows(100 * T, FELT, T, T, forms=["{:.0f}  ", *["{}"] * 3], gap=" "),
        {"column": "Acc_X", "unit": "m/s2", "sample_rate": 100.0},
    ),
    "foreign units": (
        "Time Surge Thrust Torque Power Load\n(s) (m) (kN) (kN-m) (kW) (kN)\n"
        + rows(T, SWAY, T, T, T, T, gap=" "),
        {"column": "Surge"},
    ),
    "a first cell of #N/A": (
        "note,t [s],x [m]\n" + "".join("#N/A," + line for line in rows(T, SWAY).splitlines(True)),
        {},
    ),
    "a later restart": ("t [s],x [m]\n" + rows(T, SWAY) + rows(T[:50], SWAY[:50] + 1), {}),
    "a later repeated stamp": ("t [s],x [m]\n" + rows(np.r_[T, T[-1]], np.r_[SWAY, 0]), {}),
    "Motive": (
        "Format Version,1.23,Take Name,deck\n\n,Type,Rigid Body,Rigid Body,Rigid Body\n,Name,Deck,Deck,Deck\n"
        ",,Position,Position,Position\nFrame,Time (Seconds),X,Y,Z\n" + rows(100 * T, T, SWAY, T**2, -T),
        {"column": "X", "unit": "m"},
    ),
    "Vicon": (
        "Objects\n100\n,,Deck,,,Mast,,\nFrame,Sub Frame,TX,TY,TZ,TX,TY,TZ\n,,mm,mm,mm,mm,mm,mm\n"
        + rows(100 * T + 1, 0 * T, T, T, T, 1000 * SWAY, T, T),
        {"column": "Mast TX"},
    ),
    "xlsx": (saved(workbook), {}),
    "npy": (saved(lambda target: np.save(target, np.c_[T, SWAY])), METRES),
    "npz": (saved(lambda target: np.savez(target, time=T, sway=SWAY, rate=100)), {"unit": "m"}),
    "mat": (saved(lambda target: savemat(target, {"log": {"time": T, "sway": SWAY}})), METRES),
    "old mat": (saved(lambda target: savemat(target, {"time": T, "sway": SWAY}, format="4")), METRES),
    "xlsx, past midnight": (saved(lambda target: workbook(target, NIGHT)), {}),
    "xlsx, from midnight": (saved(lambda target: workbook(target, [at + FIVE for at in NIGHT])), {}),
    "times of day, past midnight": ("time,x [m]\n" + rows(NIGHT, SWAY, forms=["{:%H:%M:%S.%f}", "{}"]), {}),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_format_gives_the_motion(form):
    content, keys = FORMS[form]
    assert np.std(felt(content, **keys) - TRUE) < 0.04 * np.std(TRUE)


def test_an_nmea_log_gives_its_altitude_past_midnight_and_a_bad_checksum():
    stamps = [f"{'2359' if t < 5 else '0000'}{(55 + t) % 60:05.2f}" for t in T[::10]]
    lines = [
        sentence(f"GPGGA,{stamp},5000.0,N,00100.0,W,1,08,0.9,{3 + z:.6f},M,47.0,M,,")
        for stamp, z in zip(stamps, SWAY[::10], strict=True)
    ]
    lines[30] = lines[30].replace(",M,47", "9,M,47").replace(",0.9,", ",0.9,1")
    assert np.std(felt("".join(lines), "z", column="altitude") - TRUE) < 0.04 * np.std(TRUE)


def test_a_quaternion_gives_each_angle():
    angles = np.c_[SWAY, -2 * SWAY, 0.3 * T]
    content = "t [s],qx,qy,qz,qw\n" + rows(T, *Rotation.from_euler("xyz", angles).as_quat().T)
    Path("r").write_text(content)
    shared = {"file": "r", "roll": "roll", "pitch": "pitch", "yaw": "yaw"}
    motions = Experiment(sealegs.load("g1-sway", {"duration": 10.0, "deck.recording": shared})).motions
    for axis, wanted in zip(("roll", "pitch", "yaw"), angles.T, strict=True):
        assert motions[axis].sample(T[:1000])[0] == pytest.approx(wanted[:1000], abs=1e-5)


BRAKING = [[0.0, 0.0], [3.0, 0.0], [4.0, -1.5], [10.0, -1.5], [11.0, 0.0]]
TRAM = "t [s],ax [m/s2]\n" + rows(2 * T, np.interp(2 * T, *np.transpose(BRAKING)))


@pytest.mark.parametrize(("friction", "passes"), [(0.8, True), (0.2, False)])
def test_recorded_braking_gets_the_verdict_of_the_same_profile(friction, passes):
    Path("tram.csv").write_text(TRAM)
    for motion in ({"kind": "recording", "file": "tram.csv"}, {"kind": "profile", "accelerations": BRAKING}):
        changes = {"controller.name": "robust", "duration": 14.0, "deck.friction": friction, "deck.x": motion}
        assert run_episode(Files(), sealegs.load("case-a", changes))["passed"] == passes


def test_conditioning_that_changes_the_specific_force_names_its_key():
    assert not deck(TRAM)[1]
    assert "highpass = 0" in deck(TRAM, highpass=0.05)[1]
    assert 'bias = "none"' in deck(TRAM, bias="mean")[1]
    noisy = "t [s],x [m]\n" + rows(T, SWAY + np.random.default_rng(0).normal(0, 1e-4, len(T)))
    assert "set lowpass" in deck(noisy)[1]


@pytest.mark.parametrize("up", [1, -1])
def test_gravity_is_taken_out_of_a_vertical_channel(up):
    assert felt("t [s],az [m/s2]\n" + rows(T, up * (FELT + G)), "z") == pytest.approx(TRUE, abs=1e-3)


def test_tilt_is_not_counted_twice():
    pitch = np.radians(3) * np.sin(T)
    content = "t [s],ax [m/s2],pitch [rad]\n" + rows(T, FELT * np.cos(pitch) - G * np.sin(pitch), pitch)
    made, _ = deck(content, x={"column": "ax"}, pitch={"column": "pitch"})
    assert made.motions["x"].sample(PROBES)[2] == pytest.approx(TRUE, abs=1e-3)


@pytest.mark.parametrize(
    ("content", "keys", "message"),
    [
        (FORMS["foreign units"][0], {"column": "Thrust"}, "unknown unit 'kN'"),
        ("t,x [m]\n" + rows(5000 + 1e4 * T, SWAY), {}, "time_unit"),
        (wrap(np.random.default_rng(0).normal(size=1200), 4), {"unit": "g", "sample_rate": 100.0}, "wrapped"),
        (PEER.format("ACCELERATION", "G") + wrap(FELT[:900], 5), {}, "promises 1200"),
        (gzip.compress(TRAM.encode()), {}, "gzip archive"),
        (bytes(range(256)) * 9, {}, "binary file"),
        (FORMS["npz"][0][:-40], {}, "damaged"),
    ],
    ids=range(7),
)
def test_a_refusal_is_one_printable_line_with_the_remedy(content, keys, message):
    with pytest.raises(sealegs.InputError, match=message) as refusal:
        deck(content, **keys)
    assert str(refusal.value).isprintable()


def test_random_combinations_give_the_motion_or_a_refusal():
    random = np.random.default_rng(11)
    read = 0
    for _ in range(80):
        pick = lambda *options: options[random.integers(len(options))]  # noqa: E731
        rate = pick(20, 40, 80, 100, 160)
        speed = random.uniform(1, 4)
        size = random.uniform(0.05, 0.4)
        times = np.arange(12 * rate) / rate
        order, unit, factor = pick(
            (0, "m", 1), (0, "mm", 1e3), (1, "cm/s", 100), (2, "g", 1 / G), (2, "m/s2", 1)
        )
        values = factor * (
            size * speed**order * np.sin(speed * times + order * np.pi / 2) + pick(0, 3) * (order == 0)
        )
        number = pick("{:.9g}", "{:.3E}", "{:.3f}")
        keys = {}
        if pick(0, 0, 1):
            content = pick("", f"# dt = {1 / rate} s\n") + wrap(values, pick(1, 4, 5, 8), " " + number)
            keys = {"unit": unit} | pick({}, {"sample_rate": float(rate)})
        else:
            title, scale, start, stamp = pick(
                ("t [s]", 1, 0, "{:.3f}"),
                ("time", 1, 1.7e9, "{:.4f}"),
                ("timestamp", 1e3, 4e5, "{:.0f}"),
                ("timestamp", 1e6, 9e8, "{:.0f}"),
                ("timestamp", 1e9, 3e11, "{:.0f}"),
            )
            gap = pick(",", ";", "\t")
            stray = pick(0, 5)
            clock, values = (np.r_[part, part[:stray]] for part in (start + scale * times, values))
            content = pick("", "Logger 3\n\n") + gap.join([title, "note", f"a [{unit}]"]) + "\n"
            content += rows(clock, clock, values, forms=[stamp, pick("", "#N/A", "ok"), number], gap=gap)
        try:
            got = felt(content, **keys)
        except sealegs.InputError:
            continue
        wanted = -size * speed**2 * np.sin(speed * PROBES)
        read = read + 1
        assert np.std(got - wanted) < 0.05 * np.std(wanted) + 0.01, (content[:200], keys)
    assert read > 40


def test_el_centro_plays_at_its_own_rate(recordings):
    made, _ = deck((recordings / "elcentro.dat").read_bytes(), 31.0)
    peak = np.abs(made.motions["x"].sample(np.arange(0, 31, 0.02))[2])
    assert (peak.max() / G, 0.02 * peak.argmax()) == pytest.approx((0.319, 2.02), rel=0.01)
