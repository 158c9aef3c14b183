"""The script that measures the manual's tables and pictures."""

import importlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

SCRIPT = importlib.import_module("make_figures")

PAGE = "Before.\n\n<!-- figure {}: 9 min -->\nstale\n<!-- end -->\n\nAfter.\n"


def test_each_figure_has_its_place_in_the_manual_and_each_place_its_figure():
    assert set(SCRIPT.places()) == set(SCRIPT.FIGURES)


def test_a_figure_is_measured_into_its_page_and_one_without_its_input_is_left(tmp_path, monkeypatch, capsys):
    monkeypatch.delenv(SCRIPT.INPUTS, raising=False)
    monkeypatch.setattr(SCRIPT, "ProcessPoolExecutor", ThreadPoolExecutor)  # a test's worker must not fork
    Path("README.md").write_text(PAGE.format("step-errors") + PAGE.format("digit"), encoding="utf-8")
    whole = SCRIPT.make(
        [SCRIPT.FIGURES["digit"], SCRIPT.FIGURES["step-errors"]], tmp_path / "out", 1, tmp_path
    )
    page = Path("README.md").read_text(encoding="utf-8")
    assert "| `paper` | 4.4 | 2.6 |" in page
    assert (whole, page.count("stale"), page.endswith(PAGE.format("digit"))) == (False, 1, True)
    assert "default_scene.xml" in capsys.readouterr().err
