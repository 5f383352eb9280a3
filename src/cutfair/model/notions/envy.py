"""Envy-freeness and its relaxations, straight from their definitions."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, partial
from itertools import combinations

from cutfair.model.allocation import Allocation, Bundle, bundle_text, gain, values
from cutfair.model.graph import Graph
from cutfair.model.limits import NEVER, Deadline
from cutfair.model.notions.chores import EFX00
from cutfair.model.notions.notion import (
    Condition,
    Notion,
    Terms,
    all_of,
    excesses,
    goods_reach,
    tolerates,
)


@dataclass(frozen=True)
class Envy:
    """Agent `envious` holds a least-valued bundle, and bundle `envied` is worth too much.

    `vertex` is the removal that falls short, and `remainder` what the envied bundle is worth
    after it: the best removal for EF1, one that lowers the value too little for EFX, and no
    removal for EF. `is_best` says which of the first two it is.
    """

    envious: int
    envied: int
    vertex: int | None
    remainder: int
    is_best: bool = field(default=True, compare=False, repr=False)

    def explain(self, graph: Graph, allocation: Allocation) -> str:
        worth = list(map(graph.in_words, values(graph, allocation)))
        envied = bundle_text(graph, allocation[self.envied])
        text = (
            f"agent {self.envious + 1}, with {worth[self.envious]}, envies agent "
            f"{self.envied + 1}'s {envied}, worth {worth[self.envied]}"
        )
        if self.vertex is None:
            return text
        removal = f"{graph.names[self.vertex]}{', its best removal,' if self.is_best else ''}"
        return f"{text}; without {removal} it is still worth {graph.in_words(self.remainder)}"


def _envied(graph: Graph, allocation: Allocation) -> Iterator[tuple[int, Envy]]:
    """The least value, with the plain envy towards each bundle that is worth more."""
    worth = values(graph, allocation)
    low = min(worth)
    for agent, amount in enumerate(worth):
        if amount > low:
            yield low, Envy(worth.index(low), agent, None, amount)


def _removals(graph: Graph, allocation: Allocation, envy: Envy) -> Iterator[Envy]:
    """The same envy after taking each vertex in turn out of the envied bundle."""
    bundle = allocation[envy.envied]
    for vertex in sorted(bundle):
        remainder = envy.remainder - gain(graph, bundle, vertex)
        yield Envy(envy.envious, envy.envied, vertex, remainder)


def _best_removal(graph: Graph, allocation: Allocation, envy: Envy) -> Envy:
    return min(_removals(graph, allocation, envy), key=lambda removal: removal.remainder)


def ef_violation(graph: Graph, allocation: Allocation) -> Envy | None:
    """EF: all bundles have the same value.

    Source: Hosseini, Pathak and Zhou, section 2.
    """
    return next((envy for _, envy in _envied(graph, allocation)), None)


def ef1_violation(
    graph: Graph, allocation: Allocation, alpha: Fraction = Fraction(1)
) -> Envy | None:
    """EF1: each bundle worth more than the least one has a vertex without which it is not.

    For a-EF1, what remains is first scaled by a, an exact fraction in (0, 1].

    Source: Hosseini, Pathak and Zhou, section 2.

    >>> star = Graph.from_edges(5, [(0, leaf) for leaf in range(1, 5)])
    >>> ef1_violation(star, (frozenset({0}), frozenset({1}), frozenset({2, 3, 4})))
    Envy(envious=1, envied=2, vertex=2, remainder=2)
    """
    worth = values(graph, allocation)
    low = min(worth)
    for agent, bundle in enumerate(allocation):
        if worth[agent] == low:
            continue
        for vertex in bundle:
            remainder = worth[agent] - gain(graph, bundle, vertex)
            if remainder <= low or alpha.numerator * remainder <= alpha.denominator * low:
                break
        else:
            envy = Envy(worth.index(low), agent, None, worth[agent])
            return _best_removal(graph, allocation, envy)
    return None


def efx_violation(
    graph: Graph, allocation: Allocation, alpha: Fraction = Fraction(1)
) -> Envy | None:
    """EFX: EF1 holds, and each removal that lowers an envied bundle ends the envy towards it.

    For a-EFX, a-EF1 holds, and what remains after each such removal is first scaled by a.

    Source: cutfair's own variant; the paper defines no EFX.
    """
    if envy_up_to_one := ef1_violation(graph, allocation, alpha):
        return replace(envy_up_to_one, is_best=False)
    for low, envy in _envied(graph, allocation):
        for removal in _removals(graph, allocation, envy):
            if removal.remainder < envy.remainder and alpha * removal.remainder > low:
                return replace(removal, is_best=False)
    return None


def ef1_factor(graph: Graph, allocation: Allocation) -> Fraction:
    """The greatest a <= 1 for which the allocation is a-EF1; 0 if there is none."""
    factor = Fraction(1)
    for low, envy in _envied(graph, allocation):
        remainder = _best_removal(graph, allocation, envy).remainder
        if remainder > low:
            factor = min(factor, Fraction(low, remainder))
    return factor


def efx_factor(graph: Graph, allocation: Allocation) -> Fraction:
    """The same for a-EFX."""
    factor = ef1_factor(graph, allocation)
    for low, envy in _envied(graph, allocation):
        for removal in _removals(graph, allocation, envy):
            if low < removal.remainder < envy.remainder:
                factor = min(factor, Fraction(low, removal.remainder))
    return factor


def factor_above(factor: Fraction, most: int) -> Fraction:
    """The least fraction above this one with a denominator up to `most`, as its own is.

    >>> str(factor_above(Fraction(3, 5), 8))
    '5/8'
    """
    # Neighbours p/q < r/s in a Farey sequence have rq - ps = 1, with s as large as it can be.
    top, bottom = factor.as_integer_ratio()
    below = most - (most + pow(top, -1, bottom)) % bottom
    return Fraction((top * below + 1) // bottom, below)


def next_factor(graph: Graph, factor: Fraction) -> Fraction:
    """No allocation has a factor between this one, a ratio of two values, and the result."""
    return factor_above(factor, max(graph.total_weight, factor.denominator))


def ef_reason(terms: Terms, slack: int) -> Condition:
    return all_of(map(terms.value_at_most, terms.bundles))


def ef1_reason(terms: Terms, slack: int, alpha: Fraction) -> Condition:
    """`slack` is how much more than the base a bundle may keep, which the factor must allow."""
    for_each = (
        terms.any_of([terms.value_at_most(bundle), _some_removal_serves(terms, bundle, slack)])
        for bundle in terms.bundles
    )
    return all_of([tolerates(terms, alpha, slack), *for_each])


def efx_reason(terms: Terms, slack: int, alpha: Fraction) -> Condition:
    """With a factor, `slack` is as for EF1. Without one, it widens the `excesses`."""
    kept = slack if alpha < 1 else 0
    greatest_gain = sum(map(len, terms.bundles))
    tried = range(1, kept + greatest_gain) if alpha < 1 else excesses(slack)

    def removals_serve(bundle: Bundle, excess: int) -> Condition:
        some = terms.any_of(terms.gain_at_least(bundle, v, excess - kept) for v in sorted(bundle))
        goods = goods_reach(terms, bundle, 1, excess - kept)
        return all_of([terms.value_at_most(bundle, excess), some, goods])

    for_each = (
        terms.any_of([terms.value_at_most(bundle), *(removals_serve(bundle, e) for e in tried)])
        for bundle in terms.bundles
    )
    return all_of([tolerates(terms, alpha, kept), *for_each])


def _some_removal_serves(terms: Terms, bundle: Bundle, slack: int) -> Condition:
    return terms.any_of(terms.value_at_most(bundle - {vertex}, slack) for vertex in sorted(bundle))


@dataclass(frozen=True)
class LastingEnvy:
    """No `removals` vertices of bundle `envied`, or fewer, end agent `envious`'s envy."""

    envious: int
    envied: int
    removals: int

    def explain(self, graph: Graph, allocation: Allocation) -> str:
        worth = list(map(graph.in_words, values(graph, allocation)))
        envied = bundle_text(graph, allocation[self.envied])
        return (
            f"agent {self.envious + 1}, with {worth[self.envious]}, envies agent "
            f"{self.envied + 1}'s {envied}, worth {worth[self.envied]}, "
            f"whichever {self.removals} or fewer of its vertices are removed"
        )


def efk_violation(
    graph: Graph, allocation: Allocation, deadline: Deadline = NEVER, *, removals: int
) -> LastingEnvy | None:
    worth = values(graph, allocation)
    low = min(worth)
    for agent, bundle in enumerate(allocation):
        if not _can_lose(graph, bundle, worth[agent] - low, removals, deadline):
            return LastingEnvy(worth.index(low), agent, removals)
    return None


def _can_lose(graph: Graph, bundle: Bundle, amount: int, removals: int, deadline: Deadline) -> bool:
    """Whether some set of at most `removals` vertices takes `amount` of the value with it."""
    if amount <= 0 or removals >= len(bundle):
        return True
    # A set takes no more than its own cut edges, so the vertices with most of those come first.
    cut = {v: (gain(graph, bundle, v) + gain(graph, frozenset(), v)) // 2 for v in bundle}
    ranked = sorted(bundle, key=lambda vertex: (-cut[vertex], vertex))
    most = [cut[vertex] for vertex in ranked]
    kept = set(bundle)
    taken: list[tuple[int, int, int]] = []  # each one's place, and the two sums before it
    place = lost = bound = 0
    while lost < amount:
        deadline.check()
        further = most[place : place + removals - len(taken)]
        if further and bound + sum(further) >= amount:
            taken.append((place, lost, bound))
            lost, bound = lost + gain(graph, kept, ranked[place]), bound + most[place]
            kept.remove(ranked[place])
        elif taken:
            place, lost, bound = taken.pop()
            kept.add(ranked[place])
        else:
            return False
        place += 1
    return True


def efk_reason(terms: Terms, slack: int, *, removals: int) -> Condition:
    """`slack` is how many vertices after the first may be removed, as the sets soon grow many."""
    most = min(removals, 1 + slack)
    return all_of(
        terms.any_of(
            terms.value_at_most(bundle.difference(removed))
            for count in range(most + 1)
            for removed in combinations(sorted(bundle), count)
        )
        for bundle in terms.bundles
        if len(bundle) > removals
    )


@cache
def envy_free_up_to(removals: int) -> Notion:
    """EFk, for k from 2 on.

    >>> envy_free_up_to(2).implies(envy_free_up_to(5))
    True
    """
    check = partial(efk_violation, removals=removals)
    check.__doc__ = (
        f"EF{removals}: each bundle worth more than the least one has at most {removals} vertices "
        "without which it is not. EF3, EF4 and so on allow more.\n\n"
        "Source: the usual widening of EF1."
    )
    reason, aliases = partial(efk_reason, removals=removals), (f"EQ{removals}",)
    return Notion(f"EF{removals}", check, removals=removals, aliases=aliases, reason=reason)


EF2 = envy_free_up_to(2)
EF1 = Notion(
    "EF1",
    ef1_violation,
    weaker=(EF2,),
    takes_factor=True,
    removals=1,
    aliases=("EQ1",),
    reason=ef1_reason,
)
EFX = Notion(
    "EFX", efx_violation, weaker=(EF1,), takes_factor=True, aliases=("EQX",), reason=efx_reason
)
EF = Notion("EF", ef_violation, weaker=(EFX, EFX00), aliases=("EQ",), reason=ef_reason)
