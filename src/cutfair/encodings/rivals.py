"""Finding partitions that dominate an allocation."""

from contextlib import ExitStack

from cutfair.encodings.optimum import uncut_edges
from cutfair.encodings.questions import RivalQuestion
from cutfair.encodings.solving import Solver
from cutfair.model.allocation import Allocation, values
from cutfair.model.deadline import Deadline
from cutfair.model.efficiency import dominates
from cutfair.model.errors import CheckError
from cutfair.model.graph import Graph


class RivalFinder(ExitStack):
    """Answers for many allocations of one graph, keeping what the solver has learnt."""

    def __init__(self, graph: Graph, deadline: Deadline) -> None:
        super().__init__()
        self._graph, self._deadline = graph, deadline
        self._current: tuple[RivalQuestion, Solver] | None = None

    def dominating(self, partition: Allocation) -> Allocation | None:
        """A partition that dominates this one, agent by agent, or None if it is PO."""
        if uncut_edges(self._graph, partition) == 0:
            return None
        worth = values(self._graph, partition)
        if self._current is None or not self._current[0].covers(worth):
            self.close()
            question = RivalQuestion(self._graph, worth, self._deadline)
            self._current = question, self.enter_context(Solver(question.formula, self._deadline))
        question, solver = self._current
        model = solver.solve(question.dominating(worth))
        if model is None:
            return None
        rival = self._matched(question.partition.decode(model), worth)
        if not dominates(values(self._graph, rival), worth):
            raise CheckError("the SAT solver's rival does not dominate the allocation")
        return rival

    def undominated_above(self, partition: Allocation) -> Allocation:
        """A PO partition that dominates this one, or this one if it is PO."""
        while rival := self.dominating(partition):
            partition = rival
        return partition

    def _matched(self, rival: Allocation, worth: list[int]) -> Allocation:
        """The rival's bundles, handed out poorest to poorest."""
        rival_worth = values(self._graph, rival)
        agents = range(len(rival))
        matching = zip(
            sorted(agents, key=worth.__getitem__),
            sorted(agents, key=rival_worth.__getitem__),
            strict=True,
        )
        return tuple(rival[bundle] for _, bundle in sorted(matching))
