"""The table, plots and video of a comparison, and their folder."""

from pathlib import Path
from typing import Any

import numpy as np

from sealegs.campaigns.comparing import Comparison, Score, entry_keys
from sealegs.report.page import fill, video_url
from sealegs.report.panels import COLOURS, Section
from sealegs.report.sweep_figures import SURVIVAL
from sealegs.report.wording import number
from sealegs.run import simulate
from sealegs.scenarios.files import Files
from sealegs.simulation.summary import provenance
from sealegs.storage import csv_line, staged, to_json, write_text
from sealegs.video.render import render_if_possible

INDEX, REPORT, VIDEO = "comparison.json", "report.html", "video.mp4"


def _figures(comparison: Comparison, score: Score) -> dict[str, float | None]:
    return {
        "Survival [%]": 100 * score.survival,
        **{trial.label: score.margins[name] for name, trial in comparison.suite.margins.items()},
        "Speed error [mm/s]": None if score.speed_error is None else 1e3 * abs(score.speed_error),
        "Cost of transport": score.cost_of_transport,
        "Peak torque [N·m]": score.torque_max,
    }


def score_table(comparison: Comparison) -> list[list[str]]:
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


def save_comparison(comparison: Comparison, folder: Path, video: bool) -> Path:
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


def _score_rows(comparison: Comparison) -> list[list[Any]]:
    header = ["controller", *_figures(comparison, comparison.scores[0])]
    return [
        header,
        *([score.controller, *_figures(comparison, score).values()] for score in comparison.scores),
    ]


def _film(comparison: Comparison, path: Path) -> Path | None:
    """A controller that raised an error is left out, since it would now run in this process."""
    entries = [score.controller for score in comparison.scores if not score.error]
    trial = comparison.suite.video
    runs = [simulate(trial.load(entry_keys(entry, comparison.overrides, Files()))) for entry in entries]
    return render_if_possible(runs, path, [Path(entry).name for entry in entries]) if runs else None


def _page(comparison: Comparison, video: Path | None) -> str:
    header, *rows = score_table(comparison)
    return fill(
        "comparison.html",
        versions=provenance()["versions"],
        comparison=comparison,
        header=header,
        rows=rows,
        video=video_url(video),
        sections=[_trials(comparison), _bars(comparison)],
    )


def _names(comparison: Comparison) -> list[str]:
    return [Path(score.controller).name[-24:] for score in comparison.scores]


def _trials(comparison: Comparison) -> Section:
    section, trials = Section("Survival in each trial"), comparison.suite.trials
    shares = np.array([list(score.trials.values()) for score in comparison.scores]).T
    with section.plot("Episodes walked", "", "", (4.6, 4.2), fitted=True) as axes:
        axes.pcolormesh(shares, cmap=SURVIVAL, vmin=0, vmax=1, ec="white")
        for (row, column), share in np.ndenumerate(shares):
            seeds = list(trials.values())[row].seeds
            colour = "black" if 0.15 < share < 0.85 else "white"
            axes.text(
                column + 0.5,
                row + 0.5,
                f"{share * seeds:.0f}/{seeds}",
                ha="center",
                va="center",
                color=colour,
            )
        axes.set_xticks(np.arange(shares.shape[1]) + 0.5, _names(comparison), rotation=25, ha="right")
        axes.set_yticks(np.arange(len(trials)) + 0.5, list(trials))
        axes.invert_yaxis()
        axes.grid(False)
    return section


def _bars(comparison: Comparison) -> Section:
    section, names = Section("Figure by figure"), _names(comparison)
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
