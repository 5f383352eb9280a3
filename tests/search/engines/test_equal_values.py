import networkx as nx
import pytest
from support import atlas

from cutfair.model.allocation import partitions, values
from cutfair.model.errors import OutOfTimeError
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.limits import NEVER
from cutfair.model.notions import EF, EFFICIENCY_CHAIN, TS, WTS
from cutfair.search.engines import brute, decisions
from cutfair.search.engines.quick_tries import equal_values


@pytest.mark.parametrize("agents", [2, 3, 4])
def test_no_value_of_an_ef_allocation_is_ruled_out(agents):
    trees = map(Graph.from_networkx, nx.nonisomorphic_trees(7))
    for graph in [*atlas(5, isolated=True), *atlas(6), *trees]:
        possible = {level: equal_values(graph, agents, level) for level in (None, WTS, TS)}
        for allocation in partitions(graph.order, agents):
            value, *others = set(values(graph, allocation))
            for level in () if others else possible:
                if Goal(EF, level).violation(graph, allocation) is None:
                    assert value in possible[level], (graph, allocation, level)


def test_counting_agrees_with_brute(monkeypatch):
    def first_look_fails(*_):
        monkeypatch.undo()
        raise OutOfTimeError("too slow")

    methods = set()
    for graph in atlas(5, isolated=True):
        for agents, level in [(n, level) for n in (2, 3) for level in (None, *EFFICIENCY_CHAIN)]:
            goal = Goal(EF, level)
            monkeypatch.setattr(decisions.native, "find_allocation", first_look_fails)
            answer = decisions.solve(graph, agents, goal, "auto", NEVER)
            expected = brute.find_allocation(graph, agents, goal)
            assert (answer.allocation is None) == (expected is None), (graph, agents, goal)
            methods.add(answer.method)
    assert "counting" in methods


@pytest.mark.parametrize(
    ("graph", "agents", "goal"),
    [
        (nx.path_graph(101), 3, "EF+TS"),
        (nx.path_graph(103), 4, "EF+TS"),
        (nx.cycle_graph(100), 3, "EF+PO"),
        (nx.hypercube_graph(7), 3, "EF+PO"),
    ],
)
def test_counting_settles_graphs_past_the_core(graph, agents, goal):
    answer = decisions.solve(Graph.from_networkx(graph), agents, Goal.parse(goal), "auto", NEVER)
    assert answer == decisions.Answer("counting", None)


@pytest.mark.parametrize("goal", ["EF", "EF+wTS"])
def test_local_search_gives_up_welfare_for_equal_values(goal):
    path = Graph.from_networkx(nx.path_graph(101))
    answer = decisions.solve(path, 3, Goal.parse(goal), "auto", NEVER)
    assert (answer.method, len(set(values(path, answer.allocation)))) == ("local search", 1)
