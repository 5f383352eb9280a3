"""Which witnesses lack their minimality or a certificate, and what was found or tried for them."""

import re
from collections.abc import Mapping
from datetime import UTC, datetime

from cutfair import __version__
from cutfair.catalog.store.database import Database, transaction
from cutfair.catalog.store.witnesses import IS_WITNESS, evict_unclaimed, key_of
from cutfair.model.questions import Minimality, Question, Witness

# A row of `runs`, written as a shell comment since it is no command.
_FAILED_ATTEMPT = re.compile(r"# left open, given (\d+(?:\.\d+)?(?:e[-+]\d+)?|inf) s: (.*)")
_OF_QUESTION = "agents = ? AND goal = ?"
# Spelt as two searches of the index, which SQLite would not use for IS NOT 0.
_MAY_BE_MINIMAL = " UNION ALL ".join(
    "SELECT graph6, edges, induced_minimal, smallest IS NULL OR subgraph_minimal IS NULL "
    f"FROM witnesses WHERE induced_minimal IS {value} AND agents = ?1 AND goal = ?2"
    for value in ("1", "NULL")
)


def store_minimality(db: Database, question: Question, found: Mapping[str, Minimality]) -> None:
    agents, goal = question.agents, str(question.goal)
    db.conn.executemany(
        "UPDATE witnesses SET smallest = coalesce(smallest, ?), "
        "induced_minimal = coalesce(induced_minimal, ?), "
        f"subgraph_minimal = coalesce(subgraph_minimal, ?) WHERE {IS_WITNESS}",
        (
            (flags.smallest, flags.induced, flags.subgraph, graph6, agents, goal)
            for graph6, flags in found.items()
        ),
    )


def read_minimal(
    db: Database, question: Question
) -> tuple[tuple[Witness, ...], tuple[Witness, ...]]:
    """The witnesses that may be minimal: those with a flag still open and, if any, the others."""
    settled: list[Witness] = []
    pending: list[Witness] = []
    rows = db.execute(_MAY_BE_MINIMAL, [question.agents, str(question.goal)]).fetchall()
    if not any(row[-1] for row in rows):
        return (), ()
    for graph6, edges, induced, is_pending in rows:
        witness = Witness(graph6, edges, None if induced is None else True, None)
        (pending if is_pending else settled).append(witness)
    return tuple(pending), tuple(settled)


def uncertified(db: Database, question: Question) -> list[str]:
    """The subgraph-minimal witnesses that have no certificate, from the smallest up."""
    rows = db.execute(
        "SELECT graph6 FROM witnesses LEFT JOIN certificates USING (graph6, agents, goal) "
        f"WHERE induced_minimal = 1 AND {_OF_QUESTION} AND subgraph_minimal = 1 "
        "AND certificates.rowid IS NULL ORDER BY vertices, edges, graph6",
        [question.agents, str(question.goal)],
    )
    return [graph6 for (graph6,) in rows]


def note_failed_attempt(db: Database, subject: str, seconds: float) -> None:
    now = datetime.now(UTC).isoformat(timespec="milliseconds")
    with transaction(db):
        db.execute(
            "INSERT INTO runs VALUES (NULL, ?, ?, ?, ?, NULL, 'incomplete')",
            [f"# left open, given {float(seconds)} s: {subject}", __version__, now, now],
        )


def failed_attempts(db: Database) -> dict[str, float]:
    """For each subject, the most seconds that this version was given for it in vain."""
    longest: dict[str, float] = {}
    for (command,) in db.execute("SELECT command FROM runs WHERE version = ?", [__version__]):
        if match := _FAILED_ATTEMPT.fullmatch(str(command)):
            longest[match[2]] = max(float(match[1]), longest.get(match[2], 0))
    return longest


def withdraw(db: Database, graph6: str, question: Question) -> str:
    """Take out a graph that has an allocation after all, and all that rested on it."""
    key = key_of(graph6, question)
    with transaction(db):
        row = db.execute(f"SELECT confirmed_by FROM witnesses WHERE {IS_WITNESS}", key).fetchone()
        dispute = (
            f"the engines disagree on the graph {graph6} for {question.goal} and "
            f"{question.agents} agents: sat finds an allocation, "
            f"and {row[0] if row else 'the search'} found none"
        )
        finders = (
            "SELECT id FROM findings JOIN sweeps ON id = sweep "
            "WHERE graph6 = ?1 AND agents = ?2 AND goal = ?3"
        )
        db.execute(f"UPDATE sweeps SET dispute = ?4 WHERE id IN ({finders})", [*key, dispute])
        db.execute(f"DELETE FROM findings WHERE graph6 = ?1 AND sweep IN ({finders})", key)
        for table in ("records", "certificates", "witnesses"):
            db.execute(f"DELETE FROM {table} WHERE {IS_WITNESS}", key)
        evict_unclaimed(db, [key])
        db.execute(
            "UPDATE witnesses SET smallest = NULL, subgraph_minimal = NULL "
            f"WHERE induced_minimal IS NOT 0 AND {_OF_QUESTION}",
            key[1:],
        )
    return dispute
