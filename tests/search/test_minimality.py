from dataclasses import astuple, replace
from functools import cache

import networkx as nx
import pytest
from hypothesis import given
from known_answers import MINIMAL
from networkx.algorithms.isomorphism import GraphMatcher
from support import multipartite, random_graphs

from cutfair.model.errors import OutOfTimeError
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6, order_of, to_graph6
from cutfair.model.names import named_graph
from cutfair.model.questions import Minimality, Question, Witness
from cutfair.search import minimality
from cutfair.search.canonical import canonical_graph6, invariants
from cutfair.search.core import core
from cutfair.search.engines.decisions import induced_minimal
from cutfair.search.minimality import classify
from cutfair.search.sources import Enumeration
from cutfair.search.sources.classes import ALL, GraphClass
from cutfair.search.sources.enumerators import shards_of
from cutfair.search.sweep import SweepTask, run_sweep


@cache
def witnesses(question, vertices, graph_class=ALL):
    shards = shards_of(Enumeration(vertices, graph_class))
    return [one for shard in shards for one in run_sweep(SweepTask(shard, (question,)))[0].kept]


def up_to(question, largest):
    return [one for m in range(question.agents + 1, largest + 1) for one in witnesses(question, m)]


@pytest.mark.parametrize(("goal", "agents"), MINIMAL)
def test_the_known_minimal_witnesses(goal, agents):
    question = Question(agents, Goal.parse(goal))
    found = classify(question, up_to(question, 8), [(m, ALL) for m in range(9)])
    smallest, induced, subgraph = MINIMAL[goal, agents]
    for kind, counts in (("induced", induced), ("subgraph", subgraph)):
        orders = [order_of(graph6) for graph6, flags in found.items() if getattr(flags, kind)]
        assert [orders.count(m) for m in range(5, 9)] == counts
    assert [g for g in found if found[g].smallest] == [canonical_graph6(named_graph(smallest))]


@pytest.mark.parametrize(("goal", "agents"), [("EF", 3), ("EFX+SO", 4), ("EFX+TS", 5)])
def test_minimality_follows_its_definitions(goal, agents):
    question = Question(agents, Goal.parse(goal))
    graphs = {one.graph6: from_graph6(one.graph6).to_networkx() for one in up_to(question, 7)}
    least = min((len(graph), graph.size()) for graph in graphs.values())
    for graph6, flags in classify(question, up_to(question, 7)).items():
        graph = graphs[graph6]
        others = [GraphMatcher(graph, other) for other in graphs.values() if other is not graph]
        assert flags == Minimality(
            smallest=(len(graph), graph.size()) == least,
            induced=not any(matcher.subgraph_is_isomorphic() for matcher in others),
            subgraph=not any(matcher.subgraph_is_monomorphic() for matcher in others),
        )


@pytest.mark.parametrize("cheap_up_to", [0, 9])
@pytest.mark.parametrize("name", ["all", "connected", "planar", "min-degree=4", "min-edges=20"])
def test_what_was_searched_changes_nothing(name, cheap_up_to, monkeypatch):
    monkeypatch.setattr(minimality, "_CHEAP_UP_TO", cheap_up_to)
    question, graph_class = Question(4, Goal.parse("EF1+SO")), GraphClass.parse(name)
    truth = classify(question, up_to(question, 8), [(m, ALL) for m in range(9)])
    part = witnesses(question, 8, graph_class)
    expected = {one.graph6: truth[one.graph6] for one in part}
    assert classify(question, part, [(8, graph_class)]) == expected
    for one in part[::9]:
        assert classify(question, [one]) == {one.graph6: truth[one.graph6]}


class Countdown:
    """A deadline that passes after a number of looks, whatever the clock says."""

    remaining = 1e9

    def __init__(self, looks):
        self.looks = looks

    @property
    def passed(self):
        self.looks -= 1
        return self.looks < 0

    def check(self):
        if self.passed:
            raise OutOfTimeError


@pytest.mark.parametrize("cheap_up_to", [0, 9])
@pytest.mark.parametrize(("goal", "agents"), [("EF", 5), ("EF1+SO", 4)])
def test_a_limit_leaves_flags_open_and_never_makes_one_wrong(
    goal, agents, cheap_up_to, monkeypatch
):
    question = Question(agents, Goal.parse(goal))
    truth = classify(question, up_to(question, 7), [(m, ALL) for m in range(8)])
    part = witnesses(question, 6)[1::2] + witnesses(question, 7)[::3]
    monkeypatch.setattr(minimality, "_CHEAP_UP_TO", cheap_up_to)

    def left_open(**limit):
        found = classify(question, part, **limit)
        pairs = [
            pair
            for key in found
            for pair in zip(astuple(found[key]), astuple(truth[key]), strict=True)
        ]
        assert all(flag in (None, right) for flag, right in pairs)
        return sum(flag is None for flag, _ in pairs)

    counts = [left_open(deadline=Countdown(looks)) for looks in (0, 5, 20, 60, 150, 400, 10**9)]
    assert counts[0] > counts[-1] == 0
    monkeypatch.setattr(minimality, "MOST_WITNESSES", 1)
    assert left_open() > 0


def test_a_sweep_with_an_undecided_graph_covers_nothing(monkeypatch):
    question = Question(3, Goal.parse("EF1+TS"))
    [witness] = witnesses(question, 5)
    monkeypatch.setattr(
        minimality, "run_sweep", lambda task: [replace(*run_sweep(task), unknown=1)]
    )
    assert classify(question, [witness]) == {witness.graph6: Minimality(None, True, None)}


def test_being_a_witness_is_not_hereditary():
    question = Question(3, Goal.parse("EF1+TS"))
    assert induced_minimal(multipartite(2, 3), question) is True
    assert induced_minimal(multipartite(2, 5), question) is False
    assert induced_minimal(multipartite(2, 41), question) is False


def test_too_large_a_search_leaves_minimality_unsettled():
    parts = multipartite(1, 2, 2, 2, 2, 3)
    witness = Witness(canonical_graph6(parts), len(parts.edges), True, None)
    found = classify(Question(10, Goal.parse("EF1+SO")), [witness])
    assert found == {witness.graph6: Minimality(smallest=None, induced=True, subgraph=None)}


@given(random_graphs(5, 8), random_graphs(3, 6))
def test_subgraphs_match_networkx(host, pattern):
    expected = GraphMatcher(host.to_networkx(), pattern.to_networkx()).subgraph_is_monomorphic()
    assert core.has_any_subgraph(to_graph6(host), [to_graph6(pattern)], 1e9) == expected


@given(random_graphs(1, 7))
def test_invariants_match_networkx(graph):
    theirs, ours = graph.to_networkx(), invariants(to_graph6(graph))
    assert ours.degrees == tuple(sorted((degree for _, degree in theirs.degree), reverse=True))
    assert (ours.connected, ours.forest) == (nx.is_connected(theirs), nx.is_forest(theirs))
    assert (ours.bipartite, ours.planar) == (nx.is_bipartite(theirs), nx.is_planar(theirs))
    assert ours.twin_classes == len(graph.twin_classes)

    independent = list(nx.find_cliques(nx.complement(theirs)))
    uncovered, colours = {frozenset(theirs)}, 0
    while frozenset() not in uncovered:
        uncovered = {rest.difference(colour) for rest in uncovered for colour in independent}
        colours += 1
    assert ours.chromatic_number == colours


def test_planarity_matches_networkx_on_large_sparse_graphs():
    graphs = [
        nx.gnm_random_graph(m, m + m * (seed % 5) // 8, seed=seed)
        for m in (12, 30, 64)
        for seed in range(100)
    ]
    verdicts = [core.structure(to_graph6(Graph.from_networkx(graph)))[-1] for graph in graphs]
    assert verdicts == [nx.is_planar(graph) for graph in graphs]
    assert 50 < sum(verdicts) < 250
