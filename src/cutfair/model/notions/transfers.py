"""Stability against the move of one vertex, which may leave a bundle empty."""

from collections.abc import Iterator
from dataclasses import dataclass

from cutfair.model.allocation import Allocation, gain, values
from cutfair.model.graph import Graph
from cutfair.model.notions.notion import Condition, Notion, Terms, all_of


@dataclass(frozen=True)
class Move:
    """Moving `vertex` from `giver` to `taker` changes their values by these amounts."""

    vertex: int
    giver: int
    taker: int
    giver_change: int
    taker_change: int

    def explain(self, graph: Graph, allocation: Allocation) -> str:
        giver, taker = values(graph, (allocation[self.giver], allocation[self.taker]))
        before = map(graph.in_words, (giver, taker))
        after = map(graph.in_words, (giver + self.giver_change, taker + self.taker_change))
        return (
            f"moving {graph.names[self.vertex]} from agent {self.giver + 1} to agent "
            f"{self.taker + 1} changes their values from {' and '.join(before)} "
            f"to {' and '.join(after)}"
        )


def _moves(graph: Graph, allocation: Allocation, least_change: int) -> Iterator[Move]:
    """Every move of one vertex that changes the giver's value by at least so much."""
    for giver, bundle in enumerate(allocation):
        for vertex in sorted(bundle):
            giver_change = -gain(graph, bundle, vertex)
            if giver_change < least_change:
                continue
            for taker, other in enumerate(allocation):
                if taker != giver:
                    yield Move(vertex, giver, taker, giver_change, gain(graph, other, vertex))


def wts_violation(graph: Graph, allocation: Allocation) -> Move | None:
    """wTS: no move of one vertex raises both values.

    Source: Hosseini, Pathak and Zhou, section 2.
    """
    for move in _moves(graph, allocation, least_change=1):
        if move.taker_change > 0:
            return move
    return None


def ts_violation(graph: Graph, allocation: Allocation) -> Move | None:
    """TS: no move of one vertex raises one value without lowering the other.

    Source: Hosseini, Pathak and Zhou, section 2.

    >>> path = Graph.from_edges(3, [(0, 1), (1, 2)])
    >>> ts_violation(path, (frozenset({0, 1}), frozenset({2})))
    Move(vertex=0, giver=0, taker=1, giver_change=1, taker_change=1)
    """
    for move in _moves(graph, allocation, least_change=0):
        if move.taker_change >= 0 and move.giver_change + move.taker_change > 0:
            return move
    return None


def _own_gains_reach(terms: Terms, least: int) -> Condition:
    return all_of(
        terms.gain_at_least(bundle, vertex, least)
        for bundle in terms.bundles
        for vertex in sorted(bundle)
    )


def wts_reason(terms: Terms, slack: int) -> Condition:
    """No move raises the giver's value."""
    return _own_gains_reach(terms, 0)


def ts_reason(terms: Terms, slack: int) -> Condition:
    """Every move lowers the giver's value. Two values are equal, so it is enough that none rise."""
    return _own_gains_reach(terms, 0 if len(terms.bundles) == 2 else 1)


WTS = Notion("wTS", wts_violation, "efficiency", reason=wts_reason)
TS = Notion("TS", ts_violation, "efficiency", weaker=(WTS,), reason=ts_reason)
