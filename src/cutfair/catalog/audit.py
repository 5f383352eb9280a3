"""Auditing a catalog: its keys, invariants, witnesses, proofs, minimality, records and totals."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from random import Random
from typing import Any

from cutfair.catalog.audit_findings import AuditResult
from cutfair.catalog.census import read_sweeps
from cutfair.catalog.database import Database
from cutfair.catalog.witnesses import IS_WITNESS, alpha_columns, efficiency_name, graph_row, key_of
from cutfair.model.errors import CheckError, CutfairError, IncompleteError, InputError
from cutfair.model.goals import Goal
from cutfair.model.graph6 import order_of
from cutfair.search.classes import GraphClass
from cutfair.search.counting import expected_count
from cutfair.search.executors import run_tasks
from cutfair.search.jobs import Classification, run_job
from cutfair.search.rechecking import Recheck
from cutfair.search.tasks import Question, Witness

Row = dict[str, Any]

_FLAGS = {"smallest": "smallest", "induced_minimal": "induced", "subgraph_minimal": "subgraph"}


@dataclass(frozen=True)
class AuditOptions:
    """`store` takes each new certificate. Without it, none is made unless `prove_minimal`."""

    sample: int | None
    seed: int
    timeout: float | None
    jobs: int | None
    prove_minimal: bool
    store: Callable[[str, Question, bytes], None] | None


def audit_catalog(db: Database, options: AuditOptions) -> AuditResult:
    result = AuditResult()
    result.failures += [*_structure_faults(db), *_record_faults(db), *_total_faults(db)]
    keys = db.execute("SELECT graph6, agents, goal FROM witnesses ORDER BY 1, 2, 3").fetchall()
    if options.sample is not None and options.sample < len(keys):
        keys = Random(options.seed).sample(keys, options.sample)
    genuine: dict[Question, list[Witness]] = {}
    with closing(run_tasks(run_job, _rechecks(db, keys, options, result), options.jobs)) as done:
        for job, outcome in done:
            result.witnesses += 1
            subject = _subject(job.graph6, job.question)
            if isinstance(outcome, CutfairError):
                result.note(subject, outcome)
                continue
            genuine.setdefault(job.question, []).append(outcome.witness)
            result.certificates += outcome.is_proved
            if outcome.new_archive and options.store:
                options.store(job.graph6, job.question, outcome.new_archive)
                result.stored += 1
            row = _row(db, job.graph6, job.question)
            result.failures += [f"{subject}: {f}" for f in _row_faults(db, row, outcome.witness)]
            if row["subgraph_minimal"] and not outcome.is_proved:
                result.note(subject, IncompleteError("it has no certificate; --certify makes one"))
    _check_minimality(db, genuine, options.jobs, result)
    result.failures.sort()
    result.unchecked.sort()
    return result


def _subject(graph6: str, question: Question) -> str:
    return f"{graph6} for {question.goal} and {question.agents} agents"


def _row(db: Database, graph6: str, question: Question) -> Row:
    return next(db.query(f"SELECT * FROM witnesses WHERE {IS_WITNESS}", key_of(graph6, question)))


def _rechecks(
    db: Database, keys: list[tuple[Any, ...]], options: AuditOptions, result: AuditResult
) -> Iterator[Recheck]:
    for key in keys:
        graph6, agents, goal = key
        try:
            question = Question(agents, Goal.parse(goal))
            if key != key_of(str(graph6), question) or not isinstance(agents, int):
                raise InputError("its graph, agents or goal are not written as cutfair writes them")
        except InputError as error:
            result.note(f"{graph6} for {goal} and {agents} agents", error)
            continue
        query = f"SELECT CAST(archive AS BLOB) FROM certificates WHERE {IS_WITNESS}"
        (archive,) = db.execute(query, key).fetchone() or (None,)
        is_wanted = options.prove_minimal and _row(db, graph6, question)["subgraph_minimal"]
        yield Recheck(graph6, question, archive, bool(options.store or is_wanted), options.timeout)


def _row_faults(db: Database, row: Row, found: Witness) -> Iterator[str]:
    if (row["vertices"], row["edges"]) != (order_of(found.graph6), found.edges):
        yield "its numbers of vertices and edges are wrong"
    stored_alpha = row["alpha"], row["alpha_value"]
    if stored_alpha not in ((None, None), alpha_columns(found.alpha)):
        yield f"its best a is {found.alpha}, not {row['alpha']}"
    stored = db.execute("SELECT * FROM graphs WHERE graph6 = ?", [found.graph6]).fetchone()
    if stored != graph_row(found.graph6):
        yield "its name or invariants are wrong"


def _check_minimality(
    db: Database, genuine: dict[Question, list[Witness]], jobs: int | None, result: AuditResult
) -> None:
    # No search is taken as covered: the sizes below each witness are swept again.
    work = [Classification(question, tuple(found), (), ()) for question, found in genuine.items()]
    for job, settled in run_tasks(run_job, work, jobs):
        for graph6, minimality in settled.items():
            row, subject = _row(db, graph6, job.question), _subject(graph6, job.question)
            for column, kind in _FLAGS.items():
                truth = getattr(minimality, kind)
                if row[column] is not None and truth is None:
                    result.note(subject, IncompleteError(f"{column} is too large to check again"))
                elif row[column] is not None and row[column] != truth:
                    result.note(subject, CheckError(f"{column} is {truth:d}, not {row[column]}"))


def _structure_faults(db: Database) -> Iterator[str]:
    for (message,) in db.execute("PRAGMA integrity_check").fetchall():
        if message != "ok":
            yield f"the database: {message}"
    broken = {(row[0], row[2]) for row in db.execute("PRAGMA foreign_key_check")}
    yield from (f"the table {child} refers to missing {parent}" for child, parent in sorted(broken))


def _record_faults(db: Database) -> Iterator[str]:
    records = {(row["agents"], row["efficiency"]): row for row in db.query("SELECT * FROM records")}
    for (agents, efficiency), record in records.items():
        key = [record["graph6"], agents, record["goal"]]
        held = db.execute(f"SELECT alpha, alpha_value FROM witnesses WHERE {IS_WITNESS}", key)
        is_its_own = held.fetchone() == (record["alpha"], record["alpha_value"])
        if not is_its_own or _efficiency(record["goal"]) != efficiency:
            yield f"the record for {efficiency} and {agents} agents is not that of its graph"
    for agents, goal, least in db.execute(
        "SELECT agents, goal, min(alpha_value) FROM witnesses "
        "WHERE typeof(alpha_value) = 'real' GROUP BY 1, 2"
    ).fetchall():
        best = records.get((agents, _efficiency(goal)), {}).get("alpha_value")
        if not isinstance(best, float) or least < best:
            yield f"a witness for {goal} and {agents} agents beats the record"


def _efficiency(goal: str) -> str | None:
    try:
        return efficiency_name(Goal.parse(goal))
    except InputError:
        return None


def _total_faults(db: Database) -> Iterator[str]:
    """The counts are tested against each other and against formulas; they are not made again."""
    stored = {
        tuple(key): count
        for *key, count in db.execute(
            "SELECT vertices, agents, goal, count(*) FROM witnesses GROUP BY 1, 2, 3"
        )
    }
    for cell in read_sweeps(db).values():
        subject = f"the search of {cell.vertices} vertices for {cell.goal} and {cell.agents} agents"
        if cell.dispute:
            yield f"{subject}: {cell.dispute}"
        if not cell.complete:
            continue
        expected = expected_count(cell.vertices, GraphClass.parse(cell.graph_class))
        if expected not in (None, cell.graphs):
            yield f"{subject} has {cell.graphs} graphs, not {expected}"
        known = stored.get((cell.vertices, cell.agents, cell.goal), 0)
        if max(cell.stored, known if cell.graph_class == "all" else 0) > cell.witnesses:
            yield f"{subject} counts {cell.witnesses} witnesses, and more are stored"
