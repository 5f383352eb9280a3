"""Bending the edges that would run through a third vertex."""

from collections.abc import Sequence
from itertools import pairwise

from cutfair.catalog.drawing.geometry import Point, direction, distance_to_segment, on_curve
from cutfair.model.graph import Edge

CLEARANCE = 0.36
_BULGES = (0.2, 0.35, 0.5, 0.7, 0.9, 1.2, 1.6, 2.0)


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
