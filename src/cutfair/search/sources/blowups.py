"""Blow-ups: each vertex of a small pattern becomes a clique or an independent set.

Every graph is the blow-up of exactly one pattern that has a vertex for each of its twin classes.
Listing those patterns, and their sizes up to the pattern's symmetry, lists each graph once.
Catalogs record shards by number, so the order of the patterns must never change.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cache
from itertools import combinations, permutations, product
from math import comb

from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6, to_graph6
from cutfair.search.core import core
from cutfair.search.sources.classes import GraphClass, to_core
from cutfair.search.sources.counts import expected_count, integer_partitions

MAX_TWIN_CLASSES = 6

_GRAPHS_IN_A_SHARD = 2000
_FEWEST_SHARDS, _MOST_SHARDS = 16, 4096

Permutation = tuple[int, ...]


class Kind(IntEnum):
    """What a vertex of a pattern becomes. A clique or independent set has two vertices or more."""

    SINGLE = 0
    CLIQUE = 1
    INDEPENDENT = 2


@dataclass(frozen=True)
class Pattern:
    graph6: str
    kinds: tuple[Kind, ...]
    symmetries: tuple[Permutation, ...]

    @property
    def growing(self) -> list[int]:
        return [vertex for vertex, kind in enumerate(self.kinds) if kind is not Kind.SINGLE]

    def count_sizes(self, vertices: int) -> int:
        """The ways to reach this many vertices, before symmetry is taken out."""
        spare = vertices - len(self.kinds) - len(self.growing)
        if spare < 0 or not self.growing:
            return int(spare == 0)
        return comb(spare + len(self.growing) - 1, spare)

    def blow_ups(self, vertices: int, first_size: int) -> Iterator[str]:
        """Those in which the first class that can grow has `first_size`; 1 if none can."""
        growing = self.growing or [0]
        cliques = sum(1 << v for v, kind in enumerate(self.kinds) if kind is Kind.CLIQUE)
        sizes = [1] * len(self.kinds)
        sizes[growing[0]] = first_size
        left = vertices - first_size - (len(self.kinds) - len(growing))
        for later in _compositions(left, len(growing) - 1):
            for vertex, size in zip(growing[1:], later, strict=True):
                sizes[vertex] = size
            if all([sizes[v] for v in symmetry] <= sizes for symmetry in self.symmetries):
                yield core.blow_up(self.graph6, cliques, sizes)


def _compositions(total: int, parts: int) -> Iterator[tuple[int, ...]]:
    """The ordered sums of `parts` terms, each at least 2."""
    if parts <= 1:
        if (total >= 2) if parts else (total == 0):
            yield (total,) * parts
        return
    for first in range(2, total - 2 * (parts - 1) + 1):
        for rest in _compositions(total - first, parts - 1):
            yield first, *rest


@cache
def _outlines(order: int) -> list[str]:
    """Every graph on `order` vertices, isolated ones allowed."""
    if order == 1:
        return ["@"]
    grown = set()
    for smaller in map(from_graph6, _outlines(order - 1)):
        for chosen in product((False, True), repeat=order - 1):
            added = [(vertex, order - 1) for vertex in smaller.vertices if chosen[vertex]]
            child = Graph.from_edges(order, [*smaller.edges, *added])
            grown.add(core.canonical_graph6(to_graph6(child)))
    return sorted(grown)


def _would_merge(outline: Graph, kinds: tuple[Kind, ...]) -> bool:
    """Whether two classes would be twins of each other, and so really one class."""
    for twins in outline.twin_classes:
        for u, v in combinations(twins, 2):
            apart = Kind.INDEPENDENT if v in outline.neighbours[u] else Kind.CLIQUE
            if apart not in (kinds[u], kinds[v]):
                return True
    return False


@cache
def _patterns(order: int) -> list[Pattern]:
    found = []
    for graph6 in _outlines(order):
        outline = from_graph6(graph6)
        isolated = outline.isolated
        automorphisms = [
            image
            for image in permutations(outline.vertices)
            if all(image[v] in outline.neighbours[image[u]] for u, v in outline.edges)
        ]
        for kinds in product(Kind, repeat=order):
            if any(kinds[v] is not Kind.CLIQUE for v in isolated) or _would_merge(outline, kinds):
                continue
            images = [tuple(kinds[v] for v in image) for image in automorphisms]
            if kinds == max(images):
                pairs = zip(automorphisms, images, strict=True)
                found.append(Pattern(graph6, kinds, tuple(a for a, to in pairs if to == kinds)))
    return found


def _possible_patterns(vertices: int, graph_class: GraphClass) -> list[Pattern]:
    orders = range(1, min(vertices, graph_class.twin_classes or vertices) + 1)
    return [
        pattern for order in orders for pattern in _patterns(order) if pattern.count_sizes(vertices)
    ]


def estimate_count(vertices: int, graph_class: GraphClass) -> float:
    """Roughly the blow-ups that are made, before the class's other conditions filter them."""
    if graph_class.multipartite:
        return expected_count(vertices, GraphClass(multipartite=True)) or 0
    patterns = _possible_patterns(vertices, graph_class)
    return sum(-(-pattern.count_sizes(vertices) // len(pattern.symmetries)) for pattern in patterns)


@cache
def shard_count(vertices: int, graph_class: GraphClass) -> int:
    wanted = int(estimate_count(vertices, graph_class)) // _GRAPHS_IN_A_SHARD
    return min(max(1 << wanted.bit_length(), _FEWEST_SHARDS), _MOST_SHARDS)


def _pattern_shard(vertices: int, graph_class: GraphClass, shard: int) -> Iterator[str]:
    pieces = [
        (pattern, first_size)
        for pattern in _possible_patterns(vertices, graph_class)
        for first_size in (range(2, vertices + 1) if pattern.growing else [1])
    ]
    for pattern, first_size in pieces[shard :: shard_count(vertices, graph_class)]:
        yield from pattern.blow_ups(vertices, first_size)


def _multipartite_shard(vertices: int, graph_class: GraphClass, shard: int) -> Iterator[str]:
    pieces = [
        (largest, second)
        for largest in range(1, vertices)
        for second in range(1, min(largest, vertices - largest) + 1)
    ]
    for largest, second in pieces[shard :: shard_count(vertices, graph_class)]:
        for rest in integer_partitions(vertices - largest - second, second):
            sizes = (largest, second, *rest)
            classes = len(sizes) - max(0, sizes.count(1) - 1)  # lone vertices are twins
            if classes <= (graph_class.twin_classes or classes):
                yield core.blow_up(_complete_graph(len(sizes)), 0, sizes)


@cache
def _complete_graph(order: int) -> str:
    return core.blow_up("@", 1, [order])


def list_graphs(vertices: int, graph_class: GraphClass, shard: int) -> Iterator[str]:
    make = _multipartite_shard if graph_class.multipartite else _pattern_shard
    graphs = make(vertices, graph_class, shard)
    if replace(graph_class, multipartite=False, twin_classes=None) == GraphClass():
        return graphs
    return filter(to_core(graph_class).admits, graphs)
