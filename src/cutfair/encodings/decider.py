"""The `sat` decider."""

from fractions import Fraction

from cutfair.encodings.formula import Solver
from cutfair.encodings.instances import NEED_OPTIMUM, FairQuestion, is_fair, require_encodable
from cutfair.encodings.optimality import DominationFinder, greatest_cut, greedy_cut, leximin_optimum
from cutfair.model.allocation import Allocation, values
from cutfair.model.errors import CheckError
from cutfair.model.goals import Goal, require_meets
from cutfair.model.graph import Graph
from cutfair.model.limits import NEVER, Deadline
from cutfair.model.notions import EF1, MMS, PO, SO, Notion
from cutfair.model.notions.envy import ef1_factor, next_factor

# From this size on, PO first looks among the SO allocations, whose formula is much smaller.
_MANY_TWIN_CLASSES = 13


class SatDecider:
    """Goals for one graph and number of agents. They share the optima and PO partitions found."""

    def __init__(self, graph: Graph, agents: int, deadline: Deadline) -> None:
        require_encodable(graph, agents)
        deadline.check()
        self.graph, self.agents, self.deadline = graph, agents, deadline
        self.dominating: list[Allocation] = []
        self._optima: dict[Notion, Allocation] = {}

    def optimum(self, notion: Notion) -> Allocation:
        """An allocation that is SO, MMS or LEXIMIN."""
        if notion not in self._optima:
            self._optima[notion] = (
                greatest_cut(self.graph, self.agents, self.deadline)
                if notion == SO
                else leximin_optimum(self.graph, self.agents, notion, self.deadline)
            )
        return self._optima[notion]

    def optimum_for(self, goal: Goal) -> Allocation | None:
        return self.optimum(goal.efficiency) if goal.efficiency in NEED_OPTIMUM else None

    def maximin_for(self, goal: Goal) -> Allocation | None:
        return None if goal.share is None else self.optimum(MMS)

    def _is_fair(self, allocation: Allocation, goal: Goal) -> bool:
        return is_fair(self.graph, allocation, goal, self.maximin_for(goal))

    def question(self, goal: Goal) -> FairQuestion:
        """The goal's formula; for PO, with the dominating partitions found so far."""
        optimum, maximin = self.optimum_for(goal), self.maximin_for(goal)
        question = FairQuestion.given(
            self.graph, self.agents, goal, optimum, self.deadline, maximin
        )
        if goal.efficiency == PO:
            for better in self.dominating:
                question.rule_out(values(self.graph, better))
        return question

    def find(self, goal: Goal) -> Allocation | None:
        start = self.optimum_for(goal)
        if start is not None and self._is_fair(start, goal):
            return start
        tries_so = goal.efficiency == PO and len(self.graph.twin_classes) >= _MANY_TWIN_CLASSES
        if tries_so and (allocation := self.find(goal.with_efficiency(SO))):
            return allocation
        question = self.question(goal)
        with Solver(question.formula, self.deadline) as solver:
            if start is not None:
                solver.prefer(question.partition.encode(start))
            return self.search(question, solver, goal)

    def search(self, question: FairQuestion, solver: Solver, goal: Goal) -> Allocation | None:
        """Solve; for PO, rule out each dominated candidate by a PO partition, and solve again."""
        with DominationFinder(self.graph, self.deadline) as finder:
            while model := solver.solve():
                candidate = question.partition.decode(model)
                if goal.efficiency != PO:
                    return candidate
                better = finder.undominated_above(candidate)
                if all(better) and self._is_fair(better, goal):
                    return better
                if better is candidate:
                    raise CheckError(f"the SAT solver's allocation is not {goal}")
                self.dominating.append(better)
                question.rule_out(values(self.graph, better))
        return None


def find_allocation(
    graph: Graph, agents: int, goal: Goal, deadline: Deadline = NEVER
) -> Allocation | None:
    """An allocation that meets the goal, or None if there is none.

    >>> from cutfair.model.graph6 import from_graph6
    >>> find_allocation(from_graph6("DFw"), 3, Goal.parse("EF1+TS")) is None
    True
    """
    allocation = SatDecider(graph, agents, deadline).find(goal)
    if allocation is not None:
        require_meets(graph, allocation, agents, goal)
    return allocation


def best_alpha(
    graph: Graph, agents: int, efficiency: Notion | None, deadline: Deadline = NEVER
) -> tuple[Fraction, Allocation]:
    """The greatest a for which an efficient allocation is a-EF1, and such an allocation."""
    decider = SatDecider(graph, agents, deadline)
    best = decider.find(Goal(EF1, efficiency))
    if best is None:
        optimum = decider.optimum_for(Goal(EF1, SO if efficiency == PO else efficiency))
        best = optimum or greedy_cut(graph, agents, deadline)
        while (target := next_factor(graph, ef1_factor(graph, best))) < 1:
            better = decider.find(Goal(EF1, efficiency, alpha=target))
            if better is None:
                break
            if ef1_factor(graph, better) < target:
                raise CheckError(f"the SAT solver's allocation is not {target}-EF1")
            best = better
    factor = ef1_factor(graph, best)
    if factor > 0:
        require_meets(graph, best, agents, Goal(EF1, efficiency, alpha=factor))
    return factor, best


def social_optimum(graph: Graph, agents: int, deadline: Deadline = NEVER) -> Allocation:
    """An allocation of the greatest welfare."""
    return SatDecider(graph, agents, deadline).optimum(SO)


def find_dominating(
    graph: Graph, allocation: Allocation, deadline: Deadline = NEVER
) -> Allocation | None:
    """A partition that dominates the allocation agent by agent, or None if it is PO."""
    with DominationFinder(graph, deadline) as finder:
        return finder.dominating(allocation)
