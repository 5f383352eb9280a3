"""The exhaustive search: plan it, run the missing shards, and settle what they found."""

import math
import os
import shlex
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from itertools import islice

from cutfair.api.settling import certify_minimal, settle_minimality
from cutfair.catalog.query.census import Cell
from cutfair.catalog.query.coverage import capped_cells
from cutfair.catalog.store.checkpoint import Checkpoint, FirstWitness
from cutfair.catalog.store.database import CatalogPath, Database, writing
from cutfair.catalog.store.functions import record_functions, reuse_notice
from cutfair.catalog.store.runs import logged_run
from cutfair.model.errors import InputError
from cutfair.model.goals import Goal, Goals
from cutfair.model.own.functions import UserFunction, define_options
from cutfair.model.own.inputs import watching_inputs
from cutfair.model.ranges import Numbers, format_numbers, parse_numbers
from cutfair.model.results import Result
from cutfair.search import planning
from cutfair.search.proving.orders import pointer_to_prove
from cutfair.search.questions import ShardResult
from cutfair.search.sources import Enumeration, Source
from cutfair.search.sources.classes import ALL, Classes, GraphClass
from cutfair.search.sources.enumerators import vertex_limit
from cutfair.search.sources.streams import Stream, streamed_sources
from cutfair.search.sweep import ShardTask, ShardTasks, SweepTask
from cutfair.search.workers import Executor, LocalExecutor, choose_executor, run_task, worker_count
from cutfair.search.workers.patience import EXTRA_WORK, WORKER_WAIT, Notify, log_notice

DEFAULT_GOALS = ("EF1+TS", "EF1+PO", "EF1+SO")
_DEFAULT_VERTICES = range(3, 9)
_SECONDS_TO_MEASURE_A_RATE = 60
# Where shards are many, those that began this recently share a commit.
_SECONDS_FOR_A_COMMIT = 1
_MANY_SHARDS = 64
_SECONDS_OF_A_QUICK_SHARD = 0.1
_QUICK_SHARDS_FOR_A_TASK = 8

Progress = Callable[[float, int], None]


@dataclass(frozen=True)
class SearchResult(Result):
    """`finished` is False if a time limit left a graph undecided or a witness unconfirmed.

    A finished run of one shard, or of a stream, still leaves its cells not `complete`. As a
    condition the result is `finished`, whether or not there are witnesses.
    """

    cells: tuple[Cell, ...]
    first_witnesses: tuple[FirstWitness, ...]
    finished: bool

    brief = "finished cells first_witnesses"

    def __bool__(self) -> bool:
        return self.finished


@watching_inputs
def run_search(
    *,
    vertices: Numbers | None = None,
    agents: Numbers = "2-5",
    goals: Goals = DEFAULT_GOALS,
    classes: Classes = (),
    engine: str = "auto",
    enumerator: str = "builtin",
    stream: Stream | None = None,
    stream_name: str | None = None,
    shard: str | tuple[int, int] | None = None,
    keep: int | str = 1000,
    timeout: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    db: CatalogPath = None,
    notify: Notify | None = None,
    progress: Progress | None = None,
    extra_seconds: float | None = None,
    wait_seconds: float | None = None,
    fresh: bool = False,
) -> SearchResult:
    """Decide every graph of a class or a stream, and store the counts and witnesses.

    Work that the catalog holds is not repeated, so the same call continues a stopped search.

    Args:
        vertices: The numbers of vertices; by default 3 to 8, or all those of the stream.
        agents: The numbers of agents.
        goals: Each is notions joined by "+", such as "EF1+PO", or a function, or a list of these
            that must hold together: `goals=[["EF1", balanced]]` is one goal.
        classes: Only graphs in all of these classes, such as "planar" or a function of a graph.
        engine: "auto", "native", "sat" or "brute".
        enumerator: "builtin", or "geng" if nauty is installed.
        stream: A graph6 or sparse6 file to search instead; "-" is standard input. Or any iterable
            of networkx graphs or graph6 strings, which is read to its end first.
        stream_name: What the census calls the stream.
        shard: "I/K" takes only part I of K, counting from 0.
        keep: The most non-minimal witnesses to store for one cell, or "all".
        timeout: The most seconds for one graph and question; past it the graph is unknown.
        jobs: The number of worker processes; by default one for each core.
        scheduler: The address of a dask.distributed scheduler to run on.
        db: The catalog; by default $CUTFAIR_DB, else cutfair.db.
        notify: Called with each notice; by default those of extra work and waiting are logged.
        progress: Called with the fraction done and a count of the work so far.
        extra_seconds: The most seconds for minimality, and for certificates, on each question; by
            default $CUTFAIR_EXTRA_SECONDS, else 60.
        wait_seconds: How long a scheduler may have no workers; by default $CUTFAIR_WAIT_SECONDS,
            else 1800.
        fresh: Do again the work that the catalog holds on your own functions.

    Returns: The cells that were searched, and the smallest witnesses found.
    Raises: InputError if an argument is wrong or past a limit, CheckError if two searches disagree,
        and IncompleteError if workers keep dying, the disk is full or the iterable raises.

    >>> result = run_search(vertices="4-6", agents=3, goals="EF1+TS", db="example.db", jobs=1)
    >>> [cell.witnesses for cell in result.cells], result.first_witnesses[0].name
    ([0, 1, 1], 'K(2,3)')
    """
    tell, announce = notify or (lambda message: None), notify or log_notice
    extra, wait = EXTRA_WORK.seconds(extra_seconds), WORKER_WAIT.seconds(wait_seconds)
    plan = planning.make_plan(agents, goals, engine, shard, keep, timeout)
    graph_class = GraphClass.chosen(classes)
    sizes = None if vertices is None else parse_numbers(vertices, "vertices")
    local = LocalExecutor(worker_count(jobs))
    if stream is not None and enumerator != "builtin":
        raise InputError("the graphs come from a stream or from an enumerator: give only one")
    if stream is None and stream_name is not None:
        raise InputError("a name is for a stream: give one with --from, or leave the name out")
    with ExitStack() as stack:
        if stream is None:
            sources = _enumerated(plan, sizes or _DEFAULT_VERTICES, graph_class, enumerator)
        else:
            wanted = None if sizes is None else set(sizes)
            sources = stack.enter_context(
                streamed_sources(stream, plan, wanted, graph_class, tell, stream_name)
            )
        executor = stack.enter_context(choose_executor(local, scheduler, announce, wait))
        catalog = stack.enter_context(writing(db))
        notions = [one for question in plan.questions for one in question.goal.functions]
        functions = [*notions, *graph_class.functions]
        if reused := record_functions(catalog, functions, announce, fresh=fresh):
            announce(reuse_notice(reused))
        command = _command(plan, sources, stream, functions)
        run = stack.enter_context(logged_run(catalog, command))
        checkpoint = Checkpoint(catalog, run, plan, sources)
        _sweep(checkpoint, plan, sources, executor, tell, progress)
        cells = checkpoint.cells()
        unconfirmed = 0
        # After one part, settling would have each machine sweep what the others are sweeping.
        if _has_all_shards(cells):
            settle_minimality(catalog, plan.questions, executor, announce, extra)
            unconfirmed = certify_minimal(
                catalog, plan.questions, executor, plan.timeout, announce, extra
            )
        _tell_what_is_missing(catalog, cells, plan, tell)
        finished = not (unconfirmed or any(cell.unknown for cell in cells))
        return SearchResult(tuple(cells), tuple(checkpoint.first_witnesses()), finished)


def _enumerated(
    plan: planning.SearchPlan, sizes: Sequence[int], graph_class: GraphClass, enumerator: str
) -> list[Source]:
    try:
        return planning.enumerated_sources(plan, sizes, graph_class, enumerator)
    except InputError as error:
        if graph_class != ALL or sizes[-1] <= vertex_limit(Enumeration(sizes[-1], ALL)):
            raise
        raise InputError(f"{error}{pointer_to_prove(plan.questions, sizes[-1])}") from None


def _command(
    plan: planning.SearchPlan,
    sources: Sequence[Source],
    stream: Stream | None,
    functions: list[UserFunction],
) -> str:
    """The command that does this search again, whether it was typed or called from Python."""
    goals: Iterable[Goal] = dict.fromkeys(question.goal for question in plan.questions)
    graph_class, part = sources[0].graph_class, plan.part
    options = [
        ("-m", format_numbers(source.vertices for source in sources)),
        ("-n", format_numbers(question.agents for question in plan.questions)),
        *(("-g", goal) for goal in goals),
        ("--class", None if graph_class == ALL else graph_class),
        ("--engine", plan.engine),
        ("--enumerator", sources[0].name if stream is None else None),
        ("--from", stream if isinstance(stream, str | os.PathLike | None) else "-"),
        ("--name", "".join(sources[0].name.split(":", 2)[2:]) or None),
        ("--shard", f"{part.index}/{part.count}" if part.count > 1 else None),
        ("--keep", "all" if plan.keep is None else plan.keep),
        ("--timeout", plan.timeout),
    ]
    words = [str(word) for option in options if option[1] is not None for word in option]
    return shlex.join(["cutfair", "search", *words, *define_options(functions)])


def _shard_tasks(
    checkpoint: Checkpoint, plan: planning.SearchPlan, source: Source
) -> Iterator[ShardTask]:
    for number in plan.part.numbers(source.shard_count):
        questions, keep, cutoffs = checkpoint.owed_by_shard(source, number)
        if questions:
            sweep = SweepTask(
                source.shard(number), questions, plan.engine, keep, plan.timeout, cutoffs
            )
            yield ShardTask(source.vertices, number, sweep)


def _grouped_tasks(
    checkpoint: Checkpoint, plan: planning.SearchPlan, source: Source
) -> Iterator[ShardTasks]:
    """Handing out a task costs about a millisecond, so the quickest shards travel together."""
    questions = plan.questions_for(source)
    seconds = sum(planning.seconds_for_shard(source, one, plan.engine) for one in questions)
    are_quick = source.shard_count >= _MANY_SHARDS and seconds < _SECONDS_OF_A_QUICK_SHARD
    most = _QUICK_SHARDS_FOR_A_TASK if are_quick else 1
    owed, taken = _shard_tasks(checkpoint, plan, source), 0
    # The first go alone, since each of them still tightens the cutoffs much.
    while group := tuple(islice(owed, min(most, 1 + taken // _QUICK_SHARDS_FOR_A_TASK))):
        taken += len(group)
        yield ShardTasks(group)


def _stored_shards(
    checkpoint: Checkpoint, plan: planning.SearchPlan, sources: Sequence[Source], executor: Executor
) -> Generator[tuple[ShardTask, list[ShardResult]], None, None]:
    """Run the shards that are owed, and yield each once it is committed. Quick ones share that."""
    shard_counts = {source.vertices: source.shard_count for source in sources}
    begun: dict[tuple[int, int], float] = {}

    def tasks() -> Iterator[ShardTasks]:
        for source in sources:
            for group in _grouped_tasks(checkpoint, plan, source):
                begun[source.vertices, group.tasks[0].number] = time.monotonic()
                yield group

    held, oldest = [], math.inf
    try:
        with closing(executor.run(run_task, tasks())) as finished:
            for group, outcomes in finished:
                for task, results in zip(group.tasks, outcomes, strict=True):
                    checkpoint.hold(task.vertices, task.number, task.sweep.keep, results)
                    held.append((task, results))
                oldest = min(oldest, begun.pop((task.vertices, group.tasks[0].number)))
                is_due = time.monotonic() - oldest > _SECONDS_FOR_A_COMMIT
                if is_due or shard_counts[task.vertices] < _MANY_SHARDS:
                    checkpoint.commit()
                    yield from held
                    held, oldest = [], math.inf
    finally:
        checkpoint.commit()
    yield from held


def _sweep(
    checkpoint: Checkpoint,
    plan: planning.SearchPlan,
    sources: Sequence[Source],
    executor: Executor,
    notify: Notify,
    progress: Progress | None,
) -> None:
    costs, total = {}, 0.0
    for source in sources:
        for question in plan.questions_for(source):
            cost = costs[source.vertices, question] = planning.seconds_for_shard(
                source, question, plan.engine
            )
            total += cost * checkpoint.owed(source, question)

    def warn_if_long(seconds: float) -> bool:
        if is_long := seconds >= planning.WORTH_A_WARNING_SECONDS:
            time_left, last = planning.in_words(seconds), sources[-1]
            is_all = last.graph_class == ALL and not last.name.startswith("stream:")
            notify(
                f"this search will take roughly {time_left} on {executor.workers} of these "
                "cores (an estimate). You can stop it at any time: the same command continues it"
                + pointer_to_prove(plan.questions if is_all else (), last.vertices)
            )
        return is_long

    has_warned = warn_if_long(total / executor.workers)
    started, done, graphs = time.monotonic(), 0.0, 0
    with closing(_stored_shards(checkpoint, plan, sources, executor)) as finished:
        for task, results in finished:
            done += sum(costs[task.vertices, question] for question in task.sweep.questions)
            graphs += results[0].tally.graphs
            fraction = min(1.0, done / total) if total else 1.0
            if progress:
                progress(fraction, graphs)
            elapsed = time.monotonic() - started
            if not has_warned and fraction and elapsed > _SECONDS_TO_MEASURE_A_RATE:
                has_warned = warn_if_long(elapsed / fraction - elapsed)
    checkpoint.require_right_totals()


def _has_all_shards(cells: list[Cell]) -> bool:
    return all(cell.shards_done == cell.shard_count for cell in cells)


def _tell_what_is_missing(
    db: Database, cells: list[Cell], plan: planning.SearchPlan, notify: Notify
) -> None:
    if all(cell.complete and not cell.graphs for cell in cells):
        notify(f"the class {cells[0].graph_class} has no graph of these sizes: nothing was decided")
    if not _has_all_shards(cells):
        notify(
            f"shard {plan.part.index}/{plan.part.count} is done. The cells are incomplete until "
            "all parts are in one catalog; `cutfair catalog merge` then settles minimality"
        )
    if unknown := sum(cell.unknown for cell in cells):
        notify(f"{unknown:,} answers are unknown after the time limit; a rerun tries them again")
    cap = plan.keep
    if cap is not None and (capped := capped_cells(db, cells)):
        notify(
            f"the cap of {cap:,} non-minimal witnesses was hit in {len(capped)} of the cells: "
            f"{sum(c.stored for c in capped):,} of their {sum(c.witnesses for c in capped):,} "
            "witnesses are stored, every minimal one among them. --keep all lifts it"
        )
