"""Finding better partitions by SAT: the best by welfare or leximin, and one that dominates."""

from collections import Counter
from contextlib import ExitStack

from cutfair.encodings.formula import Solver
from cutfair.encodings.instances import DominationQuestion, LeximinQuestion, WelfareQuestion
from cutfair.encodings.notions import ranked_values
from cutfair.encodings.partition import twin_classes
from cutfair.model.allocation import Allocation, from_owners, values, welfare
from cutfair.model.errors import CheckError
from cutfair.model.graph import Graph
from cutfair.model.limits import Deadline
from cutfair.model.notions import Notion
from cutfair.model.notions.optimality import dominates, poorest_to_poorest


def uncut_edges(graph: Graph, partition: Allocation) -> int:
    return graph.total_weight - welfare(graph, partition) // 2


def _without_empty(partition: Allocation) -> Allocation:
    """Fill each empty bundle from the largest; that makes it no worse by welfare or leximin."""
    bundles = [sorted(bundle) for bundle in partition]
    for bundle in bundles:
        if not bundle:
            bundle.append(max(bundles, key=len).pop())
    return tuple(map(frozenset, bundles))


def greedy_cut(graph: Graph, agents: int, deadline: Deadline) -> Allocation:
    """An allocation in which no vertex has fewer neighbours in another bundle; so it is TS."""
    order = [vertex for twins in twin_classes(graph) for vertex in twins.members]
    owners = [-1] * graph.order
    load = [0] * agents
    moved = True
    while moved:
        deadline.check()
        moved = False
        for vertex in order:
            around: Counter[int] = Counter()
            for neighbour, weight in graph.links[vertex].items():
                around[owners[neighbour]] += weight
            best = min(range(agents), key=lambda agent: (around[agent], load[agent]))
            owner = owners[vertex]
            if owner < 0 or around[best] < around[owner]:
                if owner >= 0:
                    load[owner] -= graph.degree(vertex) + 1
                load[best] += graph.degree(vertex) + 1
                owners[vertex], moved = best, True
    return from_owners(owners, agents)


def greatest_cut(graph: Graph, agents: int, deadline: Deadline) -> Allocation:
    """An SO allocation."""
    best = greedy_cut(graph, agents, deadline)
    uncut = uncut_edges(graph, best)
    if uncut == 0:
        return best
    question = WelfareQuestion(graph, agents, uncut, deadline)
    with Solver(question.formula, deadline) as solver:
        solver.prefer(question.partition.encode(best))
        while model := solver.solve():
            best = _without_empty(question.partition.decode(model))
            if uncut_edges(graph, best) >= uncut:
                raise CheckError("the SAT solver's partition does not raise the welfare")
            uncut = uncut_edges(graph, best)
            question.formula.add(question.uncut.at_most(uncut - 1))
    return best


def leximin_optimum(graph: Graph, agents: int, notion: Notion, deadline: Deadline) -> Allocation:
    """An allocation that is MMS or LEXIMIN."""
    best = greedy_cut(graph, agents, deadline)
    while True:
        worth = values(graph, best)
        question = LeximinQuestion(graph, notion, worth, deadline)
        with Solver(question.formula, deadline) as solver:
            if (model := solver.solve()) is None:
                return best
        best = _without_empty(question.partition.decode(model))
        if ranked_values(notion, values(graph, best)) <= ranked_values(notion, worth):
            raise CheckError(f"the SAT solver's partition is no nearer to {notion}")


class DominationFinder(ExitStack):
    """Answers for many allocations of one graph, keeping what the solver has learnt."""

    def __init__(self, graph: Graph, deadline: Deadline) -> None:
        super().__init__()
        self._graph, self._deadline = graph, deadline
        self._current: tuple[DominationQuestion, Solver] | None = None

    def dominating(self, partition: Allocation) -> Allocation | None:
        """A partition that dominates this one, agent by agent, or None if it is PO."""
        if uncut_edges(self._graph, partition) == 0:
            return None
        worth = values(self._graph, partition)
        if self._current is None or not self._current[0].covers(worth):
            self.close()
            question = DominationQuestion(self._graph, worth, self._deadline)
            self._current = question, self.enter_context(Solver(question.formula, self._deadline))
        question, solver = self._current
        model = solver.solve(question.dominating(worth))
        if model is None:
            return None
        better = poorest_to_poorest(self._graph, question.partition.decode(model), worth)
        if not dominates(values(self._graph, better), worth):
            raise CheckError("the SAT solver's partition does not dominate the allocation")
        return better

    def undominated_above(self, partition: Allocation) -> Allocation:
        """A PO partition that dominates this one, or this one if it is PO."""
        while better := self.dominating(partition):
            partition = better
        return partition
