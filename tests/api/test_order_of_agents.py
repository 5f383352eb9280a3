"""A notion that tells the agents apart is met if some order of the bundles meets it."""

import json
import random
from itertools import product
from pathlib import Path

import networkx as nx
import pytest

import cutfair
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.search.argument import explain

FIRST_RICHEST = """
import cutfair
@cutfair.notion
def first_richest(allocation):
    return allocation.values[0] == max(allocation.values)
"""


def first_richest(allocation):
    return allocation.values[0] == max(allocation.values)


def last_richest(allocation):
    return allocation.values[-1] == max(allocation.values)


def ordered_allocations(graph, agents):
    for owners in product(range(agents), repeat=len(graph)):
        if len(set(owners)) == agents:
            yield [frozenset(v for v in graph if owners[v] == agent) for agent in range(agents)]


def is_envy_free(views, bundles):
    """Agent i values a bundle by its cut in her own graph, `views[i]`."""
    return all(
        nx.cut_size(view, own) >= nx.cut_size(view, other)
        for view, own in zip(views, bundles, strict=True)
        for other in bundles
    )


@pytest.mark.parametrize("engine", ["auto", "native", "brute"])
def test_the_allocation_is_shown_in_the_order_that_meets_the_goal(engine):
    for notion, richest in ((first_richest, 0), (last_richest, -1)):
        decision = cutfair.decide("K1,1,3", 3, ["EF1+SO", notion], engine=engine)
        assert decision.values[richest] == max(decision.values) > min(decision.values)
        assert cutfair.check("K1,1,3", decision, goals=notion).meets(notion)


def test_the_commands_try_every_order(cli):
    Path("mine.py").write_text(FIRST_RICHEST)
    asked = "K1,1,3", "-n", 3, "-g", "EF1+SO+first_richest", "--define", "mine.py"
    assert json.loads(cli("decide", *asked, "--json").stdout)["values"] == [6, 4, 4]
    assert cli("allocations", *asked).stdout.endswith("1 allocation; that is all\n")


@pytest.mark.parametrize("seed", range(12))
def test_agents_with_graphs_of_their_own(seed):
    chance = random.Random(seed)
    graph, *views = (nx.gnp_random_graph(5, 0.5, seed=chance) for _ in range(4))

    def envy_free(allocation):
        return is_envy_free(views, allocation.bundles)

    expected = {
        frozenset(bundles)
        for bundles in ordered_allocations(graph, 3)
        if is_envy_free(views, bundles)
    }
    listed = [
        list(map(frozenset, found.allocation)) for found in cutfair.allocations(graph, 3, envy_free)
    ]
    assert len(listed) == len(expected)
    assert set(map(frozenset, listed)) == expected
    assert all(is_envy_free(views, bundles) for bundles in listed)
    for engine in ("auto", "brute"):
        assert bool(cutfair.decide(graph, 3, envy_free, engine=engine)) == bool(expected)


def test_one_order_must_meet_all_the_notions():
    def first_strictly_richest(allocation):
        return allocation.values[0] > max(allocation.values[1:])

    goal = [first_strictly_richest, last_richest]
    assert all(cutfair.decide("K1,3", 3, notion) for notion in goal)
    assert not cutfair.decide("K1,3", 3, goal)
    star = Graph.from_networkx(nx.star_graph(3))
    reasons = {
        case.envy.explain(star, case.allocation)
        for case in explain(star, 3, Goal.parse(goal)).cases
    }
    assert reasons == {
        "first_strictly_richest or last_richest returns False in every order of the agents"
    }


@pytest.mark.parametrize("engine", ["native", "brute"])
def test_an_order_that_can_always_be_had_adds_no_witness(engine):
    goals = ["EF1+SO", ["EF1+SO", first_richest]]
    result = cutfair.run_search(vertices="5-6", agents=3, goals=goals, engine=engine, jobs=1)
    assert sorted(cell.witnesses for cell in result.cells) == [1, 1, 6, 6]
    with pytest.warns(UserWarning, match="not searched"):
        stored = cutfair.list_witnesses()
    assert len({(witness.graph6, witness.minimality) for witness in stored}) == 7


def test_no_bundles_are_reordered_while_the_first_order_has_an_allocation():
    seen = []

    def after_ten_others(allocation):
        seen.append(tuple(allocation.bundles))
        return frozenset(allocation.bundles) not in list(map(frozenset, seen))[:10]

    assert cutfair.decide("P6", 4, after_ten_others, engine="native")
    assert len(set(seen)) == len(set(map(frozenset, seen))) == 11


def test_check_judges_the_order_that_it_is_given():
    result = cutfair.check("K1,3", [[1], [2, 3], [0]], goals=first_richest)
    assert result.reasons["first_richest"].endswith("False with the agents in this order")


def test_a_witness_that_depends_on_the_numbering_is_refused(monkeypatch):
    monkeypatch.setattr("cutfair.model.own.notions.is_sampled", lambda call: False)

    def keeps_0_with_2(allocation):
        return {0, 2} in allocation.bundles

    with pytest.raises(cutfair.FunctionError, match="depends on how the vertices are numbered"):
        cutfair.run_search(vertices=4, agents=3, goals=keeps_0_with_2, jobs=1)


def test_a_symmetric_notion_is_asked_about_one_order():
    def calls(symmetric):
        asked = []
        never = cutfair.notion(lambda view: asked.append(view) is not None, symmetric=symmetric)
        assert not cutfair.decide("P6", 4, never)
        return len(asked)

    # The 65 partitions in 24 orders; or each once, and the first 64 again to test the promise.
    assert (calls(False) >= 65 * 24, calls(True) <= 2 * 65) == (True, True)


def test_a_false_promise_of_symmetry_is_caught():
    promised = cutfair.notion(first_richest, symmetric=True)
    with pytest.raises(cutfair.FunctionError, match="order of the agents"):
        list(cutfair.allocations("P5", 3, promised))
