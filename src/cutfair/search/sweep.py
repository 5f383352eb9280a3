"""Running one task: every question for every graph of a shard or a batch."""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import TYPE_CHECKING

from cutfair.model.deadline import Deadline
from cutfair.model.errors import CheckError, OutOfTimeError
from cutfair.model.goals import Fairness
from cutfair.model.graph6 import from_graph6
from cutfair.model.notions import require_meets
from cutfair.search import builtin, engines
from cutfair.search.core import core
from cutfair.search.enumerators import is_augmented, list_graphs
from cutfair.search.native import encode_question
from cutfair.search.tasks import Batch, Question, Tally, Task, Witness

if TYPE_CHECKING:
    from cutfair.search._core_portable import _Tally, _Witness

_CHUNK = 20_000


def run_task(task: Task) -> list[Tally]:
    """One tally for each of the task's questions, in their order."""
    source = task.graphs
    if isinstance(source, Batch):
        graphs = iter(source.graphs)
    elif task.engine == "native" and is_augmented(source.population):
        enumerator = builtin.enumerator(source.population.vertices, source.population.graph_class)
        return _from_core(task, core.sweep_shard(enumerator, source.number, *_for_core(task)))
    else:
        graphs = list_graphs(source)

    totals = [Tally(question, 0, 0, 0, (), None) for question in task.questions]
    while chunk := list(islice(graphs, _CHUNK)):
        if task.engine == "native":
            parts = [_from_core(task, core.sweep_graphs(chunk, *_for_core(task)))]
        else:
            parts = [list(_decide_one(task, graph6)) for graph6 in chunk]
        totals = [add_tallies(column, task.keep) for column in zip(totals, *parts, strict=True)]
    return totals


def add_tallies(tallies: Sequence[Tally], keep: int | None) -> Tally:
    """The tally of one question over all their graphs."""
    found = {witness.graph6: witness for tally in tallies for witness in tally.kept}
    ordered = sorted(found.values(), key=lambda witness: (witness.edges, witness.graph6))
    capped = [witness for witness in ordered if witness.induced_minimal is False]
    dropped = set() if keep is None else set(capped[keep:])
    return Tally(
        tallies[0].question,
        sum(tally.graphs for tally in tallies),
        sum(tally.witnesses for tally in tallies),
        sum(tally.unknown for tally in tallies),
        tuple(witness for witness in ordered if witness not in dropped),
        _least_fair(tally.least_fair for tally in tallies),
    )


def _least_fair(witnesses: Iterable[Witness | None]) -> Witness | None:
    graded = (witness for witness in witnesses if witness and witness.alpha is not None)
    return min(graded, key=lambda one: (one.alpha, one.edges, one.graph6), default=None)


def _for_core(task: Task) -> tuple[list[tuple[int, int, tuple[int, int]]], int | None, float]:
    questions = [encode_question(question.agents, question.goal) for question in task.questions]
    return questions, task.keep, math.inf if task.timeout is None else task.timeout


def _from_core(task: Task, rows: "list[_Tally]") -> list[Tally]:
    def witness(question: Question, row: "_Witness") -> Witness:
        graph6, edges, induced_minimal, grade = row
        alpha = Fraction(*grade) if question.goal.fairness is Fairness.EF1 else None
        return Witness(graph6, edges, induced_minimal, alpha)

    return [
        Tally(
            question,
            graphs,
            witnesses,
            unknown,
            tuple(witness(question, row) for row in kept),
            _least_fair([least_fair and witness(question, least_fair)]),
        )
        for question, (graphs, witnesses, unknown, kept, least_fair) in zip(
            task.questions, rows, strict=True
        )
    ]


def _decide_one(task: Task, graph6: str) -> Iterator[Tally]:
    """The tallies of a single graph, by `sat` or `brute`."""
    decider = engines.decider(task.engine)
    graph = from_graph6(graph6)
    for question in task.questions:
        agents, goal = question.agents, question.goal
        deadline = Deadline.after(task.timeout)
        alpha = None
        try:
            allocation = decider.find_allocation(graph, agents, goal, deadline)
            if allocation is None and goal.fairness is Fairness.EF1:
                alpha, _ = decider.best_alpha(graph, agents, goal.efficiency, deadline)
        except OutOfTimeError:
            yield Tally(question, 1, 0, 1, (), None)
            continue
        if allocation is not None:
            try:
                require_meets(graph, allocation, agents, goal)
            except CheckError as error:
                raise CheckError(f"{task.engine} is wrong on {graph6}: {error}") from None
            yield Tally(question, 1, 0, 0, (), None)
            continue
        minimal = core.induced_minimal(graph6, encode_question(agents, goal))
        found = Witness(core.canonical_graph6(graph6), len(graph.edges), minimal, alpha)
        yield Tally(question, 1, 1, 0, (found,), _least_fair([found]))
