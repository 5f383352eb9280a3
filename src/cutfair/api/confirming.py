"""`confirm`: one computed status for each of the paper's claims."""

from collections.abc import Callable, Iterable
from functools import partial
from operator import attrgetter

from cutfair.api.proving import prove
from cutfair.api.settling import add_witness, settle_minimality
from cutfair.catalog.store.claims import record_claim, record_verification
from cutfair.catalog.store.database import CatalogPath, Database, writing
from cutfair.catalog.store.runs import logged_run
from cutfair.claims.experiments import QUICK, THOROUGH, Experiments
from cutfair.claims.register import CLAIMS, claim_name
from cutfair.claims.results import ClaimResult, coq_theorem
from cutfair.model.errors import IncompleteError
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6
from cutfair.search.engines import native
from cutfair.search.workers import worker_count


def confirm(
    claims: Iterable[str] | str = (),
    *,
    thorough: bool = False,
    jobs: int | None = None,
    db: CatalogPath = None,
    progress: Callable[[float, int], None] | None = None,
) -> list[ClaimResult]:
    """Check the paper's claims, and store their statuses, proofs, verifications and witnesses.

    Args:
        claims: Names such as "theorem-1"; by default all.
        thorough: Go to larger graphs, which takes minutes.
        jobs: The number of worker processes; by default one for each core.
        db: The catalog; by default $CUTFAIR_DB, else cutfair.db.
        progress: Called with the fraction done and a count of the work so far.

    Returns: One status for each claim, with its evidence and any machine-checked theorem.
    Raises: InputError if a claim is unknown, CheckError if two engines disagree, and
        IncompleteError if a proof runs out of room.

    >>> [result.status for result in confirm("example-1")]
    ['confirmed']
    """
    asked = [claim_name(text) for text in ([claims] if isinstance(claims, str) else claims)]
    names = list(dict.fromkeys(asked or CLAIMS))
    workers = worker_count(jobs)
    prover = partial(_first_proved_witness, db=db, jobs=workers)
    experiments = Experiments(THOROUGH if thorough else QUICK, workers, prover)
    command = " ".join(["cutfair confirm", *asked, *["--thorough"] * thorough])
    results: list[ClaimResult] = []
    with writing(db) as catalog, logged_run(catalog, command) as run:
        for name in names:
            claim = CLAIMS[name]
            finding, formal = claim.check(experiments), coq_theorem(name)
            results.append(ClaimResult(name, *finding, claim.statement, thorough, *formal))
            record_claim(catalog, results[-1], list(CLAIMS).index(name), run)
            if progress:
                progress(len(results) / len(names), len(results))
        for verification in experiments.verifications.values():
            record_verification(catalog, verification, run)
        _store_witnesses(catalog, experiments)
    return results


def _first_proved_witness(
    vertices: range, agents: range, goal: str, *, db: CatalogPath, jobs: int
) -> tuple[Graph, int] | None:
    result = prove(vertices, agents, goal, db=db, jobs=jobs)
    if not all(cell.certified for cell in result.cells):
        raise IncompleteError(f"the counts for {goal} are not all certified")
    first = min(result.first_witnesses, key=attrgetter("vertices", "edges"), default=None)
    return None if first is None else (from_graph6(first.graph6), first.agents)


def _store_witnesses(db: Database, experiments: Experiments) -> None:
    to_settle = []
    for (_, question), certificate in experiments.certificates.items():
        graph = certificate.manifest.graph
        alpha, _ = native.best_alpha(graph, question.agents, question.goal.efficiency)
        add_witness(db, graph, question, origin="confirm", alpha=alpha, certificate=certificate)
        # Minimality takes a sweep of the sizes from one more than the agents, up to the witness.
        if graph.order <= experiments.reach.swept_graphs:
            to_settle.append(question)
    settle_minimality(db, dict.fromkeys(to_settle))
