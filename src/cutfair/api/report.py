"""`report`: a static site about a catalog."""

import os
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from cutfair.catalog.cells import Implications
from cutfair.catalog.coverage import loss_notes, read_losses, select_cells
from cutfair.catalog.database import CatalogPath, Database, catalog_path
from cutfair.catalog.gallery import (
    GalleryGraph,
    Highlight,
    LeastAlpha,
    Vanishing,
    Witness,
    choose_gallery,
    choose_highlights,
    key_of,
    read_holders,
)
from cutfair.catalog.kinds.claims import read_claims, read_verifications
from cutfair.catalog.kinds.user_functions import Functions, read_functions
from cutfair.catalog.published import opening
from cutfair.catalog.selection import Goals, Selection
from cutfair.catalog.witness_queries import (
    WeightedWitness,
    read_archive,
    read_runs,
    read_weighted_archive,
    weighted_records,
)
from cutfair.model.arguments import Numbers
from cutfair.model.errors import InputError, OutOfTimeError
from cutfair.model.goals import Goal
from cutfair.model.limits import Deadline
from cutfair.model.questions import Question
from cutfair.render.census import EVERYTHING, build_grids
from cutfair.render.report import (
    AlphaProof,
    Page,
    Proof,
    Report,
    front_page,
    graph_page,
    require_report_folder,
    write_site,
)
from cutfair.search.argument import explain, nearest_miss
from cutfair.search.rechecks import new_archive
from cutfair.search.workers import run_task, run_tasks, worker_count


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
    workers = worker_count(jobs)
    require_report_folder(Path(folder))
    source = "The published results" if published else f"The catalog {catalog_path(db).name}"
    with opening(db, published=published) as catalog:
        index, tasks = _gather(catalog, selection.within(catalog), source, timeout)

    def pages() -> Iterator[Page]:
        for done, (_, page) in enumerate(results, start=1):
            yield page
            if progress:
                progress(done / len(tasks), done)

    with closing(run_tasks(run_task, tasks, workers)) as results:
        return write_site(Path(folder), index, pages())


def _gather(
    db: Database, selection: Selection, source: str, timeout: float
) -> tuple[bytes, list["_PageTask"]]:
    """The front page, and a task for the page of each graph."""
    whole, implications = replace(selection, limit=None), Implications.read(db)
    populations = build_grids(select_cells(db, whole, None), implications, whole)
    goals = [grid.goal for grid in populations.get(EVERYTHING, ())]
    highlights = choose_highlights(db, whole, implications, goals)
    holders, weighted = read_holders(db, whole), weighted_records(db, whole)
    featured = [*(one.witness for one in highlights if one.witness), *holders.values(), *weighted]
    gallery = choose_gallery(db, selection, implications, featured)
    index = front_page(
        highlights,
        populations,
        gallery,
        source=source,
        selection=selection,
        losses=loss_notes(read_losses(db, whole)),
        records=holders,
        weighted_records=weighted,
        claims=read_claims(db),
        verifications=read_verifications(db),
        functions=read_functions(db),
        runs=read_runs(db),
    )
    goal_of = cache(Functions(db, selection.functions).goal)
    findings = {key_of(finding.witness): finding for finding in highlights if finding.witness}
    return index, [
        _PageTask(
            exhibit,
            [(one, goal_of(one.goal), _stored_archive(db, one)) for one in exhibit.proved],
            findings.get(key_of(exhibit.lead)),
            timeout,
        )
        for exhibit in gallery.exhibits
    ]


def _stored_archive(db: Database, witness: Witness) -> bytes | None:
    if isinstance(witness, WeightedWitness):
        return read_weighted_archive(db, witness)
    return read_archive(db, witness)


@dataclass(frozen=True)
class _PageTask:
    """Where no certificate is stored, SAT gets `timeout` seconds to make one.

    The `finding` on the front page has no limit, so that its proof is the same on every machine.
    """

    exhibit: GalleryGraph
    to_prove: list[tuple[Witness, Goal, bytes | None]]
    finding: Highlight | None
    timeout: float

    def run(self) -> Page:
        proofs, finding = [self._proof(*row) for row in self.to_prove], self.finding
        alpha_proof = None
        if isinstance(finding, LeastAlpha):
            goal = finding.next_goal
            alpha_proof = AlphaProof(finding.witness, goal, self._certify(finding.witness, goal))
        family = finding if isinstance(finding, Vanishing) else None
        return graph_page(self.exhibit, proofs, family, alpha_proof)

    def _is_unlimited(self, witness: Witness) -> bool:
        return self.timeout > 0 and self.finding is not None and witness == self.finding.witness

    def _proof(self, witness: Witness, goal: Goal, archive: bytes | None) -> Proof:
        asked = key_of(witness).graph, witness.agents, goal
        nearest = (
            nearest_miss(*asked, None) if self._is_unlimited(witness) else nearest_miss(*asked)
        )
        return Proof(witness, explain(*asked), nearest, archive or self._certify(witness, goal))

    def _certify(self, witness: Witness, goal: Goal) -> bytes | None:
        if not self.timeout:
            return None
        deadline = Deadline.after(None if self._is_unlimited(witness) else self.timeout)
        # The second stands for a goal or a size that SAT does not take.
        with suppress(OutOfTimeError, InputError):
            return new_archive(key_of(witness).graph, Question(witness.agents, goal), deadline)
        return None
