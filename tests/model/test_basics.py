import networkx as nx
import pytest
from hypothesis import given
from support import random_graphs

from cutfair.model.arguments import parse_numbers
from cutfair.model.errors import InputError
from cutfair.model.goals import CHAIN_GOALS, Goal
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6, order_of, to_graph6


@pytest.mark.parametrize("order", [0, 1, 2, 7, 62, 63, 64, 200])
def test_graph6_matches_networkx(order):
    theirs = nx.gnp_random_graph(order, 0.3, seed=order)
    text = nx.to_graph6_bytes(theirs, header=False).decode().strip()
    assert to_graph6(Graph.from_networkx(theirs)) == text
    assert from_graph6(text) == Graph.from_networkx(theirs)
    assert order_of(text) == order


@pytest.mark.parametrize("text", ["", "D?", "D???", "D? ", "D?é", "~?", "D?@", "~~~~~~~~"])
def test_bad_graph6_is_refused(text):
    with pytest.raises(InputError):
        from_graph6(text)


@given(random_graphs())
def test_twin_classes_follow_their_definition(graph):
    class_of = {vertex: twins for twins in graph.twin_classes for vertex in twins}
    for u in graph.vertices:
        for v in graph.vertices:
            alike = set(graph.neighbours[u]) - {v} == set(graph.neighbours[v]) - {u}
            assert alike == (class_of[u] == class_of[v])


def test_goals_read_back_in_any_letter_case():
    assert len(set(CHAIN_GOALS)) == 15
    assert [Goal.parse(str(goal).swapcase()) for goal in CHAIN_GOALS] == list(CHAIN_GOALS)
    assert Goal.parse("0.75-EF1") == Goal.parse(" 3/4 - ef1 ")
    assert Goal.parse("1-EF1+TS") == Goal.parse("EF1+TS")


@pytest.mark.parametrize(
    "text", ["", "EF0", "EF1+", "EF1 TS", "0-EF1", "3/2-EF1", "1/0-EF1", "1/2-EF2"]
)
def test_bad_goals_are_refused(text):
    with pytest.raises(InputError):
        Goal.parse(text)


@pytest.mark.parametrize("numbers", ["", "9-4", "3,", "x", "-1", "2.5", "1-99999999999", [], 2.5])
def test_bad_ranges_are_refused(numbers):
    with pytest.raises(InputError, match="vertices"):
        parse_numbers(numbers, "vertices")
