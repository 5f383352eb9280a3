"""`audit`: re-check certificates or a whole catalog."""

import os
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from cutfair.catalog.audit import AuditOptions, audit_catalog
from cutfair.catalog.audit_files import audit_files
from cutfair.catalog.audit_findings import AuditResult
from cutfair.catalog.database import CatalogPath, writing
from cutfair.catalog.published import opening
from cutfair.catalog.runs import logged_run
from cutfair.catalog.witnesses import add_archive
from cutfair.model.deadline import Deadline
from cutfair.model.errors import InputError
from cutfair.search.executors import worker_count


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
) -> AuditResult:
    """Check the certificates in a folder or zip file or, without one, the catalog.

    `certify` makes, checks and stores a certificate for each witness that lacks one. `sample`
    takes that many witnesses, drawn by `seed`. `timeout` limits the seconds for each.
    """
    Deadline.after(timeout)
    if certificates is not None:
        if db is not None or published or certify or sample is not None:
            raise InputError("--db, --published, --certify and --sample are for a catalog, not DIR")
        return audit_files(Path(certificates), timeout)
    if published and certify:
        raise InputError("the published results cannot store certificates; leave out --certify")
    if sample is not None and sample < 1:
        raise InputError(f"a sample needs at least one witness, not {sample}")
    workers = worker_count(jobs)
    with ExitStack() as stack:
        store = None
        if certify:
            catalog = stack.enter_context(writing(db, create=False))
            stack.enter_context(logged_run(catalog, "cutfair catalog audit --certify"))
            store = partial(add_archive, catalog)
        snapshot = stack.enter_context(opening(db, published=published))
        return audit_catalog(
            snapshot, AuditOptions(sample, seed, timeout, workers, published, store)
        )
