"""Carrying any table into published results, by no more than its keys."""

from collections.abc import Iterator
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import Any

from cutfair.catalog.store.database import Database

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
