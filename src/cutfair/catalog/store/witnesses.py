"""Storing witnesses, with their graphs, certificates and records."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, Literal

from cutfair.catalog.store.database import Database, transaction
from cutfair.model.goals import Goal
from cutfair.model.graph6 import order_of
from cutfair.model.questions import Question, Witness
from cutfair.search.canonical import invariants

Origin = Literal["search", "hunt", "confirm", "prove"]

IS_WITNESS = "graph6 = ? AND agents = ? AND goal = ?"

_ALL_ENGINES = "confirmed_by || excluded.confirmed_by"
# What two rows for one witness know, together, in either order. Of the origins, search is last.
COMBINE_WITNESSES = f"""
ON CONFLICT (graph6, agents, goal) DO UPDATE SET
    smallest = coalesce(smallest, excluded.smallest),
    induced_minimal = coalesce(induced_minimal, excluded.induced_minimal),
    subgraph_minimal = coalesce(subgraph_minimal, excluded.subgraph_minimal),
    alpha = coalesce(alpha, excluded.alpha),
    alpha_value = coalesce(alpha_value, excluded.alpha_value),
    confirmed_by = ltrim(
        CASE WHEN instr({_ALL_ENGINES}, 'brute') THEN ',brute' ELSE '' END
        || CASE WHEN instr({_ALL_ENGINES}, 'native') THEN ',native' ELSE '' END
        || CASE WHEN instr({_ALL_ENGINES}, 'sat') THEN ',sat' ELSE '' END, ','),
    origin = min(origin, excluded.origin)
"""


def key_of(graph6: str, question: Question) -> tuple[str, int, str]:
    """The parameters of `IS_WITNESS`."""
    return graph6, question.agents, str(question.goal)


def efficiency_name(goal: Goal) -> str:
    return str((goal.fits_chains and goal.efficiency) or "none")


def factor_of(goal: Goal) -> float | None:
    return float(goal.alpha) if goal.is_ef1 else None


def add_archive(db: Database, graph6: str, question: Question, archive: bytes) -> None:
    key = key_of(graph6, question)
    with transaction(db):
        db.execute("INSERT OR REPLACE INTO certificates VALUES (?, ?, ?, ?)", [*key, archive])
        db.execute(
            "UPDATE witnesses SET confirmed_by = ltrim(confirmed_by || ',sat', ',') "
            f"WHERE {IS_WITNESS} AND NOT instr(confirmed_by, 'sat')",
            key,
        )


def insert_witnesses(
    db: Database, question: Question, witnesses: Sequence[Witness], engines: str, origin: Origin
) -> None:
    """Add rows to `graphs` and `witnesses`, inside the caller's transaction."""
    goal = str(question.goal)
    known = "SELECT 1 FROM graphs WHERE graph6 = ?"
    fresh = {one.graph6 for one in witnesses if not db.conn.execute(known, [one.graph6]).fetchone()}
    db.conn.executemany(f"INSERT INTO graphs VALUES ({'?, ' * 13}?)", map(graph_row, sorted(fresh)))

    def row(witness: Witness) -> tuple[object, ...]:
        # What is not induced-minimal is minimal in no sense; the rest is settled later.
        stronger = False if witness.induced_minimal is False else None
        return (
            *(witness.graph6, question.agents, goal, order_of(witness.graph6), witness.edges),
            *(stronger, witness.induced_minimal, stronger, *alpha_columns(witness.alpha)),
            *(witness.engine or engines, origin),
        )

    db.conn.executemany(
        f"INSERT INTO witnesses VALUES ({'?, ' * 11}?) {COMBINE_WITNESSES}", map(row, witnesses)
    )


def alpha_columns(alpha: Fraction | None) -> tuple[str | None, float | None]:
    """Exact, for people; and as a number, for sorting."""
    return (None, None) if alpha is None else (str(alpha), float(alpha))


def graph_row(graph6: str) -> tuple[object, ...]:
    facts = invariants(graph6)
    return (
        *(graph6, facts.name, facts.vertices, facts.edges, str(list(facts.degrees))),
        *(facts.min_degree, facts.max_degree, facts.connected, facts.bipartite, facts.forest),
        *(facts.triangle_free, facts.planar, facts.chromatic_number, facts.twin_classes),
    )


def record_rank(db: Database, agents: int, efficiency: str) -> tuple[Any, ...] | None:
    """Of two records, the one with the lower rank stands."""
    row = db.execute(
        "SELECT alpha_value, vertices, edges, graph6, goal FROM records JOIN graphs USING (graph6) "
        "WHERE agents = ? AND efficiency = ?",
        [agents, efficiency],
    ).fetchone()
    return row and tuple(row)


def offer_record(
    db: Database, question: Question, witness: Witness, engines: str = "", origin: Origin = "search"
) -> None:
    """Make the witness the record if it beats the present one; it is stored even past the cap."""
    if witness.alpha is None:
        return
    agents, goal, efficiency = question.agents, str(question.goal), efficiency_name(question.goal)
    holder = record_rank(db, agents, efficiency)
    rank = (float(witness.alpha), order_of(witness.graph6), witness.edges, witness.graph6, goal)
    if holder is not None and holder < rank:
        return
    insert_witnesses(db, question, [witness], engines, origin)
    db.execute(
        "INSERT OR REPLACE INTO records VALUES (?, ?, ?, ?, ?, ?)",
        [agents, efficiency, *alpha_columns(witness.alpha), witness.graph6, goal],
    )
    if holder is not None:
        evict_unclaimed(db, [(holder[3], agents, holder[4])])


def evict_unclaimed(db: Database, keys: Sequence[tuple[str, int, str]]) -> None:
    """Delete those of the witnesses that nothing keeps, and graphs that are then of no use."""
    db.conn.executemany(
        """DELETE FROM witnesses
        WHERE graph6 = ?1 AND agents = ?2 AND goal = ?3
        AND origin = 'search' AND induced_minimal = 0
        AND NOT EXISTS (SELECT 1 FROM findings CROSS JOIN sweeps ON id = sweep
            WHERE graph6 = ?1 AND agents = ?2 AND goal = ?3)
        AND NOT EXISTS (SELECT 1 FROM records WHERE graph6 = ?1 AND agents = ?2 AND goal = ?3)
        AND NOT EXISTS (SELECT 1 FROM certificates WHERE graph6 = ?1 AND agents = ?2 AND goal = ?3)
        """,
        keys,
    )
    db.conn.executemany(
        "DELETE FROM graphs WHERE graph6 = ?1 "
        "AND NOT EXISTS (SELECT 1 FROM witnesses WHERE graph6 = ?1) "
        "AND NOT EXISTS (SELECT 1 FROM findings WHERE graph6 = ?1)",
        [key[:1] for key in keys],
    )
