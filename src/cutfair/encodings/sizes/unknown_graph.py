"""The unknown graph of a shard, with its gains and values as quantities. Nothing constrains it.

Sets of vertices are bit masks. A set is counted from the bundle that it is nearest to, so that a
rival a few moves away needs few clauses.
"""

from collections.abc import Sequence
from functools import cache, partial
from itertools import combinations

from cutfair.encodings.formula import Formula
from cutfair.encodings.sizes.quantities import Quantity, any_of, minus, plus, total, weighted, zero
from cutfair.encodings.sizes.shards import POOREST
from cutfair.model.errors import IncompleteError

# A worker holds a formula twice, to solve it and to check it, and should stay within a gigabyte.
MAX_CLAUSES = 1_500_000


def members(vertices: int) -> list[int]:
    return [vertex for vertex in range(vertices.bit_length()) if vertices >> vertex & 1]


class UnknownGraph:
    """One variable for each pair of vertices, and an allocation whose first bundle is poorest."""

    def __init__(self, formula: Formula, bundles: Sequence[int]) -> None:
        self.formula, self.bundles = formula, bundles
        self.everything = sum(bundles)
        self.pairs = list(combinations(members(self.everything), 2))
        self.edge: dict[tuple[int, int], int] = {}
        for (u, v), variable in zip(self.pairs, formula.fresh(len(self.pairs)), strict=True):
            self.edge[u, v] = self.edge[v, u] = variable
        # Each quantity is made once. These caches die with the graph, as a decorator's would not.
        self.edges_from = cache(self._edges_from)
        self.edges_between = cache(self._edges_between)
        self.excess = cache(self._excess)
        self.total_excess = cache(self._total_excess)
        self.any_of = cache(partial(any_of, formula))
        self._neighbours = cache(self._new_neighbours)
        self._gain = cache(self._new_gain)
        self._lead = cache(self._new_lead)
        self._nearest = cache(self._find_nearest)

    def require_room(self) -> None:
        """Stop if the formula has grown too large, or time is up."""
        if len(self.formula.clauses) > MAX_CLAUSES:
            raise IncompleteError(f"a shard needs over {MAX_CLAUSES:,} clauses")
        self.formula.expect(0)

    def neighbours(self, vertex: int, among: int) -> Quantity:
        return self._neighbours(vertex, among & ~(1 << vertex))

    def _new_neighbours(self, vertex: int, among: int) -> Quantity:
        parts = [among & bundle for bundle in self.bundles if among & bundle]
        if len(parts) <= 1:
            edges = [self.edge[vertex, other] for other in members(among)]
            return total(self.formula, [weighted(self.formula, edge, 1) for edge in edges])
        half = sum(parts[: len(parts) // 2])
        return plus(self.neighbours(vertex, half), self.neighbours(vertex, among ^ half))

    def _edges_from(self, bundle: int, other: int) -> Quantity:
        """The edges between two bundles, added up over the vertices of the first."""
        return total(self.formula, [self.neighbours(vertex, other) for vertex in members(bundle)])

    def _edges_between(self, bundle: int, others: int) -> Quantity:
        """The edges between a bundle and a union of other bundles."""
        pairs = [sorted((bundle, other)) for other in self.bundles if other & others]
        return total(self.formula, [self.edges_from(late, early) for early, late in pairs])

    def edges_inside(self, bundle: int) -> Quantity:
        later = [self.neighbours(v, bundle >> v << v) for v in members(bundle)]
        return total(self.formula, later)

    @property
    def low(self) -> Quantity:
        poorest = self.bundles[POOREST]
        return self.edges_between(poorest, self.everything ^ poorest)

    def _excess(self, bundle: int) -> Quantity:
        """The value of a bundle, or of the empty set, less `low`."""
        poorest = self.bundles[POOREST]
        if bundle in (poorest, 0):
            return zero(self.formula) if bundle else self.low.negated
        rest = self.everything ^ bundle ^ poorest  # the edges between the two cancel
        return minus(self.edges_between(bundle, rest), self.edges_between(poorest, rest))

    def _total_excess(self) -> Quantity:
        return total(self.formula, [self.excess(bundle) for bundle in self.bundles])

    def _find_nearest(self, vertices: int) -> int:
        return min((*self.bundles, 0), key=lambda base: (base ^ vertices).bit_count())

    def gain(self, vertex: int, vertices: int) -> Quantity:
        """The set's value with the vertex, less its value without."""
        return self._gain(self._nearest(vertices), vertex, vertices & ~(1 << vertex))

    def _new_gain(self, base: int, vertex: int, others: int) -> Quantity:
        changes = (base ^ others) & ~(1 << vertex)
        if not changes:
            outside = self.neighbours(vertex, self.everything ^ base)
            return minus(outside, self.neighbours(vertex, base))
        last = changes.bit_length() - 1
        before = self._gain(base, vertex, others ^ 1 << last)
        twice = weighted(self.formula, self.edge[vertex, last], 2)
        return minus(before, twice) if others >> last & 1 else plus(before, twice)

    def lead(self, vertices: int, agent: int = POOREST) -> Quantity:
        """The value of a set, less that of the agent's bundle: by default, less `low`."""
        return self._lead(self._nearest(vertices), vertices, self.bundles[agent])

    def _new_lead(self, base: int, vertices: int, bundle: int) -> Quantity:
        if vertices == base == bundle:
            return zero(self.formula)
        if vertices == base:
            return minus(self.excess(base), self.excess(bundle))
        last = (base ^ vertices).bit_length() - 1
        before = self._lead(base, vertices ^ 1 << last, bundle)
        gain = self._gain(base, last, vertices & ~(1 << last))
        return plus(before, gain) if vertices >> last & 1 else minus(before, gain)

    def extra_cut(self, partition: Sequence[int]) -> Quantity:
        """The edges that the partition cuts, less those that the allocation cuts."""
        old = {vertex: bundle for bundle in self.bundles for vertex in members(bundle)}
        new = {vertex: bundle for bundle in partition for vertex in members(bundle)}
        terms, rest = [], self.everything
        # Each pair counts once, at the end that has more changes: most ends then have none left.
        for vertex in sorted(old, key=lambda vertex: -(old[vertex] ^ new[vertex]).bit_count()):
            rest ^= 1 << vertex
            parted, joined = old[vertex] & ~new[vertex] & rest, new[vertex] & ~old[vertex] & rest
            if parted or joined:
                terms.append(
                    minus(self.neighbours(vertex, parted), self.neighbours(vertex, joined))
                )
        return total(self.formula, terms)
