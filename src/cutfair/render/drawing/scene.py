"""Plane geometry on complex numbers, with y growing downwards, and the shapes of a picture.

Vertices are at least 1 apart. No meaning rests on colour alone: bundles also differ by shape, and
lines by weight and dashes.
"""

import cmath
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import combinations, pairwise
from unicodedata import east_asian_width

from cutfair.model.graph import Edge

FONT_SIZE = 0.27
RADIUS = 0.24
HALO = 0.41
INK = "222222"
_MARGIN = 0.2 + 0.2j
# Okabe and Ito's palette for colour-blind readers, with grey for its black; then the label's ink.
_COLOURS = (
    ("F0E442", "000000"),
    ("56B4E9", "000000"),
    ("0072B2", "FFFFFF"),
    ("E69F00", "000000"),
    ("009E73", "FFFFFF"),
    ("D55E00", "FFFFFF"),
    ("CC79A7", "000000"),
    ("BBBBBB", "000000"),
)


Point = complex
Segment = tuple[Point, Point]
CLEARANCE = 0.36
_BULGES = (0.2, 0.35, 0.5, 0.7, 0.9, 1.2, 1.6, 2.0)
# Graphviz's name, the corners, the angle of the first in degrees, and its distance in radii.
_SHAPES = (
    ("circle", 0, 0, 1.0),
    ("square", 4, 45, 1.25),
    ("diamond", 4, 0, 1.33),
    ("hexagon", 6, 0, 1.15),
    ("triangle", 3, -90, 1.45),
    ("invtriangle", 3, 90, 1.45),
    ("pentagon", 5, -90, 1.15),
)
DISTINCT_SHAPES = len(_SHAPES)


def cross(first: Point, second: Point) -> float:
    return first.real * second.imag - first.imag * second.real


def direction(vector: Point, default: Point = 1) -> Point:
    return vector / abs(vector) if abs(vector) > 1e-9 else default


def distance_to_segment(point: Point, start: Point, end: Point) -> float:
    along = ((point - start) / (end - start)).real
    return abs(point - start - (end - start) * min(1.0, max(0.0, along)))


def crossings(segments: Sequence[Segment]) -> int:
    """The pairs of segments that meet away from their ends."""
    return sum(
        cross(b - a, c - a) * cross(b - a, d - a) < -1e-9
        and cross(d - c, a - c) * cross(d - c, b - c) < -1e-9
        for (a, b), (c, d) in combinations(segments, 2)
    )


def bounds(points: Iterable[Point]) -> Segment:
    """The top left and bottom right corners of the box round the points."""
    xs, ys = zip(*((point.real, point.imag) for point in points), strict=True)
    return complex(min(xs), min(ys)), complex(max(xs), max(ys))


def least_gap(points: Sequence[Point]) -> float:
    return min((abs(first - second) for first, second in combinations(points, 2)), default=1.0)


def on_curve(start: Point, control: Point, end: Point, pieces: int = 12) -> list[Point]:
    """Points along a quadratic Bézier curve, its ends included."""
    times = (step / pieces for step in range(pieces + 1))
    return [(1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end for t in times]


def decimal(number: float) -> str:
    """Short, and the same for 0.0 and -0.0.

    >>> decimal(-0.001), decimal(2.5), decimal(10)
    ('0', '2.5', '10')
    """
    return f"{round(number, 2) + 0.0:.2f}".rstrip("0").rstrip(".")


def route(points: Sequence[Point], edges: Sequence[Edge]) -> dict[Edge, Point] | None:
    """The control point of each edge that must bend; None if some edge finds no way."""
    bends = {}
    middle = sum(points) / len(points)
    for edge in edges:
        start, end = points[edge[0]], points[edge[1]]
        near = [
            (distance, point)
            for vertex, point in enumerate(points)
            if vertex not in edge
            and (distance := distance_to_segment(point, start, end)) < _BULGES[-1] + CLEARANCE
        ]
        if any(distance < CLEARANCE for distance, _ in near):
            control = _way_round(start, end, near, middle)
            if control is None:
                return None
            bends[edge] = control
    return bends


def _way_round(
    start: Point, end: Point, near: list[tuple[float, Point]], middle: Point
) -> Point | None:
    halfway, outwards = (start + end) / 2, direction(end - start) * 1j
    if abs(halfway + outwards - middle) < abs(halfway - outwards - middle) - 1e-9:
        outwards = -outwards
    near = sorted(near, key=lambda entry: entry[0])
    for bulge in _BULGES:
        for side in (outwards, -outwards):
            control = halfway + 2 * bulge * side
            pieces = list(pairwise(on_curve(start, control, end)))
            if all(
                distance_to_segment(point, *piece) >= CLEARANCE
                for distance, point in near
                if distance < bulge + CLEARANCE
                for piece in pieces
            ):
                return control
    return None


@dataclass(frozen=True)
class Style:
    """Of a vertex. `corners` are relative to the centre; a circle has none."""

    fill: str
    ink: str
    shape: str
    corners: tuple[Point, ...]


PLAIN = Style("FFFFFF", "000000", "circle", ())


def style_of(agent: int | None) -> Style:
    if agent is None:
        return PLAIN
    shape, count, first, radii = _SHAPES[agent % len(_SHAPES)]
    angles = (math.radians(first) + math.tau * corner / count for corner in range(count))
    corners = tuple(cmath.rect(radii * RADIUS, angle) for angle in angles)
    return Style(*_COLOURS[agent % len(_COLOURS)], shape, corners)


@dataclass(frozen=True)
class Pen:
    """`width` is in points."""

    name: str
    ink: str
    width: float
    fill: str | None = None
    dashed: bool = False


EDGE = Pen("link", "808080", 0.6)
UNCUT = Pen("uncut", "000000", 1.4, dashed=True)
TWINS = Pen("twins", "808080", 0.6, fill="FAFAFA")
ENVIED = Pen("envied", "E9A3A3", 0.4, fill="F9D5D3")
REMOVED = Pen("removed", "A50F15", 1.6, fill=ENVIED.fill)
PENS = (EDGE, UNCUT, TWINS, ENVIED, REMOVED)


@dataclass(frozen=True)
class Line:
    """`control` is that of a quadratic Bézier curve."""

    start: Point
    control: Point | None
    end: Point
    pen: Pen = EDGE

    def points(self, pieces: int) -> list[Point]:
        control = (self.start + self.end) / 2 if self.control is None else self.control
        return on_curve(self.start, control, self.end, pieces)


@dataclass(frozen=True)
class Patch:
    """A box with round corners, which is a disc at its smallest."""

    at: Point
    pen: Pen
    half_size: Point = HALO + HALO * 1j

    @property
    def rounding(self) -> float:
        return min(HALO, self.half_size.real, self.half_size.imag)

    def covers(self, point: Point) -> bool:
        away = point - self.at
        return abs(away.real) <= self.half_size.real and abs(away.imag) <= self.half_size.imag


@dataclass(frozen=True)
class Mark:
    at: Point
    style: Style


def text_width(text: str) -> float:
    """A little more than Helvetica and Computer Modern need."""

    def ems(letter: str) -> float:
        if letter in "mwMW@%" or east_asian_width(letter) in "WF":
            return 1.0
        return 0.36 if letter in " .,:;()fijlrt" else 0.78 if letter.isupper() else 0.59

    return FONT_SIZE * sum(map(ems, text))


@dataclass(frozen=True)
class Text:
    """Centred on `at`, or starting there. Text that may lie on lines is `backed` with white."""

    at: Point
    text: str
    ink: str = INK
    centred: bool = True
    backed: bool = False

    def box(self) -> tuple[Point, Point]:
        size = complex(text_width(self.text), FONT_SIZE)
        corner = self.at - (size / 2 if self.centred else size.imag / 2 * 1j)
        return corner, corner + size


@dataclass
class Scene:
    """Painted in the order of the fields. `extent` has further points that must be in view."""

    halos: list[Patch] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    patches: list[Patch] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    extent: list[Point] = field(default_factory=list)

    def box(self) -> tuple[Point, Point]:
        patches = [*self.patches, *self.halos, *(Patch(mark.at, EDGE) for mark in self.marks)]
        corners = [patch.at + side * patch.half_size for patch in patches for side in (-1, 1)]
        corners += [end for line in self.lines for end in (line.start, line.end)]
        corners += [corner for text in self.texts for corner in text.box()]
        low, high = bounds([*self.extent, *corners])
        return low - _MARGIN, high + _MARGIN
