"""A class of graphs as constraints on the unknown graph, and as obstructions added later."""

import re
from dataclasses import dataclass
from itertools import combinations
from typing import TYPE_CHECKING, Any, NamedTuple

from cutfair.encodings.sizes.quantities import total
from cutfair.model.errors import CheckError, InputError
from cutfair.model.graph import Graph

if TYPE_CHECKING:
    from cutfair.encodings.sizes.unknown_graph import UnknownGraph

_FLAGS = {
    "all": {},
    "connected": {"connected": True},
    "bipartite": {"bipartite": True},
    "forest": {"forest": True},
    "tree": {"forest": True, "connected": True},
    "triangle-free": {"triangle_free": True},
    "planar": {"planar": True},
    "outerplanar": {"outerplanar": True},
}
_BOUND = re.compile(r"(girth|(?:min|max)-(?:degree|edges))=(\d{1,6})", re.ASCII)


class Subgraph(NamedTuple):
    """An obstruction: no graph of the class has all the edges of this one."""

    graph: Graph


class Cut(NamedTuple):
    """An obstruction: every graph of the class has an edge out of this set, given as a bit mask."""

    side: int


@dataclass(frozen=True)
class ClassRules:
    """The conditions of a class that `prove` takes. `text` is the class as a catalog names it."""

    text: str = "all"
    connected: bool = False
    bipartite: bool = False
    forest: bool = False
    triangle_free: bool = False
    planar: bool = False
    outerplanar: bool = False
    girth: int = 3
    min_degree: int = 1
    max_degree: int | None = None
    min_edges: int = 0
    max_edges: int | None = None

    @classmethod
    def parse(cls, text: str) -> "ClassRules":
        """
        >>> ClassRules.parse("tree,max-degree=3").max_degree
        3
        """
        settings: dict[str, Any] = {}
        for condition in text.split(","):
            if bound := _BOUND.fullmatch(condition):
                found: dict[str, Any] = {bound[1].replace("-", "_"): int(bound[2])}
            elif condition in _FLAGS:
                found = _FLAGS[condition]
            else:
                raise InputError(
                    f"prove does not take the class {condition}, but only {', '.join(_FLAGS)}, "
                    "girth=K and the bounds on degrees and edges; `cutfair search` takes any class"
                )
            if found.keys() & settings.keys():
                raise InputError(f"the class {text} repeats a condition")
            settings |= found
        return cls(text, **settings)

    def __str__(self) -> str:
        return self.text

    @property
    def is_all(self) -> bool:
        return self.text == "all"

    @property
    def is_two_colourable(self) -> bool:
        return self.bipartite or self.forest

    @property
    def _least_cycle(self) -> int:
        return max(self.girth, 4 if self.triangle_free or self.bipartite else 3)

    def contains(self, graph: Graph) -> bool:
        degrees, edges = list(map(graph.degree, graph.vertices)), len(graph.edges)
        return (
            min(degrees) >= max(self.min_degree, 1)
            and (self.max_degree is None or max(degrees) <= self.max_degree)
            and edges >= self.min_edges
            and (self.max_edges is None or edges <= self.max_edges)
            and (not self.connected or len(graph.components) == 1)
            and not self._is_obstruction(graph)
        )

    def _is_obstruction(self, graph: Graph) -> bool:
        """Whether it fails a condition on cycles or drawings, as then does every graph above it."""
        if self.is_all:
            return False
        import networkx as nx

        known = graph.to_networkx()
        if self.forest and not nx.is_forest(known):
            return True
        if self.bipartite and not nx.is_bipartite(known):
            return True
        if self._least_cycle > 3 and nx.girth(known) < self._least_cycle:
            return True
        if self.outerplanar:  # It is so if it stays planar with a new vertex joined to all.
            known.add_edges_from((graph.order, vertex) for vertex in graph.vertices)
        return (self.planar or self.outerplanar) and not nx.is_planar(known)

    def most_edges(self, vertices: int) -> int:
        """By Euler's formula, for 3 vertices or more. A forest has every girth."""
        limits, cycle = [vertices * (vertices - 1) // 2], self._least_cycle
        if self.max_edges is not None:
            limits.append(self.max_edges)
        if self.forest:
            limits.append(vertices - 1)
        if self.planar:
            limits.append(max(vertices - 1, cycle * (vertices - 2) // (cycle - 2)))
        if self.outerplanar:
            limits.append(2 * vertices - 3)
        return min(limits)

    def require(self, graph: "UnknownGraph") -> None:
        """The conditions that take few clauses. Obstructions add the others as they are met."""
        formula, vertices = graph.formula, range(graph.everything.bit_length())
        for vertex in vertices:
            if self.min_degree > 1:
                graph.neighbours(vertex, graph.everything).require_at_least(self.min_degree)
            if self.max_degree is not None:
                graph.neighbours(vertex, graph.everything).require_at_most(self.max_degree)
        if self.min_edges or self.most_edges(len(vertices)) < len(graph.pairs):
            between = [graph.edges_between(*pair) for pair in combinations(graph.bundles, 2)]
            edges = total(formula, [*between, *map(graph.edges_inside, graph.bundles)])
            edges.require_at_least(self.min_edges)
            edges.require_at_most(self.most_edges(len(vertices)))
        if self.forest or self._least_cycle > 3:
            for triple in combinations(vertices, 3):
                formula.add(*[-graph.edge[pair] for pair in combinations(triple, 2)])
        if self.is_two_colourable:
            colours = formula.fresh(len(vertices))
            formula.add(colours[0])
            for u, v in graph.pairs:
                formula.add(-graph.edge[u, v], colours[u], colours[v])
                formula.add(-graph.edge[u, v], -colours[u], -colours[v])

    def obstruct(self, graph: "UnknownGraph", obstruction: Subgraph | Cut) -> None:
        """Add the obstruction's clause; `CheckError` unless every graph of the class meets that."""
        if isinstance(obstruction, Cut):
            side = obstruction.side
            if not self.connected or not 0 < side < graph.everything:
                raise CheckError(f"a cut is no obstruction for the class {self}")
            across = [(u, v) for u, v in graph.pairs if (side >> u ^ side >> v) & 1]
            graph.formula.add(*[graph.edge[pair] for pair in across])
            return
        part = obstruction.graph
        if part.order != graph.everything.bit_length() or not self._is_obstruction(part):
            raise CheckError(
                f"the edges {list(part.edges)} are no obstruction for the class {self}"
            )
        graph.formula.add(*[-graph.edge[pair] for pair in part.edges])


ALL_GRAPHS = ClassRules()
