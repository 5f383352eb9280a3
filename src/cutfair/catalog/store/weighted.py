"""Storing weighted witnesses. They have tables of their own, which no count of the census reads."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from cutfair.catalog.store.database import Database, transaction
from cutfair.catalog.store.witnesses import alpha_columns
from cutfair.model.errors import CheckError, InputError
from cutfair.model.goals import Goal
from cutfair.model.questions import Question
from cutfair.search.canonical import Key

IS_WEIGHTED_WITNESS = "(graph6, weights, agents, goal) = (?, ?, ?, ?)"


def require_storable(goal: Goal) -> None:
    if not goal.has_encoding:
        raise InputError(
            f"a weighted witness is stored only with a certificate, and {goal} has no SAT encoding"
        )


def weighted_key_of(key: Key, question: Question) -> tuple[str, str, int, str]:
    """The parameters of `IS_WEIGHTED_WITNESS`."""
    return key.graph6, ",".join(map(str, key.weights or ())), question.agents, str(question.goal)


def weighted_row(key: Key, question: Question, alpha: Fraction | None) -> tuple[object, ...]:
    graph = key.graph
    return *weighted_key_of(key, question), graph.order, len(graph.edges), *alpha_columns(alpha)


def put_weighted_witness(
    db: Database, key: Key, question: Question, alpha: Fraction | None, archive: bytes
) -> None:
    """For a canonical key, on which the native engine and SAT agree."""
    with transaction(db):
        _add_rows(db, [weighted_row(key, question, alpha)])
        put_weighted_archive(db, key, question, archive)


def put_weighted_archive(db: Database, key: Key, question: Question, archive: bytes) -> None:
    with transaction(db):
        db.execute(
            "INSERT OR REPLACE INTO weighted_certificates VALUES (?, ?, ?, ?, ?)",
            [*weighted_key_of(key, question), archive],
        )


def merge_weighted(into: Database, source: Database) -> None:
    """The witnesses, without their certificates; `CheckError` if the two disagree on one."""
    _add_rows(into, source.execute("SELECT * FROM weighted_witnesses"))


def _add_rows(db: Database, rows: Iterable[Sequence[Any]]) -> None:
    for row in rows:
        db.execute(f"INSERT OR IGNORE INTO weighted_witnesses VALUES ({'?, ' * 7}?)", row)
        query = f"SELECT * FROM weighted_witnesses WHERE {IS_WEIGHTED_WITNESS}"
        if (known := db.execute(query, row[:4]).fetchone()) != tuple(row):
            graph6, weights, agents, goal, *facts = row
            raise CheckError(
                f"two rows disagree on the graph {graph6} with weights {weights} for {goal} and "
                f"{agents} agents: its size and best a are {list(known[4:])} against {facts}"
            )
