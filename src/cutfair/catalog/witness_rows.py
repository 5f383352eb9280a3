"""Storing and checking the rows of a witness: its graph, certificate, minimality and record.

A witness is a `Key`, with weights or without, and a question. Only those without weights have
invariants, minimality and a table of records.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from cutfair.catalog.database import Database, transaction
from cutfair.catalog.kinds import Row
from cutfair.catalog.selection import MINIMALITY
from cutfair.model.errors import CheckError, CutfairError, IncompleteError, InputError
from cutfair.model.goals import Goal
from cutfair.model.graph6 import order_of
from cutfair.model.questions import Minimality, Question, Witness
from cutfair.search.canonical import Key, invariants

Origin = Literal["search", "hunt", "confirm", "prove"]

_WITNESS_FACTS = (*MINIMALITY.values(), "alpha")
IS_WITNESS = "graph6 = ? AND agents = ? AND goal = ?"

_ALL_ENGINES = "confirmed_by || excluded.confirmed_by"
# Joins what two rows of one witness know, alike in either order. Any origin wins over 'search',
# which is last in the alphabet.
_ADD_WITNESS = f"""
INSERT INTO witnesses VALUES ({"?, " * 11}?)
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


class _Address(NamedTuple):
    """The tables of one witness, and the SQL condition that finds its row in each."""

    witnesses: str
    certificates: str
    condition: str
    values: tuple[object, ...]


def _address(key: Key, question: Question) -> _Address:
    """Witnesses with weights have tables of their own, which no count of the census reads."""
    values = key.graph6, question.agents, str(question.goal)
    if key.weights is None:
        return _Address("witnesses", "certificates", IS_WITNESS, values)
    condition, weights = f"{IS_WITNESS} AND weights = ?", ",".join(map(str, key.weights))
    return _Address("weighted_witnesses", "weighted_certificates", condition, (*values, weights))


def parse_key(graph6: str, weights: str | None) -> Key:
    """From a row's columns; `InputError` if its weights do not fit its graph."""
    if weights is None:
        return Key(graph6)
    with suppress(ArithmeticError, AttributeError, InputError, TypeError, ValueError):
        key = Key(graph6, tuple(map(int, weights.split(","))))
        if key.graph.is_weighted:
            return key
    raise InputError(f"the row of the weighted graph {graph6} is damaged")


def witness_row(db: Database, key: Key, question: Question) -> Row:
    """Empty if the witness is not stored."""
    address = _address(key, question)
    query = f"SELECT * FROM {address.witnesses} WHERE {address.condition}"
    return next(db.query(query, address.values), {})


def read_archive(db: Database, key: Key, question: Question) -> bytes | None:
    """The stored certificate, as a zip file."""
    address = _address(key, question)
    query = f"SELECT CAST(archive AS BLOB) FROM {address.certificates} WHERE {address.condition}"
    row = db.execute(query, address.values).fetchone()
    return row and bytes(row[0])


def efficiency_name(goal: Goal) -> str:
    return str((goal.fits_chains and goal.efficiency) or "none")


def factor_of(goal: Goal) -> float | None:
    return float(goal.alpha) if goal.is_ef1 else None


def add_archive(db: Database, key: Key, question: Question, archive: bytes) -> None:
    """Store a witness's certificate, in place of any earlier one."""
    address = _address(key, question)
    columns = "graph6, agents, goal, weights" if key.weights else "graph6, agents, goal"
    places = "?, " * len(address.values)
    insert = (
        f"INSERT OR REPLACE INTO {address.certificates} ({columns}, archive) VALUES ({places}?)"
    )
    with transaction(db):
        db.execute(insert, [*address.values, archive])
        if not key.weights:
            db.execute(
                "UPDATE witnesses SET confirmed_by = ltrim(confirmed_by || ',sat', ',') "
                f"WHERE {IS_WITNESS} AND NOT instr(confirmed_by, 'sat')",
                address.values,
            )


def insert_witnesses(
    db: Database, question: Question, witnesses: Sequence[Witness], engines: str, origin: Origin
) -> None:
    """Add rows to `graphs` and `witnesses`, inside the caller's transaction."""
    goal = str(question.goal)
    known = "SELECT 1 FROM graphs WHERE graph6 = ?"
    fresh = {
        witness.graph6
        for witness in witnesses
        if not db.conn.execute(known, [witness.graph6]).fetchone()
    }
    db.conn.executemany(f"INSERT INTO graphs VALUES ({'?, ' * 13}?)", map(graph_row, sorted(fresh)))

    def row(witness: Witness) -> tuple[object, ...]:
        # What is not induced-minimal is minimal in no sense; the rest is settled later.
        stronger = False if witness.induced_minimal is False else None
        return (
            *(witness.graph6, question.agents, goal, order_of(witness.graph6), witness.edges),
            *(stronger, witness.induced_minimal, stronger, *alpha_columns(witness.alpha)),
            *(witness.engine or engines, origin),
        )

    db.conn.executemany(_ADD_WITNESS, map(row, witnesses))


def merge_witnesses(into: Database, rows: Iterable[Sequence[Any]]) -> None:
    """Add rows of `witnesses`; `CheckError` if one contradicts the row that is there."""
    lookup = f"SELECT {', '.join(_WITNESS_FACTS)} FROM witnesses WHERE {IS_WITNESS}"
    for row in rows:
        graph6, agents, goal, _, _, *facts = row
        known = into.conn.execute(lookup, [graph6, agents, goal]).fetchone() or ()
        for fact, ours, theirs in zip(_WITNESS_FACTS, known, facts, strict=False):
            if None not in (ours, theirs) and ours != theirs:
                raise CheckError(
                    f"the catalogs disagree on the graph {graph6} for {goal} and {agents} agents: "
                    f"{fact} is {ours} against {theirs}"
                )
        into.conn.execute(_ADD_WITNESS, row)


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


def require_storable(goal: Goal) -> None:
    if not goal.has_encoding:
        raise InputError(
            f"a weighted witness is stored only with a certificate, and {goal} has no SAT encoding"
        )


def put_weighted_witness(
    db: Database, key: Key, question: Question, alpha: Fraction | None, archive: bytes
) -> None:
    """For a canonical key, on which the native engine and SAT agree."""
    found = Witness(key.graph6, len(key.graph.edges), None, alpha)
    facts = order_of(key.graph6), found.edges, *alpha_columns(alpha)
    with transaction(db):
        db.execute(
            "INSERT OR IGNORE INTO weighted_witnesses (graph6, agents, goal, weights, vertices, "
            "edges, alpha, alpha_value) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
            [*_address(key, question).values, *facts],
        )
        if fault := next(witness_faults(db, key, question, found), None):
            raise CheckError(f"two rows disagree on the graph {key}: {fault}")
        add_archive(db, key, question, archive)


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


def withdraw(db: Database, graph6: str, question: Question) -> str:
    """Take out a graph that has an allocation after all, and all that rested on it."""
    key = graph6, question.agents, str(question.goal)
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


def is_possible_alpha(goal: str, alpha: str, value: float | None) -> bool:
    """Whether a witness for the goal can have this best factor, in its two columns."""
    try:
        asked, factor = Goal.recorded(goal), Fraction(alpha)
    except (ArithmeticError, TypeError, ValueError):
        return False
    is_below = asked.is_ef1 and 0 <= factor < asked.alpha
    return is_below and alpha_columns(factor) == (alpha, value)


def alpha_faults(db: Database) -> Iterator[str]:
    """What is wrong in the best factors and their records, without deciding any graph."""
    for goal, alpha, value in db.execute("SELECT DISTINCT goal, alpha, alpha_value FROM witnesses"):
        if (alpha, value) != (None, None) and not is_possible_alpha(goal, alpha, value):
            yield f"a witness for {goal} cannot have the best a {alpha}, or {value} as a number"
    records = {(row["agents"], row["efficiency"]): row for row in db.query("SELECT * FROM records")}
    for (agents, efficiency), record in records.items():
        key = [record["graph6"], agents, record["goal"]]
        held = db.execute(f"SELECT alpha, alpha_value FROM witnesses WHERE {IS_WITNESS}", key)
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
        return efficiency_name(Goal.recorded(goal))
    except InputError:
        return None


def witness_keys(db: Database, *, weighted: bool) -> list[tuple[Any, ...]]:
    """The graph6, weights, agents and goal of each row, as they stand."""
    table, weights = ("weighted_witnesses", "weights") if weighted else ("witnesses", "NULL")
    query = f"SELECT graph6, {weights}, agents, goal FROM {table} ORDER BY 1, 3, 4, 2"
    return db.execute(query).fetchall()


def parse_witness(row: tuple[Any, ...], goal_of: Callable[[str], Goal]) -> tuple[Key, Question]:
    """For a row of `witness_keys`; `InputError` if cutfair would not have written it."""
    graph6, weights, agents, goal = row
    key, question = parse_key(str(graph6), weights), Question(agents, goal_of(goal))
    stated = (graph6, agents, goal) if weights is None else (graph6, agents, goal, weights)
    if stated != _address(key, question).values or not isinstance(agents, int):
        raise InputError("its graph, agents or goal are not written as cutfair writes them")
    if key.weights:
        require_storable(question.goal)
    return key, question


def witness_faults(
    db: Database, key: Key, question: Question, found: Witness
) -> Iterator[CutfairError]:
    """Where a witness's rows differ from what was found afresh."""
    row = witness_row(db, key, question)
    if (row["vertices"], row["edges"]) != (order_of(key.graph6), found.edges):
        yield CheckError("its numbers of vertices and edges are wrong")
    stated = row["alpha"], row["alpha_value"]
    # Only a witness without weights may be stored before its best a is known.
    if stated != alpha_columns(found.alpha) and (key.weights or stated != (None, None)):
        yield CheckError(f"its best a is {found.alpha}, not {row['alpha']}")
    if not key.weights:
        stored = db.execute("SELECT * FROM graphs WHERE graph6 = ?", [key.graph6]).fetchone()
        if stored != graph_row(key.graph6):
            yield CheckError("its name or invariants are wrong")


def minimality_faults(
    db: Database, graph6: str, question: Question, found: Minimality
) -> Iterator[CutfairError]:
    row = witness_row(db, Key(graph6), question)
    for kind, column in MINIMALITY.items():
        truth = getattr(found, kind)
        if row[column] is not None and truth is None:
            yield IncompleteError(f"{column} is too large to check again")
        elif row[column] is not None and row[column] != truth:
            yield CheckError(f"{column} is {truth:d}, not {row[column]}")
