"""Joining the catalogs of separate runs."""

import os
from collections.abc import Iterable
from contextlib import nullcontext
from shlex import join

from cutfair.api.proving import certify_counts
from cutfair.api.querying import notices
from cutfair.api.settling import certify_minimal, settle_minimality
from cutfair.catalog.query.census import Cell, read_cells
from cutfair.catalog.query.coverage import Notify, loss_notes, read_losses
from cutfair.catalog.query.selection import Selection
from cutfair.catalog.store.database import catalog_path, reading, transaction, writing
from cutfair.catalog.store.functions import joining, record_inputs
from cutfair.catalog.store.merging import extent, merge_into, stored_questions
from cutfair.catalog.store.proofs import read_proofs
from cutfair.catalog.store.runs import logged_run
from cutfair.model.errors import CheckError, InputError
from cutfair.model.own.functions import define_options
from cutfair.model.own.inputs import watching_inputs
from cutfair.search.workers import LocalExecutor, worker_count
from cutfair.search.workers.patience import log_notice

FilePath = str | os.PathLike[str]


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
    target = catalog_path(into)
    listed = [sources] if isinstance(sources, str | os.PathLike) else sources
    paths = [catalog_path(source) for source in listed]
    executor = LocalExecutor(worker_count(jobs))
    if not paths:
        raise InputError("there is no catalog to merge from")
    for path in paths:
        with reading(path):
            pass
    with writing(target) as db:
        before = extent(db)
        with transaction(db):
            # A pattern such as *.db names the target too, the second time round.
            for path in (path for path in paths if not path.samefile(target)):
                try:
                    with reading(path) as theirs, joining(db, theirs, on_trust=False) as source:
                        merge_into(db, source)
                except CheckError as error:
                    raise CheckError(f"{path}: {error}; nothing was merged") from None
        questions = stored_questions(db)
        files = define_options(function for asked in questions for function in asked.goal.functions)
        command = join(["cutfair", "catalog", "merge", *map(str, [target, *paths]), *files])
        with nullcontext() if extent(db) == before else logged_run(db, command):
            proofs = [row["id"] for row in read_proofs(db)]
            certify_counts(db, proofs, executor, notify or log_notice)
            # Certifying a count may have stored witnesses.
            questions = stored_questions(db)
            record_inputs(
                db, [function for asked in questions for function in asked.goal.functions]
            )
            settle_minimality(db, questions, executor, notify or log_notice)
            certify_minimal(db, questions, executor, notify=notify or log_notice)
        with notices(notify) as tell:
            for note in loss_notes(read_losses(db, Selection())):
                tell(note)
        return read_cells(db)
