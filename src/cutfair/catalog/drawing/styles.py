"""How bundles are told apart: by colour, by shape and, once shapes repeat, by number."""

import cmath
import math
from dataclasses import dataclass

from cutfair.catalog.drawing.geometry import Point

RADIUS = 0.23
INK = "222222"
EDGE_INK = "666666"

# Okabe and Ito's palette for colour-blind readers, with grey for its black; then the label's ink.
_COLOURS = (
    ("E69F00", "000000"),
    ("56B4E9", "000000"),
    ("009E73", "000000"),
    ("F0E442", "000000"),
    ("0072B2", "FFFFFF"),
    ("D55E00", "000000"),
    ("CC79A7", "000000"),
    ("BBBBBB", "000000"),
)
# Graphviz's name, the corners, the angle of the first in degrees, and its distance in radii.
_SHAPES = (
    ("circle", 0, 0, 1.0),
    ("square", 4, 45, 1.25),
    ("diamond", 4, 0, 1.3),
    ("triangle", 3, -90, 1.45),
    ("hexagon", 6, 0, 1.12),
    ("invtriangle", 3, 90, 1.45),
    ("pentagon", 5, -90, 1.15),
)
DISTINCT_SHAPES = len(_SHAPES)


@dataclass(frozen=True)
class Style:
    """`corners` are relative to the centre; a circle has none."""

    fill: str
    ink: str
    shape: str
    corners: tuple[Point, ...]


PLAIN = Style("FFFFFF", "000000", "circle", ())


def style_of(agent: int | None) -> Style:
    if agent is None:
        return PLAIN
    shape, count, first, reach = _SHAPES[agent % len(_SHAPES)]
    angles = (math.radians(first) + math.tau * corner / count for corner in range(count))
    corners = tuple(cmath.rect(reach * RADIUS, angle) for angle in angles)
    return Style(*_COLOURS[agent % len(_COLOURS)], shape, corners)
