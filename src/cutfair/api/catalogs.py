"""Looking after a catalog: auditing it, merging others into it, and adding a witness."""

import os
from collections.abc import Iterable
from pathlib import Path

from cutfair.api.queries import notices
from cutfair.catalog.cells import Cell, read_cells
from cutfair.catalog.coverage import Notify, loss_notes, read_losses
from cutfair.catalog.database import CatalogPath, catalog_path, reading
from cutfair.catalog.published import holds_published as holds_published
from cutfair.catalog.selection import Selection
from cutfair.catalog.witness_queries import (
    WeightedWitness,
)
from cutfair.catalog.witness_rows import require_storable
from cutfair.formats.reading import ColumnNames, GraphLike, as_graph
from cutfair.jobs.audit import AuditResult, audit_catalog, audit_files
from cutfair.jobs.hunt import add_weighted
from cutfair.jobs.merge import merge
from cutfair.jobs.run import Settings
from cutfair.model.allocation import require_agents
from cutfair.model.errors import InputError
from cutfair.model.goals import Goal, GoalLike
from cutfair.model.limits import Deadline
from cutfair.model.own.inputs import watching_inputs
from cutfair.model.questions import Question

_SWEEP_SECONDS = 30
_SWEEP_SECONDS_WITH_A_SAMPLE = 2
_PROOF_SECONDS = 30
_PROOF_SECONDS_WITH_A_SAMPLE = 1

FilePath = str | os.PathLike[str]


def audit(
    certificates: str | os.PathLike[str] | None = None,
    *,
    db: CatalogPath = None,
    published: bool = False,
    certify: bool = False,
    sample: int | None = None,
    seed: int = 0,
    timeout: float | None = None,
    jobs: int | None = None,
    sweep_seconds: float | None = None,
    proof_seconds: float | None = None,
) -> AuditResult:
    """Check certificates, a folder of published results, or the catalog.

    Args:
        certificates: A folder or zip file of certificates, or a folder of published results.
        db: The catalog; by default $CUTFAIR_DB, else cutfair.db.
        published: Read the results that ship with cutfair instead.
        certify: Make and store a certificate for each witness that has none or a bad one.
        sample: Check only so many witnesses.
        seed: Draws the witnesses, and the shards of sweeps that are too large to repeat.
        timeout: The most seconds for each witness, or each certificate in a folder.
        jobs: The number of worker processes; by default one for each core.
        sweep_seconds: About how long to sweep again; by default 30, or 2 with a sample.
        proof_seconds: How long to prove certified counts again; by default 30, or 1 with a sample.

    Returns: What is wrong and what was not checked. A fault is returned, not raised.
    Raises: InputError if there is nothing to audit, or the arguments conflict.

    >>> _ = cutfair.decide("K2,3", 3, "EF1+TS", certificate="proof")
    >>> audit("proof").passed
    True
    """
    Deadline.after(timeout)
    Deadline.after(sweep_seconds)
    Deadline.after(proof_seconds)
    folder = None if certificates is None else Path(certificates)
    if folder is not None and not holds_published(folder):
        if published or certify or {db, sample, sweep_seconds, proof_seconds} != {None}:
            raise InputError(
                "--db, --published, --certify, --sample, --sweep-seconds and --proof-seconds are "
                "for a catalog, not DIR"
            )
        return audit_files(folder, timeout)
    if folder and (published or db is not None):
        raise InputError("give one of DIR, --db and --published")
    if (published or folder) and certify:
        raise InputError("the published results cannot store certificates; leave out --certify")
    if sample is not None and sample < 1:
        raise InputError(f"a sample needs at least one witness, not {sample}")
    if sweep_seconds is None:
        sweep_seconds = _SWEEP_SECONDS if sample is None else _SWEEP_SECONDS_WITH_A_SAMPLE
    if proof_seconds is None:
        proof_seconds = _PROOF_SECONDS if sample is None else _PROOF_SECONDS_WITH_A_SAMPLE
    return audit_catalog(
        Settings(db, jobs),
        folder,
        published=published,
        certify=certify,
        sample=sample,
        seed=seed,
        timeout=timeout,
        sweep_seconds=sweep_seconds,
        proof_seconds=proof_seconds,
    )


@watching_inputs
def merge_catalogs(
    into: FilePath,
    sources: Iterable[FilePath] | FilePath,
    *,
    jobs: int | None = None,
    notify: Notify = None,
) -> list[Cell]:
    """Add catalogs to another: all of them or none. Proofs and minimality are then completed.

    Args:
        into: The catalog to add to, which is made if need be.
        sources: The catalogs to add.
        jobs: The number of worker processes; by default one for each core.
        notify: Called with notices of the work on minimality, and of lost witnesses.

    Returns: The cells of the result.
    Raises: InputError if a file is no catalog, and CheckError if two catalogs disagree.

    >>> _ = cutfair.run_search(vertices=5, agents=3, goals="EF1+TS", db="part.db", jobs=1)
    >>> [cell.witnesses for cell in merge_catalogs("all.db", ["part.db"], jobs=1)]
    [1]
    """
    listed = [sources] if isinstance(sources, str | os.PathLike) else sources
    settings, paths = Settings(into, jobs, notify=notify), list(map(catalog_path, listed))
    if not paths:
        raise InputError("there is no catalog to merge from")
    merge(settings, paths)
    with reading(into) as db, notices(notify) as tell:
        for note in loss_notes(read_losses(db, Selection())):
            tell(note)
        return read_cells(db)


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
    return add_weighted(Settings(db), given, Question(agents, goal), timeout)
