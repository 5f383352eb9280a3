"""Cells: the counts for one size, class and question, and what some cells say of another.

A witness for a goal is one for every goal that implies it, in every class that holds the graph.
So a weaker goal or a narrower class bounds a count from below, and a stronger goal or a wider
class from above. A stream may repeat graphs, and so bounds nothing. Nor does a cell that is
disputed, or that contradicts another.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from fractions import Fraction
from functools import cache
from itertools import permutations, product
from typing import Any, NamedTuple

from cutfair.catalog.database import Database
from cutfair.catalog.selection import Selection
from cutfair.catalog.witness_queries import count_by_size
from cutfair.model.errors import counted
from cutfair.model.goals import Goal
from cutfair.model.results import Result
from cutfair.search.sources.classes import GraphClass


@dataclass(frozen=True)
class Cell(Result):
    """The counts for one number of vertices, number of agents, goal and class.

    They hold for the whole class only if `complete`. `stored` of the `witnesses` are in the
    catalog, and `least_alpha` is the least among them all. `source` is `builtin`, `geng`,
    `stream:DIGEST` or `stream:DIGEST:NAME`. `dispute` says why the counts cannot be trusted, if a
    check has failed.

    `certified` means that `prove` has settled the count. It rests on `proofs` checked SAT proofs,
    one for each shard, on the verdicts of `candidates` graphs, and with `lemmas` on those about
    EF1. If they leave no shard, `proofs` is 0 and the count is `by_lemma`. Where no sweep has come
    as far, the `source` is `proof`, and `graphs` is 0 unless a formula counts the class.
    """

    vertices: int
    agents: int
    goal: str
    graph_class: str
    graphs: int
    witnesses: int
    unknown: int
    complete: bool
    stored: int
    least_alpha: Fraction | None
    shards_done: int
    shard_count: int
    source: str
    engine: str
    dispute: str | None
    certified: bool = field(default=False, compare=False)
    candidates: int | None = field(default=None, compare=False)
    proofs: int = field(default=0, compare=False)
    lemmas: bool = field(default=False, compare=False)

    brief = "goal agents vertices among graphs witnesses complete evidence least_alpha dispute"

    @property
    def by_lemma(self) -> bool:
        return self.certified and not self.proofs

    @property
    def evidence(self) -> str | None:
        """What a certified count rests on, in words."""
        if not self.certified:
            return None
        return evidence_in_words(self.proofs, Goal.recorded(self.goal), lemmas=self.lemmas)

    @property
    def trusted(self) -> tuple[str, ...]:
        """The user's functions that the count trusts."""
        return tuple(map(str, Goal.recorded(self.goal).functions))

    @property
    def from_stream(self) -> bool:
        return self.source.startswith("stream:")

    @property
    def among(self) -> str:
        """The class of graphs, and the stream if the counts are of that alone."""
        if self.from_stream:
            return f"{self.graph_class} in {self.source_in_words}"
        return self.graph_class

    @property
    def stream_name(self) -> str | None:
        """What the user called the stream."""
        return "".join(self.source.split(":", 2)[2:]) or None

    @property
    def source_in_words(self) -> str:
        name = self.stream_name
        return f"{name} ({self.source.removesuffix(f':{name}')})" if name else self.source


def evidence_in_words(proofs: int, goal: Goal, *, lemmas: bool) -> str:
    """What a certified count with so many SAT proofs rests on."""
    if not proofs:
        return "by lemma, with no SAT proof"
    shown = counted(proofs, "SAT proof")
    if goal.functions:
        return f"by {shown}, trusting {' and '.join(map(str, goal.functions))}"
    return f"by the lemmas and {shown}" if lemmas else f"by {shown}, without the lemmas on EF1"


def read_cells(db: Database, *, agents: Collection[int] | None = None) -> list[Cell]:
    """The cells by goal, agents and vertices; only those of these `agents`, if they are given."""
    best_last = db.query("SELECT * FROM proof_totals ORDER BY certified, -lemmas, shards_done")
    best_proofs = {_place(row): row for row in best_last}
    cells = []
    for row in db.query("SELECT * FROM census"):
        proof = None if row["source"].startswith("stream:") else best_proofs.get(_place(row))
        if proof:  # All its evidence is that of one proof, even if the cell shows a sweep.
            row |= {key: proof[key] for key in ("lemmas", "candidates")}
            row["proofs"] = proof["shards_done"]
        if proof and row["certified"]:
            row["stored"] = row["witnesses"]  # A proof keeps every witness, whatever a sweep's cap.
            if row["source"] == "proof":
                row |= {key: proof[key] for key in ("shards_done", "shard_count")}
        cells.append(cell_of(row))
    return [cell for cell in cells if agents is None or cell.agents in agents]


def _place(row: dict[str, Any]) -> tuple[object, ...]:
    return row["vertices"], row["agents"], row["goal"], row["class"]


def read_sweeps(db: Database) -> dict[int, Cell]:
    """Each sweep's own counts, by its id. A cell shows the best of its sweeps."""
    return {row["id"]: cell_of(row) for row in db.query("SELECT * FROM sweep_totals")}


def cell_of(row: dict[str, Any]) -> Cell:
    alpha = row["least_alpha"]
    row = row | {
        "graph_class": row["class"],
        "graphs": int(row["graphs"]),
        "certified": bool(row.get("certified")),
        "candidates": row.get("candidates"),
        "proofs": row.get("proofs", 0),
        "lemmas": bool(row.get("lemmas")),
        "complete": bool(row["complete"]),
        "least_alpha": alpha and Fraction(alpha),
    }
    return Cell(**{column.name: row[column.name] for column in fields(Cell)})


class Place(NamedTuple):
    """A cell, whether it was searched or not."""

    goal: str
    agents: int
    vertices: int
    graph_class: str = "all"

    @classmethod
    def of(cls, cell: Cell) -> "Place":
        return cls(cell.goal, cell.agents, cell.vertices, cell.graph_class)


@dataclass(frozen=True)
class Count:
    """The witnesses known in a place; all of them if it is `complete`."""

    place: Place
    witnesses: int
    complete: bool = False
    certified: bool = False
    by_lemma: bool = False

    def name_beside(self, place: Place) -> str:
        """Its goal, and its class if that is another."""
        goal, _, _, graph_class = self.place
        if graph_class == place.graph_class:
            return goal
        return f"{goal} on {'all graphs' if graph_class == 'all' else f'class {graph_class}'}"


@dataclass(frozen=True)
class Bounds:
    """The best counts on either side of a place. Its own count may be one of them, or both."""

    lower: Count | None
    upper: Count | None

    @property
    def at_least(self) -> int:
        return self.lower.witnesses if self.lower else 0

    @property
    def is_exact(self) -> bool:
        return self.upper is not None and self.upper.witnesses == self.at_least

    @property
    def is_zero(self) -> bool:
        return self.is_exact and not self.at_least

    @property
    def is_contradictory(self) -> bool:
        return self.upper is not None and self.upper.witnesses < self.at_least

    @property
    def is_certified(self) -> bool:
        return self.is_exact and all(count.certified for count in (self.lower, self.upper) if count)

    @property
    def is_by_lemma(self) -> bool:
        """Certified, with no SAT proof behind it."""
        return self.is_certified and self.upper is not None and self.upper.by_lemma


class Implications:
    """Among a catalog's cells, and its `stored` witnesses by goal, agents and vertices.

    `failing` has each goal and number of agents for which anything speaks of a witness.
    """

    def __init__(
        self, cells: Sequence[Cell], stored: Mapping[tuple[str, int, int], int] | None = None
    ) -> None:
        self.stored = stored or {}
        self.failing = {Place.of(cell)[:2] for cell in cells if cell.witnesses or cell.dispute}
        self.failing |= {key[:2] for key in self.stored}
        self._disputed = {Place.of(cell)[:3] for cell in cells if cell.dispute}
        listed = (cell for cell in cells if not cell.from_stream)
        counts = [
            Count(Place.of(cell), cell.witnesses, cell.complete, cell.certified, cell.by_lemma)
            for cell in listed
        ]
        counts += [Count(Place(*key), count) for key, count in self.stored.items()]
        self._counts: dict[tuple[int, int], list[Count]] = defaultdict(list)
        for count in counts:
            if not self.is_disputed(*count.place[:3]):
                self._counts[count.place.agents, count.place.vertices].append(count)
        goal_of, class_of = cache(Goal.recorded), cache(GraphClass.parse)
        self.implies = cache(lambda goal, other: goal_of(goal).implies(goal_of(other)))
        self._includes = cache(lambda wider, other: class_of(wider).includes(class_of(other)))
        self._sound = cache(self._uncontradicted)

    @classmethod
    def read(cls, db: Database) -> "Implications":
        return cls(read_cells(db), count_by_size(db))

    def is_disputed(self, goal: str, agents: int, vertices: int) -> bool:
        return (goal, agents, vertices) in self._disputed

    def bounds(self, place: Place) -> Bounds:
        if self.is_disputed(*place[:3]):
            return Bounds(None, None)
        size = place.agents, place.vertices
        counts, sound = self._counts.get(size, []), self._sound(size)
        bounds = self._among(counts, place)
        if bounds.is_contradictory or len(sound) == len(counts):
            return bounds
        return self._among(sound, place)

    def _uncontradicted(self, size: tuple[int, int]) -> list[Count]:
        counts = self._counts.get(size, [])
        doubtful = {
            count
            for whole, part in permutations(counts, 2)
            if whole.complete
            and whole.witnesses < part.witnesses
            and self._holds(whole.place, part.place)
            for count in (whole, part)
        }
        return [count for count in counts if count not in doubtful]

    def _among(self, counts: list[Count], place: Place) -> Bounds:
        """Of equal counts a certified one is best, then the place's own."""
        counts = sorted(
            counts,
            key=lambda count: (
                not count.certified,
                count.place != place,
                count.place.goal != place.goal,
            ),
        )
        below = (count for count in counts if count.witnesses and self._holds(place, count.place))
        above = (count for count in counts if count.complete and self._holds(count.place, place))
        return Bounds(
            max(below, key=lambda count: count.witnesses, default=None),
            min(above, key=lambda count: count.witnesses, default=None),
        )

    def _holds(self, whole: Place, part: Place) -> bool:
        """Whether every witness of the part is one of the whole."""
        return bool(
            self.implies(whole.goal, part.goal)
            and self._includes(whole.graph_class, part.graph_class)
        )

    def zeros(self, goals: Iterable[str], selection: Selection) -> Iterator[Place]:
        """The selected places of these goals in which no graph of the class is a witness."""
        for goal, (agents, vertices) in product(goals, sorted(self._counts)):
            place = Place(goal, agents, vertices, str(selection.graph_class))
            if selection.asks(goal, agents, vertices) and self.bounds(place).is_zero:
                yield place

    def weakest(self, goals: Iterable[str]) -> list[str]:
        """Those that imply no other of them."""
        given = list(dict.fromkeys(goals))
        return [
            goal
            for goal in given
            if not any(other != goal and self.implies(goal, other) for other in given)
        ]
