"""The `native` decider: exact branch and bound on bitsets, over the counts in each twin class."""

import math
from fractions import Fraction

from cutfair.model.allocation import Allocation, require_agents, values
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.limits import NEVER, Deadline
from cutfair.model.notions import EF1, Notion
from cutfair.model.notions.optimality import poorest_to_poorest
from cutfair.model.notions.transfers import ts_violation
from cutfair.search.core import MAX_VERTICES, core, encode_with_weights, limit_as_time_out
from cutfair.search.engines import listing


def encode_question(
    agents: int, goal: Goal, *, is_weighted: bool = False
) -> tuple[int, int, tuple[int, int]]:
    grade = listing.GRADES.get(goal.require_chains().fairness, goal.alpha)
    level, ratio = listing.LEVEL_OF[goal.efficiency], grade.as_integer_ratio()
    return agents, level, ratio if is_weighted else listing.narrowed(ratio)


def _decode(graph: Graph, bundles: list[int]) -> Allocation:
    return tuple(frozenset(v for v in graph.vertices if bundle >> v & 1) for bundle in bundles)


def _fairest(
    graph: Graph, agents: int, goal: Goal, deadline: Deadline, steps: float, *, or_best: bool
) -> tuple[Fraction, Allocation]:
    """An efficient allocation with the goal's grade; failing that, the fairest or an empty one."""
    require_agents(agents, graph.order)
    question = encode_question(agents, goal, is_weighted=graph.is_weighted)
    with limit_as_time_out():
        grade, bundles = core.fairest_allocation(
            encode_with_weights(graph), question, deadline.remaining, steps, or_best
        )
    return Fraction(*grade), _decode(graph, bundles)


def find_allocation(
    graph: Graph,
    agents: int,
    goal: Goal,
    deadline: Deadline = NEVER,
    *,
    nameless: bool = False,
    steps: float = math.inf,
) -> Allocation | None:
    """An allocation that meets the goal, or None if there is none.

    `nameless` says that no notion of the goal looks at the vertices' names. Past `steps`
    steps of the search, as past the deadline, it raises `OutOfTimeError`.
    """
    if not goal.fits_chains:
        return listing.find_allocation(
            graph, agents, goal, deadline, nameless=nameless, steps=steps
        )
    return _fairest(graph, agents, goal, deadline, steps, or_best=False)[1] or None


def best_alpha(
    graph: Graph,
    agents: int,
    efficiency: Notion | None,
    deadline: Deadline = NEVER,
    *,
    steps: float = math.inf,
) -> tuple[Fraction, Allocation]:
    """The greatest a for which an efficient allocation is a-EF1, and such an allocation."""
    if efficiency not in listing.LEVEL_OF:
        return listing.nearest_to_ef1(graph, agents, efficiency, deadline, steps)
    grade, allocation = _fairest(
        graph, agents, Goal(EF1, efficiency), deadline, steps, or_best=True
    )
    return min(grade, Fraction(1)), allocation


def social_optimum(graph: Graph, agents: int, deadline: Deadline = NEVER) -> Allocation:
    """An allocation of the greatest welfare."""
    require_agents(agents, graph.order)
    with limit_as_time_out():
        return _decode(
            graph, core.social_optimum(encode_with_weights(graph), agents, deadline.remaining)
        )


def optimum_by_elimination(
    graph: Graph, agents: int, deadline: Deadline = NEVER
) -> Allocation | None:
    """The same within a second or two; or None, if the treewidth is too large for that."""
    require_agents(agents, graph.order)
    if graph.order > MAX_VERTICES:
        return None
    with limit_as_time_out():
        masks = core.optimum_by_elimination(
            (graph.order, graph.weighted_edges), agents, deadline.remaining
        )
    return None if masks is None else _decode(graph, masks)


def find_dominating(
    graph: Graph, allocation: Allocation, deadline: Deadline = NEVER
) -> Allocation | None:
    """A partition that dominates the allocation agent by agent, or None if it is PO."""
    if move := ts_violation(graph, allocation):
        moved = list(allocation)
        moved[move.giver] -= {move.vertex}
        moved[move.taker] |= {move.vertex}
        return tuple(moved)
    masks = [sum(1 << vertex for vertex in bundle) for bundle in allocation]
    with limit_as_time_out():
        better_masks = core.find_dominating(encode_with_weights(graph), masks, deadline.remaining)
    if better_masks is None:
        return None
    return poorest_to_poorest(graph, _decode(graph, better_masks), values(graph, allocation))
