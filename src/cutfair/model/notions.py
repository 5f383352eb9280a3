"""Checking an allocation against a whole goal."""

from cutfair.model.allocation import Allocation, welfare
from cutfair.model.deadline import NEVER, Deadline
from cutfair.model.efficiency import po_violation, so_violation, ts_violation, wts_violation
from cutfair.model.errors import CheckError
from cutfair.model.fairness import ef1_violation, ef_violation, efx_violation
from cutfair.model.goals import Efficiency, Fairness, Goal
from cutfair.model.graph import Graph
from cutfair.model.violations import Envy, Move, Rival, Violation

# Up to this many partitions, trying them all costs a fraction of a second.
_FEW_PARTITIONS = 5000


def fairness_violation(graph: Graph, allocation: Allocation, goal: Goal) -> Envy | None:
    match goal.fairness:
        case Fairness.EF:
            return ef_violation(graph, allocation)
        case Fairness.EFX:
            return efx_violation(graph, allocation)
        case Fairness.EF1:
            return ef1_violation(graph, allocation, goal.alpha)


def efficiency_violation(
    graph: Graph, allocation: Allocation, notion: Efficiency | None, deadline: Deadline = NEVER
) -> Move | Rival | None:
    match notion:
        case None:
            return None
        case Efficiency.WTS:
            return wts_violation(graph, allocation)
        case Efficiency.TS:
            return ts_violation(graph, allocation)
        case Efficiency.PO:
            return po_violation(graph, allocation, deadline)
        case Efficiency.SO:
            return so_violation(graph, allocation, deadline)


def violation(
    graph: Graph, allocation: Allocation, goal: Goal, deadline: Deadline = NEVER
) -> Violation | None:
    """Why the allocation misses the goal, or None. For PO and SO it tries every partition."""
    return fairness_violation(graph, allocation, goal) or efficiency_violation(
        graph, allocation, goal.efficiency, deadline
    )


def is_allocation(graph: Graph, allocation: Allocation, agents: int) -> bool:
    """Whether these are `agents` non-empty bundles that hold each vertex once."""
    held = sorted(vertex for bundle in allocation for vertex in bundle)
    return len(allocation) == agents and all(allocation) and held == list(graph.vertices)


def has_few_partitions(order: int, agents: int) -> bool:
    """Whether PO and SO are cheap to check from their definitions."""
    with_parts = [1] + [0] * min(agents, order)  # Stirling numbers of the second kind
    for _ in range(order):
        with_parts = [0] + [
            parts * with_parts[parts] + with_parts[parts - 1] for parts in range(1, len(with_parts))
        ]
        if sum(with_parts) > _FEW_PARTITIONS:
            return False
    return True


def require_meets(graph: Graph, allocation: Allocation, agents: int, goal: Goal) -> None:
    """Raise `CheckError` unless a solver's allocation passes the definitions.

    Where there are too many partitions to try, PO and SO are checked as far as TS, which they
    imply, and the rest is the solver's own proof of optimality.
    """
    if not is_allocation(graph, allocation, agents):
        raise CheckError(f"a solver's bundles are no allocation among {agents} agents")
    notion = goal.efficiency
    if notion in (Efficiency.PO, Efficiency.SO) and (
        welfare(graph, allocation) == 2 * len(graph.edges)  # no partition can cut more
        or not has_few_partitions(graph.order, agents)
    ):
        notion = Efficiency.TS
    found = fairness_violation(graph, allocation, goal) or efficiency_violation(
        graph, allocation, notion
    )
    if found:
        raise CheckError(f"a solver's allocation is not {goal}: {found}")
