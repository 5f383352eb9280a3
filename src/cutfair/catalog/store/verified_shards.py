"""The finished shards of a verification of the user's algorithm, from which it resumes."""

from dataclasses import astuple

from cutfair.catalog.store.database import Database, transaction
from cutfair.claims.outcomes import Failure
from cutfair.search.own_functions import Instances, ShardSummary

_INSERT = f"INSERT OR IGNORE INTO verified_shards VALUES ({'?, ' * 8}?)"


def read_verified(db: Database, subject: str, asked: Instances) -> dict[int, ShardSummary[Failure]]:
    """By the numbers of the shards. Past a failure a shard's graphs were not all counted."""
    rows = db.execute(
        "SELECT number, instances, runs, graph6, agents, kind, detail FROM verified_shards "
        "WHERE subject = ? AND vertices = ?",
        [subject, asked.source.vertices],
    )
    return {
        number: ShardSummary(
            instances // len(asked.agents),
            graph6 and Failure(graph6, agents, kind, detail, ""),
            instances=instances,
            runs=runs,
        )
        for number, instances, runs, graph6, agents, kind, detail in rows
    }


def put_verified(
    db: Database, subject: str, vertices: int, number: int, summary: ShardSummary[Failure]
) -> None:
    failure = astuple(summary.first)[:4] if summary.first else (None,) * 4
    with transaction(db):
        db.execute(_INSERT, [subject, vertices, number, summary.instances, summary.runs, *failure])


def merge_verified_shards(into: Database, source: Database) -> None:
    into.conn.executemany(_INSERT, source.execute("SELECT * FROM verified_shards"))
