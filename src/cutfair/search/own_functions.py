"""Calling a user's function on every graph of a shard, and summing up what it found."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, Protocol, TypeVar

from cutfair.model.errors import OutOfTimeError
from cutfair.model.graph6 import from_graph6, order_of
from cutfair.model.own.functions import UserFunction, dependence, in_words, is_sampled
from cutfair.search.core import core
from cutfair.search.sources import Batch, Shard, Source
from cutfair.search.sources.classes import holds
from cutfair.search.sources.enumerators import graphs_in
from cutfair.search.workers import Runnable
from cutfair.search.workers.time_limits import Alarm

_RENUMBERINGS_OF_A_COUNTEREXAMPLE = 8


class Ranked(Protocol):
    @property
    def rank(self) -> tuple[Any, ...]: ...


Found = TypeVar("Found", bound=Ranked)


@dataclass(frozen=True)
class ShardSummary(Generic[Found]):
    """What a user's function did on some graphs. Summaries add up.

    `first` has the least rank among what was found, such as counterexamples. `unknown` counts the
    calls that ran out of time. A summary that `is_lasting` would come out the same on any machine,
    and only such a one is stored. `instances` and `runs` are counted for algorithms alone.
    """

    graphs: int = 0
    first: Found | None = None
    unknown: int = 0
    is_lasting: bool = True
    instances: int = 0
    runs: int = 0

    def __add__(self, other: "ShardSummary[Found]") -> "ShardSummary[Found]":
        return ShardSummary(
            self.graphs + other.graphs,
            first_of([self.first, other.first]),
            self.unknown + other.unknown,
            self.is_lasting and other.is_lasting,
            self.instances + other.instances,
            self.runs + other.runs,
        )


def first_of(findings: Iterable[Found | None]) -> Found | None:
    return min(
        (item for item in findings if item is not None), key=lambda item: item.rank, default=None
    )


@dataclass(frozen=True)
class Instances:
    """Each graph of a source with each of these numbers of agents."""

    source: Source
    agents: tuple[int, ...]


@dataclass(frozen=True)
class NumberedTask(Generic[Found]):
    """A task, with the numbers of its shard and of its source among those of one size."""

    place: int
    number: int
    task: Runnable[ShardSummary[Found]]

    def run(self) -> ShardSummary[Found]:
        return self.task.run()


@dataclass(frozen=True)
class Counterexample:
    """`graph6` is canonical, so that the least one does not depend on who found it."""

    vertices: int
    edges: int
    graph6: str
    agents: int

    @property
    def rank(self) -> tuple[int, int, str, int]:
        return self.vertices, self.edges, self.graph6, self.agents


@dataclass(frozen=True)
class ClaimTask:
    """Tests a claim on one shard. `timeout` is for one graph and number of agents.

    It takes no bound from other shards, so that it makes the same calls on any number of workers.
    """

    claim: UserFunction
    graphs: Shard | Batch
    agents: tuple[int, ...]
    timeout: float | None

    def run(self) -> ShardSummary[Counterexample]:
        graphs, unknown, least = 0, 0, None
        alarm = Alarm(self.timeout)
        with alarm.watching():
            for graphs, graph6 in enumerate(graphs_in(self.graphs), start=1):
                if least and len(core.edges(graph6)) > least.edges:
                    continue
                for agents in self.agents:
                    test = partial(self._test, graph6, agents, is_sampled(graphs - 1))
                    try:
                        counterexample = alarm.call(test)
                    except OutOfTimeError:
                        unknown += 1
                        continue
                    if counterexample:
                        least = first_of([counterexample, least])
                        break
        return ShardSummary(graphs, least, unknown, is_lasting=not unknown)

    def _test(self, graph6: str, agents: int, renumberings: int) -> Counterexample | None:
        if holds(self.claim, graph6, agents, renumberings=renumberings):
            return None
        canonical = core.canonical_graph6(graph6)
        if holds(self.claim, canonical, agents):
            pair = (in_words(from_graph6(copy), agents) for copy in (graph6, canonical))
            raise dependence(self.claim, "how the vertices are numbered", False, *pair)
        return Counterexample(order_of(graph6), len(core.edges(graph6)), canonical, agents)


def is_counterexample(claim: UserFunction, example: Counterexample) -> bool:
    """The last test before it is shown, on several numberings."""
    tries = _RENUMBERINGS_OF_A_COUNTEREXAMPLE
    return not holds(claim, example.graph6, example.agents, renumberings=tries)
