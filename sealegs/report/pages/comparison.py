"""The table, plots and video of a comparison, and their folder."""

import statistics
from pathlib import Path
from typing import Any

from sealegs.api.run import simulate
from sealegs.files import Files
from sealegs.report.figures.panels import COLOURS, Section
from sealegs.report.pages.page import fill, video_url
from sealegs.report.text.wording import number
from sealegs.simulation.summary import provenance
from sealegs.storage import csv_line, staged, to_json, write_text
from sealegs.studies.compare.comparing import Score, SuiteResults
from sealegs.studies.runner.controller_keys import controller_keys
from sealegs.studies.runner.rows import failure_kind, is_success
from sealegs.video.render import render_if_possible

INDEX = "comparison.json"
REPORT = "report.html"
VIDEO = "video.mp4"


def _figures(comparison: SuiteResults, score: Score) -> dict[str, float | None]:
    return {
        "Passed [%]" if comparison.suite.on_task else "Survival [%]": 100 * score.survival,
        **{trial.label: score.margins[name] for name, trial in comparison.suite.margins.items()},
        "Speed error [mm/s]": None if score.speed_error is None else 1e3 * abs(score.speed_error),
        "Cost of transport": score.cost_of_transport,
        "Peak torque [N·m]": score.torque_max,
        "Peak joint speed [rad/s]": score.joint_speed_max,
        "Peak power at one joint [W]": score.power_max,
    }


def score_table(comparison: SuiteResults) -> list[list[str]]:
    """A header, then a row for each figure. A plus marks a margin that lies beyond the range searched."""
    columns = []
    for score in comparison.scores:
        beyond = [comparison.suite.margins[name].label for name in score.beyond_range]
        cells = (
            number(value) + "+" * (label in beyond) for label, value in _figures(comparison, score).items()
        )
        columns.append([score.controller, *cells])
    labels = ["", *_figures(comparison, comparison.scores[0])]
    return [list(row) for row in zip(labels, *columns, strict=True)]


def trial_table(comparison: SuiteResults, in_full: bool = False) -> list[list[str]]:
    """Episodes passed in each trial; `in_full`, with the commonest failure and any gains but the first."""
    suite = comparison.suite

    def cell(score: Score, name: str) -> str:
        rows = [
            row for row in comparison.rows if (row["controller"], row["trial"]) == (score.controller, name)
        ]
        failures = [
            failure_kind(row["fall_cause"], row["off_task_reason"]) if row["deck_followed"] else "no result"
            for row in rows
            if not is_success(row, suite.on_task)
        ]
        parts = [f"{len(rows) - len(failures)}/{len(rows)}"]
        if in_full and failures:
            parts.append(statistics.mode(failures))
        if in_full and suite.gains and (rows[0]["kp"], rows[0]["kd"]) != suite.gains[0]:
            parts.append(f"kp {rows[0]['kp']:g}")
        return ", ".join(parts)

    header = ["Trial", *(score.controller for score in comparison.scores)]
    return [header, *([name, *(cell(score, name) for score in comparison.scores)] for name in suite.trials)]


def save_comparison(comparison: SuiteResults, folder: Path, video: bool) -> Path:
    with staged(folder, last=INDEX, outdated=[VIDEO]) as stage:
        rows = [comparison.rows[0], *(row.values() for row in comparison.rows)]
        write_text(stage / "results.csv", "".join(map(csv_line, rows)))
        write_text(stage / "scores.csv", "".join(map(csv_line, _score_rows(comparison))))
        write_text(stage / INDEX, to_json(comparison.record()))
        write_text(stage / REPORT, _page(comparison, None))
    if video and _film(comparison, folder / VIDEO):
        with staged(folder) as stage:
            write_text(stage / REPORT, _page(comparison, folder / VIDEO))
    return folder / REPORT


def _score_rows(comparison: SuiteResults) -> list[list[Any]]:
    header = ["controller", *_figures(comparison, comparison.scores[0])]
    return [
        header,
        *([score.controller, *_figures(comparison, score).values()] for score in comparison.scores),
    ]


def _film(comparison: SuiteResults, path: Path) -> Path | None:
    """A controller that raised an error is left out, since it would now run in this process."""
    entries = [score.controller for score in comparison.scores if not score.error]
    trial = comparison.suite.video
    runs = [
        simulate(trial.load(controller_keys(entry, comparison.overrides, Files()), comparison.suite.hardware))
        for entry in entries
    ]
    return render_if_possible(runs, path, [Path(entry).name for entry in entries]) if runs else None


def _page(comparison: SuiteResults, video: Path | None) -> str:
    header, *rows = score_table(comparison)
    return fill(
        "comparison.html",
        versions=provenance()["versions"],
        comparison=comparison,
        header=header,
        rows=rows,
        video=video_url(video),
        trials=trial_table(comparison, in_full=True),
        sections=[_bars(comparison)],
    )


def _names(comparison: SuiteResults) -> list[str]:
    return [Path(score.controller).name[-24:] for score in comparison.scores]


def _bars(comparison: SuiteResults) -> Section:
    section = Section("Figure by figure")
    names = _names(comparison)
    figures = [_figures(comparison, score) for score in comparison.scores]
    for label in figures[0]:
        values = [entry[label] for entry in figures]
        with section.plot(label, "", "", (4.6, 0.6 + 0.3 * len(names)), fitted=True) as axes:
            bars = axes.barh(range(len(names)), [value or 0 for value in values], 0.6, color=COLOURS)
            axes.bar_label(bars, [number(value) for value in values], padding=3)
            axes.set_yticks(range(len(names)), names)
            axes.set(xlim=(0, 1.2 * max(filter(None, values), default=1)), ylim=(len(names) - 0.5, -0.5))
            axes.grid(False, axis="y")
    return section
