"""What the core does to save time changes no answer."""

import importlib
import math
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import pytest
from search_support import is_minimal_by_brute

from cutfair.model.goals import CHAIN_GOALS, Goal, require_meets
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6
from cutfair.model.names import named_graph
from cutfair.model.questions import Question
from cutfair.search.core import core, encode
from cutfair.search.engines import native
from cutfair.search.sources import Batch, Enumeration, Shard
from cutfair.search.sources.classes import GraphClass
from cutfair.search.sources.enumerators import list_graphs
from cutfair.search.sweep import SweepTask, run_sweep

GOALS = [*CHAIN_GOALS, *map(Goal.parse, ["2/3-EF1+SO", "4/5-EF1+PO"])]


def shard_of(vertices, number, *classes):
    return Shard(Enumeration(vertices, GraphClass.parse(classes)), number)


def ask(agent_counts, goals=GOALS):
    return tuple(Question(agents, goal) for agents in agent_counts for goal in goals)


@pytest.mark.parametrize("number", [3, 12])
def test_families_agree_with_brute(number):
    shard, questions = shard_of(6, number), ask([2, 3, 4, 5])
    tallies = run_sweep(SweepTask(shard, questions))
    assert tallies == run_sweep(SweepTask(shard, questions, "brute"))
    assert any(0 < tally.witnesses < tally.graphs for tally in tallies)


@pytest.mark.parametrize(
    ("shard", "questions"),
    [
        (shard_of(8, 3), ask([2, 3, 4, 6])),
        (shard_of(10, 3), ask([3], [Goal.parse("EF1+SO"), Goal.parse("EFX+TS")])),
        (shard_of(10, 3, "max-degree=4"), ask([4], [*map(Goal.parse, ["EF1+SO", "EF+PO"])])),
        (shard_of(10, 3, "max-degree=5"), ask([4], [*map(Goal.parse, ["EF1+PO", "EFX+PO"])])),
        (shard_of(13, 3, "forest"), ask([3, 4])),
        (shard_of(17, 0, "min-degree=15"), ask([3], [Goal.parse("EFX+SO")])),
    ],
    ids=[
        "every goal",
        "several blocks",
        "too many partitions for a table",
        "rivals with fewer inside edges",
        "passes that give up",
        "too many edges for a lane",
    ],
)
def test_a_family_and_its_graphs_one_by_one_agree(shard, questions):
    alone = Batch(tuple(list_graphs(shard)))
    assert alone.graphs
    assert run_sweep(SweepTask(shard, questions, keep=50)) == run_sweep(
        SweepTask(alone, questions, keep=50)
    )


def test_minimality_within_families_agrees_with_brute():
    goal = Goal.parse("EF1+SO")
    tasks = (SweepTask(shard_of(7, number), ask([3], [goal])) for number in range(16))
    kept = [witness for task in tasks for witness in run_sweep(task)[0].kept]
    assert {witness.induced_minimal for witness in kept} == {True, False}
    for witness in kept:
        graph = from_graph6(witness.graph6)
        assert witness.induced_minimal == is_minimal_by_brute(graph, 3, goal)


def test_a_cutoff_drops_only_capped_witnesses_past_it():
    task = SweepTask(shard_of(8, 1), ask([3], [Goal.parse("EF1+SO")]))
    (whole,), (cut,) = (
        run_sweep(task),
        run_sweep(replace(task, cutoffs={task.questions[0]: (15, "")})),
    )
    assert (cut.witnesses, cut.least_fair) == (whole.witnesses, whole.least_fair)
    assert cut.kept == tuple(one for one in whole.kept if one.induced_minimal or one.edges <= 15)
    assert 0 < len(cut.kept) < len(whole.kept)


@pytest.mark.skipif(not core.__name__.endswith("avx2"), reason="there is one build only")
def test_the_portable_and_the_avx2_build_agree():
    def tallies(build):
        domain = build.GraphClass()
        domain.min_degree = 1
        questions = [native.encode_question(one.agents, one.goal) for one in ask([3, 4])]
        limits = (20, [99] * len(questions), math.inf, False)
        return build.sweep_shard(build.Enumerator(9, domain), 5, questions, limits)

    assert tallies(importlib.import_module("cutfair.search._core_portable")) == tallies(core)


def test_where_ef_fails_the_fairest_allocation_is_still_found():
    question = native.encode_question(3, Goal.parse("EF+TS"))
    grade, _ = core.fairest_allocation(encode(named_graph("K2,3")), question, math.inf, math.inf)
    assert Fraction(*grade) == Fraction(3, 4)


@pytest.mark.parametrize(
    ("graph", "goal", "exists"),
    [
        (nx.gnp_random_graph(20, 0.5, seed=1), "EF+PO", False),
        (nx.wheel_graph(30), "EF+PO", False),
        (nx.wheel_graph(30), "EF1+PO", True),
        (nx.path_graph(62), "EF+TS", False),
    ],
)
def test_bounds_on_the_values_leave_few_steps(graph, goal, exists):
    graph, goal = Graph.from_networkx(graph), Goal.parse(goal)
    question = native.encode_question(3, goal)
    _, bundles = core.fairest_allocation(encode(graph), question, math.inf, 5e6, or_best=False)
    assert bool(bundles) == exists
    if exists:
        require_meets(graph, native.find_allocation(graph, 3, goal), 3, goal)
