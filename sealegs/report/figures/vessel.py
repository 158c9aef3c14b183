"""A vessel's RAOs, and a sketch of where its origin lies and the robot stands."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sealegs.models.sea.vessel import MOTIONS, Hull, Vessel
from sealegs.report.figures.panels import BLUE, GREY, INK, RED, Section, styled
from sealegs.report.text.wording import as_sentences, place_in_words

_VIEWS = {"From above": "y [m], to port", "From starboard": "z [m], up"}
_ALONG = "x [m], forward of the origin"


def position_section(facts: Mapping[str, Any], position: Sequence[float], outline: Any = None) -> Section:
    """Sketch where the robot stands on the vessel, from `vessel_facts` and a scenario's `deck.outline`."""
    origin = facts["origin"]
    sentences = [
        f"the RAOs are those of {facts['name']} ({facts['format']})",
        f"their origin is {origin['words']}",
        f"the robot starts {place_in_words(position)}",
        *["the hull is a generic shape of the vessel's size"] * bool(origin["hull"]),
        *facts["notes"],
    ]
    section = Section("Where the robot stands", as_sentences(sentences))
    for view, (caption, label) in enumerate(_VIEWS.items()):
        with section.plot(caption, _ALONG, label) as axes:
            _sketch(axes, bool(view), origin, position, outline)
    return section


def vessel_figure(vessel: Vessel, origin: Mapping[str, Any], position: Sequence[float] | None) -> Figure:
    """Plot a vessel's RAOs at its lowest speed, above a sketch of its origin."""
    wanted = np.radians(range(0, 181, 45))
    nearest = np.unique([np.abs(vessel.headings - heading).argmin() for heading in wanted])
    with styled():
        figure = Figure((11, 8.4), layout="constrained")
        rows = figure.add_gridspec(2, 1, height_ratios=(2.4, 1))
        curves = figure.add_subfigure(rows[0])
        lower = figure.add_subfigure(rows[1])
        for axis, axes in enumerate(curves.subplots(2, 3, sharex=True).flat):
            turns = axis > 2
            for heading in nearest:
                sizes = np.abs(vessel.raos[0, heading, :, axis])
                label = f"from {np.degrees(vessel.headings[heading]):.0f}°"
                axes.plot(vessel.frequencies, np.degrees(sizes) if turns else sizes, ".-", ms=3, label=label)
            axes.set(title=MOTIONS[axis], ylabel="°/m" if turns else "m/m")
            axes.set_xlabel("wave frequency [rad/s]" * turns)
        figure.axes[0].legend()
        sketches = lower.subplots(1, 2)
        for view, (axes, (caption, label)) in enumerate(zip(sketches, _VIEWS.items(), strict=True)):
            _sketch(axes, bool(view), origin, position)
            axes.set(xlabel=_ALONG, ylabel=label)
            axes.set_title(caption, loc="left")
            axes.legend(ncols=4, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0, columnspacing=1)
        figure.suptitle(f"{vessel.name}, at {vessel.speeds[0]:.3g} m/s", weight="bold")
    return figure


def _sketch(
    axes: Axes, side: bool, origin: Mapping[str, Any], position: Sequence[float] | None, outline: Any = None
) -> None:
    """Draw only what the vessel's file says: many give no hull, and some no waterline."""
    hull = origin["hull"] and Hull(*origin["hull"])
    midships = origin["midships"]
    waterline = origin["waterline"]
    paint: dict[str, Any] = {"facecolor": "#dfe4ec", "edgecolor": GREY, "zorder": 1}
    if hull and side:  # to the waterline only, since no table gives the deck's height
        along = midships + hull.length * np.array([-0.5, -0.45, 0.42, 0.5])
        axes.fill(along, waterline - hull.draught * np.array([0, 1, 1, 0]), **paint)
    elif hull:
        axes.fill(*(hull.outline() + np.array([midships, 0])).T, **paint)
    if hull:
        axes.axvline(midships, color=GREY, ls="--", lw=0.9, label=None if side else "midships")
    if side and waterline is not None:
        axes.axhline(waterline, color=BLUE, lw=0.9, label="waterline")
    if outline and not side:
        axes.fill(*np.transpose(outline), fill=False, edgecolor=RED, label="edge")
    axes.plot(0, 0, "+", color=INK, ms=12, mew=1.6, label="origin")
    if position is not None:
        axes.plot(position[0], position[1 + side], "o", color=RED, ms=6, label="robot")
    axes.update_datalim([(-2, -2), (2, 2)])
    axes.margins(0.08, 0.3)
    axes.set_aspect("equal", "datalim")
