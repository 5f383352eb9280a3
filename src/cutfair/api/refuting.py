"""`refute`: the smallest counterexample to a user's claim."""

import hashlib
import os
import shlex
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import cache, partial
from itertools import groupby
from typing import Any, Unpack

from cutfair.api.searching import Progress
from cutfair.catalog.published import opening
from cutfair.catalog.query.coverage import Reassurance, with_notes
from cutfair.catalog.query.selection import Filters, Selection
from cutfair.catalog.query.witnesses import read_witnesses
from cutfair.catalog.store.database import CatalogPath, Database, catalog_path, writing
from cutfair.catalog.store.functions import record_functions, reuse_notice
from cutfair.catalog.store.refutations import put_tested, read_tested
from cutfair.catalog.store.runs import logged_run
from cutfair.model.deadline import Deadline
from cutfair.model.errors import CheckError, IncompleteError, InputError
from cutfair.model.own.functions import UserFunction, define_options
from cutfair.model.own.inputs import watching_inputs
from cutfair.model.ranges import format_numbers
from cutfair.model.results import GraphResult
from cutfair.search.own_calls import networkx_of, with_digest
from cutfair.search.planning import enumerations
from cutfair.search.refuting import ClaimTally, ClaimTask, Instances, is_counterexample
from cutfair.search.sources import Batch, Enumeration, Shard, Source
from cutfair.search.sources.classes import ALL
from cutfair.search.sources.counting import expected_count
from cutfair.search.sources.enumerators import shard_count
from cutfair.search.workers import Executor, LocalExecutor, choose_executor, run_task, worker_count
from cutfair.search.workers.patience import WORKER_WAIT, Notify, log_notice

_DEFAULT_VERTICES, _DEFAULT_AGENTS = tuple(range(3, 9)), tuple(range(2, 6))
_FEWEST_BATCHES, _LARGEST_BATCH = 16, 5000
_WITNESS_FILTERS = ("goals", "edges", "minimal", "where", "sort", "limit")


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
class _Range:
    """`sizes` holds the instances of each number of vertices, ascending, made when they are due."""

    sizes: Iterable[Sequence[Instances]]
    scope: str
    caveats: tuple[str, ...] = ()


@watching_inputs
def refute(
    claim: Callable[..., Any] | str,
    *,
    witnesses: bool = False,
    published: bool = False,
    enumerator: str = "builtin",
    timeout: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    db: CatalogPath = None,
    notify: Notify | None = None,
    progress: Progress | None = None,
    wait_seconds: float | None = None,
    fresh: bool = False,
    **filters: Unpack[Filters],
) -> Refutation:
    """Find the smallest graph on which a claim is false.

    It takes the graphs with more vertices than agents and none isolated: by default on 3 to 8
    vertices, with 2 to 5 agents. The same call continues one that was stopped.

    Args:
        claim: A function `claim(graph, agents)` of a networkx graph, or "FILE.py:FUNCTION".
        witnesses: Test only the stored witnesses, each with its own number of agents. Filters
            other than vertices, agents and classes are for these alone.
        published: Test only the witnesses that ship with cutfair.
        enumerator: "builtin", or "geng" if nauty is installed.
        timeout: The most seconds for one graph and number of agents; past it the answer is unknown.
        jobs: The number of worker processes; by default one for each core.
        scheduler: The address of a dask.distributed scheduler to run on.
        db: The catalog, which keeps the finished shards; by default $CUTFAIR_DB, else cutfair.db.
        notify: Called with each notice; by default they are logged.
        progress: Called with the fraction done of the present size, and the graphs so far.
        wait_seconds: How long a scheduler may have no workers; by default $CUTFAIR_WAIT_SECONDS,
            else 1800.
        fresh: Do again the work that the catalog holds on your own functions.
        **filters: The keys of `Filters`.

    Returns: The counterexample with the fewest vertices, then edges, or the range without one.
    Raises: InputError if an argument is wrong or past a limit or the class is empty, FunctionError
        if the claim raises or depends on the numbering, and IncompleteError if workers keep dying.

    >>> def has_allocation(graph, agents):
    ...     return cutfair.decide(graph, agents, "EF1+TS").verdict == "exists"
    >>> found = refute(has_allocation, agents=3, db="example.db", jobs=1)
    >>> found.vertices, found.edges, found.complete
    (5, 6, True)
    """
    tell, wait = notify or log_notice, WORKER_WAIT.seconds(wait_seconds)
    Deadline.after(timeout)
    function, selection = UserFunction.of(claim, "claim"), Selection.parse(**filters)
    local = LocalExecutor(worker_count(jobs))
    is_stored = witnesses or published
    if is_stored and enumerator != "builtin":
        raise InputError("the graphs are stored witnesses or come from an enumerator: give one")
    if not is_stored and (stray := [key for key in _WITNESS_FILTERS if filters.get(key)]):
        raise InputError(f"the filter {stray[0]} is for stored witnesses: add --witnesses")
    asked = _stored(selection, db, published) if is_stored else _listed(selection, enumerator)
    for caveat in asked.caveats:
        tell(caveat)
    with ExitStack() as stack:
        executor = stack.enter_context(choose_executor(local, scheduler, tell, wait))
        catalog = None
        functions = [with_digest(function), *([] if is_stored else selection.graph_class.functions)]
        if not is_stored or (not published and os.access(catalog_path(db), os.W_OK)):
            catalog = stack.enter_context(writing(db))
            record_functions(catalog, functions, tell, fresh=fresh)
            files = define_options([*selection.functions, *functions[1:]])
            command = shlex.join(["cutfair", "refute", function.as_argument, *files])
            stack.enter_context(logged_run(catalog, f"{command}  # {asked.scope}"))
        tell_once = cache(partial(tell, reuse_notice(functions)))
        total = _Trial(function, timeout, executor, catalog, progress, tell_once).run(asked.sizes)
    if not total.graphs and not is_stored:
        raise InputError(f"the range is empty: the class {selection.graph_class} has no such graph")
    return _result(function, total, asked)


def _result(claim: UserFunction, total: ClaimTally, asked: _Range) -> Refutation:
    least = total.least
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


def _listed(selection: Selection, enumerator: str) -> _Range:
    sizes, agents = selection.vertices or _DEFAULT_VERTICES, selection.agents or _DEFAULT_AGENTS
    if sizes[-1] <= agents[0]:
        raise InputError(
            f"the range is empty: a claim is tested on more vertices ({format_numbers(sizes)}) "
            f"than agents ({format_numbers(agents)})"
        )
    graph_class = selection.graph_class
    listed = enumerations([size for size in sizes if size > agents[0]], graph_class, enumerator)

    def instances(one: Enumeration) -> list[Instances]:
        count = expected_count(one.vertices, graph_class)
        shards = shard_count(one), count, count or 0, partial(Shard, one)
        source = Source(one.vertices, graph_class, one.enumerator, *shards)
        return [Instances(source, tuple(number for number in agents if number < one.vertices))]

    of_class = "" if graph_class == ALL else f" of class {graph_class}"
    scope = (
        f"the graphs{of_class} on {format_numbers(one.vertices for one in listed)} vertices, with "
        f"{format_numbers(number for number in agents if number < sizes[-1])} agents "
        "(more vertices than agents, and none isolated)"
    )
    return _Range(map(instances, listed), scope)


def _stored(selection: Selection, db: CatalogPath, published: bool) -> _Range:
    notes: list[str] = []
    with opening(db, published=published) as catalog:
        rows = with_notes(read_witnesses, catalog, selection, notes.append)
        found = sorted({(one.vertices, one.agents, one.graph6) for one in rows})
    sizes = [list(_batches(list(rows))) for _, rows in groupby(found, key=lambda row: row[0])]
    scope = f"the {'published' if published else 'stored'} witnesses that pass the filters"
    if found:
        vertices, agents, _ = zip(*found, strict=True)
        scope += f", on {format_numbers(vertices)} vertices, with {format_numbers(agents)} agents"
    return _Range(sizes, scope, tuple(note for note in notes if not isinstance(note, Reassurance)))


def _batches(witnesses: list[tuple[int, int, str]]) -> Iterator[Instances]:
    """Their digest names the source, so that other witnesses never resume these."""
    for (vertices, agents), rows in groupby(witnesses, key=lambda row: row[:2]):
        graphs = tuple(graph6 for _, _, graph6 in rows)
        count = max(min(len(graphs), _FEWEST_BATCHES), len(graphs) // _LARGEST_BATCH)
        batches = [Batch(graphs[number::count]) for number in range(count)]
        name = f"witnesses:{hashlib.sha256(' '.join(graphs).encode()).hexdigest()[:16]}"
        source = Source(vertices, ALL, name, count, len(graphs), len(graphs), batches.__getitem__)
        yield Instances(source, (agents,))


@dataclass(frozen=True)
class _Trial:
    """Without a `catalog`, nothing is kept."""

    claim: UserFunction
    timeout: float | None
    executor: Executor
    catalog: Database | None
    progress: Progress | None
    on_reuse: Callable[[], None]

    def run(self, sizes: Iterable[Sequence[Instances]]) -> ClaimTally:
        total = ClaimTally()
        for size in sizes:
            total += self._test_size(size, total.graphs)
            if total.least:
                break
        return total

    def _test_size(self, size: Sequence[Instances], graphs_before: int) -> ClaimTally:
        db = self.catalog
        done = [{} if db is None else read_tested(db, self.claim, one) for one in size]
        if any(done):
            self.on_reuse()
        owed = [
            (place, number)
            for place, one in enumerate(size)
            for number in range(one.source.shard_count)
            if number not in done[place]
        ]
        total = sum((tested for shards in done for tested in shards.values()), ClaimTally())
        tasks = (self._task(size[place], place, number) for place, number in owed)
        with closing(self.executor.run(run_task, tasks)) as finished:
            for count, (task, tested) in enumerate(finished, start=1):
                if db is not None:
                    put_tested(db, self.claim, size[task.place], task.number, tested)
                total += tested
                if self.progress:
                    self.progress(count / len(owed), graphs_before + total.graphs)
        _require_all_graphs(size, total)
        return total

    def _task(self, instances: Instances, place: int, number: int) -> ClaimTask:
        graphs = instances.source.shard(number)
        return ClaimTask(self.claim, place, number, graphs, instances.agents, self.timeout)


def _require_all_graphs(size: Sequence[Instances], total: ClaimTally) -> None:
    counts = [one.source.expected for one in size]
    if None not in counts and total.graphs != (expected := sum(filter(None, counts))):
        raise CheckError(
            f"{total.graphs} graphs on {size[0].source.vertices} vertices were tested, "
            f"but there are {expected}"
        )
