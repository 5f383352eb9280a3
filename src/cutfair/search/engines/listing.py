"""The native engine for any goal: the core lists allocations, and Python checks what it cannot.

The core knows every built-in notion, and lists each allocation that meets them all, a page at a
time. Any other notion is asked only about those allocations, and about the fairest first. A listing
that ends has missed nothing: one that reaches a limit raises `OutOfTimeError`.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from fractions import Fraction
from functools import lru_cache, partial
from typing import TYPE_CHECKING

from cutfair.model.allocation import Allocation, require_agents, values
from cutfair.model.errors import CheckError, OutOfTimeError
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6
from cutfair.model.limits import NEVER, Deadline
from cutfair.model.notions import EF, EF1, EFX, EFX00, EFXPM, MMS, PO, SO, TS, WTS, Notion
from cutfair.model.notions.chores import (
    LEAST_GAIN_OF_A_GOOD,
)
from cutfair.model.notions.envy import ef1_factor, efx_factor, factor_above, next_factor
from cutfair.model.notions.optimality import MERIT_OF, Merit
from cutfair.model.own.functions import cache_for_one_call
from cutfair.search.core import Encoded, core, encode, encode_with_weights

if TYPE_CHECKING:
    from cutfair.search._core_portable import _Demands

# The core grades fairness by one number: the best factor for a-EF1, or one of these.
GRADES = {EFX: Fraction(2), EF: Fraction(3)}
_KNOWN = {notion.name for notion in (EF, EFX, EF1, EFX00, EFXPM, WTS, TS, PO, *MERIT_OF)}
_PAGE = 50_000
_NARROW_DENOMINATOR = 10**9
# The limits of `is_induced_minimal`: past the first it works upwards, past the others it gives up.
_MOST_VERTICES_FROM_ABOVE = 12
_MOST_SUBGRAPHS = 2**16
_MOST_STEPS_FOR_A_SUBGRAPH = 2e6

# Asks for a merit that beats (True) or at least matches (False) the merit of these values.
Threshold = tuple[Merit, Sequence[int], bool]


class Level(IntEnum):
    """The chain of efficiency notions, numbered as the core's `Efficiency` numbers it."""

    ANY = 0
    WTS = 1
    TS = 2
    PO = 3
    SO = 4


LEVEL_OF = {None: Level.ANY, WTS: Level.WTS, TS: Level.TS, PO: Level.PO, SO: Level.SO}


def narrowed(grade: tuple[int, int]) -> tuple[int, int]:
    """A grade that fits 32 bits, and asks the same of a graph without weights.

    >>> narrowed((2, 3)), narrowed((10**20 + 1, 2 * 10**20))
    ((2, 3), (500000000, 999999999))
    """
    if grade[1] <= _NARROW_DENOMINATOR:
        return grade
    near = Fraction(*grade).limit_denominator(_NARROW_DENOMINATOR)
    if near < Fraction(*grade):
        near = factor_above(near, _NARROW_DENOMINATOR)
    return near.as_integer_ratio()


def without_weights(demands: "_Demands") -> "_Demands":
    """The same demands in 32 bits."""
    agents, level, grade, removals, least_gain, merits, efx, mms = demands
    factors = narrowed(efx), narrowed(mms)
    return agents, level, narrowed(grade), removals, least_gain, merits, *factors


@dataclass(frozen=True)
class Lister:
    """Lists the allocations for one question, on any number of graphs.

    With `merges_twins`, of the allocations that differ only by exchanging twins one is listed.
    That decides a goal only if its notions do not tell vertices apart by their names.
    """

    demands: "_Demands"
    known_to_core: Goal
    unknown_to_core: Goal
    merges_twins: bool

    @classmethod
    def of(cls, agents: int, goal: Goal, *, merges_twins: bool) -> "Lister":
        known = [notion for notion in goal.notions if notion.name in _KNOWN or notion.removals]
        others = Goal(*(notion for notion in goal.notions if notion not in known))
        return cls(_demands(agents, tuple(known)), Goal(*known), others, merges_twins)

    def allocations(
        self,
        graph: Graph,
        deadline: Deadline = NEVER,
        *,
        threshold: Threshold | None = None,
        steps: float = math.inf,
    ) -> Iterator[Allocation]:
        """Each that meets the goal and threshold, once. Past a limit, `OutOfTimeError`."""
        require_agents(self.demands[0], graph.order)
        listed = partial(self._listed, encode_with_weights(graph), deadline, threshold, steps)
        return self.unknown_to_core.meeting(graph, listed, deadline)

    def has_allocation(
        self, graph6: str, deadline: Deadline = NEVER, steps: float = math.inf
    ) -> bool:
        """For sweeps: where the core knows the whole goal, the graph is not even read."""
        listed = partial(self._listed, graph6, deadline, None, steps)
        if not self.unknown_to_core.notions:
            return any(listed())
        return any(self.unknown_to_core.meeting(from_graph6(graph6), listed, deadline))

    def _listed(
        self, graph: Encoded, deadline: Deadline, threshold: Threshold | None, steps: float
    ) -> Iterator[Allocation]:
        # A page comes sorted by fairness, which is wasted work if any allocation on it will do.
        most = _PAGE if self.unknown_to_core.notions else 1
        settings = self.merges_twins, threshold, deadline.remaining, steps
        demands = self.demands
        listing: core.Listing | core.WeightedListing
        try:
            if isinstance(graph, str):
                listing = core.Listing(graph, without_weights(demands), *settings)
            else:
                listing = core.WeightedListing(graph, demands, *settings)
            while page := listing.next_page(most):
                for bundles in page:
                    yield tuple(map(frozenset, bundles))
                most = _PAGE
        except core.LimitReachedError as error:
            raise OutOfTimeError(str(error)) from None


@lru_cache(maxsize=256)
def _demands(agents: int, notions: tuple[Notion, ...]) -> "_Demands":
    """The notions are built in, so the answer is the same in every call."""

    def factor_of(kind: Notion) -> Fraction:
        return max(
            (notion.factor for notion in notions if notion.name == kind), default=Fraction(0)
        )

    grade = max(factor_of(EF1), factor_of(EFX), *(GRADES.get(notion, 0) for notion in notions))
    unscaled = [notion.with_factor(Fraction(1)) for notion in notions]
    # Any stronger notion goes to the core as a merit, and prunes by the transfers that it implies.
    levels = [LEVEL_OF[weak] for weak in (WTS, TS) for notion in notions if notion.implies(weak)]
    return (
        agents,
        Level.PO if PO in notions else max(levels, default=Level.ANY),
        grade.as_integer_ratio(),
        min((notion.removals for notion in notions if notion.removals > 1), default=None),
        next((gain for notion, gain in LEAST_GAIN_OF_A_GOOD.items() if notion in notions), None),
        [MERIT_OF[notion] for notion in unscaled if notion in MERIT_OF],
        factor_of(EFX).as_integer_ratio(),
        factor_of(MMS).as_integer_ratio(),
    )


def find_allocation(
    graph: Graph,
    agents: int,
    goal: Goal,
    deadline: Deadline = NEVER,
    *,
    nameless: bool = False,
    steps: float = math.inf,
) -> Allocation | None:
    """As `native.find_allocation`."""
    return next(_finder(agents, goal, nameless).allocations(graph, deadline, steps=steps), None)


def _finder(agents: int, goal: Goal, nameless: bool) -> Lister:
    lister = Lister.of(agents, goal, merges_twins=True)
    is_sound = nameless or not lister.unknown_to_core.notions
    return lister if is_sound else replace(lister, merges_twins=False)


def find_best(
    graph: Graph, agents: int, goal: Goal, merit: Merit, deadline: Deadline = NEVER
) -> Allocation | None:
    """One of the greatest merit among the allocations that meet the goal."""
    lister = _finder(agents, goal, nameless=False)
    best = next(lister.allocations(graph, deadline), None)
    while best is not None:
        threshold = merit, values(graph, best), True
        if (better := next(lister.allocations(graph, deadline, threshold=threshold), None)) is None:
            break
        best = better
    return best


def nearest_to_ef1(
    graph: Graph, agents: int, notion: Notion | None, deadline: Deadline, steps: float = math.inf
) -> tuple[Fraction, Allocation]:
    """The greatest a for which an allocation with this built-in notion is a-EF1, and one such."""

    def find(goal: Goal) -> Allocation | None:
        return find_allocation(graph, agents, goal, deadline, steps=steps)

    alpha, allocation = best_factor(graph, EF1, Goal(notion), find)
    efficient = Lister.of(agents, Goal(notion), merges_twins=True)
    return alpha, allocation or next(efficient.allocations(graph, deadline, steps=steps))


def best_factor(
    graph: Graph, notion: Notion, rest: Goal, find: Callable[[Goal], Allocation | None]
) -> tuple[Fraction, Allocation | None]:
    """The greatest factor of EF1, EFX or MMS that goes with the `rest`, and an allocation with it.

    The factor is 0 if there is none. `find` may be any engine's.
    """
    share = min(values(graph, find(Goal(MMS)) or ())) if notion.name == MMS else 0

    def factor_of(allocation: Allocation) -> Fraction:
        if notion.name == MMS:
            return Fraction(min(values(graph, allocation)), share) if share else Fraction(1)
        return (efx_factor if notion.name == EFX else ef1_factor)(graph, allocation)

    def find_with(factor: Fraction) -> Allocation | None:
        allocation = find(Goal(notion.with_factor(factor), *rest.notions))
        if allocation is not None and factor_of(allocation) < factor:
            raise CheckError(f"a solver's allocation is not {notion.with_factor(factor)}")
        return allocation

    best = find_with(next_factor(graph, Fraction(0)))
    while best is not None and factor_of(best) < 1:
        if (fairer := find_with(next_factor(graph, factor_of(best)))) is None:
            break
        best = fairer
    return (Fraction(0), None) if best is None else (factor_of(best), best)


def is_induced_minimal(
    graph: Graph, agents: int, goal: Goal, deadline: Deadline = NEVER
) -> bool | None:
    """Whether no proper induced subgraph in the domain is a witness; None if that is unsettled."""
    known = _known_verdicts(agents, goal, tuple(notion.check for notion in goal.notions))
    lister = Lister.of(agents, goal, merges_twins=True)

    def holds_a_witness(part: Graph) -> bool:
        """Whether it or an induced subgraph is one."""
        deadline.check()
        if part.order <= agents:
            return False
        if (graph6 := core.canonical_graph6(encode(part))) not in known:
            known[graph6] = any(map(holds_a_witness, _deletions(part))) or not (
                lister.has_allocation(graph6, deadline, _MOST_STEPS_FOR_A_SUBGRAPH)
            )
        return known[graph6]

    try:
        if graph.order <= _MOST_VERTICES_FROM_ABOVE:
            return not any(map(holds_a_witness, _deletions(graph)))
        # From the smallest up, since a large graph has too many subgraphs to try them all.
        sizes = range(agents + 1, graph.order)
        subsets = (subset for size in sizes for subset in _subsets(graph.twin_classes, size))
        for count, part in enumerate(map(graph.induced, subsets)):
            if count == _MOST_SUBGRAPHS:
                return None
            if not part.isolated and holds_a_witness(part):
                return False
    except OutOfTimeError:
        return None
    return True


def _deletions(graph: Graph) -> Iterator[Graph]:
    """The graph less one vertex, and less those that this isolates, which no witness has."""
    for gone, *_ in graph.twin_classes:
        lost = ((), (gone,))
        yield graph.induced(
            v for v in graph.vertices if v != gone and graph.neighbours[v] not in lost
        )


def _subsets(classes: Sequence[tuple[int, ...]], size: int) -> Iterator[tuple[int, ...]]:
    """The sets of so many vertices, up to exchanging twins."""
    if size == 0:
        yield ()
    elif size <= sum(map(len, classes)):
        for share in range(min(size, len(classes[0])), -1, -1):
            yield from (classes[0][:share] + rest for rest in _subsets(classes[1:], size - share))


@cache_for_one_call(maxsize=32)
def _known_verdicts(agents: int, goal: Goal, checks: tuple[object, ...]) -> dict[str, bool]:
    """Goals are equal by their names; the `checks` tell a redefined notion from the old one."""
    return {}
