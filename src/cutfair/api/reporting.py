"""`report`: a static site about a catalog."""

import math
import os
from collections.abc import Callable
from pathlib import Path

from cutfair.catalog.database import CatalogPath, catalog_path
from cutfair.catalog.published import opening
from cutfair.catalog.report.site import Report, gather, require_report_folder, write_site
from cutfair.catalog.selection import Goals, Selection
from cutfair.model.errors import InputError
from cutfair.model.ranges import Numbers
from cutfair.search.executors import worker_count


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
    progress: Callable[[float, int], None] | None = None,
) -> Report:
    """Write the site into a folder that is new, empty or an earlier report.

    The gallery holds at most `limit` minimal witnesses. Each whose certificate is not stored gets
    `timeout` seconds for SAT to make one; 0 makes none. `progress` is called with the fraction
    and the number of the pages done.
    """
    selection = Selection.parse(goals=goals, agents=agents, limit=limit)
    if not 0 <= timeout <= math.inf:
        raise InputError(f"the time limit must be 0 or more seconds, not {timeout}")
    workers = worker_count(jobs)
    require_report_folder(Path(folder))
    source = "The published results" if published else f"The catalog {catalog_path(db).name}"
    with opening(db, published=published) as catalog:
        contents = gather(catalog, selection, limit, source)
    return write_site(contents, Path(folder), timeout, workers, progress)
