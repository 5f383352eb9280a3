"""`report`: a static site about a catalog."""

import os
from pathlib import Path

from cutfair.catalog.database import CatalogPath
from cutfair.catalog.selection import Goals, Selection
from cutfair.jobs.report import write_report
from cutfair.jobs.run import Progress, Settings
from cutfair.model.arguments import Numbers
from cutfair.model.limits import Deadline
from cutfair.render.report import (
    Report,
    require_report_folder,
)


def report(
    folder: str | os.PathLike[str],
    *,
    goals: Goals = None,
    agents: Numbers | None = None,
    limit: int = 300,
    timeout: float = 5,
    jobs: int | None = None,
    db: CatalogPath = None,
    published: bool = False,
    progress: Progress | None = None,
) -> Report:
    """Write a catalog as a web site that opens from disk.

    Args:
        folder: A folder that is new, empty or an earlier report.
        goals: Only these goals.
        agents: Only these numbers of agents.
        limit: The most graphs in the gallery, beside those of the findings and records.
        timeout: The seconds for making each certificate that is not stored. Those of the findings
            take as long as they need; 0 makes none at all.
        jobs: The number of worker processes; by default one for each core.
        db: The catalog; by default $CUTFAIR_DB, else cutfair.db.
        published: Read the results that ship with cutfair instead.
        progress: Called with the fraction done and a count of the work so far.

    Returns: The page to open, and how many witnesses lack a certificate.
    Raises: InputError if the folder holds other files, or there is no catalog.

    >>> report("site", goals="EF1+TS", agents=3, limit=1, published=True, jobs=1).index.name
    'index.html'
    """
    selection = Selection.parse(goals=goals, agents=agents, limit=limit)
    Deadline.after(timeout)  # refuses a bad one now
    settings = Settings(db, jobs, progress=progress)
    require_report_folder(Path(folder))
    return write_report(settings, Path(folder), selection, published=published, timeout=timeout)
