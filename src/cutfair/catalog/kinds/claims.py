"""Writing, reading and merging the verifications and the statuses of the paper's claims."""

import re
from dataclasses import astuple
from typing import get_args

from cutfair.catalog.database import Database, transaction
from cutfair.catalog.kinds import Kind, Listing, Transfer
from cutfair.claims.outcomes import ClaimResult, Failure, Status, Verification, coq_theorem
from cutfair.model.graph6 import split_weights

_TABLES = ("claims", "verifications", "branches", "failures")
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
        failures = [(number, failure.graph, *astuple(failure)[1:5]) for failure in found.failures]
        db.conn.executemany("INSERT INTO failures VALUES (?, ?, ?, ?, ?, ?)", failures)


def record_claim(db: Database, found: ClaimResult, position: int, run: int) -> None:
    row = [found.claim, found.thorough, position, found.statement, found.status, found.evidence]
    with transaction(db):
        db.execute("INSERT OR REPLACE INTO claims VALUES (?, ?, ?, ?, ?, ?, ?)", [*row, run])


def _failure(graph: str, agents: int, kind: str, detail: str, choices: str) -> Failure:
    graph6, weights = split_weights(graph)
    return Failure(graph6, agents, kind, detail, choices, weights)


def read_verifications(db: Database) -> list[Verification]:
    found = []
    query = "SELECT * FROM verifications ORDER BY as_printed, algorithm, instances, scope"
    for row in list(db.query(query)):
        number, _ = [row.pop("id")], row.pop("run")
        branches = db.execute("SELECT branch, taken FROM branches WHERE verification = ?", number)
        failures = db.execute(
            "SELECT graph6, agents, kind, detail, choices FROM failures WHERE verification = ?",
            number,
        )
        row["as_printed"] = bool(row["as_printed"])
        faults = tuple(_failure(*failure) for failure in failures)
        found.append(Verification(**row, branches=dict(branches), failures=faults))
    return found


def read_claims(db: Database) -> list[ClaimResult]:
    rows = db.execute("SELECT claim, status, evidence, statement, thorough FROM claim_statuses")
    return [
        ClaimResult(claim, status, evidence, statement, bool(thorough), *coq_theorem(claim))
        for claim, status, evidence, statement, thorough in rows
    ]


def _merge(transfer: Transfer) -> None:
    """Copy what `into` lacks. A failure or a refutation replaces a success, never the reverse."""
    into, source, run_ids = transfer.into, transfer.source, transfer.ids["runs"]
    for found in read_verifications(source):
        key = found.algorithm, found.as_printed, found.scope
        known = into.execute(f"SELECT failed FROM verifications WHERE {_SAME}", key).fetchone()
        if known is None or found.failed > known[0]:
            (run,) = source.execute(f"SELECT run FROM verifications WHERE {_SAME}", key).fetchone()
            record_verification(into, found, run_ids[run])
    for *row, run in source.execute("SELECT * FROM claims").fetchall():
        action = "REPLACE" if row[4] == "refuted" else "IGNORE"
        insert = f"INSERT OR {action} INTO claims VALUES (?, ?, ?, ?, ?, ?, ?)"
        into.execute(insert, [*row, run_ids[run]])


def _renew_evidence(transfer: Transfer) -> None:
    """Where a later release reaches the same status, its words for the evidence replace the old."""
    into, run_ids = transfer.into, transfer.ids["runs"]
    versions = {
        run: [int(number) for number in re.findall(r"\d+", version)]
        for run, version in into.execute("SELECT id, version FROM runs")
    }
    same = "(claim, thorough, status) = (?, ?, ?)"
    query = "SELECT claim, thorough, status, evidence, run FROM claims"
    for *key, evidence, their_run in transfer.source.execute(query).fetchall():
        known = into.execute(f"SELECT run FROM claims WHERE {same}", key).fetchone()
        if known and versions[run := run_ids[their_run]] > versions[known[0]]:
            into.execute(
                f"UPDATE claims SET evidence = ?, run = ? WHERE {same}", [evidence, run, *key]
            )


def _publish(transfer: Transfer) -> None:
    _merge(transfer)
    _renew_evidence(transfer)
    # This adds nothing more, but it tells of the rows that differ from the published ones.
    transfer.publish_by_keys(*_TABLES)


def _verification_row(verification: Verification) -> tuple[str, ...]:
    outcome = "passed" if verification.passed else f"failed on {verification.failed:,}"
    if verification.unverified:
        outcome += f"; branches that never ran: {', '.join(verification.unverified)}"
    counts = (verification.instances, verification.runs, verification.most_steps)
    return (
        verification.algorithm + (" (as printed)" if verification.as_printed else ""),
        verification.scope,
        *(f"{count:,}" for count in counts),
        outcome,
    )


VERIFICATION_LISTING = Listing(
    "verifications",
    "List what `verify` has checked instead.",
    read_verifications,
    "no algorithm was verified; `cutfair verify` does that",
    ("algorithm", "scope", "instances", "runs", "most steps", "outcome"),
    _verification_row,
)
CLAIM_LISTING = Listing(
    "claims",
    "List the paper's claims from `confirm` instead.",
    read_claims,
    "no claim was checked; `cutfair confirm` does that",
    ("claim", "status", "evidence"),
    lambda found: (found.claim, found.status, f"{found.formal_text} {found.evidence}".lstrip()),
)
CLAIMS = Kind(
    tables=_TABLES,
    published=_TABLES,
    merge=_merge,
    publish=_publish,
    impossible={
        "verifications": {
            "more instances fail than there are": "failed NOT BETWEEN 0 AND instances",
            "a failure is listed and none is counted": "failed = 0 "
            "AND id IN (SELECT verification FROM failures)",
        },
        "claims": {"the status is unknown": f"status NOT IN {get_args(Status)}"},
    },
    unaudited=dict.fromkeys(
        _TABLES, "claims and verifications; `confirm` and `verify` repeat them"
    ),
    listings=(VERIFICATION_LISTING, CLAIM_LISTING),
)
