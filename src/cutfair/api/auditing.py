"""`audit`: re-check certificates or a whole catalog."""

import math
import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from random import Random
from typing import Any

from cutfair.api.auditing_proofs import prove_again, with_proved_sizes
from cutfair.api.auditing_weighted import audit_weighted
from cutfair.catalog.audit import AuditResult, rows
from cutfair.catalog.audit.recounts import recount_faults
from cutfair.catalog.audit.relations import check_rows
from cutfair.catalog.audit.statements import Statement
from cutfair.catalog.published import holds_published, is_published, opening, reading_published
from cutfair.catalog.query.census import evidence_in_words
from cutfair.catalog.store.claims import has_paper_results
from cutfair.catalog.store.database import CatalogPath, Database, writing
from cutfair.catalog.store.functions import Functions
from cutfair.catalog.store.refutations import has_tested_shards
from cutfair.catalog.store.runs import logged_run
from cutfair.catalog.store.weighted import put_weighted_archive
from cutfair.catalog.store.witnesses import add_archive
from cutfair.encodings.certificates import MANIFEST, Certificate
from cutfair.encodings.checking import check_certificate
from cutfair.encodings.sizes.folders import CountFolder
from cutfair.encodings.sizes.shards import shards_of
from cutfair.model.deadline import Deadline
from cutfair.model.errors import CheckError, CutfairError, IncompleteError, InputError
from cutfair.model.graph6 import to_graph6, with_weights
from cutfair.search.minimality import Classification
from cutfair.search.questions import Question, Tally, Witness
from cutfair.search.rechecking import Recheck
from cutfair.search.resweeping import Swept, plan_resweeps
from cutfair.search.workers import LocalExecutor, run_task, run_tasks, worker_count

_SWEEP_SECONDS = 30
_SWEEP_SECONDS_WITH_A_SAMPLE = 2
_PROOF_SECONDS = 30
_PROOF_SECONDS_WITH_A_SAMPLE = 1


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
    workers = worker_count(jobs)
    with ExitStack() as stack:
        store = store_weighted = None
        if certify:
            catalog = stack.enter_context(writing(db, create=False))
            stack.enter_context(logged_run(catalog, "cutfair catalog audit --certify"))
            store = partial(add_archive, catalog)
            store_weighted = partial(put_weighted_archive, catalog)
        source = reading_published(folder) if folder else opening(db, published=published)
        work = _Audit(stack.enter_context(source), AuditResult(), seed, timeout, workers, store)
        audit_weighted(
            work.db,
            work.result,
            sample=sample,
            seed=seed,
            timeout=timeout,
            jobs=workers,
            store=store_weighted,
        )
        return work.run(sample, sweep_seconds, proof_seconds)


@dataclass(frozen=True)
class _Audit:
    """The catalog's rows against fresh searches. `store` takes each new certificate."""

    db: Database
    result: AuditResult
    seed: int
    timeout: float | None
    jobs: int
    store: Callable[[str, Question, bytes], None] | None

    def run(self, sample: int | None, sweep_seconds: float, proof_seconds: float) -> AuditResult:
        result = self.result
        faults, sweeps = check_rows(self.db)
        result.failures += faults
        self._sweep_again(sweeps, sweep_seconds)
        prove_again(self.db, result, LocalExecutor(self.jobs), proof_seconds)
        keys = rows.witness_keys(self.db)
        if sample is not None and sample < len(keys):
            result.skipped.append(
                f"the proofs, invariants and minimality of {len(keys) - sample:,} of the "
                "witnesses, which are outside the sample"
            )
            keys = Random(self.seed).sample(keys, sample)
        self._check_minimality(self._decide_again(keys))
        if has_paper_results(self.db):
            result.skipped.append("claims and verifications; `confirm` and `verify` repeat them")
        if has_tested_shards(self.db):
            result.skipped.append("the checkpoint of `refute`; a run on a new catalog repeats it")
        result.failures[:] = sorted(set(result.failures))
        result.unchecked.sort()
        return result

    def _sweep_again(self, sweeps: Sequence[Statement], seconds: float) -> None:
        listed = {
            key: Swept(
                enumeration,
                one.question,
                one.shard_numbers,
                one.row["graphs"],
                one.row["witnesses"],
            )
            for key, one in enumerate(sweeps)
            if (enumeration := one.enumeration)
        }
        tallies: dict[int, dict[int, Tally]] = {}
        done: Counter[int] = Counter()

        def compare(key: int) -> None:
            if found := tallies.pop(key):
                faults = recount_faults(self.db, sweeps[key], found)
                self.result.failures += [f"{sweeps[key]}: {fault}" for fault in faults]
                done[key] = len(found)

        work = plan_resweeps(listed, seconds, self.seed)
        with closing(run_tasks(run_task, work, self.jobs)) as results:
            for task, found in results:
                tallies.setdefault(task.sweep, {}).update(found)
                if len(tallies[task.sweep]) == len(listed[task.sweep].shards):
                    compare(task.sweep)
        for key in list(tallies):
            compare(key)
        self.result.count_sweeps((sweep, done[key]) for key, sweep in enumerate(sweeps))

    def _decide_again(self, keys: list[tuple[Any, ...]]) -> dict[Question, list[Witness]]:
        """Returns the graphs that are witnesses indeed."""
        result = self.result
        genuine: dict[Question, list[Witness]] = {}
        with closing(run_tasks(run_task, self._rechecks(keys), self.jobs)) as results:
            for task, outcome in results:
                result.witnesses += 1
                graph6, question = task.graph6, task.question
                if isinstance(outcome, CutfairError):
                    self._note(graph6, question, [outcome])
                    continue
                genuine.setdefault(question, []).append(outcome.witness)
                result.certificates += outcome.is_proved
                if outcome.new_archive and self.store:
                    self.store(graph6, question, outcome.new_archive)
                    result.stored += 1
                    result.replaced += task.archive is not None
                faults = list(rows.witness_faults(self.db, question, outcome.witness))
                if not outcome.is_proved and self._needs_proof(graph6, question):
                    faults.append(IncompleteError("it has no certificate; --certify makes one"))
                self._note(graph6, question, faults)
        return genuine

    def _rechecks(self, keys: list[tuple[Any, ...]]) -> Iterator[Recheck]:
        proves_minimal, mends = is_published(self.db), self.store is not None
        goal_of, lacking = cache(Functions(self.db).goal), Counter[str]()
        for key in keys:
            try:
                graph6, question = key[0], rows.question_of(key, goal_of)
            except InputError as error:
                self.result.note(_subject(*key), error)
                continue
            if question.goal.lacks_a_function:
                lacking[str(question.goal)] += 1
                continue
            archive = rows.stored_archive(self.db, graph6, question)
            prove = mends or (proves_minimal and self._needs_proof(graph6, question))
            yield Recheck(graph6, question, archive, prove, self.timeout)
        self.result.skipped += [
            f"{count:,} of the witnesses, for {goal}: its functions were not given, unchanged, "
            "with --define"
            for goal, count in lacking.items()
        ]

    def _needs_proof(self, graph6: str, question: Question) -> bool:
        row = rows.witness_row(self.db, graph6, question)
        return question.goal.has_encoding and bool(row["subgraph_minimal"])

    def _check_minimality(self, genuine: dict[Question, list[Witness]]) -> None:
        # No sweep is taken as covered: the sizes below each witness are proved, or swept again.
        work = [
            with_proved_sizes(self.db, Classification(asked, tuple(found), (), (), math.inf))
            for asked, found in genuine.items()
        ]
        with closing(run_tasks(run_task, work, self.jobs)) as results:
            for task, settled in results:
                for graph6, found in settled.items():
                    faults = rows.minimality_faults(self.db, graph6, task.question, found)
                    self._note(graph6, task.question, faults)

    def _note(self, graph6: str, question: Question, faults: Iterable[CutfairError]) -> None:
        for fault in faults:
            self.result.note(_subject(graph6, question.agents, question.goal), fault)


def _subject(graph6: object, agents: object, goal: object) -> str:
    return f"{graph6} for {goal} and {agents} agents"


def audit_files(path: Path, timeout: float | None) -> AuditResult:
    result = AuditResult()
    for place in _certificates_in(path):
        try:
            shown = _check_file(place, result, Deadline.after(timeout))
        except (CheckError, IncompleteError) as error:
            result.note(place, error)
            continue
        result.certificates += 1
        result.proved.append(f"{place}: {shown}")
    return result


def _check_file(place: Path, result: AuditResult, deadline: Deadline) -> str:
    """What the certificate shows, in words."""
    if CountFolder(place).exists:
        size, witnesses = CountFolder(place).check(deadline)
        result.count_proof(proofs := len(shards_of(size)))
        among = "all graphs" if size.graph_class.is_all else f"the class {size.graph_class}"
        evidence = evidence_in_words(proofs, size.goal, lemmas=size.uses_lemmas)
        return (
            f"the count of witnesses is {len(witnesses):,} for {size.goal} and {size.agents} "
            f"agents among {among} on {size.vertices} vertices, {evidence}"
        )
    is_zip = place.is_file()
    found = Certificate.from_bytes(place.read_bytes()) if is_zip else Certificate.read(place)
    check_certificate(found, deadline)
    graph = found.manifest.graph
    name = with_weights(to_graph6(graph.unweighted()), graph.weights)
    return f"{found.verdict} for {found.goal} and {found.agents} agents on {name}"


def _is_certificate(path: Path) -> bool:
    """A folder that has lost its manifest counts too, so that it fails rather than is skipped."""
    if not path.is_dir():
        return path.suffix == ".zip"
    if CountFolder(path).exists:
        return True
    return any(file.name == MANIFEST or file.suffix in (".cnf", ".drat") for file in path.iterdir())


def _certificates_in(path: Path) -> list[Path]:
    if not path.exists():
        raise InputError(f"there is no folder {path}")
    found = [path] if _is_certificate(path) else []
    if path.is_dir() and not CountFolder(path).exists:
        inside = sorted(path.iterdir(), key=lambda child: (len(child.name), child.name))
        found += filter(_is_certificate, inside)
    if not found:
        raise InputError(f"{path} holds no certificate; a catalog is named with --db")
    return found
