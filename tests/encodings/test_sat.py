import hashlib
import os
from itertools import product

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import atlas, multipartite, random_graphs

from cutfair.encodings import decider, unary
from cutfair.encodings.formula import Formula, Solver
from cutfair.encodings.instances import DominationQuestion, FairQuestion, WelfareQuestion
from cutfair.encodings.unary import unknown
from cutfair.model.allocation import partitions, values
from cutfair.model.goals import CHAIN_GOALS, Goal
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6
from cutfair.model.limits import NEVER
from cutfair.model.names import named_graph
from cutfair.model.notions import EFFICIENCY_CHAIN, SO
from cutfair.model.notions.optimality import dominates, po_violation, so_violation
from cutfair.search.engines import brute, native
from cutfair.search.hunt.moves import Shape

GOALS = [*CHAIN_GOALS, *map(Goal.parse, ["2/3-EF1", "9/10-EF1+TS", "4/5-EF1+PO", "3/4-EF1+SO"])]
# CI compares all graphs on 6 vertices too, which takes about a minute.
LARGEST = 6 if os.environ.get("CI") else 5


@pytest.mark.parametrize(
    ("vertices", "agents"), [(m, n) for m in range(2, LARGEST + 1) for n in range(2, m + 1)]
)
def test_agrees_with_brute_on_every_small_graph(vertices, agents):
    for graph, goal in product(atlas(vertices, isolated=True), GOALS):
        verdicts = {e.find_allocation(graph, agents, goal) is None for e in (decider, brute)}
        assert len(verdicts) == 1, (graph, goal)


@given(random_graphs(7, 8), st.integers(2, 6), st.sampled_from(GOALS))
def test_all_engines_agree_on_larger_graphs(graph, agents, goal):
    engines = (decider, brute, native)
    assert len({engine.find_allocation(graph, agents, goal) is None for engine in engines}) == 1


@given(st.randoms(use_true_random=True), st.integers(13, 20), st.sampled_from(GOALS))
def test_agrees_with_native_on_blow_ups(chance, vertices, goal):
    graph = from_graph6(Shape.random(chance, chance.randint(2, 4), vertices).graph6())
    assert len({e.find_allocation(graph, 3, goal) is None for e in (decider, native)}) == 1


@given(random_graphs(4, 8), st.integers(2, 4), st.sampled_from([None, *EFFICIENCY_CHAIN]))
def test_the_best_factor_agrees_with_native(graph, agents, efficiency):
    assert len({e.best_alpha(graph, agents, efficiency)[0] for e in (decider, native)}) == 1


@given(random_graphs(4, 6), st.integers(2, 4), st.data())
def test_optima_and_rivals_follow_the_definitions(graph, agents, data):
    assert so_violation(graph, decider.social_optimum(graph, agents)) is None
    allocation = data.draw(st.sampled_from(list(partitions(graph.order, agents))))
    rival = decider.find_dominating(graph, allocation)
    assert (rival is None) == (po_violation(graph, allocation) is None)
    assert rival is None or dominates(values(graph, rival), values(graph, allocation))


@pytest.mark.parametrize("d", [*range(3, 13), 40, 41])
def test_theorem_1(d):
    found = decider.find_allocation(multipartite(2, d), 3, Goal.parse("EF1+TS"))
    assert (found is None) == (d % 2 == 1)


@pytest.mark.parametrize(("limit", "ceiling"), [(None, None), (0, None), (31, None), (None, 29)])
def test_sums_in_two_digits_are_exact(limit, ceiling):
    formula = Formula(NEVER)
    terms = [unknown(formula, range(24)), unknown(formula, range(0, 60, 3))]
    result = unary.total(formula, terms, limit, ceiling)
    with Solver(formula, NEVER) as solver:
        for amounts in product(*(term.values for term in terms)):
            given = [
                f(a) for t, a in zip(terms, amounts, strict=True) for f in (t.at_least, t.at_most)
            ]
            expected = min(sum(amounts), ceiling or 99)
            assert (solver.solve(given) is not None) == (limit is None or expected <= limit)
            assert solver.solve([*given, -result.at_least(expected)]) is None
            assert solver.solve([*given, -result.at_most(expected)]) is None


def test_formulas_grow_polynomially():
    def clauses(order):
        graph = Graph.from_networkx(nx.cycle_graph(order))
        return len(FairQuestion(graph, 4, Goal.parse("EFX+TS"), None, NEVER).formula.clauses)

    assert clauses(80) < 8 * clauses(40)


def test_the_encoding_never_changes():
    """Stored certificates are audited by rebuilding their formulas."""
    digest = hashlib.sha256()
    for graph in map(named_graph, ["petersen", "K1,1,9", "K2+K1+C5", "K7,9,11"]):
        for goal in GOALS:
            uncut = 1 if goal.efficiency == SO else None
            question = FairQuestion(graph, 3, goal, uncut, NEVER)
            question.rule_out([2, 3, 5])
            digest.update(question.formula.to_dimacs().encode())
        digest.update(WelfareQuestion(graph, 3, 2, NEVER).formula.to_dimacs().encode())
        digest.update(DominationQuestion(graph, [2, 3, 3], NEVER).require().to_dimacs().encode())
    assert digest.hexdigest()[:16] == "21dafa46b6c1154a"
