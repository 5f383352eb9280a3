"""All that a catalog knows of one graph."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from cutfair.catalog import witness_queries
from cutfair.catalog.cells import Cell, Implications, read_cells
from cutfair.catalog.coverage import name_questions
from cutfair.catalog.database import Database
from cutfair.catalog.kinds.user_functions import Functions
from cutfair.catalog.selection import Selection
from cutfair.catalog.witness_queries import Record, StoredWitness
from cutfair.model.errors import InputError
from cutfair.model.goals import CHAIN_GOALS, Goal
from cutfair.model.graph import Graph
from cutfair.model.results import GraphResult, Result
from cutfair.search.argument import Argument
from cutfair.search.canonical import Invariants, canonical_graph6, invariants
from cutfair.search.core import MAX_VERTICES
from cutfair.search.sources.classes import GraphClass

Asked = tuple[str, int]


@dataclass(frozen=True)
class ImpliedAnswer(Result):
    """An answer that follows from the one for the goal `by`, with as many agents.

    If an allocation `exists`, that goal is stronger. If none does, it is weaker.
    """

    goal: str
    agents: int
    exists: bool
    by: str

    brief = "goal agents exists by"


@dataclass(frozen=True)
class Dossier(GraphResult):
    """What is known of a graph, for questions given as (goal, agents).

    The questions in `exists` have an allocation: a complete search says so, and one was found
    and checked just now. Those in `lost` have none, though the catalog lacks the witness. For
    those in `unrecorded` their own search gives no answer: it was partial, of another class, or did
    not keep all its witnesses. `unsearched` has those of a goal that was asked for by name, which
    only other goals were searched for. `implied` has the answers that follow from another goal's,
    and `unanswered` the questions that are then left. `arguments` explain the first few
    `witnesses` that are small enough, on the graph as it was given; `graph6` is its canonical form.
    """

    graph6: str
    invariants: Invariants
    witnesses: tuple[StoredWitness, ...]
    certified: tuple[Asked, ...]
    exists: tuple[Asked, ...]
    unrecorded: tuple[Asked, ...]
    records: tuple[Record, ...]
    arguments: tuple[Argument, ...]
    lost: tuple[Asked, ...] = ()
    implied: tuple[ImpliedAnswer, ...] = ()
    unsearched: tuple[Asked, ...] = ()

    brief = "graph6 witnesses exists implied caveats"

    @property
    def unanswered(self) -> tuple[Asked, ...]:
        answered = {*self.lost, *((answer.goal, answer.agents) for answer in self.implied)}
        return _in_order({*self.unrecorded, *self.unsearched} - answered)

    @property
    def is_blank(self) -> bool:
        return not (self.witnesses or self.exists or self.unrecorded or self.lost or self.implied)

    @property
    def to_check(self) -> tuple[Asked, ...]:
        """The questions said to have an allocation."""
        return (
            *self.exists,
            *((answer.goal, answer.agents) for answer in self.implied if answer.exists),
        )

    def caveats(self) -> Iterator[str]:
        """Why the graph may be a witness for more than `witnesses` says."""
        if self.lost:
            yield (
                f"the catalog has lost the witness {self.graph6} for "
                f"{'; '.join(name_questions(self.lost))}: `cutfair catalog audit` says more"
            )
        if not self.witnesses and (implied := "; ".join(name_implied(self.implied, exists=False))):
            yield f"not stored, but a witness for {implied}"
        if self.unanswered:
            yield f"not recorded either way: {'; '.join(name_questions(self.unanswered))}"
        elif self.is_blank:
            yield "no search covers this graph, so that proves nothing"


def read_dossier(db: Database, graph: Graph, selection: Selection) -> Dossier:
    """What the rows say: no arguments, and each "exists" rests on missing rows alone."""
    if not 1 <= graph.order <= MAX_VERTICES:
        raise InputError(
            f"a catalog holds graphs of 1 to {MAX_VERTICES} vertices, not {graph.order}"
        )
    graph6 = canonical_graph6(graph)
    rows = sorted(
        witness_queries.witnesses_of(db, graph6, replace(selection, goals=None)),
        key=lambda row: (Goal.recorded(row.goal).rank, row.agents),
    )
    witnesses = [row for row in rows if selection.asks(row.goal, row.agents)]
    stored = {(row.goal, row.agents) for row in rows}
    of_any_size = read_cells(db, agents=selection.agents)
    of_any_goal = [cell for cell in of_any_size if cell.vertices == graph.order]
    cells = [cell for cell in of_any_goal if selection.asks(cell.goal, cell.agents)]
    asked = {(cell.goal, cell.agents) for cell in cells}
    if selection.agents:
        goals = selection.goals or [goal for goal, _ in asked] or list(map(str, CHAIN_GOALS))
        possible = [agents for agents in selection.agents if agents <= graph.order]
        asked |= {(goal, agents) for goal in goals for agents in possible}
    class_of = Functions(db).graph_class
    deciding = [cell for cell in of_any_goal if _lists_all(cell, class_of(cell.graph_class), graph)]
    met = {(cell.goal, cell.agents) for cell in deciding} - stored
    exists = met & asked
    implications = Implications(of_any_goal)
    failed = {
        question for question in stored if not implications.is_disputed(*question, graph.order)
    }
    met = {question for question in met if not implications.is_disputed(*question, graph.order)}
    related = selection.goals or {*(goal for goal, _ in asked), *map(str, CHAIN_GOALS)}
    others = {(goal, agents) for goal in related for _, agents in met | failed} - exists - stored
    records = witness_queries.select_records(db, selection) if witnesses else ()
    return Dossier(
        graph6=graph6,
        invariants=invariants(graph6),
        witnesses=tuple(witnesses),
        certified=tuple(
            (row.goal, row.agents) for row in witnesses if witness_queries.archive_of(db, row)
        ),
        exists=_in_order(exists),
        unrecorded=_in_order(asked - exists - stored),
        records=tuple(record for record in records if record.graph6 == graph6),
        arguments=(),
        implied=tuple(implied_answers(implications, others, met, failed)),
        unsearched=_in_order(others - asked if selection.goals else set()),
    )


def implied_answers(
    implications: Implications, asked: Iterable[Asked], met: set[Asked], failed: set[Asked]
) -> Iterator[ImpliedAnswer]:
    """What follows for a graph that has an allocation for `met`, and none for `failed`.

    Where the two contradict each other the answer is "exists", which is the one that gets checked.
    """
    implies, with_one, without = implications.implies, _in_order(met), _in_order(failed)
    for goal, agents in _in_order(set(asked)):
        stronger = [by for by, number in with_one if number == agents and implies(by, goal)]
        weaker = [by for by, number in without if number == agents and implies(goal, by)]
        if stronger:
            yield ImpliedAnswer(goal, agents, True, stronger[-1])
        elif weaker:
            yield ImpliedAnswer(goal, agents, False, implications.weakest(weaker)[0])


def stronger_failures(failed: set[Asked], selection: Selection) -> list[ImpliedAnswer]:
    """What follows for the selected goals, or else the paper's, from a graph's witnesses alone."""
    goals = selection.goals or list(map(str, CHAIN_GOALS))
    others = {(goal, agents) for goal in goals for _, agents in failed} - failed
    return list(implied_answers(Implications(()), others, set(), failed))


def name_implied(answers: Iterable[ImpliedAnswer], *, exists: bool) -> list[str]:
    """Those of one kind in words, with the goal that they follow from."""
    groups: dict[str, list[Asked]] = {}
    for answer in answers:
        if answer.exists == exists:
            groups.setdefault(answer.by, []).append((answer.goal, answer.agents))
    return [f"{line}: implied by {by}" for by in groups for line in name_questions(groups[by])]


def with_verdicts(dossier: Dossier, verdicts: Mapping[Asked, bool]) -> Dossier:
    """Say "exists" only of the questions for which an allocation was found."""
    undecided = set(dossier.exists) - set(verdicts)
    return replace(
        dossier,
        exists=tuple(asked for asked in dossier.exists if verdicts.get(asked)),
        lost=_in_order({asked for asked, exists in verdicts.items() if not exists}),
        unrecorded=_in_order(undecided.union(dossier.unrecorded)),
        implied=tuple(
            answer
            for answer in dossier.implied
            if not answer.exists or verdicts.get((answer.goal, answer.agents))
        ),
    )


def _lists_all(cell: Cell, graph_class: GraphClass, graph: Graph) -> bool:
    """Whether the cell decided this graph, and would have kept it had it been a witness."""
    return (
        cell.complete
        and cell.stored == cell.witnesses
        and not graph.isolated
        and not graph_class.lacks_a_function
        and graph_class.contains(graph)
    )


def _in_order(questions: set[Asked]) -> tuple[Asked, ...]:
    return tuple(sorted(questions, key=lambda asked: (Goal.recorded(asked[0]).rank, asked[1])))
