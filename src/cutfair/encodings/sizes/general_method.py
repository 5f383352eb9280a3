"""The method for any goal. It knows of a notion only the reason that the notion gives.

The chosen allocation is a greatest one in a plain order. On a witness no allocation is greater, and
none meets the goal. That the chosen one misses the goal is the case of a rival that moves nothing.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import permutations
from typing import Literal

from cutfair.encodings.formula import FALSE, TRUE
from cutfair.encodings.sizes.greatest import require_double_counts, require_sorted
from cutfair.encodings.sizes.own_reasons import replay
from cutfair.encodings.sizes.rivals import (
    Ground,
    Partition,
    Rival,
    as_great,
    grounds_of,
    moved,
    no_edge_inside,
    require_sound,
    wins_leximin,
)
from cutfair.encodings.sizes.shards import Order, Size, SizeShard
from cutfair.encodings.sizes.unknown_graph import UnknownGraph, members
from cutfair.model.allocation import Bundle
from cutfair.model.errors import CheckError
from cutfair.model.notions.notion import ALWAYS, Condition, all_of

_NEVER: Condition = (FALSE,)


def require_poorest_first(graph: UnknownGraph, size: Size) -> None:
    """The first bundle is a poorest one: the largest of them, or in leximin++ the smallest."""
    poorest, *others = graph.bundles
    for other in others:
        extra = other.bit_count() - poorest.bit_count()
        would_be_first = extra < 0 if size.ranks_by_size else extra > 0
        graph.excess(other).require_at_least(1 if would_be_first else 0)


def require_efficient(graph: UnknownGraph, size: Size) -> None:
    """No vertex is isolated. An allocation that is greatest of all is PO, and so TS.

    If sizes count it is only wTS, since a vertex of no gain still raises its bundle's rank.
    """
    least_gain = 0 if size.agents == 2 or size.ranks_by_size else 1
    for bundle in graph.bundles:
        for vertex in members(bundle):
            if size.has_every_shape:
                graph.neighbours(vertex, graph.everything ^ bundle).require_at_least(1)
                graph.gain(vertex, bundle).require_at_least(least_gain)
            else:
                graph.neighbours(vertex, graph.everything).require_at_least(1)


def require_all_edges_cut(graph: UnknownGraph, size: Size) -> None:
    """On a bipartite graph, an allocation of the greatest welfare is a proper colouring."""
    if size.is_greatest_by("welfare") and size.graph_class.is_two_colourable:
        for bundle in graph.bundles:
            for vertex in members(bundle):
                graph.neighbours(vertex, bundle).require_at_most(0)


CONSTRAINTS = (
    require_all_edges_cut,
    require_efficient,
    require_double_counts,
    require_poorest_first,
    require_sorted,
)


def single_moves(shard: SizeShard) -> Iterator[Rival]:
    """The rivals that every formula starts with."""
    size, bundles = shard.size, shard.bundles
    ground = Ground.CUTS_MORE if Ground.CUTS_MORE in grounds_of(size) else Ground.OUTRANKS
    for giver, taker in permutations(range(size.agents), 2):
        # The poorest agent mostly loses by giving a vertex away, so that such a rival is idle.
        if ground is Ground.CUTS_MORE or giver > 0:
            for vertex in members(bundles[giver]):
                after = moved(bundles, vertex, giver, taker)
                if size.has_shape_of(after):
                    yield Rival(ground, after, taker if ground is Ground.OUTRANKS else 0)


def forbid(graph: UnknownGraph, size: Size, rival: Rival) -> None:
    """Require that the conditions of the rival's ground do not all hold."""
    require_sound(graph, size, rival)
    graph.formula.add(*[-condition for condition in conditions_of(graph, size, rival)])


def conditions_of(graph: UnknownGraph, size: Size, rival: Rival) -> Condition:
    if rival.ground is Ground.MEETS:
        return _meets(graph, size, rival)
    if not size.has_shape_of(rival.bundles):
        raise CheckError("a greater rival has a shape that the order leaves out")
    if rival.ground is Ground.CUTS_MORE:
        return (graph.extra_cut(rival.bundles)[1],)
    wins = tuple(wins_leximin(graph, size, rival.bundles, rival.number))
    if size.order is Order.PLAIN_WELFARE:
        return graph.extra_cut(rival.bundles)[0], *wins
    return wins


def _meets(graph: UnknownGraph, size: Size, rival: Rival) -> Condition:
    """The details are a slack for each built-in notion, and then those for the user's notions."""
    terms, notions = UnknownTerms(graph, size, rival.bundles, rival.number), size.built_in_notions
    slacks, rest = rival.details[: len(notions)], rival.details[len(notions) :]
    if len(slacks) < len(notions) or any(not 0 <= slack <= len(graph.pairs) for slack in slacks):
        raise CheckError(f"a rival that meets {size.goal} needs a slack for each built-in notion")
    conditions = [terms.value_at_least(bundle) for bundle in terms.bundles]
    for notion, slack in zip(notions, slacks, strict=True):
        conditions.append(notion.met_because(terms, slack))
    if size.goal.functions:
        conditions.append(_own_notions_hold(graph, size, terms, rest))
    elif rest:
        raise CheckError(f"a rival states more numbers than {size.goal} has notions")
    return all_of(conditions)


def _own_notions_hold(
    graph: UnknownGraph, size: Size, terms: "UnknownTerms", details: tuple[int, ...]
) -> Condition:
    """The details are the order in which the functions get the bundles, and what they read."""
    seats, stated = details[: size.agents], details[size.agents :]
    if sorted(seats) != list(range(size.agents)) or not stated:
        raise CheckError("a rival lacks the order of the agents, or the values that were read")
    allocation = tuple(terms.bundles[agent] for agent in seats)
    leads, lows = replay(size.goal.functions, allocation, stated, graph.low.most)
    conditions = [graph.low[lows[0]], graph.low.at_most(lows[-1])]
    for vertices, lead in leads.items():
        quantity = graph.lead(_mask(vertices))
        conditions += [quantity[lead], quantity.at_most(lead)]
    return tuple(conditions)


@lru_cache(maxsize=2**16)
def _mask(vertices: Bundle) -> int:
    return sum(1 << vertex for vertex in vertices)


class UnknownTerms:
    """The terms of `model.notions.reasons`, for a rival whose base is `low` + `offset`."""

    def __init__(self, graph: UnknownGraph, size: Size, rival: Partition, offset: int) -> None:
        self._graph, self._size, self._rival, self._offset = graph, size, rival, offset
        self.bundles = tuple(frozenset(members(bundle)) for bundle in rival)

    def value_at_most(self, vertices: Bundle, extra: int = 0) -> Condition:
        return (self._graph.lead(_mask(vertices)).at_most(self._offset + extra),)

    def value_at_least(self, vertices: Bundle, extra: int = 0) -> Condition:
        return (self._graph.lead(_mask(vertices))[self._offset + extra],)

    def gain_at_most(self, bundle: Bundle, vertex: int, amount: int) -> Condition:
        return (self._graph.gain(vertex, _mask(bundle)).at_most(amount),)

    def gain_at_least(self, bundle: Bundle, vertex: int, amount: int) -> Condition:
        return (self._graph.gain(vertex, _mask(bundle))[amount],)

    def base_at_least(self, amount: int) -> Condition:
        return (self._graph.low[amount - self._offset],)

    def cuts_every_edge(self) -> Condition:
        return tuple(no_edge_inside(self._graph, self._rival))

    def is_best(self, merit: Literal["welfare", "leximin"]) -> Condition:
        if not self._size.is_greatest_by(merit):
            return _NEVER
        if merit == "welfare":
            return (self._graph.extra_cut(self._rival)[0],)
        return tuple(as_great(self._graph, Order.LEXIMIN, self._rival))

    def maximin_at_most(self, extra: int) -> Condition:
        graph, agents, above_low = self._graph, self._size.agents, self._offset + extra
        if self._size.has_greatest_low:
            return ALWAYS if above_low >= 0 else _NEVER
        if not self._size.is_greatest_by("welfare"):
            return _NEVER
        # No partition's least value is above the mean of the greatest welfare.
        return (graph.total_excess().at_most(agents * above_low + agents - 1),)

    def any_of(self, options: Iterable[Condition]) -> Condition:
        possible = []
        for option in options:
            self._graph.require_room()
            if FALSE not in option:
                possible.append(tuple([literal for literal in option if literal != TRUE]))
                if not possible[-1]:
                    return ALWAYS
        return possible[0] if len(possible) == 1 else (self._graph.any_of(tuple(possible)),)
