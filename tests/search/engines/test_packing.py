"""PO on graphs with few classes of twins, which the core decides by packing."""

import math

import pytest

from cutfair.model.goals import Goal, require_meets
from cutfair.model.graph import Graph
from cutfair.model.graph6 import to_graph6
from cutfair.model.names import named_graph
from cutfair.model.notions import PO
from cutfair.search.core import core
from cutfair.search.engines import brute, native
from cutfair.search.sources.classes import GraphClass
from cutfair.search.sources.enumerators import graphs_of

GOALS = [Goal.parse("EF1+PO"), Goal.parse("EFX+PO")]


@pytest.mark.heavy
@pytest.mark.parametrize(
    ("name", "agents"),
    [("K1,1,7", 3), ("K2,7", 3), ("K2,2,5", 3), ("K1,3,5", 3), ("K3+K3+K3", 4), ("K2+K7", 4)],
)
def test_packing_agrees_with_brute(name, agents):
    graph = named_graph(name)
    for goal in GOALS:
        found = native.find_allocation(graph, agents, goal)
        assert (found is None) == (brute.find_allocation(graph, agents, goal) is None)
        assert found is None or goal.violation(graph, found) is None
    assert native.best_alpha(graph, agents, PO)[0] == brute.best_alpha(graph, agents, PO)[0]


@pytest.mark.parametrize(("vertices", "classes"), [(10, 4), (12, 3)])
def test_packing_agrees_with_the_search_over_partitions(vertices, classes):
    """The core never packs a graph that is given with weights, even if they are all 1."""
    missed = 0
    for graph in graphs_of(vertices, GraphClass(twin_classes=classes)):
        for agents in (3, 4, 6):
            for goal in GOALS:
                asked = native.encode_question(agents, goal), math.inf, math.inf
                (above, below), masks = core.fairest_allocation(to_graph6(graph), *asked)
                (other_above, other_below), _ = core.fairest_allocation(
                    (graph.order, graph.weighted_edges), *asked
                )
                wanted = asked[0][2][0]
                assert min(above / below, wanted) == min(other_above / other_below, wanted)
                assert core.find_dominating(to_graph6(graph), masks, math.inf) is None
                missed += above < wanted * below
    assert missed > 50


@pytest.mark.parametrize(
    "graph",
    [named_graph("K16,16,16,16"), Graph.from_edges(12, named_graph("K2,7").edges)],
    ids=["the most vertices", "isolated vertices"],
)
def test_the_limits_of_packing(graph):
    found = native.find_allocation(graph, 4, GOALS[0])
    require_meets(graph, found, 4, Goal.parse("EF1+TS"))
    assert native.find_dominating(graph, found) is None
