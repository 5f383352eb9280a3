"""The results that ship with cutfair, loaded into a catalog in memory.

They are one tab-separated file for each table. Shards and certificates are left out: the census
holds each sweep's totals and each proof's recipes, and certificates are made again when needed.
"""

import csv
import io
import json
import os
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path
from typing import Any

from cutfair.catalog.database import CatalogPath, Database, catalog_path, connect, reading
from cutfair.catalog.kinds import references
from cutfair.catalog.schema import MIGRATIONS
from cutfair.model.errors import InputError

FOLDER = Path(__file__).parents[1] / "published"
MANIFEST = "manifest.json"
TITLE = "cutfair published results"
NULL = r"\N"  # cannot be graph6, where \ would announce 29 vertices
_LONGEST_ENTRY = 2_000_000  # a proof's recipes

# The view sweep_totals becomes a table with these columns, since there are no shards to add up.
TOTALS = {
    "shards_done": "INTEGER",
    "graphs": "INTEGER",
    "witnesses": "INTEGER",
    "unknown": "INTEGER",
    "complete": "INTEGER",
    "stored": "INTEGER",
    "least_alpha": "TEXT",
}
# How the lines of these files are sorted. The others go by their primary keys.
_ORDERS = {
    "sweep_totals": "goal, agents, class, vertices, source, engine",
    "graphs": "vertices, edges, graph6",
    "witnesses": "goal, agents, vertices, edges, graph6",
    "omissions": "goal, agents, vertices",
}
_ADAPTATIONS = (
    "DROP VIEW sweep_totals",
    "CREATE TABLE sweep_totals AS SELECT * FROM sweeps",
    *(f"ALTER TABLE sweep_totals ADD COLUMN {name} {kind}" for name, kind in TOTALS.items()),
    "CREATE TABLE omissions (goal TEXT, agents INTEGER, vertices INTEGER, minimal INTEGER)",
)
# SQLite's own reading of a decimal can be off in the last bit.
_DECODERS: dict[str, Callable[[str], float | bytes | None]] = {
    "REAL": lambda text: None if text == NULL else float(text),
    "BLOB": lambda text: None if text == NULL else bytes.fromhex(text),
}


def opening(path: CatalogPath = None, *, published: bool) -> AbstractContextManager[Database]:
    """The catalog that a reading command means."""
    if published and path is not None:
        raise InputError("give --db or --published, not both")
    if published:
        return reading_published()
    if not os.path.exists(path := catalog_path(path)):  # noqa: PTH110 (Path.exists may raise)
        raise InputError(
            f"there is no catalog at {path}: `cutfair search` makes one, "
            "and --published reads the results that ship with cutfair"
        )
    return reading(path)


@contextmanager
def reading_published(folder: Path | None = None) -> Iterator[Database]:
    with in_memory(folder or FOLDER) as db:
        db.execute("PRAGMA query_only = ON")
        yield db


@contextmanager
def in_memory(folder: Path | None) -> Iterator[Database]:
    """A copy of the folder's results that may be changed; for None, results without a row."""
    with closing(connect(":memory:")) as connection:
        db = Database(connection, execute_plugins=False)
        db.execute("BEGIN")
        for migration in MIGRATIONS:
            migration(db)
        # So few rows are scanned in less time than it takes to index them.
        indexes = db.execute("SELECT name FROM sqlite_master WHERE type = 'index' AND sql NOT NULL")
        for statement in (*(f"DROP INDEX [{name}]" for (name,) in indexes), *_ADAPTATIONS):
            db.execute(statement)
        try:
            if folder:
                _load(db, folder)
        except (OSError, LookupError, TypeError, ValueError, csv.Error, sqlite3.Error) as error:
            raise InputError(f"the published results in {folder} are damaged: {error}") from None
        connection.commit()
        yield db


def holds_published(folder: Path) -> bool:
    try:
        return TITLE.encode() in (folder / MANIFEST).read_bytes()
    except OSError:
        return False


def read_manifest(folder: Path) -> Any:
    return json.loads((folder / MANIFEST).read_text(encoding="utf-8"))


def _load(db: Database, folder: Path) -> None:
    manifest = read_manifest(folder)
    # Files of an earlier format leave the later tables and columns empty.
    if not 1 <= manifest["format"] <= len(MIGRATIONS):
        raise ValueError(f"they have format {manifest['format']}, not {len(MIGRATIONS)}")
    for kind, decode in _DECODERS.items():
        db.conn.create_function(f"as_{kind}", 1, decode, deterministic=True)
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_ENTRY))
    for table, expected in manifest["rows"].items():
        with (folder / f"{table}.tsv").open(encoding="utf-8", newline="") as file:
            rows = csv.reader(file, csv.excel_tab)
            header = next(rows, [])
            columns = ", ".join(f"[{name}]" for name in header)
            kinds = {column.name: column.type for column in db.table(table).columns}
            slots = ", ".join(
                f"as_{kinds[name]}(?)" if kinds.get(name) in _DECODERS else f"nullif(?, '{NULL}')"
                for name in header
            )
            insert = f"INSERT INTO [{table}] ({columns}) VALUES ({slots})"
            if db.conn.executemany(insert, rows).rowcount != expected:
                raise ValueError(f"{table}.tsv should have {expected} rows")
    db.execute("UPDATE sweep_totals SET id = rowid")
    columns = ", ".join(column.name for column in db["sweeps"].columns)
    db.execute(f"INSERT INTO sweeps SELECT {columns} FROM sweep_totals")


def is_published(db: Database) -> bool:
    return "sweep_totals" in db.table_names()


def read_omissions(db: Database) -> dict[tuple[str, int, int], int] | None:
    """The possibly induced-minimal witnesses that are not published, by goal, agents and size.

    None for an ordinary catalog, which keeps them all.
    """
    if not is_published(db):
        return None
    rows = db.execute("SELECT goal, agents, vertices, minimal FROM omissions")
    return {(goal, agents, vertices): minimal for goal, agents, vertices, minimal in rows}


def as_files(results: Database, tables: Iterable[str], rule: str) -> dict[str, str]:
    """The text of each file, by its name. `rule` says in words which witnesses are published."""
    # A sweep's id is its line in the file.
    query = f"SELECT id FROM sweep_totals ORDER BY {_ORDERS['sweep_totals']}"
    lines = {sweep: line for line, (sweep,) in enumerate(results.execute(query), start=1)}
    names = [*_ORDERS, *sorted(set(tables) - _ORDERS.keys())]
    contents = {name: _table(results, name, lines) for name in names}
    manifest = {
        "kind": TITLE,
        "format": len(MIGRATIONS),
        "witnesses": rule,
        "rows": {name: len(rows) - 1 for name, rows in contents.items()},
    }
    texts = {f"{name}.tsv": _as_text(rows) for name, rows in contents.items()}
    return {MANIFEST: json.dumps(manifest, indent=2) + "\n", **texts}


def _table(results: Database, name: str, lines: dict[int, int]) -> list[list[Any]]:
    """The header, then the rows."""
    table = results.table(name)
    header = [column for column in table.columns_dict if (name, column) != ("sweep_totals", "id")]
    to_sweeps = [key.columns[0] for key in references(results, name) if key.to == "sweeps"]
    order = _ORDERS.get(name) or ", ".join(f"[{key}]" for key in table.pks)
    rows = [
        [lines.get(row[column]) if column in to_sweeps else row[column] for column in header]
        for row in results.query(f"SELECT * FROM [{name}] ORDER BY {order}")
    ]
    return [header, *rows]


def _as_text(rows: Iterable[Sequence[Any]]) -> str:
    def spelt(entry: Any) -> Any:
        if isinstance(entry, bytes):
            return entry.hex()
        return NULL if entry is None else entry

    text = io.StringIO()
    csv.writer(text, csv.excel_tab, lineterminator="\n").writerows(map(spelt, row) for row in rows)
    return text.getvalue()
