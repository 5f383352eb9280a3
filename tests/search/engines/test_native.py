import math
from fractions import Fraction
from random import Random

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from known_answers import GOALS, GRAPHS, LEAST_ALPHA, WITNESSES
from support import atlas, multipartite, random_graphs

from cutfair.model.allocation import is_allocation, partitions, values
from cutfair.model.errors import OutOfTimeError
from cutfair.model.goals import CHAIN_GOALS, Goal, require_meets
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6, to_graph6
from cutfair.model.limits import Deadline
from cutfair.model.names import named_graph
from cutfair.model.notions import EFFICIENCY_CHAIN, PO
from cutfair.model.notions.envy import ef1_factor
from cutfair.model.notions.optimality import dominates, po_violation, so_violation
from cutfair.model.questions import Question, add_tallies
from cutfair.search.core import core, encode
from cutfair.search.engines import brute, native
from cutfair.search.hunt.moves import Shape
from cutfair.search.sources import Batch, Enumeration
from cutfair.search.sources.classes import GraphClass
from cutfair.search.sources.enumerators import shards_of
from cutfair.search.sweep import SweepTask, run_sweep

WITH_FACTORS = [*CHAIN_GOALS, *map(Goal.parse, ["2/3-EF1", "4/5-EF1+PO", "3/4-EF1+SO"])]


def sweep(vertices, questions, graph_class="all", **options):
    shards = shards_of(Enumeration(vertices, GraphClass.parse(graph_class)))
    parts = [run_sweep(SweepTask(shard, tuple(questions), **options)) for shard in shards]
    return [add_tallies(column, options.get("keep")) for column in zip(*parts, strict=True)]


def assert_agrees_with_brute(graph, agents, goals):
    for goal in goals:
        found = native.find_allocation(graph, agents, goal)
        if found is None:
            assert brute.find_allocation(graph, agents, goal) is None, (graph, agents, goal)
        else:
            assert is_allocation(graph, found, agents)
            assert goal.violation(graph, found) is None, (graph, agents, goal)


@pytest.mark.parametrize(
    ("vertices", "agents"),
    [pytest.param(*cell, marks=[pytest.mark.heavy] * (cell[0] == 8)) for cell in WITNESSES],
)
def test_the_census(vertices, agents):
    tallies = sweep(vertices, [Question(agents, Goal.parse(goal)) for goal in GOALS], keep=0)
    assert [tally.witnesses for tally in tallies] == WITNESSES[vertices, agents]
    assert {(tally.graphs, tally.unknown) for tally in tallies} == {(GRAPHS[vertices], 0)}
    least = [str(tally.least_fair.alpha) if tally.least_fair else "1" for tally in tallies[-3:]]
    assert least == LEAST_ALPHA.get((vertices, agents), ["1"] * 3)


@pytest.mark.parametrize("vertices", range(2, 7))
def test_agrees_with_brute_on_every_small_graph(vertices):
    for graph in atlas(vertices, isolated=True):
        for agents in range(2, vertices + 1):
            assert_agrees_with_brute(graph, agents, WITH_FACTORS)


@given(random_graphs(7, 8), st.integers(2, 7))
def test_agrees_with_brute_on_larger_graphs(graph, agents):
    assert_agrees_with_brute(graph, agents, WITH_FACTORS)


@pytest.mark.parametrize("seed", range(12))
def test_agrees_with_brute_on_blow_ups(seed):
    graph = from_graph6(Shape.random(Random(seed), 2 + seed % 3, 9 - seed % 2).graph6())
    assert_agrees_with_brute(graph, 3 + seed % 2, CHAIN_GOALS)


@given(random_graphs(4, 7), st.integers(2, 4), st.sampled_from([None, *EFFICIENCY_CHAIN]))
def test_the_best_factor_agrees_with_brute(graph, agents, efficiency):
    alpha, allocation = native.best_alpha(graph, agents, efficiency)
    assert alpha == brute.best_alpha(graph, agents, efficiency)[0] == ef1_factor(graph, allocation)


@given(random_graphs(4, 6), st.integers(2, 4))
def test_optima_and_rivals_follow_the_definitions(graph, agents):
    assert so_violation(graph, native.social_optimum(graph, agents)) is None
    for allocation in partitions(graph.order, agents):
        rival = native.find_dominating(graph, allocation)
        assert (rival is None) == (po_violation(graph, allocation) is None)
        assert rival is None or dominates(values(graph, rival), values(graph, allocation))


def test_a_sweep_by_brute_gives_the_same_tallies():
    questions = [Question(agents, goal) for agents in (2, 3, 4) for goal in WITH_FACTORS]
    assert sweep(5, questions, engine="brute", keep=3) == sweep(5, questions, keep=3)


def test_goals_asked_together_or_alone_agree():
    questions = [Question(4, goal) for goal in WITH_FACTORS]
    assert sweep(7, questions) == [sweep(7, [question])[0] for question in questions]


def test_the_cap_keeps_the_minimal_witnesses_and_the_first_others():
    question = Question(3, Goal.parse("EF1+SO"))
    everything, capped = (sweep(8, [question], keep=keep)[0] for keep in (None, 7))
    others = [witness for witness in everything.kept if not witness.induced_minimal]
    assert (len(everything.kept), capped.witnesses) == (342, 342)
    assert set(capped.kept) == set(everything.kept) - set(others[7:])


def test_theorem_1_far_beyond_brute():
    for d in range(3, 62):
        found = native.find_allocation(multipartite(2, d), 3, Goal.parse("EF1+TS"))
        assert (found is None) == (d % 2 == 1)
    assert native.best_alpha(multipartite(1, 1, 9), 3, PO)[0] == Fraction(5, 8)


@pytest.mark.parametrize("agents", [2, 63, 64])
def test_the_largest_sizes(agents):
    for graph in map(Graph.from_networkx, (nx.complete_graph(64), nx.cycle_graph(64))):
        goal = Goal.parse("EF1+SO")
        require_meets(graph, native.find_allocation(graph, agents, goal), agents, goal)


def test_running_out_of_time_is_never_an_answer():
    hard = Graph.from_networkx(nx.gnp_random_graph(60, 0.5, seed=1))
    question = Question(3, Goal.parse("EF1+SO"))
    with pytest.raises(OutOfTimeError):
        native.find_allocation(hard, 3, question.goal, Deadline.after(0.01))
    for engine in ("native", "brute"):
        (tally,) = run_sweep(
            SweepTask(Batch((to_graph6(hard),)), (question,), engine, timeout=0.01)
        )
        assert (tally.graphs, tally.witnesses, tally.unknown) == (1, 0, 1)


@pytest.mark.parametrize(("name", "agents"), [("K2,2,34", 9), ("K3+K1,1,1,1,31", 7)])
def test_a_few_hubs_with_many_twins_take_few_steps(name, agents):
    question = native.encode_question(agents, Goal.parse("EFX"))
    grade, _ = core.fairest_allocation(encode(named_graph(name)), question, math.inf, 1e6)
    assert Fraction(*grade) >= 2
