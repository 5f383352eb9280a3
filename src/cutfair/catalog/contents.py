"""Merging and publishing a catalog's contents."""

import csv
import io
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

from cutfair.catalog import published, witness_rows
from cutfair.catalog.coverage import Notify
from cutfair.catalog.database import Database, transaction
from cutfair.catalog.kinds.claims import merge_paper_tables
from cutfair.catalog.kinds.proofs import merge_proofs
from cutfair.catalog.kinds.user_functions import Functions, joining
from cutfair.catalog.published import TOTALS, read_omissions
from cutfair.catalog.schema import MIGRATIONS
from cutfair.catalog.sweep_audit import (
    StatedSweep,
    check_rows,
    contradiction,
    read_findings,
    read_group,
    read_statements,
)
from cutfair.catalog.sweep_counts import (
    ADD_FINDING,
    IDENTITY,
    ShardRow,
    apply_cap,
    compare_with_rivals,
    put_shard,
    register_sweep,
    wrong_total,
)
from cutfair.catalog.witness_rows import IS_WITNESS, merge_weighted, record_rank
from cutfair.formats.files import make_folder, replace_files, require_own_folder
from cutfair.model.errors import CheckError, InputError
from cutfair.model.goals import Goal
from cutfair.model.questions import Question, Witness
from cutfair.search.sources.classes import ALL

_WITNESS_FACTS = ("smallest", "induced_minimal", "subgraph_minimal", "alpha")
MOST_BYTES = 2_000_000
_GROUP_LIMITS = (1000, 400, 200, 100, 50, 20, 0)
_RULE = (
    "Every smallest and subgraph-minimal witness, every record holder, and every witness from "
    "prove, hunt or confirm. Of the others with one goal, number of agents and number of "
    "vertices: the induced-minimal ones if they are at most {minimal}, and all that the catalog "
    "stores if they are at most {whole}."
)
_LATER_RULE = " For some results that were added, the two limits are {minimal} and {whole}."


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
    witness_rows.evict_unclaimed(into, dropped)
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
    lookup = f"SELECT {', '.join(_WITNESS_FACTS)} FROM witnesses WHERE {witness_rows.IS_WITNESS}"
    insert = f"INSERT INTO witnesses VALUES ({'?, ' * 11}?) {witness_rows.COMBINE_WITNESSES}"
    for row in rows:
        graph6, agents, goal, _, _, *facts = row
        known = into.conn.execute(lookup, [graph6, agents, goal]).fetchone() or ()
        for fact, ours, theirs in zip(_WITNESS_FACTS, known, facts, strict=False):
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
        witness_rows.offer_record(into, Question(agents, Goal.recorded(goal)), witness, engines)
        witness_rows.evict_unclaimed(into, [(graph6, agents, goal)])


# For each table whose rows are numbered: the number of each in the results, by that in the catalog.
Numbers = dict[str, dict[int, int]]

_UNPUBLISHED = {
    "function_inputs",
    "tested_shards",
    "verified_shards",
    "shards",
    "findings",
    "certificates",
    "weighted_certificates",
    "proof_shards",
}
_WITH_RULES_OF_THEIR_OWN = {"sweeps", "sweep_totals", "witnesses", "graphs", "omissions"}


@dataclass(frozen=True)
class Reference:
    """A foreign key."""

    columns: tuple[str, ...]
    parent: str
    parent_columns: tuple[str, ...]


def references(db: Database, table: str) -> list[Reference]:
    query = 'SELECT id, "table", "from", "to" FROM pragma_foreign_key_list(?) ORDER BY id, seq'
    keys: dict[tuple[int, str], list[tuple[str, str]]] = {}
    for key, parent, *pair in db.execute(query, [table]):
        keys.setdefault((key, parent), []).append((pair[0], pair[1]))
    found = []
    for (_, parent), pairs in keys.items():
        columns, targets = zip(*pairs, strict=True)
        found.append(Reference(columns, parent, targets if all(targets) else _pks(db, parent)))
    return found


def _pks(db: Database, table: str) -> tuple[str, ...]:
    query = "SELECT name FROM pragma_table_info(?) WHERE pk ORDER BY pk"
    return tuple(name for (name,) in db.execute(query, [table]))


def carried_tables(results: Database) -> list[str]:
    """Parents first. A table that refers to one that is not published is not published either."""
    parents = {
        name: {one.parent for one in references(results, name)} - {name}
        for name in sorted(results.table_names())
        if not name.startswith("sqlite_")
    }
    left_out = set(_UNPUBLISHED)
    order = list(
        TopologicalSorter({name: sorted(to) for name, to in parents.items()}).static_order()
    )
    for name in order:
        if parents[name] & left_out:
            left_out.add(name)
    return [name for name in order if name not in left_out | _WITH_RULES_OF_THEIR_OWN]


def carry(results: Database, db: Database, table: str, numbers: Numbers) -> int:
    """Add the rows that `results` lacks. Returns how many it has otherwise, and keeps so."""
    number, identity = _keys(results, table)
    to_runs = {one.columns[0] for one in references(results, table) if one.parent == "runs"}
    same = " AND ".join(f"[{name}] IS ?" for name in identity)
    differing = 0
    if number:
        numbers[table] = {}
    for row in _renumbered(db, table, numbers):
        theirs = row.pop(number) if number else None
        query = f"SELECT * FROM [{table}] WHERE {same}"
        known = list(results.query(query, [row[name] for name in identity]))
        if not known:
            columns = ", ".join(f"[{name}]" for name in row)
            insert = f"INSERT INTO [{table}] ({columns}) VALUES ({', '.join('?' * len(row))})"
            ours = results.execute(insert, list(row.values())).lastrowid
        elif all(known[0][name] == row[name] for name in row.keys() - to_runs):
            ours = known[0].get(number)
        else:
            differing += 1
            continue
        if number and theirs is not None and ours is not None:
            numbers[table][theirs] = ours
    return differing


def _keys(db: Database, table: str) -> tuple[str | None, tuple[str, ...]]:
    """The column `id`, if it merely numbers the rows; and the columns that tell rows apart."""
    keys = _pks(db, table)
    number = "id" if keys == ("id",) and db.table(table).columns_dict["id"] is int else None
    unique = [tuple(index.columns) for index in db.table(table).indexes if index.unique]
    others = tuple(name for name in db.table(table).columns_dict if name != number)
    return number, keys if keys and not number else unique[0] if unique else others


def _renumbered(db: Database, table: str, numbers: Numbers) -> Iterator[dict[str, Any]]:
    """The rows, pointing at their parents in the results. Without its parent a row is left out."""
    links = [one for one in references(db, table) if one.parent_columns == ("id",)]
    parents = {one.columns[0]: numbers[one.parent] for one in links if one.parent in numbers}
    for row in db.query(f"SELECT * FROM [{table}]"):
        linked = {
            name: ids.get(row[name]) for name, ids in parents.items() if row[name] is not None
        }
        if None not in linked.values():
            yield row | linked


Group = tuple[str, int, int]

_CHOSEN = """
SELECT witnesses.* FROM (
    SELECT goal, agents, vertices, count(*) AS whole, sum(induced_minimal IS NOT 0) AS minimal
    FROM witnesses GROUP BY goal, agents, vertices
) JOIN witnesses USING (goal, agents, vertices)
WHERE subgraph_minimal = 1 OR origin != 'search' OR whole <= :whole
    OR (induced_minimal IS NOT 0 AND minimal <= :minimal)
"""


def add_results(results: Database, db: Database, limits: dict[str, int]) -> list[str]:
    """Returns notices of the rows that were not taken; `CheckError` where the two disagree."""
    results.execute("PRAGMA foreign_keys = ON")
    with transaction(results):
        earlier, theirs = _statements(results), _statements(db)
        results.execute("CREATE INDEX by_group ON witnesses (goal, agents, vertices)")
        groups = {sweep.group for sweep in theirs} | set(_groups(db))
        before = {group: set(read_group(results, group)) for group in groups}
        _add_witnesses(results, db, limits)
        numbers = {"runs": merge_runs(results, db)}
        numbers["sweeps"], taken = _add_sweeps(results, db, earlier, theirs)
        _count_omissions(results, db, before, earlier, taken)
        _add_records(results, db)
        merge_paper_tables(results, db, numbers["runs"])
        merge_proofs(results, db)
        merge_weighted(results, db)
        merged = ("runs", "records", "proofs", "weighted_witnesses")
        tables = [name for name in carried_tables(results) if name not in merged]
        return [
            f"the catalog differs in {count:,} of the rows of {name}; the published ones are kept"
            for name in tables
            if (count := carry(results, db, name, numbers))
        ]


def _statements(db: Database) -> list[StatedSweep]:
    sweeps, faults = read_statements(db)
    if faults:
        raise CheckError(faults[0])
    return sweeps


def _groups(db: Database) -> list[Group]:
    return db.execute("SELECT DISTINCT goal, agents, vertices FROM witnesses").fetchall()


def _add_witnesses(results: Database, db: Database, limits: dict[str, int]) -> None:
    """Those that the limits admit, that are published already, or that another row refers to."""
    rows = db.execute(_CHOSEN + _referred_to(results, "witnesses"), limits).fetchall()
    for key in results.execute("SELECT graph6, agents, goal FROM witnesses").fetchall():
        rows += db.execute(f"SELECT * FROM witnesses WHERE {IS_WITNESS}", key).fetchall()
    graphs = db.execute(f"SELECT * FROM graphs WHERE 0 {_referred_to(results, 'graphs')}")
    places, wanted = ", ".join("?" * len(graphs.description)), graphs.fetchall()
    for graph6 in {row[0] for row in rows}:
        wanted += db.execute("SELECT * FROM graphs WHERE graph6 = ?", [graph6]).fetchall()
    results.conn.executemany(f"INSERT OR IGNORE INTO graphs VALUES ({places})", wanted)
    merge_witnesses(results, rows)


def _referred_to(results: Database, parent: str) -> str:
    """Further conditions on the table `parent`, each with OR in front."""

    def listed(columns: Sequence[str]) -> str:
        return ", ".join(f"[{name}]" for name in columns)

    return "".join(
        f" OR ({listed(one.parent_columns)}) IN (SELECT {listed(one.columns)} FROM [{table}])"
        for table in carried_tables(results)
        for one in references(results, table)
        if one.parent == parent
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
        kept = [graph6 for some in read_findings(db, sweep).values() for graph6 in some]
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


def _put(results: Database, table: str, columns: list[str], row: dict[str, Any]) -> int | None:
    """Update the row with this id, or else add it and return its id."""
    values = [row[name] for name in columns]
    update = f"UPDATE {table} SET {', '.join(f'[{name}] = ?' for name in columns)} WHERE id = ?"
    if results.execute(update, [*values, row["id"]]).rowcount:
        return int(row["id"])
    names = ", ".join(f"[{name}]" for name in columns)
    insert = f"INSERT INTO {table} ({names}) VALUES ({', '.join('?' * len(columns))})"
    return results.execute(insert, values).lastrowid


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
        complete[sweep.group] += [sweep] * sweep.row["complete"]
    for sweep in taken:
        fresh[sweep.group].append(sweep)
    for group, had in before.items():
        new = {g for g, (minimal, _) in read_group(db, group).items() if minimal != 0} - had
        absent = new - read_group(results, group).keys()
        counted = {g for g in new if any(sweep.admits(g) for sweep in complete[group])}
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


_ORDERS = {
    "sweep_totals": "goal, agents, class, vertices, source, engine",
    "graphs": "vertices, edges, graph6",
    "witnesses": "goal, agents, vertices, edges, graph6",
    "omissions": "goal, agents, vertices",
}


def publish(
    db: Database,
    folder: Path,
    most_bytes: int = MOST_BYTES,
    *,
    add: bool = False,
    notify: Notify = None,
) -> list[Path]:
    """Write as many witnesses as fit, by the most generous rule that does.

    With `add` the folder keeps its results, and is left as it was if the two disagree.
    """
    if published.is_published(db):
        raise InputError("results are published from a catalog, not from published results")
    require_own_folder(folder, published.MANIFEST, published.KIND, "published results")
    if add and not published.holds_published(folder):
        raise InputError(f"{folder} holds no published results to add to: leave out --add")
    for limit in _GROUP_LIMITS:
        limits = {"minimal": limit, "whole": limit // 4}
        with published.in_memory(folder if add else None) as results:
            notes = _add(results, db, limits, is_checked=add)
            files = _files(results, _rule(limits, published.read_manifest(folder) if add else {}))
        size = sum(len(text.encode()) for text in files.values())
        if size <= most_bytes:
            make_folder(folder)
            replace_files(folder, files)
            for note in notes:
                if notify:
                    notify(note)
            return [folder / name for name in files]
    raise InputError(
        f"the results take {size:,} bytes even without the witnesses that may be left out, "
        f"and the limit is {most_bytes:,}"
    )


def _add(results: Database, db: Database, limits: dict[str, int], is_checked: bool) -> list[str]:
    def require_sound(one: Database, name: str) -> None:
        if is_checked and (faults := check_rows(one)[0]):
            raise CheckError(f"{name}: {faults[0]}")

    try:
        require_sound(db, "in the catalog")
        require_sound(results, "in the published results")
        with joining(results, db) as renamed:
            notes = add_results(results, renamed, limits)
        require_sound(results, "the catalog and the published results disagree")
    except CheckError as error:
        raise CheckError(f"{error}; nothing was written") from None
    return notes


def _rule(limits: dict[str, int], manifest: dict[str, Any]) -> str:
    rule, later = _RULE.format(**limits), _LATER_RULE.format(**limits)
    earlier = str(manifest.get("witnesses", rule))
    return earlier if rule in earlier or later in earlier else earlier + later


def _files(results: Database, rule: str) -> dict[str, str]:
    # A sweep's id is its line in the file.
    query = f"SELECT id FROM sweep_totals ORDER BY {_ORDERS['sweep_totals']}"
    lines = {sweep: line for line, (sweep,) in enumerate(results.execute(query), start=1)}
    names = [*_ORDERS, *sorted(carried_tables(results))]
    tables = {name: _table(results, name, lines) for name in names}
    manifest = {
        "kind": published.KIND,
        "format": len(MIGRATIONS),
        "witnesses": rule,
        "rows": {name: len(rows) - 1 for name, rows in tables.items()},
    }
    texts = {f"{name}.tsv": _as_text(rows) for name, rows in tables.items()}
    return {published.MANIFEST: json.dumps(manifest, indent=2) + "\n", **texts}


def _table(results: Database, name: str, lines: dict[int, int]) -> list[list[Any]]:
    """The header, then the rows."""
    table = results.table(name)
    header = [one.name for one in table.columns if (name, one.name) != ("sweep_totals", "id")]
    to_sweeps = [one.columns[0] for one in references(results, name) if one.parent == "sweeps"]
    order = _ORDERS.get(name) or ", ".join(f"[{key}]" for key in table.pks)
    rows = [
        [lines.get(row[column]) if column in to_sweeps else row[column] for column in header]
        for row in results.query(f"SELECT * FROM [{name}] ORDER BY {order}")
    ]
    return [header, *rows]


def _as_text(rows: Iterable[Sequence[Any]]) -> str:
    def spelt(entry: Any) -> Any:
        return (
            published.NULL if entry is None else entry.hex() if isinstance(entry, bytes) else entry
        )

    text = io.StringIO()
    csv.writer(text, csv.excel_tab, lineterminator="\n").writerows(map(spelt, row) for row in rows)
    return text.getvalue()
