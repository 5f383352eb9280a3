"""The log of the commands that wrote to a catalog."""

import os
import re
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from typing import Any

from cutfair.catalog.database import Database, insert_row, transaction
from cutfair.catalog.kinds import Kind, Transfer
from cutfair.model import VERSION
from cutfair.model.errors import IncompleteError

# Work that ran out of time is noted in `runs`: as a shell comment, since it is no command.
_FAILED_ATTEMPT = re.compile(r"# left open, given (\d+(?:\.\d+)?(?:e[-+]\d+)?|inf) s: (.*)")


@contextmanager
def logged_run(db: Database, command: str) -> Iterator[int]:
    """Yield the id of a new row of `runs`, and note at the end how the block went."""
    cpu_before = _cpu_seconds()
    with transaction(db):
        text = command.encode(errors="replace").decode()
        run = insert_row(db, "runs", {"command": text, "version": VERSION, "started": _now()})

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


def note_failed_attempt(db: Database, subject: str, seconds: float) -> None:
    now = _now()
    with transaction(db):
        db.execute(
            "INSERT INTO runs VALUES (NULL, ?, ?, ?, ?, NULL, 'incomplete')",
            [f"# left open, given {float(seconds)} s: {subject}", VERSION, now, now],
        )


def failed_attempts(db: Database) -> dict[str, float]:
    """For each subject, the most seconds that this version was given for it in vain."""
    longest: dict[str, float] = {}
    for (command,) in db.execute("SELECT command FROM runs WHERE version = ?", [VERSION]):
        if match := _FAILED_ATTEMPT.fullmatch(str(command)):
            longest[match[2]] = max(float(match[1]), longest.get(match[2], 0))
    return longest


def read_runs(db: Database) -> list[dict[str, Any]]:
    return list(db.query("SELECT command, version, cpu_seconds, outcome FROM runs ORDER BY id"))


def _merge(transfer: Transfer) -> None:
    """A run is known by its command, version and start. One copy may also know how it ended."""
    into, ids = transfer.into, transfer.ids.setdefault("runs", {})
    known = {
        row[1:]: row[0] for row in into.execute("SELECT id, command, version, started FROM runs")
    }
    for run, *row in transfer.source.execute("SELECT * FROM runs"):
        if (ours := known.get(tuple(row[:3]))) is None:
            ours = into.execute("INSERT INTO runs VALUES (NULL, ?, ?, ?, ?, ?, ?)", row).lastrowid
        into.execute(
            "UPDATE runs SET finished = ?, cpu_seconds = ?, outcome = ? "
            "WHERE id = ? AND finished IS NULL",
            [*row[3:], ours],
        )
        ids[run] = ours or 0


RUNS = Kind(tables=("runs",), published=("runs",), merge=_merge, publish=_merge)
