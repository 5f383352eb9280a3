"""Checking certificates, or a whole catalog against fresh searches and proofs."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from random import Random
from typing import Any

from cutfair.catalog import witness_rows
from cutfair.catalog.cells import evidence_in_words
from cutfair.catalog.contents import find_faults, schema_faults, unaudited
from cutfair.catalog.database import Database, writing
from cutfair.catalog.kinds import Row, proofs
from cutfair.catalog.kinds.user_functions import Functions
from cutfair.catalog.published import is_published, opening, reading_published
from cutfair.catalog.sweep_audit import (
    StatedSweep,
    read_stated_sweeps,
    recount_faults,
    sweep_faults,
)
from cutfair.catalog.sweep_counts import IDENTITY, describe_proof
from cutfair.catalog.witness_rows import add_archive, parse_witness, witness_keys, witness_row
from cutfair.encodings.certificates import MANIFEST, Certificate
from cutfair.encodings.manifest import check_certificate
from cutfair.encodings.sizes.checker import CountFolder, all_shards
from cutfair.encodings.sizes.formulas import recipes_in, size_in
from cutfair.encodings.sizes.shards import Size, shards_of
from cutfair.jobs.run import Settings, command_line, running
from cutfair.model.arguments import format_numbers
from cutfair.model.errors import (
    CheckError,
    CutfairError,
    IncompleteError,
    InputError,
    OutOfTimeError,
)
from cutfair.model.graph6 import to_graph6, with_weights
from cutfair.model.limits import Deadline
from cutfair.model.questions import Question, Tally, Witness
from cutfair.model.results import Result
from cutfair.search.canonical import Key
from cutfair.search.minimality import Classification
from cutfair.search.proving import tasks
from cutfair.search.rechecks import Recheck, Swept, plan_resweeps
from cutfair.search.sources.classes import GraphClass
from cutfair.search.workers import Executor, LocalExecutor, run_task, run_tasks, worker_count

# What the audit says of the witnesses outside its sample, by whether they have weights.
_OUTSIDE_THE_SAMPLE = {
    True: "{:,} of the weighted witnesses, by the sample",
    False: "the proofs, invariants and minimality of {:,} of the witnesses, which are outside the "
    "sample",
}


@dataclass(frozen=True)
class SampledSweep:
    """A sweep of which only `shards_swept` of the `shards_done` were swept again, perhaps none."""

    vertices: int
    agents: int
    goal: str
    graph_class: str
    source: str
    engine: str
    shards_swept: int
    shards_done: int


@dataclass
class AuditResult(Result):
    """`failures` are things that are wrong, and `unchecked` those that could not be checked.

    `skipped` says what the audit did not set out to check, which is no failure. `witnesses` counts
    the catalog rows decided again, `certificates` the proofs that were accepted, `stored` those
    of them that were stored just now, and `replaced` those that took a bad one's place. `sweeps`
    counts the sweeps that were repeated whole, and `sampled` lists the others. `proved` says what
    each certificate outside a catalog shows. `proofs` counts the certified counts that were proved
    again, `by_lemma` those of them that have no SAT proof, and `sat_proofs` the proofs of the rest.
    `unproved` has the vertices, agents and goal of the counts for which there was no time.
    As a condition it is `passed`.
    """

    witnesses: int = 0
    certificates: int = 0
    stored: int = 0
    proved: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    replaced: int = 0
    sweeps: int = 0
    sampled: list[SampledSweep] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    proofs: int = 0
    unproved: list[tuple[int, int, str]] = field(default_factory=list)
    by_lemma: int = 0
    sat_proofs: int = 0

    brief = "passed witnesses certificates sweeps proofs by_lemma failures unchecked skipped"

    @property
    def passed(self) -> bool:
        return not self.failures and not self.unchecked

    def __bool__(self) -> bool:
        return self.passed

    def note(self, subject: object, error: CutfairError) -> None:
        is_open = isinstance(error, IncompleteError)
        (self.unchecked if is_open else self.failures).append(f"{subject}: {error}")

    def count_proof(self, shards: int) -> None:
        """Take a count that was proved again, with a SAT proof for each of its shards."""
        self.proofs += 1
        self.sat_proofs += shards
        if not shards:
            self.by_lemma += 1

    def count_sweeps(self, repeated: Iterable[tuple[StatedSweep, int]]) -> None:
        """Take each sweep with the number of its shards that were swept again."""
        lacking = []
        for sweep, shards in repeated:
            if shards < (done := sweep.row["shards_done"]):
                names: list[Any] = [*(sweep.row[name] for name in IDENTITY), shards, done]
                self.sampled.append(SampledSweep(*names))
                if sweep.enumeration and sweep.graph_class.lacks_a_function:
                    lacking.append(f"class {sweep.row['class']}")
                elif sweep.enumeration and sweep.question.goal.lacks_a_function:
                    lacking.append(f"goal {sweep.row['goal']}")
            else:
                self.sweeps += 1
        streams = sum(sweep.source.startswith("stream:") for sweep in self.sampled)
        if lacking:
            self.skipped.append(
                f"the counts and members of {len(lacking):,} of the sweeps, whose functions were "
                f"not given, unchanged, with --define: {'; '.join(sorted(set(lacking)))}"
            )
        if listed := len(self.sampled) - streams - len(lacking):
            untouched = (
                sum(not sweep.shards_swept for sweep in self.sampled) - streams - len(lacking)
            )
            self.skipped.append(
                f"the counts of {listed:,} of the sweeps ({listed - untouched:,} sampled, "
                f"{untouched:,} not swept again); --json lists them, and --sweep-seconds gives "
                "more time"
            )
        if streams:
            self.skipped.append(f"the counts of {streams:,} of the sweeps: streams are not kept")


def audit_catalog(
    settings: Settings,
    folder: Path | None,
    *,
    published: bool,
    certify: bool,
    sample: int | None,
    seed: int,
    timeout: float | None,
    sweep_seconds: float,
    proof_seconds: float,
) -> AuditResult:
    """A `folder` holds published results. Without one, it is the settings' catalog, or ours."""
    workers = worker_count(settings.jobs)
    with ExitStack() as stack:
        store = None
        if certify:
            command = command_line(["catalog", "audit", "--certify"])
            existing = partial(writing, create=False)
            catalog = stack.enter_context(running(settings, command, opening=existing)).catalog
            store = partial(add_archive, catalog)
        source = reading_published(folder) if folder else opening(settings.db, published=published)
        work = _Audit(stack.enter_context(source), AuditResult(), seed, timeout, workers, store)
        return work.run(sample, sweep_seconds, proof_seconds)


@dataclass(frozen=True)
class _Audit:
    """The catalog's rows against fresh searches. `store` takes each new certificate."""

    db: Database
    result: AuditResult
    seed: int
    timeout: float | None
    jobs: int
    store: Callable[[Key, Question, bytes], None] | None

    def run(self, sample: int | None, sweep_seconds: float, proof_seconds: float) -> AuditResult:
        result = self.result
        faults = find_faults(self.db)
        result.failures += faults
        self._sweep_again(self._sound_sweeps(has_faults=bool(faults)), sweep_seconds)
        prove_again(self.db, result, LocalExecutor(self.jobs), proof_seconds)
        self._check_minimality(self._decide_again(self._sampled_witnesses(sample)))
        result.skipped += unaudited(self.db)
        result.failures[:] = sorted(set(result.failures))
        result.unchecked.sort()
        return result

    def _sound_sweeps(self, *, has_faults: bool) -> list[StatedSweep]:
        """Only a sweep without a fault of its own can be compared with a recount."""
        if has_faults and any(schema_faults(self.db)):
            return []
        sweeps, _ = read_stated_sweeps(self.db)
        return [sweep for sweep in sweeps if not (has_faults and any(sweep_faults(self.db, sweep)))]

    def _sweep_again(self, sweeps: Sequence[StatedSweep], seconds: float) -> None:
        listed = {
            key: Swept(
                enumeration,
                sweep.question,
                sweep.shard_numbers,
                sweep.row["graphs"],
                sweep.row["witnesses"],
            )
            for key, sweep in enumerate(sweeps)
            if (enumeration := sweep.enumeration)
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

    def _sampled_witnesses(self, sample: int | None) -> Iterator[tuple[Any, ...]]:
        """The few witnesses with weights have a sample of their own, so that some are in it."""
        for weighted, left_out in _OUTSIDE_THE_SAMPLE.items():
            rows = witness_keys(self.db, weighted=weighted)
            if sample is not None and sample < len(rows):
                self.result.skipped.append(left_out.format(len(rows) - sample))
                rows = Random(self.seed).sample(rows, sample)
            yield from rows

    def _decide_again(self, rows: Iterable[tuple[Any, ...]]) -> dict[Question, list[Witness]]:
        """Returns the graphs without weights that are witnesses indeed."""
        result = self.result
        genuine: dict[Question, list[Witness]] = {}
        with closing(run_tasks(run_task, self._rechecks(rows), self.jobs)) as results:
            for task, outcome in results:
                result.witnesses += 1
                key, question = task.key, task.question
                if isinstance(outcome, CutfairError):
                    self._note(key, question, [outcome])
                    continue
                if not key.weights:
                    genuine.setdefault(question, []).append(outcome.witness)
                result.certificates += outcome.is_proved
                if outcome.new_archive and self.store:
                    self.store(key, question, outcome.new_archive)
                    result.stored += 1
                    result.replaced += task.archive is not None
                faults = list(witness_rows.witness_faults(self.db, key, question, outcome.witness))
                if not outcome.is_proved and self._needs_proof(key, question):
                    faults.append(IncompleteError("it has no certificate; --certify makes one"))
                self._note(key, question, faults)
        return genuine

    def _rechecks(self, rows: Iterable[tuple[Any, ...]]) -> Iterator[Recheck]:
        lacks_certificates, certifies_all = is_published(self.db), self.store is not None
        goal_of, lacking = cache(Functions(self.db).goal), Counter[str]()
        for row in rows:
            try:
                key, question = parse_witness(row, goal_of)
            except InputError as error:
                self.result.note(_subject(row[0], *row[2:]), error)
                continue
            if question.goal.lacks_a_function:
                lacking[str(question.goal)] += 1
                continue
            archive = witness_rows.read_archive(self.db, key, question)
            prove = certifies_all or (lacks_certificates and self._needs_proof(key, question))
            yield Recheck(key.graph6, question, archive, prove, self.timeout, key.weights)
        self.result.skipped += [
            f"{count:,} of the witnesses, for {goal}: its functions were not given, unchanged, "
            "with --define"
            for goal, count in lacking.items()
        ]

    def _needs_proof(self, key: Key, question: Question) -> bool:
        """A witness with weights is stored with a certificate, and so is a minimal one."""
        row = witness_row(self.db, key, question)
        return question.goal.has_encoding and bool(key.weights or row["subgraph_minimal"])

    def _check_minimality(self, genuine: dict[Question, list[Witness]]) -> None:
        # No sweep is taken as covered: the sizes below each witness are proved, or swept again.
        work = [
            with_proved_sizes(self.db, Classification(asked, tuple(found), (), (), math.inf))
            for asked, found in genuine.items()
        ]
        with closing(run_tasks(run_task, work, self.jobs)) as results:
            for task, settled in results:
                for graph6, found in settled.items():
                    faults = witness_rows.minimality_faults(self.db, graph6, task.question, found)
                    self._note(Key(graph6), task.question, faults)

    def _note(self, key: Key, question: Question, faults: Iterable[CutfairError]) -> None:
        for fault in faults:
            self.result.note(_subject(key, question.agents, question.goal), fault)


def _subject(graph: object, agents: object, goal: object) -> str:
    return f"{graph} for {goal} and {agents} agents"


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


def prove_again(db: Database, result: AuditResult, executor: Executor, seconds: float) -> None:
    """Each proof's list of shards is checked. Its formulas are, the shortest first, in the time."""
    certified, goal_of = [], Functions(db).goal
    for row in proofs.read_proofs(db):
        try:
            size, recipes = size_in(row, goal_of), recipes_in(proofs.read_recipes(db, row))
            if size.goal.lacks_a_function:
                result.unproved.append((size.vertices, size.agents, str(size.goal)))
                result.skipped.append(
                    f"{describe_proof(row)}: its functions were not given, unchanged, with --define"
                )
                continue
            if row["shard_count"] != (count := len(shards_of(size))):
                raise CheckError(f"its shard_count is {count}, not {row['shard_count']}")
            if row["recipes"] is not None:
                all_shards(size, recipes)
                certified.append((row, size, recipes))
            elif recipes:
                result.skipped.append(f"{describe_proof(row)}, which is not complete")
        except (CheckError, IncompleteError) as error:
            result.note(describe_proof(row), error)
    deadline, skipped = Deadline.after(seconds), []
    for row, size, recipes in sorted(certified, key=lambda proof: _effort(*proof[1:])):
        try:
            _check(db, row, size, recipes, executor, deadline)
            result.count_proof(len(recipes))
        except OutOfTimeError:
            skipped.append(size)
        except (CheckError, IncompleteError) as error:
            result.note(describe_proof(row), error)
    if skipped:
        result.unproved += [(size.vertices, size.agents, str(size.goal)) for size in skipped]
        result.skipped.append(
            f"{len(skipped):,} of the proofs, after {seconds:g} s (on "
            f"{format_numbers(size.vertices for size in skipped)} vertices); minimality takes "
            "their counts as they stand. --json lists them, and --proof-seconds gives more time"
        )


def _effort(size: Size, recipes: dict[str, str]) -> int:
    """Roughly the clauses to build, by which the order depends on the catalog alone."""
    return len(recipes) * size.vertices**3 + 10 * sum(map(len, recipes.values()))


def _check(
    db: Database,
    row: Row,
    size: Size,
    recipes: dict[str, str],
    executor: Executor,
    deadline: Deadline,
) -> None:
    deadline.check()
    if row["candidates"] != (count := len(tasks.candidates_of(size, recipes))):
        raise CheckError(f"its recipes exclude {count} candidates, not {row['candidates']}")
    tasks.check_recipes(size, recipes, executor, deadline)
    found = tasks.certified_witnesses(size, recipes, executor, deadline)
    if differing := found ^ proofs.stored_witnesses(db, row).keys():
        state = (
            "a witness, and is not stored" if min(differing) in found else "no witness of the proof"
        )
        raise CheckError(f"the graph {min(differing)} is {state}")


def with_proved_sizes(db: Database, task: Classification) -> Classification:
    """The task, told of each size that a proof has settled, and of its witnesses."""
    for row in proofs.read_proofs(db):
        is_asked = (row["goal"], row["agents"]) == (str(task.question.goal), task.question.agents)
        if is_asked and row["recipes"] is not None and not row["dispute"]:
            # A row that cannot be read has been reported, and covers nothing.
            with suppress(ArithmeticError, ValueError):
                known = {witness.graph6 for witness in (*task.pending, *task.settled)}
                stored = proofs.stored_witnesses(db, row).values()
                task = replace(
                    task,
                    settled=(*task.settled, *(new for new in stored if new.graph6 not in known)),
                    covered=(*task.covered, (row["vertices"], GraphClass.parse(row["class"]))),
                )
    return task
