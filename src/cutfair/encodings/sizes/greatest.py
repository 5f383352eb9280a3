"""What is known of a witness's chosen allocation, as constraints on the unknown graph."""

from itertools import combinations, pairwise

from cutfair.encodings.sizes.quantities import any_of, minus, total
from cutfair.encodings.sizes.shards import POOREST, VIOLATOR, Order, Size
from cutfair.encodings.sizes.unknown_graph import UnknownGraph, members


def least_gain(order: Order) -> int:
    """Lemma 2: what each vertex of a greatest allocation gains in its own bundle."""
    return 0 if order is Order.WTS else 1


def require_leaning(graph: UnknownGraph, size: Size) -> None:
    """Lemma 3: each of the violator's vertices has half its neighbours in the poorest bundle."""
    poorest, violator, *others = graph.bundles
    room = poorest.bit_count()
    for vertex in members(violator):
        # What follows from it comes first, since bounds on the counts keep the gains small.
        for among in (violator, *others, graph.everything ^ poorest):
            graph.neighbours(vertex, among).require_at_most(room)
        for bundle in (violator, *others, 0):
            graph.neighbours(vertex, graph.everything ^ bundle).require_at_most(2 * room)
        graph.gain(vertex, poorest).require_at_most(0)
        for other in others:
            graph.gain(vertex, other).require_at_least(0)
            if size.order is Order.WELFARE:  # lemma 6
                there, here = graph.neighbours(vertex, other), graph.neighbours(vertex, violator)
                minus(there, here).require_at_least(1)


def require_stable(graph: UnknownGraph, size: Size) -> None:
    """Lemma 2: no vertex has too little gain in its own bundle. Nor is one isolated."""
    for bundle in graph.bundles:
        for vertex in members(bundle):
            graph.neighbours(vertex, graph.everything ^ bundle).require_at_least(1)
            graph.gain(vertex, bundle).require_at_least(least_gain(size.order))


def require_double_counts(graph: UnknownGraph, size: Size) -> None:
    """Edges count the same from either side. A solver is very slow to find that out."""
    for bundle, other in combinations(graph.bundles, 2):
        graph.edges_from(bundle, other).require_equal(graph.edges_from(other, bundle))


def require_totals(graph: UnknownGraph, size: Size) -> None:
    """Lemma 4: what the leaning of the violator's vertices adds up to."""
    poorest, violator, *others = graph.bundles
    to_poorest = graph.edges_between(violator, poorest)
    minus(to_poorest, graph.edges_between(violator, sum(others))).require_at_least(0)
    if size.agents > 3:
        among = total(graph.formula, [graph.edges_between(*two) for two in combinations(others, 2)])
        for edges in among.levels:
            graph.formula.add(-among.at_most(edges), -graph.low[2 * edges // (size.agents - 3) + 1])


def require_one_violator(graph: UnknownGraph, size: Size) -> None:
    """Lemma 3: the first bundle is a poorest one, and only the second is a violator."""
    poorest, violator, *others = graph.bundles
    graph.excess(violator).require_at_least(1)
    graph.excess(violator).require_at_most(poorest.bit_count() * violator.bit_count())
    for other in others:
        graph.excess(other).require_at_least(0)
        graph.excess(other).require_at_most(size.vertices - other.bit_count())
        if rest := _without_first(other):
            graph.lead(rest).require_at_most(0)
    for vertex in members(violator):
        graph.lead(violator ^ 1 << vertex).require_at_least(1)


def require_factor(graph: UnknownGraph, size: Size) -> None:
    """Even without its best vertex, the violator is worth more than `low` / a."""
    if size.alpha < 1:
        lead = graph.lead(_without_first(graph.bundles[VIOLATOR]))
        for low in graph.low.levels:
            graph.formula.add(-graph.low[low], -lead.at_most(low // size.alpha - low))


def _without_first(bundle: int) -> int:
    """The least valuable set that is one vertex short of the bundle, by `require_sorted`."""
    return bundle & bundle - 1


def require_sorted(graph: UnknownGraph, size: Size) -> None:
    """Lemma 7: like bundles by value; a bundle's vertices by falling gain, then falling rows."""
    fixed = VIOLATOR if size.uses_lemmas else POOREST
    for bundle, following in pairwise(graph.bundles[fixed + 1 :]):
        if bundle.bit_count() == following.bit_count():
            minus(graph.excess(following), graph.excess(bundle)).require_at_least(0)
    for bundle in graph.bundles:
        for u, v in pairwise(members(bundle)):
            difference = minus(graph.gain(u, bundle), graph.gain(v, bundle))
            difference.require_at_least(0)
            _require_falling_rows(graph, u, v, difference.at_most(0))


def _require_falling_rows(graph: UnknownGraph, u: int, v: int, tied: int) -> None:
    for column in members(graph.everything ^ 1 << u ^ 1 << v):
        upper, lower = graph.edge[u, column], graph.edge[v, column]
        graph.formula.add(-tied, upper, -lower)
        tied = any_of(graph.formula, [(tied, -upper), (tied, lower)])


CONSTRAINTS = (
    require_leaning,
    require_stable,
    require_double_counts,
    require_totals,
    require_one_violator,
    require_factor,
    require_sorted,
)
