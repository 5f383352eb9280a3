import json

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import atlas, random_graphs

import cutfair
from cutfair.algorithms import ALGORITHMS
from cutfair.model.allocation import is_allocation
from cutfair.model.graph import Graph


def assert_keeps_its_promise(algorithm, graph, agents, seed=None):
    result = cutfair.allocate(graph, agents, algorithm=algorithm.name, seed=seed)
    allocation = tuple(map(frozenset, result.allocation))
    assert is_allocation(graph, allocation, agents)
    assert algorithm.goal.violation(graph, allocation) is None


@pytest.mark.parametrize("algorithm", ALGORITHMS.values(), ids=ALGORITHMS)
def test_isolated_vertices_and_as_many_agents_as_vertices(algorithm):
    for graph in atlas(5, isolated=True):
        for agents in range(2, 6):
            if algorithm.objection(graph, agents) is None:
                assert_keeps_its_promise(algorithm, graph, agents)


@given(random_graphs(10, 40), st.integers(4, 9), st.integers(0, 99))
def test_seeded_runs_on_larger_graphs(graph, agents, seed):
    for name in ("ef1-ts", "ef1-wts"):
        assert_keeps_its_promise(ALGORITHMS[name], graph, agents, seed)


@given(st.randoms(use_true_random=True), st.integers(2, 6))
def test_seeded_runs_on_larger_forests(chance, agents):
    edges = [(v, chance.randrange(max(0, v - 6), v)) for v in range(1, 60) if chance.random() < 0.9]
    result = cutfair.allocate(Graph.from_edges(60, edges), agents, seed=chance.randrange(99))
    notions = cutfair.check(Graph.from_edges(60, edges), result.allocation).notions
    assert (result.algorithm, notions["EF1"], notions["SO"]) == ("forest", True, True)


def test_a_deep_tree_needs_no_recursion():
    assert sum(cutfair.allocate(nx.path_graph(5000), 3).values) == 2 * 4999


@pytest.mark.parametrize(
    ("graph", "agents", "algorithm"),
    [("P6", 2, "forest"), ("C5", 2, "two-agents"), ("K2,3", 3, "ef1-wts"), ("C6", 4, "ef1-ts")],
)
def test_auto_takes_the_strongest_guarantee(cli, graph, agents, algorithm):
    record = json.loads(cli("allocate", graph, "-n", agents, "--json", "--trace").stdout)
    assert record["algorithm"] == algorithm
    assert {"vertices", "edges", "agents", "allocation", "values"} < record.keys()


def test_the_trace_shows_each_step_in_the_users_names():
    steps = []
    cutfair.allocate(nx.Graph([("a", "b"), ("b", "c"), ("c", "d")]), 3, trace=steps.append)
    assert steps[0] == "line 6 (Case 1): a to agent 1"
    assert len(steps) == 4


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["C5", "-n", 3, "--algorithm", "forest"], "cycle"),
        (["C5", "-n", 3, "--algorithm", "ef1-ts"], "at least 4 agents"),
        (["C5", "-n", 3, "--algorithm", "two-agents"], "exactly 2 agents"),
        (["C17", "-n", 3, "--algorithm", "leximin"], "limit"),
        (["C5", "-n", 3, "--algorithm", "best"], "unknown algorithm"),
        (["C5", "-n", 6], "at least 6 vertices"),
        (["C5", "-n", 3, "--choices", "7"], "no option"),
    ],
)
def test_outside_its_domain_an_algorithm_says_why(cli, arguments, cause):
    run = cli("allocate", *arguments)
    assert run.returncode == 2
    assert cause in run.stderr


def test_a_time_out_gives_no_allocation(cli):
    run = cli("allocate", "C16", "-n", 5, "--algorithm", "leximin", "--timeout", 0)
    assert (run.returncode, run.stdout) == (3, "")
