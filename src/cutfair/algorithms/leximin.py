"""Proposition 4: a leximin allocation, which is PO and 1/2-EF1. Exact, in exponential time."""

from cutfair.algorithms.board import Run
from cutfair.model.allocation import Allocation
from cutfair.model.graph import Graph

MAX_VERTICES = 16

BUNDLE = "a bundle of the leximin allocation"
BRANCHES = (BUNDLE,)

# The values in ascending order, and the bundles as bit masks.
Split = tuple[list[int], tuple[int, ...]]


def leximin(graph: Graph, agents: int, run: Run) -> Allocation:
    """Adding one bundle to two partitions keeps their leximin order, so best splits combine."""
    worth = _all_values(graph)
    known: dict[tuple[int, int], Split] = {}

    def best_split(vertices: int, parts: int) -> Split:
        if parts == 1:
            return known.setdefault((vertices, 1), ([worth[vertices]], (vertices,)))
        run.deadline.check()
        best: Split = [-1], ()
        # The lowest vertex goes into the next bundle, and `rest` is any set of the others.
        others = rest = vertices & vertices - 1
        while rest:
            bundle = vertices ^ rest
            if worth[bundle] >= best[0][0] and rest.bit_count() >= parts - 1:
                values, bundles = known.get((rest, parts - 1)) or best_split(rest, parts - 1)
                if values[0] >= best[0][0]:
                    best = max(best, (sorted([*values, worth[bundle]]), (bundle, *bundles)))
            rest = rest - 1 & others
        known[vertices, parts] = best
        return best

    _, masks = best_split((1 << graph.order) - 1, agents)
    owners = [-1] * graph.order
    bundles = [[vertex for vertex in graph.vertices if mask >> vertex & 1] for mask in masks]
    for agent, bundle in enumerate(bundles):
        owners = [agent if vertex in bundle else owner for vertex, owner in enumerate(owners)]
        run.observer.moved(BUNDLE, bundle, agent, owners)
    return tuple(map(frozenset, bundles))


def _all_values(graph: Graph) -> list[int]:
    """The value of every set of vertices, by its bit mask."""
    worth = [0]
    for vertex in graph.vertices:
        gains, weights = [graph.degree(vertex)], graph.links[vertex]
        for earlier in range(vertex):
            gains += [gain - 2 * weights.get(earlier, 0) for gain in gains]
        worth += [value + gain for value, gain in zip(worth, gains, strict=True)]
    return worth
