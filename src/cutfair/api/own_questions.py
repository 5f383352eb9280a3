"""Questions that a function of the user's asks of every graph."""

import os
from collections.abc import Callable
from functools import partial
from typing import Any, Unpack

from cutfair.catalog.database import CatalogPath, catalog_path
from cutfair.catalog.selection import Filters, Selection
from cutfair.jobs import own_functions as job
from cutfair.jobs.maximise import Extreme, find_extremes
from cutfair.jobs.own_functions import Refutation
from cutfair.jobs.run import Progress, Settings
from cutfair.model.arguments import Numbers
from cutfair.model.errors import InputError
from cutfair.model.limits import Deadline
from cutfair.model.own.functions import UserFunction
from cutfair.model.own.inputs import watching_inputs
from cutfair.search.sources.classes import Classes
from cutfair.search.workers.time_limits import Notify

_WITNESS_FILTERS = ("goals", "edges", "minimal", "where", "sort", "limit")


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
    settings = Settings(db, jobs, scheduler, notify, progress, None, wait_seconds, fresh)
    Deadline.after(timeout)  # refuses a bad one now
    function, selection = UserFunction.of(claim, "claim"), Selection.parse(**filters)
    test = partial(job.refute, settings, function, timeout=timeout, defined=selection.functions)
    if witnesses or published:
        if enumerator != "builtin":
            raise InputError("the graphs are stored witnesses or come from an enumerator: give one")
        asked = job.stored_range(selection, db, published)
        is_writable = not published and os.access(catalog_path(db), os.W_OK)
        return test(asked, classes=(), is_kept=is_writable)
    if stray := [key for key in _WITNESS_FILTERS if filters.get(key)]:
        raise InputError(f"the filter {stray[0]} is for stored witnesses: add --witnesses")
    asked = job.listed_range(selection, enumerator)
    result = test(asked, classes=selection.graph_class.functions, is_kept=True)
    if not result.graphs:
        raise InputError(f"the range is empty: the class {selection.graph_class} has no such graph")
    return result


@watching_inputs
def maximise(
    quantity: Callable[..., Any] | str,
    *,
    vertices: Numbers = "3-8",
    agents: Numbers = "2-5",
    classes: Classes = (),
    least: bool = False,
    enumerator: str = "builtin",
    timeout: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    db: CatalogPath = None,
    notify: Notify | None = None,
    progress: Progress | None = None,
    wait_seconds: float | None = None,
    fresh: bool = False,
) -> list[Extreme]:
    """Find, for each size, the graph on which a quantity is greatest.

    It takes the graphs with more vertices than agents and none isolated. The same call continues
    one that was stopped.

    Args:
        quantity: A function `quantity(graph, agents)` of a networkx graph that returns a number, or
            "FILE.py:FUNCTION".
        vertices: The numbers of vertices.
        agents: The numbers of agents.
        classes: Only graphs in all of these classes, such as "planar" or a function of a graph.
        least: Find the least value instead.
        enumerator: "builtin", or "geng" if nauty is installed.
        timeout: The most seconds for one graph and number of agents; past it the value is unknown.
        jobs: The number of worker processes; by default one for each core.
        scheduler: The address of a dask.distributed scheduler to run on.
        db: The catalog, which keeps the finished shards; by default $CUTFAIR_DB, else cutfair.db.
        notify: Called with each notice; by default they are logged.
        progress: Called with the fraction done of the present size, and its graphs so far.
        wait_seconds: How long a scheduler may have no workers; by default $CUTFAIR_WAIT_SECONDS,
            else 1800.
        fresh: Do again the work that the catalog holds on your own functions.

    Returns: One graph for each number of vertices and of agents.
    Raises: InputError if an argument is wrong or past a limit or the class is empty, FunctionError
        if the quantity raises or depends on the numbering, and IncompleteError if workers die.

    >>> def edges(graph, agents):
    ...     return graph.number_of_edges()
    >>> found = maximise(edges, vertices="4-6", agents=2, classes="triangle-free", jobs=1)
    >>> [extreme.value for extreme in found]
    [4, 6, 9]
    """
    settings = Settings(db, jobs, scheduler, notify, progress, None, wait_seconds, fresh)
    Deadline.after(timeout)  # refuses a bad one now
    function = UserFunction.of(quantity, "quantity")
    selection = Selection.parse(vertices=vertices, agents=agents, classes=classes)
    sizes = [instances for [instances] in job.listed_range(selection, enumerator).sizes]
    return find_extremes(settings, function, sizes, least, timeout)
