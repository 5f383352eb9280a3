"""Whether a given allocation meets a notion."""

from cutfair.model.allocation import Allocation, has_few_partitions, values, welfare
from cutfair.model.deadline import NEVER, Deadline
from cutfair.model.errors import CheckError
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.notions import MMS, PO, SO, TS, Notion
from cutfair.model.notions.notion import Violation
from cutfair.model.notions.optimality import MERIT_OF, MERITS, Merit, Rival, dominates
from cutfair.model.notions.transfers import ts_violation
from cutfair.search.engines import listing, race
from cutfair.search.engines.deciding import social_optimum


def find_violation(
    graph: Graph, bundles: Allocation, notion: Notion, deadline: Deadline
) -> Violation | None:
    """By the definition, unless there are too many partitions to try."""
    if has_few_partitions(graph.order, len(bundles)):
        return notion.violation(graph, bundles, deadline)
    return quick_violation(graph, bundles, notion, deadline)


def quick_violation(
    graph: Graph, bundles: Allocation, notion: Notion, deadline: Deadline = NEVER
) -> Violation | None:
    """For a notion that compares partitions, an engine finds a rival, which is checked."""
    if notion.name == MMS:
        tolerated = min(values(graph, bundles)) // notion.factor
        worth = [min(tolerated, graph.total_weight)] * len(bundles)
        return _better_by("least", graph, bundles, worth, deadline)
    if notion not in (PO, *MERIT_OF):
        return notion.violation(graph, bundles, deadline)
    if notion.implies(TS) and (move := ts_violation(graph, bundles)):
        return move
    if notion not in (PO, SO):
        return _better_by(MERIT_OF[notion], graph, bundles, values(graph, bundles), deadline)
    own = welfare(graph, bundles)
    if own == 2 * graph.total_weight:
        return None
    if notion == SO:
        optimum = social_optimum(graph, len(bundles), deadline)
        if welfare(graph, optimum) < own:
            raise CheckError("a solver's optimum has less welfare than the given allocation")
        return Rival(optimum, "welfare") if welfare(graph, optimum) > own else None
    _, rival = race(graph, lambda one, limit: one.find_dominating(graph, bundles, limit), deadline)
    if rival is not None and not dominates(values(graph, rival), values(graph, bundles)):
        raise CheckError("a solver's rival does not dominate the allocation")
    return None if rival is None else Rival(rival)


def _better_by(
    merit: Merit, graph: Graph, bundles: Allocation, worth: list[int], deadline: Deadline
) -> Rival | None:
    """A partition with more merit than the values `worth`, which stand for those of the bundles."""
    own = values(graph, bundles)
    if sum(own) == 2 * graph.total_weight and max(own) - min(own) <= 1:
        return None
    # If any partition is better, a TS allocation is.
    lister = listing.Lister.of(len(bundles), Goal(TS), merges_twins=True)
    rival = next(lister.allocations(graph, deadline, bar=(merit, worth, True)), None)
    if rival is not None and MERITS[merit](values(graph, rival)) <= MERITS[merit](worth):
        raise CheckError("a solver's rival is no better than the allocation")
    return None if rival is None else Rival(rival, merit)
