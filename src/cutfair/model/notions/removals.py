"""EF2, EF3 and so on: envy up to several vertices."""

from dataclasses import dataclass
from functools import cache, partial
from itertools import combinations

from cutfair.model.allocation import Allocation, Bundle, bundle_text, gain, values
from cutfair.model.deadline import NEVER, Deadline
from cutfair.model.graph import Graph
from cutfair.model.notions.notion import Notion
from cutfair.model.notions.reasons import Condition, Terms, all_of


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
