"""What the counts of some cells say of another.

A witness for a goal is one for every goal that implies it, in every class that holds the graph.
So a weaker goal or a narrower class bounds a count from below, and a stronger goal or a wider
class from above. A stream may repeat graphs, and so bounds nothing. Nor does a cell that is
disputed, or that contradicts another.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import permutations, product
from typing import NamedTuple

from cutfair.catalog.query.census import Cell, read_cells
from cutfair.catalog.query.selection import Selection
from cutfair.catalog.query.witnesses import count_by_size
from cutfair.catalog.store.database import Database
from cutfair.model.goals import Goal
from cutfair.search.sources.classes import GraphClass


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
        return self.is_exact and all(one.certified for one in (self.lower, self.upper) if one)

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
        self.implies = cache(lambda one, other: goal_of(one).implies(goal_of(other)))
        self._includes = cache(lambda one, other: class_of(one).includes(class_of(other)))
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
            one
            for whole, part in permutations(counts, 2)
            if whole.complete
            and whole.witnesses < part.witnesses
            and self._holds(whole.place, part.place)
            for one in (whole, part)
        }
        return [one for one in counts if one not in doubtful]

    def _among(self, counts: list[Count], place: Place) -> Bounds:
        """Of equal counts a certified one is best, then the place's own."""
        counts = sorted(
            counts,
            key=lambda one: (not one.certified, one.place != place, one.place.goal != place.goal),
        )
        below = (one for one in counts if one.witnesses and self._holds(place, one.place))
        above = (one for one in counts if one.complete and self._holds(one.place, place))
        return Bounds(
            max(below, key=lambda one: one.witnesses, default=None),
            min(above, key=lambda one: one.witnesses, default=None),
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
        return [one for one in given if not any(o != one and self.implies(one, o) for o in given)]
