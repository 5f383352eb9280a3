import random
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest

from cutfair.model.allocation import gain, value
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph
from cutfair.model.graph6 import to_graph6
from cutfair.model.notions.envy import factor_above
from cutfair.search.canonical import canonical_graph6


def test_values_gains_and_twins_follow_their_definitions():
    chance, twins = random.Random(1), 0
    for _ in range(300):
        order, choices = chance.randint(2, 6), chance.choice([(0, 1, 2), (1, 1, 1, Fraction(1, 3))])
        given = {pair: chance.choice(choices) for pair in combinations(range(order), 2)}
        graph = Graph.from_weighted_edges(order, [(*pair, w) for pair, w in given.items()])
        bundle = set(chance.sample(range(order), chance.randint(1, order)))
        cut = nx.cut_size(graph.to_networkx(), bundle, weight="weight")
        assert graph.in_units(value(graph, bundle)) == cut
        assert gain(graph, bundle, 0) == value(graph, bundle | {0}) - value(graph, bundle - {0})
        given |= {(v, u): w for (u, v), w in given.items()}
        for u, v in combinations(range(order), 2):
            are_twins = all(given[u, x] == given[v, x] for x in range(order) if x not in (u, v))
            assert are_twins == any({u, v} <= set(one) for one in graph.twin_classes)
            twins += are_twins
    assert twins > 100


def test_nothing_takes_a_weighted_graph_for_its_edges_alone():
    graph = Graph.from_weighted_edges(3, [(0, 1, 2), (1, 2, 4)])
    assert graph != graph.unweighted() == Graph.from_edges(3, graph.edges)
    assert graph.induced([2, 1]).edges_in_units == [(0, 1, 4)]
    for lossy in (to_graph6, canonical_graph6):
        with pytest.raises(InputError, match="without weights"):
            lossy(graph)


@pytest.mark.parametrize(
    ("weights", "cause"),
    [((1, -1), "from 0 up"), ((1, 0.5), "no exact weight"), ((1, 10**30), r"10\^30")],
)
def test_bad_weights_are_refused(weights, cause):
    with pytest.raises(InputError, match=cause):
        Graph.from_weighted_edges(3, [(0, 1, weights[0]), (1, 2, weights[1])])


def test_the_next_factor_is_the_next_ratio_of_two_values():
    for most in range(1, 12):
        ratios = sorted({Fraction(p, q) for q in range(1, most + 1) for p in range(q + 1)})
        assert [factor_above(one, most) for one in ratios[:-1]] == ratios[1:]
