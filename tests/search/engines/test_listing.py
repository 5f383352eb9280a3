"""The native engine on goals outside the chains, against every partition."""

import math
from random import Random

import networkx as nx
import pytest
from search_support import is_minimal_by_brute
from support import atlas, multipartite

import cutfair
from cutfair.model.allocation import partitions, values
from cutfair.model.errors import InputError, OutOfTimeError
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.graph6 import to_graph6
from cutfair.model.limits import NEVER, Deadline
from cutfair.model.notions import LEXIMIN, MMS, MNW, NOTIONS, PO, SO, Notion
from cutfair.model.notions.envy import envy_free_up_to
from cutfair.model.notions.optimality import MERITS
from cutfair.model.questions import Question
from cutfair.search.engines import brute, decisions, listing, native
from cutfair.search.sources import Batch
from cutfair.search.sweep import SweepTask, run_sweep

EVERY_NOTION = [*NOTIONS, envy_free_up_to(3), *Goal.parse("2/3-EF1").notions]
MIXED = ["EF1+LEXIMIN", "EFX+MMS", "MMS+SO", "MMS+PO", "MNW+PO", "EFXpm+EF1", "1/2-EF1+EF2+wTS"]
GOALS = [Goal(), *map(Goal, EVERY_NOTION), *map(Goal.parse, MIXED)]


def random_graph(order, seed):
    return Graph.from_networkx(nx.gnp_random_graph(order, Random(seed).uniform(0.15, 0.9), seed))


INSTANCES = [
    *((graph, agents) for graph in atlas(4, isolated=True) for agents in (2, 3, 4)),
    *((graph, agents) for graph in atlas(5, isolated=True) for agents in (3, 4)),
    *((graph, 3) for graph in atlas(6, isolated=True)[::6]),
    *((random_graph(7, seed), 3 + seed % 2) for seed in range(6)),
    (multipartite(1, 7), 3),
]


def own(test):
    return Notion("own", lambda graph, bundles: None if test(graph, bundles) else "fails")


def test_it_lists_exactly_what_the_definitions_admit_and_the_implications_hold():
    for graph, agents in INSTANCES:
        everything = list(partitions(graph.order, agents))
        meeting = {
            notion: {one for one in everything if notion.violation(graph, one) is None}
            for notion in EVERY_NOTION
        }
        for strong in EVERY_NOTION:
            assert all(meeting[strong] <= meeting[one] for one in meeting if strong.implies(one))
        half = Goal.parse("1/2-EF1").notions[0]
        meeting[half] = {one for one in everything if half.violation(graph, one) is None}
        for goal in GOALS:
            expected = set(everything).intersection(*(meeting[one] for one in goal.notions))
            listed = list(listing.Lister.of(agents, goal, merges_twins=False).allocations(graph))
            assert (set(listed), len(listed)) == (expected, len(expected)), (graph, agents, goal)
            merged = listing.Lister.of(agents, goal, merges_twins=True).allocations(graph)
            assert {tuple(sorted(values(graph, one))) for one in merged} == {
                tuple(sorted(values(graph, one))) for one in expected
            }


@pytest.mark.parametrize("merit", MERITS)
def test_the_best_by_a_merit(merit):
    for graph, agents in INSTANCES[40::5]:
        for goal in map(Goal.parse, ["EF", "EF1", "EFX+PO"]):
            lister = listing.Lister.of(agents, goal, merges_twins=False)
            ranks = [MERITS[merit](values(graph, one)) for one in lister.allocations(graph)]
            best = listing.find_best(graph, agents, goal, merit)
            assert (best and MERITS[merit](values(graph, best))) == max(ranks, default=None)


def test_products_are_exact_past_any_machine_word():
    graph = multipartite(*[1] * 33)
    best = native.find_allocation(graph, 32, Goal(MNW))
    assert math.prod(values(graph, best)) == 32**31 * 62 > 2**128
    assert native.find_allocation(graph, 16, Goal.parse("MNW+LEXIMIN+SO"))


@pytest.mark.parametrize("notion", [MMS, LEXIMIN, MNW])
def test_the_best_factor(notion):
    for graph, agents in [*INSTANCES[40::8], (multipartite(2, 3), 3), (multipartite(1, 1, 5), 3)]:
        assert (
            native.best_alpha(graph, agents, notion)[0]
            == brute.best_alpha(graph, agents, notion)[0]
        )


def test_a_notion_may_tell_twins_apart():
    star = multipartite(1, 4)
    for leaf in range(1, 5):
        is_alone = own(lambda graph, bundles, leaf=leaf: {leaf} in bundles)
        assert {leaf} in native.find_allocation(star, 3, Goal(is_alone, SO))


def test_a_notion_is_asked_about_the_fairest_first_and_only_where_the_rest_holds():
    asked = []
    refusing = own(lambda graph, bundles: asked.append(bundles))
    graph = multipartite(2, 3)
    assert native.find_allocation(graph, 3, Goal(refusing, PO)) is None
    assert [sorted(values(graph, one)) for one in asked] == [[3, 3, 6], *[[2, 4, 6]] * 3]


def test_the_list_is_lazy():
    cycle = Graph.from_networkx(nx.cycle_graph(60))
    listed = listing.Lister.of(3, Goal(PO), merges_twins=False).allocations(cycle)
    assert len({next(listed) for _ in range(500)}) == 500


@pytest.mark.parametrize("limits", [(Deadline.after(0), math.inf), (NEVER, 2000)])
def test_a_limit_is_not_the_end_of_the_list(limits):
    lister = listing.Lister.of(3, Goal(), merges_twins=False)
    with pytest.raises(OutOfTimeError):
        list(lister.allocations(random_graph(10, 1), limits[0], steps=limits[1]))


def test_a_sweep_counts_a_time_out_as_unknown():
    question = Question(3, Goal(own(lambda graph, bundles: False)))
    graphs = Batch(tuple(map(to_graph6, atlas(5))))
    [late] = run_sweep(SweepTask(graphs, (question,), timeout=1e-9))
    [patient] = run_sweep(SweepTask(graphs, (question,)))
    assert [(one.witnesses, one.unknown) for one in (late, patient)] == [(0, 23), (23, 0)]


def test_minimality_forgets_a_notion_that_is_defined_anew():
    for holds in (True, False):
        goal = Goal(own(lambda graph, bundles, holds=holds: holds))
        assert listing.is_induced_minimal(multipartite(2, 3), 3, goal) is holds


@pytest.mark.parametrize("goal", [*map(Goal.parse, ["EFX00", "EF1+MNW"])], ids=str)
def test_minimality_agrees_with_brute(goal):
    graphs = [*atlas(6)[::3], *atlas(7)[::90]]
    found = [listing.is_induced_minimal(graph, 3, goal) for graph in graphs]
    assert found == [is_minimal_by_brute(graph, 3, goal) for graph in graphs]
    assert set(found) == {True, False}


@pytest.mark.parametrize(
    "goal", [*map(Goal.parse, ["EFX00", "EF2+PO", "EF+MMS", "EF1+MNW"])], ids=str
)
def test_the_quick_tries_of_auto_change_no_verdict(goal, monkeypatch):
    monkeypatch.setattr(decisions, "_FIRST_LOOK_SECONDS", 0)
    for graph, agents in INSTANCES[40::4]:
        found = decisions.solve(graph, agents, goal, "auto", NEVER).allocation
        assert (found is None) == (brute.find_allocation(graph, agents, goal) is None)


def test_auto_past_the_core_finds_or_refuses_but_never_guesses():
    cycle = Graph.from_networkx(nx.cycle_graph(90))
    for goal in map(Goal.parse, ["EF2+PO", "EFXpm", "EF1+MNW"]):
        assert decisions.solve(cycle, 3, goal, "auto", NEVER).allocation
    with pytest.raises(InputError, match="at most 64 vertices"):
        decisions.solve(cycle, 3, Goal(own(lambda graph, bundles: False)), "auto", NEVER)


def test_the_nearest_goals_ease_one_notion_each():
    goal = Goal.parse("EFX00+LEXIMIN")
    nearest = decisions.nearest_goals(multipartite(2, 3), 3, goal, "auto", NEVER)
    assert [str(weaker) for weaker, _ in nearest] == ["LEXIMIN"]
    nearest = decisions.nearest_goals(multipartite(2, 3), 3, Goal.parse("EF1+MNW"), "auto", NEVER)
    assert [str(weaker) for weaker, _ in nearest] == ["EF2+MNW", "EF1"]


def test_a_none_without_a_certificate_says_what_it_rests_on(cli):
    run = cli("decide", "K2,3", "-n", 3, "-g", "EF1+MNW")
    assert "rests on the exhaustive search of native alone" in run.stdout
    assert cutfair.decide("K1,1,7", 3, "EF1+LEXIMIN", nearest=False).rests_on is None
