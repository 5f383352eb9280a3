"""Reading witnesses, with weights or without, and the records for a."""

import itertools
import json
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import cache
from typing import Any

from cutfair.catalog.database import Database
from cutfair.catalog.kinds.user_functions import Functions
from cutfair.catalog.selection import INVARIANTS, MINIMALITY, Clause, Selection
from cutfair.catalog.witness_rows import parse_key, read_archive
from cutfair.model.arguments import format_numbers
from cutfair.model.errors import InputError
from cutfair.model.goals import Goal
from cutfair.model.questions import Question
from cutfair.model.results import GraphResult
from cutfair.search.canonical import Key

NOTHING_STORED = "no such weighted witness is stored; that does not show that there is none"
_FIELDS = ("graph6", "goal", "agents", "vertices", "edges", "alpha")


@dataclass(frozen=True)
class StoredWitness(GraphResult):
    """A graph with no allocation among `agents` that meets `goal`.

    Each kind of minimality is None where it is not settled. `alpha` is the best factor for
    a-EF1 with the goal's efficiency notion, and None unless the goal is EF1.
    """

    graph6: str
    vertices: int
    edges: int
    agents: int
    goal: str
    name: str | None
    smallest: bool | None
    subgraph_minimal: bool | None
    induced_minimal: bool | None
    alpha: Fraction | None
    confirmed_by: tuple[str, ...]
    origin: str
    degrees: tuple[int, ...]
    min_degree: int
    max_degree: int
    chromatic_number: int
    twin_classes: int
    connected: bool
    bipartite: bool
    forest: bool
    triangle_free: bool
    planar: bool

    brief = "goal agents vertices edges name alpha minimality graph6"
    is_witness = True

    @property
    def key(self) -> Key:
        return Key(self.graph6)

    @property
    def minimality(self) -> str:
        """The strongest kind that holds, and the next one if that is not settled."""
        kinds = {
            "smallest": self.smallest,
            "subgraph-minimal": self.subgraph_minimal,
            "induced-minimal": self.induced_minimal,
        }
        if self.induced_minimal is None:
            return "not settled"
        strongest = next((kind for kind, holds in kinds.items() if holds), "not minimal")
        unsettled = [kind for kind, holds in kinds.items() if holds is None]
        return f"{strongest} ({unsettled[-1]}: not settled)" if unsettled else strongest


@dataclass(frozen=True)
class WeightedWitness(GraphResult):
    """A weighted graph with no allocation among `agents` that meets `goal`.

    `graph` is its canonical form, as text that is taken wherever a graph is. `graph6` has the bare
    edges, and `weights` each one's ends and weight. `alpha` is the best factor for a-EF1 with the
    goal's efficiency notion, and None unless the goal is EF1.
    """

    graph: str
    graph6: str
    weights: tuple[tuple[int, int, int], ...]
    vertices: int
    edges: int
    agents: int
    goal: str
    alpha: Fraction | None

    brief = "goal agents vertices edges alpha graph"
    is_witness = True

    @classmethod
    def from_row(cls, row: dict[str, Any]) -> "WeightedWitness":
        key = parse_key(row["graph6"], row["weights"])
        try:
            alpha = None if row["alpha"] is None else Fraction(row["alpha"])
            counts = int(row["vertices"]), int(row["edges"]), int(row["agents"])
        except (ArithmeticError, TypeError, ValueError):
            raise InputError(f"the row of the weighted graph {row['graph6']} is damaged") from None
        return cls(
            str(key), key.graph6, tuple(key.graph.weighted_edges), *counts, row["goal"], alpha
        )

    @property
    def key(self) -> Key:
        return Key(self.graph6, tuple(weight for _, _, weight in self.weights))

    @property
    def question(self) -> Question:
        return Question(self.agents, Goal.recorded(self.goal))


AnyWitness = StoredWitness | WeightedWitness


@dataclass(frozen=True)
class Record(GraphResult):
    """The least a found for a-EF1 with an efficiency notion (None for a-EF1 alone).

    No graph has a lower a in any (class, vertices) of `least_among`, nor on up to `least_up_to`
    vertices; that is None if not even the smallest graphs were all searched.
    """

    agents: int
    efficiency: str | None
    alpha: Fraction
    graph6: str
    name: str | None
    vertices: int
    edges: int
    goal: str
    least_up_to: int | None
    least_among: tuple[tuple[str, tuple[int, ...]], ...]

    brief = "goal agents alpha vertices edges name graph6"
    is_witness = True

    @property
    def question(self) -> str:
        return f"{'+'.join(filter(None, ('a-EF1', self.efficiency)))} with {self.agents} agents"

    @property
    def range_text(self) -> str:
        parts = [
            f"{'all graphs' if name == 'all' else f'class {name}'} on {format_numbers(sizes)}"
            for name, sizes in self.least_among
        ]
        return "; ".join(f"{part} vertices" for part in parts) or "no complete search"


_NAMES = [field.name for field in fields(StoredWitness)]
_SELECTED = ", ".join(f"{'g' if name in INVARIANTS else 'w'}.{name}" for name in _NAMES)
_TRUTH = {None: None, 0: False, 1: True}
_fraction = cache(Fraction)
_SERIALS = itertools.count()
_MAY_BE_UNRECORDED = re.compile(r"w\.(alpha_value|smallest|\w+_minimal) ")


def _witness(row: tuple[Any, ...]) -> StoredWitness:
    *head, smallest, subgraph, induced, alpha, engines, origin, degrees = row[:13]
    return StoredWitness(  # type: ignore[call-arg]
        *head,
        *(_TRUTH[smallest], _TRUTH[subgraph], _TRUTH[induced], alpha and _fraction(alpha)),
        *(tuple(filter(None, engines.split(","))), origin, tuple(json.loads(degrees))),
        *row[13:17],
        *map(bool, row[17:]),
    )


def _class_clause(db: Database, selection: Selection) -> Clause:
    """For a class that no column settles. It is tested here, since SQLite would hide an error."""
    candidates = replace(selection, order=("1",), limit=None)
    graphs = _matching(db, candidates, list(selection.clauses()), "DISTINCT w.graph6")
    members = set(selection.graph_class.members(graph6 for (graph6,) in graphs))
    # Each query gets a new name: SQLite cannot replace a function that an open query uses.
    name = f"is_member_{next(_SERIALS)}"
    db.conn.create_function(name, 1, members.__contains__, deterministic=True)
    return f"{name}(w.graph6)", ()


def _tables(selection: Selection, where_and_order: str, columns: str) -> str:
    """The quickest join of `witnesses w` and `graphs g` for a query with these parts."""
    if not re.search(r"\bg\.", f"{where_and_order} {columns}"):
        return "witnesses w"
    is_narrow = selection.minimal or "w.graph6 =" in where_and_order
    if is_narrow or not re.search(r"\bg\.", where_and_order):
        return "witnesses w CROSS JOIN graphs g ON g.graph6 = w.graph6"
    # Both tables lie in graph6 order, so one pass beats an index that jumps about in them.
    return "graphs g CROSS JOIN witnesses w ON w.graph6 = g.graph6"


def _rows(db: Database, selection: Selection, columns: str) -> Iterator[tuple[Any, ...]]:
    clauses = list(selection.clauses())
    if not selection.has_class_in_columns:
        clauses.append(_class_clause(db, selection))
    return _matching(db, selection, clauses, columns)


def _matching(
    db: Database, selection: Selection, clauses: list[Clause], columns: str
) -> Iterator[tuple[Any, ...]]:
    where = " AND ".join(text for text, _ in clauses) or "1"
    order = f"ORDER BY {', '.join(selection.order)}"
    where_and_order = f"WHERE {where} {order}"
    if selection.limit:
        # Sort and cut the keys alone, and read the other columns only for the rows that stay.
        keys = "w.graph6, w.agents, w.goal"
        tables, limit = _tables(selection, where_and_order, keys), min(selection.limit, 2**62)
        query = (
            f"SELECT {columns} FROM (SELECT {keys} FROM {tables} {where_and_order} LIMIT {limit}) "
            "CROSS JOIN witnesses w USING (graph6, agents, goal) "
            f"CROSS JOIN graphs g ON g.graph6 = w.graph6 {order}"
        )
    else:
        tables = _tables(selection, where_and_order, columns)
        query = f"SELECT {columns} FROM {tables} {where_and_order}"
    return iter(db.execute(query, [value for _, values in clauses for value in values]))


def read_witnesses(db: Database, selection: Selection) -> Iterator[StoredWitness]:
    return map(_witness, _rows(db, selection, _SELECTED))


def read_graph6(db: Database, selection: Selection) -> Iterator[str]:
    """The selected graphs, each once even if it is a witness for several questions."""
    seen: set[str] = set()
    for (graph6,) in _rows(db, replace(selection, limit=None), "w.graph6"):
        if graph6 not in seen:
            seen.add(graph6)
            yield graph6
            if len(seen) == selection.limit:
                return


def witnesses_of(db: Database, graph6: str, selection: Selection) -> list[StoredWitness]:
    """The rows of one graph, given in canonical form."""
    conditions = (*selection.conditions, ("w.graph6 = ?", (graph6,)))
    return list(read_witnesses(db, replace(selection, conditions=conditions)))


def count_witnesses(db: Database, selection: Selection) -> int:
    return int(next(_rows(db, replace(selection, limit=None), "count(*)"))[0])


def count_unsettled(db: Database, selection: Selection) -> int:
    """The witnesses that the selection leaves out only because their minimality is open."""
    if selection.minimal is None:
        return 0
    column = MINIMALITY[selection.minimal]
    total = 0
    for induced in ("1", "NULL"):
        is_open = (f"w.induced_minimal IS {induced} AND w.{column} IS NULL", ())
        rest = replace(selection, minimal=None, conditions=(*selection.conditions, is_open))
        total += count_witnesses(db, rest)
    return total


def count_unrecorded(db: Database, selection: Selection) -> int:
    """The witnesses that are left out only because a condition asks for what their rows lack."""
    nullable = [clause for clause in selection.conditions if _MAY_BE_UNRECORDED.match(clause[0])]
    if not nullable:
        return 0
    others = [clause for clause in selection.conditions if clause not in nullable]
    values = tuple(value for _, given in nullable for value in given)
    is_open = f"({' AND '.join(text for text, _ in nullable)}) IS NULL", values
    return count_witnesses(db, replace(selection, conditions=(*others, is_open)))


def count_by_size(db: Database) -> dict[tuple[str, int, int], int]:
    """The stored witnesses for each goal, number of agents and number of vertices."""
    query = "SELECT goal, agents, vertices, count(*) FROM witnesses GROUP BY 1, 2, 3"
    return {(goal, agents, vertices): count for goal, agents, vertices, count in db.execute(query)}


def goals_by_size(db: Database, goal_of: Callable[[str], Goal]) -> dict[Any, list[Goal]]:
    """By (agents, vertices). A goal that cannot be read is left to the audit of its witness."""
    goals = defaultdict(list)
    for name, agents, vertices in count_by_size(db):
        with suppress(InputError):
            goals[agents, vertices].append(goal_of(name))
    return goals


def archive_of(db: Database, witness: AnyWitness) -> bytes | None:
    """The stored certificate, as a zip file."""
    return read_archive(db, witness.key, Question(witness.agents, Goal.recorded(witness.goal)))


def select_records(db: Database, selection: Selection) -> list[Record]:
    """An EF1 goal selects the record of its efficiency notion."""
    notions = {goal.efficiency for goal in map(Goal.recorded, selection.goals or ()) if goal.is_ef1}
    ranges: dict[tuple[int, str], dict[str, list[int]]] = {}
    for agents, efficiency, name, vertices in db.execute(
        "SELECT agents, efficiency, class, vertices FROM record_ranges"
    ):
        ranges.setdefault((agents, efficiency), {}).setdefault(name, []).append(vertices)
    records = []
    for row in db.query(
        "SELECT least_alphas.*, goal FROM least_alphas JOIN records USING (agents, efficiency) "
        "ORDER BY efficiency, agents"
    ):
        among = ranges.get((row["agents"], row["efficiency"]), {})
        row["alpha"] = Fraction(row["alpha"])
        row["efficiency"] = None if row["efficiency"] == "none" else row["efficiency"]
        has_goal = selection.goals is None or row["efficiency"] in notions
        if has_goal and (selection.agents is None or row["agents"] in selection.agents):
            records.append(Record(**row, least_among=_beyond_all_graphs(among)))
    return records


def _beyond_all_graphs(among: dict[str, list[int]]) -> tuple[tuple[str, tuple[int, ...]], ...]:
    """The sizes for all graphs first; for a class, only the sizes that add to those."""
    everything = among.get("all", [])
    extra = [
        (name, tuple(size for size in sizes if size not in everything))
        for name, sizes in among.items()
    ]
    return tuple(entry for entry in [("all", tuple(everything)), *extra] if entry[1])


_OTHER_COLUMN = re.compile(rf"\b[wg]\.(?!{'|'.join(_FIELDS)})")


def read_weighted(
    db: Database, selection: Selection, key: Key | None = None
) -> list[WeightedWitness]:
    """The selected witnesses with weights; given a canonical `key`, only those of that graph."""
    clauses = list(selection.clauses())
    where = " AND ".join(text for text, _ in clauses) or "1"
    where_and_order = f"WHERE {where} ORDER BY {', '.join(selection.order)}"
    if selection.names_a_class or _OTHER_COLUMN.search(where_and_order):
        raise InputError(
            f"weighted witnesses have no class or minimality: choose by {', '.join(_FIELDS)}"
        )
    parameters = [value for _, values in clauses for value in values]
    rows = db.query(f"SELECT * FROM weighted_witnesses w {where_and_order}, w.weights", parameters)
    found = map(WeightedWitness.from_row, rows)
    return [witness for witness in found if key in (None, witness.key)][: selection.limit]


def weighted_records(db: Database, selection: Selection) -> list[WeightedWitness]:
    """The least a for each efficiency notion and number of agents; of several, the smallest graph.

    An EF1 goal selects the record of its efficiency notion.
    """
    stored = read_weighted(db, Selection(agents=selection.agents))
    rated = [row for row in stored if row.alpha is not None]
    holders: dict[tuple[str, int], WeightedWitness] = {}
    for row in sorted(
        rated, key=lambda row: (row.alpha, row.vertices, row.edges, sum(row.key.weights or ()))
    ):
        holders.setdefault((str(row.question.goal.efficiency), row.agents), row)
    asked = {str(goal.efficiency) for goal in selection.asked if goal.is_ef1}
    return [holders[place] for place in sorted(holders) if place[0] in asked or not selection.asked]


def read_group(db: Database, group: tuple[str, int, int]) -> dict[str, tuple[Any, Any]]:
    """`induced_minimal` and `alpha` of each stored witness of one goal, agents and vertices."""
    rows = db.execute(
        "SELECT graph6, induced_minimal, alpha FROM witnesses "
        "WHERE goal = ? AND agents = ? AND vertices = ?",
        group,
    )
    return {graph6: (minimal, alpha) for graph6, minimal, alpha in rows}


def stored_questions(db: Database) -> list[Question]:
    rows = db.execute("SELECT DISTINCT goal, agents FROM witnesses")
    functions = Functions(db)
    return [Question(agents, functions.goal(goal)) for goal, agents in rows]
