"""The efficiency notions, straight from their definitions. A check returns None if it holds.

Moves and rival partitions may leave a bundle empty. PO and SO look at every partition, so they
suit graphs of about a dozen vertices at most.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from cutfair.model.allocation import Allocation, gain, partitions, values
from cutfair.model.deadline import NEVER, Deadline
from cutfair.model.graph import Graph
from cutfair.model.violations import Move, Rival


def _moves(graph: Graph, allocation: Allocation) -> Iterator[Move]:
    """Every move of one vertex that does not lower the giver's value."""
    for giver, bundle in enumerate(allocation):
        for vertex in sorted(bundle):
            giver_change = -gain(graph, bundle, vertex)
            if giver_change < 0:
                continue
            for taker, other in enumerate(allocation):
                if taker != giver:
                    yield Move(vertex, giver, taker, giver_change, gain(graph, other, vertex))


def wts_violation(graph: Graph, allocation: Allocation) -> Move | None:
    """wTS: no move of one vertex to another bundle raises both values."""
    for move in _moves(graph, allocation):
        if move.giver_change > 0 and move.taker_change > 0:
            return move
    return None


def ts_violation(graph: Graph, allocation: Allocation) -> Move | None:
    """TS: no move of one vertex raises one of the two values without lowering the other.

    >>> path = Graph.from_edges(3, [(0, 1), (1, 2)])
    >>> ts_violation(path, (frozenset({0, 1}), frozenset({2})))
    Move(vertex=0, giver=0, taker=1, giver_change=1, taker_change=1)
    """
    for move in _moves(graph, allocation):
        if move.taker_change >= 0 and move.giver_change + move.taker_change > 0:
            return move
    return None


def dominates(better: Sequence[int], worse: Sequence[int]) -> bool:
    """Whether each agent has as much in `better` as in `worse`, and one has more."""
    return all(a >= b for a, b in zip(better, worse, strict=True)) and sum(better) > sum(worse)


@lru_cache(maxsize=8)
def _rivals(graph: Graph, agents: int, deadline: Deadline) -> dict[tuple[int, ...], Allocation]:
    """One partition for each list of values that occurs, poorest bundle first; best sum first."""
    found: dict[tuple[int, ...], Allocation] = {}
    for partition in partitions(graph.order, agents, allow_empty=True):
        deadline.check()
        worth = values(graph, partition)
        ranking = sorted(range(agents), key=worth.__getitem__)
        found.setdefault(tuple(sorted(worth)), tuple(partition[agent] for agent in ranking))
    return dict(sorted(found.items(), key=lambda entry: -sum(entry[0])))


def po_violation(graph: Graph, allocation: Allocation, deadline: Deadline = NEVER) -> Rival | None:
    """PO: no other partition gives every agent as much and one agent more.

    A rival's bundles can go to any agents; if any matching dominates, poorest to poorest does.
    """
    worth = values(graph, allocation)
    ranking = sorted(range(len(worth)), key=worth.__getitem__)
    ascending = sorted(worth)
    for rival_worth, rival in _rivals(graph, len(allocation), deadline).items():
        if dominates(rival_worth, ascending):
            return Rival(tuple(rival[ranking.index(agent)] for agent in range(len(worth))))
    return None


def so_violation(graph: Graph, allocation: Allocation, deadline: Deadline = NEVER) -> Rival | None:
    """SO: the sum of the values is the greatest possible."""
    best_worth, best = next(iter(_rivals(graph, len(allocation), deadline).items()))
    return Rival(best) if sum(best_worth) > sum(values(graph, allocation)) else None
