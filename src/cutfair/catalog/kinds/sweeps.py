"""Sweeps with their witnesses and records: how they merge, publish, audit and list.

They are one kind because they decide each other's rows: a sweep's cap says which witnesses stay.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from operator import attrgetter
from typing import Any, Unpack, get_args

from cutfair.catalog import sweep_audit, sweep_counts, witness_rows
from cutfair.catalog.database import Database, insert_row
from cutfair.catalog.kinds import Kind, Listing, Row, Transfer, references
from cutfair.catalog.published import TOTALS, read_omissions
from cutfair.catalog.selection import MINIMALITY, Filters, Selection
from cutfair.catalog.sweep_audit import StatedSweep, contradiction, read_findings
from cutfair.catalog.sweep_counts import ADD_FINDING, IDENTITY, ShardRow
from cutfair.catalog.witness_queries import Record, count_by_size, read_group, select_records
from cutfair.catalog.witness_rows import IS_WITNESS, Origin, offer_record, record_rank
from cutfair.model.errors import CheckError
from cutfair.model.goals import Goal
from cutfair.model.questions import Question, Witness
from cutfair.search.sources.classes import ALL

Group = tuple[str, int, int]


_CHOSEN = """
SELECT witnesses.* FROM (
    SELECT goal, agents, vertices, count(*) AS whole, sum(induced_minimal IS NOT 0) AS minimal
    FROM witnesses GROUP BY goal, agents, vertices
) JOIN witnesses USING (goal, agents, vertices)
WHERE subgraph_minimal = 1 OR origin != 'search' OR whole <= :whole
    OR (induced_minimal IS NOT 0 AND minimal <= :minimal)
"""

_ENGINE_LISTS = ("brute", "native", "sat", "brute,native", "brute,sat", "native,sat")
_IMPOSSIBLE_WITNESSES = {
    "a minimality flag is neither 0 nor 1": " OR ".join(
        f"{column} NOT IN (0, 1)" for column in MINIMALITY.values()
    ),
    "a kind of minimality holds without the weaker ones": "smallest = 1 AND subgraph_minimal "
    "IS NOT 1 OR subgraph_minimal = 1 AND induced_minimal IS NOT 1",
    "the origin is unknown": f"origin NOT IN {get_args(Origin)}",
    "the engines are unknown": f"confirmed_by NOT IN {(*_ENGINE_LISTS, 'brute,native,sat')}",
    "the numbers of vertices and edges are not the graph's": "(vertices, edges) != "
    "(SELECT vertices, edges FROM graphs WHERE graph6 = witnesses.graph6)",
}


def _merge(transfer: Transfer) -> None:
    into, source = transfer.into, transfer.source
    transfer.copy("graphs")
    witness_rows.merge_witnesses(into, source.execute("SELECT * FROM witnesses"))
    transfer.merge_by_keys("weighted_witnesses")
    transfer.copy("certificates", "weighted_certificates")
    ids, dropped = transfer.ids.setdefault("sweeps", {}), []
    for row in source.query("SELECT * FROM sweeps"):
        if row["dispute"]:
            raise CheckError(f"an earlier check failed: {row['dispute']}")
        sweep = ids[row["id"]] = sweep_counts.register_sweep(into, row)
        shards = _merge_shards(into, source, row["id"], sweep, transfer.ids["runs"])
        dropped += [
            (graph6, row["agents"], row["goal"]) for graph6 in sweep_counts.apply_cap(into, sweep)
        ]
        if dispute := sweep_counts.wrong_total(into, sweep) or sweep_counts.compare_with_others(
            into, sweep, shards
        ):
            raise CheckError(dispute)
    _merge_records(into, source)
    # Last, since a witness that one sweep drops may be kept by a sweep that came after it.
    witness_rows.evict_unclaimed(into, dropped)


def _merge_shards(
    into: Database, source: Database, theirs: int, ours: int, run_ids: dict[int, int]
) -> list[int]:
    numbers = []
    for row in source.execute("SELECT * FROM shards WHERE sweep = ?", [theirs]):
        if (run := row[-1]) not in run_ids:
            raise CheckError(f"a shard names the run {run}, which is missing")
        shard = replace(ShardRow(*row), sweep=ours, run=run_ids[run])
        if dispute := sweep_counts.put_shard(into, shard):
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
        offer_record(into, Question(agents, Goal.recorded(goal)), witness, engines)
        witness_rows.evict_unclaimed(into, [(graph6, agents, goal)])


def _publish(transfer: Transfer) -> None:
    """A published row gives way only to a better one."""
    results, db = transfer.into, transfer.source
    earlier, our_faults = sweep_audit.read_stated_sweeps(results)
    theirs, their_faults = sweep_audit.read_stated_sweeps(db)
    if faults := our_faults + their_faults:
        raise CheckError(faults[0])
    results.execute("CREATE INDEX by_group ON witnesses (goal, agents, vertices)")
    groups = {sweep.group for sweep in theirs} | count_by_size(db).keys()
    before = {group: set(read_group(results, group)) for group in groups}
    _add_witnesses(transfer)
    transfer.merge_by_keys("weighted_witnesses")
    transfer.ids["sweeps"], taken = _add_sweeps(results, db, earlier, theirs)
    _count_omissions(results, db, before, earlier, taken)
    _add_records(results, db)


def _add_witnesses(transfer: Transfer) -> None:
    """Those that the limits admit, that are published already, or that another row refers to."""
    results, db = transfer.into, transfer.source
    rows = db.execute(_CHOSEN + _or_referred_to(transfer, "witnesses"), transfer.limits).fetchall()
    for key in results.execute("SELECT graph6, agents, goal FROM witnesses").fetchall():
        rows += db.execute(f"SELECT * FROM witnesses WHERE {IS_WITNESS}", key).fetchall()
    graphs = db.execute(f"SELECT * FROM graphs WHERE 0 {_or_referred_to(transfer, 'graphs')}")
    places, wanted = ", ".join("?" * len(graphs.description)), graphs.fetchall()
    for graph6 in {row[0] for row in rows}:
        wanted += db.execute("SELECT * FROM graphs WHERE graph6 = ?", [graph6]).fetchall()
    results.conn.executemany(f"INSERT OR IGNORE INTO graphs VALUES ({places})", wanted)
    witness_rows.merge_witnesses(results, rows)


def _or_referred_to(transfer: Transfer, parent: str) -> str:
    """SQL that widens a condition on `parent` to the rows that a published table refers to."""

    def listed(columns: Sequence[str]) -> str:
        return ", ".join(f"[{name}]" for name in columns)

    return "".join(
        f" OR ({listed(key.to_columns)}) IN (SELECT {listed(key.columns)} FROM [{table}])"
        for table in transfer.published_tables
        for key in references(transfer.into, table)
        if key.to == parent and table != "witnesses"
    )


def _add_sweeps(
    results: Database, db: Database, earlier: list[StatedSweep], theirs: list[StatedSweep]
) -> tuple[dict[int, int], list[StatedSweep]]:
    """Our id for each of their sweeps, and the sweeps that were new or had come further."""

    def identity(sweep: StatedSweep) -> tuple[Any, ...]:
        return tuple(sweep.row[name] for name in IDENTITY)

    def progress(row: dict[str, Any]) -> tuple[Any, ...]:
        return row["complete"], row["graphs"] - row["unknown"], row["stored"]

    known = {identity(sweep): sweep for sweep in earlier}
    columns = [column.name for column in results.table("sweeps").columns]
    ids, taken = {}, []
    for sweep in theirs:
        kept = [graph6 for in_shard in read_findings(db, sweep).values() for graph6 in in_shard]
        stored = len(read_group(results, sweep.group).keys() & kept) if kept else 0
        old = known.get(identity(sweep))
        if old and (fault := contradiction(old, sweep) or contradiction(sweep, old)):
            raise CheckError(f"the catalog and the published results disagree: {fault}")
        row: dict[str, Any] = sweep.row | {"stored": stored, "id": old and old.row["id"]}
        if old is None or progress(row) > progress(old.row):
            row["id"] = _put(results, "sweeps", columns, row)
            _put(results, "sweep_totals", [*columns, *TOTALS], row)
            taken.append(sweep)
        ids[sweep.row["id"]] = row["id"]
    return ids, taken


def _put(results: Database, table: str, columns: list[str], row: Row) -> int:
    """Update the row with this id, or else add it and return its id."""
    values = {name: row[name] for name in columns}
    update = (
        f"UPDATE {table} SET {', '.join(f'[{name}] = :{name}' for name in columns)} WHERE id = :id"
    )
    if results.execute(update, values).rowcount:
        return int(row["id"])
    return insert_row(results, table, values)


def _count_omissions(
    results: Database,
    db: Database,
    before: dict[Group, set[str]],
    earlier: list[StatedSweep],
    taken: list[StatedSweep],
) -> None:
    """Bring up to date how many witnesses that may be induced-minimal are left out.

    The results name none of those, but each that lies in one of their complete sweeps is counted.
    """
    omissions = read_omissions(results) or {}
    complete: dict[Group, list[StatedSweep]] = defaultdict(list)
    fresh: dict[Group, list[StatedSweep]] = defaultdict(list)
    for sweep in earlier:
        if sweep.row["complete"]:
            complete[sweep.group].append(sweep)
    for sweep in taken:
        fresh[sweep.group].append(sweep)
    for group, had in before.items():
        new = {
            graph6 for graph6, (minimal, _) in read_group(db, group).items() if minimal != 0
        } - had
        absent = new - read_group(results, group).keys()
        counted = {
            graph6 for graph6 in new if any(sweep.admits(graph6) for sweep in complete[group])
        }
        if len(counted) > omissions.get(group, 0):
            raise CheckError(
                f"the catalog and the published results disagree: {complete[group][0]} "
                f"lacks a witness such as {min(counted)}"
            )
        omitted = omissions.get(group, 0) - len(counted - absent)
        if any(sweep.row["complete"] and sweep.graph_class == ALL for sweep in fresh[group]):
            omitted = len(absent)
        elif fresh[group] or not omitted:
            omitted += len(absent - counted)
        results.execute("DELETE FROM omissions WHERE (goal, agents, vertices) = (?, ?, ?)", group)
        if omitted:
            results.execute("INSERT INTO omissions VALUES (?, ?, ?, ?)", [*group, omitted])


def _add_records(results: Database, db: Database) -> None:
    for row in db.execute("SELECT * FROM records").fetchall():
        ours, theirs = record_rank(results, *row[:2]), record_rank(db, *row[:2])
        if ours is None or (theirs is not None and theirs < ours):
            results.execute(f"INSERT OR REPLACE INTO records VALUES ({'?, ' * 5}?)", row)


def _read_records(db: Database, **filters: Unpack[Filters]) -> list[Record]:
    return select_records(db, Selection.parse(**filters).within(db))


RECORD_LISTING = Listing(
    "records",
    "List the least a found for a-EF1 instead.",
    _read_records,
    "no record: they are kept for a-EF1, alone or with wTS, TS, PO or SO, and no such witness is "
    "stored; `cutfair catalog census` says what was searched",
    ("question", "least a", "vertices", "edges", "name", "none is lower among", "graph6"),
    attrgetter("question", "alpha", "vertices", "edges", "name", "range_text", "graph6"),
    filters=("goals", "agents"),
    has_graphs=True,
)
SWEEPS = Kind(
    tables=(
        *("graphs", "witnesses", "certificates", "weighted_witnesses", "weighted_certificates"),
        *("records", "sweeps", "shards", "findings"),
    ),
    # Published results have `sweep_totals` for the sweeps and shards, and count their `omissions`.
    published=("graphs", "witnesses", "weighted_witnesses", "records", "sweep_totals", "omissions"),
    merge=_merge,
    publish=_publish,
    impossible={"witnesses": _IMPOSSIBLE_WITNESSES},
    audit=sweep_audit.audit_sweeps,
    listings=(RECORD_LISTING,),
)
