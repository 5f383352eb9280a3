"""The one list of the kinds of result, and all that goes over it: merge, audit, publish, list."""

from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from cutfair.catalog import published
from cutfair.catalog.coverage import Notify
from cutfair.catalog.database import Database, temporary, transaction
from cutfair.catalog.kinds import Kind, Listing, Transfer
from cutfair.catalog.kinds.claims import CLAIMS
from cutfair.catalog.kinds.extremes import EXTREMES
from cutfair.catalog.kinds.function_checkpoints import FUNCTION_CHECKPOINTS
from cutfair.catalog.kinds.proofs import PROOFS
from cutfair.catalog.kinds.runs import RUNS
from cutfair.catalog.kinds.sweeps import SWEEPS
from cutfair.catalog.kinds.user_functions import USER_FUNCTIONS
from cutfair.formats.files import make_folder, replace_files, require_own_folder
from cutfair.model.errors import CheckError, InputError

# They merge and publish in this order, so each comes after the kinds that its rows refer to.
KINDS: list[Kind] = [
    USER_FUNCTIONS,
    RUNS,
    SWEEPS,
    PROOFS,
    CLAIMS,
    FUNCTION_CHECKPOINTS,
    EXTREMES,
]

_STORAGE = {"INT": "integer", "INTEGER": "integer", "REAL": "real", "TEXT": "text"}
MOST_BYTES = 2_000_000
_GROUP_LIMITS = (1000, 400, 200, 100, 50, 20, 0)
_RULE = (
    "Every smallest and subgraph-minimal witness, every record holder, and every witness from "
    "prove, hunt or confirm. Of the others with one goal, number of agents and number of "
    "vertices: the induced-minimal ones if they are at most {minimal}, and all that the catalog "
    "stores if they are at most {whole}."
)
_LATER_RULE = " For some results that were added, the two limits are {minimal} and {whole}."


def all_tables() -> list[str]:
    return [table for kind in KINDS for table in kind.tables]


def published_tables() -> list[str]:
    return [table for kind in KINDS for table in kind.published]


def listings() -> dict[str, Listing]:
    """By their flags."""
    return {listing.flag: listing for kind in KINDS for listing in kind.listings}


def row_counts(db: Database) -> list[int]:
    """They change whenever a merge brings in new work."""
    return [db.table(table).count for table in all_tables()]


def merge_into(into: Database, source: Database) -> None:
    """Add one catalog's contents to another. Doing it again changes nothing.

    It runs inside the caller's transaction, which a `CheckError` must roll back.
    """
    with ExitStack() as cleanup:
        transfer = Transfer(into, source, cleanup)
        for kind in KINDS:
            if kind.merge:
                kind.merge(transfer)
            else:
                transfer.merge_by_keys(*kind.tables)


def find_faults(db: Database) -> list[str]:
    """Every fault that shows without a search."""
    faults = list(_structure_faults(db))
    for kind in KINDS:
        for table, conditions in kind.impossible.items():
            for fault, condition in conditions.items():
                faults += _faulty_rows(db, table, fault, condition)
    if unreadable := list(schema_faults(db)):
        return faults + unreadable
    return faults + [fault for kind in KINDS if kind.audit for fault in kind.audit(db)]


def unaudited(db: Database) -> list[str]:
    """What this catalog holds that an audit does not work out again."""
    notes = (
        note for kind in KINDS for table, note in kind.unaudited.items() if db.table(table).count
    )
    return list(dict.fromkeys(notes))


def _structure_faults(db: Database) -> Iterator[str]:
    for (message,) in db.execute("PRAGMA integrity_check").fetchall():
        if message != "ok":
            yield f"the database: {message}"
    broken = {(row[0], row[2]) for row in db.execute("PRAGMA foreign_key_check")}
    yield from (f"the table {child} refers to missing {parent}" for child, parent in sorted(broken))


def schema_faults(db: Database) -> Iterator[str]:
    """Changed views and entries of the wrong type, after which no count can be compared."""
    views = "SELECT name, sql FROM sqlite_master WHERE type = 'view'"
    with temporary() as blank:
        changed = dict(blank.execute(views)).items() - dict(db.execute(views)).items()
    tables = all_tables()
    if published.is_published(db):
        changed = {view for view in changed if view[0] != "sweep_totals"}
        tables = list(dict.fromkeys(tables + published_tables()))
    yield from (f"the view {name} is not cutfair's" for name, _ in changed)
    for table in tables:
        tests = [
            f"typeof([{column.name}]) NOT IN ('null', '{_STORAGE[column.type]}')"
            for column in db.table(table).columns
            if column.type in _STORAGE
        ]
        yield from _faulty_rows(db, table, "an entry has the wrong type", " OR ".join(tests) or "0")


def _faulty_rows(db: Database, table: str, fault: str, condition: str) -> Iterator[str]:
    if count := db.table(table).count_where(condition):
        yield f"the table {table}: {fault} (rows: {count:,})"


def publish(
    db: Database,
    folder: Path,
    most_bytes: int = MOST_BYTES,
    *,
    add: bool = False,
    notify: Notify = None,
) -> list[Path]:
    """Write as many witnesses as fit, by the most generous rule that does.

    The same catalog always gives the same text. With `add` the folder keeps its results, and is
    left as it was if the two disagree.
    """
    if published.is_published(db):
        raise InputError("results are published from a catalog, not from published results")
    require_own_folder(folder, published.MANIFEST, published.TITLE, "published results")
    if add and not published.holds_published(folder):
        raise InputError(f"{folder} holds no published results to add to: leave out --add")
    for limit in _GROUP_LIMITS:
        limits = {"minimal": limit, "whole": limit // 4}
        with published.in_memory(folder if add else None) as results:
            notes = _add(results, db, limits, is_checked=add)
            rule = _rule(limits, published.read_manifest(folder) if add else {})
            files = published.as_files(results, published_tables(), rule)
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
    """Returns notices of the rows that were not taken; `CheckError` where the two disagree."""

    def require_sound(catalog: Database, name: str) -> None:
        if is_checked and (faults := find_faults(catalog)):
            raise CheckError(f"{name}: {faults[0]}")

    try:
        require_sound(db, "in the catalog")
        require_sound(results, "in the published results")
        results.execute("PRAGMA foreign_keys = ON")
        with ExitStack() as cleanup, transaction(results):
            transfer = Transfer(results, db, cleanup, {}, published_tables(), limits)
            for kind in KINDS:
                if kind.publish:
                    kind.publish(transfer)
                else:
                    transfer.publish_by_keys(*kind.published)
        require_sound(results, "the catalog and the published results disagree")
    except CheckError as error:
        raise CheckError(f"{error}; nothing was written") from None
    return transfer.notices


def _rule(limits: dict[str, int], manifest: dict[str, Any]) -> str:
    rule, later = _RULE.format(**limits), _LATER_RULE.format(**limits)
    earlier = str(manifest.get("witnesses", rule))
    return earlier if rule in earlier or later in earlier else earlier + later
