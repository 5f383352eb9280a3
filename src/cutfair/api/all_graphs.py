"""Looking for witnesses among all graphs: `run_search`, `prove` and `hunt`.

The last two load their jobs only when called, since a search should not wait for the SAT solver.
"""

import math
import os
from pathlib import Path
from typing import TYPE_CHECKING

from cutfair.catalog.database import CatalogPath
from cutfair.catalog.witness_rows import require_storable
from cutfair.jobs.run import Progress, Settings
from cutfair.jobs.sweep import SearchResult, enumerated, search
from cutfair.model.allocation import require_agents
from cutfair.model.arguments import Numbers, parse_numbers
from cutfair.model.errors import InputError
from cutfair.model.goals import Goal, GoalLike, Goals
from cutfair.model.own.inputs import watching_inputs
from cutfair.model.questions import Question
from cutfair.search import plans
from cutfair.search.sources.classes import Classes, GraphClass
from cutfair.search.sources.streams import Stream, streamed_sources
from cutfair.search.workers.time_limits import Notify

if TYPE_CHECKING:
    from cutfair.jobs.hunt import HuntResult

DEFAULT_GOALS = ("EF1+TS", "EF1+PO", "EF1+SO")
_MOST_WEIGHT = 10**6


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
    settings = Settings(db, jobs, scheduler, notify, progress, extra_seconds, wait_seconds, fresh)
    plan = plans.make_plan(agents, goals, engine, shard, keep, timeout)
    graph_class = GraphClass.chosen(classes)
    sizes = None if vertices is None else parse_numbers(vertices, "vertices")
    if stream is None:
        if stream_name is not None:
            raise InputError("a name is for a stream: give one with --from, or leave the name out")
        return search(settings, plan, enumerated(plan, sizes, graph_class, enumerator))
    if enumerator != "builtin":
        raise InputError("the graphs come from a stream or from an enumerator: give only one")
    wanted = None if sizes is None else set(sizes)
    with streamed_sources(
        stream, plan, wanted, graph_class, settings.mention, stream_name
    ) as sources:
        return search(settings, plan, sources, stream)


@watching_inputs
def prove(
    vertices: Numbers,
    agents: Numbers,
    goals: Goals,
    *,
    classes: Classes = (),
    lemmas: bool = True,
    first: bool = False,
    certificate: str | os.PathLike[str] | None = None,
    shard: str | tuple[int, int] | None = None,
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
    """Find every witness of a size by SAT, without listing its graphs, and certify the count.

    Work that the catalog holds is not repeated, so the same call continues a stopped proof.

    Args:
        vertices: The numbers of vertices.
        agents: The numbers of agents.
        goals: Any without MNW, such as "EFX" or "EF1+PO". Your own notions may not read `.graph`.
        classes: Conditions on the graphs: connected, bipartite, forest, tree, triangle-free,
            planar, outerplanar, girth=K, and the bounds on degrees and edges.
        lemmas: False leaves out the lemmas about EF1, for a second derivation of a count.
        first: Stop each cell at one witness, which leaves it incomplete.
        certificate: A folder for the formulas and proofs, or for a folder of them for each cell.
        shard: "I/K" takes only part I of K, counting from 0.
        timeout: The most seconds for one shard or candidate; past it the count is unknown.
        jobs: The number of worker processes; by default one for each core.
        scheduler: The address of a dask.distributed scheduler to run on.
        db: The catalog; by default $CUTFAIR_DB, else cutfair.db.
        notify: Called with each notice; by default they are logged.
        progress: Called with the fraction done and the number of shards so far.
        extra_seconds: The most seconds for minimality, and for its certificates, on each question;
            by default $CUTFAIR_EXTRA_SECONDS, else 60.
        wait_seconds: How long a scheduler may have no workers; by default $CUTFAIR_WAIT_SECONDS,
            else 1800.
        fresh: Do again the work that the catalog holds on your own functions.

    Returns: The cells, each `complete` once it is `certified`, and the smallest witnesses found.
        A cell's `evidence` says what its count rests on.
    Raises: InputError if an argument is wrong or past a limit, CheckError if a proof fails or
        a search disagrees, and IncompleteError if workers keep dying or the disk is full.

    >>> result = prove("4-6", 3, "EF1+TS", db="example.db", jobs=1)
    >>> [(cell.witnesses, cell.certified) for cell in result.cells]
    [(0, True), (1, True), (1, True)]
    """
    from cutfair.jobs import prove as job

    settings = Settings(db, jobs, scheduler, notify, progress, extra_seconds, wait_seconds, fresh)
    plan = plans.make_plan(agents, goals, "auto", shard, "all", timeout)
    counts = parse_numbers(vertices, "vertices")
    sizes = job.sizes_for(plan, counts, GraphClass.chosen(classes), lemmas)
    if first and certificate is not None:
        raise InputError("a certificate is of a whole count, which --first does not find")
    folder = None if certificate is None else Path(certificate)
    return job.prove(settings, plan, sizes, lemmas=lemmas, first=first, certificate=folder)


@watching_inputs
def hunt(
    agents: int,
    goal: GoalLike,
    *,
    seconds: float = 60,
    seed: int = 0,
    vertices: Numbers | None = None,
    jobs: int | None = None,
    db: CatalogPath = None,
    progress: Progress | None = None,
    weights: int | None = None,
    fresh: bool = False,
) -> "HuntResult":
    """Walk over blow-ups and general graphs, towards graphs that fail a goal.

    Half of the walks start from the candidates of the catalog's proofs, if it has any.

    Args:
        agents: The number of agents.
        goal: Notions joined by "+", such as "EF1+PO", or a list of notions and functions.
        seconds: How long to walk. Confirming what it finds comes on top.
        seed: Fixes each round's walk.
        vertices: The sizes to walk over; by default up to 40, or 14 with a further or own notion.
        jobs: The number of worker processes; by default one for each core.
        db: The catalog; by default $CUTFAIR_DB, else cutfair.db.
        progress: Called with the fraction done and a count of the work so far.
        weights: Let edges weigh from 1 up to this. Finds are then stored as weighted witnesses,
            and have the `graph` and `weights` of those.
        fresh: Do again the work that the catalog holds on your own functions.

    Returns: The witnesses that were confirmed, by SAT if it takes the goal, and stored. Finding
        none proves nothing.
    Raises: InputError if an argument is wrong or past a limit, and CheckError if two engines
        disagree.

    >>> hunt(2, "EF1", seconds=0.01, vertices=5, jobs=1).witnesses
    ()
    """
    from cutfair.jobs import hunt as job

    require_agents(agents)
    question = Question(agents, Goal.parse(goal).for_sweeps())
    if not 0 < seconds < math.inf:
        raise InputError(f"the time must be a positive number of seconds, not {seconds}")
    if weights is not None:
        require_storable(question.goal)
        if not 1 <= weights <= _MOST_WEIGHT:
            raise InputError(f"the greatest weight must be 1 to {_MOST_WEIGHT:,}, not {weights}")
    settings = Settings(db, jobs, progress=progress, fresh=fresh)
    return job.hunt(settings, question, vertices, seconds, seed, weights)
