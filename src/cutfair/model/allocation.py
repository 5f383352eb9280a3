"""Allocations and what their bundles are worth."""

from collections.abc import Hashable, Iterable, Iterator, Sequence, Set

from cutfair.model.errors import InputError
from cutfair.model.graph import Amount, Graph

Bundle = frozenset[int]
Allocation = tuple[Bundle, ...]

# Up to this many partitions, trying them all costs a fraction of a second.
_FEW_PARTITIONS = 5000


def value(graph: Graph, bundle: Set[int]) -> int:
    """The cut: the number, or the whole weight, of the edges with exactly one end in the bundle.

    >>> value(Graph.from_edges(3, [(0, 1), (1, 2)]), {0, 2})
    2
    """
    if graph.weights is not None:
        links = graph.links
        return sum(weight for u in bundle for v, weight in links[u].items() if v not in bundle)
    neighbours, cut = graph.neighbours, 0
    for vertex in bundle:
        for neighbour in neighbours[vertex]:
            if neighbour not in bundle:
                cut += 1
    return cut


def gain(graph: Graph, bundle: Set[int], vertex: int) -> int:
    """The bundle's value with the vertex, less its value without."""
    if graph.weights is not None:
        return sum(-weight if v in bundle else weight for v, weight in graph.links[vertex].items())
    total = 0
    for neighbour in graph.neighbours[vertex]:
        total += -1 if neighbour in bundle else 1
    return total


def values(graph: Graph, allocation: Allocation) -> list[int]:
    return [value(graph, bundle) for bundle in allocation]


def values_in_units(graph: Graph, allocation: Allocation) -> list[Amount]:
    """The values as the user sees them."""
    return list(map(graph.in_units, values(graph, allocation)))


def welfare(graph: Graph, allocation: Allocation) -> int:
    return sum(values(graph, allocation))


def from_owners(owners: Sequence[int], agents: int) -> Allocation:
    """The bundles in which vertex v belongs to agent `owners[v]`."""
    bundles: list[list[int]] = [[] for _ in range(agents)]
    for vertex, owner in enumerate(owners):
        bundles[owner].append(vertex)
    return tuple(map(frozenset, bundles))


def named_bundles(graph: Graph, allocation: Iterable[Set[int]]) -> list[list[Hashable]]:
    """The bundles in the user's own vertex names."""
    return [[graph.names[vertex] for vertex in sorted(bundle)] for bundle in allocation]


def bundle_text(graph: Graph, bundle: Set[int]) -> str:
    return "{" + ", ".join(str(graph.names[vertex]) for vertex in sorted(bundle)) + "}"


def require_agents(agents: int, vertices: int | None = None) -> None:
    """Refuse a number of agents for which there is no question, or no allocation at all."""
    if agents < 2:
        raise InputError(f"there must be at least 2 agents, not {agents}")
    if vertices is not None and vertices < agents:
        raise InputError(f"{agents} agents need at least {agents} vertices, not {vertices}")


def partitions(order: int, agents: int, *, allow_empty: bool = False) -> Iterator[Allocation]:
    """Every partition of the vertices among interchangeable agents, once each.

    >>> len(list(partitions(4, 2))), len(list(partitions(4, 2, allow_empty=True)))
    (7, 8)
    """
    bundles: list[Bundle] = [frozenset()] * agents

    def extend(vertex: int, used: int) -> Iterator[Allocation]:
        if not allow_empty and order - vertex < agents - used:
            return
        if vertex == order:
            yield tuple(bundles)
            return
        for owner in range(min(used + 1, agents)):
            before = bundles[owner]
            bundles[owner] = before | {vertex}
            yield from extend(vertex + 1, used + 1 if owner == used else used)
            bundles[owner] = before

    return extend(0, 0)


def is_allocation(graph: Graph, allocation: Allocation, agents: int) -> bool:
    """Whether these are `agents` non-empty bundles that hold each vertex once."""
    held = sorted(vertex for bundle in allocation for vertex in bundle)
    return len(allocation) == agents and all(allocation) and held == list(graph.vertices)


def has_few_partitions(order: int, agents: int) -> bool:
    """Whether PO and SO are cheap to check from their definitions."""
    with_parts = [1] + [0] * min(agents, order)  # Stirling numbers of the second kind
    for _ in range(order):
        with_parts = [0] + [
            parts * with_parts[parts] + with_parts[parts - 1] for parts in range(1, len(with_parts))
        ]
        if sum(with_parts) > _FEW_PARTITIONS:
            return False
    return True
