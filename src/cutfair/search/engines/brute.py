"""The `brute` decider: every partition, against the definitions. It is the others' oracle."""

from fractions import Fraction

from cutfair.model.allocation import Allocation, partitions, require_agents
from cutfair.model.errors import CheckError, InputError
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.limits import NEVER, Deadline
from cutfair.model.notions import Notion
from cutfair.model.notions.envy import ef1_factor

MAX_VERTICES = 200


def _require_instance(graph: Graph, agents: int) -> None:
    require_agents(agents, graph.order)
    if graph.order > MAX_VERTICES:
        raise InputError(f"brute takes at most {MAX_VERTICES} vertices, not {graph.order}")


def find_allocation(
    graph: Graph, agents: int, goal: Goal, deadline: Deadline = NEVER
) -> Allocation | None:
    """An allocation that meets the goal, or None if there is none in any order of the agents."""
    _require_instance(graph, agents)
    meeting = goal.meeting(graph, lambda: partitions(graph.order, agents), deadline)
    return next(meeting, None)


def best_alpha(
    graph: Graph, agents: int, efficiency: Notion | None, deadline: Deadline = NEVER
) -> tuple[Fraction, Allocation]:
    """The greatest a for which an efficient allocation is a-EF1, and such an allocation."""
    _require_instance(graph, agents)
    efficient = Goal(efficiency)
    best: tuple[Fraction, Allocation] | None = None
    for allocation in partitions(graph.order, agents):
        deadline.check()
        factor = ef1_factor(graph, allocation)
        if best is not None and factor <= best[0]:
            continue
        if efficient.violation(graph, allocation, deadline) is None:
            best = factor, allocation
            if factor == 1:
                break
    if best is None:
        raise CheckError(f"brute found no {efficiency} allocation, though one always exists")
    return best
