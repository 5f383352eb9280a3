"""The results that ship with cutfair, loaded into a catalog in memory.

They are one tab-separated file for each table. Shards and certificates are left out: the census
holds each sweep's totals, and certificates are made again when they are needed.
"""

import csv
import json
import sqlite3
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path

from cutfair.catalog.database import CatalogPath, Database, reading
from cutfair.catalog.schema import MIGRATIONS
from cutfair.model.errors import InputError

FOLDER = Path(__file__).parent.parent / "published"
MANIFEST = "manifest.json"
KIND = "cutfair published results"
NULL = r"\N"  # cannot be graph6, where \ would announce 29 vertices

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
_ADAPTATIONS = (
    "DROP VIEW sweep_totals",
    "CREATE TABLE sweep_totals AS SELECT * FROM sweeps",
    *(f"ALTER TABLE sweep_totals ADD COLUMN {name} {kind}" for name, kind in TOTALS.items()),
    "CREATE TABLE omissions (goal TEXT, agents INTEGER, vertices INTEGER, minimal INTEGER)",
)


def opening(path: CatalogPath = None, *, published: bool) -> AbstractContextManager[Database]:
    """The catalog that a reading command means."""
    if published and path is not None:
        raise InputError("give --db or --published, not both")
    return reading_published() if published else reading(path)


@contextmanager
def reading_published(folder: Path | None = None) -> Iterator[Database]:
    folder = folder or FOLDER
    with closing(sqlite3.connect(":memory:", isolation_level=None)) as connection:
        db = Database(connection, execute_plugins=False)
        try:
            _load(db, folder)
        except (OSError, LookupError, ValueError, csv.Error, sqlite3.Error) as error:
            raise InputError(f"the published results in {folder} are damaged: {error}") from None
        db.execute("PRAGMA query_only = ON")
        yield db


def _load(db: Database, folder: Path) -> None:
    manifest = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
    if manifest["format"] != len(MIGRATIONS):
        raise ValueError(f"they have format {manifest['format']}, not {len(MIGRATIONS)}")
    db.execute("BEGIN")
    for migration in MIGRATIONS:
        migration(db)
    # So few rows are scanned in less time than it takes to index them.
    indexes = db.execute("SELECT name FROM sqlite_master WHERE type = 'index' AND sql IS NOT NULL")
    for statement in (*(f"DROP INDEX [{name}]" for (name,) in indexes), *_ADAPTATIONS):
        db.execute(statement)
    for table, expected in manifest["rows"].items():
        with (folder / f"{table}.tsv").open(encoding="utf-8", newline="") as file:
            rows = csv.reader(file, csv.excel_tab)
            header = next(rows, [])
            columns = ", ".join(f"[{name}]" for name in header)
            slots = ", ".join([f"nullif(?, '{NULL}')"] * len(header))
            insert = f"INSERT INTO [{table}] ({columns}) VALUES ({slots})"
            if db.conn.executemany(insert, rows).rowcount != expected:
                raise ValueError(f"{table}.tsv should have {expected} rows")
    db.execute("UPDATE sweep_totals SET id = rowid")
    columns = ", ".join(column.name for column in db["sweeps"].columns)
    db.execute(f"INSERT INTO sweeps SELECT {columns} FROM sweep_totals")
    db.conn.commit()


def read_omissions(db: Database) -> dict[tuple[str, int, int], int] | None:
    """The possibly induced-minimal witnesses that are not published, by goal, agents and size.

    None for an ordinary catalog, which keeps them all.
    """
    if "omissions" not in db.table_names():
        return None
    rows = db.execute("SELECT goal, agents, vertices, minimal FROM omissions")
    return {(goal, agents, vertices): minimal for goal, agents, vertices, minimal in rows}
