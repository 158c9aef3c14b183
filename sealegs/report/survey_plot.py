"""A recording's columns, one above the other, with its gaps marked."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from sealegs.report.panels import BLUE, RED, line, styled
from sealegs.scenarios.recordings.survey import Survey
from sealegs.storage import SIGNATURE, claim_file, staged

_MOST_GAPS = 200


def plot_survey(survey: Survey, title: str, path: Path) -> None:
    claim_file(path)
    times = np.arange(survey.values.shape[1], dtype=float) if survey.times is None else survey.times
    with styled():
        figure = Figure((9, 0.6 + 1.6 * len(survey.values)), layout="constrained")
        grid = figure.subplots(len(survey.values), sharex=True, squeeze=False)[:, 0]
        for axes, column, values in zip(grid, survey.facts["columns"], survey.values, strict=True):
            line(axes, times, values, color=BLUE, lw=0.7)
            axes.set_title(column["name"][:80], loc="left", fontsize=10)
            axes.set_ylabel(column["peak_unit"] or "no unit")
            for gap in survey.facts["gaps"][:_MOST_GAPS]:
                axes.axvspan(gap["start"], gap["end"], color=RED, alpha=0.5)
        gaps = "; gaps in red" if survey.facts["gaps"] else ""
        grid[-1].set_xlabel("row" if survey.times is None else f"seconds after the first sample{gaps}")
        figure.text(0.5, 1.02, title, ha="center", va="bottom", weight="bold")
        with staged(path.parent) as stage:
            metadata = {"Software": SIGNATURE}
            figure.savefig(stage / path.name, format="png", dpi=150, bbox_inches="tight", metadata=metadata)
