"""The bar charts of a comparison."""

from pathlib import Path

from sealegs.report.figures.panels import COLOURS, Section
from sealegs.report.text.comparison import score_metrics
from sealegs.report.text.wording import number
from sealegs.studies.compare.comparing import SuiteResults


def score_section(comparison: SuiteResults) -> Section:
    section = Section("Figure by figure")
    names = [Path(score.controller).name[-24:] for score in comparison.scores]
    figures = [score_metrics(comparison, score) for score in comparison.scores]
    for label in figures[0]:
        values = [entry[label] for entry in figures]
        with section.plot(label, "", "", (4.6, 0.6 + 0.3 * len(names)), fitted=True) as axes:
            bars = axes.barh(range(len(names)), [value or 0 for value in values], 0.6, color=COLOURS)
            axes.bar_label(bars, [number(value) for value in values], padding=3)
            axes.set_yticks(range(len(names)), names)
            axes.set(xlim=(0, 1.2 * max(filter(None, values), default=1)), ylim=(len(names) - 0.5, -0.5))
            axes.grid(False, axis="y")
    return section
