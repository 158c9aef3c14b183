"""Triangulate a deck's outline into a solid that can be drawn."""

from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from sealegs.arrays import Array
from sealegs.models.deck.outline import spans
from sealegs.scenarios.edge import outline_of, why_edge_is_unjudged
from sealegs.scenarios.schema import Scenario

DECK = (0.86, 0.79, 0.66, 1.0)
_HULL = (0.25, 0.27, 0.32, 1.0)
_SLAB = 0.12  # m thick, where there is no sea


class DeckShape(NamedTuple):
    outline: Array  # in the deck's frame; empty for none
    holds_route: bool  # the route lies inside it; if not, a patch of deck is drawn under the robot
    depth: float  # m of hull below the deck


def deck_shape_of(scenario: Scenario) -> DeckShape:
    outline = outline_of(scenario)
    sea = scenario.deck.sea
    depth = max(sea.position[2], 0.0) + 1.0 + sea.significant_height / 2 if sea else _SLAB
    return DeckShape(outline, len(outline) > 0 and not why_edge_is_unjudged(scenario), depth)


class Triangle(NamedTuple):
    """A triangle in the deck's frame."""

    corner: Array
    frame: Array  # columns: its two sides from that corner, and its normal
    colour: tuple[float, ...]


def triangulate(shape: DeckShape) -> list[Triangle]:
    """Triangulate the deck and its sides. Between two neighbouring corners' x, the deck is trapezoids."""
    quads = []
    top = -0.002 * (not shape.holds_route)
    for first, last in pairwise(np.unique(shape.outline[:, 0].round(6))):
        for (a, b), (c, d) in zip(
            spans(shape.outline, first + 1e-6), spans(shape.outline, last - 1e-6), strict=True
        ):
            quads.append(([[first, a, top], [last, c, top], [last, d, top], [first, b, top]], DECK))
    x, y = shape.outline.T
    # The sides face out if the corners go anticlockwise.
    anticlockwise = shape.outline[:: 1 if x @ np.roll(y, -1) > y @ np.roll(x, -1) else -1]
    for start, end in zip(anticlockwise, np.roll(anticlockwise, 1, axis=0), strict=True):
        quads.append(([[*start, top], [*end, top], [*end, -shape.depth], [*start, -shape.depth]], _HULL))
    triangles = []
    for (quad, colour), half in product(quads, ([0, 1, 2], [0, 2, 3])):
        first, *others = np.array(quad)[half]
        u, v = others - first
        if size := np.linalg.norm(normal := np.cross(u, v)):
            triangles.append(Triangle(first, np.transpose([u, v, normal / size]), colour))
    return triangles
