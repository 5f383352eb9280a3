"""Adding one catalog's contents to another. Doing it again changes nothing."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from cutfair.catalog.store import witnesses
from cutfair.catalog.store.claims import merge_paper_tables
from cutfair.catalog.store.database import Database
from cutfair.catalog.store.disputes import compare_with_rivals, wrong_total
from cutfair.catalog.store.functions import Functions
from cutfair.catalog.store.proofs import merge_proofs
from cutfair.catalog.store.sweeps import ADD_FINDING, ShardRow, apply_cap, put_shard, register_sweep
from cutfair.catalog.store.weighted import merge_weighted
from cutfair.model.errors import CheckError
from cutfair.model.goals import Goal
from cutfair.model.questions import Question, Witness

_FACTS = ("smallest", "induced_minimal", "subgraph_minimal", "alpha")


def merge_into(into: Database, source: Database) -> None:
    """Inside the caller's transaction, which a `CheckError` must roll back."""
    run_ids = merge_runs(into, source)
    _copy(into, source, "graphs")
    merge_witnesses(into, source.execute("SELECT * FROM witnesses"))
    _copy(into, source, "certificates")
    _copy(into, source, "tested_shards")
    merge_weighted(into, source)
    _copy(into, source, "weighted_certificates")
    dropped = []
    for row in source.query("SELECT * FROM sweeps"):
        if row["dispute"]:
            raise CheckError(f"an earlier check failed: {row['dispute']}")
        sweep = register_sweep(into, row)
        shards = _merge_shards(into, source, row["id"], sweep, run_ids)
        dropped += [(graph6, row["agents"], row["goal"]) for graph6 in apply_cap(into, sweep)]
        if dispute := wrong_total(into, sweep) or compare_with_rivals(into, sweep, shards):
            raise CheckError(dispute)
    _merge_records(into, source)
    # Last, since a witness that one sweep drops may be kept by a sweep that came after it.
    witnesses.evict_unclaimed(into, dropped)
    merge_proofs(into, source)
    merge_paper_tables(into, source, run_ids)


def extent(db: Database) -> tuple[int, ...]:
    """Counts that grow whenever a merge brings in new work."""
    tables = ("runs", "shards", "witnesses", "certificates")
    return tuple(db.table(table).count for table in tables)


def stored_questions(db: Database) -> list[Question]:
    rows = db.execute("SELECT DISTINCT goal, agents FROM witnesses")
    functions = Functions(db)
    return [Question(agents, functions.goal(goal)) for goal, agents in rows]


def _copy(into: Database, source: Database, table: str) -> None:
    rows = source.execute(f"SELECT * FROM {table}")
    places = ", ".join("?" * len(rows.description))
    into.conn.executemany(f"INSERT OR IGNORE INTO {table} VALUES ({places})", rows)


def merge_runs(into: Database, source: Database) -> dict[int, int]:
    """Our id for each of the source's runs."""
    known = {
        row[1:]: row[0] for row in into.execute("SELECT id, command, version, started FROM runs")
    }
    ids = {}
    for run, *row in source.execute("SELECT * FROM runs"):
        if (ours := known.get(tuple(row[:3]))) is None:
            ours = into.execute("INSERT INTO runs VALUES (NULL, ?, ?, ?, ?, ?, ?)", row).lastrowid
        into.execute(
            "UPDATE runs SET finished = ?, cpu_seconds = ?, outcome = ? "
            "WHERE id = ? AND finished IS NULL",
            [*row[3:], ours],
        )
        ids[run] = ours or 0
    return ids


def merge_witnesses(into: Database, rows: Iterable[Sequence[Any]]) -> None:
    """Add rows of `witnesses`; `CheckError` if one contradicts the row that is there."""
    lookup = f"SELECT {', '.join(_FACTS)} FROM witnesses WHERE {witnesses.IS_WITNESS}"
    insert = f"INSERT INTO witnesses VALUES ({'?, ' * 11}?) {witnesses.COMBINE_WITNESSES}"
    for row in rows:
        graph6, agents, goal, _, _, *facts = row
        known = into.conn.execute(lookup, [graph6, agents, goal]).fetchone() or ()
        for fact, ours, theirs in zip(_FACTS, known, facts, strict=False):
            if None not in (ours, theirs) and ours != theirs:
                raise CheckError(
                    f"the catalogs disagree on the graph {graph6} for {goal} and {agents} agents: "
                    f"{fact} is {ours} against {theirs}"
                )
        into.conn.execute(insert, row)


def _merge_shards(
    into: Database, source: Database, theirs: int, ours: int, run_ids: dict[int, int]
) -> list[int]:
    numbers = []
    for row in source.execute("SELECT * FROM shards WHERE sweep = ?", [theirs]):
        if (run := row[-1]) not in run_ids:
            raise CheckError(f"a shard names the run {run}, which is missing")
        shard = replace(ShardRow(*row), sweep=ours, run=run_ids[run])
        if dispute := put_shard(into, shard):
            raise CheckError(dispute)
        numbers.append(shard.number)
    into.conn.executemany(
        ADD_FINDING,
        source.execute(
            "SELECT ?, non_minimal, edges, graph6, shard FROM findings WHERE sweep = ?",
            [ours, theirs],
        ),
    )
    return numbers


def _merge_records(into: Database, source: Database) -> None:
    for graph6, agents, goal, edges, minimal, alpha, engines in source.execute(
        "SELECT graph6, agents, goal, edges, induced_minimal, records.alpha, confirmed_by "
        "FROM records JOIN witnesses USING (graph6, agents, goal)"
    ):
        witness = Witness(
            graph6, edges, None if minimal is None else bool(minimal), Fraction(alpha)
        )
        witnesses.offer_record(into, Question(agents, Goal.recorded(goal)), witness, engines)
        witnesses.evict_unclaimed(into, [(graph6, agents, goal)])
