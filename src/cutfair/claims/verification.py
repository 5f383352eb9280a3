"""Verifying an algorithm on every graph in a range, and on inputs that reach its rare branches."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import groupby, islice, product
from math import gcd
from random import Random

from cutfair.algorithms import ALGORITHMS, Algorithm
from cutfair.algorithms.forest import REPAIRS
from cutfair.claims.exploration import RunTotals, Trial
from cutfair.claims.outcomes import Failure, Verification
from cutfair.model.arguments import format_numbers
from cutfair.model.errors import InputError
from cutfair.model.graph import Edge, Graph
from cutfair.model.graph6 import from_graph6, order_of, to_graph6, weighted
from cutfair.search.sources import Enumeration, enumerators
from cutfair.search.sources.classes import GraphClass
from cutfair.search.workers import run_tasks

_GRAPHS_IN_A_TASK = 40
_FAILURES_KEPT_OF_A_KIND = 3
_ALL_WEIGHTINGS_UP_TO = 256
_WEIGHTINGS_DRAWN = 24


@dataclass(frozen=True)
class RareInput:
    """`start` holds the choices that give the start or the roots; all later ones are tried."""

    graph: Graph
    agents: int
    start: tuple[int, ...]


def _from_start(graph: Graph, bundles: list[set[int]]) -> RareInput:
    owners = {vertex: agent for agent, bundle in enumerate(bundles) for vertex in bundle}
    # A vertex is offered to the agents in turn, beginning with the one of its own number.
    turns = tuple((owners[vertex] - vertex) % len(bundles) for vertex in graph.vertices)
    return RareInput(graph, len(bundles), turns)


def _forest(*parents: int) -> RareInput:
    """For three agents, with each tree rooted at its lowest vertex."""
    edges = [(child, parent) for child, parent in enumerate(parents) if parent >= 0]
    return RareInput(Graph.from_edges(len(parents), edges), 3, (0,) * parents.count(-1))


_LOOP_EDGES: list[Edge] = [(0, 1), (0, 5), (0, 6), (1, 2), (2, 3), (3, 4), (3, 6), (4, 5)]
_LOCAL_SEARCH = (
    _from_start(Graph.from_edges(7, _LOOP_EDGES), [{0}, {3}, {2, 4}, {1, 5, 6}]),
    _from_start(from_graph6("H[o_OOv"), [{0, 1}, {2, 3, 4}, {5, 6, 7}, {8}]),
)
_FORESTS = (
    _forest(-1, -1, 1, 0, 3),
    _forest(-1, -1, 0, 2, 1, 4),
    _forest(-1, -1, 0, 2, 1, 4, 5),
    _forest(-1, -1, 0, 2, 2, 2, 2, 2, 2, 1, 9, 1, 11),
    _forest(-1, -1, 0, 0, 1, 1, 1, 2, 2, 6, 6, 5, 4, 12),
    _forest(-1, 0, 0, 2, 3, 4, 5, 1, 7, 7, 7, 7, 8, 12, 13, 14, 15),
    _forest(-1, 0, -1, 2, 2, 2, 5, 6, 7, 8, 2, 10, 11, 12, 13, 14, 15, 16, 11, 11, 11),
)
RARE_INPUTS = {
    "ef1-ts": _LOCAL_SEARCH,
    "ef1-wts": _LOCAL_SEARCH,
    "equitable": _LOCAL_SEARCH,
    "forest": _FORESTS,
}


@dataclass(frozen=True)
class VerificationPlan:
    """Graphs of up to `exhaustive_up_to` vertices get every start and choice; others, `seeds`.

    With `weights`, the edges weigh from 1 to that much.
    """

    algorithm: str
    vertices: tuple[int, ...]
    agents: tuple[int, ...]
    seeds: int
    exhaustive_up_to: int
    as_printed: bool = False
    ignored: frozenset[str] = frozenset()
    weights: int | None = None

    def instances_on(self, graph: Graph) -> list[Graph]:
        """The graph; or all its weightings up to scale, or a seeded sample of them."""
        if self.weights is None:
            return [graph]
        most, chance = self.weights, Random(to_graph6(graph))
        if most ** len(graph.edges) <= _ALL_WEIGHTINGS_UP_TO:
            every = product(range(1, most + 1), repeat=len(graph.edges))
            return [weighted(graph, weights) for weights in every if gcd(*weights) == 1]
        draws = ([chance.randint(1, most) for _ in graph.edges] for _ in range(_WEIGHTINGS_DRAWN))
        return [weighted(graph, tuple(weights)) for weights in draws]

    @property
    def subject(self) -> Algorithm:
        return ALGORITHMS[self.algorithm]

    @property
    def rare_inputs(self) -> tuple[RareInput, ...]:
        """The rare forests have too many choices to try under many weightings."""
        is_too_long = self.weights is not None and self.subject.only_forests
        return () if is_too_long else RARE_INPUTS.get(self.algorithm, ())

    def agents_for(self, vertices: int) -> list[int]:
        return [n for n in self.agents if n < vertices and self.subject.takes(n)]

    @property
    def enumerations(self) -> list[Enumeration]:
        graph_class = GraphClass(forest=self.subject.only_forests)
        return [Enumeration(m, graph_class) for m in self.vertices if self.agents_for(m)]

    def require_possible(self) -> None:
        for enumeration in self.enumerations:
            enumerators.require_enumerable(enumeration)
        if not self.enumerations:
            raise InputError(
                f"the range is empty: {self.algorithm} has no instance with "
                f"{format_numbers(self.agents)} agents and more vertices than agents"
            )


Task = tuple[VerificationPlan, tuple[str, ...] | RareInput]
Progress = Callable[[float, int], None]


class Verifier:
    """Carries out plans, and makes the same runs only once."""

    def __init__(self, jobs: int | None = None) -> None:
        self._jobs = jobs
        self._known_totals: dict[VerificationPlan, RunTotals] = {}

    def verify(self, plan: VerificationPlan, progress: Progress | None = None) -> Verification:
        # Corollary 1 promises more of Algorithm 4's runs, so if it passes, Algorithm 4 has too.
        corollary = replace(plan, algorithm="equitable")
        own, stricter = plan.subject, corollary.subject
        is_implied = own.procedure is stricter.procedure and stricter.goal.implies(own.goal)
        if is_implied and not plan.as_printed:
            totals = self._totals(corollary, progress)
            if not totals.failures:
                return _summarise(plan, totals)
        return _summarise(plan, self._totals(plan, progress))

    def smallest_ignored_faults(self, plan: VerificationPlan) -> list[Failure]:
        return list(_first_of_each_kind(self._totals(plan, None).ignored))

    def _totals(self, plan: VerificationPlan, progress: Progress | None) -> RunTotals:
        if plan not in self._known_totals:
            self._known_totals[plan] = _run_plan(plan, self._jobs, progress)
        return self._known_totals[plan]


def _run_plan(plan: VerificationPlan, jobs: int | None, progress: Progress | None) -> RunTotals:
    expected = len(plan.rare_inputs) + sum(
        enumerators.estimate_count(size) * len(plan.agents_for(size.vertices))
        for size in plan.enumerations
    )
    total, done = RunTotals(), 0
    with closing(run_tasks(_run_task, _tasks(plan), jobs)) as results:
        for _, (count, totals) in results:
            total.add(totals)
            done += count
            if progress:
                progress(done / expected, total.runs)
    return total


def _summarise(plan: VerificationPlan, total: RunTotals) -> Verification:
    sizes = [enumeration.vertices for enumeration in plan.enumerations]
    vertices = format_numbers(sizes)
    agents = format_numbers(n for size in sizes for n in plan.agents_for(size))
    skipped = REPAIRS.values() if plan.as_printed else ()
    branches = (branch for branch in plan.subject.branches if branch not in skipped)
    return Verification(
        algorithm=plan.algorithm,
        as_printed=plan.as_printed,
        scope=_scope(plan, vertices, agents, len(plan.rare_inputs)),
        vertices=vertices,
        agents=agents,
        instances=total.instances,
        runs=total.runs,
        most_steps=total.most_steps,
        failed=len(total.failures),
        branches={branch: total.branches[branch] for branch in branches},
        failures=tuple(_first_of_each_kind(total.failures)),
    )


def _scope(plan: VerificationPlan, vertices: str, agents: str, rare: int) -> str:
    kind = "forests" if plan.subject.only_forests else "graphs"
    text = f"all {kind} on {vertices} vertices with {agents} agents"
    if plan.weights is not None:
        text += f"; weights from 1 to {plan.weights}, in every way if there are at most "
        text += f"{_ALL_WEIGHTINGS_UP_TO}, else in {_WEIGHTINGS_DRAWN} seeded ways"
    if plan.algorithm == "leximin":
        return text
    largest = plan.enumerations[-1].vertices
    if any_exhaustive := plan.exhaustive_up_to >= plan.enumerations[0].vertices:
        text += f"; every start and choice up to {min(plan.exhaustive_up_to, largest)} vertices"
    if plan.exhaustive_up_to < largest:
        text += "; otherwise " if any_exhaustive else "; "
        text += f"the default run and {plan.seeds} seeded"
    return text + (f"; every choice on {rare} given inputs" if rare else "")


def _tasks(plan: VerificationPlan) -> Iterator[Task]:
    yield from ((plan, rare) for rare in plan.rare_inputs)
    for enumeration in plan.enumerations:
        size = 1 if enumeration.vertices <= plan.exhaustive_up_to else _GRAPHS_IN_A_TASK
        graphs = (
            graph6
            for shard in enumerators.shards_of(enumeration)
            for graph6 in enumerators.list_graphs(shard)
        )
        while batch := tuple(islice(graphs, size)):
            yield plan, batch


def _run_task(task: Task) -> tuple[int, RunTotals]:
    """Also the number of instances apart from their weights, by which progress is measured."""
    plan, work = task
    total = RunTotals()

    def trials(graph: Graph, agents: int) -> Iterator[Trial]:
        for instance in plan.instances_on(graph):
            yield Trial(plan.subject, instance, agents, plan.as_printed, plan.ignored)

    if isinstance(work, RareInput):
        for trial in trials(work.graph, work.agents):
            total.add(trial.exhaust(work.start))
        return 1, total
    pairs = [(graph, n) for graph in map(from_graph6, work) for n in plan.agents_for(graph.order)]
    for graph, agents in pairs:
        for trial in trials(graph, agents):
            is_small = graph.order <= plan.exhaustive_up_to
            total.add(trial.exhaust() if is_small else trial.sample(plan.seeds))
    return len(pairs), total


def _first_of_each_kind(failures: list[Failure]) -> Iterator[Failure]:
    def size(failure: Failure) -> tuple[object, ...]:
        return order_of(failure.graph6), failure.agents, sum(failure.weights or ()), failure.graph

    ordered = sorted(failures, key=lambda failure: (failure.kind, size(failure)))
    for _, alike in groupby(ordered, key=lambda failure: failure.kind):
        yield from islice(alike, _FAILURES_KEPT_OF_A_KIND)
