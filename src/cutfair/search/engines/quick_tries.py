"""What is tried before an exact engine: local search, and for EF a counting argument."""

from collections.abc import Iterator, Sequence
from random import Random

from cutfair.model.allocation import Allocation, from_owners
from cutfair.model.graph import Graph
from cutfair.model.limits import Deadline
from cutfair.model.notions import WTS, Notion

_CHANCE_OF_A_SETBACK = 0.3


def peel(graph: Graph, agents: int) -> tuple[list[int], list[int]]:
    """The core of `agents` neighbours or more, and the other vertices in the order that they fall.

    Put back in reverse, each of those finds a bundle without a neighbour. So the core alone
    decides the greatest welfare.
    """
    degree = list(map(len, graph.neighbours))
    fallen = [vertex for vertex in graph.vertices if degree[vertex] < agents]
    for vertex in fallen:
        for neighbour in graph.neighbours[vertex]:
            degree[neighbour] -= 1
            if degree[neighbour] == agents - 1:
                fallen.append(neighbour)
    return [vertex for vertex in graph.vertices if degree[vertex] >= agents], fallen


class Climber:
    """An allocation whose welfare never falls, and whose values are evened out."""

    def __init__(self, graph: Graph, agents: int, start: Allocation = ()) -> None:
        """The vertices that `start` leaves out are placed greedily, the core first."""
        self._graph, self._agents, self._chance = graph, range(agents), Random(0)
        self._owners = [-1] * graph.order
        self._around = [[0] * agents for _ in graph.vertices]  # the weight towards each bundle
        self._values = [0] * agents
        self._sizes = [0] * agents
        for agent, bundle in enumerate(start):
            for vertex in bundle:
                self._move(vertex, agent)
        core, fallen = peel(graph, agents)
        for vertex in [*sorted(core, key=graph.degree, reverse=True), *reversed(fallen)]:
            if self._owners[vertex] < 0:
                self._move(vertex, self._best_bundle(vertex))
        for agent in self._agents:
            if not self._sizes[agent]:
                self._move(next(v for v in graph.vertices if not self._is_alone(v)), agent)

    @property
    def allocation(self) -> Allocation:
        return from_owners(self._owners, len(self._agents))

    def rounds(self, count: int, deadline: Deadline) -> Iterator[Allocation]:
        """The start, and the allocation after each sweep over the vertices."""
        yield self.allocation
        for number in range(count):
            for vertex in self._chance.sample(self._graph.vertices, self._graph.order):
                deadline.check()
                self._improve(vertex, shake=number % 3 == 2)
            yield self.allocation

    def level(self, target: int, least_gain: float, steps: int, deadline: Deadline) -> Allocation:
        """Random moves towards values that all equal `target`, which may cost welfare.

        No move takes a gain below `least_gain`.
        """
        chance, values = self._chance, self._values
        mean_weight = self._graph.total_weight / len(self._graph.edges) if target else 1
        for _ in range(steps):
            deadline.check()
            vertex, taker = chance.choice(self._graph.vertices), chance.choice(self._agents)
            giver = self._owners[vertex]
            if taker == giver or self._is_alone(vertex):
                continue
            shifts = {giver: -self._gain(vertex, giver), taker: self._gain(vertex, taker)}
            setback = sum(
                abs(values[agent] + shift - target) - abs(values[agent] - target)
                for agent, shift in shifts.items()
            )
            odds = _CHANCE_OF_A_SETBACK ** (max(setback, 0) / mean_weight)
            is_welcome = setback <= 0 or chance.random() < odds
            if is_welcome and self._keeps_gains(vertex, taker, least_gain):
                self._move(vertex, taker)
                if min(values) == max(values):
                    break
        return self.allocation

    def _gain(self, vertex: int, agent: int) -> int:
        return self._graph.degree(vertex) - 2 * self._around[vertex][agent]

    def _keeps_gains(self, vertex: int, taker: int, least_gain: float) -> bool:
        return self._gain(vertex, taker) >= least_gain and all(
            self._gain(neighbour, taker) - 2 * weight >= least_gain
            for neighbour, weight in self._graph.links[vertex].items()
            if self._owners[neighbour] == taker
        )

    def _is_alone(self, vertex: int) -> bool:
        return self._sizes[self._owners[vertex]] == 1

    def _best_bundle(self, vertex: int) -> int:
        costs = list(zip(self._around[vertex], self._values, self._sizes, strict=True))
        return min(self._agents, key=costs.__getitem__)

    def _move(self, vertex: int, taker: int) -> None:
        giver, around = self._owners[vertex], self._around[vertex]
        degree = self._graph.degree(vertex)
        for agent, sign in ((giver, -1), (taker, 1)):
            if agent >= 0:
                self._values[agent] += sign * (degree - 2 * around[agent])
                self._sizes[agent] += sign
                for neighbour, weight in self._graph.links[vertex].items():
                    self._around[neighbour][agent] += sign * weight
        self._owners[vertex] = taker

    def _improve(self, vertex: int, *, shake: bool) -> None:
        giver, around = self._owners[vertex], self._around[vertex]
        taker = self._best_bundle(vertex)
        gain = self._gain(vertex, giver)
        evens_out = self._values[taker] + gain <= self._values[giver]
        if taker != giver and not self._is_alone(vertex):
            cuts_more = around[taker] < around[giver]
            if cuts_more or evens_out or (shake and self._chance.random() < _CHANCE_OF_A_SETBACK):
                self._move(vertex, taker)
        elif self._values[giver] == max(self._values):
            self._exchange(vertex, self._chance.choice(self._agents))

    def _exchange(self, start: int, taker: int) -> None:
        """Swap a component of two bundles if that evens them out; it keeps the same edges cut."""
        giver = self._owners[start]
        other_side = {giver: taker, taker: giver}
        chain, seen = [start], {start}
        for vertex in chain:
            for neighbour in self._graph.neighbours[vertex]:
                if neighbour not in seen and self._owners[neighbour] in other_side:
                    seen.add(neighbour)
                    chain.append(neighbour)
        signs = {vertex: 1 if self._owners[vertex] == giver else -1 for vertex in chain}
        shift = sum(
            sign * (self._graph.degree(vertex) - self._around[vertex][self._owners[vertex]])
            for vertex, sign in signs.items()
        )
        keeps_both = -self._sizes[taker] < sum(signs.values()) < self._sizes[giver]
        if keeps_both and 0 <= shift <= self._values[giver] - self._values[taker]:
            for vertex in chain:
                self._move(vertex, other_side[self._owners[vertex]])


def equal_values(graph: Graph, agents: int, efficiency: Notion | None) -> Sequence[int]:
    """In ascending order, all values that an efficient EF allocation can have, and maybe more.

    >>> from cutfair.model.names import named_graph
    >>> from cutfair.model.notions import TS
    >>> equal_values(named_graph("P100"), 3, TS), equal_values(named_graph("P101"), 3, TS)
    ([66], [])
    """
    degrees = sorted(map(graph.degree, graph.vertices), reverse=True)
    # The smallest bundle is worth no more than the degrees of its vertices.
    most = min(sum(degrees) // agents, sum(degrees[: graph.order // agents]))
    least = 0
    if efficiency is not None:
        # With no gain negative, a bundle is worth at least the degree of each of its vertices.
        least_welfare = sum(degrees) - 2 * _most_inside_edges(graph, least_gain(agents, efficiency))
        least = max(degrees[0], -(-least_welfare // agents))
    # A value is odd exactly if the bundle has an odd number of vertices of odd degree.
    may_be_odd = agents % 2 == 0 and sum(degree % 2 for degree in degrees) >= agents
    shared = range(least, most + 1) if may_be_odd else range(least + least % 2, most + 1, 2)
    return shared if graph.is_weighted else list(shared)


def least_gain(agents: int, efficiency: Notion) -> int:
    """What the notion demands of the gain of each vertex that is not isolated."""
    return int(efficiency != WTS and agents > 2)


def _most_inside_edges(graph: Graph, gain: int) -> int:
    """A bound on the weight inside bundles, if each vertex on one has at least that gain."""
    room = [(graph.degree(vertex) - gain) // 2 for vertex in graph.vertices]
    if graph.is_weighted:
        return sum(max(amount, 0) for amount in room) // 2
    partners = [
        {
            neighbour
            for neighbour in graph.neighbours[vertex]
            if min(room[vertex], room[neighbour]) > 0
        }
        for vertex in graph.vertices
    ]
    # Some largest choice takes the one edge of a leaf: it can replace any other at its far end.
    taken = 0
    leaves = [vertex for vertex in graph.vertices if len(partners[vertex]) == 1]
    for leaf in leaves:
        if not partners[leaf]:
            continue
        far_end = partners[leaf].pop()
        partners[far_end].remove(leaf)
        taken += 1
        room[far_end] -= 1
        changed = {far_end}
        if room[far_end] == 0:
            changed, partners[far_end] = partners[far_end], set()
            for vertex in changed:
                partners[vertex].remove(far_end)
        leaves += [vertex for vertex in changed if len(partners[vertex]) == 1]
    return taken + sum(min(room[v], len(partners[v])) for v in graph.vertices if partners[v]) // 2
