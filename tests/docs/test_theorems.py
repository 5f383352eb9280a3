"""The engines agree with docs/theorems.md on small cases, and its graphs are as described."""

import runpy
from fractions import Fraction
from itertools import combinations
from pathlib import Path
from random import Random

import networkx as nx
import pytest

import cutfair
from cutfair.formats.reading import as_graph
from cutfair.model.allocation import partitions, values
from cutfair.model.notions.envy import ef1_factor

FAMILIES = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "witness_families.py"))
book, fan, pairs, rings = (FAMILIES[name] for name in ("book", "fan", "pairs", "rings"))


def best_a(graph, agents, engine="native"):
    options = {"weight": "weight", "engine": engine, "alpha": True, "nearest": False}
    return cutfair.decide(graph, agents, "EF1+PO", **options).alpha


def by_values(graph, agents):
    """Every allocation with its sorted values, the leximin one last."""
    ranked = ((sorted(values(graph, one)), one) for one in partitions(graph.order, agents))
    return sorted(ranked, key=lambda entry: entry[0])


def test_books_approach_the_golden_ratio():
    factors = [best_a(book(*sizes), 3) for sizes in [(9, 1), (22, 4), (56, 12)]]
    assert factors == [Fraction(5, 8), Fraction(13, 21), Fraction(34, 55)]


def test_the_second_allocation_makes_up_for_an_unfair_leximin_one():
    chance, tested = Random(0), 0
    for _ in range(120):
        graph = nx.Graph()
        for leaf in range(chance.randint(3, 4)):
            weight = chance.randint(8, 12)
            share = chance.choice([0, chance.randint(0, weight)])
            links = {"x": weight, "y": weight - share, "z": share}
            graph.add_weighted_edges_from((leaf, hub, w) for hub, w in links.items() if w)
        graph.add_edges_from(combinations("xyz", 2), weight=chance.randint(1, 3))
        graph = as_graph(graph, weight="weight")
        ranked = by_values(graph, 3)
        (low, *_), leximin = ranked[-1]
        if (factor := ef1_factor(graph, leximin)) < 1:
            second = [one for worth, one in ranked if worth[1] > low][-1]
            assert ef1_factor(graph, second) >= 1 / factor - 1
            tested += 1
    assert tested >= 10


@pytest.mark.parametrize("agents", [4, 5])
def test_the_bound_for_more_agents_holds_on_the_published_witnesses(agents):
    asked = {"goals": "EF1+PO", "agents": agents, "vertices": "5-10", "published": True}
    for witness in cutfair.list_weighted_witnesses(**asked):
        graph = witness.key.graph
        ranked = by_values(graph, agents)
        best, leximin = ranked[-1]
        floor = best[0], best.count(best[0])
        richest = max(w[-1] for w, _ in ranked if (w[0], w.count(w[0])) == floor)
        k = 1 / ef1_factor(graph, leximin)
        assert k + (1 - Fraction(1, agents - 2)) * (k - 1) <= Fraction(richest, best[0]) <= 2


@pytest.mark.parametrize("engine", ["brute", "native", "sat"])
def test_six_vertices_suffice_for_four_agents(engine):
    assert best_a(fan(3, 4, 1, 3, 13), 4, engine) == Fraction(3, 4)


@pytest.mark.parametrize("agents", [4, 5, 6])
def test_pairs_are_witnesses(agents):
    degree = 6 * (agents - 2) - 2
    assert len(pairs(agents)) == 2 * agents
    assert best_a(pairs(agents), agents) == Fraction(degree - 1, degree)


def meets_the_lemma(graph, agents):
    classes = {}
    for vertex in graph:
        classes.setdefault(vertex.partition(".")[0], set()).add(vertex)
    poorest, violator = classes["P"], classes["B"]
    degrees, t = dict(graph.degree(weight="weight")), len(poorest)
    d = max(degrees.values())
    large = [set(one) for one in nx.find_cliques(nx.complement(graph)) if len(one) >= t]
    return (
        sorted(map(len, classes.values()))
        == [t] * (agents - 1) + [t + 1]
        == [t] * (agents - 1) + [len(violator)]
        and sorted(map(sorted, large)) == sorted(map(sorted, classes.values()))
        and all(degrees[vertex] == d for vertex in graph if vertex not in poorest)
        and nx.cut_size(graph, poorest, weight="weight") == t * d - 2
        and all(2 * nx.cut_size(graph, {o}, poorest, weight="weight") >= d for o in violator)
    )


@pytest.mark.parametrize("agents", [5, 6])
def test_rings_meet_the_lemma(agents):
    graph = rings(agents)
    assert len(graph) == 3 * agents * (agents - 2) + 1
    assert meets_the_lemma(graph, agents)
    graph.remove_edge("P.5", "B.5")
    assert not meets_the_lemma(graph, agents)


@pytest.mark.parametrize(("agents", "t"), [(4, 2), (5, 2), (4, 3)])
def test_the_engines_confirm_the_lemma(agents, t):
    """On a complete multipartite graph, whose weights make it regular but for P."""
    r, graph = agents - 2, nx.Graph()
    names = [f"{ring}.{i}" for ring in ["P", "B", *(f"X{k}" for k in range(r))] for i in range(t)]
    weights = {"BP": 2 * r * t, "BX": 2 * t, "PX": 2 * (t - 1), "XX": 4 * t}
    for u, v in combinations([*names, "B.extra"], 2):
        if u.partition(".")[0] != v.partition(".")[0]:
            graph.add_edge(u, v, weight=weights["".join(sorted(u[0] + v[0]))])
    for u, v, change in [("P.0", "X0.0", -1), ("P.1", "X1.0", -1), ("X0.0", "X1.0", 1)]:
        graph[u][v]["weight"] += change
    assert meets_the_lemma(graph, agents)
    assert best_a(graph, agents) < 1
