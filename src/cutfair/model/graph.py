"""The graph whose vertices are shared out, and its exact weights in the user's own units."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import repeat
from math import gcd, lcm
from typing import Any

from cutfair.model.errors import InputError
from cutfair.model.limits import MAX_TOTAL_WEIGHT
from cutfair.model.showing import Shown

Amount = int | Fraction

_TOO_HEAVY = (
    "scaled to whole numbers, the weights add up to more than the limit of 10^30: round them"
)
Edge = tuple[int, int]
_MOST_EDGES_IN_A_REPR = 30


@dataclass(frozen=True)
class Graph(Shown):
    """A simple undirected graph on the vertices 0 to `order` - 1.

    `names` holds what the user calls each vertex. If the input had more than this class keeps, such
    as attributes, `original` makes a new networkx graph of it. Neither takes part in comparisons.

    A weighted graph has `weights`: a positive whole number for each of the `edges`. Degrees, gains
    and values are then sums of those. One of them stands for `unit` in the user's own units.

    >>> path = Graph.from_edges(3, [(1, 0), (1, 2), (0, 1)])
    >>> path.edges, path.degree(1)
    (((0, 1), (1, 2)), 2)
    """

    order: int
    edges: tuple[Edge, ...]
    names: Sequence[Hashable] = field(compare=False, repr=False)
    weights: tuple[int, ...] | None = None
    unit: Fraction = Fraction(1)
    original: Callable[[], Any] | None = field(default=None, compare=False, repr=False)

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        # Only numbers go in, so it holds in every process that the graph is sent to.
        return hash((self.order, self.edges, self.weights or (), self.unit))

    def __repr__(self) -> str:
        if len(self.edges) > _MOST_EDGES_IN_A_REPR:
            kind = "weighted edges" if self.is_weighted else "edges"
            return f"Graph(order={self.order}, edges=<{len(self.edges):,} {kind}>)"
        weights = f", weights={self.weights}, unit={self.unit!r}" if self.is_weighted else ""
        return f"Graph(order={self.order}, edges={self.edges}{weights})"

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
    def from_weighted_edges(
        cls,
        order: int,
        edges: Iterable[tuple[int, int, Amount]],
        names: Sequence[Hashable] | None = None,
    ) -> "Graph":
        """Build a graph from exact weights, which it keeps in least terms. A zero is no edge.

        >>> path = Graph.from_weighted_edges(3, [(1, 0, 4), (1, 2, 6), (0, 2, 0)])
        >>> path.weights, path.degree(1), path.in_units(path.degree(1))
        ((2, 3), 5, 10)
        """
        given: dict[Edge, Amount] = {}
        for u, v, weight in edges:
            if not isinstance(weight, int | Fraction) or weight < 0:
                raise InputError(f"{weight!r} is no exact weight from 0 up")
            if given.setdefault((u, v) if u < v else (v, u), weight) != weight:
                raise InputError(f"the edge {u}-{v} is given twice, with different weights")
        graph = cls.from_edges(order, filter(given.__getitem__, given), names)
        weights, unit = in_least_terms([given[edge] for edge in graph.edges])
        return replace(graph, weights=weights, unit=unit)

    @classmethod
    def from_networkx(cls, graph: Any) -> "Graph":
        """The underlying simple graph: directions, repeats, loops and weights are left out."""
        names = list(graph.nodes)
        index = {name: vertex for vertex, name in enumerate(names)}
        pairs = ((index[u], index[v]) for u, v in graph.edges())
        return cls.from_edges(len(names), (pair for pair in pairs if pair[0] != pair[1]), names)

    def to_networkx(self) -> Any:
        """A `networkx.Graph` on the vertices' numbers, with any weights in the user's units."""
        import networkx as nx

        graph = nx.empty_graph(self.order)
        if self.is_weighted:
            graph.add_weighted_edges_from(self.edges_in_units)
        else:
            graph.add_edges_from(self.edges)
        return graph

    def as_given(self) -> Any:
        """A new networkx graph with the user's own vertex names and attributes.

        The weights in use are named "weight", unless the user has given that name to something.
        """
        import networkx as nx

        if self.original is None:
            numbered = self.to_networkx()
            if self.names == self.vertices:
                return numbered
            return nx.relabel_nodes(numbered, dict(enumerate(self.names)))
        given = self.original()
        if self.is_weighted:
            ends = ((self.names[u], self.names[v], weight) for u, v, weight in self.edges_in_units)
            weights = {frozenset((u, v)): weight for u, v, weight in ends}
            for u, v, attributes in given.edges(data=True):
                attributes.setdefault("weight", weights.get(frozenset((u, v)), 0))
        return given

    @property
    def is_weighted(self) -> bool:
        return self.weights is not None

    def unweighted(self) -> "Graph":
        """The same edges, each counting 1."""
        return replace(self, weights=None, unit=Fraction(1)) if self.is_weighted else self

    @property
    def weighted_edges(self) -> list[tuple[int, int, int]]:
        """Each edge with its whole weight, which is 1 in a graph without weights."""
        weights = self.weights or [1] * len(self.edges)
        return [(u, v, weight) for (u, v), weight in zip(self.edges, weights, strict=True)]

    @property
    def edges_in_units(self) -> list[tuple[int, int, Amount]]:
        return [(u, v, self.in_units(weight)) for u, v, weight in self.weighted_edges]

    @cached_property
    def total_weight(self) -> int:
        return len(self.edges) if self.weights is None else sum(self.weights)

    def in_units(self, amount: int) -> Amount:
        """A sum of whole weights, in the user's own units."""
        return amount if self.weights is None else plain(amount * self.unit)

    def in_words(self, amount: int) -> str:
        return amount_text(self.in_units(amount))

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

    @cached_property
    def links(self) -> tuple[dict[int, int], ...]:
        """For each vertex, the weight towards each of its neighbours, in ascending order."""
        links: tuple[dict[int, int], ...] = tuple({} for _ in self.vertices)
        for u, v, weight in self.weighted_edges:
            links[u][v] = links[v][u] = weight
        return links

    def around(self, vertex: int) -> Iterable[tuple[int, int]]:
        """As `links[vertex].items()`, but a graph without weights needs no memory for it."""
        if self.weights is None:
            return zip(self.neighbours[vertex], repeat(1))
        return self.links[vertex].items()

    def degree(self, vertex: int) -> int:
        """The weight of the vertex's edges."""
        return self.degrees[vertex]

    @cached_property
    def degrees(self) -> tuple[int, ...]:
        if self.weights is None:
            return tuple(map(len, self.neighbours))
        return tuple(sum(around.values()) for around in self.links)

    @property
    def isolated(self) -> list[int]:
        return [vertex for vertex in self.vertices if not self.neighbours[vertex]]

    @property
    def components(self) -> list[list[int]]:
        # The caller may change its own copy.
        return list(map(list, self._components))

    @cached_property
    def _components(self) -> list[list[int]]:
        unseen = set(self.vertices)
        components = []
        while unseen:
            components.append([unseen.pop()])
            for vertex in components[-1]:
                reached = unseen.intersection(self.neighbours[vertex])
                unseen -= reached
                components[-1] += reached
        return components

    @cached_property
    def twin_classes(self) -> tuple[tuple[int, ...], ...]:
        """The classes of vertices with the same weight towards every other vertex.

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
        classes += adjacent.values()
        if self.is_weighted:
            classes = [part for members in classes for part in self._split_by_weights(members)]
        return tuple(sorted(map(tuple, classes)))

    @property
    def multipartite_parts(self) -> list[list[int]] | None:
        """The parts of a complete multipartite graph, smallest first; None for any other graph."""
        parts = {frozenset(self.vertices).difference(around) for around in self.neighbours}
        if sum(map(len, parts)) != self.order:
            return None
        return sorted(map(sorted, parts), key=lambda part: (len(part), part))

    def _split_by_weights(self, members: list[int]) -> list[list[int]]:
        """The twins among vertices that have the same neighbours apart from each other."""
        inside = set(members)
        similar: dict[tuple[int, ...], list[list[int]]] = {}
        for vertex in members:
            around = self.links[vertex]
            outside = (weight for other, weight in around.items() if other not in inside)
            parts = similar.setdefault((self.degree(vertex), *outside), [])
            for part in parts:
                theirs = self.links[part[0]]
                if all(theirs.get(other, weight) == weight for other, weight in around.items()):
                    part.append(vertex)
                    break
            else:
                parts.append([vertex])
        return [part for parts in similar.values() for part in parts]

    def without_isolated(self) -> "Graph":
        return self.induced(vertex for vertex in self.vertices if self.neighbours[vertex])

    def induced(self, vertices: Iterable[int]) -> "Graph":
        """The subgraph on `vertices`, renumbered in the order given and keeping their names.

        The whole weights and their unit stay as they are.
        """
        index = {vertex: position for position, vertex in enumerate(vertices)}
        edges = ((index[u], index[v]) for u, v in self.edges if u in index and v in index)
        part = Graph.from_edges(len(index), edges, [self.names[vertex] for vertex in index])
        if not self.is_weighted:
            return part
        old = list(index)
        weights = tuple(self.links[old[u]][old[v]] for u, v in part.edges)
        return replace(part, weights=weights, unit=self.unit)


def plain(amount: Amount) -> Amount:
    """An `int` where the amount is whole."""
    return amount.numerator if amount.denominator == 1 else amount


def in_least_terms(weights: Sequence[Amount]) -> tuple[tuple[int, ...], Fraction]:
    """Positive weights as the least whole multiples of one unit, and that unit.

    >>> in_least_terms([Fraction("0.5"), 3, Fraction("1.25")])
    ((2, 12, 5), Fraction(1, 4))
    """
    distinct = set(weights)
    top, bottom = gcd(*(weight.numerator for weight in distinct)) or 1, 1
    for weight in distinct:
        bottom = lcm(bottom, weight.denominator)
        # Many different denominators would soon make a number of a million digits.
        if weight.numerator // top * (bottom // weight.denominator) > MAX_TOTAL_WEIGHT:
            raise InputError(_TOO_HEAVY)
    whole = tuple(weight.numerator // top * (bottom // weight.denominator) for weight in weights)
    if sum(whole) > MAX_TOTAL_WEIGHT:
        raise InputError(_TOO_HEAVY)
    return whole, Fraction(top, bottom)


def amount_text(amount: Amount) -> str:
    """As a decimal where that is exact, and else as a fraction.

    >>> [amount_text(Fraction(7, below)) for below in (1, 2, 3, -200)]
    ['7', '3.5', '7/3', '-0.035']
    """
    places = amount.denominator.bit_length()
    scaled = abs(amount) * 10**places
    if amount.denominator == 1 or scaled.denominator > 1:
        return str(amount)
    whole, rest = divmod(scaled.numerator, 10**places)
    return f"{'-' if amount < 0 else ''}{whole}.{rest:0{places}}".rstrip("0")
