"""Inputs that reach branches which small or random graphs hardly ever do."""

from dataclasses import dataclass

from cutfair.model.graph import Edge, Graph
from cutfair.model.graph6 import from_graph6


@dataclass(frozen=True)
class RareInput:
    """`start` holds the choices that give the start or the roots; all later ones are tried."""

    graph: Graph
    agents: int
    start: tuple[int, ...]


def _from_start(graph: Graph, bundles: list[set[int]]) -> RareInput:
    owners = {vertex: agent for agent, bundle in enumerate(bundles) for vertex in bundle}
    # A vertex is offered to the agents in turn, beginning with the one of its own number.
    turns = tuple((owners[vertex] - vertex) % len(bundles) for vertex in graph.vertices)
    return RareInput(graph, len(bundles), turns)


def _forest(*parents: int) -> RareInput:
    """For three agents, with each tree rooted at its lowest vertex."""
    edges = [(child, parent) for child, parent in enumerate(parents) if parent >= 0]
    return RareInput(Graph.from_edges(len(parents), edges), 3, (0,) * parents.count(-1))


_LOOP_EDGES: list[Edge] = [(0, 1), (0, 5), (0, 6), (1, 2), (2, 3), (3, 4), (3, 6), (4, 5)]
_LOCAL_SEARCH = (
    _from_start(Graph.from_edges(7, _LOOP_EDGES), [{0}, {3}, {2, 4}, {1, 5, 6}]),
    _from_start(from_graph6("H[o_OOv"), [{0, 1}, {2, 3, 4}, {5, 6, 7}, {8}]),
)
_FORESTS = (
    _forest(-1, -1, 1, 0, 3),
    _forest(-1, -1, 0, 2, 1, 4),
    _forest(-1, -1, 0, 2, 1, 4, 5),
    _forest(-1, -1, 0, 2, 2, 2, 2, 2, 2, 1, 9, 1, 11),
    _forest(-1, -1, 0, 0, 1, 1, 1, 2, 2, 6, 6, 5, 4, 12),
    _forest(-1, 0, 0, 2, 3, 4, 5, 1, 7, 7, 7, 7, 8, 12, 13, 14, 15),
    _forest(-1, 0, -1, 2, 2, 2, 5, 6, 7, 8, 2, 10, 11, 12, 13, 14, 15, 16, 11, 11, 11),
)
RARE_INPUTS = {
    "ef1-ts": _LOCAL_SEARCH,
    "ef1-wts": _LOCAL_SEARCH,
    "equitable": _LOCAL_SEARCH,
    "forest": _FORESTS,
}
