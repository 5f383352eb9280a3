"""Writing, reading and merging the verifications and the statuses of the paper's claims."""

from collections.abc import Mapping
from dataclasses import astuple

from cutfair.catalog.database import Database, transaction
from cutfair.catalog.kinds.function_checkpoints import merge_verified_shards
from cutfair.claims.outcomes import ClaimResult, Failure, Verification, coq_theorem
from cutfair.model.graph6 import split_weights

_COLUMNS = "algorithm, as_printed, scope, vertices, agents, instances, runs, most_steps, failed"
_SAME = "algorithm = ? AND as_printed = ? AND scope = ?"


def record_verification(db: Database, found: Verification, run: int) -> None:
    row = astuple(found)[:9]
    with transaction(db):
        db.execute(f"DELETE FROM verifications WHERE {_SAME}", row[:3])
        insert = f"INSERT INTO verifications ({_COLUMNS}, run) VALUES ({'?, ' * 9}?)"
        number = db.execute(insert, [*row, run]).lastrowid
        branches = [(number, *branch) for branch in found.branches.items()]
        db.conn.executemany("INSERT INTO branches VALUES (?, ?, ?)", branches)
        failures = [(number, one.graph, *astuple(one)[1:5]) for one in found.failures]
        db.conn.executemany("INSERT INTO failures VALUES (?, ?, ?, ?, ?, ?)", failures)


def record_claim(db: Database, found: ClaimResult, position: int, run: int) -> None:
    row = [found.claim, found.thorough, position, found.statement, found.status, found.evidence]
    with transaction(db):
        db.execute("INSERT OR REPLACE INTO claims VALUES (?, ?, ?, ?, ?, ?, ?)", [*row, run])


def _failure(graph: str, agents: int, kind: str, detail: str, choices: str) -> Failure:
    graph6, weights = split_weights(graph)
    return Failure(graph6, agents, kind, detail, choices, weights)


def _verifications_with_runs(db: Database) -> list[tuple[Verification, int]]:
    found = []
    query = "SELECT * FROM verifications ORDER BY as_printed, algorithm, instances, scope"
    for row in list(db.query(query)):
        number, run = [row.pop("id")], row.pop("run")
        branches = db.execute("SELECT branch, taken FROM branches WHERE verification = ?", number)
        failures = db.execute(
            "SELECT graph6, agents, kind, detail, choices FROM failures WHERE verification = ?",
            number,
        )
        row["as_printed"] = bool(row["as_printed"])
        faults = tuple(_failure(*failure) for failure in failures)
        found.append((Verification(**row, branches=dict(branches), failures=faults), run))
    return found


def read_verifications(db: Database) -> list[Verification]:
    return [verification for verification, _ in _verifications_with_runs(db)]


def read_claims(db: Database) -> list[ClaimResult]:
    rows = db.execute("SELECT claim, status, evidence, statement, thorough FROM claim_statuses")
    return [
        ClaimResult(claim, status, evidence, statement, bool(thorough), *coq_theorem(claim))
        for claim, status, evidence, statement, thorough in rows
    ]


def has_paper_results(db: Database) -> bool:
    return any(db.table(name).count for name in ("claims", "verifications"))


def merge_paper_tables(into: Database, source: Database, run_ids: Mapping[int, int]) -> None:
    """Copy what `into` lacks. A failure or a refutation replaces a success, never the reverse."""
    for found, run in _verifications_with_runs(source):
        key = found.algorithm, found.as_printed, found.scope
        known = into.execute(f"SELECT failed FROM verifications WHERE {_SAME}", key).fetchone()
        if known is None or found.failed > known[0]:
            record_verification(into, found, run_ids[run])
    merge_verified_shards(into, source)
    for *row, run in source.execute("SELECT * FROM claims").fetchall():
        action = "REPLACE" if row[4] == "refuted" else "IGNORE"
        insert = f"INSERT OR {action} INTO claims VALUES (?, ?, ?, ?, ?, ?, ?)"
        into.execute(insert, [*row, run_ids[run]])
