"""The exhaustive search: run the missing shards, and complete the witnesses that they find."""

import math
import os
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from cutfair.catalog.cells import Cell
from cutfair.catalog.coverage import capped_cells
from cutfair.catalog.database import Database
from cutfair.catalog.sweep_checkpoint import Checkpoint, FirstWitness
from cutfair.jobs.run import Run, Settings, ShardedJob, command_line, running
from cutfair.jobs.witnesses import complete_witnesses
from cutfair.model.arguments import format_numbers
from cutfair.model.errors import InputError
from cutfair.model.goals import Goal
from cutfair.model.own.functions import UserFunction
from cutfair.model.questions import ShardResult
from cutfair.model.results import Result
from cutfair.search import plans
from cutfair.search.plans import SearchPlan
from cutfair.search.proving.orders import pointer_to_prove
from cutfair.search.sources import Enumeration, Source
from cutfair.search.sources.classes import ALL, GraphClass
from cutfair.search.sources.enumerators import vertex_limit
from cutfair.search.sources.streams import Stream
from cutfair.search.sweep import ShardTask, ShardTasks, SweepTask
from cutfair.search.workers.time_limits import Notify

_DEFAULT_VERTICES = range(3, 9)
_SECONDS_TO_MEASURE_A_RATE = 60
# With many shards, results wait for a shared commit until one has run and waited this long.
_SECONDS_FOR_A_COMMIT = 1
_MANY_SHARDS = 64
_SECONDS_OF_A_QUICK_SHARD = 0.1
_QUICK_SHARDS_FOR_A_TASK = 8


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


def search(
    settings: Settings, plan: SearchPlan, sources: Sequence[Source], stream: Stream | None = None
) -> SearchResult:
    notions = [function for question in plan.questions for function in question.goal.functions]
    functions = [*notions, *sources[0].graph_class.functions]
    with running(settings, _command(plan, sources, stream, functions), functions) as run:
        run.tell_of_reuse()
        sweep = Sweep(run, plan, sources)
        sweep.complete()
        cells = sweep.checkpoint.cells()
        finished = not any(cell.unknown for cell in cells)
        # After one part, each machine would sweep for minimality what the others are sweeping.
        if _has_all_shards(cells):
            finished &= complete_witnesses(run, plan.questions, plan.timeout)
        _tell_what_is_missing(run.catalog, cells, plan, settings.mention)
        return SearchResult(tuple(cells), tuple(sweep.checkpoint.first_witnesses()), finished)


def enumerated(
    plan: SearchPlan, sizes: Sequence[int] | None, graph_class: GraphClass, enumerator: str
) -> list[Source]:
    sizes = sizes or _DEFAULT_VERTICES
    try:
        return plans.enumerated_sources(plan, sizes, graph_class, enumerator)
    except InputError as error:
        if graph_class != ALL or sizes[-1] <= vertex_limit(Enumeration(sizes[-1], ALL)):
            raise
        raise InputError(f"{error}{pointer_to_prove(plan.questions, sizes[-1])}") from None


def _command(
    plan: SearchPlan,
    sources: Sequence[Source],
    stream: Stream | None,
    functions: list[UserFunction],
) -> str:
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
        ("--shard", part.as_option),
        ("--keep", "all" if plan.keep is None else plan.keep),
        ("--timeout", plan.timeout),
    ]
    return command_line(["search"], options, functions)


class Sweep(ShardedJob[ShardTasks, list[list[ShardResult]]]):
    """Every question of a plan for every graph of the sources.

    A finished shard is first held in memory, so that many quick ones can share a commit. Progress
    counts only what is committed, by the estimated seconds of each shard.
    """

    def __init__(self, run: Run, plan: SearchPlan, sources: Sequence[Source]) -> None:
        super().__init__(run)
        self._plan, self._sources = plan, {source.vertices: source for source in sources}
        self.checkpoint = Checkpoint(run.catalog, run.id, plan, sources)
        self._seconds = {
            (source.vertices, question): plans.seconds_for_shard(source, question, plan.engine)
            for source in sources
            for question in plan.questions_for(source)
        }
        self._seconds_owed = sum(
            seconds * self.checkpoint.owed(self._sources[vertices], question)
            for (vertices, question), seconds in self._seconds.items()
        )
        self._seconds_done, self._graphs_done, self._started = 0.0, 0, time.monotonic()
        self._held: list[tuple[ShardTask, list[ShardResult]]] = []
        # When each running group was handed out, and the earliest such time of the held shards.
        self._begun: dict[tuple[int, int], float] = {}
        self._held_since = math.inf
        self._has_warned = False

    def complete(self) -> None:
        self._warn_if_long(self._seconds_owed / self.run.executor.workers)
        try:
            super().complete()
        finally:
            self.checkpoint.commit()
        self._report_held()
        self.checkpoint.require_right_totals()

    def owed(self) -> Iterator[ShardTasks]:
        """Handing out a task costs about a millisecond, so the quickest shards travel together."""
        for vertices, source in self._sources.items():
            questions = self._plan.questions_for(source)
            seconds = sum(self._seconds[vertices, question] for question in questions)
            are_quick = source.shard_count >= _MANY_SHARDS and seconds < _SECONDS_OF_A_QUICK_SHARD
            most = _QUICK_SHARDS_FOR_A_TASK if are_quick else 1
            shards, taken = self._owed_shards(source), 0
            # The first shards go singly: each result lowers the cutoffs that later tasks get.
            while group := tuple(islice(shards, min(most, 1 + taken // _QUICK_SHARDS_FOR_A_TASK))):
                taken += len(group)
                self._begun[vertices, group[0].number] = time.monotonic()
                yield ShardTasks(group)

    def _owed_shards(self, source: Source) -> Iterator[ShardTask]:
        plan = self._plan
        for number in plan.part.numbers(source.shard_count):
            questions, keep, cutoffs = self.checkpoint.owed_by_shard(source, number)
            if questions:
                sweep = SweepTask(
                    source.shard(number), questions, plan.engine, keep, plan.timeout, cutoffs
                )
                yield ShardTask(source.vertices, number, sweep)

    def store(self, task: ShardTasks, outcome: list[list[ShardResult]]) -> None:
        for shard, results in zip(task.tasks, outcome, strict=True):
            self.checkpoint.hold(shard.vertices, shard.number, shard.sweep.keep, results)
            self._held.append((shard, results))
        first = task.tasks[0]
        self._held_since = min(self._held_since, self._begun.pop((first.vertices, first.number)))
        is_due = time.monotonic() - self._held_since > _SECONDS_FOR_A_COMMIT
        if is_due or self._sources[first.vertices].shard_count < _MANY_SHARDS:
            self.checkpoint.commit()
            self._report_held()

    def _report_held(self) -> None:
        held, self._held, self._held_since = self._held, [], math.inf
        for shard, results in held:
            for question in shard.sweep.questions:
                self._seconds_done += self._seconds[shard.vertices, question]
            self._graphs_done += results[0].tally.graphs
            fraction = self._seconds_done / self._seconds_owed if self._seconds_owed else 1.0
            self.run.report(fraction, self._graphs_done)
            elapsed = time.monotonic() - self._started
            if fraction and elapsed > _SECONDS_TO_MEASURE_A_RATE:
                self._warn_if_long(elapsed / fraction - elapsed)

    def _warn_if_long(self, seconds: float) -> None:
        if self._has_warned or seconds < plans.WORTH_A_WARNING_SECONDS:
            return
        self._has_warned, largest = True, self._sources[max(self._sources)]
        is_all = largest.graph_class == ALL and not largest.name.startswith("stream:")
        self.run.settings.mention(
            f"this search will take roughly {plans.in_words(seconds)} on "
            f"{self.run.executor.workers} of these cores (an estimate). "
            "You can stop it at any time: the same command continues it"
            + pointer_to_prove(self._plan.questions if is_all else (), largest.vertices)
        )


def _has_all_shards(cells: list[Cell]) -> bool:
    return all(cell.shards_done == cell.shard_count for cell in cells)


def _tell_what_is_missing(
    db: Database, cells: list[Cell], plan: SearchPlan, notify: Notify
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
            f"{sum(cell.stored for cell in capped):,} of their "
            f"{sum(cell.witnesses for cell in capped):,} witnesses are stored, "
            "every minimal one among them. --keep all lifts it"
        )
