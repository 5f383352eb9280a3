"""Algorithm 5: EF1 and SO on forests (Theorem 4).

The repair: when line 19 or 25 gives agent 1 a child, that child's leaves are handed out at once,
and both loops compare with the receiver's current value without its best vertex. The tie rule of
lines 8 and 15 is then not needed.
"""

import heapq
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence

from cutfair.algorithms.board import FaultError, Run
from cutfair.model.allocation import Allocation, from_owners
from cutfair.model.graph import Graph

TWO_COLOURS = "two agents: the two colours"
CASE_1, LINE_9 = "line 6 (Case 1)", "line 9"
CASE_2_SLACK, CASE_2_DEGREE = "line 12 (Case 2, first condition)", "line 12 (second condition)"
LINE_16, LINE_19 = "line 16", "line 19"
CASE_3, LINE_23, LINE_25 = "line 22 (Case 3)", "line 23", "line 25"
REPAIRS = {LINE_19: "the repair after line 19", LINE_25: "the repair after line 25"}
BRANCHES = (
    *(TWO_COLOURS, CASE_1, LINE_9, CASE_2_SLACK, CASE_2_DEGREE, LINE_16, LINE_19),
    *(CASE_3, LINE_23, LINE_25, *REPAIRS.values()),
)


NOBODY = -1


class Peeling:
    """Bundles are independent sets, so a bundle's value is its sum of degrees."""

    def __init__(self, graph: Graph, agents: int, run: Run) -> None:
        self.graph, self.run, self.agents = graph, run, range(agents)
        self.owners = [NOBODY] * graph.order
        self.unallocated = graph.order
        self.values = [0] * agents
        self.best = [0] * agents  # the greatest degree in each bundle
        # Heaps of (-degree, root, parent), by the parent's agent. Given roots leave them lazily.
        self._roots: dict[int, list[tuple[int, int, int]]] = {k: [] for k in (NOBODY, *self.agents)}
        for tree in sorted(map(sorted, graph.components)):
            self._add_root(run.choose(tree, "root"), NOBODY, NOBODY)

    def without_best(self, agent: int) -> int:
        return self.values[agent] - self.best[agent]

    def least(self, besides: Sequence[int] = (), by: Sequence[int] | None = None) -> list[int]:
        """The other agents who are tied for the least value, or the least of `by`."""
        tied: list[int] = []
        low = 0
        for agent, amount in enumerate(by or self.values):
            if agent in besides or (tied and amount > low):
                continue
            if amount < low:
                tied = []
            tied.append(agent)
            low = amount
        return tied

    def feasible_roots(self, agent: int, above_degree: int = 0) -> Iterator[int]:
        """The roots whose parent the agent does not hold, of a degree above the one given."""
        for holder, heap in self._roots.items():
            while heap and self.owners[heap[0][1]] != NOBODY:
                heapq.heappop(heap)
            if holder != agent and heap and -heap[0][0] > above_degree:
                for minus_degree, root, _ in heap:
                    if -minus_degree > above_degree and self.owners[root] == NOBODY:
                        yield root

    def give(self, vertex: int, agent: int, branch: str) -> tuple[list[int], list[int]]:
        """Returns the vertex's leaf-children, and its other children, which become roots."""
        self.run.deadline.check()
        degree = self.graph.degrees[vertex]
        self.owners[vertex] = agent
        self.unallocated -= 1
        self.values[agent] += degree
        if degree > self.best[agent]:
            self.best[agent] = degree
        leaves, others = [], []
        for child in self.graph.neighbours[vertex]:
            if self.owners[child] != NOBODY:
                continue
            if len(self.graph.neighbours[child]) == 1:
                leaves.append(child)
            else:
                others.append(child)
                self._add_root(child, vertex, agent)
        self.run.observer.moved(branch, [vertex], agent, self.owners)
        return leaves, others

    def leave_as_roots(self, leaves: Iterable[int], parent: int) -> None:
        for leaf in leaves:
            self._add_root(leaf, parent, self.owners[parent])

    def _add_root(self, root: int, parent: int, holder: int) -> None:
        heapq.heappush(self._roots[holder], (-self.graph.degrees[root], root, parent))

    def state(self) -> Hashable:
        """All that later rounds depend on. Ties are free, so the agents' numbers do not matter."""
        waiting = {}
        for holder, heap in self._roots.items():
            roots = [entry for entry in heap if self.owners[entry[1]] == NOBODY] if heap else ()
            waiting[holder] = tuple(sorted(roots))
        unheld = waiting.pop(NOBODY)
        return unheld, *sorted(zip(self.values, self.best, waiting.values(), strict=True))


def ef1_and_so_on_forest(graph: Graph, agents: int, run: Run) -> Allocation:
    forest = Peeling(graph, agents, run)  # lines 1-2
    while forest.unallocated:  # line 3
        if agents == 2:
            _colour_next(forest)
            continue
        first = run.choose(forest.least(), "agent")  # line 4
        if not (_case_1(forest, first) or _case_2_or_3(forest, first)):
            left = f"{forest.unallocated} of the vertices left"
            raise FaultError("stuck", f"no case applies at the values {forest.values}, with {left}")
        run.observer.reached("EF1", forest.owners, forest.state)
    return from_owners(forest.owners, agents)


def _colour_next(forest: Peeling) -> None:
    """Algorithm 5 is for three agents or more; for two, Section 4 takes the bipartition."""
    for agent in forest.agents:
        if (root := next(forest.feasible_roots(agent), None)) is not None:
            for leaf in forest.give(root, agent, TWO_COLOURS)[0]:
                forest.give(leaf, 1 - agent, TWO_COLOURS)


def _case_1(forest: Peeling, first: int) -> bool:
    root = forest.run.chooser.pick(forest.feasible_roots(first))  # line 5
    if root is not None:
        leaves, _ = forest.give(root, first, CASE_1)
        _spread(forest, leaves, first, LINE_9)
    return root is not None


def _case_2_or_3(forest: Peeling, first: int) -> bool:
    run = forest.run
    second = run.choose(forest.least(besides=[first]), "agent")
    has_slack = forest.values[first] > forest.without_best(second)  # line 11
    root = run.chooser.pick(forest.feasible_roots(second, 0 if has_slack else forest.best[second]))
    if root is not None:
        leaves, children = forest.give(root, second, CASE_2_SLACK if has_slack else CASE_2_DEGREE)
        _spread(forest, leaves, second, LINE_16)
        _catch_up(forest, first, children, lambda: forest.without_best(second), LINE_19)
        return True

    remainders = [forest.without_best(agent) for agent in forest.agents]
    third = run.choose(forest.least(besides=[first, second], by=remainders), "agent")  # line 21
    if forest.values[first] <= remainders[third]:
        return False
    old_best = forest.best[third]
    root = run.choose(forest.feasible_roots(third), "root for line 22")
    leaves, children = forest.give(root, third, CASE_3)
    for leaf in leaves:
        forest.give(leaf, first, LINE_23)

    def target() -> int:  # line 24
        best = old_best if run.as_printed else forest.best[third]
        return min(forest.values[second], forest.values[third] - best)

    _catch_up(forest, first, children, target, LINE_25)
    return True


def _spread(forest: Peeling, leaves: list[int], holder: int, branch: str) -> None:
    """Lines 7-10 and 14-17: each leaf goes to a least-valued agent other than its parent's."""
    for leaf in leaves:
        tied = forest.least(besides=[holder])
        if forest.run.as_printed:
            rooted = {k for k in tied if next(forest.feasible_roots(k), None) is not None}
            tied = [j for j in tied if rooted - {j}] or tied  # Often no agent meets the rule.
        forest.give(leaf, forest.run.choose(tied, "agent"), branch)


def _catch_up(
    forest: Peeling, first: int, children: list[int], target: Callable[[], int], branch: str
) -> None:
    """Lines 18-20 and 24-26."""
    while forest.values[first] < target():
        place = forest.run.choose(reversed(range(len(children))), f"child left for {branch}")
        child = children.pop(place)
        leaves, _ = forest.give(child, first, branch)
        if forest.run.as_printed:
            forest.leave_as_roots(leaves, child)
        else:
            _spread(forest, leaves, first, REPAIRS[branch])
