"""Finding the rival or the obstruction that rules out a solver's graph, and many like it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import combinations, permutations
from math import ceil
from typing import TYPE_CHECKING, Literal, NamedTuple

from cutfair.encodings.formula import FALSE
from cutfair.encodings.sizes.class_rules import ClassRules, Cut, Subgraph
from cutfair.encodings.sizes.own_reasons import verdict
from cutfair.encodings.sizes.rivals import Ground, Partition, Rival, grounds_of
from cutfair.encodings.sizes.shards import VIOLATOR, Order, Size, SizeShard
from cutfair.encodings.sizes.unknown_graph import members
from cutfair.model.allocation import Allocation, Bundle, gain, value
from cutfair.model.errors import FunctionError
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.limits import Deadline
from cutfair.model.notions import LEXIMIN, MMS, PO, SO, TS, Notion
from cutfair.model.notions.notion import ALWAYS, Condition
from cutfair.search.core import core, encode, limit_as_time_out
from cutfair.search.engines.listing import Lister, without_weights
from cutfair.search.sources.classes import GraphClass

if TYPE_CHECKING:
    from cutfair.search._core_portable import _Demands

# A near rival rules out more graphs, in fewer clauses. These count as extra distance.
_HANDICAPS = {
    Ground.LIFTS: 0,
    Ground.OUTRANKS: 1,
    Ground.SHRINKS: 1,
    Ground.TIES: 2,
    Ground.SETTLES: 2,
    Ground.CUTS_MORE: 1,
    Ground.MEETS: 4,
}
# Past this distance, one search to the end costs less than many that each go a step further.
_NEAR = 10


def _holds(is_true: bool) -> Condition:
    return ALWAYS if is_true else (FALSE,)


class KnownTerms:
    """The terms of `model.notions.notion`, where a condition that holds is `ALWAYS`.

    `had` are the chosen allocation's values, agent by agent. The base is the rival's least value.
    """

    def __init__(self, size: Size, graph: Graph, had: list[int], bundles: Allocation) -> None:
        self._size, self._graph, self._had, self.bundles = size, graph, had, bundles
        self._value = cache(partial(value, graph))
        self._worth = list(map(self._value, bundles))
        self.base = min(self._worth)

    def slack_of(self, notion: Notion) -> int | None:
        """The least with which its reason holds, if there is any."""
        most = max(*self._worth, *self._had, self.base + self._graph.order) - self.base
        slacks = range(min(most, len(self._graph.edges)) + 1)
        return next((slack for slack in slacks if notion.met_because(self, slack) == ALWAYS), None)

    def own_details(self) -> tuple[int, ...] | None:
        """An order of the agents in which the user's notions hold, `low`, and what they read."""
        goal, low, agents = self._size.goal, min(self._had), range(len(self.bundles))
        for seats in [tuple(agents)] if goal.is_symmetric else permutations(agents):
            allocation = tuple(self.bundles[agent] for agent in seats)
            read: dict[Bundle, int] = {}
            answers = partial(self._record, read)
            if all(verdict(function, allocation, answers) for function in goal.functions):
                # The notions' own check also tests, on a sample, what the user has promised.
                own = Goal(*set(goal.notions).difference(self._size.built_in_notions))
                if own.violation(self._graph, allocation) is not None:
                    raise FunctionError(f"{own} gave two answers for the same bundles and values")
                return *seats, low, *(amount - low for amount in read.values())
        return None

    def _record(self, read: dict[Bundle, int], vertices: Bundle) -> int:
        return read.setdefault(vertices, self._value(vertices))

    def value_at_most(self, vertices: Bundle, extra: int = 0) -> Condition:
        return _holds(self._value(vertices) <= self.base + extra)

    def value_at_least(self, vertices: Bundle, extra: int = 0) -> Condition:
        return _holds(self._value(vertices) >= self.base + extra)

    def gain_at_most(self, bundle: Bundle, vertex: int, amount: int) -> Condition:
        return _holds(gain(self._graph, bundle, vertex) <= amount)

    def gain_at_least(self, bundle: Bundle, vertex: int, amount: int) -> Condition:
        return _holds(gain(self._graph, bundle, vertex) >= amount)

    def base_at_least(self, amount: int) -> Condition:
        return _holds(self.base >= amount)

    def cuts_every_edge(self) -> Condition:
        return _holds(sum(self._worth) == 2 * len(self._graph.edges))

    def is_best(self, merit: Literal["welfare", "leximin"]) -> Condition:
        if not self._size.is_greatest_by(merit):
            return _holds(False)
        if merit == "welfare":
            return _holds(sum(self._worth) >= sum(self._had))
        return _holds(all(new >= old for new, old in zip(self._worth, self._had, strict=True)))

    def maximin_at_most(self, extra: int) -> Condition:
        bound = maximin_bound(self._size, self._had)
        return _holds(bound is not None and bound <= self.base + extra)

    def any_of(self, options: Iterable[Condition]) -> Condition:
        return _holds(ALWAYS in options)


def maximin_bound(size: Size, had: list[int]) -> int | None:
    """What no partition's least value passes, as far as the chosen allocation shows it."""
    if size.has_greatest_low:
        return min(had)
    return sum(had) // len(had) if size.is_greatest_by("welfare") else None


def find_rival(shard: SizeShard, graph: Graph, deadline: Deadline) -> Rival | None:
    """A near rival whose ground holds on the graph. None if no allocation at all has a ground."""
    search = RivalSearch(shard, graph, deadline)
    grounds, farthest = grounds_of(shard.size), graph.order
    near = range(2, min(_NEAR, farthest) + 1)
    tries = [(ground, reach - _HANDICAPS[ground]) for reach in near for ground in grounds]
    for ground, distance in [*tries, *[(ground, farthest) for ground in grounds]]:
        if found := search.nearest(ground, distance):
            return found
    return None


class _Limits(NamedTuple):
    """What the core asks of an allocation's values, and of the edges inside its bundles."""

    least_value: int
    most_inside: int
    least_sorted: Sequence[int] = ()


class RivalSearch:
    """On one graph. The core finds the bundles, which are then handed to the agents."""

    def __init__(self, shard: SizeShard, graph: Graph, deadline: Deadline) -> None:
        self._size, self._given, self._graph = shard.size, shard.bundles, graph
        self._graph6, self._deadline = encode(graph), deadline
        self._value = cache(partial(_cut, graph.edges))
        self._had = list(map(self._value, self._given))
        self._ranks = list(map(self._rank, self._given))
        self._meeting: dict[Partition, Rival | None] = {}

    def _rank(self, bundle: int) -> int:
        """What the order compares bundles by: the value, and then perhaps the size."""
        if self._size.ranks_by_size:
            return self._value(bundle) * self._graph.order + bundle.bit_count()
        return self._value(bundle)

    def nearest(self, ground: Ground, distance: int) -> Rival | None:
        """No allocation is farther than the number of vertices."""
        with limit_as_time_out():
            if self._size.uses_lemmas:
                found = self._nearest_by_lemma(ground, distance)
                return None if found is None else self._rival(ground, found)
            for limits in self._limits(ground):
                if (found := self._nearest_within(limits, ground, distance)) is not None:
                    return (
                        self._meets(found) if ground is Ground.MEETS else self._rival(ground, found)
                    )
        return None

    def _nearest_by_lemma(self, ground: Ground, distance: int) -> list[int] | None:
        order = _plain_efficiency(self._size) if ground is Ground.SETTLES else self._size.order
        seconds = self._deadline.remaining
        return core.nearest_rival(self._graph6, self._given, ground, order, distance, seconds)

    def _nearest_within(self, limits: _Limits, ground: Ground, distance: int) -> list[int] | None:
        size, must_meet = self._size, ground is Ground.MEETS
        return core.nearest_wanted(
            self._graph6,
            self._given,
            _demands(size.agents, Goal(*size.built_in_notions) if must_meet else Goal()),
            *limits,
            list(size.ranked_shapes or ()),
            self._further_test(ground),
            distance,
            self._deadline.remaining,
        )

    def _further_test(self, ground: Ground) -> Callable[[Sequence[int]], bool] | None:
        """What the ground asks of an allocation that is within its limits."""
        if ground is Ground.MEETS:
            return lambda found: self._meets(found) is not None
        if self._size.ranks_by_size:
            return lambda found: sorted(map(self._rank, found)) > sorted(self._ranks)
        return None

    def _limits(self, ground: Ground) -> Iterator[_Limits]:
        """Each allocation with this ground, in a plain order, is within one of these."""
        had, edges, size = sorted(self._had), len(self._graph.edges), self._size
        inside = edges - sum(had) // 2
        by_welfare = size.order is Order.PLAIN_WELFARE
        if ground is Ground.CUTS_MORE:
            yield _Limits(0, inside - 1)
        elif ground is Ground.OUTRANKS and size.ranks_by_size:
            yield _Limits(had[0], edges)
        elif ground is Ground.OUTRANKS:
            yield _Limits(had[0], inside if by_welfare else edges, [*had[:-1], had[-1] + 1])
        else:
            notions = size.goal.notions
            share = max((notion.factor for notion in notions if notion.name == MMS), default=0)
            bound = maximin_bound(size, had)
            least = 0 if bound is None else ceil(share * bound)
            if not {PO, SO, LEXIMIN}.intersection(notions):
                yield _Limits(least, edges)
            elif by_welfare:
                yield _Limits(least, inside)
            else:
                yield _Limits(had[0], edges, had)
                yield _Limits(least, 0)

    def _meets(self, partition: Sequence[int]) -> Rival | None:
        """The rival with these bundles, if each notion has a reason that holds."""
        if (key := tuple(partition)) not in self._meeting:
            self._meeting[key] = self._with_reasons(self._rival(Ground.MEETS, partition).bundles)
        return self._meeting[key]

    def _with_reasons(self, bundles: Partition) -> Rival | None:
        allocation = tuple(frozenset(members(bundle)) for bundle in bundles)
        terms = KnownTerms(self._size, self._graph, self._had, allocation)
        own = terms.own_details() if self._size.goal.functions else ()
        if own is None:
            return None
        slacks = []
        for notion in self._size.built_in_notions:
            if (slack := terms.slack_of(notion)) is None:
                return None
            slacks.append(slack)
        return Rival(Ground.MEETS, bundles, terms.base - min(self._had), (*slacks, *own))

    def _rival(self, ground: Ground, partition: Sequence[int]) -> Rival:
        """Hand the bundles to the agents so that the ground's conditions hold."""
        given, had, rank = self._given, self._ranks, self._rank
        changed = [agent for agent, bundle in enumerate(given) if bundle not in partition]
        changed.sort(key=had.__getitem__)
        new = sorted((bundle for bundle in partition if bundle not in given), key=rank)
        bundles = list(given)
        for agent, bundle in zip(changed, new, strict=True):  # poorest to poorest always serves
            bundles[agent] = bundle
        winner = next((agent for agent in changed if rank(bundles[agent]) > had[agent]), 0)
        needs = self._needs(ground, bundles, winner)
        for first, second in 2 * list(combinations(changed, 2)):
            fits = rank(bundles[first]) >= needs[second] and rank(bundles[second]) >= needs[first]
            if fits and _swap_moves_fewer(given, bundles, first, second):
                bundles[first], bundles[second] = bundles[second], bundles[first]
        if ground is Ground.SHRINKS:
            parts = [bundle for bundle in new if not bundle & ~given[VIOLATOR]]
            return Rival(ground, tuple(bundles), bundles.index(parts[-1]))
        if ground is Ground.SETTLES:
            return Rival(ground, tuple(bundles), min(self._had) - min(map(self._value, bundles)))
        return Rival(ground, tuple(bundles), winner if _has_winner(self._size.order, ground) else 0)

    def _needs(self, ground: Ground, bundles: list[int], winner: int) -> list[int]:
        """The least rank that each agent must get."""
        order, had = self._size.order, self._ranks
        if ground in (Ground.SETTLES, Ground.CUTS_MORE):
            return [0] * len(had)
        if ground is Ground.MEETS:
            return had if sorted(map(self._rank, bundles)) == sorted(had) else [0] * len(had)
        if _has_winner(order, ground):
            return [min(old + (agent == winner), had[winner] + 1) for agent, old in enumerate(had)]
        return had if order is Order.LEXIMIN else [min(old, min(had) + 1) for old in had]


def _cut(edges: Sequence[tuple[int, int]], bundle: int) -> int:
    return sum([(bundle >> u ^ bundle >> v) & 1 for u, v in edges])


@cache
def _demands(agents: int, goal: Goal) -> "_Demands":
    return without_weights(Lister.of(agents, goal, merges_twins=True).demands)


def _plain_efficiency(size: Size) -> Order:
    """The core names what a settling rival must be by an order: welfare is a proper colouring."""
    if size.efficiency == PO:
        return Order.WELFARE
    return Order.TS if size.efficiency == TS else Order.WTS


def _has_winner(order: Order, ground: Ground) -> bool:
    return ground is Ground.LIFTS or (ground is Ground.OUTRANKS and order is not Order.WELFARE)


def _swap_moves_fewer(given: Partition, bundles: list[int], first: int, second: int) -> bool:
    kept = bundles[first] & given[first] | bundles[second] & given[second]
    swapped = bundles[first] & given[second] | bundles[second] & given[first]
    return swapped.bit_count() > kept.bit_count()


def find_obstruction(rules: ClassRules, graph: Graph) -> Subgraph | Cut | None:
    """Why the graph is outside the class, given that it meets the constraints of the formula."""
    if rules.connected and len(graph.components) > 1:
        return Cut(sum(1 << vertex for vertex in min(graph.components, key=len)))
    is_obstruction = _obstruction_test(rules)
    if not is_obstruction(graph.edges):
        return None
    # The edges between vertices of high degree stay longest, as they make the shortest obstruction.
    kept = sorted(graph.edges, key=lambda edge: sum(map(graph.degree, edge)))
    for edge in list(kept):
        if is_obstruction(rest := [other for other in kept if other != edge]):
            kept = rest
    return Subgraph(Graph.from_edges(graph.order, kept))


@cache
def _obstruction_test(rules: ClassRules) -> Callable[[Sequence[tuple[int, int]]], bool]:
    """Whether some edges fail a condition on cycles or drawings, by the core's faster tests."""
    closed = GraphClass(
        forest=rules.forest, planar=rules.planar, outerplanar=rules.outerplanar, girth=rules.girth
    )

    def is_obstruction(edges: Sequence[tuple[int, int]]) -> bool:
        place = {vertex: at for at, vertex in enumerate({v for edge in edges for v in edge})}
        part = Graph.from_edges(len(place), [(place[u], place[v]) for u, v in edges])
        return not closed.contains(part)

    return (lambda edges: False) if closed == GraphClass() else is_obstruction
