"""Asking a catalog, or the published results, what it holds.

What decides or words a dossier is imported only for one, so that other queries start sooner.
"""

import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Unpack

from cutfair.api import listings
from cutfair.catalog.cells import Cell
from cutfair.catalog.coverage import Notify, select_cells, with_notes
from cutfair.catalog.database import CatalogPath, Database
from cutfair.catalog.dossier import (
    Dossier,
    ImpliedAnswer,
    name_implied,
    read_dossier,
    stronger_failures,
    with_verdicts,
)
from cutfair.catalog.kinds import HarmlessNotice
from cutfair.catalog.kinds.user_functions import Functions, StoredFunction
from cutfair.catalog.published import opening
from cutfair.catalog.selection import Filters, Goals, Selection
from cutfair.catalog.witness_queries import (
    NOTHING_STORED,
    Record,
    StoredWitness,
    WeightedWitness,
    read_weighted,
    read_witnesses,
    weighted_records,
)
from cutfair.claims.outcomes import ClaimResult, Verification
from cutfair.formats.reading import ColumnNames, GraphLike, as_graph
from cutfair.model.arguments import Numbers
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph
from cutfair.model.questions import Question
from cutfair.search.canonical import Key, canonical_key
from cutfair.search.sources.classes import Classes

if TYPE_CHECKING:
    from cutfair.render.wording import DossierText


@contextmanager
def notices(notify: Notify) -> Iterator[Callable[[str], None]]:
    """`notify`, or else a listener that ends in one warning if anything was left out."""
    notes: list[str] = []
    yield notes.append if notify is None else notify
    if not all(isinstance(note, HarmlessNotice) for note in notes):
        # The warning names the user's own line, which is five calls up from here.
        warnings.warn("; ".join(notes), stacklevel=5)


def list_witnesses(
    *,
    db: CatalogPath = None,
    published: bool = False,
    notify: Notify = None,
    **filters: Unpack[Filters],
) -> list[StoredWitness]:
    """The stored witnesses that pass every filter.

    Args:
        db: The catalog; by default $CUTFAIR_DB, else cutfair.db.
        published: Read the results that ship with cutfair instead.
        notify: Called with each caveat to the answer; by default they are one warning.
        **filters: The keys of `Filters`.

    Returns: The witnesses, by goal, agents, vertices and edges unless sorted otherwise.
    Raises: InputError if a filter is wrong, or there is no catalog.

    >>> found = list_witnesses(goals="EF1+SO", agents=4, minimal="smallest", published=True)
    >>> [(witness.name, str(witness.alpha)) for witness in found]
    [('K(1,2,3)', '3/4')]
    """
    selection = Selection.parse(**filters)
    with opening(db, published=published) as catalog, notices(notify) as tell:
        return list(with_notes(read_witnesses, catalog, selection, tell))


def census(
    *,
    goals: Goals = None,
    agents: Numbers | None = None,
    vertices: Numbers | None = None,
    classes: Classes = (),
    db: CatalogPath = None,
    published: bool = False,
    notify: Notify = None,
) -> list[Cell]:
    """The counts of each cell that was searched, wholly or in part.

    Args:
        goals: Only these goals.
        agents: Only these numbers of agents.
        vertices: Only these numbers of vertices.
        classes: Only the cells of this class, such as "all"; by default those of every class.
        db: The catalog; by default $CUTFAIR_DB, else cutfair.db.
        published: Read the results that ship with cutfair instead.
        notify: Called with each caveat to the answer; by default they are one warning.

    Returns: The cells, by goal, agents and vertices.
    Raises: InputError if a filter is wrong, or there is no catalog.

    >>> cells = census(goals="EF1+SO", agents=3, vertices="5-7", classes="all", published=True)
    >>> [(cell.witnesses, cell.complete) for cell in cells]
    [(1, True), (6, True), (24, True)]
    """
    selection = Selection.parse(goals=goals, agents=agents, vertices=vertices, classes=classes)
    with opening(db, published=published) as catalog, notices(notify) as tell:
        return select_cells(catalog, selection, tell)


def show(
    graph: GraphLike,
    *,
    columns: ColumnNames = None,
    goals: Goals = None,
    agents: Numbers | None = None,
    db: CatalogPath = None,
    published: bool = False,
    notify: Notify = None,
) -> Dossier:
    """All that is known of a graph, given in any labelling.

    Args:
        graph: A networkx graph, a file, a graph6 string or a name such as "K2,3".
        columns: A table's columns for the two ends, such as "u,v".
        goals: Only these goals.
        agents: Only these numbers of agents.
        db: The catalog; by default $CUTFAIR_DB, else cutfair.db.
        published: Read the results that ship with cutfair instead.
        notify: Called with each caveat to the answer; by default they are one warning.

    Returns: The questions for which it is a witness or is none, and why.
    Raises: InputError if a filter is wrong, or there is no catalog.

    >>> known = show("K2,3", goals="EF1+TS", published=True)
    >>> [witness.agents for witness in known.witnesses], known.exists
    ([3], (('EF1+TS', 2), ('EF1+TS', 4)))
    """
    selection = Selection.parse(goals=goals, agents=agents)
    with opening(db, published=published) as catalog, notices(notify) as tell:
        known = checked_dossier(catalog, as_graph(graph, tell, columns=columns), selection)
        for note in known.caveats():
            tell(note)
        return known


def checked_dossier(catalog: Database, graph: Graph, selection: Selection) -> Dossier:
    """The graph's dossier, with each question decided for which a missing row says "exists"."""
    from cutfair.render.wording import MOST_ARGUMENTS
    from cutfair.search.argument import explain
    from cutfair.search.rechecks import has_allocations

    stated = read_dossier(catalog, graph, selection.within(catalog))
    goal_of = Functions(catalog, selection.functions).goal
    questions = (Question(agents, goal_of(goal)) for goal, agents in stated.to_check)
    decidable = (question for question in questions if not question.goal.lacks_a_function)
    verdicts = has_allocations(graph, decidable).items()
    explained = stated.witnesses[:MOST_ARGUMENTS]
    arguments = (explain(graph, witness.agents, goal_of(witness.goal)) for witness in explained)
    stated = replace(stated, arguments=tuple(filter(None, arguments)))
    decided = {(str(question.goal), question.agents): found for question, found in verdicts}
    return with_verdicts(stated, decided)


@dataclass(frozen=True)
class WeightedDossier:
    """What is stored on a weighted graph, and the goals that it fails because a weaker one does."""

    key: Key
    witnesses: Sequence[WeightedWitness]
    records: Sequence[WeightedWitness]
    implied: list[ImpliedAnswer]

    def implied_in_words(self) -> str:
        from cutfair.render.wording import BY_A_WEAKER_GOAL

        return "\n  ".join([BY_A_WEAKER_GOAL, *name_implied(self.implied, exists=False)])


def _weighted_dossier(catalog: Database, graph: Graph, selection: Selection) -> WeightedDossier:
    key = canonical_key(graph)
    stored = read_weighted(catalog, selection, key)
    held = [record for record in weighted_records(catalog, selection) if record.key == key]
    for_any_goal = read_weighted(catalog, replace(selection, goals=None), key)
    failed = {(witness.goal, witness.agents) for witness in for_any_goal}
    return WeightedDossier(key, stored, held, stronger_failures(failed, selection.within(catalog)))


def dossiers(
    read_input: Callable[[], Iterable[Graph]],
    goals: Goals,
    agents: Numbers | None,
    db: CatalogPath,
    published: bool,
) -> Iterator[Dossier | WeightedDossier]:
    """As `show`, for many graphs, with weights or without. The caveats are left to the caller.

    The graphs are read only once the catalog has opened, so that no input is used up in vain.
    """
    selection = Selection.parse(goals=goals, agents=agents)
    with opening(db, published=published) as catalog:
        for graph in read_input():
            read = _weighted_dossier if graph.is_weighted else checked_dossier
            yield read(catalog, graph, selection)


def dossier_in_words(dossier: Dossier) -> "DossierText":
    from cutfair.render.wording import dossier_text

    return dossier_text(dossier)


def dossier_as_json(dossier: Dossier) -> dict[str, object]:
    from cutfair.render.wording import dossier_record

    return dossier_record(dossier)


def records(
    *,
    goals: Goals = None,
    agents: Numbers | None = None,
    db: CatalogPath = None,
    published: bool = False,
    notify: Notify = None,
) -> list[Record]:
    """The least a found for a-EF1.

    Args:
        goals: An EF1 goal selects the record of its efficiency notion.
        agents: Only these numbers of agents.
        db: The catalog; by default $CUTFAIR_DB, else cutfair.db.
        published: Read the results that ship with cutfair instead.
        notify: Called with each caveat to the answer; by default they are one warning.

    Returns: One record for each number of agents and efficiency notion.
    Raises: InputError if a filter is wrong, or there is no catalog.

    >>> str(records(goals="EF1+PO", agents=3, published=True)[0].alpha)
    '5/8'
    """
    with notices(notify) as tell:
        return read_listing("records", db, published, tell, goals=goals, agents=agents)


def list_verifications(
    *, db: CatalogPath = None, published: bool = False, notify: Notify = None
) -> list[Verification]:
    """What `verify` has checked.

    Args:
        db: The catalog; by default $CUTFAIR_DB, else cutfair.db.
        published: Read the results that ship with cutfair instead.
        notify: Called with each caveat to the answer; by default they are one warning.

    Returns: Each algorithm on each set of inputs.
    Raises: InputError if there is no catalog.

    >>> checked = list_verifications(published=True)
    >>> all(found.passed for found in checked if found.algorithm == "two-agents")
    True
    """
    with notices(notify) as tell:
        return read_listing("verifications", db, published, tell)


def list_functions(
    *, db: CatalogPath = None, published: bool = False, notify: Notify = None
) -> list[StoredFunction]:
    """The functions of the user's that a catalog's results rest on. None of them is run.

    Args:
        db: The catalog; by default $CUTFAIR_DB, else cutfair.db.
        published: Read the results that ship with cutfair instead.
        notify: Called with each caveat to the answer; by default they are one warning.

    Returns: The role, name, digest and source of each.
    Raises: InputError if there is no catalog.

    >>> rich = cutfair.notion(lambda allocation: allocation.low > 1, name="rich")
    >>> _ = cutfair.run_search(vertices=4, agents=2, goals="rich", jobs=1)
    >>> [(function.role, function.name) for function in list_functions()]
    [('notion', 'rich')]
    """
    with notices(notify) as tell:
        return read_listing("functions", db, published, tell)


def list_claims(
    *, db: CatalogPath = None, published: bool = False, notify: Notify = None
) -> list[ClaimResult]:
    """The statuses that `confirm` gave.

    Args:
        db: The catalog; by default $CUTFAIR_DB, else cutfair.db.
        published: Read the results that ship with cutfair instead.
        notify: Called with each caveat to the answer; by default they are one warning.

    Returns: The paper's claims, in order.
    Raises: InputError if there is no catalog.

    >>> list_claims(published=True)[0].claim
    'theorem-1'
    """
    with notices(notify) as tell:
        return read_listing("claims", db, published, tell)


def list_weighted_witnesses(
    graph: GraphLike | None = None,
    *,
    weight: str = "weight",
    columns: ColumnNames = None,
    repeats: str | None = None,
    records: bool = False,
    db: CatalogPath = None,
    published: bool = False,
    notify: Notify = None,
    **filters: Unpack[Filters],
) -> list[WeightedWitness]:
    """The stored weighted witnesses. They have no census, class or minimality.

    Args:
        graph: Only this graph, in any labelling and with any multiple of its weights.
        weight: The edge attribute or column of its weights.
        columns: A table's columns for the ends and perhaps the weight, such as "u,v,weight".
        repeats: "sum" or "max": what an edge weighs that is listed twice, or both ways.
        records: Only the one with the least a, for each number of agents and efficiency notion.
        db: The catalog; by default $CUTFAIR_DB, else cutfair.db.
        published: Read the results that ship with cutfair instead.
        notify: Called with each caveat to the answer; by default they are one warning.
        **filters: The keys of `Filters`.

    Returns: The witnesses, by goal, agents, vertices and edges unless sorted otherwise.
    Raises: InputError if a filter is wrong or does not apply, or there is no catalog.

    >>> found = list_weighted_witnesses(goals="EF1+PO", agents=4, vertices=6, published=True)
    >>> str(min(witness.alpha for witness in found))
    '3/4'
    """
    selection = Selection.parse(**filters)
    key = (
        None
        if graph is None
        else canonical_key(as_graph(graph, weight=weight, columns=columns, repeats=repeats))
    )
    if records and (key or replace(selection, goals=None, agents=None) != Selection()):
        raise InputError("records are chosen by goal and agents only")
    with opening(db, published=published) as catalog, notices(notify) as tell:
        if records:
            found = weighted_records(catalog, selection)
        else:
            found = read_weighted(catalog, selection, key)
        if not found:
            tell(NOTHING_STORED)
        return found


def read_listing(
    flag: str, db: CatalogPath, published: bool, notify: Callable[[str], None], **filters: Any
) -> list[Any]:
    """The entries of one of the `listings`. If there are none, `notify` is told why."""
    listing = listings()[flag]
    with opening(db, published=published) as catalog:
        if not (found := listing.read(catalog, **filters)):
            notify(listing.if_empty)
        return found
