"""One plot to a panel, so that a page can flow them to any width."""

import contextlib
import io
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sealegs.arrays import Array
from sealegs.storage import SIGNATURE, check_output_file, staged

BLUE = "#1a73cc"
ORANGE = "#e8760c"
GREEN = "#14915a"
PURPLE = "#8a4fbf"
RED = "#c62828"
GREY = "#8a94a3"
INK = "#1c2430"
COLOURS = (BLUE, ORANGE, GREEN, PURPLE, RED, GREY, INK)
PREDICTED: dict[str, Any] = {"color": INK, "ls": "--", "lw": 0.8}  # the line of what a model expects

_SIZE = (4.6, 2.8)  # inches
_MOST_POINTS = 1600  # in one line
_LEGEND_LETTERS = 40  # that fit on one line
_TIGHT: dict[str, Any] = {"columnspacing": 1.0, "handlelength": 1.4, "handletextpad": 0.4, "borderaxespad": 0}
_STYLE: dict[Any, Any] = {
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    "font.size": 10,
    "font.sans-serif": ["DejaVu Sans", "Helvetica", "Arial"],
    "svg.fonttype": "none",
    "svg.hashsalt": "sealegs",
    "text.parse_math": False,  # a user's "$" is a dollar
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "axes.formatter.limits": (-4, 5),
    "axes.formatter.useoffset": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": f"cycler(color={list(COLOURS)})",
    "grid.color": "#e6e9ee",
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "legend.frameon": False,
    "legend.fontsize": 9,
}


@dataclass(frozen=True)
class Panel:
    caption: str
    figure: Figure

    @property
    def svg(self) -> bytes:
        content = io.BytesIO()
        with styled():
            self.figure.savefig(content, format="svg", metadata={"Date": None, "Creator": None})
        return content.getvalue()


@dataclass(frozen=True)
class Section:
    title: str
    text: str = ""
    panels: list[Panel] = field(default_factory=list)

    @contextlib.contextmanager
    def plot(
        self,
        caption: str,
        x: str,
        y: str,
        size: tuple[float, float] = _SIZE,
        fitted: bool = False,
        polar: bool = False,
    ) -> Iterator[Axes]:
        """Add a panel. Margins are fixed, which is quicker, unless long labels need them `fitted`."""
        with styled():
            figure = Figure(size, layout="constrained" if fitted else None)
            axes = figure.add_subplot(xlabel=x, ylabel=y, polar=polar)
            if not fitted:
                figure.subplots_adjust(0.78 / size[0], 0.5 / size[1], 1 - 0.28 / size[0], 1 - 0.3 / size[1])
            if not polar:
                axes.locator_params(nbins=5)
            yield axes
            if labels := axes.get_legend_handles_labels()[1]:
                crowded = sum(map(len, labels)) > _LEGEND_LETTERS
                if crowded and not fitted:
                    figure.subplots_adjust(top=1 - (0.1 + 0.2 * max(2, -(-len(labels) // 2))) / size[1])
                if polar:
                    figure.legend(loc="upper center", ncols=4, **_TIGHT)
                else:
                    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2 if crowded else 4, **_TIGHT)
        self.panels.append(Panel(caption, figure))


@contextlib.contextmanager
def styled() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser's fonts draw the text
        yield


def save_picture(figure: Figure, path: Path) -> None:
    """Save a figure as a PNG, which replaces no file but one that Sealegs made."""
    check_output_file(path)
    with styled(), staged(path.parent) as stage:
        metadata = {"Software": SIGNATURE}
        figure.savefig(stage / path.name, format="png", dpi=150, bbox_inches="tight", metadata=metadata)


def line(axes: Axes, x: Array, y: Array, **style: Any) -> None:
    """Plot a line of any length. A long one keeps the extremes of each stretch, so no peak is lost."""
    if len(y) > _MOST_POINTS:
        stretch = -(-2 * len(y) // _MOST_POINTS)
        blocks = np.nan_to_num(np.pad(y, (0, -len(y) % stretch), mode="edge")).reshape(-1, stretch)
        extremes = np.sort([blocks.argmin(axis=1), blocks.argmax(axis=1)], axis=0)
        rows = np.minimum((extremes + stretch * np.arange(len(blocks))).T.ravel(), len(y) - 1)
        x, y = x[rows], y[rows]
    axes.plot(x, y, **style)
