"""Sweeps, their shards and their caps: the writing that searching and merging share."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from cutfair.catalog.store.database import Database
from cutfair.model.errors import CheckError
from cutfair.model.questions import Rank

# A stream may hold one graph in several shards; the first of them gets the credit.
ADD_FINDING = """
INSERT INTO findings VALUES (?, ?, ?, ?, ?) ON CONFLICT (sweep, non_minimal, edges, graph6)
DO UPDATE SET shard = excluded.shard WHERE excluded.shard < shard"""

IDENTITY = ("vertices", "agents", "goal", "class", "source", "engine")
_FACTS = ("efficiency", "factor", "shard_count", "expected_graphs", "keep")
_UNDER_THE_CAP = (
    "SELECT edges, graph6 FROM findings WHERE sweep = ? AND non_minimal = 1 ORDER BY edges, graph6"
)


@dataclass(frozen=True)
class ShardRow:
    """A row of `shards`.

    The catalog holds each of the shard's witnesses that is among the first `keep` of the sweep.
    """

    sweep: int
    number: int
    graphs: int
    witnesses: int
    unknown: int
    non_minimal: int
    keep: int | None
    least_alpha: str | None
    least_alpha_value: float | None
    least_alpha_graph6: str | None
    run: int

    def __str__(self) -> str:
        least = f", least alpha {self.least_alpha} on {self.least_alpha_graph6}"
        return f"{self.witnesses} witnesses in {self.graphs} graphs{least * bool(self.least_alpha)}"

    def contradicts(self, other: "ShardRow") -> bool:
        if self.unknown or other.unknown:
            return self.graphs != other.graphs or any(
                one.witnesses > another.witnesses + another.unknown
                for one, another in ((self, other), (other, self))
            )
        return str(self) != str(other)


def as_number(keep: int | None) -> float:
    return math.inf if keep is None else keep


def describe(db: Database, sweep: int) -> str:
    vertices, agents, goal, graph_class = db.execute(
        "SELECT vertices, agents, goal, class FROM sweeps WHERE id = ?", [sweep]
    ).fetchone()
    of_class = "" if graph_class == "all" else f" ({graph_class})"
    return f"{goal} for {agents} agents on {vertices} vertices{of_class}"


def register_sweep(db: Database, row: Mapping[str, Any]) -> int:
    """The id of the sweep, which is added if it is new. Its cap rises to the row's."""
    identity = " AND ".join(f"{column} = :{column}" for column in IDENTITY)
    columns = (*IDENTITY, *_FACTS)
    db.conn.execute(
        f"INSERT OR IGNORE INTO sweeps ({', '.join(columns)}) VALUES (:{', :'.join(columns)})", row
    )
    sweep, shard_count, keep, dispute = db.conn.execute(
        f"SELECT id, shard_count, keep, dispute FROM sweeps WHERE {identity}", row
    ).fetchone()
    if dispute:
        raise CheckError(f"an earlier check failed in this catalog: {dispute}")
    if shard_count != row["shard_count"]:
        raise CheckError(
            f"{describe(db, sweep)} was split into {shard_count} shards before, "
            f"and into {row['shard_count']} now"
        )
    if as_number(row["keep"]) > as_number(keep):
        db.execute("UPDATE sweeps SET keep = ? WHERE id = ?", [row["keep"], sweep])
        _raise_whole_shards(db, sweep, row["keep"])
    return int(sweep)


def _raise_whole_shards(db: Database, sweep: int, keep: int | None) -> None:
    """A shard that lost no witness to the old cap serves the new one as it is."""
    held = dict(
        db.execute(
            "SELECT shard, count(*) FROM findings WHERE sweep = ? AND non_minimal = 1 GROUP BY 1",
            [sweep],
        ).fetchall()
    )
    shards = db.execute("SELECT number, non_minimal FROM shards WHERE sweep = ?", [sweep])
    db.conn.executemany(
        "UPDATE shards SET keep = ? WHERE sweep = ? AND number = ?",
        [(keep, sweep, number) for number, found in shards if found == held.get(number, 0)],
    )


def read_shard(db: Database, sweep: int, number: int) -> ShardRow | None:
    query = "SELECT * FROM shards WHERE sweep = ? AND number = ?"
    row = db.conn.execute(query, [sweep, number]).fetchone()
    return None if row is None else ShardRow(*row)


def put_shard(db: Database, new: ShardRow) -> str | None:
    """Store the shard, or the better of it and an earlier copy; says so if the two disagree."""
    old = read_shard(db, new.sweep, new.number)
    if old is None:
        best = new
    elif old.contradicts(new):
        cell = describe(db, new.sweep)
        return f"two copies of shard {new.number} of {cell} disagree: {old} against {new}"
    elif old.unknown or new.unknown:
        best = min(old, new, key=lambda row: (row.unknown, -row.witnesses))
    else:
        best = replace(old, keep=max(old.keep, new.keep, key=as_number))
    if best != old:
        row = list(vars(best).values())
        db.conn.execute(f"INSERT OR REPLACE INTO shards VALUES ({'?, ' * 10}?)", row)
    return None


def cap_of(db: Database, sweep: int) -> int | None:
    (keep,) = db.conn.execute("SELECT keep FROM sweeps WHERE id = ?", [sweep]).fetchone()
    return None if keep is None else int(keep)


def last_place(db: Database, sweep: int, keep: int | None) -> Rank | None:
    """The rank of the last of the sweep's first `keep` witnesses; None while there is room."""
    if keep is None:
        return None
    if keep == 0:
        return 0, ""
    row = db.conn.execute(f"{_UNDER_THE_CAP} LIMIT 1 OFFSET ?", [sweep, keep - 1]).fetchone()
    return None if row is None else (row[0], row[1])


def apply_cap(db: Database, sweep: int) -> set[str]:
    """Drop the sweep's findings past its cap, and return their graphs."""
    keep = cap_of(db, sweep)
    if keep is None:
        return set()
    excess = db.conn.execute(f"{_UNDER_THE_CAP} LIMIT -1 OFFSET ?", [sweep, keep]).fetchall()
    if excess:
        db.conn.execute(
            "DELETE FROM findings WHERE sweep = ? AND non_minimal = 1 "
            "AND (edges, graph6) >= (?, ?)",
            [sweep, *excess[0]],
        )
    return {graph6 for _, graph6 in excess}


def mark_disputed(db: Database, sweeps: list[int], dispute: str) -> None:
    db.conn.executemany(
        "UPDATE sweeps SET dispute = ? WHERE id = ?", [(dispute, sweep) for sweep in sweeps]
    )
