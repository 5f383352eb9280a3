"""What the algorithms share: their free choices and steps, and the allocation they change."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, repeat
from random import Random
from typing import TypeVar

from cutfair.model.allocation import Allocation, from_owners
from cutfair.model.errors import CheckError, InputError
from cutfair.model.graph import Graph
from cutfair.model.limits import NEVER, Deadline

# With more agents, a list of them all for each vertex would take too much memory.
_MOST_AGENTS_IN_A_LIST = 24


Option = TypeVar("Option")

# A seeded run draws among this many, so that it stays fast on large graphs.
_MOST_OPTIONS_DRAWN = 64


class FaultError(CheckError):
    """A run went wrong. `kind` is `stuck`, `loop`, `output`, or the invariant that broke."""

    def __init__(self, kind: str, detail: str) -> None:
        super().__init__(kind, detail)
        self.kind, self.detail = kind, detail

    def __str__(self) -> str:
        return f"{self.kind}: {self.detail}"


class Chooser:
    """Takes the first option, and never asks for the others."""

    def pick(self, options: Iterable[Option]) -> Option | None:
        return next(iter(options), None)

    def pick_numbers(self, count: int, times: int) -> Sequence[int]:
        """The same as so many picks from `range(count)`, which has at least two."""
        return [0] * times


class RecordingChooser(Chooser):
    """Follows a script of option numbers; after it, draws by the seed or takes the first.

    `made` holds each real choice so far, with the number of its options.
    """

    def __init__(self, script: Sequence[int] = (), seed: int | str | None = None) -> None:
        self.script = script
        self.made: list[tuple[int, int]] = []
        self._chance = None if seed is None else Random(seed)

    def pick(self, options: Iterable[Option]) -> Option | None:
        offered = list(islice(options, _MOST_OPTIONS_DRAWN) if self._chance else options)
        if len(offered) < 2:
            return offered[0] if offered else None
        return offered[self._pick_number(len(offered))]

    def pick_numbers(self, count: int, times: int) -> Sequence[int]:
        if self._chance:
            count = min(count, _MOST_OPTIONS_DRAWN)
        scripted = self.script[len(self.made) : len(self.made) + times]
        if len(scripted) == times and max(scripted, default=0) < count:
            self.made += zip(scripted, repeat(count))
            return scripted
        return [self._pick_number(count) for _ in range(times)]

    def _pick_number(self, count: int) -> int:
        place = len(self.made)
        if place < len(self.script):
            number = self.script[place]
            if number >= count:
                raise InputError(f"choice {place + 1} has no option {number} on this input")
        else:
            number = self._chance.randrange(count) if self._chance else 0
        self.made.append((number, count))
        return number


class Observer:
    """Sees a run. `owners[v]` is the agent who holds v, or -1."""

    def moved(self, branch: str, vertices: Sequence[int], taker: int, owners: list[int]) -> None:
        """The branch has just given these vertices to the taker."""

    def reached(self, place: str, owners: list[int], state: Callable[[], Hashable]) -> None:
        """The run is at a named place, and `state()` is all that its future depends on."""


@dataclass
class Run:
    """`as_printed` leaves out the repairs."""

    chooser: Chooser = field(default_factory=Chooser)
    observer: Observer = field(default_factory=Observer)
    as_printed: bool = False
    deadline: Deadline = NEVER

    def choose(self, options: Iterable[Option], what: str) -> Option:
        """A choice that the paper takes to be possible."""
        chosen = self.chooser.pick(options)
        if chosen is None:
            raise FaultError("stuck", f"there is no {what}")
        return chosen


class Bag:
    """A set of vertices whose iteration resumes where the last one stopped.

    A search for a vertex with some property then never passes the same misfits again and again.
    """

    __slots__ = ("_cursor", "_items", "_places")

    def __init__(self) -> None:
        self._items: list[int] = []
        self._places: dict[int, int] = {}
        self._cursor = 0

    def __len__(self) -> int:
        return len(self._items)

    def __iter__(self) -> Iterator[int]:
        items = self._items
        size = len(items)
        start = self._cursor if self._cursor < size else 0
        for place in range(start, start + size):
            self._cursor = place = place % size
            yield items[place]

    def add(self, vertex: int) -> None:
        if vertex not in self._places:
            self._places[vertex] = len(self._items)
            self._items.append(vertex)

    def discard(self, vertex: int) -> None:
        place = self._places.pop(vertex, None)
        if place is not None and (last := self._items.pop()) != vertex:
            self._items[place], self._places[last] = last, place


class Board:
    """Starts from any complete allocation that the run chooses. No vertex may be isolated.

    `first` is the paper's agent 1, and `chores` holds the vertices whose gain in their own bundle
    is below `least_gain`.
    """

    def __init__(self, graph: Graph, agents: int, run: Run, *, least_gain: int) -> None:
        self.run, self.agents = run, range(agents)
        self._graph, self._least_gain, self._degrees = graph, least_gain, graph.degrees
        # A vertex is offered to the agents in turn, beginning with the one of its own number.
        turns = run.chooser.pick_numbers(agents, graph.order)
        self.owners = [(vertex + turn) % agents for vertex, turn in enumerate(turns)]
        self._around = _weights_towards_bundles(graph, self.owners, agents)
        self.chores = Bag()
        self.values = [0] * agents
        for vertex, owner in enumerate(self.owners):
            degree, inside = self._degrees[vertex], self._around[vertex][owner]
            self.values[owner] += degree - inside
            if degree - 2 * inside < least_gain:
                self.chores.add(vertex)
        # Much of a run only moves chores, so these two are made when they are first needed.
        self._bundles: list[Bag] = []
        self._gains: list[dict[int, int]] = []  # how often each occurs in each bundle
        self._start = self.owners.copy()
        self._pending_moves: list[tuple[int, int, int]] = []  # those not yet in `_bundles`
        self.first = 0
        self.reach("start")
        self.relabel()

    @property
    def bundles(self) -> list[Bag]:
        if not self._bundles:
            self._bundles = [Bag() for _ in self.agents]
            for vertex, owner in enumerate(self._start):
                self._bundles[owner].add(vertex)
        for vertex, giver, taker in self._pending_moves:
            self._bundles[giver].discard(vertex)
            self._bundles[taker].add(vertex)
        self._pending_moves.clear()
        return self._bundles

    def gain(self, vertex: int, agent: int) -> int:
        return self._degrees[vertex] - 2 * self._around[vertex][agent]

    def least_valued(self, besides: int | None = None) -> int:
        """The repair: agents keep their numbers, and a tie goes to the lower one."""
        if besides is None and not self.run.as_printed:
            return self.values.index(min(self.values))
        others = [agent for agent in self.agents if agent != besides]
        least = min(others, key=self.values.__getitem__)
        if not self.run.as_printed:
            return least
        return self.run.choose([k for k in others if self.values[k] == self.values[least]], "agent")

    def relabel(self) -> None:
        self.first = self.least_valued()

    def is_ef1_envied(self, agent: int) -> bool:
        """Whether agent 1 envies the bundle even without its best vertex."""
        excess = self.values[agent] - self.values[self.first]
        if excess <= 0:
            return False
        if not self._gains:
            self._gains = [{} for _ in self.agents]
            self._count_gains(self._graph.vertices, 1)
        return excess > max(self._gains[agent])

    def ef1_envied(self) -> list[int]:
        return list(filter(self.is_ef1_envied, self.agents))

    def goods_for_first(self, holders: Sequence[int]) -> Iterator[int]:
        degrees, around, first = self._degrees, self._around, self.first
        for holder in holders:
            for vertex in self.bundles[holder]:
                if degrees[vertex] > 2 * around[vertex][first]:
                    yield vertex

    def takers(self, vertex: int, besides: int | None) -> Iterator[int]:
        """The agents for whom the vertex is a good."""
        return (k for k in self.agents if k != besides and self.gain(vertex, k) > 0)

    def transfer(self, vertices: Sequence[int], taker: int, branch: str) -> None:
        self.run.deadline.check()
        for vertex in vertices:
            self._move(vertex, taker)
        self.run.observer.moved(branch, vertices, taker, self.owners)

    def reach(self, place: str, context: Hashable = None) -> None:
        self.run.observer.reached(place, self.owners, lambda: (*self.owners, self.first, context))

    def allocation(self) -> Allocation:
        return from_owners(self.owners, len(self.agents))

    def _move(self, vertex: int, taker: int) -> None:
        owners, giver = self.owners, self.owners[vertex]
        degrees, around = self._degrees, self._around
        self.values[giver] -= degrees[vertex] - 2 * around[vertex][giver]
        self.values[taker] += degrees[vertex] - 2 * around[vertex][taker]
        affected = [v for v in self._graph.neighbours[vertex] if owners[v] in (giver, taker)]
        affected.append(vertex)
        if self._gains:
            self._count_gains(affected, -1)
        for other, weight in self._graph.around(vertex):
            around[other][giver] -= weight
            around[other][taker] += weight
        owners[vertex] = taker
        self._pending_moves.append((vertex, giver, taker))
        if self._gains:
            self._count_gains(affected, 1)
        for other in affected:
            if degrees[other] - 2 * around[other][owners[other]] < self._least_gain:
                self.chores.add(other)
            else:
                self.chores.discard(other)

    def _count_gains(self, vertices: Iterable[int], change: int) -> None:
        for vertex in vertices:
            owner = self.owners[vertex]
            gains = self._gains[owner]
            gain = self._degrees[vertex] - 2 * self._around[vertex][owner]
            gains[gain] = gains.get(gain, 0) + change
            if not gains[gain]:
                del gains[gain]


def _weights_towards_bundles(
    graph: Graph, owners: list[int], agents: int
) -> Sequence[list[int] | Counter[int]]:
    """For each vertex and agent."""
    is_dense = agents <= _MOST_AGENTS_IN_A_LIST
    totals: list[list[int] | Counter[int]] = [
        [0] * agents if is_dense else Counter() for _ in owners
    ]
    for (u, v), weight in zip(graph.edges, graph.weights or repeat(1), strict=False):
        totals[u][owners[v]] += weight
        totals[v][owners[u]] += weight
    return totals
