"""A sweep's shards and its cap, and comparing it with the other sweeps and proofs of its cell."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from cutfair.catalog.database import Database, transaction
from cutfair.catalog.kinds import Row
from cutfair.model.errors import CheckError
from cutfair.model.questions import Rank
from cutfair.search.sources.classes import GraphClass

# A stream may hold one graph in several shards; the first of them gets the credit.
ADD_FINDING = """
INSERT INTO findings VALUES (?, ?, ?, ?, ?) ON CONFLICT (sweep, non_minimal, edges, graph6)
DO UPDATE SET shard = excluded.shard WHERE excluded.shard < shard"""
IDENTITY = ("vertices", "agents", "goal", "class", "source", "engine")
_FACTS = ("efficiency", "factor", "shard_count", "expected_graphs", "keep")
_UNDER_THE_CAP = (
    "SELECT edges, graph6 FROM findings WHERE sweep = ? AND non_minimal = 1 ORDER BY edges, graph6"
)
GROUP = "goal = :goal AND agents = :agents AND vertices = :vertices"
_OTHER_SWEEPS = """
SELECT other.id, other.source = own.source
FROM sweeps AS own JOIN sweeps AS other USING (vertices, agents, goal, class)
WHERE own.id = ? AND other.id != own.id AND (
    other.source = own.source OR other.source NOT LIKE 'stream:%' AND own.source NOT LIKE 'stream:%'
)"""
_TOTALS = """
SELECT sum(graphs), sum(witnesses), min(least_alpha_value), expected_graphs
FROM shards JOIN sweeps ON id = sweep WHERE sweep = ? AND unknown = 0
GROUP BY sweep HAVING count(*) = shard_count"""
_MISSED = """
SELECT edges, graph6, induced_minimal FROM findings JOIN sweeps ON id = sweep
JOIN witnesses USING (graph6, agents, goal, edges)
WHERE sweep = ?1 AND shard = coalesce(?3, shard) AND NOT EXISTS (
    SELECT 1 FROM findings AS theirs INDEXED BY findings_by_graph
    WHERE theirs.graph6 = findings.graph6 AND theirs.sweep = ?2
)"""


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
        counts = f"{self.witnesses} witnesses in {self.graphs} graphs"
        if self.least_alpha:
            return f"{counts}, least alpha {self.least_alpha} on {self.least_alpha_graph6}"
        return counts

    def contradicts(self, other: "ShardRow") -> bool:
        if self.unknown or other.unknown:
            return self.graphs != other.graphs or any(
                first.witnesses > second.witnesses + second.unknown
                for first, second in ((self, other), (other, self))
            )
        return str(self) != str(other)


def as_number(keep: int | None) -> float:
    """A cap that can be compared: no cap is the highest."""
    return math.inf if keep is None else keep


def _read_sweep(db: Database, sweep: int) -> Row:
    return next(db.query("SELECT * FROM sweeps WHERE id = ?", [sweep]))


def describe(db: Database, sweep: int) -> str:
    row = _read_sweep(db, sweep)
    of_class = "" if row["class"] == "all" else f" ({row['class']})"
    return f"{row['goal']} for {row['agents']} agents on {row['vertices']} vertices{of_class}"


def register(
    db: Database, table: str, identity: Sequence[str], facts: Sequence[str], row: Mapping[str, Any]
) -> Row:
    """The stored sweep or proof that has the row's `identity`. It is added if it is new."""
    columns, same = (*identity, *facts), " AND ".join(f"{name} = :{name}" for name in identity)
    insert = f"INSERT OR IGNORE INTO {table} ({', '.join(columns)}) VALUES (:{', :'.join(columns)})"
    with transaction(db):
        db.conn.execute(insert, row)
    stored: Row = next(db.query(f"SELECT * FROM {table} WHERE {same}", dict(row)))
    if stored["dispute"]:
        raise CheckError(f"an earlier check failed in this catalog: {stored['dispute']}")
    return stored


def register_sweep(db: Database, row: Mapping[str, Any]) -> int:
    """The id of the sweep, which is added if it is new. Its cap rises to the row's."""
    stored = register(db, "sweeps", IDENTITY, _FACTS, row)
    sweep, shard_count, keep = stored["id"], stored["shard_count"], stored["keep"]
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


def compare_with_others(db: Database, sweep: int, new_shards: list[int]) -> str | None:
    """If a sweep or proof of the cell contradicts this sweep, mark both as disputed; say why."""
    for other_sweep, has_same_shards in db.conn.execute(_OTHER_SWEEPS, [sweep]).fetchall():
        by_shard = (_compare_shard(db, sweep, other_sweep, number) for number in new_shards)
        dispute = next(filter(None, by_shard), None) if has_same_shards else None
        if dispute := dispute or _compare_wholes(db, sweep, other_sweep):
            mark_disputed(db, [sweep, other_sweep], dispute)
            return dispute
    return compare_with_proofs(db, _read_sweep(db, sweep))


def compare_with_proofs(db: Database, group: Mapping[str, Any]) -> str | None:
    """If anything contradicts a proof of this goal, agents and vertices, mark it and say why."""
    for proof in list(db.query(f"SELECT * FROM proofs WHERE {GROUP}", dict(group))):
        if found := against_proof(db, proof):
            sweeps, dispute = found
            mark_disputed(db, sweeps, dispute)
            db.execute("UPDATE proofs SET dispute = ? WHERE id = ?", [dispute, proof["id"]])
            return dispute
    return None


def against_proof(db: Database, proof: Mapping[str, Any]) -> tuple[list[int], str] | None:
    """The sweeps that contradict the proof, if any, and how they or the stored witnesses do."""
    name, count = describe_proof(proof), proof["witnesses"]
    is_certified = proof["recipes"] is not None
    origins = dict(db.conn.execute(f"SELECT graph6, origin FROM witnesses WHERE {GROUP}", proof))
    origins = {graph6: origins[graph6] for graph6 in in_class_of(proof, origins)}
    sweeps = [sweep for (sweep,) in db.conn.execute(f"SELECT id FROM sweeps WHERE {GROUP}", proof)]
    if is_certified and len(origins) != count:
        fault = f"{name} has {count} witnesses, and {len(origins)} are stored"
        if unproved := min(
            (graph6 for graph6 in origins if origins[graph6] == "search"), default=None
        ):
            query = "SELECT sweep FROM findings WHERE graph6 = ?"
            finders = {sweep for (sweep,) in db.execute(query, [unproved])} & set(sweeps)
            return sorted(finders), f"{fault}: only a search finds {unproved}"
        return [], fault
    for sweep in sweeps:
        row = next(db.query("SELECT * FROM sweep_totals WHERE id = ?", [sweep]))
        # A stream may repeat a graph, which is then counted twice.
        has_more = row["witnesses"] > count and not row["source"].startswith("stream:")
        has_fewer = row["complete"] and row["witnesses"] < len(origins)
        proved, swept = GraphClass.parse(proof["class"]), GraphClass.parse(row["class"])
        if (has_fewer and swept.includes(proved)) or (
            has_more and is_certified and proved.includes(swept)
        ):
            counts = f"{len(origins)} witnesses against {row['witnesses']}"
            return [sweep], f"{name} and the search by {_name(db, sweep)} disagree: {counts}"
    return None


def in_class_of(proof: Mapping[str, Any], graphs: Iterable[str]) -> Iterable[str]:
    """Those of the graphs, as graph6, that lie in the proof's class."""
    return graphs if proof["class"] == "all" else GraphClass.parse(proof["class"]).members(graphs)


def describe_proof(row: Mapping[str, Any]) -> str:
    name = f"the proof of {row['goal']} for {row['agents']} agents on {row['vertices']} vertices"
    return name if row["class"] == "all" else f"{name} of class {row['class']}"


def wrong_total(db: Database, sweep: int) -> str | None:
    """A message if all shards are in, but their graphs do not add up to the known number."""
    totals = db.execute(_TOTALS, [sweep]).fetchone()
    if totals is None or totals[3] in (None, totals[0]):
        return None
    return (
        f"the search of {describe(db, sweep)} by {_name(db, sweep)} saw {totals[0]} graphs, "
        f"but there are {totals[3]}"
    )


def _compare_shard(db: Database, sweep: int, other_sweep: int, number: int) -> str | None:
    ours, theirs = read_shard(db, sweep, number), read_shard(db, other_sweep, number)
    if ours is None or theirs is None or not ours.contradicts(theirs):
        return None
    missed = (
        None if ours.unknown or theirs.unknown else _missed_witness(db, sweep, other_sweep, number)
    )
    return _dispute(db, sweep, other_sweep, missed or f"in shard {number}, {ours} against {theirs}")


def _compare_wholes(db: Database, sweep: int, other_sweep: int) -> str | None:
    totals = []
    for compared in (sweep, other_sweep):
        row = db.execute(_TOTALS, [compared]).fetchone()
        # A sweep with the wrong number of graphs is known to be the one at fault.
        if row is None or row[3] not in (None, row[0]):
            return None
        totals.append(f"{row[1]} witnesses in {row[0]} graphs, least alpha {row[2] or 1:.6g}")
    difference = _missed_witness(db, sweep, other_sweep, None)
    if difference is None and totals[0] != totals[1]:
        difference = " against ".join(totals)
    return difference and _dispute(db, sweep, other_sweep, difference)


def _missed_witness(db: Database, sweep: int, other_sweep: int, shard: int | None) -> str | None:
    """Name a witness of one sweep that the other lacks, though its cap had room for it."""
    for finder, other in ((sweep, other_sweep), (other_sweep, sweep)):
        (keep,) = db.execute("SELECT min(keep) FROM shards WHERE sweep = ?", [other]).fetchone()
        last = last_place(db, other, keep)
        missed = [
            (edges, graph6)
            for edges, graph6, is_minimal in db.execute(_MISSED, [finder, other, shard])
            if is_minimal or last is None or (edges, graph6) <= last
        ]
        if missed:
            return f"only {_name(db, finder)} finds the graph {min(missed)[1]} to be a witness"
    return None


def _dispute(db: Database, sweep: int, other_sweep: int, difference: str) -> str:
    names = f"{_name(db, sweep)} and {_name(db, other_sweep)}"
    return f"{names} disagree on {describe(db, sweep)}: {difference}"


def _name(db: Database, sweep: int) -> str:
    row = _read_sweep(db, sweep)
    engine, source = row["engine"], row["source"]
    return str(engine if source == "builtin" else f"{engine} on {source}")
