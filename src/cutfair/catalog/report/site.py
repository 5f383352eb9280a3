"""Writing the site: the front page, and a page for each witness that it shows."""

import re
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from cutfair.catalog.coverage import select_cells
from cutfair.catalog.database import Database
from cutfair.catalog.figures import witness_stem
from cutfair.catalog.files import make_folder, require_own_folder, write_bytes
from cutfair.catalog.grids import Grid, build_grids
from cutfair.catalog.logs import VERIFICATION_HEADER, verification_row
from cutfair.catalog.paper_log import read_claims, read_verifications
from cutfair.catalog.queries import (
    Record,
    StoredWitness,
    count_by_size,
    read_archive,
    read_runs,
    select_records,
    witnesses_of,
)
from cutfair.catalog.report.gallery import choose_gallery
from cutfair.catalog.report.rendering import HOME, render_page
from cutfair.catalog.report.witness_pages import FOLDER, PageJob, witness_files
from cutfair.catalog.selection import Selection
from cutfair.search.executors import run_tasks

_MARKER = ".cutfair-report"
_SIGNATURE = "This folder is a cutfair report, and `cutfair report` may write it again."
_OUR_FILE = re.compile(r"[a-z0-9_-]+-n\d+-m\d+-e\d+-[0-9a-f]{10}\.(html|svg|tikz|graphml|zip)")


@dataclass(frozen=True)
class Report:
    """`index` is the page to open. Of the `witnesses` with a page, `uncertified` lack a proof."""

    index: Path
    witnesses: int
    uncertified: int


@dataclass(frozen=True)
class Contents:
    """All that the site needs from the catalog, which can then be let go."""

    front_page: bytes
    archives: dict[StoredWitness, bytes | None]


def require_report_folder(folder: Path) -> None:
    require_own_folder(folder, _MARKER, _SIGNATURE, "a report")


def gather(db: Database, selection: Selection, limit: int, source: str) -> Contents:
    gallery = choose_gallery(db, selection, limit)
    records = [(record, _holder(db, record)) for record in select_records(db, selection)]
    populations = build_grids(select_cells(db, selection, False, None), count_by_size(db))
    rows = (row for grids in populations.values() for grid in grids for row in grid.rows.values())
    front_page = render_page(
        "index.html",
        source=source,
        selection=selection,
        populations={name: sorted(grids, key=_interest) for name, grids in populations.items()},
        states={square.state for row in rows for square in row},
        gallery=gallery,
        pictured={(one.goal, one.agents, one.vertices) for one in gallery.shown},
        records=records,
        claims=read_claims(db),
        verification_header=VERIFICATION_HEADER,
        verifications=list(map(verification_row, read_verifications(db))),
        runs=read_runs(db),
    )
    witnesses = [*gallery.shown, *(holder for _, holder in records)]
    return Contents(front_page, {witness: read_archive(db, witness) for witness in witnesses})


def _interest(grid: Grid) -> bool:
    """The map opens with the paper's question: the EF1 goals that can fail."""
    can_fail = any(square.witnesses for row in grid.rows.values() for square in row)
    return not (can_fail and "EF1" in grid.goal)


def _holder(db: Database, record: Record) -> StoredWitness:
    question = Selection(goals=(record.goal,), agents=(record.agents,))
    return witnesses_of(db, record.graph6, question)[0]


def write_site(
    contents: Contents,
    folder: Path,
    timeout: float,
    jobs: int | None,
    progress: Callable[[float, int], None] | None,
) -> Report:
    """The front page goes last, so that a run that stops leaves none with dead links."""
    make_folder(folder)
    write_bytes(folder / _MARKER, f"{_SIGNATURE}\n".encode())
    make_folder(folder / FOLDER)
    tasks = [PageJob(witness, archive, timeout) for witness, archive in contents.archives.items()]
    written: set[str] = set()
    uncertified = 0
    with closing(run_tasks(witness_files, tasks, jobs)) as results:
        for done, (job, files) in enumerate(results, start=1):
            for ending, content in files.items():
                written.add(name := f"{witness_stem(job.witness)}.{ending}")
                write_bytes(folder / FOLDER / name, content)
            uncertified += "zip" not in files
            if progress:
                progress(done / len(tasks), done)
    for name in ("report.css", "gallery.js"):
        write_bytes(folder / name, (HOME / "static" / name).read_bytes())
    write_bytes(folder / "index.html", contents.front_page)
    for path in (folder / FOLDER).iterdir():
        if path.name not in written and _OUR_FILE.fullmatch(path.name):
            path.unlink()
    return Report(folder / "index.html", len(tasks), uncertified)
