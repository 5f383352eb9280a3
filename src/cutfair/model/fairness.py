"""The fairness notions, straight from their definitions. A check returns None if it holds."""

from collections.abc import Iterator
from fractions import Fraction

from cutfair.model.allocation import Allocation, gain, values
from cutfair.model.graph import Graph
from cutfair.model.violations import Envy


def _envied(graph: Graph, allocation: Allocation) -> Iterator[tuple[int, Envy]]:
    """The least value, with the plain envy towards each bundle that is worth more."""
    worth = values(graph, allocation)
    low = min(worth)
    for agent, amount in enumerate(worth):
        if amount > low:
            yield low, Envy(worth.index(low), agent, None, amount)


def _removals(graph: Graph, allocation: Allocation, envy: Envy) -> Iterator[Envy]:
    """The same envy after taking each vertex in turn out of the envied bundle."""
    bundle = allocation[envy.envied]
    for vertex in sorted(bundle):
        remainder = envy.remainder - gain(graph, bundle, vertex)
        yield Envy(envy.envious, envy.envied, vertex, remainder)


def _best_removal(graph: Graph, allocation: Allocation, envy: Envy) -> Envy:
    return min(_removals(graph, allocation, envy), key=lambda removal: removal.remainder)


def ef_violation(graph: Graph, allocation: Allocation) -> Envy | None:
    """EF: all bundles have the same value."""
    return next((envy for _, envy in _envied(graph, allocation)), None)


def ef1_violation(
    graph: Graph, allocation: Allocation, alpha: Fraction = Fraction(1)
) -> Envy | None:
    """a-EF1: each bundle B worth more than `low` has a vertex o with a * v(B - o) <= `low`.

    >>> star = Graph.from_edges(5, [(0, leaf) for leaf in range(1, 5)])
    >>> ef1_violation(star, (frozenset({0}), frozenset({1}), frozenset({2, 3, 4})))
    Envy(envious=1, envied=2, vertex=2, remainder=2)
    """
    for low, envy in _envied(graph, allocation):
        best = _best_removal(graph, allocation, envy)
        if alpha.numerator * best.remainder > alpha.denominator * low:
            return best
    return None


def efx_violation(graph: Graph, allocation: Allocation) -> Envy | None:
    """EFX: EF1, and every removal that lowers an envied bundle takes it down to `low` or less.

    The paper does not define EFX for cuts; this variant is cutfair's.
    """
    if envy_up_to_one := ef1_violation(graph, allocation):
        return envy_up_to_one
    for low, envy in _envied(graph, allocation):
        for removal in _removals(graph, allocation, envy):
            if low < removal.remainder < envy.remainder:
                return removal
    return None


def ef1_factor(graph: Graph, allocation: Allocation) -> Fraction:
    """The greatest a <= 1 for which the allocation is a-EF1; 0 if there is none."""
    factor = Fraction(1)
    for low, envy in _envied(graph, allocation):
        remainder = _best_removal(graph, allocation, envy).remainder
        if remainder > low:
            factor = min(factor, Fraction(low, remainder))
    return factor
