"""The finished shards of a verification of the user's algorithm, from which it resumes."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass

from cutfair.catalog.store.database import Database, transaction
from cutfair.claims.results import Failure, ShardOutcome

_INSERT = f"INSERT OR IGNORE INTO verified_shards VALUES ({'?, ' * 8}?)"


@dataclass(frozen=True)
class VerifiedShards:
    db: Database
    subject: str

    def holds_any(self, sizes: Iterable[int]) -> bool:
        return any(map(self.read, sizes))

    def read(self, vertices: int) -> dict[int, ShardOutcome]:
        rows = self.db.execute(
            "SELECT number, instances, runs, graph6, agents, kind, detail FROM verified_shards "
            "WHERE subject = ? AND vertices = ?",
            [self.subject, vertices],
        )
        return {
            number: ShardOutcome(
                instances, runs, graph6 and Failure(graph6, agents, kind, text, "")
            )
            for number, instances, runs, graph6, agents, kind, text in rows
        }

    def store(self, vertices: int, shard: int, outcome: ShardOutcome) -> None:
        failure = astuple(outcome.failure)[:4] if outcome.failure else (None,) * 4
        row = [self.subject, vertices, shard, outcome.instances, outcome.runs, *failure]
        with transaction(self.db):
            self.db.execute(_INSERT, row)


def merge_verified_shards(into: Database, source: Database) -> None:
    into.conn.executemany(_INSERT, source.execute("SELECT * FROM verified_shards"))
