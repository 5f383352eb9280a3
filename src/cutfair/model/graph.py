"""The graph whose vertices are shared out."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from cutfair.model.errors import InputError

Edge = tuple[int, int]


@dataclass(frozen=True)
class Graph:
    """A simple undirected graph on the vertices 0 to `order` - 1.

    `names` holds what the user calls each vertex, and takes no part in comparisons.

    >>> path = Graph.from_edges(3, [(1, 0), (1, 2), (0, 1)])
    >>> path.edges, path.degree(1)
    (((0, 1), (1, 2)), 2)
    """

    order: int
    edges: tuple[Edge, ...]
    names: Sequence[Hashable] = field(compare=False, repr=False)

    @classmethod
    def from_edges(
        cls, order: int, edges: Iterable[Edge], names: Sequence[Hashable] | None = None
    ) -> "Graph":
        """Build a graph; an edge given twice or both ways counts once."""
        simple = sorted({(u, v) if u < v else (v, u) for u, v in edges})
        for u, v in simple:
            if not 0 <= u < v < order:
                raise InputError(f"{u}-{v} is no edge of a simple graph on {order} vertices")
        if names is not None and len(names) != order:
            raise InputError(f"{len(names)} names were given for {order} vertices")
        return cls(order, tuple(simple), range(order) if names is None else tuple(names))

    @classmethod
    def from_networkx(cls, graph: Any) -> "Graph":
        """The underlying simple graph: directions, repeats, loops and weights are left out."""
        names = list(graph.nodes)
        index = {name: vertex for vertex, name in enumerate(names)}
        pairs = ((index[u], index[v]) for u, v in graph.edges())
        return cls.from_edges(len(names), (pair for pair in pairs if pair[0] != pair[1]), names)

    def to_networkx(self) -> Any:
        """A `networkx.Graph` on the vertices' numbers."""
        import networkx as nx

        graph = nx.empty_graph(self.order)
        graph.add_edges_from(self.edges)
        return graph

    @property
    def vertices(self) -> range:
        return range(self.order)

    @cached_property
    def neighbours(self) -> tuple[tuple[int, ...], ...]:
        """Each vertex's neighbours, in ascending order."""
        lists: list[list[int]] = [[] for _ in self.vertices]
        for u, v in self.edges:
            lists[u].append(v)
            lists[v].append(u)
        return tuple(map(tuple, lists))

    def degree(self, vertex: int) -> int:
        return len(self.neighbours[vertex])

    @property
    def isolated(self) -> list[int]:
        return [vertex for vertex in self.vertices if not self.neighbours[vertex]]

    @property
    def components(self) -> list[list[int]]:
        unseen = set(self.vertices)
        found = []
        while unseen:
            found.append([unseen.pop()])
            for vertex in found[-1]:
                reached = unseen.intersection(self.neighbours[vertex])
                unseen -= reached
                found[-1] += reached
        return found

    @cached_property
    def twin_classes(self) -> tuple[tuple[int, ...], ...]:
        """The classes of vertices with the same neighbours apart from each other.

        >>> Graph.from_edges(4, [(0, 1), (0, 2), (0, 3), (1, 2)]).twin_classes
        ((0,), (1, 2), (3,))
        """
        apart: dict[tuple[int, ...], list[int]] = {}
        for vertex in self.vertices:
            apart.setdefault(self.neighbours[vertex], []).append(vertex)
        classes = [members for members in apart.values() if len(members) > 1]
        # No vertex has both an adjacent twin and a non-adjacent one.
        adjacent: dict[frozenset[int], list[int]] = {}
        for around, members in apart.items():
            if len(members) == 1:
                adjacent.setdefault(frozenset((*around, *members)), []).extend(members)
        return tuple(sorted(map(tuple, [*classes, *adjacent.values()])))

    def induced(self, vertices: Iterable[int]) -> "Graph":
        """The subgraph on `vertices`, renumbered in the order given and keeping their names."""
        index = {vertex: position for position, vertex in enumerate(vertices)}
        edges = ((index[u], index[v]) for u, v in self.edges if u in index and v in index)
        return Graph.from_edges(len(index), edges, [self.names[vertex] for vertex in index])
