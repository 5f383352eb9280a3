"""Notions that compare with every partition, even one that leaves a bundle empty."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from math import prod
from typing import Any, Literal

from cutfair.model.allocation import (
    Allocation,
    bundle_text,
    partitions,
    value,
    values,
    values_in_units,
)
from cutfair.model.graph import Graph, amount_text
from cutfair.model.limits import NEVER, Deadline
from cutfair.model.notions.notion import Condition, Notion, Terms, all_of, tolerates
from cutfair.model.notions.transfers import TS

Merit = Literal["welfare", "least", "leximin", "nash"]
# Ways to rank lists of values: the greater result is the better.
MERITS: dict[Merit, Callable[[Sequence[Any]], list[Any]]] = {
    "welfare": lambda worth: [sum(worth)],
    "least": lambda worth: [min(worth)],
    "leximin": sorted,
    "nash": lambda worth: [prod(worth)],
}
_MERIT_WORDS = {
    "welfare": "welfare",
    "least": "the least value",
    "leximin": "the sorted values",
    "nash": "the product",
}


@dataclass(frozen=True)
class BetterPartition:
    """A better partition: one that dominates, agent by agent, or else has more of a merit."""

    allocation: Allocation
    merit: Merit | None = None

    def explain(self, graph: Graph, allocation: Allocation) -> str:
        bundles = " ".join(bundle_text(graph, bundle) for bundle in self.allocation)
        pair = [values_in_units(graph, shares) for shares in (self.allocation, allocation)]
        if self.merit:
            more, less = (" ".join(map(amount_text, MERITS[self.merit](row))) for row in pair)
            return f"{bundles} has {_MERIT_WORDS[self.merit]} {more}, against {less}"
        better, worth = (", ".join(map(amount_text, row)) for row in pair)
        return f"{bundles} dominates it, with values [{better}] against [{worth}]"


def dominates(better: Sequence[int], worse: Sequence[int]) -> bool:
    """Whether each agent has as much in `better` as in `worse`, and one has more."""
    pairs = zip(better, worse, strict=True)
    return sum(better) > sum(worse) and all(new >= old for new, old in pairs)


def poorest_to_poorest(graph: Graph, partition: Allocation, worth: Sequence[int]) -> Allocation:
    """The partition's bundles, handed out in the order of what the agents now have."""
    by_value = sorted(partition, key=partial(value, graph))
    ranking = sorted(range(len(worth)), key=worth.__getitem__)
    return tuple(by_value[ranking.index(agent)] for agent in range(len(worth)))


@lru_cache(maxsize=8)
def _partitions_by_values(
    graph: Graph, agents: int, deadline: Deadline
) -> dict[tuple[int, ...], Allocation]:
    """One partition for each list of values that occurs, poorest bundle first; best sum first."""
    by_values: dict[tuple[int, ...], Allocation] = {}
    value_of = lru_cache(maxsize=1024)(partial(value, graph))
    for partition in partitions(graph.order, agents, allow_empty=True):
        deadline.check()
        worth = list(map(value_of, partition))
        if (ascending := tuple(sorted(worth))) not in by_values:
            ranking = sorted(range(agents), key=worth.__getitem__)
            by_values[ascending] = tuple(partition[agent] for agent in ranking)
    return dict(sorted(by_values.items(), key=lambda entry: -sum(entry[0])))


def po_violation(
    graph: Graph, allocation: Allocation, deadline: Deadline = NEVER
) -> BetterPartition | None:
    """PO: no partition gives every agent as much and one agent more.

    A partition's bundles can go to any agents; if any matching dominates, poorest to poorest does.

    Source: Hosseini, Pathak and Zhou, section 2.
    """
    worth = values(graph, allocation)
    ascending = sorted(worth)
    for other_worth, other in _partitions_by_values(graph, len(allocation), deadline).items():
        if dominates(other_worth, ascending):
            return BetterPartition(poorest_to_poorest(graph, other, worth))
    return None


def so_violation(
    graph: Graph, allocation: Allocation, deadline: Deadline = NEVER
) -> BetterPartition | None:
    """SO: the sum of the values is the greatest possible.

    Source: Hosseini, Pathak and Zhou, section 2.
    """
    return _better(graph, allocation, "welfare", deadline)


def mms_violation(
    graph: Graph, allocation: Allocation, deadline: Deadline = NEVER, alpha: Fraction = Fraction(1)
) -> BetterPartition | None:
    """MMS: the least value is the greatest possible.

    For a-MMS, it is at least a times that.

    Source: second-hand: the maximin share of Budish (2011), for agents who value alike.
    """
    better = _better(graph, allocation, "least", deadline)
    if better and alpha * min(values(graph, better.allocation)) > min(values(graph, allocation)):
        return better
    return None


def leximin_violation(
    graph: Graph, allocation: Allocation, deadline: Deadline = NEVER
) -> BetterPartition | None:
    """LEXIMIN: the values, in ascending order, are lexicographically the greatest possible.

    Source: Hosseini, Pathak and Zhou, before Proposition 4.
    """
    return _better(graph, allocation, "leximin", deadline)


def mnw_violation(
    graph: Graph, allocation: Allocation, deadline: Deadline = NEVER
) -> BetterPartition | None:
    """MNW: the product of the values is the greatest possible.

    Source: maximum Nash welfare, as in the appendix of Hosseini, Pathak and Zhou.
    """
    return _better(graph, allocation, "nash", deadline)


def _better(
    graph: Graph, allocation: Allocation, merit: Merit, deadline: Deadline
) -> BetterPartition | None:
    by_values, rank = _partitions_by_values(graph, len(allocation), deadline), MERITS[merit]
    best = max(by_values, key=rank)
    return (
        BetterPartition(by_values[best], merit)
        if rank(best) > rank(values(graph, allocation))
        else None
    )


def so_reason(terms: Terms, slack: int) -> Condition:
    return terms.any_of([terms.is_best("welfare"), terms.cuts_every_edge()])


def leximin_reason(terms: Terms, slack: int) -> Condition:
    return terms.is_best("leximin")


def po_reason(terms: Terms, slack: int) -> Condition:
    """An allocation can be PO without this. That only leaves `prove` more candidates."""
    return terms.any_of([leximin_reason(terms, slack), so_reason(terms, slack)])


def mms_reason(terms: Terms, slack: int, alpha: Fraction) -> Condition:
    """`slack` is how far the greatest least value may lie above the base."""
    return all_of([terms.maximin_at_most(slack), tolerates(terms, alpha, slack)])


PO = Notion("PO", po_violation, "efficiency", weaker=(TS,), is_global=True, reason=po_reason)
SO = Notion("SO", so_violation, "efficiency", weaker=(PO,), is_global=True, reason=so_reason)
MMS = Notion("MMS", mms_violation, is_global=True, takes_factor=True, reason=mms_reason)
LEXIMIN = Notion(
    "LEXIMIN",
    leximin_violation,
    "efficiency",
    weaker=(PO, MMS),
    is_global=True,
    reason=leximin_reason,
)
# It implies nothing: with too many isolated vertices every product is 0, and all are MNW.
MNW = Notion("MNW", mnw_violation, "efficiency", is_global=True)

# The merit in which each of these asks for the best.
MERIT_OF: dict[Notion, Merit] = {SO: "welfare", MMS: "least", LEXIMIN: "leximin", MNW: "nash"}
