"""Trying a user's function on every graph, size by size: `refute`, and `verify` of an algorithm."""

import hashlib
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from cutfair.catalog.coverage import with_notes
from cutfair.catalog.database import CatalogPath, temporary, writing
from cutfair.catalog.kinds import HarmlessNotice
from cutfair.catalog.kinds.function_checkpoints import (
    put_tested,
    put_verified,
    read_tested,
    read_verified,
)
from cutfair.catalog.kinds.user_functions import editions
from cutfair.catalog.published import opening
from cutfair.catalog.selection import Selection
from cutfair.catalog.witness_queries import read_witnesses
from cutfair.claims.outcomes import Failure, Verification
from cutfair.claims.own_algorithm import AlgorithmTask, OwnPlan
from cutfair.jobs.run import Progress, Run, Settings, ShardedJob, command_line, running
from cutfair.model.arguments import format_numbers
from cutfair.model.errors import CheckError, IncompleteError, InputError
from cutfair.model.own.functions import (
    UserFunction,
)
from cutfair.model.results import GraphResult
from cutfair.search.own_functions import (
    ClaimTask,
    Counterexample,
    Found,
    Instances,
    NumberedTask,
    ShardSummary,
    is_counterexample,
)
from cutfair.search.plans import enumerations, source_of
from cutfair.search.sources import Batch, Enumeration, Source, enumerators
from cutfair.search.sources.classes import ALL, networkx_of, with_digest
from cutfair.search.workers import (
    Runnable,
)

_DEFAULT_VERTICES, _DEFAULT_AGENTS = tuple(range(3, 9)), tuple(range(2, 6))
_FEWEST_BATCHES, _LARGEST_BATCH = 16, 5000


@dataclass(frozen=True)
class Refutation(GraphResult):
    """The counterexample with the fewest vertices, then edges; those four are None without one.

    `scope` says what was asked for, and `graphs` counts it up to the counterexample's size. If not
    `complete`, a counterexample, or a smaller one, may have been missed: `unknown` calls ran out of
    time, or the catalog lacks witnesses, as `caveats` say. As a condition, it is whether there is a
    counterexample, and raises `IncompleteError` if that is open.
    """

    graph6: str | None
    vertices: int | None
    edges: int | None
    agents: int | None
    graphs: int
    complete: bool
    unknown: int
    claim: str
    scope: str
    caveats: tuple[str, ...] = ()

    brief = "claim outcome graph6 agents complete graphs scope caveats"

    @property
    def outcome(self) -> str:
        """In words: it is "open" if an incomplete test found no counterexample."""
        if self.graph6 is not None:
            return "refuted"
        return "no counterexample" if self.complete else "open"

    @property
    def graph(self) -> Any:
        """The counterexample as a networkx graph, or None."""
        return self.graph6 and networkx_of(self.graph6)

    def __bool__(self) -> bool:
        if self.graph6 is None and not self.complete:
            raise IncompleteError("no counterexample was found, but the test is incomplete")
        return self.graph6 is not None


@dataclass(frozen=True)
class GraphRange:
    """`sizes` holds the instances of each number of vertices, ascending, made when they are due."""

    sizes: Iterable[Sequence[Instances]]
    scope: str
    caveats: tuple[str, ...] = ()


class OwnFunctionJob(ShardedJob[NumberedTask[Found], ShardSummary[Found]]):
    """Calls a user's function on every graph of one size after another.

    A subclass says how a shard is run, read and written. `total` sums up all shards so far.
    """

    # Whether a shard ends once it can find nothing of less rank, and so counts only some graphs.
    stops_early = False

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.total: ShardSummary[Found] = ShardSummary()
        self._size: Sequence[Instances] = ()
        self._owed: list[tuple[int, int]] = []
        self._done = 0

    @abstractmethod
    def task(self, instances: Instances, number: int) -> Runnable[ShardSummary[Found]]: ...

    @abstractmethod
    def read(self, instances: Instances) -> dict[int, ShardSummary[Found]]:
        """The stored shards, by their numbers."""

    @abstractmethod
    def write(self, instances: Instances, number: int, summary: ShardSummary[Found]) -> None: ...

    def owed(self) -> Iterator[NumberedTask[Found]]:
        for place, number in self._owed:
            yield NumberedTask(place, number, self.task(self._size[place], number))

    def store(self, task: NumberedTask[Found], outcome: ShardSummary[Found]) -> None:
        if outcome.is_lasting:
            self.write(self._size[task.place], task.number, outcome)
        self.total += outcome
        self._done += 1
        self.report(self._done / len(self._owed))

    def report(self, fraction_of_size: float) -> None:
        self.run.report(fraction_of_size, self.total.graphs)

    def add_size(self, size: Sequence[Instances]) -> None:
        """Add to `total` all shards of these sources, which have one number of vertices."""
        graphs_before = self.total.graphs
        self._size, self._owed, self._done = size, [], 0
        for place, instances in enumerate(size):
            if stored := self.read(instances):
                self.run.tell_of_reuse()
            self.total = sum(stored.values(), self.total)
            numbers = range(instances.source.shard_count)
            self._owed += [(place, number) for number in numbers if number not in stored]
        self.complete()
        if not (self.stops_early and self.total.first):
            _require_all_graphs(size, self.total.graphs - graphs_before)

    def find_smallest(self, sizes: Iterable[Sequence[Instances]]) -> list[int]:
        """Add sizes until something is found in one. Returns their numbers of vertices."""
        tried = []
        for size in sizes:
            self.add_size(size)
            tried.append(size[0].source.vertices)
            if self.total.first:
                break
        return tried


def _require_all_graphs(size: Sequence[Instances], graphs: int) -> None:
    counts = [instances.source.expected for instances in size]
    if None not in counts and graphs != (expected := sum(filter(None, counts))):
        raise CheckError(
            f"{graphs} graphs on {size[0].source.vertices} vertices were tested, "
            f"but there are {expected}"
        )


def listed_range(selection: Selection, enumerator: str) -> GraphRange:
    sizes, agents = selection.vertices or _DEFAULT_VERTICES, selection.agents or _DEFAULT_AGENTS
    if sizes[-1] <= agents[0]:
        raise InputError(
            f"the range is empty: a claim is tested on more vertices ({format_numbers(sizes)}) "
            f"than agents ({format_numbers(agents)})"
        )
    graph_class = selection.graph_class
    listed = enumerations([size for size in sizes if size > agents[0]], graph_class, enumerator)

    of_class = "" if graph_class == ALL else f" of class {graph_class}"
    scope = (
        f"the graphs{of_class} on {format_numbers(size.vertices for size in listed)} vertices, "
        f"with {format_numbers(number for number in agents if number < sizes[-1])} agents "
        "(more vertices than agents, and none isolated)"
    )
    return GraphRange(_with_agents(listed, agents), scope)


def _with_agents(listed: Iterable[Enumeration], agents: Sequence[int]) -> Iterator[list[Instances]]:
    for enumeration in listed:
        fewer = tuple(number for number in agents if number < enumeration.vertices)
        yield [Instances(source_of(enumeration), fewer)]


def stored_range(selection: Selection, db: CatalogPath, published: bool) -> GraphRange:
    notes: list[str] = []
    with opening(db, published=published) as catalog:
        rows = with_notes(read_witnesses, catalog, selection, notes.append)
        witnesses = sorted({(row.vertices, row.agents, row.graph6) for row in rows})
    sizes = [list(_batches(list(rows))) for _, rows in groupby(witnesses, key=lambda row: row[0])]
    scope = f"the {'published' if published else 'stored'} witnesses that pass the filters"
    if witnesses:
        vertices, agents, _ = zip(*witnesses, strict=True)
        scope += f", on {format_numbers(vertices)} vertices, with {format_numbers(agents)} agents"
    return GraphRange(
        sizes, scope, tuple(note for note in notes if not isinstance(note, HarmlessNotice))
    )


def _batches(witnesses: list[tuple[int, int, str]]) -> Iterator[Instances]:
    """Their digest names the source, so that other witnesses never resume these."""
    for (vertices, agents), rows in groupby(witnesses, key=lambda row: row[:2]):
        graphs = tuple(graph6 for _, _, graph6 in rows)
        count = max(min(len(graphs), _FEWEST_BATCHES), len(graphs) // _LARGEST_BATCH)
        batches = [Batch(graphs[number::count]) for number in range(count)]
        name = f"witnesses:{hashlib.sha256(' '.join(graphs).encode()).hexdigest()[:16]}"
        source = Source(vertices, ALL, name, count, len(graphs), len(graphs), batches.__getitem__)
        yield Instances(source, (agents,))


class _ClaimTests(OwnFunctionJob[Counterexample]):
    def __init__(self, run: Run, claim: UserFunction, timeout: float | None) -> None:
        super().__init__(run)
        self._claim, self._timeout = claim, timeout

    def task(self, instances: Instances, number: int) -> ClaimTask:
        graphs = instances.source.shard(number)
        return ClaimTask(self._claim, graphs, instances.agents, self._timeout)

    def read(self, instances: Instances) -> dict[int, ShardSummary[Counterexample]]:
        return read_tested(self.run.catalog, self._claim, instances)

    def write(
        self, instances: Instances, number: int, summary: ShardSummary[Counterexample]
    ) -> None:
        put_tested(self.run.catalog, self._claim, instances, number, summary)


def refute(
    settings: Settings,
    claim: UserFunction,
    asked: GraphRange,
    timeout: float | None,
    *,
    classes: Sequence[UserFunction],
    defined: Sequence[UserFunction],
    is_kept: bool,
) -> Refutation:
    """The work rests on the functions of `classes`. Unless it `is_kept`, no catalog is touched."""
    for caveat in asked.caveats:
        settings.tell(caveat)
    line = command_line(["refute", claim.as_argument], defined=[*defined, *classes])
    functions = [with_digest(claim), *classes]
    catalog = writing if is_kept else lambda _: temporary()
    with running(settings, f"{line}  # {asked.scope}", functions, catalog) as run:
        tests = _ClaimTests(run, claim, timeout)
        tests.find_smallest(asked.sizes)
    return _refutation(claim, tests.total, asked)


def _refutation(
    claim: UserFunction, total: ShardSummary[Counterexample], asked: GraphRange
) -> Refutation:
    least = total.first
    if least and not is_counterexample(claim, least):
        raise CheckError(
            f"the claim {claim} was false on {least.graph6} with {least.agents} agents, and is "
            "true now: it depends on something that has changed. Run it again with --fresh"
        )
    return Refutation(
        graph6=least.graph6 if least else None,
        vertices=least.vertices if least else None,
        edges=least.edges if least else None,
        agents=least.agents if least else None,
        graphs=total.graphs,
        complete=not total.unknown and not asked.caveats,
        unknown=total.unknown,
        claim=claim.name,
        scope=asked.scope,
        caveats=asked.caveats,
    )


class _AlgorithmRuns(OwnFunctionJob[Failure]):
    stops_early = True

    def __init__(self, run: Run, plan: OwnPlan, progress: Progress) -> None:
        super().__init__(run)
        self._plan, self._progress = plan, progress
        self._subject = plan.subject(editions(run.catalog, plan.functions))
        self._expected = sum(
            enumerators.estimate_count(size) * len(plan.agents_for(size.vertices))
            for size in plan.enumerations
        )

    def task(self, instances: Instances, number: int) -> AlgorithmTask:
        source = instances.source
        return AlgorithmTask(self._plan, source.vertices, source.shard(number), self.total.first)

    def read(self, instances: Instances) -> dict[int, ShardSummary[Failure]]:
        return read_verified(self.run.catalog, self._subject, instances)

    def write(self, instances: Instances, number: int, summary: ShardSummary[Failure]) -> None:
        put_verified(self.run.catalog, self._subject, instances.source.vertices, number, summary)

    def report(self, fraction_of_size: float) -> None:
        self._progress(min(1.0, self.total.instances / max(self._expected, 1)), self.total.runs)


def verify_algorithm(run: Run, plan: OwnPlan, progress: Progress) -> Verification:
    """It stops after the first size on which a run fails."""
    job = _AlgorithmRuns(run, plan, progress)
    tried = job.find_smallest(_with_agents(plan.enumerations, plan.agents))
    if not job.total.instances:
        raise InputError(f"the range is empty: the class {plan.graph_class} has no such graph")
    vertices, agents = format_numbers(tried), format_numbers(plan.agents_for(tried[-1]))
    failures = (job.total.first,) if job.total.first else ()
    of_class = "" if plan.graph_class == ALL else f" of class {plan.graph_class}"
    scope = (
        f"{plan.goal_text} on all graphs{of_class} on {vertices} vertices with {agents} agents; "
        f"each in one numbering and {plan.seeds} seeded, within {plan.timeout:g} s"
    )
    counts = job.total.instances, job.total.runs, 0, len(failures)
    return Verification(plan.algorithm.name, False, scope, vertices, agents, *counts, {}, failures)
