"""What `confirm` and the manual say has been shown, on both sides."""

from fractions import Fraction
from itertools import permutations

import pytest

from cutfair.claims import statements
from cutfair.claims.experiments import QUICK, Experiments
from cutfair.model.allocation import gain, partitions, value
from cutfair.model.errors import CheckError
from cutfair.model.goals import Goal
from cutfair.model.names import named_graph
from cutfair.model.notions import PO
from cutfair.model.notions.envy import efx_violation
from cutfair.search.engines import native


@pytest.mark.parametrize("claimed", [Fraction(3, 5), Fraction(2, 3)])
def test_a_best_factor_that_is_too_low_or_too_high_is_caught(monkeypatch, claimed):
    graph = named_graph("K1,1,9")
    assert Experiments(QUICK).best_alpha(graph, 3, PO) == Fraction(5, 8)
    _, allocation = native.best_alpha(graph, 3, PO)
    monkeypatch.setattr(native, "best_alpha", lambda *_: (claimed, allocation))
    with pytest.raises(CheckError):
        Experiments(QUICK).best_alpha(graph, 3, PO)


def test_an_allocation_for_theorem_5s_printed_graph_must_be_so(cli, monkeypatch):
    printed, honest = statements.printed_theorem_5_graph(6), native.find_allocation
    # EF1 and TS on a graph with too many partitions to try, so only a proof can tell.
    lie = honest(printed, 6, Goal.parse("EF1+TS"))
    monkeypatch.setattr(
        native,
        "find_allocation",
        lambda graph, *rest: lie if graph == printed else honest(graph, *rest),
    )
    run = cli("confirm", "theorem-5", "--jobs", 1)
    assert (run.returncode, run.stdout) == (1, "")
    assert "SAT finds a better partition" in run.stderr


def has_efx_with_chores(graph, agents):
    """EFX00 of the literature: any good of the richer bundle, or chore of the poorer, ends envy."""

    def is_content(own, other):
        mine, theirs = value(graph, own), value(graph, other)
        ends = [value(graph, other - {o}) <= mine for o in other if gain(graph, other, o) >= 0]
        ends += [value(graph, own - {o}) >= theirs for o in own if gain(graph, own, o) <= 0]
        return mine >= theirs or (bool(ends) and all(ends))

    allocations = partitions(graph.order, agents)
    return any(all(is_content(*pair) for pair in permutations(one, 2)) for one in allocations)


@pytest.mark.parametrize(("name", "agents"), [("K2,3", 3), ("K2+K3", 4)])
def test_the_literatures_efx_fails_on_5_vertices_where_ours_exists(name, agents):
    graph = named_graph(name)
    assert not has_efx_with_chores(graph, agents)
    assert has_efx_with_chores(graph, 2)
    assert not all(efx_violation(graph, one) for one in partitions(graph.order, agents))
