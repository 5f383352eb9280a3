"""Reading weighted witnesses, and their records for a."""

import re
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from cutfair.catalog.query.selection import Selection
from cutfair.catalog.store.database import Database
from cutfair.catalog.store.weighted import IS_WEIGHTED_WITNESS, weighted_key_of
from cutfair.model.errors import InputError
from cutfair.model.goals import Goal
from cutfair.model.questions import Question
from cutfair.model.results import GraphResult
from cutfair.search.canonical import Key

NOTHING_STORED = "no such weighted witness is stored; that does not show that there is none"
_FIELDS = ("graph6", "goal", "agents", "vertices", "edges", "alpha")
_OTHER_COLUMN = re.compile(rf"\b[wg]\.(?!{'|'.join(_FIELDS)})")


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
        try:
            key = Key(row["graph6"], tuple(map(int, row["weights"].split(","))))
            edges = tuple(key.graph.weighted_edges)
            alpha = None if row["alpha"] is None else Fraction(row["alpha"])
            counts = int(row["vertices"]), int(row["edges"]), int(row["agents"])
        except (ArithmeticError, AttributeError, InputError, TypeError, ValueError):
            raise InputError(f"the row of the weighted graph {row['graph6']} is damaged") from None
        return cls(str(key), key.graph6, edges, *counts, row["goal"], alpha)

    @property
    def key(self) -> Key:
        return Key(self.graph6, tuple(weight for _, _, weight in self.weights))

    @property
    def question(self) -> Question:
        return Question(self.agents, Goal.recorded(self.goal))


def read_weighted(db: Database, selection: Selection) -> list[WeightedWitness]:
    clauses = list(selection.clauses())
    where = " AND ".join(text for text, _ in clauses) or "1"
    chooser = f"WHERE {where} ORDER BY {', '.join(selection.order)}"
    if selection.names_a_class or _OTHER_COLUMN.search(chooser):
        raise InputError(
            f"weighted witnesses have no class or minimality: choose by {', '.join(_FIELDS)}"
        )
    parameters = [value for _, values in clauses for value in values]
    rows = list(db.query(f"SELECT * FROM weighted_witnesses w {chooser}, w.weights", parameters))
    return list(map(WeightedWitness.from_row, rows[: selection.limit]))


def weighted_witnesses_of(db: Database, key: Key, selection: Selection) -> list[WeightedWitness]:
    """The rows of one graph, given in canonical form."""
    found = read_weighted(db, replace(selection, limit=None))
    return [one for one in found if one.key == key][: selection.limit]


def weighted_rows(db: Database) -> list[dict[str, Any]]:
    return list(db.query("SELECT * FROM weighted_witnesses ORDER BY 1, 2, 3, 4"))


def weighted_records(db: Database, selection: Selection) -> list[WeightedWitness]:
    """The least a for each efficiency notion and number of agents; of several, the smallest graph.

    An EF1 goal selects the record of its efficiency notion.
    """
    stored = read_weighted(db, Selection(agents=selection.agents))
    rated = [one for one in stored if one.alpha is not None]
    holders: dict[tuple[str, int], WeightedWitness] = {}
    for one in sorted(
        rated, key=lambda w: (w.alpha, w.vertices, w.edges, sum(w.key.weights or ()))
    ):
        holders.setdefault((str(one.question.goal.efficiency), one.agents), one)
    asked = {str(goal.efficiency) for goal in selection.asked if goal.is_ef1}
    return [holders[place] for place in sorted(holders) if place[0] in asked or not selection.asked]


def read_weighted_archive(db: Database, witness: WeightedWitness) -> bytes | None:
    """The stored certificate, as a zip file."""
    query = f"SELECT CAST(archive AS BLOB) FROM weighted_certificates WHERE {IS_WEIGHTED_WITNESS}"
    row = db.execute(query, weighted_key_of(witness.key, witness.question)).fetchone()
    return row and bytes(row[0])
