"""The kinds of result that a catalog holds. Each is a `Kind`, in a file of its own.

A new kind needs its file here, its tables in a migration of `schema.py`, and its line in
`contents.KINDS`. Merging, publishing, the audit and `catalog list` go over that list.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import astuple, dataclass, field
from itertools import groupby
from typing import Any, NamedTuple

from cutfair.catalog.database import Database, insert_row
from cutfair.model.errors import CheckError

Row = dict[str, Any]


class HarmlessNotice(str):
    """A notice that tells of nothing left out, and so calls for no warning."""


@dataclass(frozen=True)
class Listing:
    """What `cutfair catalog list --FLAG` shows.

    `read` takes the catalog and the `filters` by name, and returns dataclasses. A table has the
    `header` and a `row` for each, unless `lines` gives plain text instead. `if_empty` is the
    notice for an empty list. With `has_graphs`, each has a `graph6`.
    """

    flag: str
    help: str
    read: Callable[..., list[Any]]
    if_empty: str
    header: Sequence[str] = ()
    row: Callable[[Any], Sequence[object]] = astuple
    lines: Callable[[Any], Iterable[str]] | None = None
    filters: tuple[str, ...] = ()
    has_graphs: bool = False


@dataclass(frozen=True)
class Kind:
    """A kind of result: its tables, and how they merge, publish, audit and list.

    tables: All of them, each after the tables that it refers to.
    published: Those that go into published results, in the same order.
    merge: Adds another catalog's rows; by default `Transfer.merge_by_keys`.
    publish: Adds a catalog's rows to published results; by default `Transfer.publish_by_keys`.
    impossible: For a table, what none of its rows may be: in words, and as an SQL condition.
    audit: Yields each further fault that shows without a search.
    unaudited: For a table, what the audit says that it has skipped, if the table has rows.
    listings: Its flags of `catalog list`.
    """

    tables: tuple[str, ...]
    published: tuple[str, ...]
    merge: Callable[["Transfer"], None] | None = None
    publish: Callable[["Transfer"], None] | None = None
    impossible: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    audit: Callable[[Database], Iterable[str]] | None = None
    unaudited: Mapping[str, str] = field(default_factory=dict)
    listings: tuple[Listing, ...] = ()


@dataclass
class Transfer:
    """The rows of `source` on their way `into` a catalog or published results, in one transaction.

    `ids` says, for each table with a column `id`, which id a row of the source has got. `cleanup`
    closes what a kind has opened. Only publishing has the last three: all its tables, the `limits`
    on its witnesses, and `notices` of the rows that it did not take.
    """

    into: Database
    source: Database
    cleanup: ExitStack
    ids: dict[str, dict[int, int]] = field(default_factory=dict)
    published_tables: Sequence[str] = ()
    limits: dict[str, int] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)

    def copy(self, *tables: str) -> None:
        """Add the rows whose keys are new, as they are. Quick, but it compares nothing."""
        for table in tables:
            rows = self.source.execute(f"SELECT * FROM {table}")
            places = ", ".join("?" * len(rows.description))
            self.into.conn.executemany(f"INSERT OR IGNORE INTO {table} VALUES ({places})", rows)

    def merge_by_keys(self, *tables: str) -> None:
        """Add the rows whose keys are new; `CheckError` if two rows with one key differ."""
        for table in tables:
            for ours, theirs in self._add_new_rows(table):
                raise CheckError(f"the catalogs disagree in {table}: {ours} against {theirs}")

    def publish_by_keys(self, *tables: str) -> None:
        """Add the rows whose keys are new. Of two that differ, the published one stays."""
        for table in tables:
            if conflicts := self._add_new_rows(table):
                self.notices.append(
                    f"the catalog differs in {len(conflicts):,} of the rows of {table}; "
                    "the published ones are kept"
                )

    def _add_new_rows(self, table: str) -> list[tuple[Row, Row]]:
        """Returns our row and theirs wherever they differ in more than the run that wrote them."""
        has_ids, key = _key_columns(self.into, table)
        run_columns = {ref.columns[0] for ref in references(self.into, table) if ref.to == "runs"}
        lookup = f"SELECT * FROM [{table}] WHERE {' AND '.join(f'[{name}] IS ?' for name in key)}"
        ids = self.ids.setdefault(table, {}) if has_ids else {}
        conflicts = []
        for row in self._renumbered_rows(table):
            their_id = row.pop("id") if has_ids else None
            known = next(self.into.query(lookup, [row[name] for name in key]), None)
            if known is None:
                our_id = insert_row(self.into, table, row)
            elif all(known[name] == row[name] for name in row.keys() - run_columns):
                our_id = known.get("id", 0)
            else:
                conflicts.append((known, row))
                continue
            if their_id is not None:
                ids[their_id] = our_id
        return conflicts

    def _renumbered_rows(self, table: str) -> Iterator[Row]:
        """The source's rows, with our ids in their references.

        A row is left out if the row that it refers to was not taken.
        """
        ids_by_column = {
            reference.columns[0]: self.ids[reference.to]
            for reference in references(self.source, table)
            if reference.to_columns == ("id",) and reference.to in self.ids
        }
        for row in self.source.query(f"SELECT * FROM [{table}]"):
            ours = {
                column: ids.get(row[column])
                for column, ids in ids_by_column.items()
                if row[column] is not None
            }
            if None not in ours.values():
                yield row | ours


class Reference(NamedTuple):
    """A foreign key: its columns, and the table and columns that they refer to."""

    columns: tuple[str, ...]
    to: str
    to_columns: tuple[str, ...]


def references(db: Database, table: str) -> Iterator[Reference]:
    query = 'SELECT id, "table", "from", "to" FROM pragma_foreign_key_list(?) ORDER BY id, seq'
    for (_, parent), rows in groupby(db.execute(query, [table]).fetchall(), lambda row: row[:2]):
        _, _, columns, targets = zip(*rows, strict=True)
        # A foreign key that names no columns refers to the primary key.
        yield Reference(columns, parent, targets if all(targets) else _primary_key(db, parent))


def _primary_key(db: Database, table: str) -> tuple[str, ...]:
    query = "SELECT name FROM pragma_table_info(?) WHERE pk ORDER BY pk"
    return tuple(name for (name,) in db.execute(query, [table]))


def _key_columns(db: Database, table: str) -> tuple[bool, Sequence[str]]:
    """Whether a column `id` merely numbers the rows, and the columns that tell rows apart."""
    primary, types = _primary_key(db, table), db.table(table).columns_dict
    has_ids = primary == ("id",) and types["id"] is int
    if primary and not has_ids:
        return False, primary
    unique = (index.columns for index in db.table(table).indexes if index.unique)
    return has_ids, next(unique, [name for name in types if not (has_ids and name == "id")])
