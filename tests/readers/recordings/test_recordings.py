from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

import sealegs
from sealegs.files import Files
from sealegs.readers.recordings.motions import recorded_motions
from sealegs.readers.tables.table import SIZE_LIMIT

TIMES = np.arange(2400) / 20  # more rows than the reader takes at once
HEADER = ["time [s]", "sway [mm]"]
ROWS = [[f"{t:.2f}", f"{250 * np.sin(t):.4f}"] for t in TIMES]
PROBES = np.linspace(0, 119, 500)


def table(header=HEADER, rows=ROWS, delimiter=",", end="\n"):
    return "".join(delimiter.join(row) + end for row in [header, *rows] if row is not None)


def timed(header, stamp):
    return table([header, HEADER[1]], [[stamp(i), row[1]] for i, row in enumerate(ROWS)])


def motion(content, duration=119.0, axis="x", **keys):
    if not isinstance(content, Path):
        Path("r.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        content = Path("r.csv")
    scenario = sealegs.load("case-a", {f"deck.{axis}": {"kind": "recording", "file": content} | keys})
    return recorded_motions({axis: getattr(scenario.deck, axis)}, duration, Files())[0][axis]


def iso(i):
    return (datetime(2024, 12, 31, 23, 59, tzinfo=UTC) + timedelta(milliseconds=50 * i)).isoformat()


SAVED_AS = {
    "byte-order mark": table().encode("utf-8-sig"),
    "utf-16": table(delimiter="\t", end="\r\n").encode("utf-16"),
    "utf-16 unmarked": table().encode("utf-16-le"),
    "code page": ("Seegang bei 10°, Fähre\n" + table()).encode("cp1252"),
    "old mac": table(end="\r"),
    "decimal commas": table(delimiter=";").replace(".", ","),
    "quoted decimal commas": table(rows=[[f'"{cell.replace(".", ",")}"' for cell in row] for row in ROWS]),
    "tabs": table(delimiter="\t"),
    "spaces": table(delimiter="    "),
    "padded": table(delimiter=" , "),
    "title and comments": "Buoy 7\nExported 2024\n\n"
    + table(rows=[*ROWS[:1500], ["# recalibrated"], *ROWS[1500:]]),
    "blank rows": table(rows=[*ROWS[:9], [], ["", ""], *ROWS[9:], []]),
    "repeated header and footer": table(rows=[*ROWS[:1200], HEADER, *ROWS[1200:], ["End of data"]]),
    "upper case": table().upper(),
    "unit row": table(["time", "sway"], [["s", "mm"], *ROWS]),
    "units twice": table(rows=[["s", "mm"], *ROWS]),
    "wide brackets": table(["time（s）", "sway（mm）"]),
    "dates with slashes": timed("time", lambda i: iso(i).replace("-", "/")),
    "extra columns": table(["id", *HEADER, "note"], [[str(i), *row, "ok"] for i, row in enumerate(ROWS)]),
    "unnamed flags": table(rows=[[*row, "I"] if i % 3 else row for i, row in enumerate(ROWS)]),
    "cut-off line": table() + "120.00,1",
    "no final newline": table().rstrip(),
    "milliseconds": timed("time (ms)", lambda i: str(50 * i)),
    "epoch": timed("epoch", lambda i: f"{1727103264.4 + i / 20:.2f}"),
    "epoch milliseconds": timed("timestamp", lambda i: str(1727103264400 + 50 * i)),
    "iso": timed("time", iso),
    "iso with a space": timed("time", lambda i: iso(i).replace("T", " ")),
}


def test_clean_file_gives_its_motion_in_metres():
    assert motion(table()).sample(PROBES)[0] == pytest.approx(0.25 * np.sin(PROBES), abs=1e-6)


@pytest.mark.parametrize("form", SAVED_AS)
def test_every_way_of_saving_gives_the_clean_files_motion(form):
    every = np.r_[PROBES, TIMES[-1], 120.0]
    assert motion(SAVED_AS[form], column="Sway").sample(every) == pytest.approx(
        motion(table()).sample(every), abs=1e-9
    )


def test_sample_rate_stands_in_for_a_time_column():
    bare = motion(table(None, [row[1:] for row in ROWS]), sample_rate=20.0, unit="mm")
    assert bare.sample(PROBES) == pytest.approx(motion(table()).sample(PROBES), abs=1e-9)


def test_uneven_samples_start_scale_and_sign():
    rows = [row for i, row in enumerate(ROWS) if i % 7 != 3]
    sampled = motion(table(rows=rows), 10.0, start=5.0, scale=2.0, sign=-1).sample(PROBES[:40])[0]
    assert sampled == pytest.approx(-0.5 * np.sin(5 + PROBES[:40]), abs=1e-5)


@pytest.mark.parametrize(
    ("unit", "axis", "values"),
    [
        ("cm", "x", 25 * np.sin(TIMES)),
        ("mm/s", "x", 250 * np.cos(TIMES) + 3),
        ("m/s²", "x", -0.25 * np.sin(TIMES) + 0.01),
        ("g", "z", -0.25 * np.sin(TIMES) / 9.80665 + 1),
        ("deg", "pitch", np.degrees(0.25 * np.sin(TIMES))),
        ("deg/s", "pitch", np.degrees(0.25 * np.cos(TIMES))),
    ],
)
def test_units_and_integration_recover_the_displacement_despite_a_bias(unit, axis, values):
    rows = [[row[0], f"{value:.9f}"] for row, value in zip(ROWS, values, strict=True)]
    middle = PROBES[(PROBES > 40) & (PROBES < 80)]
    recovered = motion(table(["t", f"signal [{unit}]"], rows), axis=axis, highpass=0.05).sample(middle)[0]
    assert recovered == pytest.approx(0.25 * np.sin(middle), abs=0.002)


def test_lowpass_removes_noise_without_delay():
    rows = [
        [row[0], f"{250 * np.sin(t) + 20 * np.sin(50 * t):.4f}"] for row, t in zip(ROWS, TIMES, strict=True)
    ]
    smoothed = motion(table(rows=rows), lowpass=1.5).sample(PROBES[20:-20])[0]
    assert smoothed == pytest.approx(0.25 * np.sin(PROBES[20:-20]), abs=2e-4)


GAPPED = table(rows=ROWS[:1000] + ROWS[1100:])
REFUSED = {
    "gap": (GAPPED, {}, "line 1002: a gap from 49.95 to 55 s"),
    "empty cell": (table(rows=[*ROWS[:1500], ["75.00", ""], *ROWS[1501:]]), {}, "line 1502.*empty"),
    "no-data marker": (
        table(rows=[*ROWS[:1500], ["75.00", "9.9e37"], *ROWS[1501:]]),
        {},
        "line 1502.*9.9e37",
    ),
    "no first time": (table(rows=[["n/a", "0.0"], *ROWS[1:]]), {}, "line 2: the first time reads 'n/a'"),
    "unreadable end": (table(rows=[*ROWS[:2300], *([t, "(1)"] for t, _ in ROWS[2300:])]), {}, "line 2302"),
    "backwards": (table(rows=[*ROWS[:50], *ROWS[40:]]), {}, "line 52: time runs backwards"),
    "short": (table(rows=ROWS[:100]), {}, "shorter than the run: it ends at 4.95 s"),
    "no column": (table(), {"column": "swya [mm]"}, "did you mean 'sway"),
    "no unit": (table(["time", "sway"]), {}, "states no unit"),
    "an angle": (table(), {"unit": "deg"}, "holds angles"),
    "two clocks": (
        table(["millis", *HEADER], [[str(i), *row] for i, row in enumerate(ROWS)]),
        {},
        "set time_column",
    ),
    "two signals": (table([*HEADER, "z [m]"], [[*row, "1"] for row in ROWS]), {}, "set column"),
    "seconds or not": (timed("time", lambda i: str(50 * i)), {}, "set time_unit"),
    "commas for both": (table().replace(".", ","), {}, "semicolons"),
    "thousands or not": (
        table(rows=[[str(i), "1,250"] for i in range(200)], delimiter="\t"),
        {},
        "set decimal",
    ),
    "workbook": (b"PK\x03\x04...", {}, "save it as CSV"),
    "empty": ("", {}, "no rows of numbers"),
}


@pytest.mark.parametrize("fault", REFUSED)
def test_doubtful_files_are_refused_with_the_place_or_the_remedy(fault):
    content, keys, message = REFUSED[fault]
    with pytest.raises(sealegs.InputError, match=message):
        motion(content, **keys)


def test_a_gap_outside_the_window_does_no_harm():
    assert motion(GAPPED, 30.0, start=60.0).sample(np.array([9.0]))[0] == pytest.approx(
        0.25 * np.sin(69), abs=1e-6
    )


def test_a_file_past_the_size_limit_is_refused_unread(monkeypatch):
    with Path("huge.csv").open("wb") as file:
        file.truncate(SIZE_LIMIT + 1)
    read = Path.read_bytes
    monkeypatch.setattr(
        Path, "read_bytes", lambda path: pytest.fail() if path.name == "huge.csv" else read(path)
    )
    with pytest.raises(sealegs.InputError, match="limit for a recording is 200 MB"):
        motion(Path("huge.csv"))


def test_earthquakes_acceleration_integrates_to_its_displacement(recordings):
    file = recordings / "earthquake.csv"
    times = np.arange(4684) / 100
    integrated = motion(file, 46.0, column="acceleration", highpass=0.05).sample(times)[0]
    recorded = motion(file, 46.0, column="displacement", highpass=0.05).sample(times)[0]
    assert np.linalg.norm(integrated - recorded) < 0.05 * np.linalg.norm(recorded)


def test_inspect_tells_what_it_understood_and_plots_it(cli):
    Path("sea.csv").write_text(GAPPED.replace(",", ";").replace(".", ",") + "120,00;1", encoding="utf-16")
    facts = cli("inspect sea.csv --json").json
    assert (facts["encoding"], facts["delimiter"], facts["rate"], facts["rows"]) == (
        "utf-16",
        "semicolon",
        20,
        2300,
    )
    assert facts["gaps"] == [{"start": 49.95, "end": 55.0, "line": 1002}]
    assert abs(facts["columns"][0]["peak"]) == pytest.approx(0.25, rel=1e-4)
    assert "cut off" in cli("inspect sea.csv").out
    assert Path(facts["plot"]).read_bytes().startswith(b"\x89PNG")


def test_inspect_finds_the_buoys_gaps_and_its_two_clocks(cli, recordings):
    facts = cli("inspect --json", recordings / "buoy_FLT.csv").json
    assert (facts["rate"], len(facts["gaps"]), facts["gaps"][0]["start"]) == (2.5, 4, 3977.2)
    assert "set time_column" in facts["notes"][0]
