"""Whatever a file holds, a reader gives a result or one line, and never a traceback."""

import contextlib
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sealegs
from sealegs.assembly.experiment import Experiment
from sealegs.files import Files
from sealegs.readers.recordings.inspection import inspect_recording
from sealegs.scenarios.loader import to_toml
from sealegs.studies.runner.rows import run_episode

pytestmark = pytest.mark.filterwarnings("ignore:s.toml is not UTF-8")

RECORDING = "Title\ntime [s],x [mm],a [g]\n" + "".join(
    f"{i / 10},{np.sin(i):.3f},{np.cos(i):.3f}\n" for i in range(30)
)
SCENARIO = to_toml(
    sealegs.load(
        "ship-moderate",
        {"duration": 0.1, "pushes.0.force": 9.0, "deck.x": {"kind": "sine", "amplitude": 0.1, "period": 3}},
    )
)
PIECES = [
    *"\0\n\r\t ,;.\"'#%[]{}=-eE09",
    "nan",
    "inf",
    "1e308",
    "1e-308",
    "\ufeff",
    "°",
    "\\",
    "2024-01-01T00:00",
    "true",
]
VALUES = [
    "0",
    "-1",
    "1",
    "2",
    "1e-6",
    "0.02",
    "1e3",
    "1e6",
    "-1e6",
    "1e400",
    "nan",
    '""',
    '"x"',
    "[]",
    "{}",
    "true",
    "1979-05-27",
]

edits = st.lists(
    st.tuples(
        st.integers(0, 9999),
        st.integers(0, 30),
        st.sampled_from(PIECES).map(str.encode) | st.binary(max_size=4),
    ),
    min_size=1,
    max_size=5,
)
encodings = st.sampled_from(["utf-8", "utf-8", "utf-8-sig", "utf-16"])


def mangle(text, encoding, changes):
    content = text.encode(encoding)
    for place, cut, insert in changes:
        place %= len(content) + 1
        content = content[:place] + insert + content[place + cut % 4 * (cut // 4) :]
    return content


@contextlib.contextmanager
def result_or_one_line():
    try:
        yield
    except sealegs.InputError as error:
        assert len(str(error).splitlines()) == 1


@settings(max_examples=300)
@given(encodings, edits, st.sampled_from([2, 3, "x"]))
def test_mangled_recordings(encoding, changes, column):
    Path("r.csv").write_bytes(mangle(RECORDING, encoding, changes))
    scenario = sealegs.load(
        "case-a", {"duration": 1.0, "deck.x": {"kind": "recording", "file": "r.csv", "column": column}}
    )
    with result_or_one_line():
        inspect_recording(scenario.deck.x)
    with result_or_one_line():
        assert np.isfinite(Experiment(scenario).deck_trajectory.values).all()


@settings(max_examples=200)
@given(encodings, edits)
def test_mangled_scenarios(encoding, changes):
    Path("s.toml").write_bytes(mangle(SCENARIO, encoding, changes))
    with result_or_one_line():
        Experiment(sealegs.load(sealegs.load("s.toml"), {"duration": 0.1}))


@settings(max_examples=300)
@given(
    st.sampled_from(["paper", "robust"]),
    st.lists(st.tuples(st.integers(0, 999), st.sampled_from(VALUES)), min_size=1, max_size=2),
)
def test_scenarios_with_extreme_values_run_or_are_refused(controller, changes):
    lines = SCENARIO.replace('"robust"', f'"{controller}"').splitlines()
    numbers = [i for i, line in enumerate(lines) if re.fullmatch(r"(?!duration)\w+ = [\d.]+", line)]
    for place, value in changes:
        line = numbers[place % len(numbers)]
        lines[line] = f"{lines[line].split()[0]} = {value}"
    Path("s.toml").write_text("\n".join(lines), encoding="utf-8")
    with result_or_one_line():
        assert run_episode(Files(), sealegs.load("s.toml"))["outcome"] in ("walked", "fell", "refused")
