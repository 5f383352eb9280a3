"""Sweeping: every question for every graph of a shard or a batch."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache
from itertools import islice
from typing import TYPE_CHECKING

from cutfair.model.allocation import Allocation, has_few_partitions, named_bundles
from cutfair.model.errors import CheckError, FunctionError, OutOfTimeError
from cutfair.model.goals import Goal, require_meets
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6
from cutfair.model.limits import NEVER, Deadline
from cutfair.model.notions import EF1, EFX, EFX00, EFXPM, TS
from cutfair.model.questions import (
    EngineName,
    Question,
    Rank,
    ShardResult,
    Tally,
    Witness,
    add_tallies,
    least_fair_of,
)
from cutfair.search import engines
from cutfair.search.core import MAX_VERTICES, core
from cutfair.search.engines.decisions import Answer, best_alpha, induced_minimal
from cutfair.search.engines.listing import Lister, find_allocation, is_induced_minimal
from cutfair.search.engines.native import encode_question
from cutfair.search.sources import Batch, Shard, builtin
from cutfair.search.sources.enumerators import graphs_in, is_augmented, list_graphs

if TYPE_CHECKING:
    from cutfair.search._core_portable import _Limits, _Question, _Tally, _Witness

_CHUNK = 20_000
# After this long on one graph, the core has to share the time with SAT.
HAND_OVER_SECONDS = 1.0
_NO_CUTOFF = (MAX_VERTICES**2, "")
# Witnesses share a few factors, and one object for each is quicker to make and to send.
_factor = lru_cache(Fraction)


def sweep_by_listing(question: Question, graphs: Sequence[str], timeout: float | None) -> Tally:
    """The tally with every witness. `timeout` is for each graph."""
    agents, goal = question.agents, question.goal
    # A sweep meets each graph in one labelling only, so its notions cannot look at names.
    lister = Lister.of(agents, goal, merges_twins=True)
    witnesses, unknown = [], 0
    for graph6 in graphs:
        deadline = NEVER if timeout is None else Deadline.after(timeout)
        try:
            if lister.has_allocation(graph6, deadline):
                continue
            graph, canonical = from_graph6(graph6), core.canonical_graph6(graph6)
            is_minimal = is_induced_minimal(graph, agents, goal, Deadline.after(timeout))
            # These are the witnesses that get cited. The others can be most of all graphs.
            if goal.functions and is_minimal is not False:
                confirm_as_stored(canonical, question, Deadline.after(timeout))
        except OutOfTimeError:
            unknown += 1
            continue
        witnesses.append(Witness(canonical, len(graph.edges), is_minimal, None))
    return Tally(question, len(graphs), len(witnesses), unknown, tuple(witnesses), None)


def confirm_as_stored(graph6: str, question: Question, deadline: Deadline) -> None:
    """Decide a small witness as `decide` would: in its stored numbering, with twins told apart."""
    graph, agents, goal = from_graph6(graph6), question.agents, question.goal
    if not has_few_partitions(graph.order, agents):
        return
    if found := find_allocation(graph, agents, goal, deadline):
        raise FunctionError(
            f"{goal} depends on how the vertices are numbered, or on chance, so no answer would be "
            f"sound. The bundles {named_bundles(graph, found)} of {graph6} meet it, and in another "
            "numbering none do"
        )


def stricter_chain_goal(goal: Goal) -> Goal | None:
    """A goal of the chains that implies this one where no vertex is isolated, if one is near.

    Only its witnesses can be this goal's, and the core lists those far faster.

    >>> [str(stricter_chain_goal(Goal.parse(text))) for text in ("EF2+PO", "EFX00", "EF1+MMS")]
    ['EF1+PO', 'EFX+TS', 'None']
    """
    notions = []
    for notion in goal.notions:
        # Two agents never envy. With more, TS makes every gain positive, so there is no chore.
        if notion in (EFX00, EFXPM):
            notions += [EFX, TS]
        elif notion.name == EFX:
            notions.append(EFX)
        else:
            notions.append(EF1 if notion.removals > 1 else notion)
    stricter = Goal(*notions)
    return stricter if stricter.fits_chains else None


@dataclass(frozen=True)
class SweepTask:
    """Answer every question for every graph of a shard or batch.

    `keep` caps, for each question, the witnesses returned that are known not to be
    induced-minimal; None lifts the cap. `timeout` limits the seconds for one graph and question.
    Non-minimal witnesses past their question's entry in `cutoffs` may be left out.
    """

    graphs: Shard | Batch
    questions: tuple[Question, ...]
    engine: EngineName = "native"
    keep: int | None = None
    timeout: float | None = None
    cutoffs: Mapping[Question, Rank] = field(default_factory=dict, compare=False)


@dataclass(frozen=True)
class ShardTask:
    """Shard `number` of the graphs on `vertices` vertices.

    A non-minimal witness past its question's cutoff has already lost its place under the
    cap, so it is not sent back.
    """

    vertices: int
    number: int
    sweep: SweepTask

    def run(self) -> list[ShardResult]:
        return [self._thinned(tally) for tally in run_sweep(self.sweep)]

    def _thinned(self, tally: Tally) -> ShardResult:
        exempt = sum(witness.induced_minimal is not False for witness in tally.kept)
        kept = tally.kept_up_to(self.sweep.cutoffs.get(tally.question))
        return ShardResult(replace(tally, kept=kept), tally.witnesses - exempt)


@dataclass(frozen=True)
class ShardTasks:
    """Shards that one worker takes together."""

    tasks: tuple[ShardTask, ...]

    def run(self) -> list[list[ShardResult]]:
        return [task.run() for task in self.tasks]


def run_sweep(task: SweepTask) -> list[Tally]:
    """One tally for each of the task's questions, in their order."""
    by_core = task.questions if task.engine == "native" else ()
    others = [question for question in by_core if not question.goal.fits_chains]
    tallies = {question: _sweep_outside_chains(task, question) for question in others}
    if rest := tuple(question for question in task.questions if question not in tallies):
        tallies.update(zip(rest, _sweep_together(replace(task, questions=rest)), strict=True))
    return [tallies[question] for question in task.questions]


def _sweep_outside_chains(task: SweepTask, question: Question) -> Tally:
    source, stricter = task.graphs, stricter_chain_goal(question.goal)
    if stricter and isinstance(source, Shard):
        sieve = SweepTask(source, (Question(question.agents, stricter),), timeout=task.timeout)
        [sifted] = _sweep_together(sieve)
        if not sifted.unknown and len(sifted.kept) == sifted.witnesses:
            tally = sweep_by_listing(question, [kept.graph6 for kept in sifted.kept], task.timeout)
            return add_tallies([replace(tally, graphs=sifted.graphs)], task.keep)
    graphs, total = graphs_in(source), Tally(question, 0, 0, 0, (), None)
    while chunk := list(islice(graphs, _CHUNK)):
        total = add_tallies([total, sweep_by_listing(question, chunk, task.timeout)], task.keep)
    return total


def _sweep_together(task: SweepTask) -> list[Tally]:
    source = task.graphs
    if isinstance(source, Batch):
        graphs = iter(source.graphs)
    elif task.engine == "native" and is_augmented(source.enumeration):
        enumerator = builtin.enumerator(source.enumeration.vertices, source.enumeration.graph_class)
        return _from_core(task, core.sweep_shard(enumerator, source.number, *_for_core(task)))
    else:
        graphs = list_graphs(source)

    totals = [Tally(question, 0, 0, 0, (), None) for question in task.questions]
    while chunk := list(islice(graphs, _CHUNK)):
        if task.engine == "native":
            parts = [_from_core(task, core.sweep_graphs(chunk, *_for_core(task)))]
        else:
            parts = [
                [_decide_one(task, asked, graph6) for asked in task.questions] for graph6 in chunk
            ]
        totals = [add_tallies(column, task.keep) for column in zip(totals, *parts, strict=True)]
    return totals


def _for_core(task: SweepTask) -> "tuple[list[_Question], _Limits]":
    questions = [encode_question(question.agents, question.goal) for question in task.questions]
    most_edges = [task.cutoffs.get(question, _NO_CUTOFF)[0] for question in task.questions]
    seconds = math.inf if task.timeout is None else task.timeout
    hands_over = seconds > HAND_OVER_SECONDS
    return questions, (task.keep, most_edges, min(seconds, HAND_OVER_SECONDS), hands_over)


def _from_core(task: SweepTask, rows: "list[_Tally]") -> list[Tally]:
    def witness(question: Question, row: "_Witness") -> Witness:
        graph6, edges, is_minimal, grade = row
        alpha = _factor(*grade) if question.goal.is_ef1 else None
        return Witness(graph6, edges, is_minimal, alpha)

    def tally(question: Question, row: "_Tally") -> Tally:
        graphs, witnesses, unknown, kept, least, too_hard = row
        found = tuple(witness(question, entry) for entry in kept)
        least_fair = least_fair_of([least and witness(question, least)])
        decided = Tally(question, graphs - len(too_hard), witnesses, unknown, found, least_fair)
        others = [_decide_one(task, question, graph6) for graph6 in too_hard]
        return add_tallies([decided, *others], task.keep) if others else decided

    return [tally(*pair) for pair in zip(task.questions, rows, strict=True)]


def _decide_one(task: SweepTask, question: Question, graph6: str) -> Tally:
    """The tally of a single graph: by `sat` or `brute`, or after the core has handed it over."""
    graph, agents, goal = from_graph6(graph6), question.agents, question.goal
    engine, seconds = str(task.engine), task.timeout
    if engine == "native":
        engine, seconds = "auto", seconds and seconds - HAND_OVER_SECONDS
    deadline = Deadline.after(seconds)
    alpha = None
    try:
        answer = _find_allocation(graph, question, engine, deadline)
        if answer.allocation is None and goal.is_ef1:
            alpha, _ = best_alpha(graph, agents, goal.efficiency, engine, deadline)
    except OutOfTimeError:
        return Tally(question, 1, 0, 1, (), None)
    if answer.allocation is not None:
        try:
            require_meets(graph, answer.allocation, agents, goal)
        except CheckError as error:
            raise CheckError(f"{answer.method} is wrong on {graph6}: {error}") from None
        return Tally(question, 1, 0, 0, (), None)
    minimal = induced_minimal(graph, question)
    other_engine = None if answer.method == task.engine else answer.method
    found = Witness(core.canonical_graph6(graph6), len(graph.edges), minimal, alpha, other_engine)
    return Tally(question, 1, 1, 0, (found,), least_fair_of([found]))


def _find_allocation(graph: Graph, question: Question, engine: str, deadline: Deadline) -> Answer:
    def ask(decider: engines.Decider, limit: Deadline) -> Allocation | None:
        return decider.find_allocation(graph, question.agents, question.goal, limit)

    if engine == "auto":
        return Answer(*engines.race(graph, ask, deadline))
    return Answer(engine, ask(engines.decider(engine), deadline))
