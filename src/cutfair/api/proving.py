"""`prove`: settle whole sizes by SAT, and certify their counts."""

import os
import shlex
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, closing
from itertools import count
from pathlib import Path

from cutfair.api.searching import Progress, SearchResult
from cutfair.api.settling import certify_minimal, settle_minimality
from cutfair.catalog.store import proofs
from cutfair.catalog.store.checkpoint import first_witnesses_of
from cutfair.catalog.store.database import CatalogPath, Database, writing
from cutfair.catalog.store.disputes import describe_proof
from cutfair.catalog.store.runs import logged_run
from cutfair.encodings.sizes.folders import CountFolder
from cutfair.encodings.sizes.recipes import RECIPE_VERSION, recipes_in, size_in
from cutfair.encodings.sizes.shards import Size, shards_of
from cutfair.formats.files import make_folder
from cutfair.model.errors import CheckError, IncompleteError, InputError
from cutfair.model.ranges import Numbers, format_numbers, parse_numbers
from cutfair.search import planning
from cutfair.search.proving import tasks
from cutfair.search.proving.orders import size_for
from cutfair.search.workers import Executor, LocalExecutor, choose_executor, run_task, worker_count
from cutfair.search.workers.patience import EXTRA_WORK, WORKER_WAIT, Notify, log_notice


def prove(
    vertices: Numbers,
    agents: Numbers,
    goals: Iterable[str] | str,
    *,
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
) -> SearchResult:
    """Find every witness of a size by SAT, without listing its graphs, and certify the count.

    Work that the catalog holds is not repeated, so the same call continues a stopped proof.

    Args:
        vertices: The numbers of vertices.
        agents: The numbers of agents.
        goals: Each is EF1 or a-EF1, alone or with wTS, TS, PO or LEXIMIN, such as "EF1+PO".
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

    Returns: The cells, each `complete` once it is `certified`, and the smallest witnesses found.
        Every count rests on the lemmas, and one whose `proofs` is 0 on them alone.
    Raises: InputError if an argument is wrong or a goal is another, CheckError if a proof fails or
        a search disagrees, and IncompleteError if workers keep dying or the disk is full.

    >>> result = prove("4-6", 3, "EF1+TS", db="example.db", jobs=1)
    >>> [(cell.witnesses, cell.certified) for cell in result.cells]
    [(0, True), (1, True), (1, True)]
    """
    tell = notify or log_notice
    extra, wait = EXTRA_WORK.seconds(extra_seconds), WORKER_WAIT.seconds(wait_seconds)
    plan = planning.make_plan(agents, goals, "auto", shard, "all", timeout)
    sizes = _sizes(plan, parse_numbers(vertices, "vertices"))
    folders = {} if certificate is None else _folders(Path(certificate), sizes)
    local = LocalExecutor(worker_count(jobs))
    with ExitStack() as stack:
        executor = stack.enter_context(choose_executor(local, scheduler, tell, wait))
        catalog = stack.enter_context(writing(db))
        stack.enter_context(logged_run(catalog, _command(plan, sizes)))
        ids = {size: _register(catalog, size) for size in sizes}
        finished = _settle_shards(catalog, ids, plan, executor, tell, progress)
        finished &= certify_counts(catalog, ids.values(), executor, tell, timeout)
        cells = [proofs.proof_cell(catalog, proof) for proof in ids.values()]
        if all(cell.complete for cell in cells):
            settle_minimality(catalog, plan.questions, executor, tell, extra)
            finished &= not certify_minimal(catalog, plan.questions, executor, timeout, tell, extra)
        elif plan.part.count > 1:
            tell("the cells are incomplete until `cutfair catalog merge` has joined all the parts")
        for size, folder in folders.items():
            finished &= _write(catalog, ids[size], folder, executor, tell)
        return SearchResult(tuple(cells), tuple(first_witnesses_of(catalog, cells)), finished)


def _sizes(plan: planning.SearchPlan, vertices: Iterable[int]) -> list[Size]:
    sizes = [size_for(m, one) for one in plan.questions for m in vertices if m > one.agents]
    if not sizes:
        raise InputError("the range is empty: a proof needs more vertices than agents")
    return sizes


def _folders(path: Path, sizes: list[Size]) -> dict[Size, CountFolder]:
    def name(size: Size) -> str:
        return f"{size.goal}-n{size.agents}-m{size.vertices}".replace("/", "_")

    folders = {size: CountFolder(path / name(size) if sizes[1:] else path) for size in sizes}
    if sizes[1:] and CountFolder(path).exists:
        raise InputError(f"{path} is the certificate of one count: choose another folder")
    for folder in folders.values():
        folder.require_writable()
    make_folder(path)
    return folders


def _command(plan: planning.SearchPlan, sizes: list[Size]) -> str:
    words = ["-m", format_numbers(size.vertices for size in sizes)]
    words += ["-n", format_numbers(size.agents for size in sizes)]
    for goal in dict.fromkeys(size.goal for size in sizes):
        words += ["-g", str(goal)]
    words += ["--shard", f"{plan.part.index}/{plan.part.count}"] * (plan.part.count > 1)
    words += ["--timeout", str(plan.timeout)] * (plan.timeout is not None)
    return shlex.join(["cutfair", "prove", *words])


def _register(db: Database, size: Size) -> int:
    row = {"vertices": size.vertices, "agents": size.agents, "goal": str(size.goal)}
    row |= {"ranking": str(size.order), "recipe_version": RECIPE_VERSION}
    row |= {"shard_count": len(shards_of(size))}
    return proofs.register_proof(db, row | proofs.derived_columns(size.vertices, size.goal))


def _settle_shards(
    db: Database,
    ids: Mapping[Size, int],
    plan: planning.SearchPlan,
    executor: Executor,
    notify: Notify,
    progress: Progress | None,
) -> bool:
    """Whether each shard of the plan's part now has its recipe."""
    owed, causes = [], []
    for size, proof in ids.items():
        done = recipes_in(proofs.read_recipes(db, proofs.read_proof(db, proof)))
        part = shards_of(size)[plan.part.index :: plan.part.count]
        owed += [tasks.ShardProof(shard, plan.timeout) for shard in part if shard.name not in done]
    with closing(executor.run(run_task, owed)) as results:
        for number, (task, outcome) in enumerate(results, start=1):
            proof, name = ids[task.shard.size], task.shard.name
            if isinstance(outcome, IncompleteError):
                causes.append(outcome)
                proofs.store_shard(db, proof, name, None)
            else:
                proofs.store_shard(db, proof, name, *outcome)
            if progress:
                progress(number / len(owed), number)
    if causes:
        notify(f"{len(causes):,} of the shards are unknown ({causes[0]}); a rerun tries them again")
    return not causes


def certify_counts(
    db: Database,
    ids: Iterable[int],
    executor: Executor,
    notify: Notify,
    timeout: float | None = None,
) -> bool:
    """Complete each of the proofs that has all its shards; False if a candidate stays open."""
    finished = True
    for proof in ids:
        cell, row = proofs.proof_cell(db, proof), proofs.read_proof(db, proof)
        if cell.certified or cell.shards_done < cell.shard_count:
            continue
        try:
            size, recipes = size_in(row), recipes_in(proofs.read_recipes(db, row))
            found = tasks.certified_witnesses(size, recipes, executor, seconds_each=timeout)
        except IncompleteError as error:
            notify(f"{describe_proof(row)} is not certified ({error}); a rerun tries again")
            finished = False
        except CheckError as error:
            raise CheckError(proofs.mark_disputed(db, proof, error)) from None
        else:
            proofs.store_count(db, proof, recipes, len(tasks.candidates_of(size, recipes)), found)
    return finished


def _write(db: Database, proof: int, to: CountFolder, executor: Executor, notify: Notify) -> bool:
    """Make the proofs again from the stored recipes, and write them."""
    row, numbers = proofs.read_proof(db, proof), count(1)
    if row["recipes"] is None:
        notify(f"{describe_proof(row)} is incomplete, so it has no certificate")
        return False
    size, recipes = size_in(row), recipes_in(proofs.read_recipes(db, row))
    stored = proofs.stored_witnesses(db, row)
    to.begin(size, recipes, stored)
    tasks.check_recipes(size, recipes, executor, keep=to.add_shard)
    found = tasks.certified_witnesses(
        size, recipes, executor, keep=lambda one: to.add_candidate(next(numbers), one)
    )
    if found != stored.keys():
        raise CheckError(proofs.mark_disputed(db, proof, "its witnesses are not the stored ones"))
    return True
