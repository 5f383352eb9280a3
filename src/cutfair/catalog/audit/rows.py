"""Auditing the tables' structure, and each witness and record against the other rows."""

from collections.abc import Callable, Iterator
from contextlib import closing
from fractions import Fraction
from typing import Any, get_args

from cutfair.catalog.published import is_published
from cutfair.catalog.store import witnesses
from cutfair.catalog.store.database import Database, connect
from cutfair.catalog.store.functions import COLUMNS, Functions, names_in_use
from cutfair.catalog.store.schema import MIGRATIONS
from cutfair.claims.outcomes import Status
from cutfair.model.errors import CheckError, CutfairError, IncompleteError, InputError
from cutfair.model.goals import Goal, is_built_in
from cutfair.model.graph6 import order_of
from cutfair.model.own.notions import stand_in
from cutfair.model.questions import Minimality, Question, Witness

_FLAGS = {"smallest": "smallest", "induced_minimal": "induced", "subgraph_minimal": "subgraph"}
_STORAGE = {"INT": "integer", "INTEGER": "integer", "REAL": "real", "TEXT": "text"}
_ENGINE_LISTS = ("brute", "native", "sat", "brute,native", "brute,sat", "native,sat")
# What no row of a table may be: in words, and in SQL.
_IMPOSSIBLE = {
    "witnesses": {
        "a minimality flag is neither 0 nor 1": " OR ".join(f"{f} NOT IN (0, 1)" for f in _FLAGS),
        "a kind of minimality holds without the weaker ones": "smallest = 1 AND subgraph_minimal "
        "IS NOT 1 OR subgraph_minimal = 1 AND induced_minimal IS NOT 1",
        "the origin is unknown": "origin NOT IN ('search', 'hunt', 'confirm', 'prove')",
        "the engines are unknown": f"confirmed_by NOT IN {(*_ENGINE_LISTS, 'brute,native,sat')}",
        "the numbers of vertices and edges are not the graph's": "(vertices, edges) != "
        "(SELECT vertices, edges FROM graphs WHERE graph6 = witnesses.graph6)",
    },
    "verifications": {
        "more instances fail than there are": "failed NOT BETWEEN 0 AND instances",
        "a failure is listed and none is counted": "failed = 0 "
        "AND id IN (SELECT verification FROM failures)",
    },
    "claims": {"the status is unknown": f"status NOT IN {get_args(Status)}"},
}


def structure_faults(db: Database) -> Iterator[str]:
    for (message,) in db.execute("PRAGMA integrity_check").fetchall():
        if message != "ok":
            yield f"the database: {message}"
    broken = {(row[0], row[2]) for row in db.execute("PRAGMA foreign_key_check")}
    yield from (f"the table {child} refers to missing {parent}" for child, parent in sorted(broken))


def layout_faults(db: Database) -> Iterator[str]:
    """Changed views and entries of the wrong type, after which no count can be compared."""
    views = "SELECT name, sql FROM sqlite_master WHERE type = 'view'"
    with closing(Database(connect(""), execute_plugins=False)) as blank:
        for migration in MIGRATIONS:
            migration(blank)
        changed = dict(blank.execute(views)).items() - dict(db.execute(views)).items()
        tables = blank.table_names()
    if is_published(db):
        changed = {view for view in changed if view[0] != "sweep_totals"}
        tables += ["sweep_totals", "omissions"]
    yield from (f"the view {name} is not cutfair's" for name, _ in changed)
    for table in tables:
        tests = [
            f"typeof([{column.name}]) NOT IN ('null', '{_STORAGE[column.type]}')"
            for column in db.table(table).columns
            if column.type in _STORAGE
        ]
        if count := _count(db, table, " OR ".join(tests) or "0"):
            yield f"the table {table}: an entry has the wrong type (rows: {count:,})"


def row_faults(db: Database) -> Iterator[str]:
    """What can be told of all witnesses, records and claims without deciding any graph."""
    for table, conditions in _IMPOSSIBLE.items():
        for fault, condition in conditions.items():
            if count := _count(db, table, condition):
                yield f"the table {table}: {fault} (rows: {count:,})"
    for goal, alpha, value in db.execute("SELECT DISTINCT goal, alpha, alpha_value FROM witnesses"):
        if (alpha, value) != (None, None) and not is_possible_alpha(goal, alpha, value):
            yield f"a witness for {goal} cannot have the best a {alpha}, or {value} as a number"
    yield from _record_faults(db)
    yield from _function_faults(db)


def _function_faults(db: Database) -> Iterator[str]:
    functions = Functions(db)
    for (role, name), one in functions.stored.items():
        if role not in COLUMNS or name not in (one.plain_name, one.retired_name):
            yield f"the table functions: the {role} {name!r} has an impossible role or name"
        elif role == "notion" and is_built_in(name):
            yield f"the table functions: {name} is the name of a built-in notion"
    for name in sorted(names_in_use(db, "notion")):
        try:
            if stand_in(name):
                functions.function("notion", name)
        except InputError as error:
            yield str(error)


def _count(db: Database, table: str, condition: str) -> int:
    return int(db.execute(f"SELECT count(*) FROM [{table}] WHERE {condition}").fetchone()[0])


def is_possible_alpha(goal: str, alpha: str, value: float | None) -> bool:
    """Whether a witness for the goal can have this best factor, in its two columns."""
    try:
        asked, factor = Goal.recorded(goal), Fraction(alpha)
    except (ArithmeticError, TypeError, ValueError):
        return False
    is_below = asked.is_ef1 and 0 <= factor < asked.alpha
    return is_below and witnesses.alpha_columns(factor) == (alpha, value)


def _record_faults(db: Database) -> Iterator[str]:
    records = {(row["agents"], row["efficiency"]): row for row in db.query("SELECT * FROM records")}
    for (agents, efficiency), record in records.items():
        key = [record["graph6"], agents, record["goal"]]
        held = db.execute(
            f"SELECT alpha, alpha_value FROM witnesses WHERE {witnesses.IS_WITNESS}", key
        )
        is_its_own = held.fetchone() == (record["alpha"], record["alpha_value"])
        if not is_its_own or _efficiency(record["goal"]) != efficiency:
            yield f"the record for {efficiency} and {agents} agents is not that of its graph"
    for agents, goal, least in db.execute(
        "SELECT agents, goal, min(alpha_value) FROM witnesses "
        "WHERE typeof(alpha_value) = 'real' GROUP BY 1, 2"
    ).fetchall():
        best = records.get((agents, _efficiency(goal)), {}).get("alpha_value")
        if not isinstance(best, float) or least < best:
            yield f"a witness for {goal} and {agents} agents beats the record"


def _efficiency(goal: str) -> str | None:
    try:
        return witnesses.efficiency_name(Goal.recorded(goal))
    except InputError:
        return None


def witness_keys(db: Database) -> list[tuple[Any, ...]]:
    return db.execute("SELECT graph6, agents, goal FROM witnesses ORDER BY 1, 2, 3").fetchall()


def question_of(key: tuple[Any, ...], goal_of: Callable[[str], Goal]) -> Question:
    graph6, agents, goal = key
    question = Question(agents, goal_of(goal))
    if key != witnesses.key_of(str(graph6), question) or not isinstance(agents, int):
        raise InputError("its graph, agents or goal are not written as cutfair writes them")
    return question


def stored_archive(db: Database, graph6: str, question: Question) -> bytes | None:
    query = f"SELECT CAST(archive AS BLOB) FROM certificates WHERE {witnesses.IS_WITNESS}"
    row = db.execute(query, witnesses.key_of(graph6, question)).fetchone()
    return row and bytes(row[0])


def witness_row(db: Database, graph6: str, question: Question) -> dict[str, Any]:
    return next(
        db.query(
            f"SELECT * FROM witnesses WHERE {witnesses.IS_WITNESS}",
            witnesses.key_of(graph6, question),
        )
    )


def witness_faults(db: Database, question: Question, found: Witness) -> Iterator[CutfairError]:
    """Where a witness's rows differ from what was found afresh."""
    row = witness_row(db, found.graph6, question)
    if (row["vertices"], row["edges"]) != (order_of(found.graph6), found.edges):
        yield CheckError("its numbers of vertices and edges are wrong")
    if (row["alpha"], row["alpha_value"]) not in (
        (None, None),
        witnesses.alpha_columns(found.alpha),
    ):
        yield CheckError(f"its best a is {found.alpha}, not {row['alpha']}")
    stored = db.execute("SELECT * FROM graphs WHERE graph6 = ?", [found.graph6]).fetchone()
    if stored != witnesses.graph_row(found.graph6):
        yield CheckError("its name or invariants are wrong")


def minimality_faults(
    db: Database, graph6: str, question: Question, found: Minimality
) -> Iterator[CutfairError]:
    row = witness_row(db, graph6, question)
    for column, kind in _FLAGS.items():
        truth = getattr(found, kind)
        if row[column] is not None and truth is None:
            yield IncompleteError(f"{column} is too large to check again")
        elif row[column] is not None and row[column] != truth:
            yield CheckError(f"{column} is {truth:d}, not {row[column]}")
