"""A recording's columns, one above the other, with its gaps marked, beside what a deck would make of each."""

from matplotlib.figure import Figure

from sealegs.readers.recordings.inspection import Inspection
from sealegs.report.figures.panels import BLUE, GREEN, GREY, RED, line, styled

_MOST_GAPS = 200


def inspection_figure(inspection: Inspection, title: str) -> Figure:
    columns = 1 + any(inspection.previews)
    with styled():
        figure = Figure((6 + 3 * columns, 0.6 + 1.6 * len(inspection.signals)), layout="constrained")
        grid = figure.subplots(len(inspection.signals), columns, squeeze=False)
        for row, column, signal, preview in zip(
            grid, inspection.facts["columns"], inspection.signals, inspection.previews, strict=True
        ):
            line(row[0], signal.timeline.times, signal.values, color=BLUE, lw=0.7)
            row[0].set_title(column["name"][:80], loc="left", fontsize=10)
            row[0].set_ylabel(column["peak_unit"] or "no unit")
            for gap in inspection.facts["gaps"][:_MOST_GAPS]:
                row[0].axvspan(gap["start"], gap["end"], color=RED, alpha=0.5)
            if preview:
                line(row[1], preview.times, preview.recorded, color=GREY, lw=2.2)
                line(row[1], preview.times, preview.deck, color=GREEN, lw=0.9)
                row[1].set_title("recorded (grey), and the deck (green)", loc="left", fontsize=10)
            elif columns > 1:
                row[1].set_visible(False)
        gaps = "; gaps in red" if inspection.facts["gaps"] else ""
        grid[-1, 0].set_xlabel(f"seconds after the first sample{gaps}" if inspection.timed else "row")
        figure.text(0.5, 1.02, title, ha="center", va="bottom", weight="bold")
    return figure
