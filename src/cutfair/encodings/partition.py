"""The unknown partition of one graph, and the gains and values that follow from it."""

import heapq
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import islice, pairwise
from typing import NamedTuple

from cutfair.encodings.binary import Bits
from cutfair.encodings.formula import TRUE, Formula
from cutfair.encodings.unary import Number, chosen, indicator, product, total, unknown
from cutfair.model.allocation import Allocation
from cutfair.model.graph import Graph


class TwinClass(NamedTuple):
    """Interchangeable vertices, each joined to all vertices of the `adjacent` other classes.

    `adjacent` gives the weight of each such edge, and `link` that between two members, or 0.
    """

    members: tuple[int, ...]
    degree: int
    link: int
    adjacent: dict[int, int]


def _connected_order(graph: Graph) -> list[tuple[int, ...]]:
    """The twin classes, each time the one with most neighbours among the earlier ones.

    This starts with a large clique, where ordering the agents prunes most.
    """
    class_of = {vertex: members for members in graph.twin_classes for vertex in members}
    placed: dict[tuple[int, ...], None] = {}
    links = dict.fromkeys(graph.twin_classes, 0)
    queue = sorted((0, -graph.degree(members[0]), members) for members in graph.twin_classes)
    while queue:
        members = heapq.heappop(queue)[2]
        if members in placed:
            continue
        placed[members] = None
        for vertex in graph.neighbours[members[0]]:
            other = class_of[vertex]
            if vertex == other[0]:
                links[other] += len(members)
                heapq.heappush(queue, (-links[other], -graph.degree(vertex), other))
    return list(placed)


def twin_classes(graph: Graph) -> list[TwinClass]:
    order = _connected_order(graph)
    place = {vertex: index for index, members in enumerate(order) for vertex in members}
    classes = []
    for index, members in enumerate(order):
        around = dict(sorted((place[v], weight) for v, weight in graph.links[members[0]].items()))
        link = around.pop(index, 0)
        classes.append(TwinClass(members, graph.degree(members[0]), link, around))
    return classes


class Partition:
    """`counts[c][a]` is the number of vertices of class `c` that agent `a` holds.

    Counting removes the symmetry of twins. The agents' columns of counts are in falling
    lexicographic order, which removes the symmetry of agents.
    """

    def __init__(self, formula: Formula, graph: Graph, agents: int, *, allow_empty: bool) -> None:
        self.formula, self.graph, self.agents = formula, graph, agents
        self.classes = twin_classes(graph)
        with formula.group("counts"):
            self.counts = self._counts(graph.order if allow_empty else graph.order - agents + 1)
        with formula.group("every vertex is held once"):
            for twins, row in zip(self.classes, self.counts, strict=True):
                size = len(twins.members)
                formula.add(total(formula, row, limit=size).at_least(size))
        with formula.group("agents in lexicographic order"):
            for first, second in pairwise(zip(*self.counts, strict=True)):
                self._order(first, second)
        if not allow_empty:
            with formula.group("no bundle is empty"):
                self._forbid_empty()

    def _counts(self, largest_bundle: int) -> list[list[Number]]:
        """The agents who hold any of the first k vertices come first, so they are at most k."""
        counts = []
        earlier = 0
        for index, twins in enumerate(self.classes):
            size = len(twins.members)
            # Agents from `earlier` on hold nothing so far, so their counts here are falling.
            shares = (size // max(1, agent - earlier + 1) for agent in range(self.agents))
            row = [unknown(self.formula, range(min(most, largest_bundle) + 1)) for most in shares]
            counts.append(row)
            earlier += size
            self._describe(index, row)
        return counts

    def _describe(self, index: int, row: Sequence[Number]) -> None:
        members = " ".join(map(str, self.classes[index].members))
        variables = " | ".join(" ".join(map(str, count.reaches[1:-1])) or "-" for count in row)
        self.formula.comments.append(f"held of vertices {members}: {variables}")

    def _order(self, first: Sequence[Number], second: Sequence[Number]) -> None:
        add = self.formula.add
        tied = TRUE
        for ahead, behind in zip(first, second, strict=True):
            if ahead.values[-1] == 0:
                continue
            (still_tied,) = self.formula.fresh(1)
            add(-still_tied, tied)
            for value, less, more in ahead.cases():
                add(-tied, more, behind.at_most(value))
                add(-tied, more, -behind.at_least(value), still_tied)
                add(-still_tied, less, behind.at_least(value))
            tied = still_tied

    def _forbid_empty(self) -> None:
        """Agent a must start while enough vertices are left for the agents after a."""
        for agent in range(self.agents):
            left = self.graph.order
            early = []
            for twins, row in zip(self.classes, self.counts, strict=True):
                if left >= self.agents - agent:
                    early.append(row[agent].at_least(1))
                left -= len(twins.members)
            self.formula.add(*early)

    def decode(self, model: Sequence[int]) -> Allocation:
        """The bundles in a solver's model."""
        bundles: list[list[int]] = [[] for _ in range(self.agents)]
        for twins, row in zip(self.classes, self.counts, strict=True):
            members = iter(twins.members)
            for bundle, count in zip(bundles, row, strict=True):
                bundle += islice(members, sum(model[step - 1] > 0 for step in count.reaches[1:-1]))
        return tuple(map(frozenset, bundles))

    def encode(self, allocation: Allocation) -> list[int]:
        """The literals that stand for these bundles, in the agents' order."""
        columns = [
            [len(bundle.intersection(twins.members)) for twins in self.classes]
            for bundle in allocation
        ]
        return [
            literal
            for agent, column in enumerate(sorted(columns, reverse=True))
            for row, held in zip(self.counts, column, strict=True)
            for literal in (row[agent].at_least(held), row[agent].at_most(held))
            if literal != TRUE
        ]


class Cuts:
    """The numbers that the notions speak of.

    An edge inside a bundle is *uncut*. A vertex of degree d may have at most `crowding(d)`
    neighbours in its own bundle; `inside[c][a]` is that number for a vertex of class `c` that
    agent `a` holds, and means nothing if the agent holds none. Each edge and each neighbour counts
    as often as its weight says.
    """

    def __init__(self, partition: Partition, crowding: Callable[[int], int]) -> None:
        self.partition, self.formula = partition, partition.formula
        self._crowding = [crowding(twins.degree) for twins in partition.classes]
        self._between: dict[tuple[int, int], Number] = {}
        with self.formula.group("neighbours in the own bundle"):
            self.inside = [self._inside(index) for index in range(len(partition.classes))]

    def _is_single(self, index: int) -> bool:
        return len(self.partition.classes[index].members) == 1

    def _uncut_between(self, first: int, second: int) -> Number:
        """The uncut edges between two adjacent classes."""
        key = min(first, second), max(first, second)
        weight = self.partition.classes[first].adjacent[second]
        if key not in self._between:
            left, right = sorted(key, key=self._is_single, reverse=True)
            counts = self.partition.counts
            limit = min(len(self.partition.classes[c].members) * self._crowding[c] for c in key)
            limit //= weight
            if self._is_single(left):
                holders = [count.at_least(1) for count in counts[left]]
                self._between[key] = chosen(self.formula, holders, counts[right], limit)
            else:
                pairs = zip(counts[left], counts[right], strict=True)
                products = [product(self.formula, *pair, limit) for pair in pairs]
                self._between[key] = total(self.formula, products, limit)
        return self._between[key].times(weight)

    def _inside(self, index: int) -> list[Number]:
        twins, counts = self.partition.classes[index], self.partition.counts
        limit = self._crowding[index]
        if self._is_single(index):
            terms = [self._uncut_between(index, other) for other in twins.adjacent]
            return [total(self.formula, terms, limit)] * self.partition.agents
        row = []
        for agent, count in enumerate(counts[index]):
            terms = [counts[c][agent].times(weight) for c, weight in twins.adjacent.items()]
            if twins.link:
                terms.append(count.mapped(lambda held: max(held - 1, 0)).times(twins.link))
            around = total(self.formula, terms, ceiling=limit + 1)
            self.formula.add(count.at_most(0), around.at_most(limit))
            row.append(around.mapped(lambda neighbours: min(neighbours, limit)))
        return row

    def uncut(self, limit: int) -> Number:
        """The number of uncut edges, which may not pass the limit."""
        terms = []
        with self.formula.group(f"at most {limit} uncut edges"):
            for index, twins in enumerate(self.partition.classes):
                terms += [self._uncut_between(c, index) for c in twins.adjacent if c < index]
                if twins.link:
                    terms += [
                        count.mapped(lambda held: held * (held - 1) // 2).times(twins.link)
                        for count in self.partition.counts[index]
                    ]
            return total(self.formula, terms, limit)

    @cached_property
    def gains(self) -> list[list[Number]]:
        """`gains[c][a]`: the gain, in its own bundle, of a vertex of class `c` held by `a`."""
        return [
            [inside.mapped(lambda count: 2 * count).subtracted_from(twins.degree) for inside in row]
            for twins, row in zip(self.partition.classes, self.inside, strict=True)
        ]

    def values(self, *, limit: int, ceiling: int | None = None) -> list[Number]:
        """Each agent's value: over the classes, vertices held times their neighbours outside."""
        formula, partition = self.formula, self.partition
        values = []
        for agent in range(partition.agents):
            with formula.group(f"value of agent {agent}"):
                terms = []
                for index, twins in enumerate(partition.classes):
                    outside = self.inside[index][agent].subtracted_from(twins.degree)
                    held = partition.counts[index][agent]
                    terms.append(product(formula, held, outside, limit))
                values.append(total(formula, terms, limit, ceiling))
        return values


class Ranking:
    """The agents' values in ascending order, without saying who has which."""

    def __init__(self, formula: Formula, values: Sequence[Number | Bits]) -> None:
        self._formula, self._values = formula, values
        self._reaching: dict[int, Number] = {}

    def at_least(self, place: int, amount: int) -> int:
        """The value at this place (0 is the least) is `amount` or more: enough agents reach it."""
        if amount not in self._reaching:
            flags = [indicator(value.at_least(amount)) for value in self._values]
            self._reaching[amount] = total(self._formula, flags)
        return self._reaching[amount].at_least(len(self._values) - place)
