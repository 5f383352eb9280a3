"""Running the user's algorithm on every graph in a range, for the smallest on which it fails."""

import hashlib
import random
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from cutfair.claims.outcomes import Failure
from cutfair.formats.bundles import to_allocation
from cutfair.model import VERSION
from cutfair.model.allocation import Allocation, bundle_text
from cutfair.model.errors import FunctionError, InputError, OutOfTimeError
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6, to_graph6
from cutfair.model.own.functions import SHORT_DIGEST, UserFunction, in_words, renumbered
from cutfair.search.engines.decisions import quick_violation
from cutfair.search.own_functions import ShardSummary, first_of
from cutfair.search.sources import Batch, Enumeration, Shard, enumerators
from cutfair.search.sources.classes import GraphClass
from cutfair.search.sources.enumerators import graphs_in
from cutfair.search.workers.time_limits import Alarm

TOO_LONG, RAISES = "too-long", "raises"
# These may be the machine's fault, so a shard that one of them has cut short is not stored.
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
        parts = *question, self.seeds, self.timeout, VERSION, editions
        return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]

    @property
    def goal_text(self) -> str:
        tags = {own.name: f"@{own.digest[:SHORT_DIGEST]}" for own in self.goal.functions}
        return "+".join(f"{notion}{tags.get(notion.name, '')}" for notion in self.goal.notions)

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


@dataclass(frozen=True)
class AlgorithmTask:
    """Runs the algorithm on one shard, and finds the shard's smallest failure.

    It takes the instances with the fewest edges first, and among those the fewest agents. So it can
    stop at the first that is larger than a failure: its own, or the `known` one of another shard.
    """

    plan: OwnPlan
    vertices: int
    shard: Shard | Batch
    known: Failure | None

    def run(self) -> ShardSummary[Failure]:
        self.plan.algorithm.load()
        counts = self.plan.agents_for(self.vertices)
        graphs = list(map(from_graph6, graphs_in(self.shard)))
        instances = [((len(graph.edges), agents), graph) for graph in graphs for agents in counts]
        bound = self.known and self.known.rank[:2]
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
        first = first_of(failures)
        is_lasting = all(met.kind not in _NEVER_STORED for met in (self.known, first) if met)
        return ShardSummary(len(graphs), first, 0, is_lasting, done, runs)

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
            result = alarm.call(lambda: algorithm.call(arguments, where, _as_lists))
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


def _as_lists(result: Any) -> Any:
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
