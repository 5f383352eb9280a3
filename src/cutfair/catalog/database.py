"""Opening a catalog: its path, its format version, transactions, and SQLite's errors in words."""

import os
import sqlite3
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

from sqlite_utils import Database as Database

from cutfair.catalog.schema import APPLICATION_ID, MIGRATIONS
from cutfair.model.errors import CutfairError, IncompleteError, InputError

CatalogPath = str | os.PathLike[str] | None

# Ctrl-C cannot interrupt SQLite while it waits for a lock. So it waits briefly, and we try again.
_SECONDS_FOR_ONE_TRY = 2
_MOST_SECONDS_FOR_A_LOCK = 1800
_SMALLEST_DATABASE_BYTES = 512
_CACHE_KILOBYTES = 8000
# NULLS LAST is the newest syntax in use.
OLDEST_SQLITE = (3, 30)
_CHECKS_BEFORE_A_CHANGE: WeakKeyDictionary[Database, list[Callable[[Database], None]]] = (
    WeakKeyDictionary()
)


def catalog_path(path: CatalogPath = None) -> Path:
    """The given path, else $CUTFAIR_DB, else cutfair.db."""
    return Path(path if path is not None else os.environ.get("CUTFAIR_DB") or "cutfair.db")


def connect(address: str) -> sqlite3.Connection:
    """A connection that begins no transaction by itself. "" is a temporary database."""
    if sqlite3.sqlite_version_info < OLDEST_SQLITE:
        raise InputError(
            f"a catalog needs SQLite {'.'.join(map(str, OLDEST_SQLITE))} or later, "
            f"and this Python has {sqlite3.sqlite_version}"
        )
    return sqlite3.connect(address, timeout=_SECONDS_FOR_ONE_TRY, isolation_level=None, uri=True)


@contextmanager
def reading(path: CatalogPath = None) -> Iterator[Database]:
    """One consistent snapshot of an existing catalog, which is neither created nor changed."""
    path = catalog_path(path)
    if not os.path.exists(path):  # noqa: PTH110 (Path.exists raises where this gives False)
        raise InputError(f"there is no catalog at {path}: `cutfair search` makes one")
    with _connected(path, _reading_mode(path)) as db:
        db.execute("PRAGMA query_only = ON")
        db.execute("BEGIN")
        version = _format_version(db, path)
        if version == 0:
            raise InputError(f"{path} is empty, not a catalog: `cutfair search` makes one")
        if version == len(MIGRATIONS):
            yield db
            return
        with closing(copy_of(db)) as copy:
            _migrate(copy, path)
            yield copy


@contextmanager
def writing(path: CatalogPath = None, *, create: bool = True) -> Iterator[Database]:
    """A catalog in the present format, to be changed inside `transaction` blocks."""
    path = catalog_path(path)
    if not create:
        with reading(path):
            pass
    if not os.path.isdir(path.parent):  # noqa: PTH112
        raise InputError(f"cannot make the catalog {path}: there is no folder {path.parent}")
    with _connected(path, "mode=rwc") as db:
        if _format_version(db, path) < len(MIGRATIONS):
            _migrate(db, path)
        # With a write-ahead log, no reader ever holds up a search.
        _execute_when_unlocked(db, "PRAGMA journal_mode = WAL")
        db.execute("PRAGMA synchronous = NORMAL")
        db.execute(f"PRAGMA cache_size = -{_CACHE_KILOBYTES}")
        yield db


@contextmanager
def transaction(db: Database) -> Iterator[None]:
    """Commit all of the block or none of it. An inner block is part of the outer one."""
    if db.conn.in_transaction:
        yield
        return
    try:
        _execute_when_unlocked(db, "BEGIN IMMEDIATE")
        # A check that fails is not put back, so that the log can still mark the run as stopped.
        checks = _CHECKS_BEFORE_A_CHANGE.pop(db, [])
        for check in checks:
            check(db)
        _CHECKS_BEFORE_A_CHANGE[db] = checks
        yield
        db.conn.commit()
    except BaseException:
        db.conn.rollback()
        raise


def before_each_change(db: Database, check: Callable[[Database], None]) -> None:
    """Run `check` first in each later transaction, where no other process can interfere."""
    _CHECKS_BEFORE_A_CHANGE.setdefault(db, []).append(check)


@contextmanager
def temporary() -> Iterator[Database]:
    """An empty catalog that is gone after the block."""
    with closing(_wrap(connect(""))) as db:
        _migrate(db, Path())
        yield db


def copy_of(db: Database) -> Database:
    """A temporary database with the same contents, for the caller to close."""
    copy = _wrap(connect(""))
    db.conn.backup(copy.conn)
    return copy


def _reading_mode(path: Path) -> str:
    if os.access(path, os.W_OK) and os.access(path.resolve().parent, os.W_OK):
        # Only a connection that may write removes SQLite's -wal and -shm files when it closes.
        return "mode=rw"
    return "mode=ro" if Path(f"{path.resolve()}-wal").exists() else "immutable=1"


def _wrap(connection: sqlite3.Connection) -> Database:
    db = Database(connection, execute_plugins=False)
    db.execute("PRAGMA foreign_keys = ON")
    return db


@contextmanager
def _connected(path: Path, mode: str) -> Iterator[Database]:
    # SQLite would take a file of one byte for an empty database, and overwrite it.
    if os.path.exists(path) and (  # noqa: PTH110
        not path.is_file() or 0 < path.stat().st_size < _SMALLEST_DATABASE_BYTES
    ):
        raise InputError(f"{path} is not a cutfair catalog")
    address = f"{path.absolute().as_uri()}?{mode}"
    try:
        with closing(connect(address)) as connection:
            yield _wrap(connection)
    except sqlite3.DatabaseError as error:
        raise _explained(error, path) from error


def _code(error: sqlite3.Error) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def _explained(error: sqlite3.Error, path: Path) -> CutfairError:
    match _code(error):
        case sqlite3.SQLITE_NOTADB:
            return InputError(f"{path} is not a cutfair catalog")
        case sqlite3.SQLITE_CANTOPEN | sqlite3.SQLITE_READONLY | sqlite3.SQLITE_PERM:
            return InputError(f"cannot use the catalog {path}: {error}")
        case sqlite3.SQLITE_FULL | sqlite3.SQLITE_IOERR:
            return IncompleteError(
                f"cannot write the catalog {path}: {error}. Finished work is safe: "
                "make room on the disk and run the same command again"
            )
        case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED | sqlite3.SQLITE_PROTOCOL:
            return IncompleteError(f"another program keeps the catalog {path} locked")
    return InputError(f"the catalog {path} is damaged: {error}")


def _execute_when_unlocked(db: Database, statement: str) -> Any:
    """The statement's first row, once other processes let go of their locks."""
    give_up = time.monotonic() + _MOST_SECONDS_FOR_A_LOCK
    while True:
        try:
            return db.conn.execute(statement).fetchone()
        except sqlite3.OperationalError as error:
            if _code(error) != sqlite3.SQLITE_BUSY or time.monotonic() > give_up:
                raise
            time.sleep(0.02)


def _format_version(db: Database, path: Path) -> int:
    """0 for an empty database; an error for a foreign one and for a newer format."""
    application, version, objects = _execute_when_unlocked(
        db,
        "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_master) "
        "FROM pragma_application_id, pragma_user_version",
    )
    if (application, version, objects) == (0, 0, 0):
        return 0
    if application != APPLICATION_ID or version < 1:
        raise InputError(f"{path} is a database, but not a cutfair catalog")
    if version > len(MIGRATIONS):
        raise InputError(
            f"{path} is from a newer version of cutfair: it has format {version}, "
            f"and this version reads up to {len(MIGRATIONS)}"
        )
    return int(version)


def _migrate(db: Database, path: Path) -> None:
    with transaction(db):
        # Read again under the lock: another process may have got there first.
        for migration in MIGRATIONS[_format_version(db, path) :]:
            migration(db)
        db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        db.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")


def insert_row(db: Database, table: str, row: Mapping[str, Any]) -> int:
    """Returns the id of the new row."""
    columns, places = ", ".join(f"[{name}]" for name in row), ", ".join("?" * len(row))
    insert = f"INSERT INTO [{table}] ({columns}) VALUES ({places})"
    return db.execute(insert, list(row.values())).lastrowid or 0
