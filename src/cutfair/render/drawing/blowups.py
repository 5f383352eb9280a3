"""A large blow-up as its classes of twins: a box for each, on a grid, and lines between them."""

import math
import random
from collections import Counter
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import combinations

from cutfair.model.graph import Graph
from cutfair.render.drawing.layout import Layout, layout_of
from cutfair.render.drawing.scene import (
    HALO,
    TWINS,
    Patch,
    Pen,
    Point,
    crossings,
    distance_to_segment,
    on_curve,
    text_width,
)
from cutfair.render.drawing.subject import Subject

_CELLS = [complex(x, y) for y in range(4) for x in range(5)]
_ORDERS = range(4, 13)
_RUNS = 4
_STEPS_FOR_EACH_VERTEX = 500
Twins = tuple[int, ...]
_MOST_EDGES_DRAWN_SINGLY = 40
_MOST_WEIGHTS_WRITTEN_SINGLY = 12
_LARGEST_COMPLETE_GRAPH_DRAWN_SINGLY = 16
_LARGEST_CLIQUE_DRAWN_SINGLY = 3
_MOST_CLASSES = 20
_MOST_MEMBERS_NAMED = 6
_MARK_SIZE = 2 * HALO + 0.05
_TEXT_LINE = 0.36
_PADDING = 0.07


@dataclass(frozen=True)
class Box:
    """Places are relative to the centre. Unless `is_named`, a mark stands for several vertices."""

    half_size: Point
    marks: list[tuple[Point, int]]
    texts: list[tuple[Point, str]]
    is_named: bool
    frame: Pen | None = TWINS


class Blowup:
    """`outline` has a vertex for each of the `classes`."""

    def __init__(self, subject: Subject, classes: list[Twins], outline: Graph) -> None:
        self.subject, self.classes, self.outline = subject, classes, outline
        self.boxes = [_box(subject, twins) for twins in classes]
        has_frame = tuple(box.frame is not None for box in self.boxes)
        self.layout = grid_layout(outline, has_frame) or layout_of(outline)
        while not self._is_clear(self.layout):
            self.layout = self.layout.scaled(1.06)
        # Labels need width, and leave height to spare.
        if any(self.join(*edge)[1] for edge in outline.edges):
            flatter = (self.layout.flattened(factor) for factor in (0.6, 0.7, 0.8, 0.9))
            self.layout = next(filter(self._is_clear, flatter), self.layout)

    def join(self, first: int, second: int) -> tuple[bool, str]:
        """Whether any edge between two classes is uncut, and the label of their line."""
        graph, ours, theirs = self.subject.graph, self.classes[first], self.classes[second]
        uncut = sum(self.subject.is_uncut(u, v) for u in ours for v in theirs)
        edges, words = len(ours) * len(theirs), []
        if graph.is_weighted:
            weight = graph.in_words(graph.links[ours[0]][theirs[0]])
            words.append(f"{weight} each" if edges > 1 else weight)
        if 0 < uncut < edges:
            words.append(f"{uncut} of {edges} uncut")
        return uncut > 0, "; ".join(words)

    def _is_clear(self, layout: Layout) -> bool:
        """Whether each line has room for its label, and no box is near a line or another box."""
        points = layout.points

        def is_outside(index: int, point: Point, margin: Point) -> bool:
            return not Patch(points[index], TWINS, self.boxes[index].half_size + margin).covers(
                point
            )

        def room(u: int, v: int) -> Point:
            if v not in self.outline.neighbours[u]:
                return 0.3 + 0.3j
            label = self.join(u, v)[1]
            return complex(0.9 + text_width(label), 1.5) if label else 0.7 + 0.6j

        pairs = combinations(self.outline.vertices, 2)
        return all(
            is_outside(u, points[v], self.boxes[v].half_size + room(u, v)) for u, v in pairs
        ) and all(
            is_outside(index, point, 0.08 + 0.08j)
            for u, v in self.outline.edges
            for point in on_curve(
                points[u], layout.bends.get((u, v), (points[u] + points[v]) / 2), points[v], 30
            )
            for index in self.outline.vertices
            if index not in (u, v)
        )


def blowup_of(subject: Subject) -> Blowup | None:
    """None if the graph is better drawn vertex by vertex."""
    graph = subject.graph
    most = _MOST_WEIGHTS_WRITTEN_SINGLY if graph.is_weighted else _MOST_EDGES_DRAWN_SINGLY
    is_complete = len(graph.twin_classes) == 1
    if len(graph.edges) <= most or (
        is_complete and graph.order <= _LARGEST_COMPLETE_GRAPH_DRAWN_SINGLY
    ):
        return None
    classes: list[Twins] = []
    for twins in graph.twin_classes:
        is_split = _is_clique(graph, twins) and len(twins) <= _LARGEST_CLIQUE_DRAWN_SINGLY
        classes += [(vertex,) for vertex in twins] if is_split else [twins]
    outline = graph.unweighted().induced(twins[0] for twins in classes)
    saves_a_third = 3 * len(outline.edges) <= 2 * len(graph.edges)
    is_clearer = saves_a_third and len(classes) <= _MOST_CLASSES
    return Blowup(subject, classes, outline) if is_clearer else None


def _is_clique(graph: Graph, twins: Twins) -> bool:
    return twins[-1] in graph.neighbours[twins[0]]


def _box(subject: Subject, twins: Twins) -> Box:
    """A small class shows its members, and a large one how many each agent holds."""
    if len(twins) == 1:
        return Box(HALO + HALO * 1j, [(0j, twins[0])], [], is_named=True, frame=None)
    is_named = len(twins) <= _MOST_MEMBERS_NAMED and subject.captions_fit_inside
    heading = _heading(subject, twins, is_named)
    members = sorted(twins, key=lambda vertex: subject.owners[vertex] or 0)
    cells = dict.fromkeys(members, "") if is_named else _shares(subject, members)
    rows = math.ceil(math.sqrt(len(cells) / 3))
    columns = math.ceil(len(cells) / rows) if cells else 0
    width = max([_MARK_SIZE, *(text_width(count) + 0.15 for count in cells.values())])
    height = _MARK_SIZE if is_named else _MARK_SIZE + _TEXT_LINE
    above = _TEXT_LINE * len(heading) + (0.1 if heading else 0)
    across = max([columns * width, *(text_width(line) + 0.4 for line in heading)])
    half_size = complex(across, above + rows * height + (0 if cells else 0.1)) / 2
    texts = [
        (1j * (0.1 + _TEXT_LINE * (at + 0.5) - half_size.imag), line)
        for at, line in enumerate(heading)
    ]
    marks = []
    for index, (vertex, count) in enumerate(cells.items()):
        row, column = divmod(index, columns)
        in_row = min(columns, len(cells) - row * columns)
        at = complex(
            (column - (in_row - 1) / 2) * width,
            above + row * height + _MARK_SIZE / 2 - half_size.imag,
        )
        marks.append((at, vertex))
        texts += [(at + (HALO + _TEXT_LINE / 2) * 1j, count)] if count else []
    return Box(half_size + _PADDING * (1 + 1j), marks, texts, is_named)


def _heading(subject: Subject, twins: Twins, is_named: bool) -> list[str]:
    graph = subject.graph
    if not _is_clique(graph, twins):
        return [] if is_named else [f"{len(twins)} vertices"]
    lines = [f"clique of {len(twins)}"]
    if graph.is_weighted:
        lines.append(f"weight {graph.in_words(graph.links[twins[0]][twins[1]])}")
    if uncut := sum(subject.is_uncut(*pair) for pair in combinations(twins, 2)):
        lines.append(f"{uncut} of {math.comb(len(twins), 2)} uncut")
    return lines


def _shares(subject: Subject, members: list[int]) -> dict[int, str]:
    """One vertex of each agent's share, with the share's size. The removed vertex stands alone."""
    first: dict[tuple[int | None, bool], int] = {}
    sizes = Counter(
        first.setdefault((subject.owners[vertex], subject.is_removed(vertex)), vertex)
        for vertex in members
        if subject.allocation
    )
    return {
        vertex: subject.with_agent(f"\N{MULTIPLICATION SIGN}{size}", vertex)
        for vertex, size in sizes.items()
    }


@dataclass(frozen=True)
class _Track:
    """A straight line between two cells. The other fields are sets of tracks or cells, as bits."""

    cost: float
    bit: int
    crossed: int
    hit: int
    grazed: int


@cache
def _tracks() -> dict[tuple[int, int], _Track]:
    pairs = list(combinations(range(len(_CELLS)), 2))
    segments = list(combinations(_CELLS, 2))
    tracks = {}
    for index, (pair, segment) in enumerate(zip(pairs, segments, strict=True)):
        crossed = sum(crossings([segment, other]) << at for at, other in enumerate(segments))
        gaps = {at: distance_to_segment(cell, *segment) for at, cell in enumerate(_CELLS)}
        hit, grazed = (
            sum(1 << at for at, gap in gaps.items() if gap < least and at not in pair)
            for least in (0.3, 0.6)
        )
        way = segment[1] - segment[0]
        cost = abs(complex(way.real, 1.1 * way.imag))  # a wide picture suits a page
        tracks[pair] = tracks[pair[::-1]] = _Track(cost, 1 << index, crossed, hit, grazed)
    return tracks


@lru_cache(maxsize=64)
def grid_layout(graph: Graph, is_large: tuple[bool, ...]) -> Layout | None:
    """None if the graph is too small to need it, or does not fit. Large vertices get more room."""
    if graph.order not in _ORDERS:
        return None
    _, cells = min(_anneal(graph, is_large, random.Random(seed)) for seed in range(_RUNS))
    used = sum(1 << cell for cell in cells)
    if any(_tracks()[cells[u], cells[v]].hit & used for u, v in graph.edges):
        return None
    return Layout([_CELLS[cell] for cell in cells], {})


def _anneal(
    graph: Graph, is_large: tuple[bool, ...], chance: random.Random
) -> tuple[float, list[int]]:
    """The first cells of the shuffled list are the vertices'."""
    cells = chance.sample(range(len(_CELLS)), len(_CELLS))
    cost = _cost(graph, is_large, cells)
    best = cost, cells[: graph.order]
    steps = _STEPS_FOR_EACH_VERTEX * graph.order
    for step in range(steps):
        vertex, place = chance.randrange(graph.order), chance.randrange(len(cells))
        cells[vertex], cells[place] = cells[place], cells[vertex]
        changed = _cost(graph, is_large, cells)
        if changed - cost < -4 * 0.05 ** (step / steps) * math.log(1 - chance.random()):
            cost = changed
            best = min(best, (cost, cells[: graph.order]))
        else:
            cells[vertex], cells[place] = cells[place], cells[vertex]
    return best


def _cost(graph: Graph, is_large: tuple[bool, ...], cells: list[int]) -> float:
    tracks = _tracks()
    lines = [tracks[cells[u], cells[v]] for u, v in graph.edges]
    drawn = sum([line.bit for line in lines])
    used = sum([1 << cell for cell in cells[: graph.order]])
    large = sum([size << cell for size, cell in zip(is_large, cells, strict=False)])
    return sum(
        [
            line.cost
            + 1.2 * (line.crossed & drawn).bit_count()
            + 12 * (line.hit & used).bit_count()
            + 4 * (line.grazed & large).bit_count()
            for line in lines
        ]
    )
