"""The log of the commands that wrote to a catalog."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime

from cutfair import __version__
from cutfair.catalog.database import Database, transaction
from cutfair.model.errors import IncompleteError


@contextmanager
def logged_run(db: Database, command: str) -> Iterator[int]:
    """Yield the id of a new row of `runs`, and note at the end how the block went."""
    cpu_before = _cpu_seconds()
    with transaction(db):
        run = (
            db.execute(
                "INSERT INTO runs (command, version, started) VALUES (?, ?, ?)",
                [command.encode(errors="replace").decode(), __version__, _now()],
            ).lastrowid
            or 0
        )

    def finish(outcome: str) -> None:
        with transaction(db):
            db.execute(
                "UPDATE runs SET finished = ?, cpu_seconds = ?, outcome = ? WHERE id = ?",
                [_now(), round(_cpu_seconds() - cpu_before, 2), outcome, run],
            )

    try:
        yield run
    except BaseException as error:
        # On a full disk this fails too, and the first error is the one to tell.
        with suppress(sqlite3.Error):
            finish(_outcome(error))
        raise
    finish("finished")


def _outcome(error: BaseException) -> str:
    if isinstance(error, KeyboardInterrupt | GeneratorExit):
        return "interrupted"
    stopped = isinstance(error, IncompleteError | sqlite3.OperationalError | OSError | MemoryError)
    return "incomplete" if stopped else "failed"


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")


def _cpu_seconds() -> float:
    times = os.times()
    return times.user + times.system + times.children_user + times.children_system
