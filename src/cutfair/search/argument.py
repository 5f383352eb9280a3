"""Why a graph is a witness: its efficient allocations up to symmetry, each with its fault.

This takes every partition from the definitions, and so also checks the catalog that it explains.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import islice, product
from math import comb, factorial, prod
from operator import sub

from cutfair.model.allocation import Allocation, has_few_partitions, value, values
from cutfair.model.errors import CheckError, MissingFunctionError, OutOfTimeError
from cutfair.model.goals import Goal, require_meets
from cutfair.model.graph import Graph
from cutfair.model.graph6 import to_graph6
from cutfair.model.limits import Deadline
from cutfair.model.notions import EF1, PO, Notion
from cutfair.model.notions.envy import ef1_factor
from cutfair.model.notions.notion import Violation
from cutfair.model.notions.optimality import MERIT_OF, MERITS, dominates
from cutfair.search.canonical import canonical_graph6
from cutfair.search.core import MAX_VERTICES
from cutfair.search.engines import native

MOST_PARTITIONS = 120_000
MOST_EFFICIENT = 2_000

# Twins are interchangeable, so a bundle is how many vertices it takes from each class.
Share = tuple[int, ...]
Split = tuple[Share, ...]
_SECONDS = 2


@dataclass(frozen=True)
class Case:
    """An efficient allocation, poorest bundle first, that stands for `count` symmetric ones.

    `envy` is how it fails the rest of the goal.
    """

    allocation: Allocation
    values: tuple[int, ...]
    count: int
    envy: Violation


@dataclass(frozen=True)
class Argument:
    """Every allocation with the goal's premise is one of the `cases`, which come fairest first."""

    graph: Graph
    agents: int
    goal: Goal
    cases: tuple[Case, ...]


def explain(graph: Graph, agents: int, goal: Goal) -> Argument | None:
    """None if the argument is too long, needs a function that is not here, or has weights.

    Raises `CheckError` if the graph is no witness.

    >>> from cutfair.model.graph6 import from_graph6
    >>> argument = explain(from_graph6("DFw"), 3, Goal.parse("EF1+TS"))
    >>> [(case.values, case.count) for case in argument.cases]
    [((3, 3, 6), 1), ((2, 4, 6), 3)]
    """
    if graph.is_weighted:
        return None
    kinds = _efficient_kinds(Graph.from_edges(graph.order, graph.edges), agents, goal.premise)
    if kinds is None or _needs_all_partitions(graph, agents, goal):
        return None
    cases = []
    for allocation, count in kinds:
        try:
            envy = goal.without(goal.premise).violation_in_every_order(graph, allocation)
        except MissingFunctionError:
            return None
        if envy is None:
            raise CheckError(
                f"{to_graph6(graph)} is no witness for {goal} and {agents} agents: "
                f"the bundles {[sorted(bundle) for bundle in allocation]} meet the goal"
            )
        cases.append(Case(allocation, tuple(values(graph, allocation)), count, envy))
    return Argument(graph, agents, goal, tuple(cases))


def is_witness(graph: Graph, agents: int, goal: Goal, deadline: Deadline) -> bool | None:
    """From the definitions and no engine; None if there are too many partitions up to twins."""
    splits = _all_splits(graph, agents)
    if splits is None or _needs_all_partitions(graph, agents, goal):
        return None
    rest = goal.without(goal.premise)
    for split in _efficient_splits(graph, splits, goal.premise):
        deadline.check()
        if rest.meeting_order(graph, _allocation(graph, split), deadline):
            return False
    return True


def _needs_all_partitions(graph: Graph, agents: int, goal: Goal) -> bool:
    """A second global notion has only its own check, which knows nothing of twins."""
    has_second = any(notion.is_global for notion in goal.without(goal.premise).notions)
    return has_second and not has_few_partitions(graph.order, agents)


def _all_splits(graph: Graph, agents: int) -> list[Split] | None:
    sizes = tuple(map(len, graph.twin_classes))
    if _estimate_splits(sizes, agents) > MOST_PARTITIONS:
        return None
    splits = list(islice(_splits(sizes, agents, sizes), MOST_PARTITIONS + 1))
    return splits if len(splits) <= MOST_PARTITIONS else None


@lru_cache(maxsize=64)
def _efficient_kinds(
    graph: Graph, agents: int, notion: Notion | None
) -> list[tuple[Allocation, int]] | None:
    if graph.isolated or graph.order + agents + 2 > MAX_VERTICES:
        return None
    if (splits := _all_splits(graph, agents)) is None:
        return None
    sizes = tuple(map(len, graph.twin_classes))
    kinds: dict[str, tuple[Allocation, int]] = {}
    for number, split in enumerate(_efficient_splits(graph, splits, notion)):
        if number == MOST_EFFICIENT:
            return None
        bundles = sorted(_allocation(graph, split), key=lambda bundle: value(graph, bundle))
        kind = _kind(graph, tuple(bundles))
        first, count = kinds.get(kind, (tuple(bundles), 0))
        kinds[kind] = first, count + _allocations_in(split, sizes)

    def unfairness(entry: tuple[Allocation, int]) -> tuple[object, ...]:
        worth = values(graph, entry[0])
        return -ef1_factor(graph, entry[0]), worth[-1] - worth[0], [-amount for amount in worth]

    return sorted(kinds.values(), key=unfairness)


def _estimate_splits(sizes: Share, agents: int) -> int:
    """Exact for a graph without twins, and too low for the others."""

    def ways(bundles: int) -> int:
        return prod(comb(size + bundles - 1, size) for size in sizes)

    def onto(bundles: int) -> int:
        terms = ((-1) ** (bundles - k) * comb(bundles, k) * ways(k) for k in range(1, bundles + 1))
        return sum(terms)

    return sum(onto(bundles) // factorial(bundles) for bundles in range(1, agents + 1))


def _splits(left: Share, agents: int, ceiling: Share) -> Iterator[Split]:
    """Each way to share out what is left, once: shares descend, and may be empty."""
    if agents == 1 or not any(left):
        if left <= ceiling:
            yield (left,) * agents
        return
    first = next(place for place, size in enumerate(left) if size)
    choices = [range(size, -1, -1) for size in left]
    choices[first] = range(left[first], (left[first] - 1) // agents, -1)
    for share in product(*choices):
        if share <= ceiling:
            for rest in _splits(tuple(map(sub, left, share)), agents - 1, share):
                yield share, *rest


def _efficient_splits(graph: Graph, splits: list[Split], notion: Notion | None) -> Iterator[Split]:
    if notion not in (PO, *MERIT_OF):
        efficient = Goal(notion)
        for split in splits:
            if any(split[-1]) and not efficient.violation(graph, _allocation(graph, split)):
                yield split
        return

    @cache
    def worth_of(share: Share) -> int:
        return value(graph, _allocation(graph, (share,))[0])

    by_worth: dict[tuple[int, ...], list[Split]] = {}
    for split in splits:
        by_worth.setdefault(tuple(sorted(map(worth_of, split))), []).append(split)
    for worth in _best_values(sorted(by_worth, key=sum, reverse=True), notion):
        yield from (split for split in by_worth[worth] if any(split[-1]))


def _best_values(lists: list[tuple[int, ...]], notion: Notion) -> list[tuple[int, ...]]:
    """Those that a global notion admits. The lists come greatest sum first."""
    if notion in MERIT_OF:
        rank = MERITS[MERIT_OF[notion]]
        best = max(map(rank, lists))
        return [worth for worth in lists if rank(worth) == best]
    front: list[tuple[int, ...]] = []
    for worth in lists:
        if not any(dominates(better, worth) for better in front):
            front.append(worth)
    return front


def _allocation(graph: Graph, split: Split) -> Allocation:
    supplies = [iter(twins) for twins in graph.twin_classes]
    return tuple(
        frozenset(
            next(supply) for supply, size in zip(supplies, share, strict=True) for _ in range(size)
        )
        for share in split
    )


def _allocations_in(split: Split, sizes: Share) -> int:
    repeats = [*(size for share in split for size in share), *Counter(split).values()]
    return prod(map(factorial, sizes)) // prod(map(factorial, repeats))


def _kind(graph: Graph, allocation: Allocation) -> str:
    """Equal exactly for allocations that a symmetry of the graph maps to each other.

    Each bundle gets a vertex, joined to its members and to a hub. The hub has the only leaf,
    so no isomorphism confuses the new vertices with the old.
    """
    hub = graph.order + len(allocation)
    edges = [*graph.edges, (hub, hub + 1)]
    for marker, bundle in enumerate(allocation, start=graph.order):
        edges += [(marker, end) for end in (hub, *bundle)]
    return canonical_graph6(Graph.from_edges(hub + 2, edges))


def nearest_miss(
    graph: Graph, agents: int, goal: Goal, seconds: float | None = _SECONDS
) -> Allocation | None:
    """The efficient allocation that comes nearest to EF1; None if finding it takes too long."""
    if argument := explain(graph, agents, goal):
        return argument.cases[0].allocation
    try:
        alpha, allocation = native.best_alpha(graph, agents, goal.premise, Deadline.after(seconds))
    except OutOfTimeError:
        return None
    if alpha:
        require_meets(graph, allocation, agents, Goal(EF1, goal.premise, alpha=alpha))
    return allocation
