"""Running the user's algorithm on every graph in a range, for the smallest on which it fails."""

import hashlib
import random
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import Any, Protocol

from cutfair import __version__
from cutfair.claims.results import Failure, ShardOutcome, Verification
from cutfair.formats.bundles import to_allocation
from cutfair.model.allocation import Allocation, bundle_text
from cutfair.model.errors import CheckError, FunctionError, InputError, OutOfTimeError
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6, to_graph6
from cutfair.model.own.functions import SHORT_DIGEST, UserFunction, in_words
from cutfair.model.own.guards import renumbered
from cutfair.model.ranges import format_numbers
from cutfair.search.engines.judging import quick_violation
from cutfair.search.sources import Enumeration, Shard, enumerators
from cutfair.search.sources.classes import ALL, GraphClass
from cutfair.search.sources.counting import expected_count
from cutfair.search.workers import Executor, run_task
from cutfair.search.workers.alarm import Alarm

TOO_LONG, RAISES = "too-long", "raises"
# These may be the fault of the machine, or of a library that is missing.
_NEVER_STORED = (TOO_LONG, RAISES)


@dataclass(frozen=True)
class OwnPlan:
    """Each graph is run as listed, and on `seeds` renumbered copies, in `timeout` seconds each."""

    algorithm: UserFunction
    goal: Goal
    vertices: tuple[int, ...]
    agents: tuple[int, ...]
    graph_class: GraphClass
    seeds: int
    timeout: float

    @property
    def functions(self) -> list[UserFunction]:
        return [self.algorithm, *self.goal.functions, *self.graph_class.functions]

    def subject(self, editions: list[str]) -> str:
        """Names all that a shard's outcome depends on, given the `editions` of its functions."""
        question = self.algorithm.digest, self.goal_text, str(self.graph_class), self.agents
        parts = *question, self.seeds, self.timeout, __version__, editions
        return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]

    @property
    def goal_text(self) -> str:
        tags = {one.name: f"@{one.digest[:SHORT_DIGEST]}" for one in self.goal.functions}
        return "+".join(f"{one}{tags.get(one.name, '')}" for one in self.goal.notions)

    def agents_for(self, vertices: int) -> list[int]:
        return [agents for agents in self.agents if agents < vertices]

    @property
    def enumerations(self) -> list[Enumeration]:
        return [Enumeration(m, self.graph_class) for m in self.vertices if self.agents_for(m)]

    def require_possible(self) -> None:
        for enumeration in self.enumerations:
            enumerators.require_enumerable(enumeration)
        if not self.enumerations:
            raise InputError("the range is empty: an instance has more vertices than agents")


def _rank(failure: Failure) -> tuple[int, int, str]:
    return len(from_graph6(failure.graph6).edges), failure.agents, failure.graph6


@dataclass(frozen=True)
class _ShardRun:
    """It goes by edges, then agents, and ends at a failure or where none could beat `rival`."""

    plan: OwnPlan
    shard: Shard
    rival: Failure | None

    def run(self) -> ShardOutcome:
        self.plan.algorithm.load()
        counts = self.plan.agents_for(self.shard.enumeration.vertices)
        graphs = map(from_graph6, enumerators.list_graphs(self.shard))
        instances = [((len(one.edges), agents), one) for one in graphs for agents in counts]
        bound = self.rival and _rank(self.rival)[:2]
        alarm, done, runs = Alarm(self.plan.timeout), 0, 0
        failures: list[Failure] = []
        with alarm.watching():
            for size, graph in sorted(instances, key=lambda instance: instance[0]):
                if bound and size > bound:
                    break
                done += 1
                for copy in self._numberings(graph):
                    runs += 1
                    if failure := self._failure(copy, size[1], alarm):
                        failures.append(failure)
                        bound = size
                        break
                # Each further time-out would cost the whole limit.
                if failures and failures[-1].kind == TOO_LONG:
                    break
        return ShardOutcome(done, runs, min(failures, key=_rank, default=None))

    def _numberings(self, graph: Graph) -> Iterator[Graph]:
        yield graph
        chance = random.Random(hash(graph.edges))
        for _ in range(self.plan.seeds):
            yield renumbered(graph, chance.sample(graph.vertices, graph.order))

    def _failure(self, graph: Graph, agents: int, alarm: Alarm) -> Failure | None:
        algorithm, arguments = self.plan.algorithm, (graph.as_given(), agents)

        def where() -> str:
            return in_words(graph, agents)

        def failure(kind: str, detail: str) -> Failure:
            return Failure(to_graph6(graph), agents, kind, detail, "")

        try:
            result = alarm.call(lambda: algorithm.call(arguments, where, _drawn_out))
        except OutOfTimeError:
            return failure(TOO_LONG, f"it ran longer than {self.plan.timeout:g} s on {where()}")
        except FunctionError as error:
            return failure(RAISES, str(error))
        try:
            bundles = _allocation(graph, result, agents)
        except InputError as error:
            return failure("no-allocation", f"on {where()}, {error}")
        for notion in self.plan.goal.notions:
            if violation := quick_violation(graph, bundles, notion):
                shown = " ".join(bundle_text(graph, bundle) for bundle in bundles)
                why = violation.explain(graph, bundles)
                return failure("violation", f"on {where()}, {shown} is not {notion}: {why}")
        return None


def _drawn_out(result: Any) -> Any:
    """A generator runs the user's code only as it is read."""
    if isinstance(result, Iterator | list | tuple):
        return [list(bundle) if isinstance(bundle, Iterator) else bundle for bundle in result]
    return result


def _allocation(graph: Graph, result: Any, agents: int) -> Allocation:
    if result is None:
        raise InputError("it returned None (is a `return` missing?)")
    if isinstance(result, list) and len(result) != agents:
        raise InputError(f"it returned {len(result)} bundles")
    if len(bundles := to_allocation(graph, result)) != agents:
        raise InputError(f"it returned {len(bundles)} bundles")
    return bundles


class Memory(Protocol):
    """Where the outcomes of finished shards are kept, for one plan."""

    def read(self, vertices: int) -> dict[int, ShardOutcome]: ...

    def store(self, vertices: int, shard: int, outcome: ShardOutcome) -> None: ...


def run_own_plan(
    plan: OwnPlan, executor: Executor, memory: Memory, progress: Callable[[float, int], None]
) -> Verification:
    """It stops after the first size on which a run fails."""
    sizes = plan.enumerations
    expected = sum(enumerators.estimate_count(e) * len(plan.agents_for(e.vertices)) for e in sizes)
    searched, failures, instances, runs = [], [], 0, 0
    for enumeration in sizes:
        searched.append(enumeration.vertices)
        before = instances
        for outcome in _outcomes(plan, enumeration, executor, memory):
            instances, runs = instances + outcome.instances, runs + outcome.runs
            failures += [outcome.failure] if outcome.failure else []
            progress(min(1.0, instances / max(expected, 1)), runs)
        if failures:
            break
        _require_all(plan, enumeration, instances - before)
    if not instances:
        raise InputError(f"the range is empty: the class {plan.graph_class} has no such graph")
    vertices, agents = format_numbers(searched), format_numbers(plan.agents_for(searched[-1]))
    smallest = tuple(sorted(failures, key=_rank)[:1])
    scope = _scope(plan, vertices, agents)
    return Verification(
        plan.algorithm.name,
        False,
        scope,
        vertices,
        agents,
        instances,
        runs,
        0,
        len(smallest),
        {},
        smallest,
    )


def _outcomes(
    plan: OwnPlan, enumeration: Enumeration, executor: Executor, memory: Memory
) -> Iterator[ShardOutcome]:
    known = memory.read(enumeration.vertices)
    yield from known.values()
    failures = [outcome.failure for outcome in known.values() if outcome.failure]
    tasks = (
        _ShardRun(plan, shard, min(failures, key=_rank, default=None))
        for shard in enumerators.shards_of(enumeration)
        if shard.number not in known
    )
    with closing(executor.run(run_task, tasks)) as finished:
        for task, outcome in finished:
            failures += [outcome.failure] if outcome.failure else []
            # What such a failure cut short is not kept either.
            met = filter(None, (task.rival, outcome.failure))
            if all(failure.kind not in _NEVER_STORED for failure in met):
                memory.store(enumeration.vertices, task.shard.number, outcome)
            yield outcome


def _require_all(plan: OwnPlan, enumeration: Enumeration, instances: int) -> None:
    graphs = expected_count(enumeration.vertices, enumeration.graph_class)
    if graphs is not None and instances != graphs * len(plan.agents_for(enumeration.vertices)):
        raise CheckError(
            f"{instances:,} instances were run on {enumeration.vertices} vertices, "
            f"which does not fit the {graphs:,} graphs"
        )


def _scope(plan: OwnPlan, vertices: str, agents: str) -> str:
    of_class = "" if plan.graph_class == ALL else f" of class {plan.graph_class}"
    return (
        f"{plan.goal_text} on all graphs{of_class} on {vertices} vertices with {agents} agents; "
        f"each in one numbering and {plan.seeds} seeded, within {plan.timeout:g} s"
    )
