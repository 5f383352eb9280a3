"""Gathering what a report says, and making the page of each graph on the workers."""

from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from cutfair.catalog.cells import Implications
from cutfair.catalog.coverage import loss_notes, read_losses, select_cells
from cutfair.catalog.database import Database, catalog_path
from cutfair.catalog.gallery import (
    GalleryGraph,
    Highlight,
    LeastAlpha,
    Vanishing,
    choose_gallery,
    choose_highlights,
    read_holders,
)
from cutfair.catalog.kinds.claims import read_claims, read_verifications
from cutfair.catalog.kinds.runs import read_runs
from cutfair.catalog.kinds.user_functions import Functions, read_functions
from cutfair.catalog.published import opening
from cutfair.catalog.selection import Selection
from cutfair.catalog.witness_queries import (
    AnyWitness,
    archive_of,
    weighted_records,
)
from cutfair.jobs.run import Settings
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
    write_site,
)
from cutfair.search.argument import explain, nearest_miss
from cutfair.search.rechecks import new_archive
from cutfair.search.workers import run_task, run_tasks, worker_count


def write_report(
    settings: Settings, folder: Path, selection: Selection, *, published: bool, timeout: float
) -> Report:
    """The catalog is read and closed before the workers start."""
    db, workers = settings.db, worker_count(settings.jobs)
    source = "The published results" if published else f"The catalog {catalog_path(db).name}"
    with opening(db, published=published) as catalog:
        index, tasks = _gather(catalog, selection.within(catalog), source, timeout)

    def pages() -> Iterator[Page]:
        for done, (_, page) in enumerate(results, start=1):
            yield page
            if settings.progress:
                settings.progress(done / len(tasks), done)

    with closing(run_tasks(run_task, tasks, workers)) as results:
        return write_site(folder, index, pages())


def _gather(
    db: Database, selection: Selection, source: str, timeout: float
) -> tuple[bytes, list["_PageTask"]]:
    """The front page, and a task for the page of each graph."""
    whole, implications = replace(selection, limit=None), Implications.read(db)
    populations = build_grids(select_cells(db, whole, None), implications, whole)
    goals = [grid.goal for grid in populations.get(EVERYTHING, ())]
    highlights = choose_highlights(db, whole, implications, goals)
    holders, weighted = read_holders(db, whole), weighted_records(db, whole)
    featured = [
        *(finding.witness for finding in highlights if finding.witness),
        *holders.values(),
        *weighted,
    ]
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
    findings = {finding.witness.key: finding for finding in highlights if finding.witness}
    return index, [
        _PageTask(
            gallery_graph,
            [
                (witness, goal_of(witness.goal), archive_of(db, witness))
                for witness in gallery_graph.proved
            ],
            findings.get(gallery_graph.main_witness.key),
            timeout,
        )
        for gallery_graph in gallery.graphs
    ]


@dataclass(frozen=True)
class _PageTask:
    """Where no certificate is stored, SAT gets `timeout` seconds to make one.

    The `finding` on the front page has no limit, so that its proof is the same on every machine.
    """

    gallery_graph: GalleryGraph
    to_prove: list[tuple[AnyWitness, Goal, bytes | None]]
    finding: Highlight | None
    timeout: float

    def run(self) -> Page:
        proofs, finding = [self._proof(*row) for row in self.to_prove], self.finding
        alpha_proof = None
        if isinstance(finding, LeastAlpha):
            goal = finding.next_goal
            alpha_proof = AlphaProof(finding.witness, goal, self._certify(finding.witness, goal))
        family = finding if isinstance(finding, Vanishing) else None
        return graph_page(self.gallery_graph, proofs, family, alpha_proof)

    def _is_unlimited(self, witness: AnyWitness) -> bool:
        return self.timeout > 0 and self.finding is not None and witness == self.finding.witness

    def _proof(self, witness: AnyWitness, goal: Goal, archive: bytes | None) -> Proof:
        asked = witness.key.graph, witness.agents, goal
        nearest = (
            nearest_miss(*asked, None) if self._is_unlimited(witness) else nearest_miss(*asked)
        )
        return Proof(witness, explain(*asked), nearest, archive or self._certify(witness, goal))

    def _certify(self, witness: AnyWitness, goal: Goal) -> bytes | None:
        if not self.timeout:
            return None
        deadline = Deadline.after(None if self._is_unlimited(witness) else self.timeout)
        # InputError: a goal or a size that SAT does not take.
        with suppress(OutOfTimeError, InputError):
            return new_archive(witness.key.graph, Question(witness.agents, goal), deadline)
        return None
