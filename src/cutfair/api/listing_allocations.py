"""`allocations`: every allocation of one graph that meets a goal."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from cutfair.formats.reading import ColumnNames, GraphLike, as_graph
from cutfair.model.allocation import named_bundles, require_agents, values, values_in_units, welfare
from cutfair.model.amounts import Amount
from cutfair.model.deadline import Deadline
from cutfair.model.errors import InputError
from cutfair.model.goals import Goal, GoalLike, require_meets
from cutfair.model.graph import Graph
from cutfair.model.notions.optimality import Merit
from cutfair.model.results import GraphResult
from cutfair.search.core import MAX_VERTICES
from cutfair.search.engines import listing, native

_BEST: dict[str, Merit] = {"welfare": "welfare", "leximin": "leximin", "nash": "nash"}


@dataclass(frozen=True)
class ListedAllocation(GraphResult):
    """`allocation` is in the graph's own vertex names.

    `price_of_fairness` is given with `best="welfare"`: the greatest welfare of all over this one's,
    as a fraction; infinite if only this one's is 0.
    """

    allocation: list[list[Hashable]]
    values: list[Amount]
    price_of_fairness: Fraction | float | None = None

    brief = "allocation values price_of_fairness"


def allocations(
    graph: GraphLike,
    agents: int,
    goal: GoalLike | None = None,
    *,
    weight: str | None = None,
    columns: ColumnNames = None,
    repeats: str | None = None,
    best: str | None = None,
    timeout: float | None = None,
) -> Iterator[ListedAllocation]:
    """List the allocations that meet a goal, lazily, each once up to renaming the agents.

    Args:
        graph: A networkx graph, a file, a graph6 string or a name such as "K2,3".
        agents: The number of agents.
        goal: Notions joined by "+", or a list of notions and functions; "PO" gives the Pareto
            front. Without it, all allocations.
        weight: The edge attribute or column of the weights; by default every edge counts 1.
        columns: A table's columns for the ends and perhaps the weight, such as "u,v,weight".
        repeats: "sum" or "max": what an edge weighs that is listed twice, or both ways.
        best: "welfare", "leximin" or "nash": only those that are best by it within the goal.
        timeout: The most seconds, counted from the first request for an allocation.

    Returns: An iterator, which ends only where the list does. It promises no order.
    Raises: InputError at once if an argument is wrong or past a limit; and IncompleteError from
        the iterator when the time is up.

    >>> sorted(sorted(one.values) for one in allocations("K2,3", 3, "PO"))
    [[2, 4, 6], [2, 4, 6], [2, 4, 6], [3, 3, 6]]
    >>> str(next(allocations("K2,3", 3, "EF1", best="welfare")).price_of_fairness)
    '6/5'
    """
    asked = Goal() if goal is None else Goal.parse(goal)
    graph = as_graph(graph, weight=weight, columns=columns, repeats=repeats)
    require_agents(agents, graph.order)
    if graph.order > MAX_VERTICES:
        raise InputError(
            f"allocations takes at most {MAX_VERTICES} vertices, not {graph.order}; "
            "`decide` takes larger graphs"
        )
    if best is not None and best.lower() not in _BEST:
        raise InputError(f"best must be welfare, leximin or nash, not {best!r}")
    Deadline.after(timeout)  # refuses a bad one now
    return _listed(graph, agents, asked, _BEST[best.lower()] if best else None, timeout)


def _listed(
    graph: Graph, agents: int, goal: Goal, merit: Merit | None, timeout: float | None
) -> Iterator[ListedAllocation]:
    deadline = Deadline.after(timeout)
    bar, price = None, None
    if merit is not None:
        if (first := listing.find_best(graph, agents, goal, merit, deadline)) is None:
            return
        bar = merit, values(graph, first), False
        if merit == "welfare":
            optimum = native.social_optimum(graph, agents, deadline)
            price = _ratio(welfare(graph, optimum), welfare(graph, first))
    lister = listing.Lister.of(agents, goal, merges_twins=False)
    for allocation in lister.allocations(graph, deadline, bar=bar):
        require_meets(graph, allocation, agents, lister.known_to_core)
        worth = values_in_units(graph, allocation)
        yield ListedAllocation(named_bundles(graph, allocation), worth, price)._about(graph)


def _ratio(greatest: int, reached: int) -> Fraction | float:
    return Fraction(greatest, reached) if reached else math.inf if greatest else Fraction(1)
