"""Where the vertices go: the clearest of a few layouts for each component, side by side."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from cutfair.model.graph import Edge, Graph
from cutfair.render.drawing.arrangements import (
    Outline,
    book_layout,
    concentric_layout,
    polygon_layout,
    ring_layout,
    row_layouts,
    stress_layout,
    tree_layout,
)
from cutfair.render.drawing.scene import Point, bounds, crossings, on_curve, route

_MOST_EDGES_TO_COMPARE = 400
_GROWTH = 1.25


@dataclass(frozen=True)
class Layout:
    """A point for each vertex, and a Bézier control point for each edge that is not straight."""

    points: list[Point]
    bends: dict[Edge, Point]

    def curve(self, edge: Edge) -> list[Point]:
        start, end = self.points[edge[0]], self.points[edge[1]]
        return on_curve(start, self.bends[edge], end) if edge in self.bends else [start, end]

    def scaled(self, factor: float) -> "Layout":
        """With its top left corner at 0."""
        low, _ = self.box()
        return Layout(
            [(point - low) * factor for point in self.points],
            {edge: (bend - low) * factor for edge, bend in self.bends.items()},
        )

    def flattened(self, factor: float) -> "Layout":
        def flat(point: Point) -> Point:
            return complex(point.real, point.imag * factor)

        return Layout([*map(flat, self.points)], {e: flat(bend) for e, bend in self.bends.items()})

    def box(self) -> tuple[Point, Point]:
        return bounds([*self.points, *(point for edge in self.bends for point in self.curve(edge))])


@lru_cache(maxsize=64)
def layout_of(graph: Graph) -> Layout:
    """No two vertices overlap, and no edge runs through a third vertex."""
    pieces = [(members, _connected(graph.induced(members))) for members in _components(graph)]
    boxes = [piece.box() for _, piece in pieces]
    points: dict[int, Point] = {}
    bends: dict[Edge, Point] = {}
    corners = _shelve([high - low for low, high in boxes])
    for (members, piece), (low, _), corner in zip(pieces, boxes, corners, strict=True):
        shift = corner - low
        points |= {vertex: piece.points[index] + shift for index, vertex in enumerate(members)}
        bends |= {(members[u], members[v]): bend + shift for (u, v), bend in piece.bends.items()}
    return Layout([points[vertex] for vertex in graph.vertices], bends)


def _components(graph: Graph) -> list[list[int]]:
    """Largest first, and among equals the one with the lowest vertex."""
    return sorted(map(sorted, graph.components), key=lambda members: (-len(members), members))


def _shelve(sizes: list[Point], gap: float = 1.1) -> list[Point]:
    """Top left corners that put boxes in centred rows, for a picture wider than it is tall."""
    area = sum((size.real + gap) * (size.imag + gap) for size in sizes)
    width = max(1.5 * math.sqrt(area), *(size.real for size in sizes))
    rows: list[list[Point]] = [[]]
    for size in sizes:
        if sum(other.real + gap for other in rows[-1]) + size.real > width:
            rows.append([])
        rows[-1].append(size)
    corners, top = [], 0.0
    for row in rows:
        left, height = -sum(size.real + gap for size in row) / 2, max(size.imag for size in row)
        for size in row:
            corners.append(complex(left, top + (height - size.imag) / 2))
            left += size.real + gap
        top += height + gap
    return corners


def _connected(graph: Graph) -> Layout:
    candidates = list(_candidates(graph))
    # An edge that finds no way round a vertex finds one once there is more room.
    while True:
        routed = ((points, route(points, graph.edges)) for points in candidates)
        layouts = [Layout(points, bends) for points, bends in routed if bends is not None]
        if len(layouts) == 1:
            return layouts[0]
        if layouts:
            return min(layouts, key=lambda layout: _clutter(graph, layout))
        candidates = [[point * _GROWTH for point in points] for points in candidates]


def _candidates(graph: Graph) -> Iterator[list[Point]]:
    """In the order of preference, where they are equally clear."""
    outline = Outline.of(graph)
    parts = graph.multipartite_parts
    if len(graph.edges) == graph.order - 1:
        yield tree_layout(graph)
    elif parts and len(parts) == 2:
        yield next(row_layouts(outline))
    elif parts and len(parts) == 3 and len(parts[1]) == 1 < len(parts[2]):
        yield book_layout(parts)
    elif parts and len(parts[-1]) > 1:
        yield polygon_layout(parts)
    elif parts or len(graph.edges) > max(_MOST_EDGES_TO_COMPARE, 4 * graph.order):
        yield ring_layout(outline)
    elif wheel := concentric_layout(graph):
        yield wheel
    elif graph.order > 40:
        yield stress_layout(outline, 0)
    else:
        yield ring_layout(outline)
        yield from row_layouts(outline)
        for seed in range(3):
            points = stress_layout(outline, seed)
            yield points
            yield [point * _GROWTH for point in points]


def _clutter(graph: Graph, layout: Layout) -> float:
    segments = [(layout.points[u], layout.points[v]) for u, v in graph.edges]
    ink = sum(abs(end - start) for start, end in segments)
    low, high = layout.box()
    tallness = max(0.0, (high - low).imag - (high - low).real)
    return round(crossings(segments) + 3 * len(layout.bends) + 0.15 * ink + 0.3 * tallness, 3)
