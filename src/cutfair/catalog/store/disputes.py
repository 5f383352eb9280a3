"""Comparing the sweeps and proofs of one cell, so that each method tests the others."""

from collections.abc import Iterable, Mapping
from typing import Any

from cutfair.catalog.store.database import Database
from cutfair.catalog.store.sweeps import describe, last_place, mark_disputed, read_shard
from cutfair.search.sources.classes import GraphClass

GROUP = "goal = :goal AND agents = :agents AND vertices = :vertices"

_RIVALS = """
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


def compare_with_rivals(db: Database, sweep: int, new_shards: list[int]) -> str | None:
    """If a sweep or proof of the cell contradicts this sweep, mark both as disputed; say why."""
    for rival, has_same_shards in db.conn.execute(_RIVALS, [sweep]).fetchall():
        by_shard = (_compare_shard(db, sweep, rival, number) for number in new_shards)
        dispute = next(filter(None, by_shard), None) if has_same_shards else None
        if dispute := dispute or _compare_wholes(db, sweep, rival):
            mark_disputed(db, [sweep, rival], dispute)
            return dispute
    return compare_with_proofs(db, next(db.query("SELECT * FROM sweeps WHERE id = ?", [sweep])))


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
    sweeps = [one for (one,) in db.conn.execute(f"SELECT id FROM sweeps WHERE {GROUP}", proof)]
    if is_certified and len(origins) != count:
        fault = f"{name} has {count} witnesses, and {len(origins)} are stored"
        if stranger := min((g for g in origins if origins[g] == "search"), default=None):
            query = "SELECT sweep FROM findings WHERE graph6 = ?"
            finders = {one for (one,) in db.execute(query, [stranger])} & set(sweeps)
            return sorted(finders), f"{fault}: only a search finds {stranger}"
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


def _compare_shard(db: Database, sweep: int, rival: int, number: int) -> str | None:
    ours, theirs = read_shard(db, sweep, number), read_shard(db, rival, number)
    if ours is None or theirs is None or not ours.contradicts(theirs):
        return None
    odd_graph = None if ours.unknown or theirs.unknown else _odd_graph(db, sweep, rival, number)
    return _dispute(db, sweep, rival, odd_graph or f"in shard {number}, {ours} against {theirs}")


def _compare_wholes(db: Database, sweep: int, rival: int) -> str | None:
    totals = []
    for one in (sweep, rival):
        row = db.execute(_TOTALS, [one]).fetchone()
        # A sweep with the wrong number of graphs is known to be the one at fault.
        if row is None or row[3] not in (None, row[0]):
            return None
        totals.append(f"{row[1]} witnesses in {row[0]} graphs, least alpha {row[2] or 1:.6g}")
    difference = _odd_graph(db, sweep, rival, None)
    if difference is None and totals[0] != totals[1]:
        difference = " against ".join(totals)
    return difference and _dispute(db, sweep, rival, difference)


def _odd_graph(db: Database, sweep: int, rival: int, shard: int | None) -> str | None:
    """Name a witness of one sweep that the other lacks, though its cap had room for it."""
    for finder, other in ((sweep, rival), (rival, sweep)):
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


def _dispute(db: Database, sweep: int, rival: int, difference: str) -> str:
    names = f"{_name(db, sweep)} and {_name(db, rival)}"
    return f"{names} disagree on {describe(db, sweep)}: {difference}"


def _name(db: Database, sweep: int) -> str:
    engine, source = db.execute(
        "SELECT engine, source FROM sweeps WHERE id = ?", [sweep]
    ).fetchone()
    return str(engine if source == "builtin" else f"{engine} on {source}")
