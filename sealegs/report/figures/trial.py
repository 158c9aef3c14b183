"""The plots of a sea trial."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter
from scipy.special import gammaincinv

from sealegs.report.figures.panels import COLOURS, GREY, INK, Section
from sealegs.report.text.trial_terms import degrees, label, rate_in_words
from sealegs.studies.trial.findings import Entry, Findings, capped, hours_and_failures
from sealegs.studies.trial.operability import columns

_SEA_STATES = (0.1, 0.5, 1.25, 2.5, 4.0, 6.0, 9.0, 14.0)  # m where the WMO's codes 2 to 9 begin
_BEARINGS = {0: "head", 45: "bow", 90: "port beam", 135: "quarter", 180: "following", 270: ""}
_HEIGHT = "significant height [m]"
_BIN = 0.1  # of the logarithm of height, within which episodes are counted together
_LETTERS = 24  # of a controller's name


def limits_figure(found: Findings) -> Figure:
    """Return the plot that sums up the trial: by period if it has one heading, and else by heading."""
    sections = period_sections(found) if len(found.headings) == 1 else []
    return (sections[0] if sections else heading_section(found)).panels[0].figure


def period_sections(found: Findings) -> list[Section]:
    """Return the plots of the limit against period: none for one period, unless there is a climate."""
    if not found.climate and len({condition.period for condition in found.sea_conditions}) < 2:
        return []
    climate = found.climate
    section = Section(
        "The limit against period",
        "Bands are 95% intervals. A triangle marks a period at which no limit was found up to that height. "
        "The dashed line is the first of the ship's own limits."
        + (f" The shading shows how often each sea occurs in {climate.name}." if climate else ""),
    )
    top = min(_top(found.limits), 4 * _top([found.lowest(name) for name in found.controllers]))
    if climate:
        rough = np.quantile(climate.heights, 0.99, weights=climate.weights, method="inverted_cdf")
        top = max(top, float(rough))
    for heading in found.headings:
        with section.plot(f"Waves from {degrees(heading)}", "peak period [s]", _HEIGHT) as axes:
            if climate:
                bins = np.arange(0, climate.periods.max() + 1.5, 1.5), np.linspace(0, top, 21)
                shares = np.histogram2d(climate.periods, climate.heights, bins, weights=climate.weights)[0]
                shares = np.sqrt(np.where(shares > 0, shares, np.nan).T)
                axes.pcolormesh(*bins, shares, cmap="Greys", vmin=0, alpha=0.45, rasterized=True)
            for name, colour in _coloured(found):
                own = found.of(name, heading)
                periods = np.array([limit["peak_period"] for limit in own])
                low, high = _draw_limits(axes, periods, own, _legend(found, name), colour)
                axes.fill_between(periods, low, high, color=colour, alpha=0.18, lw=3 * (len(own) == 1))
            axes.plot(periods, [limit["ship_limit"] for limit in own], "--_", color=INK, label="ship")
            axes.set(ylim=(0, top), xlim=(0, None))
    return [section]


def heading_section(found: Findings) -> Section:
    section = Section(
        "The limit by heading",
        "Each heading is where the waves come from, with the bow to the right, and is shown at its worst "
        "period. Bars are 95% intervals. A triangle marks a heading where no limit was found up to that "
        "height. The rings mark the boundaries between WMO sea states.",
    )
    headings = sorted(found.headings, key=lambda heading: heading % (2 * np.pi))
    worst = {name: [found.lowest(name, heading) for heading in headings] for name in found.controllers}
    top = _top([limit for own in worst.values() for limit in own])
    angles = np.array(headings) % (2 * np.pi)
    one_side = len(headings) > 2 and all(0 <= heading <= 3.142 for heading in headings)
    size = (6.4, 4.4 if one_side else 6.0)
    with section.plot("Significant wave height [m]", "", "", size, polar=True) as plot:
        axes: Any = plot
        for i, (name, colour) in enumerate(_coloured(found)):
            own = angles + 0.025 * (i - (len(worst) - 1) / 2)
            low, high = _draw_limits(axes, own, worst[name], _legend(found, name), colour, len(headings) > 2)
            axes.vlines(own, low, np.fmin(high, top), color=colour, lw=3, alpha=0.35)
        decks = [
            [found.deck_of(limit) for limit in found.limits if limit["heading"] == at] for at in headings
        ]
        ship = [min(deck.first_limit[1] for deck in own) for own in decks]
        person = [min(deck.person_limit or np.inf for deck in own) for own in decks]
        joined = len(headings) > 2
        axes.plot(angles, ship, "--" * joined + "s", ms=3, color=INK, label="the ship's own limit")
        axes.plot(angles, person, ":" * joined + ".", color=GREY, label="a person stumbles once a minute")
        rings = [height for height in _SEA_STATES if top / 8 < height < top] or [round(top / 2, 2)]
        axes.set_ylim(0, top)
        axes.set_yticks(rings, [f"{height:g} m" for height in rings])
        axes.tick_params(axis="y", labelsize=8, labelcolor=GREY)
        axes.set_xticks(np.radians(list(_BEARINGS)), list(_BEARINGS.values()))
        axes.tick_params(axis="x", pad=16)
        axes.set_rlabel_position(-90)
        if one_side:
            axes.set_thetalim(-0.05, np.pi + 0.05)
    # A half disc is laid out as a whole one. The legend has the top of the figure to itself.
    axes.set_position((0.15, -0.17, 0.72, 1.1) if one_side else (0.14, 0.05, 0.72, 0.74))
    return section


def rate_section(found: Findings) -> Section:
    what = "falls" if found.falls_only else "failures"
    section = Section(
        f"{what.capitalize()} an hour against wave height",
        "Each heading is shown at its worst period. Dots are counts over the time at risk, with 95% "
        "intervals, and a triangle is the top of that interval where there was no failure. The line is the "
        f"fit, and the dotted line is {rate_in_words(found)}.",
    )
    for heading in found.headings:
        with section.plot(f"Waves from {degrees(heading)}", _HEIGHT, f"{what} an hour") as axes:
            worst = [found.lowest(name, heading) for name in found.controllers]
            for limit, (name, colour) in zip(worst, _coloured(found), strict=True):
                search = found.condition_of(limit).search
                per_hour, (middle, *interval) = search.curves()
                shown = (middle >= search.heights[0]) & (middle <= limit["highest_tried"])
                legend = f"{_legend(found, name)}, {limit['peak_period']:g} s"
                axes.plot(middle[shown], per_hour[shown], color=colour, label=legend)
                if interval:
                    axes.fill_betweenx(per_hour, *interval, color=colour, alpha=0.15, lw=0)
                _draw_counts(axes, found, limit, colour)
            lowest = max(min(row["height"] for row in found.condition_of(each).rows) for each in worst)
            widest = max(1.8 * _top(worst), 1.2 * lowest)
            axes.axhline(found.rate, color=INK, ls=":")
            axes.set(yscale="log", ylim=(min(found.rate / 4, 0.25), 600), xlim=(0, widest))
            axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    return section


def _draw_counts(axes: Axes, found: Findings, limit: Entry, colour: str) -> None:
    condition = found.condition_of(limit)
    bins = np.floor(np.log([row["height"] for row in condition.rows]) / _BIN)
    for number in np.unique(bins):
        rows = [row for row, own in zip(condition.rows, bins, strict=True) if own == number]
        hours, failures = hours_and_failures(condition, rows, found.falls_only)
        height = np.mean([row["height"] for row in rows])
        most = gammaincinv(failures + 1, 0.975) / max(hours, 1e-9)
        if hours and failures:
            axes.plot(height, failures / hours, "o", color=colour)
            axes.vlines(height, gammaincinv(failures, 0.025) / hours, most, color=colour, lw=0.8, alpha=0.6)
        elif hours:
            axes.plot(height, most, "v", color=colour, mfc="none")


def _draw_limits(
    axes: Axes, at: np.ndarray, limits: list[Entry], name: str, colour: str, joined: bool = True
) -> tuple[np.ndarray, np.ndarray]:
    """Plot the limits, and return the low and high ends of their intervals [m]."""
    middle, low, high, tops = columns(limits, "significant_height", "low", "high", "highest_tried")
    beyond = np.isnan(middle)
    shown = np.fmin(middle, tops)
    axes.plot(at, shown, "-" if joined else "o", color=colour, lw=1.8, label=name)
    axes.plot(at[~beyond], shown[~beyond], "o", at[beyond], shown[beyond], "^", color=colour, ms=5)
    return low, np.fmin(high, tops)


def _legend(found: Findings, controller: str) -> str:
    """Return a controller's label, cut short unless that would make it like another's."""
    ends = [label(found, name)[-_LETTERS:] for name in found.controllers]
    return label(found, controller)[-_LETTERS if len(set(ends)) == len(ends) else 0 :]


def _coloured(found: Findings) -> list[tuple[str, str]]:
    return [(name, COLOURS[i % len(COLOURS)]) for i, name in enumerate(found.controllers)]


def _top(limits: list[Entry]) -> float:
    """Return the top [m] of an axis that shows these limits. It cuts off an interval that dwarfs them."""
    middles = max(map(capped, limits))
    highs = max(capped(limit, "high") for limit in limits)
    return float(1.1 * min(highs, 1.5 * middles) or 0.5)
