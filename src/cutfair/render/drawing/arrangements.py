"""The layouts of one connected graph: in rows, in rings, and by its distances.

networkx also has a layout by distances, but it needs numpy and scipy, which cutfair does without.
"""

import cmath
import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from statistics import fmean

from cutfair.model.graph import Graph
from cutfair.render.drawing.scene import Point, direction, least_gap

_LONGEST_STRAIGHT_PATH = 12
_MOST_CLASSES_TO_REORDER = 14
_MOST_VERTICES_IN_TWO_RINGS = 24
_ROUNDS = 60
_EDGE = 1.6


@dataclass(frozen=True)
class Outline:
    """`graph` has a vertex for each class; `cliques` tells whose members are adjacent."""

    graph: Graph
    classes: tuple[tuple[int, ...], ...]
    cliques: tuple[bool, ...]

    @classmethod
    def of(cls, graph: Graph) -> "Outline":
        classes = graph.twin_classes
        cliques = tuple(twins[-1] in graph.neighbours[twins[0]] for twins in classes)
        return cls(graph.induced(twins[0] for twins in classes), classes, cliques)

    def members(self, order: list[int]) -> list[int]:
        return [vertex for index in order for vertex in self.classes[index]]


def depths(graph: Graph, source: int) -> dict[int, int]:
    """The distance to each vertex that `source` reaches, nearest first."""
    depth = {source: 0}
    queue = [source]
    for vertex in queue:
        for neighbour in graph.neighbours[vertex]:
            if neighbour not in depth:
                depth[neighbour] = depth[vertex] + 1
                queue.append(neighbour)
    return depth


def tree_layout(tree: Graph) -> list[Point]:
    """A short path lies flat. Any other tree hangs from its centre, parents above children."""
    end = list(depths(tree, 0))[-1]
    from_end = depths(tree, end)
    if max(from_end.values()) == tree.order - 1 < _LONGEST_STRAIGHT_PATH:
        return [complex(tree.order - from_end[vertex]) for vertex in tree.vertices]
    from_other_end = depths(tree, list(from_end)[-1])
    root = min(tree.vertices, key=lambda v: (max(from_end[v], from_other_end[v]), -tree.degree(v)))
    depth = depths(tree, root)
    # For each subtree, its vertices' x relative to its root, from the leaves upwards.
    subtrees: dict[int, dict[int, float]] = {}
    for vertex in reversed(depth):
        children = [other for other in tree.neighbours[vertex] if depth[other] > depth[vertex]]
        children.sort(key=lambda child: len(subtrees[child]))
        placed = _side_by_side([subtrees.pop(child) for child in children], depth)
        centre = (placed[children[0]] + placed[children[-1]]) / 2 if children else 0
        subtrees[vertex] = {vertex: 0.0} | {below: x - centre for below, x in placed.items()}
    xs = subtrees[root]
    steps = [0.0] + [1.2] * max(depth.values())
    for u, v in tree.edges:  # an edge that is too flat would graze the next vertex of its row
        level = max(depth[u], depth[v])
        steps[level] = max(steps[level], 0.55 * abs(xs[u] - xs[v]))
    ys = list(accumulate(steps))
    return [complex(xs[vertex], ys[depth[vertex]]) for vertex in tree.vertices]


def _side_by_side(subtrees: list[dict[int, float]], depth: dict[int, int]) -> dict[int, float]:
    placed: dict[int, float] = {}
    right: dict[int, float] = {}
    for subtree in subtrees:
        needed = (right[depth[v]] + 1 - x for v, x in subtree.items() if depth[v] in right)
        shift = max(needed, default=0.0)
        for vertex, x in subtree.items():
            placed[vertex] = x + shift
            right[depth[vertex]] = max(x + shift, right.get(depth[vertex], x + shift))
    return placed


def book_layout(parts: list[list[int]]) -> list[Point]:
    """K(1,1,k) without crossings: a hub above and a hub below a row, which parts for their edge."""
    (top,), (bottom,), pages = parts
    left = len(pages) // 2
    height = max(1.2, 0.5 * (len(pages) - left))
    points = {top: -height * 1j, bottom: height * 1j}
    points |= {page: complex(at - left + (at >= left)) for at, page in enumerate(pages)}
    return [points[vertex] for vertex in sorted(points)]


def _row_height(widest: int) -> float:
    """Wide rows stand further apart, so that their edges do not graze the next vertex."""
    return max(1.7, 0.36 * widest)


def row_layouts(outline: Outline) -> Iterator[list[Point]]:
    """For a bipartite graph: its two parts as rows, then rows by distance from one class."""
    graph = outline.graph
    depth = depths(graph, 0)
    if any(outline.cliques) or any(depth[u] == depth[v] for u, v in graph.edges):
        return
    sides = [[index for index in depth if depth[index] % 2 == side] for side in (0, 1)]
    yield _in_rows(outline, sorted(sides, key=lambda side: len(outline.members(side))))
    for source in sorted(graph.vertices, key=graph.degree)[:4]:
        depth = depths(graph, source)
        levels = range(max(depth.values()) + 1)
        yield _in_rows(outline, [[v for v in depth if depth[v] == level] for level in levels])


def _in_rows(outline: Outline, rows: list[list[int]]) -> list[Point]:
    widest = max(len(outline.members(row)) for row in rows)
    points: dict[int, Point] = {}

    def place(level: int) -> None:
        members = outline.members(rows[level])
        gap = min(max(1.3, widest / 4), max(1.0, 0.7 * widest / len(members)))
        for column, vertex in enumerate(members):
            x = (column - (len(members) - 1) / 2) * gap
            points[vertex] = complex(x, level * _row_height(widest))

    def pull(index: int) -> float:
        around = outline.members(list(outline.graph.neighbours[index]))
        return round(fmean(points[vertex].real for vertex in around), 6)

    for level in range(len(rows)):
        place(level)
    for level in list(range(len(rows))) * 4:
        rows[level].sort(key=pull)
        place(level)
    return [points[vertex] for vertex in sorted(points)]


def ring_layout(outline: Outline) -> list[Point]:
    """Twins next to each other, with a wider gap between classes."""
    order = _ring_order(outline.graph)
    has_twins = any(len(twins) > 1 for twins in outline.classes)
    slots: dict[int, float] = {}
    length = 0.0
    for index in order:
        for vertex in outline.classes[index]:
            slots[vertex] = length
            length += 1
        length += 0.45 if has_twins else 0
    radius = max(0.55 / math.sin(math.pi / length), min(length**2 / 110, length / 4))
    first = outline.classes[order[0]]
    top = (len(first) - 1) / 2 if has_twins or len(slots) % 2 else 0.5
    return [
        cmath.rect(radius, math.tau * (slots[vertex] - top) / length - math.pi / 2)
        for vertex in sorted(slots)
    ]


def _ring_order(graph: Graph) -> list[int]:
    """Depth first, then move single vertices for as long as that removes crossings."""
    order: list[int] = []
    stack = [0]
    while stack:
        if (vertex := stack.pop()) not in order:
            order.append(vertex)
            stack += reversed(graph.neighbours[vertex])
    if graph.order > _MOST_CLASSES_TO_REORDER:
        return order
    for vertex in order * 2:
        rest = [other for other in order if other != vertex]
        places = [order.index(vertex), *range(graph.order)]
        options = ([*rest[:place], vertex, *rest[place:]] for place in places)
        order = min(options, key=lambda option: _crossings_at(graph, option, vertex))
    return order


def _crossings_at(graph: Graph, order: list[int], vertex: int) -> int:
    """The crossings on the edges of one vertex."""
    start = order.index(vertex)
    turn = {other: (place - start) % len(order) for place, other in enumerate(order)}
    ends = [turn[other] for other in graph.neighbours[vertex]]
    chords = (sorted((turn[u], turn[v])) for u, v in graph.edges if vertex not in (u, v))
    return sum(low < end < high for low, high in chords for end in ends)


def concentric_layout(graph: Graph) -> list[Point] | None:
    """For a cubic graph, such as Petersen's, that a rotation of two rings maps to itself."""
    if graph.order > _MOST_VERTICES_IN_TWO_RINGS or set(map(len, graph.neighbours)) - {3}:
        return None
    half = graph.order // 2
    for outer in _cycles(graph, [0], half):
        inner = [v for u in outer for v in graph.neighbours[u] if v not in outer]
        turned = dict(
            zip(outer + inner, outer[1:] + outer[:1] + inner[1:] + inner[:1], strict=True)
        )
        if len(turned) == graph.order and all(
            turned[v] in graph.neighbours[turned[u]] for u, v in graph.edges
        ):
            radius = max(0.8, half / 4.4)
            top = -math.pi / 2 - (0 if half % 2 else math.pi / half)
            points = {
                vertex: cmath.rect(reach, top + math.tau * place / half)
                for ring, reach in ((outer, radius + 1.15), (inner, radius))
                for place, vertex in enumerate(ring)
            }
            return [points[vertex] for vertex in graph.vertices]
    return None


def _cycles(graph: Graph, path: list[int], length: int) -> Iterator[list[int]]:
    """Those of the length that go on from the path."""
    for vertex in graph.neighbours[path[-1]]:
        if len(path) == length and vertex == path[0]:
            yield path
        elif len(path) < length and vertex not in path:
            yield from _cycles(graph, [*path, vertex], length)


def polygon_layout(parts: Sequence[Sequence[int]]) -> list[Point]:
    """Three parts or more, each in a straight row, the largest at the bottom."""
    widest = len(parts[-1]) - 1
    gap = 1.15 + 0.1 * widest + 0.16 * len(parts)
    side = widest + gap / math.cos(math.pi / len(parts))
    distance = side / 2 / math.tan(math.pi / len(parts)) * (1.25 if len(parts) == 3 else 1)
    points = {}
    for index, part in enumerate(reversed(parts)):
        turn = cmath.rect(1, math.tau * index / len(parts))
        for place, vertex in enumerate(part):
            points[vertex] = complex(place - (len(part) - 1) / 2, distance) * turn
    return [points[vertex] for vertex in sorted(points)]


def stress_layout(outline: Outline, seed: int) -> list[Point]:
    """Place the classes of twins, then open each into a row or, for a clique, a polygon."""
    centres = _level(_centres(outline, seed))
    points: dict[int, Point] = {}
    for index, twins in enumerate(outline.classes):
        around = [centres[other] for other in outline.graph.neighbours[index]]
        facing = _facing([point - centres[index] for point in around])
        offsets = _offsets(len(twins), outline.cliques[index])
        for vertex, offset in zip(twins, offsets, strict=True):
            points[vertex] = centres[index] + offset * facing
    return _apart([points[vertex] for vertex in sorted(points)])


def _offsets(size: int, is_clique: bool) -> list[Point]:
    if is_clique and size > 2:
        radius = 0.55 / math.sin(math.pi / size)
        return [-cmath.rect(radius, math.tau * place / size) for place in range(size)]
    return [1j * (place - (size - 1) / 2) for place in range(size)]


def _facing(vectors: list[Point]) -> Point:
    """The axis along which the neighbours lie, pointing to most of them."""
    axis = cmath.sqrt(direction(sum(direction(vector) ** 2 for vector in vectors)))
    return axis if (sum(vectors) / axis).real >= 0 else -axis


def _centres(outline: Outline, seed: int) -> list[Point]:
    graph = outline.graph
    room = [0.3 * (len(twins) - 1) for twins in outline.classes]
    wanted = [
        [
            (other, gap := _EDGE * steps + room[index] + room[other], gap**-2)
            for other, steps in depths(graph, index).items()
            if steps
        ]
        for index in graph.vertices
    ]
    weights = [sum(weight for _, _, weight in row) for row in wanted]
    chance = random.Random(seed)
    points = [complex(chance.random(), chance.random()) for _ in graph.vertices]
    for _ in range(_ROUNDS):
        for index, row in enumerate(wanted):
            here, total = points[index], 0j
            for other, gap, weight in row:
                away = here - points[other]
                total += weight * (points[other] + gap * away / (abs(away) or 1))
            points[index] = total / weights[index]
    return points


def _level(points: list[Point]) -> list[Point]:
    """Turn the layout so that its long axis is horizontal."""
    middle = sum(points) / len(points)
    axis = cmath.sqrt(direction(sum((point - middle) ** 2 for point in points)))
    return [(point - middle) / axis for point in points]


def _apart(points: list[Point]) -> list[Point]:
    """Push crowded vertices apart, growing the whole layout while that is not enough."""
    for _ in range(200):
        if least_gap(points) >= 0.97:
            break
        for u in range(len(points)):
            for v in range(u):
                away = points[u] - points[v]
                if abs(away) < 0.97:
                    push = direction(away, cmath.rect(1, u)) * (1 - abs(away)) / 2
                    points[u] += push
                    points[v] -= push
        points = [point * 1.02 for point in points]
    return points
