"""The further notions' checks, against their definitions written out plainly."""

from itertools import combinations, permutations

import networkx as nx
import pytest
from support import atlas

import cutfair
from cutfair.model.allocation import partitions, value, values
from cutfair.model.goals import Goal
from cutfair.model.names import named_graph
from cutfair.model.notions import EFX00, EFXPM, MNW, PO
from cutfair.model.notions.envy import envy_free_up_to
from cutfair.search.engines import decisions

GRAPHS = [*atlas(6, isolated=True)[::12], *map(named_graph, ["K1,6", "K2+K5", "K2,5"])]


def is_efx_with_chores(graph, allocation, least):
    for own, other in permutations(allocation, 2):
        less, more = value(graph, own), value(graph, other)
        without_goods = [v for o in other if more - (v := value(graph, other - {o})) >= least]
        without_chores = [v for o in own if (v := value(graph, own - {o})) - less >= least]
        ends = [*(v <= less for v in without_goods), *(v >= more for v in without_chores)]
        if less < more and not (ends and all(ends)):
            return False
    return True


def is_efk(graph, allocation, k):
    low = min(values(graph, allocation))
    return all(
        any(
            value(graph, one - set(out)) <= low
            for j in range(k + 1)
            for out in combinations(one, j)
        )
        for one in allocation
    )


def test_the_checks_follow_the_definitions():
    for graph in GRAPHS:
        for one in partitions(graph.order, 3):
            for notion, least in ((EFX00, 0), (EFXPM, 1)):
                assert (not notion.violation(graph, one)) == is_efx_with_chores(graph, one, least)
            for k in (2, 3):
                assert (not envy_free_up_to(k).violation(graph, one)) == is_efk(graph, one, k)


@pytest.mark.parametrize(
    ("text", "goal"),
    [
        ("eq+efx00", "EF"),
        ("2/3-EQ1+eqx", "EFX"),
        ("ef12+EQ3+ef2", "EF2"),
        ("EF7+EF1", "EF1"),
        ("EF2+2/3-EF1", "2/3-EF1+EF2"),
        ("efxpm+EFX00+EF1", "EF1+EFX00"),
        ("mms+leximin+ts+ef1", "EF1+LEXIMIN"),
        ("MNW+PO", "MNW+PO"),
    ],
)
def test_only_what_is_implied_is_dropped(text, goal):
    assert str(Goal.parse(text)) == goal


def test_a_greatest_product_of_zero_is_not_efficient():
    graph = named_graph("K2+K1+K1")
    allocation = (frozenset({0, 1}), frozenset({2}), frozenset({3}))
    assert (MNW.violation(graph, allocation), bool(PO.violation(graph, allocation))) == (None, True)


def test_chores_can_end_envy_that_no_good_does():
    result = cutfair.check("E_Cw", "0,1|2|3,4,5", goals="EFX00")
    assert (result.meets("EFX00"), result.meets("EF1")) == (True, False)


def test_check_reports_them_only_when_asked(cli):
    asked = "K2,3", "0|1|2,3,4"
    assert len(cutfair.check(*asked).notions) == 7
    with pytest.raises(cutfair.InputError, match="MMS was not checked"):
        cutfair.check(*asked).meets("MMS")
    assert cutfair.check(*asked, goals="EF3+MMS").meets("EF3+MMS")
    run = cli("check", "K2,3", "0,1|2|3,4", "--all-notions", "-g", "leximin")
    assert run.returncode == 1
    assert "has the sorted values 3 3 6, against 2 4 6" in run.stdout
    assert "without its good 0 the second is still worth 3" in run.stdout


def test_check_finds_the_same_where_partitions_are_too_many(monkeypatch):
    cases = [
        (graph, one) for graph in GRAPHS[::2] for one in list(partitions(graph.order, 3))[::11]
    ]
    expected = [cutfair.check(*case, all_notions=True).notions for case in cases]
    monkeypatch.setattr(decisions, "has_few_partitions", lambda order, agents: False)
    assert [cutfair.check(*case, all_notions=True).notions for case in cases] == expected


def test_check_leaves_unknown_what_is_too_large():
    bundles = [[0], range(1, 500, 2), range(2, 500, 2)]
    notions = cutfair.check(nx.path_graph(500), bundles, goals="EF100+MMS+EFXpm").notions
    assert (notions["EF100"], notions["EFXpm"], notions["MMS"]) == (False, False, None)
