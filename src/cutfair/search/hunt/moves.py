"""What the hunt walks over: blow-ups, with weights or without, and their local changes."""

from dataclasses import dataclass
from itertools import combinations
from operator import eq, mul
from random import Random
from typing import Self

from cutfair.model.graph import Edge, Graph
from cutfair.model.graph6 import to_graph6
from cutfair.search.canonical import Key
from cutfair.search.core import core

_MOST_NUDGES = 2000


@dataclass
class Shape:
    """A pattern whose vertex v stands for `sizes[v]` twins. With all sizes 1, it is any graph."""

    sizes: list[int]
    is_clique: list[bool]
    edges: set[Edge]

    @classmethod
    def random(cls, chance: Random, classes: int, vertices: int) -> Self:
        cuts = sorted(chance.sample(range(1, vertices), classes - 1))
        density = chance.uniform(0.2, 0.9)
        return cls(
            [end - start for start, end in zip([0, *cuts], [*cuts, vertices], strict=True)],
            [chance.random() < 0.5 for _ in range(classes)],
            {pair for pair in combinations(range(classes), 2) if chance.random() < density},
        )

    @classmethod
    def of(cls, graph: Graph) -> Self:
        return cls([1] * graph.order, [False] * graph.order, set(graph.edges))

    @property
    def vertices(self) -> int:
        return sum(self.sizes)

    @property
    def has_isolated_vertex(self) -> bool:
        joined = {end for edge in self.edges for end in edge}
        return any(
            part not in joined and (size == 1 or not self.is_clique[part])
            for part, size in enumerate(self.sizes)
        )

    def graph6(self) -> str:
        pattern = to_graph6(Graph.from_edges(len(self.sizes), self.edges))
        cliques = sum(1 << part for part, is_clique in enumerate(self.is_clique) if is_clique)
        return core.blow_up(pattern, cliques, self.sizes)

    def key(self) -> Key:
        return Key(core.canonical_graph6(self.graph6()))

    def changed(self, chance: Random, *, with_twins: bool) -> "Shape":
        """A copy with one or two local changes. Without `with_twins`, sizes stay as they are."""
        shape = Shape(list(self.sizes), list(self.is_clique), set(self.edges))
        changes = [shape._flip_edge, shape._flip_edge, shape._add_class, shape._drop_class]
        if with_twins:
            changes += [shape._resize] * 5 + [shape._flip_kind]
        for _ in range(chance.choice((1, 1, 2))):
            chance.choice(changes)(chance, chance.randrange(len(shape.sizes)))
        return shape

    def _flip_edge(self, chance: Random, part: int) -> None:
        other = chance.randrange(len(self.sizes))
        if other != part:
            self.edges ^= {(min(part, other), max(part, other))}

    def _flip_kind(self, chance: Random, part: int) -> None:
        self.is_clique[part] = not self.is_clique[part]

    def _resize(self, chance: Random, part: int) -> None:
        self.sizes[part] = max(1, self.sizes[part] + chance.choice((-4, -2, -1, -1, 1, 1, 2, 4)))

    def _add_class(self, chance: Random, part: int) -> None:
        """One new vertex, with the neighbours of `part` or with random ones."""
        new = len(self.sizes)
        if chance.random() < 0.5:
            around = {u + v - part for u, v in self.edges if part in (u, v)}
        else:
            around = {other for other in range(new) if chance.random() < 0.5}
        self.edges |= {(other, new) for other in around}
        self.sizes.append(1)
        self.is_clique.append(chance.random() < 0.5)

    def _drop_class(self, chance: Random, part: int) -> None:
        if len(self.sizes) > 1:
            del self.sizes[part], self.is_clique[part]
            kept = (edge for edge in self.edges if part not in edge)
            self.edges = {(u - (u > part), v - (v > part)) for u, v in kept}


@dataclass
class WeightedShape:
    """A pattern whose vertex v stands for `sizes[v]` twins. With all sizes 1, it is any graph.

    `weights[u][v]` joins each twin of u to each of v, even if u is v. It runs from 0 to `heaviest`.
    """

    sizes: list[int]
    weights: list[list[int]]
    heaviest: int

    @classmethod
    def random(cls, chance: Random, classes: int, vertices: int, heaviest: int) -> Self:
        shape = cls([1] * classes, [[0] * classes for _ in range(classes)], heaviest)
        large = range(min(classes, chance.choice((1, 1, 2, classes))))
        for part in chance.choices(large, k=vertices - classes):
            shape.sizes[part] += 1
        for part, other in combinations(range(classes), 2):
            shape._join(part, other, shape._any_weight(chance))
        return shape

    @property
    def vertices(self) -> int:
        return sum(self.sizes)

    @property
    def has_isolated_vertex(self) -> bool:
        # A class of one vertex has no edge to itself, whatever weight it keeps for that.
        idle = (self.weights[v][v] if size == 1 else 0 for v, size in enumerate(self.sizes))
        return any(map(eq, map(sum, self.weights), idle))

    def made_unfair(self, chance: Random) -> "WeightedShape":
        """Changed so that its classes, as bundles, look like a greatest allocation that is unfair.

        The first is then a violator, and leans on the second, which is poorest (docs/proving.md).
        """
        others = len(self.sizes) - 1
        shape = WeightedShape([self.vertices - others] + [1] * others, self.weights, self.heaviest)
        shortfall = shape._shortfall()
        for _ in range(_MOST_NUDGES):
            trial = shape._copy()
            trial._nudge(chance, chance.randrange(len(self.sizes)))
            if (lacking := trial._shortfall()) <= shortfall:
                shape, shortfall = trial, lacking
            if not shortfall:
                break
        return shape

    def _shortfall(self) -> float:
        degrees = [sum(map(mul, row, self.sizes)) - row[v] for v, row in enumerate(self.weights)]
        kept, low, *others = degrees[0] * (self.sizes[0] - 1), *degrees[1:]
        needs = [(2 * self.weights[0][1], degrees[0]), (kept, low + 1)]
        needs += [(other, kept) for other in others]
        needs += [(weight, 1) for weight in self.weights[0][1:]]
        return sum(1 - has / wanted for has, wanted in needs if has < wanted) + self.weights[0][0]

    def key(self) -> Key:
        """Not canonical, which would cost more than to decide the graph."""
        parts = [part for part, size in enumerate(self.sizes) for _ in range(size)]
        pairs = combinations(enumerate(parts), 2)
        edges = ((u, v, self.weights[of_u][of_v]) for (u, of_u), (v, of_v) in pairs)
        return Key.of(Graph.from_weighted_edges(len(parts), edges))

    def changed(self, chance: Random, *, with_twins: bool) -> "WeightedShape":
        """A copy with one or two local changes. Without `with_twins`, sizes stay as they are."""
        shape = self._copy()
        changes = [shape._nudge] * 8 + [shape._redraw, shape._redraw, shape._rescale]
        changes += [shape._add_class, shape._drop_class]
        if with_twins:
            changes += [shape._resize] * 2
        for _ in range(chance.choice((1, 1, 2))):
            chance.choice(changes)(chance, chance.randrange(len(shape.sizes)))
        return shape

    def _copy(self) -> "WeightedShape":
        return WeightedShape(list(self.sizes), list(map(list, self.weights)), self.heaviest)

    def _any_weight(self, chance: Random) -> int:
        """No edge, or a weight of any order of magnitude."""
        return 0 if chance.random() < 0.3 else round(self.heaviest ** chance.random())

    def _join(self, part: int, other: int, weight: int) -> None:
        self.weights[part][other] = self.weights[other][part] = min(max(weight, 0), self.heaviest)

    def _nudge(self, chance: Random, part: int) -> None:
        other = chance.randrange(len(self.sizes))
        weight = self.weights[part][other]
        step = 1 + int(weight * chance.random() ** 2 / 2)
        self._join(part, other, weight + chance.choice((-step, step)))

    def _redraw(self, chance: Random, part: int) -> None:
        self._join(part, chance.randrange(len(self.sizes)), self._any_weight(chance))

    def _rescale(self, chance: Random, _part: int) -> None:
        """Nearly the same graph, with room for heavier edges or for finer steps."""
        factor = min(2 ** chance.uniform(-1, 1), self.heaviest / max(1, *map(max, self.weights)))
        self.weights = [[round(weight * factor) for weight in row] for row in self.weights]

    def _resize(self, chance: Random, part: int) -> None:
        self.sizes[part] = max(1, self.sizes[part] + chance.choice((-2, -1, -1, 1, 1, 2)))

    def _add_class(self, chance: Random, part: int) -> None:
        """One new vertex, with the weights of `part` or with random ones."""
        is_copy = chance.random() < 0.5
        new = [weight if is_copy else self._any_weight(chance) for weight in self.weights[part]]
        self.weights = [[*row, weight] for row, weight in zip(self.weights, new, strict=True)]
        self.weights.append([*new, 0])
        self.sizes.append(1)

    def _drop_class(self, chance: Random, part: int) -> None:
        if len(self.sizes) > 1:
            del self.sizes[part], self.weights[part]
            for row in self.weights:
                del row[part]
