"""A sweep's maps and curves of passes."""

import itertools
from typing import Any

import numpy as np
from matplotlib.axis import Axis
from matplotlib.colors import LinearSegmentedColormap

from sealegs.report.figures.panels import BLUE, Section
from sealegs.studies.runner.results import Sweep
from sealegs.studies.sweep.statistics import Levels, levels, passed, wilson_interval

_PASS_COLOURS = LinearSegmentedColormap.from_list("survival", ["#d9602b", "#f4e9d8", "#2a7ac4"])

_MAPPED_KEYS = 4  # the most influential, in every pair


def sweep_sections(sweep: Sweep, overview: dict[str, Any]) -> list[Section]:
    keys = list(overview["influence"])
    sections = [_pass_maps(sweep, keys[:_MAPPED_KEYS]), _pass_curves(sweep, keys), _causes(overview)]
    return [section for section in sections if section.panels]


def _pass_maps(sweep: Sweep, keys: list[str]) -> Section:
    section = Section("Maps", "The share of episodes that passed. Blank cells hold no episode.")
    outcomes = passed(sweep)
    for first, second in itertools.combinations(keys, 2):
        x, y = levels(sweep, first), levels(sweep, second)
        counts, successes = np.zeros((2, len(y.centres), len(x.centres)))
        np.add.at(counts, (y.group, x.group), 1)
        np.add.at(successes, (y.group, x.group), outcomes)
        share = np.ma.masked_where(counts == 0, 100 * successes / np.maximum(counts, 1))
        with section.plot(f"{first} and {second}", first, second, (4.6, 3.4), fitted=True) as axes:
            edges = _edges(x), _edges(y)
            mesh = axes.pcolormesh(*edges, share, cmap=_PASS_COLOURS, vmin=0, vmax=100, ec="face", lw=0.8)
            axes.figure.colorbar(mesh, label="passed [%]")
            axes.grid(False)
            _name_ticks(axes.xaxis, x)
            _name_ticks(axes.yaxis, y)
    return section


def _pass_curves(sweep: Sweep, keys: list[str]) -> Section:
    section = Section("Passes along each key", "Pooled over the other keys, with 95% intervals.")
    outcomes = passed(sweep)
    for key in keys:
        along = levels(sweep, key)
        counts = np.bincount(along.group, minlength=len(along.centres))
        successes = np.bincount(along.group, outcomes, len(along.centres))
        centres = along.centres[counts > 0]
        successes = successes[counts > 0]
        counts = counts[counts > 0]
        share = successes / counts
        low, high = wilson_interval(successes, counts)
        with section.plot(key, key, "passed [%]") as axes:
            bars = 100 * np.array([share - low, high - share])
            style = "o" if along.names else "o-"
            axes.errorbar(centres, 100 * share, bars, fmt=style, color=BLUE, ecolor="#b4cdea")
            axes.set_ylim(-4, 104)
            axes.margins(x=0.3 if along.names else 0.05)
            _name_ticks(axes.xaxis, along)
    return section


def _causes(overview: dict[str, Any]) -> Section:
    section = Section(
        "Why it failed",
        "A key's influence is the share of the variance in passing that it explains alone. "
        "What the shares leave over comes from keys acting together.",
    )
    for caption, unit, values, factor in (
        ("Influence of each key", "% of variance", overview["influence"], 100),
        ("Causes of failure", "episodes", overview["failures"], 1),
    ):
        if values and overview["failures"]:
            with section.plot(caption, unit, "", (4.6, 1.0 + 0.3 * len(values)), fitted=True) as axes:
                axes.barh(range(len(values)), [factor * value for value in values.values()], 0.6, color=BLUE)
                axes.set_yticks(range(len(values)), [name[-30:] for name in values])
                axes.invert_yaxis()
                axes.grid(False, axis="y")
    return section


def _edges(along: Levels) -> np.ndarray:
    centres = along.centres
    if len(centres) == 1:
        return centres[0] + np.array([-0.5, 0.5]) * (abs(centres[0]) or 1.0)
    middles = (centres[1:] + centres[:-1]) / 2
    return np.r_[2 * centres[0] - middles[0], middles, 2 * centres[-1] - middles[-1]]


def _name_ticks(axis: Axis, along: Levels) -> None:
    if along.names:
        axis.set_ticks(along.centres, [name[-16:] for name in along.names], fontsize=8)
