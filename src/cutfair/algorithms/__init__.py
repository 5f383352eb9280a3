"""The paper's algorithms by name: where each applies, what it promises, and which is strongest."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, repeat

from cutfair.algorithms import ef1_ts, ef1_wts, forest, leximin, two_agents
from cutfair.algorithms.board import Run
from cutfair.model.allocation import Allocation, require_agents
from cutfair.model.errors import InputError
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph


def is_forest(graph: Graph) -> bool:
    return len(graph.edges) + len(graph.components) == graph.order


@dataclass(frozen=True)
class Algorithm:
    """`procedure` needs a graph without isolated vertices; `run` takes any."""

    name: str
    source: str
    goal: Goal
    procedure: Callable[[Graph, int, Run], Allocation]
    branches: tuple[str, ...]
    least_agents: int = 2
    only_two_agents: bool = False
    only_forests: bool = False
    most_vertices: int | None = None
    promises_equity: bool = False
    holds_with_weights: bool = True

    @property
    def guarantee(self) -> str:
        equity = ", values within the greatest degree of each other"
        return f"{self.goal}{equity if self.promises_equity else ''}"

    @cached_property
    def fairness(self) -> Goal:
        return self.goal.with_efficiency(None)

    def takes(self, agents: int) -> bool:
        return agents == 2 if self.only_two_agents else agents >= self.least_agents

    def holds_for(self, graph: Graph) -> bool:
        return self.holds_with_weights or not graph.is_weighted

    def objection(self, graph: Graph, agents: int) -> str | None:
        if not self.takes(agents):
            needed = "exactly 2" if self.only_two_agents else f"at least {self.least_agents}"
            return f"{self.name} needs {needed} agents, not {agents}"
        if self.only_forests and not is_forest(graph):
            return f"{self.name} needs a forest, and the graph has a cycle"
        if self.most_vertices and graph.order - len(graph.isolated) > self.most_vertices:
            return (
                f"{self.name} takes exponential time, so its limit is {self.most_vertices} vertices"
            )
        return None

    def require_applicable(self, graph: Graph, agents: int) -> None:
        require_agents(agents, graph.order)
        if objection := self.objection(graph, agents):
            raise InputError(objection)

    def run(self, graph: Graph, agents: int, run: Run) -> Allocation:
        """Isolated vertices are set aside, and used last to fill empty bundles."""
        self.require_applicable(graph, agents)
        isolated = graph.isolated
        if not isolated:
            return self.procedure(graph, agents, run)
        others = [vertex for vertex in graph.vertices if graph.degree(vertex)]
        if len(others) > agents:
            shared = self.procedure(graph.induced(others), agents, run)
            bundles = [{others[vertex] for vertex in bundle} for bundle in shared]
        else:
            bundles = [{vertex} for vertex in others] + [set() for _ in range(len(others), agents)]
        takers = chain([bundle for bundle in bundles if not bundle], repeat(bundles[0]))
        for vertex, bundle in zip(isolated, takers, strict=False):
            bundle.add(vertex)
        return tuple(map(frozenset, bundles))


_STRONGEST_FIRST = (
    Algorithm(
        "forest",
        "Algorithm 5",
        Goal.parse("EF1+SO"),
        forest.ef1_and_so_on_forest,
        forest.BRANCHES,
        only_forests=True,
        holds_with_weights=False,
    ),
    Algorithm(
        "two-agents",
        "Proposition 1",
        Goal.parse("EF+TS"),
        two_agents.greedy_two_agents,
        two_agents.BRANCHES,
        only_two_agents=True,
    ),
    Algorithm(
        "ef1-ts",
        "Algorithms 1 and 2",
        Goal.parse("EF1+TS"),
        ef1_ts.ef1_and_ts,
        ef1_ts.BRANCHES,
        least_agents=4,
    ),
    Algorithm(
        "ef1-wts",
        "Algorithms 3 and 4",
        Goal.parse("EF1+wTS"),
        ef1_wts.ef1_and_wts,
        ef1_wts.BRANCHES,
    ),
    # Corollary 1 takes Theorem 3's allocation as it is: EF1 bounds the gap by one vertex's gain.
    Algorithm(
        "equitable",
        "Corollary 1",
        Goal.parse("EF1+wTS"),
        ef1_wts.ef1_and_wts,
        ef1_wts.BRANCHES,
        promises_equity=True,
    ),
    Algorithm(
        "leximin",
        "Proposition 4",
        Goal.parse("1/2-EF1+PO"),
        leximin.leximin,
        leximin.BRANCHES,
        most_vertices=leximin.MAX_VERTICES,
    ),
)
ALGORITHMS = {algorithm.name: algorithm for algorithm in _STRONGEST_FIRST}


def named_algorithm(name: str) -> Algorithm:
    if name.lower() not in ALGORITHMS:
        raise InputError(f"unknown algorithm {name!r}: give one of {', '.join(ALGORITHMS)}")
    return ALGORITHMS[name.lower()]


def strongest_algorithm(graph: Graph, agents: int) -> Algorithm:
    """The best guarantee of EF1 that one of the quick algorithms gives for this graph."""
    sound = (algorithm for algorithm in ALGORITHMS.values() if algorithm.holds_for(graph))
    return next(algorithm for algorithm in sound if algorithm.objection(graph, agents) is None)
