"""What follows a sweep: settling minimality, and having SAT confirm the minimal witnesses."""

from collections.abc import Iterable
from contextlib import closing

from cutfair.catalog.census import read_cells
from cutfair.catalog.database import Database, transaction
from cutfair.catalog.witnesses import IS_WITNESS, add_archive, evict_unclaimed, key_of
from cutfair.model.errors import CheckError
from cutfair.search.classes import GraphClass
from cutfair.search.executors import IN_PROCESS, Executor
from cutfair.search.jobs import Classification, Confirmation, Verdict, run_job
from cutfair.search.tasks import Question, Witness

_OF_QUESTION = "agents = ? AND goal = ?"
# Spelt as two searches of the index, which SQLite would not use for IS NOT 0.
_MAY_BE_MINIMAL = " UNION ALL ".join(
    "SELECT graph6, edges, induced_minimal, smallest IS NULL OR subgraph_minimal IS NULL "
    f"FROM witnesses WHERE induced_minimal IS {value} AND agents = ?1 AND goal = ?2"
    for value in ("1", "NULL")
)


def settle_minimality(
    db: Database, questions: Iterable[Question], executor: Executor = IN_PROCESS
) -> None:
    """Settle the three kinds of minimality for each stored witness that lacks one."""
    jobs = filter(None, (_classification(db, question) for question in questions))
    with closing(executor.run(run_job, jobs)) as results:
        for job, settled in results:
            with transaction(db):
                db.conn.executemany(
                    "UPDATE witnesses SET smallest = coalesce(smallest, ?), "
                    "induced_minimal = coalesce(induced_minimal, ?), "
                    f"subgraph_minimal = coalesce(subgraph_minimal, ?) WHERE {IS_WITNESS}",
                    (
                        (found.smallest, found.induced, found.subgraph, *key_of(key, job.question))
                        for key, found in settled.items()
                    ),
                )


def _classification(db: Database, question: Question) -> Classification | None:
    # The cells are read first: all witnesses of a cell are there before it is complete.
    cells = read_cells(db, agents=[question.agents], goals=[question.goal])
    settled: list[Witness] = []
    pending: list[Witness] = []
    for graph6, edges, induced, is_pending in db.execute(
        _MAY_BE_MINIMAL, [question.agents, str(question.goal)]
    ):
        witness = Witness(graph6, edges, None if induced is None else True, None)
        (pending if is_pending else settled).append(witness)
    if not pending:
        return None
    covered = [(c.vertices, GraphClass.parse(c.graph_class)) for c in cells if c.complete]
    return Classification(question, tuple(pending), tuple(settled), tuple(covered))


def certify_minimal(
    db: Database,
    questions: Iterable[Question],
    executor: Executor = IN_PROCESS,
    timeout: float | None = None,
) -> int:
    """Store a certificate for each subgraph-minimal witness; returns how many ran out of time."""
    jobs = [
        Confirmation(question, graph6, timeout)
        for question in questions
        for (graph6,) in db.execute(
            "SELECT graph6 FROM witnesses LEFT JOIN certificates USING (graph6, agents, goal) "
            f"WHERE induced_minimal = 1 AND {_OF_QUESTION} AND subgraph_minimal = 1 "
            "AND certificates.rowid IS NULL",
            [question.agents, str(question.goal)],
        )
    ]
    late = 0
    with closing(executor.run(run_job, jobs)) as results:
        for job, outcome in results:
            if outcome is Verdict.REFUTED:
                raise CheckError(_withdraw(db, job.graph6, job.question))
            if outcome is Verdict.OUT_OF_TIME:
                late += 1
            else:
                add_archive(db, job.graph6, job.question, outcome)
    return late


def _withdraw(db: Database, graph6: str, question: Question) -> str:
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
