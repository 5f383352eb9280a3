"""The formulas. Each is a fixed function of its arguments, so that audits can rebuild it."""

from collections.abc import Callable, Sequence
from math import ceil

from cutfair.encodings.binary_cuts import BinaryCuts
from cutfair.encodings.formula import WEIGHTED_ENCODING_VERSION, Formula
from cutfair.encodings.notions import (
    crowding,
    forbid_dominated,
    ranked_values,
    require_fairness,
    require_greater,
)
from cutfair.encodings.partition import Cuts, Partition, Ranking
from cutfair.model.allocation import Allocation, require_agents, values
from cutfair.model.errors import CheckError, InputError
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.graph6 import to_graph6
from cutfair.model.limits import Deadline
from cutfair.model.notions import LEXIMIN, MMS, PO, SO, TS, Notion

MAX_SIZE = 30_000
# Past this total weight, and a mean weight of 2, numbers are binary. Certificates depend on it.
MOST_UNARY_WEIGHT = 300
# A "none" for these rests on one best allocation, and on a proof that it is best.
NEED_OPTIMUM = (SO, MMS, LEXIMIN)


def require_encodable(graph: Graph, agents: int) -> None:
    """Refuse an instance that is too large, before anything is built."""
    require_agents(agents, graph.order)
    size = (graph.order + len(graph.edges)) * agents
    if size > MAX_SIZE:
        raise InputError(
            f"the SAT formula is too large to build: (vertices + edges) x agents is {size:,}, "
            f"past the limit of {MAX_SIZE:,}"
        )


def _start(graph: Graph, agents: int, question: str, deadline: Deadline) -> Formula:
    require_encodable(graph, agents)
    formula = Formula(deadline)
    formula.comments += [
        f"Satisfiable if and only if {question}.",
        f"{agents} agents, {graph.order} vertices, {len(graph.edges)} edges",
    ]
    # Some DIMACS readers stumble over long comment lines.
    graph6 = to_graph6(graph.unweighted())
    formula.comments += [f"graph6 {graph6[at : at + 80]}" for at in range(0, len(graph6), 80)]
    if graph.is_weighted:
        formula.version = WEIGHTED_ENCODING_VERSION
        formula.comments.append(f"weights and values are in units of {graph.unit}")
        formula.comments += [f"weight {u} {v} {weight}" for u, v, weight in graph.weighted_edges]
    formula.comments.append("held: for each agent, the variables for at least 1, 2, ... of them")
    return formula


def _cuts(partition: Partition, most_inside: Callable[[int], int]) -> Cuts | BinaryCuts:
    graph = partition.graph
    is_light = graph.total_weight <= max(MOST_UNARY_WEIGHT, 2 * len(graph.edges))
    return (Cuts if is_light else BinaryCuts)(partition, most_inside)


def all_edges_cut(deadline: Deadline) -> Formula:
    """What is left of the welfare and domination questions if the allocation cuts every edge."""
    formula = Formula(deadline)
    formula.comments.append("No partition cuts more than all edges, so this is plainly false.")
    formula.add()
    return formula


def is_fair(graph: Graph, allocation: Allocation, goal: Goal, maximin: Allocation | None) -> bool:
    """Whether it meets the goal apart from its efficiency, given an MMS allocation for a share."""
    if goal.share is not None:
        if maximin is None:
            raise CheckError(f"{goal} cannot be judged without an MMS allocation")
        if min(values(graph, allocation)) < goal.share * min(values(graph, maximin)):
            return False
    return goal.envy_part.violation(graph, allocation) is None


class FairQuestion:
    """Is there an allocation that meets the goal?

    For SO and LEXIMIN, `uncut` is the optimum's number of uncut edges; for MMS and LEXIMIN, `best`
    holds its values. For PO the formula starts as for TS, and `rule_out` adds each dominating
    partition. For a goal with a `share`, `maximin` is the greatest least value.
    """

    def __init__(
        self,
        graph: Graph,
        agents: int,
        goal: Goal,
        uncut: int | None,
        deadline: Deadline,
        best: Sequence[int] = (),
        maximin: int = 0,
    ) -> None:
        edges = graph.total_weight
        claim = f"an allocation is {goal}"
        to_reach = []
        if goal.efficiency in (MMS, LEXIMIN):
            to_reach = ranked_values(goal.efficiency, best)
            claim += f", given that the best sorted values begin {' '.join(map(str, to_reach))}"
        elif uncut is not None:
            claim += f", given that the greatest welfare is {2 * (edges - uncut)}"
        elif goal.efficiency == PO:
            claim = f"an allocation is {goal.with_efficiency(TS)}"
            claim += " and not dominated by the values listed below"
        if goal.share is not None:
            to_reach = [ceil(goal.share * maximin)]
            claim += f"; the greatest least value is taken to be {maximin}"
        self.formula = _start(graph, agents, claim, deadline)
        self.partition = Partition(self.formula, graph, agents, allow_empty=False)
        cuts = _cuts(self.partition, crowding(goal.efficiency, agents, uncut))
        welfare = range(2 * edges + 1)
        if uncut is not None:
            cuts.uncut(uncut)
            welfare = range(2 * (edges - uncut), 2 * (edges - uncut) + 1)
        if isinstance(cuts, BinaryCuts):
            self._ranking = Ranking(self.formula, cuts.require_fairness(goal))
        else:
            self._ranking = Ranking(self.formula, require_fairness(cuts, goal, welfare))
        with self.formula.group("as good as the optimum"):
            for place, amount in enumerate(to_reach):
                self.formula.add(self._ranking.at_least(place, amount))

    @classmethod
    def given(
        cls,
        graph: Graph,
        agents: int,
        goal: Goal,
        optimum: Allocation | None,
        deadline: Deadline,
        maximin: Allocation | None = None,
    ) -> "FairQuestion":
        """The goal's question, with an `optimum` and an MMS allocation if it needs them."""
        low = 0 if maximin is None else min(values(graph, maximin))
        if optimum is None:
            return cls(graph, agents, goal, None, deadline, maximin=low)
        best = values(graph, optimum)
        uncut = None if goal.efficiency == MMS else graph.total_weight - sum(best) // 2
        return cls(graph, agents, goal, uncut, deadline, best, low)

    def rule_out(self, worth: Sequence[int]) -> None:
        forbid_dominated(self.formula, self._ranking, worth)


class WelfareQuestion:
    """Is there a partition that leaves fewer than `uncut` edges uncut?"""

    def __init__(self, graph: Graph, agents: int, uncut: int, deadline: Deadline) -> None:
        claim = f"a partition has welfare above {2 * (graph.total_weight - uncut)}"
        self.formula = _start(graph, agents, claim, deadline)
        self.partition = Partition(self.formula, graph, agents, allow_empty=True)
        cuts = _cuts(self.partition, crowding(SO, agents, uncut - 1))
        self.uncut = cuts.uncut(uncut - 1)


class LeximinQuestion:
    """Is there a partition that is better than the values `worth`, for MMS or for LEXIMIN?

    If there is one, a leximin partition is one. That is PO, so only TS partitions are looked at.
    """

    def __init__(
        self, graph: Graph, notion: Notion, worth: Sequence[int], deadline: Deadline
    ) -> None:
        agents, edges, to_beat = len(worth), graph.total_weight, ranked_values(notion, worth)
        claim = f"a partition's sorted values begin greater than {' '.join(map(str, to_beat))}"
        self.formula = _start(graph, agents, claim, deadline)
        self.partition = Partition(self.formula, graph, agents, allow_empty=True)
        # Some value rises, those before it stay, and those after it are as great as it.
        least_welfare = min(
            sum(to_beat[:place]) + (agents - place) * (amount + 1)
            for place, amount in enumerate(to_beat)
        )
        uncut = edges - (least_welfare + 1) // 2
        if uncut < 0:
            self.formula.add()
            return
        cuts = _cuts(self.partition, crowding(PO, agents, uncut))
        cuts.uncut(uncut)
        ranking = Ranking(self.formula, cuts.values(limit=edges, ceiling=to_beat[-1] + 1))
        require_greater(self.formula, ranking, to_beat)


class DominationQuestion:
    """Is there a partition that dominates the values `worth`?

    Without `require`, it also serves any other values for which `covers` holds.
    """

    def __init__(self, graph: Graph, worth: Sequence[int], deadline: Deadline) -> None:
        agents, self._edges = len(worth), graph.total_weight
        self._worth = sorted(worth)
        claim = f"a partition dominates the values {' '.join(map(str, self._worth))}"
        self.formula = _start(graph, agents, claim, deadline)
        self.partition = Partition(self.formula, graph, agents, allow_empty=True)
        uncut = self._edges - sum(worth) // 2
        cuts = _cuts(self.partition, crowding(PO, agents, uncut - 1))
        self._uncut = cuts.uncut(uncut - 1)
        self._ranking = Ranking(self.formula, cuts.values(limit=self._edges))

    def covers(self, worth: Sequence[int]) -> bool:
        return sum(worth) >= sum(self._worth)

    def dominating(self, worth: Sequence[int]) -> list[int]:
        """Literals: as much as `worth` in each sorted place, and fewer uncut edges."""
        places = [self._ranking.at_least(*entry) for entry in enumerate(sorted(worth))]
        return [*places, self._uncut.at_most(self._edges - sum(worth) // 2 - 1)]

    def require(self) -> Formula:
        with self.formula.group("domination"):
            for literal in self.dominating(self._worth):
                self.formula.add(literal)
        return self.formula
