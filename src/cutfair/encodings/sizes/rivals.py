"""Rivals: partitions that, on a witness, cannot stand in certain ways to the chosen allocation.

Lemma 5 shows this for every partition and each ground; `general_method` has those of the plain
orders. So any rival at all is a sound constraint, and nothing about how it was found needs trust.
"""

from collections.abc import Iterator
from enum import StrEnum
from itertools import combinations, permutations
from typing import NamedTuple

from cutfair.encodings.formula import FALSE
from cutfair.encodings.sizes.quantities import any_of
from cutfair.encodings.sizes.shards import POOREST, VIOLATOR, Order, Size, SizeShard
from cutfair.encodings.sizes.unknown_graph import UnknownGraph, members
from cutfair.model.errors import CheckError
from cutfair.model.notions import LEXIMIN, PO, TS

Partition = tuple[int, ...]


class Ground(StrEnum):
    LIFTS = "lifts"  # it has a greater `low`, or fewer bundles at `low`
    OUTRANKS = "outranks"  # it is greater in the order
    SHRINKS = "shrinks"  # it is as great, with a smaller violator
    TIES = "ties"  # it is as great, and EF1
    SETTLES = "settles"  # it is EF1, and efficient for a plain reason
    CUTS_MORE = "cuts more"  # it has a greater welfare
    MEETS = "meets"  # each notion of the goal gives its reason


class Rival(NamedTuple):
    """`number` is the agent that the ground singles out, or how far `low` falls if it settles.

    If it meets the goal, `number` is the reasons' base less `low`, and they need the `details`.
    """

    ground: Ground
    bundles: Partition
    number: int = 0
    details: tuple[int, ...] = ()


def grounds_of(size: Size) -> list[Ground]:
    """The grounds that are sound for the size's order and goal."""
    if size.order in (Order.PLAIN_LEXIMIN, Order.PLAIN_LEXIMIN_PLUS):
        return [Ground.OUTRANKS, Ground.MEETS]
    if size.order is Order.PLAIN_WELFARE:
        return [Ground.CUTS_MORE, Ground.OUTRANKS, Ground.MEETS]
    unsound = {
        Ground.OUTRANKS: size.order not in (Order.LEXIMIN, Order.WELFARE),
        Ground.SETTLES: size.efficiency == LEXIMIN,
        Ground.CUTS_MORE: True,
        Ground.MEETS: True,
    }
    return [ground for ground in Ground if not unsound.get(ground)]


def moved(bundles: Partition, vertex: int, giver: int, taker: int) -> Partition:
    after = list(bundles)
    after[giver] ^= 1 << vertex
    after[taker] ^= 1 << vertex
    return tuple(after)


def single_moves(shard: SizeShard) -> Iterator[Rival]:
    """The rivals that every formula starts with."""
    bundles, grounds = shard.bundles, grounds_of(shard.size)
    for giver, taker in permutations(range(len(bundles)), 2):
        ground = Ground.LIFTS if taker == POOREST else Ground.OUTRANKS
        if giver != POOREST and ground in grounds and shard.shape[giver] > 1:
            for vertex in members(bundles[giver]):
                yield Rival(ground, moved(bundles, vertex, giver, taker), taker)


def require_sound(graph: UnknownGraph, size: Size, rival: Rival) -> None:
    """Raise `CheckError` unless the rival is of a form that its ground speaks of."""
    ground, bundles, number, details = rival
    held = sorted(vertex for bundle in bundles for vertex in members(bundle))
    if len(bundles) != size.agents or min(bundles) <= 0 or held != members(graph.everything):
        raise CheckError(f"a rival is no allocation among {size.agents} agents")
    if ground not in grounds_of(size):
        raise CheckError(f"no rival {ground} in the {size.order} order for {size.goal}")
    if ground is not Ground.MEETS and (details or number < 0):
        raise CheckError(f"a rival that {ground} states numbers that it has no use for")
    if ground not in (Ground.SETTLES, Ground.MEETS) and number >= size.agents:
        raise CheckError(f"a rival singles out agent {number}, of {size.agents}")
    if ground is Ground.SHRINKS:
        part, violator = bundles[number], graph.bundles[VIOLATOR]
        if graph.bundles[POOREST] not in bundles or part == violator or part & ~violator:
            raise CheckError("a rival must keep the poorest bundle and a part of the violator")


def forbid(graph: UnknownGraph, size: Size, rival: Rival) -> None:
    """Require that the conditions of the rival's ground do not all hold."""
    require_sound(graph, size, rival)
    graph.formula.add(*[-condition for condition in _conditions(graph, size, rival)])


def _conditions(graph: UnknownGraph, size: Size, rival: Rival) -> list[int]:
    ground, bundles, number, _ = rival
    match ground:
        case Ground.LIFTS:
            was_poorest = graph.excess(graph.bundles[number]).at_most(0)
            return [was_poorest, graph.lead(bundles[number])[1], *_keeps_floor(graph, bundles)]
        case Ground.OUTRANKS if size.order is Order.WELFARE:
            return [*_keeps_floor(graph, bundles), graph.extra_cut(bundles)[1]]
        case Ground.OUTRANKS:
            return wins_leximin(graph, size, bundles, number)
        case Ground.SHRINKS:
            return [*as_great(graph, size.order, bundles), graph.lead(bundles[number])[1]]
        case Ground.TIES:
            return [*as_great(graph, size.order, bundles), *_fair(graph, bundles, 0)]
        case Ground.SETTLES if size.efficiency == PO:
            return [*no_edge_inside(graph, bundles), *_fair(graph, bundles, number)]
        case Ground.SETTLES:
            stable = _stable(graph, bundles, strictly=size.efficiency == TS)
            return [*stable, *_fair(graph, bundles, number)]
    raise CheckError(f"lemma 5 has no ground {ground}")


def _changed(graph: UnknownGraph, bundles: Partition) -> list[tuple[int, int]]:
    return [(agent, new) for agent, new in enumerate(bundles) if new != graph.bundles[agent]]


def _keeps_floor(graph: UnknownGraph, bundles: Partition) -> list[int]:
    """No agent falls below `low`, and none falls to it."""
    conditions = []
    for agent, bundle in _changed(graph, bundles):
        lead, was_poorest = graph.lead(bundle), graph.excess(graph.bundles[agent]).at_most(0)
        if agent == POOREST:
            conditions.append(lead[0])
        elif was_poorest == FALSE:
            conditions.append(lead[1])
        else:
            conditions.append(any_of(graph.formula, [(lead[1],), (was_poorest, lead[0])]))
    return conditions


def wins_leximin(graph: UnknownGraph, size: Size, bundles: Partition, winner: int) -> list[int]:
    """The winner rises in rank, and any agent who falls stays above where the winner was.

    A bundle's rank is its value, and in leximin++ then its size.
    """

    def extra_vertices(bundle: int, agent: int) -> int:
        return bundle.bit_count() - graph.bundles[agent].bit_count() if size.ranks_by_size else 0

    def is_above(bundle: int, agent: int) -> int:
        return graph.lead(bundle, agent)[0 if extra_vertices(bundle, agent) > 0 else 1]

    def is_not_below(bundle: int, agent: int) -> int:
        return graph.lead(bundle, agent)[0 if extra_vertices(bundle, agent) >= 0 else 1]

    conditions = [is_above(bundles[winner], winner)]
    for agent, bundle in _changed(graph, bundles):
        if agent == POOREST != winner:
            conditions.append(is_not_below(bundle, agent))
        elif agent != winner:
            options = [(is_above(bundle, winner),), (is_not_below(bundle, agent),)]
            conditions.append(any_of(graph.formula, options))
    return conditions


def as_great(graph: UnknownGraph, order: Order, bundles: Partition) -> list[int]:
    if order is Order.LEXIMIN:
        return [graph.lead(bundle, agent)[0] for agent, bundle in _changed(graph, bundles)]
    if order is Order.WELFARE:
        return [*_keeps_floor(graph, bundles), graph.extra_cut(bundles)[0]]
    return [*_keeps_floor(graph, bundles), *_stable(graph, bundles, strictly=order is Order.TS)]


def _stable(graph: UnknownGraph, bundles: Partition, *, strictly: bool) -> list[int]:
    """Own gains of at least 1 make an allocation TS, and of at least 0 wTS."""
    least = 1 if strictly else 0
    return [graph.gain(vertex, bundle)[least] for bundle in bundles for vertex in members(bundle)]


def no_edge_inside(graph: UnknownGraph, bundles: Partition) -> list[int]:
    return [-graph.edge[pair] for bundle in bundles for pair in combinations(members(bundle), 2)]


def _fair(graph: UnknownGraph, bundles: Partition, fall: int) -> list[int]:
    """Each bundle is worth `low` - `fall` or more, and no more than that without some vertex."""
    conditions = [graph.lead(bundle)[-fall] for bundle in bundles]
    for bundle in bundles:
        if bundle.bit_count() > 1:
            rests = [graph.lead(bundle ^ 1 << vertex) for vertex in members(bundle)]
            conditions.append(any_of(graph.formula, [(rest.at_most(-fall),) for rest in rests]))
    return conditions
