"""A rooted forest that is handed out from its roots down. Algorithm 5 works on it."""

import heapq
from collections.abc import Hashable, Iterable, Iterator, Sequence

from cutfair.algorithms.choices import Run
from cutfair.model.graph import Graph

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
        self._roots: dict[int, list[tuple[int, int, int]]] = {a: [] for a in (NOBODY, *self.agents)}
        for tree in sorted(map(sorted, graph.components)):
            self._add_root(run.choose(tree, "root"), NOBODY, NOBODY)

    def without_best(self, agent: int) -> int:
        return self.values[agent] - self.best[agent]

    def least(self, agents: Iterable[int], by: Sequence[int] | None = None) -> list[int]:
        """Those of the agents who are tied for the least value, or the least of `by`."""
        amounts, agents = by or self.values, list(agents)
        low = min(amounts[agent] for agent in agents)
        return [agent for agent in agents if amounts[agent] == low]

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
        degree = self.graph.degree(vertex)
        self.owners[vertex] = agent
        self.unallocated -= 1
        self.values[agent] += degree
        self.best[agent] = max(self.best[agent], degree)
        leaves, others = [], []
        for child in self.graph.neighbours[vertex]:
            if self.owners[child] != NOBODY:
                continue
            if self.graph.degree(child) == 1:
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
        heapq.heappush(self._roots[holder], (-self.graph.degree(root), root, parent))

    def state(self) -> Hashable:
        """All that later rounds depend on. Ties are free, so the agents' numbers do not matter."""
        waiting = {
            holder: tuple(sorted(entry[1:] for entry in heap if self.owners[entry[1]] == NOBODY))
            for holder, heap in self._roots.items()
        }
        bundles = sorted((self.values[a], self.best[a], waiting[a]) for a in self.agents)
        return waiting[NOBODY], *bundles
