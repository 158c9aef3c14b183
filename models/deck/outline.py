"""A deck's outline: a polygon, as rows of (x, y)."""

import numpy as np

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel


@kernel
def is_inside(outline: Array, x: float, y: float) -> bool:
    """Whether a point lies inside an outline. From Python, this also takes arrays of points."""
    inside = x != x
    for i in range(len(outline)):
        x0, y0, x1, y1 = outline[i - 1, 0], outline[i - 1, 1], outline[i, 0], outline[i, 1]
        if x0 != x1:
            inside ^= ((x0 <= x) != (x1 <= x)) & (y < y0 + (x - x0) * (y1 - y0) / (x1 - x0))
    return inside


def spans(outline: Array, x: float) -> Array:
    """The lowest and highest y of each piece of the line at this x that lies inside an outline."""
    (x0, y0) = outline.T
    (x1, y1) = np.roll(outline, 1, axis=0).T
    crossed = (x0 <= x) != (x1 <= x)
    share = (x - x0[crossed]) / (x1 - x0)[crossed]
    return np.sort(y0[crossed] + share * (y1 - y0)[crossed]).reshape(-1, 2)


def why_no_outline(corners: Array) -> str | None:
    """Why corners make no simple polygon, if they do not. A last corner may repeat the first."""
    starts = corners[(corners != np.roll(corners, 1, axis=0)).any(axis=1)]
    sides = np.roll(starts, -1, axis=0) - starts

    def side_of(points: Array) -> Array:
        offsets = points[None] - starts[:, None]
        return np.sign(sides[:, None, 0] * offsets[..., 1] - sides[:, None, 1] * offsets[..., 0])

    if len(starts) < 3 or not side_of(starts).any():
        return "it needs three or more [x, y] corners that do not lie in one line"
    straddles = side_of(starts) * side_of(np.roll(starts, -1, axis=0)) < 0
    return (
        "its sides cross; list the corners in order around the deck"
        if (straddles & straddles.T).any()
        else None
    )
