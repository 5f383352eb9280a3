"""Canonical forms, with weights or without, and the invariants stored beside them.

Canonical keys are part of the catalog's format, and must not change.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cutfair.model.errors import InputError
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6, to_graph6, weighted, with_weights
from cutfair.model.names import graph_name
from cutfair.search.core import MAX_VERTICES, core, encode

# Each vertex's colour is the number of vertices with a lower one, so it keeps its place in a split.
_Colours = list[int]
_Form = tuple[tuple[int, int, int], ...]


def canonical_graph6(graph: Graph) -> str:
    """The catalog's key for a graph of up to 64 vertices.

    >>> path, star = Graph.from_edges(3, [(0, 1), (1, 2)]), Graph.from_edges(3, [(0, 1), (0, 2)])
    >>> canonical_graph6(path) == canonical_graph6(star)
    True
    """
    return core.canonical_graph6(encode(graph))


class Key(NamedTuple):
    """`weights` are those of the edges (u, v) with u < v, in ascending order of these pairs."""

    graph6: str
    weights: tuple[int, ...] | None = None

    @classmethod
    def of(cls, graph: Graph) -> "Key":
        """As the graph is labelled."""
        return cls(to_graph6(graph.unweighted()), graph.weights)

    @property
    def graph(self) -> Graph:
        plain = from_graph6(self.graph6)
        return plain if self.weights is None else weighted(plain, self.weights)

    def __str__(self) -> str:
        return with_weights(*self)


def canonical_key(graph: Graph) -> Key:
    """The same for every labelling of the graph, and for every multiple of its weights.

    >>> canonical_key(Graph.from_weighted_edges(3, [(0, 1, 6), (1, 2, 4)]))
    Key(graph6='Bg', weights=(2, 3))
    """
    if not graph.is_weighted:
        return Key(canonical_graph6(graph))
    if graph.order > MAX_VERTICES:
        raise InputError(f"the catalog takes at most {MAX_VERTICES} vertices, not {graph.order}")
    search = _LabellingSearch(graph)
    search.visit([0] * graph.order, ())
    return Key.of(Graph.from_weighted_edges(graph.order, min(search.leaves)))


class _LabellingSearch:
    """Individualisation and refinement. Two leaves with one form give an automorphism."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._automorphisms: list[list[int]] = []
        self.leaves: dict[_Form, tuple[_Colours, tuple[int, ...]]] = {}

    def visit(self, colours: _Colours, path: tuple[int, ...]) -> int:
        """Returns the depth to go back to: all below it is the image of what has been seen."""
        colours = self._refined(colours)
        shared = [colour for colour in set(colours) if colours.count(colour) > 1]
        if not shared:
            return self._reach_leaf(colours, path)
        target, tried = min(shared), set[int]()
        for vertex, colour in enumerate(colours):
            if colour == target and vertex not in self._orbit(tried, path):
                tried.add(vertex)
                split = [old + (old == target and v != vertex) for v, old in enumerate(colours)]
                if (depth := self.visit(split, (*path, vertex))) < len(path):
                    return depth
        return len(path)

    def _refined(self, colours: _Colours) -> _Colours:
        while True:
            marks = [
                (colour, sorted((colours[v], weight) for v, weight in around.items()))
                for colour, around in zip(colours, self._graph.links, strict=True)
            ]
            finer = list(map(sorted(marks).index, marks))
            if finer == colours:
                return colours
            colours = finer

    def _reach_leaf(self, places: _Colours, path: tuple[int, ...]) -> int:
        edges = ((places[u], places[v], weight) for u, v, weight in self._graph.weighted_edges)
        form = tuple(sorted((min(u, v), max(u, v), weight) for u, v, weight in edges))
        first_places, first_path = self.leaves.setdefault(form, (places, path))
        if first_path == path:
            return len(path)
        self._automorphisms.append(list(map(first_places.index, places)))
        return next(depth for depth, vertex in enumerate(path) if vertex != first_path[depth])

    def _orbit(self, vertices: set[int], fixed: Sequence[int]) -> set[int]:
        maps = [image for image in self._automorphisms if all(image[v] == v for v in fixed)]
        orbit, fresh = set(vertices), vertices
        while fresh := {image[vertex] for image in maps for vertex in fresh} - orbit:
            orbit |= fresh
        return orbit


@dataclass(frozen=True)
class Invariants:
    """`degrees` is in descending order, and `twin_classes` is their number."""

    vertices: int
    edges: int
    degrees: tuple[int, ...]
    min_degree: int
    max_degree: int
    connected: bool
    bipartite: bool
    forest: bool
    triangle_free: bool
    planar: bool
    chromatic_number: int
    twin_classes: int
    name: str | None


def invariants(graph6: str) -> Invariants:
    """For a graph of 1 to 64 vertices.

    >>> facts = invariants("DFw")
    >>> facts.name, facts.degrees, facts.chromatic_number, facts.planar
    ('K(2,3)', (3, 3, 2, 2, 2), 2, True)
    """
    degrees, components, twin_classes, triangle_free, planar = core.structure(graph6)
    colours = core.chromatic_number(graph6)
    edges = sum(degrees) // 2
    # Naming costs more than all the rest. A connected graph with a name has no degree above 3, or
    # is complete multipartite, with at most one class of twins for each colour.
    may_have_name = twin_classes <= colours or components > 1 or max(degrees) <= 3
    return Invariants(
        vertices=len(degrees),
        edges=edges,
        degrees=tuple(sorted(degrees, reverse=True)),
        min_degree=min(degrees),
        max_degree=max(degrees),
        connected=components == 1,
        bipartite=colours <= 2,
        forest=edges == len(degrees) - components,
        triangle_free=triangle_free,
        planar=planar,
        chromatic_number=colours,
        twin_classes=twin_classes,
        name=graph_name(from_graph6(graph6)) if may_have_name else None,
    )
