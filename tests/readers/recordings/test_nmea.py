"""Logs of NMEA sentences. Each read gives the ship's motion at the right times, or a refusal."""

import functools
import operator
import warnings
from pathlib import Path

import numpy as np
import pytest

import sealegs
from sealegs.assembly.experiment import Experiment

PROBES = np.linspace(1, 18, 300)


def roll(time):
    """In degrees."""
    return 5 * np.sin(2 * np.pi * time / 6) + 0.5 * np.sin(2 * np.pi * time / 1.1)


def sentence(body):
    return f"${body}*{functools.reduce(operator.xor, body.encode()):02X}"


def clock(time, colon=""):
    """It passes midnight at 5 s."""
    minutes, seconds = divmod((time - 5) % 86400, 60)
    return f"{minutes // 60:02.0f}{colon}{minutes % 60:02.0f}{colon}{seconds:06.3f}"


def fix(time, talker="GP"):
    return sentence(f"{talker}GGA,{clock(time)},5000.0,N,00100.0,W,1,08,0.9,5.4,M,46.9,M,,")


def attitude(time):
    return sentence(f"PRDID,{-roll(time) / 2:.4f},{roll(time):.4f},123.40")


def seapath(time):
    return sentence(f"PSXN,23,{roll(time):.4f},{roll(time) / 2:.4f},123.40,{roll(time) / 10:.4f}")


def pashr(time):
    return sentence(f"PASHR,{clock(time)},123.40,T,{roll(time):.4f},0.00,0.00,0.01,0.01,0.02,1,1")


def sorted_log(fixes, kind, rate):
    return [
        line for *_, line in sorted(fixes + [(time, 1, kind(time)) for time in np.arange(0, 25, 1 / rate)])
    ]


def log(kind=attitude, rate=10.0, fixes=fix, late=0.0):
    return sorted_log([(time + late, 0, fixes(time)) for time in range(25) if fixes], kind, rate)


def run_episode(lines, **axes):
    Path("log").write_text("\n".join(lines) + "\n")
    keys = {"duration": 19.0, "deck.recording": {"file": "log"} | (axes or {"roll": "roll"})}
    return Experiment(sealegs.load("six-axis", keys), driven=False)


def error(lines):
    return np.abs(np.degrees(run_episode(lines).motions["roll"].sample(PROBES)[0]) - roll(PROBES)).max()


def stamped(step, jitter):
    times = np.arange(0, 25, 0.1)
    stamps = (
        (times + jitter * np.random.default_rng(0).random(len(times)) * (times > 0) + 1e-6) // step * step
    )
    return [f"{clock(stamp, ':')} {attitude(time)}" for stamp, time in zip(stamps, times, strict=True)]


def changed(lines, place, change):
    return [*lines[:place], *change(lines[place]), *lines[place + 1 :]]


LOGS = {
    "ten between fixes": (log(), 0.01),
    "timed by ZDA": (log(fixes=lambda time: sentence(f"GPZDA,{clock(time)},01,08,2014,,")), 0.01),
    "a clock of its own": (log(rate=9.7), 0.45),
    "a lost fix": (changed(log(), 55, lambda line: []), 0.01),
    "a spoilt sentence": (changed(log(), 60, lambda line: [line.replace(",", ",1", 2)]), 0.03),
    "a cut sentence": (changed(log(), 60, lambda line: [line[:17]]), 0.03),
    "a cut one, with no checksums": (
        changed([line[:-3] for line in log()], 60, lambda line: [line[:17]]),
        0.03,
    ),
    "a cut one, run into the next": ([*log()[:60], log()[60][:17] + log()[61], *log()[62:]], 0.03),
    "a cut timed one": (changed(log(pashr), 60, lambda line: [line[:28]]), 0.03),
    "fixes that arrive late": (log(pashr, late=0.35), 0.01),
    "a slower rival": (log(fixes=lambda time: fix(time) + "\n" + sentence("PSXN,23,9,9,9,9")), 0.01),
    "a logger's stamps": (stamped(0.001, 0.02), 0.12),
    "stamps with a day of the year": ([f"mru\t2014:213:{line}" for line in stamped(0.001, 0.0)], 0.01),
    "two lost, between stamps": (stamped(0.001, 0.0)[:60] + stamped(0.001, 0.0)[62:], 0.1),
    "a second device": (
        [line for own in stamped(0.001, 0.0) for line in (f"b {own[:13]}{attitude(1)}", f"a {own}")],
        0.01,
    ),
    "a talker that changes": (log(fixes=lambda time: fix(time, "GN" if 8 < time < 15 else "GP")), 0.01),
    "slower than the fixes": (sorted_log([(at / 5, 0, fix(at / 5)) for at in range(125)], attitude, 4), 0.75),
    "stamps of whole seconds": (stamped(1.0, 0.0), 0.01),
}


@pytest.mark.parametrize("name", LOGS)
def test_each_log_gives_the_roll_at_its_time(name):
    lines, within = LOGS[name]
    assert error(lines) < within


@pytest.mark.parametrize("name", ["a clock of its own", "a logger's stamps"])
def test_timing_adds_no_acceleration(name):
    felt = np.degrees(run_episode(LOGS[name][0]).motions["roll"].sample(PROBES)[2])
    assert np.abs(felt).max() == pytest.approx(
        5 * (2 * np.pi / 6) ** 2 + 0.5 * (2 * np.pi / 1.1) ** 2, rel=0.1
    )


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (log()[:57] + log()[63:], "a gap from 4.9 to 6 s"),
        (log()[:57] + log()[59:], "a gap from 4.9 to 6 s"),
        (sorted_log([(time, 0, fix(time)) for time in range(12)], seapath, 1), "ends at 10 s"),
        (log()[:57] + log()[95:], "a gap from"),
        (log(fixes=None), "nothing to time them"),
        ([sentence("GPVTG,213.66,T,,M,9.4,N,,K,A")] * 20, "only 20 GPVTG"),
        (log(pashr)[:100] + log(pashr)[30:], "runs backwards"),
        (changed(log(seapath), 60, lambda line: [sentence("PSXN,20,0,0,0,2"), line]), "shorter than the run"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_timed_or_trusted_is_refused(lines, message):
    with pytest.raises(sealegs.InputError, match=message):
        run_episode(lines)


@pytest.mark.parametrize("sign", [{}, {"sign": -1}])
def test_seapath_counts_pitch_bow_up_and_heave_down(sign):
    motions = run_episode(
        log(seapath), roll="roll", pitch={"column": "pitch"} | sign, z={"column": "heave"} | sign
    ).motions
    for axis, share in (("roll", np.pi / 180), ("pitch", -np.pi / 360), ("z", -0.1)):
        assert motions[axis].sample(PROBES)[0] / share == pytest.approx(roll(PROBES), abs=0.01)


def test_another_makers_pitch_keeps_its_sign_with_a_warning():
    with pytest.warns(UserWarning, match="bow up.*sign = -1"):
        run_episode(log(), pitch="pitch")
    with warnings.catch_warnings(action="error"):
        run_episode(log(), pitch={"column": "pitch", "sign": -1})


def test_inspect_says_which_sentences_were_not_read(cli):
    Path("log").write_text(
        "\n".join([*log(), *[sentence("GPVTG,213.66,T"), sentence("PSXN,22,0.29,0.83")] * 3, ""])
    )
    assert "not read: 3 GPVTG; 3 PSXN,22" in cli("inspect log").out


def test_g1_stands_on_a_real_seapath_log(walk, published, recordings):
    file = recordings / "NBP1406_seap-2014-08-01"
    recording = {"file": file, "roll": "roll", "pitch": "pitch", "z": "heave"}
    run = walk(
        "g1-sway",
        {"gait.kind": "stand", "duration": 10.0, "deck.x.kind": "still", "deck.recording": recording},
    )
    logged = [
        line.split("*")[0].split(",")[2:] for line in file.read_text().splitlines() if "PSXN,23" in line
    ]
    port_up, bow_up, _, down = np.array(logged[:10], float).T
    deck = run.trajectory["deck"][np.searchsorted(run.trajectory["time"], range(10))]
    assert run.summary.passed
    assert np.degrees(deck[:, 3:5]) == pytest.approx(np.c_[port_up, -bow_up], abs=0.03)
    assert deck[:, 2] - deck[0, 2] == pytest.approx(down[0] - down, abs=0.02)
