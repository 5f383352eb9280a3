"""Adding weighted witnesses to a catalog, and asking for them."""

from dataclasses import replace
from shlex import join
from typing import Unpack

from cutfair.api.querying import notices
from cutfair.catalog.published import opening
from cutfair.catalog.query.coverage import Notify
from cutfair.catalog.query.selection import Filters, Selection
from cutfair.catalog.query.weighted import (
    NOTHING_STORED,
    WeightedWitness,
    read_weighted,
    weighted_records,
    weighted_witnesses_of,
)
from cutfair.catalog.store.database import CatalogPath, writing
from cutfair.catalog.store.runs import logged_run
from cutfair.catalog.store.weighted import put_weighted_witness, require_storable
from cutfair.formats.reading import ColumnNames, GraphLike, as_graph
from cutfair.model.allocation import named_bundles, require_agents
from cutfair.model.deadline import Deadline
from cutfair.model.errors import CheckError, IncompleteError, InputError
from cutfair.model.goals import Goal, GoalLike, require_meets
from cutfair.search.engines import native
from cutfair.search.hunt.campaign import confirm_by_sat
from cutfair.search.hunt.scoring import Score
from cutfair.search.keys import canonical_key
from cutfair.search.questions import Question


def add_weighted_witness(
    graph: GraphLike,
    agents: int,
    goal: GoalLike,
    *,
    weight: str = "weight",
    columns: ColumnNames = None,
    repeats: str | None = None,
    timeout: float | None = None,
    db: CatalogPath = None,
) -> WeightedWitness:
    """Store a weighted graph that fails a goal, once the native engine and SAT agree that it does.

    Args:
        graph: A networkx graph, a file, or text such as "K2,3 with weights 1,1,1,1,1,1".
        agents: The number of agents.
        goal: Notions joined by "+", such as "EF1+PO". SAT must take it.
        weight: The edge attribute or column of the weights.
        columns: A table's columns for the ends and perhaps the weight, such as "u,v,weight".
        repeats: "sum" or "max": what an edge weighs that is listed twice, or both ways.
        timeout: The most seconds for each of the two engines.
        db: The catalog; by default $CUTFAIR_DB, else cutfair.db.

    Returns: The witness in canonical form, as it is stored with its certificate.
    Raises: InputError if an argument is wrong or past a limit, CheckError if the graph is no
        witness, and IncompleteError if it was not confirmed. Nothing is then stored.

    >>> str(add_weighted_witness("K1,1,3 with weights 1,5,5,5,5,5,5", 3, "EF1+PO").alpha)
    '4/5'
    """
    given = as_graph(graph, weight=weight, columns=columns, repeats=repeats)
    goal = Goal.parse(goal)
    require_agents(agents, given.order)
    require_storable(goal)
    if given.isolated or given.order <= agents:
        raise InputError("a witness has more vertices than agents, and none of them isolated")
    key, question, deadline = canonical_key(given), Question(agents, goal), Deadline.after(timeout)
    if found := native.find_allocation(given, agents, goal, deadline, nameless=True):
        require_meets(given, found, agents, goal)
        raise CheckError(f"the graph is no witness: {named_bundles(given, found)} is {goal}")
    alpha = native.best_alpha(given, agents, goal.efficiency, deadline)[0] if goal.is_ef1 else None
    command = ["cutfair", "catalog", "add", str(key), "-n", str(agents), "-g", str(goal)]
    with writing(db) as catalog, logged_run(catalog, join(command)):
        claimed = Score(key.graph6, True, alpha, 0, weights=key.weights)
        if isinstance(proof := confirm_by_sat(claimed, question, timeout), str):
            raise IncompleteError(f"not stored, as SAT did not confirm it: {proof}")
        put_weighted_witness(catalog, key, question, alpha, proof.to_bytes())
        return weighted_witnesses_of(catalog, key, Selection((str(goal),), (agents,)))[0]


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
        if key:
            found = weighted_witnesses_of(catalog, key, selection)
        else:
            found = (weighted_records if records else read_weighted)(catalog, selection)
        if not found:
            tell(NOTHING_STORED)
        return found
