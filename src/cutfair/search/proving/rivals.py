"""Finding the rival that rules out a solver's graph, and as many like it as can be."""

from itertools import combinations

from cutfair.encodings.sizes.rivals import Ground, Partition, Rival, grounds_of
from cutfair.encodings.sizes.shards import VIOLATOR, Order, Size, SizeShard
from cutfair.model.deadline import Deadline
from cutfair.model.graph import Graph
from cutfair.model.notions import PO, TS
from cutfair.search.core import core, encode, limit_as_time_out

# A near rival rules out more graphs, in fewer clauses. These count as extra distance.
_HANDICAPS = {
    Ground.LIFTS: 0,
    Ground.OUTRANKS: 1,
    Ground.SHRINKS: 1,
    Ground.TIES: 2,
    Ground.SETTLES: 2,
}
# Past this distance, one search to the end costs less than many that each go a step further.
_NEAR = 10


def find_rival(shard: SizeShard, graph: Graph, deadline: Deadline) -> Rival | None:
    """A near rival whose ground holds on the graph. None if no partition at all has a ground."""
    graph6, grounds, farthest = encode(graph), grounds_of(shard.size), graph.order
    near = range(2, min(_NEAR, farthest) + 1)
    tries = [(ground, reach - _HANDICAPS[ground]) for reach in near for ground in grounds]
    for ground, distance in [*tries, *[(ground, farthest) for ground in grounds]]:
        if found := nearest_partition(shard, graph6, ground, distance, deadline):
            return _matched(shard, graph, ground, found)
    return None


def nearest_partition(
    shard: SizeShard,
    graph6: str,
    ground: Ground,
    distance: int,
    deadline: Deadline,
) -> list[int] | None:
    """The core's search. No partition is farther than the number of vertices."""
    order = _plain_efficiency(shard.size) if ground is Ground.SETTLES else shard.size.order
    with limit_as_time_out():
        return core.nearest_rival(
            graph6, shard.bundles, ground, order, distance, deadline.remaining
        )


def _plain_efficiency(size: Size) -> Order:
    """The core names what a settling rival must be by an order: welfare is a proper colouring."""
    if size.efficiency == PO:
        return Order.WELFARE
    return Order.TS if size.efficiency == TS else Order.WTS


def _matched(shard: SizeShard, graph: Graph, ground: Ground, partition: list[int]) -> Rival:
    """Hand the bundles to the agents so that the ground's conditions hold."""
    given = shard.bundles
    value = {
        bundle: sum((bundle >> u ^ bundle >> v) & 1 for u, v in graph.edges)
        for bundle in {*given, *partition}
    }
    had = [value[bundle] for bundle in given]
    changed = [agent for agent, bundle in enumerate(given) if bundle not in partition]
    changed.sort(key=had.__getitem__)
    new = sorted((bundle for bundle in partition if bundle not in given), key=value.__getitem__)
    bundles = list(given)
    for agent, bundle in zip(changed, new, strict=True):  # poorest to poorest always serves
        bundles[agent] = bundle
    winner = next((agent for agent in changed if value[bundles[agent]] > had[agent]), 0)
    needs = _needs(shard.size.order, ground, had, winner)
    for one, other in 2 * list(combinations(changed, 2)):
        fits = value[bundles[one]] >= needs[other] and value[bundles[other]] >= needs[one]
        if fits and _swap_moves_fewer(given, bundles, one, other):
            bundles[one], bundles[other] = bundles[other], bundles[one]
    if ground is Ground.SHRINKS:
        parts = [bundle for bundle in new if not bundle & ~given[VIOLATOR]]
        return Rival(ground, tuple(bundles), bundles.index(parts[-1]))
    if ground is Ground.SETTLES:
        return Rival(ground, tuple(bundles), min(had) - min(map(value.__getitem__, bundles)))
    return Rival(ground, tuple(bundles), winner if _has_winner(shard.size.order, ground) else 0)


def _has_winner(order: Order, ground: Ground) -> bool:
    return ground is Ground.LIFTS or (ground is Ground.OUTRANKS and order is Order.LEXIMIN)


def _needs(order: Order, ground: Ground, had: list[int], winner: int) -> list[int]:
    """The least that each agent must get."""
    if ground is Ground.SETTLES:
        return [0] * len(had)
    if _has_winner(order, ground):
        return [min(old + (agent == winner), had[winner] + 1) for agent, old in enumerate(had)]
    return had if order is Order.LEXIMIN else [min(old, min(had) + 1) for old in had]


def _swap_moves_fewer(given: Partition, bundles: list[int], one: int, other: int) -> bool:
    kept = bundles[one] & given[one] | bundles[other] & given[other]
    swapped = bundles[one] & given[other] | bundles[other] & given[one]
    return swapped.bit_count() > kept.bit_count()
