"""Canonical forms: equal exactly for isomorphic graphs, and the same in every release."""

from cutfair.model.graph import Graph
from cutfair.search.core import core, encode


def canonical_graph6(graph: Graph) -> str:
    """The catalog's key for a graph of up to 64 vertices.

    >>> one, other = Graph.from_edges(3, [(0, 1), (1, 2)]), Graph.from_edges(3, [(0, 1), (0, 2)])
    >>> canonical_graph6(one) == canonical_graph6(other)
    True
    """
    return core.canonical_graph6(encode(graph))


def canonical_order(graph: Graph) -> list[int]:
    """The vertices in the order for which `graph.induced(order)` is the canonical form."""
    return core.canonical_order(encode(graph))
